//! Whether the window is open, and how large it is.

use super::editor::Editor;
use crate::foreign::HostLink;
use clack_extensions::gui::GuiSize;
use clack_plugin::prelude::PluginError;
use egui_baseview::baseview;
use egui_baseview::baseview::dpi::{LogicalSize, PhysicalSize, Size};
use std::cell::{Cell, RefCell};

/// The sizes in logical pixels at which it opens, and below which the controls would not fit.
const SIZE: [f64; 2] = [960.0, 580.0];
pub(super) const MIN_SIZE: [f64; 2] = [800.0, 500.0];

/// The main thread's side of the window.
#[derive(Default)]
pub struct WindowState {
    pub(super) open: RefCell<Option<(baseview::Window, Editor, HostLink)>>,
    /// The size in the host's pixels, once it has been changed.
    pub(super) size: Cell<Option<GuiSize>>,
    pub(super) scale: Cell<Option<f64>>,
}

impl WindowState {
    pub(super) fn scaled(&self, [width, height]: [f64; 2]) -> GuiSize {
        let scale = self.scale.get().unwrap_or(1.0);
        GuiSize { width: (width * scale) as u32, height: (height * scale) as u32 }
    }

    pub(super) fn size(&self) -> GuiSize {
        self.size.get().unwrap_or(self.scaled(SIZE))
    }

    /// CLAP counts logical pixels on macOS, and physical ones elsewhere.
    pub(super) fn native_size(&self) -> Size {
        let GuiSize { width, height } = self.size();
        if cfg!(target_os = "macos") {
            LogicalSize::new(f64::from(width), f64::from(height)).into()
        } else {
            PhysicalSize::new(width, height).into()
        }
    }

    pub(super) fn with_window(
        &self,
        act: impl FnOnce(&baseview::Window) -> Result<(), baseview::Error>,
    ) -> Result<(), PluginError> {
        let result = self.open.borrow().as_ref().map_or(Ok(()), |(window, ..)| act(window));
        result.or(Err(PluginError::Message("the window system refused")))
    }
}
