use tirando_guitar::Position;
use tirando_notation::{Direction, Harmonic, Legato, ReadOptions, Score};

use crate::{each, ends, final_hertz, pitches, read, refusal, starts, zipped};

const OCTAVE_DOWN: &str = "<attributes><transpose><chromatic>0</chromatic>\
    <octave-change>-1</octave-change></transpose></attributes>";

/// Parts from their bars, which `|` separates. A quarter note is 6 divisions.
pub fn parts(parts: &[&str]) -> String {
    let bar = |(index, bar): (usize, &str)| {
        let divisions = "<attributes><divisions>6</divisions></attributes>";
        format!("<measure number=\"{}\">{divisions}{bar}</measure>\n", index + 1)
    };
    let part = |bars: &&str| {
        format!("<part>\n{}</part>", String::from_iter(bars.split('|').enumerate().map(bar)))
    };
    format!("<score-partwise>{}</score-partwise>", String::from_iter(parts.iter().map(part)))
}

fn one(bars: &[&str]) -> Score {
    read(parts(&[&bars.concat()]))
}

/// A note such as `F#3`, with more elements.
pub fn note(name: &str, divisions: u32, more: &str) -> String {
    let (step, alter, octave) = (&name[..1], u8::from(name.contains('#')), &name[name.len() - 1..]);
    let pitch = format!("<step>{step}</step><alter>{alter}</alter><octave>{octave}</octave>");
    format!("<note><pitch>{pitch}</pitch><duration>{divisions}</duration>{more}</note>")
}

fn marked(name: &str, marks: &str) -> String {
    note(name, 6, &format!("<notations>{marks}</notations>"))
}

fn fretted(name: &str, string: u8, fret: u8, more: &str) -> String {
    marked(
        name,
        &format!("<technical><string>{string}</string><fret>{fret}</fret>{more}</technical>"),
    )
}

pub fn direction(sign: &str) -> String {
    format!("<direction><direction-type>{sign}</direction-type></direction>")
}

fn tablature(staff: u8, more: &str) -> String {
    let line = |(name, line): (&str, u8)| {
        let (step, octave) = name.split_at(1);
        format!(
            "<staff-tuning line=\"{line}\"><tuning-step>{step}</tuning-step><tuning-octave>{octave}</tuning-octave></staff-tuning>"
        )
    };
    let tuning = String::from_iter("E2 A2 D3 G3 B3 E4".split(' ').zip(1..).map(line));
    format!(
        "<attributes><clef number=\"{staff}\"><sign>TAB</sign></clef><staff-details number=\"{staff}\">{tuning}{more}</staff-details></attributes>"
    )
}

pub fn sample() -> String {
    let bend = "<bend><bend-alter>2</bend-alter></bend>";
    let grace =
        "<note><grace slash=\"yes\"/><pitch><step>D</step><octave>4</octave></pitch></note>";
    let bars = [
        &tablature(1, "<capo>2</capo>"),
        "<sound tempo=\"90\"/>",
        &direction("<wedge type=\"crescendo\"/>"),
        &fretted("B2", 6, 5, bend),
        grace,
        &marked("E4", "<ornaments><trill-mark/></ornaments><fermata/><slur type=\"start\"/>"),
        "<barline><ending type=\"start\" number=\"1\"/><repeat direction=\"backward\" times=\"2\"/></barline>|",
        &fretted("F#5", 1, 12, "<harmonic/>"),
        "<sound dacapo=\"yes\"/>",
    ];
    parts(&[&bars.concat()])
}

#[test]
fn the_capo_counts_whatever_the_pitch_says() {
    for written in ["B2", "G2", "B3"] {
        let score = one(&[&tablature(1, "<capo>4</capo>"), &fretted(written, 6, 3, "")]);
        assert_eq!(
            each(&score, |n| (final_hertz(n), n.string, n.fret)),
            [(123.5, Some(6), Some(3))]
        );
        assert_eq!((score.parts[0].capo, score.warnings), (4, vec![]));
    }
}

