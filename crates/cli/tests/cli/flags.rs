//! Every flag, on scores and on scripts.

use tirando_guitar::{Command, Guitar, Instrument};

use crate::support::{Folder, Midi, hertz, power_db};

const TAB: &str = "e|-------|\nB|-------|\nG|-------|\nD|-------|\nA|-------|\nE|-3-----|\n";

fn tune() -> Midi {
    Midi::of(&[(0.0, 1.5, 45), (0.0, 0.5, 64), (0.0, 0.5, 60), (0.5, 1.0, 65), (1.0, 1.5, 67)])
}

#[test]
fn the_defaults_are_48_khz_24_bits_stereo_and_the_score_s_name() {
    let folder = Folder::new();
    folder.write("scores/my.piece.mid", tune().bytes());
    assert_eq!(folder.succeed("render scores/my.piece.mid").out, "");
    let spec = folder.sound("my.piece.wav").spec;
    assert_eq!((spec.sample_rate, spec.bits_per_sample, spec.channels), (48_000, 24, 2));
}

#[test]
fn one_held_note_is_the_guitar_s_own_pluck_on_its_lowest_fret() {
    let sound = Folder::with(&Midi::of(&[(0.0, 1.0, 62)])).render("a.mid --instrument linear");
    let instrument = Instrument::linear();
    let mut guitar = Guitar::new(&instrument, 48_000).unwrap();
    guitar.apply(Command::fret(2, 3)).unwrap();
    guitar.apply(Command::pluck(2)).unwrap();
    let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
    guitar.render(&mut left, &mut right);
    assert!(left.iter().zip(&sound.left).all(|(&own, &heard)| f64::from(own) == heard));
}

#[test]
fn formats_hold_the_same_sound_to_their_last_bit() {
    let folder = Folder::with(&tune());
    let exact = folder.render("a.mid");
    // Dither adds up to a step to the half step of rounding.
    for (format, bits, steps) in [("i16", 16, 1.501), ("i24", 24, 0.5)] {
        folder.succeed(&format!("render a.mid --format {format}"));
        let sound = folder.sound("a.wav");
        assert_eq!((sound.spec.bits_per_sample, sound.left.len()), (bits, exact.left.len()));
        let most = 2.0 * steps * 0.5_f64.powi(bits.into());
        assert!(sound.right.iter().zip(&exact.right).all(|(a, b)| (a - b).abs() <= most));
    }
    let mono = folder.render("a.mid --mono");
    assert_eq!(mono.spec.channels, 1);
    let pairs = exact.left.iter().zip(&exact.right);
    assert!(
        pairs
            .zip(&mono.left)
            .all(|((left, right), mono)| ((left + right) / 2.0 - mono).abs() < 1e-7)
    );
}

#[test]
fn rate_and_length_are_exact() {
    let folder = Folder::with(&tune());
    for (rate, seconds, frames) in
        [(8000, 1.000125, 8001), (192_000, 0.75, 144_000), (22_050, 9.0, 198_450)]
    {
        folder.succeed(&format!("render a.mid --mono --rate {rate} --length {seconds}"));
        let sound = folder.sound("a.wav");
        assert_eq!((sound.spec.sample_rate, sound.left.len()), (rate, frames));
        assert_eq!(folder.read("a.wav").len() % 2, 0);
        sound.assert_sounds(0.1, 0.7, 110.0);
    }
}

#[test]
fn transpose_and_tempo_act_on_scores_and_scripts() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 69), (2.0, 3.0, 69)]));
    folder.succeed("convert a.mid");
    for file in ["a.mid", "a.ctl"] {
        let sound = folder.render(&format!("{file} --transpose -7 --tempo 2"));
        sound.assert_sounds(0.1, 0.5, hertz(62));
        assert_eq!(sound.onsets(), [0.0, 1.0]);
    }
}

