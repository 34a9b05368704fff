//! The levels that keep recursions away from the denormal numbers, which are slow.
//!
//! The processor's floating-point mode belongs to the caller. So a recursion either stops at
//! [`NEGLIGIBLE`], or is held above the denormal numbers by a little added to its input.

/// -360 dB. The square of any larger `f32` is still a normal number.
pub const NEGLIGIBLE: f64 = 1e-18;

/// Added to the input of a single filter that does not stop by itself.
pub const OFFSET: f32 = NEGLIGIBLE as f32;

/// The peak of the noise that is added to a loop of filters: 300 dB down. It is 60 dB over
/// [`NEGLIGIBLE`], because some states in the loop hold only a small share of the signal.
pub const NOISE: f32 = (1e3 * NEGLIGIBLE) as f32;

/// Added to a sample of such a loop before it is squared. It is 60 dB over the [`NOISE`], so that
/// the noise cannot cancel it.
pub const OFFSET_OVER_NOISE: f32 = (1e6 * NEGLIGIBLE) as f32;

/// Where a mode's bandpass state stops. The lowest mode takes in 3e-7 of its input in a step, so
/// this is far below what a signal that is not negligible adds to it.
pub(crate) const NEGLIGIBLE_MODE_STATE: f64 = 1e-9 * NEGLIGIBLE;

/// Where the step between a biquad's outputs stops. It is far below the first steps that the slowest
/// filter takes on the faintest signal, and far above the denormal numbers of its `f64`.
pub(crate) const NEGLIGIBLE_BIQUAD_STEP: f64 = NEGLIGIBLE * NEGLIGIBLE * NEGLIGIBLE;
