//! The fields that a note leaves to the notes around it: carries and ramps.

use std::collections::HashMap;

use super::damaged;
use super::expression::number;
use super::words::{Statement, Word};
use crate::ReadError;

/// How many fields a note of Croson's Nukulele has.
pub(super) const FIELDS: usize = 69;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Field {
    Number(f64),
    /// `<`, or `(` for an exponential one: between the same field's numbers before and after.
    Ramp {
        exponential: bool,
    },
}

/// An `i` statement. Its times are in beats until its section ends, and in seconds from then on.
#[derive(Clone, Debug)]
pub(super) struct NoteEvent {
    pub line: usize,
    pub instrument: f64,
    pub start: f64,
    pub duration: f64,
    /// p4 and those after it.
    pub fields: Vec<Field>,
    /// Whether its start was `+`, which is carried as that.
    follows: bool,
}

/// What the `b` and `v` statements do to the times after them.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub base: f64,
    pub stretch: f64,
}

/// The notes of one section.
#[derive(Default)]
pub(super) struct Notes {
    list: Vec<NoteEvent>,
    /// Each instrument's last note.
    latest: HashMap<i64, usize>,
}

impl Notes {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn push(&mut self, statement: &Statement<'_>, clock: Clock) -> Result<(), ReadError> {
        let line = statement.line;
        let stop = statement.fields.iter().position(|word| word.text == "!");
        let words = &statement.fields[..stop.unwrap_or(statement.fields.len())];
        if words.len() > FIELDS {
            return Err(damaged(
                line,
                format_args!("this note has {} fields, but Nukulele's have {FIELDS}", words.len()),
            ));
        }
        let written = |index: usize| words.get(index).copied().filter(|word| word.text != ".");
        let nothing = |index: usize| {
            damaged(line, format_args!("p{} is left out, and no earlier note gives it", index + 1))
        };
        let last = self.list.last();
        let instrument = match written(0) {
            Some(word) => number(word)?,
            None => last.ok_or_else(|| nothing(0))?.instrument,
        };
        let before = self.latest.get(&(instrument as i64)).map(|&index| &self.list[index]);
        let carried = |index: usize| before.ok_or_else(|| nothing(index));

        let follows =
            written(1).map_or(before.is_some_and(|note| note.follows), |word| word.text == "+");
        let start = match written(1) {
            _ if follows => carried(1).map(|note| note.start + note.duration)?,
            Some(Word { text, line }) if text.starts_with('^') => {
                last.ok_or_else(|| nothing(1))?.start + number(Word { text: &text[1..], line })?
            }
            Some(word) => clock.base + clock.stretch * number(word)?,
            None => carried(1)?.start,
        };
        let duration = match written(2) {
            Some(word) => clock.stretch * number(word)?,
            None => carried(2)?.duration,
        };
        let inherited = before.filter(|_| stop.is_none()).map_or(0, |note| 3 + note.fields.len());
        let field = |index: usize| match written(index) {
            Some(Word { text: "<" | ">", .. }) => Ok(Field::Ramp { exponential: false }),
            Some(Word { text: "(" | ")", .. }) => Ok(Field::Ramp { exponential: true }),
            Some(word) => number(word).map(Field::Number),
            None => carried(index)?.fields.get(index - 3).copied().ok_or_else(|| nothing(index)),
        };
        let fields = (3..words.len().max(inherited)).map(field).collect::<Result<_, _>>()?;
        self.latest.insert(instrument as i64, self.list.len());
        self.list.push(NoteEvent { line, instrument, start, duration, fields, follows });
        Ok(())
    }

    /// The notes in order of time, with `seconds` applied to their beats, and their ramps filled in.
    pub fn finish(mut self, seconds: impl Fn(f64) -> f64) -> Result<Vec<NoteEvent>, ReadError> {
        for note in &mut self.list {
            let start = seconds(note.start);
            note.duration = seconds(note.start + note.duration) - start;
            note.start = start;
        }
        let instrument = |note: &NoteEvent| note.instrument as i64;
        self.list
            .sort_by(|a, b| instrument(a).cmp(&instrument(b)).then(a.start.total_cmp(&b.start)));
        for notes in self.list.chunk_by_mut(|a, b| instrument(a) == instrument(b)) {
            (0..FIELDS - 3).try_for_each(|field| fill_ramps(notes, field))?;
        }
        Ok(self.list)
    }
}

fn fill_ramps(notes: &mut [NoteEvent], field: usize) -> Result<(), ReadError> {
    let point = |note: &NoteEvent| match note.fields.get(field) {
        Some(&Field::Number(value)) => Some((note.start, value)),
        _ => None,
    };
    let (mut from, mut to) = (None, None);
    for index in 0..notes.len() {
        let Some(&Field::Ramp { exponential }) = notes[index].fields.get(field) else {
            if let Some(known) = point(&notes[index]) {
                from = Some(known);
                to = None;
            }
            continue;
        };
        to = to.or_else(|| notes[index..].iter().find_map(point));
        let note = &mut notes[index];
        let fault = |cause| damaged(note.line, format_args!("the ramp in p{} {cause}", field + 4));
        let ((start, first), (end, last)) =
            from.zip(to).ok_or_else(|| fault("needs a number in a note before and after it"))?;
        if exponential && first * last <= 0.0 {
            return Err(fault("is exponential, so it cannot reach or cross zero"));
        }
        let share = if end > start { (note.start - start) / (end - start) } else { 0.0 };
        note.fields[field] = Field::Number(if exponential {
            first * (last / first).powf(share)
        } else {
            first + (last - first) * share
        });
    }
    Ok(())
}
