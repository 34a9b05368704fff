//! Decides whether chord symbols over written notes are played, or only name what the notes play.

use std::collections::BTreeSet;

use tirando_guitar::tunings;

use super::Staff;
use crate::Part;

/// A melody may have a second note at up to this share of its notes.
const MAX_DOUBLED: f64 = 0.1;

/// Gives the symbols of a lead sheet, which is one melody without frets, to a second guitar. If the
/// user `asks` for chords, the first staff that has symbols over its notes is treated the same way.
///
/// In a band's score, symbols over one player's rests show what the others play, and are dropped.
pub(super) fn arrange(staves: &mut Vec<Staff>, asks: bool) {
    let is_alone = staves.iter().filter(|staff| staff.has_music()).count() == 1;
    let track = staves.iter().map(|staff| staff.part.track + 1).max().unwrap_or(1);
    let mut accompaniment = None;
    for staff in staves.iter_mut().filter(|staff| staff.slashes.is_empty() && staff.has_music()) {
        let noted: BTreeSet<usize> = staff.notes.iter().map(|note| note.bar).collect();
        let over_notes = staff.chords.iter().filter(|mark| noted.contains(&mark.bar)).count();
        if over_notes == 0 {
            continue;
        }
        let is_fretted = staff.notes.iter().any(|note| note.note.fret.is_some());
        let doubled = staff.notes.windows(2).filter(|pair| pair[0].starts_with(&pair[1])).count();
        let is_melody = !is_fretted && doubled as f64 <= MAX_DOUBLED * staff.notes.len() as f64;
        if accompaniment.is_none() && (asks || is_alone && is_melody) {
            let mut part = Part { track, name: Some("Chords".into()), ..staff.part.clone() };
            part.tuning = part.tuning.filter(|tuning| tuning.len() >= tunings::GUITAR.len());
            let chords = std::mem::take(&mut staff.chords);
            accompaniment = Some(Staff { part, chords, ..Staff::default() });
            continue;
        }
        if !is_fretted {
            staff.unplayed.insert("chord symbols over written notes".into());
        } else if over_notes == staff.chords.len() {
            // The frets say all, so a name that cannot be read is no loss.
            staff.unplayed.retain(|what| !what.starts_with("the chord"));
        }
        if !is_alone {
            staff.chords.clear();
        }
    }
    staves.extend(accompaniment);
}
