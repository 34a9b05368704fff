//! The neck, chord shapes, and the effort of the left hand.
//!
//! This module is shared with `tirando-midi` and `tirando-score`. Apart from what the crate's
//! root exports, it may change in any release.

pub mod costs;
pub mod hand;
mod learned;
pub mod neck;
pub mod shape;

pub use neck::Neck;

/// Notes that start closer than this are heard, and fingered, as one chord.
pub const CHORD_SECONDS: f64 = 0.03;
/// Keys that go down this close together are one chord, and not a slur or a legato line.
pub const TOGETHER_SECONDS: f64 = 0.05;
/// The widest slur that the fingers can stretch to.
pub const SLUR_FRETS: f32 = 5.0;
/// A note or chord is alone if no other starts within this time.
pub const ALONE_SECONDS: f64 = 1.5;

/// What one note asks of the hand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demand {
    /// The note's index in the list that the demands were made from.
    pub note: usize,
    pub start: f64,
    /// Until when a finger must hold it.
    pub end: f64,
    /// Until when it should go on sounding, if its string is free.
    pub rings_until: f64,
    /// When its pitch is next struck; infinite if never.
    pub recurs_at: f64,
    /// The pitch of the stopped string, on the neck.
    pub pitch: f32,
    /// Whether the note is a harmonic, and the neck has the string for it.
    pub harmonic: bool,
    /// The string's index and the fret, if the score gives them.
    pub given: Option<(u8, u8)>,
    /// The demand before it in its voice, if the left hand alone leads from there.
    pub slurred_from: Option<u32>,
    /// Bends, slides and vibrato need a finger on the string.
    pub wants_finger: bool,
    pub wants_open: bool,
    /// Whether it is struck together with other notes.
    pub in_chord: bool,
    /// Whether it, or its chord, has no neighbours in time. It then takes the lowest place.
    pub is_alone: bool,
    /// Whether it is one of a run of quick repetitions.
    pub is_tremolo: bool,
    /// Whether its pitch comes back as every second note.
    pub is_pedal: bool,
    /// Whether even a slight overlap with the next note means that they are on different strings.
    pub has_exact_end: bool,
    /// The pitch class of the major key around it, if that is known.
    pub tonic: Option<u8>,
    /// The highest pitch of the notes around it.
    pub ceiling: f32,
    /// The index of the string that a real player chose. It is used only for learning.
    pub label: Option<u8>,
}

/// Why a score could not be fingered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FingeringError {
    /// An option, a tuning or a capo is out of range.
    #[error("the {what} must be {expected}")]
    #[non_exhaustive]
    Setting {
        /// Which one.
        what: &'static str,
        /// Its range.
        expected: &'static str,
    },
    /// A note has a time, pitch or strength that is NaN or out of range.
    #[error("note {note} of track {track} has a time, pitch or velocity out of range")]
    #[non_exhaustive]
    Note {
        /// The part's track number.
        track: usize,
        /// The note's place in the part, from 1.
        note: usize,
    },
    /// At the chosen tempo the piece is longer than a score may be.
    #[error("at this tempo the piece is over the limit of 6 hours")]
    TooLong,
}

pub fn note_out_of_range(track: usize, note: usize) -> FingeringError {
    FingeringError::Note { track, note }
}

pub fn require(
    holds: bool,
    what: &'static str,
    expected: &'static str,
) -> Result<(), FingeringError> {
    if holds { Ok(()) } else { Err(FingeringError::Setting { what, expected }) }
}

/// How long a slide over this many frets takes, where there is time: 50 ms to get going, and 20 for each fret.
pub fn slide_seconds(frets: f32) -> f64 {
    0.05 + 0.02 * f64::from(frets.abs())
}
