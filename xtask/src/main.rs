//! Tasks that build what Tirando ships: `cargo xtask bundle` and `cargo xtask notices`.

mod bundle;
mod notices;

use std::env;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: cargo xtask bundle [--debug]
       cargo xtask notices command|plugin|wheel|page FOLDER";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["bundle"] | ["bundle", "--release"] => bundle::bundle("release"),
        ["bundle", "--debug"] => bundle::bundle("dev"),
        ["notices", product, folder] => notices::write(product, Path::new(folder)),
        _ => Err(USAGE.into()),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
