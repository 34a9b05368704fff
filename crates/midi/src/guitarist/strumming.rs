//! The strum and pattern modes: one hand holds a chord, and the other plays it.

use tirando_guitar::{Command, StringCommand, dynamics_from_velocity};
use tirando_hand::chord::{Chord, Pattern, Shape, Step};

use super::voice::Hand;
use super::voice::{Hold, Key, Keys, Onset};
use super::{Guitarist, Out, PlayMode, on_string};

/// The keys that play the chord, from C5. The white keys from G5 pick strings 6 to 1.
const STRUM_KEYS: [(u8, &str, Action); 13] = [
    (72, "Strum down", Action::Step(Step::Down)),
    (73, "Muted strum", Action::Step(Step::Muted)),
    (74, "Strum up", Action::Step(Step::Up)),
    (75, "Stop the strings", Action::Stop),
    (76, "Bass", Action::Step(Step::Bass)),
    (77, "Alternate bass", Action::Step(Step::AlternateBass)),
    (78, "Pattern", Action::Pattern),
    (79, "String 6", Action::Step(Step::String(6))),
    (81, "String 5", Action::Step(Step::String(5))),
    (83, "String 4", Action::Step(Step::String(4))),
    (84, "String 3", Action::Step(Step::String(3))),
    (86, "String 2", Action::Step(Step::String(2))),
    (88, "String 1", Action::Step(Step::String(1))),
];
/// A chord that arrives this soon after a step of the pattern was meant for that step.
const LATE_SECONDS: f64 = 0.06;
/// The host's position is followed once it differs from the pattern's own by more than this.
const DRIFT_SECONDS: f64 = 0.001;

#[derive(Clone, Copy)]
enum Action {
    Step(Step),
    Stop,
    Pattern,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Strumming {
    keys: Keys,
    /// The shape of the last chord, and one of its keys, which the strings take their channel from.
    chord: Option<(Shape, Key)>,
    /// Whether the chord has changed since it was last played.
    is_new_chord: bool,
    pattern: Pattern,
    pattern_key: Option<Key>,
    pattern_gain: f32,
    bar_seconds: f64,
    /// A time at which a bar starts, and whether the host has given it.
    bar_start: f64,
    follows_host: bool,
    /// When the last step was due. None while the pattern is not running.
    last_step_at: Option<f64>,
}

impl Default for Strumming {
    fn default() -> Self {
        Self {
            keys: Keys::default(),
            chord: None,
            is_new_chord: false,
            pattern: Pattern::for_time(4, 4),
            pattern_key: None,
            pattern_gain: 1.0,
            bar_seconds: 2.0,
            bar_start: 0.0,
            follows_host: false,
            last_step_at: None,
        }
    }
}

impl Strumming {
    pub fn holds(&self, key: Key) -> bool {
        self.keys.iter().chain(self.pattern_key).any(|held| held == key)
    }

    pub fn forget_keys(&mut self) {
        self.keys = Keys::default();
        self.chord = None;
        self.pattern_key = None;
        self.last_step_at = None;
    }
}

impl Guitarist {
    /// The keys that play the held chord in the strum and pattern modes, each with its name.
    pub fn strum_keys() -> impl ExactSizeIterator<Item = (u8, &'static str)> {
        STRUM_KEYS.iter().map(|&(key, name, _)| (key, name))
    }

    /// Sets the pattern, which fills one bar.
    pub fn set_pattern(&mut self, pattern: Pattern) {
        self.strumming.pattern = pattern;
    }

    /// Sets the length of a bar, which starts at 2 seconds. While a host is playing, also give how
    /// much of the current bar has passed, from 0 to 1. Otherwise a pattern starts with its chord.
    pub fn set_tempo(&mut self, bar_seconds: f64, share_of_bar: Option<f64>) {
        let (now, it) = (self.now.unwrap_or(0.0), &mut self.strumming);
        if !(0.1..=120.0).contains(&bar_seconds) {
            return;
        }
        let own_share = (now - it.bar_start) / it.bar_seconds;
        let host_share = share_of_bar.filter(|share| share.is_finite());
        let error = host_share.map_or(0.0, |share| share - own_share - (share - own_share).round());
        if bar_seconds != it.bar_seconds || error.abs() * bar_seconds > DRIFT_SECONDS {
            it.bar_start = now - (own_share + error) * bar_seconds;
        }
        it.bar_seconds = bar_seconds;
        it.follows_host = host_share.is_some();
    }

    /// Plays the pattern's step if one is due at the [current time](Self::set_time), and returns
    /// the time of the next. Call it after that time's events, and again by the time returned.
    pub fn play_due(&mut self, mut out: impl FnMut(Command)) -> Option<f64> {
        let (is_held, it) = (self.has_chord(), &mut self.strumming);
        let runs = is_held && (self.play_mode == PlayMode::Pattern || it.pattern_key.is_some());
        let Some(now) = self.now.filter(|_| runs) else {
            it.last_step_at = None;
            return None;
        };
        if it.last_step_at.is_none() && !it.follows_host {
            it.bar_start = now;
        }
        let (pattern, gain) = (it.pattern, it.pattern_gain);
        let step_seconds = it.bar_seconds / pattern.steps().len() as f64;
        // The margin keeps a step that falls on this very frame from being rounded to the next.
        let number = ((now + 1e-6 - it.bar_start) / step_seconds).floor();
        let step = pattern.steps()[number.rem_euclid(pattern.steps().len() as f64) as usize];
        let due = it.bar_start + number * step_seconds;
        let is_new_step =
            it.last_step_at.is_none_or(|last| (due - last).abs() > step_seconds / 2.0);
        it.last_step_at = Some(due);
        if now - due < LATE_SECONDS && (is_new_step || it.is_new_chord) {
            self.play_step(step, gain, !is_new_step, &mut out);
        }
        Some(due + step_seconds)
    }

