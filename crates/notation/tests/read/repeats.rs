//! The order of bars. Each bar holds one note, whose pitch is the bar's number.

use crate::musicxml::{direction, note, parts};
use crate::{pitches, read, starts};

/// Plays bars that are given as their signs.
fn order(bars: &[&str]) -> Vec<u8> {
    let sign = |sign: &str| match sign {
        "|:" => "<barline location=\"left\"><repeat direction=\"forward\"/></barline>".into(),
        ":|" => "<barline><repeat direction=\"backward\"/></barline>".into(),
        ":|3" => "<barline><repeat direction=\"backward\" times=\"3\"/></barline>".into(),
        "]" => "<barline><ending type=\"stop\"/></barline>".into(),
        "segno" | "coda" => direction(&format!("<{sign}/>")),
        _ if sign.starts_with('[') => {
            format!("<barline><ending type=\"start\" number=\"{}\"/></barline>", &sign[1..])
        }
        _ if sign.contains('=') => format!("<sound {}\"/>", sign.replace('=', "=\"")),
        _ => direction(&format!("<words>{}</words>", sign.replace('_', " "))),
    };
    let names = "C#0 D0 D#0 E0 F0 F#0 G0".split(' ');
    let bar = |(signs, name): (&&str, &str)| {
        String::from_iter(signs.split_whitespace().map(sign)) + &note(name, 6, "")
    };
    let score = read(parts(&[&Vec::from_iter(bars.iter().zip(names).map(bar)).join("|")]));
    assert_eq!(score.warnings, [""; 0]);
    pitches(&score).into_iter().map(|pitch| pitch as u8 - 12).collect()
}

#[test]
fn a_repeat_keeps_the_tempo_of_its_bars() {
    let bar = |tempo| format!("<sound tempo=\"{tempo}\"/>{}", note("C4", 6, "").repeat(4));
    let repeat = "<barline><repeat direction=\"backward\"/></barline>";
    let onsets = starts(&read(parts(&[&format!("{}{repeat}|{}", bar(40), bar(100))])));
    assert_eq!((onsets.len(), onsets[11]), (12, 13.8));
    // The first bar has its own tempo again, although the repeat comes from a faster one.
    let onsets = starts(&read(parts(&[&format!("{}|{}{repeat}", note("C4", 24, ""), bar(240))])));
    assert_eq!(onsets[5..7], [3.0, 5.0]);
}

#[test]
fn repeats() {
    assert_eq!(order(&["", "|:", ":|3", ""]), [1, 2, 3, 2, 3, 2, 3, 4]);
    assert_eq!(order(&[":|", ":|"]), [1, 1, 2, 2]);
    assert_eq!(order(&["|:", "|: :|", ":|"]), [1, 2, 2, 3, 1, 2, 2, 3]);
}

#[test]
fn endings() {
    assert_eq!(order(&["|:", "[1", "] :|", "[2 ]", "|: :|"]), [1, 2, 3, 1, 4, 5, 5]);
    assert_eq!(order(&["", "[1,2 ] :|", "[3 ]"]), [1, 2, 1, 2, 1, 3]);
    assert_eq!(order(&["", "[1.-2. ] :|", "[3 ] :|", "[4 ]"]), [1, 2, 1, 2, 1, 3, 1, 4]);
    assert_eq!(order(&["", "[1 ] :|", ""]), [1, 2, 1, 3]);
    assert_eq!(order(&["|:", "[1,3 ]", "[2", "] :|3", ""]), [1, 2, 1, 3, 4, 1, 2, 5]);
}

#[test]
fn after_a_jump_repeats_are_not_taken_and_last_endings_are() {
    assert_eq!(order(&[":| fine=yes", ":| dacapo=yes"]), [1, 1, 2, 2, 1]);
    assert_eq!(order(&["", "[1 ] :|", "[2 ] Fine", "D.C._al_Fine"]), [1, 2, 1, 3, 4, 1, 3]);
    assert_eq!(order(&["", "D.C.", "|: :|"]), [1, 2, 1, 2, 3, 3]);
}

#[test]
fn a_coda_is_found_by_its_meaning_its_words_or_its_signs() {
    let expected = [1, 2, 3, 2, 4, 4];
    assert_eq!(order(&["", "segno=a tocoda=b", "dalsegno=a", "coda=b |: :|"]), expected);
    assert_eq!(order(&["", "segno To_Coda", "D.S._al_Coda", "coda |: :|"]), expected);
    assert_eq!(order(&["", "segno", "coda D.S._al_Coda", "coda |: :|"]), expected);
}
