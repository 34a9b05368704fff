//! What the left hand does.

use tirando_guitar::{Command, Instrument, StringCommand::*};
use tirando_testkit::{Clip, cents, hertz, play};

use crate::{guitars, on, phrase, strings::bare};

#[test]
fn slurs_reach_the_new_pitch_with_a_weaker_attack_than_a_pluck() {
    for instrument in guitars() {
        for (from, slur, to) in [(2, Hammer(4.0), 4), (4, Pull(2.0), 2)] {
            let slurred = play(&instrument, &phrase(3, from, &[], &[(0.5, slur)]), 1.0);
            let replucked = play(
                &instrument,
                &phrase(
                    3,
                    from,
                    &[],
                    &[(0.5, Fret(to as f32)), (0.5, Pluck { gain: None, wavetable: None })],
                ),
                1.0,
            );
            let error = slurred.part(0.6, 1.0).cents_from(55.0 + f64::from(to));
            assert!(error.abs() < 2.0, "{slur:?} on {} is {error} cents out", instrument.name);
            let attack = |clip: &Clip| {
                clip.part(0.49, 0.55).share_above_db(1500.0) + clip.part(0.49, 0.55).level_db()
            };
            assert!(attack(&slurred) < attack(&replucked) - 6.0);
            let level = slurred.part(0.55, 0.7).level_db() - replucked.part(0.55, 0.7).level_db();
            assert!(
                (-14.0..-1.0).contains(&level),
                "{slur:?} on {} is at {level} dB",
                instrument.name
            );
        }
    }
}

#[test]
fn a_hammer_on_sounds_a_still_string() {
    let clip = play(&Instrument::classical(), &[on(2, 0.1, Hammer(3.0))], 0.8).part(0.3, 0.8);
    assert!(clip.cents_from(62.0).abs() < 1.0 && clip.level_db() > -55.0);
}

#[test]
fn a_slide_rests_on_every_fret() {
    for instrument in guitars() {
        for (from, to) in [(3, 8), (8, 3)] {
            let clip = play(
                &instrument,
                &phrase(1, from, &[], &[(0.1, Slide { fret: to.into(), seconds: 0.5 })]),
                0.8,
            );
            for step in 0..=5 {
                let (start, fret) = (
                    0.115 + 0.1 * f64::from(step),
                    if from < to { from + step } else { from - step },
                );
                let error = clip.part(start, start + 0.08).cents_from(64.0 + f64::from(fret));
                assert!(
                    error.abs() < 8.0,
                    "fret {fret} on {} is {error} cents out",
                    instrument.name
                );
            }
        }
    }
}

#[test]
fn only_wound_strings_squeak() {
    let slide = |string| {
        play(&Instrument::classical(), &[on(string, 0.0, Slide { fret: 7.0, seconds: 0.2 })], 0.3)
    };
    let squeak = slide(5).part(0.05, 0.15);
    assert!((-70.0..-40.0).contains(&squeak.level_db()) && squeak.share_above_db(1000.0) > -1.0);
    assert!(slide(1).level_db() < -150.0);
}

#[test]
fn a_bend_arrives_in_its_time_and_in_tune() {
    for instrument in guitars() {
        for semitones in [0.5, 2.0, -2.0, 12.0] {
            let commands = [
                &[(0.0, Command::Sympathy(0.0))],
                &phrase(2, 4, &[], &[(0.1, Bend { semitones, seconds: 0.2 })])[..],
            ]
            .concat();
            let clip = play(&instrument, &commands, 0.9);
            let error = clip.part(0.4, 0.9).cents_from(63.0 + f64::from(semitones));
            assert!(
                error.abs() < 1.5,
                "{semitones} semitones on {} are {error} cents out",
                instrument.name
            );
            let halfway = cents(
                clip.part(0.185, 0.215).peak_near(hertz(63.0 + 0.5 * f64::from(semitones)), 60.0),
                hertz(63.0),
            );
            assert!((halfway / f64::from(semitones) - 50.0).abs() < 12.0);
        }
    }
}

