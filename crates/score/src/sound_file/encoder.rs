//! Encodes samples as WAV, FLAC or MP3.

use std::io::{self, Seek, Write};

use tirando_dsp::wav::{self, WavWriter};
use tirando_dsp::{Noise, Source};
#[cfg(feature = "encoders")]
use tirando_flac::FlacWriter;

use super::format::{FileType, SoundFormat};
#[cfg(feature = "encoders")]
use super::mp3::Mp3Writer;

pub(super) struct Encoder<W: Write> {
    writer: Writer<W>,
    dither: Option<Noise>,
}

enum Writer<W: Write> {
    Wav(WavWriter<W>),
    #[cfg(feature = "encoders")]
    Flac(Box<FlacWriter<W>>),
    #[cfg(feature = "encoders")]
    Mp3(Box<Mp3Writer<W>>),
}

impl<W: Write + Seek> Encoder<W> {
    /// Starts an empty file. Files with different seeds get unrelated dither.
    pub fn new(file: W, format: &SoundFormat, seed: u64) -> io::Result<Self> {
        let (rate, channels) = (format.rate, format.channels());
        let has_16_bits = format.samples == wav::Format::I16;
        let dither = has_16_bits.then(|| Noise::new(seed));
        Ok(match format.file_type {
            FileType::Wav => {
                let wav = WavWriter::new(file, rate, channels as u16, format.samples)
                    .map_err(io_error)?;
                Self { writer: Writer::Wav(wav), dither }
            }
            #[cfg(feature = "encoders")]
            FileType::Flac => {
                let flac =
                    FlacWriter::new(file, rate, channels, if has_16_bits { 16 } else { 24 })?;
                Self { writer: Writer::Flac(flac.into()), dither }
            }
            #[cfg(feature = "encoders")]
            FileType::Mp3 => Self {
                writer: Writer::Mp3(Mp3Writer::new(file, rate, channels as u16).into()),
                dither: None,
            },
        })
    }

    /// Adds interleaved samples, which dither changes.
    pub fn write(&mut self, block: &mut [f32]) -> io::Result<()> {
        if let Some(noise) = &mut self.dither {
            // Triangular noise of one step either way makes the rounding error independent of the sound.
            block.iter_mut().for_each(|sample| *sample += (noise.get() + noise.get()) / 65_536.0);
        }
        match &mut self.writer {
            Writer::Wav(wav) => wav.write(block).map_err(io_error),
            #[cfg(feature = "encoders")]
            Writer::Flac(flac) => flac.write(block),
            #[cfg(feature = "encoders")]
            Writer::Mp3(mp3) => mp3.write(block),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.writer {
            Writer::Wav(wav) => wav.finish().map_err(io_error),
            #[cfg(feature = "encoders")]
            Writer::Flac(flac) => flac.finish(),
            #[cfg(feature = "encoders")]
            Writer::Mp3(mp3) => mp3.finish(),
        }
    }
}

fn io_error(cause: wav::Cause) -> io::Error {
    match cause {
        wav::Cause::Io(error) => error,
        cause => io::Error::other(cause),
    }
}
