//! Keeps a stereo signal within full scale.

use crate::Sample;
#[cfg(target_os = "none")]
use crate::bare::*;

/// Just under 1, which some integer formats would wrap to the most negative sample.
const MAX_AMPLITUDE: f64 = 0.98;
/// Peaks above this level restart the hold time, so the gain stops rising before they clip.
const HOLD_LEVEL: f64 = 0.85 * MAX_AMPLITUDE;
/// Longer than a period of the lowest notes, so that the gain does not follow their waveform.
const HOLD_SECONDS: f64 = 0.03;
const RELEASE_DB_PER_SECOND: f64 = 30.0;

/// A peak limiter without look-ahead, so it adds no latency.
///
/// When a sample would exceed 0.98, the gain of both channels drops at once. It is held for 30 ms
/// after the last peak, then rises by 30 dB a second. Quieter sound passes unchanged.
///
/// ```
/// let mut limiter = tirando_dsp::Limiter::<f32>::new(48_000);
/// assert_eq!(limiter.tick_frame([0.5, -0.25]), [0.5, -0.25]);
/// assert_eq!(limiter.tick_frame([1.96, 1.0]), [0.98, 0.5]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Limiter<T = f32> {
    gain: T,
    lowest_gain: T,
    /// The factor by which the gain rises each frame.
    release: T,
    hold_frames: u32,
    hold_frames_left: u32,
}

impl<T: Sample> Limiter<T> {
    /// A limiter for this sample rate in hertz.
    pub fn new(rate: u32) -> Self {
        let rate = f64::from(rate.max(1));
        Self {
            gain: T::one(),
            lowest_gain: T::one(),
            release: T::of(10_f64.powf(RELEASE_DB_PER_SECOND / 20.0 / rate)),
            hold_frames: (HOLD_SECONDS * rate) as u32,
            hold_frames_left: 0,
        }
    }

    /// Limits one frame, left and right.
    #[inline]
    pub fn tick_frame(&mut self, frame: [T; 2]) -> [T; 2] {
        match self.hold_frames_left.checked_sub(1) {
            Some(frames) => self.hold_frames_left = frames,
            None => self.gain = (self.gain * self.release).min(T::one()),
        }
        let peak = frame[0].abs().max(frame[1].abs());
        if peak * self.gain > T::of(HOLD_LEVEL) && peak.is_finite() {
            self.hold_frames_left = self.hold_frames;
            self.gain = self.gain.min(T::of(MAX_AMPLITUDE) / peak);
            self.lowest_gain = self.lowest_gain.min(self.gain);
        }
        frame.map(|sample| sample * self.gain)
    }

    /// The largest gain reduction so far, in decibels, or 0 if there has been none.
    pub fn max_reduction_db(&self) -> f64 {
        20.0 * self.lowest_gain.as_f64().recip().log10()
    }

    /// Returns to full gain, and forgets the largest reduction.
    pub fn reset(&mut self) {
        self.gain = T::one();
        self.lowest_gain = T::one();
        self.hold_frames_left = 0;
    }
}
