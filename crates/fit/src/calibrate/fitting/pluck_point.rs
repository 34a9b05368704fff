//! Estimates where the recorded notes were plucked, from the notches in their spectra.

use super::target::Target;
use crate::analysis::spectrum::{line, mean};
use crate::calibrate::comb::comb_db;
use crate::calibrate::regression::Position;
use crate::calibrate::survey::measurement::SINGLE_PARTIALS;

/// The deepest notch that is compensated. A partial boosted more would stand out at other pluck
/// points.
const MIN_NOTCH_DB: f64 = -16.0;
/// From this partial up, moving the hand a few millimetres moves a notch off the partial.
const FIRST_SENSITIVE_PARTIAL: usize = 4;
/// Such a partial is boosted at most this far above its neighbours: 6 dB over the comb's mean.
const MAX_BOOST_DB: f64 = 9.0;
/// Near the sound hole: 11 cm from the bridge on a string of 65.
const USUAL_HAND_POSITION: f64 = 0.17;
/// At high frets the player moves the hand away from the middle of the string.
const MAX_POINT: f64 = 0.42;
/// The hand positions that are tried, in thousandths of the open string's length.
const HAND_POSITIONS: std::ops::RangeInclusive<u16> = 70..=330;

/// The deepest notch that may be compensated in the target with this index.
pub(crate) fn deepest_notch_db(targets: &[Target], index: usize) -> f64 {
    if index + 1 < FIRST_SENSITIVE_PARTIAL {
        return MIN_NOTCH_DB;
    }
    let beside = [index - 1, index + 1].into_iter().filter_map(|index| targets.get(index));
    let around = mean(beside.map(|target| target.level_db)).unwrap_or(0.0);
    ((targets[index].level_db - around).min(0.0) - MAX_BOOST_DB).max(MIN_NOTCH_DB)
}

/// Each note's point, as a share of its sounding length.
///
/// In one note, a dip in the body's response looks like a notch. But the hand stays in one place
/// while the string gets shorter, so the costs of neighbouring notes are summed.
pub(crate) fn find(positions: &[Position], notes: &[Vec<Target>]) -> Vec<f64> {
    let costs = |(position, targets): (&Position, &Vec<Target>)| -> Vec<f64> {
        hands().map(|hand| cost(position, targets, hand)).collect()
    };
    let costs: Vec<Vec<f64>> = positions.iter().zip(notes).map(costs).collect();
    let choose = |position: &Position| {
        let weights: Vec<f64> =
            positions.iter().map(|other| position.neighbour_weight(other)).collect();
        let pooled = |index: usize| costs.iter().zip(&weights).map(|(c, w)| w * c[index]).sum();
        let tries = hands().enumerate().map(|(index, hand)| (pooled(index), hand));
        let best = tries.min_by(|a: &(f64, f64), b| a.0.total_cmp(&b.0));
        point(best.map_or(USUAL_HAND_POSITION, |(_, hand)| hand), position)
    };
    positions.iter().map(choose).collect()
}

/// The least cost that one position of the hand has for all these notes.
pub(crate) fn least_cost(positions: &[Position], notes: &[Vec<Target>]) -> f64 {
    let total =
        |hand: f64| positions.iter().zip(notes).map(|(at, targets)| cost(at, targets, hand)).sum();
    hands().step_by(3).map(total).fold(f64::MAX, f64::min)
}

fn hands() -> impl Iterator<Item = f64> {
    HAND_POSITIONS.step_by(2).map(|thousandths| f64::from(thousandths) / 1000.0)
}

fn point(hand: f64, position: &Position) -> f64 {
    (hand * (f64::from(position.fret) / 12.0).exp2()).min(MAX_POINT)
}

fn cost(position: &Position, targets: &[Target], hand: f64) -> f64 {
    roughness(targets, point(hand, position)) + 150.0 * (hand / USUAL_HAND_POSITION).ln().powi(2)
}

/// How uneven a spectrum is once this pluck point's comb is divided out.
fn roughness(targets: &[Target], point: f64) -> f64 {
    let without_comb = targets.iter().take(SINGLE_PARTIALS).zip(1..).map(|(target, number)| {
        let comb = comb_db(number, point);
        // A notch on a strong partial cannot be compensated, so it counts twice.
        let level =
            target.level_db - comb - (comb - deepest_notch_db(targets, number - 1)).min(0.0);
        ((number as f64).sqrt(), level, (number as f64).recip())
    });
    let without_comb: Vec<_> = without_comb.collect();
    let (start, slope) = line(without_comb.iter().copied()).unwrap_or_default();
    without_comb.iter().map(|(x, level, weight)| weight * (level - start - slope * x).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::spectrum::db;

    fn spectrum(level_db: impl Fn(usize) -> f64) -> Vec<Target> {
        let target = |k: usize| Target {
            partials: k - 1..k,
            hertz: 100.0 * k as f64,
            level_db: level_db(k),
            db_per_second: 10.0,
            curvature: 0.0,
        };
        (1..=12).map(target).collect()
    }

    #[test]
    fn a_high_notch_is_undone_only_as_far_as_the_note_shows_it() {
        let targets = spectrum(|k| if k == 5 { -24.0 } else { -20.0 });
        assert_eq!([1, 4, 8].map(|index| deepest_notch_db(&targets, index)), [-16.0, -13.0, -9.0]);
    }

    #[test]
    fn the_hand_is_found_although_one_note_has_no_notches() {
        let position = |fret: u8| {
            let fret = f32::from(fret);
            Position { take: None, string: 1, wound: false, pitch: 64.0 + fret, fret, dynamic: 0.0 }
        };
        let positions: Vec<Position> = (0..6).map(position).collect();
        for hand in [0.11, 0.14, 0.2, 0.26] {
            let truth = |position: &Position| hand * (f64::from(position.fret) / 12.0).exp2();
            let note = |position: &Position| {
                let depth = f64::from(position.fret != 3.0);
                spectrum(|k| depth * comb_db(k, truth(position)) - 2.0 * db(k as f64))
            };
            let found = find(&positions, &positions.iter().map(note).collect::<Vec<_>>());
            for (found, position) in found.iter().zip(&positions) {
                assert!((found / truth(position) - 1.0).abs() < 0.05, "{found} for {hand}");
            }
        }
    }
}
