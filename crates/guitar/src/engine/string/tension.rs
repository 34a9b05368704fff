//! Tension modulation: a string is sharper the more power it has (Hiipakka, section 3.3.1).

use tirando_dsp::denormal;
use tirando_dsp::lanes::Clock;

use super::{GuitarString, StringLoop, Work};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::engine::tables::Glide;

/// The power estimate takes this many samples a second: every third at the thesis's rate, in both
/// planes, where Välimäki et al. (1999) take every sixth pair of samples.
const POWER_SAMPLE_HERTZ: f32 = 7350.0;

/// The control periods between two estimates: while the pitch glides fast, while it glides slowly,
/// and while the string is too quiet to matter.
const FAST_PERIODS: u64 = 8;
const SLOW_PERIODS: u64 = 32;
const QUIET_PERIODS: u64 = 64;

/// Below this a glide is slow, however fast the note dies.
const SLOW_CENTS: f32 = 2.0;

/// The loudest dynamics are louder than a string can be plucked, so the pitch levels off at a few
/// times the glide of a recorded fortissimo. The setting `tension` can raise that limit.
const MAX_CENTS: f32 = 25.0;
const MAX_RAISED_CENTS: f32 = 100.0;

/// A smaller glide is not heard, and a loop at rest costs less.
const NEGLIGIBLE_STEPPED_CENTS: f32 = 0.1;
const NEGLIGIBLE_SMOOTH_CENTS: f32 = 0.02;

/// When a string's power is measured.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PowerSchedule {
    /// The control periods from the last estimate to the next, or 0 for as few as possible.
    periods: u64,
    /// The frame from which the loops hold all of the last pluck.
    pub first_frame: u64,
}

impl PowerSchedule {
    pub fn measure_often(&mut self) {
        self.periods = 0;
    }

    /// The strings take turns, so that no control period has to measure them all.
    #[inline(always)]
    pub fn is_due(&self, string: usize, clock: &Clock) -> bool {
        let period = clock.frame() >> clock.period().trailing_zeros();
        let interval = self.periods.max(FAST_PERIODS);
        (period ^ string as u64) & (interval - 1) == 0 && clock.frame() >= self.first_frame
    }
}

impl GuitarString {
    /// How sharp a pluck of dynamics 1 starts, in cents.
    fn tension_depth(&self) -> f32 {
        self.model.tension_cents * self.settings.tension
    }

    pub(super) fn has_tension(&self) -> bool {
        self.motion.target_tension_cents > 0.0 || self.tension_depth() > 0.0
    }

    pub(super) fn measure_tension(&mut self, clock: &Clock) {
        let power = if self.tension_depth() > 0.0 { self.relative_power(clock) } else { 0.0 };
        let cents = self.tension_cents(power);
        let seconds = self.power_schedule.periods.max(FAST_PERIODS) as f32 * clock.period_seconds();
        let before = self.motion.tension_cents;
        match self.model.glide {
            Glide::Smooth => self.motion.target_tension_cents = cents,
            Glide::Stepped => self.motion.step_tension(cents, seconds),
        }
        if self.motion.target_tension_cents != before {
            self.request(Work::Move);
        }
        self.power_schedule.periods = match cents {
            0.0 => QUIET_PERIODS,
            ..SLOW_CENTS if self.model.glide == Glide::Stepped => SLOW_PERIODS,
            _ => FAST_PERIODS,
        };
    }

    /// The string's power, as a share of that of a pluck of dynamics 1.
    pub(super) fn relative_power(&self, clock: &Clock) -> f32 {
        let note = self.note(clock);
        let shares = note.in_mix.powi(2) + (1.0 - note.in_mix).powi(2);
        (power(&self.loops[0], clock) + power(&self.loops[1], clock)) / (note.power * shares)
    }

    pub(super) fn tension_cents(&self, relative_power: f32) -> f32 {
        let limit = (MAX_CENTS * self.settings.tension.max(1.0)).min(MAX_RAISED_CENTS);
        let share = (self.tension_depth() * relative_power / limit).min(10.0);
        let cents = limit * share / (1.0 + (share + 1e-4).powi(8)).sqrt().sqrt().sqrt();
        let negligible_cents = match self.model.glide {
            Glide::Smooth => NEGLIGIBLE_SMOOTH_CENTS,
            Glide::Stepped => NEGLIGIBLE_STEPPED_CENTS,
        };
        if cents < negligible_cents { 0.0 } else { cents }
    }
}

/// The mean square of a few samples of the last round trip: Hiipakka's sparse squared sum.
fn power(string_loop: &StringLoop, clock: &Clock) -> f32 {
    let pieces = string_loop.last_round_trip();
    let frames = pieces[0].len() + pieces[1].len();
    let stride = (clock.rate() / POWER_SAMPLE_HERTZ) as usize;
    let stride = stride.min(frames / 16).max(frames / 96).max(1);
    let (mut sums, mut count, mut at) = ((0.0, 0.0), 0, 0);
    for piece in pieces {
        while let Some(sample) = piece.get(at) {
            // Two sums take turns, so that one addition need not wait for the last. The offset keeps
            // the squares of a still string from being denormal.
            sums = (sums.1, sums.0 + (sample + denormal::OFFSET_OVER_NOISE).powi(2));
            count += 1;
            at += stride;
        }
        at -= piece.len();
    }
    (sums.0 + sums.1) / count.max(1) as f32
}
