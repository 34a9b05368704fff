//! The bass that a small microphone takes from a recording.

use crate::analysis::spectrum::db;

/// A recording is raised by at most this much. More would only raise its noise.
const MAX_BOOST_DB: f64 = 30.0;

/// A highpass filter, as a number of second-order Butterworth sections.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BassLoss {
    pub corner_hertz: f64,
    pub sections: f64,
}

impl BassLoss {
    pub fn db(&self, hertz: f64) -> f64 {
        self.sections * db(1.0 + (self.corner_hertz / hertz.max(1.0)).powi(4))
    }

    /// What restoring a take adds. It adds nothing far below a guitar's range.
    pub fn boost_db(&self, hertz: f64) -> f64 {
        self.db(hertz).min(MAX_BOOST_DB) * (hertz / 70.0).powi(2).min(1.0)
    }

    /// What a partial still lacks in a restored take.
    pub fn rest_db(&self, hertz: f64) -> f64 {
        self.db(hertz) - self.boost_db(hertz)
    }
}
