//! Assertions on measured values.

/// Panics unless a value is within a tolerance of the truth.
#[track_caller]
pub fn assert_near(found: f64, truth: f64, tolerance: f64) {
    assert!((found - truth).abs() <= tolerance, "{found} is not within {tolerance} of {truth}");
}

/// Panics unless a value is greater than `least`.
#[track_caller]
pub fn assert_over(found: f64, least: f64) {
    assert!(found > least, "{found} is not over {least}");
}
