//! A note on the page, and the same note once it has a time.

use std::sync::Arc;

use tirando_hand::chord::Step;

use super::clock::Clock;
use super::{Bar, SAME_TIME};
use crate::model::Symbol;
use crate::{Change, Curve, Direction, Harmonic, Note};

/// How far a slide from or to nowhere goes.
pub(in crate::read) const SLIDE_FRETS: i8 = 4;

/// Faster than any hand, but slow enough to be heard as plucks.
const MAX_TREMOLO_HERTZ: f32 = 32.0;

/// A slower hand no longer makes one chord of the strings.
const MAX_STRUM_SECONDS: f64 = 2.0;

#[derive(Clone, Debug)]
pub(in crate::read) struct Written {
    pub bar: usize,
    /// Quarter notes from the bar's start. A grace note has the place of the note that it leads to.
    pub at: f64,
    pub quarters: f64,
    /// Everything but its times and curves.
    pub note: Note,
    /// It goes on from the note before it.
    pub tied: bool,
    pub grace: Option<Grace>,
    pub lead: Option<Lead>,
    /// Shares of its length, in rising order, and the semitones there.
    pub bend: Vec<(f32, f32)>,
    pub ornament: Option<Ornament>,
    /// Quarter notes from pluck to pluck.
    pub tremolo: Option<f64>,
    /// The quarter notes that the stroke takes.
    pub strum: Option<(Direction, f64)>,
    /// A factor on the velocity of this note alone.
    pub accent: f32,
    /// 1 under a crescendo, -1 under a diminuendo.
    pub hairpin: i8,
    pub fade: Option<Fade>,
    /// It stands for a stroke on a named chord, and has no pitch of its own.
    pub chord: Option<(Arc<Symbol>, Step)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) struct Grace {
    pub on_beat: bool,
    /// It sounds together with the grace note before it.
    pub chord: bool,
}

/// How a note leads to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum Lead {
    Slur,
    LegatoSlide,
    ShiftSlide,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum Fade {
    In,
    Out,
    Swell,
}

impl Default for Written {
    fn default() -> Self {
        Self {
            bar: 0,
            at: 0.0,
            quarters: 0.0,
            note: Note::new(0.0, 0.0, 0.0),
            tied: false,
            grace: None,
            lead: None,
            bend: Vec::new(),
            ornament: None,
            tremolo: None,
            strum: None,
            accent: 1.0,
            hairpin: 0,
            fade: None,
            chord: None,
        }
    }
}

impl Written {
    /// Puts the note on a string whose pitch at the capo is `open`. A natural harmonic's fret is
    /// where the string is touched, so it does not count.
    pub fn place(&mut self, string: u8, open: f32, fret: u8) {
        let harmonic = self.note.techniques.harmonic;
        let fret = if harmonic.is_some_and(|harmonic| harmonic.natural) { 0 } else { fret };
        self.note.string = Some(string);
        self.note.fret = Some(fret);
        self.note.pitch = open + f32::from(fret) + harmonic.map_or(0.0, Harmonic::semitones);
    }

    /// Whether its bar is over before it starts.
    pub(super) fn starts_after(&self, bars: &[Bar]) -> bool {
        self.grace.is_none() && self.quarters > 0.0 && self.at > bars[self.bar].quarters - SAME_TIME
    }

    pub fn starts_with(&self, other: &Self) -> bool {
        self.bar == other.bar && (self.at - other.at).abs() < SAME_TIME
    }
}

/// A banjo's short fifth string starts at the fifth fret, but its frets have the numbers of the
/// others. This gives the fret as counted from the string's own nut.
pub(in crate::read) fn fret_from_own_nut(tuning: &[f32], string: u8, fret: u8) -> u8 {
    const NUT: u8 = 5;
    let is_short = matches!(tuning, [first, .., fifth] if tuning.len() == 5 && fifth > first);
    if is_short && string == 5 && fret >= NUT { fret - NUT } else { fret }
}

/// The harmonic with a node by this fret. Tablature rounds the nodes to whole frets.
pub(in crate::read) fn harmonic_at(fret: f32, natural: bool) -> Option<Harmonic> {
    let nodes = (2..=8u8).flat_map(|partial| (1..partial).map(move |node| (partial, node)));
    let distance = |&(partial, node): &(u8, u8)| {
        (12.0 * (f32::from(partial) / f32::from(partial - node)).log2() - fret).abs()
    };
    // Of partials that share a node the lowest sounds, and it comes first.
    let nearest = nodes.min_by_key(|node| (distance(node) * 100.0) as u32);
    nearest.filter(|node| distance(node) < 0.7).map(|(partial, _)| Harmonic::new(partial, natural))
}

#[derive(Clone, Debug)]
pub(super) struct Played<'a> {
    pub written: &'a Written,
    pub note: Note,
    pub quarter_seconds: f64,
    pub lead: Option<Lead>,
    pub bend: Vec<Change>,
}

impl<'a> Played<'a> {
    pub fn new(written: &'a Written, clock: &Clock, bar_start: f64) -> Self {
        let (start, end) = clock.span(written.at, written.quarters);
        let quarter_seconds = clock.quarter_seconds(written.at);
        // Sums of tuplets differ in their last bits, and a chord must have one start.
        let rounded = |seconds: f64| ((bar_start + seconds) * 1e9).round() / 1e9;
        let mut note = Note { start: rounded(start), end: rounded(end), ..written.note.clone() };
        note.velocity = (note.velocity * written.accent).clamp(1.0, 127.0);
        if let Some(quarters) = written.tremolo {
            let hertz = (1.0 / (quarters * quarter_seconds)) as f32;
            note.techniques.tremolo_hertz = Some(hertz.min(MAX_TREMOLO_HERTZ));
        }
        if let Some((direction, quarters)) = written.strum {
            let seconds = (quarters * quarter_seconds).min(0.75 * (end - start));
            note.techniques.strum = Some((direction, seconds.min(MAX_STRUM_SECONDS) as f32));
        }
        Self { written, note, quarter_seconds, lead: written.lead, bend: Vec::new() }
    }

    /// Draws bend and fade over the time that the note now has.
    pub fn draw_curves(&mut self) {
        let (start, seconds) = (self.note.start, self.note.end - self.note.start);
        let glide = |from: f32, to: f32, value| Change {
            start: start + seconds * f64::from(from),
            seconds: seconds as f32 * (to - from),
            value,
        };
        let points = &self.written.bend;
        self.bend.extend(points.first().map(|&(_, value)| Change::step(start, value)));
        let moves = points.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        self.bend.extend(moves.map(|pair| glide(pair[0].0, pair[1].0, pair[1].1)));
        self.note.volume = match self.written.fade {
            Some(Fade::In) => Curve::new(0.0, [glide(0.0, 0.75, 1.0)]),
            Some(Fade::Out) => Curve::new(1.0, [glide(0.0, 1.0, 0.0)]),
            Some(Fade::Swell) => Curve::new(0.0, [glide(0.0, 0.5, 1.0), glide(0.5, 1.0, 0.0)]),
            None => return,
        };
    }
}

/// Intervals are semitones from the main note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum Ornament {
    /// With the value of each note in quarter notes, if that is written.
    Trill(i8, Option<f64>),
    Mordent(i8),
    Turn(i8, i8),
    /// A chord struck several times: each stroke's direction, and its weight in the note's length.
    Strokes(&'static [(Direction, u8)]),
}
