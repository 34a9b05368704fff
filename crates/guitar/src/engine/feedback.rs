//! Croson's feedback between strings and from the amplifier, and the automatic controls that keep it from running away.

use core::f32::consts::TAU;

use fearless_simd::Simd;
use tirando_dsp::lanes::{Clock, DelayLine, MAX_PERIOD, Row, Smoothed};

use super::Waves;
use super::string::GuitarString;
use crate::FeedbackControl;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::instrument::MAX_STRINGS;

/// Feedback never takes a loop beyond this amplitude, a few times that of a mezzoforte pluck.
const MAX_AMPLITUDE: f32 = 0.6;

/// The shares of the ceiling at which the controls start to close, and at which they are shut.
/// Croson's start at 80 %. Starting sooner keeps a fast howl from overshooting.
const CONTROL_START: f32 = 0.6;
const CONTROL_SHUT: f32 = 0.99;

/// Croson's control stays shut until the next note, so a howl that overshoots dies. Ours opens again
/// over this time, too slowly to pump.
const REOPEN_SECONDS: f32 = 2.0;

/// The cutoff of the lowpass control when it is open and when it is shut.
const OPEN_HERTZ: f32 = 12_000.0;
const SHUT_HERTZ: f32 = 1.0;

/// Feedback is kept from building up an offset by a highpass at this frequency.
const HIGHPASS_HERTZ: f32 = 10.0;

/// The loudspeaker's sound takes this long to reach the guitar, from 1.5 m away.
const AIR_SECONDS: f32 = 0.0044;

/// The share of that sound that a string takes up on each round trip, at full feedback. It is a few
/// times what an electric guitar's low partials lose.
const AIR_GAIN: f32 = 0.03;

/// What comes into one string.
#[derive(Clone, Copy, Debug, Default)]
struct Path {
    gain: Smoothed,
    air_gain: Smoothed,
    /// How far the control has closed, from 0 to 1. It opens again slowly, and at a pluck.
    closed: f32,
    peak: f32,
    lowpass_coefficient: f32,
    lowpass_output: f32,
    /// What the highpass removes.
    dc_offset: f32,
    pluck_frame: u64,
    /// Whether it has been plucked since the guitar was silent. Only then does it feed itself, or
    /// the least sympathy would set every string howling.
    sounded: bool,
    used: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Feedback {
    pub control: FeedbackControl,
    pub release_seconds: f32,
    /// By destination, then source.
    matrix: [[f32; MAX_STRINGS]; MAX_STRINGS],
    gains: [[Smoothed; MAX_STRINGS]; MAX_STRINGS],
    paths: [Path; MAX_STRINGS],
    active: bool,
    /// The output's past, which is kept only while `listening`.
    air: DelayLine,
    listening: bool,
}

impl Feedback {
    pub fn new(clock: &Clock) -> Self {
        let frames = clock.frames(AIR_SECONDS) as usize;
        Self {
            control: FeedbackControl::default(),
            release_seconds: 0.0,
            matrix: Default::default(),
            gains: Default::default(),
            paths: Default::default(),
            active: false,
            air: DelayLine::new(frames, frames),
            listening: false,
        }
    }

    /// Forgets every setting.
    pub fn reset(&mut self) {
        self.control = FeedbackControl::default();
        self.release_seconds = 0.0;
        self.matrix = Default::default();
        self.active = false;
    }

    pub fn is_active(&self) -> bool {
        self.active
    }

    pub fn get(&self, source: usize, destination: usize) -> f32 {
        self.matrix[destination][source]
    }

    pub fn set(&mut self, source: usize, destination: usize, gain: f32) {
        self.matrix[destination][source] = gain;
        self.active = true;
    }

    pub fn restart(&mut self, clock: &Clock) {
        self.listening = false;
        self.gains = self.matrix.map(|row| row.map(Smoothed::new));
        (0..MAX_STRINGS).for_each(|string| self.restart_string(string, clock));
    }

    /// Forgets that a string has been plucked.
    pub fn restart_string(&mut self, string: usize, clock: &Clock) {
        self.gains[string][string] = Smoothed::default();
        self.paths[string] = Path { pluck_frame: clock.frame(), ..Path::default() };
    }

    pub fn note_pluck(&mut self, string: usize, clock: &Clock) {
        let path = &mut self.paths[string];
        path.closed = 0.0;
        path.peak = 0.0;
        path.pluck_frame = clock.frame();
        path.sounded = true;
        self.active |= self.matrix[string][string] != 0.0;
    }

