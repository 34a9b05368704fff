//! The recursive running sum, and the upsampler made of it.

use crate::{Complex, Error, Filter, Linear, Processor, RingBuffer, Sample, Source};

/// The mean of the last `M` samples: `(1 - z⁻ᴹ) / (M (1 - z⁻¹))` (Hiipakka, eq. 4.3).
///
/// The bare recursion would keep every rounding error for ever. This one takes over a sum made
/// afresh every `M` samples, so it never drifts, and falls to exactly zero.
///
/// ```
/// use tirando_dsp::{Filter, RunningSum};
///
/// let mut mean = RunningSum::<f32>::new(2)?;
/// assert_eq!([4.0, 2.0, 0.0, 0.0].map(|x| mean.tick(x)), [2.0, 3.0, 1.0, 0.0]);
/// # Ok::<(), tirando_dsp::Error>(())
/// ```
#[doc(alias = "RRS")]
#[derive(Clone, Debug, PartialEq)]
pub struct RunningSum<T> {
    line: RingBuffer<T>,
    length: usize,
    scale: T,
    sum: T,
    fresh_sum: T,
    fresh_count: usize,
}

impl<T: Sample> RunningSum<T> {
    /// The mean over `length` samples.
    ///
    /// # Errors
    /// If `length` is not from 1 to 2²⁰.
    pub fn new(length: usize) -> Result<Self, Error> {
        let scale =
            Error::check("the length of the sum", length as f64, 1.0..=1_048_576.0)?.recip();
        let (line, zero) = (RingBuffer::new(length), T::zero());
        Ok(Self { line, length, scale: T::of(scale), sum: zero, fresh_sum: zero, fresh_count: 0 })
    }
}

impl<T: Sample> Filter for RunningSum<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        self.line.push(input);
        self.sum += input - self.line.tap(self.length);
        self.fresh_sum += input;
        self.fresh_count += 1;
        if self.fresh_count == self.length {
            self.sum = self.fresh_sum;
            self.fresh_sum = T::zero();
            self.fresh_count = 0;
        }
        self.sum * self.scale
    }

    fn reset(&mut self) {
        self.line.reset();
        self.sum = T::zero();
        self.fresh_sum = T::zero();
        self.fresh_count = 0;
    }
}

impl<T: Sample> Linear for RunningSum<T> {
    fn response(&self, frequency: f64) -> Complex {
        mean_response(self.length, frequency)
    }
}

fn mean_response(length: usize, frequency: f64) -> Complex {
    Complex::polynomial(core::iter::repeat_n((length as f64).recip(), length), frequency)
}

/// Raises the rate `M` times by holding each sample, and smooths the steps with a running sum of
/// `M` (Hiipakka, figure 4.8). That suits signals far below the lower rate, as a body's modes are.
///
/// Between two held values the sum's step is constant, and after `M` steps the sum is the held
/// value itself. So it needs no delay line, and cannot drift. Its [`Linear`] response is at the
/// higher rate, where it is `M - 1` samples late.
///
/// ```
/// use tirando_dsp::{HoldUpsampler, IterSource, Source};
///
/// let fast = IterSource::new([4.0_f32]).through(HoldUpsampler::new(4)?);
/// assert!(fast.samples().take(8).eq([1.0, 2.0, 3.0, 4.0, 3.0, 2.0, 1.0, 0.0]));
/// # Ok::<(), tirando_dsp::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HoldUpsampler<T> {
    factor: usize,
    scale: T,
    held: T,
    step: T,
    sum: T,
    remaining: usize,
}

impl<T: Sample> HoldUpsampler<T> {
    /// The upsampler by `factor`.
    ///
    /// # Errors
    /// If `factor` is not from 1 to 4096.
    pub fn new(factor: usize) -> Result<Self, Error> {
        let scale = T::of(Error::check("the factor", factor as f64, 1.0..=4096.0)?.recip());
        Ok(Self { factor, scale, held: T::zero(), step: T::zero(), sum: T::zero(), remaining: 0 })
    }

    /// Forgets the signal.
    pub fn reset(&mut self) {
        self.held = T::zero();
        self.step = T::zero();
        self.sum = T::zero();
        self.remaining = 0;
    }
}

impl<T: Sample> Processor for HoldUpsampler<T> {
    type Sample = T;

    fn restart(&mut self) {
        self.reset();
    }

    #[inline]
    fn pull(&mut self, input: &mut impl Source<Sample = T>) -> T {
        if self.remaining == 0 {
            let before = core::mem::replace(&mut self.held, input.get());
            self.step = (self.held - before) * self.scale;
            self.remaining = self.factor;
        }
        self.remaining -= 1;
        self.sum = if self.remaining == 0 { self.held } else { self.sum + self.step };
        self.sum
    }
}

impl<T: Sample> Linear for HoldUpsampler<T> {
    fn response(&self, frequency: f64) -> Complex {
        let once = mean_response(self.factor, frequency);
        once * once
    }

    fn phase_delay(&self, _: f64) -> f64 {
        self.factor as f64 - 1.0
    }
}
