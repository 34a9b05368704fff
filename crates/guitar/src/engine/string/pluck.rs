//! The right hand: how a pluck's strength, stroke, touch and place become an excitation.

use tirando_dsp::Noise;
use tirando_dsp::lanes::Clock;

use super::{GuitarString, LoopFilters, Strike};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::engine::tables::output_share;
use crate::{Direction, KNOCK_BANDS, Position, Stroke, Touch, units};

/// Erkut et al. (section 3.4) found the rest stroke this much stronger than the free one.
const APOYANDO_DB: f32 = 3.5;

/// The share of the horizontal motion that a rest stroke keeps, as it pushes towards the top.
const APOYANDO_HORIZONTAL: f32 = 0.7;

/// An upstroke meets the string at a flatter angle, and with less of the hand's weight.
const UPSTROKE_HORIZONTAL: f32 = 1.2;
const UPSTROKE_DB: f32 = -1.0;
const UPSTROKE_BRIGHTNESS_DB: f32 = 1.5;

/// What a touch changes in an ordinary stroke. The harder its edge, the brighter the note and the
/// louder its click. The values are chosen, not measured.
struct TouchSound {
    brightness_db: f32,
    click_gain: f32,
}

impl TouchSound {
    fn of(touch: Touch) -> Self {
        match touch {
            Touch::Ordinary => Self { brightness_db: 0.0, click_gain: 1.0 },
            Touch::Nail => Self { brightness_db: 5.0, click_gain: 1.4 },
            Touch::Flesh => Self { brightness_db: -16.0, click_gain: 0.5 },
            Touch::Plectrum => Self { brightness_db: 9.0, click_gain: 2.5 },
            Touch::Thumb => Self { brightness_db: -9.0, click_gain: 0.4 },
        }
    }
}

/// What the hand's position changes, besides the pluck point. By the bridge the string is stiff, so
/// the player pushes harder and it slips off sooner. Over the fingerboard it gives way.
struct PositionSound {
    level_db: f32,
    brightness_db: f32,
}

impl PositionSound {
    fn of(position: Position) -> Self {
        match position {
            Position::Ordinary => Self { level_db: 0.0, brightness_db: 0.0 },
            Position::Tasto => Self { level_db: -1.0, brightness_db: -3.0 },
            Position::Ponticello => Self { level_db: 4.0, brightness_db: 3.0 },
        }
    }
}

/// A finger stays on a harmonic's node for this time plus this many round trips of the wave.
struct NodeContact {
    seconds: f32,
    round_trips: f32,
}

const HARMONIC_CONTACT: NodeContact = NodeContact { seconds: 0.03, round_trips: 4.0 };

/// In a pinch harmonic the thumb only grazes the node, just after a hard stroke.
const PINCH_CONTACT: NodeContact = NodeContact { seconds: 0.0, round_trips: 1.0 };
const PINCH_BRIGHTNESS_DB: f32 = 6.0;

/// A stroke that throws the string against the frets.
struct Percussive {
    point: f32,
    brightness_db: f32,
    click_gain: f32,
    /// For how long the string goes on striking the frets.
    rattle_seconds: f32,
}

/// A snapped string is lifted near its middle. A slap lands at the end of the fingerboard, and
/// bounces off sooner.
const SNAP: Percussive =
    Percussive { point: 0.3, brightness_db: 12.0, click_gain: 2.5, rattle_seconds: 0.09 };
const SLAP: Percussive =
    Percussive { point: 0.23, brightness_db: 8.0, click_gain: 3.5, rattle_seconds: 0.04 };

/// The side of the hand takes this much treble from a pizzicato pluck.
const PIZZICATO_BRIGHTNESS_DB: f32 = -12.0;

/// One pluck, as it differs from what the string's settings would give.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Pluck {
    /// Multiplies the dynamics.
    pub dynamics: f32,
    pub touch: Option<Touch>,
    pub attack: Attack,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engine) enum Attack {
    Plain,
    Snap,
    Slap,
}

impl Pluck {
    pub const PLAIN: Self = Self { dynamics: 1.0, touch: None, attack: Attack::Plain };
}

impl GuitarString {
    /// Stops what is ringing, unless plucks overlap, and gives the excitation for the new note.
    pub fn pluck(
        &mut self,
        pluck: Pluck,
        random: &mut Noise,
        filters: &mut LoopFilters,
        clock: &Clock,
    ) -> Strike {
        let mut strike = self.strike_for(pluck, clock);
        self.vary(&mut strike, random, clock);
        let percussive = match pluck.attack {
            Attack::Plain => None,
            Attack::Snap => Some(SNAP),
            Attack::Slap => Some(SLAP),
        };
        self.fingers.snap_until = 0;
        if let Some(Percussive { point, brightness_db, click_gain, rattle_seconds }) = percussive {
            strike.point = point;
            strike.knock_gain = 1.0;
            strike.click_gain = click_gain;
            strike.brightness_db += brightness_db;
            self.fingers.snap_until = clock.frame() + clock.frames(rattle_seconds);
        }
        if self.settings.direction == Direction::Up {
            // The string starts the other way, and the body is pushed as before.
            strike.scale_note(-1.0);
        }
        self.start_playing();
        self.motion.start_envelopes(clock);
        if !self.settings.overlap {
            self.hand_over_to_bypass(clock);
            self.motion.restart();
            self.motion.jump_tension(self.tension_cents(strike.gain.powi(2)));
            self.restart(filters, clock);
            self.power_schedule.first_frame =
                clock.frame() + self.note(clock).excitation.len() as u64;
        }
        self.fingers.on_node_until = 0;
        if let Some(harmonic) = harmonic_at(core::mem::take(&mut self.settings.harmonic)) {
            self.touch_node(harmonic, HARMONIC_CONTACT, &mut strike, clock);
        } else if let Some(harmonic) = self.settings.pinch.take() {
            self.touch_node(harmonic, PINCH_CONTACT, &mut strike, clock);
            strike.brightness_db += PINCH_BRIGHTNESS_DB;
        }
        strike
    }

