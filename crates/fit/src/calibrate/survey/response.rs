//! Estimates the body's response from what all takes have in common between their partials.

use rayon::prelude::*;

use super::measurement::Measurement;
use crate::analysis::spectrum::{Analyzer, db, mean, median, power};
use crate::calibrate::take::Take;

const MIN_HERTZ: f64 = 70.0;
/// Above this frequency a guitar's modes overlap, and noise models them equally well.
const MAX_HERTZ: f64 = 1400.0;
const STEP_HERTZ: f64 = 1.5;
pub(crate) const BINS: usize = ((MAX_HERTZ - MIN_HERTZ) / STEP_HERTZ) as usize;
pub(crate) const WINDOW_SECONDS: f64 = 0.2;
pub(crate) const HOP_SECONDS: f64 = 0.05;
const FRAMES: usize = 16;
/// At this distance from a partial, its leakage is about 45 dB down.
const MASK_HERTZ: f64 = 18.0;

/// Levels by frame and bin, relative to a note's partials. `None` where partials hide them.
type Spectrogram = Vec<Vec<Option<f64>>>;

pub(crate) struct BodyResponse {
    common: Spectrogram,
    /// Each take's own levels, just after its pluck.
    pub takes: Vec<Vec<Option<f64>>>,
}

pub(crate) fn bin_hertz(bin: f64) -> f64 {
    MIN_HERTZ + bin * STEP_HERTZ
}

impl BodyResponse {
    pub fn measure(takes: &[Take], measurements: &[Measurement]) -> Self {
        let all: Vec<_> = takes.par_iter().zip(measurements).map(|(t, p)| gaps(t, p)).collect();
        // The median leaves out what only a few takes have, such as a squeak or a passing car.
        let combine =
            |frame: usize, bin: usize| median(all.iter().filter_map(|t| t.get(frame)?[bin]));
        let common =
            (0..FRAMES).map(|frame| (0..BINS).map(|bin| combine(frame, bin)).collect()).collect();
        Self { common, takes: all.into_iter().map(|mut frames| frames.swap_remove(0)).collect() }
    }

    /// How far the sound between the partials is above a dry recording's, if a room is the cause.
    pub fn reverberation_db(&self) -> Option<f64> {
        /// The mean of five dry sets, over the bins from 300 Hz up, just after the pluck. The
        /// highest of them is 5 dB above this.
        const DRY_DB: f64 = -69.0;
        const LEAST_EXCESS_DB: f64 = 9.0;
        /// Steady noise, or that of a lossy codec, falls less from 0.1 s to 0.4 s.
        const LEAST_FALL_DB: f64 = 9.0;
        let bins = ((300.0 - MIN_HERTZ) / STEP_HERTZ) as usize..;
        let level =
            |frame: usize| median(self.common[frame][bins.clone()].iter().flatten().copied());
        let excess_db = level(0)? - DRY_DB;
        (excess_db > LEAST_EXCESS_DB && level(2)? - level(8)? > LEAST_FALL_DB).then_some(excess_db)
    }

    /// Whether a pluck rings a mode where a guitar's air and top have theirs.
    pub fn has_low_mode(&self) -> bool {
        /// The strongest is at -13 to -39 dB on three acoustic guitars, even through a microphone
        /// without bass. Two electric guitars have nothing above -49 dB.
        const LEAST_DB: f64 = -44.0;
        let levels = self.common[0].iter().enumerate();
        let mut low = levels.filter(|(bin, _)| (90.0..300.0).contains(&bin_hertz(*bin as f64)));
        low.any(|(_, level)| level.is_some_and(|level| level > LEAST_DB))
    }

    /// The level just after the pluck.
    pub fn early_db(&self, bin: usize) -> Option<f64> {
        Some(0.5 * (self.common[0][bin]? + self.common[1][bin]?))
    }

    /// One bin's levels, each with the time at which its window starts.
    pub fn decay(&self, bin: usize) -> Vec<(f64, f64)> {
        let frames = self.common.iter().enumerate();
        frames.map_while(|(frame, bins)| Some((frame as f64 * HOP_SECONDS, bins[bin]?))).collect()
    }

    /// How far the response at a frequency is above its mean over the surrounding octave, in
    /// decibels. It is 0 where there is no data.
    pub fn prominence_db(&self, hertz: f64) -> f64 {
        let around = |ratio: f64, margin_hertz: f64| {
            let bin = |hertz: f64| (((hertz - MIN_HERTZ) / STEP_HERTZ) as usize).min(BINS);
            let bins = bin(hertz / ratio - margin_hertz)..bin(hertz * ratio + margin_hertz);
            mean(bins.filter_map(|bin| self.common[0][bin]))
        };
        around(1.01, 3.0).zip(around(1.5, 0.0)).map_or(0.0, |(near, wide)| near - wide)
    }
}

fn gaps(take: &Take, measured: &Measurement) -> Spectrogram {
    let (samples, rate) = (take.recording.samples(), f64::from(take.recording.rate()));
    let length = (WINDOW_SECONDS * rate) as usize;
    let mut analyzer = Analyzer::hann(length, 3.0);
    let spacing = analyzer.bin_hertz(rate);
    let starts = (0..FRAMES).map(|frame| (frame as f64 * HOP_SECONDS * rate) as usize);
    let frame = |start: usize| {
        let powers = analyzer.power(samples, start as isize);
        let level = |bin: usize| {
            let hertz = bin_hertz(bin as f64);
            let nearest =
                take.series.partial_hertz(((hertz / take.hertz()).round() as usize).max(1));
            let noise =
                take.noise.as_ref().map_or(0.0, |n| power(n.level_db(hertz, WINDOW_SECONDS)));
            let (index, between) = ((hertz / spacing) as usize, (hertz / spacing).fract());
            let recorded = powers[index] + between * (powers[index + 1] - powers[index]);
            let clean = db((recorded - noise).max(0.02 * recorded)) - measured.level_db;
            ((hertz - nearest).abs() > MASK_HERTZ).then_some(clean)
        };
        (0..BINS).map(level).collect()
    };
    starts.take_while(|start| start + length <= samples.len()).map(frame).collect()
}
