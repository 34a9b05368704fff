//! The commuted excitation of one note: a table that starts each partial at a given level.
//!
//! The table is one period of the wanted wave, faded in at its start and out after its end so that
//! the copies which the loop makes add up to a steady tone. Its length is then no cause of error:
//! each partial gets its own level and leaves the others alone.

use core::f32::consts::{FRAC_PI_2, TAU};

use tirando_dsp::interpolate::smoothstep;
use tirando_dsp::sinc::{Window, windowed_sinc};
use tirando_dsp::{Noise, Source};

use super::synth::{Sine, add_sine};
use crate::Note;
#[cfg(target_os = "none")]
use crate::bare::*;

/// Partials above this are left out: no one hears them over a pluck's noise.
const MAX_PARTIAL_HERTZ: f32 = 16_000.0;

/// The body delays each band of this width by its own time: about the spacing of its strong modes.
const BAND_HERTZ: f32 = 160.0;

/// Even without a body, a finger takes this long to let go.
const MIN_RISE_SECONDS: f32 = 0.0004;

/// The phase that the body gives each frequency, the same for all notes.
pub(super) struct Phases {
    rise_seconds: f32,
    /// The lag in radians at each multiple of [`BAND_HERTZ`].
    lags: Vec<f32>,
}

impl Phases {
    pub fn new(scatter_seconds: f32) -> Self {
        let rise_seconds = (0.6 * scatter_seconds).max(MIN_RISE_SECONDS);
        let mut random = Noise::<f32>::new(1);
        let lags = (0..(MAX_PARTIAL_HERTZ / BAND_HERTZ) as usize + 2).scan(0.0, |lag, _| {
            let before = *lag;
            *lag += TAU * BAND_HERTZ * (0.5 * rise_seconds + scatter_seconds * random.get().abs());
            Some(before)
        });
        Self { rise_seconds, lags: lags.collect() }
    }

    fn lag(&self, hertz: f32) -> f32 {
        let place = hertz / BAND_HERTZ;
        let (low, high) = (self.lags[place as usize], self.lags[place as usize + 1]);
        low + (high - low) * place.fract()
    }
}

/// `spacing` gives the loop's group delay in frames, from which its partials' frequencies follow.
/// Each partial is divided by `later_gain`, which the signal path will multiply it by.
pub(super) fn table(
    amplitudes: &[f32],
    period: f32,
    spacing: impl Fn(f32) -> f32,
    later_gain: impl Fn(f32) -> f32,
    phases: &Phases,
    rate: f32,
) -> Vec<f32> {
    let rise = (phases.rise_seconds * rate).max(2.0);
    let mut table = vec![0.0; (period + rise).ceil() as usize];
    let highest = TAU * (MAX_PARTIAL_HERTZ / rate).min(0.45);
    let (mut omega, mut step) = (TAU / period, TAU / period);
    for &amplitude in amplitudes {
        if omega >= highest {
            break;
        }
        // A stiff string's high partials come round sooner, and so get more of the table.
        let amplitude = amplitude * TAU / (step * period) / later_gain(omega);
        // Sines, as in the sawtooth of force that a released string puts on the bridge.
        let phase = omega - FRAC_PI_2 - phases.lag(omega * rate / TAU);
        add_sine(&mut table, Sine { amplitude, omega, phase, loss: 0.0 });
        step = TAU / spacing(omega + 0.5 * step).max(0.5 * period);
        omega += step;
    }
    for (index, sample) in table.iter_mut().enumerate() {
        let time = (index + 1) as f32;
        *sample *= smoothstep(time / rise) - smoothstep((time - period) / rise);
    }
    table
}

/// Adds a note's recorded excitation, resampled to `rate` with a Lanczos kernel.
pub(super) fn add_recorded(table: &mut Vec<f32>, recorded: &[f32], gain: f32, rate: f32) {
    const LOBES: f32 = 4.0;
    let step = Note::EXCITATION_RATE as f32 / rate;
    let (frames, width) = ((recorded.len() as f32 / step) as usize, step.max(1.0));
    table.resize(table.len().max(frames), 0.0);
    for (frame, sample) in table.iter_mut().enumerate().take(frames) {
        let place = frame as f32 * step;
        let near = recorded.iter().enumerate().take((place + LOBES * width) as usize + 1);
        for (index, value) in near.skip((place - LOBES * width).ceil() as usize) {
            let distance = (index as f32 - place) / width;
            *sample += gain * value * windowed_sinc(distance, LOBES, Window::Lanczos) / width;
        }
    }
}

/// The mean square of the tone, through the comb of a pluck point.
pub(super) fn power(amplitudes: impl Iterator<Item = f32>, point: f32, depth: f32) -> f32 {
    let partial = |(amplitude, number): (f32, u8)| {
        let comb = 1.0 + depth * depth - 2.0 * depth * (TAU * point * f32::from(number)).cos();
        0.125 * amplitude * amplitude * comb
    };
    amplitudes.zip(1..=24).map(partial).sum::<f32>().max(1e-12)
}
