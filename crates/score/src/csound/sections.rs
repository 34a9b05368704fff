//! A score's statements, section by section, as events in seconds.

use super::carry::{Clock, NoteEvent, Notes};
use super::damaged;
use super::expression::number;
use super::tables::TableEvent;
use super::words::{Statement, Statements};
use crate::{ReadError, limits};

/// Each note takes some fifty commands, so a script has room for about this many.
const MAX_STATEMENTS: usize = 100_000;

#[derive(Default)]
pub(super) struct Events {
    pub notes: Vec<NoteEvent>,
    pub tables: Vec<TableEvent>,
    /// Where the last section ended.
    seconds: f64,
}

struct Section {
    notes: Notes,
    tables: Vec<TableEvent>,
    clock: Clock,
    tempo: Tempo,
    /// The least that it lasts.
    beats: f64,
}

pub(super) fn read(text: &str) -> Result<Events, ReadError> {
    let (mut statements, mut events) = (Statements::new(text), Events::default());
    let mut section = Section::new();
    while let Some(statement) = statements.next()? {
        let value = |index: usize| statement.fields.get(index).copied().map(number).transpose();
        let lacking = || damaged(statement.line, "this statement lacks a number");
        match statement.letter {
            'i' => section.notes.push(&statement, section.clock)?,
            'f' => {
                let Clock { base, stretch } = section.clock;
                let beats = base + stretch * value(1)?.ok_or_else(lacking)?;
                section.beats = section.beats.max(beats);
                section.tables.extend(TableEvent::read(&statement, beats)?);
            }
            't' => section.tempo = Tempo::read(&statement)?,
            'b' => section.clock.base = value(0)?.ok_or_else(lacking)?,
            'v' => section.clock.stretch = value(0)?.ok_or_else(lacking)?,
            's' => {
                section.beats = section.beats.max(value(0)?.unwrap_or(0.0));
                std::mem::replace(&mut section, Section::new()).finish(&mut events)?;
            }
            'e' => break,
            letter => {
                let cause = format_args!(
                    "the statement {letter:?} is not supported; i, f, t, b, v, s and e are"
                );
                return Err(damaged(statement.line, cause));
            }
        }
        let count =
            events.notes.len() + events.tables.len() + section.notes.len() + section.tables.len();
        if count > MAX_STATEMENTS {
            return Err(ReadError::limit("the number of notes and tables", MAX_STATEMENTS));
        }
    }
    section.finish(&mut events)?;
    Ok(events)
}

impl Section {
    fn new() -> Self {
        let (clock, tempo) = (Clock { base: 0.0, stretch: 1.0 }, Tempo(vec![Turn::new(0.0, 60.0)]));
        Self { notes: Notes::default(), tables: Vec::new(), clock, tempo, beats: 0.0 }
    }

    fn finish(self, events: &mut Events) -> Result<(), ReadError> {
        let begins = events.seconds;
        let seconds = |beats: f64| begins + self.tempo.seconds(beats);
        let notes = self.notes.finish(seconds)?;
        if let Some(note) = notes.iter().find(|note| note.start < begins) {
            return Err(damaged(note.line, "this note starts before its section does"));
        }
        let ends = notes.iter().map(|note| note.start + note.duration);
        events.seconds = ends.fold(seconds(self.beats), f64::max);
        if events.seconds > limits::MAX_SECONDS {
            return Err(ReadError::limit(
                "the score's length",
                format_args!("{} seconds", limits::MAX_SECONDS),
            ));
        }
        events.notes.extend(notes);
        events.tables.extend(
            self.tables.into_iter().map(|table| TableEvent { time: seconds(table.time), ..table }),
        );
        Ok(())
    }
}

/// A point of a `t` statement. From one to the next, it is the length of a beat that moves evenly.
#[derive(Clone, Copy)]
struct Turn {
    beats: f64,
    beat_seconds: f64,
    seconds: f64,
}

struct Tempo(Vec<Turn>);

impl Turn {
    fn new(beats: f64, tempo: f64) -> Self {
        Self { beats, beat_seconds: 60.0 / tempo, seconds: 0.0 }
    }

    fn seconds_at(&self, beats: f64, beat_seconds: f64) -> f64 {
        self.seconds + (beats - self.beats) * (self.beat_seconds + beat_seconds) / 2.0
    }
}

impl Tempo {
    fn read(statement: &Statement<'_>) -> Result<Self, ReadError> {
        let fault = || {
            let cause = "a t statement holds pairs of a beat and a tempo above 0, from beat 0 on";
            damaged(statement.line, cause)
        };
        let mut turns: Vec<Turn> = Vec::new();
        for pair in statement.fields.chunks(2) {
            let &[beats, tempo] = pair else { return Err(fault()) };
            let mut turn = Turn::new(number(beats)?, number(tempo)?);
            let in_order = turns.last().map_or(turn.beats == 0.0, |last| last.beats <= turn.beats);
            if !in_order || !(0.0..=limits::MAX_SECONDS).contains(&turn.beat_seconds) {
                return Err(fault());
            }
            turn.seconds =
                turns.last().map_or(0.0, |last| last.seconds_at(turn.beats, turn.beat_seconds));
            turns.push(turn);
        }
        if turns.is_empty() { Err(fault()) } else { Ok(Self(turns)) }
    }

    fn seconds(&self, beats: f64) -> f64 {
        let after = self.0.partition_point(|turn| turn.beats <= beats);
        let from = self.0[after.saturating_sub(1)];
        let to = self.0.get(after).filter(|to| to.beats > from.beats);
        let slope =
            to.map_or(0.0, |to| (to.beat_seconds - from.beat_seconds) / (to.beats - from.beats));
        from.seconds_at(beats, from.beat_seconds + slope * (beats - from.beats))
    }
}
