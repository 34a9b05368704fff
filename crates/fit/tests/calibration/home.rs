//! Recordings as people make them at home, of made-up guitars.

use std::f64::consts::TAU;

use tirando_dsp::{Biquad, Filter};
use tirando_fit::{Calibration, Calibrator, Recording, SkipReason, Warning};
use tirando_guitar::{Command, Guitar, Instrument};

use crate::sound::*;

/// Three vowels at about 120 Hz, louder than the guitar, whose pitch falls as a speaker's does.
fn voice() -> Vec<f64> {
    signal(1.5, |t| {
        let (time, formant) = (t % 0.5, [700.0, 300.0, 500.0][(t / 0.5) as usize]);
        let phase = TAU * (125.0 * time - 12.0 * time * time);
        let partial = |k: f64| (k * phase).sin() / (1.0 + ((120.0 * k - formant) / 200.0).powi(2));
        0.3 * (time / 0.02).min(1.0)
            * (1.0 - 2.0 * time)
            * (1..20).map(f64::from).map(partial).sum::<f64>()
    })
}

fn calibrate(calibrator: Calibrator, sound: Vec<f64>) -> Calibration {
    calibrator.recordings(&[("memo", Recording::new(sound, RATE).unwrap())]).unwrap()
}

/// A calibrator for one string, which is quick.
fn one_string(pitch: f32) -> Calibrator<'static> {
    Calibrator::new("x").tuning(&[pitch]).pickup(None)
}

/// The decay rate of a partial of the open string 1.
fn fall(instrument: &Instrument, hertz: f64) -> f64 {
    let sound = play(&Guitar::new(instrument, 22_050).unwrap(), 1, &[], 1.6);
    level_db(&sound, 22_050, hertz, 0.3) - level_db(&sound, 22_050, hertz, 1.3)
}

#[test]
fn every_pluck_of_a_memo_is_found_between_words_and_knocks() {
    let pitches = [38.0, 45.0, 50.0, 55.0, 59.0, 64.0];
    let times = [2.0, 4.0, 6.0, 8.0, 10.0, 12.0];
    // No string is muted before the next.
    let plucks = times.into_iter().zip(pitches.map(|pitch| true_note(pitch, 1.3, 5.0)));
    let knock = hiss(0.9).zip(signal(0.2, |t| (-60.0 * t).exp())).map(|(a, b)| a * b).collect();
    let sound = memo(plucks.chain([(0.1, voice()), (15.0, knock), (15.5, voice())]), 1e-4);
    let calibration = calibrate(Calibrator::new("memo"), sound);
    assert_eq!(calibration.takes().len(), 6, "{:?}", calibration.skipped());
    for (take, seconds) in calibration.takes().iter().zip(times) {
        assert!((take.start_seconds() - seconds).abs() < 0.005, "{}", take.start_seconds());
    }
    let verdict = calibration.verdict();
    assert!(
        verdict.contains("6 plucks on a guitar with 6 strings, tuned D2 A2 D3 G3 B3 E4"),
        "{verdict}"
    );
    assert!(verdict.contains("frets 3, 7 and 12"), "{verdict}");
}

/// A compressor of 4 to 1 above -40 dB.
fn levelled(mut sound: Vec<f64>) -> Vec<f64> {
    let mut power = 0.0;
    for sample in &mut sound {
        let seconds = if *sample * *sample > power { 0.005 } else { 0.1 };
        power += (*sample * *sample - power) / (seconds * f64::from(RATE));
        *sample *= (power / 1e-4).max(1.0).powf(-0.375);
    }
    sound
}

