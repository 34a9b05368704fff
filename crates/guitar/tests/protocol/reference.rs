//! The reference page against the table of operations, and its examples against the parser.

use std::fmt::Write;

use tirando_guitar::Script;
use tirando_guitar::protocol::operations;

use crate::support::guitar;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/protocol.md");
const START: &str =
    "<!-- Made from the table by: UPDATE_DOCS=1 cargo test --test protocol reference -->\n";
const END: &str = "<!-- End of what is made from the table. -->\n";

fn page() -> String {
    std::fs::read_to_string(PATH).unwrap().replace("\r\n", "\n")
}

fn tables() -> String {
    let (mut text, mut node) = (String::new(), "");
    for (address, operation) in operations() {
        if std::mem::replace(&mut node, address) != address {
            writeln!(text, "\n### `{address}`\n\n| Operation | Meaning | Values |\n|---|---|---|")
                .unwrap();
        }
        let parameters = operation.parameters().iter();
        let values: Vec<_> =
            parameters.map(|p| format!("{}: {p}", p.name().to_uppercase())).collect();
        let mark = if operation.is_setting() { "" } else { " †" };
        writeln!(
            text,
            "| `{operation}`{mark} | {} | {} |",
            operation.summary(),
            values.join("<br>")
        )
        .unwrap();
    }
    text + "\n"
}

#[test]
fn the_page_has_the_table() {
    let page = page();
    let (before, rest) = page.split_once(START).unwrap();
    let (written, after) = rest.split_once(END).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PATH, [before, START, &tables(), END, after].concat()).unwrap();
    } else {
        assert!(written == tables(), "docs/protocol.md is out of date. {START}");
    }
}

fn blocks(page: &str, kind: &str) -> Vec<String> {
    let fence = format!("```{kind}\n");
    let blocks: Vec<_> = page
        .split(&fence)
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn the_pages_scripts_are_read() {
    for block in blocks(&page(), "ctl") {
        assert!(!Script::parse(&block).unwrap().events.is_empty());
    }
}

#[test]
fn the_pages_dialogues_go_as_shown() {
    for block in blocks(&page(), "dialogue") {
        let (mut guitar, mut heard) = (guitar(), String::new());
        for message in block.lines().filter_map(|line| line.strip_prefix("> ")) {
            let answer =
                guitar.react(message).map_or_else(|e| format!("error: {e}"), |r| r.to_string());
            writeln!(heard, "> {message}\n{answer}").unwrap();
        }
        assert_eq!(heard, block);
    }
}
