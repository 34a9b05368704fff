//! The place where a delay line is read, and how that place moves without a click.

use core::f32::consts::PI;
use core::ops::RangeInclusive;

use fearless_simd::prelude::*;

use super::{Clock, DelayLine, FilterBank, LaneFilter, Row, Window};
use crate::Allpass;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::delay::MAX_DELAY;
use crate::interpolate::smoothstep_unclamped;

/// The allpass alone follows changes of up to this many frames in a control period.
const SLOW_FRAMES: f32 = 0.3;

/// The allpass's range. Beyond it, a whole frame of delay passes between the allpass and the tap.
const FRACTIONS: RangeInclusive<f32> = 0.3..=1.6;

/// How far the tap moves towards a whole frame in each period, while the allpass makes up for it.
const CREEP_FRAMES: f32 = 0.125;

/// Interpolation reads two frames ahead of the tap, so shorter taps stay on whole frames.
const MIN_INTERPOLATED_FRAMES: f32 = 4.0;

/// The longest cross-fade: about the time in which a finger presses a string to the fret.
const FADE_SECONDS: f32 = 0.005;

/// A jump of up to this many frames is faded in one period, and a longer one in proportion.
const SMALL_JUMP_FRAMES: f32 = 2.0;

/// A finger that left a node in fewer round trips would start the other partials again.
const LIFT_ROUND_TRIPS: f32 = 6.0;

/// A new allpass first runs over this many past frames. Its pole is at most 0.54 from the origin,
/// so its transient is then 64 dB down (Hiipakka, section 5.2.3).
const WARM_UP_FRAMES: usize = 12;

/// An earlier tap that is being faded out.
#[derive(Clone, Copy, Debug)]
struct Fade {
    delay: f32,
    /// From 0 to 1, at the start of this period.
    progress: f32,
    progress_per_period: f32,
}

/// A finger on a node of a harmonic.
#[derive(Clone, Copy, Debug)]
struct Node {
    harmonic: u8,
    loop_frames: f32,
    held: bool,
    /// How firmly it touches at the start and the end of this period, from 0 to 1.
    pressure: [f32; 2],
}

/// Reads a [`DelayLine`] at a delay that may change, with a first-order [`Allpass`] after it.
///
/// At rest the tap is on a whole frame, and the lossless allpass adds the fraction. Slow changes
/// move the allpass alone. Fast ones move the tap itself through Lagrange interpolation, which has
/// no state to upset. Jumps cross-fade between two taps. This is the hybrid method of Hiipakka's
/// section 5.2.4, arranged so that the allpasses of many taps can run in one [`FilterBank`].
///
/// At each control tick call [`glide_to`](Self::glide_to) or [`jump_to`](Self::jump_to), and then
/// [`tune`](Self::tune). The example `mandolin` shows the whole loop.
#[derive(Clone, Copy, Debug)]
pub struct MovingTap {
    /// The tap's delay in frames at the start and the end of this period.
    start: f32,
    end: f32,
    /// The allpass's delay at the end of this period, near 1.
    fraction: f32,
    /// The allpass as it was last tuned.
    allpass: Option<Allpass<f32>>,
    /// The delay at which the allpass must start again, after a whole frame has passed to the tap.
    restart_fraction: Option<f32>,
    fade: Option<Fade>,
    node: Option<Node>,
    /// The delay in whole frames, while reading needs no arithmetic.
    direct: Option<usize>,
}

impl MovingTap {
    /// A tap at rest. With its allpass it delays by `delay` frames, at least 1.1.
    pub fn new(delay: f32) -> Self {
        let whole = ((delay - 0.5) as usize).clamp(1, MAX_DELAY);
        let (start, end, fraction) = (whole as f32, whole as f32, (delay - whole as f32).max(0.1));
        let (allpass, restart_fraction, fade, node) = (None, None, None, None);
        Self { start, end, fraction, allpass, restart_fraction, fade, node, direct: Some(whole) }
    }

    /// Whether it reads one whole frame, with no interpolation or cross-fade.
    #[inline(always)]
    pub fn is_direct(&self) -> bool {
        self.direct.is_some()
    }

    /// Whether a cross-fade is under way. Another jump should wait until it is over.
    #[inline(always)]
    pub fn is_fading(&self) -> bool {
        self.fade.is_some()
    }

    /// The most frames that can be read before any is written: the longest step of a feedback loop.
    #[inline(always)]
    pub fn max_step(&self) -> usize {
        self.direct.unwrap_or_else(|| {
            let nearest =
                self.start.min(self.end).min(self.fade.map_or(f32::MAX, |fade| fade.delay));
            (nearest as u32 as usize).saturating_sub(1).max(1)
        })
    }

