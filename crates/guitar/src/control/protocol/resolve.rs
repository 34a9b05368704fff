//! Resolves a request's address in a guitar or an ensemble, and produces its actions.

use core::fmt::Display;

use super::entry::{self, Entry};
use super::error::{ErrorKind, ProtocolError};
use super::load::{Load, Slot};
use super::message::{Action, Owner, Query};
use super::operation::Values;
use super::parser::MAX_GUITARS;
use super::part::{Part, RESONATORS};
use super::pattern::Pattern;
use super::syntax::Token;
use super::value;
use super::walk::{Deed, MAX_ACTIONS, Node, Walk};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Command, Event, Plane, Preset};

const PLANES: [(&str, Plane); 2] = [("horiz", Plane::Horizontal), ("vert", Plane::Vertical)];

/// A load reads a file, so it counts as this many more actions: a message can have one a guitar.
const LOAD_ACTIONS: usize = MAX_ACTIONS / MAX_GUITARS - 1;

/// Receives each action, with the token to report if the action fails.
pub(crate) type Emit<'a> = dyn FnMut(Action, Token<'_>) -> Result<(), ProtocolError> + 'a;

/// One guitar in a tree.
pub(crate) struct Branch<'a> {
    /// The address of the group that it is in.
    pub above: &'a str,
    pub owner: Owner,
    pub strings: usize,
}

impl Branch<'_> {
    pub fn descend(
        &self,
        walk: &mut Walk<'_>,
        part: Part,
        path: Token<'_>,
        emit: &mut Emit<'_>,
    ) -> Result<(), ProtocolError> {
        let node = Node {
            address: &format_args!("{}{}{part}", self.above, self.owner),
            children: &|| self.children(part),
            operations: Entry::all(part).map(|entry| (entry, entry.operation())),
            strings: self.strings,
        };
        if path.is_empty() {
            return walk.arrive(&node, |walk, deed| self.act(walk, part, deed, emit));
        }
        let (name, rest) = path.split_name();
        let name = Pattern::new(name)?;
        let mut enter = |child| self.descend(walk, child, rest, emit);
        match part {
            Part::Root => {
                name.numbers("string", self.strings)
                    .try_for_each(|n| enter(Part::String(n as u8)))?;
                if name.matches("body") {
                    enter(Part::Body)?;
                }
            }
            Part::String(n) => {
                let mut planes = PLANES.iter().filter(|(word, _)| name.matches(word));
                planes.try_for_each(|&(_, plane)| enter(Part::Plane(n, plane)))?;
            }
            Part::Body => {
                let mut numbers = name.numbers("reson", RESONATORS.into());
                numbers.try_for_each(|n| enter(Part::Resonator(n as u8)))?;
            }
            Part::Plane(..) | Part::Resonator(_) => {}
        }
        walk.no_child(&node, name)
    }

    fn children(&self, part: Part) -> Vec<String> {
        match part {
            Part::Root => numbered("string", self.strings).chain(["body".to_owned()]).collect(),
            Part::String(_) => PLANES.iter().map(|(word, _)| (*word).to_owned()).collect(),
            Part::Body => numbered("reson", RESONATORS.into()).collect(),
            Part::Plane(..) | Part::Resonator(_) => Vec::new(),
        }
    }

    fn act(
        &self,
        walk: &mut Walk<'_>,
        part: Part,
        deed: Deed<Entry>,
        emit: &mut Emit<'_>,
    ) -> Result<(), ProtocolError> {
        let (owner, name, arguments) =
            (self.owner, walk.request.operation, walk.request.arguments());
        let mut load = |slot, file: Token<'_>, response_gain_db| {
            walk.spend(LOAD_ACTIONS)?;
            let load = Load::new(0.0, owner.guitar, slot, &*value::text(file)?);
            emit(Action::Load(Load { response_gain_db, ..load }), file)
        };
        match deed {
            Deed::List(text) => emit(Action::List(text), name),
            Deed::Get(entry, values) => command(entry, part, values).map_or(Ok(()), |command| {
                let alias = if let Entry::Alias(alias) = entry { Some(alias) } else { None };
                emit(Action::Read(Query { owner, command, alias }), name)
            }),
            Deed::Operate(Entry::LoadResponse, [_, gain_db, ..]) => {
                load(Slot::Response, arguments[0], gain_db.unwrap_or(0.0))
            }
            Deed::Operate(Entry::LoadWavetable, [number, ..]) => {
                load(Slot::Wavetable(number.unwrap_or(1.0) as u8), arguments[1], 0.0)
            }
            Deed::Operate(Entry::Preset, [index, ..]) => {
                let commands = Preset::ALL[index.unwrap_or(0.0) as usize].commands(self.strings);
                walk.spend(commands.len())?;
                commands.into_iter().try_for_each(|c| emit(Action::Apply(owner.guitar, c), name))
            }
            Deed::Operate(entry, values) => command(entry, part, values)
                .map_or(Ok(()), |command| emit(Action::Apply(owner.guitar, command), name)),
        }
    }
}

