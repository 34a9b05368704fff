//! Sorts a MIDI file's notes into parts: one for each track, or more where its channels have
//! different programs.

use std::collections::{BTreeMap, HashMap};

use super::keys::Heard;
use super::played;
use super::smf::Smf;
use crate::{Note, Part};

/// The pitched parts and the percussion. `programs` are each channel's, with their times.
pub(super) fn sort(
    smf: &Smf,
    heard: Vec<Heard>,
    programs: &HashMap<u16, Vec<(f64, u8)>>,
) -> (Vec<Part>, Vec<Part>) {
    let mut channels: BTreeMap<_, Vec<Note>> = BTreeMap::new();
    for Heard { track, percussion, note, .. } in heard {
        channels.entry((track, percussion, note.voice)).or_default().push(note);
    }
    let mut parts: Vec<Gathered> = Vec::new();
    let mut first_of_track = 0;
    for ((track, percussion, channel), notes) in channels {
        let programs = programs.get(&channel).map_or(&[][..], Vec::as_slice);
        let mut new = Gathered { track, percussion, programs, part: Part::new(notes) };
        new.choose_programs();
        if parts.last().is_some_and(|before| before.track != track) {
            first_of_track = parts.len();
        }
        match parts[first_of_track..].iter_mut().find(|other| other.takes(&new)) {
            Some(other) => {
                other.part.notes.append(&mut new.part.notes);
                if other.programs == programs {
                    other.choose_programs();
                }
            }
            None => parts.push(new),
        }
    }
    let has_notes = |&track: &usize| played(&smf.tracks[track]).next().is_some();
    let counted: Vec<usize> = (0..smf.tracks.len()).filter(has_notes).collect();
    // A whole band in one track, as type 0 has it, is numbered by its parts.
    let is_band = counted.len() == 1 && parts.len() > 1;
    let (mut pitched, mut drums) = (Vec::new(), Vec::new());
    for (order, Gathered { track, percussion, mut part, .. }) in parts.into_iter().enumerate() {
        part.track =
            1 + if is_band { order } else { counted.partition_point(|&other| other < track) };
        part.name = smf.tracks[track].name.clone().filter(|_| !is_band);
        if percussion { &mut drums } else { &mut pitched }.push(part);
    }
    (pitched, drums)
}

/// The notes of those channels of a track that have one sound.
struct Gathered<'a> {
    track: usize,
    percussion: bool,
    /// All programs of the first of the channels.
    programs: &'a [(f64, u8)],
    part: Part,
}

impl Gathered<'_> {
    /// Gives the part the programs that are in force from its first note to its last.
    fn choose_programs(&mut self) {
        let starts = || self.part.notes.iter().map(|note| note.start);
        let first = starts().fold(f64::MAX, f64::min);
        let last = starts().fold(f64::MIN, f64::max);
        self.part.program = None;
        self.part.program_changes.clear();
        for &(seconds, program) in self.programs.iter().take_while(|change| change.0 <= last) {
            self.part.set_program(if seconds <= first { 0.0 } else { seconds }, program);
        }
    }

    /// Whether another channel of the track has the same sound.
    fn takes(&self, other: &Self) -> bool {
        let (own, new) = (&self.part, &other.part);
        // A controller's other channels, and those of MPE, often have no program of their own.
        let has_none = new.program.is_none() && new.program_changes.is_empty();
        let plays_alike = own.program == new.program && own.program_changes == new.program_changes;
        self.percussion == other.percussion
            && (has_none || plays_alike || self.programs == other.programs)
    }
}
