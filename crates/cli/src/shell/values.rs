//! Parsers for the values of flags.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tirando_dsp::wav::Format;

/// A parser of numbers in this range, which NaN is never in. A decimal comma reads as a point.
pub fn number(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match text.trim().replace(',', ".").parse() {
        Ok(value) if range.contains(&value) => Ok(value),
        _ => Err(format!("expected a number from {} to {}", range.start(), range.end())),
    }
}

/// A parser of sample rates in hertz.
pub fn rate() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(8_000..=192_000)
}

/// A parser of the ways in which samples are stored.
pub fn sample_format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["i16", "i24", "f32"]).map(|name| {
        match name.to_lowercase().as_str() {
            "i16" => Format::I16,
            "f32" => Format::F32,
            _ => Format::I24,
        }
    })
}
