//! One partial through time, as the sum of the string's two planes.

use std::f64::consts::TAU;

use tirando_guitar::{Instrument, Note, StringModel};

use super::{
    bridge,
    measurement::{DECAY_SECONDS, mean_level_db},
};
use crate::analysis::{
    Line,
    spectrum::{db, power},
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Envelope {
    /// The horizontal plane's share of the sound.
    pub share: f64,
    /// In decibels a second: horizontal, then vertical.
    pub decay_rates: [f64; 2],
    pub beat_hertz: f64,
}

impl Envelope {
    /// That of a partial of an instrument's note.
    pub fn of(
        instrument: &Instrument,
        string: &StringModel,
        note: &Note,
        number: usize,
        hertz: f64,
    ) -> Self {
        let (into, out) = (f64::from(note.in_mix), f64::from(string.out_mix));
        let own =
            [&note.horizontal, &note.vertical].map(|decay| decay.loss_db_per_second(number, hertz));
        Self {
            share: into * out / (into * out + (1.0 - into) * (1.0 - out)).max(1e-6),
            decay_rates: [
                own[0],
                own[1] + bridge::loss(instrument.bridge.as_ref(), string, note.pitch, hertz),
            ],
            beat_hertz: beat_hertz(hertz, note.detune_cents.into()),
        }
    }

    /// `(seconds, decibels)` at even steps.
    fn points(&self, from: f64, to: f64) -> [(f64, f64); 14] {
        std::array::from_fn(|step| {
            let t = from + (to - from) * (step as f64 + 0.5) / 14.0;
            let [a, b] = self.decay_rates.map(|rate| power(-0.5 * rate * t));
            let (a, b) = (self.share * a, (1.0 - self.share) * b);
            (t, db(a * a + b * b + 2.0 * a * b * (TAU * self.beat_hertz * t).cos()))
        })
    }

    /// The level of its mean power over its first seconds.
    pub fn mean_db(&self, seconds: f64) -> f64 {
        mean_level_db(self.points(0.0, seconds).map(|point| point.1))
    }

    fn rate_between(&self, from: f64, to: f64) -> f64 {
        let least = 0.05 * self.decay_rates[0];
        Line::through(self.points(from, to).into_iter())
            .map_or(least, |line| line.db_per_second.max(least))
    }

    /// Its decay rate as a take's is measured: over the first 30 dB or two seconds.
    pub fn db_per_second(&self) -> f64 {
        let over = |rate: f64| self.rate_between(0.0, DECAY_SECONDS.min(30.0 / rate));
        over(over(self.decay_rates[0].max(0.5 * self.decay_rates[1])))
    }

    /// The logarithm of its decay rate in the first third of these seconds over that in the rest.
    pub fn curvature(&self, seconds: f64) -> f64 {
        (self.rate_between(0.0, seconds / 3.0) / self.rate_between(seconds / 3.0, seconds)).ln()
    }
}

pub(crate) fn beat_hertz(hertz: f64, detune_cents: f64) -> f64 {
    hertz * ((detune_cents / 1200.0).exp2() - 1.0)
}
