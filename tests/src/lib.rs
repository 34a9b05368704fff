//! What tests and benchmarks share. Its doctests are the snippets of the READMEs and the manual.

mod assertions;
pub mod changes;
mod measure;
pub mod naive;
mod play;
pub mod techniques;

pub use assertions::{assert_near, assert_over};
pub use measure::{Clip, cents, hertz};
pub use play::{RATE, play, play_on};

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../crates/dsp/README.md")]
#[doc = include_str!("../../crates/guitar/README.md")]
#[doc = include_str!("../../crates/hand/README.md")]
#[doc = include_str!("../../crates/midi/README.md")]
#[doc = include_str!("../../crates/notation/README.md")]
#[doc = include_str!("../../crates/score/README.md")]
#[doc = include_str!("../../crates/live/README.md")]
struct CrateReadmes;

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
struct TutorialPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/live.md")]
struct LivePage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/performing.md")]
struct PerformingPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/scores.md")]
struct ScoresPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/blocks.md")]
struct BlocksPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/protocol.md")]
struct ProtocolPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/chords.md")]
struct ChordsPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/bands.md")]
struct BandsPage;
