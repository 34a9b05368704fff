//! Measures the sound between a note's partials, in third-octave bands and segments of time.

use std::{f64::consts::PI, ops::Range};

use crate::analysis::{
    Series,
    spectrum::{Analyzer, mean, power},
};

/// Three bands to each of the knock's octaves.
pub(crate) const BANDS: usize = 3 * tirando_guitar::KNOCK_BANDS;
/// The guitar's knock lasts 1.5 s.
pub(crate) const SECONDS: f64 = 1.4;

/// The frequency at a fractional band number. Band 0 begins at 62.5 Hz.
pub(crate) fn band_hertz(band: f64) -> f64 {
    62.5 * (band / 3.0).exp2()
}

/// Segments of time, each a range of windows. They get longer as the knock dies away.
pub(crate) struct Grid {
    window_seconds: f64,
    pub segments: Vec<Range<usize>>,
}

impl Grid {
    pub fn new(window_seconds: f64, seconds: f64) -> Self {
        let frames = (3.0 * (seconds.min(SECONDS) / window_seconds - 0.5)) as usize;
        let from =
            |start: usize| (start < frames).then(|| start..frames.min(start + 1 + start / 3));
        Self {
            window_seconds,
            segments: std::iter::successors(from(0), |segment| from(segment.end)).collect(),
        }
    }

    /// When a frame's window begins. The first is centred on the onset.
    pub fn start_seconds(&self, frame: usize) -> f64 {
        (frame as f64 / 3.0 - 0.5) * self.window_seconds
    }

    pub fn segment_seconds(&self, segment: usize) -> f64 {
        self.segments[segment].len() as f64 * self.window_seconds / 3.0
    }

    /// The power in one bin of a band's noise that is as strong as a sine of amplitude 1.
    pub fn bin_share(&self, band: usize) -> f64 {
        1.5 / self.window_seconds / (band_hertz(band as f64 + 1.0) - band_hertz(band as f64))
    }

    /// The mean power in a segment of noise that starts at power 1 and has this decay time.
    pub fn envelope(&self, segment: usize, decay_seconds: f64) -> f64 {
        const STEPS: usize = 24;
        let points = self.segments[segment]
            .clone()
            .flat_map(|frame| (0..STEPS).map(move |step| (frame, step)));
        let seen = points.map(|(frame, step)| {
            let share = (step as f64 + 0.5) / STEPS as f64;
            let seconds = self.start_seconds(frame) + share * self.window_seconds;
            let weight = (PI * share).sin().powi(4) / 0.375;
            if seconds < 0.0 { 0.0 } else { weight * power(-60.0 * seconds / decay_seconds) }
        });
        mean(seen).unwrap_or(0.0)
    }

    /// The frequencies in a band that lie clear of every partial.
    pub fn gaps(&self, band: usize, series: &Series, rate: f64) -> Vec<f64> {
        let step = 0.5 / self.window_seconds;
        let (low, high) = (band_hertz(band as f64), band_hertz(band as f64 + 1.0));
        let mut number = 1;
        let clear = |&hertz: &f64| {
            while series.partial_hertz(number + 1) < hertz {
                number += 1;
            }
            let margin = 2.6 / self.window_seconds + 0.0015 * hertz;
            (number..=number + 1).all(|k| (series.partial_hertz(k) - hertz).abs() > margin)
        };
        let all = (0..).map(|index| low + (f64::from(index) + 0.5) * step);
        all.take_while(|&hertz| hertz < high.min(0.45 * rate)).filter(clear).collect()
    }

    /// For each band, the mean power between the partials in each segment, or `None` if it has no
    /// gap.
    pub fn measure(&self, samples: &[f64], rate: f64, series: &Series) -> Vec<Option<Vec<f64>>> {
        let mut analyzer = Analyzer::hann((self.window_seconds * rate) as usize, 1.5);
        let bin_hertz = analyzer.bin_hertz(rate);
        let bins = |band: usize| -> Vec<usize> {
            self.gaps(band, series, rate).iter().map(|f| (f / bin_hertz).round() as usize).collect()
        };
        let mut bands: Vec<_> =
            (0..BANDS).map(|band| (bins(band), vec![0.0; self.segments.len()])).collect();
        for (segment, frames) in self.segments.iter().enumerate() {
            for frame in frames.clone() {
                let spectrum =
                    analyzer.spectrum(samples, (self.start_seconds(frame) * rate) as isize);
                for (bins, powers) in &mut bands {
                    let level = mean(bins.iter().map(|&bin| spectrum[bin].norm_sqr()));
                    powers[segment] += level.unwrap_or(0.0) / frames.len() as f64;
                }
            }
        }
        bands.into_iter().map(|(bins, powers)| (!bins.is_empty()).then_some(powers)).collect()
    }
}
