//! Tension modulation and fret collision.

use tirando_guitar::{Command, Guitar, Instrument, StringCommand::*};
use tirando_testkit::{Clip, play, play_on};

use crate::{builtins, guitars, on, phrase, strings::bare};

#[test]
fn the_pitch_follows_the_power_of_the_string() {
    let mut instrument = bare();
    instrument.strings[3].tension_cents = 5.0;
    // Twice the amplitude is four times the power, and so 20 cents at first.
    let clip = play(&instrument, &phrase(4, 2, &[Dynamics(2.0)], &[]), 2.0);
    for start in [0.05, 0.4, 1.0, 1.7] {
        let window = clip.part(start, start + 0.15);
        let wanted =
            20.0 * 10.0_f64.powf((window.level_db() - clip.part(0.01, 0.04).level_db()) / 10.0);
        let sharp = window.cents_from(52.0);
        assert!(
            (sharp - wanted).abs() < 0.1 * wanted + 0.3,
            "{sharp} cents at {start} s, not {wanted}"
        );
    }
}

#[test]
fn a_hard_pluck_on_classical_starts_sharp_and_settles() {
    let sharp = |settings: &[_], start| {
        play(&Instrument::classical(), &phrase(6, 3, settings, &[]), 3.0)
            .part(start, start + 0.3)
            .cents_from(55.0)
    };
    let (hard, linear) = ([Dynamics(8.0)], [Dynamics(8.0), Tension(0.0)]);
    let glide = sharp(&hard, 0.05) - sharp(&linear, 0.05);
    assert!(glide > 3.0, "{glide} cents");
    assert!(sharp(&hard, 2.7) - sharp(&linear, 2.7) < 0.2 * glide);
    assert!(
        sharp(&[Dynamics(0.25)], 0.05) - sharp(&[Dynamics(0.25), Tension(0.0)], 0.05) < 0.2 * glide
    );
}

#[test]
fn only_a_hard_pluck_buzzes() {
    for instrument in guitars() {
        let note = |dynamics, buzz| {
            play(
                &instrument,
                &phrase(
                    5,
                    2,
                    &[Dynamics(dynamics), Buzz(buzz), Touch(tirando_guitar::Touch::Flesh)],
                    &[],
                ),
                0.2,
            )
        };
        let treble = |clip: Clip| clip.share_above_db(3000.0);
        assert!(treble(note(8.0, 0.5)) > treble(note(8.0, 0.0)) + 6.0, "{}", instrument.name);
        assert!(note(0.1, 0.5) == note(0.1, 0.0));
    }
}

#[test]
fn a_snap_cracks_and_keeps_its_pitch() {
    for instrument in guitars() {
        let (snap, pluck) = (
            play(&instrument, &[on(5, 0.0, Snap(2.0))], 0.9),
            play(&instrument, &phrase(5, 0, &[Dynamics(2.0), PluckPoint(0.3)], &[]), 0.9),
        );
        let crack = |clip: &Clip| clip.part(0.0, 0.06).share_above_db(2500.0);
        assert!(
            crack(&snap) > crack(&pluck) + 5.0,
            "{}: {} {}",
            instrument.name,
            crack(&snap),
            crack(&pluck)
        );
        assert!(snap.part(0.4, 0.9).cents_from(45.0).abs() < 5.0);
    }
}

#[test]
fn five_hundred_hardest_plucks_stay_bounded_and_die_away() {
    for instrument in builtins() {
        for overlap in [false, true] {
            let mut guitar = Guitar::new(&instrument, 22_050).unwrap();
            let strings = 1..=guitar.strings() as u8;
            let settings = [
                Dynamics(16.0),
                Buzz(1.0),
                Tension(4.0),
                Overlap(overlap),
                Vibrato { hertz: 6.0, cents: 50.0 },
            ];
            let mut commands: Vec<_> = strings
                .flat_map(|string| settings.map(|setting| on(string, 0.0, setting)))
                .collect();
            commands.extend((0..500).map(|index| {
                let string = 1 + (index % 3) as u8;
                (
                    0.02 * f64::from(index),
                    if index % 5 == 0 {
                        Command::String(string, Snap(1.0))
                    } else {
                        Command::pluck(string)
                    },
                )
            }));
            let seconds = if instrument.pickups.is_some() { 170.0 } else { 90.0 };
            let clip = play_on(&mut guitar, &commands, seconds);
            assert!(
                clip.part(0.0, 11.0).peak() < 6.0 * clip.part(0.0, 0.2).peak(),
                "{}",
                instrument.name
            );
            assert!(guitar.is_silent(), "{} still sounds", instrument.name);
        }
    }
}
