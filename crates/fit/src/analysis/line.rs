//! An exponential decay, which is a straight line in decibels.

use super::spectrum::line;

/// An exponential decay: a straight line in decibels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The level at time 0.
    pub level_db: f64,
    /// The decay rate. It is negative for a partial that grows.
    pub db_per_second: f64,
}

impl Line {
    /// The level at this time.
    pub fn at(&self, seconds: f64) -> f64 {
        self.level_db - self.db_per_second * seconds
    }

    /// The least-squares line through `(seconds, decibels)` pairs.
    pub(crate) fn through(points: impl Iterator<Item = (f64, f64)> + Clone) -> Option<Self> {
        let (level_db, slope) = line(points.map(|(seconds, level)| (seconds, level, 1.0)))?;
        Some(Self { level_db, db_per_second: -slope })
    }
}