#[test]
fn automatic_gain_is_undone_if_the_noise_shows_it_and_else_named() {
    // Few partials, so that the noise can be seen above them.
    let note = || memo([(0.5, true_note(50.0, 3.0, 4.0))], 0.0);
    let undone = calibrate(one_string(50.0), levelled(mix(note(), hiss(1e-3))));
    assert!(undone.warnings().contains(&Warning::AutomaticGainUndone), "{:?}", undone.warnings());
    let ratio = fall(undone.instrument(), hertz(50.0)) / true_fall(hertz(50.0));
    assert!((0.75..1.3).contains(&ratio), "{ratio}");

    // Here the only noise comes after the gain.
    let high = memo([(0.5, true_note(64.0, 3.0, 4.0))], 0.0);
    let hidden = calibrate(one_string(64.0), mix(levelled(high), hiss(1e-4)));
    assert!(hidden.warnings().contains(&Warning::AutomaticGain), "{:?}", hidden.warnings());
    assert_eq!(calibrate(one_string(50.0), mix(note(), hiss(1e-3))).warnings(), []);
}

#[test]
fn clipped_peaks_are_restored() {
    let sound = memo([(0.3, true_note(57.0, 3.0, 1.5))], 0.0);
    let clipped: Vec<f64> = sound.iter().map(|x| x.clamp(-0.11, 0.11)).collect();
    let [clean, restored] = [sound, clipped].map(|sound| calibrate(one_string(57.0), sound));
    assert!(restored.warnings().contains(&Warning::Clipped));
    let [clean, restored] =
        [&clean, &restored].map(|it| energy_db(&it.takes()[0].recording().samples()[..2000]));
    // Clipping took 3 dB.
    assert!((clean - restored).abs() < 0.7, "{clean} {restored}");
}

/// The six open strings of a built-in guitar, two seconds apart.
fn open_strings(instrument: &Instrument) -> Vec<f64> {
    let guitar = Guitar::new(instrument, RATE).unwrap();
    memo((1..=6).map(|string| (2.0 * f64::from(string), play(&guitar, string, &[], 1.9))), 1e-5)
}

fn without_bass(mut sound: Vec<f64>) -> Vec<f64> {
    (0..2)
        .for_each(|_| Biquad::<f64>::highpass(250.0 / f64::from(RATE), 0.707).process(&mut sound));
    sound
}

/// The first partial of the open A string, against its fourth.
fn bass_db(instrument: &Instrument) -> f64 {
    let sound = play(&Guitar::new(instrument, RATE).unwrap(), 5, &[], 0.4);
    level_db(&sound, RATE, 110.0, 0.1) - level_db(&sound, RATE, 440.0, 0.1)
}

#[test]
fn missing_bass_is_restored_from_another_guitar() {
    let truth = Instrument::steel();
    let sound = without_bass(open_strings(&truth));
    let calibration = calibrate(Calibrator::new("thin").priors(&[Instrument::classical()]), sound);
    assert!(
        matches!(calibration.warnings(), [Warning::MissingBass { .. }]),
        "{:?}",
        calibration.warnings()
    );
    let [made, truth] = [calibration.instrument(), &truth].map(bass_db);
    // The microphone took 28 dB.
    assert!((made - truth).abs() < 10.0, "{made} for {truth}");
}

#[test]
fn bass_is_not_restored_to_a_thin_guitar_nor_if_corrections_are_off() {
    let truth = Instrument::steel();
    let thin = without_bass(open_strings(&truth));
    // Noise that has its bass shows that the microphone is not the cause.
    for (sound, as_recorded) in [(mix(thin.clone(), hiss(3e-5)), false), (thin, true)] {
        let calibrator = Calibrator::new("thin").priors(&[Instrument::classical()]);
        let calibration = calibrate(calibrator.as_recorded(as_recorded), sound);
        let warnings = calibration.warnings();
        assert!(matches!(warnings, [Warning::LittleBass { .. }]), "{warnings:?}");
        let loss_db = bass_db(&truth) - bass_db(calibration.instrument());
        assert!((loss_db - 28.0).abs() < 8.0, "{loss_db}");
    }
}

