//! A `<note>`: its pitch, its place and its length.

use super::directions::velocity_of_percent;
use super::frets::HarmonicMark;
use super::values::{self, dotted_value, value};
use super::walk::Walk;
use super::{Entry, marks};
use crate::read::notation::{Bar, GHOST, Grace, Written};
use crate::read::xml::Element;

pub(super) fn read<'a>(note: Element<'a>, walk: &mut Walk<'a>, bar: &mut Bar) {
    let (grace, chord) = (note.get("grace"), note.has("chord"));
    let quarters = match grace {
        Some(_) => value(note).unwrap_or(0.5),
        // A chord's later notes sometimes leave their length to the first.
        None if chord && !note.has("duration") => walk.at - walk.chord.0,
        None => walk.quarters(note).or_else(|| dotted_value(note)).unwrap_or(0.0),
    };
    if !chord {
        walk.chord = (walk.at, walk.entries.len());
        walk.at += if grace.is_some() { 0.0 } else { quarters };
    }
    let (at, first) = walk.chord;
    if grace.is_none() && note.all("notations").any(|notations| notations.has("fermata")) {
        bar.fermatas.push((at, at + quarters));
    }
    if note.has("rest") && walk.slash_style {
        // Such a bar shows a slash for each beat.
        let beat = match walk.time {
            Some((beats, 8)) if beats.is_multiple_of(3) => 1.5,
            time => time.map_or(1.0, |(_, unit)| 4.0 / f64::from(unit)),
        };
        let beats =
            (0..(quarters / beat).round().min(64.0) as u8).map(|n| at + beat * f64::from(n));
        let slash = |at| Written { bar: walk.bar, at, quarters: beat, ..Written::default() };
        walk.shared.slashes.extend(beats.map(slash));
    }
    if note.has("rest") || note.has("cue") {
        return;
    }

    let (staff, voice) = walk.staff_and_voice(note);
    let mut written =
        Written { bar: walk.bar, at, quarters: quarters.max(0.0), ..Written::default() };
    written.note.voice = voice;
    written.tied = note.all("tie").any(|tie| tie.attribute("type") == "stop");
    written.grace = grace.map(|grace| {
        // An appoggiatura is one note without a slash. It alone falls on the beat.
        let leans = grace.attribute("slash") != "yes" && !note.has("beam");
        let said = |way| !grace.attribute(way).is_empty();
        Grace {
            on_beat: said("steal-time-following") || leans && !said("steal-time-previous"),
            chord,
        }
    });
    let mut entry = Entry { written, staff, ..Entry::default() };
    if !note.has("unpitched") {
        let pitch = values::pitch(note.get("pitch").unwrap_or(note), "");
        entry.written.note.pitch = pitch.unwrap_or(0.0);
        entry.stated = pitch.map(|pitch| pitch + walk.transposition(staff));
    }
    entry.velocity = note.number_in("dynamics", -1.0..=1e4).and_then(velocity_of_percent);
    marks::read(note, &mut entry, walk);

    let marks = &mut entry.written.note.techniques;
    if let Some(head) = note.get("notehead") {
        match head.text() {
            "x" | "cross" | "circle-x" => marks.dead = true,
            "diamond" => drop(entry.harmonic.get_or_insert(HarmonicMark::default())),
            _ if head.attribute("parentheses") == "yes" => entry.written.accent *= GHOST,
            _ => {}
        }
    }
    marks.palm_mute |= note.attribute("pizzicato") == "yes" || note.text_of("play/mute") == "palm";
    marks.dead |= note.text_of("play/mute") == "straight";
    let is_slash = note.text_of("notehead") == "slash" || walk.slash_style;
    if is_slash && entry.written.note.fret.is_none() {
        walk.shared.slashes.extend(grace.is_none().then_some(entry.written));
        return;
    }
    if entry.stated.is_none() && entry.written.note.string.zip(entry.written.note.fret).is_none() {
        walk.unpitched += usize::from(note.has("unpitched"));
        let named = note.get("instrument").and_then(|drum| walk.kit.get(drum.attribute("id")));
        if let Some(&key) = named.or(walk.kit.values().next()).filter(|_| !entry.written.tied) {
            entry.written.note.pitch = key;
            walk.strokes.push(Written { ornament: None, ..entry.written });
        }
        return;
    }
    if let Some(Entry { written: first, .. }) = walk.entries.get(first) {
        // Marks that stand for the whole chord are written on its first note alone.
        let note = &mut entry.written;
        note.note.techniques.staccato |= first.note.techniques.staccato;
        note.tremolo = note.tremolo.or(first.tremolo);
        note.strum = note.strum.or(first.strum);
        if first.accent > 1.0 && note.accent == 1.0 {
            note.accent = first.accent;
        }
    }
    walk.entries.push(entry);
}
