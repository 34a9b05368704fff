//! The usual equalizer shapes, from the analogue prototypes of Bristow-Johnson's *Audio EQ Cookbook*.

use core::f64::consts::PI;

use super::biquad::Quadratic;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::sample::limit;
use crate::{Biquad, Sample};

/// A frequency this near to 0 or 0.5 counts as that end. At 48 kHz it is one cycle in six hours.
const MARGIN: f64 = 1e-9;

/// Frequencies are in cycles per sample, and are clamped to the range from 0 to 0.5. At either end
/// a shape is a plain gain: a lowpass at 0.5 or a highpass at 0 changes nothing. The quality
/// factor `q` is clamped to the range from 0.01 to 1000; a `q` of 0.7071 gives the flattest lowpass,
/// highpass or shelf. Gains are clamped to ±120 dB.
///
/// ```
/// use tirando_dsp::{Biquad, Linear};
///
/// let lowpass = Biquad::<f32>::lowpass(1000.0 / 48_000.0, 0.5);
/// assert!((lowpass.gain_at(1000.0 / 48_000.0) - 0.5).abs() < 1e-4);
/// ```
impl<T: Sample> Biquad<T> {
    /// Passes what lies below `cutoff`, where its gain is `q`.
    pub fn lowpass(cutoff: f64, q: f64) -> Self {
        Self::bilinear(cutoff, [0.0, 0.0, 1.0], [1.0, damping(q), 1.0])
    }

    /// Passes what lies above `cutoff`, where its gain is `q`.
    pub fn highpass(cutoff: f64, q: f64) -> Self {
        Self::bilinear(cutoff, [1.0, 0.0, 0.0], [1.0, damping(q), 1.0])
    }

    /// Passes a band, with gain one at its centre.
    pub fn bandpass(centre: f64, q: f64) -> Self {
        Self::bilinear(centre, [0.0, damping(q), 0.0], [1.0, damping(q), 1.0])
    }

    /// Removes a band, with gain zero at its centre.
    pub fn notch(centre: f64, q: f64) -> Self {
        Self::bilinear(centre, [1.0, 0.0, 1.0], [1.0, damping(q), 1.0])
    }

    /// Boosts or cuts a band by `gain_db` at its centre.
    pub fn peaking(centre: f64, q: f64, gain_db: f64) -> Self {
        let (root, damping) = (root_gain(gain_db), damping(q));
        Self::bilinear(centre, [1.0, damping * root, 1.0], [1.0, damping / root, 1.0])
    }

    /// Boosts or cuts what lies below `corner`, where it has half of `gain_db`.
    pub fn low_shelf(corner: f64, q: f64, gain_db: f64) -> Self {
        let (root, damping) = (root_gain(gain_db), root_gain(gain_db).sqrt() * damping(q));
        Self::bilinear(corner, [root, root * damping, root * root], [root, damping, 1.0])
    }

    /// Boosts or cuts what lies above `corner`, where it has half of `gain_db`.
    pub fn high_shelf(corner: f64, q: f64, gain_db: f64) -> Self {
        let (root, damping) = (root_gain(gain_db), root_gain(gain_db).sqrt() * damping(q));
        Self::bilinear(corner, [root * root, root * damping, root], [1.0, damping, root])
    }

    /// The bilinear transform of a ratio of polynomials in `s`, each given from `s²` down, with
    /// `s = i` at `frequency`.
    fn bilinear(frequency: f64, numerator: [f64; 3], denominator: [f64; 3]) -> Self {
        let (frequency, mut filter) = (limit(frequency, 0.0, 0.5), Self::default());
        if !(MARGIN..=0.5 - MARGIN).contains(&frequency) {
            // The whole spectrum lies above the frequency, or below it.
            let power = if frequency < MARGIN { 0 } else { 2 };
            let gain = numerator[power] / denominator[power];
            filter.set_stable([gain, 0.0, 0.0].into(), [1.0, 0.0, 0.0].into());
            return filter;
        }
        let k = (PI * frequency).tan();
        let a0 = denominator[0] + denominator[1] * k + denominator[2] * k * k;
        let in_z = |[s2, s1, s0]: [f64; 3]| {
            let sums =
                [s2 + s1 * k + s0 * k * k, 2.0 * (s0 * k * k - s2), s2 - s1 * k + s0 * k * k];
            Quadratic {
                coefficients: sums.map(|sum| sum / a0),
                at_zero: 4.0 * s0 * k * k / a0,
                at_half_rate: 4.0 * s2 / a0,
            }
        };
        filter.set_stable(in_z(numerator), in_z(denominator));
        filter
    }
}

fn damping(q: f64) -> f64 {
    limit(q, 0.01, 1000.0).recip()
}

fn root_gain(decibels: f64) -> f64 {
    10.0_f64.powf(limit(decibels, -120.0, 120.0) / 40.0)
}
