//! Grace notes take their time from the note before them or from the note after.

use super::{Played, SAME_TIME};

/// A quick slur of a practised hand. Grace notes before the beat are no longer at any tempo.
const QUICK_SECONDS: f64 = 0.07;

/// Leaves the notes in the order of their starts.
pub(super) fn make_room(played: &mut [Played]) {
    played.sort_by(|a, b| {
        (a.note.voice.cmp(&b.note.voice).then(a.note.start.total_cmp(&b.note.start)))
            .then(b.written.grace.is_some().cmp(&a.written.grace.is_some()))
    });
    for voice in played.chunk_by_mut(|a, b| a.note.voice == b.note.voice) {
        let mut before: &mut [Played] = &mut [];
        for onset in voice.chunk_by_mut(|a, b| a.note.start == b.note.start) {
            let count = onset.partition_point(|played| played.written.grace.is_some());
            let (graces, main) = onset.split_at_mut(count);
            if count > 0 {
                place(before, graces, main);
            }
            before = main;
        }
    }
    played.sort_by(|a, b| a.note.start.total_cmp(&b.note.start));
}

fn place(before: &mut [Played], graces: &mut [Played], main: &mut [Played]) {
    let beat = graces[0].note.start;
    let joins = |_: &Played, next: &Played| next.written.grace.is_some_and(|grace| grace.chord);
    let steps = graces.chunk_by(joins).count() as f64;
    let written = graces[0].written.quarters * graces[0].quarter_seconds;
    let quick = written.min(QUICK_SECONDS);
    let room_before = before.first().map_or(beat, |before| (beat - before.note.start) / 2.0);
    let room_after = main.iter().map(|main| (main.note.end - beat) / 2.0).reduce(f64::min);
    let on_beat = graces[0].written.grace.is_some_and(|grace| grace.on_beat);

    let (start, step) = match room_after {
        Some(room) if on_beat => (beat, written.min(room / steps)),
        // Nothing comes before the start of the piece.
        room if room_before < SAME_TIME => (beat, quick.min(room.unwrap_or(f64::MAX) / steps)),
        _ => {
            let step = quick.min(room_before / steps);
            ((beat - step * steps).max(0.0), step)
        }
    };
    let mut end = start;
    for chord in graces.chunk_by_mut(joins) {
        chord.iter_mut().for_each(|grace| (grace.note.start, grace.note.end) = (end, end + step));
        end += step;
    }
    if start == beat {
        main.iter_mut().filter(|main| !main.written.tied).for_each(|main| main.note.start = end);
    } else if main.iter().all(|main| !main.written.tied) {
        for before in before.iter_mut().filter(|before| before.note.end < beat + SAME_TIME) {
            before.note.end = before.note.end.min(start);
        }
    }
}
