//! Which MIDI channels each guitar of an exported piece gets.
//!
//! Most synthesizers ignore a file's ports, so a band has to fit the 15 channels of one.

use tirando_midi::interpreter::UPPER_STRING_CHANNEL;
use tirando_notation::internal::CONTROLLER_STRINGS;

use super::Staff;
use crate::Note;
use crate::messages::channel::MELODIC_CHANNELS;
use crate::messages::sharing::{self, Spread};

/// The channels of one guitar.
pub(super) struct Layout<'a> {
    pub port: u8,
    pub channels: Vec<Channel<'a>>,
    /// How many notes disturb the bend or the vibrato of another, for want of a channel.
    pub clashes: usize,
}

pub(super) struct Channel<'a> {
    /// From 0.
    pub number: u8,
    /// The string that it stands for. None if the guitar's strings share their channels.
    pub string: Option<u8>,
    pub notes: Vec<&'a Note>,
}

/// A layout for each staff.
pub(super) fn lay_out<'a>(staves: &[Staff<'a>]) -> Vec<Layout<'a>> {
    let strings = |staff: &Staff| staff.neck.tuning().len() as u8;
    let all_strings = |staff| Vec::from_iter(1..=strings(staff));
    match staves {
        [solo] => vec![by_string(solo, &all_strings(solo), 0, &MELODIC_CHANNELS)],
        // As two guitar controllers send them.
        [first, second] if strings(first).max(strings(second)) <= CONTROLLER_STRINGS => vec![
            by_string(first, &all_strings(first), 0, &MELODIC_CHANNELS),
            by_string(second, &all_strings(second), 0, &Vec::from_iter(UPPER_STRING_CHANNEL..16)),
        ],
        _ => (0..)
            .zip(staves.chunks(MELODIC_CHANNELS.len()))
            .flat_map(|(port, band)| fill_port(band, port))
            .collect(),
    }
}

/// Lays out at most one staff for each channel.
fn fill_port<'a>(staves: &[Staff<'a>], port: u8) -> Vec<Layout<'a>> {
    let used_strings = Vec::from_iter(staves.iter().map(|staff| {
        let is_used = |string: &u8| staff.notes.iter().any(|note| note.string == *string);
        Vec::from_iter((1..=staff.neck.tuning().len() as u8).filter(is_used))
    }));
    let counts = channel_counts(staves, &used_strings);
    let mut free = &MELODIC_CHANNELS[..];
    let mut layouts = Vec::new();
    for ((staff, strings), count) in staves.iter().zip(&used_strings).zip(counts) {
        let numbers;
        (numbers, free) = free.split_at(count);
        layouts.push(if count == strings.len() {
            by_string(staff, strings, port, numbers)
        } else {
            let Spread { channels, clashes } = shared(staff, count);
            let channel = |(&number, notes)| Channel { number, string: None, notes };
            Layout { port, channels: numbers.iter().zip(channels).map(channel).collect(), clashes }
        });
    }
    layouts
}

/// How many channels each staff gets. They go first to where bends clash most. What is left gives
/// as many staves as it can a channel for each string.
fn channel_counts(staves: &[Staff], used_strings: &[Vec<u8>]) -> Vec<usize> {
    let clashes_with = |index: usize, count: usize| {
        if count == used_strings[index].len() { 0 } else { shared(&staves[index], count).clashes }
    };
    let mut counts = vec![1; staves.len()];
    let mut clashes = Vec::from_iter((0..staves.len()).map(|index| clashes_with(index, 1)));
    let mut free = MELODIC_CHANNELS.len() - staves.len();
    while free > 0
        && let Some(worst) = (0..staves.len())
            .filter(|&index| clashes[index] > 0)
            .max_by_key(|&index| clashes[index])
    {
        free -= 1;
        counts[worst] += 1;
        clashes[worst] = clashes_with(worst, counts[worst]);
    }
    let mut wants = Vec::from_iter(
        counts.iter_mut().zip(used_strings).map(|(count, strings)| (strings.len() - *count, count)),
    );
    wants.sort_by_key(|want| want.0);
    for (missing, count) in wants {
        if missing <= free {
            free -= missing;
            *count += missing;
        }
    }
    counts
}

fn by_string<'a>(staff: &Staff<'a>, strings: &[u8], port: u8, numbers: &[u8]) -> Layout<'a> {
    let channel = |(&string, &number): (&u8, &u8)| {
        let own = staff.notes.iter().filter(|note| note.string == string);
        Channel { number, string: Some(string), notes: own.map(|note| &note.note).collect() }
    };
    Layout { port, channels: strings.iter().zip(numbers).map(channel).collect(), clashes: 0 }
}

fn shared<'a>(staff: &Staff<'a>, count: usize) -> Spread<'a> {
    sharing::spread(staff.notes.iter().map(|note| &note.note), count, count)
}
