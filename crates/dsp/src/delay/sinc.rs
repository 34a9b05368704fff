//! Interpolation with a windowed sinc, as Karjalainen and Laine suggest for a wider band.

use core::array::from_fn;

use super::{Interpolator, MAX_DELAY, RingBuffer};
use crate::linear::phase_delay_near;
use crate::sample::{limit, total};
use crate::sinc::{Window, windowed_sinc};
use crate::{Complex, Linear, Sample};

const TAPS: usize = 16;

/// The fractions that the table holds. Lines between them add an error of -88 dB.
const STEPS: usize = 128;

/// Trades the ripple against the width of the band: see the figures on [`WindowedSinc`].
const KAISER_BETA: f64 = 6.0;

/// The least delay, at which the taps are just centred.
const CENTRE: usize = TAPS / 2 - 1;

/// The weights for a fraction of `step / STEPS`.
fn compute_weights(step: usize) -> [f64; TAPS] {
    let delay = CENTRE as f64 + step as f64 / STEPS as f64;
    let weights = from_fn(|k| {
        windowed_sinc(k as f64 - delay, TAPS as f64 / 2.0, Window::Kaiser(KAISER_BETA))
    });
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

#[cfg(not(target_os = "none"))]
fn weights(step: usize) -> [f64; TAPS] {
    use std::sync::LazyLock;
    static TABLE: LazyLock<[[f64; TAPS]; STEPS + 1]> = LazyLock::new(|| from_fn(compute_weights));
    TABLE[step]
}

// Without an operating system there is no safe way to fill a table at its first use.
#[cfg(target_os = "none")]
use compute_weights as weights;

/// An FIR interpolator over 16 samples, with weights looked up in a table. Its least delay is 7.
///
/// It stays within -55 dB of the ideal delay up to 0.37 of the rate, a wider band than
/// [`Lagrange`](crate::Lagrange) has with as many taps. The price is a ripple: its gain passes one
/// by up to 0.2 %, so a loop that holds it must lose more than that.
///
/// ```
/// use tirando_dsp::{Delay, Linear, WindowedSinc};
///
/// let mut delay = Delay::<WindowedSinc<f32>>::new(100);
/// delay.set_delay(20.5);
/// assert!((delay.gain_at(0.37) - 1.0).abs() < 0.002);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WindowedSinc<T> {
    delay: f64,
    whole: usize,
    weights: [T; TAPS],
}

impl<T: Sample> Default for WindowedSinc<T> {
    /// The first one in a program fills the table.
    fn default() -> Self {
        Self { delay: CENTRE as f64, whole: 0, weights: weights(0).map(T::of) }
    }
}

impl<T: Sample> Interpolator for WindowedSinc<T> {
    type Sample = T;

    const REACH: usize = TAPS;

    fn delay(&self) -> f64 {
        self.delay
    }

    #[inline]
    fn set_delay(&mut self, samples: f64) {
        self.delay = limit(samples, CENTRE as f64, MAX_DELAY as f64);
        let steps = (self.delay - CENTRE as f64) * STEPS as f64;
        let index = steps as u32 as usize;
        let (rows, share) =
            ([weights(index % STEPS), weights(index % STEPS + 1)], steps - index as f64);
        self.whole = index / STEPS;
        self.weights = from_fn(|k| T::of(rows[0][k] + share * (rows[1][k] - rows[0][k])));
    }

    #[inline]
    fn read(&mut self, line: &RingBuffer<T>) -> T {
        let term = |k: usize| self.weights[k] * line.tap(self.whole + k);
        total(from_fn(|k| term(k) + term(k + TAPS / 2)))
    }

    fn settle(&mut self, _: &RingBuffer<T>) {}
}

impl<T: Sample> Linear for WindowedSinc<T> {
    fn response(&self, frequency: f64) -> Complex {
        Complex::polynomial(self.weights.map(T::as_f64), frequency)
            * Complex::delay(self.whole as f64, frequency)
    }

    fn phase_delay(&self, frequency: f64) -> f64 {
        phase_delay_near(self, self.delay, frequency)
    }
}
