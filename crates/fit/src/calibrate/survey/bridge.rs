//! Fits the bridge's admittance to the decay rates that follow frequency, whatever the string.
//!
//! A partial loses its string's own smooth loss, and `2 Z f0 Re Y(f)` to the bridge. Both are fitted
//! together, but only the bridge goes into the instrument: each note's own loss is fitted later.

use std::f64::consts::LN_10;

use nalgebra::DMatrix;
use tirando_guitar::{Bridge, BridgeMode, StringModel};

use super::measurement::Measurement;
use crate::calibrate::regression::Estimate;
use crate::calibrate::take::Take;
use crate::calibrate::tuning::{RecordedTuning, hertz_of};
use crate::numeric::algebra::solve_symmetric;

/// More modes, or narrower ones, predict withheld notes worse.
const MODES: usize = 16;
/// The modes start evenly spaced between these multiples of the lowest string: for a guitar, 90 to
/// 1200 Hz.
const LOWEST_MULTIPLE: f64 = 1.1;
const MAX_MULTIPLE: f64 = 14.6;
const ITERATIONS: usize = 15;
/// The scatter of a log decay rate that no smooth model explains.
const SCATTER: f64 = 0.25;

/// A positive value's usual size, and the standard deviation of its logarithm.
type Belief = (f64, f64);

/// The terms of a string's own loss in decibels a second: constant, for each kilohertz, for each
/// squared kilohertz, and for each kilohertz of the fundamental, which the finger and the nut cause.
const OWN_LOSS: [Belief; 4] = [(2.0, 1.5), (10.0, 1.5), (2.0, 1.5), (15.0, 1.5)];
/// The factor on each term for the wound or the plain strings, and for one string.
const WINDING: Belief = (1.0, 0.5);
const STRING: Belief = (1.0, 0.3);
/// A mode's admittance in seconds a kilogram, on a soundboard and on a solid body.
const ACOUSTIC_ADMITTANCE: Belief = (0.002, 1.1);
const SOLID_ADMITTANCE: Belief = (0.0004, 1.3);
const QUALITY: Belief = (5.0, 0.35);
const FREQUENCY_SPREAD: f64 = 0.04;
/// A stronger mode would split a unison with an open string by many cents.
const MAX_ADMITTANCE: f64 = 0.06;

pub(crate) struct BridgeFit {
    pub bridge: Bridge,
    /// The strings, without their notes.
    pub strings: Vec<StringModel>,
    /// Logarithms: three for each mode, and then fours for the own losses.
    unknowns: Vec<f64>,
}

/// What decides one partial's decay.
struct Decay {
    hertz: f64,
    /// What each term of the own loss is multiplied by.
    terms: [f64; 4],
    /// The indices at which the unknowns of all strings, its winding and its string begin.
    owners: [usize; 3],
    db_per_admittance: f64,
}

/// The decibels a second that a string with this fundamental loses to an admittance of 1 s/kg.
fn db_per_admittance(string: &StringModel, fundamental_hertz: f64) -> f64 {
    20.0 / LN_10 * 2.0 * f64::from(string.wave_impedance()) * fundamental_hertz
}

/// The decibels a second that the bridge takes from a partial of a note.
pub(crate) fn loss(bridge: Option<&Bridge>, string: &StringModel, pitch: f32, hertz: f64) -> f64 {
    let conductance = bridge.map_or(0.0, |bridge| bridge.admittance(hertz as f32).re);
    db_per_admittance(string, hertz_of(pitch.into())) * conductance
}

