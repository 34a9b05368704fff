//! Which strings of a shape one step of a pattern sounds, when, and how hard.

use tirando_guitar::{Command, StringCommand, dynamics_from_velocity};

use super::{Shape, Step};

/// From one string to the next. A strum over six strings then takes 30 ms down and 20 ms up.
const DOWN_SECONDS: f32 = 0.006;
const UP_SECONDS: f32 = 0.004;
/// An up strum leaves the strings before it reaches the basses.
const UP_STRINGS: usize = 4;
/// MIDI velocities. A string in a strum is plucked more lightly than one that is picked alone.
const DOWN_VELOCITY: f32 = 84.0;
const UP_VELOCITY: f32 = 68.0;
const BASS_VELOCITY: f32 = 96.0;
const PICKED_VELOCITY: f32 = 86.0;

/// One string of a strum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pluck {
    /// The string, 1 being nearest the floor.
    pub string: u8,
    /// The fret, counted from the capo.
    pub fret: u8,
    /// How long after the start of the step it is plucked.
    pub delay_seconds: f32,
    /// Its strength on MIDI's scale.
    pub velocity: f32,
    /// Whether the hand mutes it to a click.
    pub muted: bool,
}

impl Shape {
    /// The strings that a step sounds, in the order in which the hand reaches them.
    pub fn plucks(self, step: Step) -> impl Iterator<Item = Pluck> {
        let played = move || {
            let strings = (1..).zip(self.frets);
            strings.filter_map(|(string, fret): (u8, _)| Some((string, fret?)))
        };
        let count = played().count();
        let lowest = count.saturating_sub(1);
        let nearest = |wanted: u8| {
            let distances = played().map(|(string, _)| string.abs_diff(wanted)).enumerate();
            distances.min_by_key(|&(_, distance)| distance).map_or(0, |(index, _)| index)
        };
        // The first string is an index into the played ones, from the treble.
        let (first, strings, seconds, velocity) = match step {
            Step::Wait => (0, 0, 0.0, 0.0),
            Step::Down | Step::Muted => (lowest, count, DOWN_SECONDS, DOWN_VELOCITY),
            Step::Up => (0, count.min(UP_STRINGS), UP_SECONDS, UP_VELOCITY),
            Step::Bass => (lowest, 1, 0.0, BASS_VELOCITY),
            Step::AlternateBass => (lowest.saturating_sub(1), 1, 0.0, BASS_VELOCITY),
            Step::String(string) => (nearest(string), 1, 0.0, PICKED_VELOCITY),
        };
        (0..strings).filter_map(move |order| {
            let (string, fret) =
                played().nth(if step == Step::Up { order } else { first - order })?;
            let delay_seconds = seconds * order as f32;
            Some(Pluck { string, fret, delay_seconds, velocity, muted: step == Step::Muted })
        })
    }

    /// The commands that play a step under a capo at this fret, each with its delay in seconds.
    /// Strings that the shape does not play are damped.
    pub fn commands(self, step: Step, capo: u8) -> impl Iterator<Item = (f32, Command)> {
        let silent = (1..).zip(self.frets).take(if step == Step::Wait { 0 } else { self.strings });
        let damps = silent.filter(|(_, fret)| fret.is_none());
        let plucks = self.plucks(step).flat_map(move |pluck| {
            let fret = if pluck.fret == 0 { 0.0 } else { f32::from(pluck.fret) + f32::from(capo) };
            let gain = Some(dynamics_from_velocity(pluck.velocity));
            [
                StringCommand::Fret(fret),
                StringCommand::Pizzicato(f32::from(pluck.muted)),
                StringCommand::Pluck { gain, wavetable: None },
            ]
            .map(|command| (pluck.delay_seconds, Command::String(pluck.string, command)))
        });
        damps.map(|(string, _)| (0.0, Command::damp(string))).chain(plucks)
    }
}
