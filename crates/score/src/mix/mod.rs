//! Renders all the players of a piece, and sets the loudness of the result.

pub(crate) mod backing;
pub(crate) mod balance;
pub(crate) mod bank_file;
pub(crate) mod drums;
mod loudness;

use std::fmt;

#[cfg(feature = "parallel")]
use rayon::prelude::*;
use tirando_guitar::script::Header;
use tirando_guitar::{Instrument, Master, Player, Script, SetupError};

pub use loudness::{GainCurve, LoudnessMeter};

use backing::Sampler;

/// The sound of a [`Piece`](crate::Piece): its guitars, its sound bank and its room. Without a sound bank, the
/// samples are those of [`Piece::renderer`](crate::Piece::renderer).
///
/// With the feature `parallel`, the players render on rayon's threads, which pays for blocks of
/// some thousand frames. It allocates, and so is not for an audio callback.
pub struct Mix {
    channels: Vec<Channel>,
    master: Master,
    min_frames: u64,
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
    /// A player for each script and each sampler. The header gives the room and the length.
    pub(crate) fn new(
        scripts: Vec<Script>,
        instrument: &Instrument,
        samplers: Vec<Sampler>,
        header: &Header,
        rate: u32,
    ) -> Result<Self, SetupError> {
        #[cfg(feature = "parallel")]
        let scripts = scripts.into_par_iter();
        #[cfg(not(feature = "parallel"))]
        let scripts = scripts.into_iter();
        let players: Result<Vec<_>, _> =
            scripts.map(|script| Player::from_script(script, instrument, rate)).collect();
        let mut sources =
            Vec::from_iter(players?.into_iter().map(|player| Source::Guitars(player.into())));
        sources.extend(samplers.into_iter().map(|sampler| Source::Bank(sampler.into())));
        let ends = sources.iter().map(|source| match source {
            Source::Guitars(player) => player.end_frame(),
            Source::Bank(sampler) => sampler.end_frame(),
        });
        let last_event = ends.max().unwrap_or(0);
        let master = Master::new(header, rate, last_event)?;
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
