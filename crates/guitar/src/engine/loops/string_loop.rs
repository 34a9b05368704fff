//! One loop: keeps its delay line and its lane of the filters in tune.

use core::f32::consts::TAU;

use tirando_dsp::interpolate::smoothstep;
use tirando_dsp::lanes::{Clock, DelayLine, MovingTap};

use super::{LoopFilter, LoopFilters, MIN_LOOP_FRAMES, MIN_LOOP_HERTZ};
#[cfg(target_os = "none")]
use crate::bare::*;

/// The line keeps this many frames beyond the tap, for interpolation and for ending a note.
const MARGIN_FRAMES: usize = 48;

/// A loop at rest cannot gain energy, but no bound is known for every way of moving one. If it ever
/// passes this amplitude, far beyond any real sound, it is emptied before it can overflow.
const RUNAWAY_AMPLITUDE: f32 = 1e16;

/// A loop's length in frames, and the filter that was designed for that length.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Tuning {
    pub period: f32,
    pub filter: LoopFilter,
}

/// The pitch at which the string is stopped, before bends and vibrato.
#[derive(Clone, Copy, Debug, PartialEq)]
struct StoppedPitch {
    /// The length that the filter was designed for.
    period: f32,
    /// A small further factor on the frequency, for which the filter is not designed again.
    fine_ratio: f32,
}

#[derive(Clone, Debug)]
pub(in crate::engine) struct StringLoop {
    lane: usize,
    pub line: DelayLine,
    pub tap: MovingTap,
    /// The line always keeps enough of the past for the finger to leave its fret.
    open_history: usize,
    max_delay: f32,
    stopped: StoppedPitch,
    /// A new stopped pitch, which waits for the tap's cross-fade to end.
    next_stopped: Option<StoppedPitch>,
    /// The sounding frequency over that of `stopped.period`, and the loop's length in frames.
    ratio: f32,
    length: f32,
    /// The bridge's phase delay at the fundamental.
    bridge_delay_cycles: f32,
    filter: LoopFilter,
    target: LoopFilter,
    /// The share of the way from the last filter to `target` that is left.
    remaining: f32,
    /// The ratio for which the target's gain and delay hold, and its gain at a ratio of 1.
    target_ratio: f32,
    stopped_gain: f32,
    /// Whether the last tick left anything on a ramp. The next tick must then run, to end the ramp.
    ramping: bool,
}

impl StringLoop {
    pub fn new(index: usize, open_period: f32, clock: &Clock) -> Self {
        let open_history = open_period as usize + MARGIN_FRAMES + 16;
        // Notches and a bridge that lead in phase make the delay a little longer than the period.
        let max_delay = 1.15 * clock.rate() / MIN_LOOP_HERTZ;
        Self {
            lane: super::kernel::lane(index),
            line: DelayLine::new(max_delay as usize + 4 * MARGIN_FRAMES, open_history),
            tap: MovingTap::new(open_period),
            open_history,
            max_delay,
            stopped: StoppedPitch { period: open_period, fine_ratio: 1.0 },
            next_stopped: None,
            ratio: 1.0,
            length: open_period,
            bridge_delay_cycles: 0.0,
            filter: LoopFilter::default(),
            target: LoopFilter::default(),
            remaining: 0.0,
            target_ratio: 1.0,
            stopped_gain: 0.0,
            ramping: true,
        }
    }

    /// The loop's length now, in frames.
    pub fn length(&self) -> f32 {
        self.length
    }

    /// The frames of the wave's last round trip that are in the delay line, in two pieces.
    pub fn last_round_trip(&self) -> [&[f32]; 2] {
        self.line.last(self.tap.max_delay().min(self.length as u32 as usize).max(1))
    }

    /// Whether the last round trip stayed below an amplitude.
    pub fn is_below(&self, amplitude: f32) -> bool {
        self.last_round_trip().into_iter().flatten().all(|sample| sample.abs() < amplitude)
    }

