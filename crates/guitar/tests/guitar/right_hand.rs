//! What the right hand does.

use tirando_guitar::{Command, Guitar, Instrument, Position, StringCommand::*, Stroke, Touch};
use tirando_testkit::{Clip, RATE, hertz, play, play_on};

use crate::{guitars, phrase, strings::bare};

fn plucked(instrument: &Instrument, settings: &[tirando_guitar::StringCommand]) -> Clip {
    play(instrument, &phrase(3, 2, settings, &[]), 0.5)
}

fn treble_db(clip: &Clip) -> f64 {
    clip.part(0.0, 0.1).share_above_db(1200.0)
}

/// The times at which the treble jumps up.
fn onsets(clip: &Clip) -> Vec<f64> {
    let slope = |pair: &[f32]| pair[1] - pair[0];
    let bends: Vec<f32> =
        clip.samples.windows(2).map(slope).collect::<Vec<_>>().windows(2).map(slope).collect();
    let frames: Vec<f32> =
        bends.chunks(RATE as usize / 200).map(|chunk| chunk.iter().map(|x| x * x).sum()).collect();
    let (mut times, floor) =
        (Vec::<f64>::new(), 1e-3 * frames.iter().fold(0.0, |a: f32, &b| a.max(b)));
    for (index, &energy) in frames.iter().enumerate() {
        let (before, time) = (
            frames[index.saturating_sub(3)..index].iter().fold(floor, |a: f32, &b| a.max(b)),
            index as f64 / 200.0,
        );
        if energy > 2.0 * before && times.last().is_none_or(|last| time - last > 0.04) {
            times.push(time);
        }
    }
    times
}

#[test]
fn apoyando_is_3_5_db_stronger_and_more_vertical() {
    for instrument in guitars() {
        let level = |settings: &[_]| plucked(&instrument, settings).part(0.0, 0.1).level_db();
        let gain = level(&[Stroke(Stroke::Apoyando)]) - level(&[]);
        assert!((gain - 3.5).abs() < 0.5, "{}: {gain} dB", instrument.name);
        let plane = |stroke, mix| {
            let mut commands = phrase(3, 2, &[Stroke(stroke), OutMix(mix)], &[]);
            commands.insert(0, (0.0, Command::Body(tirando_guitar::BodyCommand::Amplitude(0.0))));
            play(&instrument, &commands, 0.1).level_db()
        };
        let vertical_share = |stroke| plane(stroke, 0.0) - plane(stroke, 1.0);
        assert!(vertical_share(Stroke::Apoyando) > vertical_share(Stroke::Tirando) + 2.0);
    }
}

#[test]
fn flesh_nail_and_plectrum_are_ever_brighter() {
    for instrument in guitars() {
        let touches = [Touch::Flesh, Touch::Ordinary, Touch::Nail, Touch::Plectrum];
        let treble = touches.map(|touch| treble_db(&plucked(&instrument, &[Touch(touch)])));
        assert!(
            treble.windows(2).all(|pair| pair[1] > pair[0] + 1.0),
            "{}: {treble:?}",
            instrument.name
        );
    }
}

#[test]
fn ponticello_is_brighter_than_tasto() {
    for instrument in guitars() {
        let treble = |position| treble_db(&plucked(&instrument, &[Position(position)]));
        assert!(treble(Position::Ponticello) > treble(Position::Tasto) + 5.0);
    }
}

#[test]
fn dynamics_span_about_30_db_and_brighten() {
    let clips: Vec<Clip> = (-5..=4)
        .map(|step| plucked(&Instrument::classical(), &[Dynamics(2.0_f32.powi(step))]))
        .collect();
    for pair in clips.windows(2) {
        assert!(
            pair[1].level_db() > pair[0].level_db() + 2.0
                && treble_db(&pair[1]) > treble_db(&pair[0])
        );
    }
    assert!((25.0..38.0).contains(&(clips[9].level_db() - clips[0].level_db())));
}

#[test]
fn variation_is_small_and_seeded() {
    let level = |seed| {
        let mut guitar = Guitar::with_seed(&Instrument::linear(), 8000, seed).unwrap();
        play_on(&mut guitar, &[(0.0, Command::Variation(1.0)), (0.0, Command::pluck(2))], 0.1)
            .level_db()
    };
    let levels: Vec<f64> = (0..12).map(level).collect();
    let spread = levels.iter().fold(f64::MIN, |a, &b| a.max(b))
        - levels.iter().fold(f64::MAX, |a, &b| a.min(b));
    assert!((0.5..4.0).contains(&spread) && level(3) == levels[3], "{levels:?}");
}

#[test]
fn a_strum_is_its_plucks_in_turn() {
    for (from, to, order) in [(6, 2, [6, 5, 4, 3, 2]), (1, 5, [1, 2, 3, 4, 5])] {
        let plucks: Vec<_> =
            (0..5).map(|step| (0.01 * step as f64, Command::pluck(order[step]))).collect();
        let strum = play(
            &Instrument::classical(),
            &[(0.0, Command::Strum { from, to, seconds: 0.04, gain: 1.0 })],
            0.2,
        );
        assert!(strum == play(&Instrument::classical(), &plucks, 0.2));
    }
}

