//! Carries out commands and MIDI on the audio thread, each on its own frame.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;
use tirando_guitar::{Command, Renderer};
use tirando_midi::{Clock, Guitarist};

/// Something to play. MIDI and pitches go to the guitarist, who plays the first guitar.
#[derive(Clone, Debug)]
pub(crate) enum Play {
    Command(u16, Command),
    /// The bytes of a short message, and how many there are.
    Midi([u8; 3], usize),
    /// The sender keeps a reference, so the audio thread never frees the bytes.
    SysEx(Arc<[u8]>),
    NoteOn {
        pitch: f32,
        velocity: f32,
    },
    NoteOff {
        pitch: f32,
    },
}

impl Play {
    pub fn midi(message: &[u8]) -> Self {
        if message.first() == Some(&0xF0) {
            return Self::SysEx(message.into());
        }
        let bytes = std::array::from_fn(|index| message.get(index).copied().unwrap_or(0));
        Self::Midi(bytes, message.len().min(3))
    }

    fn guitar(&self) -> u16 {
        if let Self::Command(guitar, _) = self { *guitar } else { 1 }
    }
}

#[derive(Debug)]
struct Waiting {
    frame: u64,
    /// Counts up in the order of arrival.
    serial: u64,
    play: Play,
}

/// The earliest is the greatest, since a `BinaryHeap` gives that first.
impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.frame, other.serial).cmp(&(self.frame, self.serial))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}

#[derive(Debug)]
pub(crate) struct Performer {
    pub renderer: Renderer,
    waiting: BinaryHeap<Waiting>,
    serial: u64,
}

impl Performer {
    pub fn new(renderer: Renderer) -> Self {
        let waiting = BinaryHeap::with_capacity(renderer.player().vacancies());
        Self { renderer, waiting, serial: 0 }
    }

    pub fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Plays something now if its frame has come, and otherwise keeps it until then.
    pub fn accept(&mut self, frame: u64, play: Play, guitarist: &mut Guitarist) {
        self.serial += 1;
        let waiting = Waiting { frame, serial: self.serial, play };
        if frame <= self.renderer.player().frame() {
            self.perform(waiting, guitarist);
        } else if self.waiting.len() < self.waiting.capacity() {
            self.waiting.push(waiting);
        }
    }

    /// Plays what is due, and returns how many frames may be rendered before the next is.
    pub fn play_due(&mut self, guitarist: &mut Guitarist) -> u64 {
        let now = self.renderer.player().frame();
        while self.waiting.peek().is_some_and(|next| next.frame <= now) {
            self.waiting.pop().into_iter().for_each(|due| self.perform(due, guitarist));
        }
        let clock = Clock::of(self.renderer.player());
        let until_step =
            clock.play_due(guitarist, |command| _ = self.renderer.schedule(0, 1, command));
        let until_event = self.waiting.peek().map_or(u64::MAX, |next| next.frame - now);
        until_step.map_or(until_event, |frames| until_event.min(frames as u64))
    }

    fn perform(&mut self, Waiting { serial, play, .. }: Waiting, guitarist: &mut Guitarist) {
        let guitar = play.guitar();
        if let Play::Command(_, Command::Panic) = play {
            self.waiting.retain(|other| other.serial > serial || other.play.guitar() != guitar);
        }
        Clock::of(self.renderer.player()).set_time(guitarist);
        // The remote has checked each command, so none is refused here.
        let mut out = |command| _ = self.renderer.schedule(0, guitar, command);
        match play {
            Play::Command(1, command) => guitarist.forward(command, out),
            Play::Command(_, command) => out(command),
            Play::Midi(bytes, length) => guitarist.midi(&bytes[..length], out),
            Play::SysEx(bytes) => guitarist.midi(&bytes, out),
            Play::NoteOn { pitch, velocity } => guitarist.note_on(pitch, velocity, out),
            Play::NoteOff { pitch } => guitarist.note_off(pitch, out),
        }
    }
}
