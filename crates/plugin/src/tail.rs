//! How long the sound can go on after the last event, which a host adds to a bounce.

use tirando_guitar::{Decay, Instrument, hertz_from_pitch};

/// The tail lasts until the slowest resonance has fallen by this much: from full scale to the last
/// bit of a 16-bit sample.
const FALL_DB: f64 = 90.0;
/// About the most that an amplifier lifts a faint sound by.
const AMPLIFIER_DB: f64 = 60.0;

/// The seconds in which an instrument's slowest resonances fall by 60 dB.
#[derive(Clone, Copy, Default)]
pub struct Tail {
    strings_seconds: f64,
    body_seconds: f64,
}

impl Tail {
    /// It counts the whole decay of a string: a pedal may hold a note, and open strings ring in
    /// sympathy after every key is up.
    pub fn of(instrument: &Instrument) -> Self {
        let notes = instrument.strings.iter().flat_map(|string| &string.notes);
        let strings = notes.flat_map(|note| {
            let hertz = hertz_from_pitch(note.pitch).into();
            [&note.horizontal, &note.vertical].map(|plane| least_loss_db_per_second(plane, hertz))
        });
        let body = &instrument.body;
        let modes = body.resonators.iter().chain(&body.modes).map(|mode| mode.decay_seconds);
        let noise = body.noise.iter().chain(&body.room.noise).map(|band| band.decay_seconds);
        Self {
            strings_seconds: 60.0 / strings.fold(f64::INFINITY, f64::min),
            body_seconds: modes.chain(noise).fold(0.0, f32::max).into(),
        }
    }

    /// The tail for strings that lose `damping` times as much as they do by themselves. It is in
    /// whole seconds, so that the host need not be told of every move of a knob.
    pub fn seconds(self, damping: f64, has_amplifier: bool, room_seconds: f64) -> f64 {
        let fall_db = FALL_DB + if has_amplifier { AMPLIFIER_DB } else { 0.0 };
        let decay_seconds = (self.strings_seconds / damping).max(self.body_seconds);
        (decay_seconds * fall_db / 60.0).ceil() + room_seconds.ceil()
    }
}

fn least_loss_db_per_second(decay: &Decay, hertz: f64) -> f64 {
    // Past the partials that have times of their own, the loss only grows.
    let partials = 1..=decay.partial_seconds.len() + 1;
    let losses = partials.map(|number| decay.loss_db_per_second(number, number as f64 * hertz));
    losses.fold(f64::INFINITY, f64::min)
}
