//! What the search needs to know of each note, and which notes are struck together.

use std::collections::HashMap;
use std::ops::Range;

use super::{CHORD_SECONDS, Demand, Neck, context, stopped_pitch};
use crate::Note;

/// A change of pitch smaller than this is intonation, which an open string may stand in for.
const LEAST_BEND: f32 = 0.4;
/// How many notes back a slur may start.
const SLUR_NEIGHBOURS: usize = 32;

/// The demands of notes that are in order of time, and the chords that they form.
///
/// Voices that start one pitch together become one demand, which lasts as long as the longer.
pub(super) fn chords(notes: &[&Note], neck: &Neck) -> (Vec<Demand>, Vec<Range<usize>>) {
    let mut demands: Vec<Demand> = Vec::with_capacity(notes.len());
    let mut chords: Vec<Range<usize>> = Vec::new();
    let mut by_pitch: HashMap<(u32, Option<(u8, u8)>), usize> = HashMap::new();
    let (mut chord_start, mut first_end) = (f64::MIN, f64::MIN);
    for (index, &note) in notes.iter().enumerate() {
        let mut demand = demand_of(index, note, neck);
        let slurred = note.techniques.legato.is_some();
        let overlaps = note.start + CHORD_SECONDS < first_end && !slurred;
        let near = overlaps && note.start <= chord_start + CHORD_SECONDS;
        if index == 0 || note.start > notes[index - 1].start && !near {
            chords.push(demands.len()..demands.len());
            by_pitch.clear();
            chord_start = note.start;
            first_end = note.end;
        }
        first_end = first_end.min(note.end);
        let key = (demand.pitch.to_bits(), demand.given);
        if let Some(twin) = by_pitch.get(&key).map(|&twin| &mut demands[twin])
            && sound_alike(notes[twin.note], note)
        {
            twin.end = twin.end.max(demand.end);
            twin.rings_until = twin.rings_until.max(demand.rings_until);
            if note.velocity > notes[twin.note].velocity {
                twin.note = index;
            }
            continue;
        }
        by_pitch.insert(key, demands.len());
        if let Some(chord) = chords.last_mut() {
            if slurred {
                demand.slurred_from = slurred_from(note, &demands[..chord.start], notes);
                // A keyboard holds the first key through a slur, but the string has moved on.
                if let Some(from) = demand.slurred_from.filter(|_| demand.given.is_none()) {
                    let from = &mut demands[from as usize];
                    from.end = from.end.min(note.start);
                    from.rings_until = from.rings_until.min(note.start);
                }
            }
            chord.end += 1;
        }
        demands.push(demand);
    }
    let mut next_start = HashMap::new();
    for demand in demands.iter_mut().rev() {
        let next = next_start.insert(demand.pitch.to_bits(), demand.start);
        demand.recurs_at = next.unwrap_or(f64::INFINITY);
    }
    context::describe(&mut demands);
    (demands, chords)
}

/// The last note of the same voice, or of a chord there, the nearest in pitch.
fn slurred_from(note: &Note, earlier: &[Demand], notes: &[&Note]) -> Option<u32> {
    let recent = earlier.iter().enumerate().rev().take(SLUR_NEIGHBOURS);
    let distance = |demand: &Demand| (demand.pitch - note.pitch).abs();
    recent
        .filter(|(_, demand)| notes[demand.note].voice == note.voice)
        .min_by(|(_, a), (_, b)| {
            b.start.total_cmp(&a.start).then(distance(a).total_cmp(&distance(b)))
        })
        .map(|(index, _)| index as u32)
}

fn demand_of(index: usize, note: &Note, neck: &Neck) -> Demand {
    let marks = &note.techniques;
    let given = note.string.zip(note.fret).map(|(string, fret)| (string - 1, fret));
    let stopped = stopped_pitch(note);
    let on_neck = given.is_some() || neck.reaches(stopped);
    let first_bend = note.bend.at(note.start);
    let mut bends = note.bend.between(note.start, note.end).iter();
    Demand {
        note: index,
        start: note.start,
        end: note.end,
        rings_until: if marks.let_ring { f64::MAX } else { note.sounds_until() },
        recurs_at: f64::INFINITY,
        pitch: if on_neck { stopped } else { neck.fold(note.pitch) },
        harmonic: on_neck && marks.harmonic.is_some(),
        given,
        is_tremolo: marks.tremolo_hertz.is_some(),
        wants_finger: bends.any(|change| (change.value - first_bend).abs() > LEAST_BEND)
            || marks.vibrato > 0.0
            || marks.slide_in.or(marks.slide_out).is_some(),
        wants_open: on_neck && marks.harmonic.is_some_and(|harmonic| harmonic.natural),
        ..Demand::default()
    }
}

fn sound_alike(a: &Note, b: &Note) -> bool {
    let (from, to) = (a.start.max(b.start), a.end.max(b.end));
    a.techniques.harmonic == b.techniques.harmonic
        && a.techniques.dead == b.techniques.dead
        && a.bend.at(from) == b.bend.at(from)
        && a.bend.between(from, to) == b.bend.between(from, to)
}
