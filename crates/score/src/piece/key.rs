//! Keeps a band in one key when a capo or a tuning moves the notes of some of its players.

use std::collections::{BTreeMap, BTreeSet};

use tirando_guitar::tunings;
use tirando_hand::fingering::neck::LAST_FRET;
use tirando_notation::internal::listed;

use super::band::{Band, WrittenFor};
use crate::error::Cause;
use crate::fingering::neck_shift;
use crate::options::PieceOptions;
use crate::{FingeringOptions, Note, Part};

/// Gives the capo and the tuning to the parts that they are meant for. If those then all move by
/// one interval, the rest of the band is moved by it too. If not, it warns.
pub(super) fn keep_one_key(
    band: &mut Band,
    fingering: &FingeringOptions,
    options: &PieceOptions,
) -> Result<(), Cause> {
    if !fingering.changes_neck() {
        return Ok(());
    }
    choose_parts(band, options);

    // For each track, and apart from it for its named chords, the cents that the notes move by.
    let mut shifts: BTreeMap<(usize, bool), BTreeSet<i32>> = BTreeMap::new();
    for (name, parts) in &band.sections {
        for part in parts {
            let shift_of = shift_by_options(part, &band.instruments[name].tuning(), fingering)?;
            for note in &part.notes {
                let own = shifts.entry((part.track, note.voice == Note::CHORD_VOICE)).or_default();
                own.extend(shift_of(note).map(|semitones| (100.0 * semitones).round() as i32));
            }
        }
    }
    for (part, _) in band.backing.iter().filter(|(_, is_percussion)| !is_percussion) {
        shifts.entry((part.track, false)).or_default();
    }
    let all = Vec::from_iter(BTreeSet::from_iter(shifts.values().flatten().copied()));
    match all[..] {
        [] if band.roles.is_empty() && options.track.is_some() && !shifts.is_empty() => band.warnings.push(
            "the capo and the tuning do not move a track that the sound bank plays alone; --transpose does".into(),
        ),
        [] | [0] => {}
        [cents] => move_the_rest(band, cents as f32 / 100.0, fingering)?,
        _ if shifts.len() > 1 => band.warnings.push(warning(&shifts)),
        _ => {}
    }
    Ok(())
}

/// A guitar's capo or tuning is not meant for the bass that plays with it, nor a bass's for a guitar.
fn choose_parts(band: &mut Band, options: &PieceOptions) {
    let has_guitar = band.roles.iter().any(|role| role.written_for == WrittenFor::Guitar);
    let several = band.sections.len() > 1;
    for (name, parts) in &mut band.sections {
        let usual_tuning = band.instruments[name].tuning();
        for part in parts {
            let is_for = |note: &Note, kind| band.roles[note.role].written_for == kind;
            part.ignores_capo =
                has_guitar && part.notes.iter().all(|note| is_for(note, WrittenFor::Bass));
            let own = part.tuning.as_ref().unwrap_or(&usual_tuning);
            let is_other = |tuning: &Vec<f32>| {
                tuning.len() != own.len() || tunings::is_bass(tuning) != tunings::is_bass(own)
            };
            part.ignores_tuning = several && options.tuning.as_ref().is_some_and(is_other);
            // A flute or a voice has frets only because the file's format needs them.
            for note in &mut part.notes {
                if has_guitar && is_for(note, WrittenFor::Other) {
                    note.string = None;
                    note.fret = None;
                }
            }
        }
    }
}

/// A function that gives the semitones by which the options move a note of the part. It gives
/// None for a note that they leave alone, and that so can follow the others.
fn shift_by_options<'a>(
    part: &'a Part,
    usual_tuning: &[f32],
    fingering: &FingeringOptions,
) -> Result<impl Fn(&Note) -> Option<f32> + use<'a>, Cause> {
    let options = fingering.for_part(part);
    let neck = options.neck(part, usual_tuning)?;
    let is_free = is_free(part, &options);
    Ok(move |note: &Note| neck_shift(note, part, &neck, &options).filter(|_| !is_free))
}

/// Whether the whole part can follow the others. Named chords cannot, as their names fix their key.
fn is_free(part: &Part, own_options: &FingeringOptions) -> bool {
    !own_options.changes_neck() && part.strums.is_empty()
}

fn move_the_rest(
    band: &mut Band,
    semitones: f32,
    fingering: &FingeringOptions,
) -> Result<(), Cause> {
    for (name, parts) in &mut band.sections {
        for part in parts {
            let mut notes = std::mem::take(&mut part.notes);
            let shift_of = shift_by_options(part, &band.instruments[name].tuning(), fingering)?;
            notes
                .iter_mut()
                .filter(|note| shift_of(note).is_none())
                .for_each(|note| note.pitch += semitones);
            drop(shift_of);
            part.notes = notes;
            if is_free(part, &fingering.for_part(part)) {
                move_neck(part, semitones);
            }
        }
    }
    let pitched = band.backing.iter_mut().filter(|(_, is_percussion)| !is_percussion);
    pitched.flat_map(|(part, _)| &mut part.notes).for_each(|note| note.pitch += semitones);
    Ok(())
}

/// Moves the capo, or else the tuning, so that the part's fingering holds in the new key.
fn move_neck(part: &mut Part, semitones: f32) {
    let Some(tuning) = &mut part.tuning else { return };
    let capo = f32::from(part.capo) + semitones;
    if capo.fract() == 0.0 && (0.0..=f32::from(LAST_FRET)).contains(&capo) {
        part.capo = capo as u8;
    } else {
        tuning.iter_mut().for_each(|open| *open += semitones);
    }
}

fn warning(shifts: &BTreeMap<(usize, bool), BTreeSet<i32>>) -> String {
    let describe = |(&(track, is_chords), cents): (&(usize, bool), &BTreeSet<i32>)| {
        let what = if is_chords { "the chords of track" } else { "track" };
        let semitones =
            Vec::from_iter(cents.iter().map(|&cents| (cents as f32 / 100.0).to_string()));
        format!(
            "{what} {track} by {}",
            if cents.is_empty() { "0".into() } else { semitones.join(" or ") }
        )
    };
    format!(
        "the tracks may not be in one key, as the capo or the tuning moves them by different semitones: {}; \
         --transpose moves all alike",
        listed(&Vec::from_iter(shifts.iter().map(describe)))
    )
}
