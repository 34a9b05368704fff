//! Small files in `cases`, each after a situation seen in public files, and their right notes.

use tirando_notation::{Note, Score};

use crate::{each, read};

pub fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/read/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn case(name: &str) -> Score {
    read(bytes(name))
}

/// The notes part by part, as `62@0.5`, or as bare pitches.
pub fn spelled(score: &Score, with_times: bool) -> String {
    let note = |note: &Note| match with_times {
        true => format!("{}@{}", note.pitch, (note.start * 1e3).round() / 1e3),
        false => note.pitch.to_string(),
    };
    let part =
        |part: &tirando_notation::Part| Vec::from_iter(part.notes.iter().map(note)).join(" ");
    Vec::from_iter(score.parts.iter().map(part)).join(" / ")
}

/// Each strum's time and pitch classes.
pub fn strums(notes: &[Note]) -> Vec<(f64, Vec<u8>)> {
    let strum = |notes: &[Note]| {
        let classes =
            std::collections::BTreeSet::from_iter(notes.iter().map(|note| note.pitch as u8 % 12));
        (notes[0].start, Vec::from_iter(classes))
    };
    notes.chunk_by(|a, b| a.start == b.start).map(strum).collect()
}

#[test]
fn each_case_has_its_notes_and_warnings() {
    for (name, notes, warnings) in [
        ("negative-capo.gp5", "62@0 41@1", 0),
        ("negative-trill-fret.gp5", "64@0 67@1", 1),
        ("bass-outnumbers-guitar.txt", "40 64 / 28 43 31 45", 0),
        ("guitar-and-bass.txt", "40 64 / 28 43", 0),
        ("barre-line-above.txt", "40 64 43 67", 0),
        ("words-on-one-string.txt", "40 64 43 67", 0),
        ("star-after-names.txt", "40 64 43 67", 0),
        ("opensong-semicolon.txt", "40 64", 0),
        ("x4-inside-stave.txt", "64 60 55 64 60 55 64 60 55 64 60 55", 0),
        ("tuning-sixth-string.txt", "38 64", 0),
        ("tuning-in-track-line.txt", "38 62", 0),
        ("tuning-eb.txt", "39 63", 0),
        ("tuning-on-next-line.txt", "38 64", 0),
        ("capo-only-suggested.txt", "40 64", 1),
        ("endings.txt", "64 65 64 67", 0),
        ("da-capo-in-words.txt", "40 64 43 67 40 64", 0),
        ("rhythm-letters.txt", "64@0 67@1 69@1.5 71@1.75", 0),
        ("repeat-sign-in-both-endings.gp5", "64@0 65@2 64@4 66@6 67@8", 0),
        ("ending-with-new-time-signature.gp5", "64@0 65@2 64@4 66@6 67@7", 0),
        ("ending-without-repeat.gp5", "64@0 65@2 66@4", 0),
        ("muted-track.gp5", "64@0", 1),
        ("volume-255.mid", "60@0 62@0.5", 1),
        ("leftover-after-last-track.mid", "60@0 62@0.5", 0),
        ("track-length-too-long.mid", "60@0 62@0.5", 1),
        ("pickup-before-tempo.musicxml", "55@0 57@0.5 60@1 62@2", 0),
        ("metric-modulation.musicxml", "60@0 62@4 64@5", 0),
        ("banjo-fifth-string.musicxml", "67@0 69@1", 0),
    ] {
        let score = case(name);
        assert_eq!(
            (&*spelled(&score, notes.contains('@')), score.warnings.len()),
            (notes, warnings),
            "{name}"
        );
    }
}

#[test]
fn a_gradual_tempo_follows_the_closed_form() {
    // From 120 to 60 evenly over four beats, beat n comes after -4 ln(1 - n/8) seconds.
    for (beat, start) in each(&case("gradual-tempo.gp5"), |note| note.start).into_iter().enumerate()
    {
        let beat = beat as f64;
        let exact = -4.0 * (1.0 - beat.min(4.0) / 8.0).ln() + (beat - 4.0).max(0.0);
        assert!((start - exact).abs() < 1e-3, "beat {beat} at {start}");
    }
}

