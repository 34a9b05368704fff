//! How much a score and a sound bank may ask for. Each limit lies far above real use; past one,
//! reading stops with an error that names it.

pub use tirando_notation::limits::*;

/// The size of a sound bank, all of which is held in memory. General MIDI banks have 5 to 500 MB.
pub const MAX_SOUND_BANK_BYTES: u64 = 2 << 30;

/// The tracks that a sound bank plays. One that needs over 15 channels at once counts once for each 15.
pub const MAX_SOUND_BANK_TRACKS: usize = 256;

// The same limits, under the names that programs written for earlier releases use.
#[doc(hidden)]
pub use tirando_notation::limits::{
    MAX_BARS as BARS, MAX_EVENTS as EVENTS, MAX_FILE_BYTES as FILE_BYTES, MAX_NESTING as NESTING,
    MAX_NOTES as NOTES, MAX_PARTS as PARTS, MAX_REPEATS as REPEATS, MAX_SECONDS as SECONDS,
    MAX_XML_NODES as XML_NODES,
};
