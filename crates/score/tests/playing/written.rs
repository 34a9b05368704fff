//! What is written as MusicXML and MIDI reads back as the same notes, and excerpts keep their time.

use std::collections::BTreeSet;

use tirando_score::chord::Chord;
use tirando_score::{Note, Part, Piece, PieceOptions, Score};

const ROMANCE: &[u8] = include_bytes!("../../../../examples/pieces/romance.txt");

fn piece(bytes: &[u8], change: impl FnOnce(&mut PieceOptions)) -> Piece {
    let mut options = PieceOptions::default();
    change(&mut options);
    Piece::read(bytes, &options).unwrap()
}

/// Milliseconds, pitch, string and fret.
fn places(piece: &Piece) -> Vec<(i64, f32, u8, u8)> {
    let notes = piece.fingering.as_ref().unwrap().notes().iter();
    notes
        .map(|it| ((it.note().start * 1e3).round() as i64, it.note().pitch, it.string(), it.fret()))
        .collect()
}

#[track_caller]
fn assert_alike(read: &Piece, written: &Piece, milliseconds: i64) {
    let [mut read, mut written] = [read, written].map(places);
    [&mut read, &mut written]
        .into_iter()
        .for_each(|notes| notes.sort_by_key(|note| (note.2, note.0)));
    assert_eq!(read.len(), written.len());
    for (a, b) in read.iter().zip(&written) {
        assert!(
            (a.0 - b.0).abs() <= milliseconds && (a.1, a.2, a.3) == (b.1, b.2, b.3),
            "{a:?} for {b:?}"
        );
    }
}

#[test]
fn musicxml_and_midi_read_back() {
    for text in [ROMANCE, b"Title: <Me & You>\nTempo: 77\nTime: 6/8\n| G Em | C#m7b5 D/F# |"] {
        let written = piece(text, |_| {});
        let xml = piece(written.to_musicxml().unwrap().as_bytes(), |_| {});
        let midi = piece(&written.to_midi().unwrap(), |options| options.channel_per_string = true);
        for read in [xml, midi] {
            assert_alike(&read, &written, 1);
            assert_eq!((&read.title, read.warnings.len()), (&written.title, 0));
        }
    }
}

#[test]
fn freely_timed_notes_fill_their_bars_and_none_is_lost() {
    let mut noise = tirando_dsp::Noise::<f64>::new(5);
    let mut share = || (noise.bits() % 1000) as f64 / 1000.0;
    for _ in 0..20 {
        let mut start = 0.0;
        let note = |_| {
            start += 0.07 + 0.4 * share();
            Note::new(start, start + 0.05 + share(), 45.0 + (20.0 * share()).round() as f32)
        };
        let score = Score::new(vec![Part::new((0..40).map(note).collect())]);
        let written = Piece::from_score(&score, &PieceOptions::default()).unwrap();
        let read = piece(written.to_musicxml().unwrap().as_bytes(), |_| {});
        // Half of a thirty-second note.
        assert_alike(&read, &written, 32);
        assert!(read.bars().iter().all(|bar| (bar.quarters - 4.0).abs() < 1e-9));
    }
}

#[test]
fn techniques_survive_musicxml() {
    let line = |cells: &str| format!("|{cells:-<28}|\n");
    let tab = line("-5h7-7b9-<12>-x-5/7-7~") + &line("").repeat(5);
    let written = piece(tab.as_bytes(), |_| {});
    let read = piece(written.to_musicxml().unwrap().as_bytes(), |_| {});
    let marks = |piece: &Piece| {
        let notes = piece.fingering.as_ref().unwrap().notes().iter().map(|it| it.note());
        let marks = |it: &Note| {
            (
                it.pitch + it.bend.at(it.end),
                it.techniques.harmonic,
                it.techniques.dead,
                it.techniques.vibrato,
            )
        };
        Vec::from_iter(notes.map(marks))
    };
    assert_eq!(marks(&read), marks(&written));
    assert!(read.fingering.unwrap().notes()[1].note().techniques.legato.is_some());
}

#[test]
fn chosen_bars_are_repeated_at_the_chosen_tempo() {
    let practice = piece(b"Tempo: 100\n| E | A | D | G |", |options| {
        options.bars = Some(2..=3);
        options.repeat = Some(2);
        options.bpm = Some(60.0);
        options.pattern = "B---".parse().ok();
    });
    let notes = Vec::from_iter(places(&practice).into_iter().map(|note| (note.0, note.1)));
    assert_eq!(notes, [(0, 45.0), (4000, 50.0), (8000, 45.0), (12000, 50.0)]);
    assert_eq!(Vec::from_iter(practice.bars().iter().map(|bar| bar.number)), [2, 3, 2, 3]);
    assert!(practice.fingering.unwrap().to_string().contains("[bar 2, 0:00.0]\n    A"));
}

