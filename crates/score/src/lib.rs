//! Fingers scores and tablature, and performs them on Tirando's guitar.
//!
//! A [`Piece`] takes a file to samples, exactly as the `tirando` command does:
//!
//! ```
//! use tirando_score::{Piece, PieceOptions};
//!
//! let piece = Piece::read(b"NoteOn 0 1 57 96\nNoteOff 0.5 1 57 0", &PieceOptions::default())?;
//! let frames: Vec<[f32; 2]> = piece.renderer(48_000)?.render_to_end();
//! assert!(frames.len() > 24_000);
//! # Ok::<(), tirando_score::PieceError>(())
//! ```
//!
//! Its steps can also be taken one at a time:
//!
//! 1. [`Score::open`] reads MIDI, MusicXML, Guitar Pro, text tablature, a chord sheet or SKINI into notes.
//!    It and the model of a score come from `tirando-notation`.
//! 2. [`Fingering::new`] gives each note a guitar, a string and a fret.
//! 3. [`Fingering::perform`] writes what the hands do as a [`Script`](tirando_guitar::Script),
//!    which a [`Renderer`](tirando_guitar::Renderer) turns into sound.
//!
//! [`Piece::write_mix`] writes a [sound file](sound_file).
//! [`Piece::warnings`] lists what was left out or changed. Input is bounded by the [`limits`].

mod csound;
mod error;
mod fingering;
pub mod limits;
mod messages;
mod mix;
mod options;
mod performance;
mod piece;
pub mod sound_file;
mod write;

pub use csound::CsoundScore;
pub use error::{PieceError, PieceErrorKind};
#[doc(hidden)]
pub use fingering::learning;
pub use fingering::{FingeredNote, Fingering, FingeringError, FingeringOptions, Neck, Style};
pub use mix::{GainCurve, LoudnessMeter, Mix};
pub use options::{OptionError, PieceOptions};
#[doc(hidden)]
pub use options::{OptionInfo, Stage};
pub use performance::{PerformanceError, PerformanceOptions};
pub use piece::{Performer, Piece, Track};
pub use tirando_hand::ParseStyleError;
pub use tirando_hand::chord;
pub use tirando_notation::{
    Bar, Change, Curve, Direction, Format, Harmonic, Legato, Note, Part, ReadError, ReadOptions,
    Score, Techniques,
};
