//! How much a score may ask for. Each limit lies far above real use; past one, reading stops with
//! [`ReadError::Limit`](crate::ReadError::Limit). A sound bank has limits too.

/// The size of a file, and of what an archive unpacks to. A symphony in MusicXML takes about half.
pub const FILE_BYTES: usize = 64 << 20;

/// How deep XML elements lie within each other. MusicXML and Guitar Pro need about ten levels.
pub const NESTING: usize = 64;

/// The elements and texts of an XML file. A note takes about thirty.
pub const XML_NODES: usize = 5_000_000;

/// The parts of MusicXML and the tracks of Guitar Pro, with each tablature staff counted.
pub const PARTS: usize = 256;

/// How often one passage is played.
pub const REPEATS: u32 = 1_000;

/// The bars of a piece, with repeats written out.
pub const BARS: usize = 100_000;

/// The notes of a piece, with repeats and ornaments written out. A long suite has 10,000.
pub const NOTES: usize = 1_000_000;

/// All that a file holds besides notes: messages (once for each channel that they reach), rests,
/// and the points of bends.
pub const EVENTS: usize = 4_000_000;

/// The length of a piece: six hours.
pub const SECONDS: f64 = 6.0 * 3600.0;

/// The size of a sound bank, all of which is held in memory. General MIDI banks have 5 to 500 MB.
pub const MAX_SOUND_BANK_BYTES: u64 = 2 << 30;

/// The tracks that a sound bank plays. One that needs over 15 channels at once counts once for each 15.
pub const MAX_SOUND_BANK_TRACKS: usize = 256;
