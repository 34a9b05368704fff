//! How much a score may ask for. Each limit lies far above real use; past one, reading stops with
//! [`ReadError::Limit`](crate::ReadError::Limit).

/// The size of a file, and of what an archive unpacks to. A symphony in MusicXML takes about half.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// How deep XML elements lie within each other. MusicXML and Guitar Pro need about ten levels.
pub const MAX_NESTING: usize = 64;

/// The elements and texts of an XML file. A note takes about thirty.
pub const MAX_XML_NODES: usize = 5_000_000;

/// The parts of MusicXML and the tracks of Guitar Pro, with each tablature staff counted.
pub const MAX_PARTS: usize = 256;

/// How often one passage is played.
pub const MAX_REPEATS: u32 = 1_000;

/// The bars of a piece, with repeats written out.
pub const MAX_BARS: usize = 100_000;

/// The notes of a piece, with repeats and ornaments written out. A long suite has 10,000.
pub const MAX_NOTES: usize = 1_000_000;

/// All that a file holds besides notes: messages (once for each channel that they reach), rests,
/// and the points of bends.
pub const MAX_EVENTS: usize = 4_000_000;

/// The length of a piece: six hours.
pub const MAX_SECONDS: f64 = 6.0 * 3600.0;
