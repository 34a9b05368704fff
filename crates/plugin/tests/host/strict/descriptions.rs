//! What a plugin says of itself: its descriptor, ports, parameters, names of keys and pages.

use super::Host;
use super::callbacks::Callbacks;
use clap_sys::ext::{audio_ports::*, note_name::*, note_ports::*, params::*};
use clap_sys::ext::{remote_controls::*, voice_info::clap_voice_info};
use clap_sys::factory::plugin_factory::clap_plugin_factory;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::version::clap_version_is_compatible;
use std::collections::HashSet;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;

/// What memory holds before the plugin writes to it. It is neither a terminator nor UTF-8.
const UNWRITTEN: u8 = 0xFF;

pub fn text(buffer: &[c_char]) -> String {
    let bytes: Vec<u8> = buffer.iter().map(|byte| byte.to_ne_bytes()[0]).collect();
    let text = CStr::from_bytes_until_nul(&bytes).expect("a text ends within its capacity");
    text.to_str().expect("a text is UTF-8").to_owned()
}

/// Reads every item of a list, and checks that there is none past its count.
pub fn items<T>(count: u32, get: impl Fn(u32, *mut T) -> bool) -> Vec<T> {
    let item = |index| {
        let mut item = MaybeUninit::<T>::uninit();
        unsafe { item.as_mut_ptr().write_bytes(UNWRITTEN, 1) };
        get(index, item.as_mut_ptr()).then(|| unsafe { item.assume_init() })
    };
    assert!(item(count).is_none() && item(u32::MAX).is_none(), "no item lies past the count");
    (0..count).map(|index| item(index).expect("every item within the count is given")).collect()
}

pub fn check_ids(mut ids: impl Iterator<Item = u32>) {
    let mut seen = HashSet::from([CLAP_INVALID_ID]);
    assert!(ids.all(|id| seen.insert(id)), "ids are valid and differ");
}

/// Returns the id of the factory's one plugin.
pub fn check_factory(factory: &clap_plugin_factory, callbacks: &Callbacks) -> *const c_char {
    assert_eq!(call!(factory, factory, get_plugin_count()), 1);
    assert!(call!(factory, factory, get_plugin_descriptor(1)).is_null());
    assert!(call!(factory, factory, create_plugin(callbacks.raw(), c"other".as_ptr())).is_null());
    let descriptor = call!(factory, factory, get_plugin_descriptor(0));
    let descriptor = unsafe { &*descriptor };
    assert!(clap_version_is_compatible(descriptor.clap_version));
    let [id, name] = [descriptor.id, descriptor.name].map(|it| unsafe { CStr::from_ptr(it) });
    assert_eq!([id, name], [c"tirando.guitar", c"Tirando"]);
    let features = (0..).map(|index| unsafe { *descriptor.features.add(index) });
    let features = features.take_while(|it| !it.is_null()).map(|it| unsafe { CStr::from_ptr(it) });
    assert!(features.collect::<Vec<_>>().contains(&c"instrument"));
    descriptor.id
}

pub fn check_voices(info: &clap_voice_info) {
    let holds = (1..=info.voice_capacity).contains(&info.voice_count);
    assert!(holds, "the count of voices is from 1 to their capacity");
}

pub fn check_value(info: &clap_param_info, value: f64) {
    assert!((info.min_value..=info.max_value).contains(&value), "a value is within its range");
    let is_stepped = info.flags & CLAP_PARAM_IS_STEPPED != 0;
    assert!(!is_stepped || value.fract() == 0.0, "a stepped value is whole");
}

pub fn check_parameter(info: &clap_param_info) {
    assert!(!text(&info.name).is_empty(), "a parameter has a name");
    text(&info.module);
    assert!((info.max_value - info.min_value).is_finite(), "a range is finite");
    for value in [info.min_value, info.default_value, info.max_value] {
        check_value(info, value);
    }
    let needs_steps = info.flags & (CLAP_PARAM_IS_ENUM | CLAP_PARAM_IS_BYPASS) != 0;
    assert!(!needs_steps || info.flags & CLAP_PARAM_IS_STEPPED != 0, "a choice is stepped");
}

pub fn check_audio_port(port: &clap_audio_port_info, index: usize) {
    text(&port.name);
    assert!(index == 0 || port.flags & CLAP_AUDIO_PORT_IS_MAIN == 0, "the main port is the first");
    let kind = unsafe { port.port_type.as_ref().map(|it| CStr::from_ptr(it)) };
    let fits = kind != Some(CLAP_PORT_STEREO) || port.channel_count == 2;
    assert!(fits, "a stereo port has two channels");
    assert!(port.in_place_pair == CLAP_INVALID_ID, "without an input, no port is paired");
}

pub fn check_note_port(port: &clap_note_port_info) {
    text(&port.name);
    let preferred = port.preferred_dialect;
    let holds = preferred.is_power_of_two() && preferred & port.supported_dialects != 0;
    assert!(holds, "the preferred dialect is one of those supported");
}

