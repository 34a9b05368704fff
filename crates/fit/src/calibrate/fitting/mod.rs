//! The fourth stage: predicts every note from the survey, and corrects the instrument until it
//! plays them.

pub(crate) mod brightness;
pub(crate) mod fitter;
pub(crate) mod knock;
pub(crate) mod modes;
pub(crate) mod note_fit;
pub(crate) mod partial_model;
pub(crate) mod pickups;
pub(crate) mod planes;
pub(crate) mod pluck_point;
pub(crate) mod recorded_attack;
pub(crate) mod round;
pub(crate) mod target;
