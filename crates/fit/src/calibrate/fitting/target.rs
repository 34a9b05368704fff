//! What the fit aims for in each group of partials.

use std::ops::Range;

use crate::calibrate::limits::MAX_TAKE_SECONDS;
use crate::calibrate::survey::envelope::Envelope;

/// The predicted level and decay of a group of partials.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub partials: Range<usize>,
    pub hertz: f64,
    /// Relative to the whole note.
    pub level_db: f64,
    pub db_per_second: f64,
    pub curvature: f64,
}

impl Target {
    /// The squared error of an envelope's curvature.
    pub fn curvature_error(&self, envelope: &Envelope) -> f64 {
        let seconds = MAX_TAKE_SECONDS.min(45.0 / self.db_per_second);
        // A fade-out in an edited recording gives a negative curvature, which no string has.
        (envelope.curvature(seconds) - self.curvature.max(0.05)).powi(2)
    }
}
