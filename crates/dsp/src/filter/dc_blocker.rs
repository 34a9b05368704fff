//! Takes out a constant offset.

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::linear::phase_delay_near;
use crate::sample::{MAX_POLE, limit};
use crate::{Complex, Filter, Linear, Sample, step};

/// A first-order highpass with a zero at zero frequency.
///
/// ```
/// use tirando_dsp::{DcBlocker, Linear};
///
/// let blocker = DcBlocker::<f32>::new(10.0 / 48_000.0);
/// assert_eq!(blocker.gain_at(0.0), 0.0);
/// assert!(blocker.gain_at(82.0 / 48_000.0) > 0.99);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DcBlocker<T> {
    pub(crate) b0: T,
    pub(crate) a1: T,
    x1: T,
    y1: T,
}

impl<T: Sample> DcBlocker<T> {
    /// The blocker that is 3 dB down at `cutoff`, in cycles per sample, clamped to the range from
    /// 1.6e-7 to 0.25. Its gain never exceeds one.
    pub fn new(cutoff: f64) -> Self {
        let warped = (core::f64::consts::PI * limit(cutoff, 0.0, 0.25)).tan();
        let pole = ((1.0 - warped) / (1.0 + warped)).min(MAX_POLE);
        Self { b0: T::of((1.0 + pole) / 2.0), a1: T::of(-pole), x1: T::zero(), y1: T::zero() }
    }

    /// The textbook form `(1 - z⁻¹) / (1 - pole z⁻¹)`, with a pole from 0.5 to just below 1. Its
    /// gain rises to `2 / (1 + pole)`, a little above one.
    pub fn with_pole(pole: f64) -> Self {
        Self { b0: T::one(), a1: T::of(-limit(pole, 0.5, MAX_POLE)), x1: T::zero(), y1: T::zero() }
    }
}

impl<T: Sample> Filter for DcBlocker<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        self.y1 = step::one_pole(self.b0, self.a1, input - self.x1, self.y1).flushed();
        self.x1 = input;
        self.y1
    }

    fn reset(&mut self) {
        self.x1 = T::zero();
        self.y1 = T::zero();
    }
}

impl<T: Sample> Linear for DcBlocker<T> {
    fn response(&self, frequency: f64) -> Complex {
        let (b0, a1) = (self.b0.as_f64(), self.a1.as_f64());
        Complex::polynomial([b0, -b0], frequency) / Complex::polynomial([1.0, a1], frequency)
    }

    fn phase_delay(&self, frequency: f64) -> f64 {
        phase_delay_near(self, 0.0, frequency)
    }
}
