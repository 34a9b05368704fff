//! Sound files, read as mono.

mod channels;
mod compressed;
mod unfinished;

use std::{
    borrow::Cow,
    fs::File,
    io::{self, Cursor, Read, Seek},
    ops::Range,
    path::Path,
};

use tirando_dsp::wav::{Cause, WavSource, bytes_at};

use channels::Mix;
pub(crate) use channels::StereoImage;

/// The largest file that is read.
const MAX_BYTES: u64 = 512 << 20;
/// The most samples that a file may unpack to, as for a WAV file: 11 minutes of stereo at 48 kHz.
const MAX_SAMPLES: usize = 1 << 26;
const MAX_RATE: u32 = 768_000;
/// Some floating-point files hold 32-bit integer values. Larger samples are taken as damage.
const MAX_SAMPLE: f64 = 1e10;

/// A mono sound with its sample rate.
///
/// ```
/// let recording = tirando_fit::Recording::new(vec![0.0; 22_050], 44_100)?;
/// assert_eq!(recording.seconds(), 0.5);
/// # Ok::<(), tirando_fit::RecordingError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    samples: Vec<f64>,
    rate: u32,
    stereo: Option<StereoImage>,
}

/// A sound that gives any stretch of itself in mono.
pub(crate) trait Sound: Send + Sync {
    fn rate(&self) -> u32;
    fn frames(&self) -> usize;
    /// How the channels of its file differed, if that was in stereo.
    fn stereo(&self) -> Option<StereoImage>;
    fn mono(&self, frames: Range<usize>) -> Cow<'_, [f64]>;
    /// The samples that were set aside for it, of all channels.
    fn held_samples(&self) -> usize;
}

/// A sound with its channels as they were decoded. A long one needs at most half of the memory that
/// a [`Recording`] of it may need.
pub(crate) struct Decoded<'a> {
    samples: Cow<'a, [f32]>,
    rate: u32,
    mix: Mix,
}

/// Why a sound could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RecordingError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is in none of the known formats.
    #[error("not a WAV, FLAC, AIFF, MP3, M4A, Ogg, Opus, WebM or CAF file")]
    UnknownFormat,
    /// The format is known, but the content breaks its rules or uses an unknown encoding.
    #[error("cannot be decoded: {0}")]
    Damaged(String),
    /// The file is over 512 MiB, or holds more samples than 11 minutes of stereo at 48 kHz.
    #[error("too long: the limits are 512 MiB, and 11 minutes of stereo or 23 of mono at 48 kHz")]
    TooLong,
    /// The sample rate is zero, or over 768 kHz.
    #[error("a sample rate of {0} Hz is outside 1 to {MAX_RATE} Hz")]
    Rate(u32),
    /// The sample at this frame is not a number, or is absurdly large.
    #[error("frame {0} is not a number, or is absurdly large")]
    Sample(usize),
}

impl Recording {
    /// Wraps samples whose full scale is 1.
    ///
    /// # Errors
    /// If the rate is out of range, or a sample is not finite.
    pub fn new(samples: Vec<f64>, rate: u32) -> Result<Self, RecordingError> {
        check_rate(rate)?;
        check_samples(samples.iter().copied())?;
        Ok(Self::from_valid(samples, rate))
    }

    pub(crate) fn from_valid(samples: Vec<f64>, rate: u32) -> Self {
        Self { samples, rate, stereo: None }
    }

