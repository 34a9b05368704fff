//! The real-time contract: exact frames, any block size, no allocation, true silence.

use assert_no_alloc::assert_no_alloc;
use tirando_guitar::{
    Amp, AmpCommand, BodyCommand, Command, Echo, Envelope, Guitar, Instrument, ResonatorCommand,
    Response, Sound, StringCommand,
};
use tirando_testkit::{RATE, play, play_on};

use crate::builtins;

/// Something of everything, at frames that fit no grid.
fn busy() -> Vec<(usize, Command)> {
    use StringCommand::*;
    let strings = [
        (1, Fret(19.0)),
        (1, Pluck { gain: Some(4.0), wavetable: None }),
        (2, Vibrato { hertz: 6.0, cents: 40.0 }),
        (3, Slide { fret: 7.0, seconds: 0.05 }),
        (4, Bend { semitones: -12.0, seconds: 0.03 }),
        (2, Hammer(5.0)),
        (3, Harmonic(7.0)),
        (3, Snap(2.0)),
        (1, Tremolo { hertz: 40.0, seconds: 0.1 }),
        (4, Breakpoint { envelope: Envelope::Bend, point: 2, seconds: 0.1, value: 2.0 }),
        (4, Pluck { gain: None, wavetable: Some(40) }),
        (2, Damp),
        (3, Pitch(-5.0)),
        (1, Fret(19.2)),
        (1, LoopGain(0.5)),
        (4, PluckPoint(0.4)),
        (4, Shift { frets: 4.0, seconds: 0.04 }),
        (2, Fret(3.0)),
        (2, Slap(1.0)),
    ];
    let whole = [
        Command::Variation(1.0),
        Command::Strum { from: 4, to: 1, seconds: 0.01, gain: 1.0 },
        Command::Coupling { source: 1, destination: 2, coefficient: 0.01 },
        Command::Feedback { source: 2, destination: 3, gain: 0.1 },
        Command::Body(BodyCommand::Resonator(1, ResonatorCommand::Hertz(140.0))),
        Command::Body(BodyCommand::Formant {
            number: 1,
            hertz: 900.0,
            gain_db: 6.0,
            bandwidth_hertz: 200.0,
        }),
        Command::Pan(-0.4),
        Command::Golpe(1.0),
        Command::Swap { first: 1, second: 3 },
        Command::Amp(AmpCommand::Model(Amp::Crunch)),
        Command::Tone(0.4),
    ];
    let strings = strings.into_iter().map(|(string, command)| Command::String(string, command));
    whole
        .into_iter()
        .chain(strings)
        .enumerate()
        .map(|(index, command)| (37 + 411 * index, command))
        .collect()
}

fn loaded(instrument: &Instrument, rate: u32) -> Guitar {
    let mut guitar = Guitar::with_seed(instrument, rate, 5).unwrap();
    let sound =
        Sound::new((0..900).map(|n| 0.1 * (0.3 * n as f32).sin()).collect(), 32_000).unwrap();
    guitar.load_response(Response::new(&sound, rate).unwrap());
    guitar.load(40, sound).unwrap();
    guitar
}

fn render(guitar: &mut Guitar, block: usize) -> [Vec<f32>; 2] {
    render_commands(guitar, &busy(), block)
}

fn render_commands(
    guitar: &mut Guitar,
    commands: &[(usize, Command)],
    block: usize,
) -> [Vec<f32>; 2] {
    let (mut left, mut right) = (vec![0.0; 16_000], vec![0.0; 16_000]);
    assert_no_alloc(|| {
        let (mut commands, mut done) = (commands.iter().peekable(), 0);
        while done < left.len() {
            while let Some(&(_, command)) = commands.next_if(|(frame, _)| *frame == done) {
                guitar.apply(command).unwrap();
                guitar.read(command);
            }
            let end = (done + block)
                .min(commands.peek().map_or(usize::MAX, |next| next.0))
                .min(left.len());
            guitar.render(&mut left[done..end], &mut right[done..end]);
            done = end;
        }
        guitar.reset();
    });
    [left, right]
}

