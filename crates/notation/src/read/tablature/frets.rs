//! The frets on one string, and the letters between them.

use std::collections::BTreeSet;

use crate::read::notation::{Budget, GHOST, Lead, Ornament, SLIDE_FRETS, Written, harmonic_at};
use crate::{Harmonic, Legato, ReadError};

/// Two digits above this are two notes: `57`.
const MAX_FRET: u8 = 24;
/// A slide with more dashes than this between its frets leads from or to nowhere.
const SLIDE_REACH: usize = 3;

/// A note with its column and the number of its digits. It has its fret, but no pitch yet.
type Placed = (usize, usize, Written);

/// The fret at the start of the cells, and its digits.
fn fret(cells: &[char]) -> Option<(u8, usize)> {
    let digit = |index: usize| match cells.get(index)? {
        'O' => Some(0),
        cell => cell.to_digit(10).map(|digit| digit as u8),
    };
    let first = digit(0)?;
    let both = digit(1).map(|second| first * 10 + second);
    Some(both.filter(|fret| (10..=MAX_FRET).contains(fret)).map_or((first, 1), |fret| (fret, 2)))
}

/// Where a bend or release goes, as semitones above `from`, and the cells that say so.
fn goal(cells: &[char], from: u8) -> Option<(f32, usize)> {
    let bracket = usize::from(cells.first() == Some(&'('));
    let text: String = cells.iter().skip(bracket).take(4).collect();
    let amounts = [("1/4", 0.5), ("¼", 0.5), ("1/2", 1.0), ("½", 1.0), ("full", 2.0)];
    let amount = amounts.into_iter().find(|(name, _)| text.starts_with(name));
    let amount = amount.map(|(name, semitones)| (semitones, name.chars().count()));
    let (semitones, size) = amount.or_else(|| {
        fret(&cells[bracket..]).map(|(to, size)| (f32::from(to) - f32::from(from), size))
    })?;
    Some((semitones, size + bracket + usize::from(cells.get(size + bracket) == Some(&')'))))
}