/// The lowest and the highest pitch of fret 5 on string 1 between two times, in cents.
fn swing(clip: &Clip, start: f64, end: f64) -> (f64, f64) {
    let pitches = (0..).map(|step| start + 0.01 * f64::from(step)).take_while(|&time| time < end);
    let pitches = pitches.map(|time| clip.part(time, time + 0.03).cents_from(69.0));
    pitches.fold((f64::MAX, f64::MIN), |(low, high), pitch| (low.min(pitch), high.max(pitch)))
}

#[test]
fn vibrato_grows_for_half_a_second_and_goes_upward_unless_two_way() {
    let vibrato = Vibrato { hertz: 5.0, cents: 40.0 };
    let clip = play(&bare(), &phrase(1, 5, &[vibrato], &[]), 1.1);
    let (early, (low, high)) = (swing(&clip, 0.0, 0.2).1, swing(&clip, 0.5, 1.0));
    assert!(early < 15.0 && low.abs() < 3.0 && (high - 40.0).abs() < 3.0, "{early} {low} {high}");
    // Five cycles a second have their crests at 0.7 and 0.9 s, and a trough between.
    assert!(swing(&clip, 0.685, 0.69).0 > 35.0 && swing(&clip, 0.785, 0.79).1 < 5.0);

    let (low, high) =
        swing(&play(&bare(), &phrase(1, 5, &[vibrato, VibratoTwoWay(true)], &[]), 1.1), 0.5, 1.0);
    assert!((low + 40.0).abs() < 3.0 && (high - 40.0).abs() < 3.0, "{low} {high}");
}

#[test]
fn capo_and_barre_hold_the_lower_frets_down() {
    let pitch_error = |setting, string, fret, pitch| {
        let commands = [&[(0.0, setting)], &phrase(string, fret, &[], &[])[..]].concat();
        play(&Instrument::classical(), &commands, 0.8).part(0.3, 0.8).cents_from(pitch).abs()
    };
    let barre = Command::Barre { fret: 5, strings: 3 };
    for case in [
        (Command::Capo(2), 6, 0, 42.0),
        (Command::Capo(2), 6, 3, 43.0),
        (barre, 3, 0, 60.0),
        (barre, 4, 0, 50.0),
        (barre, 1, 7, 71.0),
    ] {
        assert!(pitch_error(case.0, case.1, case.2, case.3) < 2.0, "{case:?}");
    }
}

#[test]
fn a_harmonic_damps_the_partials_without_a_node_there() {
    for instrument in guitars() {
        for (string, stopped, touched, harmonic) in [
            (6, 0, 12.0, 2),
            (1, 0, 12.0, 2),
            (4, 0, 7.0, 3),
            (5, 0, 5.0, 4),
            (4, 0, 19.0, 3),
            (2, 3, 12.0, 2),
        ] {
            let what =
                format!("fret {touched} over {stopped} on string {string} of {}", instrument.name);
            let clip = play(&instrument, &phrase(string, stopped, &[Harmonic(touched)], &[]), 0.9)
                .part(0.4, 0.9);
            let fundamental =
                hertz(f64::from(instrument.tuning()[usize::from(string) - 1]) + f64::from(stopped));
            let partial = |k: u8| {
                clip.partial_db(
                    clip.peak_near(f64::from(k) * fundamental, 0.01 * fundamental + 2.0),
                )
            };
            let others =
                (1..=7).filter(|k| k % harmonic != 0).map(partial).fold(f64::MIN, f64::max);
            assert!(partial(harmonic) > -55.0, "{what} is at {} dB", partial(harmonic));
            assert!(
                others < partial(harmonic) - 30.0,
                "{what} has others at {} dB",
                others - partial(harmonic)
            );
        }
    }
}

#[test]
fn a_harmonic_lasts_for_one_pluck() {
    let clip = play(
        &bare(),
        &phrase(3, 0, &[Harmonic(12.0)], &[(0.3, Pluck { gain: None, wavetable: None })]),
        0.7,
    )
    .part(0.4, 0.7);
    assert!(clip.partial_db(hertz(55.0)) > clip.partial_db(hertz(67.0)) - 6.0);
}
