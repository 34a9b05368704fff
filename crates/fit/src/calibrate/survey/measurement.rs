//! Measures the level and decay of each partial of a note, recorded or rendered.

use std::ops::Range;

use crate::analysis::{
    Line, Point, Series, Track, decay_by_line, glide_cents, polarizations,
    spectrum::{db, mean, median, power},
    track_partials,
};
use crate::calibrate::regression::Estimate;
use crate::calibrate::take::Take;

/// Above this a guitar has only the noise of the pluck.
pub(crate) const MAX_HERTZ: f64 = 12_000.0;
pub(crate) const MAX_PARTIALS: usize = 96;
/// A partial's level is averaged over this time.
pub(crate) const LEVEL_SECONDS: f64 = 0.3;
/// Its decay rate is fitted over this time. Few notes in music last longer.
pub(crate) const DECAY_SECONDS: f64 = 2.0;

/// A partial with a lower signal-to-noise ratio may be far weaker than it was measured to be.
pub(crate) const CLEAR_DB: f64 = 6.0;

pub(crate) const SINGLE_PARTIALS: usize = 12;

/// The measurements of one take.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// The level of all partials together. Takes are normalized by it before they are compared.
    pub level_db: f64,
    pub partials: Vec<Partial>,
    /// For each partial, its [`curvature`].
    pub curvatures: Vec<Option<Estimate>>,
    pub tension_cents: Option<f64>,
    pub detune_cents: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Partial {
    /// Its mean power over [`LEVEL_SECONDS`], less the noise.
    pub level_db: f64,
    /// How far that is above the noise.
    pub snr_db: f64,
    /// The logarithm of its decay rate in decibels a second.
    pub log_decay_rate: Option<Estimate>,
}

/// The ranges of partials that are modelled together, as indices. The ear resolves the first twelve
/// one by one, and the rest in bands of about a quarter of an octave.
pub(crate) fn groups(count: usize) -> impl Iterator<Item = Range<usize>> {
    let from = move |start: usize| {
        let width = if start < SINGLE_PARTIALS { 1 } else { (start + 3) / 5 };
        (start < count).then(|| start..count.min(start + width))
    };
    std::iter::successors(from(0), move |group| from(group.end))
}

/// The level of the mean power.
pub(crate) fn mean_level_db(levels: impl IntoIterator<Item = f64>) -> f64 {
    db(mean(levels.into_iter().map(power)).unwrap_or(0.0))
}

/// The level of all partials together.
pub(crate) fn total_level_db(levels: impl IntoIterator<Item = f64>) -> f64 {
    db(levels.into_iter().map(power).sum())
}

impl Measurement {
    pub fn measure(take: &Take) -> Self {
        let (samples, rate) = (take.recording.samples(), f64::from(take.recording.rate()));
        let tracks = tracks(samples, rate, &take.series);
        let mut partials: Vec<_> =
            tracks.iter().map(|t| Partial::measure(t, &take.series)).collect();
        for (partial, number) in
            partials.iter_mut().zip(1..).filter(|(partial, _)| partial.is_clear())
        {
            let hertz = take.series.partial_hertz(number);
            partial.level_db += take.bass_loss.map_or(0.0, |loss| loss.rest_db(hertz));
        }
        Self {
            level_db: total_level_db(partials.iter().map(|partial| partial.level_db)),
            partials,
            curvatures: tracks.iter().map(curvature).collect(),
            tension_cents: glide_cents(&tracks),
            detune_cents: detune_cents(&tracks),
        }
    }
}

pub(crate) fn partial_count(series: &Series) -> usize {
    (1..=MAX_PARTIALS).take_while(|&k| series.partial_hertz(k) < MAX_HERTZ).count()
}

pub(crate) fn tracks(samples: &[f64], rate: f64, series: &Series) -> Vec<Track> {
    track_partials(samples, rate, series, partial_count(series))
}

impl Partial {
    pub fn is_clear(&self) -> bool {
        self.snr_db > CLEAR_DB
    }

    pub fn measure(track: &Track, series: &Series) -> Self {
        let until = |seconds: f64| track.points.iter().take_while(move |p| p.seconds < seconds);
        let start = Track { number: track.number, points: until(DECAY_SECONDS).copied().collect() };
        let decay = decay_by_line(&start).filter(|line| line.db_per_second > 0.0);
        let log_decay_rate = decay.map(|line| {
            let points = start.decaying(30.0);
            let drop = line.at(points[0].seconds) - line.at(points[points.len() - 1].seconds);
            let variance = (2.0 / drop).powi(2) + (1.5 / points.len() as f64).powi(2);
            Estimate { value: line.db_per_second.ln(), variance }
        });

        let early = || until(LEVEL_SECONDS.max(0.6 * series.window_seconds()));
        let level = mean(early().map(|point| power(point.level_db))).unwrap_or(0.0);
        let floor = mean(early().map(|point| power(point.floor_db))).unwrap_or(0.0);
        Self {
            level_db: db((level - floor).max(0.25 * level)),
            snr_db: db(level) - db(floor),
            log_decay_rate,
        }
    }
}

/// The curvature of a decay: the logarithm of its rate in the first third over its rate afterwards.
pub(crate) fn curvature(track: &Track) -> Option<Estimate> {
    let points = track.decaying(45.0);
    let decay_rate = |points: &[Point]| {
        let line = Line::through(points.iter().map(|point| (point.seconds, point.level_db)))?;
        let drop = line.db_per_second * (points.last()?.seconds - points[0].seconds);
        (drop > 1.0 && points.len() > 3).then_some((line.db_per_second, drop))
    };
    let (early, late) = points.split_at(points.len() / 3);
    let ((early, early_drop), (late, late_drop)) = (decay_rate(early)?, decay_rate(late)?);
    let variance = (1.5 / early_drop).powi(2) + (1.5 / late_drop).powi(2);
    Some(Estimate { value: (early / late).ln().clamp(-1.0, 2.0), variance })
}

/// The distance in cents between the two planes, from the partials that show both.
fn detune_cents(tracks: &[Track]) -> Option<f64> {
    median(tracks.iter().take(6).filter_map(|track| {
        let planes = polarizations(track)?;
        let cents = 1200.0 * (1.0 + planes.beat_hertz / track.points.first()?.hertz).log2();
        planes.fast.map(|_| cents)
    }))
}