#[test]
fn any_block_size_gives_the_same_samples_without_allocating_and_reset_equals_new() {
    for instrument in builtins() {
        for rate in [8000, 44_100] {
            let mut guitar = loaded(&instrument, rate);
            let whole = render(&mut guitar, usize::MAX / 2);
            assert!(whole[0].iter().any(|sample| sample.abs() > 0.01));
            for block in [1, 7, 16, 100, 128] {
                assert!(
                    render(&mut guitar, block) == whole,
                    "{} differs in blocks of {block}",
                    instrument.name
                );
            }
        }
    }
}

/// Without feedback or a response the guitar renders ahead of short requests, and must take that back.
#[test]
fn a_frame_at_a_time_gives_the_samples_of_blocks_whenever_commands_come() {
    let mut everything = crate::bridge::bridged();
    everything.pickups = crate::electric::with_pickups().pickups;
    (everything.body.side, everything.pluck.finger_noise) = (Echo::SPACED.into(), 1.0);
    let mut chance = tirando_dsp::Noise::<f32>::new(4);
    for instrument in builtins().chain([everything]) {
        let (mut commands, mut frame) = (Vec::new(), 0);
        while frame < 20_000 {
            let (_, command) = busy()[chance.bits() as usize % busy().len()];
            frame += chance.bits() as usize % 200;
            commands
                .extend((!matches!(command, Command::Feedback { .. })).then_some((frame, command)));
        }
        let mut guitar = Guitar::new(&instrument, RATE).unwrap();
        let whole = render_commands(&mut guitar, &commands, usize::MAX / 2);
        for block in [1, 3, 15] {
            assert!(
                render_commands(&mut guitar, &commands, block) == whole,
                "{} differs in blocks of {block}",
                instrument.name
            );
        }
    }
}

#[test]
fn a_player_gives_the_samples_of_commands_applied_on_their_frames() {
    let mut chance = tirando_dsp::Noise::<f32>::new(8);
    let mut guitar = Guitar::new(&Instrument::classical(), RATE).unwrap();
    let mut player = tirando_guitar::Player::new(vec![guitar.clone()]).unwrap();
    let (mut commands, mut frame) = (Vec::new(), 0);
    for _ in 0..600 {
        let (_, command) = busy()[chance.bits() as usize % busy().len()];
        frame += chance.bits() % 70;
        player.schedule(frame, 1, command).unwrap();
        commands.push((frame as f64 / f64::from(RATE), command));
    }
    let wanted = play_on(&mut guitar, &commands, 0.6).samples;
    let mut played = vec![0.0; wanted.len()];
    player.render_mono(&mut played);
    assert!(played == wanted);
}

#[test]
fn a_pluck_starts_on_its_frame_and_sounds_alike_on_any() {
    let at = |frame: u32| {
        let clip = play(
            &Instrument::linear(),
            &[(f64::from(frame) / f64::from(RATE), Command::pluck(3))],
            0.2,
        );
        assert_eq!(
            clip.samples.iter().position(|sample| sample.abs() > 1e-9),
            Some(frame as usize)
        );
        clip.part(f64::from(frame) / f64::from(RATE), f64::from(frame) / f64::from(RATE) + 0.1)
    };
    let first = at(0);
    for frame in [1, 15, 63, 64, 1001] {
        assert!(at(frame).minus(&first).level_db() < first.level_db() - 70.0);
    }
}

#[test]
fn a_note_does_not_depend_on_what_its_string_rang_before() {
    let note = [(0.5003, Command::fret(1, 17)), (0.5003, Command::pluck(1))];
    let mut instrument = crate::strings::uneven();
    instrument.strings.truncate(1);
    let alone = play(&instrument, &note, 0.8).part(0.6, 0.8);
    let after =
        play(&instrument, &[(0.0, Command::pluck(1)), note[0], note[1]], 0.8).part(0.6, 0.8);
    assert!(after.minus(&alone).level_db() < alone.level_db() - 50.0);
}

