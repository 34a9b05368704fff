//! The guitar, measured from outside.

mod bridge;
mod changes;
mod contract;
mod electric;
mod feedback;
mod hands;
mod left_hand;
mod manual;
mod nonlinear;
mod presets;
mod reference;
mod right_hand;
mod strings;

use tirando_guitar::{Command, Instrument, StringCommand};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

fn builtins() -> impl Iterator<Item = Instrument> {
    Instrument::BUILTIN.iter().map(|name| Instrument::builtin(name).unwrap())
}

/// The built-in instruments in a guitar's tuning.
fn guitars() -> [Instrument; 3] {
    [Instrument::linear(), Instrument::classical(), Instrument::steel()]
}

fn on(string: u8, seconds: f64, command: StringCommand) -> (f64, Command) {
    (seconds, Command::String(string, command))
}

/// A note plucked at time 0 after some settings, and whatever follows it.
fn phrase(
    string: u8,
    fret: u8,
    settings: &[StringCommand],
    later: &[(f64, StringCommand)],
) -> Vec<(f64, Command)> {
    let settings = settings.iter().map(|&setting| on(string, 0.0, setting));
    let note = [(0.0, Command::fret(string, fret)), (0.0, Command::pluck(string))];
    settings
        .chain(note)
        .chain(later.iter().map(|&(time, command)| on(string, time, command)))
        .collect()
}
