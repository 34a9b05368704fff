//! Some bars of a score, played several times, for practice.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use super::{Bar, Change, Curve, Note, Part, Score, Strum};
use crate::{ReadError, limits};

/// Times closer than this are one time.
const SAME_SECONDS: f64 = 1e-6;
/// A note that is tied into the excerpt is plucked at its start, if this much of it is left.
const LEAST_REST_SECONDS: f64 = 0.1;

impl Score {
    /// The bars with these numbers, or else the whole score, so many times over.
    ///
    /// Where repeats lead through the bars more than once, it takes the passage that first arrives
    /// at the last of them. Repeats within that passage are kept.
    #[doc(hidden)]
    pub fn excerpt(
        &self,
        numbers: Option<&RangeInclusive<u32>>,
        times: u32,
    ) -> Result<Self, ReadError> {
        let bars = match numbers {
            Some(numbers) => &self.bars[self.find(numbers)?],
            None => {
                &self.bars[..self.bars.partition_point(|bar| bar.start + SAME_SECONDS < self.end())]
            }
        };
        let from = bars.first().map_or(0.0, |bar| bar.start);
        let to = bars.last().map_or(self.end(), |bar| bar.end);
        let mut cut = Cut { from, to, times, curves: HashMap::new(), events: 0 };
        let all = || self.parts.iter().chain(&self.percussion);
        let notes = all().flat_map(|part| &part.notes).filter(|note| cut.holds(note)).count();
        if notes.saturating_mul(times as usize) > limits::MAX_NOTES {
            return Err(ReadError::limit("the number of notes", limits::MAX_NOTES));
        } else if bars.len().saturating_mul(times as usize) > limits::MAX_BARS {
            return Err(ReadError::limit("the number of bars", limits::MAX_BARS));
        } else if notes == 0 {
            return Err(ReadError::no_notes(Some("in the chosen bars".into())));
        }
        let moved = |by: f64| {
            bars.iter().map(move |bar| Bar {
                start: bar.start + by,
                end: bar.end + by,
                ..bar.clone()
            })
        };
        let excerpt = Self {
            title: self.title.clone(),
            parts: self.parts.iter().map(|part| cut.part(part)).collect(),
            percussion: self.percussion.iter().map(|part| cut.part(part)).collect(),
            muted: self.muted.clone(),
            bars: cut.shifts().flat_map(moved).collect(),
            bpm: bars
                .first()
                .filter(|_| from > 0.0)
                .map(|bar| 60.0 / bar.tempos[0].quarter_seconds)
                .or(self.bpm),
            warnings: self.warnings.clone(),
        };
        if cut.events > limits::MAX_EVENTS {
            return Err(ReadError::limit("the number of events", limits::MAX_EVENTS));
        }
        Ok(excerpt)
    }

    fn end(&self) -> f64 {
        let drums = self.percussion.iter().flat_map(|part| &part.notes);
        drums.map(|note| note.end).fold(self.seconds(), f64::max)
    }

    fn find(&self, numbers: &RangeInclusive<u32>) -> Result<Range<usize>, ReadError> {
        let all = || self.bars.iter().map(|bar| bar.number);
        let Some((first, last)) = all().min().zip(all().max()) else {
            return Err(ReadError::Unsupported("has no bars to choose from".into()));
        };
        let highest = all().filter(|number| numbers.contains(number)).max();
        let Some(end) = all().position(|number| Some(number) == highest) else {
            let asked = numbers.start();
            return Err(ReadError::Unsupported(format!(
                "there is no bar {asked}; the bars are {first} to {last}"
            )));
        };
        let before = self.bars[..end].iter().rev().take_while(|bar| numbers.contains(&bar.number));
        Ok(end - before.count()..end + 1)
    }
}

struct Cut {
    from: f64,
    to: f64,
    times: u32,
    /// The new curve for each old one, so that notes go on sharing theirs.
    curves: HashMap<*const Change, Curve>,
    events: usize,
}

impl Cut {
    /// What is added to a time, for each pass.
    fn shifts(&self) -> impl Iterator<Item = f64> + use<> {
        let Self { from, to, .. } = *self;
        (0..self.times).map(move |pass| f64::from(pass) * (to - from) - from)
    }

    fn holds(&self, note: &Note) -> bool {
        note.start < self.to - SAME_SECONDS
            && (note.start > self.from - SAME_SECONDS || note.end > self.from + LEAST_REST_SECONDS)
    }

    fn part(&mut self, part: &Part) -> Part {
        let mut cut = Part {
            notes: Vec::new(),
            strums: Vec::new(),
            program_changes: Vec::new(),
            ..part.clone()
        };
        let earlier = part.program_changes.partition_point(|change| change.0 <= self.from);
        let (earlier, later) = part.program_changes.split_at(earlier);
        let later = &later[..later.partition_point(|change| change.0 < self.to)];
        let program = earlier.last().map(|change| change.1).or(part.program);
        let notes: Vec<&Note> = part.notes.iter().filter(|note| self.holds(note)).collect();
        let strums: Vec<&Strum> =
            part.strums.iter().filter(|strum| self.holds(&strum.note)).collect();
        for shift in self.shifts() {
            cut.notes.extend(notes.iter().map(|note| self.note(note, shift)));
            cut.strums.extend(
                strums
                    .iter()
                    .map(|&strum| Strum { note: self.note(&strum.note, shift), ..strum.clone() }),
            );
            self.events += later.len();
            if self.events <= limits::MAX_EVENTS {
                for (seconds, program) in program.map(|it| (self.from, it)).iter().chain(later) {
                    cut.set_program(seconds + shift, *program);
                }
            }
        }
        cut
    }

    fn note(&mut self, note: &Note, shift: f64) -> Note {
        let (from, to) = (self.from, self.to);
        let moved = |seconds: f64| seconds.clamp(from, to) + shift;
        let pedal_end = note.pedal_end.map(moved);
        let mut cut =
            Note { start: moved(note.start), end: moved(note.end), pedal_end, ..note.clone() };
        for curve in cut.curves_mut().into_iter().filter(|curve| !curve.changes().is_empty()) {
            *curve = self.curve(curve);
        }
        cut
    }

    fn curve(&mut self, curve: &Curve) -> Curve {
        let (passes, initial) = (self.shifts(), curve.at(self.from));
        let within = curve.between(self.from, self.to);
        let repeated = || {
            self.events += (within.len() + 1) * self.times as usize;
            let pass = |shift: f64| {
                let changes =
                    [Change::step(self.from, initial)].into_iter().chain(within.iter().copied());
                changes.map(move |change| Change { start: change.start + shift, ..change })
            };
            let room = if self.events > limits::MAX_EVENTS { 0 } else { usize::MAX };
            Curve::new(initial, passes.flat_map(pass).skip(1).take(room))
        };
        self.curves.entry(curve.changes().as_ptr()).or_insert_with(repeated).clone()
    }
}
