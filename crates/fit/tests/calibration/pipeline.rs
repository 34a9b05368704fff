//! Calibration on made-up guitars.

use std::{f64::consts::TAU, sync::Mutex};

use tirando_fit::{Calibration, CalibrationError, Calibrator, Recording, SkipReason};
use tirando_guitar::{Command, Guitar};

use crate::sound::*;

const OPEN: [f64; 6] = [40.0, 45.0, 50.0, 55.0, 59.0, 64.0];

fn named(name: impl ToString, sound: Vec<f64>) -> (String, Recording) {
    (name.to_string(), Recording::new(sound, RATE).unwrap())
}

/// Notes that were never recorded have the true string's pitch, spectrum and decay.
fn assert_true(calibration: &Calibration, level_tolerance_db: f64) {
    let guitar = Guitar::new(calibration.instrument(), 22_050).unwrap();
    for (string, fret, pitch) in [(6, 3, 43.0), (4, 2, 52.0), (3, 2, 57.0), (1, 5, 69.0)] {
        let sound = play(&guitar, string, &[Command::fret(string, fret)], 1.6);
        let level = |k: f64, start: f64| level_db(&sound, 22_050, k * hertz(pitch), start);
        let start = |k: f64| level(k, 0.3) + 0.4 * true_fall(k * hertz(pitch));
        for k in [1.0, 2.0, 3.0] {
            let ratio = (level(k, 0.3) - level(k, 1.3)) / true_fall(k * hertz(pitch));
            assert!((0.75..1.3).contains(&ratio), "pitch {pitch}, partial {k}: fall times {ratio}");
            let miss = start(k) - start(1.0) + 1.3 * db(k * k);
            assert!(miss.abs() < level_tolerance_db, "pitch {pitch}, partial {k}: {miss} dB");
        }
    }
}

#[test]
fn six_open_strings_give_the_whole_neck() {
    let notes = OPEN.map(|pitch| named("a note", true_note(pitch, 1.3, 2.5)));
    let shares = Mutex::new(Vec::new());
    let calibrator =
        Calibrator::new("true").priors(&[]).progress(|share| shares.lock().unwrap().push(share));
    let calibration = calibrator.recordings(&notes).unwrap();
    assert_true(&calibration, 2.0);
    let air = calibration.instrument().body.resonators[0];
    assert!((air.hertz - 104.0).abs() < 2.0 && (air.decay_seconds - 0.5).abs() < 0.1, "{air:?}");
    assert_eq!(shares.lock().unwrap().last(), Some(&1.0));

    let take = &calibration.takes()[2];
    let (made, recorded) = (calibration.synthesize(take), take.recording());
    assert_eq!((made.rate(), made.samples().len()), (RATE, recorded.samples().len()));
    assert!((energy_db(made.samples()) - energy_db(recorded.samples())).abs() < 1.0);
}

#[test]
fn a_careless_recording_gives_the_same_guitar() {
    let spoil = |(index, pitch): (usize, &f64)| {
        let note = true_note(pitch - 0.4, 1.3, 2.5);
        let sound = mix([vec![0.0; 3 * RATE as usize], note].concat(), hiss(0.002));
        // An offset, rumble, hum, and a string that rings on from before.
        let room = signal(5.5, |t| {
            let ringing = 0.03 * 10f64.powf(-0.2 * t) * (TAU * 143.5 * t).sin();
            0.05 + 0.1 * (TAU * 19.0 * t).sin() + 0.003 * (TAU * 60.0 * t).sin() + ringing
        });
        let ceiling = if index % 3 == 0 { 0.25 } else { 1.0 };
        let gain = if index % 2 == 0 { 1.0 } else { 0.05 };
        named(index, mix(sound, room).iter().map(|x| gain * x.clamp(-ceiling, ceiling)).collect())
    };
    let notes: Vec<_> = OPEN.iter().chain(&OPEN[3..]).enumerate().map(spoil).collect();
    let calibration = Calibrator::new("spoilt").priors(&[]).recordings(&notes).unwrap();
    let pitches: Vec<f32> = calibration.takes().iter().map(|take| take.pitch()).collect();
    assert_eq!(pitches, [40.0, 45.0, 50.0, 55.0, 55.0, 59.0, 59.0, 64.0, 64.0]);
    assert_eq!(calibration.takes().iter().filter(|take| take.is_clipped()).count(), 3);
    assert!((calibration.offset_cents() + 40.0).abs() < 1.0);
    assert_true(&calibration, 3.0);
}

