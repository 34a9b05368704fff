//! Reads MIDI, MusicXML, Guitar Pro, text tablature, chord sheets and SKINI into one model of notes.
//!
//! ```
//! use tirando_notation::{ReadOptions, Score};
//!
//! let score = Score::read(b"NoteOn 0 1 57 96\nNoteOff 0.5 1 57 0", &ReadOptions::default())?;
//! assert_eq!(score.parts[0].notes[0].pitch, 57.0);
//! # Ok::<(), tirando_notation::ReadError>(())
//! ```
//!
//! [`Score::warnings`] lists what was left out or assumed. Input is bounded by the [`limits`].
//! This crate makes no sound: `tirando-score` fingers and performs a [`Score`].

pub mod limits;
mod model;
mod read;

pub use model::{Bar, Change, Curve, Direction, Harmonic, Legato, Note, Part, Score, Techniques};
pub use read::{Format, ReadError, ReadOptions};
pub use tirando_hand::chord;

/// What `tirando-score` needs to perform a score and to write it out again. Like the other hidden
/// items of this crate, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::model::{ChordChange, Patch};
    pub use crate::read::label;
    pub use crate::read::midi::strings::{CONTROLLER_STRINGS, channel_name};
    pub use crate::read::musicxml::USUAL_VOLUME;
    pub use crate::read::musicxml::harmony::KINDS;
    pub use crate::read::text::{counted, has_word, listed};
}
