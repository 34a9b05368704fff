//! Renders all the players of a piece, and sets the loudness of the result.

pub(crate) mod backing;
pub(crate) mod balance;
pub(crate) mod bank_file;
mod loudness;

use std::fmt;

#[cfg(feature = "parallel")]
use rayon::prelude::*;
use tirando_guitar::{Command, Event, Master, Player, Script, StringCommand};

pub use loudness::{GainCurve, LoudnessMeter};

use crate::Piece;
use crate::piece::Cause;
use backing::Sampler;

/// More guitars than this stay in one player, where those of one kind share their tables.
const MOST_PLAYERS: usize = 16;

/// The sound of a [`Piece`]: its guitars, its sound bank and its room. Without a sound bank, the
/// samples are those of [`Piece::renderer`].
///
/// With the feature `parallel`, the players render on rayon's threads, which pays for blocks of
/// some thousand frames. It allocates, and so is not for an audio callback.
pub struct Mix {
    channels: Vec<Channel>,
    master: Master,
    min_frames: u64,
}

/// A part of a piece's sound.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stem {
    Track(usize),
    /// A guitar, and one of its strings.
    String(u16, u8),
}

/// One player, and its last block.
struct Channel {
    source: Source,
    left: Vec<f32>,
    right: Vec<f32>,
}

enum Source {
    Guitars(Box<Player>),
    Bank(Box<Sampler>),
}

impl fmt::Debug for Mix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mix").field("master", &self.master).finish_non_exhaustive()
    }
}

impl Mix {
    /// `stem` is the only part to play, and the length of the whole in frames.
    pub(crate) fn new(piece: &Piece, rate: u32, stem: Option<(Stem, u64)>) -> Result<Self, Cause> {
        let script = &piece.script;
        let scripts = match stem.map(|stem| stem.0) {
            None if script.header.guitars > MOST_PLAYERS => vec![script.clone()],
            None => {
                (1..=script.header.guitars as u16).map(|guitar| alone(script, guitar)).collect()
            }
            Some(Stem::Track(number)) => {
                let track = piece.tracks.iter().find(|track| track.number == number);
                let track = track.ok_or_else(|| format!("there is no track {number}"))?;
                track.guitars.iter().map(|&guitar| alone(script, guitar)).collect()
            }
            Some(Stem::String(guitar, string)) => {
                let all = piece.strings();
                if !all.contains(&(guitar, string)) {
                    return Err(format!("there is no string {string} of guitar {guitar}").into());
                }
                let others = all.into_iter().filter(|it| it.0 == guitar && it.1 != string);
                vec![without_strings(alone(script, guitar), others.map(|it| it.1))]
            }
        };
        #[cfg(feature = "parallel")]
        let scripts = scripts.into_par_iter();
        #[cfg(not(feature = "parallel"))]
        let scripts = scripts.into_iter();
        let players: Result<Vec<_>, _> =
            scripts.map(|script| Player::from_script(script, &piece.instrument, rate)).collect();
        let mut sources =
            Vec::from_iter(players?.into_iter().map(|player| Source::Guitars(player.into())));
        if let Some(backing) = &piece.backing {
            for (_, messages) in backing
                .tracks
                .iter()
                .filter(|it| stem.is_none_or(|stem| stem.0 == Stem::Track(it.0)))
            {
                sources.push(Source::Bank(backing.sampler(messages.clone(), rate)?.into()));
            }
        }
        let ends = sources.iter().map(|source| match source {
            Source::Guitars(player) => player.end_frame(),
            Source::Bank(sampler) => sampler.end_frame(),
        });
        let last_event = ends.max().unwrap_or(0);
        let mut header = piece.script.header.clone();
        header.length_seconds =
            stem.map(|(_, frames)| frames as f64 / f64::from(rate)).or(header.length_seconds);
        let master = Master::new(&header, rate, last_event)?;
        let min_frames = header
            .length_seconds
            .map_or(last_event, |seconds| (seconds * f64::from(rate)).round() as u64);
        let channel = |source| Channel { source, left: Vec::new(), right: Vec::new() };
        Ok(Self { channels: sources.into_iter().map(channel).collect(), master, min_frames })
    }

    /// Overwrites two channels with the next frames, as many as the shorter one holds. Returns how
    /// many of them come before the end of the sound; the rest are zeros.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) -> usize {
        if let [only] = &mut self.channels[..] {
            return self.master.render(left, right, |left, right| only.source.render(left, right));
        }
        let frames = if self.master.is_finished() { 0 } else { left.len().min(right.len()) };
        #[cfg(feature = "parallel")]
        let channels = self.channels.par_iter_mut().with_max_len(1);
        #[cfg(not(feature = "parallel"))]
        let channels = self.channels.iter_mut();
        channels.for_each(|Channel { source, left, right }| {
            left.resize(frames, 0.0);
            right.resize(frames, 0.0);
            source.render(left, right);
        });
        let mut done = 0;
        self.master.render(left, right, |left, right| {
            left.fill(0.0);
            right.fill(0.0);
            for channel in &self.channels {
                left.iter_mut().zip(&channel.left[done..]).for_each(|(sum, one)| *sum += one);
                right.iter_mut().zip(&channel.right[done..]).for_each(|(sum, one)| *sum += one);
            }
            done += left.len();
        })
    }

    /// Renders all remaining frames, each a left and a right sample.
    pub fn render_to_end(&mut self) -> Vec<[f32; 2]> {
        let (mut frames, mut left, mut right) =
            (Vec::new(), vec![0.0; 1 << 14], vec![0.0; 1 << 14]);
        while let count @ 1.. = self.render(&mut left, &mut right) {
            frames.extend(left[..count].iter().zip(&right).map(|(&left, &right)| [left, right]));
        }
        frames
    }

    /// The length in frames if one is set, or else the frame on which the last event ends.
    pub fn min_frames(&self) -> u64 {
        self.min_frames
    }

    /// Whether the sound has ended by being faded out, because it did not die away.
    pub fn was_faded_out(&self) -> bool {
        self.master.was_faded_out()
    }
}

impl Source {
    fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        match self {
            Self::Guitars(player) => player.render(left, right),
            Self::Bank(sampler) => sampler.render(left, right),
        }
    }
}

/// The script of one guitar, which sounds as it does among the others.
fn alone(script: &Script, guitar: u16) -> Script {
    let (mut alone, header, number) = (Script::default(), &script.header, usize::from(guitar));
    alone.header.seed = header.seed.wrapping_add(u64::from(guitar) - 1);
    alone.header.tunings.extend(header.tuning(number).map(<[f32]>::to_vec));
    alone.header.instruments.push(header.own_instrument(number).map(String::from));
    alone.loads.extend(script.loads.iter().filter(|load| load.guitar == guitar).cloned());
    alone.loads.iter_mut().for_each(|load| load.guitar = 1);
    alone.events.extend(script.events.iter().filter_map(|&event| match event.guitar {
        Event::ENSEMBLE => Some(event),
        other => (other == guitar).then_some(Event { guitar: 1, ..event }),
    }));
    alone
}

/// These strings of the only guitar still move, and so still shake the others, but are not heard.
fn without_strings(mut script: Script, strings: impl Iterator<Item = u8>) -> Script {
    for string in strings {
        script.events.retain(|it| !matches!(it.command, Command::String(own, StringCommand::Amplitude(_)) if own == string));
        script
            .events
            .insert(0, Event::new(0.0, 1, Command::String(string, StringCommand::Amplitude(0.0))));
    }
    script
}
