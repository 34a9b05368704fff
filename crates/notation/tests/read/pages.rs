//! Chord sheets and tablature in the ways in which people write them.

use tirando_notation::{Format, ReadOptions, Score};

use crate::cases::spelled;
use crate::read;

/// The chord of each stroke under the pattern `once`, with the bar in which it is struck.
fn chords(sheet: &str) -> String {
    let options = ReadOptions::default().pattern("once".parse().ok());
    let score = Score::read(sheet.as_bytes(), &options).unwrap();
    let strum = |notes: &[tirando_notation::Note]| {
        let chord =
            tirando_notation::chord::Chord::from_keys(notes.iter().map(|note| note.pitch as u8))
                .unwrap();
        format!("{chord}@{}", notes[0].start / 2.0)
    };
    Vec::from_iter(score.parts[0].notes.chunk_by(|a, b| a.start == b.start).map(strum)).join(" ")
}

fn stave(top: &str) -> String {
    let rest = String::from_iter(
        "BGDAE".chars().map(|name| format!("{name}|{}|\n", top.replace(|c| c != '|', "-"))),
    );
    format!("e|{top}|\n{rest}")
}

#[test]
fn sheets_give_their_chords_in_their_bars() {
    for (sheet, expected) in [
        ("[tab][ch]G[/ch]  [ch]D/F#[/ch]\nOver the water[/tab]", "G@0 D/F#@1"),
        ("| Am | F G | % |", "Am@0 F@1 G@1.5 F@2 G@2.5"),
        ("Intro: G C (x2)", "G@0 C@1 G@2 C@3"),
        ("G N.C. C\nStop and then go", "G@0 C@2"),
        ("/G /C\nAll the way round\n", "G@0 C@1"),
        ("Em H7\nDer Mond ist auf", "Em@0 B7@1"),
        ("LAm  SOL  DO\nuna sera di estate", "Am@0 G@1 C@2"),
        ("Capo 2\n\nG  C\nUp by a tone", "A@0 D@1"),
        (
            "[Chorus]\nG  C\nSing it out\n\n[Verse]\nAm\nSay it low\n\n[Chorus]",
            "G@0 C@1 Am@2 G@3 C@4",
        ),
        ("{soc}\n[G]Sing it [C]out\n{eoc}\n[Am]Say it\n{chorus}", "G@0 C@1 Am@2 G@3 C@4"),
    ] {
        assert_eq!(chords(sheet), expected, "{sheet}");
    }
    assert_eq!(Format::detect(b"A letter\nA day ago I met a man.\nB good."), None);
}

#[test]
fn a_sheet_s_own_shapes_are_used() {
    let table = "Chords used:\n   G   C\ne|-3---3-|\nB|-3---5-|\nG|-4---5-|\nD|-5---5-|\nA|-5---3-|\nE|-3---x-|\n";
    for definition in ["G 355433\n", "{define: G base-fret 3 frets 1 3 3 2 1 1}\n", table] {
        let score = read(format!("{definition}\nG     C\nOver the water\n"));
        assert_eq!(
            crate::each(&score, |note| note.fret.unwrap())[..6],
            [3, 5, 5, 4, 3, 3],
            "{definition}"
        );
        assert_eq!(score.bars.len(), 2);
    }
}

#[test]
fn a_banner_in_the_shape_of_a_stave_is_not_music() {
    let banner = String::from_iter(
        "EADGBE".chars().map(|name| format!("{name}-|---Song:-Some-Title------|\n")),
    );
    let score = read(format!("{banner}\n{}", stave("-0-1-")));
    assert_eq!((spelled(&score, false), score.warnings), ("64 65".into(), vec![]));
}

#[test]
fn a_band_from_a_tablature_editor_has_its_tunings_and_rhythm() {
    let (guitar, bass) = ("|---------|\n".repeat(5), "|---------|\n".repeat(3));
    let page = format!(
        "Gtr I (Eb Ab Db Gb Bb Eb) - 'Lead'\nGtr II (E A D G) - 'Low'\n\n  Gtr I\n  Q   H\n{guitar}|-0---2---|\n|\n| Gtr II\n| Q   H\n{bass}|-0---3---|\n"
    );
    assert_eq!(spelled(&read(page), true), "39@0 41@0.5 / 28@0 31@0.5");
}

#[test]
fn endings_are_read_in_other_languages() {
    for marks in ["1:vez    2:vez", "1. Mal   2. Mal", "1st time  2nd time"] {
        let page = format!("      {marks}\n{}", stave("-0-|-1-----:|-3------"));
        assert_eq!(spelled(&read(page), false), "64 65 64 67", "{marks}");
    }
}

#[test]
fn trills_are_played_and_stars_are_named() {
    assert!(spelled(&read(stave("-5tr7---")), false).starts_with("69 71 69"));
    assert_eq!(read(stave("-12*--0-")).warnings, ["not played: the signs \"*\""]);
}
