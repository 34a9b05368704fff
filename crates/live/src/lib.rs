//! Plays Tirando's guitar through an audio device, from MIDI ports and the network.
//!
//! [`connect`] splits a [`Player`](tirando_guitar::Player) into an [`Engine`], which runs on the
//! audio thread of a [`Device`], and a [`Remote`], through which any other thread plays it. A
//! [`Listener`] and a [`MidiPort`] feed a remote; a [`Recorder`] keeps what the engine played.
//!
//! ```
//! use tirando_guitar::{Guitar, Instrument, Player};
//! use tirando_live::{Device, DeviceOptions};
//!
//! let device = Device::null(&DeviceOptions::default());
//! let guitar = Guitar::new(&Instrument::linear(), device.rate())?;
//! let (engine, remote) = tirando_live::connect(Player::new(vec![guitar])?);
//! let stream = device.start(engine)?;
//! remote.react("/string6/fret?3; /string6/pluck")?;
//! assert_eq!(remote.react("/string6/get?fret")?, "/string6/fret?3");
//! drop(stream);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Sound cards and MIDI ports need the `devices` feature, which on Linux needs ALSA's headers.
//! Without it everything else works, and opening one gives [`DeviceError::NotBuilt`].

mod clock;
mod device;
mod engine;
mod error;
mod ledger;
pub mod limits;
mod listener;
mod osc;
mod performer;
mod recorder;
mod remote;
mod worker;

pub use device::{Device, DeviceOptions, MidiPort, Stream};
pub use engine::{Engine, connect, connect_renderer};
pub use error::{DeviceError, RemoteError};
pub use listener::Listener;
pub use recorder::{Recorder, Recording};
pub use remote::Remote;
pub use tirando_midi::{Expression, Guitarist, Key, MidiMode, ParseStyleError, PlayMode, Style};
