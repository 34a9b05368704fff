//! The settings that the stages of a calibration share.

use tirando_guitar::Pickup;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// What the notes were recorded with, if that was given: a pickup, or else a microphone.
    pub pickup: Option<Option<Pickup>>,
    pub partial_decays: bool,
    pub excitations: bool,
    pub as_recorded: bool,
}
