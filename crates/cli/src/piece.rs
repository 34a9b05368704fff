//! The flags that say what is played and how, and opening a piece with them.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use tirando_guitar::Amp;
use tirando_guitar::protocol::MAX_SECONDS;
use tirando_guitar::script::parse_tuning;
use tirando_score::chord::Pattern;
use tirando_score::{Piece, PieceOptions, Style, limits};

use crate::shell::values::number;
use crate::shell::{self, Failure};

/// No one plays this many times too fast, and few pieces have fewer beats a minute.
const LIKELY_BPM: f64 = 20.0;

/// The flags that affect the fingering.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Arrangement {
    /// A built-in instrument (see `tirando instruments`) or an instrument file, for all tracks or, as in 2=bass, for one [default: what each track asks for]
    #[arg(long, value_name = "[TRACK=]NAME|FILE", value_parser = for_track)]
    instrument: Vec<(Option<u16>, String)>,
    /// The amplifier: clean, crunch, lead, bass or none; for one track, as in 2=lead [default: what each track asks for]
    #[arg(long, value_name = "[TRACK=]NAME", value_parser = amp)]
    amp: Vec<(Option<u16>, Amp)>,
    /// Move every note by this many semitones
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = number(-48.0..=48.0))]
    pub transpose: Option<f64>,
    /// The open strings, the one nearest the floor last, as in "D2 A2 D3 G3 B3 E4"
    #[arg(long, value_name = "PITCHES", value_parser = tuning)]
    pub tuning: Option<Tuning>,
    /// Put a capo at this fret
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=24))]
    pub capo: Option<u8>,
    /// Play only this track or part; those with notes count from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub track: Option<u16>,
    /// Leave out this track, to play along; may be repeated
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    pub mute: Vec<u16>,
    /// Multiply the speed
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    pub tempo: Option<f64>,
    /// How the notes are fingered and picked [default: plectrum on steel strings]
    #[arg(long, value_name = "classical|plectrum", value_parser = style)]
    pub style: Option<Style>,
    /// Start at this many quarter notes a minute
    #[arg(long, value_name = "N", conflicts_with = "tempo", value_parser = number(1.0..=1000.0))]
    pub bpm: Option<f64>,
    /// Play only these bars, as in 9-16, 9 or 9-
    #[arg(long, value_name = "FIRST-LAST", value_parser = bars)]
    pub bars: Option<RangeInclusive<u32>>,
    /// Play the score, or the chosen bars, this many times
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::REPEATS)))]
    pub repeat: Option<u32>,
    #[arg(long, value_name = "STEPS|NAME", allow_hyphen_values = true, help = pattern_help())]
    pub pattern: Option<Pattern>,
    /// Take each MIDI channel for a string, as guitar controllers send them
    #[arg(long)]
    pub channel_per_string: bool,
}

/// The flags that affect the performance.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub arrangement: Arrangement,
    /// Play like a person, from 0 (exactly as written) to 1
    #[arg(long, value_name = "AMOUNT", value_parser = number(0.0..=1.0))]
    pub humanize: Option<f64>,
    /// The seed of all random variation [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use this impulse response in place of the amplifier's loudspeaker
    #[arg(long, value_name = "FILE.wav")]
    pub cabinet: Option<PathBuf>,
    /// Add a small room, from 0 (none) to 1
    #[arg(long, value_name = "AMOUNT", value_parser = number(0.0..=1.0))]
    pub room: Option<f64>,
    /// Make the sound exactly this long [default: until it has died away]
    #[arg(long, value_name = "SECONDS", value_parser = number(0.001..=MAX_SECONDS))]
    pub length: Option<f64>,
}

/// Open pitches, string 1 first.
#[derive(Clone, Debug)]
pub struct Tuning(pub Vec<f32>);

fn style(text: &str) -> Result<Style, String> {
    match text.to_lowercase().as_str() {
        "classical" => Ok(Style::Classical),
        "plectrum" => Ok(Style::Plectrum),
        _ => Err("expected classical or plectrum".to_owned()),
    }
}

fn tuning(text: &str) -> Result<Tuning, String> {
    parse_tuning(text).map(Tuning).map_err(|error| error.to_string())
}

/// A value for one track, as in `2=bass`, or for all.
fn for_track(text: &str) -> Result<(Option<u16>, String), String> {
    let is_number = |(track, _): &(&str, &str)| {
        !track.is_empty() && track.bytes().all(|byte| byte.is_ascii_digit())
    };
    match text.split_once('=').filter(is_number).filter(|_| !Path::new(text).exists()) {
        Some((track, value)) => match track.parse() {
            Ok(track @ 1..) if !value.is_empty() => Ok((Some(track), value.into())),
            _ => Err("expected a track's number from 1 and a name, as in 2=bass".into()),
        },
        None => Ok((None, text.into())),
    }
}

