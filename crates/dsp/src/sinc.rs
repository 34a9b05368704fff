//! The ideal interpolator, cut to a finite length.

use core::f64::consts::PI;

use crate::Sample;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The curve that fades a sinc out towards its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Window {
    /// Kaiser's, with this `beta`. A larger one gives less ripple and a wider transition.
    Kaiser(f64),
    /// A raised cosine.
    Hann,
    /// Two cosines, which give less ripple than one.
    Blackman,
    /// The main lobe of a wider sinc.
    Lanczos,
}

/// `sin(π x) / (π x)` under a window that ends at `±reach`. `x` must lie within those ends.
#[inline]
pub fn windowed_sinc<T: Sample>(x: T, reach: T, window: Window) -> T {
    let place = x / reach;
    let cosine = |half_turns: f64| (T::of(half_turns * PI) * place).cos();
    match window {
        Window::Kaiser(beta) => {
            let height = bessel_i0(beta * (1.0 - place.as_f64().powi(2)).max(0.0).sqrt());
            sinc(x) * T::of(height) / T::of(bessel_i0(beta))
        }
        Window::Hann => sinc(x) * (T::of(0.5) + T::of(0.5) * cosine(1.0)),
        Window::Blackman => {
            sinc(x) * (T::of(0.42) + T::of(0.5) * cosine(1.0) + T::of(0.08) * cosine(2.0))
        }
        Window::Lanczos => sinc(x) * sinc(place),
    }
}

fn sinc<T: Sample>(x: T) -> T {
    let angle = T::of(PI) * x;
    if x.is_zero() { T::one() } else { angle.sin() / angle }
}

/// The modified Bessel function I₀ by its power series, to nine digits for arguments up to 8.
fn bessel_i0(x: f64) -> f64 {
    (1..=16).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
