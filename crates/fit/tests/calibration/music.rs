//! Ordinary playing, which gives the right instrument or none.

use tirando_fit::{Calibration, CalibrationError, Calibrator, Recording, SkipReason};

use crate::{recorded::data, sound::*};

const GUITAR: [f32; 6] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0];

/// Chords or single notes at even steps. Each is stopped by the next.
fn played<const N: usize>(chords: &[[u8; N]], seconds: f64) -> Recording {
    let notes = (0..).zip(chords).flat_map(|(index, chord)| {
        let start = 0.3 + seconds * f64::from(index);
        chord.map(|pitch| (start, true_note(pitch.into(), 1.3, seconds - 0.1)))
    });
    Recording::new(memo(notes, 1e-4), RATE).unwrap()
}

fn tune(pitches: &[u8], seconds: f64) -> Recording {
    played(&pitches.iter().map(|&pitch| [pitch]).collect::<Vec<_>>(), seconds)
}

fn calibrate(sound: Recording) -> Result<Calibration, CalibrationError> {
    Calibrator::new("x").recordings(&[("memo", sound)])
}

fn assert_refused(name: &str, outcome: Result<Calibration, CalibrationError>) {
    let error = outcome.map(|calibration| calibration.verdict()).expect_err(name);
    assert!(error.to_string().contains("record the open strings"), "{name}: {error}");
}

#[test]
fn tunes_in_the_range_of_another_instrument_are_refused() {
    for (name, sound) in [
        ("a guitar's scale", tune(&[60, 62, 64, 65, 67, 69, 71, 72], 1.2)),
        ("a guitar's Am7", tune(&[60, 64, 67, 69, 67, 64].repeat(3), 0.6)),
        ("a guitar's barred G", tune(&[43, 50, 55, 59, 62, 67, 59, 50].repeat(3), 0.6)),
        ("a slow bass line", tune(&[36, 43, 45, 41, 36, 43, 38], 1.2)),
        ("a bass's root and fifth", tune(&[36, 43].repeat(4), 0.6)),
        ("a ukulele's tune", tune(&[67, 69, 71, 74, 71, 64, 62], 1.2)),
    ] {
        assert_refused(name, calibrate(sound));
    }
}

#[test]
fn a_tune_serves_if_the_tuning_is_given() {
    let notes = [("tune", tune(&[57, 60, 59, 64], 0.6))];
    assert_eq!(Calibrator::new("x").tuning(&[57.0]).recordings(&notes).unwrap().takes().len(), 4);
}

#[test]
fn notes_beside_a_ringing_string_serve_if_the_tuning_is_given() {
    let ringing: Vec<f64> = true_note(55.0, 1.3, 1.4).iter().map(|sample| 0.55 * sample).collect();
    let pluck = mix(true_note(45.0, 1.3, 1.4), ringing);
    let sound = memo([0.3, 1.8, 3.3].map(|start| (start, pluck.clone())), 1e-4);
    let notes = [("memo", Recording::new(sound, RATE).unwrap())];
    assert_eq!(Calibrator::new("x").tuning(&GUITAR).recordings(&notes).unwrap().takes().len(), 3);
}

#[test]
fn open_strings_are_recognized_under_a_capo_that_the_name_gives() {
    let notes = [("capo2", tune(&[69, 62, 66, 71], 1.2))];
    let calibration = Calibrator::new("x").recordings(&notes).unwrap();
    assert_eq!(calibration.instrument().tuning(), [69.0, 64.0, 60.0, 67.0]);
}

#[test]
fn a_thump_at_the_false_root_of_a_chord_does_not_make_it_a_bass_note() {
    for chord in [[51.0, 58.0, 67.0], [52.0, 59.0, 64.0]] {
        let root = hertz(chord[0] - 12.0);
        let thump =
            signal(1.5, |t| 0.06 * (-4.0 * t).exp() * (std::f64::consts::TAU * root * t).sin());
        let parts = chord.map(|pitch| true_note(pitch, 1.3, 1.5)).into_iter().chain([thump]);
        let sound = memo(parts.map(|part| (0.3, part)), 1e-2);
        assert_refused("a chord", calibrate(Recording::new(sound, RATE).unwrap()));
    }
}

#[test]
fn a_piece_beside_quick_open_strings_is_skipped() {
    let chords = [[48, 52, 55], [45, 48, 52], [34, 46, 58], [43, 47, 50]];
    let files = [("open", tune(&[40, 45, 50, 55, 59, 64], 0.6)), ("song", played(&chords, 1.2))];
    let calibration = Calibrator::new("x").recordings(&files).unwrap();
    assert_eq!(calibration.instrument().tuning(), GUITAR);
    assert!(!calibration.verdict().contains("guess"));
    assert!(matches!(calibration.skipped(), [it] if matches!(it.reason(), SkipReason::Music)));
}

#[test]
fn a_tuning_from_fretted_notes_is_called_a_guess() {
    let calibration = calibrate(tune(&[40, 46, 52, 58, 64], 0.6)).unwrap();
    assert_eq!(calibration.instrument().tuning(), GUITAR);
    assert!(calibration.verdict().contains("That tuning is a guess"));
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn real_comping_and_solos_are_refused() {
    let files = data("performances/guitarset").read_dir().unwrap().map(|it| it.unwrap().path());
    let takes: Vec<_> = files.filter(|it| it.extension().is_some_and(|it| it == "flac")).collect();
    assert_eq!(takes.len(), 5);
    for take in takes {
        assert_refused(&take.to_string_lossy(), Calibrator::new("x").folder(&take));
    }
}
