//! One pass through a piece, from its players to a file or a meter.

use std::ops::ControlFlow;

use super::error::WriteError;
use super::format::SoundFormat;
use crate::mix::{GainCurve, Mix};

/// Long enough to pay for handing blocks to other threads, and short enough to stay in the cache.
const BLOCK_FRAMES: usize = 1 << 14;

/// Some frames of a sound on their way to the file, for showing progress or drawing the sound.
///
/// A sound may be played twice: first to find its loudness or its peak, and then at its final level.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Block<'a> {
    /// The interleaved samples, before dither.
    pub samples: &'a [f32],
    /// Where they start in the sound. It is 0 again when a second pass starts.
    pub first_frame: u64,
    /// The sound's [`Mix::min_frames`]. Without a set length, it rings on after that.
    pub min_frames: u64,
    /// Whether this pass only measures the loudness, and writes nothing.
    pub is_measured: bool,
}

/// What a pass found.
pub(super) struct Pass {
    pub frames: u64,
    pub peak: f32,
    pub was_faded_out: bool,
}

/// Where the blocks of a pass go.
pub(super) struct Receivers<'a> {
    pub watch: &'a mut (dyn FnMut(Block) -> ControlFlow<()> + Send),
    pub take: &'a mut (dyn FnMut(&mut [f32]) -> Result<(), WriteError> + Send),
    pub is_measured: bool,
}

/// Hands each block on while the next one is rendered.
pub(super) fn play(
    mut mix: Mix,
    format: &SoundFormat,
    gain: &GainCurve,
    to: Receivers,
) -> Result<Pass, WriteError> {
    let min_frames = mix.min_frames();
    let mut pass = Pass { frames: 0, peak: 0.0, was_faded_out: false };
    let mut samples = Vec::new();
    let mut deliver = |[left, right]: &[Vec<f32>; 2], count: usize| {
        format.interleave(&left[..count], &right[..count], &mut samples);
        gain.apply(pass.frames, &mut samples, format.channels());
        // Compared as integers, the samples are vectorized, and a NaN comes out on top.
        let bits = samples.iter().map(|sample| sample.abs().to_bits() as i32).fold(0, i32::max);
        let peak = f32::from_bits(bits as u32);
        if !peak.is_finite() {
            return Err(WriteError::NotFinite);
        }
        let block = Block {
            samples: &samples,
            first_frame: pass.frames,
            min_frames,
            is_measured: to.is_measured,
        };
        if (to.watch)(block).is_break() {
            return Err(WriteError::Stopped);
        }
        pass.frames += count as u64;
        pass.peak = pass.peak.max(peak);
        (to.take)(&mut samples)
    };
    let [mut ready, mut next] = [(); 2].map(|()| [(); 2].map(|()| vec![0.0; BLOCK_FRAMES]));
    let mut render = |[left, right]: &mut [Vec<f32>; 2]| mix.render(left, right);
    in_pool(|| {
        let mut count = render(&mut ready);
        while count > 0 {
            let (next_count, delivered) = join(|| render(&mut next), || deliver(&ready, count));
            delivered?;
            std::mem::swap(&mut ready, &mut next);
            count = next_count;
        }
        Ok::<(), WriteError>(())
    })?;
    Ok(Pass { was_faded_out: mix.was_faded_out(), ..pass })
}

/// Within the pool, a join needs no thread to be woken unless one is idle.
fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    #[cfg(feature = "parallel")]
    return rayon::scope(|_| work());
    #[cfg(not(feature = "parallel"))]
    work()
}

fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    #[cfg(feature = "parallel")]
    return rayon::join(a, b);
    #[cfg(not(feature = "parallel"))]
    (a(), b())
}
