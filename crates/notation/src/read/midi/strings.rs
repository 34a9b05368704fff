//! Which guitar and string each MIDI channel stands for, in a file with a channel for each string.

use std::collections::{BTreeMap, HashMap};

use tirando_midi::interpreter::UPPER_STRING_CHANNEL;

use super::smf::Track;
use crate::{Note, Part, Score};

/// The name of a channel whose notes are on several strings.
const SHARED_NAME: &str = "Any string";
const NAME_PREFIX: &str = "String ";
/// How many channels a guitar controller sends on.
pub const CONTROLLER_STRINGS: u8 = 6;

/// The instrument name with which a file says that a channel is this string, or is none.
pub fn channel_name(string: Option<u8>) -> String {
    string.map_or(SHARED_NAME.into(), |string| format!("{NAME_PREFIX}{string}"))
}

/// The reverse of [`channel_name`]. None for any other name.
fn named_string(name: &[u8]) -> Option<Option<u8>> {
    match str::from_utf8(name).ok()? {
        SHARED_NAME => Some(None),
        name => name.strip_prefix(NAME_PREFIX)?.parse().ok().map(Some),
    }
}

/// How a file tells its guitars apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Controller {
    /// The index of the track that names the channel.
    Track(usize),
    Channels {
        port: u16,
        is_upper: bool,
    },
}

/// Gives each note its string, and each guitar parts of its own.
///
/// A channel's name says which string it is. Without names, controllers send string 1 on channel 1,
/// on channel 11, or else on the lowest that they use. Two guitars may have channels 1 to 6 and 11
/// to 16 of a port.
pub(in crate::read) fn from_channels(score: &mut Score, tracks: &[Track]) {
    let mut named = HashMap::new();
    for (index, track) in tracks.iter().enumerate() {
        for (&channel, name) in &track.channel_names {
            let place = named_string(name).map(|string| (Controller::Track(index), string));
            named.extend(place.map(|place| (u16::from(channel), place)));
        }
    }
    let unnamed = || {
        let notes = score.notes().filter(|note| !named.contains_key(&note.voice));
        notes.map(|note| (note.voice % 16) as u8)
    };
    let is_usual = unnamed().all(|channel| channel % UPPER_STRING_CHANNEL < CONTROLLER_STRINGS);
    let lowest = unnamed().min().unwrap_or(0);
    let place = |voice: u16| {
        named.get(&voice).copied().unwrap_or_else(|| {
            let channel = (voice % 16) as u8;
            let is_upper = is_usual && channel >= UPPER_STRING_CHANNEL;
            let index = if is_usual { channel % UPPER_STRING_CHANNEL } else { channel - lowest };
            (Controller::Channels { port: voice / 16, is_upper }, Some(index + 1))
        })
    };

    let mut numbers = HashMap::new();
    for mut part in std::mem::take(&mut score.parts) {
        let mut guitars: BTreeMap<Controller, Vec<Note>> = BTreeMap::new();
        for note in std::mem::take(&mut part.notes) {
            let (controller, string) = place(note.voice);
            guitars.entry(controller).or_default().push(Note { string, ..note });
        }
        for (controller, notes) in guitars {
            let next = numbers.len();
            let controller = *numbers.entry(controller).or_insert(next);
            score.parts.push(Part { notes, controller, ..part.clone() });
        }
    }
}
