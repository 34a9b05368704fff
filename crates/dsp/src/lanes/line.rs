//! A delay line that is read and written many frames at a time.

use fearless_simd::prelude::*;

use super::{Clock, MAX_PERIOD, MAX_WIDTH, Row, Window};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::delay::MAX_DELAY;
use crate::interpolate::{lagrange, smoothstep};

/// When the line grows, its oldest frames are faded in over this many, so that they make no click.
const FADE_IN_FRAMES: usize = 48;

/// A delay line in which any [`Window`] of the past is one contiguous slice.
///
/// It is a ring buffer whose start is repeated after its end. The ring is only as long as the delay
/// needs, so that many lines fit in the processor's cache, and it grows without allocating. It is
/// written in steps that do not cross a tick of the [`Clock`].
///
/// ```
/// use tirando_dsp::lanes::DelayLine;
///
/// let mut line = DelayLine::new(1000, 100);
/// line.next_frames()[..3].copy_from_slice(&[1.0, 2.0, 3.0]);
/// line.advance(3);
/// assert_eq!(line.window(2)[..2], [2.0, 3.0]);
/// ```
#[derive(Clone, Debug)]
pub struct DelayLine {
    samples: Box<[f32]>,
    /// Where the ring starts in `samples`. It is aligned to a cache line.
    origin: usize,
    /// The ring's length. It is a multiple of the control period, so no step wraps around.
    size: usize,
    /// Where in the ring the next frame goes.
    head: usize,
    history: usize,
    max_history: usize,
}

/// The ring that holds so many frames, the register that a step may write past its end, and a
/// period that may be taken back.
fn ring_size(frames: usize) -> usize {
    (frames + MAX_WIDTH + MAX_PERIOD).next_multiple_of(MAX_PERIOD)
}

impl DelayLine {
    /// A silent line that keeps `history` frames of the past, and can grow to `max_history`.
    pub fn new(max_history: usize, history: usize) -> Self {
        let max_history = max_history.min(MAX_DELAY);
        let samples = vec![0.0; MAX_WIDTH + ring_size(max_history) + MAX_PERIOD].into();
        let mut line = Self { samples, origin: 0, size: 0, head: 0, history: 0, max_history };
        line.reset(history, &Clock::new(48_000));
        line
    }

    /// Fills the line with silence, and keeps `history` frames from now on.
    pub fn reset(&mut self, history: usize, clock: &Clock) {
        self.origin = self.samples.as_ptr().align_offset(size_of::<[f32; MAX_WIDTH]>()) % MAX_WIDTH;
        self.history = history.min(self.max_history);
        self.size = ring_size(self.history);
        self.head = clock.offset();
        self.samples[self.origin..][..self.size + MAX_PERIOD].fill(0.0);
    }

    /// How many frames of the past it keeps.
    pub fn history(&self) -> usize {
        self.history
    }

    /// Keeps at least so many frames from now on. Those that it has not kept read as silence.
    #[inline(always)]
    pub fn keep(&mut self, history: usize) {
        if history > self.history && self.history < self.max_history {
            self.grow(history);
        }
    }

    #[cold]
    fn grow(&mut self, history: usize) {
        let (before, head) = (self.history, self.origin + self.head);
        self.history = history.saturating_add(2 * FADE_IN_FRAMES).min(self.max_history);
        let size = ring_size(self.history);
        self.samples.copy_within(head..self.origin + self.size, head + size - self.size);
        self.size = size;
        for age in before.saturating_sub(FADE_IN_FRAMES) + 1..=size {
            let (index, from_edge) = (self.index(age), before.saturating_sub(age) as f32);
            self.samples[index] *= smoothstep(from_edge / FADE_IN_FRAMES as f32);
        }
        self.repeat_start();
    }

    #[inline(always)]
    fn index(&self, age: usize) -> usize {
        let wrapped = if age > self.head { self.head + self.size } else { self.head };
        self.origin.wrapping_add(wrapped.wrapping_sub(age))
    }

    /// The frame that was written `age` frames before the next one. The newest has age 1.
    #[inline(always)]
    pub fn at(&self, age: usize) -> f32 {
        self.samples.get(self.index(age)).copied().unwrap_or(0.0)
    }

    /// That frame and those that follow it. Only the first `age` of them have been written yet.
    #[inline(always)]
    pub fn window(&self, age: usize) -> &Window {
        let rest = self.samples.get(self.index(age)..);
        rest.and_then(<[f32]>::first_chunk).unwrap_or(&[0.0; MAX_PERIOD])
    }

    /// The last `frames` frames, oldest first, in two pieces.
    pub fn last(&self, frames: usize) -> [&[f32]; 2] {
        let (newer, older) = self.samples[self.origin..][..self.size].split_at(self.head);
        let wrapped = frames.min(self.size).saturating_sub(newer.len());
        [&older[older.len() - wrapped..], &newer[newer.len().saturating_sub(frames)..]]
    }

    /// Where the next frames are to be written, up to one register more than the step has.
    #[inline(always)]
    pub fn next_frames(&mut self) -> &mut [f32] {
        &mut self.samples[self.origin + self.head..][..MAX_PERIOD]
    }

    /// Makes the frames that have just been written part of the past.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        if self.head < MAX_PERIOD {
            self.repeat_start();
        }
        self.head = if frames < self.size - self.head { self.head + frames } else { 0 };
    }

    /// Writes one step of a period's signal, from the clock's frame on, and advances.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, signal: &Row, frames: usize, clock: &Clock) {
        let next = self.next_frames();
        for register in 0..frames.min(MAX_PERIOD).div_ceil(S::f32s::LEN) {
            let at = register * S::f32s::LEN;
            signal.load(simd, clock.offset() + at).store(&mut next[at..]);
        }
        self.advance(frames);
    }

    /// Takes back the last frames, which must all lie in the current control period.
    #[doc(hidden)]
    pub fn rewind(&mut self, frames: usize) {
        self.head = self.head.saturating_sub(frames);
    }

    #[inline(always)]
    fn repeat_start(&mut self) {
        let (ring, after) = self.samples[self.origin..].split_at_mut(self.size);
        after[..MAX_PERIOD].copy_from_slice(&ring[..MAX_PERIOD]);
    }

    /// Reads one register of frames, from `at` frames into the step, each at its own delay. The
    /// delays must rise or fall steadily from the first to the last.
    #[inline(always)]
    pub(super) fn interpolate<S: Simd>(&self, simd: S, at: usize, delays: S::f32s) -> S::f32s {
        let (wholes, width) = (delays.floor(), S::f32s::LEN);
        let (first, last) = (wholes.as_slice()[0] as u32, wholes.as_slice()[width - 1] as u32);
        let mut values = wholes;
        // Unless the tap moves very fast, the frames have only one or two different whole delays.
        for delay in first.min(last)..first.max(last) + 1 {
            let past = self.window((delay as usize + 2).saturating_sub(at));
            let points = [
                S::f32s::from_slice(simd, &past[3..][..width]),
                S::f32s::from_slice(simd, &past[2..][..width]),
                S::f32s::from_slice(simd, &past[1..][..width]),
                S::f32s::from_slice(simd, &past[..width]),
            ];
            let these = wholes.simd_eq(S::f32s::splat(simd, delay as i32 as f32));
            values = these.select(lagrange(points, delays - wholes), values);
        }
        values
    }
}
