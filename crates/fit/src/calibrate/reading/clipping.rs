//! Finds where a recorder was overloaded, and restores the peaks that it cut off.

use std::ops::Range;

use crate::analysis::spectrum::power;
use crate::numeric::fourier::{Fourier, hann, windowed};

const WINDOW_SECONDS: f64 = 0.09;
const ITERATIONS: usize = 80;
/// The threshold falls over this range below the strongest partial, from first iteration to last.
const THRESHOLDS_DB: Range<f64> = 20.0..70.0;
/// The share of each step that is repeated in the next, which makes the iteration converge sooner.
const MOMENTUM: f64 = 0.9;

/// Restores the samples that [`find`] gave.
///
/// A note is a few sines, which clipping spreads over the spectrum. So this alternates between
/// shrinking the weak bins and putting back the samples that are known (Siedenburg, Kowalski and
/// Dörfler, 2014).
pub(crate) fn restore(samples: &mut [f64], clipped: &[usize], rate: f64) {
    let (Some(first), Some(last)) = (clipped.first(), clipped.last()) else { return };
    let fourier = Fourier::covering((WINDOW_SECONDS * rate) as usize);
    let (size, window) = (fourier.size(), hann(fourier.size()));
    // Every clipped sample lies under four windows, with silence outside the recording.
    let at = |index: usize| (first + index).checked_sub(size).and_then(|i| samples.get(i)).copied();
    let mut sound: Vec<f64> =
        (0..last - first + 2 * size + 1).map(|i| at(i).unwrap_or(0.0)).collect();
    let bins = sound.chunks(size).flat_map(|frame| fourier.spectrum(windowed(frame, &window)));
    let top = bins.map(|bin| bin.norm_sqr()).fold(0.0, f64::max);
    let mut restored: Vec<f64> = clipped.iter().map(|&frame| samples[frame]).collect();
    for iteration in 0..ITERATIONS {
        let Range { start, end } = THRESHOLDS_DB;
        let threshold = top * power(-start - (end - start) * iteration as f64 / ITERATIONS as f64);
        let mut sparse = vec![0.0; sound.len()];
        for (index, frame) in sound.windows(size).enumerate().step_by(size / 4) {
            let mut bins = fourier.spectrum(windowed(frame, &window));
            bins.iter_mut().for_each(|bin| *bin *= (1.0 - threshold / bin.norm_sqr()).max(0.0));
            // Four overlapping squared Hann windows add up to 1.5.
            let frame = fourier.signal(bins);
            sparse[index..]
                .iter_mut()
                .zip(windowed(&frame, &window))
                .for_each(|(sum, x)| *sum += x / 1.5);
        }
        for (&frame, value) in clipped.iter().zip(&mut restored) {
            let (index, limit) = (frame + size - first, samples[frame]);
            let next =
                if limit > 0.0 { sparse[index].max(limit) } else { sparse[index].min(limit) };
            sound[index] = next + MOMENTUM * (next - *value);
            *value = next;
        }
    }
    clipped.iter().zip(restored).for_each(|(&frame, value)| samples[frame] = value);
}

/// The clipped frames, in order. A few clipped peaks harm no partial, and are ignored.
pub(crate) fn find(samples: &[f64]) -> Vec<usize> {
    let mut frames: Vec<usize> = [1.0, -1.0]
        .into_iter()
        .flat_map(|sign: f64| {
            let ceiling = ceiling(samples, sign);
            (0..samples.len()).filter(move |&frame| sign * samples[frame] >= ceiling)
        })
        .collect();
    frames.sort_unstable();
    // The smooth crest of a low note is also flat, so several are required.
    let crests = frames.chunk_by(|a, b| a + 1 == *b).filter(|run| run.len() >= 3).count();
    if crests > 8 { frames } else { Vec::new() }
}

/// The level from which samples of this sign count as clipped.
fn ceiling(samples: &[f64], sign: f64) -> f64 {
    const STEPS: usize = 25;
    let top = samples.iter().fold(f64::MIN_POSITIVE, |top, x| top.max(sign * x));
    let mut counts = [0_usize; STEPS + 1];
    samples.iter().for_each(|x| counts[(sign * x / top * STEPS as f64) as usize] += 1);
    let flat = samples.iter().filter(|&x| sign * x >= 0.9995 * top).count();
    // A lossy codec ripples the flat tops, but the samples still pile up a little under the peak.
    let pile = (STEPS - 5..STEPS).max_by_key(|&step| counts[step]).unwrap_or(STEPS);
    let is_rippled = 4 * flat < counts[pile] && counts[pile] > 100 + 2 * counts[pile - 3];
    if is_rippled { top * (pile as f64 - 0.5) / STEPS as f64 } else { 0.9995 * top }
}
