//! Bad input, and output that cannot be written: nothing is lost and nothing is left behind.

use crate::support::{Folder, Midi};

const EARLIER: &[u8] = b"an earlier take";

fn short() -> Midi {
    Midi::of(&[(0.0, 1.0, 57)])
}

#[test]
fn bad_scores_get_one_line_that_names_them() {
    let folder = Folder::new();
    let whole = short().bytes();
    folder.write("empty.mid", "");
    folder.write("cut.mid", &whole[..whole.len() - 9]);
    folder.write("letter.txt", "Dear reader,\nthis is no score.\n");
    folder.write("typo.ctl", "0 /string1/pluck\n1 /string1/plck\n");
    folder.write("folder/file", "");
    folder.write("out.wav", EARLIER);
    let before = folder.names();
    for name in ["missing.mid", "empty.mid", "cut.mid", "letter.txt", "typo.ctl", "folder"] {
        folder.refuse(&format!("render {name} -o out.wav"), name);
        folder.refuse(&format!("convert {name} -o out.ctl"), name);
        folder.refuse(&format!("fingering {name}"), name);
    }
    folder.refuse("render typo.ctl", "typo.ctl:2:12");
    assert_eq!((folder.names(), &folder.read("out.wav")[..]), (before, EARLIER));
}

#[test]
fn one_bad_score_does_not_stop_the_rest() {
    let folder = Folder::with(&short());
    folder.write("bad.mid", "");
    folder.write("other/A.mid", Midi::of(&[(0.0, 1.0, 69)]).bytes());
    let outcome = folder.run("render bad.mid a.mid other/A.mid -o sounds --plot p.svg");
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.err.contains("error: bad.mid"), "{}", outcome.err);
    folder.sound("sounds/a.wav").assert_sounds(0.1, 0.9, 220.0);
    folder.sound("sounds/A-2.wav").assert_sounds(0.1, 0.9, 440.0);
    assert!(folder.path("p-a.svg").exists() && folder.path("p-A-2.svg").exists());
    assert_eq!(folder.run("render a.mid other/A.mid -o one.wav").status, Some(2));
}

#[test]
fn what_is_too_long_is_refused_before_it_is_played() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 57), (18_000.0, 18_001.0, 57)]));
    folder.refuse("render a.mid", "4 GB");
    folder.refuse("render a.mid --length 20000", "4 GB");
    folder.refuse("render a.mid --tempo 0.1", "limit");
    assert_eq!(folder.names(), ["a.mid"]);
    assert_eq!(folder.render("a.mid --length 1").seconds(), 1.0);
}

#[test]
fn output_never_overwrites_an_input() {
    let folder = Folder::with(&short());
    std::fs::hard_link(folder.path("a.mid"), folder.path("link.png")).unwrap();
    folder.write("b.wav", short().bytes());
    folder.succeed("render a.mid -o pluck.wav --length 0.05");
    folder.write("a.ctl", "0 /load?1?pluck.wav\n0 /string1/pluck?1?1");
    let before = ["a.mid", "b.wav", "a.ctl", "pluck.wav"].map(|name| (name, folder.read(name)));
    for arguments in [
        "render a.mid -o ./a.mid",
        "render a.mid --plot link.png",
        "render b.wav",
        "convert a.ctl",
        "render a.ctl -o pluck.wav",
    ] {
        folder.refuse(arguments, "is an input");
    }
    assert!(before.iter().all(|(name, content)| folder.read(name) == *content));
    assert!(!folder.path("a.wav").exists());
}

#[test]
fn a_folder_that_cannot_be_written_to_is_named() {
    let folder = Folder::with(&short());
    folder.write("a.wav", EARLIER);
    folder.refuse("render a.mid -o nowhere/a.wav", "nowhere");
    folder.refuse("render a.mid -o a.mid/a.wav", "cannot write");
    folder.refuse("render a.mid --plot nowhere/a.png", "nowhere");
    assert_eq!(folder.names(), ["a.mid", "a.wav"]);
    assert_eq!(folder.read("a.wav"), EARLIER);
}

#[test]
fn standard_output_gets_the_same_file() {
    let folder = Folder::with(&short());
    folder.succeed("render a.mid");
    assert!(folder.command("render a.mid -o -").output().unwrap().stdout == folder.read("a.wav"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 28)]));
    for arguments in [
        "fingering a.mid",
        "instruments",
        "completions bash",
        "convert a.mid -o -",
        "render a.mid -o -",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(0), "{arguments}");
    }
}

