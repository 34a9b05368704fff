//! Drums, voices and keys, played from a SoundFont by `rustysynth`.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};
use tirando_guitar::tunings;
use tirando_notation::internal::Patch;

use super::bank_file::LoadedBank;
use super::{balance, drums};
use crate::error::{Cause, PieceErrorKind};
use crate::limits::MAX_SOUND_BANK_TRACKS;
use crate::messages::channel::{self, MELODIC_CHANNELS, Timed};
use crate::messages::sharing;
use crate::{Note, Part};

/// SoundFont 2 keeps its drum kits in this bank, which `rustysynth` lets any channel select.
const PERCUSSION_BANK: u8 = 128;
/// The channels of one track. MIDI has 16 to a port, and a tuned scale needs 12 for each.
const MAX_CHANNELS: usize = 60;
/// How many samples sound at once in a synthesizer: as many as in FluidSynth.
const MAX_VOICES: usize = 256;
const NYLON_GUITAR: u8 = 24;
/// The lowest sample rate that the synthesizer takes.
const LOWEST_RATE: u32 = 16_000;

/// A sound bank, and the messages for each track that it plays.
#[derive(Clone)]
pub(crate) struct Backing {
    pub path: PathBuf,
    bank: Arc<SoundFont>,
    gain: f32,
    /// A track's number and the messages for one synthesizer. A track may need several.
    pub tracks: Vec<(usize, Vec<Timed>)>,
}

impl fmt::Debug for Backing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Backing").field("path", &self.path).finish_non_exhaustive()
    }
}

impl Backing {
    /// The bank keeps its own balance. Its nylon guitar is made as loud as ours, times `headroom`.
    pub fn open(path: &Path, loaded: &LoadedBank, headroom: f32) -> Result<Self, Cause> {
        let failed = |cause: &dyn fmt::Display| {
            PieceErrorKind::Sound.because(format!("{}: {cause}", path.display()))
        };
        let open = AssertUnwindSafe(|| {
            let bank = loaded.open(path).map_err(|error| failed(&error))?;
            let mut backing = Self { path: path.to_owned(), bank, gain: 1.0, tracks: Vec::new() };
            let note = |(order, open): (u8, f32)| {
                let start = f64::from(order) * balance::NOTE_SECONDS;
                Note::new(start, start + balance::NOTE_SECONDS, open + f32::from(balance::FRET))
            };
            let mut phrase = Part::new((0..).zip(tunings::GUITAR).map(note).collect());
            phrase.program = Some(NYLON_GUITAR);
            let mut sampler = backing.sampler(messages(&phrase, false).concat(), balance::RATE)?;
            let frames = sampler.end_frame() as usize;
            let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
            sampler.render(&mut left, &mut right);
            backing.gain = headroom * balance::gain(&left, &right);
            Ok(backing)
        });
        catch_unwind(open).unwrap_or_else(|_| Err(failed(&"the sound bank is damaged")))
    }

    /// Adds a track, transposed unless it is percussion, and this many times as fast.
    pub fn add(
        &mut self,
        mut part: Part,
        is_percussion: bool,
        semitones: f32,
        tempo: f64,
    ) -> Result<(), Cause> {
        if !is_percussion {
            part.notes.iter_mut().for_each(|note| note.pitch += semitones);
        }
        for mut messages in messages(&part, is_percussion) {
            messages.iter_mut().for_each(|(seconds, _)| *seconds /= tempo);
            self.tracks.push((part.track, messages));
        }
        if self.tracks.len() > MAX_SOUND_BANK_TRACKS {
            let cause = format!(
                "the sound bank's tracks are over the limit of {MAX_SOUND_BANK_TRACKS}; choose one track"
            );
            return Err(PieceErrorKind::Limit.because(cause));
        }
        Ok(())
    }

    pub(crate) fn sampler(&self, messages: Vec<Timed>, rate: u32) -> Result<Sampler, Cause> {
        let mut settings = SynthesizerSettings::new(rate as i32);
        // The piece's own room is around all its players.
        settings.enable_reverb_and_chorus = false;
        settings.maximum_polyphony = MAX_VOICES;
        let mut synthesizer = Synthesizer::new(&self.bank, &settings).map_err(|_| {
            PieceErrorKind::Option
                .because(format!("a sound bank needs a sample rate of at least {LOWEST_RATE} Hz"))
        })?;
        synthesizer.set_master_volume(synthesizer.get_master_volume() * self.gain);
        Ok(Sampler { synthesizer, messages, sent: 0, frame: 0, rate })
    }
}

/// The messages for each synthesizer that a part needs: one, unless it has very many channels.
fn messages(part: &Part, is_percussion: bool) -> Vec<Vec<Timed>> {
    let patch = |note: &Note| {
        let patch = part.patch_of(note).unwrap_or_default();
        if is_percussion { Patch { bank: PERCUSSION_BANK, ..patch } } else { patch }
    };
    let channels = match is_percussion {
        true => drums::kits(part),
        false => sharing::spread(&part.notes, MELODIC_CHANNELS.len(), MAX_CHANNELS).channels,
    };
    let of_synthesizer = |channels: &[Vec<&Note>]| {
        let mut messages = Vec::new();
        for (notes, number) in channels.iter().zip(MELODIC_CHANNELS) {
            let patches =
                channel::patch_changes(notes.iter().map(|note| (note.start, patch(note))));
            messages.extend(channel::messages(notes, number, &patches));
        }
        messages.sort_by(|a, b| a.0.total_cmp(&b.0));
        messages
    };
    channels.chunks(MELODIC_CHANNELS.len()).map(of_synthesizer).collect()
}

/// A synthesizer that plays one track.
pub(crate) struct Sampler {
    synthesizer: Synthesizer,
    messages: Vec<Timed>,
    sent: usize,
    frame: u64,
    rate: u32,
}

impl Sampler {
    fn frame_of(&self, message: &Timed) -> u64 {
        (message.0 * f64::from(self.rate)).round() as u64
    }

    pub fn end_frame(&self) -> u64 {
        self.messages.last().map_or(0, |last| self.frame_of(last))
    }

    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut done = 0;
        while done < left.len() {
            let next = self.messages.get(self.sent);
            let wait = next.map_or(u64::MAX, |next| self.frame_of(next).saturating_sub(self.frame));
            if let Some(&(_, bytes)) = next.filter(|_| wait == 0) {
                let [status, first, second] = bytes.map(i32::from);
                self.synthesizer.process_midi_message(status & 15, status & 0xf0, first, second);
                self.sent += 1;
                continue;
            }
            let end = done + wait.min((left.len() - done) as u64) as usize;
            self.synthesizer.render(&mut left[done..end], &mut right[done..end]);
            self.frame += (end - done) as u64;
            done = end;
        }
    }
}
