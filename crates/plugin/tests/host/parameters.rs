use crate::*;
use clap_sys::ext::params::CLAP_PARAM_IS_AUTOMATABLE;
use tirando_guitar::Instrument;

const STATE_1: &str = include_str!("state-1.txt");
/// Saved by the second release, with no parameter at its default and every key of a version 2 instrument.
const STATE_1_INSTRUMENT_2: &str = include_str!("state-1-instrument-2.txt");
/// The fundamental of key 57.
const A3: f64 = 220.0;

#[test]
fn the_stored_state_of_version_1_still_opens() {
    let mut host = Host::new();
    assert!(host.load(STATE_1));
    let shown =
        "linear, 12.5 %, -3.0 dB, 250.0 %, 40.0 %, -6.0 dB, 2 frets, -1.5 dB, mpe, 12 semitones";
    assert_eq!(host.shown()[..10].join(", "), shown);
    assert!(host.save().lines().eq(STATE_1.lines()));
}

#[test]
fn the_stored_state_with_an_instrument_of_version_2_opens_whole() {
    let mut host = Host::new();
    assert!(host.load(STATE_1_INSTRUMENT_2));
    let shown = "bass, 22.5 %, 1.5 dB, 80.0 %, 150.0 %, -2.0 dB, 3 frets, -4.5 dB, strings, \
        7 semitones, 24 semitones, on, solo, travis, drop d, 2, 1, 21 and up, 60.0 %, 130.0 %, \
        140.0 %, 25.0 %, clean, 35.0 %, 65.0 %, both";
    assert_eq!(host.shown()[..26].join(", "), shown);
    assert!(host.shown().iter().zip(&Host::new().shown()[..26]).all(|(it, usual)| it != usual));

    // Only the versions may differ from what a later release saves.
    let saved = host.save();
    for line in STATE_1_INSTRUMENT_2.lines().skip(1).filter(|it| !it.starts_with("file version")) {
        assert!(saved.lines().any(|other| other == line), "{line}");
    }

    // Key 57 is the open first string, which the capo raises and the file tunes 20 cents sharp.
    let sound = |state: &str| {
        let mut host = Host::new();
        assert!(host.load(state), "{state}");
        let off = at(26_000, |time| {
            clack_host::events::event_types::NoteOffEvent::new(time, Pckn::match_all(), 0.0)
        });
        let events = [note(2000, 57), note(20_000, 47), off, note(28_000, 54)];
        host.active(RATE).play(32_000, 256, &events)
    };
    let whole = sound(STATE_1_INSTRUMENT_2);
    let (held, hertz) = (&whole[0][8000..20_000], A3 * (3.0_f64 / 12.0).exp2());
    assert!((cents_off(held, hertz, RATE) - 20).abs() <= 4 && level_db(held, hertz, RATE) > -50.0);
    for (from, to) in [
        ("instrument_file on", "instrument_file off"),
        ("variation = 0.5", "variation = 0.0"),
        ("finger_noise = 1.5", "finger_noise = 0.0"),
        ("gain = 0.25", "gain = 0.0"),
        ("gain_db = -6.0", "gain_db = -60.0"),
        ("admittance = 0.03125", "admittance = 0.0"),
        ("place = 0.25", "place = 0.125"),
        ("impedance = 0.25", "impedance = 1.0"),
        ("double_semitones = 12.0", "double_semitones = 7.0"),
        ("0.02, -0.01", "0.0, 0.0"),
    ] {
        assert!(sound(&STATE_1_INSTRUMENT_2.replace(from, to)) != whole, "{from}");
    }
}

#[test]
fn a_restored_plugin_sounds_like_the_saved_one() {
    let values = [1.0, 31.234_567, 4.2, 333.3, 10.0, -9.0, 5.0, 2.0, 2.0, 7.0];
    let mut events: Vec<_> = (0..).zip(values).map(|(id, value)| set(0, id, value)).collect();
    events.push(note(2000, 69));
    let mut saved = Host::new().active(RATE);
    let sound = saved.play(8000, 256, &events);
    assert!(sound != play(8000, &[note(2000, 69)]));

    let (mut before_activation, mut while_active) = (Host::new(), Host::new().active(RATE));
    assert!(before_activation.load(&saved.save()) && while_active.load(&saved.save()));
    for mut restored in [before_activation.active(RATE), while_active] {
        assert!(restored.play(8000, 100, &[note(2000, 69)]) == sound);
    }
}

