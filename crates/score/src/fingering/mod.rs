//! Which guitar, string and fret plays each note.

mod adapt;
mod attempt;
mod context;
mod demand;
mod ensemble;
pub mod learning;
mod options;
mod report;
mod search;

use tirando_guitar::Instrument;
use tirando_hand::fingering::{ALONE_SECONDS, CHORD_SECONDS, Demand, costs, hand, neck, shape};

pub(crate) use adapt::neck_shift;
pub use options::FingeringOptions;
pub use tirando_hand::{FingeringError, Neck, Style};

use tirando_notation::internal::ChordChange;

use crate::{Bar, Note, Part, Score};
use report::Report;

/// A score laid out on the necks of as many guitars as it takes. It displays as tablature.
///
/// The score's own strings and frets are kept. The others come from a search over the whole piece
/// for the places that a player of the [`Style`] would choose, in time that grows linearly with the piece.
///
/// ```
/// use tirando_guitar::Instrument;
/// use tirando_score::{Fingering, FingeringOptions, Note, Part, Score};
///
/// let chord = [48.0, 52.0, 55.0, 60.0, 64.0].map(|pitch| Note::new(0.0, 1.0, pitch));
/// let score = Score::new(vec![Part::new(chord.to_vec())]);
/// let fingering = Fingering::new(&score, &Instrument::linear(), &FingeringOptions::default())?;
/// let frets: Vec<u8> = fingering.notes().iter().map(|note| note.fret()).collect();
/// assert_eq!(frets, [3, 2, 0, 1, 0]);
/// # Ok::<(), tirando_score::FingeringError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fingering {
    pub(crate) guitars: Vec<Neck>,
    pub(crate) notes: Vec<FingeredNote>,
    /// The score's bars, at the tempo that is played.
    pub(crate) bars: Vec<Bar>,
    /// The shapes of the chords that the score names.
    pub(crate) chords: Vec<ChordChange>,
    pub(crate) warnings: Vec<String>,
    pub(crate) octave_high: bool,
    style: Style,
}

impl Fingering {
    /// Fingers a score for an instrument, whose tuning holds unless score or options give one.
    ///
    /// No note is dropped without a warning. The lowest string is tuned down for notes just under
    /// it, notes further off the neck move by octaves, and more guitars take what one cannot play:
    /// see [`warnings`](Self::warnings).
    ///
    /// # Errors
    /// If an option, a tuning or a note's value is out of range.
    pub fn new(
        score: &Score,
        instrument: &Instrument,
        options: &FingeringOptions,
    ) -> Result<Self, FingeringError> {
        options.check()?;
        Self::from_parts(score.parts.clone(), &score.bars, instrument, options)
    }

    /// As [`new`](Self::new), without a copy of the notes, and at any tempo.
    pub(crate) fn from_parts(
        parts: Vec<Part>,
        bars: &[Bar],
        instrument: &Instrument,
        options: &FingeringOptions,
    ) -> Result<Self, FingeringError> {
        let mut report = Report::default();
        let style = options.style.unwrap_or_else(|| Style::of(instrument));
        let mut chords = Vec::new();
        let groups =
            adapt::groups(parts, &instrument.tuning(), style, options, &mut report, &mut chords)?;
        let bars = bars.iter().map(|bar| bar.faster(options.tempo)).collect();
        let octave_high = adapt::looks_an_octave_high(&groups);
        let (guitars, mut notes) = ensemble::arrange(&groups, &mut report);
        drop(groups);
        // Unlike a stable sort, this needs no second buffer of notes.
        notes.sort_unstable_by(|a, b| {
            let by_start = a.note.start.total_cmp(&b.note.start);
            let by_place = (a.guitar, a.string).cmp(&(b.guitar, b.string));
            by_start.then(a.note.pitch.total_cmp(&b.note.pitch)).then(by_place)
        });
        Ok(Self {
            guitars,
            notes,
            bars,
            chords,
            warnings: report.into_warnings(),
            octave_high,
            style,
        })
    }

    /// How each guitar is set up, guitar 1 first.
    pub fn guitars(&self) -> &[Neck] {
        &self.guitars
    }

    /// The notes by start, then by pitch. Voices that start one pitch together share one note.
    pub fn notes(&self) -> &[FingeredNote] {
        &self.notes
    }

    /// The style that it is fingered, and performed, in.
    pub fn style(&self) -> Style {
        self.style
    }

    /// All that differs from the score, a sentence each, for the user to read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the score seems to hold guitar music as it is written, an octave above its sound.
    pub fn looks_an_octave_high(&self) -> bool {
        self.octave_high
    }
}

/// A note with its place on a neck. No two overlap on one string.
#[derive(Clone, Debug, PartialEq)]
pub struct FingeredNote {
    pub(crate) note: Note,
    pub(crate) guitar: u16,
    pub(crate) string: u8,
    pub(crate) fret: u8,
}

impl FingeredNote {
    /// The note as it is played: with tempo and transposition applied, and ending early where its
    /// string or its finger is needed elsewhere.
    pub fn note(&self) -> &Note {
        &self.note
    }

    /// The guitar, from 1.
    pub fn guitar(&self) -> u16 {
        self.guitar
    }

    /// The string, 1 being nearest the floor.
    pub fn string(&self) -> u8 {
        self.string
    }

    /// The stopped fret, counted from the capo. Under a natural harmonic it is 0.
    pub fn fret(&self) -> u8 {
        self.fret
    }
}

/// The pitch of the open or stopped string: the note's own, unless it is a harmonic.
pub(crate) fn stopped_pitch(note: &Note) -> f32 {
    note.pitch - note.techniques.harmonic.map_or(0.0, |harmonic| harmonic.semitones())
}
