//! Spectra of real signals.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::{Complex64, powers};

/// The discrete Fourier transform of one even size, both ways.
pub(crate) struct Fourier {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Fourier {
    /// A transform of the next power of two from `size`.
    pub(crate) fn covering(size: usize) -> Self {
        let size = size.next_power_of_two().max(2);
        let mut planner = RealFftPlanner::new();
        Self { forward: planner.plan_fft_forward(size), inverse: planner.plan_fft_inverse(size) }
    }

    pub(crate) fn size(&self) -> usize {
        self.forward.len()
    }

    /// The frequency of each bin, in the unit of `rate`.
    pub(crate) fn frequencies(&self, rate: f64) -> impl Iterator<Item = f64> + use<> {
        let size = self.size();
        (0..=size / 2).map(move |bin| rate * bin as f64 / size as f64)
    }

    /// The bins up to half the rate, of a signal that is cut or padded to the size.
    pub(crate) fn spectrum(&self, samples: impl IntoIterator<Item = f64>) -> Vec<Complex64> {
        let mut input: Vec<f64> = samples.into_iter().take(self.size()).collect();
        input.resize(self.size(), 0.0);
        let mut bins = self.forward.make_output_vec();
        self.forward.process(&mut input, &mut bins).expect("the lengths are the plan's");
        bins
    }

    /// The signal that has these bins.
    pub(crate) fn signal(&self, mut bins: Vec<Complex64>) -> Vec<f64> {
        let last = self.size() / 2;
        bins.resize(last + 1, Complex64::ZERO);
        bins[0].im = 0.0;
        bins[last].im = 0.0;
        let mut samples = self.inverse.make_output_vec();
        self.inverse.process(&mut bins, &mut samples).expect("the lengths are the plan's");
        samples.iter().map(|sample| sample / self.size() as f64).collect()
    }

    /// The bins of the minimum-phase filter with these positive gains, by folding the cepstrum.
    pub(crate) fn minimum_phase(&self, gains: impl IntoIterator<Item = f64>) -> Vec<Complex64> {
        let cepstrum = self.signal(gains.into_iter().map(|gain| gain.ln().into()).collect());
        let last = self.size() / 2;
        let folded = (0..=last).map(|n| cepstrum[n] * if n % last == 0 { 1.0 } else { 2.0 });
        self.spectrum(folded).iter().map(|bin| bin.exp()).collect()
    }
}

/// A raised cosine over `length` samples, symmetric about their middle.
fn cosine_window(length: usize, [mean, swing]: [f64; 2]) -> Vec<f64> {
    let angles = (0..length).map(|n| TAU * (n as f64 + 0.5) / length as f64);
    angles.map(|angle| mean - swing * angle.cos()).collect()
}

pub(crate) fn hann(length: usize) -> Vec<f64> {
    cosine_window(length, [0.5, 0.5])
}

pub(crate) fn hamming(length: usize) -> Vec<f64> {
    cosine_window(length, [0.54, 0.46])
}

/// The samples times a window, as far as both go.
pub(crate) fn windowed(samples: &[f64], window: &[f64]) -> impl Iterator<Item = f64> {
    samples.iter().zip(window).map(|(sample, weight)| sample * weight)
}

/// The spectrum at one frequency, in radians a sample.
pub(crate) fn spectrum_at(samples: &[f64], radians: f64) -> Complex64 {
    samples.iter().zip(powers(Complex64::cis(-radians))).map(|(sample, turn)| turn * sample).sum()
}
