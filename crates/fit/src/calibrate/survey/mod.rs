//! The third stage: measures all takes, and finds out what kind of instrument and recording they are.

pub(crate) mod attack;
pub(crate) mod bridge;
pub(crate) mod envelope;
pub(crate) mod measurement;
pub(crate) mod microphone;
pub(crate) mod prior;
pub(crate) mod residual;
pub(crate) mod response;
pub(crate) mod source;
pub(crate) mod string_fit;
pub(crate) mod two_instruments;

use rayon::prelude::*;
use tirando_guitar::Instrument;

use crate::analysis::spectrum::weighted_mean;
use crate::calibrate::options::Options;
use crate::calibrate::reading::automatic_gain;
use crate::calibrate::regression::Position;
use crate::calibrate::take::{Take, bass_loss::BassLoss};
use crate::calibrate::tuning::RecordedTuning;
use crate::calibrate::warning::Warning;
use bridge::BridgeFit;
use measurement::Measurement;
use prior::Prior;
use response::BodyResponse;
use source::Source;

/// What restoring a clipped take leaves unknown of each partial's level.
const CLIPPED_UNCERTAINTY_DB: f64 = 3.0;
/// A diffuse sound as strong as the direct one moves each partial's level by about this much.
const REVERBERANT_UNCERTAINTY_DB: f64 = 5.0;

pub(crate) struct Survey<'a> {
    pub tuning: &'a RecordedTuning,
    pub takes: &'a [Take],
    pub positions: Vec<Position>,
    pub measurements: Vec<Measurement>,
    pub response: BodyResponse,
    pub prior: Prior<'a>,
    pub bridge: BridgeFit,
    /// Whether the sound is a pickup's, without a body or a room.
    pub is_direct: bool,
    pub warnings: Vec<Warning>,
}

impl<'a> Survey<'a> {
    /// Also corrects the takes' strings, and restores their bass.
    pub fn new(
        tuning: &'a RecordedTuning,
        takes: &'a mut [Take],
        known: &'a [Instrument],
        options: &Options,
    ) -> Self {
        string_fit::correct_strings(tuning, takes);
        set_steps(takes);
        let measure = |takes: &[Take]| -> (Vec<Measurement>, BodyResponse) {
            let measurements: Vec<_> = takes.par_iter().map(Measurement::measure).collect();
            let response = BodyResponse::measure(takes, &measurements);
            (measurements, response)
        };
        let (mut measurements, mut response) = measure(takes);
        let Source { prior, is_direct } =
            source::identify(tuning, takes, &measurements, &response, known, options);
        let is_comparable =
            !is_direct && prior.instrument.is_some_and(|known| known.pickups.is_none());
        let mut warnings = Vec::new();
        if is_comparable
            && takes[0].bass_loss.is_none()
            && let Some(loss) = BassLoss::detect(takes, &measurements, &prior)
        {
            if !options.as_recorded && loss.is_in_the_noise(takes) {
                takes.par_iter_mut().for_each(|take| loss.restore(take));
                (measurements, response) = measure(takes);
            } else {
                warnings.push(Warning::LittleBass { hertz: loss.corner_hertz });
            }
        }

        let either = |corrected, kept| if options.as_recorded { kept } else { corrected };
        // The usual decay rate of a whole note is about that of its strong partials.
        let usual_rate = |take: &Take| {
            let partials = (0..6).map(|index| prior.usual(take.string, take.pitch, index));
            weighted_mean(partials.map(|p| (p.log_decay_rate, (0.23 * p.level_db).exp())))
                .unwrap_or(0.0)
                .exp()
        };
        if takes.iter().any(|take| take.had_automatic_gain) {
            warnings.push(either(Warning::AutomaticGainUndone, Warning::AutomaticGain));
        } else if is_comparable && automatic_gain::is_suspected(takes, usual_rate) {
            warnings.push(Warning::AutomaticGain);
        }
        warnings.extend(
            takes[0].bass_loss.map(|loss| Warning::MissingBass { hertz: loss.corner_hertz }),
        );
        if takes.iter().any(Take::is_clipped) {
            warnings.push(either(Warning::Clipped, Warning::ClippingKept));
        }
        if !is_direct && response.reverberation_db().is_some() {
            warnings.push(either(Warning::Reverberation, Warning::ReverberationKept));
        }
        if two_instruments::are_heard(takes, &response.takes) {
            warnings.push(Warning::TwoInstruments);
        }
        let position = |(index, take): (usize, &Take)| Position {
            take: Some(index),
            dynamic: take.steps,
            ..tuning.position(take.string, take.pitch)
        };
        let positions = takes.iter().enumerate().map(position).collect();
        let bridge = bridge::fit(tuning, takes, &measurements, is_direct);
        Self {
            tuning,
            takes,
            bridge,
            positions,
            measurements,
            response,
            prior,
            is_direct,
            warnings,
        }
    }

    /// The variance that the faults of the recording add to each of a take's levels.
    pub fn level_variance(&self, take: &Take) -> f64 {
        let is_reverberant = self.warnings.contains(&Warning::Reverberation);
        let is_restored = take.is_clipped() && self.warnings.contains(&Warning::Clipped);
        f64::from(is_restored) * CLIPPED_UNCERTAINTY_DB.powi(2)
            + f64::from(is_reverberant) * REVERBERANT_UNCERTAINTY_DB.powi(2)
    }
}

/// Sets each take's strength. The named dynamic that is nearest to forte becomes velocity 96.
fn set_steps(takes: &mut [Take]) {
    let dynamics = takes.iter().filter_map(|take| take.label.dynamic);
    let usual = dynamics.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    takes
        .iter_mut()
        .for_each(|take| take.steps = take.label.dynamic.map_or(0.0, |it| it - usual) as f32);
}
