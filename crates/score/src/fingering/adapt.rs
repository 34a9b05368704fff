//! Applies the options to a score, and gathers its parts into what one player might take.

use std::collections::HashMap;

use tirando_hand::fingering::note_out_of_range;
use tirando_notation::internal::ChordChange;

use super::neck::LAST_GIVEN_FRET;
use super::report::Report;
use super::{FingeringError, FingeringOptions, Neck, Style, stopped_pitch};
use crate::{Change, Curve, Note, Part, limits};

/// Fewer notes than this say little about a piece's range.
const NOTES_TO_JUDGE_RANGE: usize = 16;

/// Notes for one neck: a player's part, or all the tracks that might be one player's.
pub(super) struct Group {
    pub neck: Neck,
    pub style: Style,
    pub may_retune: bool,
    /// Each track's notes. A note has a string only if it can be played there, and then a fret.
    pub tracks: Vec<Vec<Note>>,
    pub one_player: bool,
    controller: usize,
}

pub(super) fn groups(
    parts: Vec<Part>,
    own_tuning: &[f32],
    style: Style,
    options: &FingeringOptions,
    report: &mut Report,
    chords: &mut Vec<ChordChange>,
) -> Result<Vec<Group>, FingeringError> {
    let mut clock = Clock { tempo: options.tempo, curves: HashMap::new() };
    let mut groups: Vec<Group> = Vec::new();
    for mut part in parts.into_iter().filter(|part| !part.notes.is_empty()) {
        check(&part, options.tempo)?;
        let options = &options.for_part(&part);
        let neck = options.neck(&part, own_tuning)?;
        let voiced = part.voiced_on(&neck, options.transpose);
        let mut notes = std::mem::take(&mut part.notes);
        notes.retain(|note| voiced.is_none() || note.voice != Note::CHORD_VOICE);
        for note in &mut notes {
            *note = clock.scale(note);
            let given = note.string.is_some() && options.transpose.round() == 0.0;
            place(note, &part, &neck, options);
            if given && note.string.is_none() {
                report.restrung.add(note);
            }
        }
        if let Some((strummed, changes)) = voiced {
            notes.extend(strummed.iter().map(|note| clock.scale(note)));
            notes.sort_by(|a, b| a.start.total_cmp(&b.start));
            chords.extend(
                changes.into_iter().map(|it| ChordChange { start: it.start / options.tempo, ..it }),
            );
        }
        let may_retune = options.tuning.is_none() && notes.iter().all(|note| note.string.is_none());
        let shares = |group: &&mut Group| {
            !group.one_player
                && !part.one_player
                && group.controller == part.controller
                && group.neck == neck
        };
        if let Some(group) = groups.iter_mut().find(shares) {
            group.may_retune &= may_retune;
            group.tracks.push(notes);
        } else {
            groups.push(Group {
                neck,
                style,
                may_retune,
                tracks: vec![notes],
                one_player: part.one_player,
                controller: part.controller,
            });
        }
    }
    Ok(groups)
}

fn check(part: &Part, tempo: f64) -> Result<(), FingeringError> {
    for (index, note) in part.notes.iter().enumerate() {
        let times = note.start >= 0.0 && note.end >= note.start && note.sounds_until().is_finite();
        if !times || !(-128.0..=256.0).contains(&note.pitch) || !note.velocity.is_finite() {
            return Err(note_out_of_range(part.track, index + 1));
        }
        if note.sounds_until() / tempo > limits::MAX_SECONDS {
            return Err(FingeringError::TooLong);
        }
    }
    Ok(())
}

/// The index of the note's string, if the score gives one that this neck has.
fn string_index(note: &Note, part: &Part, neck: &Neck) -> Option<usize> {
    let strings = neck.tuning().len();
    let fits = part.tuning.as_ref().is_none_or(|tuning| tuning.len() == strings);
    let index = usize::from(note.string?).checked_sub(1)?;
    (fits && index < strings).then_some(index)
}

