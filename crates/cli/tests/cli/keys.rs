//! A capo or a tuning leaves a band in one key, or says that it does not.

use crate::bank;
use crate::support::{Folder, Midi, hertz};

const GUITAR: &[&str] = &["E2", "A2", "D3", "G3", "B3", "E4"];
const BASS: &[&str] = &["E1", "A1", "D2", "G2"];

/// A part's program from 1, its open strings from the lowest, and its capo. Without strings it has no frets.
type Player = (u8, &'static [&'static str], u8);

/// A MusicXML score in which each part plays a G: on its lowest string if it has strings, or else G4.
fn unison(players: &[Player]) -> String {
    let (mut list, mut parts) = (String::new(), String::new());
    for (&(program, strings, capo), id) in players.iter().zip(1..) {
        list += &format!(
            r#"<score-part id="P{id}"><midi-instrument><midi-program>{program}</midi-program></midi-instrument></score-part>"#
        );
        let tuning = String::from_iter(strings.iter().zip(1..).map(|(name, line)| {
            let (step, octave) = name.split_at(1);
            format!(
                r#"<staff-tuning line="{line}"><tuning-step>{step}</tuning-step><tuning-octave>{octave}</tuning-octave></staff-tuning>"#
            )
        }));
        let (count, fret) = (strings.len(), 3 - capo);
        let (details, octave, place) = match strings {
            [] => (String::new(), "4", String::new()),
            [lowest, ..] => (
                format!(
                    "<staff-details><staff-lines>{count}</staff-lines>{tuning}<capo>{capo}</capo></staff-details>"
                ),
                &lowest[1..],
                format!(
                    "<notations><technical><string>{count}</string><fret>{fret}</fret></technical></notations>"
                ),
            ),
        };
        parts += &format!(
            r#"<part id="P{id}"><measure><attributes><divisions>1</divisions>{details}</attributes>
            <note><pitch><step>G</step><octave>{octave}</octave></pitch><duration>2</duration>{place}</note></measure></part>"#
        );
    }
    format!("<score-partwise><part-list>{list}</part-list>{parts}</score-partwise>")
}

/// The semitones by which the flags move each track, and the warnings.
fn shifts(players: &[Player], flags: &str) -> (Vec<f64>, String) {
    let folder = Folder::new();
    folder.write("a.xml", unison(players));
    let pitches = |flags: &str| {
        let (mut notes, said) = folder.fingering(&format!("a.xml {flags}"));
        notes.sort_by_key(|note| note["track"].as_u64());
        (Vec::from_iter(notes.iter().map(|note| note["pitch"].as_f64().unwrap())), said)
    };
    let ((before, _), (after, said)) = (pitches(""), pitches(flags));
    (after.iter().zip(before).map(|(after, before)| after - before).collect(), said)
}

#[test]
fn the_band_follows_the_guitars() {
    let band = |capo| [(26, GUITAR, capo), (34, BASS, 0), (74, &[][..], 0), (74, GUITAR, 0)];
    for (own_capo, flags, semitones) in [
        (0, "--capo 2", 2.0),
        (2, "--capo 2", 0.0),
        (2, "--capo 3", 1.0),
        (2, "--capo 0", -2.0),
        (0, "--capo 2 --transpose 3", 5.0),
        (0, "--tuning 'Eb2 Ab2 Db3 Gb3 Bb3 Eb4'", -1.0),
        (0, "--tuning 'D1 G1 C2 F2'", -2.0),
    ] {
        let (shifts, said) = shifts(&band(own_capo), flags);
        assert_eq!(shifts, [semitones; 4], "{flags}");
        assert!(!said.contains("one key"), "{flags}: {said}");
    }
}

#[test]
fn guitars_that_move_apart_are_named() {
    let (shifts, said) = shifts(&[(26, GUITAR, 0), (26, GUITAR, 2)], "--capo 2");
    assert_eq!(shifts, [2.0, 0.0]);
    assert!(
        said.contains("may not be in one key") && said.contains("track 1 by 2, track 2 by 0"),
        "{said}"
    );
}

#[test]
fn the_sound_bank_follows_too() {
    let folder = bank::folder(&Midi::default());
    folder.write("a.xml", unison(&[(26, GUITAR, 0), (74, &[], 0)]));
    for (flags, pitch) in [("--capo 2", 69), ("--tuning 'D2 G2 C3 F3 A3 D4'", 65)] {
        let sound =
            folder.render(&format!("a.xml --soundfont bank.sf2 --mute 1 --length 1 {flags}"));
        sound.assert_sounds(0.1, 0.9, hertz(pitch));
    }
}

#[test]
fn a_track_that_the_bank_plays_alone_says_that_it_stays() {
    let folder = bank::folder(&Midi::default());
    folder.write("a.xml", unison(&[(26, GUITAR, 0), (74, &[], 0)]));
    let said =
        folder.succeed("render a.xml --soundfont bank.sf2 --track 2 --capo 2 --length 0.1").err;
    assert!(said.contains("--transpose does"), "{said}");
}
