//! Carries out the interpreter's events on the strings.

use tirando_guitar::Command;

use super::voice::{Hold, Key, Onset};
use super::{Guitarist, Out};
use crate::interpreter::{Event, Message};

impl Guitarist {
    /// Acts on one MIDI message, status byte first; it may be a whole System Exclusive message.
    /// Messages that mean nothing to a guitar, and damaged ones, are ignored.
    pub fn midi(&mut self, message: &[u8], mut out: impl FnMut(Command)) {
        if message == [0xFF] {
            self.interpreter.reset_controllers();
            return self.panic(&mut out);
        }
        if let [0xF0, data @ ..] = message {
            self.interpreter.receive_sysex(data);
            return self.follow_controllers(&mut out);
        }
        let Some((channel, message)) = Message::parse(message) else { return };
        let channels = self.interpreter.reaches(channel);
        let is_reached = |key: Key| channels.contains(&key.channel);
        match self.interpreter.receive(channel, message) {
            Event::NoteOn { key, velocity, slide_from, mono } => {
                let onset = Onset { slide_from, mono, ..Onset::new(velocity) };
                self.press_key(Key::new(channel, key as u8), onset, &mut out);
            }
            Event::NoteOff(key) => self.release_oldest(Key::new(channel, key as u8), &mut out),
            Event::AllNotesOff => {
                self.release(is_reached, &mut out);
                self.end_scratch(&mut out);
            }
            Event::AllSoundOff => {
                self.choke(is_reached, &mut out);
                self.technique.reset();
                // The body and the open strings ring too, but they are shared with other channels.
                if self.frets().all(|fret| fret.is_none()) {
                    out(Command::Panic);
                }
            }
            Event::Zones(changed) => {
                self.choke(|key| changed >> key.channel & 1 == 1, &mut out);
                self.follow_controllers(&mut out);
            }
            Event::Pan => out(Command::Pan(self.interpreter.controls(channel, None).pan)),
            event => {
                if event == Event::ResetControllers {
                    self.technique.reset();
                }
                self.expect_channel(channel);
                self.follow_controllers(&mut out);
            }
        }
    }

    /// Ends a stroke over strings that no key holds.
    pub(super) fn end_scratch(&mut self, out: Out) {
        for string in self.neck.strings() {
            if self.voices[string].hold == Hold::Free && self.voices[string].is_strummed {
                self.damp(string, out);
            }
        }
    }

    /// If two strings hold the same key, each note-off ends one note, the older first.
    fn release_oldest(&mut self, key: Key, out: Out) {
        let held = (self.neck.strings()).filter(|&string| {
            self.voices[string].hold == Hold::Key && self.voices[string].key == key
        });
        match held.min_by_key(|&it| self.voices[it].order).filter(|_| !self.strumming.holds(key)) {
            Some(string) => self.lift(string, out),
            None => self.release(|other| other == key, out),
        }
    }
}
