//! Leaves the computer's keyboard to the host on X11, where baseview drops the keys that it ignores.
//!
//! The X server offers a key to the window under the pointer and then to those around it, but no
//! further out than the window with the focus. So ours must neither listen nor keep the focus.

use crate::foreign::with_x11;
use egui_baseview::baseview::{HandlerError, WindowContext};
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus,
};
use x11rb::xcb_ffi::XCBConnection;

pub fn stop_listening(window: &WindowContext) -> Result<(), HandlerError> {
    with_x11(window, |server, id| {
        let events = server.get_window_attributes(id)?.reply()?.your_event_mask;
        let events = events.remove(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let change = ChangeWindowAttributesAux::new().event_mask(events);
        server.change_window_attributes(id, &change)?.check()
    })
}

/// Passes on the focus, which egui-baseview takes at every click.
pub fn return_focus(window: &WindowContext) -> Result<(), HandlerError> {
    if !window.has_focus() {
        return Ok(());
    }
    with_x11(window, |server, id| {
        // baseview also counts the pointer as focus.
        if server.get_input_focus()?.reply()?.focus == id {
            let host = top_level(server, id)?;
            server.set_input_focus(InputFocus::PARENT, host, x11rb::CURRENT_TIME)?.check()?;
        }
        Ok(())
    })
}

/// The host's outermost window around this one. A window manager marks it with `WM_STATE`, and may
/// put a frame of its own around it.
fn top_level(server: &XCBConnection, mut window: u32) -> Result<u32, ReplyError> {
    let mark = server.intern_atom(false, b"WM_STATE")?.reply()?.atom;
    loop {
        let tree = server.query_tree(window)?.reply()?;
        let state = server.get_property(false, window, mark, AtomEnum::ANY, 0, 0)?.reply()?;
        if state.type_ != x11rb::NONE || tree.parent == tree.root {
            return Ok(window);
        }
        window = tree.parent;
    }
}