pub fn check_page(page: &clap_remote_controls_page, parameters: &[clap_param_info]) {
    text(&page.section_name);
    text(&page.page_name);
    let is_known = |&id: &u32| id == CLAP_INVALID_ID || parameters.iter().any(|it| it.id == id);
    assert!(page.param_ids.iter().all(is_known), "a page holds known parameters");
}

pub fn check_key_name(name: &clap_note_name) -> (i16, String) {
    let holds = matches!((name.port, name.channel, name.key), (-1..1, -1..16, -1..128));
    assert!(holds, "a name is for a port, channel and key that exist");
    (name.key, text(&name.name))
}

impl Host {
    /// Scans the plugin as a host does after `init`, and returns its parameters.
    pub(super) fn check_descriptions(&self) -> Vec<clap_param_info> {
        let plugin = self.plugin;
        assert!(call!(plugin, plugin, get_extension(c"no.such.extension".as_ptr())).is_null());
        let audio: &clap_plugin_audio_ports = self.extension(CLAP_EXT_AUDIO_PORTS);
        let notes: &clap_plugin_note_ports = self.extension(CLAP_EXT_NOTE_PORTS);
        for is_input in [true, false] {
            let count = call!(plugin, audio, count(is_input));
            let ports =
                items(count, |index, port| call!(plugin, audio, get(index, is_input, port)));
            assert_eq!(count, u32::from(!is_input));
            check_ids(ports.iter().map(|port| port.id));
            ports.iter().enumerate().for_each(|(index, port)| check_audio_port(port, index));

            let count = call!(plugin, notes, count(is_input));
            let ports =
                items(count, |index, port| call!(plugin, notes, get(index, is_input, port)));
            assert_eq!(count, u32::from(is_input));
            check_ids(ports.iter().map(|port| port.id));
            ports.iter().for_each(check_note_port);
        }

        let params = self.params();
        let count = call!(plugin, params, count());
        let parameters = items(count, |index, info| call!(plugin, params, get_info(index, info)));
        check_ids(parameters.iter().map(|info| info.id));
        parameters.iter().for_each(check_parameter);
        for unknown in [count, CLAP_INVALID_ID] {
            assert!(!call!(plugin, params, get_value(unknown, &mut 0.0)));
            assert!(self.show(unknown, 0.0, 64).is_none() && self.parse(unknown, "0").is_none());
        }

        let remote: &clap_plugin_remote_controls = self.extension(CLAP_EXT_REMOTE_CONTROLS);
        let count = call!(plugin, remote, count());
        let pages = items(count, |index, page| call!(plugin, remote, get(index, page)));
        check_ids(pages.iter().map(|page| page.page_id));
        pages.iter().for_each(|page| check_page(page, &parameters));
        parameters
    }

    pub fn parameters(&self) -> &[clap_param_info] {
        &self.ledger.parameters
    }

    pub fn key_names(&self) -> Vec<(i16, String)> {
        let names: &clap_plugin_note_name = self.extension(CLAP_EXT_NOTE_NAME);
        let count = call!(self.plugin, names, count());
        let names = items(count, |index, name| call!(self.plugin, names, get(index, name)));
        names.iter().map(check_key_name).collect()
    }

    pub fn value(&self, id: u32) -> f64 {
        let mut value = f64::NAN;
        assert!(call!(self.plugin, self.params(), get_value(id, &mut value)));
        value
    }

    /// The text of a value, from a buffer with this capacity.
    pub fn show(&self, id: u32, value: f64, capacity: usize) -> Option<String> {
        written(capacity, |start| {
            call!(self.plugin, self.params(), value_to_text(id, value, start, capacity as u32))
        })
    }

    /// The text of each parameter's value.
    pub fn shown(&self) -> Vec<String> {
        let show = |info: &clap_param_info| self.show(info.id, self.value(info.id), 64).unwrap();
        self.parameters().iter().map(show).collect()
    }

    pub fn parse(&self, id: u32, text: &str) -> Option<f64> {
        let (text, mut value) = (CString::new(text).unwrap(), f64::NAN);
        let is_read =
            call!(self.plugin, self.params(), text_to_value(id, text.as_ptr(), &mut value));
        is_read.then_some(value)
    }
}

/// The text that a function writes into a buffer with this capacity, unless it fails.
pub fn written(capacity: usize, write: impl FnOnce(*mut c_char) -> bool) -> Option<String> {
    let unwritten = c_char::from_ne_bytes([UNWRITTEN]);
    let mut buffer = vec![unwritten; capacity + 64];
    let is_written = write(buffer.as_mut_ptr());
    assert!(buffer[capacity..].iter().all(|&it| it == unwritten), "a text stays in its buffer");
    is_written.then(|| text(&buffer[..capacity]))
}
