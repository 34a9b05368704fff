//! Key switches, and the techniques that they choose.

use tirando_guitar::{Command, Position, StringCommand, Stroke, Touch};
use tirando_hand::chord::Step;

use super::voice::{Hand, Hold};
use super::{Guitarist, Out, PlayMode, on_string};

/// Thirty-second notes at 90 beats a minute, the pace of a tremolo study.
const TREMOLO_HERTZ: f32 = 12.0;
/// A tremolo ends with its key; this only bounds one whose key never comes up.
const TREMOLO_SECONDS: f32 = 60.0;
const STRUM_SECONDS: f32 = 0.04;
const RASGUEADO_SECONDS: f32 = 0.25;
/// How firmly the hand mutes for pizzicato, which leaves the pitch clear.
const PIZZICATO: f32 = 0.7;

/// By default the key switches end just below a bass guitar's lowest string, which is key 28.
pub(super) const FIRST_KEY: u8 = 10;
const SWITCHES: [(&str, Switch); 18] = [
    ("Strum down", Switch::Strum { down: true }),
    ("Strum up", Switch::Strum { down: false }),
    ("Ordinary", Switch::Ordinary),
    ("Apoyando", Switch::Stroke(Stroke::Apoyando)),
    ("Nail", Switch::Touch(Touch::Nail)),
    ("Flesh", Switch::Touch(Touch::Flesh)),
    ("Plectrum", Switch::Touch(Touch::Plectrum)),
    ("Sul tasto", Switch::Position(Position::Tasto)),
    ("Sul ponticello", Switch::Position(Position::Ponticello)),
    ("Pizzicato", Switch::Pizzicato),
    ("Bartók pizzicato", Switch::Attack(Attack::Snap)),
    ("Harmonics", Switch::Attack(Attack::Harmonic)),
    ("Slurs", Switch::Attack(Attack::Slur)),
    ("Slides", Switch::Attack(Attack::Slide)),
    ("Tremolo", Switch::Attack(Attack::Tremolo)),
    ("Golpe", Switch::Golpe),
    ("Tambora", Switch::Tambora),
    ("Rasgueado", Switch::Rasgueado),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Switch {
    Ordinary,
    Stroke(Stroke),
    Touch(Touch),
    Position(Position),
    Pizzicato,
    Attack(Attack),
    Strum { down: bool },
    Golpe,
    Tambora,
    Rasgueado,
}

/// How the notes that follow are played.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Technique {
    pub hand: Hand,
    pub attack: Attack,
}

impl Technique {
    /// Ends what the key switches have chosen.
    pub fn reset(&mut self) {
        let hand = Hand { pluck_point: self.hand.pluck_point, ..Hand::default() };
        *self = Self { hand, attack: Attack::default() };
    }
}

/// The technique that starts a note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Attack {
    #[default]
    Pluck,
    Snap,
    Harmonic,
    Slur,
    Slide,
    Tremolo,
}

impl Attack {
    pub fn strike(self, gain: f32, send: &mut impl FnMut(StringCommand)) {
        match self {
            Self::Snap => {
                send(StringCommand::Dynamics(1.0));
                send(StringCommand::Snap(gain));
            }
            Self::Tremolo => {
                send(StringCommand::Dynamics(gain));
                send(StringCommand::Tremolo { hertz: TREMOLO_HERTZ, seconds: TREMOLO_SECONDS });
            }
            _ => send(StringCommand::Pluck { gain: Some(gain), wavetable: None }),
        }
    }
}

impl Guitarist {
    /// The keys that choose a technique instead of playing a note, each with its name, at their
    /// default places.
    pub fn key_switches() -> impl ExactSizeIterator<Item = (u8, &'static str)> {
        SWITCHES.iter().enumerate().map(|(index, &(name, _))| (FIRST_KEY + index as u8, name))
    }

    /// Moves the key switches so that they start at this key, or turns them off. From key 21, or
    /// from 91, they fit an 88-key keyboard outside a guitar's range.
    pub fn move_key_switches(&mut self, first_key: Option<u8>) {
        self.first_key_switch = first_key;
        if first_key.is_none() {
            self.technique.reset();
        }
    }

