//! A file or a take that was not used.

use std::fmt;

use super::{Take, skip_reason::SkipReason};

/// A file, or one pluck in it, that a calibration did not use.
#[derive(Debug)]
pub struct Skipped {
    pub(crate) name: String,
    pub(crate) start_seconds: Option<f64>,
    pub(crate) reason: SkipReason,
}

impl Skipped {
    pub(crate) fn file(name: &str, reason: SkipReason) -> Self {
        Self { name: name.into(), start_seconds: None, reason }
    }

    pub(crate) fn take(take: Take, reason: SkipReason) -> Self {
        Self { start_seconds: Some(take.start_seconds()), name: take.name, reason }
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Why it was not used.
    pub fn reason(&self) -> &SkipReason {
        &self.reason
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A file of one note starts with it.
        match self.start_seconds.filter(|&seconds| seconds >= 1.0) {
            Some(seconds) => write!(f, "{} at {seconds:.1} s: {}", self.name, self.reason),
            None => write!(f, "{}: {}", self.name, self.reason),
        }
    }
}