pub(crate) fn fit(
    tuning: &RecordedTuning,
    takes: &[Take],
    measurements: &[Measurement],
    is_direct: bool,
) -> BridgeFit {
    let string = |number: u8| {
        let mut model = StringModel::default();
        model.open_pitch = tuning.open(number);
        model.wound = tuning.is_wound(number);
        model.out_mix = 0.5;
        model
    };
    let strings: Vec<StringModel> = tuning.strings().map(string).collect();
    let lowest_hertz =
        hertz_of(strings.iter().map(|s| s.open_pitch).fold(f32::MAX, f32::min).into());
    let admittance = if is_direct { SOLID_ADMITTANCE } else { ACOUSTIC_ADMITTANCE };
    let modes = (0..MODES).flat_map(|mode| {
        let span = (MAX_MULTIPLE / LOWEST_MULTIPLE).powf(mode as f64 / (MODES - 1) as f64);
        [(lowest_hertz * LOWEST_MULTIPLE * span, FREQUENCY_SPREAD), QUALITY, admittance]
    });
    let beliefs = modes.chain(OWN_LOSS).chain([WINDING; 8]).chain(vec![STRING; 4 * strings.len()]);
    let (usual, spreads): (Vec<f64>, Vec<f64>) =
        beliefs.map(|(size, spread)| (size.ln(), spread)).unzip();
    let mut decays: Vec<(Decay, Estimate)> = Vec::new();
    for (take, measured) in takes.iter().zip(measurements) {
        for (partial, number) in measured.partials.iter().zip(1..=20) {
            let decay =
                Decay::new(&strings, take.string, take.pitch, take.series.partial_hertz(number));
            decays.extend(partial.log_decay_rate.map(|log_rate| (decay, log_rate)));
        }
    }

    // Damped Gauss-Newton steps, with weights that make a wild measurement count little.
    let mut unknowns = usual.clone();
    for _ in 0..ITERATIONS {
        let mut slopes = DMatrix::zeros(unknowns.len(), decays.len());
        let mut pulls: Vec<f64> =
            (0..unknowns.len()).map(|i| (usual[i] - unknowns[i]) / spreads[i].powi(2)).collect();
        for ((decay, log_rate), mut column) in decays.iter().zip(slopes.column_iter_mut()) {
            let error = log_rate.value - decay.predict(&unknowns, column.as_mut_slice());
            let weight = 1.25 / (log_rate.variance + SCATTER * SCATTER + 0.1 * error * error);
            pulls
                .iter_mut()
                .zip(column.iter())
                .for_each(|(pull, slope)| *pull += weight * slope * error);
            column *= weight.sqrt();
        }
        let normal = &slopes * slopes.transpose();
        let entry = |i: usize, j: usize| {
            normal[(i, j)] + if i == j { 2.0 / spreads[i].powi(2) } else { 0.0 }
        };
        for ((unknown, step), spread) in
            unknowns.iter_mut().zip(solve_symmetric(entry, &pulls)).zip(&spreads)
        {
            *unknown += step.clamp(-0.5 * spread, 0.5 * spread);
        }
    }
    let mode = |unknowns: &[f64; 3]| {
        let [hertz, quality, admittance] = unknowns.map(f64::exp);
        BridgeMode::new(
            hertz as f32,
            (hertz / quality).max(1.0) as f32,
            admittance.min(MAX_ADMITTANCE) as f32,
        )
    };
    let modes = unknowns.as_chunks().0[..MODES].iter().map(mode);
    let mut bridge = Bridge::new(modes.filter(|mode| mode.hertz < 12_000.0).collect());
    if tuning.is_ukulele() {
        // Its notes die so fast that an open string in unison would soon outlast them, and pull
        // their pitch, if it were joined as firmly as a guitar's.
        bridge.idle_share *= 0.5;
    }
    BridgeFit { bridge, strings, unknowns }
}

impl BridgeFit {
    /// The logarithm of the factor by which the bridge hastens a partial's decay.
    pub fn log_factor(&self, string: u8, pitch: f32, hertz: f64) -> f64 {
        let decay = Decay::new(&self.strings, string, pitch, hertz);
        let slopes = &mut vec![0.0; self.unknowns.len()];
        decay.predict(&self.unknowns, slopes)
            - Decay { db_per_admittance: 0.0, ..decay }.predict(&self.unknowns, slopes)
    }
}

impl Decay {
    fn new(strings: &[StringModel], string: u8, pitch: f32, hertz: f64) -> Self {
        let (index, first, fundamental) =
            (usize::from(string) - 1, 3 * MODES, hertz_of(pitch.into()));
        Self {
            hertz,
            terms: [1.0, hertz / 1000.0, (hertz / 1000.0).powi(2), fundamental / 1000.0],
            owners: [
                first,
                first + 4 + 4 * usize::from(strings[index].wound),
                first + 12 + 4 * index,
            ],
            db_per_admittance: db_per_admittance(&strings[index], fundamental),
        }
    }

    /// The logarithm of its rate. Its slope against each unknown is written to `slopes`.
    fn predict(&self, unknowns: &[f64], slopes: &mut [f64]) -> f64 {
        let mut rate = 0.0;
        for (mode, slopes) in
            unknowns.as_chunks::<3>().0.iter().zip(slopes.as_chunks_mut().0).take(MODES)
        {
            let [centre, quality, admittance] = mode.map(f64::exp);
            let (above, below) = (quality * self.hertz / centre, quality * centre / self.hertz);
            let resonance = 1.0 / (1.0 + (above - below).powi(2));
            let loss = self.db_per_admittance * admittance * resonance;
            let by_detuning = -2.0 * (above - below) * resonance * loss;
            *slopes = [-by_detuning * (above + below), by_detuning * (above - below), loss];
            rate += loss;
        }
        for (index, term) in self.terms.iter().enumerate() {
            let loss =
                term * self.owners.iter().map(|owner| unknowns[owner + index]).sum::<f64>().exp();
            self.owners.iter().for_each(|owner| slopes[owner + index] = loss);
            rate += loss;
        }
        slopes.iter_mut().for_each(|slope| *slope /= rate);
        rate.ln()
    }
}
