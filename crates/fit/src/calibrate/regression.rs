//! Gaussian-process regression of one quantity over all partials of all notes.
//!
//! The quantity is a sum of independent effects: of frequency (the body), of partial number (the
//! pluck), of the string, of the note and of the take. The posterior mean divides each measurement
//! among them, and a prediction leaves out the effects of single takes.

use crate::analysis::spectrum::weighted_mean;
use crate::numeric::algebra::solve_symmetric;

/// A measurement, and the variance of its error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub value: f64,
    pub variance: f64,
}

/// Where and how hard a note was played, or will be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Position {
    pub take: Option<usize>,
    pub string: u8,
    pub wound: bool,
    pub pitch: f32,
    pub fret: f32,
    /// Steps above the usual strength of the takes.
    pub dynamic: f32,
}

/// The inputs of the regression for a partial, a group of partials or a band of a note.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Features {
    pub position: Position,
    /// Its frequency, in octaves above a kilohertz.
    pub octave: f32,
    /// Its partial number, in octaves above the first.
    pub log_number: f32,
    /// `1 / sqrt(n)` for a group of `n` partials, whose independent variations partly cancel.
    pub single_weight: f32,
    /// How far the body's response at that frequency is above its mean over the surrounding octave.
    pub prominence_db: f32,
    /// Its frequency over that of the open string. The hand and a pickup stay where they are when
    /// the string is fretted, so their notches are at fixed values of this.
    pub wavenumber: f32,
    /// How far the known instrument's value here is from its smoothed one.
    pub known_detail: f32,
}

/// Which notes share an effect.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Scope {
    All,
    /// All notes, with a correlation that decays over this many semitones.
    Register(f32),
    /// The wound strings, or the plain ones.
    Winding,
    /// The notes of one string, with a correlation that decays over this many semitones.
    String(f32),
    Note,
    Take,
    /// All notes, in proportion to the strength of the pluck.
    Dynamic,
}

/// How an effect varies within a note. Widths are in octaves.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Flat,
    Slope,
    Smooth(f32),
    /// Peaks and valleys in frequency, as a body has.
    Resonant(f32),
    /// In proportion to the prominence of the body's response, for each 10 dB.
    Prominence,
    /// In proportion to the square of a positive prominence, so only at the strongest modes.
    Peaks,
    /// In proportion to the distance in octaves below this frequency.
    Under(f32),
    SmoothByNumber(f32),
    /// Independent for each partial.
    Single,
    /// As `Resonant` and `Single`, but fading out above a kilohertz, as the bridge's losses do.
    LowResonant(f32),
    LowSingle,
    /// Smooth over this many wavenumbers, as the notches of a pluck point are.
    Comb(f32),
    /// In proportion to the known instrument's detail. That matters only if it is the same model.
    Known,
}

/// The standard deviation of an effect, its scope and its shape.
pub(crate) type Effect = (f32, Scope, Shape);

pub(crate) struct Regression {
    effects: Vec<Effect>,
    mean: f64,
    weighted: Vec<(Features, f64)>,
    /// Predictions limit the prominence to this, the highest in the data.
    highest_prominence_db: f32,
}

impl Position {
    /// The weight of another note in an average around this one: 1 for itself, falling to 0.
    pub fn neighbour_weight(&self, other: &Self) -> f64 {
        /// The standard deviation of the weighting, in semitones.
        const REACH: f64 = 2.0;
        /// Strings really differ, so notes on another string count less.
        const OTHER_STRING: f64 = 0.3;
        let string_weight = if other.string == self.string { 1.0 } else { OTHER_STRING };
        string_weight * (-0.5 * (f64::from(other.pitch - self.pitch) / REACH).powi(2)).exp()
    }
}

impl Estimate {
    /// The mean of several estimates, each weighted by the inverse of its variance.
    pub fn pool(estimates: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let value = weighted_mean(estimates.clone().map(|e| (e.value, e.variance.recip())))?;
        Some(Self { value, variance: estimates.map(|e| e.variance.recip()).sum::<f64>().recip() })
    }
}

