//! The notches that the pluck point cuts into a note's spectrum.

use std::f64::consts::TAU;

use crate::analysis::spectrum::db;

/// Gives notches of 25 dB, which is about what a finger of some width leaves.
pub(crate) const POINT_GAIN: f64 = 0.9;

/// The gain of the comb, as [`Note::partials_db`](tirando_guitar::Note::partials_db) defines it.
pub(crate) fn comb_db(number: usize, point: f64) -> f64 {
    let cos = (TAU * number as f64 * point).cos();
    db((1.0 + POINT_GAIN * POINT_GAIN - 2.0 * POINT_GAIN * cos) / 4.0)
}
