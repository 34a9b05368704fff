//! The type and the layout of a sound file.

use tirando_dsp::wav;

/// MP3 has no other sample rates.
#[cfg(feature = "encoders")]
const MP3_RATES: [u32; 9] = [8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];

/// A type of sound file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileType {
    /// WAV, of up to 4 GB.
    #[default]
    Wav,
    /// FLAC, at up to 96 kHz. Needs the feature `encoders`.
    #[cfg(feature = "encoders")]
    Flac,
    /// MP3, at 128 kbit/s a channel and up to 48 kHz. Needs the feature `encoders`.
    #[cfg(feature = "encoders")]
    Mp3,
}

/// How a sound is written. The default is stereo WAV of 24 bits at 48 kHz, at the model's own level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SoundFormat {
    /// The type of file.
    pub file_type: FileType,
    /// The sample rate in hertz.
    pub rate: u32,
    /// How samples are stored. 16 bits get triangular dither.
    pub samples: wav::Format,
    /// Whether there is one channel, the mean of left and right.
    pub mono: bool,
    /// The integrated loudness to bring the sound to, with its true peak limited to -1 dBTP.
    pub loudness_lufs: Option<f64>,
}

impl Default for SoundFormat {
    fn default() -> Self {
        Self {
            file_type: FileType::Wav,
            rate: 48_000,
            samples: wav::Format::I24,
            mono: false,
            loudness_lufs: None,
        }
    }
}

/// Why a type of file cannot hold a sound. The text says what to choose instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FormatError(pub(super) String);

impl SoundFormat {
    /// Tells whether the type of file can hold such samples.
    ///
    /// # Errors
    /// If it cannot hold the rate or the kind of sample, or the loudness is not a number.
    pub fn check(&self) -> Result<(), FormatError> {
        Err(FormatError(match self.file_type {
            _ if self.loudness_lufs.is_some_and(|lufs| !lufs.is_finite()) => {
                "the loudness must be a number".into()
            }
            #[cfg(feature = "encoders")]
            FileType::Flac if self.samples == wav::Format::F32 => {
                "FLAC holds integers; choose --format i24 or i16".into()
            }
            #[cfg(feature = "encoders")]
            FileType::Flac if self.rate > tirando_flac::MAX_RATE => format!(
                "FLAC is written at up to {} Hz; choose a lower --rate, or WAV",
                tirando_flac::MAX_RATE
            ),
            #[cfg(feature = "encoders")]
            FileType::Mp3 if !MP3_RATES.contains(&self.rate) => {
                format!(
                    "MP3 has only these rates: {}",
                    MP3_RATES.map(|rate| rate.to_string()).join(", ")
                )
            }
            _ => return Ok(()),
        }))
    }

    /// 1 or 2.
    pub fn channels(&self) -> usize {
        if self.mono { 1 } else { 2 }
    }

    pub(super) fn check_size(&self, frames: u64) -> Result<(), FormatError> {
        let most = self.samples.max_samples() / self.channels() as u64;
        if frames <= most || self.file_type != FileType::Wav {
            return Ok(());
        }
        let [asked, most] = [frames, most].map(|frames| frames / u64::from(self.rate));
        Err(FormatError(format!(
            "{asked} s are over a WAV file's limit of 4 GB, which is {most} s in this format; \
             try --length, --mono, --format i16, a lower --rate or FLAC"
        )))
    }

    /// Only WAV of floating point holds samples beyond full scale.
    pub(super) fn clips(&self, peak: f32) -> bool {
        peak > 1.0 && !(self.file_type == FileType::Wav && self.samples == wav::Format::F32)
    }

    /// Fills `block` with the samples of the file's channels.
    pub(super) fn interleave(&self, left: &[f32], right: &[f32], block: &mut Vec<f32>) {
        block.resize(left.len() * self.channels(), 0.0);
        let pairs = left.iter().zip(right);
        if self.mono {
            for (sample, (left, right)) in block.iter_mut().zip(pairs) {
                *sample = 0.5 * (left + right);
            }
        } else {
            for (frame, (&left, &right)) in block.as_chunks_mut().0.iter_mut().zip(pairs) {
                *frame = [left, right];
            }
        }
    }
}
