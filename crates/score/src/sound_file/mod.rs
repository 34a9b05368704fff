//! Writes a piece as WAV, or with the feature `encoders` as FLAC or MP3.
//!
//! ```
//! use std::io::Cursor;
//! use std::ops::ControlFlow;
//!
//! use tirando_score::sound_file::SoundFormat;
//! use tirando_score::{Piece, PieceOptions};
//!
//! let piece = Piece::read(b"@length 1\n0 /strum?6?1", &PieceOptions::default())?;
//! let mut format = SoundFormat::default();
//! format.loudness_lufs = Some(-16.0);
//! let mut file = Cursor::new(Vec::new());
//! let written = piece.write_mix(&mut file, &format, |_| ControlFlow::Continue(()))?;
//! assert_eq!(written.frames, 48_000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod encoder;
mod error;
mod format;
#[cfg(feature = "encoders")]
mod mp3;
mod pass;

use std::fs::File;
use std::io::{self, Cursor, Seek, Write};
use std::ops::ControlFlow;

use tirando_guitar::Renderer;

pub use error::WriteError;
pub use format::{FileType, FormatError, SoundFormat};
pub use pass::Block;
pub use tirando_dsp::wav::Format as SampleFormat;

use crate::mix::{GainCurve, LoudnessMeter, Mix};
use crate::piece::Piece;
use encoder::Encoder;
use pass::{Pass, Receivers};

/// A loudness that is missed by less than this is met.
const LOUDNESS_TOLERANCE_LU: f64 = 0.1;
/// A sound that would clip is scaled to this peak: half a decibel under full scale.
const SCALED_PEAK: f32 = 0.944;

/// What a sound is written into. A sound that turns out to clip is written again from the start.
pub trait Destination: Write + Seek + Send {
    /// Removes all that it holds.
    ///
    /// # Errors
    /// If the file cannot be shortened.
    fn clear(&mut self) -> io::Result<()>;
}

impl Destination for File {
    fn clear(&mut self) -> io::Result<()> {
        self.set_len(0)
    }
}

impl Destination for &File {
    fn clear(&mut self) -> io::Result<()> {
        self.set_len(0)
    }
}

impl Destination for Cursor<Vec<u8>> {
    fn clear(&mut self) -> io::Result<()> {
        self.get_mut().clear();
        Ok(())
    }
}

/// A sound that has been written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// Its length.
    pub frames: u64,
    /// The gain that it was given, to meet the loudness or to keep it from clipping.
    pub gain: GainCurve,
    /// How it differs from what was asked for, one sentence each, for the user to read.
    pub warnings: Vec<String>,
    format: SoundFormat,
}

impl Piece {
    /// Plays the whole piece into a file, whose content it replaces. The sound is not held in memory.
    /// If it would clip, it is scaled down as a whole. `watch` sees each block, and can stop the work.
    ///
    /// # Errors
    /// As for [`mix`](Self::mix); if the format cannot hold the sound, or writing fails; and if
    /// `watch` stops it.
    pub fn write_mix(
        &self,
        file: &mut impl Destination,
        format: &SoundFormat,
        mut watch: impl FnMut(Block) -> ControlFlow<()> + Send,
    ) -> Result<Written, WriteError> {
        format.check()?;
        // The same script gives the same samples, so a second pass needs no memory of the first.
        let mix = || {
            let mix = self.mix(format.rate)?;
            format.check_size(mix.min_frames())?;
            Ok::<_, WriteError>(mix)
        };
        let mut warnings = Vec::new();
        let mut gain = GainCurve::constant(1.0);
        if let Some(lufs) = format.loudness_lufs {
            gain = measure(mix()?, format, &mut watch)?.gain_for(lufs);
            warnings.extend(loudness_warning(&gain, lufs));
        }
        let mut pass = encode(mix()?, file, format, &gain, 0, &mut watch)?;
        if format.clips(pass.peak) {
            let factor = SCALED_PEAK / pass.peak;
            gain = GainCurve::constant(factor);
            pass = encode(mix()?, file, format, &gain, 0, &mut watch)?;
            warnings
                .push(format!("scaled down by {:.1} dB, as it would clip", -20.0 * factor.log10()));
        }
        if pass.was_faded_out {
            warnings.push(format!(
                "still sounding {} s after the last event, and faded out; --length sets the end",
                Renderer::MAX_TAIL_SECONDS
            ));
        }
        Ok(Written { frames: pass.frames, gain, warnings, format: *format })
    }

    /// Plays one track into a file, with the format, the length and the gain of a mix that has been
    /// written. So the [stems](Self::stem) add up to that mix.
    ///
    /// # Errors
    /// As for [`write_mix`](Self::write_mix), and if there is no such track.
    pub fn write_stem(
        &self,
        track: usize,
        file: &mut impl Destination,
        mix: &Written,
        mut watch: impl FnMut(Block) -> ControlFlow<()> + Send,
    ) -> Result<Written, WriteError> {
        let stem = self.stem(track, mix.format.rate, mix.frames)?;
        let pass = encode(stem, file, &mix.format, &mix.gain, track as u64, &mut watch)?;
        let clips = mix.format.clips(pass.peak);
        let warning = clips.then(|| "clips, although the mix does not; try --format f32".into());
        Ok(Written { warnings: warning.into_iter().collect(), ..mix.clone() })
    }
}

fn measure(
    mix: Mix,
    format: &SoundFormat,
    watch: &mut (dyn FnMut(Block) -> ControlFlow<()> + Send),
) -> Result<LoudnessMeter, WriteError> {
    let mut meter = LoudnessMeter::new(format.rate, format.channels())
        .ok_or_else(|| FormatError("its loudness cannot be measured at this rate".into()))?;
    let take = &mut |block: &mut [f32]| {
        meter.add(block);
        Ok(())
    };
    pass::play(
        mix,
        format,
        &GainCurve::constant(1.0),
        Receivers { watch, take, is_measured: true },
    )?;
    Ok(meter)
}

fn encode(
    mix: Mix,
    file: &mut impl Destination,
    format: &SoundFormat,
    gain: &GainCurve,
    dither_seed: u64,
    watch: &mut (dyn FnMut(Block) -> ControlFlow<()> + Send),
) -> Result<Pass, WriteError> {
    file.clear()?;
    file.rewind()?;
    let mut encoder = Encoder::new(file, format, dither_seed)?;
    let take = &mut |block: &mut [f32]| Ok(encoder.write(block)?);
    let pass = pass::play(mix, format, gain, Receivers { watch, take, is_measured: false })?;
    encoder.finish()?;
    Ok(pass)
}

fn loudness_warning(gain: &GainCurve, wanted_lufs: f64) -> Option<String> {
    let Some(reached) = gain.lufs() else {
        return Some("too quiet to have a loudness, and left as it is".into());
    };
    (reached < wanted_lufs - LOUDNESS_TOLERANCE_LU).then(|| {
        format!(
            "reaches only {reached:.1} LUFS, with peaks limited by {:.1} dB to {} dBTP",
            gain.limited_db(),
            LoudnessMeter::CEILING_DBTP
        )
    })
}
