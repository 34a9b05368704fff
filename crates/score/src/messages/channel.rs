//! The MIDI messages that play some notes on one channel.

use tirando_notation::internal::Patch;

use super::sharing::key;
use crate::{Curve, Note};

/// A time in seconds, and a message. One of two bytes has a 0 after them.
pub(crate) type Timed = (f64, [u8; 3]);

/// The channels of a port, from 0, without the one that General MIDI keeps for drums.
pub(crate) const MELODIC_CHANNELS: [u8; 15] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];

/// The semitones that the pitch wheel reaches, unless a channel sets its own range.
const USUAL_RANGE: f32 = 2.0;
/// How long a channel follows a note's curves after its release, while the sound dies away.
const RELEASE_SECONDS: f64 = 2.0;
/// A glide is sent in steps of this length, or in longer ones if it would take too many.
const STEP_SECONDS: f32 = 0.01;
const MAX_STEPS: f32 = 64.0;
/// A dead note is only a click.
const DEAD_SECONDS: f64 = 0.03;
/// A note-off must come after its note-on, even once both are rounded to ticks.
const SHORTEST_SECONDS: f64 = 0.004;

const BANK: u8 = 0;
const MODULATION: u8 = 1;
const VOLUME: u8 = 7;
const PAN: u8 = 10;
const BRIGHTNESS: u8 = 74;

/// The changes among the patches of some notes, each given with its start. The first is at time 0.
pub(crate) fn patch_changes(patches: impl Iterator<Item = (f64, Patch)>) -> Vec<(f64, Patch)> {
    let mut changes = Vec::from_iter(patches);
    changes.dedup_by_key(|change| change.1);
    changes.iter_mut().take(1).for_each(|first| first.0 = 0.0);
    changes
}

/// The messages in order, for notes in the order of their starts. The channel's controllers follow
/// whichever note started last.
pub(crate) fn messages(notes: &[&Note], channel: u8, patches: &[(f64, Patch)]) -> Vec<Timed> {
    let control =
        |number: u8, value: f32| [0xb0 | channel, number, value.round().clamp(0.0, 127.0) as u8];
    let follow = |curve: fn(&Note) -> &Curve| {
        let mut last_end = 0.0_f64;
        notes.iter().enumerate().flat_map(move |(index, &note)| {
            last_end = last_end.max(note.sounds_until());
            let next_start = notes.get(index + 1).map_or(f64::MAX, |next| next.start);
            let until = next_start.min(last_end + RELEASE_SECONDS);
            times(curve(note), note.start, until).map(move |at| (at, note, curve(note).at(at)))
        })
    };
    let bends = || {
        follow(|note| &note.bend)
            .map(|(at, note, bend)| (at, bend + note.pitch - f32::from(key(note))))
    };
    let mut messages = Vec::new();
    let mut bank = 0;
    for &(at, patch) in patches {
        if std::mem::replace(&mut bank, patch.bank) != bank {
            messages.push((at, [0xb0 | channel, BANK, bank]));
        }
        messages.push((at, [0xc0 | channel, patch.program, 0]));
    }
    let range = bend_range(bends().map(|(_, bend)| bend.abs()).fold(0.0, f32::max));
    if range != USUAL_RANGE {
        // Registered parameter 0, then none.
        let setup = [(101, 0.0), (100, 0.0), (6, range), (38, 0.0), (101, 127.0), (100, 127.0)];
        messages.extend(setup.map(|(number, value)| (0.0, control(number, value))));
    }
    let wheel = |bend: f32| {
        let steps = (8192.0 * (1.0 + bend / range)).round().clamp(0.0, 16383.0) as u16;
        [0xe0 | channel, steps as u8 & 127, (steps >> 7) as u8]
    };
    let mut add = |mut in_force: [u8; 3], changes: &mut dyn Iterator<Item = Timed>| {
        messages.extend(
            changes.filter(|change| std::mem::replace(&mut in_force, change.1) != change.1),
        );
    };
    add(wheel(0.0), &mut bends().map(|(at, bend)| (at, wheel(bend))));
    let volume = |gain: f32| control(VOLUME, 100.0 * gain.max(0.0).sqrt());
    add(volume(1.0), &mut follow(|note| &note.volume).map(|(at, _, gain)| (at, volume(gain))));
    let pan = |place: f32| control(PAN, 64.0 + 63.5 * place);
    add(pan(0.0), &mut follow(|note| &note.pan).map(|(at, _, place)| (at, pan(place))));
    let tone = |brightness: f32| control(BRIGHTNESS, 64.0 + 64.0 * brightness);
    add(tone(0.0), &mut follow(|note| &note.brightness).map(|(at, _, value)| (at, tone(value))));
    let vibrato = |depth: f32| control(MODULATION, 127.0 * depth);
    let depths = follow(|note| &note.modulation);
    add(
        vibrato(0.0),
        &mut depths.map(|(at, note, depth)| (at, vibrato(depth.max(note.techniques.vibrato)))),
    );

    let mut next_starts = [f64::MAX; 128];
    for note in notes.iter().rev() {
        let (marks, key) = (note.techniques, key(note));
        let end = match () {
            () if marks.dead => note.end.min(note.start + DEAD_SECONDS),
            () if marks.staccato || marks.palm_mute => note.start.midpoint(note.end),
            () => note.sounds_until(),
        };
        let next = std::mem::replace(&mut next_starts[usize::from(key)], note.start);
        if next > note.start {
            messages.push((
                note.start,
                [0x90 | channel, key, note.velocity.round().clamp(1.0, 127.0) as u8],
            ));
            messages.push((
                end.max(note.start + SHORTEST_SECONDS).min(next),
                [0x80 | channel, key, 64],
            ));
        }
    }
    // At one time, notes end, then controllers change, then notes start.
    let rank = |message: &Timed| match message.1[0] >> 4 {
        0x8 => 0,
        0x9 => 2,
        _ => 1,
    };
    messages.sort_by(|a, b| a.0.total_cmp(&b.0).then(rank(a).cmp(&rank(b))));
    messages
}

/// The range of the pitch wheel for bends of up to so many semitones: the usual one, or whole octaves.
fn bend_range(semitones: f32) -> f32 {
    if semitones <= USUAL_RANGE {
        USUAL_RANGE
    } else {
        (12.0 * (semitones / 12.0).ceil()).min(127.0)
    }
}

/// The times at which a curve's value is sent, from one time until another.
fn times(curve: &Curve, from: f64, to: f64) -> impl Iterator<Item = f64> {
    // A glide may be under way at the start.
    let begun = curve.between(f64::MIN, from).last();
    let steps = begun.into_iter().chain(curve.between(from, to)).flat_map(|change| {
        let count = (change.seconds / STEP_SECONDS).ceil().min(MAX_STEPS);
        (0..=count as u32).map(move |step| {
            change.start + f64::from(change.seconds * step as f32 / count.max(1.0))
        })
    });
    std::iter::once(from).chain(steps.filter(move |&at| from < at && at < to))
}