#[test]
fn the_guitars_octave_is_taken_once() {
    let clef = "<attributes><clef><sign>G</sign><clef-octave-change>-1</clef-octave-change></clef></attributes>";
    assert_eq!(pitches(&one(&[OCTAVE_DOWN, &note("E3", 6, "")])), [40.0]);
    assert_eq!(pitches(&one(&[clef, &note("E2", 6, "")])), [40.0]);
    assert_eq!(pitches(&one(&[clef, OCTAVE_DOWN, &note("E2", 6, "")])), [40.0]);
    assert_eq!(pitches(&one(&[OCTAVE_DOWN, &tablature(1, ""), &fretted("E2", 6, 0, "")])), [40.0]);
}

#[test]
fn a_tuning_that_is_not_stated_comes_from_the_notes() {
    let score = one(&[&fretted("D2", 6, 0, ""), &fretted("B2", 5, 2, "")]);
    assert_eq!(score.parts[0].tuning, Some(vec![64.0, 59.0, 55.0, 50.0, 45.0, 38.0]));
}

#[test]
fn notation_and_tablature_sound_once_with_the_marks_of_both() {
    let notation = direction("<dynamics><p/></dynamics>")
        + &marked("G3", "<articulations><staccato/></articulations>");
    let tab = fretted("G3", 4, 5, "");
    let second_staff = tab.replace("</note>", "<staff>2</staff></note>");
    let staves =
        [&tablature(2, ""), &notation, "<backup><duration>6</duration></backup>", &second_staff];
    let apart = parts(&[
        &(OCTAVE_DOWN.to_owned() + &notation.replace(">3<", ">4<")),
        &(tablature(1, "") + &tab),
    ]);
    for score in [one(&staves), read(&apart)] {
        let all = each(&score, |n| (n.pitch, n.string, n.velocity, n.techniques.staccato));
        assert_eq!(all, [(55.0, Some(4), 68.0, true)]);
    }
    let alone = Score::read(apart.as_bytes(), &ReadOptions::default().track(2)).unwrap();
    assert_eq!(pitches(&alone), [55.0]);
}

#[test]
fn a_duet_of_notation_and_tablature_stays_two() {
    let score = read(parts(&[&note("B3", 6, ""), &(tablature(1, "") + &fretted("G3", 4, 5, ""))]));
    assert_eq!(pitches(&score), [59.0, 55.0]);
}

#[test]
fn voices_chords_tuplets_ties_and_upbeats_are_timed() {
    let score = one(&[
        &note("C4", 6, "<tie type=\"start\"/>"),
        "|",
        &note("C4", 2, "<tie type=\"stop\"/>"),
        &note("D4", 2, ""),
        &note("F4", 2, "<chord/>"),
        &note("E4", 2, ""),
        "<backup><duration>6</duration></backup><forward><duration>3</duration></forward>",
        &note("C3", 3, "<voice>2</voice>"),
    ]);
    assert_eq!(pitches(&score), [60.0, 62.0, 65.0, 48.0, 64.0]);
    assert_eq!(starts(&score), [0.0, 0.667, 0.667, 0.75, 0.833]);
    assert_eq!(ends(&score), [0.667, 0.833, 0.833, 1.0, 1.0]);
}

#[test]
fn grace_notes_come_before_the_beat_and_appoggiaturas_on_it() {
    let with = |grace: &str| {
        let grace = format!(
            "<note>{grace}<pitch><step>D</step><octave>4</octave></pitch><type>eighth</type></note>"
        );
        starts(&one(&[&note("G3", 6, ""), &grace, &note("C4", 12, "")]))
    };
    assert_eq!(with("<grace slash=\"yes\"/>"), [0.0, 0.43, 0.5]);
    assert_eq!(with("<grace/>"), [0.0, 0.5, 0.75]);
}