    /// Reads a file, as [`decode`](Self::decode) does.
    ///
    /// # Errors
    /// If the file cannot be read or decoded, or is too long. The messages of
    /// [`Io`](RecordingError::Io) and [`Damaged`](RecordingError::Damaged) name the path; the other
    /// variants have no field for it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, RecordingError> {
        let name = path.as_ref().display();
        Decoded::open(path.as_ref()).map(Self::mixed).map_err(|error| match error {
            RecordingError::Io(io) => io::Error::new(io.kind(), format!("{name}: {io}")).into(),
            RecordingError::Damaged(cause) => RecordingError::Damaged(format!("{name}: {cause}")),
            error => error,
        })
    }

    /// Decodes WAV (also RIFX and RF64), FLAC, AIFF, MP3, M4A (AAC or ALAC), Ogg (Vorbis or Opus),
    /// WebM or CAF. The content decides the format. A file that does not state its length, because it
    /// was written to a pipe or its recorder was interrupted, is read as far as it goes.
    ///
    /// Channels are averaged. Where that would cancel part of the sound, as with spaced
    /// microphones, the loudest channel is taken.
    ///
    /// # Errors
    /// If the bytes are in another format, are damaged, or unpack to too many frames.
    pub fn decode(bytes: &[u8]) -> Result<Self, RecordingError> {
        Decoded::read(Cursor::new(bytes)).map(Self::mixed)
    }

    /// Mixes interleaved samples down to mono, as [`decode`](Self::decode) does with a file's.
    ///
    /// # Errors
    /// If there are no channels, the rate is out of range, or a sample is not finite.
    pub fn from_interleaved(
        samples: &[f32],
        channels: usize,
        rate: u32,
    ) -> Result<Self, RecordingError> {
        Decoded::new(samples.into(), channels, rate).map(Self::mixed)
    }

    fn mixed(sound: Decoded<'_>) -> Self {
        let samples = sound.mono(0..sound.frames()).into_owned();
        Self { samples, rate: sound.rate, stereo: sound.stereo() }
    }

    /// Its samples.
    pub fn samples(&self) -> &[f64] {
        &self.samples
    }

    /// Its sample rate in hertz.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Its length.
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }
}

impl Sound for &Recording {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn frames(&self) -> usize {
        self.samples.len()
    }

    fn stereo(&self) -> Option<StereoImage> {
        self.stereo
    }

    fn mono(&self, frames: Range<usize>) -> Cow<'_, [f64]> {
        self.samples[frames].into()
    }

    fn held_samples(&self) -> usize {
        self.samples.len()
    }
}

impl<'a> Decoded<'a> {
    /// As [`Recording::open`], for a caller that names the file itself.
    pub(crate) fn open(path: &Path) -> Result<Self, RecordingError> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.len() > MAX_BYTES {
            return Err(RecordingError::TooLong);
        }
        if metadata.is_file() {
            return Self::read(file);
        }
        // The decoders seek, which a pipe cannot do.
        let mut bytes = Vec::new();
        if file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
            return Err(RecordingError::TooLong);
        }
        Self::read(Cursor::new(bytes))
    }

    fn read(mut file: impl Read + Seek + Send + Sync) -> Result<Self, RecordingError> {
        let is_wav = bytes_at(&mut file, 8, 4)? == b"WAVE";
        match WavSource::read(&mut file) {
            Ok(wav) => {
                let (channels, rate) = (wav.channels().into(), wav.rate());
                Self::new(wav.into_interleaved().into(), channels, rate)
            }
            Err(Cause::Io(error)) => Err(error.into()),
            Err(Cause::TooLong(_)) => Err(RecordingError::TooLong),
            Err(Cause::NotFinite(frame)) => Err(RecordingError::Sample(frame as usize)),
            Err(Cause::Malformed(cause)) if is_wav => Err(RecordingError::Damaged(cause)),
            // Another format, or WAV in a compressed encoding.
            Err(_) => compressed::decode(file),
        }
    }

    fn new(samples: Cow<'a, [f32]>, channels: usize, rate: u32) -> Result<Self, RecordingError> {
        if channels == 0 {
            return Err(RecordingError::Damaged("it has no channels".into()));
        }
        check_rate(rate)?;
        let mix = Mix::choose(&samples, channels, rate);
        check_samples(mix.mono(&samples))?;
        Ok(Self { samples, rate, mix })
    }
}

impl Sound for Decoded<'_> {
    fn rate(&self) -> u32 {
        self.rate
    }

    fn frames(&self) -> usize {
        self.samples.len() / self.mix.channels
    }

    fn stereo(&self) -> Option<StereoImage> {
        self.mix.stereo
    }

    fn mono(&self, frames: Range<usize>) -> Cow<'_, [f64]> {
        let channels = self.mix.channels;
        self.mix.mono(&self.samples[frames.start * channels..frames.end * channels]).collect()
    }

    fn held_samples(&self) -> usize {
        self.samples.len()
    }
}

fn check_rate(rate: u32) -> Result<(), RecordingError> {
    if (1..=MAX_RATE).contains(&rate) { Ok(()) } else { Err(RecordingError::Rate(rate)) }
}

fn check_samples(mut samples: impl Iterator<Item = f64>) -> Result<(), RecordingError> {
    let frame = samples.position(|sample| !(-MAX_SAMPLE..=MAX_SAMPLE).contains(&sample));
    frame.map_or(Ok(()), |frame| Err(RecordingError::Sample(frame)))
}
