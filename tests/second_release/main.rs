//! Uses all that the second release (commit dca54e8) added to the first (commit 2d05e3b), which
//! `tests/release_api` uses. Both releases had the version 0.1.0.
//!
//! If this fails, so does somebody's program, script or instrument: restore what is missing, and
//! leave these files as they are. The modules that are named after crates were generated from the
//! release's rustdoc JSON, with all features and hidden items, in the forms of `tests/release_api`.

// Compiling those modules is the test. An item may be deprecated, but not removed.
#![allow(dead_code, deprecated, clippy::all)]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Checks the types of a struct's fields. Without the final `..`, it must have no other field.
macro_rules! fields {
    ($value:ident, $name:path { $($field:tt: $type:ty),* } $($rest:tt)?) => {
        let $name { $($field: _,)* $($rest)? } = $value;
        $(let _: $type = $value.$field;)*
    };
}

#[rustfmt::skip]
mod dsp;
#[rustfmt::skip]
mod fit;
#[rustfmt::skip]
mod guitar;
#[rustfmt::skip]
mod live;
#[rustfmt::skip]
mod midi;
#[rustfmt::skip]
mod score;

mod instrument;
mod protocol;

/// All the traits that the compiler implements by itself.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// Checks the type of a value.
fn is<T>(_: T) {}
