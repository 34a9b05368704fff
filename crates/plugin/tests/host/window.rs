//! The window on a real X server, looked at and clicked as a user would.
//!
//! With `TIRANDO_SCREENSHOT=FILE.ppm`, the test also saves the manual's picture.

use crate::*;
use clack_host::events::event_types::{ParamGestureBeginEvent, ParamGestureEndEvent};
use std::os::unix::fs::PermissionsExt;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{self, ConnectionExt as _, EventMask, ImageFormat, WindowClass};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

const ACCENT: [u8; 3] = [245, 176, 65];
const WOOD: [u8; 3] = [74, 50, 38];
/// How far down the row of knobs is.
const KNOB_Y: i16 = 380;
/// Where the key switch for the nail is.
const NAIL_X: i16 = 460;
const SWITCHES_Y: i16 = 520;
/// The codes of some keys in X11.
const ESCAPE_KEY: u8 = 9;
const S_KEY: u8 = 39;
const SPACE_KEY: u8 = 65;
const PARENT_SIZE: [u16; 2] = [1200, 700];

/// An X server, with a window in its corner that stands for the host's.
struct Screen {
    connection: RustConnection,
    root: u32,
    /// The one that listens for keys, and the one inside it that the plugin gets.
    parent: u32,
    socket: u32,
}

impl Screen {
    fn new() -> Self {
        let (connection, number) = x11rb::connect(None).unwrap();
        let (root, parent) =
            (connection.setup().roots[number].root, connection.generate_id().unwrap());
        let ([width, height], class) = (PARENT_SIZE, WindowClass::INPUT_OUTPUT);
        let keys = xproto::CreateWindowAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.create_window(0, parent, root, 0, 0, width, height, 0, class, 0, &keys).unwrap();
        connection.map_window(parent).unwrap().check().unwrap();
        let socket = connection.generate_id().unwrap();
        connection
            .create_window(0, socket, parent, 0, 0, width, height, 0, class, 0, &Default::default())
            .unwrap();
        connection.map_window(socket).unwrap().check().unwrap();
        Self { connection, root, parent, socket }
    }

    /// The colours of a rectangle, row by row.
    fn pixels(&self, x: i16, y: i16, width: u16, height: u16) -> Vec<[u8; 3]> {
        let image =
            self.connection.get_image(ImageFormat::Z_PIXMAP, self.root, x, y, width, height, !0);
        image.unwrap().reply().unwrap().data.chunks(4).map(|it| [it[2], it[1], it[0]]).collect()
    }

    fn move_to(&self, x: i16, y: i16) {
        self.input(xproto::MOTION_NOTIFY_EVENT, 0, x, y);
    }

    fn button(&self, is_down: bool) {
        self.input(
            if is_down { xproto::BUTTON_PRESS_EVENT } else { xproto::BUTTON_RELEASE_EVENT },
            1,
            0,
            0,
        );
    }

    fn click(&self, x: i16, y: i16) {
        self.move_to(x, y);
        [true, false].into_iter().for_each(|is_down| self.button(is_down));
    }

    fn focus(&self) -> u32 {
        self.connection.get_input_focus().unwrap().reply().unwrap().focus
    }

    /// Presses and releases a key. Returns what the host's window got: whether down, and which key.
    fn press(&self, key: u8) -> Vec<(bool, u8)> {
        use x11rb::protocol::Event::{KeyPress, KeyRelease};
        self.input(xproto::KEY_PRESS_EVENT, key, 0, 0);
        self.input(xproto::KEY_RELEASE_EVENT, key, 0, 0);
        // The server has sent the events by the time that it answers.
        self.focus();
        let events = std::iter::from_fn(|| self.connection.poll_for_event().unwrap());
        let keys = events.filter_map(|event| match event {
            KeyPress(it) if it.event == self.parent => Some((true, it.detail)),
            KeyRelease(it) if it.event == self.parent => Some((false, it.detail)),
            _ => None,
        });
        keys.collect()
    }

    fn input(&self, kind: u8, detail: u8, x: i16, y: i16) {
        self.connection
            .xtest_fake_input(kind, detail, 0, self.root, x, y, 0)
            .unwrap()
            .check()
            .unwrap();
    }
}

/// Repeats `act` until it returns true.
#[track_caller]
fn wait_for(mut act: impl FnMut() -> bool) {
    let start = Instant::now();
    while !act() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        std::thread::sleep(Duration::from_millis(25));
    }
}

impl Host {
    /// Goes on playing, and repeating `act`, until that returns true.
    #[track_caller]
    fn until(&mut self, mut act: impl FnMut(&mut Self, &Stereo) -> bool) {
        wait_for(|| {
            let sound = self.play(1200, 256, &[]);
            act(self, &sound)
        });
    }

    fn has_sent<
        E: Event<EventSpace<'static> = clack_host::events::spaces::CoreEventSpace<'static>>,
    >(
        &self,
    ) -> bool {
        self.output.iter().any(|event| event.header().type_id() == E::TYPE_ID)
    }
}