impl Regression {
    /// With no data, every prediction is `fallback`.
    pub fn fit(effects: &[Effect], data: &[(Features, Estimate)], fallback: f64) -> Self {
        let mean = weighted_mean(data.iter().map(|(_, e)| (e.value, 1.0))).unwrap_or(fallback);
        let entry = |i: usize, j: usize| {
            let error = if i == j { data[i].1.variance } else { 0.0 };
            covariance(effects, &data[i].0, &data[j].0) + error
        };
        let deviations: Vec<f64> = data.iter().map(|(_, e)| e.value - mean).collect();
        let weights = solve_symmetric(entry, &deviations);
        let highest_prominence_db =
            data.iter().map(|(features, _)| features.prominence_db).fold(0.0, f32::max);
        Self {
            effects: effects.to_vec(),
            mean,
            highest_prominence_db,
            weighted: data.iter().map(|(features, _)| *features).zip(weights).collect(),
        }
    }

    pub fn predict(&self, features: &Features) -> f64 {
        let features = &Features {
            prominence_db: features.prominence_db.min(self.highest_prominence_db),
            ..*features
        };
        let part =
            |(other, weight): &(Features, f64)| weight * covariance(&self.effects, features, other);
        self.mean + self.weighted.iter().map(part).sum::<f64>()
    }
}

fn covariance(effects: &[Effect], a: &Features, b: &Features) -> f64 {
    let (p, q) = (&a.position, &b.position);
    let (semitones, octaves) = ((p.pitch - q.pitch).abs(), (a.octave - b.octave).abs());
    let bell = |distance: f32, width: f32| 0.5 * (distance / width).powi(2);
    let low = |features: &Features| 1.0 / (1.0 + (1.5 * features.octave).exp2());
    // Each factor is a scale and an exponent, so that an effect costs one exponential at most.
    let effect = |&(deviation, scope, shape): &Effect| {
        let across = match scope {
            Scope::All => (1.0, 0.0),
            Scope::Register(reach) => (1.0, semitones / reach),
            Scope::Winding if p.wound == q.wound => (1.0, 0.0),
            Scope::String(reach) if p.string == q.string => (1.0, semitones / reach),
            Scope::Note if p.string == q.string && p.pitch == q.pitch => (1.0, 0.0),
            Scope::Take if p.take == q.take => (1.0, 0.0),
            Scope::Dynamic if p.dynamic * q.dynamic != 0.0 => (p.dynamic * q.dynamic, 0.0),
            _ => return None,
        };
        let within = match shape {
            Shape::Flat => (1.0, 0.0),
            Shape::Slope => (a.octave * b.octave, 0.0),
            Shape::Smooth(width) => (1.0, bell(octaves, width)),
            Shape::Resonant(width) => (a.single_weight * b.single_weight, octaves / width),
            Shape::Prominence => (a.prominence_db * b.prominence_db / 100.0, 0.0),
            Shape::Peaks => {
                ((a.prominence_db.max(0.0) * b.prominence_db.max(0.0) / 100.0).powi(2), 0.0)
            }
            Shape::Under(top) => ((top - a.octave).max(0.0) * (top - b.octave).max(0.0), 0.0),
            Shape::SmoothByNumber(width) => (1.0, bell(a.log_number - b.log_number, width)),
            Shape::Single if a.log_number == b.log_number => {
                (a.single_weight * b.single_weight, 0.0)
            }
            Shape::LowSingle if a.log_number == b.log_number => (low(a) * low(b), 0.0),
            Shape::Single | Shape::LowSingle => return None,
            Shape::LowResonant(width) => (low(a) * low(b), octaves / width),
            Shape::Comb(width) => (
                (a.single_weight * b.single_weight).powi(2),
                bell(a.wavenumber - b.wavenumber, width),
            ),
            Shape::Known => (a.known_detail * b.known_detail, 0.0),
        };
        let exponent = across.1 + within.1;
        (exponent < 20.0).then(|| deviation * deviation * across.0 * within.0 * (-exponent).exp())
    };
    effects.iter().filter_map(effect).map(f64::from).sum()
}
