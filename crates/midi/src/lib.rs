//! Plays Tirando's guitar from MIDI and MPE, choosing strings and frets.
//!
//! A [`Guitarist`] turns notes and controllers into guitar commands as they arrive. It and the MIDI
//! file reader of `tirando-notation` both use the [`interpreter`], so a message means the same to both.

mod clock;
mod guitarist;
pub mod interpreter;

#[doc(hidden)]
pub use clock::Clock;
pub use guitarist::{Expression, Guitarist, Key, PlayMode, Tuning};
pub use interpreter::MidiMode;
#[doc(hidden)]
pub use tirando_hand::fingering;
pub use tirando_hand::{FingeringError, Neck, ParseStyleError, Style, chord};
