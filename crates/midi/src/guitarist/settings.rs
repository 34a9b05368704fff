//! The choices that a player makes before playing.

use tirando_guitar::{Command, MAX_STRINGS, tunings};

use super::search::LAST_FRET;
use super::voice::Hold;
use super::{Guitarist, Out, on_string};
use crate::{MidiMode, Neck, Style};

/// What the keys do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlayMode {
    /// Each key plucks its note.
    #[default]
    Poly,
    /// One note sounds at a time, and overlapping keys slur or slide.
    Solo,
    /// Keys below C5 hold a chord silently, and the [keys from C5](Guitarist::strum_keys) play it.
    Strum,
    /// As `Strum`, but the [pattern](Guitarist::set_pattern) plays whenever a chord is held.
    Pattern,
}

impl PlayMode {
    /// Every mode, with its name.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Poly, "poly"),
        (Self::Solo, "solo"),
        (Self::Strum, "strum"),
        (Self::Pattern, "pattern"),
    ];
}

/// Semitones by which the strings are tuned away from the instrument's own pitches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tuning {
    /// Added to every string, and to the last one as well.
    all: i8,
    last: i8,
    /// Added to the strings of a six-string instrument, string 1 first.
    six: [i8; 6],
}

impl Tuning {
    /// The usual tunings, by their names on a guitar. The open ones need six strings.
    pub const ALL: &[(Self, &str)] = &[
        (Self::lowered(0, 0), "standard"),
        (Self::lowered(0, -2), "drop d"),
        (Self::lowered(-1, 0), "half step down"),
        (Self::lowered(-2, 0), "whole step down"),
        (Self::lowered(-2, -2), "drop c"),
        (Self::open(tunings::DADGAD), "dadgad"),
        (Self::open(tunings::OPEN_G), "open g"),
        (Self::open(tunings::OPEN_D), "open d"),
        (Self::open(tunings::OPEN_E), "open e"),
    ];

    const fn lowered(all: i8, last: i8) -> Self {
        Self { all, last, six: [0; 6] }
    }

    const fn open(pitches: [f32; 6]) -> Self {
        let (mut six, mut string) = ([0; 6], 0);
        while string < six.len() {
            six[string] = (pitches[string] - tunings::GUITAR[string]) as i8;
            string += 1;
        }
        Self { all: 0, last: 0, six }
    }
}

impl Guitarist {
    /// Moves to another guitar, or one that was reset. Notes are forgotten; controllers, the
    /// technique and the capo stay.
    pub fn change_guitar(&mut self, tuning: &[f32]) {
        self.own_neck = Neck::unchecked(tuning.iter().copied(), 0);
        self.retune();
        self.forget_notes();
        self.voices = Default::default();
        self.guitar_capo = None;
        self.volume.level = 1.0;
        self.volume.gain = 1.0;
    }

    /// Starts again on a guitar that was reset. Notes, techniques and what a Reset All Controllers
    /// message resets are forgotten. Settings, bend ranges and MPE zones stay.
    pub fn reset(&mut self) {
        self.change_guitar(self.own_neck.clone().tuning());
        self.technique.reset();
        self.interpreter.reset_controllers();
    }

    /// Sets what the MIDI channels mean.
    pub fn set_mode(&mut self, mode: MidiMode) {
        self.interpreter.set_mode(mode);
    }

    /// Sets how far a full pitch bend goes, on every channel but MPE's member channels.
    pub fn set_bend_range(&mut self, semitones: u8) {
        self.interpreter.set_bend_range(semitones.into());
    }

    /// Sets how far a full pitch bend goes on MPE's member channels. It starts at 48 semitones.
    pub fn set_mpe_bend_range(&mut self, semitones: u8) {
        self.interpreter.set_member_bend_range(semitones.into());
    }