#[test]
fn a_rasgueado_has_its_strokes_and_its_accent() {
    for (strokes, accent) in [(4, 3), (5, 0)] {
        // Short-lived strings leave a gap between strokes.
        let mut commands: Vec<_> =
            (1..=6).map(|string| crate::on(string, 0.0, LoopGain(0.03))).collect();
        commands.push((0.0, Command::Rasgueado { strokes, seconds: 0.15 * f32::from(strokes) }));
        let clip = play(&Instrument::classical(), &commands, 1.0);
        assert_eq!(onsets(&clip).len(), usize::from(strokes));
        let level = |stroke: &u8| {
            clip.part(0.15 * f64::from(*stroke), 0.15 * f64::from(*stroke) + 0.1).level_db()
        };
        assert_eq!((0..strokes).max_by(|a, b| level(a).total_cmp(&level(b))), Some(accent));
    }
}

#[test]
fn a_tremolo_repeats_until_it_is_over_or_damped() {
    let tremolo = [
        crate::on(1, 0.0, LoopGain(0.05)),
        crate::on(1, 0.0, Tremolo { hertz: 10.0, seconds: 0.6 }),
    ];
    let times = onsets(&play(&Instrument::classical(), &tremolo, 1.0));
    assert_eq!(times.len(), 6);
    assert!(
        times.iter().zip(0..).all(|(time, index)| (time - 0.1 * f64::from(index)).abs() < 0.006)
    );
    assert_eq!(
        onsets(&play(
            &Instrument::classical(),
            &[tremolo[0], tremolo[1], (0.25, Command::damp(1))],
            1.0
        ))
        .len(),
        3
    );
}

#[test]
fn pizzicato_is_short_and_dull() {
    for instrument in guitars() {
        let (muted, open) = (plucked(&instrument, &[Pizzicato(1.0)]), plucked(&instrument, &[]));
        assert!(muted.part(0.3, 0.4).level_db() < open.part(0.3, 0.4).level_db() - 15.0);
        assert!(treble_db(&muted) < treble_db(&open) - 8.0);
    }
}

#[test]
fn a_golpe_sounds_the_body_alone_and_tambora_the_chord_too() {
    for instrument in guitars() {
        let hit = |command| play(&instrument, &[(0.0, Command::fret(5, 3)), (0.0, command)], 2.0);
        let (golpe, tambora, pluck) =
            (hit(Command::Golpe(1.0)), hit(Command::Tambora(1.0)), hit(Command::pluck(5)));
        for clip in [&golpe, &tambora] {
            let level = clip.part(0.0, 0.05).level_db() - pluck.part(0.0, 0.05).level_db();
            assert!(
                (-8.0..12.0).contains(&level),
                "{}: {level} dB against a pluck",
                instrument.name
            );
        }
        let ringing = |clip: &Clip| clip.part(1.0, 2.0).partial_db(hertz(48.0));
        assert!(ringing(&tambora) > ringing(&golpe) + 20.0);
        assert!(
            golpe.part(0.0, 0.02).share_above_db(1000.0)
                > tambora.part(0.0, 0.02).share_above_db(1000.0) + 6.0
        );
    }
}

#[test]
fn damping_ends_the_note_with_a_soft_thump_and_lets_go() {
    for instrument in guitars() {
        let note = |later: &[_]| {
            play(
                &instrument,
                &[&[(0.0, Command::Sympathy(0.0))], &phrase(1, 3, &[], later)[..]].concat(),
                1.6,
            )
        };
        let (damped, held) = (note(&[(1.0, Damp)]), note(&[]));
        let partial = |clip: &Clip| clip.part(1.15, 1.25).partial_db(hertz(67.0));
        assert!(partial(&damped) < partial(&held) - 30.0);
        let low = |clip: &Clip| {
            clip.part(0.98, 1.1).partial_db(instrument.body.resonators[0].hertz.into())
        };
        assert!(damped.part(1.0, 1.1).peak() < held.part(1.0, 1.1).peak() * 1.3);
        assert!(low(&damped.minus(&held)) > low(&held) - 30.0);
    }
    // Without a body the string is the only way for the touch to be heard.
    let touched = play(&bare(), &phrase(1, 0, &[], &[(0.2, Damp), (0.6, Hammer(2.0))]), 1.4);
    assert!(touched.part(0.7, 1.4).decay_seconds(hertz(66.0)) > 2.0);
}

#[test]
fn contact_makes_a_gap_before_a_repeated_pluck() {
    let again = (0.5, Pluck { gain: None, wavetable: None });
    let note = |later: &[_]| play(&Instrument::classical(), &phrase(2, 1, &[], later), 0.9);
    let (touched, plain) = (note(&[(0.455, Contact), again]), note(&[again]));
    assert!(touched.part(0.485, 0.5).level_db() < plain.part(0.485, 0.5).level_db() - 8.0);
    assert!((touched.part(0.6, 0.9).level_db() - plain.part(0.6, 0.9).level_db()).abs() < 0.5);
}
