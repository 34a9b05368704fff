//! Seeded property tests: random valid events, and random text.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use tirando_guitar::protocol::{Action, Operation, Parameter, Parser, operations};
use tirando_guitar::{Instrument, Player, Script, decode_text};

use crate::support::guitar;

fn seeded(cases: u32) -> ProptestConfig {
    let scale = std::env::var("TIRANDO_MORE_CASES").map_or(1, |factor| factor.parse().unwrap());
    let rng_seed = RngSeed::Fixed(1999);
    ProptestConfig {
        cases: cases * scale,
        rng_seed,
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..Default::default()
    }
}

/// Both edges, their neighbours, and the span between them on a linear and a logarithmic scale.
fn value(parameter: &Parameter) -> BoxedStrategy<f32> {
    let (low, high) = parameter.range().into_inner();
    if parameter.is_integer() {
        let high = if parameter.to_string().contains("string") { 6.0 } else { high };
        return (low as i32..=high as i32).prop_map(|value| value as f32).boxed();
    }
    let small = (-14.0..0.0_f32).prop_map(move |octaves| (high * octaves.exp2()).clamp(low, high));
    prop_oneof![select(vec![low, high, low.next_up(), high.next_down()]), low..=high, small].boxed()
}

fn call(address: &'static str, operation: &'static Operation) -> impl Strategy<Value = String> {
    let values: Vec<_> = operation.parameters().iter().map(value).collect();
    let nodes = (select(vec!["1", "2", "[2-6]", "*"]), select(vec!["horiz", "vert", "*"]));
    (nodes, values).prop_map(move |((number, plane), values)| {
        let arguments: String = values.iter().map(|value| format!("?{value:e}")).collect();
        format!(
            "{}{}{arguments}",
            address.replace('*', number).replace("{horiz,vert}", plane),
            operation.name()
        )
    })
}

/// Any operation but `load`, which needs a file.
fn event() -> impl Strategy<Value = String> {
    let all = operations().filter(|(_, operation)| operation.name() != "load");
    proptest::strategy::Union::new(all.map(|(address, operation)| call(address, operation).boxed()))
}

fn script(events: usize) -> impl Strategy<Value = String> {
    let event = prop_oneof![6 => event(), 1 => Just("/string*/pluck".to_owned())];
    let line = (0.0..0.5_f64, event).prop_map(|(seconds, event)| format!("{seconds} {event}\n"));
    prop::collection::vec(line, 1..events).prop_map(|lines| lines.concat())
}

/// Text that is nearly right reaches deeper than noise does.
fn garbled() -> impl Strategy<Value = String> {
    let pieces = "/ ? ; # * [ ] { } , - ! : \" + . @ 0 1 9 e é − \n \r \t \u{feff} get list load guitar string @tuning @guitars";
    let edit = (
        any::<prop::sample::Index>(),
        0..3_usize,
        select(pieces.split(' ').chain([" ", ""]).collect::<Vec<_>>()),
    );
    let base =
        prop_oneof![event(), script(3), Just(include_str!("version-1.ctl").to_owned()), ".{0,40}"];
    (base, prop::collection::vec(edit, 0..5)).prop_map(|(text, edits)| {
        let mut text: Vec<char> = text.chars().collect();
        for (place, removed, piece) in edits {
            let start = place.index(text.len() + 1);
            text.splice(start..text.len().min(start + removed), piece.chars());
        }
        text.into_iter().collect()
    })
}

/// Renders a second, and gives its peak.
fn second(player: &mut Player) -> Result<f32, TestCaseError> {
    let (mut left, mut right) =
        (vec![0.0; player.rate() as usize], vec![0.0; player.rate() as usize]);
    player.render(&mut left, &mut right);
    prop_assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
    Ok(left.iter().chain(&right).fold(0.0, |peak, sample| sample.abs().max(peak)))
}

/// Ends feedback and lays a finger on each string. A damping excitation would sound it anew.
const DAMP: &str = "/feedback_release?0.1; /string*/damp_wtable?0; /string*/damp";

