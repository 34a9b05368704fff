//! Conversions between the units that the crate uses.

#[cfg(target_os = "none")]
use crate::bare::*;

/// The rate at which the thesis's strings run, which its sample counts and coefficients refer to.
pub(crate) const THESIS_RATE: f32 = 22_050.0;

/// A fall of 60 dB, in nepers.
pub(crate) const SIXTY_DB: f32 = 3.0 * core::f32::consts::LN_10;

/// The frequency of a MIDI pitch, which may have a fraction. Pitch 69 is 440 Hz.
pub fn hertz(pitch: f32) -> f32 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

/// The MIDI pitch of a frequency, with a fraction if it lies between two keys.
pub fn pitch(hertz: f32) -> f32 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}

pub(crate) fn gain(decibels: f32) -> f32 {
    (decibels * (SIXTY_DB / 60.0)).exp()
}

/// The dynamics of a MIDI velocity: 96 is 1, the recorded strength, and 16 more is one step up.
///
/// ```
/// assert_eq!(tirando_guitar::dynamics_from_velocity(96.0), 1.0);
/// assert_eq!(tirando_guitar::dynamics_from_velocity(80.0), 0.5);
/// ```
pub fn dynamics_from_velocity(velocity: f32) -> f32 {
    if velocity > 0.0 { ((velocity.min(127.0) - 96.0) / 16.0).exp2() } else { 0.0 }
}

/// The [`PluckShape`](crate::StringCommand::PluckShape) that changes a pluck by this many decibels
/// at 4 kHz.
#[doc(hidden)]
pub fn pluck_shape_from_db(decibels: f64) -> f32 {
    const HERTZ: f64 = 4000.0;
    // Below 0 the shape is the pole of a lowpass at the thesis's rate. Above 0 it sets a shelf of
    // gain (1 + 0.8 shape) / (1 - 0.8 shape).
    const SHELF_HERTZ: f64 = 4000.0;
    let power = 10_f64.powf(decibels / 10.0);
    if power < 1.0 {
        let corner_hertz = HERTZ / (1.0 / power - 1.0).sqrt();
        return -(-core::f64::consts::TAU * corner_hertz / f64::from(THESIS_RATE)).exp() as f32;
    }
    let treble = (power + (power - 1.0) * (SHELF_HERTZ / HERTZ).powi(2)).sqrt();
    ((treble - 1.0) / (treble + 1.0) / 0.8).min(1.0) as f32
}