    /// Whether keys or the sustain pedal hold a chord.
    fn has_chord(&self) -> bool {
        let is_pedalled = |key: Key| self.interpreter.controls(key.channel, None).sustain;
        let has_keys = self.strumming.keys.iter().next().is_some();
        self.strumming.chord.is_some_and(|(_, key)| has_keys || is_pedalled(key))
    }

    pub(super) fn press_strumming(&mut self, key: Key, gain: f32, out: Out) {
        match STRUM_KEYS.iter().find(|it| it.0 == key.number).map(|it| it.2) {
            Some(Action::Step(step)) => self.play_step(step, gain, false, out),
            Some(Action::Stop) => self.neck.strings().for_each(|string| self.damp(string, out)),
            Some(Action::Pattern) => {
                self.strumming.pattern_key = Some(key);
                self.strumming.pattern_gain = gain;
            }
            None if key.number < STRUM_KEYS[0].0 => {
                self.strumming.keys.push(key);
                if self.strumming.pattern_key.is_none() {
                    self.strumming.pattern_gain = gain;
                }
                self.voice_chord(true);
            }
            None => {}
        }
    }

    /// Finds the shape for the keys that are down. When keys are only released, a chord of fewer
    /// than three is not taken, since that is how a hand leaves the keyboard.
    fn voice_chord(&mut self, is_press: bool) {
        let it = &mut self.strumming;
        let Some(key) = it.keys.iter().last().filter(|_| is_press || it.keys.iter().count() >= 3)
        else {
            return;
        };
        let before = it.chord.map(|(shape, _)| shape);
        let chord = Chord::from_keys(it.keys.iter().map(|key| key.number));
        let shape = chord.and_then(|chord| chord.shape(self.neck.tuning(), before.as_ref()));
        it.chord = shape.zip(Some(key));
        it.is_new_chord = it.is_new_chord || shape != before;
    }

    /// Acts on released or choked keys. The strings ring until the chord's last key is up.
    pub(super) fn release_strumming(
        &mut self,
        which: &dyn Fn(Key) -> bool,
        chokes: bool,
        out: Out,
    ) {
        self.strumming.pattern_key.take_if(|key| which(*key));
        let Some((_, chord_key)) = self.strumming.chord else { return };
        if self.strumming.keys.remove(which) {
            self.voice_chord(false);
        }
        // The strings move on to a key that is still down, so that the caller does not end them.
        let remaining = self.strumming.keys.iter().last();
        for string in self.neck.strings() {
            let voice = &mut self.voices[string];
            if let Some(key) = remaining.filter(|_| voice.hold == Hold::Key) {
                voice.key = key;
            } else if voice.hold == Hold::Key && voice.is_strummed && !chokes {
                self.lift(string, out);
            }
        }
        if remaining.is_none() && chokes && which(chord_key) {
            self.strumming.chord = None;
        }
    }

    /// Plays a step on the held chord. A correction plucks only the strings that have changed.
    pub(super) fn play_step(&mut self, step: Step, gain: f32, is_correction: bool, out: Out) {
        let is_played = self.has_chord() && step != Step::Wait;
        let Some((shape, key)) = self.strumming.chord.filter(|_| is_played) else { return };
        self.follow_capo(out);
        self.use_channel(key.channel, out);
        self.strumming.is_new_chord = false;
        for (string, fret) in self.neck.strings().zip(shape.frets()) {
            let pitch = fret.map(|fret| self.neck.open(string) + f32::from(fret));
            if self.voices[string].hold != Hold::Free && pitch != Some(self.voices[string].pitch) {
                self.damp(string, out);
            }
        }
        let (Some(first), Some(last)) = (shape.plucks(step).next(), shape.plucks(step).last())
        else {
            return;
        };
        let chord_key = self.strumming.keys.iter().last();
        for number in first.string.min(last.string)..=first.string.max(last.string) {
            let string = usize::from(number - 1);
            let pluck = shape.plucks(step).find(|pluck| pluck.string == number);
            let Some(pluck) = pluck else {
                on_string(string, out)(StringCommand::Dynamics(0.0));
                continue;
            };
            if is_correction && self.voices[string].hold != Hold::Free {
                continue;
            }
            let pitch = self.neck.open(string) + f32::from(pluck.fret);
            let gain = gain * dynamics_from_velocity(pluck.velocity);
            self.stop(string, pitch, out);
            self.start_voice(
                string,
                chord_key.unwrap_or(key),
                pitch,
                &Onset { gain, ..Onset::default() },
                out,
            );
            let (voice, mut send) = (&mut self.voices[string], on_string(string, out));
            voice.is_strummed = true;
            voice.hold = chord_key.map_or(Hold::Pedal, |_| Hold::Key);
            let muting = if pluck.muted { 1.0 } else { self.technique.hand.muting };
            voice.set_hand(Hand { muting, ..self.technique.hand }, &mut send);
            send(if is_correction {
                StringCommand::Pluck { gain: Some(gain), wavetable: None }
            } else {
                StringCommand::Dynamics(gain)
            });
        }
        if !is_correction {
            let (from, to, seconds) = (first.string, last.string, last.delay_seconds);
            out(Command::Strum { from, to, seconds, gain: 1.0 });
        }
    }
}
