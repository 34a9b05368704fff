//! Puts notes that are timed in seconds onto beats, in values that notation has.

use std::collections::BTreeMap;

use super::bar_at;
use crate::{Bar, FingeredNote, Note};

/// Steps in a quarter note: enough for sixty-fourths, and for triplets of thirty-seconds.
pub(super) const QUARTER: u32 = 48;
/// The lengths of the steps into which a beat is tried to be divided, the plainest first.
const STEPS: [u32; 6] = [12, 16, 8, 6, 4, 3];
/// A beat that fits none of them, as a played one, is rounded to thirty-second notes.
const FREE_STEP: u32 = 6;
/// How many forty-eighths of a quarter note a note may lie from its place.
const TOLERANCE: f64 = 1.0;
const MAX_VOICES: usize = 4;
/// No bar is longer than this many quarter notes.
const MAX_BAR_QUARTERS: f64 = 256.0;

/// Each length in steps, with its name and its dots. A triplet's length is two thirds of its value.
const PLAIN: [(u32, &str, bool); 12] = [
    (192, "whole", false),
    (144, "half", true),
    (96, "half", false),
    (72, "quarter", true),
    (48, "quarter", false),
    (36, "eighth", true),
    (24, "eighth", false),
    (18, "16th", true),
    (12, "16th", false),
    (9, "32nd", true),
    (6, "32nd", false),
    (3, "64th", false),
];
const TRIPLETS: [(u32, &str, bool); 4] =
    [(32, "quarter", false), (16, "eighth", false), (8, "16th", false), (4, "32nd", false)];

/// A bar's length in steps, to a thirty-second note.
fn length(bar: &Bar) -> u32 {
    6 * ((bar.quarters.min(MAX_BAR_QUARTERS) * 8.0).round() as u32).max(1)
}

/// The bar's own time signature if it fills that, and else one that it does fill.
pub(super) fn time_signature(bar: &Bar) -> (u32, u32) {
    let own = bar.time.map(|(beats, unit)| (u32::from(beats), u32::from(unit)));
    own.filter(|&(beats, unit)| unit.is_power_of_two() && 4 * QUARTER * beats == length(bar) * unit)
        .unwrap_or_else(|| {
            let unit =
                [4, 8, 16].into_iter().find(|unit| length(bar).is_multiple_of(4 * QUARTER / unit));
            let unit = unit.unwrap_or(32);
            (length(bar) * unit / (4 * QUARTER), unit)
        })
}

/// Notes that start and end together, at steps from the start of the piece.
pub(super) struct Chord<'a> {
    pub start: u32,
    pub end: u32,
    pub notes: Vec<&'a FingeredNote>,
}

/// One note value: a whole chord or rest, or a part of one that is tied to the next.
pub(super) struct Value {
    pub start: u32,
    pub length: u32,
    pub name: &'static str,
    pub is_dotted: bool,
    /// Where in its beat a triplet's value starts.
    pub triplet: Option<u32>,
}

/// The beats of one guitar's part.
pub(super) struct Grid<'a> {
    bars: &'a [Bar],
    /// The step at which each bar starts, and then the end of the last.
    pub edges: Vec<u32>,
    /// The length of a step in each beat that has notes, by the beat's start.
    steps: BTreeMap<u32, u32>,
}

impl<'a> Grid<'a> {
    pub fn new(bars: &'a [Bar], notes: &[&FingeredNote]) -> Self {
        let mut edges = vec![0];
        bars.iter().for_each(|bar| edges.push(edges[edges.len() - 1] + length(bar)));
        let mut grid = Self { bars, edges, steps: BTreeMap::new() };
        let mut beats: BTreeMap<(u32, u32), Vec<f64>> = BTreeMap::new();
        for place in notes.iter().map(|note| grid.exact(note.note.start)) {
            let beat = grid.beat(place as u32);
            beats.entry(beat).or_default().push(place - f64::from(beat.0));
        }
        for ((start, length), places) in beats {
            let fits = |&step: &u32| {
                let is_near = |place: &f64| {
                    (place - (place / f64::from(step)).round() * f64::from(step)).abs() <= TOLERANCE
                };
                (length == QUARTER || step % 3 == 0 && length % step == 0)
                    && places.iter().all(is_near)
            };
            grid.steps.insert(start, STEPS.into_iter().find(fits).unwrap_or(FREE_STEP));
        }
        grid
    }

    fn exact(&self, seconds: f64) -> f64 {
        let index = bar_at(self.bars, seconds);
        let bar = &self.bars[index];
        let share = (bar.quarters_at(seconds) / bar.quarters.max(1e-9)).clamp(0.0, 1.0);
        f64::from(self.edges[index]) + share * f64::from(length(bar)) + 1e-4
    }

    /// The time of a step that lies in this bar or at its end.
    pub fn seconds(&self, bar: usize, step: u32) -> f64 {
        let share = f64::from(step - self.edges[bar]) / f64::from(length(&self.bars[bar]));
        self.bars[bar].seconds_at(share * self.bars[bar].quarters)
    }

