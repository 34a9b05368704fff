//! The last stage: plays the takes back on the instrument, and tells the player how close it is.

pub(crate) mod calibration;
pub(crate) mod verdict;
