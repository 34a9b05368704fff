//! One step of each recursion, written once for `f32`, `f64` and SIMD lanes.
//!
//! The caller keeps the state. The previous output enters last, so that each step adds only one
//! multiply-add to the chain of dependent operations.
//!
//! ```
//! use tirando_dsp::step;
//!
//! assert_eq!(step::one_pole(0.5, -0.5, 1.0, 0.5), 0.75);
//! ```

use crate::{Arithmetic, Sample};

/// The next output of `b0 / (1 + a1 z⁻¹)`, from the input `x` and the last output `y1`.
#[inline(always)]
pub fn one_pole<T: Arithmetic>(b0: T, a1: T, x: T, y1: T) -> T {
    (-a1).multiply_add(y1, b0 * x)
}

/// The next output of `(a1 + z⁻¹) / (1 + a1 z⁻¹)`, from the input `x`, the last input `x1` and
/// the last output `y1`.
#[inline(always)]
pub fn allpass<T: Arithmetic>(a1: T, x: T, x1: T, y1: T) -> T {
    (-a1).multiply_add(y1, a1.multiply_add(x, x1))
}

/// The next output of `(b₀ + b₁ z⁻¹ + b₂ z⁻²) / (1 + a₁ z⁻¹ + a₂ z⁻²)` in direct form I. The
/// inputs `x` and the past outputs `y` are given newest first.
#[inline(always)]
pub fn biquad<T: Arithmetic>(b: [T; 3], a: [T; 2], x: [T; 3], y: [T; 2]) -> T {
    let forward = b[0].multiply_add(x[0], b[1].multiply_add(x[1], b[2] * x[2]));
    (-a[0]).multiply_add(y[0], (-a[1]).multiply_add(y[1], forward))
}

/// The next bandpass output of a trapezoidal state-variable filter, whose two integrators it updates.
///
/// With the integrators' gain `g = tan(π frequency)` and `s = 1 / (1 + g (g + 1 / Q))`, the
/// coefficients are `[s, g s, 2 g]`. The gain at the centre is `Q`.
#[inline(always)]
pub fn state_variable<T: Arithmetic>(coefficients: [T; 3], x: T, band: &mut T, low: &mut T) -> T {
    let output = coefficients[0].multiply_add(*band, coefficients[1] * (x - *low));
    *band = output + output - *band;
    *low = coefficients[2].multiply_add(output, *low);
    output
}

/// The coefficients of [`state_variable`], from the integrators' gain `g` and the damping `1 / Q`.
#[doc(hidden)]
#[inline]
pub fn state_variable_coefficients<T: Sample>(gain: T, damping: T) -> [T; 3] {
    let scale = (T::one() + gain * (gain + damping)).recip();
    [scale, gain * scale, gain + gain]
}
