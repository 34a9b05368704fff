//! Tells the user how the fingering departs from the score, in a few sentences.

use std::collections::BTreeMap;
use std::fmt;

use tirando_guitar::note_names::pitch_name;

use super::Neck;
use crate::Note;

/// A longer list of pitches would not be read.
const MAX_NAMED: usize = 12;

#[derive(Debug, Default)]
pub(super) struct Report {
    sentences: Vec<String>,
    pub folded: Tally,
    pub restrung: Tally,
    pub shortened: Tally,
    pub handed_on: Tally,
    pub helpers: usize,
    pub unplayed: Tally,
}

impl Report {
    pub fn lowered(&mut self, guitar: usize, neck: &Neck) {
        let string = neck.tuning().len();
        let name = pitch_name(neck.tuning()[string - 1]);
        let whose = if guitar > 1 { format!(" of guitar {guitar}") } else { String::new() };
        let known = if string == 6 && name == "D2" { " (drop D)" } else { "" };
        self.sentences.push(format!("string {string}{whose} is tuned down to {name}{known}"));
    }

    pub fn divided(&mut self, guitars: usize) {
        self.sentences
            .push(format!("{guitars} guitars play it, as its parts are more than one player's"));
    }

    pub fn into_warnings(mut self) -> Vec<String> {
        let helpers = match self.helpers {
            1 => "given to a second guitar, as one cannot play all".to_owned(),
            count => format!("given to {count} more guitars, as one cannot play all"),
        };
        let tallies = [
            (self.folded, "out of the instrument's range, and moved by octaves"),
            (
                self.restrung,
                "moved from the score's string, which is missing, taken or out of reach",
            ),
            (self.handed_on, &helpers),
            (self.shortened, "let go early, as the string or the hand is needed"),
            (self.unplayed, "not played, as no guitar is left"),
        ];
        for (tally, fate) in tallies.iter().filter(|(tally, _)| tally.count > 0) {
            let subject = if tally.count == 1 { "note is" } else { "notes are" };
            self.sentences.push(format!("{} {subject} {fate}: {tally}", tally.count));
        }
        self.sentences
    }
}

/// Notes that were changed in the same way.
#[derive(Debug, Default)]
pub(super) struct Tally {
    count: usize,
    /// When each pitch first occurs.
    first: BTreeMap<i32, f64>,
}

impl Tally {
    pub fn add(&mut self, note: &Note) {
        self.count += 1;
        let first = self.first.entry(note.pitch.round() as i32).or_insert(note.start);
        *first = first.min(note.start);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |&key: &i32| format!("{} ({key})", pitch_name(key as f32));
        let names: Vec<String> = if self.first.len() <= MAX_NAMED {
            self.first.keys().map(name).collect()
        } else {
            let keys: Vec<i32> = self.first.keys().copied().collect();
            let runs = keys.chunk_by(|a, b| a + 1 == *b);
            runs.map(|run| match run {
                [first, .., last] => format!("{} to {}", name(first), name(last)),
                _ => name(&run[0]),
            })
            .collect()
        };
        let first = self.first.values().copied().fold(f64::MAX, f64::min);
        let when = if self.count == 1 { "at" } else { "first at" };
        write!(f, "{}, {when} {first:.2} s", names.join(", "))
    }
}
