//! Croson's extensions, and the body as a filter.

use tirando_guitar::{
    BodyCommand, Command, Envelope, FeedbackControl, Guitar, Instrument, Response, Sound,
    StringCommand::*,
};
use tirando_testkit::{RATE, hertz, play, play_on};

use crate::{phrase, strings::bare};

/// A guitar with a tenth of a second of a 1 kHz tone as wavetable 40.
fn with_beep() -> Guitar {
    let beep = (0..800).map(|n| 0.4 * (std::f32::consts::TAU * n as f32 / 8.0).sin()).collect();
    let mut guitar = Guitar::new(&bare(), RATE).unwrap();
    guitar.load(40, Sound::new(beep, 8000).unwrap()).unwrap();
    guitar
}

#[test]
fn a_string_at_5_hz_echoes_a_sound_at_any_speed() {
    for speed in [1.0, 2.0] {
        let settings = [
            Pitch(-8.5),
            Wavetable(40),
            WavetableSpeed(speed),
            PluckPointGain(0.0),
            Pluck { gain: None, wavetable: None },
        ];
        let clip =
            play_on(&mut with_beep(), &settings.map(|setting| crate::on(1, 0.0, setting)), 0.7);
        let length = 0.1 / f64::from(speed);
        for start in [0.0, 0.2, 0.4] {
            let (echo, gap) = (
                clip.part(start + 0.005, start + length - 0.005),
                clip.part(start + length + 0.02, start + 0.19),
            );
            assert!((echo.peak_near(1500.0, 900.0) - 1000.0 * f64::from(speed)).abs() < 2.0);
            assert!(gap.level_db() < echo.level_db() - 40.0);
        }
    }
}

#[test]
fn a_loaded_sound_can_be_the_damping_excitation() {
    let level = |wavetable| {
        let clip = play_on(
            &mut with_beep(),
            &phrase(6, 0, &[DampWavetable(wavetable), PluckShape(-0.9)], &[(0.5, Damp)]),
            0.6,
        );
        clip.part(0.5, 0.6).partial_db(1000.0)
    };
    assert!(level(40) > level(0) + 25.0);
}

#[test]
fn envelopes_move_level_and_pitch_from_each_pluck() {
    let ramp = |envelope, from, to| {
        [(1, 0.0, from), (2, 0.2, to)].map(|(point, seconds, value)| Breakpoint {
            envelope,
            point,
            seconds,
            value,
        })
    };
    let note = |settings: &[_]| {
        play(&bare(), &phrase(1, 5, settings, &[(1.0, Pluck { gain: None, wavetable: None })]), 1.6)
    };
    let (plain, faded) = (note(&[]), note(&ramp(Envelope::Amplitude, 1.0, 0.1)));
    for (start, wanted) in [(0.095, -10.0), (0.5, -20.0), (1.095, -10.0)] {
        let change = faded.part(start, start + 0.016).level_db()
            - plain.part(start, start + 0.016).level_db();
        assert!((change - wanted).abs() < 1.0, "{change} dB at {start} s");
    }
    assert!(note(&ramp(Envelope::Bend, 0.0, 3.0)).part(1.3, 1.6).cents_from(72.0).abs() < 1.0);
    assert!(
        note(&ramp(Envelope::PitchRatio, 1.0, 0.5)).part(0.3, 0.9).cents_from(57.0).abs() < 1.0
    );

    // Frequency modulation puts a sideband one vibrato rate from the partial.
    let fast = note(
        &[
            &ramp(Envelope::VibratoHertz, 5.0, 30.0)[..],
            &ramp(Envelope::VibratoCents, 0.0, 60.0),
            &[VibratoTwoWay(true)],
        ]
        .concat(),
    );
    let sideband = |clip: &tirando_testkit::Clip| {
        clip.part(0.3, 0.9).partial_db(470.0) - clip.part(0.3, 0.9).partial_db(440.0)
    };
    assert!(
        (-15.0..-9.0).contains(&sideband(&fast)) && sideband(&plain) < -50.0,
        "{}",
        sideband(&fast)
    );
}

