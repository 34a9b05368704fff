//! Playing at sample rates that a guitar does not support.

#[cfg(target_os = "none")]
use crate::bare::*;

const MIN_RATE: f64 = 8_000.0;
const MAX_RATE: f64 = 192_000.0;
/// The most guitar frames that are rendered at a time. It also bounds the conversion factor.
const CHUNK_FRAMES: usize = 256;

/// Converts a guitar's sound to a host's sample rate outside 8 to 192 kHz, by a whole factor.
///
/// Above that range it interpolates linearly: the guitar then runs at 96 kHz or more, so the images
/// lie far above hearing. Below the range it averages. Within it, samples pass unchanged.
#[derive(Clone, Debug)]
pub struct RateBridge {
    /// Host frames for each guitar frame, and the reverse. At most one of them is above 1.
    up: usize,
    down: usize,
    /// How many host frames have passed since the last guitar frame.
    phase: usize,
    /// For each channel, the two guitar samples that are being interpolated.
    ends: [[f32; 2]; 2],
}

impl RateBridge {
    /// Returns the bridge for a host's rate and the rate to build the guitar for, or `None` if the
    /// host's rate is more than 256 times out of range.
    pub fn new(rate: f64) -> Option<(Self, u32)> {
        let (up, down) = ((rate / MAX_RATE).ceil(), (MIN_RATE / rate).ceil());
        let bridge = Self { up: up as usize, down: down as usize, phase: 0, ends: [[0.0; 2]; 2] };
        let is_valid = [up, down].iter().all(|it| (1.0..=CHUNK_FRAMES as f64).contains(it));
        is_valid.then(|| (bridge, (rate * down / up).round() as u32))
    }

    /// Forgets earlier samples.
    pub fn reset(&mut self) {
        self.phase = 0;
        self.ends = [[0.0; 2]; 2];
    }

    /// Fills two channels of equal length. It takes no frame from `source` before it is needed.
    pub fn render(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        mut source: impl FnMut(&mut [f32], &mut [f32]),
    ) {
        let Self { up, down, .. } = *self;
        if up == down {
            return source(left, right);
        }
        let mut input = [[0.0; CHUNK_FRAMES]; 2];
        let frames = CHUNK_FRAMES / down;
        for (left, right) in left.chunks_mut(frames).zip(right.chunks_mut(frames)) {
            let end = self.phase + left.len();
            let needed = (end.div_ceil(up) - self.phase.div_ceil(up)) * down;
            let [input_left, input_right] = &mut input;
            source(&mut input_left[..needed], &mut input_right[..needed]);
            for ((output, input), [from, to]) in
                [left, right].into_iter().zip(&input).zip(&mut self.ends)
            {
                let mut means = input.chunks(down).map(|it| it.iter().sum::<f32>() / down as f32);
                for (sample, step) in output.iter_mut().zip((0..up).cycle().skip(self.phase)) {
                    if step == 0 {
                        *from = *to;
                        *to = means.next().unwrap_or_default();
                    }
                    *sample = *from + (*to - *from) * (step + 1) as f32 / up as f32;
                }
            }
            self.phase = end % up;
        }
    }
}