#[test]
fn the_mixer_sets_volume_and_pan() {
    let mix =
        each(&case("track-volume-and-pan.gp5"), |note| (note.volume.at(0.0), note.pan.at(0.0)));
    assert!(
        20.0 * (mix[0].0 / mix[1].0).log10() > 10.0 && mix[0].1 > 0.5 && mix[1].1 < -0.5,
        "{mix:?}"
    );
}

#[test]
fn a_release_and_a_vibrato_start_where_they_are_written() {
    let released = &case("release-absolute.musicxml").parts[0].notes[0];
    let last = released.bend.changes().last().unwrap();
    assert_eq!((last.start, last.seconds, last.value), (1.0, 0.5, 0.0));
    let tied = &case("bend-tie-vibrato.gp5").parts[0].notes[0];
    assert_eq!(
        [tied.techniques.vibrato, tied.modulation.at(0.9), tied.modulation.at(1.0)],
        [0.0, 0.0, 0.5]
    );
}

#[test]
fn named_chords_are_strummed() {
    let four = [vec![2, 7, 11], vec![0, 4, 7], vec![4, 7, 11], vec![2, 6, 9]];
    for (name, riff) in
        [("chord-sheet.txt", 0), ("chord-sheet.cho", 0), ("riff-then-chords.txt", 2)]
    {
        let score = case(name);
        let mut chords =
            Vec::from_iter(strums(&score.parts[0].notes[riff..]).into_iter().map(|it| it.1));
        chords.dedup();
        assert_eq!(chords, four, "{name}");
    }
    assert!(spelled(&case("riff-then-chords.txt"), false).starts_with("40 64 43"));
    assert_eq!(case("chord-sheet.cho").title.as_deref(), Some("Morning Walk"));
    let slashes =
        (0..8).map(|beat| (0.5 * f64::from(beat), four[if beat < 4 { 2 } else { 0 }].clone()));
    assert_eq!(
        strums(&case("slashes-with-chords.musicxml").parts[0].notes),
        Vec::from_iter(slashes)
    );
}

#[test]
fn text_that_is_saved_another_way_gives_the_same_notes() {
    let folder =
        std::fs::read_dir(format!("{}/tests/read/cases", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|name| name.ends_with(".txt") || name.ends_with(".cho")) {
        let text = String::from_utf8(bytes(&name)).unwrap().replace("\r\n", "\n");
        let utf16 =
            Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
        let titled = format!("My Song\nby Somebody\n\n{text}");
        let others = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n"),
            text.clone() + "\0",
            titled,
        ];
        for other in others.map(String::into_bytes).into_iter().chain([utf16]) {
            assert_eq!(
                spelled(&read(&other), true),
                spelled(&read(&text), true),
                "{name}: {}",
                String::from_utf8_lossy(&other)
            );
        }
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn guitar_pro_6_has_the_notes_of_version_7() {
    let sixes = crate::shared_files("formats/guitarpro6")
        .into_iter()
        .filter(|path| path.extension().unwrap() == "gpx");
    let pairs = Vec::from_iter(
        sixes.map(|six| (six.with_extension("gp"), six)).filter(|pair| pair.0.exists()),
    );
    // One pair has only a title.
    let pairs = Vec::from_iter(pairs.into_iter().filter(|pair| !pair.0.ends_with("score-info.gp")));
    assert!(pairs.len() > 10);
    for (seven, six) in pairs {
        let notes = |path| {
            each(&read(std::fs::read(path).unwrap()), |note| {
                (note.start, note.end, note.pitch, note.techniques)
            })
        };
        assert_eq!(notes(&six), notes(&seven), "{six:?}");
    }
}