    /// The start and the length of the beat that holds a step. A bar's last beat may be short.
    fn beat(&self, step: u32) -> (u32, u32) {
        let bar = (self.edges.partition_point(|&edge| edge <= step) - 1).min(self.bars.len() - 1);
        let (first, end) = (self.edges[bar], self.edges[bar + 1]);
        let start = first + (step.min(end - 1) - first) / QUARTER * QUARTER;
        (start, QUARTER.min(end - start))
    }

    fn step_in(&self, (start, length): (u32, u32)) -> u32 {
        self.steps.get(&start).copied().unwrap_or(if length % STEPS[0] == 0 {
            STEPS[0]
        } else {
            FREE_STEP
        })
    }

    /// The step of the grid that is nearest to a time.
    pub fn place(&self, seconds: f64) -> u32 {
        let exact = self.exact(seconds);
        let beat = self.beat(exact as u32);
        let step = self.step_in(beat);
        beat.0 + ((exact - f64::from(beat.0)) / f64::from(step)).round() as u32 * step
    }

    /// The notes as chords in voices. A chord that finds no free voice cuts another short.
    pub fn voices<'n>(&self, notes: &[&'n FingeredNote]) -> Vec<Vec<Chord<'n>>> {
        let end_of_piece = self.edges[self.bars.len()];
        let after = |step: u32| step + self.step_in(self.beat(step));
        let last_step = end_of_piece - self.step_in(self.beat(end_of_piece));
        let mut free_from = [0; 1 + tirando_guitar::MAX_STRINGS];
        let mut start_of = |note: &FingeredNote| {
            // Two quick notes on one string cannot share a step.
            let free = &mut free_from[usize::from(note.string)];
            let start = self.place(note.note.start).max(*free).min(last_step);
            *free = after(start);
            start
        };
        let mut placed = Vec::from_iter(notes.iter().map(|&note| (start_of(note), note)));
        placed.sort_by_key(|&(start, _)| start);
        let mut chords: Vec<Chord> = Vec::new();
        for (index, &(start, note)) in placed.iter().enumerate() {
            let later = || placed[index..].iter().take(64).filter(|next| next.0 > start);
            // The strings of a strum are written as one chord, however long each rings.
            let is_strummed = note.note.voice == Note::CHORD_VOICE;
            let limit = later().find(|next| is_strummed || next.1.string == note.string);
            let end = self
                .place(note.note.end)
                .min(limit.map_or(u32::MAX, |next| next.0))
                .max(after(start));
            let mut together = chords.iter_mut().rev().take_while(|chord| chord.start == start);
            match together.find(|chord| chord.end == end) {
                Some(chord) => chord.notes.push(note),
                None => chords.push(Chord { start, end, notes: vec![note] }),
            }
        }
        // The highest of the chords that start together takes the first voice.
        let top = |chord: &Chord| chord.notes.iter().map(|note| note.string).min();
        chords.sort_by_key(|chord| (chord.start, top(chord)));
        let mut voices: Vec<Vec<Chord>> = vec![Vec::new()];
        for mut chord in chords {
            if let Some(free) = voices
                .iter_mut()
                .find(|voice| voice.last().is_none_or(|last| last.end <= chord.start))
            {
                free.push(chord);
            } else if voices.len() < MAX_VOICES {
                voices.push(vec![chord]);
            } else if let Some(oldest) =
                voices.iter_mut().min_by_key(|voice| voice[voice.len() - 1].start)
            {
                let last = oldest.len() - 1;
                if oldest[last].start == chord.start {
                    oldest[last].notes.append(&mut chord.notes);
                } else {
                    oldest[last].end = chord.start;
                    oldest.push(chord);
                }
            }
        }
        voices
    }

    /// The values that fill the steps from one place of the grid to another in the same bar.
    pub fn values(&self, mut start: u32, end: u32) -> Vec<Value> {
        let is_triplet = |beat: (u32, u32)| !self.step_in(beat).is_multiple_of(3);
        let mut values = Vec::new();
        while start < end {
            let beat = self.beat(start);
            let is_whole_beat = start == beat.0 && end >= beat.0 + beat.1;
            let triplet = (is_triplet(beat) && !is_whole_beat).then_some(start - beat.0);
            let room = if is_whole_beat { end } else { end.min(beat.0 + beat.1) } - start;
            let ends_well = |length: u32| {
                let last = self.beat(start + length - 1);
                triplet.is_some() || !is_triplet(last) || start + length == last.0 + last.1
            };
            let table = if triplet.is_some() { &TRIPLETS[..] } else { &PLAIN };
            let found = table.iter().find(|value| value.0 <= room && ends_well(value.0));
            let &(length, name, is_dotted) = found.unwrap_or(&table[table.len() - 1]);
            values.push(Value { start, length, name, is_dotted, triplet });
            start += length;
        }
        values
    }
}
