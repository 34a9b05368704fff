//! Loading the built library, watching its allocations, and making events that need `unsafe`.

#![allow(unsafe_code)]

use clack_host::events::event_types::NoteOnEvent;
use clack_host::prelude::*;
use clap_sys::events::clap_event_header;
use std::cell::Cell;
use std::path::Path;

pub fn load(path: &Path) -> PluginEntry {
    // SAFETY: loading runs the library's own code, and this library is the plugin under test.
    unsafe { PluginEntry::load(path) }.unwrap()
}

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

/// Whether [`heap_calls`] can see anything on this system.
pub const COUNTS: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

/// How often this thread, in any library, has allocated or freed.
pub fn heap_calls() -> u64 {
    CALLS.get()
}

/// A loaded library has a Rust allocator of its own, which the test's cannot watch. So the test
/// takes the place of the C functions beneath both, as glibc allows.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::{c_int, c_void};

    macro_rules! counted {
        ($($name:ident = $real:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($argument: $type),*) -> $result {
                unsafe extern "C" {
                    fn $real($($argument: $type),*) -> $result;
                }
                super::CALLS.set(super::CALLS.get() + 1);
                // SAFETY: the same arguments go to glibc's own function of the same contract.
                unsafe { $real($($argument),*) }
            }
        )*};
    }

    counted! {
        malloc = __libc_malloc(size: usize) -> *mut c_void;
        calloc = __libc_calloc(count: usize, size: usize) -> *mut c_void;
        realloc = __libc_realloc(old: *mut c_void, size: usize) -> *mut c_void;
        memalign = __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
        free = __libc_free(old: *mut c_void) -> ();
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn posix_memalign(
        out: *mut *mut c_void,
        alignment: usize,
        size: usize,
    ) -> c_int {
        const ENOMEM: c_int = 12;
        // SAFETY: the caller gives a valid alignment, and a pointer that can be written to.
        unsafe {
            *out = memalign(alignment, size);
            if (*out).is_null() { ENOMEM } else { 0 }
        }
    }
}

pub fn sysex(time: u32, data: &'static [u8]) -> clack_host::events::event_types::MidiSysExEvent {
    // SAFETY: the data outlives every use of the event.
    unsafe { clack_host::events::event_types::MidiSysExEvent::new(time, 0, data) }
}

/// A note-on of key 60 whose header has been changed.
pub fn altered_note(alter: fn(&mut clap_event_header), events: &mut EventBuffer) {
    let mut raw = [*NoteOnEvent::new(0, Pckn::new(0_u16, 0_u16, 60_u16, 1_u32), 1.0).as_raw(); 2];
    alter(&mut raw[0].header);
    // SAFETY: the tests give no size above that of the two notes.
    events.push(unsafe { UnknownEvent::from_raw(raw.as_ptr().cast()) });
}

/// Keeps the plugin away from the desktop's own file dialog.
#[cfg(all(feature = "window", target_os = "linux"))]
pub fn use_only_programs_in(folder: &Path) {
    // SAFETY: the one ignored test calls this first, and runs alone, so no thread reads these.
    unsafe {
        std::env::set_var("PATH", folder);
        std::env::set_var(
            "DBUS_SESSION_BUS_ADDRESS",
            format!("unix:path={}/none", folder.display()),
        );
    }
}
