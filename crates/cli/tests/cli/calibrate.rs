//! `tirando calibrate`, and playing what it makes.

use std::f64::consts::TAU;

use crate::support::{Folder, Midi, hertz};

/// Plucks of a second each, 30 cents flat, with a pause before each.
fn record(folder: &Folder, name: &str, pitches: &[u8]) {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 16_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    folder.write(name, "");
    let mut writer = hound::WavWriter::create(folder.path(name), spec).unwrap();
    for (&pitch, frame) in pitches.iter().flat_map(|p| (-4000..16_000).map(move |frame| (p, frame)))
    {
        let fundamental = hertz(pitch) * (-0.3_f64 / 12.0).exp2();
        let t = f64::from(frame.max(0)) / 16_000.0;
        let partial = |k: f64| (-(1.0 + k) * t).exp() * (TAU * k * fundamental * t).sin() / k;
        let sample: f64 = (1..=10).map(f64::from).map(partial).sum();
        writer.write_sample((9000.0 * sample) as i16).unwrap();
    }
    writer.finalize().unwrap();
}

#[test]
fn a_folder_of_notes_becomes_an_instrument_and_a_report() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 60)]));
    record(&folder, "notes/one.wav", &[57]);
    record(&folder, "notes/more/two.wav", &[64]);
    folder.write("notes/list.txt", "A and E");
    let err =
        folder.succeed("calibrate notes -o mine.toml --report mine.html --tuning 'A3 E4'").err;
    assert!(err.contains("skipped list.txt: not a WAV"), "{err}");
    assert!(
        err.contains("2 plucks on a guitar with 2 strings, tuned A3 E4")
            && err.contains("30 cents flat"),
        "{err}"
    );
    let page = String::from_utf8(folder.read("mine.html")).unwrap();
    assert_eq!(page.matches("<audio").count(), 5);
    assert!(page.contains("more/two.wav") && page.contains("list.txt"));

    let sound = folder.render("a.mid --instrument mine.toml");
    sound.assert_sounds(0.1, 0.9, hertz(60));
    // The first partial of every recording falls by two nepers a second.
    let level = |from: f64| sound.partial(from, from + 0.2, hertz(60)).1;
    assert!((level(0.2) - level(0.7) - 8.7).abs() < 2.0);
}

#[test]
#[ignore = "needs Chromium, and Python with playwright"]
fn the_report_of_a_memo_works_in_a_browser() {
    let folder = Folder::new();
    record(&folder, "memo.wav", &[67, 60, 64, 69]);
    let err = folder.succeed("calibrate memo.wav -o mine.toml --report mine.html").err;
    assert!(err.contains("a ukulele with 4 strings, tuned G4 C4 E4 A4"), "{err}");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/report_in_browser.py");
    let mut python = std::process::Command::new("python3");
    let output = python.arg(script).arg(folder.path("mine.html")).arg("4").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn what_cannot_be_calibrated_is_refused_and_leaves_earlier_output() {
    let folder = Folder::new();
    folder.write("mine.toml", "earlier");
    folder.write("notes/list.txt", "nothing yet");
    folder.refuse("calibrate gone -o mine.toml", "gone");
    folder.refuse("calibrate notes -o nowhere/mine.toml", "folder does not exist");
    let outcome = folder.run("calibrate notes -o mine.toml --report mine.html");
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.err.contains("list.txt") && outcome.err.contains("no plucked note"));
    for usage in ["--report mine.toml", "--report ./mine.toml", "--tuning 'X9'", "--tuning 'C0'"] {
        let outcome = folder.run(&format!("calibrate notes -o mine.toml {usage}"));
        assert_eq!(outcome.status, Some(2), "{usage}: {}", outcome.err);
    }
    assert_eq!(folder.read("mine.toml"), b"earlier");
    assert_eq!(folder.names(), ["mine.toml", "notes"]);
}

#[test]
fn a_tune_is_refused_with_what_to_record() {
    let folder = Folder::new();
    record(&folder, "tune.wav", &[36, 43, 41, 45, 38]);
    folder.refuse("calibrate tune.wav -o mine.toml", "record the open strings one at a time");
}

