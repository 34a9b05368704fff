use tirando_notation::{Format, ReadOptions, Score};

use crate::{each, ends, final_hertz, pitches, read, refusal, starts};

pub const SAMPLE: &str = "\
/* Two notes
   and a chord */
NoteOn   0.5  9 60.5 100.25
NoteOff  0.25 9 60.5 0      // a comment
NoteOn,=2.0,9,62,64
NoteOn   1    9 62 0
Chord    0    9 90 Am
ChordOff 0.5  9 0
";

#[test]
fn times_add_up_unless_they_are_absolute() {
    let score = read(SAMPLE);
    assert_eq!(pitches(&score), [60.5, 62.0, 45.0, 52.0, 57.0, 60.0, 64.0]);
    assert_eq!(
        (&starts(&score)[..3], &ends(&score)[..3]),
        (&[0.5, 2.0, 3.0][..], &[0.75, 3.0, 3.5][..])
    );
    assert_eq!(score.parts[0].notes[0].velocity, 100.25);
}

#[test]
fn controllers_mean_what_they_do_for_a_plucked_string() {
    let score = read(
        "StringDamping 0 1 10\nPickPosition 0 1 32\nBodySize 0 1 9\nNoteOn 0 1 57 64\nPitchChange 1 1 69\nNoteOff 1 1 57 0",
    );
    let all = each(&score, |n| {
        (n.volume.at(0.0), n.techniques.palm_mute, n.techniques.pluck_point, final_hertz(n))
    });
    assert_eq!(all, [(1.0, true, Some(0.25), 440.0)]);
    assert_eq!(score.warnings, ["not played: BodySize"]);
}

#[test]
fn a_note_without_a_release_rings_on_but_holds_no_string() {
    let score = read("NoteOn 0 1 60 64\nNoteOn 1 1 62 64\nNoteOff 5 1 62 0");
    assert_eq!(
        each(&score, |note| (note.end, note.techniques.let_ring)),
        [(1.0, true), (6.0, false)]
    );
}

#[test]
fn channels_are_strings_on_request() {
    let options = ReadOptions::default().channel_per_string(true);
    let score = Score::read(b"NoteOn 0 6 40 64\nNoteOn 0 2 60 64", &options).unwrap();
    assert_eq!(each(&score, |note| note.string), [Some(6), Some(2)]);
}

#[test]
fn damage_is_named_by_line() {
    for (line, cause) in [
        ("NoteOn 0 1 60", "a velocity is missing"),
        ("NoteOn nan 1 60 64", "\"nan\" cannot be a time"),
        ("NoteOn 0 1 1e9 64", "\"1e9\" cannot be a pitch"),
        ("NoteUp 0 1 60 64", "\"NoteUp\" is no SKINI message"),
    ] {
        assert_eq!(
            refusal(format!("{SAMPLE}{line}")),
            format!("damaged SKINI score at line 9: {cause}")
        );
    }
}

#[test]
fn the_text_formats_are_told_apart() {
    let commented =
        String::from_iter(crate::tablature::SAMPLE.lines().map(|line| format!("# {line}\n")));
    for (text, format) in [
        (SAMPLE, Some(Format::Skini)),
        (crate::tablature::SAMPLE, Some(Format::Tablature)),
        (&format!("{commented}0 /string6/pluck"), Some(Format::ControlScript)),
        ("@version 1", Some(Format::ControlScript)),
        ("; a score\ni1 0 2 8.00\ne", Some(Format::Csound)),
        ("# Notes\n\n| a | b |\n|---|---|\n| 1 | 2 |", None),
        ("<html></html>", None),
    ] {
        assert_eq!(Format::detect(text.as_bytes()), format, "{text}");
    }
}
