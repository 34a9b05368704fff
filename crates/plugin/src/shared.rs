//! What the main thread, the audio thread and the window share. The audio thread never waits for it.

use crate::controls::Profile;
use crate::edits::Edits;
use crate::parameters::Parameter;
use crate::techniques::Techniques;
use clack_plugin::prelude::*;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tirando_guitar::{BuildError, Guitar, Instrument, MAX_STRINGS};
use tirando_midi::PlayMode;

/// The handle that the host's threads have. The window keeps a clone of the `Arc`.
pub struct SharedHandle(pub Arc<Shared>);

impl PluginShared<'_> for SharedHandle {}

#[derive(Default)]
pub struct Shared {
    /// The parameters' values, as the bits of floats.
    values: [AtomicU64; Parameter::ALL.len()],
    /// Kept here, they outlive the audio thread's guitarist, which follows them.
    techniques: AtomicU32,
    /// The tail as the audio thread last found it.
    pub tail_frames: AtomicU32,
    pub edits: Edits,
    pub clicks: Clicks,
    pub readout: Readout,
    file: Mutex<File>,
    /// A guitar for the audio thread to take, or the one that it gave back to be freed.
    delivery: Mutex<(Option<Guitar>, Profile)>,
    has_delivery: AtomicBool,
    /// Work for the main thread: telling the host that the state has changed.
    pub state_changed: AtomicBool,
}

/// The user's own instrument, and the rate to build it for while the plugin is active.
#[derive(Default)]
struct File {
    instrument: Option<Instrument>,
    rate: Option<u32>,
}

/// What was clicked in the window, and is yet to be played.
#[derive(Default)]
pub struct Clicks {
    /// For each string, one more than the fret to pluck it at, or 0.
    pub frets: [AtomicU32; MAX_STRINGS],
    /// Whether the mouse button is still down on the fretboard.
    pub is_held: AtomicBool,
    /// A bit for each key switch that strikes the guitar.
    pub switches: AtomicU32,
}

/// What the audio thread reports to the window.
#[derive(Default)]
pub struct Readout {
    /// How many strings there are. It is 0 until the host starts the plugin.
    pub strings: AtomicU32,
    /// The bits of each string's open pitch, and of its sounding fret or of NaN.
    pub tuning: [AtomicU32; MAX_STRINGS],
    pub frets: [AtomicU32; MAX_STRINGS],
    /// The bits of the largest sample since the window last looked.
    pub peak: AtomicU32,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    pub fn new() -> Self {
        Self {
            values: Parameter::defaults().map(|value| value.to_bits().into()),
            ..Self::default()
        }
    }

    pub fn get(&self, parameter: Parameter) -> f64 {
        f64::from_bits(self.values[parameter as usize].load(Relaxed))
    }

    pub fn set(&self, parameter: Parameter, value: f64) {
        let before = f64::from_bits(self.values[parameter as usize].swap(value.to_bits(), Relaxed));
        // Without key switches, no key could end a technique.
        if parameter == Parameter::KeySwitches && value < 0.0 && before >= 0.0 {
            self.set_techniques(Techniques::default());
        }
    }

    /// Whether the keys hold chords, for other keys to strum.
    pub fn is_strumming(&self) -> bool {
        let mode = PlayMode::ALL[self.get(Parameter::Mode) as usize].0;
        matches!(mode, PlayMode::Strum | PlayMode::Pattern)
    }

    pub fn techniques(&self) -> Techniques {
        Techniques(self.techniques.load(Relaxed))
    }

    pub fn set_techniques(&self, techniques: Techniques) {
        self.techniques.store(techniques.0, Relaxed);
    }

    /// Tells the host what the window has changed, and returns whether the host took it all.
    pub fn report_edits(&self, output: &mut OutputEvents) -> bool {
        self.edits.report(|parameter| self.get(parameter), output)
    }

    pub fn with_instrument<T>(&self, read: impl FnOnce(Option<&Instrument>) -> T) -> T {
        read(lock(&self.file).instrument.as_ref())
    }

    /// Replaces the user's instrument. Its guitar is built here, so not on the audio thread.
    pub fn set_instrument(&self, instrument: Option<Instrument>) -> Result<(), BuildError> {
        let mut file = lock(&self.file);
        self.deliver(instrument.as_ref(), file.rate)?;
        file.instrument = instrument;
        Ok(())
    }

    /// Builds the user's instrument for a new rate. Call it from the main thread.
    pub fn set_rate(&self, rate: u32) -> Result<(), BuildError> {
        let mut file = lock(&self.file);
        file.rate = Some(rate);
        self.deliver(file.instrument.as_ref(), file.rate)
    }

    fn deliver(
        &self,
        instrument: Option<&Instrument>,
        rate: Option<u32>,
    ) -> Result<(), BuildError> {
        let guitar = instrument.zip(rate).map(|(it, rate)| Guitar::new(it, rate)).transpose()?;
        let mut delivery = lock(&self.delivery);
        *delivery = (guitar, instrument.map(Profile::of).unwrap_or_default());
        self.has_delivery.store(true, Release);
        Ok(())
    }

    /// Lets the audio thread exchange the user's guitar with a new one, if that is ready.
    pub fn take_delivery(&self, exchange: impl FnOnce(&mut (Option<Guitar>, Profile))) {
        if self.has_delivery.load(Acquire)
            && let Ok(mut delivery) = self.delivery.try_lock()
        {
            exchange(&mut delivery);
            self.has_delivery.store(false, Release);
        }
    }
}
