//! The flags of `tirando play`.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tirando_dsp::wav::Format;
use tirando_guitar::{Command, Instrument};
use tirando_live::{Guitarist, MidiMode, PlayMode, Style};

use crate::piece::PerformanceFlags;
use crate::shell::values;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tirando play piece.mid
  tirando play --list
  tirando play --midi keystation --buffer 128 --record take1.wav
  tirando play --listen 9000 --device null --record take2.wav

Without a score, type messages such as /string6/pluck?2, or /list to see them all.")]
pub struct Args {
    /// A score or control script, of any kind that `render` takes
    pub(super) score: Option<PathBuf>,
    /// Take MIDI from the port with this name or part of a name; may be repeated
    #[arg(long, value_name = "PORT")]
    pub(super) midi: Vec<String>,
    /// Take text and OSC over UDP; without an address, from this machine only
    #[arg(long, value_name = "[ADDRESS:]PORT", value_parser = address)]
    pub(super) listen: Option<SocketAddr>,
    /// Let `load` from the network read the sounds under this folder
    #[arg(long, value_name = "FOLDER", requires = "listen")]
    pub(super) sounds: Option<PathBuf>,
    /// The audio device's name or part of it; null needs no sound card [default: the system's]
    #[arg(long, value_name = "NAME|null")]
    pub(super) device: Option<String>,
    /// List the audio devices and MIDI ports
    #[arg(long, exclusive = true)]
    pub(super) list: bool,
    /// The sample rate [default: 48000, or else the device's own]
    #[arg(long, value_name = "HZ", value_parser = values::rate())]
    pub(super) rate: Option<u32>,
    /// The frames in a block; fewer answer sooner, and drop out sooner [default: 256]
    #[arg(long, value_name = "FRAMES", value_parser = clap::value_parser!(u32).range(8..=8192))]
    pub(super) buffer: Option<u32>,
    /// Keep what is played in this WAV file
    #[arg(long, value_name = "OUT.wav")]
    pub(super) record: Option<PathBuf>,
    /// Let the recording replace a file of another kind
    #[arg(long, requires = "record")]
    pub(super) force: bool,
    /// How the recording's samples are stored
    #[arg(long, default_value = "i24", ignore_case = true, value_parser = values::sample_format())]
    pub(super) format: Format,
    /// Take MIDI as MPE, from a controller that does not announce it
    #[arg(long, conflicts_with = "channel-per-string")]
    mpe: bool,
    /// How far a full pitch bend goes, until the controller says [default: 2]
    #[arg(long, value_name = "SEMITONES", value_parser = clap::value_parser!(u8).range(0..=48))]
    bend_range: Option<u8>,
    /// The same on MPE's member channels [default: 48]
    #[arg(long, value_name = "SEMITONES", value_parser = clap::value_parser!(u8).range(0..=96))]
    mpe_bend_range: Option<u8>,
    /// What the keys do: pluck notes, play one legato line, or hold chords to be strummed
    #[arg(long, default_value = "poly", ignore_case = true, value_parser = mode())]
    mode: PlayMode,
    /// Keep the index finger at this fret
    #[arg(long, value_name = "FRET", value_parser = clap::value_parser!(u8).range(1..=16))]
    position: Option<u8>,
    /// Play the keys on this string wherever it reaches them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=12))]
    string: Option<u8>,
    /// The first of the 18 key switches; 21 and 91 fit an 88-key keyboard
    #[arg(long, value_name = "KEY|off", default_value = "10", value_parser = key_switches)]
    key_switches: KeySwitches,
    #[command(flatten)]
    pub(super) flags: PerformanceFlags,
}

/// The first key switch, or None if they are off.
#[derive(Clone, Copy, Debug)]
struct KeySwitches(Option<u8>);

impl Args {
    /// The commands for the flags that set the guitar itself. A score's performance holds these already.
    pub(super) fn settings(&self, instrument: &Instrument) -> impl Iterator<Item = Command> {
        let options = &self.flags.0;
        let settings = [
            options.capo.map(Command::Capo),
            options.transpose.map(Command::Transpose),
            options
                .humanize
                .map(|amount| Command::Variation((instrument.pluck.variation + amount).min(4.0))),
        ];
        settings.into_iter().flatten().filter(|_| self.score.is_none())
    }

    /// Sets how MIDI is to be played.
    pub(super) fn configure(&self, guitarist: &mut Guitarist, instrument: &Instrument) {
        let options = &self.flags.0;
        if options.channel_per_string {
            guitarist.set_mode(MidiMode::Strings);
        } else if self.mpe {
            guitarist.set_mode(MidiMode::Mpe);
        }
        if let Some(semitones) = self.bend_range {
            guitarist.set_bend_range(semitones);
        }
        if let Some(semitones) = self.mpe_bend_range {
            guitarist.set_mpe_bend_range(semitones);
        }
        if let Some(pattern) = options.pattern {
            guitarist.set_pattern(pattern);
        }
        if let Some(bpm) = options.bpm {
            guitarist.set_tempo(4.0 * 60.0 / bpm, None);
        }
        guitarist.set_style(options.style.unwrap_or(Style::of(instrument)));
        guitarist.set_play_mode(self.mode, drop);
        guitarist.force_position(self.position);
        guitarist.force_string(self.string);
        guitarist.move_key_switches(self.key_switches.0);
        guitarist.set_capo(options.capo.unwrap_or(0));
    }
}

fn address(text: &str) -> Result<SocketAddr, String> {
    if let Ok(port) = text.trim_start_matches(':').parse::<u16>() {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    // Most OSC programs send to `localhost` over IPv4 alone.
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| {
        "expected a port up to 65535, or an address and a port as in 127.0.0.1:9000".to_owned()
    })
}

fn mode() -> impl TypedValueParser<Value = PlayMode> {
    PossibleValuesParser::new(PlayMode::ALL.iter().map(|mode| mode.1)).map(|name| {
        let found = PlayMode::ALL.iter().find(|mode| mode.1.eq_ignore_ascii_case(&name));
        found.map_or(PlayMode::default(), |mode| mode.0)
    })
}

fn key_switches(text: &str) -> Result<KeySwitches, String> {
    match text.parse() {
        Ok(key @ ..=110) => Ok(KeySwitches(Some(key))),
        _ if text.eq_ignore_ascii_case("off") => Ok(KeySwitches(None)),
        _ => Err("expected a key from 0 to 110, or off".to_owned()),
    }
}
