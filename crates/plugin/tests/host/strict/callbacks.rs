//! What a plugin can call in the host, with the thread and the moment that each call is allowed in.

use clap_sys::ext::{audio_ports::*, latency::*, log::*, note_name::*, note_ports::*, params::*};
use clap_sys::ext::{remote_controls::*, state::*, tail::*, thread_check::*, voice_info::*};
use clap_sys::host::clap_host;
use clap_sys::version::CLAP_VERSION;
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::Mutex;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::thread::{self, ThreadId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    /// Before `init`.
    Created,
    Inactive,
    Activating,
    Active,
}

/// What the plugin has told the host since the host last looked.
#[derive(Default)]
pub struct Told {
    pub wants_callback: AtomicBool,
    pub wants_process: AtomicBool,
    pub values: AtomicBool,
    pub key_names: AtomicBool,
    pub tail: AtomicBool,
    /// These two are counted from the start.
    pub tail_changes: AtomicU32,
    pub state_changes: AtomicU32,
}

/// The plugin gets a pointer to the first field, which so is a pointer to the whole.
#[repr(C)]
pub struct Callbacks {
    raw: clap_host,
    pub name: &'static CStr,
    pub has_extensions: bool,
    pub told: Told,
    main_thread: ThreadId,
    phase: Mutex<Phase>,
    /// A panic cannot leave a callback, so the first broken rule waits here.
    broken: Mutex<Option<&'static str>>,
}

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub fn as_audio_thread<T>(act: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = act();
    IS_AUDIO_THREAD.set(false);
    result
}

impl Callbacks {
    pub fn new(name: &'static CStr, has_extensions: bool) -> &'static Self {
        let raw = clap_host {
            clap_version: CLAP_VERSION,
            host_data: ptr::null_mut(),
            name: name.as_ptr(),
            vendor: ptr::null(),
            url: ptr::null(),
            version: c"1".as_ptr(),
            get_extension: Some(get_extension),
            request_restart: Some(request_restart),
            request_process: Some(request_process),
            request_callback: Some(request_callback),
        };
        Box::leak(Box::new(Self {
            raw,
            name,
            has_extensions,
            told: Told::default(),
            main_thread: thread::current().id(),
            phase: Mutex::new(Phase::Created),
            broken: Mutex::new(None),
        }))
    }

    pub fn raw(&self) -> *const clap_host {
        ptr::from_ref(self).cast()
    }

    pub fn phase(&self) -> Phase {
        *self.phase.lock().unwrap()
    }

    pub fn enter(&self, phase: Phase) {
        *self.phase.lock().unwrap() = phase;
    }

    /// Notes the rule as broken unless it holds.
    pub fn require(&self, holds: bool, rule: &'static str) {
        if !holds {
            self.broken.lock().unwrap().get_or_insert(rule);
        }
    }

    /// Panics if a rule has been broken.
    pub fn verify(&self) {
        let broken = self.broken.lock().unwrap().take();
        broken.inspect(|rule| panic!("{rule}"));
    }

    fn is_main_thread(&self) -> bool {
        !IS_AUDIO_THREAD.get() && thread::current().id() == self.main_thread
    }

    fn require_inactive(&self, needs_it: bool) {
        let holds = !needs_it || self.phase() != Phase::Active;
        self.require(holds, "this rescan waits until the plugin is inactive");
    }
}

fn any_thread(host: *const clap_host) -> &'static Callbacks {
    let host: &Callbacks = unsafe { &*host.cast() };
    host.require(host.phase() != Phase::Created, "the host is not called before init");
    host
}

fn main_thread(host: *const clap_host) -> &'static Callbacks {
    let host = any_thread(host);
    host.require(host.is_main_thread(), "this call is for the main thread");
    host
}

extern "C" fn get_extension(host: *const clap_host, id: *const c_char) -> *const c_void {
    fn table<T>(id: &'static CStr, table: &'static T) -> (&'static CStr, *const c_void) {
        (id, ptr::from_ref(table).cast())
    }
    let tables = [
        table(CLAP_EXT_AUDIO_PORTS, &AUDIO_PORTS),
        table(CLAP_EXT_LATENCY, &clap_host_latency { changed: Some(latency_changed) }),
        table(CLAP_EXT_LOG, &clap_host_log { log: Some(log) }),
        table(CLAP_EXT_NOTE_NAME, &clap_host_note_name { changed: Some(key_names_changed) }),
        table(CLAP_EXT_NOTE_PORTS, &NOTE_PORTS),
        table(CLAP_EXT_PARAMS, &PARAMS),
        table(CLAP_EXT_REMOTE_CONTROLS, &REMOTE_CONTROLS),
        table(CLAP_EXT_STATE, &clap_host_state { mark_dirty: Some(mark_dirty) }),
        table(CLAP_EXT_TAIL, &clap_host_tail { changed: Some(tail_changed) }),
        table(CLAP_EXT_THREAD_CHECK, &THREAD_CHECK),
        table(CLAP_EXT_VOICE_INFO, &clap_host_voice_info { changed: Some(changed) }),
    ];
    let (host, id) = (any_thread(host), unsafe { CStr::from_ptr(id) });
    tables.iter().find(|it| host.has_extensions && it.0 == id).map_or(ptr::null(), |it| it.1)
}

