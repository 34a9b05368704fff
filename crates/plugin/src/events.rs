//! Reads the host's list of events.

use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use clap_sys::events::*;

/// The events from an index on that the plugin acts on, each with its index and time.
///
/// Only indices below the list's size are asked for: some hosts abort on any other.
pub fn from<'a>(
    input: &'a InputEvents,
    first: u32,
) -> impl Iterator<Item = (u32, u32, CoreEventSpace<'a>)> {
    (first..input.len()).filter_map(|index| {
        let event = input.get(index).filter(|event| is_whole(event))?;
        Some((index, event.header().time(), event.as_core_event()?))
    })
}

/// Whether an event is of a type that the plugin reads, and as large as that type.
fn is_whole(event: &UnknownEvent) -> bool {
    let size = match event.header().type_id() {
        CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => {
            size_of::<clap_event_note>()
        }
        CLAP_EVENT_NOTE_EXPRESSION => size_of::<clap_event_note_expression>(),
        CLAP_EVENT_PARAM_VALUE => size_of::<clap_event_param_value>(),
        CLAP_EVENT_PARAM_MOD => size_of::<clap_event_param_mod>(),
        CLAP_EVENT_TRANSPORT => size_of::<clap_event_transport>(),
        CLAP_EVENT_MIDI => size_of::<clap_event_midi>(),
        CLAP_EVENT_MIDI_SYSEX => size_of::<clap_event_midi_sysex>(),
        _ => return false,
    };
    event.as_bytes().len() >= size
}
