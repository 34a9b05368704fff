//! Groups, users' own instruments, reading back and listing.

use tirando_dsp::Source;
use tirando_guitar::protocol::{ErrorKind, Operation, Parameter, Values, operations};
use tirando_guitar::{Group, GroupError, Guitar, Levels, Model, Player};

use crate::support::{RATE, guitar, hear, mismatch_db, play};

/// Gives its level as a constant, so that a test can see what reached it.
#[derive(Default)]
struct Drone {
    level: f32,
    levels: Levels,
}

impl Model for Drone {
    fn rate(&self) -> u32 {
        RATE
    }
    fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(self.level * self.levels.amplitude);
        right.copy_from_slice(left);
    }
    fn is_silent(&self) -> bool {
        self.level == 0.0
    }
    fn inherit(&mut self, levels: Levels) {
        self.levels = levels;
    }
    fn operations(&self) -> &'static [Operation] {
        const LEVEL: Parameter = Parameter::real("level", "V", 0.0, 1.0);
        const OPERATIONS: &[Operation] = &[Operation::setting("level", &[LEVEL], "Hums")];
        OPERATIONS
    }
    fn operate(&mut self, _: &str, [level, ..]: Values) {
        self.level = level.unwrap();
    }
    fn values(&self, _: &str, _: Values) -> Option<Values> {
        Some([Some(self.level), None, None, None])
    }
}

fn group(members: Vec<(&str, Box<dyn Model>)>) -> Box<Group> {
    let mut group = Group::new(RATE);
    for (name, member) in members {
        group.add_boxed(name, member).unwrap();
    }
    Box::new(group)
}

fn orchestra() -> Box<Group> {
    let drone = Box::<Drone>::default;
    let brass = group(vec![("1st_horn", drone()), ("2nd_horn", drone())]);
    let winds = group(vec![("brass_sec", brass), ("flute", drone())]);
    let duo = Box::new(Player::new(vec![guitar(), guitar()]).unwrap());
    group(vec![("winds", winds), ("Solo", Box::new(guitar())), ("duo", duo)])
}

/// The example of the thesis's section 5.5.2.
#[test]
fn reserved_operations_combine_down_the_orchestra() {
    let mut orchestra = orchestra();
    orchestra.react("/winds/transpose?-1; /winds/brass_sec/transpose?1").unwrap();
    orchestra.react("/dynamics?mp; /winds/brass_sec/dynamics?mp").unwrap();
    let winds = orchestra.get::<Group>("winds").unwrap();
    let flute = winds.get::<Drone>("flute").unwrap().levels;
    let horn = winds.get::<Group>("brass_sec").unwrap().get::<Drone>("1st_horn").unwrap().levels;
    assert_eq!(
        (flute.transpose, flute.dynamics, horn.transpose, horn.dynamics),
        (-1.0, 0.5, 0.0, 0.25)
    );

    orchestra.react("/amplitude?0.5; /winds/amplitude?0.5; /winds/*/*_horn/level?0.5").unwrap();
    assert_eq!(hear(&mut *orchestra, 0.01), [0.25; 480]);
}

#[test]
fn guitars_in_a_group_take_its_levels() {
    let expected = play("/transpose?3; /dynamics?2; /string2/pluck", 0.3);
    for message in
        ["/solo/transpose?1; /solo/string2/pluck", "/duo/transpose?1; /duo/guitar2/string2/pluck"]
    {
        let mut orchestra = orchestra();
        orchestra.react(&format!("/transpose?2; /dynamics?2; {message}")).unwrap();
        assert!(!orchestra.is_silent());
        assert!(mismatch_db(&hear(&mut *orchestra, 0.3), 1.0, &expected) < -100.0);
    }
}

#[test]
fn a_refused_message_changes_nothing_anywhere() {
    let mut orchestra = orchestra();
    let good = "/winds/flute/level?1; /solo/string1/pluck; /duo/guitar1/golpe; /transpose?5";
    for (bad, token) in [
        ("/winds/flute/level?2", "2"),
        ("/winds/flaute/level?1", "flaute"),
        ("/*/string1/fret?99", "99"),
        ("/solo/load?1?no-such-file.wav", "no-such-file.wav"),
    ] {
        assert_eq!(orchestra.react(&format!("{good}; {bad}")).unwrap_err().token(), token);
    }
    assert_eq!(orchestra.react(&format!("+1 {good}")).unwrap_err().kind(), ErrorKind::Unsupported);
    assert!(orchestra.is_silent());
    assert_eq!(orchestra.react("/get?transpose").unwrap().value(), Some(0.0));
}

