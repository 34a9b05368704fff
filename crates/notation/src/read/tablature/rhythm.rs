//! The rule for rhythm where no letters give it: distance on the page is time, and the commonest
//! distance is an eighth note.

use std::collections::BTreeMap;

use super::measure::Measure;
use crate::read::notation::{SAME_TIME, Signs, Written};
use crate::read::page::PageBar;

const EIGHTH: f64 = 0.5;
/// Dashes that only fill the line make no longer wait than this, in quarter notes.
const MAX_WAIT_QUARTERS: f64 = 4.0;
const MAX_LAST_WAIT_QUARTERS: f64 = 2.0;

/// A narrower space between two bar lines is not counted as a bar.
const NARROWEST_BAR: usize = 4;

/// Which columns take no time. Writers differ, so the reading that is most regular is taken.
#[derive(Clone, Copy)]
struct Spacing {
    /// The second digit of a fret pushes what follows along.
    digits_push: bool,
    /// Dashes that are added at each bar line.
    padding: usize,
}

/// The columns from each onset to the next, and whether a stave ends between them.
fn gaps(measures: &[Measure], spacing: Spacing) -> Vec<(usize, bool)> {
    let mut gaps: Vec<(usize, bool)> = Vec::new();
    for measure in measures {
        let first = measure.onsets.first().map_or(measure.columns, |onset| onset.column);
        if let Some((gap, _)) = gaps.last_mut() {
            *gap = (*gap + first).saturating_sub(spacing.padding).max(1);
        }
        let ends = measure.onsets.iter().skip(1).map(|next| next.column).chain([measure.columns]);
        for (onset, end) in measure.onsets.iter().zip(ends) {
            let pushed = if spacing.digits_push { onset.width - 1 } else { 0 };
            gaps.push((end.saturating_sub(onset.column + pushed).max(1), false));
        }
        if let Some((_, ends_stave)) = gaps.last_mut() {
            *ends_stave |= measure.ends_stave;
        }
    }
    gaps
}

/// The commonest gap within the staves, the shorter of equals, and its count.
fn commonest(gaps: &[(usize, bool)]) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    gaps.iter().filter(|gap| !gap.1).for_each(|&(gap, _)| *counts.entry(gap).or_insert(0) += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).unwrap_or((2, 0))
}

/// A bar starts with its first note, and one without notes is part of the wait before it.
pub(super) fn lay_out(measures: Vec<Measure>) -> Vec<PageBar> {
    let spacings = (0..=3)
        .flat_map(|padding| [false, true].map(|digits_push| Spacing { digits_push, padding }));
    let readings = spacings.map(|spacing| gaps(&measures, spacing));
    let gaps = readings.rev().max_by_key(|gaps| commonest(gaps).1).unwrap_or_default();
    let unit = commonest(&gaps).0 as f64;
    let last = gaps.len().saturating_sub(1);
    let mut lengths = gaps.into_iter().enumerate().map(|(index, (gap, ends_stave))| {
        let quarters = gap as f64 / unit * EIGHTH;
        match ends_stave {
            true if index == last => MAX_LAST_WAIT_QUARTERS,
            true => quarters.min(MAX_LAST_WAIT_QUARTERS),
            false => quarters.min(MAX_WAIT_QUARTERS),
        }
    });
    let mut bars: Vec<PageBar> = Vec::new();
    let (mut waiting, mut empty_before) = (Signs::default(), 0);
    for Measure { onsets, mut bar, line, columns, .. } in measures {
        let signs = &mut bar.signs;
        signs.repeat_start |= waiting.repeat_start;
        signs.segno = signs.segno.take().or(waiting.segno.take());
        signs.coda = signs.coda.take().or(waiting.coda.take());
        if onsets.is_empty() {
            // Its signs go to the bars around it.
            if let Some(before) = bars.last_mut().map(|before| &mut before.bar.signs) {
                before.repeat_times =
                    signs.repeat_times.filter(|_| !signs.repeat_start).or(before.repeat_times);
                before.jump = signs.jump.take().or(before.jump.take());
                before.to_coda = signs.to_coda.take().or(before.to_coda.take());
                before.fine |= signs.fine;
            }
            signs.repeat_start &= signs.repeat_times.is_none();
            empty_before += u32::from(columns >= NARROWEST_BAR && !bars.is_empty());
            waiting = bar.signs;
            continue;
        }
        waiting = Signs::default();
        let mut notes: Vec<(usize, Written)> = Vec::new();
        // The notes that sound, which go on while only another player has something new.
        let mut sounding: Vec<usize> = Vec::new();
        for (onset, spaced) in onsets.into_iter().zip(&mut lengths) {
            let quarters = onset.quarters.unwrap_or(spaced);
            if notes.is_empty() && onset.holds && onset.notes.is_empty() {
                bars.last_mut().into_iter().for_each(|before| hold_last(before, quarters));
            }
            let is_rest = onset.notes.is_empty() && !onset.holds;
            sounding.retain(|&index| {
                !is_rest && onset.notes.iter().all(|(player, _)| *player != notes[index].0)
            });
            sounding.iter().for_each(|&index| notes[index].1.quarters += quarters);
            sounding.extend(notes.len()..notes.len() + onset.notes.len());
            let value = if quarters > 0.0 { quarters } else { EIGHTH };
            let timed =
                |(player, note)| (player, Written { at: bar.quarters, quarters: value, ..note });
            notes.extend(onset.notes.into_iter().map(timed));
            bar.quarters += quarters;
        }
        let empty_before = std::mem::take(&mut empty_before);
        bars.push(PageBar { line, empty_before, bar, notes, chords: Vec::new() });
    }
    bars
}

/// Lengthens the notes that reach the end of the bar.
fn hold_last(bar: &mut PageBar, quarters: f64) {
    let end = bar.bar.quarters - SAME_TIME;
    let last = bar.notes.iter_mut().filter(|(_, note)| note.at + note.quarters > end);
    last.for_each(|(_, note)| note.quarters += quarters);
}
