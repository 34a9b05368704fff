//! The one model that every format is read into: parts made of notes, timed in seconds.

mod bar;
mod curve;
mod excerpt;
mod note;
mod strum;

pub use bar::{Bar, SteadyTempo};
pub use curve::{Change, Curve};
pub use note::{Direction, Harmonic, Legato, Note, Techniques};
pub use strum::ChordChange;
pub(crate) use strum::{Strum, Symbol, Voicing};

/// A piece of music as a file gives it, with repeats written out and tempo applied.
///
/// ```
/// use tirando_notation::{Note, Part, Score};
///
/// let notes = vec![Note::new(0.0, 0.5, 64.0), Note::new(0.5, 2.0, 67.0)];
/// let score = Score::new(vec![Part::new(notes)]);
/// assert_eq!(score.seconds(), 2.0);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The title, on one line, if the file gives one.
    pub title: Option<String>,
    /// The parts, in the file's order. A reader leaves out those without notes.
    pub parts: Vec<Part>,
    /// The parts for drums, which no guitar plays. A pitch is a key of General MIDI's kit.
    pub percussion: Vec<Part>,
    /// The parts that the file mutes, without their notes.
    pub muted: Vec<Part>,
    /// The bars in playing order. SKINI, and MIDI that is timed in seconds, have none.
    pub bars: Vec<Bar>,
    /// The tempo at the start in quarter notes a minute, if the score has bars.
    pub bpm: Option<f64>,
    /// What was left out or had to be assumed, a sentence each, for the user to read.
    pub warnings: Vec<String>,
}

impl Score {
    /// A score of these parts, without a title.
    pub fn new(parts: Vec<Part>) -> Self {
        Self { parts, ..Self::default() }
    }

    /// Every note, part by part.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.parts.iter().flat_map(|part| &part.notes)
    }

    /// When the last note ends.
    pub fn seconds(&self) -> f64 {
        self.notes().map(Note::sounds_until).fold(0.0, f64::max)
    }
}

/// One track or part of a file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its name, on one line, if the file gives one.
    pub name: Option<String>,
    /// The number by which [`ReadOptions::track`](crate::ReadOptions::track) chooses it, from 1.
    pub track: usize,
    /// Whether the file means this part for one player. A MIDI track promises no such thing: it
    /// may hold one voice of a solo, or a whole band.
    pub one_player: bool,
    /// The open strings as MIDI pitches without the capo, string 1 first, if the file gives them.
    pub tuning: Option<Vec<f32>>,
    /// The fret of the capo; 0 is none.
    pub capo: u8,
    /// The notes, in the order of their starts, and of their pitches within a chord.
    pub notes: Vec<Note>,
    /// The General MIDI program that it starts with, from 0, if the file gives one.
    pub program: Option<u8>,
    /// The later programs, in order, each with its time in seconds.
    pub program_changes: Vec<(f64, u8)>,
    /// Whether each string is doubled, as on a twelve-string guitar.
    #[doc(hidden)]
    pub has_courses: bool,
    /// What the notes of `Note::CHORD_VOICE` were made from, to voice them anew on another neck.
    #[doc(hidden)]
    pub strums: Vec<Strum>,
    /// Which guitar controller played it, in a file with a channel for each string. Parts of
    /// different controllers never share a guitar.
    #[doc(hidden)]
    pub controller: usize,
    /// Whether a capo in the options is meant for other parts of the band.
    #[doc(hidden)]
    pub ignores_capo: bool,
    /// Whether a tuning in the options is meant for other parts of the band.
    #[doc(hidden)]
    pub ignores_tuning: bool,
}

/// A sound of a MIDI synthesizer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Patch {
    /// 0 is General MIDI's.
    pub bank: u8,
    /// From 0.
    pub program: u8,
}

impl Part {
    /// A part of these notes, for any tuning.
    pub fn new(notes: Vec<Note>) -> Self {
        Self { track: 1, notes, ..Self::default() }
    }

    /// The sound that the file asks for in one of its notes, if it gives a program.
    #[doc(hidden)]
    pub fn patch_of(&self, note: &Note) -> Option<Patch> {
        // The times of notes are rounded, and may lie a hair before a change that is meant for them.
        let begun = self.program_changes.partition_point(|change| change.0 <= note.start + 1e-6);
        let program = self.program_changes[..begun].last().map(|change| change.1).or(self.program);
        program.map(|program| Patch { bank: note.bank, program })
    }

    /// Selects a program from this time on. Calls come in the order of time.
    pub(crate) fn set_program(&mut self, seconds: f64, program: u8) {
        let in_force = self.program_changes.last().map(|change| change.1).or(self.program);
        if seconds <= 0.0 {
            self.program = Some(program);
        } else if in_force != Some(program) {
            self.program_changes.push((seconds, program));
        }
    }
}