#[test]
fn answers_carry_their_whole_address() {
    let mut orchestra = orchestra();
    let mut ask = |message| orchestra.react(message).unwrap().to_string();
    assert_eq!(ask("/winds/flute/level?0.5; /duo/guitar2/string1/fret?3"), "ok");
    assert_eq!(ask("/winds/flute/get?level"), "/winds/flute/level?0.5");
    assert_eq!(
        ask("/duo/*/string1/get?fret"),
        "/duo/guitar1/string1/fret?0\n/duo/guitar2/string1/fret?3"
    );
    assert_eq!(
        ask("/solo/body/reson1/freq?0.25; /solo/body/reson1/get?freq_hz"),
        "/Solo/body/reson1/freq_hz?551.25"
    );
    assert_eq!(ask("/winds/flute/list"), "/winds/flute/level?LEVEL  Hums. LEVEL: 0 to 1 V.");
    assert!(
        ask("/winds/list")
            .starts_with("/winds/brass_sec/\n/winds/flute/\n/winds/transpose?SEMITONES")
    );
}

#[test]
fn every_setting_reads_back_what_was_set() {
    for (address, operation) in operations().filter(|(_, operation)| operation.is_setting()) {
        let address = address.replace('*', "2").replace("{horiz,vert}", "vert");
        let values: Vec<f32> = (operation.parameters().iter())
            .map(|p| {
                if p.is_integer() {
                    1.0
                } else {
                    p.range().start() * 0.375 + p.range().end() * 0.625
                }
            })
            .collect();
        let arguments: String = values.iter().map(|value| format!("?{value}")).collect();
        let name = operation.name();
        let mut guitar = guitar();
        guitar.react(&format!("{address}{name}{arguments}")).unwrap();
        let mut asked =
            ["", "?1", "?1?1"].iter().map(|s| guitar.react(&format!("{address}get?{name}{s}")));
        let answer = asked.find_map(Result::ok).unwrap().to_string();
        let read =
            answer.strip_prefix(&format!("{address}{name}?")).unwrap_or_else(|| panic!("{answer}"));
        // A choice comes back by name, and a bend has no time left to tell.
        let compared = if name == "bend" { 1 } else { values.len() };
        for ((read, set), parameter) in
            read.split('?').zip(&values).zip(operation.parameters()).take(compared)
        {
            match read.parse::<f32>() {
                Ok(read) => {
                    assert!((read - set).abs() <= 1e-4 * set.abs(), "{answer} after {arguments}")
                }
                Err(_) => {
                    assert_eq!(parameter.to_string().split(", ").nth(1), Some(read), "{answer}")
                }
            }
        }
    }
}

#[test]
fn what_a_fresh_guitar_answers_can_be_sent_back() {
    let mut guitar = guitar();
    let state = guitar.react("/get?*; /*/get?*; /*/*/get?*; /get?*?1?2").unwrap();
    assert!(state.lines().count() > 200);
    guitar.react(&state.to_string()).unwrap();
}

#[test]
fn a_listing_has_every_operation_with_units_and_ranges() {
    for (address, operation) in operations() {
        let listing = guitar().react(&format!("{address}list")).unwrap().to_string();
        assert!(listing.contains(&format!("/{operation}  ")), "{operation}");
    }
    let listing = guitar().react("/body/reson1/list").unwrap().to_string();
    assert!(
        listing.contains("/body/reson1/freq_hz?HERTZ  The centre frequency. HERTZ: 20 to 1102 Hz.")
    );
}

#[test]
fn members_need_a_fresh_name_and_the_groups_rate() {
    let mut orchestra = orchestra();
    let mut add = |name| orchestra.add(name, Drone::default()).map(drop).unwrap_err();
    assert!(matches!(add("SOLO"), GroupError::NameTaken(_)));
    for name in ["", "a/b", "a b", "a*", "é"] {
        assert!(matches!(add(name), GroupError::BadName(_)));
    }
    assert!(matches!(Group::new(8000).add("a", Drone::default()), Err(GroupError::Rate { .. })));
    assert!(
        orchestra.get_mut::<Guitar>("solo").is_some() && orchestra.get::<Guitar>("duo").is_none()
    );
}

#[test]
fn a_guitar_is_a_source() {
    let mut guitar = guitar();
    guitar.react("/string1/pluck").unwrap();
    assert!(guitar.samples().take(480).eq(play("/string1/pluck", 0.01)));
}