#[test]
fn as_recorded_turns_corrections_off() {
    let folder = Folder::new();
    record(&folder, "note.wav", &[57]);
    let mut reader = hound::WavReader::open(folder.path("note.wav")).unwrap();
    let mut writer = hound::WavWriter::create(folder.path("clipped.wav"), reader.spec()).unwrap();
    for sample in reader.samples::<i16>() {
        writer.write_sample(sample.unwrap().clamp(-5000, 5000)).unwrap();
    }
    writer.finalize().unwrap();
    let run = |flag| folder.succeed(&format!("calibrate clipped.wav -o a.toml --tuning A3 {flag}"));
    assert!(run("").err.contains("their peaks were estimated"));
    assert!(run("--as-recorded").err.contains("were not restored"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_string_is_heard_in_webm_from_a_pipe() {
    let folder = Folder::new();
    let pluck = |index: u8| {
        let (start, string) = (1 + 3 * index, 6 - index);
        format!("{start} /string{string}/pluck\n{}.8 /string{string}/damp\n", start + 2)
    };
    let plucks: String = (0..6).map(pluck).collect();
    folder.write("memo.ctl", format!("@instrument steel\n@length 20\n{plucks}"));
    folder.succeed("render memo.ctl -o memo.wav");
    let mut ffmpeg = std::process::Command::new("ffmpeg");
    ffmpeg.args("-i memo.wav -c:a libopus -f webm -".split(' ')).current_dir(folder.path(""));
    folder.write("memo.webm", ffmpeg.output().unwrap().stdout);
    let err = folder.succeed("calibrate memo.webm -o mine.toml").err;
    assert!(err.contains("Heard 6 plucks"), "{err}");
}

/// Memos at the limit of length, and more notes of the full length than are used, at a high rate.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs ffmpeg, and takes a minute"]
fn the_longest_memos_fit_in_a_gigabyte_on_many_cores() {
    let folder = Folder::new();
    let note = "0.3*exp(-mod(t\\,4.2))*(sin(2*PI*220*t)+sin(4*PI*220*t)+sin(6*PI*220*t))";
    let script = format!(
        "mkdir memos
        ffmpeg -v error -f lavfi -i 'aevalsrc={note}:s=192000:d=4.2' note.wav
        ffmpeg -v error -stream_loop 74 -i note.wav -af apad=whole_len=67108864 memos/a.wav
        ln memos/a.wav memos/b.wav
        ffmpeg -v error -i note.wav -af aresample=48000,apad=whole_len=67108864 memos/c.flac
        ulimit -v 1000000
        RAYON_NUM_THREADS=64 \"$0\" calibrate memos -o mine.toml --tuning A3"
    );
    let mut shell = std::process::Command::new("sh");
    shell.args(["-ec", &script, env!("CARGO_BIN_EXE_tirando")]).current_dir(folder.path(""));
    let output = shell.output().unwrap();
    let err = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && err.contains("Heard 144 plucks"), "{err}");
}

#[test]
fn a_recording_is_never_overwritten() {
    let folder = Folder::new();
    record(&folder, "notes/one.wav", &[57]);
    let before = folder.read("notes/one.wav");
    folder.refuse("calibrate notes -o notes/one.wav --tuning A3", "is a WAV file");
    folder.refuse("calibrate notes -o notes/one.wav --tuning A3 --force", "is an input");
    folder.refuse("calibrate notes/one.wav -o notes/one.wav --tuning A3 --force", "is an input");
    assert_eq!(folder.read("notes/one.wav"), before);
}

#[test]
fn a_damaged_instrument_is_refused_with_its_file_and_line() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 60)]));
    let text = tirando_guitar::Instrument::linear().to_toml();
    folder.write("mine.toml", text.replace("stereo_width = 0.2", "stereo_width = nan"));
    folder.refuse("render a.mid --instrument mine.toml", "mine.toml: line 8, column 16");
    folder.refuse("render a.mid --instrument banjo", "classical, steel, ukulele");
}

#[test]
fn the_built_in_instruments_are_listed_with_their_credit() {
    let out = Folder::new().succeed("instruments").out;
    let first = out.lines().next().unwrap();
    assert!(first.starts_with("classical") && first.contains("FreePats"), "{first}");
    assert!(first.contains("E2 A2 D3 G3 B3 E4") && first.contains("default"), "{first}");
    assert_eq!(out.lines().count(), tirando_guitar::Instrument::BUILTIN.len());
}
