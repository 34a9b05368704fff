//! The first-order allpass, for fractional delay and dispersion.

use core::f64::consts::PI;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::lanes::LaneFilter;
use crate::linear::phase_delay_near;
use crate::sample::{MAX_POLE, limit};
use crate::{Arithmetic, Complex, Filter, Linear, Sample, step};

/// The filter `(a₁ + z⁻¹) / (1 + a₁ z⁻¹)` (Hiipakka, eq. 3.15). By default it delays one sample.
///
/// With a negative `a₁` low frequencies are held up longer than high ones, as in a stiff string.
///
/// ```
/// use tirando_dsp::{Allpass, Linear};
///
/// let mut fraction = Allpass::<f64>::default();
/// fraction.set_delay(0.7, 0.1);
/// assert!((fraction.phase_delay(0.1) - 0.7).abs() < 1e-12);
/// ```
#[doc(alias = "CFilterAP1")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Allpass<T> {
    pub(crate) a1: T,
    pub(crate) x1: T,
    pub(crate) y1: T,
}

impl<T: Sample> Allpass<T> {
    /// The filter with this `a₁`, clamped to just within ±1.
    pub fn new(coefficient: f64) -> Self {
        let mut filter = Self::default();
        filter.set(coefficient);
        filter
    }

    /// Changes `a₁`, clamped to just within ±1, and keeps the state.
    #[inline]
    pub fn set(&mut self, coefficient: f64) {
        self.a1 = T::of(limit(coefficient, -MAX_POLE, MAX_POLE)).flushed();
    }

    /// Makes the phase delay exactly `samples` at `frequency`, in cycles per sample.
    ///
    /// At frequency 0 this is Thiran's design (eq. 3.16). Delays from 0.5 to 1.5 are the most even
    /// over frequency, and half a period is the most that can be had.
    pub fn set_delay(&mut self, samples: f64, frequency: f64) {
        let frequency = limit(frequency, 1e-9, 0.5);
        let (d, half_angle) = (limit(samples, 0.0, 0.5 / frequency), PI * frequency);
        self.set(((1.0 - d) * half_angle).sin() / ((1.0 + d) * half_angle).sin());
    }

    /// The coefficient `a₁`.
    pub fn coefficient(&self) -> f64 {
        self.a1.as_f64()
    }
}

impl<T: Copy> LaneFilter<T> for Allpass<T> {
    type With<U: Copy> = Allpass<U>;
    const RAMPED: usize = 1;
    const COEFFICIENTS: usize = 1;
    const VALUES: usize = 3;

    #[inline(always)]
    fn filled(value: T) -> Self {
        Self { a1: value, x1: value, y1: value }
    }

    #[inline(always)]
    fn value(&mut self, index: usize) -> &mut T {
        match index {
            0 => &mut self.a1,
            1 => &mut self.x1,
            _ => &mut self.y1,
        }
    }

    #[inline(always)]
    fn step(&mut self, input: T) -> T
    where
        T: Arithmetic,
    {
        self.y1 = step::allpass(self.a1, input, self.x1, self.y1);
        self.x1 = input;
        self.y1
    }
}

impl<T: Sample> Filter for Allpass<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        self.y1 = self.step(input).flushed();
        self.y1
    }

    fn reset(&mut self) {
        self.x1 = T::zero();
        self.y1 = T::zero();
    }
}

impl<T: Sample> Linear for Allpass<T> {
    fn response(&self, frequency: f64) -> Complex {
        let a1 = self.coefficient();
        Complex::polynomial([a1, 1.0], frequency) / Complex::polynomial([1.0, a1], frequency)
    }

    fn phase_delay(&self, frequency: f64) -> f64 {
        phase_delay_near(self, 1.0, frequency)
    }
}
