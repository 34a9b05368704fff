//! Limits on requests. A request that exceeds one is refused, and the sound continues.

/// The most commands that may fall due in one hundredth of a second, and so in one bundle.
pub const MAX_COMMANDS_AT_ONCE: usize = 256;
/// How far ahead a command may be timed.
pub const MAX_AHEAD_SECONDS: u32 = 3600;
/// The most packets that a [`Listener`](crate::Listener) reads in a second.
pub const MAX_PACKETS_A_SECOND: u32 = 10_000;
/// The largest packet, and the longest line of text.
pub const MAX_PACKET_BYTES: usize = 16_384;
/// How deep OSC bundles may lie inside each other.
pub const MAX_BUNDLE_DEPTH: usize = 8;
/// The most sounds that one message may load.
pub const MAX_LOADS_AT_ONCE: usize = 16;

// The same limits, under the names that programs written for earlier releases use.
#[doc(hidden)]
pub use self::{
    MAX_AHEAD_SECONDS as AHEAD_SECONDS, MAX_BUNDLE_DEPTH as BUNDLE_DEPTH,
    MAX_COMMANDS_AT_ONCE as COMMANDS_AT_ONCE, MAX_LOADS_AT_ONCE as LOADS_AT_ONCE,
    MAX_PACKET_BYTES as PACKET_BYTES, MAX_PACKETS_A_SECOND as PACKETS_A_SECOND,
};
