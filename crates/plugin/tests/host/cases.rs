//! Gestures from a keyboard, judged by their sound. Each line of a file in `cases` is a time in
//! seconds and an event: `m` for MIDI, `sx` for SysEx in hexadecimal, `on CHANNEL KEY VELOCITY ID`,
//! `x KIND CHANNEL KEY ID VALUE` for a note expression, `p ID VALUE` for a parameter, or `reset`.

use crate::*;
use clack_host::events::event_types::*;

fn text(name: &str) -> String {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/host/cases");
    std::fs::read_to_string(folder.join(name).with_extension("txt")).unwrap()
}

fn event(line: &str) -> (usize, Make) {
    let words: Vec<&str> = line.split_whitespace().collect();
    let frame = (words[0].parse::<f64>().unwrap() * RATE).round() as usize;
    if words[1] == "sx" {
        let bytes = words[2..].iter().map(|word| u8::from_str_radix(word, 16).unwrap());
        let bytes: &[u8] = bytes.collect::<Vec<_>>().leak();
        return at(frame, move |time| foreign::sysex(time, bytes));
    }
    let numbers: Vec<f64> = words[2..].iter().map(|word| word.parse().unwrap()).collect();
    let note =
        |channel: f64, key: f64, id: f64| Pckn::new(0_u16, channel as u16, key as u16, id as u32);
    match (words[1], &numbers[..]) {
        ("m", &[a, b, c]) => {
            at(frame, move |time| MidiEvent::new(time, 0, [a, b, c].map(|it| it as u8)))
        }
        ("p", &[id, value]) => set(frame, id as u32, value),
        ("on", &[channel, key, velocity, id]) => {
            at(frame, move |time| NoteOnEvent::new(time, note(channel, key, id), velocity))
        }
        ("x", &[0.0, channel, key, id, value]) => at(frame, move |time| {
            NoteExpressionEvent::new(
                time,
                note(channel, key, id),
                NoteExpressionType::Volume,
                value,
            )
        }),
        ("choke", []) => at(frame, |time| NoteChokeEvent::new(time, Pckn::match_all())),
        _ => panic!("{line}"),
    }
}

/// The mean of both channels.
struct Sound(Vec<f32>);

impl Sound {
    fn of(text: &str) -> Self {
        let events = |text: &str| text.lines().map(event).collect::<Vec<_>>();
        let mut host = Host::new().active(RATE);
        let text = text.split_once(" reset\n").map_or(text, |(before, after)| {
            host.play(4800, 256, &events(before.rsplit_once('\n').unwrap().0));
            host.reset();
            after
        });
        let [left, right] = host.play(3 * RATE as usize, 256, &events(text));
        Self(left.iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect())
    }

    fn case(name: &str) -> Self {
        Self::of(&text(name))
    }

    fn part(&self, from: f64, to: f64) -> &[f32] {
        &self.0[(from * RATE) as usize..(to * RATE) as usize]
    }

    fn peak_db(&self, from: f64, to: f64) -> f32 {
        20.0 * self.part(from, to).iter().fold(0.0, |peak, it| it.abs().max(peak)).log10()
    }

    fn level_db(&self, from: f64, pitch: f64) -> f64 {
        level_db(self.part(from, from + 0.15), hertz(pitch), RATE)
    }

    #[track_caller]
    fn assert_pitch(&self, from: f64, pitch: f64) {
        let cents = cents_off(self.part(from, from + 0.15), hertz(pitch), RATE);
        let level = self.level_db(from, pitch);
        assert!(cents.abs() <= 6 && level > -65.0, "{cents} cents from {pitch}, at {level} dB");
    }
}

