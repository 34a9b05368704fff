//! The table of the papers' methods names only code and tests that exist.

use std::path::Path;

/// Each ``[`name`](path)`` in a cell, with the text of that file.
fn links(cell: &str) -> Vec<(&str, String)> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/internals");
    let links = cell.split("[`").skip(1).map(|link| {
        let (name, rest) = link.split_once("`](").expect("a link");
        let path = rest.split(')').next().expect("a path");
        (name, std::fs::read_to_string(docs.join(path)).unwrap_or_default())
    });
    links.collect()
}

fn defines(source: &str, name: &str) -> bool {
    let words: Vec<&str> = source.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let kinds = ["fn", "struct", "enum", "trait"];
    words.windows(2).any(|pair| kinds.contains(&pair[0]) && pair[1] == name)
}

fn tests(source: &str, name: &str) -> bool {
    let mut names = source.split("#[test]").skip(1).filter_map(|test| test.split_once("fn "));
    names.any(|(_, rest)| rest.split('(').next() == Some(name))
}

#[test]
fn every_method_has_its_code_and_its_test() {
    let page = include_str!("../docs/internals/papers.md");
    let table = page.split("## Methods").nth(1).and_then(|rest| rest.split("\n## ").next());
    let rows = table.expect("the table").lines().filter(|line| line.starts_with("| ")).skip(1);
    let (mut methods, mut missing) = (0, Vec::new());
    for row in rows.filter(|row| !row.starts_with("| **")) {
        let cells: Vec<&str> = row.split('|').collect();
        for (cell, exists) in [(cells[3], defines as fn(&str, &str) -> bool), (cells[4], tests)] {
            let links = links(cell);
            assert!(!links.is_empty(), "an empty cell in {row}");
            let absent = links.iter().filter(|(name, source)| !exists(source, name));
            missing.extend(absent.map(|link| link.0));
        }
        methods += 1;
    }
    assert!(
        methods > 100 && missing.is_empty(),
        "not where docs/internals/papers.md says: {missing:?}"
    );
}