    /// The longest delay that it reads at. The line must keep 16 frames more.
    #[inline(always)]
    pub fn max_delay(&self) -> usize {
        self.direct.unwrap_or_else(|| {
            let furthest = self.start.max(self.end).max(self.fade.map_or(0.0, |fade| fade.delay));
            (furthest + self.node.map_or(0.0, |node| node.loop_frames)) as u32 as usize
        })
    }

    /// Lays a finger on a node, so that a loop of `loop_frames` keeps only the multiples of one
    /// harmonic. The tap then reads up to a whole loop further back.
    pub fn touch_node(&mut self, harmonic: u8, loop_frames: f32) {
        if self.end >= MIN_INTERPOLATED_FRAMES && harmonic > 0 {
            let loop_frames = loop_frames.max(1.0).min(MAX_DELAY as f32);
            self.node = Some(Node { harmonic, loop_frames, held: true, pressure: [1.0; 2] });
            self.direct = None;
        }
    }

    /// Starts to lift that finger.
    #[inline(always)]
    pub fn release_node(&mut self) {
        if let Some(node) = &mut self.node {
            node.held = false;
        }
    }

    /// Moves smoothly, so that tap and allpass delay by `delay` frames at the end of this period.
    #[inline(always)]
    pub fn glide_to(&mut self, delay: f32, clock: &Clock) {
        self.move_to(delay, false, clock);
    }

    /// Cross-fades to another delay in at most 5 ms, without the pitches in between.
    #[inline(always)]
    pub fn jump_to(&mut self, delay: f32, clock: &Clock) {
        self.move_to(delay, true, clock);
    }

    #[inline(always)]
    fn move_to(&mut self, delay: f32, jump: bool, clock: &Clock) {
        let fraction = delay - self.end;
        let slow = (fraction - self.fraction).abs() <= SLOW_FRAMES;
        if self.is_direct() && slow && FRACTIONS.contains(&fraction) {
            self.fraction = fraction;
        } else {
            self.advance_fades(clock);
            self.move_tap(delay.max(1.1).min(MAX_DELAY as f32), jump, clock);
            self.direct = self.find_direct();
        }
    }

    fn advance_fades(&mut self, clock: &Clock) {
        self.start = self.end;
        if let Some(fade) = &mut self.fade {
            fade.progress += fade.progress_per_period;
        }
        self.fade.take_if(|fade| fade.progress >= 1.0);
        if let Some(Node { loop_frames, held, pressure, .. }) = &mut self.node {
            let lifted = pressure[1] - clock.period() as f32 / (LIFT_ROUND_TRIPS * *loop_frames);
            *pressure = [pressure[1], if *held { 1.0 } else { lifted.max(0.0) }];
        }
        self.node.take_if(|node| node.pressure[0] == 0.0);
    }

    fn move_tap(&mut self, delay: f32, jump: bool, clock: &Clock) {
        let wanted = delay - self.fraction;
        let change = wanted - self.end;
        let fast = change.abs() > SLOW_FRAMES;
        if wanted.min(self.end) < MIN_INTERPOLATED_FRAMES {
            let new = Self { allpass: self.allpass, ..Self::new(delay) };
            *self = Self { restart_fraction: (new.end != self.end).then_some(new.fraction), ..new };
        } else if fast && jump {
            // It lands on the whole frame that moves the allpass least, and needs no interpolation.
            let landing = (wanted.clamp(delay - 1.05, delay - 0.85) + 0.5).floor();
            let landing = landing.max(MIN_INTERPOLATED_FRAMES);
            let slowest = clock.period_seconds() * FADE_SECONDS.recip();
            let speed = (SMALL_JUMP_FRAMES / (landing - self.end).abs()).max(slowest).min(1.0);
            let fade = Fade { delay: self.end, progress: 0.0, progress_per_period: speed };
            self.fade = (landing != self.end).then_some(fade);
            self.start = landing;
            self.end = landing;
            self.fraction = (delay - landing).max(0.25);
        } else if fast {
            // A tap that fell back as fast as time passes would read the same frame again and again.
            let period = clock.period() as f32;
            self.end += change.clamp(-2.0 * period, 0.75 * period);
        } else if self.find_direct().is_some() && !FRACTIONS.contains(&(self.fraction + change)) {
            let passed = 1.0_f32.copysign(self.fraction - 1.0);
            self.start = self.end + passed;
            self.end += passed;
            self.restart_fraction = Some(self.fraction - passed);
            self.fraction = self.fraction - passed + change;
        } else {
            if self.whole_delay().is_none() || !FRACTIONS.contains(&(delay - self.end)) {
                let whole = ((delay - 0.5) as u32 as f32).max(MIN_INTERPOLATED_FRAMES);
                let close = (whole - wanted).abs() <= CREEP_FRAMES + change.abs();
                let nearer = wanted + CREEP_FRAMES.copysign(whole - wanted);
                self.end = if close { whole } else { nearer };
            }
            self.fraction = (delay - self.end).clamp(0.25, 2.0);
        }
    }

