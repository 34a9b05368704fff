//! Prints the cost of every block and string model, as the table of `docs/internals/performance.md`.
//!
//! `cargo bench --bench blocks -- WORD` times only the rows with that word, and the reference.
//! `UPDATE_DOCS=1 cargo bench --bench blocks` also writes the table into the page.

mod lanes;
mod models;
mod plain;
mod timing;

use std::error::Error;
use std::{env, fs};

use tirando_dsp::lanes::InstructionSet;

use timing::Cases;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/internals/performance.md");
const START: &str = "<!-- Made by: UPDATE_DOCS=1 cargo bench --bench blocks -->\n";
const END: &str = "<!-- End of the table of blocks -->";

/// The processor's name, where Linux tells it.
fn processor() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

/// The first row is the reference.
fn table(rows: &[(String, f64)]) -> String {
    let reference = rows[0].1;
    let processor = processor().unwrap_or(env::consts::ARCH.to_owned());
    let set = InstructionSet::best();
    let mut table = format!(
        "\nThe reference took {reference:.2} ns a sample, on {processor} with `{set}`.\n\n\
         | Block | Times the reference |\n|---|---|\n"
    );
    for (name, nanoseconds) in rows {
        let ratio = nanoseconds / reference;
        let decimals = if ratio < 10.0 { 2 } else { 0 };
        table += &format!("| {name} | {ratio:.decimals$} |\n");
    }
    table + "\n"
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut cases = Cases::default();
    plain::add(&mut cases);
    lanes::add(&mut cases);
    models::add(&mut cases);
    // `cargo test --all-targets` runs this too, without the flag.
    if !env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let word = env::args().skip(1).find(|argument| !argument.starts_with('-'));
    if let Some(word) = &word {
        cases.keep_first_and_those_with(word);
    }
    let table = table(&cases.nanoseconds_a_sample());
    print!("{table}");
    if word.is_none() && env::var_os("UPDATE_DOCS").is_some() {
        let page = fs::read_to_string(PAGE)?;
        let (before, rest) = page.split_once(START).ok_or("the page has no start of the table")?;
        let (_, after) = rest.split_once(END).ok_or("the page has no end of the table")?;
        fs::write(PAGE, [before, START, &table, END, after].concat())?;
    }
    Ok(())
}