#[test]
fn metronome_marks_fermatas_and_swing_move_the_notes() {
    let dotted = direction(
        "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 40</per-minute></metronome>",
    );
    assert_eq!(ends(&one(&[&dotted, &marked("C4", "<fermata/>"), &note("D4", 6, "")])), [2.0, 3.0]);
    let swing = "<sound><swing><first>2</first><second>1</second></swing></sound>";
    assert_eq!(starts(&one(&[swing, &note("C4", 3, "").repeat(3)])), [0.0, 0.333, 0.5]);
}

#[test]
fn a_hairpin_leads_to_the_next_mark() {
    let [p, f] = ["p", "f"].map(|mark| direction(&format!("<dynamics><{mark}/></dynamics>")));
    let [open, close] =
        ["crescendo", "stop"].map(|kind| direction(&format!("<wedge type=\"{kind}\"/>")));
    let score = one(&[&p, &open, &note("C4", 6, "").repeat(3), &close, &f, &note("C4", 6, "")]);
    assert_eq!(each(&score, |note| note.velocity.round()), [68.0, 81.0, 94.0, 107.0]);
}

#[test]
fn short_slurs_are_the_left_hands_and_phrases_are_not() {
    let legato = |names: &[&str]| {
        let mark = |index| match index {
            0 => "<slur type=\"start\"/>",
            _ if index + 1 == names.len() => "<slur type=\"stop\"/>",
            _ => "",
        };
        let notes =
            String::from_iter(names.iter().enumerate().map(|(i, name)| marked(name, mark(i))));
        one(&[&notes]).notes().filter(|note| note.techniques.legato == Some(Legato::Slur)).count()
    };
    assert_eq!(legato(&["C4", "D4", "C4"]), 2);
    assert_eq!(legato(&["C4", "A4"]), 0);
    assert_eq!(legato(&["C4", "D4", "E4", "F4", "G4", "A4"]), 0);
}

#[test]
fn a_slide_is_plucked_again_unless_it_is_slurred() {
    let slide = |slur: bool| {
        let marks = |kind| {
            format!(
                "<slide type=\"{kind}\"/>{}",
                format!("<slur type=\"{kind}\"/>").repeat(slur.into())
            )
        };
        let score = one(&[&marked("C4", &marks("start")), &marked("G4", &marks("stop"))]);
        each(&score, |note| (note.techniques.slide_out, note.techniques.legato))
    };
    assert_eq!(slide(false), [(Some(7), None), (None, None)]);
    assert_eq!(slide(true), [(None, None), (None, Some(Legato::Slide))]);
}

#[test]
fn harmonics_sound_their_partial_however_they_are_written() {
    let harmonic =
        |name, kind| marked(name, &format!("<technical><harmonic>{kind}</harmonic></technical>"));
    let found = |notes: &[&str]| each(&one(notes), |n| (n.pitch, n.string, n.techniques.harmonic));
    let natural = [(64.0, Some(5), Some(Harmonic::new(3, true)))];
    assert_eq!(found(&[&tablature(1, ""), &fretted("E3", 5, 7, "<harmonic/>")]), natural);
    let on_fifth = |note: String| note.replace("<harmonic>", "<string>5</string><harmonic>");
    assert_eq!(found(&[&on_fifth(harmonic("E3", "<natural/><touching-pitch/>"))]), natural);
    assert_eq!(found(&[&harmonic("E4", "<natural/><sounding-pitch/>")]), natural);
    let touched =
        harmonic("F4", "<artificial/><touching-pitch/>").replace("<note>", "<note><chord/>");
    let stopped = harmonic("C4", "<artificial/><base-pitch/>");
    assert_eq!(found(&[&stopped, &touched]), [(84.0, None, Some(Harmonic::new(4, false)))]);
}

#[test]
fn ornaments_are_written_out_in_the_key() {
    let key = "<attributes><key><fifths>1</fifths></key></attributes>";
    let ornament =
        |name| pitches(&one(&[key, &marked("E4", &format!("<ornaments><{name}/></ornaments>"))]));
    assert_eq!(ornament("inverted-mordent"), [64.0, 66.0, 64.0]);
    assert_eq!(ornament("turn"), [66.0, 64.0, 62.0, 64.0]);
    assert_eq!(ornament("trill-mark"), [64.0, 66.0, 64.0, 66.0, 64.0, 66.0, 64.0]);
}

