//! Measures a filter's transfer function from its samples, however long it rings.
//!
//! A filter at the end of its range may ring for hours, so no test can wait for it to settle. But
//! input and output can both be faded by `exp(-FADE n)`. The ratio of their Fourier transforms is
//! then the transfer function just outside the unit circle, where a closed form holds as well.

use std::f64::consts::TAU;

use tirando_dsp::*;

use crate::{largest_gap, noise, run};

const LENGTH: usize = 1 << 15;
/// It leaves 1e-12 at the end of the signal.
const FADE: f64 = 28.0 / LENGTH as f64;

/// A point at which a transfer function is taken.
#[derive(Clone, Copy)]
pub struct Point {
    frequency: f64,
}

impl Point {
    /// `z` to the power of minus `samples`.
    pub fn delay(self, samples: f64) -> Complex {
        Complex::delay(samples, self.frequency) * (-FADE * samples).exp()
    }

    /// The `s` of the bilinear transform, which on the unit circle is `i tan(π frequency)`.
    pub fn s(self) -> Complex {
        (Complex::ONE - self.delay(1.0)) / (Complex::ONE + self.delay(1.0))
    }

    fn transform(self, signal: &[f64]) -> Complex {
        let delay = self.delay(1.0);
        signal.iter().rev().fold(Complex::default(), |sum, &sample| sum * delay + sample.into())
    }
}

/// A constant, the highest frequency, a tone and noise. Every sample is exact in `f32`.
pub struct Probe {
    input: Vec<f64>,
    points: [Point; 3],
}

impl Probe {
    pub fn new(tone: f64) -> Self {
        let sample = |(n, noise): (usize, f64)| {
            let ends = if n % 2 == 0 { 0.5 } else { 0.0 };
            f64::from((ends + 0.25 * (TAU * tone * n as f64).cos() + 0.1 * noise) as f32)
        };
        let input = noise(7, LENGTH).into_iter().enumerate().map(sample).collect();
        Self { input, points: [0.0, tone, 0.5].map(|frequency| Point { frequency }) }
    }

    pub fn output<T: Sample>(&self, filter: impl Filter<Sample = T>) -> Vec<f64> {
        let input: Vec<T> = self.input.iter().map(|&sample| T::of(sample)).collect();
        run(filter, &input).into_iter().map(T::as_f64).collect()
    }

    /// The largest error of gain and phase, as a share of the wanted gain. Where that is over 40 dB
    /// below the largest, or 180 dB below one, the share is of that level instead.
    pub fn error(&self, output: &[f64], wanted: impl Fn(Point) -> Complex) -> f64 {
        let floor = self.points.iter().map(|&it| 1e-2 * wanted(it).abs()).fold(1e-9, f64::max);
        let errors = self.points.map(|point| {
            let measured = point.transform(output) / point.transform(&self.input);
            (measured - wanted(point)).abs() / wanted(point).abs().max(floor)
        });
        errors.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
    }

    /// Checks one design in both types. The fade would hide a slow growth or drift, so the `f32`
    /// filter must also stay with the other to the last sample.
    #[track_caller]
    pub fn check(
        &self,
        narrow: impl Filter<Sample = f32>,
        wide: impl Filter<Sample = f64>,
        narrow_tolerance: f64,
        wanted: impl Fn(Point) -> Complex,
    ) {
        let (narrow, wide) = (self.output(narrow), self.output(wide));
        let errors = [&narrow, &wide].map(|output| self.error(output, &wanted));
        assert!(errors[0] < narrow_tolerance && errors[1] < 1e-5, "f32 and f64: {errors:?}");
        let peak = wide.iter().fold(1e-9, |peak, sample| sample.abs().max(peak));
        let gap = largest_gap(&narrow, &wide) / peak;
        assert!(gap < 10.0 * narrow_tolerance, "f32 strays by {gap} of the peak");
    }
}