    /// Sets what the keys do. A change ends all notes.
    pub fn set_play_mode(&mut self, mode: PlayMode, out: impl FnMut(Command)) {
        if std::mem::replace(&mut self.play_mode, mode) != mode {
            self.choke(|_| true, out);
        }
    }

    /// Sets whose habits the choice of strings follows.
    pub fn set_style(&mut self, style: Style) {
        self.style = style;
    }

    /// Keeps the index finger at this fret above the capo, wherever the notes allow it.
    pub fn force_position(&mut self, fret: Option<u8>) {
        self.forced_position = fret.map(|fret| fret.clamp(1, LAST_FRET as u8));
    }

    /// Plays every note that it reaches on this string, counted from 1.
    pub fn force_string(&mut self, string: Option<u8>) {
        self.forced_string = string.and_then(|string| usize::from(string).checked_sub(1));
    }

    /// Retunes the strings. Sounding notes keep their pitches.
    pub fn set_tuning(&mut self, tuning: Tuning, mut out: impl FnMut(Command)) {
        self.tuning = tuning;
        self.retune();
        for string in self.neck.strings() {
            if self.voices[string].hold == Hold::Free {
                let offset = self.tuning_offset(string);
                self.voices[string].set_transposition(offset, &mut on_string(string, &mut out));
            }
        }
    }

    /// Plays the same shapes from this fret, so that every later note sounds that much higher.
    /// The capo itself is put on by [`Command::Capo`]; [`forward`](Self::forward) does both.
    pub fn set_capo(&mut self, fret: u8) {
        self.neck.capo = fret;
        self.guitar_capo = None;
    }

    /// Passes on a command for the guitar that comes from elsewhere, and takes note of it.
    ///
    /// A capo waits for the sounding notes to end, an amplitude is combined with MIDI's volume,
    /// and a panic also ends the guitarist's notes, pattern and techniques.
    pub fn forward(&mut self, command: Command, mut out: impl FnMut(Command)) {
        match command {
            Command::Capo(fret) => {
                // Sounding notes are stopped at their own frets, so lowering it changes none.
                let before = self.guitar_capo.unwrap_or(self.neck.capo);
                let fret_now = if self.is_sounding() { before.min(fret) } else { fret };
                self.neck.capo = fret;
                self.guitar_capo = Some(fret_now);
                out(Command::Capo(fret_now));
            }
            Command::Amplitude(level) => {
                self.volume.level = level;
                out(self.volume.command());
            }
            Command::Panic => self.panic(&mut out),
            command => out(command),
        }
    }

    /// Sets the pluck point of later notes, as a share of the string from the bridge; 0 is the
    /// instrument's own. The key switches for sul tasto and sul ponticello override it.
    pub fn set_pluck_point(&mut self, share: f32) {
        self.technique.hand.pluck_point = if share > 0.0 { share.min(1.0) } else { 0.0 };
    }

    pub(super) fn follow_capo(&mut self, out: Out) {
        if self.guitar_capo.is_some_and(|fret| fret != self.neck.capo) && !self.is_sounding() {
            self.forward(Command::Capo(self.neck.capo), out);
        }
    }

    pub(super) fn tuning_offset(&self, string: usize) -> f32 {
        self.neck.tuning()[string] - self.own_neck.tuning()[string]
    }

    fn is_sounding(&self) -> bool {
        self.voices.iter().any(|voice| voice.hold != Hold::Free)
    }

    fn retune(&mut self) {
        let (Tuning { all, last, six }, own) = (self.tuning, self.own_neck.tuning());
        let mut offsets = [all; MAX_STRINGS];
        offsets[own.len().saturating_sub(1)] += last;
        offsets.iter_mut().zip(six).filter(|_| own.len() == 6).for_each(|(sum, own)| *sum += own);
        let pitches = own.iter().zip(offsets).map(|(pitch, offset)| pitch + f32::from(offset));
        self.neck = Neck::unchecked(pitches, self.neck.capo);
    }
}