    fn find_direct(&self) -> Option<usize> {
        self.whole_delay().filter(|_| self.fade.is_none() && self.node.is_none())
    }

    /// The tap's delay, if it stays on a whole frame for this period.
    #[inline(always)]
    fn whole_delay(&self) -> Option<usize> {
        as_whole(self.end).filter(|_| self.start == self.end)
    }

    /// Sets this tap's lane of `allpasses` for the period, so that the delay is exact for a tone
    /// with a period of `tone_frames`. It returns whether the allpass is on a ramp.
    #[inline(always)]
    pub fn tune(
        &mut self,
        tone_frames: f32,
        line: &DelayLine,
        allpasses: &mut FilterBank<Allpass<f32>>,
        lane: usize,
        clock: &Clock,
    ) -> bool {
        let end = allpass_for(self.fraction, tone_frames);
        let mut start = self.allpass.replace(end).unwrap_or(end);
        if let Some(fraction) = self.restart_fraction.take() {
            start = allpass_for(fraction, tone_frames);
            let past = &line.window(self.max_delay() + WARM_UP_FRAMES + 1)[..=WARM_UP_FRAMES];
            let mut warm = Allpass { x1: past[0], y1: past[0], ..start };
            past[1..].iter().for_each(|&sample| _ = warm.step(sample));
            allpasses.set_state(lane, warm);
        }
        allpasses.ramp(lane, start, end, clock);
        start.a1 != end.a1
    }

    /// The next `frames` frames, to be sent through the allpass. They are taken straight from the
    /// line if the tap [is direct](Self::is_direct), and otherwise computed in `scratch`.
    #[inline(always)]
    pub fn read<'a, S: Simd>(
        &self,
        simd: S,
        line: &'a DelayLine,
        frames: usize,
        scratch: &'a mut Window,
        clock: &Clock,
    ) -> &'a Window {
        if let Some(delay) = self.direct {
            return line.window(delay);
        }
        let frames = frames.min(clock.period() - clock.offset());
        super::out_of_line(
            simd,
            #[inline(always)]
            || self.read_moving(simd, line, frames, scratch, clock),
        );
        scratch
    }

    #[inline(always)]
    fn read_moving<S: Simd>(
        &self,
        simd: S,
        line: &DelayLine,
        frames: usize,
        out: &mut Window,
        clock: &Clock,
    ) {
        let width = S::f32s::LEN;
        let window = |delay: Option<usize>| delay.map(|delay| line.window(delay));
        let new = window(self.whole_delay());
        let old = window(self.fade.and_then(|fade| as_whole(fade.delay)));

        for at in (0..frames).step_by(width) {
            let time = &Row::OFFSETS.0[clock.offset() + at + 1..][..width];
            let progress = (S::f32s::from_slice(simd, time) * clock.frame_share).min(1.0);
            let delay = progress * (self.end - self.start) + self.start;
            let mut value = match new {
                Some(past) => S::f32s::from_slice(simd, &past[at..][..width]),
                None => line.interpolate(simd, at, delay),
            };
            if let Some(Node { harmonic, loop_frames, pressure, .. }) = self.node {
                // The mean of evenly spaced points around the loop keeps the harmonic's multiples.
                let (points, mut sum) = (f32::from(harmonic), value);
                for point in 1..harmonic {
                    let further = loop_frames * f32::from(point) / points;
                    sum += line.interpolate(simd, at, delay + further);
                }
                let pressure = progress * (pressure[1] - pressure[0]) + pressure[0];
                value += (sum / points - value) * pressure;
            }
            if let Some(fade) = self.fade {
                let left = (progress * -fade.progress_per_period + (1.0 - fade.progress)).max(0.0);
                let old = match old {
                    Some(past) => S::f32s::from_slice(simd, &past[at..][..width]),
                    None => line.interpolate(simd, at, S::f32s::splat(simd, fade.delay)),
                };
                value += (old - value) * smoothstep_unclamped::<f32, _>(left);
            }
            value.store_slice(&mut out[at..][..width]);
        }
    }
}

/// A delay as a count of frames, if it has no fraction.
#[inline(always)]
fn as_whole(delay: f32) -> Option<usize> {
    (delay as i32 as f32 == delay).then_some(delay as u32 as usize)
}

/// [`Allpass::set_delay`] with its two sines as short series, since this runs at every tick.
#[inline(always)]
fn allpass_for(fraction: f32, tone_frames: f32) -> Allpass<f32> {
    let half_angle = PI / tone_frames.max(4.0);
    let sine = |frames: f32| {
        let square = (half_angle * frames).powi(2);
        frames * (1.0 - square * (1.0 / 6.0 - square * (1.0 / 120.0 - square * (1.0 / 5040.0))))
    };
    let a1 = (sine(1.0 - fraction) / sine(1.0 + fraction)).clamp(-0.9, 0.9);
    Allpass { a1, x1: 0.0, y1: 0.0 }
}
