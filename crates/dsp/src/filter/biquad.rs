//! The second-order filter.

use core::f64::consts::PI;
use core::marker::PhantomData;

use super::Peak;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::denormal::NEGLIGIBLE_BIQUAD_STEP;
use crate::{Complex, Error, Filter, Linear, Sample, step};

/// Where the denominator is below this at an end of the spectrum, the plain form would lose more
/// than four digits.
const NEAR_END: f64 = 1e-4;

/// The filter `(b₀ + b₁ z⁻¹ + b₂ z⁻²) / (1 + a₁ z⁻¹ + a₂ z⁻²)` in direct form I (Hiipakka,
/// eq. 3.22). By default it changes nothing.
///
/// It computes in `f64` whatever its samples are: in `f32`, a highpass at 5 Hz and 192 kHz cannot
/// even hold its coefficients. With poles near either end of the spectrum, where `f64` runs out of
/// digits too, it works on the steps from one sample to the next.
///
/// ```
/// use tirando_dsp::{Biquad, Linear, Peak};
///
/// let resonator = Biquad::<f32>::from(Peak::new(203.0 / 2205.0, 10.0 / 2205.0));
/// assert!((resonator.gain_at(203.0 / 2205.0) - 1.0).abs() < 1e-4);
/// ```
#[doc(alias = "CFilterDFI2")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Biquad<T> {
    b: [f64; 3],
    a: [f64; 2],
    /// 1 if the poles are near zero frequency, -1 if they are near half the rate, and otherwise 0.
    /// A step is a sample less `end` times the one before, so with 0 this is the plain form.
    end: f64,
    /// The factors on the new and the last step and on the sample before last, of the input.
    forward: [f64; 3],
    /// The factors on the last step and on the sample before last, of the output.
    back: [f64; 2],
    inputs: History,
    outputs: History,
    sample: PhantomData<T>,
}

/// The end of a signal. As an array it would be kept in memory, not in registers, across a loop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct History {
    last: f64,
    before_last: f64,
    last_step: f64,
}

impl History {
    #[inline(always)]
    fn push(&mut self, sample: f64, step: f64) {
        *self = Self { last: sample, before_last: self.last, last_step: step };
    }
}

/// A numerator or a denominator. Its values at the ends of the spectrum are sums of its coefficients,
/// but can be too small to be found from them.
#[derive(Clone, Copy)]
pub(super) struct Quadratic {
    pub coefficients: [f64; 3],
    pub at_zero: f64,
    pub at_half_rate: f64,
}

impl From<[f64; 3]> for Quadratic {
    fn from(coefficients @ [c0, c1, c2]: [f64; 3]) -> Self {
        Self { coefficients, at_zero: c0 + c1 + c2, at_half_rate: c0 - c1 + c2 }
    }
}

impl Quadratic {
    /// The factors on the new step, the last step and the sample before last.
    fn in_steps(self, end: f64) -> [f64; 3] {
        let [c0, c1, c2] = self.coefficients;
        match end {
            1.0 => [c0, c1 + c0, self.at_zero],
            -1.0 => [c0, c1 - c0, self.at_half_rate],
            _ => [c0, c1, c2],
        }
    }
}

impl<T: Sample> Biquad<T> {
    /// The filter with the numerator `[b₀, b₁, b₂]` and the denominator `[a₁, a₂]`.
    ///
    /// # Errors
    /// If a coefficient is not finite or the filter is not stable.
    pub fn new(numerator: [f64; 3], denominator: [f64; 2]) -> Result<Self, Error> {
        let mut filter = Self::default();
        filter.set(numerator, denominator)?;
        Ok(filter)
    }

    /// Changes the coefficients and keeps the state.
    ///
    /// # Errors
    /// As [`new`](Self::new), and then nothing changes.
    pub fn set(&mut self, numerator: [f64; 3], denominator: [f64; 2]) -> Result<(), Error> {
        Error::check_list("numerator coefficient", &numerator.map(T::of))?;
        Error::check_list("denominator coefficient", &denominator)?;
        let [a1, a2] = denominator;
        if a2 >= 1.0 || a1.abs() >= 1.0 + a2 {
            return Err(Error::Unstable);
        }
        self.set_stable(numerator.into(), [1.0, a1, a2].into());
        Ok(())
    }

