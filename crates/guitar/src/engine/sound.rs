//! Sounds that users bring: excitations, and the body's impulse response.

use tirando_dsp::sinc::{Window, windowed_sinc};
use tirando_dsp::{Convolver, Wavetable};

use super::BuildError;
use crate::CommandError;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The highest number that a sound can be loaded under.
const MAX_WAVETABLE_NUMBER: usize = 63;

/// No excitation is longer.
const MAX_SOUND_SECONDS: u32 = 600;

/// No sample is larger: 60 dB over full scale.
const MAX_SAMPLE: f32 = 1000.0;

/// A mono sound, to be [loaded](crate::Guitar::load) as an excitation. Clones share its samples.
///
/// ```
/// use tirando_guitar::{Command, Guitar, Instrument, Sound, StringCommand};
///
/// let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
/// guitar.load(40, Sound::new(vec![0.0, 0.5, -0.5, 0.0], 8000)?)?;
/// guitar.apply(Command::String(1, StringCommand::Wavetable(40)))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sound {
    samples: Wavetable<f32>,
    rate: u32,
}

impl Sound {
    /// Takes samples at any rate from 1 to 768 kHz.
    ///
    /// # Errors
    /// If there are none or more than ten minutes of them, or one is not a number or beyond ±1000.
    pub fn new(samples: Vec<f32>, rate: u32) -> Result<Self, BuildError> {
        if !(1000..=768_000).contains(&rate) {
            return Err(BuildError::SoundRate(rate));
        }
        check_length(samples.len(), rate, MAX_SOUND_SECONDS)?;
        let fault = samples.iter().position(|sample| !(-MAX_SAMPLE..=MAX_SAMPLE).contains(sample));
        match (fault, Wavetable::new(samples)) {
            (None, Ok(samples)) => Ok(Self { samples, rate }),
            (index, _) => Err(BuildError::SoundSample(index.unwrap_or(0))),
        }
    }

    /// Its samples.
    pub fn samples(&self) -> &[f32] {
        self.samples.as_slice()
    }

    /// Its rate in hertz.
    pub fn rate(&self) -> u32 {
        self.rate
    }
}

fn check_length(frames: usize, rate: u32, longest_seconds: u32) -> Result<(), BuildError> {
    if frames == 0 || frames as u64 > u64::from(rate) * u64::from(longest_seconds) {
        return Err(BuildError::SoundLength {
            seconds: frames as f32 / rate as f32,
            longest_seconds,
        });
    }
    Ok(())
}

/// The sounds that have been loaded as excitations, by their number.
#[derive(Clone, Debug)]
pub(super) struct LoadedSounds([Option<Sound>; MAX_WAVETABLE_NUMBER + 1]);

impl Default for LoadedSounds {
    fn default() -> Self {
        Self([const { None }; MAX_WAVETABLE_NUMBER + 1])
    }
}

impl LoadedSounds {
    pub fn get(&self, number: u8) -> Option<&Sound> {
        self.0.get(usize::from(number))?.as_ref()
    }

    pub fn unload(&mut self, number: u8) {
        self.0.get_mut(usize::from(number)).map(Option::take);
    }

    /// Returns the sound that had the number.
    pub fn load(&mut self, number: u8, sound: Sound) -> Result<Option<Sound>, CommandError> {
        match self.0.get_mut(usize::from(number)) {
            Some(slot) if number > 0 => Ok(slot.replace(sound)),
            _ => Err(CommandError::OutOfRange {
                operation: "load",
                parameter: "wtable",
                value: number.into(),
                min: 1.0,
                max: MAX_WAVETABLE_NUMBER as f32,
            }),
        }
    }
}

/// An impulse response, made ready to be [loaded](crate::Guitar::load_response) as a guitar's body.
///
/// ```
/// use tirando_guitar::{Guitar, Instrument, Response, Sound};
///
/// let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
/// let echo = Sound::new(vec![1.0, 0.0, 0.0, 0.5], 48_000)?;
/// guitar.load_response(Response::new(&echo, guitar.rate())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Response {
    pub(super) channels: Box<[Convolver<f32>; 2]>,
    pub(super) frames: usize,
}

impl Response {
    /// No impulse response is longer.
    pub const MAX_SECONDS: u32 = 10;

    /// Prepares a sound for a guitar at this rate, keeping its frequency response.
    ///
    /// # Errors
    /// If the sound is longer than ten seconds, or no guitar has that rate.
    pub fn new(sound: &Sound, rate: u32) -> Result<Self, BuildError> {
        Self::with_gain(sound, rate, 1.0)
    }

    pub(crate) fn with_gain(sound: &Sound, rate: u32, gain: f32) -> Result<Self, BuildError> {
        super::guitar::check_rate(rate)?;
        check_length(sound.samples().len(), sound.rate, Self::MAX_SECONDS)?;
        let mut taps = resample(sound.samples(), f64::from(sound.rate) / f64::from(rate));
        taps.iter_mut().for_each(|tap| *tap *= gain);
        let convolver = Convolver::new(&taps).map_err(|_| BuildError::SoundSample(0))?;
        Ok(Self { channels: Box::new([convolver.clone(), convolver]), frames: taps.len() })
    }
}

/// Reads a filter's taps every `step` samples through a Hann-windowed sinc.
fn resample(taps: &[f32], step: f64) -> Vec<f32> {
    const ZEROS: f64 = 16.0;
    if step == 1.0 {
        return taps.to_vec();
    }
    let stretch = step.max(1.0);
    let tap = |index: isize| {
        let centre = index as f64 * step;
        let first = (centre - ZEROS * stretch).ceil() as usize;
        let end = (centre + ZEROS * stretch + 1.0) as usize;
        let near = taps.iter().enumerate().take(end).skip(first);
        let weight = |at: usize| windowed_sinc((at as f64 - centre) / stretch, ZEROS, Window::Hann);
        let weighted = near.map(|(at, &tap)| f64::from(tap) * weight(at));
        (weighted.sum::<f64>() * step / stretch) as f32
    };
    let reach = ZEROS * stretch / step;
    let mut resampled = Vec::from_iter((0..(taps.len() as f64 / step + reach) as isize).map(tap));
    // The sinc reaches back before the first tap, where a response has no room. Without that part,
    // one that starts abruptly would lose up to half of its gain.
    resampled[0] += (-(reach as isize)..0).map(tap).sum::<f32>();
    resampled
}