#[inline]
fn command(entry: Entry, part: Part, mut values: Values) -> Option<Command> {
    let row = match entry {
        Entry::Row(row) => row,
        Entry::Alias(alias) => {
            values[0] = values[0].map(|value| (alias.to_row)(value.into()) as f32);
            alias.row(part)?
        }
        _ => return None,
    };
    Some((row.command)(part, &values))
}

fn numbered(prefix: &str, count: usize) -> impl Iterator<Item = String> {
    (1..=count).map(move |number| format!("{prefix}{number}"))
}

/// Descends from the root of an ensemble whose guitars have these numbers of strings.
pub(crate) fn ensemble(
    walk: &mut Walk<'_>,
    above: &str,
    strings: &[u8],
    mut path: Token<'_>,
    emit: &mut Emit<'_>,
) -> Result<(), ProtocolError> {
    let branch = |guitar: u16, named| {
        let count = strings.get(usize::from(guitar).wrapping_sub(1)).copied().unwrap_or(0);
        Branch { above, owner: Owner { guitar, named }, strings: count.into() }
    };
    let (first, rest) = path.split_name();
    let explicit = first.is("ensemble");
    if explicit {
        path = rest;
    } else if strings.len() == 1 && !first.text.starts_with(['g', 'G']) {
        branch(1, false).descend(walk, Part::Root, path, emit)?;
        if walk.reached || path.is_empty() {
            return Ok(());
        }
    }
    let group = branch(Event::ENSEMBLE, explicit);
    let node = Node {
        address: &format_args!("{above}{}", group.owner) as &dyn Display,
        children: &|| numbered("guitar", strings.len()).collect(),
        operations: entry::levels().iter().map(|row| (Entry::Row(row), &row.operation)),
        strings: 0,
    };
    let (name, rest) = path.split_name();
    if walk.strict {
        let first = if path.is_empty() { walk.request.operation } else { name };
        let of_a_guitar = branch(1, true).children(Part::Root).iter().any(|child| first.is(child))
            || Entry::all(Part::Root).any(|entry| first.is(entry.operation().name()));
        if of_a_guitar || first.text.to_ascii_lowercase().starts_with("string") {
            let error =
                first.error(ErrorKind::UnknownName, "needs a guitar before it in an ensemble");
            return Err(error.suggesting(format!("guitar1/{}", first.text)));
        }
    }
    if path.is_empty() {
        return walk.arrive(&node, |walk, deed| group.act(walk, Part::Root, deed, emit));
    }
    let name = Pattern::new(name)?;
    for guitar in name.numbers("guitar", strings.len()) {
        branch(guitar as u16, true).descend(walk, Part::Root, rest, emit)?;
    }
    walk.no_child(&node, name)
}
