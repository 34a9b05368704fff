//! The flags that say what is played and how, and opening a piece with them.

use std::ffi::OsString;
use std::path::Path;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches};
use tirando_score::chord::Pattern;
use tirando_score::{OptionError, OptionInfo, Piece, PieceOptions, Stage};

use crate::shell::{self, Failure};

/// The library's options as flags, up to those of this [`Stage`].
#[derive(Clone, Debug)]
pub struct Flags<const LAST_STAGE: u8>(pub PieceOptions);

pub type FingeringFlags = Flags<{ Stage::Fingering as u8 }>;
pub type PerformanceFlags = Flags<{ Stage::Performance as u8 }>;
pub type MixFlags = Flags<{ Stage::Mix as u8 }>;

impl<const LAST_STAGE: u8> Flags<LAST_STAGE> {
    fn offered() -> impl Iterator<Item = &'static OptionInfo> {
        PieceOptions::list().iter().filter(|option| option.stage as u8 <= LAST_STAGE)
    }
}

impl<const LAST_STAGE: u8> clap::Args for Flags<LAST_STAGE> {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(Self::offered().map(flag))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl<const LAST_STAGE: u8> clap::FromArgMatches for Flags<LAST_STAGE> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(PieceOptions::default());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for option in Self::offered() {
            for value in matches.get_raw(option.name).into_iter().flatten() {
                let refused = |error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error);
                self.0.set(option.name, value).map_err(refused)?;
            }
        }
        Ok(())
    }
}

fn flag(option: &'static OptionInfo) -> Arg {
    let flag = Arg::new(option.name).long(option.name).help(option.help);
    if option.value_name.is_empty() {
        return flag.action(ArgAction::SetTrue);
    }
    // Trying the value here lets clap name the flag and the value in its message.
    let try_value = |value: OsString| match PieceOptions::default().set(option.name, &value) {
        Ok(()) => Ok(value),
        Err(OptionError::Value { expected, .. }) => Err(expected),
        Err(error) => Err(error.to_string()),
    };
    let flag = flag
        .value_name(option.value_name)
        .value_parser(OsStringValueParser::new().try_map(try_value))
        .action(if option.adds { ArgAction::Append } else { ArgAction::Set })
        .allow_negative_numbers(true);
    match option.name {
        "bpm" => flag.conflicts_with("tempo"),
        "cabinet" | "soundfont" => flag.value_hint(clap::ValueHint::AnyPath),
        "pattern" => {
            let names = Vec::from_iter(Pattern::names().map(|(name, _)| name)).join(", ");
            flag.help(format!("{}: {names}", option.help)).allow_hyphen_values(true)
        }
        _ => flag,
    }
}

/// Opens a score or a script, and prints its warnings.
pub fn open(path: &Path, options: &PieceOptions) -> Result<Piece, Failure> {
    let piece = Piece::open(path, options).map_err(Failure::new)?;
    if let Some(factor) = options.tempo.filter(|&factor| factor >= PieceOptions::LIKELY_BPM) {
        shell::warn(format_args!(
            "--tempo {factor} plays {factor} times as fast; for beats a minute, use --bpm {factor}"
        ));
    }
    if let Some(hint) = octave_hint(&piece, options) {
        shell::note(format_args!("hint: {}: {hint}", path.display()));
    }
    for warning in &piece.warnings {
        shell::warn(format_args!("{}: {warning}", path.display()));
    }
    Ok(piece)
}

pub fn octave_hint(piece: &Piece, options: &PieceOptions) -> Option<&'static str> {
    let is_high = piece.fingering.as_ref().is_some_and(|it| it.looks_an_octave_high());
    (is_high && options.transpose.is_none())
        .then_some("looks written an octave above its sound; try --transpose -12")
}
