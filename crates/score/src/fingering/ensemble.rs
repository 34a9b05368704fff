//! How many guitars play, and which takes what.

use std::collections::BTreeMap;

use tirando_guitar::protocol::MAX_GUITARS;

use super::adapt::Group;
use super::attempt::Attempt;
use super::report::Report;
use super::{CHORD_SECONDS, FingeredNote, Neck};
use crate::Note;

/// MIDI has sixteen channels. Further tracks stay with the last, which bounds the trials.
const MAX_LINES: usize = 16;
/// The guitars that may join one player for the notes that it leaves over.
const MAX_HELPERS: usize = 15;
/// Lines that a score pans further apart than this are meant to be heard as two instruments.
const PANNED_APART: f32 = 0.3;
/// Even a single voice may end its phrases on a chord, in up to this share of its notes.
const CHORD_SHARE: f64 = 0.03;

/// Each guitar's neck, and all their notes.
pub(super) fn arrange(groups: &[Group], report: &mut Report) -> (Vec<Neck>, Vec<FingeredNote>) {
    let mut guitars = Guitars { necks: Vec::new(), played: Vec::new(), report };
    let mut left_over = Vec::new();
    for group in groups {
        if guitars.necks.len() == MAX_GUITARS {
            group.tracks.iter().flatten().for_each(|note| guitars.report.unplayed.add(note));
            continue;
        }
        let players = players(group);
        if players.len() > 1 {
            guitars.report.divided(players.len());
        }
        left_over.extend(players.into_iter().map(|player| (group, guitars.add(player, group))));
    }
    for (group, mut notes) in left_over {
        for _ in 0..MAX_HELPERS.min(MAX_GUITARS - guitars.necks.len()) {
            if notes.is_empty() {
                break;
            }
            let before = guitars.played.len();
            notes = guitars.add(Attempt::new(notes.iter().collect(), group), group);
            guitars.played[before..]
                .iter()
                .for_each(|played| guitars.report.handed_on.add(&played.note));
            guitars.report.helpers += 1;
        }
        notes.iter().for_each(|note| guitars.report.unplayed.add(note));
    }
    (guitars.necks, guitars.played)
}

struct Guitars<'a> {
    necks: Vec<Neck>,
    played: Vec<FingeredNote>,
    report: &'a mut Report,
}

impl Guitars<'_> {
    /// Adds a guitar, and gives back the notes that it leaves over.
    fn add(&mut self, attempt: Attempt, group: &Group) -> Vec<Note> {
        if self.necks.len() < MAX_GUITARS {
            self.necks.push(attempt.neck.clone());
            if attempt.neck != group.neck {
                self.report.lowered(self.necks.len(), &attempt.neck);
            }
            attempt.finish(self.necks.len() as u16, &mut self.played, self.report)
        } else {
            attempt.finish_unplayed()
        }
    }
}

/// One player if one can play it all. Otherwise each takes as many neighbouring lines as it can.
fn players(group: &Group) -> Vec<Attempt<'_>> {
    let lines = lines(group);
    let pans: Vec<f32> = lines.iter().map(|line| line[0].pan.at(line[0].start)).collect();
    let whole_parts: Vec<bool> =
        lines.iter().map(|line| group.tracks.len() > 1 && has_chords(line)).collect();
    let together = |first: usize, last: usize| {
        let near = pans[first..=last].iter().all(|pan| (pan - pans[first]).abs() <= PANNED_APART);
        let voices = whole_parts[first..=last].iter().filter(|&&whole| whole).count() <= 1;
        let attempt = (near && voices).then(|| Attempt::new(lines[first..=last].concat(), group));
        attempt.filter(|attempt| first == last || !attempt.is_strained())
    };
    if let Some(solo) = together(0, lines.len() - 1) {
        return vec![solo];
    }
    let mut players: Vec<Attempt> = Vec::new();
    let mut first = 0;
    for last in 0..lines.len() {
        if let Some(joined) = together(first, last) {
            players.pop();
            players.push(joined);
        } else {
            first = last;
            players.extend(together(last, last));
        }
    }
    players
}

/// A voice is one note at a time. Two tracks that each have chords are two players' parts.
fn has_chords(line: &[&Note]) -> bool {
    let doubled =
        line.windows(2).filter(|pair| (pair[1].start - pair[0].start).abs() < CHORD_SECONDS);
    doubled.count() as f64 > CHORD_SHARE * line.len() as f64
}

/// What should stay with one guitar: a track, or in a file of one track, a channel.
fn lines(group: &Group) -> Vec<Vec<&Note>> {
    let mut lines: BTreeMap<usize, Vec<&Note>> = BTreeMap::new();
    for (track, notes) in group.tracks.iter().enumerate() {
        for note in notes {
            let by_channel = group.tracks.len() == 1 && !group.one_player && note.string.is_none();
            let line = if by_channel { usize::from(note.voice) } else { track };
            lines.entry(line.min(MAX_LINES - 1)).or_default().push(note);
        }
    }
    lines.into_values().collect()
}
