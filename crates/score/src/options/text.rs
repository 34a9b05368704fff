//! Each option's name, and how its value is read from text. The command, Python and the page all
//! set their options through this one table.

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use tirando_guitar::protocol::MAX_SECONDS;
use tirando_guitar::script::parse_tuning;
use tirando_hand::fingering::neck::LAST_FRET;

use super::{BPM, PieceOptions};
use crate::{FingeringOptions, limits};

/// Why [`PieceOptions::set`] refused an option.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// No option has this name.
    #[error("there is no option '{0}'")]
    Unknown(String),
    /// The value cannot be read, or is out of range.
    #[error("{name}: {expected}")]
    #[non_exhaustive]
    Value {
        /// The option's name.
        name: &'static str,
        /// What the value should have been.
        expected: String,
    },
}

/// The first step that an option acts on. A command that stops before that step does not offer it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Fingering,
    Performance,
    Mix,
}

/// What a shell needs to offer an option.
#[doc(hidden)]
#[derive(Debug)]
pub struct OptionInfo {
    /// The flag without its dashes.
    pub name: &'static str,
    /// What the help calls its value. It is empty for a switch.
    pub value_name: &'static str,
    pub help: &'static str,
    pub stage: Stage,
    /// Whether each use adds to the earlier ones.
    pub adds: bool,
    set: fn(&mut PieceOptions, &OsStr) -> Result<(), String>,
}

/// An option that is given once, and acts on the fingering.
const USUAL: OptionInfo = OptionInfo {
    name: "",
    value_name: "N",
    help: "",
    stage: Stage::Fingering,
    adds: false,
    set: |_, _| Ok(()),
};

static OPTIONS: &[OptionInfo] = &[
    OptionInfo {
        name: "instrument",
        value_name: "[TRACK=]NAME|FILE",
        help: "A built-in instrument (see `tirando instruments`) or an instrument file, for all tracks or, as in 2=bass, for one [default: what each track asks for]",
        adds: true,
        set: |options, value| {
            set_for_track(&mut options.instrument, &mut options.track_instruments, value)
        },
        ..USUAL
    },
    OptionInfo {
        name: "amp",
        value_name: "[TRACK=]NAME",
        help: "The amplifier: clean, crunch, lead, bass or none; for one track, as in 2=lead [default: what each track asks for]",
        adds: true,
        set: |options, value| set_for_track(&mut options.amp, &mut options.track_amps, value),
        ..USUAL
    },
    OptionInfo {
        name: "transpose",
        help: "Move every note by this many semitones",
        set: |options, value| {
            store(&mut options.transpose, number(value, FingeringOptions::SEMITONES))
        },
        ..USUAL
    },
    OptionInfo {
        name: "tuning",
        value_name: "PITCHES",
        help: "The open strings, the one nearest the floor last, as in \"D2 A2 D3 G3 B3 E4\"",
        set: |options, value| store(&mut options.tuning, parse_tuning(text(value)?)),
        ..USUAL
    },
    OptionInfo {
        name: "capo",
        help: "Put a capo at this fret",
        set: |options, value| store(&mut options.capo, whole_number(value, 0..=LAST_FRET)),
        ..USUAL
    },
    OptionInfo {
        name: "track",
        help: "Play only this track or part; those with notes count from 1",
        set: |options, value| store(&mut options.track, whole_number(value, TRACKS)),
        ..USUAL
    },
    OptionInfo {
        name: "mute",
        help: "Leave out this track, to play along; may be repeated",
        adds: true,
        set: |options, value| {
            let tracks = text(value)?.split(',').map(|track| whole_number(track.as_ref(), TRACKS));
            options.mute.extend(tracks.collect::<Result<Vec<_>, _>>()?);
            Ok(())
        },
        ..USUAL
    },
    OptionInfo {
        name: "tempo",
        value_name: "FACTOR",
        help: "Multiply the speed",
        set: |options, value| store(&mut options.tempo, tempo_factor(value)),
        ..USUAL
    },
    OptionInfo {
        name: "style",
        value_name: "classical|plectrum",
        help: "How the notes are fingered and picked [default: plectrum on steel strings]",
        set: |options, value| store(&mut options.style, text(value)?.parse()),
        ..USUAL
    },
    OptionInfo {
        name: "bpm",
        help: "Start at this many quarter notes a minute",
        set: |options, value| store(&mut options.bpm, number(value, BPM)),
        ..USUAL
    },
    OptionInfo {
        name: "bars",
        value_name: "FIRST-LAST",
        help: "Play only these bars, as in 9-16, 9 or 9-",
        set: |options, value| store(&mut options.bars, bars(text(value)?)),
        ..USUAL
    },
    OptionInfo {
        name: "repeat",
        help: "Play the score, or the chosen bars, this many times",
        set: |options, value| {
            store(&mut options.repeat, whole_number(value, 1..=limits::MAX_REPEATS))
        },
        ..USUAL
    },
    OptionInfo {
        name: "pattern",
        value_name: "STEPS|NAME",
        help: "Strum or pick chord names in these steps, as in D-DU-UDU, or in a named pattern",
        set: |options, value| store(&mut options.pattern, text(value)?.parse()),
        ..USUAL
    },
    OptionInfo {
        name: "channel-per-string",
        value_name: "",
        help: "Take each MIDI channel for a string, as guitar controllers send them",
        set: |options, value| {
            options.channel_per_string = switch(text(value)?)?;
            Ok(())
        },
        ..USUAL
    },
    OptionInfo {
        name: "humanize",
        value_name: "AMOUNT",
        help: "Play like a person, from 0 (exactly as written) to 1",
        stage: Stage::Performance,
        set: |options, value| store(&mut options.humanize, number(value, 0.0..=1.0)),
        ..USUAL
    },
    OptionInfo {
        name: "seed",
        help: "The seed of all random variation [default: 0]",
        stage: Stage::Performance,
        set: |options, value| store(&mut options.seed, whole_number(value, 0..=u64::MAX)),
        ..USUAL
    },
    OptionInfo {
        name: "cabinet",
        value_name: "FILE.wav",
        help: "Use this impulse response in place of the amplifier's loudspeaker",
        stage: Stage::Performance,
        set: |options, value| store(&mut options.cabinet, path(value).map(Path::to_owned)),
        ..USUAL
    },
    OptionInfo {
        name: "room",
        value_name: "AMOUNT",
        help: "Add a small room, from 0 (none) to 1",
        stage: Stage::Performance,
        set: |options, value| store(&mut options.room, number(value, 0.0..=1.0)),
        ..USUAL
    },
    OptionInfo {
        name: "length",
        value_name: "SECONDS",
        help: "Make the sound exactly this long [default: until it has died away]",
        stage: Stage::Performance,
        set: |options, value| {
            store(&mut options.length_seconds, number(value, 0.001..=MAX_SECONDS))
        },
        ..USUAL
    },
    OptionInfo {
        name: "soundfont",
        value_name: "BANK.sf2",
        help: "Play drums, voices and keys from this SoundFont 2 bank",
        stage: Stage::Mix,
        set: |options, value| store(&mut options.soundfont, path(value).map(Path::to_owned)),
        ..USUAL
    },
];