fn amp(text: &str) -> Result<(Option<u16>, Amp), String> {
    let (track, name) = for_track(text)?;
    let amp = Amp::ALL.iter().find(|amp| amp.name().eq_ignore_ascii_case(&name));
    let names = || Vec::from_iter(Amp::ALL.iter().map(|amp| amp.name())).join(", ");
    Ok((track, *amp.ok_or_else(|| format!("expected one of: {}", names()))?))
}

/// The last value that was given for all tracks.
fn for_all<T: Clone>(values: &[(Option<u16>, T)]) -> Option<T> {
    values.iter().rfind(|(track, _)| track.is_none()).map(|(_, value)| value.clone())
}

fn for_single<T: Clone>(values: &[(Option<u16>, T)]) -> Vec<(u16, T)> {
    values.iter().filter_map(|(track, value)| Some(((*track)?, value.clone()))).collect()
}

fn factor(text: &str) -> Result<f64, String> {
    let is_bpm = number(LIKELY_BPM..=1000.0)(text).is_ok();
    let hint = if is_bpm { "; for beats a minute, use --bpm" } else { "" };
    number(0.01..=100.0)(text).map_err(|error| error + hint)
}

fn bars(text: &str) -> Result<RangeInclusive<u32>, String> {
    let text = text.replace("..", "-").replace(['–', ':'], "-");
    let (first, last) = text.split_once('-').unwrap_or((&text, &text));
    let last = if last.trim().is_empty() { Ok(u32::MAX) } else { last.trim().parse() };
    match (first.trim().parse(), last) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected the first and the last bar, as in 9-16".into()),
    }
}

fn pattern_help() -> String {
    let names = Vec::from_iter(Pattern::names().map(|(name, _)| name)).join(", ");
    format!("Strum or pick chord names in these steps, as in D-DU-UDU, or in one of: {names}")
}

impl Arrangement {
    /// The instrument that was named for all tracks.
    pub fn instrument(&self) -> Option<String> {
        for_all(&self.instrument)
    }
}

impl Options {
    pub fn to_piece_options(&self) -> PieceOptions {
        let (arrangement, mut options) = (&self.arrangement, PieceOptions::default());
        options.instrument = arrangement.instrument();
        options.track_instruments = for_single(&arrangement.instrument);
        options.amp = for_all(&arrangement.amp);
        options.track_amps = for_single(&arrangement.amp);
        options.cabinet.clone_from(&self.cabinet);
        options.transpose = arrangement.transpose.map(|semitones| semitones as f32);
        options.tuning = arrangement.tuning.clone().map(|tuning| tuning.0);
        options.capo = arrangement.capo;
        options.style = arrangement.style;
        options.track = arrangement.track;
        options.mute.clone_from(&arrangement.mute);
        options.tempo = arrangement.tempo;
        options.bpm = arrangement.bpm;
        options.bars.clone_from(&arrangement.bars);
        options.repeat = arrangement.repeat;
        options.pattern = arrangement.pattern;
        options.channel_per_string = arrangement.channel_per_string;
        options.humanize = self.humanize.map(|amount| amount as f32);
        options.seed = self.seed;
        options.room = self.room.map(|amount| amount as f32);
        options.length_seconds = self.length;
        options
    }
}

/// Opens a score or a script, and prints its warnings.
pub fn open(path: &Path, flags: &Options) -> Result<Piece, Failure> {
    open_with(path, flags, &flags.to_piece_options())
}

/// As [`open`], with options to which a subcommand has added its own.
pub fn open_with(path: &Path, flags: &Options, options: &PieceOptions) -> Result<Piece, Failure> {
    let piece = Piece::open(path, options).map_err(Failure::new)?;
    if let Some(factor) = options.tempo.filter(|&factor| factor >= LIKELY_BPM) {
        shell::warn(format_args!(
            "--tempo {factor} plays {factor} times as fast; for beats a minute, use --bpm {factor}"
        ));
    }
    if let Some(hint) = octave_hint(&piece, flags) {
        shell::note(format_args!("hint: {}: {hint}", path.display()));
    }
    for warning in &piece.warnings {
        shell::warn(format_args!("{}: {warning}", path.display()));
    }
    Ok(piece)
}

pub fn octave_hint(piece: &Piece, flags: &Options) -> Option<&'static str> {
    let is_high = piece.fingering.as_ref().is_some_and(|it| it.looks_an_octave_high());
    (is_high && flags.arrangement.transpose.is_none())
        .then_some("looks written an octave above its sound; try --transpose -12")
}