#[test]
fn tuning_and_capo_move_the_pitch_of_tablature_and_the_frets_of_midi() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 43)]));
    folder.write("tab.txt", TAB);
    let flags = "--tuning 'D2 A2 D3 G3 B3 E4' --capo 1";
    for (file, pitch, fret) in [("tab.txt", 42, 3), ("a.mid", 43, 4)] {
        let note = &folder.fingering(&format!("{file} {flags}")).0[0];
        assert_eq!([&note["pitch"], &note["string"], &note["fret"]], [pitch, 6, fret]);
        folder.render(&format!("{file} {flags}")).assert_sounds(0.02, 0.5, hertz(pitch));
    }
}

#[test]
fn flags_override_a_script_s_header() {
    let folder = Folder::new();
    folder.write("a.ctl", "@tuning C3 G3\n@length 3\n@room 1\n@guitars 2\n0 /guitar1/string2/pluck\n0 /guitar2/string1/pluck");
    let own = folder.render("a.ctl");
    own.assert_sounds(0.2, 1.0, hertz(48));
    assert_eq!(own.seconds(), 3.0);
    let other = folder.render("a.ctl --tuning 'D3 F#3' --length 1 --room 0 --capo 1 --track 1");
    other.assert_sounds(0.2, 1.0, hertz(51));
    assert!(other.partial(0.2, 1.0, hertz(55)).1 < own.partial(0.2, 1.0, hertz(55)).1 - 25.0);
    assert_eq!(other.seconds(), 1.0);
    folder.refuse("render a.ctl --track 3", "no track 3");
}

#[test]
fn a_converted_score_renders_to_the_same_samples() {
    let midi = tune()
        .note(1, 0.0, 1.0, 38)
        .note(1, 0.0, 1.0, 39)
        .send(0.2, [0xe1, 9, 0x50])
        .send(0.7, [0xb0, 1, 90]);
    let folder = Folder::with(&midi);
    for flags in
        ["", "--humanize 1 --seed 7 --room 0.5 --tempo 1.3 --capo 2 --instrument linear --length 2"]
    {
        folder.succeed(&format!("convert a.mid {flags}"));
        assert!(
            folder.render(&format!("a.mid {flags} --rate 44100"))
                == folder.render("a.ctl --rate 44100")
        );
    }
}

#[test]
fn the_library_gives_the_command_s_samples() {
    use tirando_score::{Piece, PieceOptions};

    let folder = Folder::with(&tune());
    folder.write("in/own.toml", tirando_guitar::Instrument::ukulele().to_toml());
    folder.write("in/a.ctl", "@instrument own.toml\n@room 0.4\n0 /strum?4?1\n0.5 /string*/damp");
    let mut options = PieceOptions::default();
    options.humanize = Some(0.5);
    options.seed = Some(3);
    options.capo = Some(2);
    options.length_seconds = Some(1.5);
    let cases =
        [("", PieceOptions::default()), ("--humanize 0.5 --seed 3 --capo 2 --length 1.5", options)];
    for name in ["a.mid", "in/a.ctl"] {
        for (flags, options) in &cases {
            let piece = Piece::open(folder.path(name), options).unwrap();
            let frames = piece.renderer(16_000).unwrap().render_to_end();
            let sound = folder.render(&format!("{name} --rate 16000 {flags}"));
            let command = sound.left.iter().zip(&sound.right).map(|(&l, &r)| [l as f32, r as f32]);
            assert!(sound.peak() > 0.01 && command.eq(frames), "{name} {flags}");
        }
    }
}

#[test]
fn humanizing_follows_its_seed() {
    let folder = Folder::with(&tune());
    let take = |flags| folder.render(&format!("a.mid {flags}"));
    assert!(take("--humanize 1 --seed 1") == take("--humanize 1 --seed 1"));
    assert!(take("--humanize 1 --seed 1") != take("--humanize 1 --seed 2"));
    assert!(take("--humanize 0") == take(""));
}

