//! Why a request was refused, and why a device does not play.

use crate::limits::{
    MAX_AHEAD_SECONDS, MAX_COMMANDS_AT_ONCE, MAX_LOADS_AT_ONCE, MAX_PACKET_BYTES,
    MAX_PACKETS_A_SECOND,
};
use std::path::PathBuf;
use tirando_guitar::PlayerError;
use tirando_guitar::protocol::{LoadError, ProtocolError};

/// Why a [`Remote`](crate::Remote) refused a request. A refused request changes nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RemoteError {
    /// The text is not a valid message.
    #[error(transparent)]
    Protocol(#[from] ProtocolError),
    /// The command does not fit the guitars.
    #[error(transparent)]
    Command(#[from] PlayerError),
    /// An OSC packet is damaged, or holds what no operation takes.
    #[error("OSC: {0}")]
    Osc(String),
    /// The packet or line is too large.
    #[error("a packet or line may hold at most {MAX_PACKET_BYTES} bytes")]
    TooLarge,
    /// Packets come too fast.
    #[error("more than {MAX_PACKETS_A_SECOND} packets a second; some are being dropped")]
    TooFast,
    /// Too many commands would fall due together.
    #[error("at most {MAX_COMMANDS_AT_ONCE} commands may fall due in a hundredth of a second")]
    TooDense,
    /// The time tag lies too far ahead.
    #[error("the time is more than {MAX_AHEAD_SECONDS} seconds ahead; do the clocks agree?")]
    TooFarAhead,
    /// Too many commands are waiting for their time.
    #[error("too many commands are waiting for their time")]
    QueueFull,
    /// One message asks for too many files.
    #[error("one message may load at most {MAX_LOADS_AT_ONCE} sounds")]
    TooManyLoads,
    /// The network asked for a file, and no folder is open to it.
    #[error("`load` is closed to the network, as no folder of sounds was named")]
    NoFolder,
    /// The network asked for a file that is not in the folder that is open to it.
    #[error("{}: no such file in the folder of sounds", .0.display())]
    NotInFolder(PathBuf),
    /// A sound file could not be read.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The engine is not running. The request was queued, and acts if it runs again.
    #[error("the audio thread does not answer")]
    NoAnswer,
}

/// Why an audio device or a MIDI port cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// The crate was built without its `devices` feature.
    #[error("this build has no support for sound cards and MIDI ports")]
    NotBuilt,
    /// Nothing has the name that was asked for.
    #[error("no {kind} is called \"{name}\"; {}", choices(available))]
    #[non_exhaustive]
    NotFound {
        /// "audio device" or "MIDI port".
        kind: &'static str,
        /// What was asked for.
        name: String,
        /// What there is.
        available: Vec<String>,
    },
    /// The name is a part of several.
    #[error("\"{name}\" fits more than one {kind}; {}", choices(matches))]
    #[non_exhaustive]
    Ambiguous {
        /// "audio device" or "MIDI port".
        kind: &'static str,
        /// What was asked for.
        name: String,
        /// What it fits.
        matches: Vec<String>,
    },
    /// It could not be opened or started.
    #[error("cannot open {what}: {cause}")]
    #[non_exhaustive]
    Open {
        /// The device or port.
        what: String,
        /// What the system said.
        cause: String,
    },
    /// It was unplugged, or stopped working.
    #[error("lost {what}: {cause}")]
    #[non_exhaustive]
    Lost {
        /// The device or port.
        what: String,
        /// What happened.
        cause: String,
    },
}

fn choices(names: &[String]) -> String {
    match names {
        [] => "there is none".to_owned(),
        names => format!("choose from \"{}\"", names.join("\", \"")),
    }
}
