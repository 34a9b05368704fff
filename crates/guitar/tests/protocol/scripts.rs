//! Reading and writing control scripts.

use tirando_guitar::protocol::{ErrorKind, Load, Slot};
use tirando_guitar::script::{Header, looks_like_script, parse_tuning};
use tirando_guitar::{
    BodyCommand, Command, Event, ResonatorCommand, Script, StringCommand, Touch, decode_text,
};

const VERSION_1: &str = include_str!("version-1.ctl");

#[test]
fn the_stored_sample_of_version_1_still_opens() {
    let mut expected = Script::default();
    expected.header.instrument = Some("linear".into());
    expected.header.guitars = 2;
    expected.header.tunings =
        vec![vec![64.0, 59.0, 54.0, 50.0, 45.0, 38.0], vec![69.5, 64.0, 60.0, 67.0]];
    (expected.header.seed, expected.header.room, expected.header.length_seconds) =
        (7, 0.25, Some(3.5));
    expected.loads = vec![Load::new(1.0, 2, Slot::Wavetable(3), "take #2.wav")];
    expected.events = vec![
        Event::new(0.0, 1, Command::fret(6, 3)),
        Event::new(
            0.0,
            1,
            Command::String(6, StringCommand::Pluck { gain: Some(2.0), wavetable: None }),
        ),
        Event::new(0.5, 2, Command::pluck(1)),
        Event::new(0.5, 2, Command::pluck(2)),
        Event::new(0.5, Event::ENSEMBLE, Command::Transpose(-1.0)),
        Event::new(1.0, 1, Command::String(1, StringCommand::Touch(Touch::Nail))),
        Event::new(
            2.0,
            1,
            Command::Body(BodyCommand::Resonator(1, ResonatorCommand::Hertz(551.25))),
        ),
    ];
    assert_eq!(Script::parse(VERSION_1).unwrap(), expected);
    assert_eq!(Script::parse(&expected.to_string()).unwrap(), expected);
}

#[test]
fn scripts_as_people_save_them_read_the_same() {
    let clean = "@tuning D2 A2 D3 F#3 B3 E4\n0 /string6/fret?2.5\n0.25 /string6/pluck\n+1.5 /string6/damp\n";
    let expected = Script::parse(clean).unwrap();
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let forms: [Vec<u8>; 12] = [
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").into(),
        clean.replace(' ', "\u{a0} ").into(),
        clean.replace('\n', " \n\n \t\n  ").into(),
        clean.to_uppercase().into(),
        clean.to_lowercase().into(),
        clean.replace('.', ",").into(),
        [b"# T\xe1rrega's 12\" single\n", clean.trim_end().as_bytes()].concat(),
        "@tuning \"D2, A2,D3, Gb3, B3, 64\"\n1.75 /string6/damp\n.25 /string6/pluck\n0 string6/fret?2.5".into(),
    ];
    for bytes in forms {
        let text = decode_text(&bytes);
        assert_eq!(Script::parse(&text).as_ref(), Ok(&expected), "{text:?}");
        assert!(looks_like_script(&text), "{text:?}");
    }
    assert_eq!(Script::parse(&windows), Ok(expected));
}

#[test]
fn other_text_does_not_look_like_a_script() {
    for text in [
        "",
        "e|--0--/3--|\nB|--1--|",
        "NoteOn 0.0 1 60 64",
        "// NoteOn\n/* a */",
        "<a/>",
        "4/4 time",
        "3 /5",
    ] {
        assert!(!looks_like_script(text), "{text}");
    }
    assert!(looks_like_script("My piece\n0 /strng1/pluck"));
}

#[test]
fn lines_of_one_time_keep_their_order() {
    let script =
        Script::parse("0.1 /string1/damp\n+0.2 /string2/damp\n0.3 /string3/damp\n-0 /string4/damp");
    let commands: Vec<_> = script.unwrap().events.iter().map(|event| event.command).collect();
    assert_eq!(commands, [4, 1, 2, 3].map(Command::damp));
}

