//! Tirando's guitar as a CLAP, VST3 and Audio Unit plugin.
//!
//! The crate has no Rust interface: it exports the entry points that hosts look for. In the
//! repository, `cargo xtask bundle` builds every format.

mod controls;
mod edits;
mod events;
mod foreign;
mod main_thread;
mod notes;
mod output;
mod parameters;
mod processor;
mod shared;
mod state;
mod tail;
mod techniques;
#[cfg(feature = "window")]
mod window;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::note_name::PluginNoteName;
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::PluginParams;
use clack_extensions::remote_controls::PluginRemoteControls;
use clack_extensions::state::PluginState;
use clack_extensions::voice_info::PluginVoiceInfo;
use clack_plugin::plugin::features;
use clack_plugin::prelude::*;
use main_thread::MainThread;
use shared::{Shared, SharedHandle};

struct Tirando;

impl Plugin for Tirando {
    type AudioProcessor<'a> = processor::Processor<'a>;
    type Shared<'a> = SharedHandle;
    type MainThread<'a> = MainThread<'a>;

    fn declare_extensions(extensions: &mut PluginExtensions<Self>, _: Option<&SharedHandle>) {
        extensions
            .register::<PluginAudioPorts>()
            .register::<PluginNotePorts>()
            .register::<PluginNoteName>()
            .register::<PluginParams>()
            .register::<PluginRemoteControls>()
            .register::<PluginState>()
            .register::<foreign::Tail>()
            .register::<PluginVoiceInfo>();
        #[cfg(feature = "window")]
        extensions.register::<foreign::Gui>();
    }
}

impl DefaultPluginFactory for Tirando {
    fn get_descriptor() -> PluginDescriptor {
        // Hosts store the identifier in their projects, so it must never change.
        PluginDescriptor::new("tirando.guitar", "Tirando")
            .with_vendor("Tirando")
            .with_version(env!("CARGO_PKG_VERSION"))
            .with_description("A physically modelled guitar")
            .with_features([features::INSTRUMENT, features::SYNTHESIZER, features::STEREO])
    }

    fn new_shared(_: HostSharedHandle<'_>) -> Result<SharedHandle, PluginError> {
        Ok(SharedHandle(Shared::new().into()))
    }

    fn new_main_thread<'a>(
        host: HostMainThreadHandle<'a>,
        SharedHandle(shared): &'a SharedHandle,
    ) -> Result<MainThread<'a>, PluginError> {
        Ok(MainThread::new(host, shared))
    }
}

mod entry {
    clack_plugin::clack_export_entry!(clack_plugin::entry::SinglePluginEntry<super::Tirando>);
    #[cfg(feature = "wrappers")]
    clap_wrapper::export_vst3!();
    #[cfg(feature = "wrappers")]
    clap_wrapper::export_auv2!();
}
