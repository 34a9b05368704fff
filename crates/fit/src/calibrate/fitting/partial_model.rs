//! Predicts the levels and decays of any note's partials, by regression over all takes.

use std::ops::Range;

use super::{planes::SEPARATE_DECAYS, target::Target};
use crate::analysis::{Series, spectrum::mean};
use crate::calibrate::regression::{
    Effect, Estimate, Features, Position, Regression, Scope, Shape,
};
use crate::calibrate::survey::{
    Survey,
    measurement::{CLEAR_DB, groups, mean_level_db, partial_count, total_level_db},
    prior::Expected,
};
use crate::calibrate::tuning::hertz_of;

// Each row is a standard deviation, a scope and a shape. The numbers maximize the marginal
// likelihood of seven sets of recordings together, each with another guitar as its prior. One take
// per note cannot separate the note from the take, so that split is our choice: single partials go
// mostly to the note, and overall brightness mostly to the take.

/// 110 Hz, in octaves above a kilohertz. Below its air mode a guitar's radiation falls steeply.
const AIR_OCTAVE: f32 = -3.18;

/// A partial's level in decibels, over the prior's.
const LEVEL: &[Effect] = &[
    (2.0, Scope::All, Shape::Slope),
    (4.0, Scope::All, Shape::Smooth(1.7)),
    (2.7, Scope::All, Shape::Resonant(0.08)),
    (2.1, Scope::All, Shape::Prominence),
    (8.0, Scope::All, Shape::Under(AIR_OCTAVE)),
    (2.9, Scope::All, Shape::SmoothByNumber(1.9)),
    (2.9, Scope::All, Shape::Comb(0.8)),
    (0.4, Scope::All, Shape::Known),
    (2.1, Scope::Register(8.0), Shape::Comb(0.8)),
    (6.8, Scope::Register(54.0), Shape::Smooth(1.5)),
    (1.5, Scope::Register(7.0), Shape::Single),
    (1.1, Scope::Winding, Shape::Smooth(1.8)),
    (2.0, Scope::String(f32::INFINITY), Shape::Smooth(4.0)),
    (1.3, Scope::String(3.8), Shape::Single),
    (4.0, Scope::Note, Shape::Single),
    (2.5, Scope::Take, Shape::Single),
    (1.0, Scope::Note, Shape::Smooth(0.3)),
    (1.3, Scope::Take, Shape::Smooth(1.5)),
    (1.5, Scope::Take, Shape::Flat),
    (2.5, Scope::Dynamic, Shape::Smooth(2.0)),
];

/// The logarithm of a partial's decay rate, over the prior's and the bridge's share of it.
const DECAY_RATE: &[Effect] = &[
    (0.16, Scope::All, Shape::Slope),
    (0.2, Scope::All, Shape::Smooth(1.5)),
    (0.08, Scope::All, Shape::Resonant(0.35)),
    (0.16, Scope::All, Shape::LowResonant(0.12)),
    (0.13, Scope::All, Shape::Prominence),
    (0.13, Scope::All, Shape::Peaks),
    (0.08, Scope::All, Shape::SmoothByNumber(1.3)),
    (0.4, Scope::All, Shape::Known),
    (0.1, Scope::Register(15.0), Shape::Smooth(1.5)),
    (0.12, Scope::Register(3.7), Shape::Single),
    (0.19, Scope::Winding, Shape::Smooth(1.5)),
    (0.25, Scope::String(f32::INFINITY), Shape::Smooth(1.2)),
    (0.08, Scope::String(1.6), Shape::Single),
    (0.34, Scope::Note, Shape::LowSingle),
    (0.08, Scope::Take, Shape::Single),
    (0.11, Scope::Note, Shape::Smooth(1.5)),
    (0.08, Scope::Take, Shape::Smooth(1.5)),
];

