//! The numbers that signals are made of.

use core::fmt::Debug;
use core::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::denormal::NEGLIGIBLE;

/// The arithmetic that the recursions in [`step`](crate::step) need. SIMD lanes can offer it too.
pub trait Arithmetic:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// `self * factor + addend`, fused only where that is fast.
    ///
    /// [`f32::mul_add`] calls the C library unless the build targets a processor with FMA.
    #[inline(always)]
    fn multiply_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }
}

impl Arithmetic for f32 {}
impl Arithmetic for f64 {}

/// One value of a signal: `f32` or `f64`. Filters are designed in `f64` whatever they run in.
pub trait Sample:
    num_traits::Float
    + Arithmetic
    + AddAssign
    + SubAssign
    + MulAssign
    + Debug
    + Default
    + Send
    + Sync
    + 'static
{
    /// The nearest sample to `value`.
    fn of(value: f64) -> Self;

    /// The same value as an `f64`.
    fn as_f64(self) -> f64;

    /// Whether this is below -360 dB, where recursions stop so as never to reach the denormal
    /// numbers. The square of any larger `f32` is still normal.
    #[inline(always)]
    fn is_negligible(self) -> bool {
        self.abs() < Self::of(NEGLIGIBLE)
    }

    /// Zero if this [is negligible](Self::is_negligible), otherwise itself.
    #[inline(always)]
    fn flushed(self) -> Self {
        if self.is_negligible() {
            // A predicted branch, unlike a select, adds nothing to a recursion's latency.
            core::hint::cold_path();
            return Self::zero();
        }
        self
    }
}

impl Sample for f32 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn as_f64(self) -> f64 {
        self.into()
    }
}

impl Sample for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn as_f64(self) -> f64 {
        self
    }
}

/// The largest pole radius that a setter accepts. It is still below one as an `f32`.
pub(crate) const MAX_POLE: f64 = 0.999_999;

/// Clamps without ever panicking. NaN counts as zero.
#[inline]
pub(crate) fn limit(value: f64, low: f64, high: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }.min(high).max(low)
}

/// A gain, level or coefficient of any sign, kept far from overflow. NaN counts as zero.
#[inline]
pub(crate) fn finite(value: f64) -> f64 {
    limit(value, -1e12, 1e12)
}

/// The sum of eight partial sums, in the order that suits vector registers.
#[inline(always)]
pub(crate) fn total<T: Sample>([a, b, c, d, e, f, g, h]: [T; 8]) -> T {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
