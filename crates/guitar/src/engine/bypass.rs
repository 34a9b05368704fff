//! A string's sound that does not pass through its loops: the end of a note that a new pluck has
//! stopped, squeaks, finger noise and rattles.

use tirando_dsp::interpolate::smoothstep;
use tirando_dsp::lanes::{Clock, MAX_PERIOD, MAX_WIDTH};

use super::tables::FINGER_NOISE_SECONDS;
#[cfg(target_os = "none")]
use crate::bare::*;

/// How long a finger takes to stop the string that it is about to pluck.
const STOP_SECONDS: f32 = 0.008;

#[derive(Clone, Debug)]
pub(super) struct Bypass {
    /// A ring buffer of the coming sound, indexed by frame.
    ring: Vec<f32>,
    index_mask: usize,
    /// The frame from which the ring is empty.
    end_frame: u64,
    fade: Vec<f32>,
    scratch: Vec<f32>,
}

impl Bypass {
    pub fn new(clock: &Clock) -> Self {
        let frames = clock.frames(STOP_SECONDS) as usize;
        let size =
            (clock.frames(FINGER_NOISE_SECONDS) as usize + 2 * MAX_PERIOD).next_power_of_two();
        Self {
            ring: vec![0.0; size + MAX_WIDTH],
            index_mask: size - 1,
            end_frame: 0,
            fade: (0..frames).map(|index| 1.0 - smoothstep(index as f32 / frames as f32)).collect(),
            scratch: vec![0.0; frames],
        }
    }

    pub fn restart(&mut self) {
        if core::mem::take(&mut self.end_frame) > 0 {
            self.ring.fill(0.0);
        }
    }

    /// Adds samples from this frame on.
    pub fn add(&mut self, samples: &[f32], gain: f32, clock: &Clock) {
        let (wrapped, ahead) =
            self.ring[..=self.index_mask].split_at_mut(clock.frame() as usize & self.index_mask);
        let (first, second) = samples.split_at(samples.len().min(ahead.len()));
        for (part, samples) in [(ahead, first), (wrapped, second)] {
            part.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
        }
        self.end_frame = self.end_frame.max(clock.frame() + samples.len() as u64);
    }

    /// Adds the samples that `write` produces, and fades them out as a finger would.
    pub fn fade_out(&mut self, write: impl FnOnce(&mut [f32]), gain: f32, clock: &Clock) {
        let mut scratch = core::mem::take(&mut self.scratch);
        write(&mut scratch);
        scratch.iter_mut().zip(&self.fade).for_each(|(sample, fade)| *sample *= fade);
        self.add(&scratch, gain, clock);
        self.scratch = scratch;
    }

    /// Its sound from this frame to at least one register past the period's end, if it has any.
    #[inline(always)]
    pub fn frames_from(&self, clock: &Clock) -> Option<&[f32]> {
        (clock.frame() < self.end_frame)
            .then(|| &self.ring[clock.frame() as usize & self.index_mask..])
    }

    /// Empties the period that has just ended.
    #[inline(always)]
    pub fn tick(&mut self, clock: &Clock) {
        let start = clock.frame().wrapping_sub(clock.period() as u64);
        if start < self.end_frame {
            self.ring[start as usize & self.index_mask..][..clock.period()].fill(0.0);
        }
    }
}