/// Without a known instrument, these wide effects stand in for the prior.
const UNKNOWN_LEVEL: &[Effect] = &[
    (9.0, Scope::All, Shape::Slope),
    (8.0, Scope::All, Shape::Smooth(1.7)),
    (24.0, Scope::All, Shape::Under(AIR_OCTAVE)),
    (12.0, Scope::All, Shape::SmoothByNumber(1.9)),
];
const UNKNOWN_DECAY_RATE: &[Effect] = &[
    (0.6, Scope::All, Shape::Slope),
    (0.8, Scope::All, Shape::Smooth(3.4)),
    (0.38, Scope::All, Shape::SmoothByNumber(1.3)),
];

/// The [curvature](crate::calibrate::survey::measurement::curvature) of a partial's decay.
const CURVATURE: &[Effect] = &[
    (0.3, Scope::All, Shape::Smooth(4.0)),
    (0.12, Scope::All, Shape::Resonant(0.05)),
    (0.27, Scope::All, Shape::SmoothByNumber(1.1)),
    (0.1, Scope::String(f32::INFINITY), Shape::Smooth(1.5)),
    (0.1, Scope::String(5.0), Shape::Single),
    (0.26, Scope::Note, Shape::Single),
    (0.22, Scope::Take, Shape::Single),
];

/// Partials this far under their note are mostly noise, and nobody hears them.
const FAINTEST_DB: f64 = -75.0;
const MASKED_UNCERTAINTY_DB: f64 = 15.0;

pub(crate) struct PartialModel<'a> {
    survey: &'a Survey<'a>,
    level: Regression,
    decay_rate: Regression,
    curvature: Regression,
    /// The highest frequency that the recordings hold.
    top_hertz: f64,
}

/// Makes the levels relative to the whole note.
fn normalize(targets: &mut [Target]) {
    let total = total_level_db(targets.iter().flat_map(|t| t.partials.clone().map(|_| t.level_db)));
    targets.iter_mut().for_each(|target| target.level_db -= total);
}

/// The inputs of the two regressions for one group of partials, and the prior's values there.
struct Inputs {
    level: Features,
    decay_rate: Features,
    usual: Expected,
}

impl Inputs {
    fn new(position: Position, series: &Series, group: &Range<usize>, survey: &Survey) -> Self {
        let Survey { response, prior, bridge, .. } = survey;
        let hertz = mean(group.clone().map(|index| series.partial_hertz(index + 1))).unwrap_or(1.0);
        let usual = prior.usual(position.string, position.pitch, group.start);
        let exact = prior.exact(position.string, position.pitch, group.start).unwrap_or(usual);
        let features = |detail: f64| Features {
            position,
            octave: (hertz / 1000.0).log2() as f32,
            log_number: (group.start as f32 + 1.0).log2(),
            single_weight: (group.len() as f32).sqrt().recip(),
            prominence_db: if group.len() == 1 {
                response.prominence_db(hertz) as f32
            } else {
                0.0
            },
            wavenumber: (group.start as f32 + 1.0) * (position.fret / 12.0).exp2(),
            known_detail: detail as f32,
        };
        Self {
            level: features(exact.level_db - usual.level_db),
            decay_rate: features(exact.log_decay_rate - usual.log_decay_rate),
            usual: Expected {
                log_decay_rate: usual.log_decay_rate
                    + bridge.log_factor(position.string, position.pitch, hertz),
                ..usual
            },
        }
    }
}