pub(super) fn read(
    cells: &[char],
    strange: &mut BTreeSet<char>,
    budget: &mut Budget,
) -> Result<Vec<Placed>, ReadError> {
    let mut notes: Vec<Placed> = Vec::new();
    // What the signs so far say of the note to come.
    let mut next = Written::default();
    // The column after the last note and its signs.
    let mut after_last = 0;
    let mut column = 0;
    while let Some(&cell) = cells.get(column) {
        let (rest, near) = (&cells[column + 1..], column - after_last <= SLIDE_REACH);
        let dead = matches!(cell, 'x' | 'X').then_some((0, 1));
        if let Some((fret, digits)) = fret(&cells[column..]).or(dead) {
            budget.take(1, 0)?;
            let mut note = std::mem::take(&mut next);
            note.note.fret = Some(fret);
            note.note.techniques.dead = dead.is_some();
            if note.note.techniques.harmonic.is_some() {
                note.note.techniques.harmonic =
                    harmonic_at(fret.into(), true).or(Some(Harmonic::new(2, false)));
            }
            notes.push((column, digits, note));
            column += digits;
            after_last = column;
            continue;
        }
        let gap =
            rest.iter().take(SLIDE_REACH + 2).position(|cell| !matches!(cell, '-' | '|' | '('));
        let leads = gap.is_some_and(|gap| gap <= SLIDE_REACH && rest[gap].is_ascii_digit());
        let last = notes.last_mut().map(|(.., note)| note);
        let mut size = 1;
        match (cell.to_ascii_lowercase(), last) {
            // After a fret it is a harmonic or a footnote, as each page's legend pleases.
            ('*', Some(_)) if column == after_last && rest.first() == Some(&'-') => {
                _ = strange.insert(cell)
            }
            ('-' | '|' | ' ' | '=' | ':' | 'o' | '*' | '•' | '.' | ')' | '>' | ']', _) => {
                column += 1;
                continue;
            }
            ('(', _) => next.accent = GHOST,
            ('<' | '[', _) => next.note.techniques.harmonic = Some(Harmonic::new(2, true)),
            ('t', Some(last)) if near && rest.first() == Some(&'r') => {
                let goal = goal(&rest[1..], last.note.fret.unwrap_or(0));
                let by = goal.map_or(2, |(semitones, _)| semitones as i8);
                last.ornament = (by != 0).then_some(Ornament::Trill(by, None));
                size += 1 + goal.map_or(0, |(_, size)| size);
            }
            ('t', _) => next.note.techniques.legato = Some(Legato::Slur),
            ('p', Some(last)) if rest.first() == Some(&'b') => {
                let goal = goal(&rest[1..], last.note.fret.unwrap_or(0));
                last.bend = vec![(0.0, goal.map_or(2.0, |(semitones, _)| semitones))];
                size += 1 + goal.map_or(0, |(_, size)| size);
            }
            ('h' | 'p' | '^' | 'g', Some(_)) if leads => {
                next.note.techniques.legato = Some(Legato::Slur)
            }
            ('h' | 'p', Some(last)) => last.lead = Some(Lead::Slur),
            ('h', None) => next.note.techniques.legato = Some(Legato::Slur),
            ('/' | '\\' | 's', Some(last)) if near && leads => last.lead = Some(Lead::LegatoSlide),
            ('/' | 's', _) if leads => next.note.techniques.slide_in = Some(-SLIDE_FRETS),
            ('\\', _) if leads => next.note.techniques.slide_in = Some(SLIDE_FRETS),
            ('/', Some(last)) => last.note.techniques.slide_out = Some(SLIDE_FRETS),
            ('\\' | 's', Some(last)) => last.note.techniques.slide_out = Some(-SLIDE_FRETS),
            ('~' | 'v', Some(last)) => last.note.techniques.vibrato = 0.5,
            // `b9r7` starts a note of its own, which the release then makes a bent one.
            ('b', last) if leads && (last.is_none() || !near) => {}
            ('b' | '^' | 'r', Some(last)) if last.bend.len() < 64 => {
                let release = cell.eq_ignore_ascii_case(&'r');
                let stated = goal(rest, last.note.fret.unwrap_or(0));
                size += stated.map_or(0, |(_, size)| size);
                bend(last, stated.map(|(semitones, _)| semitones), release);
            }
            _ => drop(strange.insert(cell)),
        }
        column += size;
        after_last = if near { column } else { after_last };
    }
    for (.., note) in notes.iter_mut().filter(|(.., note)| note.bend.len() > 1) {
        // The moves share the note's length, and each takes the first half of its share.
        let share = 1.0 / (note.bend.len() - 1) as f32;
        let moves = note.bend.split_off(1).into_iter().enumerate();
        let points = |(n, (_, to)): (usize, (f32, f32))| {
            [0.5, 1.0].map(|part| ((n as f32 + part) * share, to))
        };
        note.bend.extend(moves.flat_map(points));
    }
    Ok(notes)
}

/// Adds a move. Without a fret to go to, a bend is a whole tone and a release is all the way.
fn bend(note: &mut Written, goal: Option<f32>, release: bool) {
    let fret = note.note.fret.unwrap_or(0);
    match goal {
        // `9r7`: the 9 is what a 7 that was bent beforehand sounds.
        Some(goal) if release && note.bend.is_empty() && goal < 0.0 => {
            note.note.fret = Some(fret.saturating_add_signed(goal as i8));
            note.bend = vec![(0.0, -goal), (0.0, 0.0)];
        }
        _ => {
            if note.bend.is_empty() {
                note.bend.push((0.0, if release { 2.0 } else { 0.0 }));
            }
            let goal = match goal {
                // `7b1` and `7b2` count whole tones.
                Some(goal) if goal < 0.0 && !release => {
                    (2.0 * (goal + f32::from(fret))).clamp(1.0, 4.0)
                }
                goal => goal.unwrap_or(if release { 0.0 } else { 2.0 }).max(0.0),
            };
            note.bend.push((0.0, goal));
        }
    }
}
