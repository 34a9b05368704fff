//! Keeps a drum kit together, so that closing the hi-hat still cuts off the open one.
//!
//! A sound bank does that only within one channel of one synthesizer.

use std::collections::BTreeMap;

use tirando_notation::{Note, Part};

/// General MIDI's keys.
const CLOSED_HI_HAT: f32 = 42.0;
const PEDAL_HI_HAT: f32 = 44.0;
const OPEN_HI_HAT: f32 = 46.0;

/// The notes of each kit in a part: of each MIDI channel, or of all voices of a written part.
pub(super) fn kits(part: &Part) -> Vec<Vec<&Note>> {
    let mut kits: BTreeMap<u16, Vec<&Note>> = BTreeMap::new();
    for note in &part.notes {
        kits.entry(if part.one_player { 0 } else { note.voice }).or_default().push(note);
    }
    kits.into_values().collect()
}

/// Each track has a synthesizer of its own, and MIDI files often give each drum a track. So where
/// another track of the channel closes the hi-hat, the open one's track gets that stroke too, at a
/// velocity that is too low to hear.
pub(crate) fn share_hi_hat(parts: &mut [Part]) {
    let mut closings: BTreeMap<u16, Vec<(f64, usize)>> = BTreeMap::new();
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| !part.one_player) {
        for note in
            part.notes.iter().filter(|note| [CLOSED_HI_HAT, PEDAL_HI_HAT].contains(&note.pitch))
        {
            closings.entry(note.voice).or_default().push((note.start, index));
        }
    }
    closings.values_mut().for_each(|closings| closings.sort_by(|a, b| a.0.total_cmp(&b.0)));
    for (index, part) in parts.iter_mut().enumerate() {
        let closing_of = |open: &Note| {
            let closings = closings.get(&open.voice)?;
            let &(start, owner) =
                closings.get(closings.partition_point(|it| it.0 <= open.start))?;
            let mut stroke = (owner != index).then(|| open.clone())?;
            stroke.start = start;
            stroke.end = start;
            stroke.pedal_end = None;
            stroke.pitch = CLOSED_HI_HAT;
            stroke.velocity = 1.0;
            Some(stroke)
        };
        let opens = part.notes.iter().filter(|note| note.pitch == OPEN_HI_HAT);
        let strokes = Vec::from_iter(opens.filter_map(closing_of));
        // Of two strokes on one key at one time the last is played, and that must be the track's own.
        part.notes.splice(..0, strokes);
        part.notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    }
}