impl<'a> PartialModel<'a> {
    pub fn fit(survey: &'a Survey) -> Self {
        let Survey { takes, positions, measurements, prior, .. } = survey;
        let (mut levels, mut decay_rates, mut curvatures) = (Vec::new(), Vec::new(), Vec::new());
        for ((take, &position), measured) in takes.iter().zip(positions).zip(measurements) {
            for group in groups(measured.partials.len()) {
                let mut inputs = Inputs::new(position, &take.series, &group, survey);
                let partials = measured.partials[group.clone()].iter();
                let level_db =
                    mean_level_db(partials.clone().map(|p| p.level_db)) - measured.level_db;
                let snr_db = mean(partials.clone().map(|p| p.snr_db)).unwrap_or(0.0);
                let mut uncertainty = 12.0 / snr_db;
                if snr_db <= CLEAR_DB || level_db <= FAINTEST_DB {
                    // A level in the noise is only an upper bound, and does not depend on dynamics.
                    uncertainty = MASKED_UNCERTAINTY_DB;
                    inputs.level.position.dynamic = 0.0;
                    let hertz = take.series.partial_hertz(group.end);
                    if take.bass_loss.is_some_and(|loss| hertz < loss.corner_hertz) {
                        continue;
                    }
                }
                let variance = uncertainty.powi(2) + survey.level_variance(take);
                let value = level_db.max(-90.0) - inputs.usual.level_db;
                levels.push((inputs.level, Estimate { value, variance }));
                if level_db > FAINTEST_DB {
                    let rate = Estimate::pool(partials.filter_map(|p| p.log_decay_rate));
                    let rate = rate.map(|rate| Estimate {
                        value: rate.value - inputs.usual.log_decay_rate,
                        ..rate
                    });
                    decay_rates.extend(rate.map(|rate| (inputs.decay_rate, rate)));
                }
                // Only the first partials have a ratio of their own between the planes.
                if level_db > FAINTEST_DB && group.start < SEPARATE_DECAYS {
                    curvatures
                        .extend(measured.curvatures[group.start].map(|it| (inputs.level, it)));
                }
            }
        }
        let is_known = prior.instrument.is_some();
        let effects = |own: &[Effect], unknown: &[Effect]| {
            [own, if is_known { &[] } else { unknown }].concat()
        };
        let (level, decay_rate) = rayon::join(
            || Regression::fit(&effects(LEVEL, UNKNOWN_LEVEL), &levels, 0.0),
            || {
                Regression::fit(
                    &effects(DECAY_RATE, UNKNOWN_DECAY_RATE),
                    &decay_rates,
                    if is_known { 0.0 } else { 3.0 },
                )
            },
        );
        let curvature = Regression::fit(CURVATURE, &curvatures, 0.0);
        let top_rate = takes.iter().map(|take| take.recording.rate()).max().unwrap_or(0);
        Self { survey, level, decay_rate, curvature, top_hertz: 0.45 * f64::from(top_rate) }
    }

    fn inputs(&self, position: Position, series: &Series, group: &Range<usize>) -> Inputs {
        Inputs::new(position, series, group, self.survey)
    }

    pub fn targets(&self, position: Position, inharmonicity: f64) -> Vec<Target> {
        let series = Series::new(hertz_of(position.pitch.into()), inharmonicity);
        let mut targets: Vec<Target> = groups(partial_count(&series).max(1))
            .map(|partials| {
                let Inputs { level, decay_rate, usual } = self.inputs(position, &series, &partials);
                let hertz = 1000.0 * f64::from(level.octave).exp2();
                // Above the recordings' bandwidth, too dull is safer than too bright.
                let unknown_db = 12.0 * (hertz / self.top_hertz).log2().max(0.0);
                let log_decay_rate = usual.log_decay_rate + self.decay_rate.predict(&decay_rate);
                Target {
                    hertz,
                    level_db: usual.level_db + self.level.predict(&level) - unknown_db,
                    db_per_second: log_decay_rate.exp().clamp(1.0, 2000.0),
                    curvature: if partials.start < SEPARATE_DECAYS {
                        self.curvature.predict(&level)
                    } else {
                        0.0
                    },
                    partials,
                }
            })
            .collect();
        normalize(&mut targets);
        targets
    }

    /// How much more a step of dynamics adds at 3 kHz than at the first partial.
    pub fn brightness_step_db(&self, position: Position) -> f64 {
        let step = |hertz: f64| {
            let octave = (hertz / 1000.0).log2() as f32;
            let features = |dynamic| Features {
                position: Position { dynamic, ..position },
                octave,
                ..Features::default()
            };
            self.level.predict(&features(1.0)) - self.level.predict(&features(0.0))
        };
        step(3000.0) - step(hertz_of(position.pitch.into()))
    }
}
