//! CLAP's note events, as the guitarist's keys and expressions.

use crate::events;
use clack_plugin::events::Match;
use clack_plugin::events::event_types::{NoteEndEvent, NoteExpressionEvent, NoteExpressionType};
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use tirando_midi::{Expression, Guitarist, Key};

/// The index of the one port for notes.
const PORT: u16 = 0;
/// More than a guitarist holds: eleven keys for each of twelve strings, and those of a chord.
const MAX_HELD_NOTES: usize = 256;
/// When this many notes have ended in one block, their ends are sent without waiting.
const MAX_ENDED_NOTES: usize = 4096;

/// The notes that the host has started, and has not yet been told the end of.
///
/// The host frees a note's modulators at its end. It ignores the end's time, so the ends wait for
/// the end of the block, and a note that has started again by then has none.
pub struct HostNotes {
    held: Vec<(Key, Pckn)>,
    /// In the order of their times.
    ended: Vec<(u32, Pckn)>,
}

impl HostNotes {
    pub fn new() -> Self {
        Self {
            held: Vec::with_capacity(MAX_HELD_NOTES),
            ended: Vec::with_capacity(MAX_ENDED_NOTES),
        }
    }

    pub fn clear(&mut self) {
        self.held.clear();
        self.ended.clear();
    }

    pub fn add(&mut self, key: Key, note: Pckn) {
        self.ended.retain(|it| it.1 != note);
        if !self.held.contains(&(key, note)) && self.held.len() < MAX_HELD_NOTES {
            self.held.push((key, note));
        }
    }

    /// Finds the notes that no longer react to the host.
    pub fn find_ends(&mut self, guitarist: &Guitarist, time: u32, output: &mut OutputEvents) {
        if self.ended.len() + self.held.len() > MAX_ENDED_NOTES {
            self.report_ends(output);
        }
        let room = MAX_ENDED_NOTES - self.ended.len();
        let ended = self.held.extract_if(.., |(key, _)| !guitarist.holds(*key));
        self.ended.extend(ended.take(room).map(|(_, note)| (time, note)));
    }

    /// Sends the ends, and returns whether the host took them all. The rest wait for the next block.
    pub fn report_ends(&mut self, output: &mut OutputEvents) -> bool {
        let send =
            |&&(time, note): &&(u32, Pckn)| output.try_push(NoteEndEvent::new(time, note)).is_ok();
        let sent = self.ended.iter().take_while(send).count();
        self.ended.drain(..sent);
        self.ended.is_empty()
    }

    /// Moves the ends that are left over to the start of a new block.
    pub fn start_block(&mut self) {
        self.ended.iter_mut().for_each(|(time, _)| *time = 0);
    }
}

/// The expressions that follow the note-on with this index on the same frame. CLAP has them apply
/// from the note's first sample.
pub fn initial_expressions(
    key: Key,
    input: &InputEvents,
    index: u32,
) -> impl Iterator<Item = Expression> {
    // This bounds the search, and is enough for all expressions of a twelve-note chord.
    const MAX_EVENTS: usize = 128;
    let mut events = events::from(input, index).take(MAX_EVENTS);
    let note_time = events.next().map(|(_, time, _)| time);
    let together = events.take_while(move |&(_, time, _)| Some(time) == note_time);
    together.filter_map(move |(_, _, event)| match event {
        CoreEventSpace::NoteExpression(event) if picks(event.pckn())(key) => expression(event),
        _ => None,
    })
}

/// The key that a note-on presses, if it is for this plugin's port.
pub fn key(note: Pckn) -> Option<Key> {
    let channel = note.channel.into_specific().unwrap_or(0).try_into().ok()?;
    let mut key = Key::new(channel, note.key.into_specific()?.try_into().ok()?);
    key.id = note.note_id.into_specific();
    note.port_index.matches(PORT).then_some(key)
}

/// Selects the keys that match an event, which may have wildcards.
pub fn picks(pattern: Pckn) -> impl Fn(Key) -> bool {
    move |key| {
        let id = key.id.map_or(Match::All, Match::Specific);
        // An event that gives only a note id does not match notes without one.
        let is_comparable =
            key.id.is_some() || pattern.note_id.is_all() || pattern.key.is_specific();
        is_comparable
            && pattern.matches(&Pckn::new(PORT, u16::from(key.channel), u16::from(key.number), id))
    }
}

pub fn expression(event: &NoteExpressionEvent) -> Option<Expression> {
    let value = event.value() as f32;
    match event.expression_type() {
        Some(NoteExpressionType::Tuning) => Some(Expression::Tuning(value)),
        Some(NoteExpressionType::Volume) => Some(Expression::Volume(value)),
        Some(NoteExpressionType::Vibrato | NoteExpressionType::Pressure) => {
            Some(Expression::Vibrato(value))
        }
        Some(NoteExpressionType::Brightness) => Some(Expression::Brightness(2.0 * value - 1.0)),
        // clack 0.2 does not decode this one.
        _ => (event.as_raw().expression_id == NoteExpressionType::Expression.into_raw())
            .then_some(Expression::Swell(value)),
    }
}