    #[inline(always)]
    pub fn tick(&mut self, strings: &[GuitarString], from_amp: f32, clock: &Clock) {
        if self.active || from_amp > 0.0 {
            self.update_controls(strings, from_amp, clock);
        }
    }

    fn update_controls(&mut self, strings: &[GuitarString], from_amp: f32, clock: &Clock) {
        let was_listening = self.listening;
        self.active = false;
        self.listening = false;
        for (to, string) in strings.iter().enumerate() {
            let path = &mut self.paths[to];
            path.air_gain.tick(if string.is_played { AIR_GAIN * from_amp } else { 0.0 }, clock);
            path.used = !path.air_gain.rests_at(0.0);
            self.listening |= path.used;
            for (from, (gain, &target)) in
                self.gains[to].iter_mut().zip(&self.matrix[to]).enumerate()
            {
                gain.tick(if from != to || path.sounded { target } else { 0.0 }, clock);
                path.used |= !gain.rests_at(0.0);
            }
            self.active |= path.used;

            let level = core::mem::take(&mut path.peak) / MAX_AMPLITUDE;
            let closed = (level - CONTROL_START) / (CONTROL_SHUT - CONTROL_START);
            path.closed =
                (path.closed - clock.period_seconds() / REOPEN_SECONDS).max(closed).clamp(0.0, 1.0);
            let (gain, lowpass_closed) = match self.control {
                FeedbackControl::Gain => (1.0 - path.closed, 0.0),
                FeedbackControl::Lowpass => (1.0, path.closed),
            };
            let hertz = OPEN_HERTZ * (SHUT_HERTZ / OPEN_HERTZ).powf(lowpass_closed);
            path.lowpass_coefficient =
                if lowpass_closed > 0.0 { 1.0 - (-TAU * hertz / clock.rate()).exp() } else { 1.0 };
            let released = self.release_seconds > 0.0
                && (clock.frame() - path.pluck_frame) as f32 / clock.rate() > self.release_seconds;
            path.gain.tick(if released || string.is_damped(clock) { 0.0 } else { gain }, clock);
        }
        if self.listening && !was_listening {
            self.air.reset(self.air.history(), clock);
        }
    }

    /// Takes one step of the output, on its way back to the strings.
    #[inline(always)]
    pub fn listen<S: Simd>(&mut self, simd: S, output: &Row, frames: usize, clock: &Clock) {
        if self.listening {
            self.air.push(simd, output, frames, clock);
        }
    }

    /// Adds to the frames that the strings have just written. It overwrites `scratch`.
    #[inline(always)]
    pub fn run(
        &mut self,
        strings: &mut [GuitarString],
        scratch: &mut Waves,
        frames: usize,
        clock: &Clock,
    ) {
        if self.active {
            self.feed(strings, scratch, frames, clock);
        }
    }

    fn feed(
        &mut self,
        strings: &mut [GuitarString],
        Waves(sources): &mut Waves,
        frames: usize,
        clock: &Clock,
    ) {
        let offset = clock.offset();
        for (string, source) in strings.iter_mut().zip(&mut *sources) {
            string.write_feedback_source(&mut source[..frames]);
        }
        let (count, leak) = (strings.len(), TAU * HIGHPASS_HERTZ / clock.rate());
        for ((string, path), gains) in strings.iter_mut().zip(&mut self.paths).zip(&self.gains) {
            if !path.used {
                continue;
            }
            let input = &mut [0.0; MAX_PERIOD][..frames];
            let air = (self.air.window(self.air.history()), &path.air_gain);
            let sources = sources[..count].iter().zip(gains).chain([air]);
            for (source, gain) in sources.filter(|(_, gain)| !gain.rests_at(0.0)) {
                for (index, sum) in input.iter_mut().enumerate() {
                    *sum += gain.at(offset + index) * source[index];
                }
            }
            for (index, sample) in input.iter_mut().enumerate() {
                path.dc_offset += leak * (*sample - path.dc_offset);
                path.lowpass_output +=
                    path.lowpass_coefficient * (*sample - path.dc_offset - path.lowpass_output);
                *sample = path.gain.at(offset + index) * path.lowpass_output;
            }
            for string_loop in &mut string.loops {
                for (sample, input) in string_loop.line.next_frames().iter_mut().zip(&*input) {
                    let limit = sample.abs().max(MAX_AMPLITUDE);
                    *sample = (*sample + input).max(-limit).min(limit);
                    path.peak = path.peak.max(sample.abs());
                }
            }
        }
    }
}
