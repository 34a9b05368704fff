//! Magnetic pickups: where they sense each string, and the resonance of their coils.

use core::f32::consts::PI;

use fearless_simd::Simd;
use tirando_dsp::lanes::{Clock, DelayLine, Lanes, MAX_PERIOD, Row, Smoothed, SparseFir};
use tirando_dsp::{Arithmetic, Complex, Linear, step};

use super::string::GuitarString;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Pickup, Pickups};

/// The wave that returns from the bridge cancels this share of the one that goes there. A full
/// share would make notches that a calibration could not see past.
const COMB_DEPTH: f32 = 0.8;

/// How much each edge of a pickup senses. They are unequal for the same reason.
const EDGE_SHARES: [f32; 2] = [0.6, 0.4];

/// The string moves less near the bridge, and makers wind that pickup hotter. This exponent on the
/// place makes up for most of the difference, and a pickup at `USUAL_PLACE` has a gain of 1.
const WINDING_EXPONENT: f32 = 0.7;
const USUAL_PLACE: f32 = 0.15;

/// The magnet's field is stronger close by, which adds the square of the signal. At mezzoforte that
/// is about 35 dB down.
const SQUARE_GAIN: f32 = 0.25;

/// The least that a string's fader counts as, since the square is divided by it.
pub(super) const MIN_FADER: f32 = 1e-6;

/// A recording says nothing of a partial that its pickup passes less than this of.
const MIN_RECORDED_GAIN: f32 = 0.1;

/// With the tone control shut, its capacitor moves the resonance here.
const DARKEST_HERTZ: f32 = 450.0;
const DARKEST_Q: f32 = 0.8;

/// What the neck and the bridge pickup sense of one string.
///
/// A pickup meets each wave twice: on its way to the bridge, and again, inverted, on its way back.
/// The time between depends on the waves' speed alone, so the comb stays put as the string is fretted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Combs {
    filters: [SparseFir<4>; 2],
    pickups: Pickups,
}

impl Combs {
    pub fn new(pickups: &Pickups, open_period: f32) -> Self {
        let models = [pickups.neck, pickups.bridge];
        let furthest = models.map(|model| model.place + 0.5 * model.width);
        let at_bridge = (0.5 * open_period * furthest[0].max(furthest[1])).ceil();
        let filters = models.map(|model| {
            let gain = (USUAL_PLACE / model.place).powf(WINDING_EXPONENT);
            SparseFir::new(core::array::from_fn(|tap| {
                let (edge, returning) = (tap / 2, tap % 2 == 1);
                let frames = 0.5 * open_period * (model.place + (edge as f32 - 0.5) * model.width);
                let (delay, sign) = if returning { (frames, -COMB_DEPTH) } else { (-frames, 1.0) };
                ((at_bridge + delay).round() as usize, sign * gain * EDGE_SHARES[edge])
            }))
        });
        Self { filters, pickups: *pickups }
    }

    /// A line that is long enough for any string up to this period, since strings can be swapped.
    pub fn line(&self, longest_period: f32) -> DelayLine {
        let [neck, bridge] = Self::new(&self.pickups, longest_period).filters;
        let frames = neck.max_delay().max(bridge.max_delay()) + MAX_PERIOD;
        DelayLine::new(frames, frames)
    }

    /// The gain from the string to the recording, at a frequency in cycles a frame.
    pub fn recorded_gain(&self, frequency: f32, rate: f32) -> f32 {
        let chosen =
            self.filters.iter().zip(self.pickups.recorded.gains()).filter(|(_, gain)| *gain > 0.0);
        let comb: Complex =
            chosen.map(|(filter, gain)| filter.response(frequency.into()) * f64::from(gain)).sum();
        let ratio = (PI * frequency).tan() / integrator_gain(self.pickups.resonance_hertz, rate);
        let coil = (1.0 - ratio * ratio).hypot(ratio / self.pickups.resonance_q).recip();
        (comb.abs() as f32).max(MIN_RECORDED_GAIN) * coil.max(MIN_RECORDED_GAIN)
    }
}

fn integrator_gain(hertz: f32, rate: f32) -> f32 {
    (PI * (hertz / rate).min(0.45)).tan()
}

/// The selector, the coil and the tone control.
#[derive(Clone, Debug)]
pub(super) struct Electronics {
    pickups: Pickups,
    gains: [Smoothed; 2],
    tone: f32,
    /// The coil's [state-variable filter](step::state_variable).
    coefficients: [f32; 3],
    integrators: (f32, f32),
}

impl Electronics {
    pub fn new(pickups: &Pickups, selected: Pickup, tone: f32, clock: &Clock) -> Self {
        let (gains, coefficients) = (selected.gains().map(Smoothed::new), [0.0; 3]);
        let mut electronics =
            Self { pickups: *pickups, gains, tone, coefficients, integrators: (0.0, 0.0) };
        electronics.design(clock);
        electronics
    }

    fn design(&mut self, clock: &Clock) {
        // The control first damps the resonance, and then lowers it.
        let Pickups { resonance_hertz, resonance_q, .. } = self.pickups;
        let shut = 1.0 - self.tone;
        let gain = integrator_gain(
            resonance_hertz * (DARKEST_HERTZ / resonance_hertz).powf(shut * shut),
            clock.rate(),
        );
        let q = resonance_q * (DARKEST_Q / resonance_q).powf((2.0 * shut).min(1.0));
        self.coefficients = step::state_variable_coefficients(gain, q.recip());
    }

    #[inline(always)]
    pub fn tick(&mut self, selected: Pickup, tone: f32, clock: &Clock) {
        for (gain, target) in self.gains.iter_mut().zip(selected.gains()) {
            gain.tick(target, clock);
        }
        if self.tone != tone {
            self.tone = clock.approach(self.tone, tone);
            self.design(clock);
        }
    }

    /// Adds what the pickups sense of the strings' last step to `mid`, and filters it by the coil.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        strings: &mut [GuitarString],
        mid: &mut Row,
        frames: usize,
        clock: &Clock,
    ) {
        let offset = clock.offset();
        let square_gain = Lanes::splat(simd, SQUARE_GAIN);
        for string in strings {
            let (Some(line), Some(combs)) = (&mut string.pickup_line, &string.sounding_model.combs)
            else {
                continue;
            };
            line.advance(frames);
            let resting_gain = Lanes::splat(simd, SQUARE_GAIN / string.fader.at(0));
            for (filter, gain) in combs.filters.iter().zip(&self.gains) {
                if gain.rests_at(0.0) {
                    continue;
                }
                filter.run(
                    simd,
                    line,
                    frames,
                    #[inline(always)]
                    |at, motion| {
                        // The line holds the motion times the fader. Its square has the fader twice,
                        // so it is divided by one of them.
                        let fader = string.fader.lanes(simd, offset + at);
                        let square = (motion * motion).min(fader * fader);
                        let scale = if string.fader.is_moving() {
                            square_gain / fader
                        } else {
                            resting_gain
                        };
                        let voltage = scale.multiply_add(square, motion);
                        let sum = gain
                            .lanes(simd, offset + at)
                            .multiply_add(voltage, mid.load(simd, offset + at));
                        sum.store(&mut mid.0[offset + at..]);
                    },
                );
            }
        }
        let (mut band, mut low) = self.integrators;
        for sample in &mut mid.0[offset..][..frames] {
            let before = low;
            step::state_variable(self.coefficients, *sample, &mut band, &mut low);
            *sample = 0.5 * (before + low);
        }
        self.integrators = (band, low);
    }
}
