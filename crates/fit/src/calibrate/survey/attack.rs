//! How fast a note reaches its full level: at once through a pickup, later through a body.

use crate::analysis::spectrum::db;

/// The values of `scatter_seconds` that are tried. Longer ones make a pluck sound bowed.
pub(crate) const SCATTERS: [f32; 5] = [0.0, 0.001, 0.002, 0.004, 0.008];
/// By this time a note is near its full level.
pub(crate) const SECONDS: f64 = 0.04;

/// The mean share, in decibels, of its first 40 ms of energy that a note has after 2, 4 and 8 ms.
pub(crate) fn rise_db(note: &[f64], rate: f64) -> f64 {
    let until = |seconds: f64| db(note.iter().take((seconds * rate) as usize).map(|x| x * x).sum());
    [0.002, 0.004, 0.008].map(until).iter().sum::<f64>() / 3.0 - until(SECONDS)
}
