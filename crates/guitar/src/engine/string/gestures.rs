//! What the hands do to a string without plucking it.
//!
//! No paper gives figures for these touches. Each is dark beside a pluck, and its place and
//! direction follow from how the finger moves.

use tirando_dsp::Noise;
use tirando_dsp::lanes::Clock;

use super::noise::SQUEAK_LEVEL;
use super::slide::Slide;
use super::tuning::FINGER_DECAY_SECONDS;
use super::{GuitarString, Stop, Strike, Work};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{KNOCK_BANDS, units};

/// A damping finger stays until the string has fallen by this many times 60 dB.
const DAMP_DECAYS: f32 = 2.5;

/// A finger that is laid on the string before a pluck leaves after this long, if no pluck comes.
const CONTACT_SECONDS: f32 = 0.12;

/// A fingertip that meets the string.
const TOUCH: Strike = Strike {
    gain: 1.0,
    brightness_db: -12.0,
    shape: -0.6,
    point: 0.2,
    point_gain: 0.9,
    in_mix: 0.5,
    wavetable: 0,
    follows_speed: false,
    knock_gain: 1.0,
    click_gain: 0.3,
    knock_bands: [1.0; KNOCK_BANDS],
};

/// A hammer-on drives the string towards the top. A pull-off plucks it sideways, and harder.
const HAMMER_ON: Strike = Strike { gain: 0.3, point: 0.1, in_mix: 0.4, knock_gain: 0.4, ..TOUCH };
const PULL_OFF: Strike = Strike { gain: 0.4, point: 0.12, in_mix: 0.7, knock_gain: 0.4, ..TOUCH };

/// The treble shelf of a slur that is struck hard enough to keep its note at a level.
const FIRM_SLUR_BRIGHTNESS_DB: f32 = -4.0;

/// No finger can strike more than this many times harder than those.
const MAX_SLUR_POWER: f32 = 30.0;

/// The flat of a finger that damps a string as loud as a mezzoforte note.
const DAMP: Strike = Strike { gain: 0.08, brightness_db: -30.0, shape: -0.9, ..TOUCH };

/// A loaded sound that takes the place of that finger.
const LOADED_DAMP: Strike = Strike { brightness_db: 0.0, shape: 0.0, follows_speed: true, ..TOUCH };

/// The side of the thumb lands by the bridge and bounces off. The body is struck separately.
const TAMBORA: Strike =
    Strike { gain: 0.6, shape: -0.85, point: 0.06, in_mix: 0.25, knock_gain: 0.0, ..TOUCH };

impl GuitarString {
    /// Stops one plane. The other stays where a slide has taken it.
    pub fn stop_plane(&mut self, plane: usize, stop: Stop, clock: &Clock) {
        if let Some(slide) = self.slide.take() {
            self.settings.stops = [Stop::Fret(slide.fret(clock.frame())); 2];
        }
        self.settings.stops[plane] = stop;
        self.request(Work::Retune);
    }

    pub fn stop(&mut self, stop: Stop) {
        self.settings.stops = [stop; 2];
        self.slide = None;
        self.request(Work::Retune);
    }

    /// Lifts a damping finger, since the string is about to be played.
    pub(super) fn start_playing(&mut self) {
        self.is_played = true;
        if self.fingers.damping_until.take().is_some() {
            self.request(Work::Redesign);
        }
    }

    /// A hammer-on or a pull-off.
    pub fn slur(&mut self, fret: f32, pull_off: bool, clock: &Clock) -> Strike {
        let ringing_power = self.relative_power(clock);
        self.stop(Stop::Fret(fret));
        self.start_playing();
        let strike = if pull_off { PULL_OFF } else { HAMMER_ON };
        let strength = self.dynamics(1.0).min(4.0);
        let mut strike = Strike { gain: strike.gain * strength.sqrt(), ..strike };
        if let Some(slur_db) = self.model.pluck.slur_db.filter(|_| strength > 0.0) {
            // The player strikes as hard as it takes to keep the note at a level.
            let (note, wanted_power) = (self.note(clock), units::gain(2.0 * slur_db) * strength);
            let plucked = note.low_power(note.pluck_point, self.model.pluck.point_gain, |_| 1.0);
            // Such a blow meets the fret, which is harder than a fingertip.
            strike.brightness_db = FIRM_SLUR_BRIGHTNESS_DB;
            let hertz = units::hertz(self.pitch(0, clock).0);
            let shelves = strike.shelves(hertz);
            let timbre = |partial| shelves.iter().map(|it| it.gain_at(partial * hertz)).product();
            let slurred = note.low_power(strike.point, strike.point_gain, timbre);
            let added_power = strike.gain.powi(2) * slurred / plucked;
            strike.scale_note(
                ((wanted_power - ringing_power) / added_power).clamp(1.0, MAX_SLUR_POWER).sqrt(),
            );
        }
        strike
    }

    pub fn is_sliding(&self) -> bool {
        self.slide.is_some()
    }

    pub fn slide(&mut self, fret: f32, seconds: f32, random: &mut Noise, clock: &Clock) {
        let mut slide = Slide::new(self.fret(0, clock), fret, seconds, clock);
        if self.model.wound {
            let level = SQUEAK_LEVEL * self.note(clock).power.sqrt() * self.guitar.finger_noise;
            slide.add_squeak(level, random.bits(), clock);
        }
        self.stop(Stop::Fret(fret));
        self.slide = Some(slide);
    }

    /// Lays a finger on the string. As in Erkut et al. (section 3.1), the loop gain falls, and the
    /// touch itself excites string and body, unless a finger is already there.
    pub fn damp(&mut self, before_pluck: bool, clock: &Clock) -> Option<Strike> {
        let was_damped = self.is_damped(clock);
        let seconds =
            if before_pluck { CONTACT_SECONDS } else { DAMP_DECAYS * FINGER_DECAY_SECONDS };
        // An echo must pass the finger twice.
        let frames = clock.frames(seconds).max(2 * self.loops[0].length() as u64);
        self.fingers.damping_until = self.fingers.damping_until.max(Some(clock.frame() + frames));
        self.request(Work::Redesign);
        self.excitation.fade_out();
        (!was_damped).then(|| match self.settings.damp_wavetable {
            // The finger meets the string as hard as the string is moving.
            0 => Strike { gain: DAMP.gain * self.relative_power(clock).sqrt().min(2.0), ..DAMP },
            wavetable => Strike { wavetable, ..LOADED_DAMP },
        })
    }

    pub fn tambora(&mut self, gain: f32) -> Strike {
        self.start_playing();
        Strike { gain: TAMBORA.gain * gain, ..TAMBORA }
    }
}
