//! Turns the interpreter's events into the notes of a score. The SKINI reader uses it too.

use tirando_hand::fingering::{SLUR_FRETS, TOGETHER_SECONDS};
use tirando_midi::interpreter::{Event, Interpreter, Message};

use super::curves::History;
use super::keys::{Heard, Keys};
use crate::read::{too_many_events, too_many_notes};
use crate::{Legato, Note, ReadError, limits};

#[derive(Debug, Default)]
struct Channel {
    keys: Keys,
    history: History,
    has_played: bool,
}

#[derive(Debug, Default)]
pub(in crate::read) struct Receiver {
    /// Sixteen ports of sixteen channels.
    pub interpreter: Box<Interpreter<256>>,
    channels: Vec<Channel>,
    heard: Vec<Heard>,
    events: usize,
}

impl Receiver {
    pub fn send(
        &mut self,
        now: f64,
        track: usize,
        number: u8,
        message: Message,
    ) -> Result<(), ReadError> {
        let event = self.interpreter.receive(number, message);
        let mut reached = self.interpreter.reaches(number);
        let count = self.channels.len().max(usize::from(*reached.end()) + 1);
        self.channels.resize_with(count, Channel::default);
        let Channel { keys, history, has_played } = &mut self.channels[usize::from(number)];
        if let Message::KeyPressure(key, _) = message {
            self.events += history.follow_key(key);
        }
        match event {
            Event::NoteOn { .. } if self.heard.len() == limits::MAX_NOTES => {
                return Err(too_many_notes());
            }
            Event::NoteOn { key, velocity, slide_from, mono, .. } => {
                // A drum's key names the drum, so no tuning may move it.
                let percussion = self.interpreter.is_percussion(number);
                let detuning =
                    if percussion { 0.0 } else { self.interpreter.detuning(number, key) };
                let mut note = Note::new(now, f64::INFINITY, key + detuning);
                note.velocity = velocity;
                note.voice = number.into();
                note.bank = self.interpreter.bank(number);
                let controls = self.interpreter.controls(number, None);
                let is_earlier =
                    |(_, held): (f32, usize)| self.heard[held].note.start <= now - TOGETHER_SECONDS;
                if let Some(from) = slide_from {
                    note.techniques.slide_in = Some((from - key) as i8);
                } else if controls.portamento && *has_played {
                    note.techniques.legato = Some(Legato::Slide);
                } else if controls.legato && keys.newest_held().is_some_and(is_earlier) {
                    note.techniques.legato = Some(Legato::Slur);
                }
                if mono {
                    keys.silence(now, &mut self.heard);
                }
                *has_played = true;
                keys.press(key, self.heard.len());
                self.heard.push(Heard { track, percussion, released: false, note, key: key as u8 });
            }
            Event::NoteOff(key) => self.release(now, track, number, key),
            Event::Zones(changed) => {
                let channels = self.channels.iter_mut().zip(0..16);
                let changed = channels.filter(|(_, number)| changed >> number & 1 == 1);
                changed.for_each(|(channel, _)| channel.keys.silence(now, &mut self.heard));
                return self.record_all(now);
            }
            Event::Parameter => return self.record_all(now),
            _ => {}
        }
        reached.try_for_each(|number| {
            let keys = &mut self.channels[usize::from(number)].keys;
            match event {
                Event::AllNotesOff => keys.release_all(now, &mut self.heard),
                Event::AllSoundOff => keys.silence(now, &mut self.heard),
                _ => {}
            }
            self.record(now, number)
        })
    }

    /// Releases a key. If that ends a slur from a key that is still down, the slur goes back to it.
    fn release(&mut self, now: f64, track: usize, number: u8, key: f32) {
        let is_legato = self.interpreter.controls(number, None).legato;
        let (keys, heard) = (&mut self.channels[usize::from(number)].keys, &mut self.heard);
        let newest = is_legato.then(|| keys.newest_held()).flatten();
        keys.release(key, track, now, heard);
        let ends_slur = newest.is_some_and(|(newest, note)| {
            newest == key && heard[note].note.techniques.legato == Some(Legato::Slur)
        });
        if ends_slur
            && heard.len() < limits::MAX_NOTES
            && let Some((under, note)) = keys.newest_held()
            && (under - key).abs() <= SLUR_FRETS
        {
            let mut again = heard[note].clone();
            again.note.start = now;
            again.note.techniques.legato = Some(Legato::Slur);
            keys.release(under, again.track, now, heard);
            keys.press(under, heard.len());
            heard.push(again);
        }
    }

    pub(super) fn send_sysex(&mut self, now: f64, data: &[u8]) -> Result<(), ReadError> {
        if self.interpreter.receive_sysex(data) { self.record_all(now) } else { Ok(()) }
    }

    /// Records a channel's controls. One message may reach many channels and keys, so the limit on
    /// events is checked here as well as in the file.
    fn record(&mut self, now: f64, number: u8) -> Result<(), ReadError> {
        let Channel { keys, history, .. } = &mut self.channels[usize::from(number)];
        keys.follow_pedals(self.interpreter.controls(number, None), now, &mut self.heard);
        let controls = |key| {
            let mut controls = self.interpreter.controls(number, key);
            // Drums are tuned by bending them, which leaves their keys alone.
            if self.interpreter.is_percussion(number) {
                controls.bend += self.interpreter.channel_tuning(number);
            }
            controls
        };
        self.events += 1 + history.record(now, controls);
        if self.events > limits::MAX_EVENTS { Err(too_many_events()) } else { Ok(()) }
    }

    fn record_all(&mut self, now: f64) -> Result<(), ReadError> {
        (0..self.channels.len()).try_for_each(|number| self.record(now, number as u8))
    }

    pub(super) fn release_all(&mut self, now: f64) {
        self.channels.iter_mut().for_each(|channel| channel.keys.silence(now, &mut self.heard));
    }

    /// The note that the last key started.
    pub fn last_note(&mut self) -> Option<&mut Note> {
        self.heard.last_mut().map(|heard| &mut heard.note)
    }

    /// All notes of a file that ends at `end`, with times counted from `origin`.
    pub fn finish(mut self, end: f64, origin: f64) -> Vec<Heard> {
        self.channels.iter_mut().for_each(|channel| channel.keys.finish(end, &mut self.heard));
        let add_curves: Vec<_> = self.channels.iter().map(|c| c.history.finish(origin)).collect();
        for Heard { note, key, .. } in &mut self.heard {
            add_curves[usize::from(note.voice)](note, *key);
            note.start -= origin;
            note.end -= origin;
            note.pedal_end = note.pedal_end.map(|end| end - origin);
        }
        self.heard
    }
}