#[test]
fn as_recorded_leaves_clipping_and_automatic_gain_in_the_takes() {
    let note = memo([(0.5, true_note(50.0, 3.0, 4.0))], 0.0);
    let clipped = note.iter().map(|x| x.clamp(-0.11, 0.11)).collect();
    let levelled = levelled(mix(note, hiss(1e-3)));
    for (sound, warning) in [(clipped, Warning::ClippingKept), (levelled, Warning::AutomaticGain)] {
        let calibration = calibrate(one_string(50.0).as_recorded(true), Vec::clone(&sound));
        assert!(calibration.warnings().contains(&warning), "{:?}", calibration.warnings());
        let take = &calibration.takes()[0];
        let recorded = &sound[(take.start_seconds() * f64::from(RATE)) as usize..];
        let [kept, recorded] =
            [take.recording().samples(), recorded].map(|it| energy_db(&it[..2000]));
        assert!((kept - recorded).abs() < 0.3, "{warning:?}: {kept} for {recorded}");
    }
}

#[test]
fn as_recorded_leaves_a_loud_room_in_the_body() {
    let tail = hiss(0.1).zip(signal(1.5, |t| 10f64.powf(-3.0 * t / 0.8))).map(|(a, b)| a * b);
    let sound = memo([(0.3, mix(true_note(57.0, 1.3, 1.5), tail))], 1e-5);
    let [corrected, kept] = [(false, Warning::Reverberation), (true, Warning::ReverberationKept)]
        .map(|(as_recorded, warning)| {
            let calibration = calibrate(one_string(57.0).as_recorded(as_recorded), sound.clone());
            assert!(calibration.warnings().contains(&warning), "{:?}", calibration.warnings());
            let made = calibration.synthesize(&calibration.takes()[0]);
            let between_partials =
                |k: u8| level_db(made.samples(), RATE, 220.0 * f64::from(k) + 110.0, 0.0);
            (3..13).map(between_partials).sum::<f64>() / 10.0
        });
    assert!(kept > corrected + 6.0, "{kept} against {corrected}");
}

#[test]
fn the_verdict_and_the_report_count_the_same_partials() {
    let sound = open_strings(&Instrument::steel());
    let calibration = calibrate(one_string(40.0).partial_decays(false), sound);
    let (verdict, page) = (calibration.verdict(), calibration.report());
    let numbers = |text: &str, after: &str| -> Vec<f64> {
        let words = text.split_once(after).unwrap().1.split([' ', '(', ')']);
        words.filter_map(|word| word.parse().ok()).take(3).collect()
    };
    let [percent, alike, strong] = numbers(&verdict, "in tone")[..] else { panic!("{verdict}") };
    assert_eq!(percent, (100.0 * alike / strong).round());
    assert_eq!(numbers(&page, "<p>Of")[..2], [strong, alike]);
    assert!(alike < strong);
    assert_eq!(page.matches("<svg class=\"unlike\"").count() as f64, strong - alike);
}

#[test]
fn two_guitars_in_one_memo_get_a_warning() {
    let sound = [Instrument::classical(), Instrument::steel()].map(|it| open_strings(&it)).concat();
    assert!(calibrate(one_string(40.0), sound).warnings().contains(&Warning::TwoInstruments));
}

#[test]
fn a_low_b_through_a_pickup_gives_a_five_string_bass_in_tune() {
    let pitches = [23.0, 28.0, 33.0, 38.0, 43.0];
    let plucks = (0..)
        .map(|index| 0.5 + 3.0 * f64::from(index))
        .zip(pitches.map(|p| true_note(p, 1.0, 2.8)));
    let calibration = calibrate(Calibrator::new("bass"), memo(plucks, 1e-5));
    assert!(
        calibration.verdict().contains("a bass with 5 strings, tuned B0 E1 A1 D2 G2"),
        "{}",
        calibration.verdict()
    );
    assert!(calibration.instrument().pickups.is_some());
    let sound = play(&Guitar::new(calibration.instrument(), 22_050).unwrap(), 5, &[], 1.5);
    assert!(cents_off(&sound[6615..], 22_050, hertz(23.0)).abs() < 1.0);
    // The rumble filter has left the first partial.
    let levels = [1.0, 3.0].map(|k| level_db(&sound, 22_050, k * hertz(23.0), 0.1));
    assert!((levels[0] - levels[1] - db(9.0)).abs() < 4.0, "{levels:?}");
}

