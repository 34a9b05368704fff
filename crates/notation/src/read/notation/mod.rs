//! Music as it is written, in bars and note values, and how it becomes notes in seconds.
//!
//! MusicXML, Guitar Pro and text tablature each fill in a [`Sheet`]; what repeats, ties, grace
//! notes and ornaments mean is decided once, here.

mod accompaniment;
mod clock;
mod dynamics;
mod graces;
mod joins;
mod mixer;
mod ornaments;
mod repeats;
mod strumming;
mod tempo;
mod written;

use std::collections::BTreeSet;
use std::sync::Arc;

use tirando_guitar::tunings;

pub(super) use clock::Swing;
pub(super) use dynamics::{ACCENT, GHOST, STRONG_ACCENT, velocity_of_mark};
pub(super) use joins::MAX_SEARCHED_NOTES;
pub(super) use mixer::{MixerChange, Setting};
pub(super) use ornaments::neighbour;
pub(super) use repeats::{Jump, Signs, Until, extend_endings, passes};
pub(super) use strumming::ChordMark;
pub(super) use tempo::{Tempo, TempoChange, bar_starts};
pub(super) use tirando_guitar::MAX_STRINGS;
pub(super) use written::Ornament;
pub(super) use written::{Fade, Grace, Lead, SLIDE_FRETS, Written, fret_from_own_nut, harmonic_at};

use super::text::{is_no_chord, listed, one_line};
use super::{check_length, label, too_many_notes};
use crate::model::{Strum, Symbol, Voicing};
use crate::{Part, ReadError, ReadOptions, Score, limits};
use clock::Timeline;
use mixer::Mix;
use tirando_hand::chord::{Pattern, Shape};
use written::Played;

/// Times closer than this, in seconds or in quarter notes, are one time.
pub(super) const SAME_TIME: f64 = 1e-6;

#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub title: Option<String>,
    pub bars: Vec<Bar>,
    pub staves: Vec<Staff>,
    /// The strumming pattern that the file asks for.
    pub pattern: Option<Pattern>,
    /// Whether every chord symbol is there to be played, as in a chord sheet.
    pub plays_all_chords: bool,
    pub warnings: Vec<String>,
}

/// What a bar holds for all players.
#[derive(Clone, Debug, Default)]
pub(super) struct Bar {
    /// Its number on the page, if that may not be its place in the file.
    pub number: Option<u32>,
    pub quarters: f64,
    /// The time signature, neither of whose numbers is 0.
    pub time: Option<(u8, u8)>,
    pub tempos: Vec<Tempo>,
    /// Where each fermata starts and ends, in quarter notes.
    pub fermatas: Vec<(f64, f64)>,
    pub swing: Option<Swing>,
    pub signs: Signs,
}

/// What one player reads.
#[derive(Debug, Default)]
pub(super) struct Staff {
    /// All but the notes.
    pub part: Part,
    pub notes: Vec<Written>,
    pub chords: Vec<ChordMark>,
    /// Rhythm slashes, which have no pitch.
    pub slashes: Vec<Written>,
    pub mixer: Vec<MixerChange>,
    pub percussion: bool,
    pub muted: bool,
    /// Only the staves with this mark are played, if any has it.
    pub solo: bool,
    /// The kinds of marks that are not played.
    pub unplayed: BTreeSet<String>,
    pub warnings: Vec<String>,
}

impl Sheet {
    pub fn into_score(mut self, options: &ReadOptions) -> Result<Score, ReadError> {
        if !self.plays_all_chords {
            accompaniment::arrange(&mut self.staves, options.pattern.is_some());
        }
        let Self { title, mut bars, staves, pattern, mut warnings, .. } = self;
        let order = repeats::playing_order(&mut bars, &mut warnings)?;
        let timeline = Timeline::new(&bars, &order);
        let (mut parts, mut unplayed, mut overfull) =
            (Vec::new(), BTreeSet::new(), BTreeSet::new());
        let (mut percussion, mut muted) = (Vec::<Part>::new(), Vec::new());
        let mut budget = Budget::default();
        budget.take(0, timeline.stretches())?;
        // A file that was saved with all its tracks silenced is played whole, as is a track that
        // is asked for.
        let any_solo = staves.iter().any(|staff| staff.solo && staff.has_music());
        let is_muted = |staff: &Staff| staff.muted || any_solo && !staff.solo;
        let follows_mixer = options.track.is_none()
            && staves.iter().any(|staff| staff.has_music() && !is_muted(staff));
        for mut staff in staves {
            if options.track.is_some_and(|track| track != staff.part.track) {
            } else if follows_mixer && is_muted(&staff) {
                muted.extend((staff.has_music() || staff.percussion).then(|| staff.part.clone()));
            } else if staff.percussion {
                staff.chords.clear();
                staff.play(&bars, &timeline, None, &mut budget)?;
                percussion.push(staff.part);
                continue;
            } else {
                let late = staff.notes.iter().filter(|note| note.starts_after(&bars));
                overfull.extend(late.map(|note| note.bar + 1));
                staff.play(&bars, &timeline, options.pattern.or(pattern), &mut budget)?;
                unplayed.append(&mut staff.unplayed);
                warnings.append(&mut staff.warnings);
            }
            parts.push(staff.part);
        }
        if !overfull.is_empty() {
            let bars = listed(&Vec::from_iter(overfull.iter().map(usize::to_string)));
            let plural = if overfull.len() > 1 { "s" } else { "" };
            warnings.push(format!(
                "bar{plural} {bars}: more beats than the time allows; they overlap the next bar"
            ));
        }
        let labels = |parts: &[Part]| listed(&Vec::from_iter(parts.iter().map(label)));
        if !percussion.is_empty() && !options.plays_percussion {
            warnings.push(format!("left out the percussion of track {}", labels(&percussion)));
        }
        if !muted.is_empty() {
            warnings.push(format!("left out track {}, which the file mutes", labels(&muted)));
        }
        if !unplayed.is_empty() {
            warnings.push(format!("not played: {}", listed(&Vec::from_iter(unplayed))));
        }
        let (bars, bpm) = (timeline.played_bars(&bars), Some(timeline.bpm));
        Ok(Score { title, parts, percussion, muted, bars, bpm, warnings })
    }
}

