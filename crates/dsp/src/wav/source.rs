//! A WAV file as a source.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use super::read::{self, ByteOrder, MAX_SAMPLES};
use super::{Cause, WavError};
use crate::Source;

/// No more of a pipe is read: the most samples at the widest, and a megabyte for other chunks.
const MAX_BYTES: u64 = 8 * MAX_SAMPLES + (1 << 20);

/// A WAV file, decoded whole when it is opened so that playing it needs no I/O.
///
/// As a [`Source`] it gives the mean of its channels.
#[derive(Clone, Debug, PartialEq)]
pub struct WavSource {
    samples: Vec<f32>,
    rate: u32,
    channels: u16,
    position: usize,
}

impl WavSource {
    /// Reads a RIFF, RIFX or RF64 file. It may hold integers of up to 64 bits, A-law or µ-law, which
    /// are scaled so that full scale is ±1, or floats of 32 or 64 bits.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged or cut short, has another encoding, holds a sample
    /// that is not finite, or has more than 2²⁶ samples, which is 11 minutes of stereo at 48 kHz.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, WavError> {
        let read = || {
            let (file, mut bytes) = (File::open(&path)?, Vec::new());
            if file.metadata()?.is_file() {
                return Self::read(file);
            }
            // The signature is checked first, so that a long stream of another kind is not read.
            (&file).take(12).read_to_end(&mut bytes)?;
            ByteOrder::of_file(&bytes)?;
            file.take(MAX_BYTES).read_to_end(&mut bytes)?;
            Self::decode(&bytes)
        };
        read().map_err(|cause| cause.at(path.as_ref()))
    }

    /// Decodes a file that is already in memory.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn decode(bytes: &[u8]) -> Result<Self, Cause> {
        Self::read(Cursor::new(bytes))
    }

    /// Decodes a file from its start, without holding its bytes in memory.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn read(file: impl Read + Seek) -> Result<Self, Cause> {
        let (layout, samples) = read::decode(file)?;
        Ok(Self { samples, rate: layout.rate, channels: layout.channels, position: 0 })
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Samples in a frame.
    pub fn channels(&self) -> u16 {
        self.channels
    }

    /// All samples, frame by frame.
    pub fn interleaved(&self) -> &[f32] {
        &self.samples
    }

    /// The same, without a copy.
    pub fn into_interleaved(self) -> Vec<f32> {
        self.samples
    }

    /// The mean of the channels, for the whole file.
    pub fn mono(&self) -> Vec<f32> {
        self.samples.chunks(self.channels.into()).map(mean).collect()
    }
}

fn mean(frame: &[f32]) -> f32 {
    (frame.iter().copied().map(f64::from).sum::<f64>() / frame.len() as f64) as f32
}

impl Source for WavSource {
    type Sample = f32;

    fn get(&mut self) -> f32 {
        let end = self.position + usize::from(self.channels);
        let Some(frame) = self.samples.get(self.position..end) else { return 0.0 };
        self.position = end;
        mean(frame)
    }

    fn is_finished(&self) -> bool {
        self.position >= self.samples.len()
    }
}
