//! When the notes of one channel end: keys, pedals and the messages that silence all.

use std::collections::{BTreeMap, VecDeque};

use tirando_midi::interpreter::Controls;

use crate::Note;

/// A note whose key is never released lasts at least this long, so that it is heard.
const UNRELEASED_SECONDS: f64 = 2.0;
/// How many held notes of one key are searched for one from the same track. It bounds the work.
const SEARCH: usize = 64;

/// A note, with what is known of its origin.
#[derive(Clone, Debug)]
pub(in crate::read) struct Heard {
    pub track: usize,
    pub percussion: bool,
    /// Whether its key was ever released.
    pub released: bool,
    pub note: Note,
    pub(super) key: u8,
}

/// Notes are identified by their index in the receiver's list. A held note's end is infinite.
#[derive(Clone, Debug, Default)]
pub(super) struct Keys {
    keys: BTreeMap<u32, Key>,
    pedal: bool,
    sostenuto_is_down: bool,
    /// Released notes that the sustain pedal holds.
    sustained: Vec<usize>,
    /// Since when the sostenuto pedal is down, and the released notes that it holds.
    sostenuto: Option<(f64, Vec<usize>)>,
}

#[derive(Clone, Debug, Default)]
struct Key {
    /// The notes and releases since the key was last free.
    notes: Vec<usize>,
    releases: Vec<f64>,
    held: VecDeque<usize>,
}

impl Keys {
    /// The key that went down last of those that are held, and its note.
    pub fn newest_held(&self) -> Option<(f32, usize)> {
        let keys = self.keys.iter().take(2 * SEARCH);
        let notes = keys.filter_map(|(&bits, key)| Some((f32::from_bits(bits), *key.held.back()?)));
        notes.max_by_key(|&(_, note)| note)
    }

    pub fn press(&mut self, key: f32, note: usize) {
        let key = self.keys.entry(key.to_bits()).or_default();
        key.notes.push(note);
        key.held.push_back(note);
    }

    /// Two voices may hold one key. Each release ends one note: its own track's oldest.
    pub fn release(&mut self, key: f32, track: usize, now: f64, heard: &mut [Heard]) {
        let bits = key.to_bits();
        let Some(key) = self.keys.get_mut(&bits) else { return };
        let own = key.held.iter().take(SEARCH).position(|&note| heard[note].track == track);
        let Some(note) = key.held.remove(own.unwrap_or(0)) else { return };
        key.releases.push(now);
        if key.held.is_empty() {
            self.keys.remove(&bits);
        }
        heard[note].released = true;
        self.end(note, now, heard);
    }

    fn end(&mut self, note: usize, now: f64, heard: &mut [Heard]) {
        heard[note].note.end = now;
        match &mut self.sostenuto {
            Some((since, notes)) if heard[note].note.start <= *since => notes.push(note),
            _ if self.pedal => self.sustained.push(note),
            _ => {}
        }
    }

    pub fn release_all(&mut self, now: f64, heard: &mut [Heard]) {
        self.release_stuck(now, 0.0, heard);
    }

    fn release_stuck(&mut self, now: f64, least_seconds: f64, heard: &mut [Heard]) {
        for key in std::mem::take(&mut self.keys).into_values() {
            // If a note-off was lost, each later one was paired with the previous note. A
            // synthesizer would have ended each note at the next note-off, so do the same.
            for note in key.notes {
                let start = heard[note].note.start;
                match key.releases.get(key.releases.partition_point(|&time| time <= start)) {
                    Some(&release) => {
                        let note = &mut heard[note].note;
                        note.end = note.end.min(release);
                    }
                    None if heard[note].note.end.is_finite() => {}
                    None => self.end(note, now.max(start + least_seconds), heard),
                }
            }
        }
    }

    pub fn follow_pedals(&mut self, controls: Controls, now: f64, heard: &mut [Heard]) {
        if std::mem::replace(&mut self.sostenuto_is_down, controls.sostenuto) != controls.sostenuto
        {
            self.sostenuto(controls.sostenuto, now, heard);
        }
        self.pedal(controls.sustain, now, heard);
    }

    fn pedal(&mut self, down: bool, now: f64, heard: &mut [Heard]) {
        self.pedal = down;
        if !down {
            let_go(std::mem::take(&mut self.sustained), now, heard);
        }
    }

    fn sostenuto(&mut self, down: bool, now: f64, heard: &mut [Heard]) {
        if down {
            self.sostenuto.get_or_insert((now, Vec::new()));
        } else if let Some((_, notes)) = self.sostenuto.take() {
            if self.pedal { self.sustained.extend(notes) } else { let_go(notes, now, heard) }
        }
    }

    /// Ends every note at once, whatever the pedals hold.
    pub fn silence(&mut self, now: f64, heard: &mut [Heard]) {
        let pedal = self.pedal;
        self.release_all(now, heard);
        self.sostenuto(false, now, heard);
        self.pedal(false, now, heard);
        self.pedal = pedal;
    }

    /// The file is over. What a pedal still holds rings out.
    pub fn finish(&mut self, now: f64, heard: &mut [Heard]) {
        self.release_stuck(now, UNRELEASED_SECONDS, heard);
        let sostenuto = self.sostenuto.iter().flat_map(|(_, notes)| notes);
        for &note in self.sustained.iter().chain(sostenuto) {
            heard[note].note.techniques.let_ring = true;
        }
        self.silence(now, heard);
    }
}

fn let_go(notes: Vec<usize>, now: f64, heard: &mut [Heard]) {
    for note in notes {
        let note = &mut heard[note].note;
        note.pedal_end = (now > note.end).then_some(now);
    }
}
