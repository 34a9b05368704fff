use tirando_notation::{Legato, Score};

use crate::{each, ends, final_hertz, pitches, read, starts};

pub const SAMPLE: &str = "\
A Little Study
--------------
Capo 2nd fret, 60 bpm

   Am      E7
e|-----0-|-----12-|
B|---1---|---3-9--|
G|-2-----|-1------|
D|-------|--------|
A|-0-----|--------|
E|-------|-0------|  x2
 Words - to be sung - go here
";

/// A stave with this on its third string.
fn third(cells: &str) -> Score {
    let line = |name| {
        format!("{name}|{}|\n", if name == 'G' { cells.into() } else { "-".repeat(cells.len()) })
    };
    read(String::from_iter("eBGDAE".chars().map(line)))
}

fn tuning(header: &str, names: &str) -> Vec<f32> {
    let stave = String::from_iter(names.split(',').map(|name| format!("{name:2}|--0--|\n")));
    read(format!("{header}\n{stave}")).parts.remove(0).tuning.unwrap()
}

#[test]
fn a_page_is_read_with_its_title_capo_tempo_and_repeat() {
    let score = read(SAMPLE);
    assert_eq!((score.title.as_deref(), &score.warnings), (Some("A Little Study"), &vec![]));
    assert_eq!(pitches(&score), [47.0, 59.0, 62.0, 66.0, 42.0, 58.0, 64.0, 70.0, 78.0].repeat(2));
    assert_eq!(starts(&score)[..9], [0.0, 0.0, 0.5, 1.0, 1.5, 1.5, 2.0, 2.5, 2.5]);
}

#[test]
fn pasting_changes_nothing() {
    let each_line = |change: &dyn Fn(&str) -> String| String::from_iter(SAMPLE.lines().map(change));
    let stave = |line: &str| line.contains('|');
    for text in [
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', "\n\n"),
        SAMPLE.replace('-', "–").replace(' ', "\u{a0}"),
        SAMPLE.replace('-', "─").replace('|', "│"),
        SAMPLE.replace("e|", "[tab]e|").replace("x2", "(2x)[/tab]"),
        SAMPLE.replace("e|", "-----------\ne|"),
        each_line(&|line| format!("\t{line}  \n")),
        each_line(&|line| format!("{}\n", if stave(line) { &line[1..] } else { line })),
        each_line(&|line| {
            format!("{}\n", if stave(line) { line.replacen('|', ":", 1) } else { line.into() })
        }),
    ] {
        assert_eq!(read(&text).parts, read(SAMPLE).parts, "{text}");
    }
}

#[test]
fn distance_is_time_and_the_commonest_is_an_eighth() {
    assert_eq!(starts(&third("-0--0--0-----0--0-")), [0.0, 0.25, 0.5, 1.0, 1.25]);
    // Two digits may push the next note along or keep to the grid.
    assert_eq!(starts(&third("-9-9-10-12-9-9-")), [0.0, 0.25, 0.5, 0.75, 1.0, 1.25]);
    assert_eq!(starts(&third("-9--9--10-12-9-")), [0.0, 0.25, 0.5, 0.75, 1.0]);
}

#[test]
fn digits_that_make_no_fret_are_two_notes() {
    assert_eq!(each(&third("-57-1214-00-"), |note| note.fret.unwrap()), [5, 7, 12, 14, 0, 0]);
}

#[test]
fn letters_join_notes() {
    let (slur, slide) = (Some(Legato::Slur), Some(Legato::Slide));
    let legato = each(&third("-5h7p5--5/7\\5--5-h-7-"), |note| note.techniques.legato);
    assert_eq!(legato, [None, slur, slur, None, slide, slide, None, slur]);
    let ends = each(&third("-/7------7\\------"), |note| {
        (note.techniques.slide_in, note.techniques.slide_out)
    });
    assert_eq!(ends, [(Some(-4), None), (None, Some(-4))]);
    let marks = each(&third("-7~~-x-"), |note| (note.techniques.vibrato, note.techniques.dead));
    assert_eq!(marks, [(0.5, false), (0.0, true)]);
    assert_eq!(pitches(&third("-<12>-<7>-(5)-")), [67.0, 74.0, 60.0]);
}

