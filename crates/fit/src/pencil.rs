//! Damped sines by the matrix pencil (Hua and Sarkar, 1990), one band at a time.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use nalgebra::DMatrix;
use tirando_dsp::sinc::{Window, windowed_sinc};

use crate::analysis::spectrum::median;
use crate::method_error::{MethodError, check_rate, check_signal, within};
use crate::numeric::algebra::{MAX_ITERATIONS, eigenvalues, least_squares};
use crate::numeric::{Complex64, LN_1000, powers};

/// The length of the band filter, in periods of the band's width. With a Blackman window it is flat
/// across the band and 74 dB down from half a width outside it.
const FILTER_PERIODS: f64 = 11.0;

/// The fewest samples of a band in which a pole can be distinguished from noise.
const FEWEST_SAMPLES: usize = 12;

/// A singular value counts if it is this many times the median one, which is noise.
const ABOVE_NOISE: f64 = 4.0;
/// It must also exceed this share of the largest one, which leaks through the band filter.
const LEAKAGE: f64 = 5e-4;

/// A sine that dies away: `amplitude · 1000^(-t / decay_seconds) · cos(2π hertz t + phase)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DampedSine {
    /// Its frequency.
    pub hertz: f64,
    /// The time in which it falls 60 dB.
    pub decay_seconds: f64,
    /// Its amplitude at the signal's first sample.
    pub amplitude: f64,
    /// Its phase there, in radians.
    pub phase: f64,
}

impl DampedSine {
    /// The width of its spectral peak between the half-power points.
    pub fn bandwidth_hertz(&self) -> f64 {
        LN_1000 / (PI * self.decay_seconds)
    }

    /// Its samples at a rate, without end.
    pub fn samples(&self, rate: f64) -> impl Iterator<Item = f64> + use<> {
        let start = Complex64::from_polar(self.amplitude, self.phase);
        powers(self.pole(rate)).map(move |power| (start * power).re)
    }

    pub(crate) fn pole(&self, rate: f64) -> Complex64 {
        (Complex64::new(-LN_1000 / self.decay_seconds, TAU * self.hertz) / rate).exp()
    }
}

/// The decaying sines in a band, by rising frequency. Reads at most `length` samples of the band,
/// which come at twice its width, and takes at most `order` poles from them.
pub(crate) fn damped_sines(
    samples: &[f64],
    rate: f64,
    band: Range<f64>,
    length: usize,
    order: usize,
) -> Result<Vec<DampedSine>, MethodError> {
    check_rate(rate)?;
    within("the band's lower edge", band.start, 0.0..=rate / 2.0 - 1.0)?;
    within("the band's upper edge", band.end, band.start + 1.0..=rate / 2.0)?;
    let (centre, width) = ((band.start + band.end) / 2.0, band.end - band.start);
    let step = (rate / (2.0 * width)) as usize;
    let taps = (FILTER_PERIODS * rate / width) as usize;
    let read = &samples[..samples.len().min(taps + length * step)];
    check_signal("the signal", read, taps + FEWEST_SAMPLES * step)?;

    // Only outputs whose whole window is within the signal are used, so exponentials stay exact.
    let filter = band_filter(taps, centre / rate, 0.75 * width / rate);
    let output = |frame: &[f64]| frame.iter().zip(&filter).map(|(x, tap)| tap * x).sum();
    let narrow: Vec<Complex64> = read.windows(taps).step_by(step).map(output).collect();

    let failed = MethodError::NotFound("poles in the band");
    let poles = poles(&narrow, order).ok_or(failed.clone())?;
    let basis = DMatrix::from_fn(narrow.len(), poles.len(), |n, k| poles[k].powu(n as u32));
    let weights = least_squares(basis, &narrow).ok_or(failed)?;

    let turn = TAU * centre / rate;
    let sine = |(pole, weight): (&Complex64, Complex64)| {
        // Decimation aliases frequencies. The right one is the nearest to the band's centre.
        let exponent = (pole * Complex64::cis(-turn * step as f64)).ln() / step as f64;
        let exponent = exponent + Complex64::new(0.0, turn);
        let gain: Complex64 = filter.iter().zip(powers(exponent.exp())).map(|(a, b)| a * b).sum();
        let (amplitude, phase) = (2.0 * weight / gain).to_polar();
        let decay_seconds = -LN_1000 / (exponent.re * rate);
        DampedSine { hertz: exponent.im * rate / TAU, decay_seconds, amplitude, phase }
    };
    // A sine that decays within half the filter's length cannot be measured reliably.
    let seen = taps as f64 / rate / 2.0..f64::INFINITY;
    let mut sines: Vec<DampedSine> = poles.iter().zip(weights).map(sine).collect();
    sines.retain(|sine| band.contains(&sine.hertz) && seen.contains(&sine.decay_seconds));
    sines.sort_by(|a, b| a.hertz.total_cmp(&b.hertz));
    Ok(sines)
}

/// A windowed sinc, moved up to `centre`. Both frequencies are shares of the rate.
fn band_filter(taps: usize, centre: f64, cutoff: f64) -> Vec<Complex64> {
    let tap = |n: usize| {
        let distance = 2.0 * cutoff * (n as f64 - (taps - 1) as f64 / 2.0);
        let weight = windowed_sinc(distance, cutoff * taps as f64, Window::Blackman);
        Complex64::from_polar(weight, -TAU * centre * n as f64)
    };
    (0..taps).map(tap).collect()
}

/// Shifting the signal subspace by one sample multiplies it by a matrix whose eigenvalues are the
/// poles.
fn poles(samples: &[Complex64], order: usize) -> Option<Vec<Complex64>> {
    // Hua and Sarkar find a third of the samples the best width against noise.
    let rows = samples.len() / 3 + 1;
    let hankel = DMatrix::from_fn(rows, samples.len() + 1 - rows, |i, j| samples[i + j]);
    let parts = hankel.try_svd(true, false, 1e-14, MAX_ITERATIONS)?;
    let values = parts.singular_values.as_slice();
    let floor = (ABOVE_NOISE * median(values.iter().copied())?).max(LEAKAGE * values[0]);
    let count = values.iter().take(order).take_while(|&&value| value > floor).count();
    let subspace = parts.u?.columns(0, count).into_owned();
    let earlier = subspace.rows(0, rows - 1).into_owned();
    let mut shift = Vec::with_capacity(count * count);
    for column in subspace.column_iter() {
        shift.extend(least_squares(earlier.clone(), &column.as_slice()[1..])?);
    }
    eigenvalues(DMatrix::from_vec(count, count, shift))
}
