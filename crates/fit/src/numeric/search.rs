//! Minima of functions of one number.

use std::ops::RangeInclusive;

/// Each step narrows the bracket by 0.618, so these narrow it to a hundred-thousandth.
const GOLDEN_STEPS: usize = 24;

/// The argument and the value of the least cost: the best of `steps + 1` evenly spaced trials,
/// refined by golden-section search.
pub(crate) fn minimize(
    range: RangeInclusive<f64>,
    steps: usize,
    mut cost: impl FnMut(f64) -> f64,
) -> (f64, f64) {
    let (low, high) = range.into_inner();
    let step = (high - low) / steps as f64;
    let mut trial = |x: f64| (x, cost(x));
    let better = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 || a.1.is_nan() { b } else { a };
    let first = trial(low);
    let coarse = (1..=steps).map(|n| trial(low + step * n as f64)).fold(first, better);

    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    let (mut low, mut high) = ((coarse.0 - step).max(low), (coarse.0 + step).min(high));
    let mut left = trial(high - ratio * (high - low));
    let mut right = trial(low + ratio * (high - low));
    for _ in 0..GOLDEN_STEPS {
        if left.1 < right.1 {
            high = right.0;
            right = left;
            left = trial(high - ratio * (high - low));
        } else {
            low = left.0;
            left = right;
            right = trial(low + ratio * (high - low));
        }
    }
    better(coarse, better(left, right))
}