#[test]
fn errors_give_line_and_column() {
    for (text, start, part) in [
        ("0 /golpe\n\n# é\n1.5\t/string1/plukc", "4:14:", "did you mean `pluck`"),
        ("0 /load?1?é; /string1/fret?x", "1:28:", "not a number"),
        ("/string1/pluck", "1:1:", "not a time"),
        ("1,500 /golpe", "1:1:", "decimal comma"),
        ("1:30 /golpe", "1:1:", "seconds"),
        ("0 /string1/get?fret", "1:12:", "in a script"),
        ("@version 2\n@future 1", "1:10:", "newer version"),
        ("@tunning E2", "1:1:", "did you mean `@tuning`"),
        ("@tuning E2 H2", "1:12:", "C#4"),
        ("@tuning E2 A2\n0 /string3/pluck", "2:4:", "string1, string2"),
        ("@seed 1\n@seed 2", "2:1:", "twice"),
        ("@seed -1", "1:7:", "whole number"),
        ("@room", "1:1:", "lacks"),
        ("0 /golpe\n @seed 1", "2:2:", "before the first event"),
        ("@guitars 2\n0 /guitar3/golpe", "2:4:", "guitar1, guitar2"),
        ("@guitars 2\n@tuning guitar3 E2", "2:9:", "past the last"),
        ("@guitars 257", "1:10:", "1 to 256"),
    ] {
        let shown = Script::parse(text).expect_err(text).to_string();
        assert!(shown.starts_with(start) && shown.contains(part), "{text}: {shown}");
    }
}

#[test]
fn limits_refuse_quickly() {
    let kind = |text: &str| Script::parse(text).unwrap_err().cause().kind();
    assert_eq!(kind("31536000 /golpe"), ErrorKind::Limit);
    assert_eq!(kind(&"+80000 /golpe\n".repeat(2)), ErrorKind::Limit);
    assert_eq!(kind(&"0 /load?1?a.wav\n".repeat(1025)), ErrorKind::Limit);
    assert_eq!(kind(&format!("@tuning {}", "E2 ".repeat(13))), ErrorKind::Limit);
}

#[test]
#[ignore = "takes 300 MB and some seconds"]
fn wildcards_cannot_expand_without_end() {
    let text = format!("@guitars 256\n{}", "0 /*/*/*/fret?1\n".repeat(100_000));
    assert_eq!(Script::parse(&text).unwrap_err().cause().kind(), ErrorKind::Limit);
}

#[test]
fn guitars_are_counted_if_no_line_says_how_many() {
    let guitars = |text| Header::parse(text).unwrap().guitars;
    assert_eq!(guitars("0 /string1/pluck"), 1);
    assert_eq!(guitars("0 /guitar1/golpe; /Guitar3/golpe # /guitar9/golpe"), 3);
    assert_eq!(guitars("0 /guitar[1-16]/golpe"), 16);
    assert_eq!(guitars("0 /guitar[12]/golpe"), 2);
    assert_eq!(Script::parse("0 /guitar*/golpe\n1 /guitar2/golpe").unwrap().events.len(), 3);
}

#[test]
fn the_callers_header_decides_what_wildcards_reach() {
    let text = "@tuning E2 A2\n0 /string*/pluck";
    let mut header = Header::parse(text).unwrap();
    header.tunings = vec![parse_tuning("G4 C4 E4 A4").unwrap()];
    assert_eq!(Script::parse_for(text, header, 6).unwrap().events.len(), 4);
    assert_eq!(Script::parse_for(text, Header::default(), 7).unwrap().events.len(), 7);
}

#[test]
fn names_of_files_stay_text() {
    for name in ["a b.wav", "C:\\new\\a.wav", "\"\n0 /golpe", "100%22; #?.wav", " é ", "a\rb"] {
        let mut script = Script::default();
        script.header.instrument = Some(name.into());
        script.loads.push(Load::new(0.0, 1, Slot::Response, name));
        script.events.push(Event::new(0.0, Event::ENSEMBLE, Command::Amplitude(0.5)));
        assert_eq!(Script::parse(&decode_text(script.to_string().as_bytes())), Ok(script));
    }
}
