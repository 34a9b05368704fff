//! What one string is playing, and the settings that were last sent to it.

use tirando_guitar::{Position, StringCommand, Stroke, Touch, dynamics_from_velocity};

use crate::interpreter::{Controls, Interpreter};

/// The rate of vibrato, as in a score's performance. Erkut et al. (section 3.3) measured 4.9 Hz.
const VIBRATO_HERTZ: f32 = 5.0;
/// The vibrato's depth with the wheel fully up: a quarter tone.
const VIBRATO_CENTS: f32 = 50.0;
/// The deepest vibrato that a guitar accepts: an octave.
const MAX_VIBRATO: f32 = 1200.0 / VIBRATO_CENTS;
/// The widest bend, which is MPE's usual range.
const MAX_BEND_SEMITONES: f32 = 48.0;
/// The loudest that controllers make a string: CLAP's limit for a note's volume, 12 dB up.
const MAX_GAIN: f32 = 4.0;

/// Identifies a note, so that it can be released or changed later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Key {
    /// The MIDI channel as it is sent, from 0 to 15.
    pub channel: u8,
    /// The MIDI note number; 60 is middle C.
    pub number: u8,
    /// A plugin host's own number for the note.
    pub id: Option<u32>,
}

impl Key {
    /// The key with this channel and note number.
    pub const fn new(channel: u8, number: u8) -> Self {
        Self { channel, number, id: None }
    }
}

/// A change to one sounding note.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expression {
    /// Semitones added to its pitch.
    Tuning(f32),
    /// A factor on its amplitude, up to 4.
    Volume(f32),
    /// A second factor on its amplitude, from 0 to 1.
    Swell(f32),
    /// The depth of its vibrato, from 0 to 1.
    Vibrato(f32),
    /// How long its high partials ring, from -1 (half as long) to 1 (twice as long).
    Brightness(f32),
}

/// The expressions that one note has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Expressions {
    controls: Controls,
    swell: f32,
}

impl Default for Expressions {
    fn default() -> Self {
        Self { controls: Controls::default(), swell: 1.0 }
    }
}

impl Expressions {
    pub fn set(&mut self, expression: Expression) {
        let (field, value, low, high) = match expression {
            Expression::Tuning(value) => (&mut self.controls.bend, value, -120.0, 120.0),
            Expression::Volume(value) => (&mut self.controls.gain, value, 0.0, MAX_GAIN),
            Expression::Swell(value) => (&mut self.swell, value, 0.0, 1.0),
            Expression::Vibrato(value) => (&mut self.controls.vibrato, value, 0.0, 1.0),
            Expression::Brightness(value) => (&mut self.controls.brightness, value, -1.0, 1.0),
        };
        if !value.is_nan() {
            *field = value.clamp(low, high);
        }
    }
}

/// Up to ten keys, oldest first. An eleventh pushes out the oldest.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys([Option<Key>; 10]);

impl Keys {
    pub fn iter(&self) -> impl Iterator<Item = Key> {
        self.0.iter().flatten().copied()
    }

    pub fn push(&mut self, key: Key) {
        let gap = self.0.iter().position(Option::is_none).unwrap_or(0);
        self.0[gap] = Some(key);
        self.0[gap..].rotate_left(1);
    }

    pub fn pop(&mut self) -> Option<Key> {
        self.0.iter_mut().rev().find_map(Option::take)
    }

    /// Removes the keys that `which` selects, and returns whether there were any.
    pub fn remove(&mut self, which: impl Fn(Key) -> bool) -> bool {
        self.0.iter_mut().filter_map(|slot| slot.take_if(|key| which(*key))).count() > 0
    }
}

/// What keeps a string sounding, from the weakest hold to the strongest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    #[default]
    Free,
    Pedal,
    Key,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Voice {
    pub hold: Hold,
    pub key: Key,
    /// The pitch of the stopped string, before any bend.
    pub pitch: f32,
    /// The string's dynamics.
    pub gain: f32,
    /// The number of its note among all that were played; 0 before the first.
    pub order: u64,
    pub started_at: Option<f64>,
    /// The keys that are still down under a slur. The newest sounds again when this one is released.
    pub keys_under: Keys,
    /// Whether another key was released while it was held, so that it prefers to keep its string.
    pub is_settled: bool,
    /// Whether a strum has been sent that includes its string.
    pub is_strummed: bool,
    pub expressions: Expressions,
    detuning: f32,
    /// Whether the sostenuto pedal was down already when the note began, or not down when its key
    /// was released. The pedal does not hold such a note.
    missed_sostenuto: bool,
    from_channel: Controls,
    sent: Sent,
}

/// The settings that a string has been given.
#[derive(Clone, Copy, Debug, Default)]
struct Sent {
    controls: Controls,
    hand: Hand,
    transposition: f32,
    is_two_way: bool,
}

