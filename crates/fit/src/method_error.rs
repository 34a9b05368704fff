//! Why an estimation method gave no result, and the checks that all methods share.

use std::ops::RangeInclusive;

/// The rates that the methods take: from the thesis's body resonators up to any recorder's.
const RATES_HERTZ: RangeInclusive<f64> = 1_000.0..=768_000.0;

/// Far above any integer sample format, and far below where squares overflow.
const MAX_SAMPLE: f64 = 1e12;

/// Why an estimation method gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MethodError {
    /// A number lies outside the range in which the method works.
    #[error("{what} is {value}, but must be from {low} to {high}")]
    #[non_exhaustive]
    OutOfRange {
        /// What the number is.
        what: &'static str,
        /// The number.
        value: f64,
        /// The least that it may be.
        low: f64,
        /// The most that it may be.
        high: f64,
    },
    /// A signal or a list is too short for the method.
    #[error("{what} has {length} values, but needs at least {needed}")]
    #[non_exhaustive]
    TooShort {
        /// What is too short.
        what: &'static str,
        /// Its length.
        length: usize,
        /// The least length that would do.
        needed: usize,
    },
    /// The signal does not contain what the method looks for. The text says what that is.
    #[error("found no {0}")]
    NotFound(&'static str),
}

pub(crate) fn within(
    what: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), MethodError> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(MethodError::OutOfRange { what, value, low: *range.start(), high: *range.end() })
}

pub(crate) fn at_least(
    what: &'static str,
    length: usize,
    needed: usize,
) -> Result<(), MethodError> {
    if length < needed { Err(MethodError::TooShort { what, length, needed }) } else { Ok(()) }
}

pub(crate) fn check_rate(rate: f64) -> Result<(), MethodError> {
    within("the sample rate", rate, RATES_HERTZ)
}

/// A loop needs eight samples, for its interpolator and its filter.
pub(crate) fn check_fundamental(hertz: f64, rate: f64) -> Result<(), MethodError> {
    check_rate(rate)?;
    within("the fundamental", hertz, 5.0..=rate / 8.0)
}

/// Requires at least one frequency, all of them rising and under half the rate.
pub(crate) fn check_partials(
    hertz: impl ExactSizeIterator<Item = f64>,
    rate: f64,
) -> Result<(), MethodError> {
    check_rate(rate)?;
    at_least("the list of partials", hertz.len(), 1)?;
    let mut below = 0.0;
    for hertz in hertz {
        within("a partial's frequency", hertz, below + 5.0..=rate / 2.0)?;
        below = hertz;
    }
    Ok(())
}

/// Requires a signal that is long enough, finite and not silent.
pub(crate) fn check_signal(
    what: &'static str,
    samples: &[f64],
    needed: usize,
) -> Result<(), MethodError> {
    at_least(what, samples.len(), needed)?;
    for &sample in samples {
        within("a sample", sample, -MAX_SAMPLE..=MAX_SAMPLE)?;
    }
    if samples.iter().all(|sample| sample.abs() < MAX_SAMPLE.recip()) {
        return Err(MethodError::NotFound("sound in the signal"));
    }
    Ok(())
}
