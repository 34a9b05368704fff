//! Text to commands, with no guitar at hand.

use tirando_guitar::protocol::{Action, ErrorKind, Host, Parser, Slot, Time};
use tirando_guitar::{
    BodyCommand, Command, Event, Plane, PlaneCommand, Preset, ResonatorCommand, StringCommand,
    Touch,
};

fn addressed(strings: &[usize], text: &str) -> Vec<(u16, Command)> {
    let message = Parser::new(strings).parse(text).unwrap_or_else(|e| panic!("{text}: {e}"));
    let applied = message.actions.into_iter().map(|action| match action {
        Action::Apply(guitar, command) => (guitar, command),
        other => panic!("{other:?}"),
    });
    applied.collect()
}

fn commands(text: &str) -> Vec<Command> {
    addressed(&[6], text).into_iter().map(|(_, command)| command).collect()
}

fn pluck(gain: Option<f32>, wavetable: Option<u8>) -> StringCommand {
    StringCommand::Pluck { gain, wavetable }
}

#[test]
fn values_are_read_as_people_write_them() {
    use StringCommand::{Dynamics, Fret, Overlap, Pitch, Slide, Wavetable};
    for (text, expected) in [
        ("pluck", pluck(None, None)),
        ("pluck?2", pluck(Some(2.0), None)),
        ("pluck?2?5", pluck(Some(2.0), Some(5))),
        ("pluck??5", pluck(None, Some(5))),
        ("PLUCK ? FF", pluck(Some(4.0), None)),
        ("dynamics?pppp", Dynamics(1.0 / 32.0)),
        ("dynamics?ffff", Dynamics(16.0)),
        ("dynamics?1/8", Dynamics(0.125)),
        ("dynamics?0,125", Dynamics(0.125)),
        ("dynamics?1,125", Dynamics(1.125)),
        ("dynamics?2.5E-1", Dynamics(0.25)),
        ("fret?−1", Fret(-1.0)),
        ("fret?+.5#quarter tone", Fret(0.5)),
        ("pitch?C#4 # a sharp", Pitch(61.0)),
        ("pitch?bb2", Pitch(46.0)),
        ("pitch?B2", Pitch(47.0)),
        ("pitch?C-1", Pitch(0.0)),
        ("pitch_hz?220", Pitch(57.0)),
        ("wtable?3.0", Wavetable(3)),
        ("overlap?1", Overlap(true)),
        ("overlap?True", Overlap(true)),
        ("touch?Nail", StringCommand::Touch(Touch::Nail)),
        ("slide?7", Slide { fret: 7.0, seconds: 0.1 }),
    ] {
        assert_eq!(commands(&format!("/string2/{text}")), [Command::String(2, expected)], "{text}");
    }
}

#[test]
fn normalized_values_mean_what_they_do_at_the_rates_of_the_thesis() {
    let resonator = |command| [Command::Body(BodyCommand::Resonator(1, command))];
    assert_eq!(commands("/body/reson1/freq?0.25"), resonator(ResonatorCommand::Hertz(551.25)));
    assert_eq!(
        commands("/body/reson1/bwidth?0.125"),
        resonator(ResonatorCommand::BandwidthHertz(275.625))
    );
    let length = StringCommand::Plane(Plane::Vertical, PlaneCommand::DirectLength(2756.25));
    assert_eq!(commands("/string1/vert/loop_length_s?0.125"), [Command::String(1, length)]);
}

