//! The players for the whole sound of a piece, for one track, or for one string.

use tirando_guitar::{Command, Event, Script, StringCommand};

use super::Piece;
use crate::error::{Cause, PieceError, PieceErrorKind};
use crate::mix::Mix;

/// More guitars than this stay in one player, where those of one kind share their tables.
const MAX_PLAYERS: usize = 16;

/// A part of a piece's sound.
#[derive(Clone, Copy, PartialEq)]
enum Stem {
    Track(usize),
    /// A guitar, and one of its strings.
    String(u16, u8),
}

impl Piece {
    /// Builds all players, the sound bank's among them, for rendering a whole piece.
    ///
    /// # Errors
    /// As for [`renderer`](Self::renderer), and if the sound bank does not take the rate.
    pub fn mix(&self, rate: u32) -> Result<Mix, PieceError> {
        self.mix_of(rate, None).map_err(PieceError::at(self.path.as_deref()))
    }

    /// The sound of one track, in as many frames as the whole. With
    /// [`separate_tracks`](crate::PieceOptions::separate_tracks), the stems add up to the mix.
    ///
    /// # Errors
    /// As for [`mix`](Self::mix).
    pub fn stem(&self, track: usize, rate: u32, frames: u64) -> Result<Mix, PieceError> {
        self.mix_of(rate, Some((Stem::Track(track), frames)))
            .map_err(PieceError::at(self.path.as_deref()))
    }

    /// The sound of one of the [`strings`](Self::strings), in as many frames as the whole.
    ///
    /// # Errors
    /// As for [`mix`](Self::mix), and if there is no such string.
    pub fn string(
        &self,
        guitar: u16,
        string: u8,
        rate: u32,
        frames: u64,
    ) -> Result<Mix, PieceError> {
        self.mix_of(rate, Some((Stem::String(guitar, string), frames)))
            .map_err(PieceError::at(self.path.as_deref()))
    }

    /// Every string, as the number of its guitar and its own.
    pub fn strings(&self) -> Vec<(u16, u8)> {
        let header = &self.script.header;
        let of_guitar = |guitar: usize| {
            // A guitar without a tuning is a script's, and is its track.
            let track = || Some(self.tracks.get(guitar - 1)?.neck.as_ref()?.tuning());
            let count = header
                .tuning(guitar)
                .or_else(track)
                .map_or(self.instrument.strings.len(), <[f32]>::len);
            (1..=count as u8).map(move |string| (guitar as u16, string))
        };
        (1..=header.guitars).flat_map(of_guitar).collect()
    }

    /// `stem` is the only part to play, and the length of the whole in frames.
    fn mix_of(&self, rate: u32, stem: Option<(Stem, u64)>) -> Result<Mix, Cause> {
        let mut header = self.script.header.clone();
        if let Some((_, frames)) = stem {
            header.length_seconds = Some(frames as f64 / f64::from(rate));
        }
        let stem = stem.map(|(stem, _)| stem);
        let mut samplers = Vec::new();
        if let Some(backing) = &self.backing {
            for (track, messages) in &backing.tracks {
                if stem.is_none_or(|stem| stem == Stem::Track(*track)) {
                    samplers.push(backing.sampler(messages.clone(), rate)?);
                }
            }
        }
        Ok(Mix::new(self.scripts_of(stem)?, &self.instrument, samplers, &header, rate)?)
    }

    /// A script for each player of the guitars.
    fn scripts_of(&self, stem: Option<Stem>) -> Result<Vec<Script>, Cause> {
        let script = &self.script;
        let missing = |what: String| PieceErrorKind::Option.because(format!("there is no {what}"));
        Ok(match stem {
            None if script.header.guitars > MAX_PLAYERS => vec![script.clone()],
            None => {
                (1..=script.header.guitars as u16).map(|guitar| alone(script, guitar)).collect()
            }
            Some(Stem::Track(number)) => {
                let track = self.tracks.iter().find(|track| track.number == number);
                let track = track.ok_or_else(|| missing(format!("track {number}")))?;
                track.guitars.iter().map(|&guitar| alone(script, guitar)).collect()
            }
            Some(Stem::String(guitar, string)) => {
                let all = self.strings();
                if !all.contains(&(guitar, string)) {
                    return Err(missing(format!("string {string} of guitar {guitar}")));
                }
                let others = all.into_iter().filter(|it| it.0 == guitar && it.1 != string);
                vec![without_strings(alone(script, guitar), others.map(|it| it.1))]
            }
        })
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
