//! The limits on what a calibration takes in.

/// Every fret of twelve strings, three times over.
pub(crate) const MAX_FILES: usize = 1000;
/// Every note of a guitar's neck once. The regression's time grows with the cube of this number.
pub(crate) const MAX_TAKES: usize = 144;
/// At most this much of a note is kept. Later parts are lost in noise, or faded by an editor.
pub(crate) const MAX_TAKE_SECONDS: f64 = 4.0;
pub(crate) const MIN_TAKE_SECONDS: f64 = 0.3;
pub(crate) const MIN_RATE: u32 = 8000;
