//! The crate's only unsafe code: what the libraries beneath it leave out, or do against CLAP's rules.

#![allow(unsafe_code)]

use crate::shared::SharedHandle;
use clack_plugin::events::event_types::MidiSysExEvent;
use clack_plugin::extensions::prelude::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use std::ffi::CStr;
use std::sync::atomic::Ordering::Relaxed;

/// The bytes of an event that the host passed to the current `process` call.
pub fn sysex_bytes(event: &MidiSysExEvent) -> &[u8] {
    if event.buffer_ptr().is_null() {
        return &[];
    }
    // SAFETY: CLAP keeps the buffer valid until `process` returns, and the slice cannot outlive the
    // event, which is borrowed from that call's input list.
    unsafe { event.data() }
}

/// The tail extension. clack's own reads the audio thread's data, though the main thread may ask
/// during a block, or while the plugin is inactive.
#[derive(Clone, Copy)]
pub struct Tail;

// SAFETY: the identifier is that of the table below, and nothing is read from a raw extension.
unsafe impl Extension for Tail {
    const IDENTIFIERS: &[&CStr] = &[CLAP_EXT_TAIL];
    type ExtensionSide = PluginExtensionSide;

    unsafe fn from_raw(_: RawExtension<PluginExtensionSide>) -> Self {
        Self
    }
}

// SAFETY: the table has the type that the identifier stands for.
unsafe impl<P: for<'a> Plugin<Shared<'a> = SharedHandle>> ExtensionImplementation<P> for Tail {
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&clap_plugin_tail { get: Some(tail_frames::<P>) });
}

unsafe extern "C" fn tail_frames<P>(plugin: *const clap_plugin) -> u32
where
    P: for<'a> Plugin<Shared<'a> = SharedHandle>,
{
    // SAFETY: the host passes the plugin that gave it the table, and any thread may use what is shared.
    unsafe { PluginWrapper::<P>::handle(plugin, |it| Ok(it.shared().0.tail_frames.load(Relaxed))) }
        .unwrap_or(0)
}

#[cfg(all(feature = "window", target_os = "linux"))]
pub use x11::with_x11;
#[cfg(feature = "window")]
pub use {gui::Gui, link::HostLink};

#[cfg(feature = "window")]
mod gui {
    use clack_extensions::gui::PluginGui;
    use clack_plugin::extensions::prelude::*;
    use clap_sys::ext::gui::clap_plugin_gui;
    use std::ffi::{CStr, c_char};

    /// clack's extension for the window, but for the null name of a window system. CLAP allows that
    /// for a floating window, and clack would read it.
    #[derive(Clone, Copy)]
    pub struct Gui;

    // SAFETY: the identifier is that of the table below, and nothing is read from a raw extension.
    unsafe impl Extension for Gui {
        const IDENTIFIERS: &[&CStr] = PluginGui::IDENTIFIERS;
        type ExtensionSide = PluginExtensionSide;

        unsafe fn from_raw(_: RawExtension<PluginExtensionSide>) -> Self {
            Self
        }
    }

    // SAFETY: the table has the type that the identifier stands for.
    unsafe impl<P: Plugin> ExtensionImplementation<P> for Gui
    where
        PluginGui: ExtensionImplementation<P>,
    {
        const IMPLEMENTATION: RawExtensionImplementation = RawExtensionImplementation::new(
            &const {
                clap_plugin_gui {
                    is_api_supported: Some(is_api_supported::<P>),
                    create: Some(create::<P>),
                    ..table::<P>()
                }
            },
        );
    }

    const fn table<P>() -> clap_plugin_gui
    where
        PluginGui: ExtensionImplementation<P>,
    {
        // SAFETY: clack made the pointer from a static reference to a table of this type.
        unsafe { <PluginGui as ExtensionImplementation<P>>::IMPLEMENTATION.as_ptr().cast().read() }
    }

    macro_rules! refusing_null {
        ($($name:ident),*) => {$(
            unsafe extern "C" fn $name<P>(
                plugin: *const clap_plugin,
                api: *const c_char,
                is_floating: bool,
            ) -> bool
            where
                PluginGui: ExtensionImplementation<P>,
            {
                let function = table::<P>().$name.filter(|_| !api.is_null());
                // SAFETY: the host's arguments go on to a function with the same contract.
                function.is_some_and(|function| unsafe { function(plugin, api, is_floating) })
            }
        )*};
    }

    refusing_null!(is_api_supported, create);
}

#[cfg(all(feature = "window", target_os = "linux"))]
mod x11 {
    use egui_baseview::baseview::{HandlerError, WindowContext};
    use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
    use x11rb::errors::ReplyError;
    use x11rb::xcb_ffi::XCBConnection;

    /// Lends the window's own connection to the X server, and its id there.
    pub fn with_x11(
        window: &WindowContext,
        act: impl FnOnce(&XCBConnection, u32) -> Result<(), ReplyError>,
    ) -> Result<(), HandlerError> {
        let handle = window.platform_handle();
        if let RawDisplayHandle::Xcb(display) = handle.display_handle()?.as_raw()
            && let RawWindowHandle::Xcb(window) = handle.window_handle()?.as_raw()
            && let Some(connection) = display.connection
        {
            // SAFETY: `handle` keeps the connection open for longer, and `false` leaves it open.
            let connection =
                unsafe { XCBConnection::from_raw_xcb_connection(connection.as_ptr(), false) }?;
            act(&connection, window.window.get())?;
        }
        Ok(())
    }
}

#[cfg(feature = "window")]
mod link {
    use clack_extensions::params::HostParams;
    use clack_plugin::prelude::HostSharedHandle;
    use std::sync::{Arc, Mutex, PoisonError};

    /// Lets other threads wake the host, until this is dropped. The main thread must own it.
    pub struct HostLink(Arc<Mutex<Option<HostSharedHandle<'static>>>>);

    impl HostLink {
        pub fn new(host: HostSharedHandle) -> Self {
            // SAFETY: the host outlives the plugin's main thread, which owns this link. Dropping the
            // link removes the handle, under the lock that every use of it holds.
            Self(Arc::new(Mutex::new(Some(unsafe { host.with_arbitrary_lifetime() }))))
        }

        /// A function that asks the host to run the plugin's audio and main threads.
        pub fn waker(&self) -> Arc<dyn Fn() + Send + Sync> {
            let host = Arc::clone(&self.0);
            Arc::new(move || {
                if let Some(host) = &*host.lock().unwrap_or_else(PoisonError::into_inner) {
                    host.get_extension::<HostParams>().inspect(|params| params.request_flush(host));
                    host.request_process();
                    host.request_callback();
                }
            })
        }
    }

    impl Drop for HostLink {
        fn drop(&mut self) {
            *self.0.lock().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }
}
