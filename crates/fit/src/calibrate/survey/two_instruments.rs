//! Detects takes that come from two different instruments.
//!
//! Every pluck rings the body's modes, so the sound between the partials is like a fingerprint.

use crate::analysis::spectrum::mean;
use crate::calibrate::take::Take;

/// Each side of the bins over which the broad shape of a spectrum is taken: 45 Hz.
const REACH: usize = 30;
/// Fewer takes than this are an accident, not an instrument.
const FEWEST_TAKES: usize = 3;
/// One guitar's takes split with a difference of up to 0.13 in correlation, and two guitars' with 0.3.
const LEAST_CONTRAST: f64 = 0.21;

pub(crate) fn are_heard(takes: &[Take], spectra: &[Vec<Option<f64>>]) -> bool {
    contrast(takes, spectra).is_some_and(|(within, between)| within - between > LEAST_CONTRAST)
}

/// Splits the takes in two by their spectra between the partials, and gives the mean correlation
/// within the groups and that between them.
fn contrast(takes: &[Take], spectra: &[Vec<Option<f64>>]) -> Option<(f64, f64)> {
    let details: Vec<Vec<Option<f64>>> = spectra.iter().map(|spectrum| detail(spectrum)).collect();
    // Notes of one pitch have more in common than the body.
    let pair = |i: usize, j: usize| {
        (takes[i].pitch != takes[j].pitch).then(|| correlation(&details[i], &details[j]))
    };
    let all = 0..takes.len();
    let alike: Vec<Vec<Option<f64>>> =
        all.clone().map(|i| all.clone().map(|j| pair(i, j)).collect()).collect();
    let usual = mean(alike.iter().flatten().flatten().copied())?;
    let split = |seed: usize| {
        let mut sides: Vec<bool> =
            alike[seed].iter().map(|value| value.is_none_or(|value| value > usual)).collect();
        for i in all.clone().cycle().take(4 * takes.len()) {
            let to = |side: bool| {
                mean(all.clone().filter(|&j| sides[j] == side).filter_map(|j| alike[i][j]))
            };
            sides[i] = to(true) > to(false);
        }
        let between = |a: bool, b: bool| {
            let pairs = all.clone().flat_map(|i| all.clone().map(move |j| (i, j)));
            mean(
                pairs
                    .filter(|&(i, j)| (sides[i], sides[j]) == (a, b))
                    .filter_map(|(i, j)| alike[i][j]),
            )
        };
        let count = sides.iter().filter(|&&side| side).count();
        let fewest = FEWEST_TAKES.max(takes.len() / 6);
        let within = between(true, true)?.min(between(false, false)?);
        (count.min(takes.len() - count) >= fewest).then_some((within, between(true, false)?))
    };
    let seeds = all.clone().step_by(takes.len().div_ceil(8));
    seeds.filter_map(split).max_by(|a, b| (a.0 - a.1).total_cmp(&(b.0 - b.1)))
}

/// The peaks and valleys of a spectrum, without its broad shape.
fn detail(spectrum: &[Option<f64>]) -> Vec<Option<f64>> {
    let around = |bin: usize| {
        mean(spectrum[bin.saturating_sub(REACH)..].iter().take(2 * REACH).flatten().copied())
    };
    spectrum.iter().enumerate().map(|(bin, level)| Some((*level)? - around(bin)?)).collect()
}

fn correlation(a: &[Option<f64>], b: &[Option<f64>]) -> f64 {
    let pairs = a.iter().zip(b).filter_map(|(a, b)| a.zip(*b));
    let (ab, aa, bb) =
        pairs.fold((0.0, 1e-9, 1e-9), |s, (a, b)| (s.0 + a * b, s.1 + a * a, s.2 + b * b));
    ab / (aa * bb).sqrt()
}
