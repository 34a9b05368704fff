//! The loop filter and timbre filter of the string models.

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::lanes::LaneFilter;
use crate::linear::phase_delay_near;
use crate::sample::{MAX_POLE, finite, limit};
use crate::{Arithmetic, Complex, Filter, Linear, Sample, step};

/// Beyond this pole radius the steps are so small that rounding them would stop an `f32` filter short
/// of its level by over 0.01 %.
const SLOW_POLE: f64 = 0.9995;

/// The filter `g (1 + a₁) / (1 + a₁ z⁻¹)` (Hiipakka, eq. 3.6). By default it changes nothing.
///
/// `g` is the gain at zero frequency. A negative `a₁` makes a lowpass, a positive one lifts the
/// highs.
///
/// ```
/// use tirando_dsp::{Filter, OnePole};
///
/// let mut lowpass = OnePole::<f32>::new(1.0, -0.5);
/// assert_eq!([1.0; 3].map(|x| lowpass.tick(x)), [0.5, 0.75, 0.875]);
/// ```
#[doc(alias = "CFilterAPL1")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct OnePole<T> {
    // Side by side, `b0` and `a1` are multiplied as a vector, whose shuffles slow the recursion.
    b0: T,
    gain: f64,
    /// What rounding took from `y1`, for a slow filter to add again.
    remainder: f64,
    a1: T,
    y1: T,
}

impl<T: Sample> OnePole<T> {
    /// The filter with this `g` and `a₁`, clamped as by [`set`](Self::set).
    pub fn new(gain: f64, coefficient: f64) -> Self {
        let mut filter = Self::default();
        filter.set(gain, coefficient);
        filter
    }

    /// The lowpass that has gain one at zero frequency and is 3 dB down at `cutoff`, in cycles per
    /// sample, which is clamped to the range from 3.2e-7 to 0.5.
    pub fn lowpass(cutoff: f64) -> Self {
        Self::with_gains((0.0, 1.0), (limit(cutoff, 1e-7, 0.5), core::f64::consts::FRAC_1_SQRT_2))
    }

    /// The lowpass through two points, each a frequency in cycles per sample and the gain there.
    ///
    /// The lower point is always met. The slope is flat if the higher point asks for more gain,
    /// and stops where the gain at zero frequency would pass one, so the filter is safe in a loop.
    pub fn with_gains(low: (f64, f64), high: (f64, f64)) -> Self {
        // |H|² = g² / (1 + k s), where s = sin²(π f) and k = -4 a₁ / (1 + a₁)².
        let point = |(frequency, gain): (f64, f64)| {
            let s = (core::f64::consts::PI * limit(frequency, 0.0, 0.5)).sin().powi(2);
            (s, limit(gain, 1e-12, 1.0).powi(2))
        };
        let ((s_low, p_low), (s_high, p_high)) = (point(low), point(high));
        let wanted = (p_low - p_high) / (p_high * s_high - p_low * s_low).max(0.0);
        let k = limit(wanted, 0.0, ((p_low.recip() - 1.0) / s_low).min(1e12));
        let root = (1.0 + k).sqrt();
        Self::new((p_low * (1.0 + k * s_low)).sqrt(), (1.0 - root) / (1.0 + root))
    }

    /// Changes `g` and `a₁` and keeps the state. `a₁` is clamped to just within ±1.
    #[inline]
    pub fn set(&mut self, gain: f64, coefficient: f64) {
        self.gain = finite(gain);
        self.a1 = T::of(limit(coefficient, -MAX_POLE, MAX_POLE));
        self.b0 = T::of(self.gain * (1.0 + self.a1.as_f64()));
        if !self.needs_remainder() {
            self.remainder = 0.0;
        }
    }

    #[inline(always)]
    fn needs_remainder(&self) -> bool {
        size_of::<T>() < size_of::<f64>() && self.a1.abs() > T::of(SLOW_POLE)
    }

    /// The gain at zero frequency, `g`.
    pub fn gain(&self) -> f64 {
        self.gain
    }

    /// The coefficient `a₁`.
    pub fn coefficient(&self) -> f64 {
        self.a1.as_f64()
    }
}

impl<T: Sample> Default for OnePole<T> {
    fn default() -> Self {
        Self { gain: 1.0, remainder: 0.0, b0: T::one(), a1: T::zero(), y1: T::zero() }
    }
}

impl<T: Copy> LaneFilter<T> for OnePole<T> {
    type With<U: Copy> = OnePole<U>;
    const RAMPED: usize = 2;
    const COEFFICIENTS: usize = 2;
    const VALUES: usize = 3;

    #[inline(always)]
    fn filled(value: T) -> Self {
        Self { b0: value, gain: 0.0, remainder: 0.0, a1: value, y1: value }
    }

    #[inline(always)]
    fn value(&mut self, index: usize) -> &mut T {
        match index {
            0 => &mut self.b0,
            1 => &mut self.a1,
            _ => &mut self.y1,
        }
    }

    #[inline(always)]
    fn step(&mut self, input: T) -> T
    where
        T: Arithmetic,
    {
        self.y1 = step::one_pole(self.b0, self.a1, input, self.y1);
        self.y1
    }
}

impl<T: Sample> Filter for OnePole<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        if self.needs_remainder() {
            core::hint::cold_path();
            let last = self.y1.as_f64() + self.remainder;
            let output =
                step::one_pole(self.b0.as_f64(), self.a1.as_f64(), input.as_f64(), last).flushed();
            self.y1 = T::of(output);
            self.remainder = output - self.y1.as_f64();
        } else {
            self.y1 = self.step(input).flushed();
        }
        self.y1
    }

    fn reset(&mut self) {
        self.y1 = T::zero();
        self.remainder = 0.0;
    }
}

impl<T: Sample> Linear for OnePole<T> {
    fn response(&self, frequency: f64) -> Complex {
        Complex::from(self.b0.as_f64()) / Complex::polynomial([1.0, self.coefficient()], frequency)
    }

    /// The delay that the pole causes. The sign of the gain is not counted.
    fn phase_delay(&self, frequency: f64) -> f64 {
        phase_delay_near(&Self { b0: T::one(), ..*self }, 0.0, frequency)
    }
}