#[test]
fn an_open_string_that_rings_along_is_not_taken_for_the_body() {
    let ringing = |t: f64| 0.01 * 10f64.powf(-0.8 * t) * (TAU * hertz(59.0) * t).sin();
    let notes = [43.0, 49.0, 56.0, 63.0, 68.0]
        .map(|pitch| named("a note", mix(true_note(pitch, 1.3, 1.5), signal(1.5, ringing))));
    let calibration = Calibrator::new("B").recordings(&notes).unwrap();
    let guitar = Guitar::new(calibration.instrument(), 22_050).unwrap();
    let sound = play(&guitar, 1, &[Command::fret(1, 4), Command::fret(2, 3)], 0.8);
    let under = |pitch: f64| level_db(&sound, 22_050, hertz(pitch), 0.4);
    // In the recordings it is 27 dB under the note by then; but now the B string is stopped.
    assert!(under(59.0) < under(68.0) - 50.0, "{}", under(59.0) - under(68.0));
}

#[test]
fn what_is_no_plucked_note_is_skipped_with_its_reason() {
    let saw = |phase: f64| {
        (1..9).map(|k| (TAU * phase * f64::from(k)).sin() / f64::from(10 * k)).sum::<f64>()
    };
    let fading = |sound: Vec<f64>| {
        sound.iter().zip(signal(2.0, |t| (-3.0 * t).exp())).map(|(a, b)| a * b).collect()
    };
    let chord = |pitches: [f64; 3]| {
        pitches.map(|p| true_note(p, 1.3, 1.5)).into_iter().reduce(mix).unwrap()
    };
    let files = [
        named("empty: silent", Vec::new()),
        named("zeros: silent", vec![0.0; 9000]),
        named("blip: too short", true_note(50.0, 1.3, 0.1)),
        named("hiss: no steady pitch", hiss(0.1).take(30_000).collect()),
        named("crash: no steady pitch", fading(hiss(0.1).take(30_000).collect())),
        named("organ: does not die away", signal(2.0, |t| saw(220.0 * t))),
        named("bow: swells", signal(2.0, |t| t * (2.0 - t) * saw(220.0 * t))),
        named("slide: ", fading(signal(2.0, |t| saw(150.0 * t * (1.0 + 0.2 * t))))),
        named("fork: one string", fading(signal(2.0, |t| (TAU * 440.0 * t).sin()))),
        named("major: one string", chord([60.0, 64.0, 67.0])),
        named("fifth: one string", mix(true_note(45.0, 1.3, 1.5), true_note(52.0, 1.3, 1.5))),
        named("spread: one string", chord([48.0, 55.0, 64.0])),
        named("minor: ", chord([45.0, 48.0, 52.0])),
        ("slow: too low".into(), Recording::new(vec![0.1; 9000], 1234).unwrap()),
    ];
    let Err(CalibrationError::NoNotes(skipped)) = Calibrator::new("none").recordings(&files) else {
        let calibration = Calibrator::new("none").recordings(&files).unwrap();
        panic!("took {:?}", calibration.takes().iter().map(|t| t.name()).collect::<Vec<_>>());
    };
    for file in skipped {
        let (_, reason) = file.name().split_once(": ").unwrap();
        assert!(file.reason().to_string().contains(reason), "{}: {}", file.name(), file.reason());
    }
}

#[test]
fn a_second_string_is_a_chord_only_among_clean_takes() {
    let clean = |pitch: f64| named("clean", true_note(pitch, 1.3, 0.7));
    let impure = |pitch: f64| {
        let other = true_note(pitch + 6.0, 1.3, 0.7).into_iter().map(|x| 0.5 * x);
        named("impure", mix(true_note(pitch, 1.3, 0.7), other))
    };
    let calibrator = Calibrator::new("x").tuning(&[57.0]);
    let among_clean = calibrator.recordings(&[clean(57.0), clean(59.0), impure(60.0)]).unwrap();
    assert!(matches!(among_clean.skipped(), [file] if file.name() == "impure"));
    assert_eq!(calibrator.recordings(&[impure(57.0), impure(60.0)]).unwrap().takes().len(), 2);
}

#[test]
fn a_note_ends_at_the_next_pluck_or_at_a_damping_hand() {
    let twice =
        [true_note(57.0, 1.3, 1.5), true_note(60.0, 2.0, 1.5).iter().map(|x| 0.7 * x).collect()];
    let damped = [true_note(64.0, 1.3, 1.0), hiss(1e-4).take(20_000).collect()];
    let notes = [named("twice", twice.concat()), named("damped", damped.concat())];
    let calibration = Calibrator::new("cut").tuning(&[57.0]).recordings(&notes).unwrap();
    assert_eq!(calibration.takes().len(), 3);
    for (take, seconds) in calibration.takes().iter().zip([1.5, 1.5, 1.0]) {
        assert!(
            (seconds - 0.15..seconds + 0.001).contains(&take.recording().seconds()),
            "{}: {} s",
            take.name(),
            take.recording().seconds()
        );
    }
}

