//! Which slurs are the left hand's. In guitar music a short slur over small steps asks for
//! hammer-ons and pull-offs; a long one only marks a phrase.

use super::{Entry, Lane};
use crate::read::notation::{Lead, MAX_SEARCHED_NOTES};

/// The most notes under a slur of the left hand, in notation and in tablature.
const MAX_NOTES: usize = 4;
const MAX_NOTES_IN_TABLATURE: usize = 32;
/// What the fingers reach on one string without a shift.
const REACH_SEMITONES: f32 = 4.0;

/// Leaves the entries in order by voice, and numbers the voices from 0.
pub(super) fn resolve(lane: &mut Lane) {
    lane.entries.sort_by(|a, b| {
        let (a, b) = (&a.written, &b.written);
        (a.note.voice, a.bar).cmp(&(b.note.voice, b.bar)).then(a.at.total_cmp(&b.at))
    });
    let voices = lane.entries.chunk_by_mut(|a, b| a.written.note.voice == b.written.note.voice);
    for (number, voice) in voices.enumerate() {
        voice.iter_mut().for_each(|entry| entry.written.note.voice = number as u16);
        let together = |a: &Entry, b: &Entry| match b.written.grace {
            Some(grace) => grace.chord,
            None => a.written.grace.is_none() && a.written.starts_with(&b.written),
        };
        let mut chords: Vec<&mut [Entry]> = voice.chunk_by_mut(together).collect();
        // For each slur number, the chord and the note on which it began.
        let mut open = [None; 32];
        for chord in 0..chords.len() {
            for note in 0..chords[chord].len() {
                let (starts, stops) =
                    (chords[chord][note].slur_starts, chords[chord][note].slur_stops);
                for (bit, open) in open.iter_mut().enumerate().filter(|_| starts | stops != 0) {
                    if let Some((first, from)) = open.take_if(|_| stops >> bit & 1 == 1) {
                        let longest = if lane.tablature && bit < 16 {
                            MAX_NOTES_IN_TABLATURE
                        } else {
                            MAX_NOTES
                        };
                        if chord - first < longest {
                            slur(&mut chords[first..=chord], from);
                        }
                    }
                    if starts >> bit & 1 == 1 {
                        *open = Some((chord, note));
                    }
                }
            }
        }
    }
}

/// Follows a slur from one note of its first chord.
fn slur(chords: &mut [&mut [Entry]], mut from: usize) {
    let mut steps = Vec::new();
    for chord in 1..chords.len() {
        let note = &chords[chord - 1][from].written;
        let distance = |to: &Entry| {
            let across = note.note.string.zip(to.written.note.string).is_some_and(|(a, b)| a != b);
            (across, ((to.written.note.pitch - note.note.pitch).abs() * 100.0) as u32)
        };
        let candidates = chords[chord].iter().take(MAX_SEARCHED_NOTES).map(distance).enumerate();
        let Some((to, (across, cents))) = candidates.min_by_key(|&(_, distance)| distance) else {
            return;
        };
        let fretted = note.note.fret.is_some();
        if note.lead == Some(Lead::ShiftSlide) {
            steps.push((chord - 1, from, Lead::LegatoSlide));
        } else if !fretted && cents as f32 > REACH_SEMITONES * 100.0 {
            return;
        } else if !across && cents > 0 && note.lead.is_none() {
            steps.push((chord - 1, from, Lead::Slur));
        }
        from = to;
    }
    for (chord, note, lead) in steps {
        chords[chord][note].written.lead = Some(lead);
    }
}
