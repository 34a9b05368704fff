//! Why a calibration fails.

use std::{io, path::PathBuf};

use tirando_guitar::BuildError;

use super::{limits::MAX_FILES, take::Skipped};

/// What a refusal asks for.
const WHAT_TO_RECORD: &str =
    "record the open strings one at a time, and let each ring for two seconds";

/// Why no instrument could be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// A folder could not be listed.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Folder {
        /// The folder.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The folder holds more than 1000 files.
    #[error("more than {MAX_FILES} files: give the folder that holds the notes alone")]
    TooManyFiles,
    /// The tuning has no strings, more than twelve, or a pitch that is out of range.
    #[error("a tuning is 1 to 12 MIDI pitches from 21 to 96")]
    Tuning,
    /// No file holds a plucked note. These are the files, with the reason for each.
    #[error("no plucked note was found that rings alone: {WHAT_TO_RECORD}")]
    NoNotes(Vec<Skipped>),
    /// The notes may be a tune, and neither they nor their names show the tuning.
    #[error(
        "these notes do not show the instrument's tuning: {WHAT_TO_RECORD}, or give the tuning"
    )]
    UnknownTuning,
    /// The fitted values are outside the ranges that the guitar accepts.
    #[error("the fitted instrument cannot be played: {0}")]
    Unplayable(#[from] BuildError),
}
