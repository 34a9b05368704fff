//! Sounds that the `load` operations bring in from files.

use alloc::collections::BTreeMap;
use core::error::Error;
#[cfg(not(target_os = "none"))]
use std::path::{Path, PathBuf};

use super::entry::{LOADED_WAVETABLE, MAX_RESPONSE_GAIN_DB, RESPONSE_GAIN};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Guitar, Response, Sound, units};

/// The largest sound file that `load` reads, in bytes.
pub const MAX_SOUND_BYTES: u64 = 128 << 20;

const MAX_TOTAL_BYTES: f64 = (1 << 30) as f64;

/// An upper bound: two channels of complex spectra, of the response and of past input.
const RESPONSE_BYTES_A_TAP: f64 = 64.0;

type Cause = Box<dyn Error + Send + Sync>;

/// Why a sound could not be loaded. It displays as the file's name and the cause.
#[derive(Debug, thiserror::Error)]
#[error("cannot load {path:?}: {cause}")]
pub struct LoadError {
    path: PathBuf,
    cause: Cause,
}

impl LoadError {
    /// The file at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn cause(&self) -> &Cause {
        &self.cause
    }
}

/// Where in a guitar a loaded sound goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slot {
    /// The excitation with this number, from 1 to 63.
    Wavetable(u8),
    /// The body's impulse response.
    Response,
}

/// A request to put a sound file into a guitar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// When it takes effect: before the commands of the same frame.
    pub seconds: f64,
    /// The guitar, counted from 1.
    pub guitar: u16,
    /// Where the sound goes.
    pub slot: Slot,
    /// The file, as it was written.
    pub path: PathBuf,
    /// Decibels added to an impulse response, from -120 to 120. It starts at 0.
    pub response_gain_db: f32,
}

impl Load {
    /// The most that an impulse response is turned up or down by.
    pub const MAX_RESPONSE_GAIN_DB: f32 = MAX_RESPONSE_GAIN_DB;

    /// Makes a request.
    pub fn new(seconds: f64, guitar: u16, slot: Slot, path: impl Into<PathBuf>) -> Self {
        Self { seconds, guitar, slot, path: path.into(), response_gain_db: 0.0 }
    }

    /// Reads the WAV file, mixes it to mono and makes it ready for guitars of this rate.
    ///
    /// # Errors
    /// If the file cannot be read, is larger than [`MAX_SOUND_BYTES`] or is not a usable sound; and
    /// always, if the crate is built without its feature `wav`.
    pub fn read(&self, rate: u32) -> Result<Loaded, LoadError> {
        Loader::default().read(self, rate)
    }

    /// As [`read`](Self::read), with a sound that the caller has decoded in place of the file.
    ///
    /// # Errors
    /// If the slot does not exist, the sound does not fit it, or the gain is out of range.
    pub fn prepare(&self, sound: &Sound, rate: u32) -> Result<Loaded, LoadError> {
        let content = match self.slot {
            Slot::Wavetable(number) if LOADED_WAVETABLE.range().contains(&number.into()) => {
                Content::Wavetable(number, Some(sound.clone()))
            }
            Slot::Wavetable(_) => {
                return Err(self.error(format!("the wtable is {LOADED_WAVETABLE}").into()));
            }
            Slot::Response if RESPONSE_GAIN.range().contains(&self.response_gain_db) => {
                let response = Response::with_gain(sound, rate, units::gain(self.response_gain_db));
                Content::Response(Some(response.map_err(|cause| self.error(cause.into()))?))
            }
            Slot::Response => return Err(self.error(format!("the gain is {RESPONSE_GAIN}").into())),
        };
        Ok(Loaded { guitar: self.guitar, rate, content })
    }

    fn error(&self, cause: Cause) -> LoadError {
        LoadError { path: self.path.clone(), cause }
    }
}

/// Reads the sounds of one script or message: each file once, and all within one limit.
#[derive(Default)]
pub(crate) struct Loader {
    sounds: BTreeMap<PathBuf, Sound>,
    bytes: f64,
}

impl Loader {
    pub fn read(&mut self, load: &Load, rate: u32) -> Result<Loaded, LoadError> {
        let sound = match self.sounds.get(&load.path) {
            Some(sound) => sound.clone(),
            None => {
                let sound = read_sound(&load.path).map_err(|cause| load.error(cause))?;
                self.bytes += size_of_val(sound.samples()) as f64;
                self.sounds.entry(load.path.clone()).or_insert(sound).clone()
            }
        };
        let loaded = load.prepare(&sound, rate)?;
        if load.slot == Slot::Response {
            let taps = sound.samples().len() as f64 * f64::from(rate) / f64::from(sound.rate());
            self.bytes += taps * RESPONSE_BYTES_A_TAP;
        }
        if self.bytes > MAX_TOTAL_BYTES {
            return Err(load.error("the loaded sounds would take more than 1 GiB together".into()));
        }
        Ok(loaded)
    }
}

#[cfg(feature = "wav")]
fn read_sound(path: &Path) -> Result<Sound, Cause> {
    // Opening a pipe would wait for ever.
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        return Err("it is not a file".into());
    }
    if metadata.len() > MAX_SOUND_BYTES {
        return Err(format!("it is larger than {} MiB", MAX_SOUND_BYTES >> 20).into());
    }
    let wav = tirando_dsp::wav::WavSource::open(path).map_err(|error| error.cause().to_string())?;
    Ok(Sound::new(wav.mono(), wav.rate())?)
}

#[cfg(not(feature = "wav"))]
fn read_sound(_: &Path) -> Result<Sound, Cause> {
    Err("reading sound files needs the feature `wav` of tirando-guitar".into())
}

#[derive(Debug)]
enum Content {
    Wavetable(u8, Option<Sound>),
    Response(Option<Response>),
}

/// A sound that is ready to be [installed](crate::Player::install) without allocating. Afterwards
/// it holds the sound that it replaced.
#[derive(Debug)]
pub struct Loaded {
    guitar: u16,
    rate: u32,
    content: Content,
}

impl Loaded {
    /// The guitar that it is for.
    pub fn guitar(&self) -> u16 {
        self.guitar
    }

    pub(crate) fn rate(&self) -> u32 {
        self.rate
    }

    pub(crate) fn swap_into(&mut self, guitar: &mut Guitar) {
        match &mut self.content {
            Content::Wavetable(number, sound) => {
                // The number was checked when this was made.
                *sound = sound.take().and_then(|new| guitar.load(*number, new).ok()?);
            }
            Content::Response(response) => {
                *response = response.take().and_then(|new| guitar.load_response(new));
            }
        }
    }
}