fn hertz(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

#[test]
fn pitches_follow_tuning_messages_resets_and_the_capo() {
    Sound::case("master-tune").assert_pitch(0.6, 64.5);
    Sound::case("gm-reset").assert_pitch(0.6, 64.0);
    Sound::case("reset-mcm").assert_pitch(0.6, 66.0);
    Sound::of(&text("mpe-bend-param").replace("p 9", "p 10")).assert_pitch(0.6, 65.0);
    Sound::case("slur-three-keys").assert_pitch(1.0, 64.0);
    let capo = Sound::of(&(text("capo-while-sounding") + "1.5 m 128 64 0\n1.8 m 144 64 96"));
    capo.assert_pitch(0.8, 64.0);
    capo.assert_pitch(2.1, 66.0);
    let strings = Sound::case("strings-11-16");
    strings.assert_pitch(1.34, 64.0);
    assert!(strings.0 != Sound::of(&text("strings-11-16").replace("p 8 2", "p 8 0")).0);
}

#[test]
fn keys_keep_their_pitches_in_another_tuning() {
    let dadgad =
        Sound::of("0 p 14 5\n0.1 m 144 38 96\n1 m 128 38 0\n1.2 m 144 64 96\n1.6 m 144 65 60");
    dadgad.assert_pitch(0.5, 38.0);
    dadgad.assert_pitch(1.4, 64.0);
    assert!(dadgad.level_db(1.8, 64.0) > dadgad.level_db(1.8, 62.0) + 20.0);
}

#[test]
fn moving_a_note_to_another_string_is_not_heard() {
    // The F takes the first string, so the E that is ringing there moves to the second.
    let moved = Sound::of("0 m 144 64 96\n0.6 m 144 65 1");
    let alone = Sound::of("0 m 144 64 96");
    let error = moved.part(0.55, 0.7).iter().zip(alone.part(0.55, 0.7)).map(|(a, b)| (a - b).abs());
    let error_db = 20.0 * error.fold(0.0, f32::max).log10();
    assert!(error_db < alone.peak_db(0.55, 0.7) - 10.0, "{error_db}");
    assert!((moved.level_db(0.8, 64.0) - alone.level_db(0.8, 64.0)).abs() < 1.5);
}

#[test]
fn the_wheel_s_vibrato_goes_both_ways_and_a_reset_ends_pressure() {
    let range = |sound: Sound, pitch| {
        let starts = (0..10).map(|step| 1.0 + 0.02 * f64::from(step));
        let cents: Vec<_> =
            starts.map(|at| cents_off(sound.part(at, at + 0.04), hertz(pitch), RATE)).collect();
        (*cents.iter().min().unwrap(), *cents.iter().max().unwrap())
    };
    assert!(matches!(range(Sound::case("mod-wheel"), 67.0), (-56..=-40, 40..=56)));
    assert!(matches!(range(Sound::case("cc121-key-pressure"), 64.0), (-6.., ..=6)));
}

#[test]
fn every_way_to_stop_ends_a_rasgueado_and_a_tremolo() {
    let all = text("rasgueado-stop");
    assert!(Sound::of(&all).peak_db(1.0, 3.0) < -90.0);
    let held: String = all.lines().take(8).map(|line| line.to_owned() + "\n").collect();
    let released = all.rsplit_once("0.50000 m 176").unwrap().0.to_owned();
    for text in [released, held.clone() + "0.5 m 176 123 0", held + "0.5 choke"] {
        let sound = Sound::of(&text);
        assert!(sound.peak_db(0.62, 3.0) < sound.peak_db(0.45, 0.5) - 20.0, "{text}");
        assert!(sound.peak_db(1.0, 3.0) < -60.0, "{text}");
    }
    let tremolo = Sound::case("low-c-tremolo");
    assert!(tremolo.peak_db(2.4, 3.0) < tremolo.peak_db(1.8, 2.0) - 30.0);
}

#[test]
fn pedals_and_zones_hold_and_end_notes() {
    Sound::case("sostenuto").assert_pitch(1.0, 64.0);
    let ended = Sound::case("mcm-held-note").level_db(0.6, 64.0);
    assert!(ended < Sound::of("0 m 145 64 96").level_db(0.6, 64.0) - 20.0);
    let chord = Sound::case("slur-chord");
    assert!([48.0, 52.0, 55.0, 60.0, 64.0].iter().all(|&key| chord.level_db(0.5, key) > -45.0));
}

#[test]
fn a_strum_does_not_sound_the_strings_outside_its_chord() {
    let sound = Sound::case("strum-muted");
    let loudest =
        [62.0, 66.0, 69.0].map(|key| sound.level_db(1.1, key)).into_iter().fold(f64::MIN, f64::max);
    for open in [40.0, 45.0, 50.0] {
        assert!(sound.level_db(1.1, open) < loudest - 25.0, "{open}");
    }
}

#[test]
fn volume_holds_from_the_first_sample_and_nothing_passes_full_scale() {
    assert!(Sound::case("volume-0").peak_db(0.0, 3.0) < -120.0);
    let full = Sound::of("0.1 on 0 64 0.75 1").peak_db(0.0, 1.0);
    let soft = Sound::case("clap-volume-at-note-on").peak_db(0.0, 1.0);
    assert!((35.0..41.0).contains(&(full - soft)), "{full} {soft}");
    for velocity in [" 100\n", " 127\n"] {
        let events: Vec<_> =
            text("loud-chord").replace(" 100\n", velocity).lines().map(event).collect();
        assert!(play(24_000, &events).iter().flatten().all(|sample| sample.abs() < 1.0));
    }
}

#[test]
fn the_pluck_point_does_not_undo_a_latched_position() {
    let case = text("pluck-point-undoes-ponticello");
    assert!(Sound::of(&case).0 == Sound::of(&case.replace("p 1 20", "p 1 0")).0);
}
