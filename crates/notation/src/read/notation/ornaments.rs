//! Trills, mordents, turns and patterns of strokes, written out as notes.

use tirando_guitar::Touch;

use super::{Budget, Ornament, Played};
use crate::{Curve, Legato, Note, ReadError, Techniques};

/// One note of an ornament whose speed is not written: twelve a second.
const QUICK_SECONDS: f64 = 1.0 / 12.0;
/// The time that one finger of a rasgueado takes over the strings.
const FLICK_SECONDS: f64 = 0.02;

/// The semitones to the next note of the key, upwards (1) or downwards (-1).
pub(in crate::read) fn neighbour(pitch: f32, fifths: i32, direction: i8) -> i8 {
    const MAJOR: [i32; 7] = [0, 2, 4, 5, 7, 9, 11];
    let degree = ((pitch as i32 % 12) + i32::from(direction) - 7 * (fifths % 12)).rem_euclid(12);
    if MAJOR.contains(&degree) { direction } else { 2 * direction }
}

pub(super) fn write_out(
    played: Played,
    notes: &mut Vec<Note>,
    budget: &mut Budget,
) -> Result<(), ReadError> {
    let Played { mut note, mut bend, written, quarter_seconds, .. } = played;
    // A bend that stands from the start was made before the pluck.
    let prebent = bend.first().is_some_and(|first| first.start == note.start);
    let initial = if prebent { bend.remove(0).value } else { 0.0 };
    note.bend = Curve::new(initial, bend);

    let seconds = note.end - note.start;
    match written.ornament {
        None => notes.push(note),
        Some(Ornament::Mordent(by)) => {
            slurred(&note, &[0, by, 0], QUICK_SECONDS.min(seconds / 4.0), notes, budget)?;
        }
        Some(Ornament::Turn(first, second)) => {
            slurred(
                &note,
                &[first, 0, second, 0],
                QUICK_SECONDS.min(seconds / 4.0),
                notes,
                budget,
            )?;
        }
        Some(Ornament::Trill(by, quarters)) => {
            let step = quarters.map_or(QUICK_SECONDS, |quarters| quarters * quarter_seconds);
            // Where the speed is free, the trill ends on its main note.
            let count =
                ((seconds / step).round() as usize).max(2) | usize::from(quarters.is_none());
            let steps: Vec<i8> =
                [0, by].into_iter().cycle().take(count.min(crate::limits::MAX_NOTES + 1)).collect();
            slurred(&note, &steps, seconds / count as f64, notes, budget)?;
        }
        Some(Ornament::Strokes(strokes)) => {
            budget.take(strokes.len() - 1, 0)?;
            let unit = seconds / strokes.iter().map(|&(_, weight)| f64::from(weight)).sum::<f64>();
            note.techniques.touch = Some(Touch::Nail);
            for &(direction, weight) in strokes {
                note.end = note.start + unit * f64::from(weight);
                note.techniques.strum = Some((direction, FLICK_SECONDS.min(unit / 2.0) as f32));
                notes.push(note.clone());
                note.start = note.end;
            }
        }
    }
    Ok(())
}

/// One pluck, and the left hand for the rest. The last note takes what time is left.
fn slurred(
    main: &Note,
    steps: &[i8],
    step_seconds: f64,
    notes: &mut Vec<Note>,
    budget: &mut Budget,
) -> Result<(), ReadError> {
    budget.take(steps.len() - 1, 0)?;
    // Below an open string the ornament needs another one, which the fingering must find.
    let fits =
        main.fret.is_some_and(|f| steps.iter().all(|&by| f.checked_add_signed(by).is_some()));
    for (index, &by) in steps.iter().enumerate() {
        let mut note = main.clone();
        note.start += step_seconds * index as f64;
        note.pitch += f32::from(by);
        note.fret = main.fret.filter(|_| fits).map(|fret| fret.saturating_add_signed(by));
        note.string = main.string.filter(|_| fits || main.fret.is_none());
        if index > 0 {
            let legato = Some(Legato::Slur);
            note.techniques = Techniques { legato, slide_in: None, strum: None, ..main.techniques };
        }
        if index + 1 < steps.len() {
            note.end = main.start + step_seconds * (index + 1) as f64;
            let marks = &mut note.techniques;
            marks.slide_out = None;
            marks.staccato = false;
            marks.let_ring = false;
        }
        notes.push(note);
    }
    Ok(())
}