static AUDIO_PORTS: clap_host_audio_ports = clap_host_audio_ports {
    is_rescan_flag_supported: Some(is_rescan_flag_supported),
    rescan: Some(rescan_audio_ports),
};
static NOTE_PORTS: clap_host_note_ports = clap_host_note_ports {
    supported_dialects: Some(supported_dialects),
    rescan: Some(rescan_note_ports),
};
static PARAMS: clap_host_params = clap_host_params {
    rescan: Some(rescan_params),
    clear: Some(clear_param),
    request_flush: Some(request_flush),
};
static REMOTE_CONTROLS: clap_host_remote_controls =
    clap_host_remote_controls { changed: Some(changed), suggest_page: Some(suggest_page) };
static THREAD_CHECK: clap_host_thread_check = clap_host_thread_check {
    is_main_thread: Some(is_main_thread),
    is_audio_thread: Some(is_audio_thread),
};

extern "C" fn request_restart(host: *const clap_host) {
    any_thread(host);
}

extern "C" fn request_process(host: *const clap_host) {
    any_thread(host).told.wants_process.store(true, SeqCst);
}

extern "C" fn request_callback(host: *const clap_host) {
    any_thread(host).told.wants_callback.store(true, SeqCst);
}

extern "C" fn request_flush(host: *const clap_host) {
    any_thread(host).require(!IS_AUDIO_THREAD.get(), "the audio thread does not request a flush");
}

extern "C" fn is_main_thread(host: *const clap_host) -> bool {
    any_thread(host).is_main_thread()
}

extern "C" fn is_audio_thread(host: *const clap_host) -> bool {
    any_thread(host);
    IS_AUDIO_THREAD.get()
}

/// A caught panic is logged as misbehaviour of the plugin.
extern "C" fn log(host: *const clap_host, severity: clap_log_severity, _: *const c_char) {
    let is_fault = [CLAP_LOG_FATAL, CLAP_LOG_PLUGIN_MISBEHAVING].contains(&severity);
    any_thread(host).require(!is_fault, "the plugin does not panic");
}

extern "C" fn changed(host: *const clap_host) {
    main_thread(host);
}

extern "C" fn suggest_page(host: *const clap_host, _: u32) {
    main_thread(host);
}

extern "C" fn clear_param(host: *const clap_host, _: u32, _: u32) {
    main_thread(host);
}

extern "C" fn key_names_changed(host: *const clap_host) {
    main_thread(host).told.key_names.store(true, SeqCst);
}

extern "C" fn mark_dirty(host: *const clap_host) {
    main_thread(host).told.state_changes.fetch_add(1, SeqCst);
}

extern "C" fn latency_changed(host: *const clap_host) {
    let host = main_thread(host);
    host.require(host.phase() == Phase::Activating, "the latency changes only during activate");
}

extern "C" fn tail_changed(host: *const clap_host) {
    let host = any_thread(host);
    host.require(IS_AUDIO_THREAD.get(), "this call is for the audio thread");
    host.told.tail.store(true, SeqCst);
    host.told.tail_changes.fetch_add(1, SeqCst);
}

extern "C" fn rescan_params(host: *const clap_host, flags: u32) {
    let host = main_thread(host);
    host.require_inactive(flags & CLAP_PARAM_RESCAN_ALL != 0);
    let has_values = flags & (CLAP_PARAM_RESCAN_VALUES | CLAP_PARAM_RESCAN_ALL) != 0;
    host.told.values.fetch_or(has_values, SeqCst);
}

extern "C" fn is_rescan_flag_supported(host: *const clap_host, _: u32) -> bool {
    main_thread(host);
    true
}

extern "C" fn rescan_audio_ports(host: *const clap_host, flags: u32) {
    main_thread(host).require_inactive(flags & !CLAP_AUDIO_PORTS_RESCAN_NAMES != 0);
}

extern "C" fn supported_dialects(host: *const clap_host) -> u32 {
    main_thread(host);
    CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI | CLAP_NOTE_DIALECT_MIDI_MPE
}

extern "C" fn rescan_note_ports(host: *const clap_host, flags: u32) {
    main_thread(host).require_inactive(flags & CLAP_NOTE_PORTS_RESCAN_ALL != 0);
}
