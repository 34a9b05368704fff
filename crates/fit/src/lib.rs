//! Fits Tirando's guitar to recordings of a real instrument.
//!
//! A [`Calibrator`] turns [`Recording`]s of plucked notes into a [`Calibration`], which holds an
//! [`Instrument`](tirando_guitar::Instrument). The modules offer the papers' methods one by one:
//!
//! - [`analysis`]: onset, pitch, partials, their decays and the string's stiffness;
//! - [`loop_filter`]: filters with those decays;
//! - [`excitation`]: what is left of a note without its string;
//! - [`body`]: responses, modes and radiation;
//! - [`expression`]: damping, vibrato and dynamics.

pub mod analysis;
pub mod body;
mod calibrate;
pub mod excitation;
pub mod expression;
mod likeness;
pub mod loop_filter;
mod method_error;
mod numeric;
mod pencil;
#[doc(hidden)]
pub mod png_file;
mod recording;
mod report;
#[doc(hidden)]
pub mod spectrogram;
mod threads;

pub use calibrate::{
    Calibration, CalibrationError, Calibrator, SkipReason, Skipped, Take, Warning,
};
pub use likeness::Likeness;
pub use method_error::MethodError;
pub use recording::{Recording, RecordingError};
