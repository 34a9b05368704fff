//! Saving and loading through streams that take a few bytes at a time, as `stream.h` allows.

use super::Host;
use clap_sys::ext::state::*;
use clap_sys::stream::{clap_istream, clap_ostream};
use std::ffi::c_void;

const MAX_BYTES_A_CALL: usize = 7;

#[derive(Default)]
struct Stream {
    bytes: Vec<u8>,
    position: usize,
    /// The position at which it gives an error.
    fails_at: usize,
    has_failed: bool,
}

impl Stream {
    /// How many of the wanted bytes to move now, or None for an error.
    fn share(&mut self, wanted: usize) -> Option<usize> {
        self.has_failed |= self.position == self.fails_at;
        let count = wanted.min(MAX_BYTES_A_CALL).min(self.fails_at - self.position);
        (!self.has_failed).then_some(count)
    }

    fn verdict(&self, is_success: bool) -> bool {
        assert!(!(is_success && self.has_failed), "an error of the stream is passed on");
        is_success
    }
}

extern "C" fn read(stream: *const clap_istream, buffer: *mut c_void, size: u64) -> i64 {
    let stream = unsafe { &mut *(*stream).ctx.cast::<Stream>() };
    let left = stream.bytes.len() - stream.position;
    let Some(count) = stream.share(left.min(size as usize)) else { return -1 };
    unsafe { buffer.cast::<u8>().copy_from(stream.bytes[stream.position..].as_ptr(), count) };
    stream.position += count;
    count as i64
}

extern "C" fn write(stream: *const clap_ostream, buffer: *const c_void, size: u64) -> i64 {
    let stream = unsafe { &mut *(*stream).ctx.cast::<Stream>() };
    let Some(count) = stream.share(size as usize) else { return -1 };
    stream.bytes.extend(unsafe { std::slice::from_raw_parts(buffer.cast::<u8>(), count) });
    stream.position += count;
    count as i64
}

/// What a function writes to a stream that fails after this many bytes, unless it gives up.
pub fn saved(fails_at: usize, save: impl FnOnce(&clap_ostream) -> bool) -> Option<String> {
    let mut stream = Stream { fails_at, ..Stream::default() };
    let is_success = save(&clap_ostream { ctx: (&raw mut stream).cast(), write: Some(write) });
    stream.verdict(is_success).then(|| String::from_utf8(stream.bytes).unwrap())
}

impl Host {
    pub fn save(&self) -> String {
        self.save_until(usize::MAX).unwrap()
    }

    pub fn save_until(&self, fails_at: usize) -> Option<String> {
        let state: &clap_plugin_state = self.extension(CLAP_EXT_STATE);
        saved(fails_at, |stream| call!(self.plugin, state, save(stream)))
    }

    pub fn load(&mut self, text: &str) -> bool {
        self.load_until(text, usize::MAX)
    }

    pub fn load_until(&mut self, text: &str, fails_at: usize) -> bool {
        let mut stream = Stream { bytes: text.into(), fails_at, ..Stream::default() };
        let raw = clap_istream { ctx: (&raw mut stream).cast(), read: Some(read) };
        let state: &clap_plugin_state = self.extension(CLAP_EXT_STATE);
        let is_success = call!(self.plugin, state, load(&raw));
        self.settle();
        stream.verdict(is_success)
    }
}
