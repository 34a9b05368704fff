//! What moves a string's pitch and level while it rings: bend, vibrato, envelopes and tension.

use core::f32::consts::{LN_2, TAU};

use tirando_dsp::interpolate::smoothstep;
use tirando_dsp::lanes::Clock;

use super::envelope::Envelopes;
use crate::Envelope;
#[cfg(target_os = "none")]
use crate::bare::*;

/// No bend is quicker. This also rounds off the steps of a pitch wheel.
const MIN_BEND_SECONDS: f32 = 0.012;

/// The time in which vibrato grows (Erkut et al., section 3.3), and that in which it dies.
const VIBRATO_GROWTH_SECONDS: f32 = 0.5;
const VIBRATO_END_SECONDS: f32 = 0.1;

/// The time constant that smooths the string's power, which is measured about every 10 ms.
const TENSION_SECONDS: f32 = 0.02;

/// The range of the steps in which a slow glide moves. The ear notices about 3 cents.
const MIN_TENSION_STEP_CENTS: f32 = 0.05;
const MAX_TENSION_STEP_CENTS: f32 = 0.3;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Bend {
    pub semitones: f32,
    pub seconds: f32,
    from_semitones: f32,
    start_frame: u64,
    /// A bend from rest follows an S-curve. One that interrupts another goes in a straight line.
    from_rest: bool,
}

impl Bend {
    pub fn start(&mut self, semitones: f32, seconds: f32, clock: &Clock) {
        let from_semitones = self.at(clock.frame(), clock);
        let from_rest = from_semitones == self.semitones;
        *self = Self { semitones, seconds, from_semitones, start_frame: clock.frame(), from_rest };
    }