#[test]
fn a_tail_has_no_offset_or_denormal_and_ends_in_true_silence() {
    for instrument in builtins() {
        let mut guitar = Guitar::new(&instrument, 22_050).unwrap();
        let commands = [
            (0.0, Command::Strum { from: 4, to: 1, seconds: 0.02, gain: 2.0 }),
            (0.3, Command::fret(2, 9)),
            (0.5, Command::damp(1)),
        ];
        // Strings on a solid body ring for much longer.
        let seconds = if instrument.pickups.is_some() { 140.0 } else { 80.0 };
        let clip = play_on(&mut guitar, &commands, seconds);
        assert!(guitar.is_silent(), "{} still sounds", instrument.name);
        assert!(clip.samples.iter().all(|sample| !sample.is_subnormal()));
        let last = clip.samples.iter().rposition(|&sample| sample != 0.0).unwrap();
        assert!(clip.samples[last].abs() < 1e-5 && last < clip.samples.len() - 1000);
        let tail = clip.part(1.0, 3.0);
        let offset = tail.partial_db(0.0) - 6.0 - tail.level_db();
        assert!(offset < -60.0, "{} has an offset at {offset} dB", instrument.name);
    }
}

#[test]
fn a_string_that_is_stopped_above_its_partials_falls_silent() {
    let mut guitar = Guitar::new(&Instrument::classical(), 8000).unwrap();
    let highest = Command::String(1, StringCommand::Pitch(127.0));
    play_on(&mut guitar, &[(0.0, Command::pluck(1)), (0.1, highest)], 40.0);
    assert!(guitar.is_silent());
}

#[test]
fn stereo_folds_to_mono_without_loss() {
    let strum = (0.0, Command::Strum { from: 6, to: 1, seconds: 0.03, gain: 1.0 });
    let narrow = play(&Instrument::classical(), &[(0.0, Command::Width(0.0)), strum], 0.3);
    let mut guitar = Guitar::new(&Instrument::classical(), RATE).unwrap();
    assert!(play_on(&mut guitar, &[strum], 0.3).minus(&narrow).peak() < 1e-6);
    let (mut left, mut right) = ([0.0; 999], [0.0; 999]);
    guitar.render(&mut left, &mut right);
    assert!(left.iter().zip(right).any(|(left, right)| (left - right).abs() > 1e-3));
}

#[test]
fn what_cannot_be_played_is_refused_by_name() {
    assert!(Guitar::new(&Instrument::linear(), 7999).is_err());
    assert!(Guitar::new(&Instrument::linear(), 192_001).is_err());
    let mut instrument = Instrument::linear();
    instrument.strings[1].notes[4].vertical.seconds = f32::NAN;
    let message = Guitar::new(&instrument, RATE).unwrap_err().to_string();
    assert!(message.contains("string 2, note 5, vertical, seconds"), "{message}");
    for (samples, rate) in
        [(vec![], RATE), (vec![f32::INFINITY], RATE), (vec![1e9], RATE), (vec![0.5], 0)]
    {
        assert!(Sound::new(samples, rate).is_err());
    }
}

#[test]
fn instruments_at_the_limits_of_their_check_stay_finite() {
    let mut chance = tirando_dsp::Noise::<f32>::new(3);
    let mut pick = |values: &[f32]| values[chance.bits() as usize % values.len()];
    for _ in 0..60 {
        let mut instrument =
            Instrument::linear().retuned(&[0; 4].map(|_| pick(&[-8.5, 20.0, 60.0, 100.0, 127.0])));
        (instrument.own_coupling, instrument.pluck.scatter_seconds) =
            (pick(&[-1.0, 0.0, 1.0]), pick(&[0.0, 0.05]));
        for string in &mut instrument.strings {
            string.notes.truncate(1);
            (string.out_mix, string.tension_cents) = (pick(&[0.0, 1.0]), pick(&[0.0, 100.0]));
            let note = &mut string.notes[0];
            (note.in_mix, note.inharmonicity, note.detune_cents) =
                (pick(&[0.0, 1.0]), pick(&[0.0, 0.01]), pick(&[-100.0, 100.0]));
            note.partials_db = vec![pick(&[-200.0, 0.0, 60.0]); 9];
            for decay in [&mut note.horizontal, &mut note.vertical] {
                (decay.seconds, decay.square_loss) =
                    (pick(&[0.001, 1000.0]), pick(&[0.0, 10_000.0]));
                decay.partial_seconds =
                    (0..pick(&[0.0, 8.0]) as usize).map(|_| pick(&[0.001, 1.0, 1000.0])).collect();
            }
        }
        let [left, _] = render(&mut loaded(&instrument, pick(&[8000.0, 16_000.0]) as u32), 256);
        assert!(left.iter().all(|sample| sample.is_finite()), "{:?}", instrument.strings);
    }
}
