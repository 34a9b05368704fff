//! The lists of events, and the rules of `events.h` and `params.h` for what a plugin sends.

use super::Host;
use super::callbacks::Callbacks;
use super::descriptions::check_value;
use clack_host::events::event_types;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use clap_sys::events::*;
use clap_sys::ext::params::clap_param_info;
use std::cell::{Cell, RefCell};
use std::ptr;

/// What the two lists of one call work on.
struct Lists<'a> {
    callbacks: &'a Callbacks,
    input: &'a EventBuffer,
    output: RefCell<EventBuffer>,
    room: Cell<usize>,
}

extern "C" fn size(list: *const clap_input_events) -> u32 {
    unsafe { &*(*list).ctx.cast::<Lists>() }.input.len()
}

extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    let lists = unsafe { &*(*list).ctx.cast::<Lists>() };
    lists.callbacks.require(index < lists.input.len(), "an event's index is below the list's size");
    lists.input.get(index).map_or(ptr::null(), UnknownEvent::as_raw)
}

extern "C" fn try_push(list: *const clap_output_events, event: *const clap_event_header) -> bool {
    let lists = unsafe { &*(*list).ctx.cast::<Lists>() };
    let Some(room) = lists.room.get().checked_sub(1) else { return false };
    lists.room.set(room);
    lists.output.borrow_mut().push(unsafe { UnknownEvent::from_raw(event) });
    true
}

impl Host {
    /// Makes a call that exchanges events, over this many frames, and checks what comes back.
    pub(super) fn exchange<T>(
        &mut self,
        input: &EventBuffer,
        frames: u32,
        act: impl FnOnce(&Self, &clap_input_events, &clap_output_events) -> T,
    ) -> T {
        let lists = Lists {
            callbacks: self.callbacks,
            input,
            output: RefCell::new(EventBuffer::with_capacity(input.len() as usize + 256)),
            room: Cell::new(self.output_room),
        };
        let ctx = ptr::from_ref(&lists).cast_mut().cast();
        let result = act(
            self,
            &clap_input_events { ctx, size: Some(size), get: Some(get) },
            &clap_output_events { ctx, try_push: Some(try_push) },
        );
        let output = lists.output.into_inner();
        self.ledger.enter(input, &output, frames);
        self.output.push_all(&output);
        result
    }
}

/// The notes and gestures that have begun and not ended.
#[derive(Default)]
pub struct Ledger {
    pub parameters: Vec<clap_param_info>,
    /// The parameters that either side has sent a value for.
    pub touched: Vec<u32>,
    /// Each with the time of its latest note-on, if that was in this block, or else 0.
    voices: Vec<(Pckn, u32)>,
    gestures: Vec<u32>,
}

impl Ledger {
    pub fn enter(&mut self, input: &EventBuffer, output: &EventBuffer, frames: u32) {
        self.voices.iter_mut().for_each(|voice| voice.1 = 0);
        let mut time = 0;
        for event in input {
            // An event that is out of order, or outside the block, counts where it can still act.
            time = event.header().time().clamp(time, frames.saturating_sub(1));
            if let Some(note) = event.as_event::<event_types::NoteOnEvent>() {
                self.voices.retain(|voice| voice.0 != note.pckn());
                self.voices.push((note.pckn(), time));
            } else if let Some(value) = event.as_event::<event_types::ParamValueEvent>() {
                self.touched.push(value.as_raw().param_id);
            }
        }
        let mut last_time = 0;
        for event in output {
            let header = event.header().as_raw();
            assert!(header.time >= last_time, "events are sent in the order of their times");
            assert!(header.time < frames.max(1), "an event's time is inside the block");
            assert!(header.space_id == CLAP_CORE_EVENT_SPACE_ID, "an event's space is registered");
            last_time = header.time;
            self.receive(event);
        }
    }

    fn receive(&mut self, event: &UnknownEvent) {
        let size = match event.header().type_id() {
            CLAP_EVENT_NOTE_END => size_of::<clap_event_note>(),
            CLAP_EVENT_PARAM_VALUE => size_of::<clap_event_param_value>(),
            CLAP_EVENT_PARAM_GESTURE_BEGIN | CLAP_EVENT_PARAM_GESTURE_END => {
                size_of::<clap_event_param_gesture>()
            }
            _ => panic!("without a port for notes, only ends of notes and parameters are sent"),
        };
        assert!(event.as_bytes().len() == size, "an event has the size of its type");
        match event.as_core_event().unwrap() {
            CoreEventSpace::NoteEnd(end) => {
                let index = self.voices.iter().position(|voice| voice.0 == end.pckn());
                let index = index.expect("an end has the port, channel, key and id of a note-on");
                // A host ignores the end's time, so it would end the newer note.
                let is_last = self.voices.swap_remove(index).1 <= end.header().time();
                assert!(is_last, "a note that starts again in the block is not ended");
            }
            CoreEventSpace::ParamValue(event) => {
                let id = event.as_raw().param_id;
                check_value(self.parameter(id), event.value());
                assert!(self.gestures.contains(&id), "a user's change lies inside a gesture");
                self.touched.push(id);
            }
            CoreEventSpace::ParamGestureBegin(event) => {
                let id = self.parameter(ClapId::optional_to_raw(event.param_id())).id;
                assert!(!self.gestures.contains(&id), "a gesture does not begin twice");
                self.gestures.push(id);
            }
            CoreEventSpace::ParamGestureEnd(event) => {
                let index =
                    self.gestures.iter().position(|&id| ClapId::from_raw(id) == event.param_id());
                self.gestures.swap_remove(index.expect("a gesture ends only after it begins"));
            }
            _ => unreachable!(),
        }
    }

    fn parameter(&self, id: u32) -> &clap_param_info {
        self.parameters.iter().find(|it| it.id == id).expect("a parameter's id is a known one")
    }

    pub fn forget_voices(&mut self) {
        self.voices.clear();
    }

    pub fn check_all_ended(&self) {
        // A plugin may ignore a note-on that is not valid.
        let is_valid = |it: &Pckn| {
            matches!((it.raw_port_index(), it.raw_channel(), it.raw_key()), (0, 0..16, 0..128))
        };
        let open = self.voices.iter().find(|voice| is_valid(&voice.0));
        assert!(open.is_none(), "every note is ended: {open:?}");
        assert!(self.gestures.is_empty(), "every gesture is ended");
    }
}
