//! Turns keys and controllers into commands, choosing strings as the notes come.

mod controllers;
mod legato;
mod midi;
mod notes;
mod placement;
mod search;
mod settings;
mod strumming;
mod technique;
mod voice;

use tirando_guitar::{Command, Guitar, MAX_STRINGS, StringCommand};

use search::Origin;
use strumming::Strumming;
use technique::Technique;
use voice::{Hold, Onset, Voice};

pub use settings::{PlayMode, Tuning};
pub use voice::{Expression, Key};

use crate::interpreter::Interpreter;
use crate::{Neck, Style};

/// Where commands go.
type Out<'a> = &'a mut dyn FnMut(Command);

/// Plays a guitar from MIDI, without knowing what comes next.
///
/// No method allocates, so it can run on an audio thread. It sends a setting only when the value
/// differs from the one that it last sent, so settings made by other means are left alone.
///
/// It works without a clock. With [one](Self::set_time), it also tells chords from slurs by their
/// timing, and can [play patterns](Self::play_due).
///
/// ```
/// use tirando_guitar::{Guitar, Instrument};
///
/// let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
/// let mut guitarist = tirando_midi::Guitarist::for_guitar(&guitar);
/// guitarist.note_on(60.0, 96.0, |command| guitar.apply(command).unwrap());
/// guitarist.midi(&[0x90, 48, 96], |command| guitar.apply(command).unwrap());
/// assert_eq!(guitar.react("/string5/get?fret")?.value(), Some(3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Guitarist {
    /// The strings as they are tuned now, and the guitar's own open pitches.
    neck: Neck,
    own_neck: Neck,
    tuning: Tuning,
    style: Style,
    play_mode: PlayMode,
    forced_position: Option<u8>,
    forced_string: Option<usize>,
    first_key_switch: Option<u8>,
    interpreter: Interpreter,
    technique: Technique,
    strumming: Strumming,
    voices: [Voice; MAX_STRINGS],
    notes_played: u64,
    /// The fret under the index finger, and where the hand was when a key was last released.
    position: u8,
    origin: Origin,
    /// The time in seconds, if there is a clock, and that of the last release.
    now: Option<f64>,
    released_at: Option<f64>,
    volume: controllers::Volume,
    /// The capo that the guitar has. It follows the neck's once no note would be retuned by that.
    guitar_capo: Option<u8>,
}

impl Guitarist {
    /// A guitarist for strings with these open MIDI pitches, string 1 first. It uses up to twelve.
    pub fn new(tuning: &[f32]) -> Self {
        Self::for_neck(Neck::unchecked(tuning.iter().copied(), 0))
    }

    /// A guitarist for this guitar's tuning, capo and amplitude.
    pub fn for_guitar(guitar: &Guitar) -> Self {
        let tuning = (1..=u8::MAX).map_while(|string| guitar.open_pitch(string));
        let mut guitarist = Self::for_neck(Neck::unchecked(tuning, 0));
        for setting in [Command::Capo(0), Command::Amplitude(1.0)] {
            guitar.read(setting).into_iter().for_each(|setting| guitarist.forward(setting, drop));
        }
        guitarist
    }

    fn for_neck(neck: Neck) -> Self {
        Self {
            own_neck: neck.clone(),
            neck,
            tuning: Tuning::default(),
            style: Style::default(),
            play_mode: PlayMode::default(),
            forced_position: None,
            forced_string: None,
            first_key_switch: Some(technique::FIRST_KEY),
            interpreter: Interpreter::default(),
            technique: Technique::default(),
            strumming: Strumming::default(),
            voices: Default::default(),
            notes_played: 0,
            position: 0,
            origin: Origin::default(),
            now: None,
            released_at: None,
            volume: controllers::Volume::default(),
            guitar_capo: None,
        }
    }

    /// Tells the time in seconds, from any start. Call it before the events of that time.
    pub fn set_time(&mut self, seconds: f64) {
        self.now = Some(seconds).filter(|seconds| seconds.is_finite());
    }

    /// Plays a note that sounds at this MIDI pitch, whatever the capo. The pitch may have a
    /// fraction, and is never taken for a key switch. Velocity 96 is mezzoforte, and 127 the most.
    pub fn note_on(&mut self, pitch: f32, velocity: f32, mut out: impl FnMut(Command)) {
        if (0.0..=127.0).contains(&pitch) && !velocity.is_nan() {
            let shape = pitch - f32::from(self.neck.capo);
            let key = Key { channel: 0, number: shape.round() as u8, id: Some(pitch.to_bits()) };
            let onset = Onset { detuning: shape - f32::from(key.number), ..Onset::new(velocity) };
            self.play(key, onset, &mut out);
        }
    }

