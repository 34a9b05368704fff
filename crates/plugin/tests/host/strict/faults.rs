//! Shows that the host's checks can fail, by breaking each rule in the plugin's name.

use super::callbacks::Callbacks;
use super::descriptions::*;
use super::{Host, streams};
use crate::{LEVEL, MODE, ROOM, note, set};
use clack_host::events::event_types::*;
use clack_host::prelude::*;
use clap_sys::events::*;
use clap_sys::ext::{audio_ports::*, latency::*, log::*, note_name::*, note_ports::*, params::*};
use clap_sys::ext::{remote_controls::*, state::*, tail::*, voice_info::*};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use std::cell::Cell;
use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::SeqCst;

/// Guitars are quickest to build at the lowest rate.
const RATE: f64 = 8000.0;

#[track_caller]
fn assert_breaks<T>(rule: &str, act: impl FnOnce() -> T) {
    let Err(panic) = catch_unwind(AssertUnwindSafe(act)) else { panic!("unnoticed: {rule}") };
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap();
    assert!(text.contains(rule), "{text}, instead of: {rule}");
}

/// A block that the real plugin has just processed, for a fault to spoil.
struct Block<'a> {
    raw: &'a clap_process,
    host: &'static Callbacks,
    status: clap_process_status,
}

impl Block<'_> {
    fn send(&self, event: impl AsRef<UnknownEvent>) {
        self.send_raw(event.as_ref().as_raw());
    }

    fn send_raw(&self, event: *const clap_event_header) {
        let list = unsafe { &*self.raw.out_events };
        call!(list, list, try_push(event));
    }

    /// Sends a gesture's beginning, with something wrong in its header.
    fn send_spoiled(&self, spoil: fn(&mut clap_event_header)) {
        let mut event =
            [clap_event_param_gesture { header: *begin(0).header().as_raw(), param_id: LEVEL }; 2];
        spoil(&mut event[0].header);
        self.send_raw(event.as_ptr().cast());
    }

    fn write(&self, frame: isize, sample: f32) {
        unsafe { *(*(*self.raw.audio_outputs).data32).offset(frame) = sample };
    }
}

fn table<T>(host: &Callbacks, id: &CStr) -> &'static T {
    let raw: &clap_host = unsafe { &*host.raw() };
    let table = call!(host.raw(), raw, get_extension(id.as_ptr()));
    unsafe { &*table.cast() }
}

macro_rules! call_host {
    ($host:expr, $id:ident as $table:ty, $function:ident($($argument:expr),*)) => {
        call!($host.raw(), table::<$table>($host, $id), $function($($argument),*))
    };
}

type Fault = fn(&mut Block);

thread_local! {
    static FAULTY: Cell<Option<(&'static clap_plugin, &'static Callbacks, Fault)>> =
        const { Cell::new(None) };
}

extern "C" fn process(_: *const clap_plugin, raw: *const clap_process) -> clap_process_status {
    let (plugin, host, fault) = FAULTY.get().unwrap();
    let status = call!(plugin, plugin, process(raw));
    let mut block = Block { raw: unsafe { &*raw }, host, status };
    fault(&mut block);
    block.status
}

fn begin(time: u32) -> ParamGestureBeginEvent {
    ParamGestureBeginEvent::new(time, ClapId::new(LEVEL))
}

fn value(id: u32, value: f64) -> ParamValueEvent {
    ParamValueEvent::new(0, ClapId::new(id), Pckn::match_all(), value)
}

fn end(time: u32, key: u16) -> NoteEndEvent {
    NoteEndEvent::new(time, Pckn::new(0_u16, 0_u16, key, u32::from(key)))
}

#[test]
fn a_fault_in_a_block_is_noticed() {
    let faults: [(&str, Fault); _] = [
        ("index is below", |it| {
            let list = unsafe { &*it.raw.in_events };
            call!(list, list, get(2));
        }),
        ("order of their times", |it| [5, 4].into_iter().for_each(|time| it.send(begin(time)))),
        ("inside the block", |it| it.send(begin(64))),
        ("space is registered", |it| it.send_spoiled(|header| header.space_id = 7)),
        ("size of its type", |it| it.send_spoiled(|header| header.size += 4)),
        ("without a port for notes", |it| it.send(MidiEvent::new(0, 0, [0x90, 60, 1]))),
        ("id of a note-on", |it| it.send(end(20, 61))),
        ("id of a note-on", |it| it.send(NoteEndEvent::new(20, Pckn::match_all()))),
        ("starts again", |it| it.send(end(5, 60))),
        ("a known one", |it| it.send(value(999, 0.0))),
        ("within its range", |it| it.send(value(LEVEL, 13.0))),
        ("is whole", |it| it.send(value(MODE, 0.5))),
        ("inside a gesture", |it| it.send(value(LEVEL, 0.0))),
        ("begin twice", |it| [0, 0].into_iter().for_each(|time| it.send(begin(time)))),
        ("after it begins", |it| it.send(ParamGestureEndEvent::new(0, ClapId::new(LEVEL)))),
        ("outside a buffer", |it| it.write(64, 0.0)),
        ("outside a buffer", |it| it.write(-1, 0.0)),
        ("and finite", |it| it.write(63, f32::NAN)),
        ("marked as constant", |it| unsafe { (*it.raw.audio_outputs).constant_mask = 2 }),
        ("known status", |it| it.status = CLAP_PROCESS_ERROR),
        ("sleeps is silent", |it| it.status = CLAP_PROCESS_SLEEP),
        ("for the main thread", |it| {
            call_host!(it.host, CLAP_EXT_STATE as clap_host_state, mark_dirty());
        }),
        ("request a flush", |it| {
            call_host!(it.host, CLAP_EXT_PARAMS as clap_host_params, request_flush());
        }),
        ("when the tail changes", |it| it.host.told.tail.store(false, SeqCst)),
        ("every note is ended", |_| {}),
        ("use the heap", |_| drop(std::hint::black_box(Box::new(0)))),
    ];
    for (rule, fault) in faults {
        if rule == "use the heap" && !crate::foreign::COUNTS {
            continue;
        }
        let mut host = ManuallyDrop::new(Host::new().active(RATE));
        FAULTY.set(Some((host.plugin, host.callbacks, fault)));
        host.plugin = Box::leak(Box::new(clap_plugin { process: Some(process), ..*host.plugin }));
        assert_breaks(rule, || {
            host.play(128, 64, &[set(0, ROOM, 50.0), note(10, 60)]);
            host.ledger.check_all_ended();
        });
    }
}

