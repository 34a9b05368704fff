//! Every public block and model has a row in the benchmark `blocks`, and in the manual's table.

use std::fs;
use std::path::Path;

/// Public types that process no signal: values, designs, buffers and errors.
const NOT_BLOCKS: [&str; 11] = [
    "Coefficients",
    "Column",
    "Complex",
    "FilterGroup",
    "InstructionSet",
    "Lanes",
    "Peak",
    "Resonance",
    "Row",
    "WavError",
    "Wavetable",
];

/// The text of a file, or of all the files under a folder.
fn text(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text(&entry.unwrap().path())).collect(),
        Err(_) => String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned(),
    }
}

#[test]
fn every_public_block_is_timed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let source = text(&root.join("crates/dsp/src")) + &text(&root.join("crates/guitar/src/models"));
    let blocks: Vec<&str> = source
        .lines()
        .filter_map(|line| line.strip_prefix("pub struct "))
        .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next())
        .filter(|name| !NOT_BLOCKS.contains(name))
        .collect();
    assert!(blocks.contains(&"OnePole") && blocks.contains(&"Waveguide"), "{blocks:?}");

    for (place, row_mark) in [("benches/blocks", '"'), ("docs/internals/performance.md", '|')] {
        let text = text(&root.join(place));
        let rows: String = text.lines().filter(|line| line.contains(row_mark)).collect();
        let missing: Vec<_> =
            blocks.iter().filter(|name| !rows.contains(&format!("`{name}`"))).collect();
        assert!(missing.is_empty(), "{place} has no row for {missing:?}");
    }
}
