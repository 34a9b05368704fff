//! Records the controls of one MIDI channel over time.

use std::collections::BTreeMap;

use tirando_midi::interpreter::Controls;

use crate::{Change, Curve, Note};

/// The changes of bend, volume, pan, vibrato and brightness.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    channel: [Vec<Change>; 5],
    /// A key that has had key pressure has a vibrato of its own.
    key_vibratos: BTreeMap<u8, Vec<Change>>,
}

const VIBRATO: usize = 3;

fn values(controls: Controls) -> [f32; 5] {
    [controls.bend, controls.gain, controls.pan, controls.vibrato, controls.brightness]
}

/// Appends a change unless the value is unchanged. Returns whether it did.
fn push(changes: &mut Vec<Change>, now: f64, value: f32, initial: f32) -> bool {
    changes.pop_if(|last| last.start == now);
    let is_new = value != changes.last().map_or(initial, |last| last.value);
    changes.extend(is_new.then_some(Change::step(now, value)));
    is_new
}

impl History {
    /// Gives a key its own vibrato curve. Returns how many changes that copied.
    pub fn follow_key(&mut self, key: u8) -> usize {
        if self.key_vibratos.contains_key(&key) {
            return 0;
        }
        self.key_vibratos.entry(key).or_insert(self.channel[VIBRATO].clone()).len()
    }

    /// Records the controls of the channel and its keys. Returns how many keys changed.
    pub fn record(&mut self, now: f64, controls: impl Fn(Option<u8>) -> Controls) -> usize {
        let values = values(controls(None)).into_iter().zip(values(Controls::default()));
        for (changes, (value, initial)) in self.channel.iter_mut().zip(values) {
            push(changes, now, value, initial);
        }
        let keys = self.key_vibratos.iter_mut();
        keys.map(|(&key, own)| usize::from(push(own, now, controls(Some(key)).vibrato, 0.0))).sum()
    }

    /// Returns a function that gives a note on a key its curves, with times counted from `origin`.
    pub fn finish(&self, origin: f64) -> impl Fn(&mut Note, u8) {
        let moved = |change: &Change| Change::step((change.start - origin).max(0.0), change.value);
        let curve = |initial, changes: &[Change]| Curve::new(initial, changes.iter().map(moved));
        let initial = values(Controls::default());
        let curves: [_; 5] = std::array::from_fn(|i| curve(initial[i], &self.channel[i]));
        let keys: BTreeMap<_, _> =
            self.key_vibratos.iter().map(|(&key, own)| (key, curve(0.0, own))).collect();
        move |note, key| {
            [note.bend, note.volume, note.pan, note.modulation, note.brightness] = curves.clone();
            if let Some(vibrato) = keys.get(&key) {
                note.modulation = vibrato.clone();
            }
        }
    }
}
