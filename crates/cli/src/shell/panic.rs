//! Turns a panic into one plain error.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use super::Failure;

/// Keeps Rust's own message off the terminal. The readers catch the panics of the libraries that
/// they use and give an error of their own, and [`catch`] reports the rest. `RUST_BACKTRACE` brings
/// the message back.
pub fn silence() {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|value| value == "0") {
        panic::set_hook(Box::new(|_| {}));
    }
}

/// Does some work, which may be on a file.
pub fn catch<T>(
    file: Option<&Path>,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref().copied());
        let cause = format!(
            "stopped by a fault in Tirando or a library that it uses ({})",
            text.unwrap_or("no cause given")
        );
        Err(file.map_or_else(|| Failure::new(&cause), |file| Failure::at(file, &cause)))
    })
}

#[test]
fn a_panic_becomes_an_error_that_names_the_file() {
    let failure: Result<(), _> = catch(Some(Path::new("a.gp")), || {
        panic!("index {} is out of range", std::hint::black_box(7))
    });
    let Err(Failure::Input(text)) = failure else { panic!("{failure:?}") };
    assert!(text.starts_with("a.gp: ") && text.ends_with("(index 7 is out of range)"), "{text}");
}
