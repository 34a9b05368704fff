//! Playing a list of commands into memory.

use tirando_guitar::{Command, Guitar, Instrument};

use crate::Clip;

/// The rate of benchmarks, and of tests that name no other.
pub const RATE: u32 = 48_000;

/// Plays commands, each at its time in seconds, on a new guitar at [`RATE`].
pub fn play(instrument: &Instrument, commands: &[(f64, Command)], seconds: f64) -> Clip {
    play_on(&mut Guitar::new(instrument, RATE).expect("a valid instrument"), commands, seconds)
}

/// Plays commands, each at its time in seconds, on a guitar.
pub fn play_on(guitar: &mut Guitar, commands: &[(f64, Command)], seconds: f64) -> Clip {
    let rate = guitar.rate();
    let frame = |seconds: f64| (seconds * f64::from(rate)).round() as usize;
    let (mut samples, mut done) = (vec![0.0; frame(seconds)], 0);
    let mut commands = commands.to_vec();
    commands.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (time, command) in commands {
        guitar.render_mono(&mut samples[done..frame(time)]);
        guitar.apply(command).expect("a valid command");
        done = frame(time);
    }
    guitar.render_mono(&mut samples[done..]);
    Clip { samples, rate }
}