#[test]
fn a_call_at_the_wrong_time_or_a_change_that_is_not_told_is_noticed() {
    type Misstep = fn(&mut Host);
    let faults: [(&str, Misstep); _] = [
        ("until the plugin is inactive", |it| {
            let all = CLAP_PARAM_RESCAN_ALL;
            call_host!(it.callbacks, CLAP_EXT_PARAMS as clap_host_params, rescan(all));
        }),
        ("until the plugin is inactive", |it| {
            let list = CLAP_AUDIO_PORTS_RESCAN_LIST;
            call_host!(it.callbacks, CLAP_EXT_AUDIO_PORTS as clap_host_audio_ports, rescan(list));
        }),
        ("until the plugin is inactive", |it| {
            let all = CLAP_NOTE_PORTS_RESCAN_ALL;
            call_host!(it.callbacks, CLAP_EXT_NOTE_PORTS as clap_host_note_ports, rescan(all));
        }),
        ("only during activate", |it| {
            call_host!(it.callbacks, CLAP_EXT_LATENCY as clap_host_latency, changed());
        }),
        ("for the audio thread", |it| {
            call_host!(it.callbacks, CLAP_EXT_TAIL as clap_host_tail, changed());
        }),
        ("for the main thread", |it| {
            let host = it.callbacks;
            let changed = || call_host!(host, CLAP_EXT_NOTE_NAME as clap_host_note_name, changed());
            std::thread::scope(|scope| drop(scope.spawn(changed)));
        }),
        ("does not panic", |it| {
            let fault = CLAP_LOG_PLUGIN_MISBEHAVING;
            call_host!(it.callbacks, CLAP_EXT_LOG as clap_host_log, log(fault, c"".as_ptr()));
        }),
        ("when a value changes", |it| it.known.values[LEVEL as usize] = -1.0),
        ("names of keys change", |it| it.known.key_names.clear()),
        ("every gesture is ended", |it| {
            let mut output = EventBuffer::new();
            output.push(&begin(0));
            it.ledger.enter(&EventBuffer::new(), &output, 0);
            it.ledger.check_all_ended();
        }),
    ];
    for (rule, fault) in faults {
        let mut host = ManuallyDrop::new(Host::new().active(RATE));
        assert_breaks(rule, || {
            fault(&mut host);
            host.settle();
        });
    }
    let early = Callbacks::new(c"Test", true);
    table::<clap_host_log>(early, CLAP_EXT_LOG);
    assert_breaks("before init", || early.verify());
}

#[test]
fn a_wrong_description_is_noticed() {
    let level = Host::new().parameters()[LEVEL as usize];
    for (rule, info) in [
        ("within its capacity", clap_param_info { name: [65; _], ..level }),
        ("has a name", clap_param_info { name: [0; _], ..level }),
        ("is finite", clap_param_info { max_value: f64::INFINITY, ..level }),
        ("within its range", clap_param_info { default_value: 99.0, ..level }),
        ("is stepped", clap_param_info { flags: CLAP_PARAM_IS_ENUM, ..level }),
    ] {
        assert_breaks(rule, || check_parameter(&info));
    }
    let audio: clap_audio_port_info = unsafe { std::mem::zeroed() };
    let main = clap_audio_port_info { flags: CLAP_AUDIO_PORT_IS_MAIN, ..audio };
    let stereo = clap_audio_port_info { port_type: CLAP_PORT_STEREO.as_ptr(), ..audio };
    assert_breaks("is the first", || check_audio_port(&main, 1));
    assert_breaks("two channels", || check_audio_port(&stereo, 0));
    assert_breaks("is paired", || check_audio_port(&audio, 0));
    assert_breaks("preferred dialect", || check_note_port(&unsafe { std::mem::zeroed() }));
    let page: clap_remote_controls_page = unsafe { std::mem::zeroed() };
    assert_breaks("known parameters", || check_page(&page, &[level]));
    let name = clap_note_name { name: [0; _], port: -1, key: 128, channel: -1 };
    assert_breaks("that exist", || check_key_name(&name));
    let voices = clap_voice_info { voice_count: 2, voice_capacity: 1, flags: 0 };
    assert_breaks("count of voices", || check_voices(&voices));
    assert_breaks("differ", || check_ids([1, 1].into_iter()));
    assert_breaks("past the count", || items::<u8>(1, |_, _| true));
    assert_breaks("within the count", || items::<u8>(1, |_, _| false));
    let write_zero_at = |index| {
        written(4, |start| {
            unsafe { *start.add(index) = 0 };
            true
        })
    };
    assert_breaks("stays in its buffer", || write_zero_at(4));
    assert_breaks("UTF-8", || write_zero_at(3));
    assert_breaks("passed on", || {
        streams::saved(0, |stream| call!(stream, stream, write(c"a".as_ptr().cast(), 1)) < 0)
    });
}
