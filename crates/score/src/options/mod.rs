//! The options of a [`Piece`](crate::Piece).

mod text;

use std::ops::RangeInclusive;
use std::path::PathBuf;

use tirando_guitar::Amp;
use tirando_hand::chord::Pattern;
use tirando_notation::internal::listed;

use crate::error::{Cause, PieceErrorKind};
use crate::mix::bank_file::LoadedBank;
use crate::{FingeringOptions, PerformanceOptions, ReadOptions, limits};

pub use text::{OptionError, OptionInfo, Stage};

/// The quarter notes a minute that [`PieceOptions::bpm`] takes.
const BPM: RangeInclusive<f64> = 1.0..=1000.0;

/// Overrides for a piece: the flags of `tirando render`. `None` keeps what the file says.
///
/// ```
/// let mut options = tirando_score::PieceOptions::default();
/// options.instrument = Some("steel".into());
/// options.set("humanize", "0.7")?;
/// # Ok::<(), tirando_score::OptionError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PieceOptions {
    /// The instrument of all tracks: the name of a built-in one, or the path of an instrument file.
    pub instrument: Option<String>,
    /// The instruments of single tracks, each with its track's number.
    pub track_instruments: Vec<(u16, String)>,
    /// The amplifier. In a band it is that of the electric guitars, unless `instrument` is set.
    pub amp: Option<Amp>,
    /// The amplifiers of single tracks, each with its track's number.
    pub track_amps: Vec<(u16, Amp)>,
    /// A WAV file with an impulse response, in place of the guitar amplifiers' own loudspeakers. It
    /// is made as loud as they are.
    pub cabinet: Option<PathBuf>,
    /// The tracks to leave out. The others sound as they do with them.
    pub mute: Vec<u16>,
    /// Whether each track has guitars of its own, as [stems](crate::Piece::stem) need. Otherwise
    /// the voices of a MIDI solo share one guitar.
    pub separate_tracks: bool,
    /// A SoundFont 2 bank for drums, voices and keys, which a [`Mix`](crate::Mix) plays. Pieces that
    /// are opened with these options, or with clones of them, share one copy of it in memory.
    pub soundfont: Option<PathBuf>,
    /// How chord names are strummed or picked.
    pub pattern: Option<Pattern>,
    /// The numbers of the only bars to play.
    pub bars: Option<RangeInclusive<u32>>,
    /// How many times the score or its chosen bars are played, up to [`limits::MAX_REPEATS`].
    pub repeat: Option<u32>,
    /// The tempo at the start, in quarter notes a minute. Later changes keep their proportion.
    pub bpm: Option<f64>,
    /// Semitones added to every note, from -48 to 48.
    pub transpose: Option<f32>,
    /// The open strings as MIDI pitches, string 1 first.
    pub tuning: Option<Vec<f32>>,
    /// The fret of the capo. Where it or the tuning changes the key, the rest of a band follows.
    pub capo: Option<u8>,
    /// The only track to play, or in a script the only guitar, counted from 1.
    pub track: Option<u16>,
    /// A factor on the speed, from 0.01 to 100.
    pub tempo: Option<f64>,
    /// The style of fingering and picking.
    pub style: Option<crate::Style>,
    /// Whether each MIDI channel is a string.
    pub channel_per_string: bool,
    /// How freely it is played, from 0 (exactly as written) to 1.
    pub humanize: Option<f32>,
    /// The seed of all random variation.
    pub seed: Option<u64>,
    /// How much of the room is heard, from 0 to 1.
    pub room: Option<f32>,
    /// The exact length of the sound.
    pub length_seconds: Option<f64>,
    pub(crate) loaded_bank: LoadedBank,
}

impl PieceOptions {
    pub(crate) fn reading(&self) -> ReadOptions {
        let mut options = ReadOptions::default()
            .track(self.track.map(usize::from))
            .channel_per_string(self.channel_per_string)
            .pattern(self.pattern);
        options.plays_percussion = self.soundfont.is_some();
        options
    }

    pub(crate) fn check(&self) -> Result<(), Cause> {
        if self.repeat.is_some_and(|times| !(1..=limits::MAX_REPEATS).contains(&times)) {
            let cause = format!("the number of repeats must be from 1 to {}", limits::MAX_REPEATS);
            return Err(PieceErrorKind::Option.because(cause));
        } else if self.bpm.is_some_and(|bpm| !BPM.contains(&bpm)) {
            return Err(
                PieceErrorKind::Option.because("the tempo must be from 1 to 1000 beats a minute")
            );
        }
        Ok(self.fingering().check()?)
    }

    /// Fails if an option names a track that is not among these.
    pub(crate) fn check_tracks(&self, tracks: &[usize]) -> Result<(), Cause> {
        let mut named = self
            .track_instruments
            .iter()
            .map(|it| it.0)
            .chain(self.track_amps.iter().map(|it| it.0))
            .chain(self.mute.iter().copied());
        // With one track chosen, what is said of the others does not matter.
        if let Some(unknown) =
            named.find(|&it| self.track.is_none() && !tracks.contains(&it.into()))
        {
            let tracks = listed(&Vec::from_iter(tracks.iter().map(usize::to_string)));
            return Err(PieceErrorKind::Option
                .because(format!("there is no track {unknown}; choose from {tracks}")));
        }
        Ok(())
    }

    /// The last setting for a track.
    pub(crate) fn for_track<T>(settings: &[(u16, T)], track: usize) -> Option<&T> {
        settings.iter().rfind(|it| usize::from(it.0) == track).map(|it| &it.1)
    }

    /// The instrument that is named for a track, or else for all.
    pub(crate) fn instrument_of(&self, track: usize) -> Option<&str> {
        Self::for_track(&self.track_instruments, track)
            .or(self.instrument.as_ref())
            .map(String::as_str)
    }

    pub(crate) fn is_muted(&self, track: usize) -> bool {
        self.mute.iter().any(|&muted| usize::from(muted) == track)
    }

    pub(crate) fn fingering(&self) -> FingeringOptions {
        FingeringOptions::default()
            .tuning(self.tuning.clone())
            .capo(self.capo)
            .style(self.style)
            .transpose(self.transpose.unwrap_or(0.0))
            .tempo(self.tempo.unwrap_or(1.0))
    }

    pub(crate) fn performance(&self) -> PerformanceOptions {
        PerformanceOptions::default()
            .humanize(self.humanize.unwrap_or(0.0))
            .seed(self.seed.unwrap_or(0))
    }
}
