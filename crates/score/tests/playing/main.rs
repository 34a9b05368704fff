//! From notes to strings, frets and commands.

mod agreement;
mod errors;
mod fingering;
mod live_and_file;
mod options;
mod performance;
mod properties;
mod written;

use tirando_guitar::Instrument;
use tirando_score::{Fingering, FingeringOptions, Note, Part, Score};

const STANDARD: [f32; 6] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0];

/// Notes from their starts, ends and pitches.
fn notes(notes: &[(f64, f64, u8)]) -> Vec<Note> {
    notes.iter().map(|&(start, end, pitch)| Note::new(start, end, pitch.into())).collect()
}

/// Pitches one after the other, each this long.
fn line(seconds: f64, pitches: &[u8]) -> Vec<Note> {
    let at = |step: u32| seconds * f64::from(step);
    pitches
        .iter()
        .zip(0..)
        .map(|(&pitch, step)| Note::new(at(step), at(step + 1), pitch.into()))
        .collect()
}

fn chord(pitches: &[u8]) -> Vec<Note> {
    pitches.iter().map(|&pitch| Note::new(0.0, 1.0, pitch.into())).collect()
}

fn finger_with(notes: Vec<Note>, options: &FingeringOptions) -> Fingering {
    Fingering::new(&Score::new(vec![Part::new(notes)]), &Instrument::linear(), options).unwrap()
}

fn finger(notes: Vec<Note>) -> Fingering {
    finger_with(notes, &FingeringOptions::default())
}

/// Each note's string and fret.
fn places(fingering: &Fingering) -> Vec<(u8, u8)> {
    fingering.notes().iter().map(|note| (note.string(), note.fret())).collect()
}
