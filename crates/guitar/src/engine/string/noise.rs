//! The noises that fingers make on a string.

use tirando_dsp::Noise;
use tirando_dsp::lanes::Clock;

use super::slide::Slide;
use super::{GuitarString, Work};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units;

/// The squeak of a fast slide, against the root mean square of a mezzoforte note. A finger that
/// only shifts presses less.
pub(super) const SQUEAK_LEVEL: f32 = 0.03;
const SHIFT_LEVEL: f32 = 0.015;

/// The noise of a finger that presses a string to a fret, and of one that lets a note go, on the
/// same scale. A string that is still moving rattles against the finger, and adds `RATTLE_LEVEL`
/// of its own amplitude.
const PRESS_LEVEL: f32 = 0.002;
const RELEASE_LEVEL: f32 = 0.007;
const RATTLE_LEVEL: f32 = 0.018;

/// Windings are rougher than a plain string.
const WOUND_GAIN: f32 = 1.5;

/// The standard deviation of a noise's level.
const DEVIATION_DB: f32 = 3.0;

impl GuitarString {
    /// The gain that makes a level relative to the note, and applies the settings.
    fn finger_noise_gain(&self, clock: &Clock) -> f32 {
        self.model.pluck.finger_noise * self.guitar.finger_noise * self.note(clock).power.sqrt()
    }

    /// Whether a finger that comes down makes a noise. On a ringing string it is not heard.
    pub fn hears_press(&self) -> bool {
        !self.is_played && self.model.pluck.finger_noise > 0.0
    }

    pub fn sound_press(&mut self, random: &mut Noise, clock: &Clock) {
        self.add_finger_noise(PRESS_LEVEL, random, clock);
    }

    pub fn sound_release(&mut self, random: &mut Noise, clock: &Clock) {
        if self.model.pluck.finger_noise > 0.0 {
            let amplitude = self.relative_power(clock).sqrt().min(2.0);
            self.add_finger_noise(RELEASE_LEVEL + RATTLE_LEVEL * amplitude, random, clock);
        }
    }

    fn add_finger_noise(&mut self, level: f32, random: &mut Noise, clock: &Clock) {
        let roughness = if self.model.wound { WOUND_GAIN } else { 1.0 };
        let gain = level * roughness * self.finger_noise_gain(clock);
        let noises = &self.model.finger_noises;
        if gain > 0.0 && !noises.is_empty() {
            let noise = &noises[random.bits() as usize % noises.len()];
            let deviation = random.normal().clamp(-2.0, 2.0);
            // A string that is not heard still draws its random numbers, which all strings share.
            let gain = gain * self.settings.amplitude;
            self.bypass.add(
                noise,
                (gain * units::gain(DEVIATION_DB * deviation)).copysign(deviation),
                clock,
            );
        }
    }

    /// Whether a [`shift`](Self::shift) would be heard.
    pub fn squeaks(&self, clock: &Clock) -> bool {
        self.model.wound && self.finger_noise_gain(clock) > 0.0
    }

    pub fn shift(&mut self, frets: f32, seconds: f32, random: &mut Noise, clock: &Clock) {
        // A squeak that is under way goes on, since cutting it would tick.
        if self.shift.is_none() {
            let mut shift = Slide::new(0.0, frets, seconds, clock);
            shift.add_squeak(SHIFT_LEVEL * self.finger_noise_gain(clock), random.bits(), clock);
            self.shift = Some(shift);
            self.request(Work::Move);
        }
    }
}
