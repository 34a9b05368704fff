//! Why a piece could not be read or played.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use tirando_guitar::protocol::LoadError;
use tirando_guitar::script::ScriptError;
use tirando_guitar::{BuildError, PlayerError, SetupError};
use tirando_hand::FingeringError;
use tirando_notation::ReadError;

use crate::performance::PerformanceError;

/// Why a piece could not be read or played. It displays as one line, with the file's name if there
/// is one. Its `source` is the error of the step that failed, such as a [`ReadError`].
///
/// ```
/// use tirando_score::{Piece, PieceErrorKind, PieceOptions};
///
/// let error = Piece::open("missing.mid", &PieceOptions::default()).unwrap_err();
/// assert_eq!(error.kind(), PieceErrorKind::Io);
/// ```
#[derive(Debug, thiserror::Error)]
pub struct PieceError {
    path: Option<PathBuf>,
    kind: PieceErrorKind,
    source: Box<dyn Error + Send + Sync>,
}

/// What is at fault in a [`PieceError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PieceErrorKind {
    /// The piece's file could not be opened or read.
    Io,
    /// It is no score or script, or is a damaged one.
    Content,
    /// It holds nothing to play.
    NoNotes,
    /// It is past one of the [`limits`](crate::limits).
    Limit,
    /// An option or an argument is out of range, or names a track, a bar or a string that is not there.
    Option,
    /// An instrument is not found, or its file is invalid.
    Instrument,
    /// The cabinet, the sound bank or a sound that a script loads cannot be used.
    Sound,
}

impl PieceError {
    /// What is at fault.
    pub fn kind(&self) -> PieceErrorKind {
        self.kind
    }

    pub(crate) fn at(path: Option<&Path>) -> impl Fn(Cause) -> Self {
        move |Cause { kind, source }| Self { path: path.map(Path::to_owned), kind, source }
    }
}

impl fmt::Display for PieceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Editors recognize `file:line:column`.
        let separator = if self.source.is::<ScriptError>() { ":" } else { ": " };
        match &self.path {
            Some(path) => write!(f, "{}{separator}{}", path.display(), self.source),
            None => self.source.fmt(f),
        }
    }
}

/// A [`PieceError`] that has not yet been given its file.
#[derive(Debug)]
pub(crate) struct Cause {
    kind: PieceErrorKind,
    source: Box<dyn Error + Send + Sync>,
}

impl PieceErrorKind {
    /// An error of this kind, from a text or from another error.
    pub(crate) fn because(self, source: impl Into<Box<dyn Error + Send + Sync>>) -> Cause {
        Cause { kind: self, source: source.into() }
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        PieceErrorKind::Io.because(error)
    }
}

impl From<ReadError> for Cause {
    fn from(error: ReadError) -> Self {
        let kind = match error {
            ReadError::Io(_) => PieceErrorKind::Io,
            ReadError::Limit { .. } => PieceErrorKind::Limit,
            ReadError::NoNotes { .. } => PieceErrorKind::NoNotes,
            ReadError::NoSuchTrack { .. } => PieceErrorKind::Option,
            _ => PieceErrorKind::Content,
        };
        kind.because(error)
    }
}

impl From<ScriptError> for Cause {
    fn from(error: ScriptError) -> Self {
        PieceErrorKind::Content.because(error)
    }
}

impl From<FingeringError> for Cause {
    fn from(error: FingeringError) -> Self {
        let kind = match error {
            FingeringError::Setting { .. } => PieceErrorKind::Option,
            FingeringError::TooLong => PieceErrorKind::Limit,
            _ => PieceErrorKind::Content,
        };
        kind.because(error)
    }
}

impl From<PerformanceError> for Cause {
    fn from(error: PerformanceError) -> Self {
        let kind = match error {
            PerformanceError::Humanize => PieceErrorKind::Option,
            PerformanceError::TooManyCommands => PieceErrorKind::Limit,
        };
        kind.because(error)
    }
}

impl From<SetupError> for Cause {
    fn from(error: SetupError) -> Self {
        let kind = match error {
            SetupError::Build(BuildError::Rate(_))
            | SetupError::Room(_)
            | SetupError::Player(PlayerError::Time(_)) => PieceErrorKind::Option,
            SetupError::Build(_) | SetupError::Instrument(_) => PieceErrorKind::Instrument,
            SetupError::Load(_) => PieceErrorKind::Sound,
            _ => PieceErrorKind::Content,
        };
        kind.because(error)
    }
}

impl From<PlayerError> for Cause {
    fn from(error: PlayerError) -> Self {
        SetupError::from(error).into()
    }
}

impl From<LoadError> for Cause {
    fn from(error: LoadError) -> Self {
        PieceErrorKind::Sound.because(error)
    }
}
