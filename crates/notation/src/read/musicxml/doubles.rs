//! Music that is written both as notation and as tablature sounds once.
//!
//! The two are staves of one part (MuseScore, Guitar Pro) or parts next to each other (Finale,
//! Sibelius). The tablature stays, and takes over the marks that only the notation has.

use std::collections::HashMap;

use super::{Entry, Lane, commonest};
use crate::read::notation::SAME_TIME;

pub(super) fn merge(lanes: &mut Vec<Lane>, across_parts: bool) {
    let mut doubled = vec![false; lanes.len()];
    for same_part in [true, false].into_iter().take(1 + usize::from(across_parts)) {
        let mut first = 0;
        while let Ok([a, b]) = lanes.get_disjoint_mut([first, first + 1]) {
            let wanted = a.tablature != b.tablature
                && (a.staff.part.track == b.staff.part.track) == same_part
                && !(doubled[first] || doubled[first + 1]);
            let (track, name) = (a.staff.part.track, a.staff.part.name.clone());
            let gone = first + usize::from(a.tablature);
            let (notation, tablature) = if a.tablature { (b, a) } else { (a, b) };
            if wanted && absorb(tablature, notation, same_part) {
                let part = &mut tablature.staff.part;
                part.track = track;
                part.name = name.or(part.name.take());
                lanes.remove(gone);
                doubled.remove(gone);
                doubled[first] = true;
            }
            first += 1;
        }
    }
}

/// For each note of the notation, its note in the tablature; and how many agree in pitch.
fn pair(notation: &[Entry], tablature: &[Entry]) -> (Vec<Option<usize>>, usize) {
    let (mut pairs, mut taken, mut agreeing) =
        (vec![None; notation.len()], vec![false; tablature.len()], 0);
    // The same pitch, then the same in any octave, then whatever is left at that place: the two
    // staves may give a harmonic or a dead note different pitches.
    for modulus in [i32::MAX, 12, 1] {
        let key = |entry: &Entry| {
            let note = &entry.written;
            let pitch = entry.stated.map_or(-1, |pitch| pitch.round() as i32).rem_euclid(modulus);
            (note.bar, (note.at / SAME_TIME / 100.0).round() as u64, note.grace.is_some(), pitch)
        };
        let mut free: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, entry) in tablature.iter().enumerate().rev().filter(|&(index, _)| !taken[index])
        {
            free.entry(key(entry)).or_default().push(index);
        }
        for (pair, entry) in pairs.iter_mut().zip(notation).filter(|(pair, _)| pair.is_none()) {
            *pair = free.get_mut(&key(entry)).and_then(Vec::pop);
            if let Some(index) = *pair {
                taken[index] = true;
                let vague = |e: &Entry| e.harmonic.is_some() || e.written.note.techniques.dead;
                agreeing += usize::from(modulus > 1 || vague(entry) || vague(&tablature[index]));
            }
        }
    }
    (pairs, agreeing)
}

/// Moves the notation into the tablature, if they are the same music.
fn absorb(tablature: &mut Lane, notation: &mut Lane, same_part: bool) -> bool {
    let (pairs, agreeing) = pair(&notation.entries, &tablature.entries);
    let (written, fretted) = (notation.entries.len(), tablature.entries.len());
    // Two parts may be a duet that shares some notes, so more of theirs must agree.
    let same = match same_part {
        true => agreeing * 2 >= written.min(fretted),
        false => agreeing * 5 >= fretted * 4 && agreeing * 2 >= written,
    };
    if !same || agreeing == 0 {
        return false;
    }
    let pitch = |entry: &Entry| entry.written.note.pitch;
    let above = |(pair, entry): (&Option<usize>, _)| {
        Some((pitch(&tablature.entries[(*pair)?]) - pitch(entry)) as i32)
    };
    let above =
        commonest(pairs.iter().zip(&notation.entries).filter_map(above)).map_or(0, |(by, _)| by);
    let dynamics = notation.has_dynamics || !tablature.has_dynamics;
    for (pair, mut entry) in pairs.into_iter().zip(notation.entries.drain(..)) {
        // The upper bits keep the notation's slurs apart from the tablature's.
        entry.slur_starts <<= 16;
        entry.slur_stops <<= 16;
        match pair {
            Some(index) => take_marks(&mut tablature.entries[index], entry, dynamics),
            None => {
                let note = &mut entry.written.note;
                note.pitch += above as f32;
                note.string = None;
                note.fret = None;
                tablature.entries.push(entry);
            }
        }
    }
    tablature.staff.unplayed.append(&mut notation.staff.unplayed);
    tablature.staff.chords.append(&mut notation.staff.chords);
    tablature.staff.slashes.append(&mut notation.staff.slashes);
    true
}

fn take_marks(fretted: &mut Entry, written: Entry, dynamics: bool) {
    fretted.slur_starts |= written.slur_starts;
    fretted.slur_stops |= written.slur_stops;
    let (to, from) = (&mut fretted.written, written.written);
    // Tablature is often written without voices, ties and exact lengths.
    to.quarters = from.quarters;
    to.note.voice = from.note.voice;
    to.tied |= from.tied;
    to.lead = to.lead.or(from.lead);
    to.ornament = to.ornament.or(from.ornament);
    to.tremolo = to.tremolo.or(from.tremolo);
    to.strum = to.strum.or(from.strum);
    if dynamics {
        to.note.velocity = from.note.velocity;
        to.hairpin = from.hairpin;
    }
    if to.accent == 1.0 {
        to.accent = from.accent;
    }
    if to.bend.is_empty() {
        to.bend = from.bend;
    }
    let (to, from) = (&mut to.note.techniques, from.note.techniques);
    *to = crate::Techniques {
        legato: to.legato.or(from.legato),
        slide_in: to.slide_in.or(from.slide_in),
        slide_out: to.slide_out.or(from.slide_out),
        vibrato: to.vibrato.max(from.vibrato),
        tremolo_hertz: to.tremolo_hertz.or(from.tremolo_hertz),
        let_ring: to.let_ring || from.let_ring,
        staccato: to.staccato || from.staccato,
        palm_mute: to.palm_mute || from.palm_mute,
        dead: to.dead || from.dead,
        snap: to.snap || from.snap,
        rasgueado: to.rasgueado || from.rasgueado,
        tambora: to.tambora || from.tambora,
        golpe: to.golpe || from.golpe,
        stroke: to.stroke.or(from.stroke),
        touch: to.touch.or(from.touch),
        position: to.position.or(from.position),
        ..*to
    };
}
