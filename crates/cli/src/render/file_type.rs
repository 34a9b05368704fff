//! The type of a sound file, as flags and file names give them.

use std::path::Path;

use tirando_score::sound_file;

use crate::shell::Failure;
use crate::shell::kind::{Kind, has_extension};

/// Sound formats that a name may ask for in vain.
const OTHER_SOUNDS: &str = "ogg oga opus aac m4a m4b mp4 mp2 aif aiff aifc alac ape au snd caf wma wv webm mka amr ac3 w64";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum FileType {
    Wav,
    Flac,
    Mp3,
}

impl FileType {
    /// The type that a file's name asks for, if it asks for one.
    pub fn of(path: &Path) -> Result<Option<Self>, Failure> {
        if has_extension(path, OTHER_SOUNDS) {
            let cause = format!(
                "{}: this sound format is not written; choose .wav, .flac or .mp3",
                path.display()
            );
            return Err(Failure::Usage(cause));
        }
        Ok([Self::Wav, Self::Flac, Self::Mp3].into_iter().find(|it| it.kind().has_name(path)))
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Wav => Kind::Wav,
            Self::Flac => Kind::Flac,
            Self::Mp3 => Kind::Mp3,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
            Self::Mp3 => "mp3",
        }
    }
}

impl From<FileType> for sound_file::FileType {
    fn from(file_type: FileType) -> Self {
        match file_type {
            FileType::Wav => Self::Wav,
            FileType::Flac => Self::Flac,
            FileType::Mp3 => Self::Mp3,
        }
    }
}
