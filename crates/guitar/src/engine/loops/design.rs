//! Fits a loop's filters to an instrument's decay times and inharmonicity.

use core::f32::consts::{PI, TAU};

use super::LoopKind;
use super::filter::{
    Damping, LoopFilter, MAX_ALLPASS_SHARE, NOTCHES, NotchBand, PARTIAL_NOTCHES, allpass_of,
};
use crate::Decay;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units::SIXTY_DB;

/// The flat loss, the lowpass's curvature, and the notches.
const UNKNOWNS: usize = 2 + NOTCHES;

/// The partials at which the loss is fitted: each of the first ten, then ever fewer.
const PARTIALS: [usize; 19] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 17, 21, 26, 33, 42, 54, 70];

/// Partials above this are gone within the attack, and left to the one-pole's own slope.
const MAX_PARTIAL_HERTZ: f32 = 6000.0;

/// A loop's losses in nepers a second, from which its filter follows for any length.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Design {
    pub kind: LoopKind,
    pub flat_loss: f32,
    /// How fast the loss of the lowpass grows with frequency.
    pub curvature: f32,
    pub notch_losses: [f32; NOTCHES],
    /// Each allpass's delay as a share of the loop.
    pub stiffness_share: f32,
}

impl Design {
    pub fn fit(decay: &Decay, period: f32, rate: f32, kind: LoopKind) -> Self {
        let fundamental = rate / period;
        let highest = MAX_PARTIAL_HERTZ.max(4.5 * fundamental).min(0.4 * rate);
        let notches = core::array::from_fn::<_, NOTCHES, _>(|index| {
            let needs = if index == PARTIAL_NOTCHES { LoopKind::Stiff } else { LoopKind::Notched };
            NotchBand::new(index, period).filter(|_| kind >= needs).map(NotchBand::share)
        });
        let partials = PARTIALS.into_iter().filter(|&k| k == 1 || k as f32 * fundamental < highest);
        let mut points: Vec<Point> = partials
            .map(|partial| {
                let (hertz, omega) = (partial as f32 * fundamental, partial as f32 * TAU / period);
                let decibels = decay.loss_db_per_second(partial, hertz.into()) as f32;
                let versine = 2.0 * (0.5 * omega.min(PI)).sin().powi(2);
                let mut basis = [0.0; UNKNOWNS];
                basis[0] = 1.0;
                basis[1] = versine;
                for (value, share) in basis[2..].iter_mut().zip(&notches) {
                    *value = share.as_ref().map_or(0.0, |share| share(omega.sin(), versine));
                }
                // The ear judges ratios of decay times, and those of the low partials most.
                let importance = if partial == 1 { 3.0 } else { (7.0 / partial as f32).min(1.0) };
                let loss = decibels * SIXTY_DB / 60.0;
                Point { basis, versine, loss, weight: (importance / loss).powi(2) }
            })
            .collect();

        // Without a floor on the flat loss, an offset in the loop would outlast the note.
        let slowest =
            points.iter().map(|point| point.loss).fold(SIXTY_DB / decay.seconds, f32::min);
        let mut solution = [0.0; UNKNOWNS];
        solution[0] = slowest;
        for _ in 0..3 {
            descend(&points, &mut solution, 0.7 * slowest);
            // The lowpass's loss is not quite linear in its curvature, so refit with the secant.
            for point in &mut points {
                let linear = (2.0 * solution[1] * point.versine / fundamental).max(1e-4);
                point.basis[1] = point.versine * linear.ln_1p() / linear;
            }
        }
        let [flat_loss, curvature, notch_losses @ ..] = solution;
        Self { kind, flat_loss, curvature, notch_losses, stiffness_share: 0.0 }
    }

    /// The factors by which the notches make the first partials start louder.
    pub fn onset_gains(&self, period: f32, rate: f32) -> impl Iterator<Item = f32> {
        (0..PARTIAL_NOTCHES).zip(self.notch_losses).map(move |(index, loss)| {
            NotchBand::new(index, period)
                .map_or(1.0, |band| band.onset_gain(loss * period / rate, period))
        })
    }

    /// Finds the allpasses that put a partial near 2.5 kHz where a stiff string has it.
    pub fn fit_stiffness(&mut self, inharmonicity: f32, period: f32, rate: f32) {
        let partial = (2500.0 * period / rate).clamp(4.0, 16.0).round();
        let stretch = ((1.0 + inharmonicity * partial * partial) / (1.0 + inharmonicity)).sqrt();
        let (low, high) = (TAU / period, TAU / period * partial * stretch);
        if self.kind == LoopKind::Plain || inharmonicity == 0.0 || high > 0.8 * PI {
            return;
        }
        let mut filter = LoopFilter::new(self, period, &Damping::NONE, rate);
        let wanted = period * (1.0 - 1.0 / stretch) - filter.notch_delay_cycles * period
            + filter.notch_lag(high) / high;
        let (mut least, mut most) = (0.0, MAX_ALLPASS_SHARE);
        for _ in 0..10 {
            self.stiffness_share = 0.5 * (least + most);
            filter.stiffness = Some(allpass_of(self.stiffness_share * period, period));
            if filter.phase_delay(low) - filter.phase_delay(high) < wanted {
                least = self.stiffness_share;
            } else {
                most = self.stiffness_share;
            }
        }
    }
}

/// One partial's wanted loss, and what each unknown contributes to it.
struct Point {
    basis: [f32; UNKNOWNS],
    versine: f32,
    loss: f32,
    weight: f32,
}

/// Weighted least squares with no negative loss, by coordinate descent.
fn descend(points: &[Point], solution: &mut [f32; UNKNOWNS], least_flat: f32) {
    let mut gram = [[0.0; UNKNOWNS]; UNKNOWNS];
    let mut gradient = [0.0; UNKNOWNS];
    for point in points {
        let fitted: f32 = point.basis.iter().zip(&*solution).map(|(a, b)| a * b).sum();
        for ((row, slope), value) in gram.iter_mut().zip(&mut gradient).zip(point.basis) {
            *slope += point.weight * value * (point.loss - fitted);
            for (cell, other) in row.iter_mut().zip(point.basis) {
                *cell += point.weight * value * other;
            }
        }
    }
    let steps: [f32; UNKNOWNS] = core::array::from_fn(|index| match gram[index][index] {
        0.0 => 0.0,
        diagonal => diagonal.recip(),
    });
    for _ in 0..16 {
        for (index, row) in gram.iter().enumerate().rev() {
            let least = if index == 0 { least_flat } else { 0.0 };
            let change = (gradient[index] * steps[index]).max(least - solution[index]);
            solution[index] += change;
            for (slope, cell) in gradient.iter_mut().zip(row) {
                *slope -= change * cell;
            }
        }
    }
}
