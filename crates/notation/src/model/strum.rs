//! Strums of named chords, and the notes that they give on a guitar in some tuning.

use std::collections::HashMap;
use std::sync::Arc;

use tirando_guitar::tunings;
use tirando_hand::Neck;
use tirando_hand::chord::{Chord, Shape, Step};

use super::{Direction, Note, Part};

/// A shorter gap between two strums does not stop the strings.
const GAP_SECONDS: f64 = 1e-3;

/// A chord that a score names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// As it is written.
    pub name: String,
    /// What it sounds without a capo.
    pub chord: Chord,
    /// The shape that the score gives for it.
    pub shape: Option<Shape>,
}

impl Symbol {
    /// A shape gives the chord where the name is no usual one. None if neither does.
    pub fn new(name: &str, shape: Option<Shape>, tuning: &[f32]) -> Option<Self> {
        let fitting = shape.filter(|shape| shape.frets().len() == tuning.len());
        let sounded =
            || Chord::from_keys(fitting?.pitches(tuning).map(|pitch| pitch.round() as u8));
        let chord = name.parse().ok().or_else(sounded)?;
        let name = if name.is_empty() { chord.to_string() } else { name.to_owned() };
        Some(Self { name, chord, shape })
    }
}

/// One step of the right hand on a chord.
#[derive(Clone, Debug, PartialEq)]
pub struct Strum {
    pub symbol: Arc<Symbol>,
    pub step: Step,
    /// Times, strength, curves and marks, which all its notes share.
    pub note: Note,
}

/// A chord that a score names, from the moment at which the hand takes its shape.
#[derive(Clone, Debug, PartialEq)]
pub struct ChordChange {
    /// When it is first struck, in seconds.
    pub start: f64,
    /// Its name as the score has it, or as it is after a transposition.
    pub name: String,
    /// What it sounds without a capo.
    pub chord: Chord,
    /// Its frets, counted from the capo.
    pub shape: Shape,
}

impl Part {
    /// The notes of its named chords on this neck, and the changes of chord. None if it has none.
    #[doc(hidden)]
    pub fn voiced_on(&self, neck: &Neck, semitones: f32) -> Option<(Vec<Note>, Vec<ChordChange>)> {
        if self.strums.is_empty() || self.notes.iter().all(|note| note.voice != Note::CHORD_VOICE) {
            return None;
        }
        let voicing = Voicing {
            tuning: neck.tuning(),
            capo: neck.capo(),
            transposition: semitones.round() as i32,
            is_own_tuning: self.tuning.as_deref().unwrap_or(&tunings::GUITAR) == neck.tuning(),
        };
        let (mut notes, changes) = voicing.play(&self.strums);
        notes.iter_mut().for_each(|note| note.pitch += semitones - semitones.round());
        Some((notes, changes))
    }
}

/// The guitar that plays the strums.
pub(crate) struct Voicing<'a> {
    pub tuning: &'a [f32],
    pub capo: u8,
    pub transposition: i32,
    /// Whether the score's shapes were written for this tuning.
    pub is_own_tuning: bool,
}

impl Voicing<'_> {
    /// The notes of the strums, in their order, and each change of chord.
    pub fn play(&self, strums: &[Strum]) -> (Vec<Note>, Vec<ChordChange>) {
        let (mut notes, mut changes) = (Vec::<Note>::new(), Vec::<ChordChange>::new());
        // A player keeps one shape for a chord throughout a song.
        let mut shapes: HashMap<&Symbol, Option<Shape>> = HashMap::new();
        let mut ringing: Vec<usize> = Vec::new();
        let mut before: Option<&Strum> = None;
        for strum in strums {
            let last_shape = changes.last().map(|change| change.shape);
            let chosen = || self.shape(&strum.symbol, last_shape.as_ref());
            let Some(shape) = *shapes.entry(&strum.symbol).or_insert_with(chosen) else { continue };
            let before = before.replace(strum).filter(|before| before.symbol == strum.symbol);
            if before.is_none() {
                let name = match self.transposition.rem_euclid(12) {
                    0 => strum.symbol.name.clone(),
                    semitones => strum.symbol.chord.transposed(semitones).to_string(),
                };
                let chord = strum.symbol.chord.transposed(self.transposition);
                changes.push(ChordChange { start: strum.note.start, name, chord, shape });
            }
            let is_held = before.is_some_and(|b| b.note.end + GAP_SECONDS > strum.note.start);
            let struck = self.notes(strum, shape);
            ringing.retain(|&index| {
                let note = &notes[index];
                let is_stopped = note.techniques.dead || note.techniques.staccato;
                is_held && !is_stopped && struck.iter().all(|other| other.string != note.string)
            });
            ringing.iter().for_each(|&index| notes[index].end = strum.note.end);
            ringing.extend(notes.len()..notes.len() + struck.len());
            notes.extend(struck);
        }
        (notes, changes)
    }

    fn shape(&self, symbol: &Symbol, before: Option<&Shape>) -> Option<Shape> {
        let chord = symbol.chord.transposed(self.transposition);
        let fits = |shape: &Shape| {
            let sounded = || shape.pitches(self.tuning).map(|pitch| pitch.round() as u8 % 12);
            let is_in_chord = |class| chord.pitch_classes().any(|own| own == class);
            shape.frets().len() == self.tuning.len()
                && (self.is_own_tuning && self.transposition == 0
                    || sounded().all(is_in_chord) && sounded().any(|class| class == chord.root()))
        };
        symbol.shape.filter(fits).or_else(|| chord.shape(self.tuning, before))
    }

    fn notes(&self, strum: &Strum, shape: Shape) -> Vec<Note> {
        let seconds = shape.plucks(strum.step).last().map_or(0.0, |pluck| pluck.delay_seconds);
        let direction = if strum.step == Step::Up { Direction::Up } else { Direction::Down };
        let notes = shape.plucks(strum.step).map(|pluck| {
            let mut note = strum.note.clone();
            let open = self.tuning[usize::from(pluck.string) - 1] + f32::from(self.capo);
            note.pitch = open + f32::from(pluck.fret);
            note.string = Some(pluck.string);
            note.fret = Some(pluck.fret);
            note.voice = Note::CHORD_VOICE;
            note.velocity *= pluck.velocity / Note::MEZZOFORTE;
            note.techniques.dead |= pluck.muted;
            note.techniques.strum = (seconds > 0.0).then_some((direction, seconds));
            note
        });
        notes.collect()
    }
}
