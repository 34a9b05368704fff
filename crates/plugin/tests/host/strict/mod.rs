//! A host that holds a plugin to the rules of the CLAP headers, in every call that a test makes.
//!
//! It speaks the C interface directly, since a host library would hide some of what it checks. A
//! broken rule panics with that rule's text. `faults` shows that the checks can fail.
//!
//! All calls come from the test's own thread, which counts as the audio thread during the calls
//! that need one, as `thread-check.h` allows.

#![allow(unsafe_code)]
// SAFETY, for the whole module: each call follows its header, and passes pointers that outlive it.

/// Calls a function of a CLAP table, which takes `$this` first.
macro_rules! call {
    ($this:expr, $table:expr, $function:ident($($argument:expr),*)) => {{
        let (this, function) = ($this, $table.$function.expect("no function of a table is null"));
        unsafe { function(this, $($argument),*) }
    }};
}

mod blocks;
mod callbacks;
mod descriptions;
mod events;
mod faults;
#[cfg(all(feature = "window", target_os = "linux"))]
mod gui;
mod streams;

pub use blocks::Layout;

use crate::foreign;
use callbacks::{Callbacks, Phase};
use clack_host::events::event_types::NoteChokeEvent;
use clack_host::prelude::{EventBuffer, Pckn};
use clap_sys::ext::params::*;
use clap_sys::ext::tail::*;
use clap_sys::ext::voice_info::*;
use clap_sys::factory::plugin_factory::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use std::ffi::CStr;
use std::sync::atomic::Ordering::SeqCst;

/// What the host has read from the plugin, and relies on until it is told of a change.
#[derive(Clone, Default)]
struct Known {
    values: Vec<f64>,
    key_names: Vec<(i16, String)>,
    tail_frames: u32,
}

pub struct Host {
    plugin: &'static clap_plugin,
    pub callbacks: &'static Callbacks,
    ledger: events::Ledger,
    known: Known,
    steady_time: i64,
    /// While it is, values change on the window's thread before the host is told.
    is_window_open: bool,
    /// What the last block returned.
    pub status: clap_process_status,
    /// What the plugin has sent.
    pub output: EventBuffer,
    /// How many events the plugin can send in one call, before the list is full.
    pub output_room: usize,
    /// The tempo at which the transport runs from the start of each `play`.
    pub tempo: Option<f64>,
    pub layout: Layout,
}

fn factory() -> &'static clap_plugin_factory {
    let get = crate::ENTRY.raw_entry().get_factory.unwrap();
    assert!(unsafe { get(c"no.such.factory".as_ptr()) }.is_null());
    unsafe { &*get(CLAP_PLUGIN_FACTORY_ID.as_ptr()).cast() }
}

impl Host {
    pub fn new() -> Self {
        Self::with(Callbacks::new(c"Test", true))
    }

    /// A host that offers no extension.
    pub fn bare() -> Self {
        Self::with(Callbacks::new(c"Test", false))
    }

    pub fn named(name: &'static CStr) -> Self {
        Self::with(Callbacks::new(name, true))
    }

    fn with(callbacks: &'static Callbacks) -> Self {
        let id = descriptions::check_factory(factory(), callbacks);
        let plugin = call!(factory(), factory(), create_plugin(callbacks.raw(), id));
        let plugin = unsafe { plugin.as_ref() }.unwrap();
        callbacks.enter(Phase::Inactive);
        assert!(call!(plugin, plugin, init()));
        let mut host = Self {
            plugin,
            callbacks,
            ledger: events::Ledger::default(),
            known: Known::default(),
            steady_time: 0,
            is_window_open: false,
            status: CLAP_PROCESS_SLEEP,
            output: EventBuffer::with_capacity(20_000),
            output_room: usize::MAX,
            tempo: None,
            layout: Layout::default(),
        };
        host.ledger.parameters = host.check_descriptions();
        host.known = host.read();
        host.settle();
        host
    }

