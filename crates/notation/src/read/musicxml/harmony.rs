//! A `<harmony>`: a chord symbol, with its diagram.

use tirando_hand::chord::Shape;

use super::walk::Walk;
use crate::read::notation::{ChordMark, MAX_STRINGS};
use crate::read::xml::Element;

/// MusicXML's kinds of chord, as guitarists write them.
pub const KINDS: [(&str, &str); 26] = [
    ("major", ""),
    ("minor", "m"),
    ("augmented", "aug"),
    ("diminished", "dim"),
    ("dominant", "7"),
    ("major-seventh", "maj7"),
    ("minor-seventh", "m7"),
    ("diminished-seventh", "dim7"),
    ("augmented-seventh", "7#5"),
    ("half-diminished", "m7b5"),
    ("major-minor", "mmaj7"),
    ("major-sixth", "6"),
    ("minor-sixth", "m6"),
    ("dominant-ninth", "9"),
    ("major-ninth", "maj9"),
    ("minor-ninth", "m9"),
    ("dominant-11th", "11"),
    ("major-11th", "maj11"),
    ("minor-11th", "m11"),
    ("dominant-13th", "13"),
    ("major-13th", "maj13"),
    ("minor-13th", "m13"),
    ("suspended-second", "sus2"),
    ("suspended-fourth", "sus4"),
    ("power", "5"),
    ("dominant-seventh", "7"),
];

pub(super) fn read(harmony: Element, walk: &mut Walk) {
    let offset = harmony.number("offset", -1e15..=1e15).unwrap_or(0.0);
    let at = (walk.at + offset / walk.divisions()).max(0.0);
    let symbol = match name(harmony) {
        _ if harmony.text_of("kind") == "none" => None,
        Some(name) => walk.shared.symbol(&name, harmony.get("frame").and_then(shape)),
        None => return walk.shared.unplayed.extend(["chord symbols without a root".into()]),
    };
    walk.shared.chords.push(ChordMark { bar: walk.bar, at, symbol });
}

fn name(harmony: Element) -> Option<String> {
    let sign = |alter: Option<f64>| match alter.unwrap_or(0.0) {
        ..0.0 => "b",
        0.0 => "",
        _ => "#",
    };
    let note = |role: &str| {
        let note = harmony.get(role)?;
        let alter = sign(note.number(&format!("{role}-alter"), -2.0..=2.0));
        Some(format!("{}{alter}", note.text_of(&format!("{role}-step")).to_uppercase()))
    };
    let mut name = note("root")?;
    let kind = harmony.get("kind");
    let known = KINDS.iter().find(|(known, _)| *known == harmony.text_of("kind"));
    name += known.map_or(kind.map_or("", |kind| kind.attribute("text")), |(_, suffix)| suffix);
    for degree in harmony.all("degree").take(12) {
        let (value, alter) =
            (degree.text_of("degree-value"), degree.number("degree-alter", -2.0..=2.0));
        name += &match (degree.text_of("degree-type"), value, sign(alter)) {
            ("subtract", "3" | "5", _) => format!("(no{value})"),
            // Other notes are not required in any case, or are there already.
            ("subtract", ..) | (_, "1" | "3" | "5", "") => continue,
            // An added seventh is a minor one unless it is raised.
            (_, "7", "" | "b") => "(b7)".into(),
            (_, _, "") => format!("add{value}"),
            (_, _, sign) => format!("({sign}{value})"),
        };
    }
    Some(note("bass").map_or(name.clone(), |bass| format!("{name}/{bass}")))
}

fn shape(frame: Element) -> Option<Shape> {
    let strings = frame.number("frame-strings", 1.0..=MAX_STRINGS as f64)?;
    let mut frets = vec![None; strings as usize];
    for note in frame.all("frame-note") {
        let string = note.number("string", 1.0..=strings)? as usize;
        frets[string - 1] = frets[string - 1].max(Some(note.number("fret", 0.0..=24.0)? as u8));
    }
    Shape::new(&frets)
}
