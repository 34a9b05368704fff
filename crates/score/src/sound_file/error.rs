//! Why a sound was not written.

use std::io;

use super::format::FormatError;
use crate::error::PieceError;

/// Why a sound was not written. The file then holds only a part of it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The piece's players could not be built.
    #[error(transparent)]
    Piece(#[from] PieceError),
    /// The type of file cannot hold this sound. Nothing has been played.
    #[error(transparent)]
    Format(#[from] FormatError),
    /// Writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A sample is infinite or not a number.
    #[error("the sound is no longer finite")]
    NotFinite,
    /// The caller asked to stop.
    #[error("stopped")]
    Stopped,
}