    /// Whether a tick with the same ratio would change nothing.
    pub fn is_resting(&self) -> bool {
        !self.ramping && self.remaining == 0.0 && self.next_stopped.is_none()
    }

    /// Empties the loop, and tunes it at once. `ratio` multiplies its frequency.
    pub fn restart(
        &mut self,
        tuning: Tuning,
        ratio: f32,
        filters: &mut LoopFilters,
        clock: &Clock,
    ) {
        self.stopped = StoppedPitch { period: tuning.period, fine_ratio: 1.0 };
        self.target = tuning.filter;
        self.stopped_gain = tuning.filter.gain;
        self.target_ratio = 1.0;
        self.remaining = 0.0;
        self.next_stopped = None;
        self.ramping = true;
        self.set_ratio(ratio, clock);
        self.filter = self.target;
        self.tap = MovingTap::new(self.delay());
        self.line.reset(self.open_history.max(self.needed_history() + 16), clock);
        filters.reset(self.lane);
        filters.ramp(self.lane, &self.filter, &self.filter, clock);
        filters.set_pitch_ratio(self.lane, self.ratio, self.ratio);
        self.tap.tune(self.length, &self.line, filters.tuning(), self.lane, clock);
    }

    /// Moves to another length and filter while ringing.
    pub fn retune(&mut self, Tuning { period, filter }: Tuning) {
        if filter != self.target {
            self.target = filter;
            self.stopped_gain = filter.gain;
            self.remaining = 1.0;
            self.target_ratio = 1.0;
        }
        let stopped = StoppedPitch { period, fine_ratio: 1.0 };
        self.next_stopped = (stopped != self.stopped).then_some(stopped);
    }

    /// Moves to a frequency close to the one that it was last tuned to, and keeps the filter.
    pub fn fine_tune(&mut self, fine_ratio: f32) {
        let period = self.next_stopped.unwrap_or(self.stopped).period;
        self.next_stopped = Some(StoppedPitch { period, fine_ratio });
    }

    /// Exchanges what belongs to a string, and not to the note that it sounds.
    pub fn swap_places(&mut self, other: &mut Self) {
        core::mem::swap(&mut self.lane, &mut other.lane);
        core::mem::swap(&mut self.open_history, &mut other.open_history);
    }

    pub fn set_bridge_delay(&mut self, cycles: f32) {
        self.bridge_delay_cycles = cycles;
        self.ramping = true;
    }

    /// The length that it will have after the next tick, if its ratio stays the same.
    #[inline(always)]
    pub fn next_length(&self) -> f32 {
        let stopped = self.next_stopped.filter(|_| !self.tap.is_fading());
        stopped.map_or(self.length, |stopped| self.length * stopped.period / self.stopped.period)
    }

    /// Lays a finger on a node of a harmonic, if the line can hold two round trips.
    pub fn touch_node(&mut self, harmonic: u8, clock: &Clock) {
        if self.length < 0.25 * clock.rate() / MIN_LOOP_HERTZ {
            self.tap.touch_node(harmonic, self.length);
            self.line.keep(self.tap.max_delay() + MARGIN_FRAMES);
        }
    }

    /// Starts a period at whose end the frequency is `ratio` times the stopped one.
    #[inline(always)]
    pub fn tick(&mut self, ratio: f32, filters: &mut LoopFilters, clock: &Clock) {
        if self.is_resting() && ratio * self.stopped.fine_ratio == self.ratio {
            return;
        }
        let old_ratio = self.ratio;
        let jump = self.next_stopped.take_if(|_| !self.tap.is_fading());
        self.stopped = jump.unwrap_or(self.stopped);
        self.set_ratio(ratio * self.stopped.fine_ratio, clock);
        let filter_moves = self.remaining > 0.0;
        if filter_moves {
            self.approach_target(filters, clock);
        }
        match jump {
            Some(_) => self.tap.jump_to(self.delay(), clock),
            None => self.tap.glide_to(self.delay(), clock),
        }
        if self.tap.max_delay() > self.max_delay as u32 as usize {
            // A glide to the lowest pitches with a finger on a node would outrun the line.
            self.tap = MovingTap::new(self.delay());
        }
        self.line.keep(self.needed_history());
        let tuning_moves =
            self.tap.tune(self.length, &self.line, filters.tuning(), self.lane, clock);
        filters.set_pitch_ratio(self.lane, old_ratio, self.ratio);
        self.ramping =
            filter_moves || tuning_moves || self.ratio != old_ratio || !self.tap.is_direct();
        if self.line.at(1).abs() > RUNAWAY_AMPLITUDE {
            self.line.reset(self.line.history(), clock);
            filters.reset(self.lane);
        }
    }

