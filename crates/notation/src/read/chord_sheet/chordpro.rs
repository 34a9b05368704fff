//! ChordPro's directives, put into the words that a plain chord sheet uses.

use crate::read::page::{Heading, TextLine};

/// A heading without a name, which only ends the section before it.
const END_OF_SECTION: &str = "[]";
/// The start of the line that stands for a transposition. The semitones follow.
pub(super) const TRANSPOSE: &str = "{transpose ";

pub(in crate::read) fn rewrite_directives(lines: &mut [TextLine]) {
    if !lines.iter().any(|line| directive(&line.text).is_some()) {
        return;
    }
    let mut is_other_language = false;
    for index in 0..lines.len() {
        let stands_alone = lines.get(index + 1).is_none_or(TextLine::is_blank);
        let text = &mut lines[index].text;
        let Some((name, value)) = directive(text) else {
            if is_other_language || text.starts_with('#') {
                text.clear();
            }
            continue;
        };
        let section = name.strip_prefix("start_of_");
        is_other_language = matches!(section, Some("abc" | "ly" | "svg" | "textblock"))
            || is_other_language && !name.starts_with("end_of_");
        *text = match section.unwrap_or(&name) {
            "title" | "t" => format!("Title: {value}"),
            setting @ ("capo" | "tempo" | "time" | "tuning") => format!("{setting}: {value}"),
            "transpose" => format!("{TRANSPOSE}{value}"),
            "define" | "chord" => definition(value).unwrap_or_default(),
            "chorus" if section.is_none() => format!("Repeat chorus {}", count(value)),
            "chorus" | "soc" => "[Chorus]".into(),
            "verse" | "sov" => "[Verse]".into(),
            "bridge" | "sob" => "[Bridge]".into(),
            "eoc" | "eov" | "eob" | "end_of_chorus" | "end_of_verse" | "end_of_bridge"
            | "new_song" | "ns" => END_OF_SECTION.into(),
            "comment" | "c" | "comment_italic" | "ci" | "comment_box" | "cb" | "highlight" => {
                // A comment that names a section, with nothing under it, asks for that section.
                let is_recall = stands_alone && Heading::parse(value).is_some();
                format!("{}{value}", if is_recall { "Repeat " } else { "" })
            }
            _ => String::new(),
        };
    }
}

fn count(label: &str) -> String {
    crate::read::page::times(label).map(|times| format!("x{times}")).unwrap_or_default()
}

/// A directive's name in lower case, and its value.
fn directive(line: &str) -> Option<(String, &str)> {
    let inside = line.trim().strip_prefix('{')?.strip_suffix('}')?.trim();
    let (mut name, mut value) = inside.split_once([':', ' ']).unwrap_or((inside, ""));
    if name.eq_ignore_ascii_case("meta") {
        (name, value) = value.trim().split_once(' ')?;
    }
    // A selector after a hyphen makes the directive one instrument's.
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix("-guitar").unwrap_or(&name);
    let is_name = name.chars().all(|c| c.is_ascii_alphabetic() || "_-".contains(c));
    is_name.then(|| (name.to_owned(), value.trim_start_matches([':', ' ']).trim()))
}

/// "C7 base-fret 3 frets x 3 2 3 1 x" as "C7 = x-5-4-5-3-x".
fn definition(value: &str) -> Option<String> {
    let value = value.replacen(':', " ", 1);
    let (name, rest) = value.split_once(' ')?;
    let words: Vec<String> = rest.split_whitespace().map(str::to_ascii_lowercase).collect();
    let after = |key: &str| Some(&words[words.iter().position(|word| word == key)? + 1..]);
    let (base, frets) = match after("frets") {
        Some(frets) => {
            (after("base-fret").or(after("base_fret")).and_then(<[_]>::first), frets.to_vec())
        }
        // The first version of the format has the base fret, then the strings from the highest.
        None => (words.first(), words.iter().skip(1).rev().cloned().collect()),
    };
    let base: u8 = base.map_or(Some(1), |base| base.parse().ok())?;
    let frets = frets.iter().map_while(|fret| match fret.as_str() {
        "x" | "n" | "-" | "-1" => Some("x".to_owned()),
        "0" | "o" => Some("0".to_owned()),
        fret => Some(fret.parse::<u8>().ok()?.saturating_add(base.max(1) - 1).to_string()),
    });
    Some(format!("{name} = {}", Vec::from_iter(frets).join("-")))
}
