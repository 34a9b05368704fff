//! What a plectrum player does differently: alternate picking, and keeping a melody's notes apart.

use super::Played;
use crate::Direction;

/// Strokes alternate when they come faster than this. Slower ones are all downstrokes.
const ALTERNATE_SECONDS: f64 = 0.3;
/// Notes on different strings that start this close together are one stroke.
const STROKE_SECONDS: f64 = 0.04;
/// The finger leaves a melody note this long before the next, but at most this share of its time.
const GAP_SECONDS: f64 = 0.045;
const GAP_SHARE: f64 = 0.15;
/// A note that is written to overlap the next by more than this is meant to be legato.
const OVERLAP_SECONDS: f64 = 0.02;
/// A note belongs to a melody if at least two of this many moves on each side are scale steps, or
/// stay on one string. Otherwise it belongs to an arpeggio, and rings on.
const MELODY_MOVES: usize = 4;

/// Gives each note the direction of its stroke.
pub(super) fn choose_directions(part: &mut [Played]) {
    let same_stroke = |a: &Played, b: &Played| {
        b.note().start - a.note().start < STROKE_SECONDS && a.fingered.string != b.fingered.string
    };
    let (mut last_start, mut last_direction) = (f64::MIN, Direction::Up);
    for stroke in part.chunk_by_mut(same_stroke) {
        let (first, last) = (&stroke[0], &stroke[stroke.len() - 1]);
        if first.note().techniques.legato.is_some() {
            continue;
        }
        let start = first.note().start;
        let is_up = if last.note().start > start {
            first.fingered.string < last.fingered.string
        } else {
            last_direction == Direction::Down && start - last_start < ALTERNATE_SECONDS
        };
        let own = if is_up { Direction::Up } else { Direction::Down };
        let direction = first.note().techniques.strum.map_or(own, |(marked, _)| marked);
        stroke.iter_mut().for_each(|played| played.direction = direction);
        last_start = start;
        last_direction = direction;
    }
}

/// Ends each note of a melody at its written end, or just before the next is picked.
pub(super) fn separate_melody(part: &mut [Played]) {
    for index in 0..part.len().saturating_sub(1) {
        let (played, next) = (&part[index], &part[index + 1]);
        let (note, interval) = (played.note(), next.onset - played.onset);
        let is_joined = note.techniques.let_ring
            || next.note().techniques.legato.is_some()
            || note.sounds_until() > next.note().start + OVERLAP_SECONDS;
        let in_chord = index > 0 && part[index - 1].is_with(played) || played.is_with(next);
        let around = &part[index.saturating_sub(MELODY_MOVES)..];
        let moves = around.windows(2).take(2 * MELODY_MOVES);
        if is_joined || in_chord || moves.filter(|pair| is_melodic(&pair[0], &pair[1])).count() < 2
        {
            continue;
        }
        // On one string the pick itself stops the note. An open string has no finger to lift.
        let is_lifted = played.fingered.string != next.fingered.string && played.fingered.fret > 0;
        let gap = if is_lifted { GAP_SECONDS.min(GAP_SHARE * interval) } else { 0.0 };
        let end = played.held.min(next.onset - gap).max(played.onset);
        part[index].release = played.release.min(end);
    }
}

fn is_melodic(from: &Played, to: &Played) -> bool {
    let semitones = (to.note().pitch - from.note().pitch).abs();
    let on_one_string = from.fingered.string == to.fingered.string;
    !from.is_with(to) && semitones > 0.5 && (semitones < 2.5 || on_one_string)
}

/// Ends the notes that only ring on when a chord is strummed: the left hand mutes the strings that
/// its shape does not use.
pub(super) fn mute_outside_chords(part: &mut [Played]) {
    let mut next_chord = f64::INFINITY;
    for chord in part.chunk_by_mut(Played::is_with).rev() {
        for played in chord.iter_mut().filter(|played| !played.note().techniques.let_ring) {
            played.release = played.release.min(next_chord.max(played.held));
        }
        if chord.len() >= 3 {
            next_chord = chord.iter().map(|played| played.onset).fold(0.0, f64::max);
        }
    }
}
