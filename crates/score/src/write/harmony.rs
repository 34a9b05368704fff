//! A chord as a `<harmony>` of MusicXML: one of its kinds, and the degrees that differ from it.

use std::collections::BTreeSet;

use tirando_guitar::note_names::class_name;
use tirando_hand::chord::Chord;
use tirando_notation::internal::KINDS;

/// Semitones above the root.
type Intervals = BTreeSet<u8>;

const MINOR_THIRD: u8 = 3;
const MAJOR_THIRD: u8 = 4;
const FIFTH: u8 = 7;

/// The degree and its alteration with which each interval is added. MusicXML counts them from a
/// dominant chord, so its plain seventh is the minor one.
const ADDED: [(u8, i8); 12] = [
    (1, 0),
    (9, -1),
    (9, 0),
    (9, 1),
    (3, 0),
    (11, 0),
    (11, 1),
    (5, 0),
    (13, -1),
    (13, 0),
    (7, 0),
    (7, 1),
];

/// A note that is added to a kind of chord, altered in it or taken from it.
struct Degree {
    value: u8,
    alter: i8,
    action: &'static str,
}

pub(super) fn element(chord: Chord) -> String {
    let has_bass = chord.bass() != chord.root();
    let on_c = chord.transposed(-i32::from(chord.root()));
    let name = on_c.to_string();
    let name = name.rsplit_once('/').filter(|_| has_bass).map_or(&name[..], |it| it.0);
    // A chord without a usual name does not parse, and its bass then counts as one of its notes.
    let named = intervals_of(name);
    let intervals = named.clone().unwrap_or_else(|| on_c.pitch_classes().collect());
    let readings = KINDS.iter().filter_map(|&(kind, suffix)| {
        let degrees = degrees(intervals_of(&format!("C{suffix}"))?, &intervals)?;
        // A power chord with more notes is not how anyone names a chord.
        (kind != "power" || degrees.is_empty()).then_some((kind, degrees))
    });
    // Any chord can be spelled from a major or a minor one, so there is always a reading.
    let (kind, degrees) =
        readings.min_by_key(|(_, degrees)| cost(degrees)).unwrap_or(("major", Vec::new()));

    let mut xml = format!("<harmony>{}", note(chord.root(), "root"));
    // The name already shows the degrees.
    let (text, shown) = match named {
        Some(_) => (format!(r#" text="{}""#, &name[1..]), r#" print-object="no""#),
        None => (String::new(), ""),
    };
    xml += &format!("<kind{text}>{kind}</kind>");
    if has_bass {
        xml += &note(chord.bass(), "bass");
    }
    for Degree { value, alter, action } in degrees {
        xml += &format!(
            "<degree{shown}><degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter>\
             <degree-type>{action}</degree-type></degree>"
        );
    }
    xml + "</harmony>"
}

/// The letter of a key, and its sharp (1) or flat (-1).
pub(super) fn spelling(key: i32) -> (&'static str, i8) {
    match class_name(key).split_at(1) {
        (letter, "#") => (letter, 1),
        (letter, "b") => (letter, -1),
        (letter, _) => (letter, 0),
    }
}

fn note(class: u8, role: &str) -> String {
    let (step, alter) = spelling(class.into());
    format!(
        "<{role}><{role}-step>{step}</{role}-step><{role}-alter>{alter}</{role}-alter></{role}>"
    )
}

fn intervals_of(name_on_c: &str) -> Option<Intervals> {
    Some(name_on_c.parse::<Chord>().ok()?.pitch_classes().collect())
}

/// The degrees that turn a kind into the chord. None if another note than its third or its fifth
/// would have to go.
fn degrees(mut kind: Intervals, chord: &Intervals) -> Option<Vec<Degree>> {
    let mut degrees = Vec::new();
    for missing in &kind - chord {
        let altered = [-1, 1].into_iter().find(|&alter| {
            let interval = FIFTH.saturating_add_signed(alter);
            missing == FIFTH && chord.contains(&interval) && kind.insert(interval)
        });
        degrees.push(match (missing, altered) {
            (FIFTH, Some(alter)) => Degree { value: 5, alter, action: "alter" },
            (FIFTH, None) => Degree { value: 5, alter: 0, action: "subtract" },
            (MAJOR_THIRD, _) if !chord.contains(&MINOR_THIRD) => {
                Degree { value: 3, alter: 0, action: "subtract" }
            }
            _ => return None,
        });
    }
    for added in chord - &kind {
        // A chord with a plain third or fifth is better spelled from a kind that has it.
        if added == MAJOR_THIRD || added == FIFTH {
            return None;
        }
        let (value, alter) = ADDED[usize::from(added)];
        degrees.push(Degree { value, alter, action: "add" });
    }
    degrees.sort_by_key(|degree| degree.value);
    Some(degrees)
}

/// A name is plainer with fewer degrees, and with none that is taken away.
fn cost(degrees: &[Degree]) -> usize {
    degrees.iter().map(|degree| if degree.action == "subtract" { 2 } else { 1 }).sum()
}
