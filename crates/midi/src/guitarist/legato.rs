//! Slurs and slides between overlapping keys.

use tirando_guitar::StringCommand;
use tirando_hand::fingering::{SLUR_FRETS, slide_seconds};

use super::technique::Attack;
use super::voice::{Hold, Key, Keys, Onset};
use super::{Guitarist, Out, PlayMode, on_string};

/// In solo mode, a wider interval than this slides, and one wider than an octave is plucked.
const SOLO_SLUR_FRETS: f32 = 4.0;
const SOLO_SLIDE_FRETS: f32 = 12.0;

#[derive(Clone, Copy, PartialEq)]
enum Legato {
    Slur,
    Slide,
}

impl Guitarist {
    /// How the left hand can lead from the note on a string to a key, if it is asked to.
    fn legato(&self, string: usize, key: Key) -> Option<Legato> {
        let (voice, to) = (&self.voices[string], self.pitch(key));
        let frets = (to - voice.pitch).abs();
        let controls = self.interpreter.controls(key.channel, None);
        let slides = self.can_slide(string, voice.pitch, to);
        // All the keys that are down on this string need a finger each.
        let mut others = voice.keys_under.iter().map(|under| self.pitch(under));
        let reaches = frets <= SLUR_FRETS && others.all(|other| (to - other).abs() <= SLUR_FRETS);
        if frets == 0.0 || !self.is_on_neck(string, voice.pitch) || !self.is_on_neck(string, to) {
            None
        } else if controls.portamento || !controls.legato && self.technique.attack == Attack::Slide
        {
            Some(if slides { Legato::Slide } else { Legato::Slur })
        } else if controls.legato || self.technique.attack == Attack::Slur {
            reaches.then_some(Legato::Slur)
        } else if self.play_mode != PlayMode::Solo || self.technique.attack != Attack::Pluck {
            None
        } else if frets <= SOLO_SLUR_FRETS {
            Some(Legato::Slur)
        } else {
            (slides && frets <= SOLO_SLIDE_FRETS).then_some(Legato::Slide)
        }
    }

    /// Slurs or slides to a key from the nearest held note. Returns false if that is not possible.
    pub(super) fn slur_to(
        &mut self,
        key: Key,
        onset: &Onset,
        given: Option<usize>,
        out: Out,
    ) -> bool {
        let is_candidate = |&string: &usize| {
            given.is_none_or(|given| given == string) && self.legato(string, key).is_some()
        };
        let in_chord = self.held().any(|string| self.starts_chord_with(&self.voices[string]));
        let distance = |&string: &usize| (self.voices[string].pitch - self.pitch(key)).abs() as u32;
        let nearest = self.held().filter(is_candidate).min_by_key(distance);
        let Some(string) = nearest.filter(|_| !in_chord || given.is_some()) else { return false };
        let mut keys_under = self.voices[string].keys_under;
        keys_under.push(self.voices[string].key);
        self.slur(string, key, onset, keys_under, out);
        true
    }

    fn slur(&mut self, string: usize, key: Key, onset: &Onset, keys_under: Keys, out: Out) {
        let (from, to) = (self.voices[string].pitch, self.pitch(key));
        let slur = if to > from { StringCommand::Hammer } else { StringCommand::Pull };
        let gesture = match self.legato(string, key) {
            Some(Legato::Slide) => self.slide(string, from, to),
            _ => slur(to - self.neck.tuning()[string]),
        };
        if onset.gain != self.voices[string].gain {
            on_string(string, out)(StringCommand::Dynamics(onset.gain));
        }
        on_string(string, out)(gesture);
        self.start_voice(string, key, to, onset, out);
        self.voices[string].keys_under = keys_under;
    }

    /// Goes back to the newest key that is still down under a released one, as in a trill.
    pub(super) fn return_to_key_under(&mut self, string: usize, out: Out) -> bool {
        let Some(key) = self.voices[string].keys_under.pop() else { return false };
        let (keys_under, gain) = (self.voices[string].keys_under, self.voices[string].gain);
        let onset = Onset { gain, ..Onset::default() };
        if self.play_mode != PlayMode::Solo || self.legato(string, key).is_some() {
            self.slur(string, key, &onset, keys_under, out);
        } else {
            self.damp(string, out);
            self.play(key, onset, out);
            let newest = self.voices.iter_mut().find(|it| it.hold == Hold::Key && it.key == key);
            newest.into_iter().for_each(|voice| voice.keys_under = keys_under);
        }
        true
    }

    /// In solo mode, ends the note before one that is about to be plucked on a string. Returns the
    /// keys that stay down under the new note.
    pub(super) fn end_solo_note(&mut self, string: usize, out: Out) -> Keys {
        let mut keys = Keys::default();
        let is_solo = self.play_mode == PlayMode::Solo;
        for other in self.neck.strings().filter(|_| is_solo) {
            let voice = self.voices[other];
            if voice.hold == Hold::Key {
                keys = voice.keys_under;
                keys.push(voice.key);
            }
            if voice.hold != Hold::Free && other != string {
                self.damp(other, out);
            }
        }
        keys
    }

    /// No finger slides to or from an open string.
    pub(super) fn can_slide(&self, string: usize, from: f32, to: f32) -> bool {
        [from, to].into_iter().all(|it| self.fret(string, it) > 0.0 && self.is_on_neck(string, it))
    }

    pub(super) fn slide(&self, string: usize, from: f32, to: f32) -> StringCommand {
        let seconds = slide_seconds(to - from) as f32;
        StringCommand::Slide { fret: to - self.neck.tuning()[string], seconds }
    }
}
