//! From recordings of single notes to an instrument.
//!
//! The [`Calibrator`] runs five stages, each a folder: [`reading`], [`tuning`], [`survey`], [`fitting`]
//! and [`result`]. The other modules are what several stages share.

mod calibrator;
mod comb;
mod error;
mod fitting;
mod limits;
mod note_renderer;
mod options;
mod reading;
mod regression;
mod result;
mod survey;
mod take;
mod tuning;
mod warning;

pub use calibrator::Calibrator;
pub use error::CalibrationError;
pub(crate) use reading::overview;
pub use result::calibration::Calibration;
pub(crate) use result::calibration::Closeness;
pub use take::{SkipReason, Skipped, Take};
pub(crate) use tuning::hertz_of;
pub use warning::Warning;
