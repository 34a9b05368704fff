//! The outline of a whole file, which the report draws with the plucks that were found in it.

use crate::recording::Sound;

/// A file is outlined in steps of this length, so that single plucks show in a long one.
pub(crate) const STEP_SECONDS: f64 = 0.04;

#[derive(Debug)]
pub(crate) struct Overview {
    pub name: String,
    /// The peak of each step, as a share of the file's.
    pub peaks: Vec<f32>,
}

impl Overview {
    pub(crate) fn new(name: &str, sound: &impl Sound) -> Self {
        let step = ((STEP_SECONDS * f64::from(sound.rate())).round() as usize).max(1);
        let peak = |start: usize| {
            let samples = sound.mono(start..sound.frames().min(start + step));
            samples.iter().fold(1e-30, |peak, x| x.abs().max(peak))
        };
        let peaks: Vec<f64> = (0..sound.frames()).step_by(step).map(peak).collect();
        let top = peaks.iter().copied().fold(0.0, f64::max);
        Self { name: name.into(), peaks: peaks.iter().map(|peak| (peak / top) as f32).collect() }
    }
}
