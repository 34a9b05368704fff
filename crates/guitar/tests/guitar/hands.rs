//! How strokes vary, the noises of the fingers, and gestures that act on several strings.

use tirando_guitar::{Command, Direction, Guitar, Instrument, StringCommand, Touch};
use tirando_testkit::changes::{CHANGE_SECONDS, click_db};
use tirando_testkit::{Clip, RATE, hertz, play, play_on};

use crate::{on, phrase};

fn played() -> Instrument {
    let mut instrument = Instrument::steel();
    (instrument.pluck.variation, instrument.pluck.finger_noise) = (1.0, 1.0);
    instrument
}

fn with_seed(seed: u64, commands: &[(f64, Command)]) -> Clip {
    play_on(&mut Guitar::with_seed(&played(), RATE, seed).unwrap(), commands, 0.5)
}

#[test]
fn two_strokes_differ_by_10_to_25_db_at_one_level_unless_variation_is_off() {
    for (string, fret) in [(1, 5), (3, 2), (6, 3)] {
        let note = phrase(string, fret, &[], &[]);
        let clips: Vec<Clip> = (0..15).map(|seed| with_seed(seed, &note)).collect();
        let mut gaps: Vec<f64> = clips
            .windows(2)
            .map(|pair| pair[0].level_db() - pair[0].minus(&pair[1]).level_db())
            .collect();
        gaps.sort_by(f64::total_cmp);
        assert!((10.0..25.0).contains(&gaps[7]), "string {string}: {gaps:?}");

        let steady = [vec![(0.0, Command::Variation(0.0))], note].concat();
        assert!(with_seed(1, &steady) == with_seed(2, &steady));
        let level = with_seed(1, &steady).level_db();
        assert!(clips.iter().all(|clip| (clip.level_db() - level).abs() < 1.5));
    }
}

fn treble_db(clip: &Clip, start: f64, end: f64) -> f64 {
    let part = clip.part(start, end);
    part.level_db() + part.share_above_db(4000.0)
}

#[test]
fn a_release_a_press_and_a_shift_are_heard_unless_finger_noise_is_off() {
    let shift = StringCommand::Shift { frets: 5.0, seconds: 0.08 };
    for (string, gesture) in [(3, StringCommand::Damp), (5, StringCommand::Fret(4.0)), (5, shift)] {
        let clip = |amount| {
            let start = [(0.0, Command::FingerNoise(amount)), (0.0, Command::pluck(3))];
            play(&played(), &[start[0], start[1], on(string, 1.0, gesture)], 1.2)
        };
        let noise_db = |amount| clip(amount).minus(&clip(0.0)).part(1.0, 1.1).level_db();
        let below_note = clip(0.0).part(0.0, 0.1).level_db() - noise_db(1.0);
        assert!((30.0..65.0).contains(&below_note), "{gesture:?}: {below_note} dB");
        assert!((noise_db(4.0) - noise_db(1.0) - 12.04).abs() < 0.1);
    }
    let released = play(&played(), &phrase(3, 2, &[], &[(1.0, StringCommand::Damp)]), 1.2);
    assert!(treble_db(&released, 0.995, 1.025) > treble_db(&released, 0.96, 0.99) + 2.0);
}

#[test]
fn a_lone_hammer_on_and_a_long_trill_stay_a_little_under_a_pluck() {
    for instrument in [Instrument::classical(), Instrument::steel(), Instrument::electric()] {
        for string in [1, 3, 5] {
            let plucked = play(&instrument, &phrase(string, 5, &[], &[]), 0.12).level_db();
            let hammered =
                play(&instrument, &[on(string, 0.0, StringCommand::Hammer(5.0))], 0.12).level_db();
            let slurs = [StringCommand::Pull(5.0), StringCommand::Hammer(7.0)];
            let slurs: Vec<_> =
                (1..25_u8).map(|n| (0.09 * f64::from(n), slurs[usize::from(n % 2)])).collect();
            let trill =
                play(&instrument, &phrase(string, 5, &[], &slurs), 2.2).part(1.5, 2.2).level_db();
            for under in [plucked - hammered, plucked - trill] {
                assert!(
                    (0.0..14.0).contains(&under),
                    "string {string} of {}: {under} dB",
                    instrument.name
                );
            }
        }
    }
}

