//! What the host asks on its main thread: ports, key names, parameters and state.

use crate::events;
use crate::parameters::{Parameter, Scale};
use crate::shared::{Shared, SharedHandle};
use crate::state::{self, State};
use clack_extensions::audio_ports::*;
use clack_extensions::note_name::{HostNoteName, NoteName, NoteNameWriter, PluginNoteNameImpl};
use clack_extensions::note_ports::*;
use clack_extensions::params::*;
use clack_extensions::remote_controls::*;
use clack_extensions::state::{HostState, PluginStateImpl};
use clack_extensions::voice_info::{PluginVoiceInfoImpl, VoiceInfo, VoiceInfoFlags};
use clack_plugin::events::Match;
use clack_plugin::events::spaces::CoreEventSpace;
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};
use std::cell::RefCell;
use std::ffi::CStr;
use std::fmt;
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use tirando_guitar::MAX_STRINGS;
use tirando_midi::Guitarist;

pub struct MainThread<'a> {
    pub host: HostMainThreadHandle<'a>,
    pub shared: &'a Arc<Shared>,
    /// The names that the host has been told of. They stay the same while it reads them.
    named_keys: RefCell<Vec<(u8, &'static str)>>,
    #[cfg(feature = "window")]
    pub window: crate::window::state::WindowState,
}

/// The pages of eight knobs that a hardware controller gets.
const PAGES: [(&str, [Parameter; 8]); 3] = {
    use Parameter::*;
    [
        ("Sound", [PluckPoint, Brightness, Damping, Body, Sympathy, Width, Room, Level]),
        ("Playing", [Mode, Pattern, Tuning, Capo, Position, String, Variation, FingerNoise]),
        ("Amplifier", [Instrument, Pickup, Amp, Drive, AmpTone, Damping, Room, Level]),
    ]
};

impl<'a> PluginMainThread<'a, SharedHandle> for MainThread<'a> {
    fn on_main_thread(&self) {
        self.report_key_names();
        if self.shared.state_changed.swap(false, Ordering::AcqRel) {
            self.host.get_extension::<HostState>().inspect(|state| state.mark_dirty(&self.host));
        }
    }
}

impl<'a> MainThread<'a> {
    pub fn new(host: HostMainThreadHandle<'a>, shared: &'a Arc<Shared>) -> Self {
        Self {
            host,
            shared,
            named_keys: RefCell::new(named_keys(shared)),
            #[cfg(feature = "window")]
            window: Default::default(),
        }
    }

    fn report_key_names(&self) {
        let keys = named_keys(self.shared);
        if self.named_keys.replace(keys.clone()) != keys {
            self.host.get_extension::<HostNoteName>().inspect(|names| names.changed(&self.host));
        }
    }
}

/// The keys that do something other than play their note, with their names.
fn named_keys(shared: &Shared) -> Vec<(u8, &'static str)> {
    let first = shared.get(Parameter::KeySwitches);
    let switches = Guitarist::key_switches().zip(first as u8..).filter(|_| first >= 0.0);
    let switches: Vec<_> = switches.map(|((_, name), key)| (key, name)).collect();
    // A key switch hides a strum key in the same place.
    let is_free = |key| shared.is_strumming() && switches.iter().all(|switch| switch.0 != key);
    switches.iter().copied().chain(Guitarist::strum_keys().filter(|it| is_free(it.0))).collect()
}

impl PluginVoiceInfoImpl for MainThread<'_> {
    fn get(&self) -> Option<VoiceInfo> {
        let (voices, flags) = (MAX_STRINGS as u32, VoiceInfoFlags::SUPPORTS_OVERLAPPING_NOTES);
        Some(VoiceInfo { voice_count: voices, voice_capacity: voices, flags })
    }
}

impl PluginRemoteControlsImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        PAGES.len() as u32
    }

    fn get(&self, index: u32, writer: &mut RemoteControlsPageWriter) {
        if let Some((name, parameters)) = PAGES.get(index as usize) {
            writer.set(&RemoteControlsPage {
                section_name: b"Tirando",
                page_id: ClapId::new(index),
                page_name: name.as_bytes(),
                param_ids: parameters.map(|parameter| Some(ClapId::new(parameter as u32))),
                is_for_preset: false,
            });
        }
    }
}

