//! Pitches and note values, as MusicXML spells them.

use crate::read::text::pitch_class;
use crate::read::xml::Element;

/// A MIDI pitch from the three children with this prefix. None, and noted as odd, if they give none.
pub(super) fn pitch(element: Element, prefix: &str) -> Option<f32> {
    let child = |name: &str| element.get(&format!("{prefix}{name}")).unwrap_or(element);
    let (step, octave) = (child("step"), child("octave"));
    let Some((semitones, "")) = pitch_class(step.text()) else {
        step.note_odd(step.text(), "a letter from A to G");
        return None;
    };
    let octave = octave.parse(octave.text(), -1.0..=9.0)?;
    let alter = element.number(&format!("{prefix}alter"), -12.0..=12.0).unwrap_or(0.0);
    Some((12.0 * (octave + 1.0) + f64::from(semitones) + alter) as f32)
}

/// The quarter notes of a note's shape with its dots and its tuplet.
pub(super) fn dotted_value(note: Element) -> Option<f64> {
    let dots = note.all("dot").count().min(8) as i32;
    let notes = |name| note.get("time-modification")?.number(name, 1.0..=1e3);
    let tuplet = notes("normal-notes").zip(notes("actual-notes")).map_or(1.0, |(a, b)| a / b);
    Some(value(note)? * (2.0 - 0.5f64.powi(dots)) * tuplet)
}

/// The quarter notes of a note's shape, without dots and tuplets.
pub(super) fn value(note: Element) -> Option<f64> {
    quarters_of(note.text_of("type"))
}

pub(super) fn quarters_of(name: &str) -> Option<f64> {
    let names = "long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th";
    Some(16.0 * 0.5f64.powi(names.split(' ').position(|known| known == name)? as i32))
}
