//! A fingering as text tablature, MusicXML, MIDI or JSON.

mod grid;
mod harmony;
mod json;
mod layout;
mod losses;
mod midi;
mod musicxml;
mod tablature;

use std::borrow::Cow;

use tirando_notation::internal::{ChordChange, Patch};

use crate::messages::channel;
use crate::{Bar, FingeredNote, Fingering, Neck, Note, Piece};

/// Times closer than this are one time.
const SAME_SECONDS: f64 = 1e-6;

/// What one guitar of a piece plays.
struct Staff<'a> {
    name: String,
    /// Its sounds, each with the time from which it holds. The first is at 0.
    patches: Vec<(f64, Patch)>,
    neck: &'a Neck,
    notes: Vec<&'a FingeredNote>,
}

impl Piece {
    /// The guitars that have notes.
    fn staves<'a>(&self, fingering: &'a Fingering) -> Vec<Staff<'a>> {
        let staff = |(neck, guitar): (&'a Neck, u16)| {
            let notes = Vec::from_iter(fingering.notes.iter().filter(|note| note.guitar == guitar));
            let role = self.role_of(notes.first()?)?;
            let track = self.tracks.iter().find(|track| track.number == role.track);
            let name = track.and_then(|track| track.name.clone()).unwrap_or(role.usual_name.into());
            let patch = |note: &&FingeredNote| Some((note.note.start, self.role_of(note)?.patch));
            let patches = channel::patch_changes(notes.iter().filter_map(patch));
            Some(Staff { name, patches, neck, notes })
        };
        fingering.guitars.iter().zip(1..).filter_map(staff).collect()
    }
}

impl Fingering {
    /// Bars up to the last note's start. Where the score has none, they are in 4/4 at 120.
    fn bars_or_default(&self) -> Cow<'_, [Bar]> {
        let last = self.notes.last().map_or(0.0, |last| last.note.start);
        if self.bars.last().is_some_and(|bar| bar.end > last + SAME_SECONDS) {
            return Cow::Borrowed(&self.bars);
        }
        let end =
            self.notes.iter().map(|note| note.note.end).fold(last + 2.0 * SAME_SECONDS, f64::max);
        let mut bars = self.bars.clone();
        while let (start, number) = bars.last().map_or((0.0, 1), |bar| (bar.end, bar.number + 1))
            && start < end - SAME_SECONDS / 2.0
        {
            bars.push(Bar::usual(number, start));
        }
        Cow::Owned(bars)
    }

    /// The changes of chord that these notes of one guitar play, in order.
    fn chords_of(&self, notes: &[&FingeredNote]) -> Vec<&ChordChange> {
        let is_played = |change: &&ChordChange| {
            let later = &notes
                [notes.partition_point(|note| note.note.start < change.start - SAME_SECONDS)..];
            let mut struck =
                later.iter().take_while(|note| note.note.start < change.start + SAME_SECONDS);
            let fret = |note: &FingeredNote| {
                change.shape.frets().get(usize::from(note.string) - 1).copied().flatten()
            };
            struck.any(|note| note.note.voice == Note::CHORD_VOICE && fret(note) == Some(note.fret))
        };
        let mut changes = Vec::from_iter(self.chords.iter().filter(is_played));
        changes.sort_by(|a, b| a.start.total_cmp(&b.start));
        changes
    }
}

/// The index of the bar that holds a time.
fn bar_at(bars: &[Bar], seconds: f64) -> usize {
    bars.partition_point(|bar| bar.start <= seconds + SAME_SECONDS).max(1) - 1
}