const TRACKS: RangeInclusive<u16> = 1..=u16::MAX;

impl PieceOptions {
    /// A tempo factor of this or more was more likely meant as beats a minute. No one plays that
    /// many times too fast, and few pieces are slower.
    #[doc(hidden)]
    pub const LIKELY_BPM: f64 = 20.0;

    /// Sets an option as the command's flag of this name does. An underscore in the name counts as
    /// a hyphen, and a switch takes `true` or `false`.
    ///
    /// ```
    /// let mut options = tirando_score::PieceOptions::default();
    /// options.set("instrument", "2=bass")?;
    /// options.set("bars", "9-16")?;
    /// assert_eq!(options.bars, Some(9..=16));
    /// assert!(options.set("room", "2").is_err());
    /// # Ok::<(), tirando_score::OptionError>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such option, or the value does not fit it. Nothing is changed then.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<(), OptionError> {
        let flag = name.replace('_', "-");
        let option = OPTIONS.iter().find(|option| option.name == flag);
        let option = option.ok_or_else(|| OptionError::Unknown(name.into()))?;
        (option.set)(self, value.as_ref())
            .map_err(|expected| OptionError::Value { name: option.name, expected })
    }

    /// Every option that [`set`](Self::set) takes.
    #[doc(hidden)]
    pub fn list() -> &'static [OptionInfo] {
        OPTIONS
    }
}

fn store<T>(field: &mut Option<T>, value: Result<T, impl Display>) -> Result<(), String> {
    *field = Some(value.map_err(|error| error.to_string())?);
    Ok(())
}

fn text(value: &OsStr) -> Result<&str, String> {
    value.to_str().ok_or_else(|| "expected text in UTF-8".into())
}

fn path(value: &OsStr) -> Result<&Path, &'static str> {
    if value.is_empty() { Err("expected the name of a file") } else { Ok(Path::new(value)) }
}

/// NaN is in no range. A decimal comma reads as a point.
fn number<T: FromStr + PartialOrd + Display>(
    value: &OsStr,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    let number = text(value)?.trim().replace(',', ".").parse().ok();
    let expected = || format!("expected a number from {} to {}", range.start(), range.end());
    number.filter(|number| range.contains(number)).ok_or_else(expected)
}

fn whole_number<T: FromStr + PartialOrd + Display>(
    value: &OsStr,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    number(value, range).map_err(|expected| expected.replace("a number", "a whole number"))
}

fn switch(text: &str) -> Result<bool, String> {
    match text {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err("expected true or false".into()),
    }
}

fn tempo_factor(value: &OsStr) -> Result<f64, String> {
    let is_bpm = number(value, PieceOptions::LIKELY_BPM..=*BPM.end()).is_ok();
    let hint = if is_bpm { "; for beats a minute, use --bpm" } else { "" };
    number(value, FingeringOptions::TEMPO_FACTORS).map_err(|expected| expected + hint)
}

fn bars(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let text = text.replace("..", "-").replace(['–', ':'], "-");
    let (first, last) = text.split_once('-').unwrap_or((&text, &text));
    let last = if last.trim().is_empty() { Ok(u32::MAX) } else { last.trim().parse() };
    match (first.trim().parse(), last) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected the first and the last bar, as in 9-16"),
    }
}

/// Sets a value for one track, as in `2=bass`, or else for all.
fn set_for_track<T: FromStr<Err: Display>>(
    for_all: &mut Option<T>,
    for_tracks: &mut Vec<(u16, T)>,
    value: &OsStr,
) -> Result<(), String> {
    let text = text(value)?;
    let is_number =
        |track: &str| !track.is_empty() && track.bytes().all(|byte| byte.is_ascii_digit());
    // A file may have such a name.
    let split =
        text.split_once('=').filter(|(track, _)| is_number(track) && !Path::new(text).exists());
    let Some((track, name)) = split else { return store(for_all, text.parse()) };
    match track.parse() {
        Ok(track @ 1..) if !name.is_empty() => {
            for_tracks.push((track, name.parse().map_err(|error: T::Err| error.to_string())?));
            Ok(())
        }
        _ => Err("expected a track's number from 1 and a name, as in 2=bass".into()),
    }
}