impl Voice {
    pub fn start(&mut self, key: Key, pitch: f32, onset: &Onset) {
        let Onset { gain, detuning, expressions, .. } = *onset;
        let Self { sent, is_strummed, .. } = *self;
        let (hold, missed_sostenuto) = (Hold::Key, true);
        *self = Self { hold, key, pitch, gain, detuning, expressions, ..Self::default() };
        self.sent = sent;
        self.is_strummed = is_strummed;
        self.missed_sostenuto = missed_sostenuto;
    }

    /// Whether a pedal holds the note once its key is released.
    pub fn is_pedalled(&mut self, interpreter: &Interpreter) -> bool {
        let Controls { sustain, sostenuto, .. } = interpreter.controls(self.key.channel, None);
        self.missed_sostenuto |= !sostenuto;
        sustain || !self.missed_sostenuto
    }

    /// Sends the settings that the controllers have changed. `guitar_gain` is the part of the volume
    /// that the whole guitar has been given.
    pub fn follow(
        &mut self,
        interpreter: &Interpreter,
        guitar_gain: f32,
        seconds: f32,
        send: &mut impl FnMut(StringCommand),
    ) {
        let Key { channel, number, .. } = self.key;
        // MPE reuses a member channel for another note as soon as the key is up.
        if self.hold == Hold::Key || interpreter.manager(channel).is_none() {
            self.from_channel = interpreter.own_controls(channel, Some(number));
            self.from_channel.bend += interpreter.detuning(channel, number.into()) + self.detuning;
        }
        let mut wanted = self.from_channel.and(interpreter.shared_controls(channel));
        wanted.gain = if guitar_gain > 0.0 { wanted.gain / guitar_gain } else { 1.0 };
        let mut wanted = wanted.and(self.expressions.controls);
        wanted.bend = wanted.bend.clamp(-MAX_BEND_SEMITONES, MAX_BEND_SEMITONES);
        wanted.vibrato = wanted.vibrato.min(MAX_VIBRATO);
        wanted.gain = (wanted.gain * self.expressions.swell).min(MAX_GAIN);
        if self.hold == Hold::Key && !wanted.sostenuto {
            self.missed_sostenuto = false;
        }
        let sent = std::mem::replace(&mut self.sent.controls, wanted);
        if wanted.bend != sent.bend {
            send(StringCommand::Bend { semitones: wanted.bend, seconds });
        }
        if wanted.vibrato != sent.vibrato {
            if !std::mem::replace(&mut self.sent.is_two_way, true) {
                send(StringCommand::VibratoTwoWay(true));
            }
            send(StringCommand::Vibrato {
                hertz: VIBRATO_HERTZ,
                cents: wanted.vibrato * VIBRATO_CENTS,
            });
        }
        if wanted.gain != sent.gain {
            send(StringCommand::Amplitude(wanted.gain));
        }
        if wanted.brightness != sent.brightness {
            send(StringCommand::LoopShape(wanted.brightness.exp2()));
        }
    }

    pub fn set_transposition(&mut self, semitones: f32, send: &mut impl FnMut(StringCommand)) {
        if std::mem::replace(&mut self.sent.transposition, semitones) != semitones {
            send(StringCommand::Transpose(semitones));
        }
    }

    /// Sends the right-hand settings that have changed since this string's last note.
    pub fn set_hand(&mut self, hand: Hand, send: &mut impl FnMut(StringCommand)) {
        let sent = std::mem::replace(&mut self.sent.hand, hand);
        for (wanted, sent) in hand.commands().into_iter().zip(sent.commands()) {
            if wanted != sent {
                send(wanted);
            }
        }
    }
}

/// How a note starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Onset {
    pub gain: f32,
    /// Semitones added to the key's pitch.
    pub detuning: f32,
    pub expressions: Expressions,
    /// The index of its string, if that is given.
    pub string: Option<usize>,
    /// The key that it slides from.
    pub slide_from: Option<f32>,
    /// Whether it ends the other notes on its channel.
    pub mono: bool,
}

impl Onset {
    pub fn new(velocity: f32) -> Self {
        Self { gain: dynamics_from_velocity(velocity.clamp(1.0, 127.0)), ..Self::default() }
    }
}

/// The settings of the right hand, which a string keeps.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hand {
    pub stroke: Stroke,
    pub touch: Touch,
    pub position: Position,
    /// The pluck point in the ordinary position.
    pub pluck_point: f32,
    pub muting: f32,
}

impl Hand {
    pub fn commands(self) -> [StringCommand; 4] {
        [
            StringCommand::Stroke(self.stroke),
            StringCommand::Touch(self.touch),
            match self.position {
                Position::Ordinary if self.pluck_point > 0.0 => {
                    StringCommand::PluckPoint(self.pluck_point)
                }
                position => StringCommand::Position(position),
            },
            StringCommand::Pizzicato(self.muting),
        ]
    }
}
