//! Fingers and performs each section of a band, and joins their scripts into one.

use tirando_guitar::protocol::MAX_GUITARS;
use tirando_guitar::script::MAX_EVENTS;
use tirando_guitar::{Event, Instrument, Script};

use super::band::Band;
use super::{key, mixer};
use crate::error::{Cause, PieceErrorKind};
use crate::options::PieceOptions;
use crate::{Fingering, FingeringOptions, PerformanceError, Score};

pub(super) struct Performance {
    pub script: Script,
    pub fingering: Fingering,
    /// The first section's.
    pub instrument: Instrument,
}

pub(super) fn perform(
    band: &mut Band,
    score: &Score,
    fingering_options: &FingeringOptions,
    options: &PieceOptions,
) -> Result<Performance, Cause> {
    key::keep_one_key(band, fingering_options, options)?;
    let sections = std::mem::take(&mut band.sections);
    let several = sections.len() > 1;
    let mut whole: Option<Performance> = None;
    for (name, parts) in sections {
        let instrument = band.instruments[&name].clone();
        let mut fingering =
            Fingering::from_parts(parts, &score.bars, &instrument, fingering_options)?;
        let mut script = fingering.perform(&instrument, &options.performance())?;
        if several {
            fingering
                .warnings
                .iter_mut()
                .for_each(|warning| *warning = format!("{name}: {warning}"));
        }
        script.header.instrument = Some(name);
        match &mut whole {
            Some(whole) => whole.append(script, fingering)?,
            None => whole = Some(Performance { script, fingering, instrument }),
        }
    }
    let mut whole = whole.ok_or_else(|| PieceErrorKind::NoNotes.because("holds no notes"))?;
    whole.note_guitars(band);
    mixer::set_sounds(&mut whole.script, &whole.fingering, band)?;
    // Sorting allocates half a copy even of what is in order.
    if !whole.script.events.is_sorted_by_key(|event| event.seconds) {
        whole.script.events.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    }
    if several {
        whole.fingering.notes.sort_by(|a, b| {
            a.note.start.total_cmp(&b.note.start).then(a.note.pitch.total_cmp(&b.note.pitch))
        });
    }
    if whole.script.events.len() > MAX_EVENTS {
        return Err(PerformanceError::TooManyCommands.into());
    }
    Ok(whole)
}

impl Performance {
    fn append(&mut self, mut script: Script, mut fingering: Fingering) -> Result<(), Cause> {
        let header = &mut self.script.header;
        let before = header.guitars;
        header.guitars += script.header.guitars;
        if header.guitars > MAX_GUITARS {
            let cause =
                format!("the band is over the limit of {MAX_GUITARS} guitars; choose one track");
            return Err(PieceErrorKind::Limit.because(cause));
        }
        header.tunings.append(&mut script.header.tunings);
        header.instruments.resize(before, None);
        header.instruments.resize(header.guitars, script.header.instrument);
        let moved = |event: Event| Event { guitar: event.guitar + before as u16, ..event };
        self.script.events.extend(script.events.into_iter().map(moved));
        fingering.notes.iter_mut().for_each(|note| note.guitar += before as u16);
        let own = &mut self.fingering;
        own.guitars.append(&mut fingering.guitars);
        own.notes.append(&mut fingering.notes);
        own.chords.append(&mut fingering.chords);
        own.warnings.append(&mut fingering.warnings);
        own.octave_high &= fingering.octave_high;
        Ok(())
    }

    /// Tells each track which guitars play it.
    fn note_guitars(&self, band: &mut Band) {
        for note in &self.fingering.notes {
            let track = band.tracks.get_mut(&band.roles[note.note.role].track);
            if let Some(track) = track.filter(|track| !track.guitars.contains(&note.guitar)) {
                track.guitars.push(note.guitar);
                track.neck.get_or_insert_with(|| {
                    self.fingering.guitars[usize::from(note.guitar) - 1].clone()
                });
            }
        }
    }
}
