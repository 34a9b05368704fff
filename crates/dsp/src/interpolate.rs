//! Curves between given values.

use core::ops::{Add, Mul, Sub};

/// Third-order Lagrange interpolation: the value at a fraction `x` of the way from the second of
/// four evenly spaced points to the third. Unlike [`Lagrange`](crate::Lagrange) it computes no
/// weights, which is cheaper when every sample has another fraction.
///
/// ```
/// assert_eq!(tirando_dsp::interpolate::lagrange([1.0_f32, 4.0, 9.0, 16.0], 0.5), 2.5 * 2.5);
/// ```
#[inline(always)]
pub fn lagrange<T>([a, b, c, d]: [T; 4], x: T) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Mul<f32, Output = T>,
{
    let quadratic = (a + c) * 0.5 - b;
    let cubic = (d - a) * (1.0 / 6.0) + (b - c) * 0.5;
    b + x * (c - b - quadratic - cubic + x * (quadratic + x * cubic))
}

/// An S-curve from 0 to 1 that starts and ends without a corner. It is level outside that range.
#[inline]
pub fn smoothstep(progress: f32) -> f32 {
    smoothstep_unclamped::<f32, _>(progress.clamp(0.0, 1.0))
}

/// [`smoothstep`] for an `x` that is known to lie from 0 to 1. It is a `Scalar`, or lanes of them.
#[doc(hidden)]
#[inline(always)]
pub fn smoothstep_unclamped<Scalar: From<f32>, T>(x: T) -> T
where
    T: Copy + Mul<T, Output = T> + Mul<Scalar, Output = T> + Add<Scalar, Output = T>,
{
    x * x * (x * Scalar::from(-2.0) + Scalar::from(3.0))
}
