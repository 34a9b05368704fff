//! Why a file could not be read.

use std::path::{Path, PathBuf};

use super::Format;

/// Why a score could not be read. The message is one line. From [`Score::open`](crate::Score::open)
/// it names the file, except for `Empty` and `Unknown`, which hold no data.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file could not be opened or read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file holds nothing.
    #[error("the file is empty")]
    Empty,
    /// The content is of no format that is known.
    #[error(
        "not a score: expected MIDI, MusicXML, Guitar Pro, text tablature, a chord sheet or SKINI"
    )]
    Unknown,
    /// The format is known, but is not read as a score. The text says what to do.
    #[error("{0}")]
    Unsupported(String),
    /// The file breaks its format's rules.
    #[error("{}damaged {format} at {place}: {cause}", prefix(path))]
    #[non_exhaustive]
    Damaged {
        /// What the file was taken for.
        format: Format,
        /// Where the damage is: a byte, line, track or bar.
        place: String,
        /// What is wrong there.
        cause: String,
        /// The file, if the score was read from one.
        path: Option<PathBuf>,
    },
    /// The file goes past one of the [`limits`](crate::limits).
    #[error("{}{what} is over the limit of {limit}", prefix(path))]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: String,
        /// The limit, with its unit.
        limit: String,
        /// The file, if the score was read from one.
        path: Option<PathBuf>,
    },
    /// The file is sound, but has nothing for a guitar to play.
    #[error("{}holds no notes{}", prefix(path), reason.as_ref().map(|r| format!(" ({r})")).unwrap_or_default())]
    #[non_exhaustive]
    NoNotes {
        /// What was left out, if anything was.
        reason: Option<String>,
        /// The file, if the score was read from one.
        path: Option<PathBuf>,
    },
    /// The track that was asked for is not among those with notes.
    #[error("{}there is no track {asked}; choose from {tracks}", prefix(path))]
    #[non_exhaustive]
    NoSuchTrack {
        /// The number that was asked for.
        asked: usize,
        /// The numbers and names to choose from.
        tracks: String,
        /// The file, if the score was read from one.
        path: Option<PathBuf>,
    },
}

impl ReadError {
    #[doc(hidden)]
    pub fn no_notes(reason: Option<String>) -> Self {
        Self::NoNotes { reason, path: None }
    }

    #[doc(hidden)]
    pub fn damaged(format: Format, place: impl ToString, cause: impl ToString) -> Self {
        Self::Damaged { format, place: place.to_string(), cause: cause.to_string(), path: None }
    }

    #[doc(hidden)]
    pub fn limit(what: impl ToString, limit: impl ToString) -> Self {
        Self::Limit { what: what.to_string(), limit: limit.to_string(), path: None }
    }

    /// Adds the file's name, and keeps the variant.
    pub(super) fn in_file(mut self, file: &Path) -> Self {
        let named = |cause: &dyn std::fmt::Display| format!("{}: {cause}", file.display());
        match &mut self {
            Self::Io(error) => *error = std::io::Error::new(error.kind(), named(error)),
            Self::Unsupported(text) => *text = named(text),
            Self::Damaged { path, .. }
            | Self::Limit { path, .. }
            | Self::NoNotes { path, .. }
            | Self::NoSuchTrack { path, .. } => *path = Some(file.to_owned()),
            Self::Empty | Self::Unknown => {}
        }
        self
    }
}

fn prefix(path: &Option<PathBuf>) -> String {
    path.as_ref().map(|path| format!("{}: ", path.display())).unwrap_or_default()
}