    /// Ends the notes that [`note_on`](Self::note_on) started at this pitch.
    pub fn note_off(&mut self, pitch: f32, out: impl FnMut(Command)) {
        self.release(|key| key.id == Some(pitch.to_bits()), out);
    }

    /// Plays a note, or acts on a key switch. The velocity runs from 0 to 127.
    pub fn press(&mut self, key: Key, velocity: f32, out: impl FnMut(Command)) {
        self.press_with(key, velocity, [], out);
    }

    /// As [`press`](Self::press), for a note that has these expressions from its first sample.
    pub fn press_with(
        &mut self,
        key: Key,
        velocity: f32,
        expressions: impl IntoIterator<Item = Expression>,
        mut out: impl FnMut(Command),
    ) {
        if key.channel <= 15 && key.number <= 127 && !velocity.is_nan() {
            let mut onset = Onset::new(velocity);
            expressions.into_iter().for_each(|expression| onset.expressions.set(expression));
            self.press_key(key, onset, &mut out);
        }
    }

    /// Plucks a string, counted from 1, at a fret, counted from the nut. Returns the key with which
    /// to release the note, or None if there is no such string.
    pub fn pluck(&mut self, string: u8, fret: u8, mut out: impl FnMut(Command)) -> Option<Key> {
        let string = usize::from(string).checked_sub(1)?;
        let shape =
            self.neck.tuning().get(string)? + f32::from(fret.saturating_sub(self.neck.capo));
        let key = Key { channel: 0, number: shape.round() as u8, id: Some(u32::MAX) };
        let detuning = shape - f32::from(key.number);
        self.play(key, Onset { string: Some(string), detuning, ..Onset::new(96.0) }, &mut out);
        Some(key)
    }

    /// Releases the keys that `which` selects. Their notes end, unless a pedal holds them.
    pub fn release(&mut self, which: impl Fn(Key) -> bool, mut out: impl FnMut(Command)) {
        self.release_strumming(&which, false, &mut out);
        for string in self.neck.strings() {
            let voice = &mut self.voices[string];
            voice.keys_under.remove(&which);
            if voice.hold == Hold::Key && which(voice.key) {
                self.lift(string, &mut out);
            }
        }
    }

    /// Ends the notes that `which` selects, even if a key or pedal holds them.
    pub fn choke(&mut self, which: impl Fn(Key) -> bool, mut out: impl FnMut(Command)) {
        self.release_strumming(&which, true, &mut out);
        for string in self.neck.strings() {
            self.voices[string].keys_under.remove(&which);
            if self.voices[string].hold != Hold::Free && which(self.voices[string].key) {
                self.damp(string, &mut out);
            }
        }
        self.end_scratch(&mut out);
    }

    /// Changes the sounding notes that `which` selects, on top of their channels' controllers.
    pub fn express(
        &mut self,
        which: impl Fn(Key) -> bool,
        expression: Expression,
        mut out: impl FnMut(Command),
    ) {
        for voice in self.voices.iter_mut().filter(|voice| which(voice.key)) {
            voice.expressions.set(expression);
        }
        self.follow_controllers(&mut out);
    }

    /// Whether a key is still in use: it is down, or a pedal holds its note.
    pub fn holds(&self, key: Key) -> bool {
        let has_key = |it: &Voice| it.key == key || it.keys_under.iter().any(|under| under == key);
        self.voices.iter().any(|voice| voice.hold != Hold::Free && has_key(voice))
            || self.strumming.holds(key)
    }

    /// The fret, counted from the nut, of the note on each string, or None if it is not sounding.
    /// A note that needs a retuned string lies off the neck.
    pub fn frets(&self) -> impl Iterator<Item = Option<f32>> {
        let strings = self.voices.iter().zip(self.neck.tuning());
        strings.map(|(voice, open)| (voice.hold != Hold::Free).then_some(voice.pitch - open))
    }

    /// The tuning and the capo that it plays with.
    pub fn neck(&self) -> &Neck {
        &self.neck
    }

    /// The strings whose keys are down.
    fn held(&self) -> impl Iterator<Item = usize> {
        self.neck.strings().filter(|&string| self.voices[string].hold == Hold::Key)
    }

    /// NaN without a clock, which is neither short nor long.
    fn seconds_since(&self, time: Option<f64>) -> f64 {
        self.now.zip(time).map_or(f64::NAN, |(now, time)| now - time)
    }
}

/// Addresses commands to the string with this index.
fn on_string(index: usize, out: Out<'_>) -> impl FnMut(StringCommand) + '_ {
    move |command| out(Command::String(index as u8 + 1, command))
}