#[test]
fn errors_name_the_token_at_fault() {
    use ErrorKind::{Limit, Syntax, UnknownName, Unsupported, Value};
    for (text, kind, token, suggestion) in [
        ("/string1/plcuk", UnknownName, "plcuk", Some("pluck")),
        ("/string1/loopgain?2", UnknownName, "loopgain", Some("loop_gain")),
        ("/strng3/pluck", UnknownName, "strng3", Some("string3")),
        ("/string1/horizontal/fret?1", UnknownName, "horizontal", Some("horiz")),
        ("/body/reson1/frequency?0.1", UnknownName, "frequency", Some("freq")),
        ("/string*/plck", UnknownName, "plck", Some("pluck")),
        ("/string1/touch?nial", UnknownName, "nial", Some("nail")),
        ("/string1/get?frte", UnknownName, "frte", Some("fret")),
        ("/string7/pluck", UnknownName, "string7", None),
        ("/string0/pluck", UnknownName, "string0", None),
        ("/string[7-9]/pluck", UnknownName, "string[7-9]", None),
        ("/guitar2/golpe", UnknownName, "guitar2", None),
        ("/body/reson3/freq?0.1", UnknownName, "reson3", None),
        ("/string1", UnknownName, "string1", None),
        ("/string1/xyzzy", UnknownName, "xyzzy", None),
        ("/string1/fret", Value, "fret", None),
        ("/string1/fret?1?2", Value, "2", None),
        ("/string1/fret?x", Value, "x", None),
        ("/string1/fret?NaN", Value, "NaN", None),
        ("/string1/fret?0/0", Value, "0/0", None),
        ("/string1/fret?inf", Value, "inf", None),
        ("/string1/in_mix?1.01", Value, "1.01", None),
        ("/string1/wtable?1.5", Value, "1.5", None),
        ("/cmatrix?1?7?0.1", Value, "7", None),
        ("/body/reson1/freq_hz?1,000", Value, "1,000", Some("1.000")),
        ("/golpe; /string1/fret?1e9", Value, "1e9", None),
        ("-1 /golpe", Value, "-1", None),
        ("1e9 /golpe", Limit, "1e9", None),
        ("host:99999/golpe", Value, "99999", None),
        ("/string1/pluck 2", Syntax, "2", None),
        ("/string[1-3/pluck", Syntax, "string[1-3", None),
        ("/string1//pluck", Syntax, "/string1//pluck", None),
        ("/string1/", Syntax, "/string1/", None),
        ("/load?1?\"a.wav", Syntax, "\"a.wav", None),
        ("1.5", Syntax, "1.5", None),
        ("", Syntax, "", None),
        ("/string1/get?pluck", Unsupported, "pluck", None),
        ("+1 /string1/get?fret", Unsupported, "get", None),
    ] {
        let error = Parser::new(&[6]).parse(text).expect_err(text);
        assert_eq!(
            (error.kind(), error.token(), error.suggestion()),
            (kind, token, suggestion),
            "{error}"
        );
        assert!(text[error.offset()..].starts_with(token) && error.to_string().contains(token));
    }
}

#[test]
fn messages_stay_short_and_free_of_control_characters() {
    let error = Parser::new(&[6]).parse(&format!("/\u{1b}(2J{}", "x".repeat(10_000))).unwrap_err();
    let shown = error.to_string();
    assert!(shown.len() < 200 && !shown.contains('\u{1b}'), "{shown}");
}

#[test]
fn wildcards_reach_the_nodes_that_have_the_operation() {
    assert_eq!(commands("/string[1-3]/pluck"), [1, 2, 3].map(Command::pluck));
    assert_eq!(commands("/*/damp"), [1, 2, 3, 4, 5, 6].map(Command::damp));
    assert_eq!(commands("/*/amplitude?2").len(), 7);
    assert_eq!(commands("/*/string1/damp"), [Command::damp(1)]);
    assert_eq!(
        commands("/string1/{horiz,vert}/fret?2"),
        commands("/string1/horiz/fret?2; /string1/vert/fret?2")
    );
    assert_eq!(
        commands("/string1/loop_{gain,shape}?2"),
        commands("/string1/loop_gain?2\n/string1/loop_shape?2;")
    );
    assert_eq!(addressed(&[6, 4], "/guitar*/string5/damp"), [(1, Command::damp(5))]);
}

