//! Notes as MIDI messages, for the sound bank and for exported files.

pub(crate) mod channel;
pub(crate) mod sharing;