#[test]
#[ignore = "needs an X server with OpenGL, such as `xvfb-run -s '-screen 0 1280x800x24'`"]
fn the_window_shows_what_sounds_and_can_be_played_and_resized() {
    // Without a desktop portal, the file dialog is the program `zenity`. This one picks our file.
    let folder = tempfile::tempdir().unwrap();
    let (zenity, file) = (folder.path().join("zenity"), folder.path().join("mine.toml"));
    std::fs::write(&file, tirando_guitar::Instrument::ukulele().to_toml()).unwrap();
    std::fs::write(&zenity, format!("#!/bin/sh\necho '{}'\n", file.display())).unwrap();
    std::fs::set_permissions(&zenity, std::fs::Permissions::from_mode(0o755)).unwrap();
    foreign::use_only_programs_in(folder.path());

    let (screen, mut host) = (Screen::new(), Host::new().active(RATE));
    assert_eq!(host.create_window(), [960, 580]);
    assert!(host.show_window(screen.socket));

    // A sounding string is drawn in the accent colour up to the end of the neck.
    let column = |x| screen.pixels(x, 60, 1, 220);
    let lit_strings = || column(938).chunk_by(|a, b| a == b).filter(|run| run[0] == ACCENT).count();
    host.until(|_, _| column(938).contains(&WOOD));
    assert_eq!(lit_strings(), 0);
    host.play(256, 256, &[47, 54, 59, 62, 66].map(|key| note(0, key)));
    host.until(|_, _| lit_strings() == 5);
    if let Some(path) = std::env::var_os("TIRANDO_SCREENSHOT") {
        let pixels = screen.pixels(0, 0, 960, 580);
        std::fs::write(path, [b"P6 960 580 255\n", pixels.as_flattened()].concat()).unwrap();
    }
    host.reset();
    host.until(|_, _| lit_strings() == 0);

    // The fifth fret of string 1.
    screen.move_to(315, 78);
    screen.button(true);
    host.until(|_, [left, _]| left.iter().any(|sample| sample.abs() > 0.01));
    assert!(cents_off(&host.play(9600, 256, &[])[0], 440.0, RATE).abs() <= 6);
    screen.button(false);
    host.until(|_, _| lit_strings() == 0);

    // The last knob is the level. It is dragged until it has moved.
    let mut y = KNOB_Y;
    screen.move_to(895, y);
    screen.button(true);
    host.until(|host, _| {
        y = (y + 1).min(KNOB_Y + 20);
        screen.move_to(895, y + y % 2 * 8);
        host.shown()[LEVEL as usize].starts_with('-')
    });
    screen.button(false);
    host.until(|host, _| host.has_sent::<ParamGestureEndEvent>());
    assert!(host.has_sent::<ParamGestureBeginEvent>() && host.has_sent::<ParamValueEvent>());

    host.until(|host, _| {
        screen.click(510, 27);
        host.save().contains("instrument_file on\nfile ")
    });

    // Keys reach the host after a click, with the pointer over the window and beside it. The note
    // shows that the window has seen the click, and the last of the clicks before it.
    screen.move_to(315, 78);
    screen.button(true);
    host.until(|_, _| lit_strings() == 1);
    screen.button(false);
    wait_for(|| screen.focus() == screen.parent);
    for x in [300, 1100] {
        screen.move_to(x, 10);
        for key in [SPACE_KEY, ESCAPE_KEY, S_KEY] {
            assert_eq!(screen.press(key), [(true, key), (false, key)]);
        }
    }

    // A technique is chosen and saved while the plugin is inactive.
    host.deactivate();
    let state_changes = host.callbacks.told.state_changes.load(SeqCst);
    wait_for(|| {
        screen.click(NAIL_X, SWITCHES_Y);
        host.flush(&[]);
        host.save().contains("technique nail\n")
    });
    host.settle();
    assert!(host.callbacks.told.state_changes.load(SeqCst) > state_changes);
    assert!(host.activate(RATE));

    assert!(host.resize([1200, 700]));
    host.until(|_, _| column(1178).contains(&WOOD));

    // The window closes during a drag, whose gesture the host then checks the end of.
    host.output.clear();
    let mut y = KNOB_Y + 120;
    screen.move_to(1120, y);
    screen.button(true);
    host.until(|host, _| {
        y += 1;
        screen.move_to(1120, y);
        host.has_sent::<ParamGestureBeginEvent>()
    });
    host.destroy_window();
    screen.button(false);
    assert!(host.has_sent::<ParamGestureEndEvent>());
}

#[test]
fn the_window_takes_only_sizes_and_parents_that_it_can_use() {
    let mut host = Host::new();
    host.create_window();
    for wanted in [[0, 0], [1000, 10], [1000, 600], [u32::MAX; 2]] {
        let usable = host.adjusted(wanted);
        assert!(usable[0] > 500 && host.adjusted(usable) == usable);
        assert!(host.resize(wanted) == (wanted == [1000, 600]) && host.resize(usable));
    }
    assert!(!host.show_window(0));
    host.destroy_window();
}
