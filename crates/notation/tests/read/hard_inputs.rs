//! Limits, and files that have been damaged at random.

use tirando_notation::{ReadOptions, Score, limits};

use crate::musicxml::{note, parts};
use crate::{guitar_pro, midi, musicxml, read, refusal, shared_files, skini, tablature, zipped};

#[track_caller]
fn assert_over_limit(bytes: impl AsRef<[u8]>, what: &str) {
    let refusal = refusal(bytes);
    assert!(refusal.contains(what) && refusal.contains("is over the limit of"), "{refusal}");
}

fn repeat(times: &str) -> String {
    format!("<barline><repeat direction=\"backward\" times=\"{times}\"/></barline>")
}

#[test]
fn nothing_and_nonsense_are_refused() {
    assert_eq!([refusal(""), refusal("\u{feff} \r\n")], ["the file is empty"; 2]);
    assert!(refusal([0xff; 99]).starts_with("not a score"));
    assert_eq!(refusal(midi::file(0, &[""])), "holds no notes");
}

#[test]
fn a_year_of_sound_is_refused() {
    let year = midi::file(0, &["00 ff 51 03 ff ff ff  00 90 3c 40  ff ff ff 7f 3c 00"]);
    assert_over_limit(year, "the piece's length");
    assert_over_limit("NoteOn 3e7 1 60 64", "the piece's length");
    assert_over_limit(parts(&[&note("C4", 400_000_000, "")]), "the piece's length");
}

#[test]
fn sizes_are_limited_before_and_after_unpacking() {
    let large = vec![b' '; limits::MAX_FILE_BYTES + 1];
    assert_over_limit(&large, "the file's size");
    assert_over_limit(zipped(&[("a.xml", &large)]), "the unpacked size");
}

#[test]
fn xml_cannot_grow_or_nest_without_end() {
    assert_over_limit(parts(&[&"<a>".repeat(100_000)]), "nesting");
    let attributes = String::from_iter((0..999).map(|n| format!(" a{n}=''")));
    assert_over_limit(parts(&[&format!("<a{attributes}/>")]), "attribute count");
    let entities = format!("<!DOCTYPE score-partwise [<!ENTITY a 'aa'>]>{}", parts(&["&a;"]));
    assert_eq!(refusal(entities), "XML that defines entities is not read");
    assert_over_limit(parts(&[""; limits::MAX_PARTS + 1]), "parts");
}

#[test]
fn repeats_cannot_go_on_for_ever() {
    let c = note("C4", 1, "");
    assert_over_limit(parts(&[&(c.clone() + &repeat("99999999999"))]), "the repeat in bar 1");
    let open = "<barline location=\"left\"><repeat direction=\"forward\"/></barline>|".repeat(4);
    let nested = format!("{open}{c}{}", (repeat("1000") + "|").repeat(4));
    assert_over_limit(parts(&[&nested]), "bars with repeats written out");
    // Each jump is taken once: bars 1, 1 2, 1 2.
    let jumps = format!("{c}<sound dacapo=\"yes\"/>|").repeat(2);
    assert_eq!(read(parts(&[&jumps])).notes().count(), 5);
}

#[test]
fn notes_cannot_multiply_without_end() {
    let trill =
        note("C4", 4_000_000, "<notations><ornaments><trill-mark/></ornaments></notations>");
    assert_over_limit(parts(&[&trill]), "the number of notes");
}

#[test]
fn names_stay_on_one_line() {
    let titled = parts(&[&note("C4", 6, "")])
        .replace("<part>", "<movement-title>A\n\u{1b}[2J  B</movement-title><part>");
    assert_eq!(read(titled).title.unwrap(), "A [2J B");
}

/// Changes a few bytes of a file many times; each result is a one-line error or a sound score.
fn mutate(original: &[u8], rounds: usize) {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    let digits: Vec<usize> =
        (0..original.len()).filter(|&i| original[i].is_ascii_digit()).collect();
    for _ in 0..rounds {
        let mut bytes = original.to_vec();
        for _ in 0..=below(4) {
            let (place, other) = (below(bytes.len()), below(bytes.len()));
            match (below(4), digits.get(below(digits.len().max(1)))) {
                (0, _) => bytes[place] = below(256) as u8,
                (1, _) => bytes[place] = bytes[other],
                (2, _) => bytes[place.min(other)..=place.max(other)].rotate_left(1),
                (_, digit) => bytes[*digit.unwrap_or(&place)] = b"0123456789-"[below(11)],
            }
        }
        match Score::read(&bytes, &ReadOptions::default()) {
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error}"),
            Ok(score) => assert_sound(&score),
        }
    }
}

pub fn assert_sound(score: &Score) {
    assert!(score.warnings.iter().all(|warning| !warning.contains(char::is_control)));
    for part in &score.parts {
        assert!(part.notes.is_sorted_by_key(|note| note.start));
        for note in &part.notes {
            let values = [&note.bend, &note.volume, &note.pan].map(|curve| curve.at(note.end));
            assert!(0.0 <= note.start && note.start <= note.end, "{note:?}");
            assert!(note.pitch.is_finite() && values.iter().all(|value| value.is_finite()));
            assert!(0.0 < note.velocity && note.velocity <= 127.0, "{note:?}");
        }
    }
}

#[test]
fn random_damage_never_panics() {
    let midi = "00 ff 51 03 07 a1 20  00 b0 65 00  00 64 06  00 06 03  00 40 7f  00 91 3c 40  10 e1 00 50  \
        00 f0 07 7f 7f 04 04 00 42 f7  60 81 3c 00";
    let bent = guitar_pro::fret(7, &[("Bended", ""), ("BendMiddleValue", "50"), ("Slide", "2")]);
    let gpif =
        guitar_pro::gpif(&["<AlternateEndings>1</AlternateEndings>"], &[("", &bent), ("", &bent)]);
    for original in [
        midi::file(1, &[midi, midi]),
        guitar_pro::version_3(),
        zipped(&[("Content/score.gpif", gpif.as_bytes())]),
        gpif.into(),
        musicxml::sample().into(),
        tablature::SAMPLE.replace("-2-----", "7b9r7/5").into(),
        skini::SAMPLE.into(),
    ] {
        assert_sound(&read(&original));
        mutate(&original, 1500);
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn random_damage_to_real_files_never_panics() {
    for path in ["scores/tabs", "scores/skini", "formats/midi"].into_iter().flat_map(shared_files) {
        mutate(&std::fs::read(path).unwrap(), 200);
    }
}

#[test]
fn opening_a_file_names_it_in_the_error_and_keeps_the_variant() {
    use tirando_notation::{ReadError, ReadOptions, Score};

    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("named.mid");
    let open = || {
        let error = Score::open(&path, &ReadOptions::default()).unwrap_err();
        assert_eq!(error.to_string().matches("named.mid: ").count(), 1, "{error}");
        error
    };
    std::fs::write(&path, b"MThd").unwrap();
    assert!(matches!(open(), ReadError::Damaged { .. }));
    std::fs::write(&path, crate::midi::file(0, &[""])).unwrap();
    assert!(matches!(open(), ReadError::NoNotes { .. }));
    std::fs::remove_file(&path).unwrap();
    assert!(matches!(open(), ReadError::Io(e) if e.kind() == std::io::ErrorKind::NotFound));
}