#[test]
fn feedback_sustains_until_its_release_and_stays_bounded() {
    for control in [FeedbackControl::Gain, FeedbackControl::Lowpass] {
        for gain in [0.03, 0.2] {
            let mut guitar = Guitar::new(&Instrument::classical(), 22_050).unwrap();
            let commands = [
                Command::FeedbackControl(control),
                Command::FeedbackRelease(6.0),
                Command::Feedback { source: 3, destination: 3, gain },
                Command::pluck(3),
            ];
            let clip = play_on(&mut guitar, &commands.map(|command| (0.0, command)), 50.0);
            let held = clip.part(5.0, 6.0).level_db() - clip.part(0.0, 0.5).level_db();
            assert!(
                held > -6.0 && clip.peak() < 1.0,
                "{control:?} at {gain}: {held} dB, peak {}",
                clip.peak()
            );
            assert!(guitar.is_silent());
        }
    }
}

#[test]
fn the_fullest_feedback_matrix_stays_bounded() {
    for sign in [1.0, -1.0] {
        let matrix = (1..=6).flat_map(|source| {
            (1..=6).map(move |destination| {
                (0.0, Command::Feedback { source, destination, gain: sign })
            })
        });
        let commands: Vec<_> = matrix
            .chain((0..6).map(|index| (0.3 * f64::from(index), Command::pluck(index + 1))))
            .collect();
        assert!(play(&Instrument::steel(), &commands, 3.0).peak() < 6.0);
    }
}

#[test]
fn feedback_carries_one_string_into_another() {
    let fed = |gain| {
        let commands = [
            (0.0, Command::Feedback { source: 2, destination: 1, gain }),
            (0.0, Command::fret(2, 5)),
            (0.0, Command::pluck(2)),
            (0.3, Command::damp(2)),
        ];
        play(&bare(), &commands, 1.0).part(0.7, 1.0).partial_db(hertz(64.0))
    };
    assert!(fed(0.01) > fed(0.0) + 60.0);
}

#[test]
fn a_formant_has_its_gain_at_its_centre() {
    let formant = Command::Body(BodyCommand::Formant {
        number: 10,
        hertz: 440.0,
        gain_db: 9.0,
        bandwidth_hertz: 20.0,
    });
    let (plain, shaped) = (
        play(&bare(), &[(0.0, Command::pluck(5))], 0.8),
        play(&bare(), &[(0.0, formant), (0.0, Command::pluck(5))], 0.8),
    );
    let gain =
        |hertz| shaped.part(0.3, 0.8).partial_db(hertz) - plain.part(0.3, 0.8).partial_db(hertz);
    assert!((gain(440.0) - 9.0).abs() < 0.3 && gain(220.0).abs() < 0.3);
}

#[test]
fn a_response_convolves_the_sound_without_latency() {
    let mut taps = vec![0.0; 3001];
    (taps[0], taps[3000]) = (0.5, -0.25);
    let mut guitar = Guitar::new(&Instrument::linear(), RATE).unwrap();
    let dry = play_on(&mut guitar.clone(), &[(0.0, Command::pluck(2))], 0.2).samples;
    guitar.load_response(Response::new(&Sound::new(taps, RATE).unwrap(), RATE).unwrap());
    let wet = play_on(&mut guitar, &[(0.0, Command::pluck(2))], 0.2).samples;
    for (frame, sample) in wet.into_iter().enumerate() {
        let wanted =
            0.5 * dry[frame] - 0.25 * frame.checked_sub(3000).map_or(0.0, |earlier| dry[earlier]);
        assert!((sample - wanted).abs() < 1e-5);
    }
}

#[test]
fn a_response_keeps_its_gain_at_another_rate() {
    for rate in [16_000, 96_000] {
        let mut taps = vec![0.0; 200];
        taps[100] = 0.5;
        let mut guitar = Guitar::new(&bare(), RATE).unwrap();
        let level = |guitar: &mut Guitar| {
            play_on(guitar, &[(0.0, Command::pluck(5))], 0.5).part(0.1, 0.5).partial_db(440.0)
        };
        let dry = level(&mut guitar.clone());
        guitar.load_response(Response::new(&Sound::new(taps, rate).unwrap(), RATE).unwrap());
        assert!((level(&mut guitar) - dry + 6.02).abs() < 0.2);
    }
}