#[test]
fn a_damaged_or_newer_state_is_refused_and_changes_nothing() {
    let mut host = Host::new();
    let before = host.save();
    let cut = [0, 14, 40, STATE_1.trim_end().len() - 4]
        .into_iter()
        .map(|length| STATE_1[..length].to_owned());
    let edits = [("clap 1", "clap 2"), ("250", "NaN"), ("linear", "banjo"), ("capo 2", "capo")];
    for state in cut.chain(edits.map(|(from, to)| STATE_1.replace(from, to))) {
        assert!(!host.load(&state), "{state}");
    }
    assert_eq!(host.save(), before);
}

#[test]
fn every_parameter_is_automatable_and_reads_its_own_text() {
    let host = Host::new();
    for info in host.parameters() {
        assert!(info.flags & CLAP_PARAM_IS_AUTOMATABLE != 0);
        for value in [info.min_value, info.default_value, info.max_value] {
            let text = host.show(info.id, value, 64).unwrap();
            assert_eq!(host.parse(info.id, &text), Some(value), "{text}");
        }
    }
    assert_eq!(host.parse(BODY, " -4,5DB"), Some(-4.5));
}

fn linear() -> f64 {
    Instrument::BUILTIN.iter().position(|&name| name == "linear").unwrap() as f64
}

/// A note on `linear` with one parameter set, from a tenth of a second after the change.
fn note_with(id: u32, value: f64, key: u16) -> Vec<f32> {
    let [left, _] =
        play(52_800, &[set(0, INSTRUMENT, linear()), set(0, id, value), note(4800, key)]);
    left[4800..].to_vec()
}

#[test]
fn each_parameter_does_what_its_unit_says() {
    let plain = note_with(LEVEL, 0.0, 57);
    let gain_db = |sound: &[f32], hertz| {
        level_db(&sound[..9600], hertz, RATE) - level_db(&plain[..9600], hertz, RATE)
    };
    let fall_db = |sound: &[f32]| {
        level_db(&sound[..9600], A3, RATE) - level_db(&sound[14_400..24_000], A3, RATE)
    };

    assert!((gain_db(&note_with(LEVEL, -6.0, 57), A3) + 6.0).abs() < 0.1);
    assert!(cents_off(&note_with(CAPO, 12.0, 57), 2.0 * A3, RATE).abs() <= 4);
    let middle = note_with(PLUCK_POINT, 50.0, 57);
    assert!(gain_db(&middle, 2.0 * A3) < -12.0 && gain_db(&middle, A3) > 0.0);
    let ratio = fall_db(&note_with(DAMPING, 200.0, 57)) / fall_db(&plain);
    assert!((1.6..2.4).contains(&ratio), "{ratio}");
    for decibels in [-24.0, -6.0, -2.0, 3.0, 12.0] {
        let measured = gain_db(&note_with(BRIGHTNESS, decibels, 57), 18.0 * A3);
        assert!((measured - decibels).abs() < 1.0, "{measured}");
    }

    let air = f64::from(Instrument::linear().body.resonators[0].hertz);
    let air_db = |body| level_db(&note_with(BODY, body, 76)[..9600], air, RATE);
    assert!((air_db(6.0) - air_db(0.0) - 6.0).abs() < 1.0);
}

#[test]
fn sympathy_sets_what_rings_on_after_a_note() {
    let after = |sympathy| {
        let off = at(24_000, |time| {
            clack_host::events::event_types::NoteOffEvent::new(time, Pckn::match_all(), 0.0)
        });
        let [left, _] = play(48_000, &[set(0, SYMPATHY, sympathy), note(4800, 57), off]);
        level_db(&left[38_400..], A3, RATE)
    };
    assert!((after(200.0) - after(100.0) - 6.0).abs() < 2.0 && after(0.0) < after(100.0) - 15.0);
}

#[test]
fn no_jump_of_a_parameter_clicks() {
    // The fourth difference has a gain of 1 at 8 kHz and more above, so its energy is an upper bound
    // on what lies there. The guitar promises that to be 60 dB under the note's own.
    let energy = |sound: &[f32]| sound.iter().map(|sample| sample * sample).sum::<f32>();
    let high_db = |sound: &[f32]| {
        let difference = |x: &[f32]| x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4];
        10.0 * (energy(&sound.windows(5).map(difference).collect::<Vec<_>>()) / energy(sound))
            .log10()
    };
    let other = f64::from(linear() == 0.0);
    let jumps = [
        (LEVEL, -60.0),
        (BODY, 12.0),
        (DAMPING, 1000.0),
        (SYMPATHY, 400.0),
        (CAPO, 5.0),
        (INSTRUMENT, other),
    ];
    for (id, value) in jumps {
        let start = [set(0, INSTRUMENT, linear()), set(0, BRIGHTNESS, -12.0), note(0, 45)];
        let events: Vec<_> = start.into_iter().chain([set(48_013, id, value)]).collect();
        let [left, _] = play(53_000, &events);
        let decibels = high_db(&left[45_600..50_400]);
        assert!(decibels < -60.0, "parameter {id}: {decibels} dB");
    }
}

