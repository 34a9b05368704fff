//! Plays text, and measures what comes out.

use tirando_guitar::{Guitar, Instrument, Model};
use tirando_testkit::Clip;
pub use tirando_testkit::{RATE, hertz};

pub fn guitar() -> Guitar {
    static GUITAR: std::sync::OnceLock<Guitar> = std::sync::OnceLock::new();
    GUITAR.get_or_init(|| Guitar::new(&Instrument::linear(), RATE).unwrap()).clone()
}

pub fn frames(seconds: f64) -> usize {
    (seconds * f64::from(RATE)).round() as usize
}

/// The next seconds of a model, in mono.
pub fn hear(model: &mut dyn Model, seconds: f64) -> Vec<f32> {
    let (mut left, mut right) = (vec![0.0; frames(seconds)], vec![0.0; frames(seconds)]);
    model.render(&mut left, &mut right);
    left.iter().zip(right).map(|(left, right)| (left + right) * 0.5).collect()
}

/// What a fresh guitar makes of a message.
pub fn play(message: &str, seconds: f64) -> Vec<f32> {
    let mut guitar = guitar();
    guitar.react(message).unwrap_or_else(|error| panic!("{message}: {error}"));
    hear(&mut guitar, seconds)
}

pub fn db(ratio: f64) -> f64 {
    20.0 * ratio.max(1e-20).log10()
}

pub fn rms_db(sound: &[f32]) -> f64 {
    db((sound.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / sound.len() as f64).sqrt())
}

/// How far the difference between two sounds, the first times a gain, lies under the second.
pub fn mismatch_db(first: &[f32], gain: f32, second: &[f32]) -> f64 {
    let difference: Vec<_> = first.iter().zip(second).map(|(a, b)| a * gain - b).collect();
    assert!(rms_db(second) > -120.0, "silence matches anything");
    rms_db(&difference) - rms_db(second)
}

pub fn clip(sound: &[f32]) -> Clip {
    Clip { samples: sound.to_vec(), rate: RATE }
}

/// How far the partial near a frequency lies above it.
pub fn cents(sound: &[f32], hertz: f64) -> f64 {
    tirando_testkit::cents(clip(sound).part(0.1, 1.1).peak_near(hertz, 0.05 * hertz), hertz)
}

/// The level of a partial in the fifth of a second from `start` on.
pub fn level_db(sound: &[f32], hertz: f64, start: f64) -> f64 {
    clip(sound).part(start, start + 0.2).partial_db(hertz)
}

pub fn decay_seconds(sound: &[f32], hertz: f64) -> f64 {
    clip(sound).part(0.1, 0.6).decay_seconds(hertz)
}
