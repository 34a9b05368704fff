//! Turns each partial's decay rate and curvature into the losses of the string's two planes.
//!
//! The vertical plane gets most of the pluck and drives the bridge: it is the prompt sound. The
//! horizontal one is the weak aftersound.

use tirando_guitar::Decay;

use super::target::Target;
use crate::analysis::spectrum::power;
use crate::calibrate::survey::envelope::{Envelope, beat_hertz};

/// How many partials can have a decay time of their own in the guitar's loop filter.
pub(crate) const SEPARATE_DECAYS: usize = 7;

/// The horizontal plane's shares that are tried. Equal shares would beat with full nulls.
const SHARES: [f64; 3] = [0.3, 0.14, 0.05];
/// The ratios of the vertical plane's decay rate to the horizontal one's that are tried.
const RATIOS: [f64; 5] = [1.0, 1.3, 1.8, 2.6, 4.0];
/// The most detuning between the planes. The aftersound must stay in tune too.
const MAX_DETUNE_CENTS: f64 = 0.5;
/// The least own loss of the vertical plane, as a share of the slowest partial's whole loss.
const LEAST_OWN_SHARE: f64 = 0.3;
/// The air alone takes this much. Two seconds of a beating partial can seem to show less.
const LEAST_DB_PER_SECOND: f64 = 2.0;

/// The two planes of one note.
#[derive(Clone, Debug)]
pub(crate) struct Planes {
    /// The horizontal plane's share of the sound.
    pub share: f64,
    pub detune_cents: f64,
    /// Each target's whole decay rate in decibels a second: horizontal, then vertical.
    pub decay_rates: Vec<[f64; 2]>,
    /// The bridge's part of each vertical rate.
    bridge_losses: Vec<f64>,
    /// How many of the first partials have a decay time of their own.
    separate: usize,
}

impl Planes {
    /// Tries each share and ratio, and keeps the pair whose partials decay most like the targets.
    pub fn choose(
        targets: &[Target],
        bridge_losses: Vec<f64>,
        measured_cents: f64,
        separate: usize,
    ) -> Self {
        let detune_cents = -measured_cents.min(MAX_DETUNE_CENTS);
        let start =
            Self { share: 0.0, detune_cents, decay_rates: Vec::new(), bridge_losses, separate };
        let fit = |(share, ratio): (f64, f64)| {
            let mut planes = Self { share, ..start.clone() };
            let rates = |(index, target): (usize, &Target)| {
                let own = RATIOS
                    .iter()
                    .filter(|_| index < separate)
                    .map(|&ratio| planes.matched(target, ratio));
                let best = own
                    .min_by(|a, b| target.curvature_error(a).total_cmp(&target.curvature_error(b)));
                // The curvature is measured only for the first partials.
                let ratio = if index < SEPARATE_DECAYS { ratio } else { ratio.min(RATIOS[1]) };
                best.unwrap_or_else(|| planes.matched(target, ratio)).decay_rates
            };
            planes.decay_rates = targets.iter().enumerate().map(rates).collect();
            (planes.error(targets), planes)
        };
        let ratios = if separate == 0 { &RATIOS[1..4] } else { &RATIOS[1..2] };
        let tries =
            SHARES.into_iter().flat_map(|share| ratios.iter().map(move |&ratio| (share, ratio)));
        tries.map(fit).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(start, |(_, planes)| planes)
    }

    fn envelope(&self, target: &Target, decay_rates: [f64; 2]) -> Envelope {
        Envelope {
            share: self.share,
            decay_rates,
            beat_hertz: beat_hertz(target.hertz, self.detune_cents),
        }
    }

    /// Two decay rates in this ratio whose sum decays at the target's rate.
    fn matched(&self, target: &Target, ratio: f64) -> Envelope {
        let envelope = |slow: f64| self.envelope(target, [slow, ratio * slow]);
        let mut slow = target.db_per_second / ratio.powf(1.0 - self.share);
        for _ in 0..2 {
            slow *= (target.db_per_second / envelope(slow).db_per_second()).clamp(0.6, 1.6);
        }
        envelope(slow)
    }

    /// How far the first partials are from their targets, once the losses are as an instrument holds them.
    fn error(&self, targets: &[Target]) -> f64 {
        let decays = [0, 1].map(|plane| self.decay(plane, targets));
        let error = |(index, target): (usize, &Target)| {
            let [horizontal, vertical] =
                decays.each_ref().map(|it| it.loss_db_per_second(index + 1, target.hertz));
            let envelope =
                self.envelope(target, [horizontal, vertical + self.bridge_losses[index]]);
            let rate_error = (envelope.db_per_second() / target.db_per_second).ln().powi(2);
            (3.0 * rate_error + target.curvature_error(&envelope)) * power(0.3 * target.level_db)
        };
        targets.iter().enumerate().take(SEPARATE_DECAYS).map(error).sum()
    }

    /// One plane's own loss: a curve through all partials, and perhaps a time for each of the first.
    pub fn decay(&self, plane: usize, targets: &[Target]) -> Decay {
        let rates = || self.decay_rates.iter().map(|decay_rates| decay_rates[plane]);
        let bridge_loss = |index: usize| if plane == 1 { self.bridge_losses[index] } else { 0.0 };
        let slowest = rates().fold(f64::MAX, f64::min);
        let least =
            (slowest * if plane == 1 { LEAST_OWN_SHARE } else { 0.7 }).max(LEAST_DB_PER_SECOND);
        // Least squares on relative errors, with no term negative, by coordinate descent.
        let (mut normal, mut sums) = ([[0.0; 3]; 3], [0.0; 3]);
        for (index, (rate, target)) in rates().zip(targets).enumerate() {
            let kilohertz = target.hertz / 1000.0;
            let row = [1.0, kilohertz, kilohertz * kilohertz];
            let importance =
                power(0.2 * target.level_db) * if index < self.separate { 0.1 } else { 1.0 };
            for term in 0..3 {
                let weight = importance * row[term] / (rate * rate);
                sums[term] += weight * (rate - bridge_loss(index));
                normal[term]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(entry, other)| *entry += weight * other);
            }
        }
        let mut terms = [slowest.max(least), 0.0, 0.0];
        for (term, least) in [least, 0.0, 0.0].into_iter().enumerate().cycle().take(600) {
            let rest = sums[term] - normal[term].iter().zip(terms).map(|(a, b)| a * b).sum::<f64>();
            terms[term] = (terms[term] + rest / normal[term][term]).max(least);
        }
        let mut decay = Decay::default();
        decay.seconds = (60.0 / terms[0]) as f32;
        decay.linear_loss = terms[1].min(1e4) as f32;
        decay.square_loss = terms[2].min(1e4) as f32;
        let own = rates().enumerate().map(|(index, rate)| (rate - bridge_loss(index)).max(least));
        decay.partial_seconds = own.take(self.separate).map(|rate| (60.0 / rate) as f32).collect();
        decay
    }
}
