//! Chords that the right hand plays as one gesture.

use tirando_guitar::Command;

use super::commands::{Commands, within};
use super::{Attack, Played};
use crate::Direction;

/// A strum or a rasgueado takes at most this share of its chord's value.
const MAX_SHARE_OF_VALUE: f64 = 0.75;
/// Five strokes at the pace of a flamenco player's fingers.
const RASGUEADO_SECONDS: f64 = 0.3;
pub(super) const RASGUEADO_STROKES: u8 = 5;
/// From one string of a plain chord to the next. No hand lets strings go on one sample, and the
/// ear hears these as one; but their attacks no longer add up to a spike of twice the height.
const TOGETHER_SECONDS: f64 = 0.001;
/// However notes are moved, two on one string stay this far apart, if they were written so.
const LEAST_GAP_SECONDS: f64 = 0.02;

/// Spreads the notes of strummed chords, and ever so slightly those of plain ones.
pub(super) fn strum(part: &mut [Played], strings: usize) {
    for chord in part.chunk_by_mut(Played::is_with) {
        let marks = chord.iter().map(|played| &played.note().techniques);
        let full = marks.filter(|marks| marks.rasgueado).count() == strings;
        let used = || chord.iter().map(|played| played.fingered.string);
        let (treble, bass) = (used().min().unwrap_or(1), used().max().unwrap_or(1));
        let (value, notes) = (shortest_value(chord), chord.len());
        for (rank, played) in chord.iter_mut().enumerate() {
            let marks = &played.note().techniques;
            let down = f64::from(bass - played.fingered.string) / f64::from((bass - treble).max(1));
            if marks.tambora || full {
                played.attack = Attack::Together;
            } else if marks.rasgueado {
                played.attack = Attack::Strokes(down);
            } else if let Some((direction, seconds)) = marks.strum.filter(|_| bass > treble) {
                let share = if direction == Direction::Down { down } else { 1.0 - down };
                played.onset += share * f64::from(seconds).max(0.0).min(MAX_SHARE_OF_VALUE * value);
            } else {
                let order = played.order_in_stroke(rank, notes);
                played.onset += (order * TOGETHER_SECONDS).min(MAX_SHARE_OF_VALUE * value);
            }
        }
    }
}

pub(super) fn shortest_value(chord: &[Played]) -> f64 {
    chord.iter().map(|played| played.note().end - played.note().start).fold(f64::MAX, f64::min)
}

pub(super) fn rasgueado_seconds(played: &Played) -> f64 {
    RASGUEADO_SECONDS.min(MAX_SHARE_OF_VALUE * (played.note().end - played.note().start))
}

/// Keeps each string's notes in their order.
pub(super) fn keep_order(part: &mut [Played]) {
    let mut last = [(0.0, 0.0); 1 << u8::BITS];
    for played in part {
        let (written, onset) = &mut last[usize::from(played.fingered.string)];
        let gap = LEAST_GAP_SECONDS.min(played.note().start - *written);
        played.onset = played.onset.max(*onset + gap);
        played.held = played.held.max(played.onset);
        *written = played.note().start;
        *onset = played.onset;
    }
}

/// Sends the gestures of the whole hand. They must follow the commands that stop the strings.
pub(super) fn strike_together(part: &[Played], strings: usize, commands: &mut Commands) {
    for chord in part.chunk_by(Played::is_with) {
        if let Some(played) = chord.iter().find(|played| played.note().techniques.golpe) {
            commands.send(played.onset, Command::Golpe(played.dynamics()));
        }
        let Some(played) = chord.iter().find(|played| played.attack == Attack::Together) else {
            continue;
        };
        if played.note().techniques.tambora {
            commands.send(played.onset, Command::Tambora(played.dynamics()));
            for string in 1..=strings as u8 {
                if chord.iter().all(|played| played.fingered.string != string) {
                    commands.send(played.onset, Command::damp(string));
                }
            }
        } else {
            let seconds = within(rasgueado_seconds(played) as f32, 0.0, 1.0);
            commands.send(played.onset, Command::Rasgueado { strokes: RASGUEADO_STROKES, seconds });
        }
    }
}
