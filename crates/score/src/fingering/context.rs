//! What a note's surroundings tell the search: chords, tremolos, isolated notes and the key.

use super::{ALONE_SECONDS, Demand};

/// Notes that overlap and start this close together are one strum.
const STRUM_SECONDS: f64 = 0.08;
/// A pitch that is struck three times at this pace or faster is a tremolo.
const TREMOLO_SECONDS: f64 = 0.16;
/// If more than this share of notes overlap the next, the piece was played legato on a keyboard, and
/// the overlaps say nothing about strings.
const KEYBOARD_OVERLAP_SHARE: f64 = 0.7;
/// How many notes on each side count for the highest pitch around a note.
const CEILING_NOTES: usize = 8;
/// The key is estimated for this many notes at a time, from those and the same number on each side.
const KEY_NOTES: usize = 48;
/// How common each pitch class is in a major key and its relative minor, from the major tonic.
const KEY_PROFILE: [f32; 12] = [5.0, 0.0, 4.0, 0.5, 5.0, 2.5, 0.0, 4.5, 0.5, 5.0, 0.0, 3.0];

/// Fills in the fields of demands that depend on other demands. They are in order of time.
pub(super) fn describe(demands: &mut [Demand]) {
    let (mut steps, mut overlaps) = (0, 0);
    for index in 1..demands.len() {
        let [before, demand] = &mut demands[index - 1..=index] else { continue };
        let gap = demand.start - before.start;
        if gap < STRUM_SECONDS && before.end > demand.start + STRUM_SECONDS / 2.0 || gap == 0.0 {
            before.in_chord = true;
            demand.in_chord = true;
        } else {
            steps += 1;
            overlaps += usize::from(before.end > demand.start + 1e-3);
        }
    }
    let is_keyboard = overlaps as f64 > KEYBOARD_OVERLAP_SHARE * f64::from(steps);
    for phrase in demands.chunk_by_mut(|a, b| b.start - a.start < ALONE_SECONDS) {
        let is_alone = phrase[phrase.len() - 1].start - phrase[0].start < STRUM_SECONDS;
        for demand in phrase {
            demand.is_alone = is_alone;
            demand.has_exact_end = !is_keyboard;
        }
    }
    for run in
        demands.chunk_by_mut(|a, b| a.pitch == b.pitch && b.start - a.start < TREMOLO_SECONDS)
    {
        let is_tremolo = run.len() >= 3;
        run.iter_mut().for_each(|demand| demand.is_tremolo |= is_tremolo);
    }
    for index in 0..demands.len() {
        let around = index.saturating_sub(CEILING_NOTES)..demands.len().min(index + CEILING_NOTES);
        let recurs =
            |other: usize| demands.get(other).map(|it| it.pitch) == Some(demands[index].pitch);
        let is_pedal =
            recurs(index.wrapping_sub(2)) && recurs(index + 2) && !demands[index].in_chord;
        demands[index].is_pedal = is_pedal && !demands[index].is_tremolo;
        demands[index].ceiling = demands[around].iter().map(|it| it.pitch).fold(0.0, f32::max);
    }
    for first in (0..demands.len()).step_by(KEY_NOTES) {
        let around = first.saturating_sub(KEY_NOTES)..demands.len().min(first + 2 * KEY_NOTES);
        let tonic = tonic(&demands[around]);
        demands[first..].iter_mut().take(KEY_NOTES).for_each(|demand| demand.tonic = tonic);
    }
}

/// The pitch class of the major key that fits best, if there are enough notes to tell.
fn tonic(demands: &[Demand]) -> Option<u8> {
    let mut counts = [0.0; 12];
    demands.iter().for_each(|demand| counts[demand.pitch.round() as usize % 12] += 1.0);
    let fit = |tonic: u8| -> f32 {
        KEY_PROFILE.iter().zip(counts.iter().cycle().skip(tonic.into())).map(|(a, b)| a * b).sum()
    };
    (0..12).max_by(|&a, &b| fit(a).total_cmp(&fit(b))).filter(|_| demands.len() >= KEY_NOTES / 2)
}