#[test]
fn the_fret_after_a_bend_is_its_goal_and_no_note() {
    for (cells, first, hertz) in [
        ("-7b9-", 0.0, 329.6),
        ("-7b-", 0.0, 329.6),
        ("-7b(8)-", 0.0, 311.1),
        ("-7b1/2-", 0.0, 311.1),
        ("-7b9r7-", 0.0, 293.7),
        ("-7pb9r7-", 2.0, 293.7),
        ("-b9r7-", 2.0, 293.7),
    ] {
        assert_eq!(
            each(&third(cells), |n| (n.bend.at(n.start), final_hertz(n))),
            [(first, hertz)],
            "{cells}"
        );
    }
}

#[test]
fn the_tuning_comes_from_the_names_or_the_words() {
    let drop_d = [64.0, 59.0, 55.0, 50.0, 45.0, 38.0];
    assert_eq!(tuning("", "e,B,G,D,A,D"), drop_d);
    assert_eq!(tuning("", "E4,B3,G3,D3,A2,D2"), drop_d);
    for words in ["Drop D", "Tuning: DADGBe", "Tuning: Drop D (D A D G B E)", "Tuning: E B G D A D"]
    {
        assert_eq!(tuning(words, "e,B,G,D,A,E"), drop_d, "{words}");
    }
    let flat = [63.0, 58.0, 54.0, 49.0, 44.0, 39.0];
    assert_eq!(tuning("", "Eb,Bb,Gb,Db,Ab,Eb"), flat);
    assert_eq!(tuning("Tune down a half step", ",,,,,"), flat);
    assert_eq!(tuning("", "G,D,A,E"), [43.0, 38.0, 33.0, 28.0]);
    assert_eq!(tuning("", "A,E,C,G"), [69.0, 64.0, 60.0, 67.0]);
    assert_eq!(tuning("", "e,B,G,D,A,E,B")[6], 35.0);
}

#[test]
fn a_stave_may_have_its_bass_on_top() {
    let score = read("E|-3-|\nA|---|\nD|---|\nG|---|\nB|---|\ne|---|");
    assert_eq!(each(&score, |note| (note.pitch, note.string)), [(43.0, Some(6))]);
}

#[test]
fn repeat_signs_and_palm_mutes_are_read() {
    let text = "      PM--|\ne|---||-------||\nB|---||-------||\nG|---||o-----o||\nD|---||o-----o||\nA|---||-----3-||\nE|-0-||-1-2---||";
    let played = each(&read(text), |note| (note.fret.unwrap(), note.techniques.palm_mute));
    assert_eq!(played, [&[(0, false)][..], &[(1, true), (2, true), (3, false)].repeat(2)].concat());
}

#[test]
fn staves_that_touch_are_told_apart() {
    let stave = "e|-0-|\nB|---|\nG|---|\nD|---|\nA|---|\nE|---|\n";
    assert_eq!(each(&read(stave.repeat(3)), |note| note.string), [Some(1); 3]);
}

#[test]
fn a_broken_stave_is_named_by_its_line() {
    let warnings = |end: &str| read(format!("{SAMPLE}\n{end}")).warnings;
    let unclear =
        "line 14: left out a stave, as it is not clear which of its lines is which string";
    assert_eq!(warnings(&"|-0-|\n".repeat(5)), [unclear]);
    assert_eq!(warnings("e|-0-|\nB|-1-|"), ["line 14: a stave lacks some of its strings"]);
    assert_eq!(warnings("--5--7--|"), ["line 14: left out frets that belong to no stave"]);
    assert_eq!(third("-5?-").warnings, ["not played: the signs \"?\""]);
}

#[test]
fn brackets_and_fingers_around_a_stave_are_no_strings() {
    let named = "e-|-0-1-3-0-1-3-|\nB-|-------------|\nG-|-------------|\n\
                 D-|-------------|\nA-|-3-----------|\nE-|-------------|";
    let bare = String::from_iter(named.lines().map(|line| format!("  {}\n", &line[2..])));
    for stave in [named, bare.trim_end()] {
        for around in ["    |-3-| |-3-|", "        |--3--|", "1   |  .  |  .", "    CIII----|"] {
            let score = read(format!("{around}\n{stave}\n{around}\n"));
            assert_eq!(score.parts, read(stave).parts, "{around}\n{stave}");
        }
    }
}

#[test]
fn a_row_of_equals_signs_holds_a_note() {
    let score = read(
        "e|-0-1-|-3-5-|\nB|-----|-----|\nG|-----|-----|\nD|-----|-----|\nA|-3===|===--|\nE|-----|-----|",
    );
    assert_eq!(pitches(&score), [48.0, 64.0, 65.0, 67.0, 69.0]);
    assert_eq!(ends(&score)[..2], [0.75, 0.25]);
}