#[test]
fn a_room_rings_after_the_strings_are_damped() {
    let folder = Folder::with(&Midi::of(&[(0.0, 0.2, 63)]));
    let (dry, wet) = (folder.render("a.mid"), folder.render("a.mid --room 1"));
    assert!(wet.level_db(0.4, 0.6) > dry.level_db(0.4, 0.6) + 10.0);
    assert!((power_db(&wet.left[..9600]) - power_db(&dry.left[..9600])).abs() < 4.0);
}

#[test]
fn integers_that_would_clip_are_scaled_down_as_a_whole() {
    let folder = Folder::new();
    folder
        .write("a.ctl", "0 /string3/pluck\n0.5 /amplitude?16\n0.6 /strum?6?1?0?2\n1 /string*/damp");
    let exact = folder.render("a.ctl");
    assert!(exact.peak() > 1.5);
    assert!(folder.succeed("render a.ctl").err.contains("scaled down"));
    let scaled = folder.sound("a.wav");
    let gain = scaled.peak() / exact.peak();
    assert!((0.9..1.0).contains(&scaled.peak()) && scaled.left.len() == exact.left.len());
    assert!(scaled.left.iter().zip(&exact.left).all(|(a, b)| (a - gain * b).abs() < 1e-6));
}

#[test]
fn an_endless_tail_is_capped_and_faded() {
    let folder = Folder::new();
    folder.write("a.ctl", "0 /string6/loop_gain?1000\n0 /string6/pluck");
    assert!(folder.succeed("render a.ctl --rate 8000").err.contains("faded out"));
    let sound = folder.sound("a.wav");
    assert_eq!(sound.seconds(), 30.0);
    assert!(sound.level_db(29.99, 30.0) < sound.level_db(27.0, 28.0) - 40.0);
}

#[test]
fn a_file_an_octave_high_gets_a_hint() {
    let notes: Vec<_> =
        (0..20).map(|step| (f64::from(step), f64::from(step + 1), 57 + step as u8)).collect();
    let folder = Folder::with(&Midi::of(&notes));
    assert!(folder.fingering("a.mid").1.contains("--transpose -12"));
    assert_eq!(folder.fingering("a.mid --transpose -12").1, "");
}

#[test]
fn absurd_values_are_bad_usage() {
    let folder = Folder::with(&tune());
    for flag in [
        "transpose",
        "tempo",
        "length",
        "humanize",
        "room",
        "rate",
        "capo",
        "track",
        "seed",
        "tuning",
        "format",
        "plot",
    ] {
        for value in ["NaN", "inf", "-inf", "1e30", "-1000", ""] {
            let outcome = folder.run(&format!("render a.mid --{flag}={value}"));
            assert_eq!(outcome.status, Some(2), "--{flag}={value}: {}", outcome.err);
        }
    }
    assert_eq!(folder.names(), ["a.mid"]);
}

#[test]
fn every_listed_instrument_plays() {
    // Both the bass and the ukulele have this note.
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 62)]));
    let list = folder.succeed("instruments").out;
    assert!(list.contains("linear     E2 A2 D3 G3 B3 E4"), "{list}");
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        folder
            .render(&format!("a.mid --instrument {name} --length 1"))
            .assert_sounds(0.2, 0.7, 293.66);
    }
    folder.refuse("render a.mid --instrument banjo", "linear");
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    let folder = Folder::new();
    for subcommand in ["", "render", "fingering", "convert"] {
        assert!(folder.succeed(&format!("{subcommand} --help")).out.contains("Examples:"));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.succeed(&format!("completions {shell}")).out.contains("humanize"));
    }
    assert_eq!(folder.run("").status, Some(2));
}