#[test]
fn names_give_the_tuning_and_the_response_to_dynamics() {
    let notes: Vec<_> = [(6, 0, 38.0), (6, 5, 43.0), (1, 2, 66.0)]
        .into_iter()
        .flat_map(|(string, fret, pitch)| {
            [("mp", 0.5, 1.6), ("mf", 1.0, 1.3), ("f", 2.0, 1.0)].map(|(mark, gain, slope)| {
                let sound = true_note(pitch, slope, 1.0).iter().map(|x| gain * x).collect();
                named(format!("string{string}-fret{fret}-{mark}.wav"), sound)
            })
        })
        .collect();
    let calibration = Calibrator::new("drop D").recordings(&notes).unwrap();
    let instrument = calibration.instrument();
    assert_eq!(instrument.tuning(), [64.0, 59.0, 55.0, 50.0, 45.0, 38.0]);
    // A step doubles the first partial, and adds 1.8 dB for each octave above it.
    assert!((instrument.pluck.step_db - 6.0).abs() < 1.0, "{:?}", instrument.pluck);
    assert!(instrument.pluck.step_brightness_db > 4.0, "{:?}", instrument.pluck);
}

#[test]
fn strings_counted_from_the_bass_are_turned_round() {
    let note = |(number, pitch)| named(format!("string{number}"), true_note(pitch, 1.3, 0.4));
    let calibration =
        Calibrator::new("x").recordings(&(1..).zip(OPEN).map(note).collect::<Vec<_>>()).unwrap();
    assert_eq!(calibration.instrument().tuning(), [64.0, 59.0, 55.0, 50.0, 45.0, 40.0]);
    assert_eq!(calibration.takes()[0].string(), 6);
}

#[test]
fn one_note_at_either_end_of_the_range_gives_a_playable_instrument() {
    for pitch in [35.0, 92.0] {
        let notes = [named("one", true_note(pitch, 1.3, 0.4))];
        let calibration = Calibrator::new("one").recordings(&notes).unwrap();
        let guitar = Guitar::new(calibration.instrument(), 22_050).unwrap();
        for (string, fret) in [(6, 0), (3, 5), (1, 19)] {
            let sound = play(&guitar, string, &[Command::fret(string, fret)], 0.3);
            let peak = sound.iter().fold(0.0, |peak: f64, x| peak.max(x.abs()));
            assert!((0.08..0.4).contains(&peak), "from {pitch}, string {string}: {peak}");
        }
    }
}

#[test]
fn a_high_sample_rate_is_divided_and_keeps_the_note() {
    let rate = 192_000;
    let at = |t: f64| {
        let partial = |k: f64| 0.2 / k * (-3.0 * t).exp() * (TAU * 220.0 * k * t).sin();
        // The last would fold back to 1 kHz.
        [1.0, 2.0, 3.0, 50.0, 49_000.0 / 220.0].map(partial).iter().sum::<f64>()
    };
    let note = (-rate / 2..rate).map(|frame| at(f64::from(frame.max(0)) / f64::from(rate)));
    let notes = [("high", Recording::new(note.collect(), rate as u32).unwrap())];
    let calibration = Calibrator::new("x").tuning(&[57.0]).recordings(&notes).unwrap();
    let take = &calibration.takes()[0];
    assert_eq!(take.recording().rate(), 48_000);
    assert!((take.start_seconds() - 0.5).abs() < 0.002, "{}", take.start_seconds());
    let level = |hertz: f64| level_db(take.recording().samples(), 48_000, hertz, 0.1);
    assert!((level(220.0) - level(11_000.0) - db(2500.0)).abs() < 0.1);
    assert!(level(1000.0) < level(220.0) - 90.0);
}

#[test]
fn folders_that_cannot_serve_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let calibrate = |path: &std::path::Path| Calibrator::new("x").folder(path).unwrap_err();
    assert!(calibrate(&folder.path().join("gone")).to_string().contains("gone: "));
    std::fs::create_dir(folder.path().join("inner")).unwrap();
    for name in ["inner/notes.txt", "._hidden.wav"] {
        std::fs::write(folder.path().join(name), "text").unwrap();
    }
    let CalibrationError::NoNotes(skipped) = calibrate(folder.path()) else { panic!() };
    assert!(matches!(&skipped[..], [file] if file.name() == "inner/notes.txt"));
    assert!(matches!(skipped[0].reason(), SkipReason::Unreadable(_)));
    (0..1000).for_each(|n| std::fs::write(folder.path().join(n.to_string()), "").unwrap());
    assert!(matches!(calibrate(folder.path()), CalibrationError::TooManyFiles));
    let detuned = Calibrator::new("x").tuning(&[f32::NAN]).folder(folder.path().join("inner"));
    assert!(matches!(detuned, Err(CalibrationError::Tuning)));
}

#[test]
fn an_instrument_from_mono_takes_is_wide_and_loses_no_note_in_mono() {
    let notes = [named("low", true_note(45.0, 1.3, 1.5)), named("high", true_note(64.0, 1.3, 1.5))];
    let calibration = Calibrator::new("mono").pickup(None).recordings(&notes).unwrap();
    assert!(!calibration.instrument().body.side.is_empty());
    crate::builtin::assert_no_note_is_lost_in_mono(calibration.instrument());
}