    fn extension<T>(&self, id: &CStr) -> &'static T {
        let table = call!(self.plugin, self.plugin, get_extension(id.as_ptr()));
        unsafe { table.cast::<T>().as_ref() }.unwrap_or_else(|| panic!("the plugin has no {id:?}"))
    }

    fn params(&self) -> &'static clap_plugin_params {
        self.extension(CLAP_EXT_PARAMS)
    }

    pub fn active(mut self, rate: f64) -> Self {
        assert!(self.activate(rate));
        self
    }

    /// Activates the plugin and starts processing, or returns false if it refuses.
    pub fn activate(&mut self, rate: f64) -> bool {
        self.callbacks.enter(Phase::Activating);
        let before = foreign::heap_calls();
        let is_active = call!(self.plugin, self.plugin, activate(rate, 1, blocks::MAX_FRAMES));
        self.callbacks.enter(if is_active { Phase::Active } else { Phase::Inactive });
        if is_active {
            // Building guitars allocates, which shows that the count sees into the library.
            assert!(!foreign::COUNTS || foreign::heap_calls() > before + 20);
            let voices: &clap_plugin_voice_info = self.extension(CLAP_EXT_VOICE_INFO);
            let mut info = unsafe { std::mem::zeroed() };
            assert!(call!(self.plugin, voices, get(&mut info)));
            descriptions::check_voices(&info);
            assert!(self.on_audio_thread(|plugin| call!(plugin, plugin, start_processing())));
            self.known.tail_frames = self.tail_frames();
        }
        self.settle();
        is_active
    }

    pub fn deactivate(&mut self) {
        self.on_audio_thread(|plugin| call!(plugin, plugin, stop_processing()));
        call!(self.plugin, self.plugin, deactivate());
        self.callbacks.enter(Phase::Inactive);
        self.forget_sound();
    }

    pub fn reset(&mut self) {
        self.on_audio_thread(|plugin| call!(plugin, plugin, reset()));
        self.steady_time = 0;
        self.forget_sound();
    }

    fn forget_sound(&mut self) {
        self.ledger.forget_voices();
        self.status = CLAP_PROCESS_SLEEP;
        self.settle();
    }

    pub fn tail_frames(&self) -> u32 {
        call!(self.plugin, self.extension::<clap_plugin_tail>(CLAP_EXT_TAIL), get())
    }

    fn on_audio_thread<T>(&self, act: impl FnOnce(&'static clap_plugin) -> T) -> T {
        let before = foreign::heap_calls();
        let result = callbacks::as_audio_thread(|| act(self.plugin));
        let after = foreign::heap_calls();
        self.callbacks.verify();
        assert!(before == after, "the audio thread does not use the heap");
        result
    }

    fn read(&self) -> Known {
        let values = self.ledger.parameters.iter().map(|it| self.value(it.id)).collect();
        Known { values, key_names: self.key_names(), tail_frames: self.tail_frames() }
    }

    /// Gives the plugin the callback that it asked for, and checks that it has told of all changes.
    pub fn settle(&mut self) {
        let told = &self.callbacks.told;
        if told.wants_callback.swap(false, SeqCst) {
            call!(self.plugin, self.plugin, on_main_thread());
        }
        self.callbacks.verify();
        let now = self.read();
        let known = std::mem::replace(&mut self.known, now.clone());
        let touched = std::mem::take(&mut self.ledger.touched);
        let [values, key_names, tail] =
            [&told.values, &told.key_names, &told.tail].map(|flag| flag.swap(false, SeqCst));
        for (index, info) in self.ledger.parameters.iter().enumerate() {
            descriptions::check_value(info, now.values[index]);
        }
        if self.callbacks.has_extensions && !self.is_window_open {
            let mut parameters = self.ledger.parameters.iter().enumerate();
            let agree = parameters.all(|(index, info)| {
                touched.contains(&info.id) || now.values[index] == known.values[index]
            });
            assert!(values || agree, "the host is told when a value changes");
            assert!(
                key_names || now.key_names == known.key_names,
                "the host is told when the names of keys change"
            );
            assert!(
                tail || now.tail_frames == known.tail_frames || self.is_vst3_wrapper(),
                "the host is told when the tail changes"
            );
        }
    }

    /// VST3 has no message for a changed tail.
    fn is_vst3_wrapper(&self) -> bool {
        self.callbacks.name.to_bytes().ends_with(b"(CLAP-as-VST3)")
    }

    /// Chokes every note, and checks that the plugin then leaves nothing open.
    fn check_ends(&mut self) {
        self.output_room = usize::MAX;
        self.layout = Layout::default();
        if self.callbacks.phase() == Phase::Active {
            self.play(1, 1, &[crate::at(0, |time| NoteChokeEvent::new(time, Pckn::match_all()))]);
        } else {
            self.flush(&[]);
        }
        self.ledger.check_all_ended();
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.check_ends();
            if self.callbacks.phase() == Phase::Active {
                self.deactivate();
            }
            call!(self.plugin, self.plugin, destroy());
            self.callbacks.verify();
        }
    }
}