#[test]
fn plots_are_real_pictures_and_names_stay_text() {
    let folder = Folder::new();
    let name = if cfg!(unix) { "<b>&amp;\u{1b}.mid" } else { "&amp;.mid" };
    folder.write(name, tune().bytes());
    folder.succeed(&format!("render '{name}' --plot p.svg"));
    let svg = String::from_utf8(folder.read("p.svg")).unwrap();
    let svg = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = svg
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect();
    assert!(texts[0].starts_with(&name.replace('\u{1b}', " ")), "{texts:?}");
    assert!(["string 6", "1 kHz", "3"].iter().all(|label| texts.contains(label)), "{texts:?}");

    folder.succeed(&format!("render '{name}' --plot p.PNG"));
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(folder.read("p.PNG"))).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let colours: std::collections::HashSet<_> = pixels.chunks(3).collect();
    assert!(colours.len() > 300, "{}", colours.len());
}

#[test]
fn a_csound_score_plays_and_converts() {
    let function = |value| format!("{value} {}", format!("{value} .25 ").repeat(4));
    let functions = [1, 64, 0, 0, 0].map(function).concat();
    let note = "i1 0 1 8.09 1  0 1 -0.2 0.2  0 0.85 0 1  0.995 -0.2  0 0 0 0 0 0 0  0 0";
    let folder = Folder::new();
    folder.write("a.sco", format!("{note} {functions}\ne\n"));
    let sound = folder.render("a.sco");
    sound.assert_sounds(0.1, 0.6, 440.0);
    folder.render("a.sco --transpose -12").assert_sounds(0.1, 0.6, 220.0);
    folder.succeed("convert a.sco");
    assert!(sound == folder.render("a.ctl"));
    folder.write("a.sco", format!("{note} {functions}\ni1 0 [1\n"));
    folder.refuse("render a.sco", "a.sco: damaged Csound score at line 2");
}

#[test]
fn every_tempo_in_the_range_of_bpm_is_taken() {
    let folder = Folder::with(&Midi::of(&[(0.0, 0.5, 57), (0.5, 1.0, 59)]));
    for (bpm, seconds) in [(1, 60.0), (1000, 0.06)] {
        assert_eq!(folder.fingering(&format!("a.mid --bpm {bpm}")).0[1]["start"], seconds);
    }
}

#[test]
fn tempo_scales_every_operation_that_takes_time() {
    let folder = Folder::new();
    let script = |seconds: f32| {
        let gestures = [
            "strum?6?1",
            "rasgueado?5",
            "whammy?-1",
            "string1/slide?5",
            "string1/shift?5",
            "string1/bend?1",
            "string1/tremolo?8",
        ];
        let envelopes = ["amplitude", "bend", "vibrato_hz", "vibrato_cents", "pitch_ratio"];
        let lines = gestures.map(|it| format!("{seconds} /{it}?{seconds}\n")).concat();
        lines + &envelopes.map(|it| format!("{seconds} /string1/{it}_env?1?{seconds}?1\n")).concat()
    };
    // The time for which a string takes feedback is a matter of decay, and a loop's length one of pitch.
    for (_, operation) in tirando_guitar::protocol::operations() {
        let takes_time = operation.parameters().iter().any(|it| it.name() == "seconds");
        let name = operation.name();
        assert!(
            !takes_time
                || ["feedback_release", "loop_length_s"].contains(&name)
                || script(1.0).contains(&format!("/{name}?")),
            "{name}"
        );
    }
    folder.write("slow.ctl", script(1.0));
    folder.write("fast.ctl", script(0.5));
    let converted = |arguments: &str| folder.succeed(&format!("convert {arguments} -o -")).out;
    assert_eq!(converted("slow.ctl --tempo 2"), converted("fast.ctl"));
    // A shift takes at most 10 s, and a strum 60.
    let slowest = converted("slow.ctl --tempo 0.01");
    assert!(slowest.contains("shift?5?10\n") && slowest.contains("strum?6?1?60"), "{slowest}");
}

#[test]
fn a_script_may_clamp_higher_than_the_flag() {
    let folder = Folder::new();
    folder.write("a.ctl", "0 /capo?36; /string6/pluck");
    folder.render("a.ctl --length 0.5").assert_sounds(0.1, 0.4, hertz(76));
    assert_eq!(folder.run("render a.ctl --capo 25").status, Some(2));
}