#[test]
fn a_thumb_is_darker_and_an_upstroke_lighter_and_brighter() {
    let note =
        |settings: &[StringCommand]| play(&Instrument::linear(), &phrase(4, 2, settings, &[]), 0.3);
    let (plain, thumb) = (note(&[]), note(&[StringCommand::Touch(Touch::Thumb)]));
    let up = note(&[StringCommand::Direction(Direction::Up)]);
    assert!(thumb.share_above_db(2000.0) < plain.share_above_db(2000.0) - 5.0);
    assert!(up.share_above_db(2000.0) > plain.share_above_db(2000.0) + 0.5);
    assert!((0.3..1.5).contains(&(plain.level_db() - up.level_db())));
}

#[test]
fn a_swap_is_not_heard_and_later_commands_reach_the_note_on_its_new_string() {
    for instrument in [Instrument::linear(), Instrument::classical(), Instrument::twelve_string()] {
        let note = phrase(
            3,
            2,
            &[
                StringCommand::PluckShape(-0.8),
                StringCommand::Touch(Touch::Flesh),
                StringCommand::Tension(0.0),
            ],
            &[],
        );
        let with = |later: &[(f64, Command)]| play(&instrument, &[&note, later].concat(), 0.9);
        let swap = Command::Swap { first: 3, second: 4 };
        for seconds in [0.003, CHANGE_SECONDS] {
            let swapped = with(&[(seconds, swap)]);
            assert!(click_db(&swapped) < -60.0);
            let error = swapped.minus(&with(&[])).level_db() - swapped.level_db();
            // On a bridge, the note then rings beside other open strings.
            let limit = if instrument.bridge.is_some() { -20.0 } else { -25.0 };
            assert!(error < limit, "{}: {error} dB", instrument.name);
        }
        let damped = with(&[(0.1, swap), (0.3, Command::damp(4))]);
        assert!(
            damped.part(0.6, 0.9).partial_db(220.0)
                < with(&[]).part(0.6, 0.9).partial_db(220.0) - 15.0
        );

        let mut guitar = Guitar::new(&instrument, RATE).unwrap();
        play_on(&mut guitar, &[&note[..], &[(0.1, swap)]].concat(), 0.2);
        assert_eq!(guitar.read(Command::fret(4, 0)), Some(Command::fret(4, 7)));
    }
}

#[test]
fn a_panic_ends_every_figure_without_a_click_and_the_guitar_plays_on() {
    let mut guitar = Guitar::new(&Instrument::linear(), RATE).unwrap();
    let commands = [
        (0.0, Command::Feedback { source: 2, destination: 2, gain: 0.1 }),
        on(2, 0.0, StringCommand::Tremolo { hertz: 4.0, seconds: 9.0 }),
        (0.0, Command::Rasgueado { strokes: 5, seconds: 3.0 }),
        (CHANGE_SECONDS, Command::Panic),
    ];
    let clip = play_on(&mut guitar, &commands, 1.5);
    assert!(guitar.is_silent() && clip.part(0.45, 1.5).peak() == 0.0);
    assert!(click_db(&clip) < -60.0, "{} dB", click_db(&clip));
    assert!(play_on(&mut guitar, &[(0.0, Command::pluck(1))], 0.1).peak() > 0.05);
}

#[test]
fn a_twelve_string_doubles_each_note_and_damps_both_strings() {
    let note = phrase(4, 3, &[], &[(0.6, StringCommand::Damp)]);
    let [six, twelve] =
        [Instrument::steel(), Instrument::twelve_string()].map(|it| play(&it, &note, 1.2));
    let first = six.samples.iter().map(|sample| sample * std::f32::consts::FRAC_1_SQRT_2);
    let second = twelve.minus(&Clip { samples: first.collect(), rate: RATE }).part(0.1, 0.6);
    assert!(second.partial_db(hertz(65.0)) > six.part(0.1, 0.6).partial_db(hertz(53.0)) - 15.0);
    assert!(second.partial_db(hertz(65.0)) > second.partial_db(hertz(53.0)) + 10.0);
    assert!((0.5..6.0).contains(&second.cents_from(65.0)), "{} cents", second.cents_from(65.0));
    assert!(twelve.part(1.0, 1.2).level_db() < twelve.part(0.4, 0.6).level_db() - 30.0);
    assert_eq!(Guitar::new(&Instrument::twelve_string(), RATE).unwrap().strings(), 6);
}
