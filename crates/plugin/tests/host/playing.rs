use crate::*;
use clack_host::events::event_types::*;
use tirando_guitar::{Command, Guitar, Instrument, Player, StringCommand, dynamics_from_velocity};

fn by_id(id: u32) -> Pckn {
    Pckn::new(Match::All, Match::All, Match::All, id)
}

fn express(frame: usize, id: u32, kind: NoteExpressionType, value: f64) -> (usize, Make) {
    at(frame, move |time| NoteExpressionEvent::new(time, by_id(id), kind, value))
}

#[test]
fn it_plays_the_library_s_samples_at_any_rate_and_block_size() {
    let pluck = |string, velocity| {
        let gain = Some(dynamics_from_velocity(velocity));
        Command::String(string, StringCommand::Pluck { gain, wavetable: None })
    };
    let commands = [
        (37, Command::fret(5, 3)),
        (37, pluck(5, 96.0)),
        (1001, Command::fret(1, 0)),
        (1001, pluck(1, 70.0)),
        (2500, Command::String(5, StringCommand::Bend { semitones: 1.5, seconds: 0.01 })),
        (3333, Command::String(5, StringCommand::Amplitude(0.5))),
        (4003, Command::damp(1)),
        (5002, Command::Amplitude(0.1)),
        (6007, Command::damp(5)),
    ];
    let events = [
        note(37, 48),
        midi(1001, [0x90, 64, 70]),
        express(2500, 48, NoteExpressionType::Tuning, 1.5),
        express(3333, 48, NoteExpressionType::Expression, 0.5),
        midi(4003, [0x80, 64, 0]),
        set(5002, LEVEL, -20.0),
        at(6007, |time| NoteOffEvent::new(time, by_id(48), 0.0)),
    ];
    let instrument = Instrument::builtin(Instrument::BUILTIN[0]).unwrap();
    for (rate, block_frames) in [(48_000, 64), (44_100, 1), (8_000, 8000), (192_000, 333)] {
        let mut player = Player::new(vec![Guitar::new(&instrument, rate).unwrap()]).unwrap();
        commands.iter().for_each(|&(frame, command)| player.schedule(frame, 1, command).unwrap());
        let (mut left, mut right) = (vec![0.0; 8000], vec![0.0; 8000]);
        player.render(&mut left, &mut right);
        assert!(left.iter().any(|sample| sample.abs() > 0.01));
        assert!(
            Host::new().active(rate.into()).play(8000, block_frames, &events) == [left, right],
            "{rate}"
        );
    }
}

#[test]
fn sysex_tunes_the_notes() {
    static HALF_A_SEMITONE_UP: [u8; 8] = [0xF0, 0x7F, 0x7F, 4, 3, 0, 0x60, 0xF7];
    let tuned = play(4000, &[at(0, |time| foreign::sysex(time, &HALF_A_SEMITONE_UP)), note(0, 57)]);
    assert!(
        tuned
            == play(
                4000,
                &[
                    midi(0, [0xB0, 101, 0]),
                    midi(0, [0xB0, 100, 1]),
                    midi(0, [0xB0, 6, 0x60]),
                    note(0, 57)
                ]
            )
    );
    assert!(tuned != play(4000, &[note(0, 57)]));
}

#[test]
fn rates_outside_the_guitar_s_own_are_in_tune_and_as_loud() {
    let usual = play(24_000, &[note(0, 57)]);
    for rate in [1_234.57, 4_000.0, 44_100.5, 384_000.0, 768_000.0] {
        let play =
            |block| Host::new().active(rate).play((rate / 2.0) as usize, block, &[note(0, 57)]);
        let [left, _] = play(509);
        assert!(left == play(64)[0]);
        assert!(cents_off(&left, 220.0, rate).abs() <= 6, "{rate}");
        assert!(
            (level_db(&left, 220.0, rate) - level_db(&usual[0], 220.0, RATE)).abs() < 1.5,
            "{rate}"
        );
    }
    let mut host = Host::new();
    for rate in [0.0, -48_000.0, f64::NAN, f64::INFINITY, 1e12] {
        assert!(!host.activate(rate));
    }
    assert!(host.active(RATE).play(24_000, 256, &[note(0, 57)]) == usual);
}