    fn at(&self, frame: u64, clock: &Clock) -> f32 {
        if self.from_semitones == self.semitones {
            return self.semitones;
        }
        let elapsed = (frame - self.start_frame) as f32 / clock.rate();
        let progress = match elapsed / self.seconds.max(MIN_BEND_SECONDS) {
            1.0.. => return self.semitones,
            progress if self.from_rest => smoothstep(progress),
            progress => progress,
        };
        self.from_semitones + (self.semitones - self.from_semitones) * progress
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Vibrato {
    pub hertz: f32,
    pub cents: f32,
    pub two_way: bool,
    phase_cycles: f32,
    /// The depth now, and the greatest since it was last still.
    depth_cents: f32,
    deepest_cents: f32,
    /// The smoothed `two_way`, from 0 to 1.
    symmetry: f32,
}

impl Vibrato {
    fn next_depth(&mut self, seconds: f32) -> f32 {
        self.deepest_cents = self.deepest_cents.max(self.depth_cents);
        if self.depth_cents < self.cents {
            self.cents.min(self.depth_cents + self.cents * seconds / VIBRATO_GROWTH_SECONDS)
        } else {
            self.cents.max(self.depth_cents - self.deepest_cents * seconds / VIBRATO_END_SECONDS)
        }
    }

    /// Moves on by some cycles, and gives a value from 0 to 1, or from -1 to 1 if it is two-way.
    fn oscillate(&mut self, cycles: f32, clock: &Clock) -> f32 {
        self.phase_cycles += cycles;
        self.phase_cycles -= self.phase_cycles as i32 as f32;
        self.symmetry = clock.approach(self.symmetry, self.two_way.into());
        let (sine, cosine) = (TAU * self.phase_cycles).sin_cos();
        let upward = 0.5 - 0.5 * cosine;
        upward + self.symmetry * (sine - upward)
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Motion {
    pub bend: Bend,
    pub whammy: Bend,
    pub vibrato: Vibrato,
    pub envelopes: Envelopes,
    /// The envelopes as they were at the last pluck, and that pluck's frame.
    running: Option<(Envelopes, u64)>,
    /// The envelopes' factor on the level.
    pub level: f32,
    pub target_tension_cents: f32,
    pub tension_cents: f32,
}

impl Motion {
    pub fn new() -> Self {
        Self {
            level: 1.0,
            vibrato: Vibrato { hertz: 5.0, ..Vibrato::default() },
            ..Self::default()
        }
    }

    pub fn start_envelopes(&mut self, clock: &Clock) {
        self.running = (!self.envelopes.is_empty()).then_some((self.envelopes, clock.frame()));
        self.level = 1.0;
    }

    /// Starts a new note: the vibrato grows again, and a bend that was meant to be instant is complete.
    pub fn restart(&mut self) {
        let Vibrato { hertz, cents, two_way, .. } = self.vibrato;
        self.vibrato =
            Vibrato { hertz, cents, two_way, symmetry: two_way.into(), ..Vibrato::default() };
        self.jump_tension(0.0);
        for bend in [&mut self.bend, &mut self.whammy] {
            if bend.seconds <= MIN_BEND_SECONDS {
                bend.from_semitones = bend.semitones;
            }
        }
    }

    /// Follows a new estimate of the tension, made `seconds` after the last.
    ///
    /// A fast glide moves in every control period. A slow one moves in steps that are too small to
    /// be heard, so that the string can rest between them.
    pub fn step_tension(&mut self, cents: f32, seconds: f32) {
        let share = (seconds / (seconds + TENSION_SECONDS)).max(f32::from(cents == 0.0));
        let change = share * (cents - self.tension_cents);
        if change.abs() > MAX_TENSION_STEP_CENTS {
            self.target_tension_cents = cents;
        } else if change.abs() > MIN_TENSION_STEP_CENTS || cents == 0.0 {
            self.jump_tension(self.tension_cents + change);
        } else {
            self.jump_tension(self.tension_cents);
        }
    }

    pub fn jump_tension(&mut self, cents: f32) {
        self.tension_cents = cents;
        self.target_tension_cents = cents;
    }

    /// Whether pitch and level stay as they are from now on.
    #[inline(always)]
    pub fn is_still(&self, clock: &Clock) -> bool {
        self.tension_cents == self.target_tension_cents
            && self.running.is_none()
            && !self.bends_or_vibrates(clock)
    }

    /// Whether a bend, a vibrato or an envelope is under way.
    pub fn has_gesture(&self, clock: &Clock) -> bool {
        let is_running = |(envelopes, start): &(Envelopes, u64)| {
            clock.frame() - start < clock.frames(envelopes.seconds())
        };
        self.bends_or_vibrates(clock) || self.running.as_ref().is_some_and(is_running)
    }

    #[inline(always)]
    fn bends_or_vibrates(&self, clock: &Clock) -> bool {
        self.vibrato.depth_cents > 0.0
            || self.vibrato.cents > 0.0
            || self.bend.at(clock.frame(), clock) != self.bend.semitones
            || self.whammy.at(clock.frame(), clock) != self.whammy.semitones
    }

    /// Moves on to so many frames after the clock, and gives the factor on the frequency there.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize, clock: &Clock) -> f32 {
        let (frame, seconds) = (clock.frame() + frames as u64, frames as f32 / clock.rate());
        if self.tension_cents != self.target_tension_cents {
            let gap = self.target_tension_cents - self.tension_cents;
            self.tension_cents += gap * (seconds * TENSION_SECONDS.recip());
            if self.target_tension_cents == 0.0 && self.tension_cents < 0.005 {
                self.tension_cents = 0.0;
            }
        }
        let mut cents = 100.0 * (self.bend.at(frame, clock) + self.whammy.at(frame, clock))
            + self.tension_cents;

        let vibrato = &mut self.vibrato;
        let (mut hertz, mut ratio, mut envelope_depth) = (vibrato.hertz, 1.0, None);
        if let Some((envelopes, start)) = &self.running {
            let at = |kind| envelopes.at(kind, (frame - start) as f32 / clock.rate());
            self.level = at(Envelope::Amplitude).unwrap_or(1.0);
            cents += 100.0 * at(Envelope::Bend).unwrap_or(0.0);
            hertz = at(Envelope::VibratoHertz).unwrap_or(hertz);
            envelope_depth = at(Envelope::VibratoCents).map(|cents| cents.clamp(0.0, 1200.0));
            ratio = at(Envelope::PitchRatio).unwrap_or(1.0);
        }
        if vibrato.depth_cents > 0.0 || envelope_depth.unwrap_or(vibrato.cents) > 0.0 {
            vibrato.depth_cents = envelope_depth.unwrap_or_else(|| vibrato.next_depth(seconds));
            cents += vibrato.depth_cents * vibrato.oscillate(hertz * seconds, clock);
        }
        ratio * frequency_ratio(cents)
    }
}

/// The ratio of frequencies so many cents apart. Within a semitone a short series is just as exact.
#[inline(always)]
pub(super) fn frequency_ratio(cents: f32) -> f32 {
    let x = cents * (LN_2 / 1200.0);
    if cents.abs() <= 100.0 { 1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0))) } else { x.exp() }
}
