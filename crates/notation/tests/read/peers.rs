//! Agreement with other readers: mido, PyGuitarPro and MuseScore.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use tirando_notation::{Note, ReadOptions, Score};

use crate::{samples::open, shared_files};

/// Each file, with the start, end and pitch of each note as `peers.py` reads it.
fn peer(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Vec<(String, Score, Vec<Note>)> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/read/peers.py");
    let output = Command::new("python3").arg(script).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let file = |line: &str| {
        let (path, numbers) = line.split_once('\t').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|number| number.parse().unwrap()).collect();
        let notes = numbers.chunks(3).map(|note| Note::new(note[0], note[1], note[2] as f32));
        let score =
            Score::open(path, &ReadOptions::default()).unwrap_or_else(|e| panic!("{path}: {e}"));
        (path.to_owned(), score, notes.collect())
    };
    String::from_utf8(output.stdout).unwrap().lines().map(file).collect()
}

/// Finds each of the peer's notes among ours, and gives those of ours that are left.
#[track_caller]
fn unmatched<'a>(name: &str, ours: &'a Score, theirs: &[Note], with_ends: bool) -> Vec<&'a Note> {
    let mut left: Vec<_> = ours.notes().collect();
    let near = |a: f64, b: f64| (a - b).abs() < 1e-4;
    for note in theirs {
        let same = |our: &&Note| {
            our.pitch == note.pitch
                && near(our.start, note.start)
                && (!with_ends || near(our.end, note.end))
        };
        let found = left.iter().position(same);
        left.remove(found.unwrap_or_else(|| {
            panic!("{name}: no {} from {} to {}", note.pitch, note.start, note.end)
        }));
    }
    left
}

fn report(files: &[(String, Score, Vec<Note>)]) {
    let notes: usize = files.iter().map(|file| file.2.len()).sum();
    println!("{notes} notes in {} files", files.len());
}

fn assert_same(files: &[(String, Score, Vec<Note>)]) {
    for (path, ours, theirs) in files {
        assert_eq!(unmatched(path, ours, theirs, true).len(), 0, "{path}");
    }
    report(files);
}

#[test]
#[ignore = "needs TIRANDO_DATA, and Python with mido"]
fn midi_agrees_with_mido() {
    // mido knows nothing of tuning and drum banks; `samples` has those files.
    let plain = |path: &std::path::PathBuf| {
        ["tuning", "bank", "drum"]
            .iter()
            .all(|word| !path.file_name().unwrap().to_string_lossy().contains(word))
    };
    let files = peer(
        [shared_files("scores/pieces"), shared_files("formats/midi")]
            .concat()
            .into_iter()
            .filter(plain),
    );
    assert!(files.len() > 40);
    assert_same(&files);
}

#[test]
#[ignore = "needs TIRANDO_DATA, and Python with pyguitarpro"]
fn guitar_pro_agrees_with_pyguitarpro() {
    let files = peer(shared_files("scores/tabs/guitarpro"));
    // Of the nine files of versions 3 to 5, one has repeats and one only harmonics.
    assert_eq!(files.len(), 7);
    for (path, ours, theirs) in &files {
        // The peer lists no harmonics, grace notes and trills, as it does not play them.
        let listed =
            |note: &&&Note| note.techniques.harmonic.is_none() && note.end - note.start > 0.13;
        assert_eq!(unmatched(path, ours, theirs, false).iter().filter(listed).count(), 0, "{path}");
    }
    report(&files);
}

#[test]
#[ignore = "needs Python with pyguitarpro"]
fn random_songs_that_pyguitarpro_writes_are_read_in_every_version() {
    let files = peer(["--write", env!("CARGO_TARGET_TMPDIR")]);
    assert_eq!(files.len(), 40);
    assert_same(&files);
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn scores_agree_with_the_midi_that_musescore_makes_of_them() {
    for (score, midi) in [
        ("musicxml/OSMD_Function_Test_Tabulature_hayden_study_1.mxl", "hayden-study1"),
        ("guitarpro/alphatab-bends.gp5", "bends"),
    ] {
        let theirs = open(&format!("scores/pieces/other-programs/{midi}-musescore.mid"));
        let ours = open(&format!("scores/tabs/{score}"));
        assert_eq!(
            unmatched(score, &ours, &Vec::from_iter(theirs.notes().cloned()), false).len(),
            0
        );
    }
}
