//! The window's calls, in the order that `gui.h` gives.

use super::Host;
use clap_sys::ext::gui::*;
use std::ffi::CStr;
use std::ptr;

const X11: &CStr = CLAP_WINDOW_API_X11;

impl Host {
    fn gui(&self) -> &'static clap_plugin_gui {
        self.extension(CLAP_EXT_GUI)
    }

    /// Creates the window without a parent, for which no X server is needed. Returns its size.
    pub fn create_window(&mut self) -> [u32; 2] {
        let (plugin, gui) = (self.plugin, self.gui());
        let (mut api, mut is_floating) = (ptr::null(), true);
        assert!(call!(plugin, gui, get_preferred_api(&mut api, &mut is_floating)));
        assert!(unsafe { CStr::from_ptr(api) } == X11 && !is_floating);
        // For a floating window the name may be null or blank.
        let others = [(ptr::null(), true), (c"".as_ptr(), true), (c"wayland".as_ptr(), false)];
        for (api, is_floating) in others.into_iter().chain([(api, true), (api, false)]) {
            let is_supported = call!(plugin, gui, is_api_supported(api, is_floating));
            assert_eq!(call!(plugin, gui, create(api, is_floating)), is_supported);
        }
        assert!(call!(plugin, gui, is_api_supported(api, false)));
        assert!(call!(plugin, gui, set_scale(1.0)) && call!(plugin, gui, can_resize()));
        let mut hints = unsafe { std::mem::zeroed() };
        assert!(call!(plugin, gui, get_resize_hints(&mut hints)));
        self.window_size()
    }

    pub fn window_size(&self) -> [u32; 2] {
        let (mut width, mut height) = (0, 0);
        assert!(call!(self.plugin, self.gui(), get_size(&mut width, &mut height)));
        [width, height]
    }

    /// Embeds the window in one of X11, and shows it. Returns false if the plugin refuses.
    pub fn show_window(&mut self, parent: u32) -> bool {
        let specific = clap_window_handle { x11: parent.into() };
        let parent = clap_window { api: X11.as_ptr(), specific };
        self.is_window_open = call!(self.plugin, self.gui(), set_parent(&parent));
        self.callbacks.verify();
        self.is_window_open && call!(self.plugin, self.gui(), show())
    }

    pub fn adjusted(&self, [mut width, mut height]: [u32; 2]) -> [u32; 2] {
        let before = self.window_size();
        assert!(call!(self.plugin, self.gui(), adjust_size(&mut width, &mut height)));
        assert!(self.window_size() == before, "adjusting a size does not change the window");
        [width, height]
    }

    pub fn resize(&mut self, size: [u32; 2]) -> bool {
        let is_resized = call!(self.plugin, self.gui(), set_size(size[0], size[1]));
        assert!(is_resized == (self.window_size() == size), "a size that is accepted is taken");
        is_resized
    }

    pub fn destroy_window(&mut self) {
        assert!(call!(self.plugin, self.gui(), hide()));
        call!(self.plugin, self.gui(), destroy());
        self.flush(&[]);
        self.is_window_open = false;
    }
}