    fn approach_target(&mut self, filters: &mut LoopFilters, clock: &Clock) {
        const ARRIVED: f32 = 1e-3;
        // The last period starts and ends on the target, which ends the ramps.
        let (start, remaining) = match self.remaining {
            ..ARRIVED => (self.target, 0.0),
            _ => (self.filter, self.remaining * (1.0 - clock.smoothing())),
        };
        self.filter = start;
        self.remaining = remaining;
        self.filter.blend(self.target, if remaining < ARRIVED { 1.0 } else { clock.smoothing() });
        filters.ramp(self.lane, &start, &self.filter, clock);
    }

    #[inline(always)]
    fn needed_history(&self) -> usize {
        self.tap.max_delay().max(self.length as u32 as usize) + MARGIN_FRAMES
    }

    #[inline(always)]
    fn set_ratio(&mut self, ratio: f32, clock: &Clock) {
        self.ratio = ratio;
        self.length = self.stopped.period / ratio;
        let longest = clock.rate() * MIN_LOOP_HERTZ.recip();
        if !(MIN_LOOP_FRAMES..=longest).contains(&self.length) {
            let too_short = self.length < MIN_LOOP_FRAMES && ratio > 0.0;
            self.length = if too_short { MIN_LOOP_FRAMES } else { longest };
            self.ratio = self.stopped.period / self.length;
        }
        // Within half a semitone the filters' delay changes by far less than a cent's worth.
        if (self.ratio - self.target_ratio).abs() > 0.03 * self.target_ratio {
            self.target_ratio = self.ratio;
            self.remaining = 1.0;
            self.target.delay_frames = self.target.phase_delay(TAU / self.length);
            // A longer round trip must lose more, so that the decay time stays the same.
            self.target.gain = self.stopped_gain.powf(self.ratio.recip());
        }
    }

    /// What the tap and its allpass must delay by: the loop, less the phase delays of filters and bridge.
    #[inline(always)]
    fn delay(&self) -> f32 {
        let cycles = self.filter.notch_delay_cycles + self.bridge_delay_cycles;
        let delay = self.length * (1.0 - cycles) - self.filter.delay_frames;
        delay.max(1.5).min(self.max_delay)
    }

    /// Writes how the wave would go on if the loop were not emptied, by repeating its last period.
    pub fn extrapolate(&self, out: &mut [f32]) {
        let seam = MARGIN_FRAMES - 16;
        // The line must also hold the end of the period before, for the seam.
        let longest = self.line.history().saturating_sub(seam + 2);
        let length = ((self.length + 0.5) as usize).min(longest).max(1);
        let mut done = 0;
        for piece in self.line.last(length) {
            let frames = piece.len().min(out.len() - done);
            out[done..][..frames].copy_from_slice(&piece[..frames]);
            done += frames;
        }
        // Each period differs a little from the last. Mirroring that difference hides the seam.
        let difference = |age: usize| self.line.at(age) - self.line.at(age + length);
        for index in 0..seam.min(out.len()) {
            let mirrored = 2.0 * difference(1) - difference(index + 2);
            out[index] = out[index.checked_sub(length).unwrap_or(index)]
                + mirrored * (1.0 - smoothstep(index as f32 / seam as f32));
        }
        for start in (length.max(seam)..out.len()).step_by(length) {
            let frames = length.min(out.len() - start);
            out.copy_within(start - length..start - length + frames, start);
        }
    }
}