/// The semitones above the root that a `<harmony>` means, by the definitions of MusicXML 4.0.
fn spelled_intervals(harmony: roxmltree::Node) -> BTreeSet<i32> {
    fn text<'a>(node: roxmltree::Node<'a, '_>, name: &str) -> &'a str {
        node.children().find(|child| child.has_tag_name(name)).unwrap().text().unwrap()
    }
    // Guitarists leave the eleventh out of a thirteenth chord.
    let kinds = "major 4 7, minor 3 7, augmented 4 8, diminished 3 6, dominant 4 7 10, major-seventh 4 7 11, \
        minor-seventh 3 7 10, diminished-seventh 3 6 9, augmented-seventh 4 8 10, half-diminished 3 6 10, \
        major-minor 3 7 11, major-sixth 4 7 9, minor-sixth 3 7 9, dominant-ninth 4 7 10 2, major-ninth 4 7 11 2, \
        minor-ninth 3 7 10 2, dominant-11th 4 7 10 2 5, major-11th 4 7 11 2 5, minor-11th 3 7 10 2 5, \
        dominant-13th 4 7 10 2 9, major-13th 4 7 11 2 9, minor-13th 3 7 10 2 9, suspended-second 2 7, \
        suspended-fourth 5 7, power 7";
    let kind = format!("{} ", text(harmony, "kind"));
    let row = kinds.split(", ").find_map(|row| row.strip_prefix(&kind)).expect(&kind);
    let mut intervals =
        BTreeSet::from_iter(row.split(' ').map(|it| it.parse().unwrap()).chain([0]));
    for degree in harmony.children().filter(|child| child.has_tag_name("degree")) {
        let value: usize = text(degree, "degree-value").parse().unwrap();
        let plain = [0, 2, 4, 5, 7, 9, 10][(value - 1) % 7];
        let action = text(degree, "degree-type");
        assert!(action == "add" || intervals.remove(&plain));
        if action != "subtract" {
            intervals.insert(plain + text(degree, "degree-alter").parse::<i32>().unwrap());
        }
    }
    intervals
}

#[test]
fn chord_symbols_are_written_as_kinds_with_degrees() {
    let suffixes = " m 7 m7 maj7 5 sus4 sus2 dim aug 6 m6 m7b5 dim7 7sus4 7sus2 add9 madd9 9 m9 maj9 mmaj7 6/9 \
        m6/9 add11 madd11 9sus4 m11 11 13 m13 maj13 7b5 7#5 7b9 7#9 7#11 maj7#11 maj7#5 7(no3) 7b9b13 m(b6) 9b5";
    for suffix in suffixes.split(' ') {
        let chord: Chord = format!("C{suffix}").parse().unwrap();
        let written = piece(format!("| C{suffix} | G |\n| C{suffix}/G | G |").as_bytes(), |_| {});
        let xml = written.to_musicxml().unwrap();
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = roxmltree::Document::parse_with_options(&xml, options).unwrap();
        let harmonies =
            Vec::from_iter(document.descendants().filter(|it| it.has_tag_name("harmony")));
        let intervals = BTreeSet::from_iter(chord.pitch_classes().map(i32::from));
        assert_eq!(spelled_intervals(harmonies[0]), intervals, "C{suffix}");
        assert!(
            &spelled_intervals(harmonies[2]) | &[7].into() == &intervals | &[7].into(),
            "C{suffix}/G"
        );

        // With a pattern the symbols are played, and so written again.
        let read = piece(xml.as_bytes(), |options| options.pattern = "once".parse().ok());
        let first =
            |xml: &str| xml.lines().find(|line| line.contains("<harmony>")).map(String::from);
        assert_eq!(first(&read.to_musicxml().unwrap()), first(&xml), "C{suffix}");
    }
}

#[test]
fn the_third_of_e_major_is_written_as_g_sharp() {
    let xml = piece(b"NoteOn 0 1 56 100\nNoteOff 1 1 56 0\n", |_| {}).to_musicxml().unwrap();
    let xml: String = xml.split_whitespace().collect();
    assert!(xml.contains("<pitch><step>G</step><alter>1</alter>"), "{xml}");
}