/// The semitones by which the tuning and the capo of the options move a note, as the fingers stay.
/// None if the score gives only its pitch, which stays.
pub(crate) fn neck_shift(
    note: &Note,
    part: &Part,
    neck: &Neck,
    options: &FingeringOptions,
) -> Option<f32> {
    let capo_shift = f32::from(neck.capo()) - f32::from(part.capo);
    if note.voice == Note::CHORD_VOICE && !part.strums.is_empty() {
        // In another tuning, a named chord gets a new shape with the same sound.
        return Some(capo_shift);
    }
    let index = string_index(note, part, neck)?;
    let open = (stopped_pitch(note) - f32::from(note.fret?) - f32::from(part.capo)).round();
    Some(capo_shift + options.tuning.as_ref().map_or(0.0, |tuning| tuning[index] - open))
}

/// Gives the note its pitch on this neck, and keeps its string if that can sound it.
fn place(note: &mut Note, part: &Part, neck: &Neck, options: &FingeringOptions) {
    note.pitch += neck_shift(note, part, neck, options).unwrap_or(0.0);
    note.pitch += options.transpose;
    let index = string_index(note, part, neck);
    let kept = index.filter(|_| options.transpose.round() == 0.0).and_then(|index| {
        let fret = (stopped_pitch(note) - neck.open(index)).round();
        (0.0..=f32::from(LAST_GIVEN_FRET)).contains(&fret).then_some((index as u8 + 1, fret as u8))
    });
    (note.string, note.fret) = kept.unzip();
}

/// Changes the tempo of notes, whose curves stay shared.
struct Clock {
    tempo: f64,
    /// Each curve that has been met, which keeps its address in use, and its scaled copy.
    curves: HashMap<*const Change, (Curve, Curve)>,
}

impl Clock {
    fn scale(&mut self, note: &Note) -> Note {
        let mut scaled = note.clone();
        if self.tempo != 1.0 {
            scaled.start /= self.tempo;
            scaled.end /= self.tempo;
            scaled.pedal_end = note.pedal_end.map(|end| end / self.tempo);
            scaled.bend = self.curve(&note.bend);
            scaled.volume = self.curve(&note.volume);
            scaled.pan = self.curve(&note.pan);
            scaled.modulation = self.curve(&note.modulation);
            scaled.brightness = self.curve(&note.brightness);
            let marks = &mut scaled.techniques;
            marks.tremolo_hertz = marks.tremolo_hertz.map(|hertz| hertz * self.tempo as f32);
            marks.strum = marks.strum.map(|(way, seconds)| (way, seconds / self.tempo as f32));
        }
        scaled
    }

    fn curve(&mut self, curve: &Curve) -> Curve {
        if curve.changes().is_empty() {
            return curve.clone();
        }
        let scale = |change: &Change| Change {
            start: change.start / self.tempo,
            seconds: change.seconds / self.tempo as f32,
            value: change.value,
        };
        let scaled = || Curve::new(curve.at(f64::MIN), curve.changes().iter().map(scale));
        self.curves
            .entry(curve.changes().as_ptr())
            .or_insert_with(|| (curve.clone(), scaled()))
            .1
            .clone()
    }
}

/// Such a piece never uses the lowest octave (drop D allowed for), yet climbs to the twelfth fret.
pub(super) fn looks_an_octave_high(groups: &[Group]) -> bool {
    let notes = || groups.iter().flat_map(|group| group.tracks.iter().flatten());
    groups.first().is_some_and(|Group { neck, .. }| {
        let top = neck.opens().fold(f32::MIN, f32::max);
        notes().count() >= NOTES_TO_JUDGE_RANGE
            && notes().all(|note| note.string.is_none() && note.pitch >= neck.lowest() + 10.0)
            && notes().any(|note| note.pitch >= top + 12.0)
    })
}