impl PluginAudioPortsImpl for MainThread<'_> {
    fn count(&self, is_input: bool) -> u32 {
        u32::from(!is_input)
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        if index == 0 && !is_input {
            writer.set(&AudioPortInfo {
                id: ClapId::new(0),
                name: b"Guitar",
                channel_count: 2,
                flags: AudioPortFlags::IS_MAIN,
                port_type: Some(AudioPortType::STEREO),
                in_place_pair: None,
            });
        }
    }
}

impl PluginNotePortsImpl for MainThread<'_> {
    fn count(&self, is_input: bool) -> u32 {
        u32::from(is_input)
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut NotePortInfoWriter) {
        if index == 0 && is_input {
            writer.set(&NotePortInfo {
                id: ClapId::new(0),
                name: b"Notes",
                supported_dialects: NoteDialects::CLAP
                    | NoteDialects::MIDI
                    | NoteDialects::MIDI_MPE,
                preferred_dialect: Some(NoteDialect::Clap),
            });
        }
    }
}

impl PluginNoteNameImpl for MainThread<'_> {
    fn count(&self) -> u32 {
        self.named_keys.borrow().len() as u32
    }

    fn get(&self, index: u32, writer: &mut NoteNameWriter) {
        if let Some(&(key, name)) = self.named_keys.borrow().get(index as usize) {
            let key = Match::Specific(key.into());
            writer.write(&NoteName {
                name: name.as_bytes(),
                port: Match::All,
                channel: Match::All,
                key,
            });
        }
    }
}

impl PluginMainThreadParams for MainThread<'_> {
    fn count(&self) -> u32 {
        Parameter::ALL.len() as u32
    }

    fn get_info(&self, index: u32, writer: &mut ParamInfoWriter) {
        let Some(described) = Parameter::with_id(index).map(Parameter::describe) else { return };
        let steps = match described.scale {
            Scale::Real { .. } => ParamInfoFlags::IS_MODULATABLE,
            Scale::Whole { .. } => ParamInfoFlags::IS_STEPPED,
            Scale::Choice(_) => ParamInfoFlags::IS_STEPPED | ParamInfoFlags::IS_ENUM,
        };
        writer.set(&ParamInfo {
            id: ClapId::new(index),
            flags: ParamInfoFlags::IS_AUTOMATABLE | steps,
            cookie: Default::default(),
            name: described.name.as_bytes(),
            module: b"",
            min_value: described.min,
            max_value: described.max,
            default_value: described.default,
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        Some(self.shared.get(Parameter::with_id(id.get())?))
    }

    fn value_to_text(&self, id: ClapId, value: f64, text: &mut ParamDisplayWriter) -> fmt::Result {
        Parameter::with_id(id.get()).ok_or(fmt::Error)?.show(value, text)
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        Parameter::with_id(id.get())?.read(text.to_str().ok()?)
    }

    fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        self.shared.report_edits(output);
        for (_, _, event) in events::from(input, 0) {
            if let CoreEventSpace::ParamValue(event) = event
                && let Some((parameter, value)) = Parameter::set_by(event)
            {
                self.shared.set(parameter, value);
            }
        }
        self.report_key_names();
    }
}

impl PluginStateImpl for MainThread<'_> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let values = Parameter::ALL.map(|parameter| self.shared.get(parameter));
        let instrument = self.shared.with_instrument(|instrument| instrument.cloned());
        let state = State { values, techniques: self.shared.techniques(), instrument };
        Ok(output.write_all(state::write(&state).as_bytes())?)
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        let mut bytes = Vec::new();
        input.take(state::MAX_BYTES).read_to_end(&mut bytes)?;
        let State { values, techniques, instrument } = state::read(&bytes)?;
        self.shared.set_instrument(instrument)?;
        for (parameter, value) in Parameter::ALL.into_iter().zip(values) {
            self.shared.set(parameter, value);
        }
        self.shared.set_techniques(techniques);
        self.report_key_names();
        if let Some(params) = self.host.get_extension::<HostParams>() {
            params.rescan(&self.host, ParamRescanFlags::VALUES);
        }
        Ok(())
    }
}
