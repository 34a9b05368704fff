//! Running and fitting the filters of `tirando_dsp` on whole signals.

use tirando_dsp::sinc::{Window, windowed_sinc};
use tirando_dsp::{Coefficients, Filter, Iir, Linear, OnePole};

use super::search::minimize;
use crate::MethodError;

/// The largest pole of a fitted one-pole filter. Its cutoff is under 1 Hz.
const MAX_POLE: f64 = 0.9999;

/// The filter with these coefficients, if it is stable and finite.
pub(crate) fn stable(
    numerator: &[f64],
    denominator: &[f64],
) -> Result<Coefficients<f64>, MethodError> {
    Coefficients::new(numerator, denominator).map_err(|_| MethodError::NotFound("stable filter"))
}

/// Filters a signal, starting from rest.
pub(crate) fn filtered(samples: &[f64], coefficients: &Coefficients<f64>) -> Vec<f64> {
    let mut output = samples.to_vec();
    Iir::new(coefficients).process(&mut output);
    output
}

/// The one-pole with the least weighted error in log gain, whose `g` is at most `most_gain`.
/// Each point is a frequency in cycles a sample, a gain and a weight.
pub(crate) fn one_pole_through(
    points: &[(f64, f64, f64)],
    most_gain: f64,
    may_brighten: bool,
) -> OnePole<f64> {
    // The search is over ln(1 + a), which spaces the cutoffs evenly in octaves.
    let fit = |log_distance: f64| {
        let shape = OnePole::<f64>::new(1.0, log_distance.exp_m1());
        let deviation =
            |&(at, gain, weight): &(f64, f64, f64)| ((gain / shape.gain_at(at)).ln(), weight);
        let deviations: Vec<(f64, f64)> = points.iter().map(deviation).collect();
        let mean = crate::analysis::spectrum::weighted_mean(deviations.iter().copied());
        let level = mean.unwrap_or(0.0).min(most_gain.ln());
        let cost =
            deviations.iter().map(|(deviation, weight)| weight * (deviation - level).powi(2)).sum();
        (OnePole::new(level.exp(), shape.coefficient()), cost)
    };
    let top = if may_brighten { MAX_POLE.ln_1p() } else { 0.0 };
    fit(minimize((-MAX_POLE).ln_1p()..=top, 100, |x| fit(x).1).0).0
}

/// Every `factor`th sample, after a windowed sinc.
pub(crate) fn decimated(samples: Vec<f64>, factor: usize) -> Vec<f64> {
    /// The half-length of the filter, in output samples.
    const FILTER_REACH: usize = 16;
    if factor == 1 {
        return samples;
    }
    let reach = FILTER_REACH * factor;
    let tap = |index: usize| {
        let distance = (index as f64 + 0.5 - reach as f64) / factor as f64;
        windowed_sinc(distance, FILTER_REACH as f64, Window::Blackman) / factor as f64
    };
    let taps: Vec<f64> = (0..2 * reach).map(tap).collect();
    let padded = [vec![0.0; reach], samples, vec![0.0; reach - 1]].concat();
    let output = |frame: &[f64]| frame.iter().zip(&taps).map(|(sample, tap)| sample * tap).sum();
    padded.windows(taps.len()).step_by(factor).map(output).collect()
}
