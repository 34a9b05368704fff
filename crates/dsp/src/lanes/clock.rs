//! The control clock, and gains that move on it.

use fearless_simd::Simd;

use super::{Lanes, MAX_PERIOD, Row};
use crate::Arithmetic;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The time constant with which settings follow a change. It is too short to be heard as a glide.
const SMOOTHING_SECONDS: f32 = 0.003;

/// Counts frames, and divides them into control periods of at most 2 ms.
///
/// Slow work, such as computing coefficients, is done at the start of each period: a control tick.
/// The periods lie on absolute frames, so the sound does not depend on the caller's block size.
///
/// ```
/// let mut clock = tirando_dsp::lanes::Clock::new(48_000);
/// clock.advance(100);
/// assert_eq!((clock.period(), clock.offset()), (64, 36));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    frame: u64,
    rate: f32,
    period: usize,
    period_seconds: f32,
    /// One frame as a share of the period.
    pub(super) frame_share: f32,
    smoothing: f32,
}

impl Clock {
    /// A clock at frame 0. The rate is in hertz, and is clamped to the range from 8 to 192 kHz.
    pub fn new(rate: u32) -> Self {
        let period = match rate {
            ..16_000 => MAX_PERIOD / 4,
            16_000..32_000 => MAX_PERIOD / 2,
            _ => MAX_PERIOD,
        };
        let rate = rate.clamp(8000, 192_000) as f32;
        let period_seconds = period as f32 / rate;
        let smoothing = 1.0 - (-period_seconds / SMOOTHING_SECONDS).exp();
        let frame_share = (period as f32).recip();
        Self { frame: 0, rate, period, period_seconds, frame_share, smoothing }
    }

    /// Counts frames that have been rendered.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.frame += frames as u64;
    }

    /// The next frame to be rendered.
    #[inline(always)]
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// How far that frame is into its control period.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.frame as usize & (self.period - 1) & (MAX_PERIOD - 1)
    }

    /// The sample rate in hertz.
    #[inline(always)]
    pub fn rate(&self) -> f32 {
        self.rate
    }

    /// The frames in a control period: a power of two, at most [`MAX_PERIOD`].
    #[inline(always)]
    pub fn period(&self) -> usize {
        self.period.min(MAX_PERIOD)
    }

    /// The same time in seconds.
    #[inline(always)]
    pub fn period_seconds(&self) -> f32 {
        self.period_seconds
    }

    /// Converts seconds to the nearest count of frames.
    pub fn frames(&self, seconds: f32) -> u64 {
        (f64::from(seconds) * f64::from(self.rate)).round() as u64
    }

    /// The share of its remaining distance that a smoothed setting moves in one period.
    #[inline(always)]
    pub fn smoothing(&self) -> f32 {
        self.smoothing
    }

    /// Moves a value towards its target for one period. It snaps to the target once it is close.
    #[inline]
    pub fn approach(&self, value: f32, target: f32) -> f32 {
        let gap = target - value;
        if gap.abs() <= 1e-6 + 1e-5 * target.abs() { target } else { value + self.smoothing * gap }
    }
}

/// A gain that [approaches](Clock::approach) its target, in a straight line within each period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Smoothed {
    start: f32,
    slope: f32,
    end: f32,
}

impl Smoothed {
    /// A gain that rests at this value.
    pub fn new(value: f32) -> Self {
        Self { start: value, slope: 0.0, end: value }
    }

    /// Starts a new control period.
    #[inline]
    pub fn tick(&mut self, target: f32, clock: &Clock) {
        if !self.rests_at(target) {
            self.start = self.end;
            self.end = clock.approach(self.end, target);
            self.slope = (self.end - self.start) * clock.frame_share;
        }
    }

    /// Its value `offset` frames into the period.
    #[inline(always)]
    pub fn at(&self, offset: usize) -> f32 {
        if offset == 0 { self.start } else { self.start + self.slope * offset as i32 as f32 }
    }

    /// One register of its values, from `offset` frames into the period.
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, simd: S, offset: usize) -> Lanes<S> {
        Lanes::splat(simd, self.slope)
            .multiply_add(Row::OFFSETS.load(simd, offset), Lanes::splat(simd, self.start))
    }

    /// Whether its value changes within this period.
    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.slope != 0.0
    }

    /// Whether it has this value for the whole period.
    #[inline(always)]
    pub fn rests_at(&self, value: f32) -> bool {
        self.start == value && self.end == value
    }
}
