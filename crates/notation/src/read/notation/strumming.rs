//! When a staff's chord symbols are struck: on its rhythm slashes, or in a pattern.

use std::sync::Arc;

use tirando_hand::chord::{Pattern, Step};

use super::{Bar, Budget, SAME_TIME, Staff, Written};
use crate::ReadError;
use crate::model::Symbol;

/// A step that is not on the first beat is this much softer.
const OFF_BEAT: f32 = 0.92;
/// More steps than any real bar has.
const MAX_STEPS: usize = 256;

/// A chord symbol at its place. None is "no chord".
#[derive(Clone, Debug)]
pub(in crate::read) struct ChordMark {
    pub bar: usize,
    pub at: f64,
    pub symbol: Option<Arc<Symbol>>,
}

/// The strokes of a staff in written order, each with its `chord`.
///
/// Slashes give their own rhythm. A pattern fills each bar of a staff that has nothing but chord
/// symbols, and otherwise only the bars that have a symbol and no notes.
pub(super) fn strokes(
    staff: &mut Staff,
    bars: &[Bar],
    pattern: Option<Pattern>,
) -> Result<Vec<Written>, ReadError> {
    staff.chords.sort_by(|a, b| a.bar.cmp(&b.bar).then(a.at.total_cmp(&b.at)));
    staff.slashes.sort_by(|a, b| a.bar.cmp(&b.bar).then(a.at.total_cmp(&b.at)));
    staff.slashes.dedup_by(|a, b| a.starts_with(b));
    let marks = &staff.chords;
    let mut strokes: Vec<Written> = Vec::new();
    let mut is_written = vec![false; bars.len()];
    staff.notes.iter().chain(&staff.slashes).for_each(|note| is_written[note.bar] = true);
    for slash in &staff.slashes {
        let Some(symbol) = in_force(marks, slash.bar, slash.at) else {
            if marks.first().is_none_or(|mark| (mark.bar, mark.at) > (slash.bar, slash.at)) {
                staff.unplayed.insert("rhythm slashes without a chord".into());
            }
            continue;
        };
        match strokes.last_mut() {
            Some(before) if slash.tied => before.quarters += slash.quarters,
            _ => strokes.push(Written { chord: Some((symbol, direction(slash))), ..slash.clone() }),
        }
    }
    let has_only_symbols = staff.notes.is_empty() && staff.slashes.is_empty();
    let mut budget = Budget::default();
    for (index, bar) in bars.iter().enumerate().filter(|&(index, _)| !is_written[index]) {
        let later = &marks[marks.partition_point(|mark| mark.bar < index)..];
        let own = &later[..later.partition_point(|mark| mark.bar == index)];
        if !own.is_empty() || has_only_symbols && !marks.is_empty() {
            let before = strokes.len();
            fill_bar(index, bar, marks, own, pattern, &mut strokes);
            budget.take(strokes.len() - before, 0)?;
        }
    }
    strokes.sort_by_key(|stroke| stroke.bar);
    Ok(strokes)
}

fn in_force(marks: &[ChordMark], bar: usize, at: f64) -> Option<Arc<Symbol>> {
    let begun = marks.partition_point(|mark| (mark.bar, mark.at) <= (bar, at + SAME_TIME));
    marks[..begun].last()?.symbol.clone()
}

/// The hand moves down on the beat and up between beats, unless the slash says otherwise.
fn direction(slash: &Written) -> Step {
    let unit = if slash.quarters < 0.5 - SAME_TIME { 0.25 } else { 0.5 };
    let is_up = match slash.strum {
        Some((direction, _)) => direction == crate::Direction::Up,
        None => (slash.at / unit).round() % 2.0 == 1.0,
    };
    if is_up { Step::Up } else { Step::Down }
}

fn fill_bar(
    index: usize,
    bar: &Bar,
    marks: &[ChordMark],
    own_marks: &[ChordMark],
    pattern: Option<Pattern>,
    strokes: &mut Vec<Written>,
) {
    let (beats, unit) = bar.time.unwrap_or((4, 4));
    let pattern = pattern.unwrap_or_else(|| Pattern::for_time(beats, unit));
    let steps = pattern.steps();
    // A pattern that does not divide into the bar's beats runs in eighth notes.
    let fits =
        steps.len().is_multiple_of(beats.into()) || usize::from(beats).is_multiple_of(steps.len());
    let whole_bar = 4.0 * f64::from(beats) / f64::from(unit);
    let step_quarters = if fits { whole_bar / steps.len() as f64 } else { 0.5 };
    let places = (0..MAX_STEPS).map(|count| count as f64 * step_quarters);
    let mut events: Vec<(f64, Step)> = places
        .zip(steps.iter().copied().cycle())
        .filter(|&(at, step)| step != Step::Wait && at < bar.quarters - SAME_TIME)
        .collect();

    let changes: Vec<f64> = own_marks.iter().map(|mark| mark.at).take(MAX_STEPS).collect();
    let end_of = |places: &mut dyn Iterator<Item = f64>, at: f64| {
        places.filter(|&other| other > at + SAME_TIME).fold(bar.quarters, f64::min)
    };
    // A chord that comes while the pattern waits is struck all the same, unless the pattern waits
    // at the start of the bar too and so means to be off the beat.
    for &at in changes.iter().filter(|&&at| at < bar.quarters - SAME_TIME) {
        let end = end_of(&mut changes.iter().copied(), at);
        let until = if steps[0] == Step::Wait { end - SAME_TIME } else { at + SAME_TIME };
        if !events.iter().any(|event| (at - SAME_TIME..until).contains(&event.0)) {
            events.push((at, if steps[0] == Step::Wait { Step::Down } else { steps[0] }));
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    for &(at, step) in &events {
        let Some(symbol) = in_force(marks, index, at) else { continue };
        let end =
            end_of(&mut events.iter().map(|event| event.0).chain(changes.iter().copied()), at);
        strokes.push(Written {
            bar: index,
            at,
            quarters: end - at,
            accent: if at == 0.0 { 1.0 } else { OFF_BEAT },
            chord: Some((symbol, step)),
            ..Written::default()
        });
    }
}
