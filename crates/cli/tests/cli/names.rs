//! No two outputs of a run get one name, and none takes the place of another score's input.

use crate::support::{Folder, Midi, hertz};

fn duet() -> Midi {
    Midi::of(&[(0.0, 0.5, 60)])
        .send(0.0, [0xc0, 24, 0])
        .send(0.0, [0xc1, 25, 0])
        .note(1, 0.0, 0.5, 49)
}

fn solo(pitch: u8) -> Vec<u8> {
    Midi::of(&[(0.0, 0.5, pitch)]).bytes()
}

#[test]
fn a_stem_gives_way_to_any_other_output() {
    for (other, mix) in
        [("b/song.mid", "song-2"), ("song-1.mid", "song-1"), ("SONG-2.mid", "SONG-2")]
    {
        let folder = Folder::new();
        folder.write("a/song.mid", duet().bytes());
        folder.write(other, solo(55));
        folder.succeed(&format!("render a/song.mid {other} --stems --length 0.5 -o out"));
        assert_eq!(folder.path("out").read_dir().unwrap().count(), 5);
        let other_stem = format!("{mix}-1");
        for (name, pitch) in
            [("song", 60), ("song-track-1", 60), ("song-track-2", 49), (mix, 55), (&other_stem, 55)]
        {
            folder.sound(&format!("out/{name}.wav")).assert_sounds(0.1, 0.4, hertz(pitch));
        }
    }
}

#[test]
fn a_score_keeps_its_name_before_another_is_numbered() {
    let folder = Folder::new();
    let scores =
        [("a/song.mid", "song", 55), ("b/song.mid", "song-3", 57), ("song-2.mid", "song-2", 60)];
    scores.iter().for_each(|&(name, _, pitch)| folder.write(name, solo(pitch)));
    folder.succeed("render a/song.mid b/song.mid song-2.mid --length 0.5");
    for (_, name, pitch) in scores {
        folder.sound(&format!("{name}.wav")).assert_sounds(0.1, 0.4, hertz(pitch));
    }
}

#[test]
fn one_scores_sound_does_not_replace_what_another_loads() {
    let folder = Folder::with(&Midi::of(&[(0.0, 0.5, 57)]));
    folder.succeed("render a.mid --length 0.05");
    let pluck = folder.read("a.wav");
    folder.write("b.ctl", "0 /load?1?a.wav\n0 /string1/pluck?1?1");
    let outcome = folder.run("render a.mid b.ctl --length 0.2");
    assert!(
        outcome.status == Some(1) && outcome.err.contains("a.wav: is an input"),
        "{}",
        outcome.err
    );
    assert!(folder.read("a.wav") == pluck && folder.path("b.wav").exists());
}

#[test]
#[cfg(unix)]
fn two_ways_to_one_file_are_one_name() {
    use std::os::unix::fs::symlink;

    let folder = Folder::with(&Midi::of(&[(0.0, 0.5, 57)]));
    symlink(".", folder.path("here")).unwrap();
    assert_eq!(folder.run("render a.mid -o take.png --plot here/take.png").status, Some(2));

    assert!(
        std::process::Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success()
    );
    assert_eq!(folder.run("render a.mid --stems -o pipe").status, Some(2));

    folder.write("b.mid", solo(60));
    folder.write("a.wav", "");
    symlink("a.wav", folder.path("b.wav")).unwrap();
    folder.succeed("render a.mid b.mid --length 0.5");
    folder.sound("a.wav").assert_sounds(0.1, 0.4, hertz(57));
    folder.sound("b-2.wav").assert_sounds(0.1, 0.4, hertz(60));
}
