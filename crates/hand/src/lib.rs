//! What a guitarist's hands know: chords, their shapes, strumming patterns and the costs of fingering.
//!
//! The live guitarist of `tirando-midi` and the fingering search of `tirando-score` both choose
//! their strings and frets by these costs.

pub mod chord;
#[doc(hidden)]
pub mod fingering;

pub use fingering::costs::{ParseStyleError, Style};
pub use fingering::{FingeringError, Neck};