    /// Makes it a resonator and keeps the state.
    pub fn set_peak(&mut self, peak: Peak) {
        let (b, [a1, a2]) = peak.coefficients();
        let scale = 4.0 / (1.0 + (PI * peak.bandwidth()).tan());
        let (sine, cosine) = (PI * peak.frequency()).sin_cos();
        let denominator = Quadratic {
            coefficients: [1.0, a1, a2],
            at_zero: scale * sine * sine,
            at_half_rate: scale * cosine * cosine,
        };
        self.set_stable(b.into(), denominator);
    }

    /// Sets a design that is stable, and whose denominator starts with one. It keeps the state.
    pub(super) fn set_stable(&mut self, numerator: Quadratic, denominator: Quadratic) {
        let Quadratic { coefficients: [_, a1, a2], at_zero, at_half_rate } = denominator;
        let end = match at_zero.min(at_half_rate) {
            NEAR_END.. => 0.0,
            _ if at_zero < at_half_rate => 1.0,
            _ => -1.0,
        };
        if end != self.end {
            for history in [&mut self.inputs, &mut self.outputs] {
                history.last_step = history.last - end * history.before_last;
            }
        }
        let [_, on_last_step, on_before_last] = denominator.in_steps(end);
        self.end = end;
        self.forward = numerator.in_steps(end);
        self.back = [on_last_step, on_before_last];
        self.b = numerator.coefficients;
        // The coefficients that it tells must not have been rounded onto the unit circle.
        let bound = (1.0 + a2).next_down();
        self.a = [a1.min(bound).max(-bound), a2];
    }

    /// The numerator `[b₀, b₁, b₂]` and the denominator `[a₁, a₂]`.
    pub fn coefficients(&self) -> ([f64; 3], [f64; 2]) {
        (self.b, self.a)
    }
}

impl<T: Sample> Default for Biquad<T> {
    fn default() -> Self {
        Self {
            b: [1.0, 0.0, 0.0],
            a: [0.0; 2],
            end: 0.0,
            forward: [1.0, 0.0, 0.0],
            back: [0.0; 2],
            inputs: History::default(),
            outputs: History::default(),
            sample: PhantomData,
        }
    }
}

impl<T: Sample> From<Peak> for Biquad<T> {
    fn from(peak: Peak) -> Self {
        let mut filter = Self::default();
        filter.set_peak(peak);
        filter
    }
}

impl<T: Sample> Filter for Biquad<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        let (input, x, y) = (input.as_f64(), self.inputs, self.outputs);
        let next_step = |input_step| {
            let inputs = [input_step, x.last_step, x.before_last];
            step::biquad(self.forward, self.back, inputs, [y.last_step, y.before_last])
        };
        // The second branch would do for both, but takes four more operations.
        let (input_step, step, output) = if self.end == 0.0 {
            let output = next_step(input);
            (input, output, output)
        } else {
            let input_step = input - self.end * x.last;
            let step = next_step(input_step);
            (input_step, step, self.end * y.last + step)
        };
        self.inputs.push(input, input_step);
        self.outputs.push(output, step);
        if !step.is_negligible() {
            return T::of(output);
        }
        core::hint::cold_path();
        if step.abs() < NEGLIGIBLE_BIQUAD_STEP {
            self.outputs.last_step = 0.0;
            // Zeroing one of the two alone would kick a resonator at every zero crossing, for ever.
            if output.is_negligible() && y.last.is_negligible() {
                self.outputs = History::default();
            }
        }
        T::of(output.flushed())
    }

    fn reset(&mut self) {
        self.inputs = History::default();
        self.outputs = History::default();
    }
}

impl<T: Sample> Linear for Biquad<T> {
    fn response(&self, frequency: f64) -> Complex {
        let delay = Complex::delay(1.0, frequency);
        // This is 1 - end z⁻¹, written so that it keeps its digits where it is small.
        let (sine, cosine) = (PI * frequency).sin_cos();
        let real = (1.0 + self.end) * sine * sine + (1.0 - self.end) * cosine * cosine;
        let step = Complex::new(real, -self.end * delay.im);
        let sum = |[c0, c1, c2]: [f64; 3]| {
            // The terms that nearly cancel at the end are gathered into a second step.
            let on_last_step = c1 + self.end * c0;
            step * step * c0 + step * delay * on_last_step + delay * delay * c2
        };
        sum(self.forward) / sum([1.0, self.back[0], self.back[1]])
    }
}