#[test]
fn mpe_and_the_bend_range_set_the_pitch() {
    let mpe = [set(0, MIDI_MODE, 1.0), midi(0, [0xE1, 0, 80]), midi(0, [0x91, 57, 96])];
    let wide = [set(0, BEND_RANGE, 12.0), note(0, 57), midi(100, [0xE0, 127, 127])];
    for events in [mpe, wide] {
        let [left, _] = play(36_000, &events);
        assert!(cents_off(&left[12_000..], 440.0, RATE).abs() <= 6);
        assert!(
            level_db(&left[12_000..], 440.0, RATE) > level_db(&left[12_000..], 220.0, RATE) + 15.0
        );
    }
}

#[test]
fn every_key_switch_changes_the_sound() {
    let phrase = |switch: Option<u16>| {
        let mut events = vec![note(0, 64), note(6000, 67)];
        // Some switches act at once on the keys that are down; the others wait for a note.
        events.splice(1..1, switch.map(|key| note(3000, key)));
        let mut host = Host::new().active(RATE);
        host.play(12_000, 256, &events)
    };
    let plain = phrase(None);
    for (key, name) in tirando_midi::Guitarist::key_switches() {
        assert_eq!(phrase(Some(key.into())) == plain, name == "Ordinary", "{name}");
    }
}

#[test]
fn it_sleeps_after_a_choke_and_is_as_new_after_a_reset() {
    let mut host = Host::new().active(RATE);
    let first = host.play(4000, 256, &[set(0, INSTRUMENT, 1.0), set(0, CAPO, 3.0), note(10, 50)]);
    assert_eq!(host.status, CLAP_PROCESS_CONTINUE);
    host.reset();
    assert!(host.play(4000, 256, &[note(10, 50)]) == first);
    host.play(40 * 48_000, 4096, &[at(0, |time| NoteChokeEvent::new(time, Pckn::match_all()))]);
    assert_eq!(host.status, CLAP_PROCESS_SLEEP);
}

#[test]
fn a_storm_of_events_with_wild_values_stays_finite_and_off_the_heap() {
    const WILD: [f64; 9] = [f64::NAN, f64::INFINITY, -1e30, 0.0, 0.4, 1.0, 2.0, 3.0, 50.0];
    let mut state = 1_u64;
    let mut random = move |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    let kinds =
        [NoteExpressionType::Tuning, NoteExpressionType::Volume, NoteExpressionType::Brightness];
    let event = |index: usize| {
        let (frame, value, key) = (index * 20, WILD[random(WILD.len())], random(140) as u16);
        match random(5) {
            0 => set(frame, random(28) as u32, value),
            1 => midi(frame, [0x80 | random(128) as u8, key as u8, random(128) as u8]),
            2 => express(frame, key.into(), kinds[random(3)], value),
            3 => at(frame, move |time| {
                NoteOnEvent::new(time, Pckn::new(0_u16, key % 18, key, Match::All), value)
            }),
            _ => note(frame, key),
        }
    };
    let sound = play(100_000, &(0..5000).map(event).collect::<Vec<_>>());
    assert!(sound.iter().flatten().all(|sample| sample.is_finite()));
    assert!(sound[0].iter().any(|sample| sample.abs() > 0.01));
}

#[test]
fn the_host_is_told_when_a_note_ends() {
    let mut host = Host::new().active(RATE);
    let off = |frame, id| at(frame, move |time| NoteOffEvent::new(time, by_id(id), 0.0));
    let pedal = |frame, value| midi(frame, [0xB0, 64, value]);
    let events =
        [note(0, 60), note(10, 64), off(300, 60), pedal(400, 127), off(500, 64), pedal(900, 0)];
    host.play(1000, 1000, &events);
    let ends = host.output.iter().filter_map(|event| event.as_event::<NoteEndEvent>());
    let ends: Vec<_> = ends.map(|end| (end.header().time(), end.pckn().note_id)).collect();
    assert_eq!(ends, [(300, Match::Specific(60)), (900, Match::Specific(64))]);
}

#[test]
fn a_pattern_keeps_the_host_s_time_at_any_block_size() {
    let play = |block_frames| {
        let mut host = Host::new().active(RATE);
        // At 150 beats a minute, an eighth note is 9600 frames. The chord comes between two.
        host.tempo = Some(150.0);
        let settings = [set(0, MODE, 3.0), set(0, PATTERN, 3.0)];
        let events: Vec<_> =
            settings.into_iter().chain([48, 52, 55].map(|key| note(5000, key))).collect();
        host.play(30_000, block_frames, &events)
    };
    let sound = play(64);
    assert!(sound == play(1000));
    let first = sound[0].iter().position(|sample| sample.abs() > 1e-4).unwrap();
    assert!((9600..9700).contains(&first), "{first}");
}
