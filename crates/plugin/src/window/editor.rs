//! The changes that the window can make to the plugin.

use crate::parameters::Parameter;
use crate::shared::Shared;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{AcqRel, Release};
use std::sync::{Arc, Mutex, PoisonError};
use tirando_guitar::Instrument;

#[derive(Clone)]
pub struct Editor {
    pub shared: Arc<Shared>,
    wake_host: Arc<dyn Fn() + Send + Sync>,
    /// Why the last instrument file could not be opened.
    error: Arc<Mutex<Option<String>>>,
    is_choosing_file: Arc<AtomicBool>,
}

impl Editor {
    pub fn new(shared: Arc<Shared>, wake_host: Arc<dyn Fn() + Send + Sync>) -> Self {
        Self { shared, wake_host, error: Arc::default(), is_choosing_file: Arc::default() }
    }

    /// Starts a drag, which the host records as one gesture.
    pub fn begin(&self, parameter: Parameter) {
        self.shared.edits.held.fetch_or(1 << parameter as u32, Release);
        (self.wake_host)();
    }

    pub fn drag(&self, parameter: Parameter, value: f64) {
        if let Some(value) = parameter.limit(value) {
            self.shared.set(parameter, value);
            self.shared.edits.changed.fetch_or(1 << parameter as u32, Release);
            (self.wake_host)();
        }
    }

    pub fn end(&self, parameter: Parameter) {
        self.shared.edits.held.fetch_and(!(1 << parameter as u32), Release);
        (self.wake_host)();
    }

    /// Sets a value as a gesture of its own.
    pub fn set(&self, parameter: Parameter, value: f64) {
        if value != self.shared.get(parameter) {
            self.drag(parameter, value);
        }
    }

    /// Plucks the string with this index, and holds the note until [`let_go`](Self::let_go).
    pub fn pluck(&self, string: usize, fret: u8) {
        self.shared.clicks.is_held.store(true, Release);
        self.shared.clicks.frets[string].store(u32::from(fret) + 1, Release);
        (self.wake_host)();
    }

    pub fn let_go(&self) {
        self.shared.clicks.is_held.store(false, Release);
        (self.wake_host)();
    }

    /// Ends every drag, for a window that closes with the mouse button down.
    pub fn end_all(&self) {
        self.shared.edits.held.store(0, Release);
        self.let_go();
    }

    /// A technique is chosen at once, so that it is saved even if the host is not playing.
    pub fn trigger_key_switch(&self, index: usize) {
        if let Some(techniques) = self.shared.techniques().after(index) {
            self.shared.set_techniques(techniques);
            self.shared.state_changed.store(true, Release);
        } else {
            self.shared.clicks.switches.fetch_or(1 << index, Release);
        }
        (self.wake_host)();
    }

    /// Asks for an instrument file and loads it, on a thread of its own so that nothing stalls.
    pub fn choose_file(&self) {
        if self.is_choosing_file.swap(true, AcqRel) {
            return;
        }
        let editor = self.clone();
        std::thread::spawn(move || {
            let dialog = rfd::FileDialog::new().add_filter("Tirando instrument", &["toml"]);
            if let Some(path) = dialog.set_title("Open an instrument file").pick_file() {
                let error = editor.load(&path).err();
                *editor.error.lock().unwrap_or_else(PoisonError::into_inner) = error;
            }
            editor.is_choosing_file.store(false, Release);
        });
    }

    fn load(&self, path: &Path) -> Result<(), String> {
        let instrument = Instrument::open(path).map_err(|error| error.to_string())?;
        let failed = |error| format!("{}: {error}", path.display());
        self.shared.set_instrument(Some(instrument)).map_err(failed)?;
        self.set(Parameter::InstrumentFile, 1.0);
        self.shared.state_changed.store(true, Release);
        (self.wake_host)();
        Ok(())
    }

    pub fn error(&self) -> Option<String> {
        self.error.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