/// A six-string guitar of any built-in instrument, at some rate.
fn stage() -> impl Strategy<Value = (&'static str, u32)> {
    (select(Instrument::BUILTIN), select(vec![8000, 8000, 22_050, 48_000]))
}

/// Plays a script, and then for up to four minutes sends a message every other second until the
/// guitar is silent. The slowest strum takes one of those minutes.
fn dies_away(text: &str, (name, rate): (&str, u32), message: &str) -> Result<(), TestCaseError> {
    let instrument = Instrument::builtin(name).unwrap().retuned(&Instrument::linear().tuning());
    let mut player = Player::from_script(Script::parse(text).unwrap(), &instrument, rate).unwrap();
    let mut peak = 0.0;
    for _ in 0..120 {
        second(&mut player)?;
        player.react(message).unwrap();
        peak = second(&mut player)?;
        if player.is_finished() {
            return Ok(());
        }
    }
    Err(TestCaseError::fail(format!("it still peaks at {peak}")))
}

#[test]
fn what_random_events_once_found_dies_away_when_damped() {
    let faults = [
        (("classical", 8000), "/string1/fret?-52; /string1/vibrato?50?1200; /string1/pluck"),
        (("classical", 48_000), "/string1/fret?-84.8; /string1/vibrato?31?1200; /string1/pluck"),
        (
            ("steel", 8000),
            "/string*/horiz/loop_length_s?0.171; /string*/vibrato?50?1002; /string*/pluck",
        ),
        (("linear", 22_050), "/string1/pitch?127; /string1/pitch_ratio_env?1?0?0; /string1/pluck"),
        (("ukulele", 8000), "/body/formant?1?15337?40?0.1; /string*/pluck?64"),
        (("steel", 8000), "/string2/slide?-47?600"),
        (("classical", 8000), "/string2/wtable_speed?0.001; /string2/pull?96"),
    ];
    let unmended = faults.iter().filter_map(|&(stage, events)| {
        dies_away(&format!("0 {events}"), stage, DAMP)
            .err()
            .map(|error| format!("{events}: {error}"))
    });
    assert_eq!(unmended.collect::<Vec<_>>(), [""; 0]);
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Some settings ask for a sound without end (a lossless loop, feedback, an hour's tremolo), so
    /// the hand damps the strings. Nothing else is undone.
    #[test]
    fn any_events_stay_finite_and_die_away_when_damped(text in script(80), stage in stage()) {
        dies_away(&text, stage, DAMP)?;
    }

    /// With the loops' losses as the instrument has them, no finger is needed.
    #[test]
    fn other_events_die_away_by_themselves(text in script(80), stage in stage()) {
        let endless = ["loop_gain", "loop_shape", "feedback?", "howl", "resonant", "tremolo", "bwidth", "speed", "formant"];
        let lines = text.split_inclusive('\n').filter(|line| !endless.iter().any(|name| line.contains(name)));
        dies_away(&lines.collect::<String>(), stage, "/get?pan")?;
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn parsed_commands_are_valid_and_read_back_from_their_text(text in event()) {
        let parser = Parser::new(&[6]);
        for action in parser.parse(&text).unwrap().actions {
            let Action::Apply(1, command) = action else { panic!("{action:?}") };
            prop_assert_eq!(command.check(6), Ok(()));
            let again = parser.parse(&command.to_string()).unwrap().actions;
            prop_assert!(matches!(again[..], [Action::Apply(1, same)] if same == command));
        }
    }

    #[test]
    fn a_written_script_reads_back_the_same(text in script(6)) {
        let script = Script::parse(&text).unwrap();
        prop_assert_eq!(Script::parse(&script.to_string()), Ok(script));
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn random_text_never_panics(text in garbled(), bytes in any::<Vec<u8>>()) {
        if let Err(error) = Parser::new(&[6, 12]).parse(&text) {
            prop_assert!(text[error.offset()..].starts_with(error.token()));
        }
        if let Err(error) = guitar().react(&text) {
            prop_assert!(!error.to_string().contains(char::is_control));
        }
        for text in [text, decode_text(&bytes)] {
            if let Ok(script) = Script::parse(&text) {
                prop_assert_eq!(Script::parse(&script.to_string()), Ok(script));
            }
        }
    }
}
