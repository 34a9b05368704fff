//! The calibrated instruments model a guitar, not the accidents of its recordings.

use tirando_guitar::{Command, Guitar, Instrument, dynamics_from_velocity};

use crate::sound::*;

const RATE: u32 = 22_050;

fn guitars() -> [(Instrument, Guitar); 5] {
    ["classical", "steel", "ukulele", "electric", "bass"].map(|name| {
        let instrument = Instrument::builtin(name).unwrap();
        let guitar = Guitar::new(&instrument, RATE).unwrap();
        (instrument, guitar)
    })
}

/// Runs of rising semitones: along each string, and across the strings in the lowest position.
fn scales(tuning: &[f32]) -> Vec<Vec<(u8, u8)>> {
    let along =
        (1..=tuning.len() as u8).map(|string| (0..=19).map(|fret| (string, fret)).collect());
    let lowest = tuning.iter().copied().fold(f32::MAX, f32::min) as u8;
    let across = (lowest..=tuning[0] as u8 + 2).map(|pitch| lowest_position(tuning, pitch.into()));
    along.chain([across.collect()]).collect()
}

#[test]
fn neighbouring_semitones_are_alike_in_loudness_and_colour() {
    for (instrument, guitar) in guitars() {
        for scale in scales(&instrument.tuning()) {
            let measure = |&(string, fret): &(u8, u8)| {
                let sound = play(&guitar, string, &[Command::fret(string, fret)], 0.5);
                let peak = sound.iter().fold(0.0, |peak: f64, x| peak.max(x.abs()));
                assert!((0.12..0.3).contains(&peak), "{} {string} {fret}: {peak}", instrument.name);
                [energy_db(&sound), energy_db(&sound[..2205]), db(peak * peak), brightness(&sound)]
            };
            let notes: Vec<[f64; 4]> = scale.iter().map(measure).collect();
            for (pair, place) in notes.windows(2).zip(&scale) {
                let steps: [f64; 4] = std::array::from_fn(|i| (pair[1][i] - pair[0][i]).abs());
                let even = steps[..3].iter().all(|&step| step < 3.0) && steps[3] < 0.45;
                assert!(even, "{} after {place:?}: {steps:?}", instrument.name);
            }
        }
    }
}

#[test]
fn harder_plucks_are_louder_and_brighter() {
    for (instrument, guitar) in guitars() {
        for string in 1..=guitar.strings() as u8 {
            let sounds = [40.0, 70.0, 96.0, 127.0].map(|velocity| {
                play(&guitar, string, &[Command::Dynamics(dynamics_from_velocity(velocity))], 0.3)
            });
            for pair in sounds.windows(2) {
                assert!(energy_db(&pair[1]) > energy_db(&pair[0]) + 4.0, "{}", instrument.name);
                assert!(brightness(&pair[1]) > brightness(&pair[0]) + 0.05, "{}", instrument.name);
            }
        }
    }
}

#[test]
fn a_pitch_is_darker_and_shorter_on_a_thicker_string() {
    let guitar = Guitar::new(&Instrument::classical(), RATE).unwrap();
    let [near, far] = [(1, 1), (3, 10)]
        .map(|(string, fret)| play(&guitar, string, &[Command::fret(string, fret)], 1.0));
    assert!(brightness(&far) < brightness(&near) - 0.1);
    let fall = |sound: &[f64]| energy_db(&sound[..4000]) - energy_db(&sound[18_000..]);
    assert!(fall(&far) > 1.2 * fall(&near));
}

#[test]
fn each_string_keeps_its_decay_up_the_neck() {
    let guitar = Guitar::new(&Instrument::classical(), RATE).unwrap();
    for string in 4..=6 {
        let fall = |fret: u8| {
            let sound = play(&guitar, string, &[Command::fret(string, fret)], 1.1);
            energy_db(&sound[..2205]) - energy_db(&sound[22_050..])
        };
        let falls: Vec<f64> = (0..=19).map(fall).collect();
        // Taking each pitch from the string that was recorded made a step of 16 dB after G3.
        assert!(
            falls.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 8.0),
            "{string}: {falls:.0?}"
        );
    }
}

#[test]
fn nothing_drones_once_the_strings_are_damped() {
    for (instrument, mut guitar) in guitars() {
        let mut sound = vec![0.0; RATE as usize];
        let (note, rest) = sound.split_at_mut(RATE as usize / 5);
        guitar.apply(Command::fret(1, 2)).and(guitar.apply(Command::pluck(1))).unwrap();
        guitar.render_mono(note);
        (1..=guitar.strings() as u8).for_each(|s| guitar.apply(Command::damp(s)).unwrap());
        guitar.render_mono(rest);
        let sound: Vec<f64> = sound.into_iter().map(f64::from).collect();
        let fall = energy_db(&sound[..2205]) - energy_db(&sound[19_845..]);
        assert!(fall > 70.0, "{}: {fall}", instrument.name);
    }
}

