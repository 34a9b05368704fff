//! Letters over a stave that give its rhythm: `W`, `H`, `Q`, `E`, `S`, `T` and `X` for a whole note
//! down to a sixty-fourth, with `.` for a dot, `+` for a tie and `a` for a grace note.

use super::measure::{Measure, Onset};
use super::staves::Stave;
use crate::read::notation::Grace;

const VALUES: &str = "WHQESTX";
/// So many of a stave's notes must have a letter. H, S and T may also mark techniques.
const LEAST_COVERED: f64 = 0.75;

#[derive(Clone, Copy)]
struct Letter {
    /// On the page.
    column: usize,
    /// 0 for a grace note.
    quarters: f64,
    is_tied: bool,
    is_small: bool,
}

/// What the page as a whole says of its rhythm letters.
#[derive(Default)]
pub(super) struct Convention {
    /// Whether its legend makes a small letter a staccato.
    pub small_is_staccato: bool,
    /// Whether an earlier stave had rhythm letters.
    pub is_in_use: bool,
}

/// None unless the line holds nothing but rhythm letters.
fn letters(text: &str) -> Option<Vec<Letter>> {
    let mut letters: Vec<Letter> = Vec::new();
    let (mut is_tied, mut dot) = (false, 0.0);
    for (column, sign) in text.chars().enumerate() {
        match (sign, VALUES.find(sign.to_ascii_uppercase())) {
            (' ' | '|', _) => {}
            ('+', _) => is_tied = true,
            ('.', _) => {
                dot /= 2.0;
                letters.last_mut()?.quarters += dot;
            }
            ('a', _) | (_, Some(_)) => {
                dot = VALUES
                    .find(sign.to_ascii_uppercase())
                    .map_or(0.0, |halvings| 4.0 * 0.5f64.powi(halvings as i32));
                letters.push(Letter {
                    column,
                    quarters: dot,
                    is_tied: std::mem::take(&mut is_tied),
                    is_small: sign.is_lowercase(),
                });
            }
            _ => return None,
        }
    }
    letters.iter().any(|letter| letter.quarters > 0.0).then_some(letters)
}

/// Shortens the letters under each bracket such as `|-3-|`.
fn apply_tuplets(text: &str, letters: &mut [Letter]) {
    let signs: Vec<char> = text.chars().collect();
    let bars: Vec<usize> = (0..signs.len()).filter(|&column| signs[column] == '|').collect();
    for pair in bars.windows(2) {
        let inside = String::from_iter(&signs[pair[0] + 1..pair[1]]);
        let Ok(notes @ (3 | 5..=7 | 9..=15)) = inside.trim_matches('-').parse::<u32>() else {
            continue;
        };
        let under =
            letters.iter_mut().filter(|letter| (pair[0]..=pair[1]).contains(&letter.column));
        under
            .for_each(|letter| letter.quarters *= f64::from(1 << notes.ilog2()) / f64::from(notes));
    }
}

/// Gives the onsets the values of the letters over them, and adds the rests and ties.
pub(super) fn apply(stave: &Stave, measures: &mut [Measure], convention: &mut Convention) {
    let onsets = || {
        measures.iter().flat_map(|measure| {
            measure.onsets.iter().map(|onset| (measure.start + onset.column, onset.width))
        })
    };
    let is_over = |letters: &[Letter], (column, width): (usize, usize)| {
        let next = letters.partition_point(|letter| letter.column + 1 < column);
        letters.get(next).is_some_and(|letter| letter.column < column + width)
    };
    let is_rhythm = |letters: &Vec<Letter>| {
        let covered = onsets().filter(|&onset| is_over(letters, onset)).count();
        // A few of one letter may be the chord E, or hammer-ons.
        let is_plain = letters.iter().any(|letter| {
            letter.quarters != letters[0].quarters || matches!(letter.quarters, 1.0 | 4.0)
        });
        covered as f64 >= LEAST_COVERED * onsets().count() as f64
            && (is_plain || letters.len() >= 4 || convention.is_in_use)
    };
    let near = stave.above.iter().take(3).chain(stave.below.first());
    let Some(mut letters) = near.filter_map(|text| letters(text)).find(is_rhythm) else { return };
    convention.is_in_use = true;
    stave.above.iter().take(3).for_each(|text| apply_tuplets(text, &mut letters));

    let mut value = None;
    for measure in measures {
        let from = letters.partition_point(|letter| letter.column < measure.start);
        let own = letters[from..]
            .iter()
            .take_while(|letter| letter.column < measure.start + measure.columns);
        for letter in own {
            let column = letter.column - measure.start;
            let is_free = |onset: &Onset| onset.quarters.is_none();
            let is_under = |onset: &Onset| {
                is_free(onset) && (onset.column..onset.column + onset.width).contains(&column)
            };
            let is_beside = |onset: &Onset| {
                is_free(onset)
                    && onset.column == column + 1
                    && !letters.iter().any(|other| other.column == letter.column + 1)
            };
            let index = measure
                .onsets
                .iter()
                .position(is_under)
                .or(measure.onsets.iter().position(is_beside));
            let Some(onset) = index.map(|index| &mut measure.onsets[index]) else {
                // Over dashes a letter is a rest. Over the goal of a bend, the note goes on.
                let cell = |line: &super::line::Line| {
                    line.cells.get(letter.column.wrapping_sub(line.indent)).copied()
                };
                let touches = letters.iter().any(|other| other.column + 1 == letter.column);
                let holds = letter.is_tied
                    || touches
                    || stave.lines.iter().any(|line| cell(line).is_some_and(|cell| cell != '-'));
                measure.onsets.push(Onset {
                    column,
                    width: 1,
                    quarters: Some(letter.quarters),
                    holds,
                    notes: Vec::new(),
                });
                continue;
            };
            onset.quarters = Some(letter.quarters);
            for (order, (_, note)) in onset.notes.iter_mut().enumerate() {
                note.tied |= letter.is_tied;
                note.note.techniques.staccato =
                    letter.is_small && letter.quarters > 0.0 && convention.small_is_staccato;
                note.grace =
                    (letter.quarters == 0.0).then_some(Grace { on_beat: false, chord: order > 0 });
            }
        }
        measure.onsets.sort_by_key(|onset| onset.column);
        // A note without a letter has the value of the one before.
        for onset in &mut measure.onsets {
            onset.quarters = onset.quarters.or(value);
            value = onset.quarters.filter(|&quarters| quarters > 0.0).or(value);
        }
    }
}
