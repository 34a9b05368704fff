//! The first stage: finds the plucks in the files, cleans them, and keeps the best as takes.

pub(crate) mod automatic_gain;
pub(crate) mod clipping;
pub(crate) mod cut;
pub(crate) mod file_notes;
pub(crate) mod folder;
pub(crate) mod onsets;
pub(crate) mod overview;
pub(crate) mod playing;
pub(crate) mod plucked;
pub(crate) mod selection;
