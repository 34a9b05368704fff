//! Spreads notes over MIDI channels.
//!
//! A bend or a controller reaches all notes of a channel. So notes that sound together can share a
//! channel only if they agree in all of those, and in how far they are from their key's pitch.

use crate::{Change, Note};

pub(crate) struct Spread<'a> {
    /// The notes of each channel, in order.
    pub channels: Vec<Vec<&'a Note>>,
    /// How many notes had to take a channel from a note that still sounded.
    pub clashes: usize,
}

/// Spreads notes that come in the order of their starts. It takes the `usual` number of channels
/// before it uses one again, since a released note still sounds for a while, and up to `most` if
/// all are busy.
pub(crate) fn spread<'a>(
    notes: impl IntoIterator<Item = &'a Note>,
    usual: usize,
    most: usize,
) -> Spread<'a> {
    let mut channels: Vec<Channel> = Vec::new();
    let mut clashes = 0;
    for note in notes {
        let controls = Controls::of(note);
        let alike = channels.iter().position(|it| it.controls == controls && it.has_key_for(note));
        let index = alike.unwrap_or_else(|| {
            let count = channels.len();
            let idlest =
                (0..count).min_by(|&a, &b| channels[a].until.total_cmp(&channels[b].until));
            match idlest {
                Some(index) if count >= usual && channels[index].until <= note.start => index,
                Some(index) if count >= most => {
                    clashes += 1;
                    index
                }
                _ => count,
            }
        });
        if index == channels.len() {
            channels.push(Channel { notes: Vec::new(), controls, until: 0.0, keys: [None; 128] });
        }
        let channel = &mut channels[index];
        channel.notes.push(note);
        channel.controls = controls;
        channel.until = channel.until.max(note.sounds_until());
        channel.keys[usize::from(key(note))] = Some(note);
    }
    Spread { channels: channels.into_iter().map(|channel| channel.notes).collect(), clashes }
}

/// The MIDI key nearest to a note's pitch.
pub(super) fn key(note: &Note) -> u8 {
    note.pitch.round().clamp(0.0, 127.0) as u8
}

struct Channel<'a> {
    notes: Vec<&'a Note>,
    controls: Controls,
    /// When its notes have all ended.
    until: f64,
    /// The last note on each key.
    keys: [Option<&'a Note>; 128],
}

impl Channel<'_> {
    /// A key that is struck again ends its earlier note. That is right only within one voice and string.
    fn has_key_for(&self, note: &Note) -> bool {
        self.keys[usize::from(key(note))].is_none_or(|held| {
            held.sounds_until() <= note.start
                || held.voice == note.voice && held.string == note.string
        })
    }
}

/// What a note asks of its channel.
#[derive(Clone, Copy, PartialEq)]
struct Controls {
    detuning_cents: f32,
    vibrato: f32,
    curves: [(f32, Option<*const Change>); 5],
}

impl Controls {
    fn of(note: &Note) -> Self {
        let curves = [&note.bend, &note.volume, &note.pan, &note.modulation, &note.brightness];
        Self {
            detuning_cents: (100.0 * (note.pitch - f32::from(key(note)))).round(),
            vibrato: note.techniques.vibrato,
            curves: curves.map(|curve| curve.identity()),
        }
    }
}
