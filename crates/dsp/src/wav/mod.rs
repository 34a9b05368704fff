//! WAV files as a source and as a drain. Needs the feature `wav`.
//!
//! ```
//! use tirando_dsp::Drain;
//! use tirando_dsp::wav::{Format, WavDrain, WavSource};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("click.wav");
//! let mut drain = WavDrain::create(&path, 48_000, 1, Format::I24)?;
//! drain.put_all(&[0.5, -0.25]);
//! drain.finish()?;
//! assert_eq!(WavSource::open(&path)?.mono(), [0.5, -0.25]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drain;
mod read;
mod source;
mod write;

use std::path::{Path, PathBuf};

pub use drain::WavDrain;
#[doc(hidden)]
pub use read::bytes_at;
pub use source::WavSource;
pub use write::{Format, WavWriter};

// The tags of encodings, from RFC 2361.
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;

/// Why a WAV file could not be read or written. It shows as the file's name and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct WavError {
    path: PathBuf,
    cause: Cause,
}

impl WavError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What went wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

/// What went wrong with a WAV file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is not a WAV file, or is damaged.
    #[error("{0}")]
    Malformed(String),
    /// The file is of a kind that is not handled.
    #[error("{0} is not supported; save the sound as plain integers (PCM) or floats")]
    Unsupported(String),
    /// A sample is NaN or infinite.
    #[error("frame {0} is not a finite number")]
    NotFinite(u64),
    /// The sound is longer than the limit, which is in samples of all channels together.
    #[error("the sound is longer than the limit of {0} samples")]
    TooLong(u64),
    /// The rate or the number of channels cannot be stored.
    #[error(transparent)]
    Invalid(#[from] crate::Error),
}

impl Cause {
    fn at(self, path: &Path) -> WavError {
        WavError { path: path.into(), cause: self }
    }
}