impl Staff {
    /// The chord with this name and diagram. None for "no chord", and for one that cannot be
    /// read, which is noted as not played.
    pub fn symbol(&mut self, name: &str, shape: Option<Shape>) -> Option<Arc<Symbol>> {
        let name = one_line(name).unwrap_or_default();
        let symbol =
            Symbol::new(&name, shape, self.part.tuning.as_deref().unwrap_or(&tunings::GUITAR));
        if symbol.is_none() && !name.is_empty() && !is_no_chord(&name) && self.unplayed.len() < 64 {
            self.unplayed.insert(format!("the chord \"{name}\""));
        }
        symbol.map(Arc::new)
    }

    fn has_music(&self) -> bool {
        !(self.percussion || self.notes.is_empty() && self.chords.is_empty())
    }

    /// Fills in the part's notes.
    fn play(
        &mut self,
        bars: &[Bar],
        timeline: &Timeline,
        pattern: Option<Pattern>,
        budget: &mut Budget,
    ) -> Result<(), ReadError> {
        self.notes.sort_by(|a, b| a.bar.cmp(&b.bar).then(a.at.total_cmp(&b.at)));
        dynamics::follow_hairpins(&mut self.notes, bars);
        let strokes = strumming::strokes(self, bars, pattern)?;
        let part = &mut self.part;
        let mix = Mix::new(&mut self.mixer, timeline, part, budget)?;
        let mut played = play(&self.notes, timeline, budget)?;
        graces::make_room(&mut played);
        for mut played in joins::join(played) {
            mix.apply(&mut played);
            ornaments::write_out(played, &mut part.notes, budget)?;
        }
        let tuning = part.tuning.as_deref().unwrap_or(&tunings::GUITAR);
        for mut played in play(&strokes, timeline, budget)? {
            budget.take(tuning.len() - 1, 0)?;
            mix.apply(&mut played);
            let Played { written, note, .. } = played;
            part.strums.extend(written.chord.clone().map(|(symbol, step)| Strum {
                symbol,
                step,
                note,
            }));
        }
        let voicing = Voicing { tuning, capo: part.capo, transposition: 0, is_own_tuning: true };
        part.notes.append(&mut voicing.play(&part.strums).0);
        Ok(())
    }
}

/// Counts notes and events against the limits as they multiply, before they take memory.
#[derive(Debug, Default)]
pub(super) struct Budget {
    notes: usize,
    events: usize,
}

impl Budget {
    pub fn take(&mut self, notes: usize, events: usize) -> Result<(), ReadError> {
        self.notes = self.notes.saturating_add(notes);
        self.events = self.events.saturating_add(events);
        if self.notes > limits::MAX_NOTES {
            Err(too_many_notes())
        } else if self.events > limits::MAX_EVENTS {
            Err(super::too_many_events())
        } else {
            Ok(())
        }
    }
}

pub(super) fn check_counts(bars: usize, parts: usize) -> Result<(), ReadError> {
    if bars > limits::MAX_BARS {
        Err(ReadError::limit("the number of bars", limits::MAX_BARS))
    } else if parts > limits::MAX_PARTS {
        Err(ReadError::limit("the number of parts", limits::MAX_PARTS))
    } else {
        Ok(())
    }
}

/// Gives every note its time, once for each time that its bar is played.
fn play<'a>(
    notes: &'a [Written],
    timeline: &Timeline,
    budget: &mut Budget,
) -> Result<Vec<Played<'a>>, ReadError> {
    let placed = || timeline.place(notes, |note| note.bar);
    // A few bytes of repeats can pass the limits, which must show before the notes take memory.
    let mut last_bar_start = 0.0;
    for (written, _, bar_start) in placed() {
        budget.take(1, written.bend.len())?;
        last_bar_start = bar_start;
    }
    check_length(last_bar_start)?;
    Ok(placed().map(|(note, clock, start)| Played::new(note, clock, start)).collect())
}
