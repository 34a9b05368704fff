//! The plugin's window, which the host embeds in one of its own.

mod editor;
mod fretboard;
#[cfg(target_os = "linux")]
mod keys;
mod panel;
mod presets;
pub mod state;
mod widgets;

use crate::foreign::HostLink;
use crate::main_thread::MainThread;
use clack_extensions::gui::*;
use clack_plugin::prelude::*;
use editor::Editor;
use egui_baseview::{EguiWindow, EguiWindowSettings, baseview};
use state::MIN_SIZE;
use std::sync::Arc;

/// The longest side in pixels that OpenGL drivers commonly draw.
const MAX_PIXELS: u32 = 16_384;

impl PluginGuiImpl for MainThread<'_> {
    fn is_api_supported(&self, configuration: GuiConfiguration) -> bool {
        self.get_preferred_api() == Some(configuration)
    }

    fn get_preferred_api(&self) -> Option<GuiConfiguration<'_>> {
        let api_type = GuiApiType::default_for_current_platform()?;
        Some(GuiConfiguration { api_type, is_floating: false })
    }

    fn create(&self, configuration: GuiConfiguration) -> Result<(), PluginError> {
        let refusal = PluginError::Message("the window must be embedded, in the system's own kind");
        self.is_api_supported(configuration).then_some(()).ok_or(refusal)
    }

    fn destroy(&self) {
        if let Some((window, editor, _link)) = self.window.open.take() {
            drop(window);
            editor.end_all();
        }
    }

    fn set_scale(&self, scale: f64) -> Result<(), PluginError> {
        if cfg!(target_os = "macos") || !(0.25..=8.0).contains(&scale) {
            return Err(PluginError::Message("this scale does not apply"));
        }
        self.window.scale.set(Some(scale));
        self.window.with_window(|window| window.suggest_fallback_scale_factor(scale))
    }

    fn get_size(&self) -> Option<GuiSize> {
        Some(self.window.size())
    }

    fn can_resize(&self) -> bool {
        true
    }

    fn get_resize_hints(&self) -> Option<GuiResizeHints> {
        let strategy = AspectRatioStrategy::Disregard;
        Some(GuiResizeHints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            strategy,
        })
    }

    fn adjust_size(&self, size: GuiSize) -> Option<GuiSize> {
        let least = self.window.scaled(MIN_SIZE);
        Some(GuiSize {
            width: size.width.clamp(least.width, MAX_PIXELS),
            height: size.height.clamp(least.height, MAX_PIXELS),
        })
    }

    fn set_size(&self, size: GuiSize) -> Result<(), PluginError> {
        self.window.size.set(self.adjust_size(size));
        self.window.with_window(|window| window.resize(self.window.native_size()))?;
        let refusal =
            PluginError::Message("the window has taken the nearest size that it can have");
        (self.window.size() == size).then_some(()).ok_or(refusal)
    }

    fn set_parent(&self, parent: Window) -> Result<(), PluginError> {
        let configuration = GuiConfiguration { api_type: parent.api_type(), is_floating: false };
        if !self.is_api_supported(configuration) || parent.as_generic_ptr().is_null() {
            return Err(PluginError::Message(
                "the parent is not a window of the system's own kind",
            ));
        }
        self.destroy();
        let settings = EguiWindowSettings::new()
            .with_title("Tirando")
            .with_size(self.window.native_size())
            .with_fallback_scale_factor(self.window.scale.get())
            .with_parent(&parent);
        let link = HostLink::new(self.host.shared());
        let editor = Editor::new(Arc::clone(self.shared), link.waker());
        let window = EguiWindow::create(settings, panel::Panel::new(editor.clone()))
            .or(Err(PluginError::Message("the window could not be opened; it needs OpenGL")))?;
        self.window.open.replace(Some((window, editor, link)));
        // Some hosts never call `show` for an embedded window.
        self.show()
    }

    fn set_transient(&self, _: Window) -> Result<(), PluginError> {
        Err(PluginError::Message("the window does not float"))
    }

    fn show(&self) -> Result<(), PluginError> {
        self.window.with_window(baseview::Window::show)
    }

    fn hide(&self) -> Result<(), PluginError> {
        self.window.with_window(baseview::Window::hide)
    }
}
