//! The energy in the strings, which cannot be seen from outside.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tirando_dsp::lanes::{Clock, InstructionSet};

use super::{Engine, Tables, guitar};
use crate::{BodyCommand, Bridge, BridgeMode, Command, Instrument, StringCommand};

const RATE: u32 = 16_000;

fn energy_after(engine: &mut Engine, seconds: f32) -> f32 {
    let frames = (seconds * RATE as f32) as usize;
    guitar::render(engine, InstructionSet::best(), &mut vec![0.0; frames], &mut vec![0.0; frames]);
    let loops = engine.strings.iter().flat_map(|string| &string.loops);
    loops.flat_map(|string_loop| string_loop.last_round_trip()).flatten().map(|x| x * x).sum()
}

/// The gestures that do no work on a string. Any other may add energy while it lasts.
fn passive_gesture(choice: u8, string: u8, value: f32) -> Command {
    match choice {
        0 => Command::Sympathy(5.0 * value),
        1 => Command::String(string, StringCommand::Pizzicato(value * value)),
        2 => Command::String(string, StringCommand::Buzz(value)),
        _ => Command::Swap { first: 1, second: string },
    }
}

fn active_gesture(choice: u8, string: u8, value: f32) -> Command {
    let command = match choice {
        0 => StringCommand::Hammer((12.0 * value).round()),
        1 => StringCommand::Slide { fret: 12.0 * value, seconds: 0.05 },
        2 => StringCommand::Bend { semitones: 4.0 * value - 2.0, seconds: 0.05 },
        _ => StringCommand::Snap(value),
    };
    Command::String(string, command)
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn energy_never_grows_once_the_hands_have_done_their_work(
        modes in prop::collection::vec((1.5_f32..3.6, 0.0_f32..3.0, -3.0_f32..1.0), 0..=16),
        strings in prop::collection::vec((28_u8..64, 0.05_f32..5.0), 1..=12),
        (tilt_degrees, idle_share) in (0.0_f32..90.0, 0.0_f32..1.0),
        gestures in prop::collection::vec((0_u8..4, 0_u8..12, 0.0_f32..1.0), 12),
    ) {
        let mut instrument = Instrument::linear().retuned(&strings.iter().map(|string| string.0.into()).collect::<Vec<_>>());
        instrument.strings.iter_mut().zip(&strings).for_each(|(model, string)| model.impedance = string.1);
        let power = |exponent| 10.0_f32.powf(exponent);
        let modes = modes.iter().map(|mode| BridgeMode::new(power(mode.0), power(mode.1), power(mode.2)));
        instrument.bridge = Some(Bridge { tilt_degrees, idle_share, modes: modes.collect() });
        instrument.own_coupling = 0.0;
        instrument.sympathetic_coupling = 0.0;
        let mut engine = Engine::new(Tables::new(&instrument, RATE as f32), Clock::new(RATE), 0);

        // The strings lose next to nothing themselves, so they cannot hide a gain at the bridge.
        let count = strings.len() as u8;
        engine.apply(Command::Body(BodyCommand::Amplitude(0.0)));
        for string in 1..=count {
            engine.apply(Command::String(string, StringCommand::LoopGain(1000.0)));
            engine.apply(Command::String(string, StringCommand::LoopShape(1000.0)));
        }
        engine.apply(Command::pluck(1));
        let gestures = gestures.iter().map(|&(choice, string, value)| (choice, string % count + 1, value));
        for (choice, string, value) in gestures.clone().take(4) {
            engine.apply(active_gesture(choice, string, value));
        }
        // Energy passes between the lines, the filters and the bridge, so the most of a few looks counts.
        energy_after(&mut engine, 0.1);
        let start = (0..40).map(|_| energy_after(&mut engine, 0.0031)).fold(0.0, f32::max);
        for (choice, string, value) in gestures.skip(4) {
            engine.apply(passive_gesture(choice, string, value));
            let energy = energy_after(&mut engine, 0.4);
            prop_assert!(energy <= 1.1 * start, "{energy} after {start}");
        }
    }
}