#[test]
fn a_loss_at_one_frequency_becomes_a_mode_of_the_bridge() {
    // Every partial near 300 Hz loses up to 40 dB a second more.
    let loss = |hertz: f64| {
        true_fall(hertz) + 40.0 / (1.0 + (6.0 * (hertz / 300.0 - 300.0 / hertz)).powi(2))
    };
    let note = |pitch: f64| {
        let partial = |k: f64, t: f64| {
            let hertz = k * hertz(pitch);
            0.2 / k * 10f64.powf(-loss(hertz) * t / 20.0) * (TAU * hertz * t).sin()
        };
        signal(1.9, |t| (1..=8).map(|k| partial(k.into(), t)).sum())
    };
    let sound =
        memo((0..9).map(|index| (2.0 * f64::from(index), note(45.0 + f64::from(index)))), 1e-5);
    let calibration = calibrate(one_string(45.0).partial_decays(false), sound);
    let instrument = calibration.instrument();
    assert!(
        instrument.strings[0].notes.iter().all(|note| note.vertical.partial_seconds.is_empty())
    );
    // Frets 12 and 17 were not recorded, and only the second has its first partial on the mode.
    let guitar = Guitar::new(instrument, 22_050).unwrap();
    let [off, on] = [12, 17].map(|fret| {
        let sound = play(&guitar, 1, &[Command::fret(1, fret)], 0.6);
        let level = |start| level_db(&sound, 22_050, hertz(45.0 + f64::from(fret)), start);
        (level(0.05) - level(0.35)) / 0.3
    });
    assert!(on > 2.0 * off, "{on} against {off}");
}

#[test]
fn excitations_give_back_the_recorded_attack() {
    // A buzz between the partials, too short for the knock's modes and too narrow for its noise.
    let buzz = signal(1.0, |t| 0.1 * (-30.0 * t).exp() * (TAU * 2750.0 * t).sin());
    let sound = memo([(0.3, mix(true_note(57.0, 1.3, 1.0), buzz))], 1e-5);
    let [without, with] = [false, true].map(|excitations| {
        let calibration = calibrate(one_string(57.0).excitations(excitations), sound.clone());
        let (take, text) = (&calibration.takes()[0], calibration.instrument().to_toml());
        assert_eq!(&Instrument::from_toml(&text).unwrap(), calibration.instrument());
        let level = |sound: &Recording| level_db(sound.samples(), RATE, 2750.0, 0.0);
        (level(&calibration.synthesize(take)) - level(take.recording())).abs()
    });
    assert!(with < 3.0 && without > with + 3.0, "{with} with, {without} without");
}

#[test]
fn other_techniques_are_skipped_by_name() {
    let note = |name| (name, Recording::new(true_note(57.0, 1.3, 0.6), RATE).unwrap());
    let calibration = one_string(57.0).recordings(&[note("A3 pluck"), note("A3 hammer")]).unwrap();
    assert!(matches!(calibration.skipped(), [it] if matches!(it.reason(), SkipReason::Technique)));
}

#[test]
fn spaced_microphones_give_a_stereo_image_and_no_comb() {
    // The right channel is 1.14 ms late, which cancels the second partial in the sum.
    let left = memo([(0.3, true_note(57.0, 1.3, 1.0))], 1e-4);
    let right = [0.0; 18].iter().chain(&left);
    let frames = left.iter().zip(right).flat_map(|(&left, &right)| [left as f32, right as f32]);
    let mut bytes =
        crate::files::wav(3, 2, 4, &frames.flat_map(f32::to_le_bytes).collect::<Vec<_>>());
    bytes[24..28].copy_from_slice(&RATE.to_le_bytes());
    let recording = Recording::decode(&bytes).unwrap();
    let [mixed, true_level] =
        [recording.samples(), &left].map(|sound| level_db(sound, RATE, 440.0, 0.4));
    assert!((mixed - true_level).abs() < 0.1);
    let calibration = one_string(57.0).recordings(&[("pair", recording)]).unwrap();
    let side = &calibration.instrument().body.side;
    assert!((side[0].seconds - 18.0 / RATE as f32).abs() < 1e-4, "{side:?}");
    assert!(side.iter().map(|echo| echo.gain * echo.gain).sum::<f32>() > 0.4, "{side:?}");
}
