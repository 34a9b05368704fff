//! Fingers some notes on one guitar, and finds those that it cannot play.

use tirando_guitar::MAX_STRINGS;

use super::adapt::Group;
use super::hand::{is_halved, is_swallowed};
use super::report::Report;
use super::search::{self, Place};
use super::{Demand, FingeredNote, Neck, demand};
use crate::Note;

/// Solo music asks for more than a hand can hold in about one note of a hundred, and players let
/// those go early. Several times as many mean that the music is not for one guitar.
const MAX_STRAIN: f64 = 0.03;

pub(super) struct Attempt<'a> {
    pub neck: Neck,
    notes: Vec<&'a Note>,
    demands: Vec<Demand>,
    places: Vec<Option<Place>>,
}

impl<'a> Attempt<'a> {
    pub fn new(mut notes: Vec<&'a Note>, group: &Group) -> Self {
        notes.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.pitch.total_cmp(&b.pitch)));
        let lowered = group.neck.lowered_for(notes.iter().map(|note| note.pitch));
        let neck = lowered.filter(|_| group.may_retune).unwrap_or_else(|| group.neck.clone());
        let (demands, chords) = demand::chords(&notes, &neck);
        let places = search::places(&demands, &chords, &neck, group.style.weights(&neck));
        Self { neck, notes, demands, places }
    }

    /// Whether so many notes are left out or lose most of their value that one guitar will not do.
    pub fn is_strained(&self) -> bool {
        let spoilt =
            self.demands.iter().zip(&self.places).filter(|(demand, place)| {
                place.is_none_or(|place| is_cut(demand, place, is_halved))
            });
        spoilt.count() as f64 > MAX_STRAIN * self.demands.len() as f64
    }

    /// Gives back all notes, when there is no guitar to play them.
    pub fn finish_unplayed(self) -> Vec<Note> {
        self.notes.into_iter().cloned().collect()
    }

    /// Adds what this guitar plays to `played`, and gives back the notes that it cannot.
    pub fn finish(
        self,
        guitar: u16,
        played: &mut Vec<FingeredNote>,
        report: &mut Report,
    ) -> Vec<Note> {
        let spoils = if self.is_strained() { is_halved } else { is_swallowed };
        let mut left = Vec::new();
        // If a held note is struck again, the new note lasts at least until the old one's end.
        let mut owed = [0.0; MAX_STRINGS];
        for (demand, place) in self.demands.iter().zip(self.places) {
            let mut note = self.notes[demand.note].clone();
            note.start = demand.start;
            note.end = demand.end;
            note.techniques.let_ring = demand.rings_until == f64::MAX;
            if !note.techniques.let_ring {
                note.pedal_end = Some(demand.rings_until).filter(|&end| end > demand.end);
            }
            let Some(place) = place.filter(|&place| !is_cut(demand, place, spoils)) else {
                if let Some(place) = place {
                    owed[usize::from(place.string)] = 0.0;
                }
                left.push(note);
                continue;
            };
            if !demand.harmonic {
                if (note.pitch - demand.pitch).abs() > 0.5 {
                    report.folded.add(&note);
                }
                note.pitch = demand.pitch;
                note.techniques.harmonic = None;
            }
            if demand.given.is_some_and(|(string, _)| string != place.string) {
                report.restrung.add(&note);
            }
            if is_cut(demand, place, is_halved) {
                report.shortened.add(&note);
            }
            let owed = &mut owed[usize::from(place.string)];
            note.end = note.end.max(*owed);
            *owed = if place.restruck { note.end } else { 0.0 };
            note.end = note.end.min(place.until);
            note.pedal_end = note.pedal_end.map(|end| end.min(place.until));
            let Place { string, fret, .. } = place;
            played.push(FingeredNote { note, guitar, string: string + 1, fret });
        }
        left
    }
}

/// A note does not count as cut if the score itself gives its string to the next note.
fn is_cut(demand: &Demand, place: Place, badly: fn(&Demand, f64) -> bool) -> bool {
    demand.given.is_none() && !place.restruck && badly(demand, place.until)
}
