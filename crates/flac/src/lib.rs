//! Writes FLAC a block at a time. `flacenc`'s own stream would hold the whole sound in memory.

use std::fmt::{self, Debug};
use std::io::{self, BufWriter, Seek, Write};

use flacenc::bitsink::ByteSink;
use flacenc::component::{BitRepr, Stream};
use flacenc::config;
use flacenc::error::{Verified, Verify};
use flacenc::source::{Context, Fill, FrameBuf};

/// The highest sample rate that is written.
pub const MAX_RATE: u32 = 96_000;
/// The reference encoder's.
const BLOCK_FRAMES: usize = 4096;

/// Writes FLAC to anything that can seek, without holding the sound in memory.
///
/// ```
/// let mut bytes = std::io::Cursor::new(Vec::new());
/// let mut writer = tirando_flac::FlacWriter::new(&mut bytes, 48_000, 2, 16)?;
/// writer.write(&[0.25; 200])?;
/// writer.finish()?;
/// assert!(bytes.get_ref().starts_with(b"fLaC"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct FlacWriter<W: Write> {
    file: BufWriter<W>,
    config: Verified<config::Encoder>,
    /// It holds only the header.
    stream: Stream,
    block: (FrameBuf, Context),
    pending: Vec<i32>,
}

impl<W: Write> Debug for FlacWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FlacWriter").finish_non_exhaustive()
    }
}

impl<W: Write + Seek> FlacWriter<W> {
    /// Starts an empty file, for samples of 16 or 24 bits.
    ///
    /// # Errors
    /// If the rate, the channels or the bits cannot be stored, or writing fails.
    pub fn new(file: W, rate: u32, channels: usize, bits: usize) -> io::Result<Self> {
        let mut writer = Self {
            file: BufWriter::new(file),
            config: config::Encoder::default()
                .into_verified()
                .map_err(|(_, error)| failed(error))?,
            stream: Stream::new(rate as usize, channels, bits).map_err(failed)?,
            block: (
                FrameBuf::with_size(channels, BLOCK_FRAMES).map_err(failed)?,
                Context::new(bits, channels),
            ),
            pending: Vec::new(),
        };
        put(&writer.stream, &mut writer.file)?;
        Ok(writer)
    }

    /// Adds interleaved samples. They are rounded, and clip beyond ±1.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        let info = self.stream.stream_info();
        let (full_scale, size) =
            ((1 << (info.bits_per_sample() - 1)) as f32, BLOCK_FRAMES * info.channels());
        let whole = |sample: &f32| {
            (sample * full_scale).round_ties_even().clamp(-full_scale, full_scale - 1.0) as i32
        };
        self.pending.extend(samples.iter().map(whole));
        while self.pending.len() >= size {
            self.encode(size)?;
        }
        Ok(())
    }

    fn encode(&mut self, samples: usize) -> io::Result<()> {
        self.block.fill_interleaved(&self.pending[..samples]).map_err(failed)?;
        self.pending.drain(..samples);
        let number = self.block.1.current_frame_number().unwrap_or(0);
        let frame = flacenc::encode_fixed_size_frame(
            &self.config,
            &self.block.0,
            number,
            self.stream.stream_info(),
        )
        .map_err(failed)?;
        self.stream.stream_info_mut().update_frame_info(&frame);
        put(&frame, &mut self.file)
    }

    /// Encodes the last, shorter frame, and completes the header.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.pending.is_empty() {
            self.encode(self.pending.len())?;
        }
        let info = self.stream.stream_info_mut();
        info.set_block_sizes(BLOCK_FRAMES, BLOCK_FRAMES).map_err(failed)?;
        info.set_md5_digest(&self.block.1.md5_digest());
        info.set_total_samples(self.block.1.total_samples());
        self.file.rewind()?;
        put(&self.stream, &mut self.file)?;
        self.file.flush()
    }
}

fn put(part: &impl BitRepr, file: &mut impl Write) -> io::Result<()> {
    let mut bytes = ByteSink::new();
    part.write(&mut bytes).map_err(failed)?;
    file.write_all(bytes.as_slice())
}

fn failed(cause: impl Debug) -> io::Error {
    io::Error::other(format!("the FLAC encoder failed: {cause:?}"))
}