#[test]
fn a_chord_shares_the_marks_on_its_first_note() {
    let first = marked("C4", "<arpeggiate/><ornaments><tremolo>3</tremolo></ornaments>");
    let score = one(&[&first, &note("E4", 6, "<chord/>")]);
    let marks = each(&score, |note| (note.techniques.strum, note.techniques.tremolo_hertz));
    assert_eq!(marks, [(Some((Direction::Down, 0.125)), Some(16.0)); 2]);
}

#[test]
fn words_hold_as_far_as_their_line_or_until_they_are_cancelled() {
    let (c, words) = (note("C4", 6, ""), |words| direction(&format!("<words>{words}</words>")));
    let [open, close] =
        ["start", "stop"].map(|kind| direction(&format!("<dashes type=\"{kind}\"/>")));
    let muted = one(&[&words("P.M."), &open, &c, "|", &c, &close, &c, &words("P.M."), &c, &c]);
    assert_eq!(each(&muted, |note| note.techniques.palm_mute), [true, true, false, true, false]);
    let coloured = one(&[&words("sul pont."), &c, "|", &c, &words("nat."), &c]);
    let bridge = Some(Position::Ponticello);
    assert_eq!(each(&coloured, |note| note.techniques.position), [bridge, bridge, None]);
}

#[test]
fn what_cannot_be_played_is_one_warning() {
    let score = one(&[&marked("C4", "<technical><flip/><smear/></technical>").repeat(9)]);
    assert_eq!(score.warnings, ["not played: flip, smear"]);
}

#[test]
fn timewise_compressed_and_recoded_files_read_alike() {
    let plain = parts(&[&note("C4", 6, "")]);
    let timewise = plain
        .replace("partwise><part>\n<measure number=\"1\">", "timewise><measure><part>")
        .replace("</measure>\n</part></score-partwise", "</part></measure></score-timewise");
    let declared = format!(
        "\u{feff}\r\n<?xml version=\"1.0\" encoding=\"UTF-16\"?><!DOCTYPE score-partwise SYSTEM \"x.dtd\">{plain}"
    );
    let container =
        b"<container><rootfiles><rootfile full-path=\"b.xml\"/></rootfiles></container>";
    for bytes in [
        timewise.into_bytes(),
        declared.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        zipped(&[
            ("a.xml", b"<other/>"),
            ("META-INF/container.xml", container),
            ("b.xml", plain.as_bytes()),
        ]),
        zipped(&[("piece.musicxml", plain.as_bytes())]),
    ] {
        assert_eq!(read(bytes), read(&plain));
    }
}

#[test]
fn damage_is_named_by_line_and_bar() {
    let good = parts(&[&[note("C4", 6, ""), note("D4", 7, "")].join("|")]);
    for (from, to, message) in [
        (">7</duration>", ">7", "line 3: expected 'duration' tag, not 'note'"),
        ("</score-partwise>", "", "line 4: the file ends before the score does"),
    ] {
        let refusal = refusal(good.replace(from, to));
        assert!(refusal.starts_with(&format!("damaged MusicXML at {message}")), "{refusal}");
    }
}

#[test]
fn an_odd_value_is_named_and_the_rest_is_played() {
    let good = parts(&[&[note("C4", 6, ""), note("D4", 7, "")].join("|")]);
    for (from, to, message) in
        [(">D<", ">Q<", "<step> has \"Q\""), (">7<", ">NaN<", "<duration> has \"NaN\"")]
    {
        let score = read(good.replace(from, to));
        assert_eq!(pitches(&score)[0], 60.0);
        assert!(
            score.warnings[0].starts_with(&format!("line 3 (bar 2): {message}")),
            "{:?}",
            score.warnings
        );
    }
}
