//! The rule for when a sound ends, in a file and in live play.

use crate::control::event::frame_at;

/// The level is measured in windows of this many frames, so that block size does not move the end.
const WINDOW_FRAMES: u64 = 2048;
/// The sound has died away when it is below the last bit of 16, and 80 dB below its own peak...
const QUIET_LEVEL: f32 = 1.0 / 65_536.0;
const QUIET_SHARE_OF_PEAK: f32 = 1e-4;
/// ...for longer than one period of the slowest string, at 5 Hz.
const QUIET_SECONDS: f64 = 0.25;
/// Feedback and lossless strings never die away, so they end this long after the last event.
pub(super) const MAX_TAIL_SECONDS: f64 = 30.0;
const TAIL_FADE_SECONDS: f64 = 2.0;
/// The fade of a sound that is stopped or cut to length: just enough to avoid a click.
const CUT_FADE_SECONDS: f64 = 0.005;

#[derive(Clone, Debug, Default)]
pub(super) struct Ending {
    pub ends_when_quiet: bool,
    /// The frame of a set length or a stop.
    pub cut_frame: Option<u64>,
    /// The frame at which the sound died away.
    quiet_end_frame: Option<u64>,
    /// The frame at which an overlong tail ends. It is fixed once its fade has begun.
    tail_end_frame: Option<u64>,
    /// Silence before this frame is a rest, not the end.
    last_event_frame: u64,
    /// Later than the last event if that is a strum or a tremolo.
    last_pluck_frame: u64,
    peak: f32,
    window_peak: f32,
    quiet_frames: u64,
}

impl Ending {
    /// Notes an event that starts at one frame, and may go on plucking until another.
    pub fn expect_event(&mut self, start: u64, end: u64) {
        self.last_event_frame = self.last_event_frame.max(start);
        self.last_pluck_frame = self.last_pluck_frame.max(end);
    }

    pub fn stop(&mut self, now: u64, rate: u32) {
        let frame = now + frame_at(CUT_FADE_SECONDS, rate);
        self.cut_frame = Some(self.cut_frame.map_or(frame, |cut| cut.min(frame)));
    }

    /// Notes that the sound has died away at a frame.
    pub fn fall_quiet(&mut self, frame: u64) {
        if self.ends_when_quiet {
            self.quiet_end_frame = Some(frame);
        }
    }

    /// How many frames remain after `now`, as far as is known yet.
    pub fn frames_left(&self, now: u64) -> u64 {
        let ends = [self.cut_frame, self.quiet_end_frame, self.tail_end_frame];
        ends.into_iter().flatten().min().unwrap_or(u64::MAX).saturating_sub(now)
    }

    pub fn was_faded_out(&self, now: u64) -> bool {
        self.tail_end_frame == Some(now)
    }

    /// The most frames that the next call of [`process`](Self::process) may take.
    pub fn max_frames(&self, now: u64) -> usize {
        self.frames_left(now).min(WINDOW_FRAMES - now % WINDOW_FRAMES) as usize
    }

    /// Measures the frames from `start` on, and fades those that are near the end.
    pub fn process(&mut self, start: u64, rate: u32, left: &mut [f32], right: &mut [f32]) {
        let next = start + left.len() as u64;
        self.window_peak = self.window_peak.max(peak(left)).max(peak(right));
        if next.is_multiple_of(WINDOW_FRAMES) {
            self.close_window(next, rate);
        }
        let tail_fade = frame_at(TAIL_FADE_SECONDS, rate);
        let tail_end = self.last_pluck_frame.saturating_add(frame_at(MAX_TAIL_SECONDS, rate));
        if self.ends_when_quiet && next + tail_fade > tail_end {
            self.tail_end_frame.get_or_insert(tail_end.max(start + tail_fade));
        }
        let cut_fade = frame_at(CUT_FADE_SECONDS, rate);
        for (end, fade) in [(self.cut_frame, cut_fade), (self.tail_end_frame, tail_fade)] {
            let Some(end) = end.filter(|&end| next + fade > end) else { continue };
            for (frame, (left, right)) in (start..).zip(left.iter_mut().zip(&mut *right)) {
                let gain = (end.saturating_sub(frame + 1) as f32 / fade as f32).min(1.0);
                *left *= gain;
                *right *= gain;
            }
        }
    }

    fn close_window(&mut self, end: u64, rate: u32) {
        let level = core::mem::take(&mut self.window_peak);
        self.peak = self.peak.max(level);
        let is_quiet = end - WINDOW_FRAMES >= self.last_event_frame
            && level <= QUIET_LEVEL.min(QUIET_SHARE_OF_PEAK * self.peak);
        self.quiet_frames = if is_quiet { self.quiet_frames + WINDOW_FRAMES } else { 0 };
        if self.quiet_frames >= frame_at(QUIET_SECONDS, rate) {
            self.fall_quiet(end);
        }
    }
}

/// The largest magnitude. Comparing the samples as integers lets the compiler vectorize the loop.
fn peak(samples: &[f32]) -> f32 {
    let largest = samples.iter().map(|sample| sample.abs().to_bits() as i32).fold(0, i32::max);
    f32::from_bits(largest as u32)
}
