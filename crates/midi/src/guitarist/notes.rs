//! Starts and ends single notes.

use tirando_guitar::{Command, StringCommand};
use tirando_hand::fingering::TOGETHER_SECONDS;

use super::placement::Place;
use super::search::Origin;
use super::voice::{Hold, Key, Keys, Onset, Voice};
use super::{Guitarist, Out, PlayMode, on_string};

impl Guitarist {
    /// Acts on a key: as a key switch, as part of a strummed chord, or as a note.
    pub(super) fn press_key(&mut self, key: Key, onset: Onset, out: Out) {
        if let Some(switch) = self.switch_at(key.number) {
            self.switch(switch, onset.gain, out);
        } else if matches!(self.play_mode, PlayMode::Strum | PlayMode::Pattern) {
            self.press_strumming(key, onset.gain, out);
        } else {
            self.play(key, onset, out);
        }
    }

    pub(super) fn play(&mut self, key: Key, onset: Onset, out: Out) {
        self.follow_capo(out);
        self.use_channel(key.channel, out);
        let given = onset.string.or(self.given_string(key));
        if onset.slide_from.is_none() && self.slur_to(key, &onset, given, out) {
            return;
        }
        if onset.mono {
            self.choke(|other| other.channel == key.channel, &mut *out);
        }
        let Some(Place { string, pitch, touch }) = self.make_room(key, given, out) else { return };
        let keys_under = self.end_solo_note(string, out);
        let slide_from = onset.slide_from.map(|from| from + f32::from(self.neck.capo));
        let slide_from =
            slide_from.filter(|&from| touch.is_none() && self.can_slide(string, from, pitch));
        self.stop(string, slide_from.unwrap_or(pitch), out);
        self.start_voice(string, key, pitch, &onset, out);
        self.voices[string].keys_under = keys_under;
        let mut send = on_string(string, out);
        self.voices[string].set_hand(self.technique.hand, &mut send);
        if let Some(fret) = touch {
            send(StringCommand::Harmonic(fret));
        }
        self.technique.attack.strike(onset.gain, &mut send);
        if let Some(from) = slide_from {
            send(self.slide(string, from, pitch));
        }
    }

    pub(super) fn start_voice(
        &mut self,
        string: usize,
        key: Key,
        pitch: f32,
        onset: &Onset,
        out: Out,
    ) {
        self.notes_played += 1;
        let voice = &mut self.voices[string];
        voice.start(key, pitch, onset);
        voice.order = self.notes_played;
        voice.started_at = self.now;
        self.follow_voice(string, 0.0, out);
    }

    /// Whether a key that goes down now belongs to one chord with this note.
    pub(super) fn starts_chord_with(&self, voice: &Voice) -> bool {
        self.seconds_since(voice.started_at) < TOGETHER_SECONDS
    }

    /// Acts on the release of the key that holds a string.
    pub(super) fn lift(&mut self, string: usize, out: Out) {
        self.settle();
        self.released_at = self.now;
        if self.return_to_key_under(string, out) {
            return;
        }
        let voice = &mut self.voices[string];
        if voice.is_pedalled(&self.interpreter) {
            voice.hold = Hold::Pedal;
        } else {
            self.damp(string, out);
        }
    }

    pub(super) fn damp(&mut self, string: usize, out: Out) {
        let voice = &mut self.voices[string];
        voice.hold = Hold::Free;
        voice.keys_under = Keys::default();
        let mut send = on_string(string, out);
        // A strum may still be on its way to the string. It skips one that has no dynamics.
        if std::mem::take(&mut voice.is_strummed) {
            send(StringCommand::Dynamics(0.0));
        }
        send(StringCommand::Damp);
    }

    /// Forgets all notes and latched techniques, and silences the guitar.
    pub(super) fn panic(&mut self, out: Out) {
        self.forget_notes();
        self.technique.reset();
        out(Command::Panic);
    }

    pub(super) fn forget_notes(&mut self) {
        for voice in &mut self.voices {
            voice.hold = Hold::Free;
            voice.keys_under = Keys::default();
        }
        self.strumming.forget_keys();
        self.position = 0;
        self.origin = Origin::default();
    }
}