#[cfg(unix)]
mod unix {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use super::{EARLIER, Folder, short};

    /// A limit on the size of files fails a write just as a full disk does.
    #[test]
    fn a_full_disk_leaves_the_earlier_file() {
        let folder = Folder::with(&short());
        folder.write("a.wav", EARLIER);
        let script =
            ["-c", r#"ulimit -f 64; exec "$0" render a.mid"#, env!("CARGO_BIN_EXE_tirando")];
        let output = Command::new("sh").args(script).current_dir(folder.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("a.wav: cannot write"));
        assert_eq!(folder.names(), ["a.mid", "a.wav"]);
        assert_eq!(folder.read("a.wav"), EARLIER);
    }

    /// Allocations past the cap fail, and so would abort the program.
    #[test]
    #[cfg(target_os = "linux")]
    fn a_small_file_that_asks_too_much_is_refused_under_a_cap_on_memory_and_time() {
        let folder = Folder::new();
        let note =
            "<note><pitch><step>C</step><octave>4</octave></pitch><duration>1</duration></note>";
        let repeated = |notes: usize| {
            let repeat = r#"<barline><repeat direction="backward" times="1000"/></barline>"#;
            let bar = format!("<measure>{}{repeat}</measure>", note.repeat(notes));
            format!("<score-partwise><part>{bar}</part></score-partwise>")
        };
        folder.write("many.xml", repeated(2000));
        folder.write("long.xml", repeated(999));
        folder.write("year.mid", super::Midi::of(&[(0.0, 260_000.0, 57)]).bytes());
        folder.write("year.ctl", "3e7 /string1/pluck");
        for name in ["many.xml", "long.xml", "year.mid", "year.ctl", "/dev/zero"] {
            let script = r#"ulimit -d 200000; ulimit -t 5; exec "$0" render "$1""#;
            let arguments = ["-c", script, env!("CARGO_BIN_EXE_tirando"), name];
            let output = Command::new("sh").args(arguments).current_dir(folder.path("")).output();
            let output = output.unwrap();
            let message = String::from_utf8_lossy(&output.stderr);
            assert_eq!(output.status.code(), Some(1), "{name}: {message}");
            assert!(message.contains("limit") || message.contains("86400"), "{message}");
        }
    }

    /// Playing it would take far more than the five seconds of processor time that it gets.
    #[test]
    fn a_sound_too_large_for_its_file_is_refused_before_its_loudness_is_measured() {
        let folder = Folder::new();
        folder.write("a.ctl", "@guitars 8\n0 /guitar*/string*/tremolo?10?3000");
        let script =
            r#"ulimit -t 5; exec "$0" render a.ctl --rate 192000 --format f32 --loudness -16"#;
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_tirando")];
        let output =
            Command::new("sh").args(arguments).current_dir(folder.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("4 GB"));
    }

    #[test]
    fn a_signal_leaves_the_earlier_file() {
        let folder = Folder::new();
        folder.write("a.ctl", "@guitars 8\n0 /guitar*/string*/tremolo?10?3000");
        folder.write("a.wav", EARLIER);
        for signal in ["INT", "TERM"] {
            let mut child = folder.command("render a.ctl").stderr(Stdio::null()).spawn().unwrap();
            while folder.names().len() < 3 && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_millis(5));
            }
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -{signal} {}", child.id()))
                .status()
                .unwrap();
            assert_eq!(child.wait().unwrap().code(), Some(130));
            assert_eq!(folder.names(), ["a.ctl", "a.wav"]);
            assert_eq!(folder.read("a.wav"), EARLIER);
        }
    }

    #[test]
    fn links_and_named_pipes_are_written_through() {
        let folder = Folder::with(&short());
        folder.write("real.wav", EARLIER);
        std::os::unix::fs::symlink("real.wav", folder.path("link.wav")).unwrap();
        folder.succeed("render a.mid -o link.wav");
        assert!(
            folder.path("link.wav").is_symlink() && folder.read("real.wav").starts_with(b"RIFF")
        );

        assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
        let mut child =
            folder.command("render a.mid -o pipe").stderr(Stdio::null()).spawn().unwrap();
        assert!(folder.read("pipe") == folder.read("real.wav"));
        assert!(child.wait().unwrap().success() && !folder.path("pipe").is_file());
    }
}