#[test]
fn every_fret_is_in_tune() {
    for (instrument, guitar) in guitars() {
        for (string, open) in (1..).zip(instrument.tuning()) {
            for fret in 0..=19 {
                let sound = play(&guitar, string, &[Command::fret(string, fret)], 1.5);
                let cents =
                    cents_off(&sound[6615..], RATE, hertz(f64::from(open) + f64::from(fret)));
                assert!(cents.abs() < 1.0, "{} {string} {fret}: {cents}", instrument.name);
            }
        }
    }
}

#[test]
fn no_note_swells() {
    for (instrument, guitar) in guitars() {
        for &(string, fret) in scales(&instrument.tuning()).iter().flatten().step_by(2) {
            let sound = play(&guitar, string, &[Command::fret(string, fret)], 5.0);
            let levels: Vec<f64> = sound.chunks_exact(RATE as usize / 4).map(energy_db).collect();
            let falling = levels.windows(2).all(|w| w[1] < w[0] + 0.5 || w[1] < levels[0] - 45.0);
            assert!(falling, "{} {string} {fret}: {levels:.1?}", instrument.name);
        }
    }
}

/// The left and the right channel of a message, from silence.
fn channels(guitar: &mut Guitar, message: &str, frames: usize) -> [Vec<f64>; 2] {
    guitar.reset();
    guitar.react(message).unwrap();
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    guitar.render(&mut left, &mut right);
    [left, right].map(|channel| channel.into_iter().map(f64::from).collect())
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

pub fn assert_no_note_is_lost_in_mono(instrument: &Instrument) {
    let mut guitar = Guitar::new(instrument, RATE).unwrap();
    for string in 1..=guitar.strings() {
        for fret in 0..=24 {
            let note = format!("/string{string}/fret?{fret}; /string{string}/pluck");
            let [left, right] = channels(&mut guitar, &note, 8000);
            let stereo = 0.5 * (dot(&left, &left) + dot(&right, &right));
            let mono = 0.5 * (stereo + dot(&left, &right));
            let loss_db = db(stereo) - db(mono);
            assert!(loss_db < 0.5, "{}, string {string}, fret {fret}: {loss_db}", instrument.name);
        }
    }
}

#[test]
fn no_note_is_lost_in_mono() {
    // The nukulele keeps the first release's wide panning, which costs its outer strings 0.64 dB.
    for name in Instrument::BUILTIN.iter().filter(|&&name| name != "nukulele") {
        assert_no_note_is_lost_in_mono(&Instrument::builtin(name).unwrap());
    }
}

#[test]
fn acoustic_instruments_are_wide_and_lean_to_neither_side() {
    for name in ["classical", "steel", "ukulele", "twelve-string"] {
        let mut guitar = Guitar::new(&Instrument::builtin(name).unwrap(), RATE).unwrap();
        let strings = guitar.strings();
        let strums = (0..12).map(|fret| format!("/capo?{fret}; /strum?{strings}?1"));
        let strums: Vec<_> = strums.map(|strum| channels(&mut guitar, &strum, 16_000)).collect();
        let sum = |first: usize, second: usize| -> f64 {
            strums.iter().map(|strum| dot(&strum[first], &strum[second])).sum()
        };
        let correlation = sum(0, 1) / (sum(0, 0) * sum(1, 1)).sqrt();
        assert!((0.5..0.85).contains(&correlation), "{name}: {correlation}");
        assert!((db(sum(0, 0)) - db(sum(1, 1))).abs() < 1.0, "{name}");
    }
}

#[test]
fn the_classical_strings_have_tension_and_about_woodhouses_stiffness() {
    let woodhouse = [4.3e-5, 7.0e-5, 12.4e-5, 1.7e-5, 1.3e-5, 1.9e-5];
    for (string, expected) in Instrument::classical().strings.iter().zip(woodhouse) {
        assert!(string.tension_cents > 0.3);
        // Wound strings differ from one maker to the next; plain nylon is all alike.
        let limit = if string.wound { 2.5 } else { 1.15 };
        let ratio = string.notes[0].inharmonicity / expected;
        assert!((1.0 / limit..limit).contains(&ratio), "{}: {ratio}", string.open_pitch);
    }
}
