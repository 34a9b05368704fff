//! The design of a body resonator, and its inverse.

use core::f64::consts::{PI, TAU};

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::sample::limit;
use crate::{Complex, Linear, step};

/// The design is kept this far from 0 and 0.5, where its poles would reach the unit circle.
const MARGIN: f64 = 1e-7;

/// A resonance with gain one at its centre and zeros at both ends of the spectrum (Hiipakka,
/// eqs. 3.23 to 3.25, after Orfanidis). A [`Biquad`](crate::Biquad) runs it.
///
/// ```
/// use tirando_dsp::Peak;
///
/// let (numerator, denominator) = Peak::new(0.045, 0.002).coefficients();
/// let peak = Peak::from_coefficients(numerator[0], denominator[0]);
/// assert!((peak.frequency() - 0.045).abs() < 1e-12);
/// ```
#[doc(alias = "SecondOrderPeakFilter")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    frequency: f64,
    bandwidth: f64,
}

impl Peak {
    /// The peak with this centre and 3 dB bandwidth. Both are in cycles per sample, and are
    /// clamped to just within 0 and 0.5.
    pub fn new(frequency: f64, bandwidth: f64) -> Self {
        let within = |value| limit(value, MARGIN, 0.5 - MARGIN);
        Self { frequency: within(frequency), bandwidth: within(bandwidth) }
    }

    /// The peak that has these coefficients `b₀` and `a₁` (eqs. 5.2 and 5.3).
    pub fn from_coefficients(b0: f64, a1: f64) -> Self {
        let cosine = limit(a1 / (2.0 * (b0 - 1.0)), -1.0, 1.0);
        Self::new(cosine.acos() / TAU, b0.atan2(1.0 - b0) / PI)
    }

    /// The centre, in cycles per sample.
    pub fn frequency(self) -> f64 {
        self.frequency
    }

    /// The 3 dB bandwidth, in cycles per sample.
    pub fn bandwidth(self) -> f64 {
        self.bandwidth
    }

    /// The numerator `[b₀, b₁, b₂]` and the denominator `[a₁, a₂]`.
    pub fn coefficients(self) -> ([f64; 3], [f64; 2]) {
        let beta = 1.0 / (1.0 + (PI * self.bandwidth).tan());
        let a1 = -2.0 * beta * (TAU * self.frequency).cos();
        ([1.0 - beta, 0.0, beta - 1.0], [a1, 2.0 * beta - 1.0])
    }

    /// The coefficients of the [state-variable filter](step::state_variable) that has this peak, and
    /// the gain that brings its output to one at the centre.
    pub(crate) fn state_variable(self) -> ([f64; 3], f64) {
        let gain = (PI * self.frequency).tan();
        let damping = (PI * self.bandwidth).tan() * (1.0 + gain * gain) / gain;
        (step::state_variable_coefficients(gain, damping), damping)
    }
}

impl Linear for Peak {
    fn response(&self, frequency: f64) -> Complex {
        // The analogue prototype: the coefficients lose their digits near the ends of the spectrum.
        let [at, centre, width] =
            [frequency, self.frequency, self.bandwidth].map(|it| (PI * it).tan());
        let damping = at * width * (1.0 + centre * centre);
        Complex::new(0.0, damping) / Complex::new((centre - at) * (centre + at), damping)
    }
}