    /// Acts as the key switch with this index among the [`key_switches`](Self::key_switches) does,
    /// even if they are turned off.
    pub fn trigger_key_switch(&mut self, index: usize, mut out: impl FnMut(Command)) {
        if let Some(&(_, switch)) = SWITCHES.get(index) {
            self.switch(switch, 1.0, &mut out);
        }
    }

    /// For each of the [`key_switches`](Self::key_switches), whether its technique is in use.
    pub fn active_key_switches(&self) -> impl Iterator<Item = bool> {
        let Technique { hand, attack } = self.technique;
        let is_active = move |switch: Switch| match switch {
            Switch::Stroke(stroke) => stroke == hand.stroke,
            Switch::Touch(touch) => touch == hand.touch,
            Switch::Position(position) => position == hand.position,
            Switch::Pizzicato => hand.muting > 0.0,
            other => other == Switch::Attack(attack),
        };
        let is_ordinary = !SWITCHES.iter().any(|&(_, switch)| is_active(switch));
        SWITCHES.iter().map(move |&(_, it)| is_active(it) || it == Switch::Ordinary && is_ordinary)
    }

    pub(super) fn switch_at(&self, key: u8) -> Option<Switch> {
        SWITCHES.get(usize::from(key.checked_sub(self.first_key_switch?)?)).map(|it| it.1)
    }

    pub(super) fn switch(&mut self, switch: Switch, gain: f32, out: Out) {
        let holds_silently = matches!(self.play_mode, PlayMode::Strum | PlayMode::Pattern);
        match switch {
            Switch::Ordinary => self.technique.reset(),
            Switch::Stroke(stroke) => self.technique.hand.stroke = stroke,
            Switch::Touch(touch) => self.technique.hand.touch = touch,
            Switch::Position(position) => self.technique.hand.position = position,
            Switch::Pizzicato => self.technique.hand.muting = PIZZICATO,
            Switch::Attack(attack) => self.technique.attack = attack,
            Switch::Golpe => {
                self.follow_controllers(out);
                out(Command::Golpe(gain));
            }
            Switch::Tambora => {
                self.prepare_chord(1.0, out);
                out(Command::Tambora(gain));
                let free = self.neck.strings().filter(|&it| self.voices[it].hold == Hold::Free);
                free.for_each(|string| on_string(string, out)(StringCommand::Damp));
            }
            Switch::Rasgueado => {
                if holds_silently {
                    self.play_step(Step::Down, 0.0, true, out);
                }
                self.prepare_chord(gain, out);
                out(Command::Rasgueado { strokes: 4, seconds: RASGUEADO_SECONDS });
            }
            Switch::Strum { down } if holds_silently => {
                self.play_step(if down { Step::Down } else { Step::Up }, gain, false, out);
            }
            Switch::Strum { down } => {
                self.prepare_chord(gain, out);
                // With no chord held, the stroke scratches over all the muted strings.
                let chord = || self.neck.strings().filter(|&it| self.voices[it].is_strummed);
                let (top, bass) = (chord().next().unwrap_or(0), chord().next_back().unwrap_or(0));
                let (from, to) = if down { (bass, top) } else { (top, bass) };
                let (from, to) = (from as u8 + 1, to as u8 + 1);
                out(Command::Strum { from, to, seconds: STRUM_SECONDS, gain: 1.0 });
            }
        }
    }

    /// Readies the strings of the held chord for a stroke, which skips the others.
    fn prepare_chord(&mut self, gain: f32, out: Out) {
        self.follow_controllers(out);
        let is_scratch = self.voices.iter().all(|voice| voice.hold == Hold::Free);
        let hand = self.technique.hand;
        for string in self.neck.strings() {
            let (voice, mut send) = (&mut self.voices[string], on_string(string, out));
            voice.is_strummed = is_scratch || voice.hold != Hold::Free;
            voice.gain = if voice.is_strummed { gain } else { 0.0 };
            voice.set_hand(
                Hand { muting: if is_scratch { 1.0 } else { hand.muting }, ..hand },
                &mut send,
            );
            send(StringCommand::Dynamics(voice.gain));
        }
    }
}
