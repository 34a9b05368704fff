//! A physically modelled guitar, with its instruments and control protocol.
//!
//! An [`Instrument`] says how a guitar sounds, a [`Command`] says what the hands do, and a [`Guitar`]
//! turns both into samples, without allocating:
//!
//! ```
//! use tirando_guitar::{Command, Guitar, Instrument};
//!
//! let mut guitar = Guitar::new(&Instrument::classical(), 48_000)?;
//! guitar.apply(Command::fret(5, 3))?;
//! guitar.apply(Command::pluck(5))?;
//! guitar.react("/string[1-3]/pluck?p")?;
//! let (mut left, mut right) = ([0.0; 512], [0.0; 512]);
//! guitar.render(&mut left, &mut right);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Player`] gives commands to one guitar or many on their exact frames. A [`Renderer`] adds
//!   the room and the ending, and plays a whole [`Script`].
//! - [`protocol`] has every command as text. A [`Group`] nests guitars, and any [`Model`] of your
//!   own, under one address tree.
//! - [`models`] has the papers' strings and waveguides, as small compositions of `tirando-dsp` blocks.
//!
//! The feature `files` reads and writes instrument files, and `wav` lets the protocol load sounds.
//!
//! An unoptimized build is many times slower, and may drop out when playing live. Add
//! `[profile.dev.package."*"]` with `opt-level = 3` to your `Cargo.toml`, or use `--release`.
//!
//! On a target without an operating system the crate is `no_std`, and needs only an allocator.

#![cfg_attr(target_os = "none", no_std)]

#[cfg_attr(target_os = "none", macro_use)]
extern crate alloc;

/// What the standard library's prelude and floating-point functions would give.
#[cfg(target_os = "none")]
mod bare {
    pub use alloc::borrow::ToOwned;
    pub use alloc::boxed::Box;
    pub use alloc::string::{String, ToString};
    pub use alloc::vec::Vec;

    pub use num_traits::Float;

    // There are no files, so a path is only a name.
    pub type Path = str;
    pub type PathBuf = String;
}

mod control;
mod engine;
mod instrument;
pub mod models;
#[doc(hidden)]
pub mod note_names;
mod render;
#[doc(hidden)]
pub mod tunings;
mod units;

pub use control::command::{
    Amp, AmpCommand, BodyCommand, Command, Direction, Envelope, FeedbackControl, ParseAmpError,
    Plane, PlaneCommand, Position, ResonatorCommand, StringCommand, Stroke, Touch,
};
pub use control::event::Event;
pub use control::presets::Preset;
pub use control::protocol::CommandError;
pub use control::script::Script;
pub use control::text::decode_text;
pub use control::tree::{Group, GroupError, Levels, Model, Reply};
pub use control::{protocol, script};
pub use engine::{BuildError, Guitar, Response, Sound};
#[cfg(feature = "files")]
pub use instrument::InstrumentFileError;
pub use instrument::{
    Body, Bridge, BridgeMode, Decay, Echo, Instrument, InstrumentError, KNOCK_BANDS, MAX_STRINGS,
    Mode, NoiseBand, Note, Pickup, PickupModel, Pickups, PluckModel, RecordedRoom, StringModel,
};
pub use render::{Master, Player, PlayerError, Rack, RateBridge, Renderer, SetupError};
pub use units::{
    dynamics_from_velocity, hertz as hertz_from_pitch, pitch as pitch_from_hertz,
    pluck_shape_from_db,
};
