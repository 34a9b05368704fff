//! One pass through a piece, from its players to a file or a meter.

use std::path::Path;

use tirando_score::{GainCurve, LoudnessMeter, Mix};

use super::encoder::{Encoder, Layout};
use crate::plot::Plot;
use crate::shell::{Failure, Output, Progress, interrupt};

/// Long enough to pay for handing blocks to other threads, and short enough to stay in the cache.
const BLOCK_FRAMES: usize = 1 << 14;

pub(super) struct Take {
    pub frames: u64,
    pub peak: f32,
    pub was_faded_out: bool,
}

/// What is common to all passes through one score.
pub(super) struct Session<'a> {
    pub score: &'a Path,
    pub layout: Layout,
}

impl Session<'_> {
    pub fn measure(&self, mix: Mix) -> Result<LoudnessMeter, Failure> {
        let meter = LoudnessMeter::new(self.layout.rate, self.layout.channels());
        let mut meter = meter.ok_or_else(|| {
            Failure::at(self.score, "its loudness cannot be measured at this rate")
        })?;
        self.play(mix, &GainCurve::constant(1.0), |block| {
            meter.add(block);
            Ok(())
        })?;
        Ok(meter)
    }

    /// `seed` is that of the dither.
    pub fn record(
        &self,
        mix: Mix,
        gain: &GainCurve,
        output: &Output,
        seed: u64,
        mut plot: Option<&mut Plot>,
    ) -> Result<Take, Failure> {
        let mut encoder = Encoder::new(output.file(), self.layout, seed)
            .map_err(|error| output.failure(error))?;
        let take = self.play(mix, gain, |block| {
            plot.iter_mut().for_each(|plot| plot.add(block, self.layout.channels()));
            encoder.write(block).map_err(|error| output.failure(error))
        })?;
        encoder.finish().map_err(|error| output.failure(error))?;
        Ok(take)
    }

    /// Hands each block to `sink` while the next one is rendered.
    fn play(
        &self,
        mut mix: Mix,
        gain: &GainCurve,
        mut sink: impl FnMut(&mut [f32]) -> Result<(), Failure> + Send,
    ) -> Result<Take, Failure> {
        let progress = Progress::new(&self.score.file_name().unwrap_or_default().to_string_lossy());
        let least = mix.min_frames().max(1);
        let (mut frames, mut peak, mut block) = (0, 0.0_f32, Vec::new());
        let mut deliver = |[left, right]: &[Vec<f32>; 2], count: usize| {
            interrupt::check()?;
            self.layout.interleave(&left[..count], &right[..count], &mut block);
            gain.apply(frames, &mut block, self.layout.channels());
            // Compared as integers, the samples are vectorized, and a NaN comes out on top.
            let bits = block.iter().map(|sample| sample.abs().to_bits() as i32).fold(0, i32::max);
            let block_peak = f32::from_bits(bits as u32);
            if !block_peak.is_finite() {
                return Err(Failure::at(self.score, "the sound is no longer finite"));
            }
            (frames, peak) = (frames + count as u64, peak.max(block_peak));
            progress.set(frames as f64 / least as f64);
            sink(&mut block)
        };
        let [mut ready, mut next] = [(); 2].map(|()| [(); 2].map(|()| vec![0.0; BLOCK_FRAMES]));
        let mut render = |[left, right]: &mut [Vec<f32>; 2]| mix.render(left, right);
        // Within the pool, a join needs no thread to be woken unless one is idle.
        rayon::scope(|_| {
            let mut count = render(&mut ready);
            while count > 0 {
                let (next_count, delivered) =
                    rayon::join(|| render(&mut next), || deliver(&ready, count));
                delivered?;
                std::mem::swap(&mut ready, &mut next);
                count = next_count;
            }
            Ok::<(), Failure>(())
        })?;
        Ok(Take { frames, peak, was_faded_out: mix.was_faded_out() })
    }
}
