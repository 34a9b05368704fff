//! Upsampling by two with a sparse FIR filter.

use core::array::from_fn;

use crate::sample::total;
use crate::sinc::{Window, windowed_sinc};
use crate::{Complex, Linear, Processor, Sample, Source};

/// Half the filter's order, which is its delay at the higher rate.
const CENTRE: usize = 30;

/// The input samples kept: the `CENTRE` that the taps reach, rounded up to whole vectors.
const KEPT: usize = 32;

/// Kaiser's rule `0.1102 (A - 8.7)` for a stopband `A` = 60 dB down.
const KAISER_BETA: f64 = 5.653;

/// Doubles the rate with a linear-phase halfband filter of order 60 (Hiipakka, figure 3.16).
///
/// It is flat within 0.02 dB up to 0.44 of the lower rate, and the images of that band are at
/// least 55 dB down. Every second tap is zero and the rest are symmetric, which leaves 16 distinct
/// values. In polyphase form every second output is just an input, delayed. Its [`Linear`] response
/// is at the higher rate, where it is 30 samples late.
///
/// ```
/// use tirando_dsp::{HalfbandUpsampler, IterSource, Source};
///
/// let fast = IterSource::new([1.0_f32]).through(HalfbandUpsampler::new());
/// assert_eq!(fast.samples().nth(30), Some(1.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct HalfbandUpsampler<T> {
    /// The odd taps, doubled to make up for the zeros between the inputs.
    branch: [T; KEPT],
    /// Each input is stored twice, so that the latest `KEPT` always lie in a row, newest first.
    inputs: [T; 2 * KEPT],
    newest: usize,
    between: bool,
}

impl<T: Sample> HalfbandUpsampler<T> {
    /// Designs the filter, as a sinc under a Kaiser window.
    pub fn new() -> Self {
        let taps: [f64; CENTRE] = from_fn(|k| {
            let offset = (2 * k + 1) as f64 - CENTRE as f64;
            windowed_sinc(offset / 2.0, CENTRE as f64 / 2.0, Window::Kaiser(KAISER_BETA))
        });
        // Both phases must pass a constant unchanged, or it would come out as a tone.
        let sum: f64 = taps.iter().sum();
        let branch = from_fn(|k| T::of(taps.get(k).map_or(0.0, |tap| tap / sum)));
        Self { branch, inputs: [T::zero(); 2 * KEPT], newest: 0, between: false }
    }

    /// Forgets the signal.
    pub fn reset(&mut self) {
        self.inputs = [T::zero(); 2 * KEPT];
        self.newest = 0;
        self.between = false;
    }
}

impl<T: Sample> Default for HalfbandUpsampler<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Sample> Processor for HalfbandUpsampler<T> {
    type Sample = T;

    fn restart(&mut self) {
        self.reset();
    }

    #[inline]
    fn pull(&mut self, input: &mut impl Source<Sample = T>) -> T {
        self.between = !self.between;
        if self.between {
            self.newest = self.newest.wrapping_sub(1) % KEPT;
            let sample = input.get();
            self.inputs[self.newest] = sample;
            self.inputs[self.newest + KEPT] = sample;
            return self.inputs[self.newest + CENTRE / 2];
        }
        let window = self.inputs[self.newest % KEPT..][..KEPT].as_chunks::<8>().0;
        let products = self.branch.as_chunks::<8>().0.iter().zip(window);
        total(
            products.fold([T::zero(); 8], |sums, (taps, x)| from_fn(|k| sums[k] + taps[k] * x[k])),
        )
    }
}

impl<T: Sample> Linear for HalfbandUpsampler<T> {
    fn response(&self, frequency: f64) -> Complex {
        let odd = Complex::polynomial(self.branch.map(T::as_f64), 2.0 * frequency);
        (Complex::delay(CENTRE as f64, frequency) + odd * Complex::delay(1.0, frequency)) * 0.5
    }

    fn phase_delay(&self, _: f64) -> f64 {
        CENTRE as f64
    }
}