    /// The product of a gesture's dynamics and all settings of it.
    pub(super) fn dynamics(&self, gesture: f32) -> f32 {
        gesture * self.settings.dynamics * self.guitar.dynamics * self.guitar.inherited.dynamics
    }

    fn strike_for(&self, pluck: Pluck, clock: &Clock) -> Strike {
        let (settings, model, note) = (&self.settings, &self.model.pluck, self.note(clock));
        let dynamics = self.dynamics(pluck.dynamics);
        // Levels multiply, and ten steps over mezzoforte are already beyond any instrument.
        let steps = dynamics.log2().clamp(-24.0, 10.0);
        let touch = TouchSound::of(pluck.touch.unwrap_or(settings.touch));
        let position = PositionSound::of(settings.position);
        let mut strike = Strike {
            gain: f32::from(dynamics > 0.0)
                * units::gain(steps * model.step_db + position.level_db),
            brightness_db: steps.min(4.0) * model.step_brightness_db
                + touch.brightness_db
                + position.brightness_db
                + PIZZICATO_BRIGHTNESS_DB * settings.pizzicato,
            shape: settings.pluck_shape,
            point: if settings.pluck_point > 0.0 { settings.pluck_point } else { note.pluck_point },
            point_gain: settings.pluck_point_gain.unwrap_or(model.point_gain),
            in_mix: settings.in_mix.unwrap_or(note.in_mix),
            wavetable: settings.wavetable,
            follows_speed: true,
            knock_gain: 1.0,
            click_gain: touch.click_gain,
            knock_bands: [1.0; KNOCK_BANDS],
        };
        if settings.stroke == Stroke::Apoyando || pluck.attack != Attack::Plain {
            let in_mix = APOYANDO_HORIZONTAL * strike.in_mix;
            self.turn_to(&mut strike, in_mix);
            strike.gain *= units::gain(APOYANDO_DB);
        }
        if settings.direction == Direction::Up {
            let in_mix = UPSTROKE_HORIZONTAL * strike.in_mix;
            self.turn_to(&mut strike, in_mix);
            strike.gain *= units::gain(UPSTROKE_DB);
            strike.brightness_db += UPSTROKE_BRIGHTNESS_DB;
        }
        strike
    }

    /// Gives a strike another horizontal share, and keeps the levels of its note and its knock.
    pub(super) fn turn_to(&self, strike: &mut Strike, in_mix: f32) {
        let before = output_share(strike.in_mix, self.model.out_mix);
        strike.in_mix = in_mix.min(1.0);
        strike.scale_note(before / output_share(strike.in_mix, self.model.out_mix));
    }

    /// Holds a finger on a node for so many seconds and round trips.
    fn touch_node(
        &mut self,
        harmonic: u8,
        NodeContact { seconds, round_trips }: NodeContact,
        strike: &mut Strike,
        clock: &Clock,
    ) {
        self.loops.iter_mut().for_each(|string_loop| string_loop.touch_node(harmonic, clock));
        let round_trips = (round_trips * self.loops[0].length()) as u64;
        self.fingers.on_node_until = clock.frame() + clock.frames(seconds) + round_trips;
        // The player plucks half way to the first node, and harder, since the harmonic is weak.
        let harmonic = f32::from(harmonic);
        strike.point = strike.point.min(0.5 / harmonic);
        strike.gain *= harmonic.sqrt();
        strike.knock_gain *= 0.5 / harmonic.sqrt();
    }

    /// Moves what is ringing to the bypass, where it fades as under a finger.
    fn hand_over_to_bypass(&mut self, clock: &Clock) {
        for (string_loop, gain) in self.loops.iter().zip(&self.gains) {
            if !string_loop.is_below(1e-9) {
                let write = |out: &mut [f32]| string_loop.extrapolate(out);
                self.bypass.fade_out(write, gain.at(clock.offset()), clock);
            }
        }
    }
}

/// The harmonic, up to the eighth, with a node nearest to this many frets from the stop.
fn harmonic_at(fret: f32) -> Option<u8> {
    if fret <= 0.0 {
        return None;
    }
    let place = 1.0 - (-fret / 12.0).exp2();
    let distance = |&harmonic: &u8| {
        let parts = f32::from(harmonic);
        let node = (place * parts).round().clamp(1.0, parts - 1.0) / parts;
        // Of two harmonics with the same node, the lower one sounds.
        (place - node).abs() + 1e-4 * parts
    };
    (2..=8).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}