#[test]
fn an_ensemble_has_a_root_of_its_own() {
    let up = Command::Transpose(1.0);
    assert_eq!(addressed(&[6], "/transpose?1; /guitar1/transpose?1"), [(1, up), (1, up)]);
    assert_eq!(
        addressed(&[6, 6], "/transpose?1; /guitar2/transpose?1"),
        [(Event::ENSEMBLE, up), (2, up)]
    );
    assert_eq!(addressed(&[6], "/ensemble/transpose?1"), [(Event::ENSEMBLE, up)]);
    let error = Parser::new(&[6, 6]).parse("/string1/pluck").unwrap_err();
    assert_eq!(error.suggestion(), Some("guitar1/string1"));
}

#[test]
fn a_preset_is_a_bundle_of_valid_commands() {
    for (preset, strings) in Preset::ALL.iter().flat_map(|p| [1, 6, 12].map(|n| (p, n))) {
        let expected: Vec<_> = preset.commands(strings).into_iter().map(|c| (1, c)).collect();
        assert_eq!(addressed(&[strings], &format!("/preset?{}", preset.name())), expected);
        expected.iter().for_each(|(_, command)| command.check(strings).unwrap());
    }
}

#[test]
fn time_tags_and_hosts_come_before_the_address() {
    let time = |text| Parser::new(&[6]).parse(text).unwrap().time;
    assert_eq!(time("1.5 /golpe"), Time::At(1.5));
    assert_eq!(time("+ 0,5\t/golpe"), Time::After(0.5));
    assert_eq!(time("127.0.0.1:9000/golpe"), Time::Now);
    assert_eq!(commands("2 synth.example:10001/string1/pluck"), [Command::pluck(1)]);
    let (host, rest) = Host::split("[::1]:9000/load?1?c:/a.wav").unwrap();
    assert_eq!(
        (host.map(|h| (h.name(), h.port())), rest),
        (Some(("::1", 9000)), "/load?1?c:/a.wav")
    );
    assert_eq!(Host::split("load?1?c:/a.wav").unwrap().0, None);
}

#[test]
fn parts_are_parsed_as_text_is() {
    let parser = Parser::new(&[6]);
    let actions = parser.parse_parts("/str?ng1/pluck", &["2.0"]).unwrap().actions;
    assert!(
        matches!(actions[..], [Action::Apply(1, c)] if c == Command::String(1, pluck(Some(2.0), None)))
    );
    let actions = parser.parse_parts("/load", &["3", "take #2; why?.wav"]).unwrap().actions;
    let [Action::Load(load)] = &actions[..] else { panic!("{actions:?}") };
    assert_eq!((load.slot, load.path.to_str()), (Slot::Wavetable(3), Some("take #2; why?.wav")));
}

#[test]
fn a_short_message_cannot_ask_for_endless_work() {
    let parser = Parser::new(&[12; 256]);
    for text in
        ["/*/*/*/list", "/*/preset?howl", &"/*/*/damp;".repeat(30), &"/load?1?a;".repeat(300)]
    {
        let parser = if text.starts_with("/load") { &Parser::new(&[6]) } else { &parser };
        assert_eq!(parser.parse(text).unwrap_err().kind(), ErrorKind::Limit, "{text}");
    }
}

#[test]
fn typed_commands_meet_the_same_ranges() {
    let plane = |command| Command::String(1, StringCommand::Plane(Plane::Horizontal, command));
    for bad in [
        Command::pluck(0),
        Command::pluck(7),
        Command::String(1, pluck(Some(f32::NAN), None)),
        Command::String(1, pluck(None, Some(64))),
        Command::Transpose(f32::INFINITY),
        Command::Coupling { source: 1, destination: 0, coefficient: 0.0 },
        Command::Rasgueado { strokes: 6, seconds: 0.3 },
        Command::Body(BodyCommand::Resonator(3, ResonatorCommand::Hertz(100.0))),
        plane(PlaneCommand::DirectGain(1.001)),
    ] {
        assert!(bad.check(6).is_err(), "{bad}");
        assert!(Parser::new(&[6]).parse(&bad.to_string()).is_err(), "{bad}");
    }
}
