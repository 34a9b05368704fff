//! What joins one note to the next: ties, slurs and slides.

use std::collections::HashMap;

use super::{Lead, Played, SLIDE_FRETS};
use crate::{Change, Curve, Legato, Note};

/// Two notes with less silence between them follow each other. Swing and rounding leave such gaps.
const TIE_GAP_SECONDS: f64 = 0.12;
/// After a longer silence, the string is too still to carry a slur.
const SLUR_GAP_SECONDS: f64 = 1.0;
/// How many notes of a chord are searched for the one that a slur leads to.
pub(in crate::read) const MAX_SEARCHED_NOTES: usize = 24;

/// `played` is in the order of the starts, and so is the result.
pub(super) fn join(played: Vec<Played<'_>>) -> Vec<Played<'_>> {
    let mut notes = tie(played);
    let mut order: Vec<usize> = (0..notes.len()).collect();
    order.sort_by_key(|&index| notes[index].note.voice);
    for (position, &from) in order.iter().enumerate() {
        let Some(lead) = notes[from].lead else { continue };
        let to = goal(&notes[from].note, &order[position + 1..], &notes);
        let frets = to.map(|to| frets_between(&notes[from].note, &notes[to].note));
        match (lead, to.zip(frets)) {
            (Lead::Slur, None) | (_, Some((_, 0))) => {}
            (Lead::Slur, Some((to, _))) => notes[to].note.techniques.legato = Some(Legato::Slur),
            (_, None) => notes[from].note.techniques.slide_out = Some(-SLIDE_FRETS),
            (Lead::ShiftSlide, Some((to, frets))) if notes[to].note.techniques.legato.is_none() => {
                notes[from].note.techniques.slide_out = Some(frets);
            }
            (_, Some((to, _))) => notes[to].note.techniques.legato = Some(Legato::Slide),
        }
    }
    notes
}

fn frets_between(from: &Note, to: &Note) -> i8 {
    match from.fret.zip(to.fret) {
        Some((from, to)) => (f32::from(to) - f32::from(from)) as i8,
        None => (to.pitch - from.pitch).round() as i8,
    }
}

/// The next note of the voice on the same string, or else the nearest in its next chord.
fn goal(from: &Note, later: &[usize], notes: &[Played]) -> Option<usize> {
    let mut later = (later.iter().take(2 * MAX_SEARCHED_NOTES))
        .map(|&index| (index, &notes[index].note))
        .take_while(|(_, to)| to.voice == from.voice && to.start < from.end + SLUR_GAP_SECONDS)
        .filter(|(_, to)| to.start > from.start);
    if from.fret.is_some() {
        return later.find(|(_, to)| to.string == from.string).map(|(index, _)| index);
    }
    let mut later = later.skip_while(|(_, to)| to.start < from.end - TIE_GAP_SECONDS).peekable();
    let start = later.peek()?.1.start;
    let chord = later.take_while(|(_, to)| to.start == start);
    chord.min_by_key(|(_, to)| frets_between(from, to).unsigned_abs()).map(|(index, _)| index)
}

#[derive(Hash, PartialEq, Eq)]
enum Key {
    String(u16, Option<u8>),
    Voice(u16, u32),
    Pitch(u32),
}

/// Makes one note of tied ones. A tie that comes from nowhere, as after a jump, is plucked.
fn tie(played: Vec<Played<'_>>) -> Vec<Played<'_>> {
    let mut notes: Vec<Played> = Vec::with_capacity(played.len());
    let mut last = HashMap::new();
    for mut next in played {
        next.draw_curves();
        let Note { voice, string, fret, pitch, start, .. } = next.note;
        let pitch = pitch.to_bits();
        let keys = [Key::String(voice, string), Key::Voice(voice, pitch), Key::Pitch(pitch)];
        let continued = |key: &Key| {
            last.get(key).copied().filter(|&index: &usize| {
                let before = &notes[index].note;
                match key {
                    // Tablature ties a string over whatever the other strings do meanwhile.
                    Key::String(..) => fret.is_some() && before.fret == fret,
                    _ => start - before.end < TIE_GAP_SECONDS,
                }
            })
        };
        let index = match next.written.tied.then(|| keys.iter().find_map(continued)).flatten() {
            Some(index) => {
                extend(&mut notes[index], next);
                index
            }
            None => {
                notes.push(next);
                notes.len() - 1
            }
        };
        last.extend(keys.map(|key| (key, index)));
    }
    notes
}

fn extend(first: &mut Played, mut next: Played) {
    first.note.end = first.note.end.max(next.note.end);
    first.lead = next.lead.or(first.lead);
    first.bend.append(&mut next.bend);
    let (marks, more) = (&mut first.note.techniques, next.note.techniques);
    let modulation = &mut first.note.modulation;
    if more.vibrato > marks.vibrato.max(modulation.at(f64::MAX)) {
        // The vibrato starts where it is written, not with the pluck.
        let onset = Change::step(next.note.start, more.vibrato);
        *modulation = Curve::new(0.0, modulation.changes().iter().copied().chain([onset]));
    }
    marks.let_ring |= more.let_ring;
    marks.staccato = more.staccato;
    marks.slide_out = more.slide_out.or(marks.slide_out);
    marks.tremolo_hertz = marks.tremolo_hertz.or(more.tremolo_hertz);
}