#[test]
fn after_a_change_of_instrument_it_is_the_library_s_instrument() {
    for (index, name) in Instrument::BUILTIN.iter().enumerate() {
        let instrument = Instrument::builtin(name).unwrap();
        let mut guitar = tirando_guitar::Guitar::new(&instrument, 48_000).unwrap();
        guitar.apply(tirando_guitar::Command::fret(1, 0)).unwrap();
        guitar.apply(tirando_guitar::Command::pluck(1)).unwrap();
        let (mut left, mut right) = (vec![0.0; 4000], vec![0.0; 4000]);
        guitar.render(&mut left, &mut right);

        let (key, mut host) = (instrument.tuning()[0] as u16, Host::new().active(RATE));
        let away = ((index + 1) % Instrument::BUILTIN.len()) as f64;
        host.play(
            1000,
            64,
            &[set(0, INSTRUMENT, index as f64), note(0, 60), set(500, INSTRUMENT, away)],
        );
        let [heard, _] = host.play(4000, 64, &[set(0, INSTRUMENT, index as f64), note(0, key)]);
        assert!(Instrument::BUILTIN.len() == 1 || heard[1000..] == left[1000..], "{name}");
    }
}

#[test]
fn the_instruments_keep_the_numbers_that_hosts_store_in_automation() {
    assert!(Instrument::BUILTIN.starts_with(&[
        "classical",
        "steel",
        "ukulele",
        "linear",
        "nukulele"
    ]));
}

pub fn state_with(instrument: &Instrument) -> String {
    let file: String = instrument.to_toml().lines().map(|line| format!("file {line}\n")).collect();
    format!("tirando-clap 1\ninstrument_file on\n{file}end\n")
}

#[test]
fn the_user_s_instrument_travels_in_the_state() {
    // Its first string is an open C, which no built-in instrument has.
    let instrument = Instrument::linear().retuned(&[72.0, 60.0]);
    let state = state_with(&instrument);
    let mut guitar = tirando_guitar::Guitar::new(&instrument, 48_000).unwrap();
    guitar.apply(tirando_guitar::Command::pluck(1)).unwrap();
    let mut expected = [vec![0.0; 4000], vec![0.0; 4000]];
    let [left, right] = &mut expected;
    guitar.render(left, right);

    let (mut first, mut second) = (Host::new().active(RATE), Host::new());
    assert!(first.load(&state) && first.load(&state) && second.load(&first.save()));
    assert!(!first.load(&state.replace("open_pitch", "open_ptich")));
    for mut host in [first, second.active(RATE)] {
        assert!(host.play(4000, 256, &[note(0, 72)]) == expected);
        assert!(host.load(STATE_1) && !host.save().contains("file"));
        host.play(256, 256, &[note(0, 72)]);
    }
}

#[test]
fn every_later_parameter_of_the_sound_changes_it_and_is_stored() {
    let mut instrument = Instrument::classical();
    (instrument.pluck.variation, instrument.pluck.finger_noise) = (1.0, 1.0);
    let sound = |id, value| {
        let amp = if id == DRIVE || id == AMP_TONE { 2.0 } else { 0.0 };
        let mut host = Host::new();
        assert!(host.load(&state_with(&instrument)));
        let mut host = host.active(RATE);
        let off = at(9000, |time| {
            clack_host::events::event_types::NoteOffEvent::new(time, Pckn::match_all(), 0.0)
        });
        let sound =
            host.play(12_000, 256, &[set(0, AMP, amp), set(0, id, value), note(2000, 48), off]);
        let mut restored = Host::new();
        assert!(restored.load(&host.save()) && restored.shown() == host.shown());
        sound
    };
    for id in [POSITION, STRING, VARIATION, FINGER_NOISE, WIDTH, ROOM, AMP, DRIVE, AMP_TONE] {
        assert!(sound(id, 0.0) != sound(id, if id == STRING { 6.0 } else { 8.0 }), "{id}");
    }
}

#[test]
fn modulation_adds_to_a_parameter_and_leaves_its_value() {
    use clack_host::events::event_types::ParamModEvent;
    let modulation =
        at(0, |time| ParamModEvent::new(time, ClapId::new(LEVEL), Pckn::match_all(), -4.0));
    let mut host = Host::new().active(RATE);
    let sound = host.play(8000, 256, &[set(0, LEVEL, -2.0), modulation, note(4000, 57)]);
    assert!(sound == play(8000, &[set(0, LEVEL, -6.0), note(4000, 57)]));
    assert_eq!(host.shown()[LEVEL as usize], "-2.0 dB");
}
