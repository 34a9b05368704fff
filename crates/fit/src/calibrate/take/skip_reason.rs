//! Why a file or a take is not used.

use crate::RecordingError;
use crate::calibrate::limits::{MAX_TAKES, MIN_RATE, MIN_TAKE_SECONDS};

/// Why a file was not used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SkipReason {
    /// It is not a sound file, or is damaged.
    #[error(transparent)]
    Unreadable(#[from] RecordingError),
    /// Its sample rate is under 8 kHz.
    #[error("a sample rate of {0} Hz is too low: the least is {MIN_RATE} Hz")]
    LowRate(u32),
    /// It holds no sound.
    #[error("it is silent")]
    Silent,
    /// The note lasts less than 0.3 s.
    #[error("the sound is too short: a note must ring for {MIN_TAKE_SECONDS} s")]
    TooShort,
    /// It is noise, a knock, or a sound whose pitch moves.
    #[error("it has no steady pitch between 27 and 2200 Hz")]
    NoPitch,
    /// It is a chord, or its partials are not those of a string.
    #[error("it is not the sound of one string: a chord, a bell or a pure tone")]
    NotOneString,
    /// It swells, as a bowed or blown note does.
    #[error("it swells, where a plucked note starts at once")]
    Swells,
    /// It is held, as an organ's note is.
    #[error("it does not die away as a plucked note does")]
    Sustained,
    /// There are more than 144 takes, and this one repeats a note.
    #[error("there are more takes than the {MAX_TAKES} that are used")]
    Surplus,
    /// Its name gives another technique, such as `staccato` or `hammer`, and other files have none.
    #[error("its name says that it is not a plain pluck")]
    Technique,
    /// The instrument that fits the other takes cannot play anything like it.
    #[error("it sounds unlike the other notes, and unlike any plucked string that fits them")]
    Unlike,
    /// It is part of a piece of music, where strings sound together and cut each other short.
    #[error("it is chords or a piece of music, where notes overlap or are cut short")]
    Music,
}
