//! What a linear block can tell about itself.

use core::f64::consts::{PI, TAU};

use num_traits::Euclid;

use crate::Complex;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::sample::limit;

/// Phase delay is 0/0 at zero frequency, so it is taken here instead.
const NEAR_DC: f64 = 1e-9;

/// A linear, time-invariant block. Frequencies are in cycles per sample: 0.5 is half the rate.
///
/// ```
/// use tirando_dsp::{Linear, OnePole};
///
/// let filter = OnePole::<f32>::new(1.0, -0.5);
/// assert!((filter.gain_at(0.5) - 1.0 / 3.0).abs() < 1e-6);
/// assert!((filter.phase_delay(0.0) - 1.0).abs() < 1e-6);
/// ```
pub trait Linear {
    /// The frequency response.
    fn response(&self, frequency: f64) -> Complex;

    /// The magnitude of the response.
    fn gain_at(&self, frequency: f64) -> f64 {
        self.response(frequency).abs()
    }

    /// By how many samples a sinusoid is held up. The phase is unwrapped from zero frequency, so
    /// delays longer than a period count in full.
    fn phase_delay(&self, frequency: f64) -> f64 {
        let end = limit(frequency, NEAR_DC, 0.5);
        let (mut at, mut stride) = (NEAR_DC, NEAR_DC);
        let mut phase = self.response(at).arg();
        while at < end {
            let next = (at + stride).min(end);
            let turn = Euclid::rem_euclid(&(self.response(next).arg() - phase + PI), &TAU) - PI;
            // A zero on the unit circle turns the phase however short the stride.
            if turn.abs() > 0.5 && stride > NEAR_DC {
                stride /= 4.0;
            } else {
                at = next;
                phase += turn;
                stride = (2.0 * stride).min(1e-3);
            }
        }
        -phase / (TAU * end)
    }
}

macro_rules! forward_through {
    ($($pointer:ty),*) => {$(
        impl<B: Linear + ?Sized> Linear for $pointer {
            fn response(&self, frequency: f64) -> Complex {
                (**self).response(frequency)
            }

            fn gain_at(&self, frequency: f64) -> f64 {
                (**self).gain_at(frequency)
            }

            fn phase_delay(&self, frequency: f64) -> f64 {
                (**self).phase_delay(frequency)
            }
        }
    )*};
}

forward_through!(&B, &mut B, Box<B>);

/// The phase delay of a block that is known to be within half a period of a delay of `samples`.
pub(crate) fn phase_delay_near(block: &impl Linear, samples: f64, frequency: f64) -> f64 {
    let frequency = limit(frequency, NEAR_DC, 0.5 - NEAR_DC);
    let excess = block.response(frequency) * Complex::delay(-samples, frequency);
    samples - excess.arg() / (TAU * frequency)
}
