//! The ways to lay one chord on the neck, and what each costs on its own.

use std::ops::{Range, RangeInclusive};

use tirando_guitar::MAX_STRINGS;

use super::costs::{self, Tally, Weights, sum};
use super::{Demand, Neck};

/// Putting a finger down, which an open string saves.
const FINGER: f32 = 0.2;
/// Each fret up the neck: other things being equal, the lower place is read and reached sooner.
const HEIGHT: f32 = 0.03;
/// Each fret past the heel, where the body is in the way; more so for each string further in.
const HEEL_FRET: u8 = 10;
const OVER_THE_BODY: f32 = 0.15;
/// Each fret of a note that is alone. This outweighs all habits of style.
const ALONE_HEIGHT: f32 = 3.0;
/// A tremolo on the open first string, which sounds harsher than the stopped notes around it.
const OPEN_TREMOLO: f32 = 3.0;
/// A note of this length is long enough for vibrato.
const LONG_SECONDS: f64 = 0.5;
/// Two or more strings under the index finger, where four fingers are not enough.
const BARRE: f32 = 0.5;
/// A second finger laid flat as well.
const SECOND_BARRE: f32 = 3.0;
/// A technique on a string that does not allow it, such as a bend on an open one.
const WRONG_TECHNIQUE: f32 = 4.0;
/// Leaving the score's own string, which only two notes on one string can force.
const AGAINST_THE_SCORE: f32 = 60.0;
/// Leaving a note to another guitar. The outer voices are the last to go.
const LEFT_OUT: f32 = 100.0;
const OUTER_VOICE: f32 = 10.0;

/// Partial shapes kept from note to note, and whole ones offered to the search.
const DRAFTS: usize = 256;
const SHAPES: usize = 24;

/// The fret on each string, for those that are in use.
pub type Frets = [Option<u8>; MAX_STRINGS];

/// A set of strings, a bit each.
pub type Strings = u16;

/// The index of each string in a set.
pub fn each(mut strings: Strings) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (strings != 0).then(|| strings.trailing_zeros() as usize)?;
        strings &= strings - 1;
        Some(first)
    })
}

/// One way to play a chord.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub frets: Frets,
    /// The strings that have a fret.
    pub strings: Strings,
    /// The index of the demand on each string that has a fret.
    pub demands: [u32; MAX_STRINGS],
    pub cost: f32,
    /// The lowest and the highest stopped fret.
    pub span: Option<(u8, u8)>,
    /// Whether the search has chosen a stopped note. The score's own shapes are not questioned.
    chosen: bool,
}

/// The chord that a hand goes on to.
#[derive(Debug)]
pub struct Moment<'a> {
    pub neck: &'a Neck,
    pub demands: &'a [Demand],
    pub now: f64,
    /// The index of the first demand of the chord before.
    pub previous: usize,
}

impl Shape {
    /// The strings in use, with their frets and demands.
    pub fn stops(&self) -> impl Iterator<Item = (usize, u8, usize)> {
        each(self.strings)
            .map(|string| (string, self.frets[string].unwrap_or(0), self.demands[string] as usize))
    }

    /// The frets at which the index finger may lie; `None` if all strings are open.
    pub fn positions(&self) -> Option<RangeInclusive<u8>> {
        let (low, high) = self.span?;
        Some(high.saturating_sub(4).clamp(1, low)..=low + u8::from(high <= low + 4))
    }

    /// Adds the cost of the shape on its own.
    pub fn tally(&self, all: &[Demand], neck: &Neck, tally: &mut impl Tally) {
        let mut partial = Self::default();
        for (string, fret, index) in self.stops() {
            partial.tally_note((string, fret), &all[index], all, neck, tally);
            partial = partial.with((string, fret), index, &all[index]);
        }
        self.tally_chord(tally);
    }

    /// Adds the cost of one more note.
    pub fn tally_note(
        &self,
        (string, fret): (usize, u8),
        demand: &Demand,
        all: &[Demand],
        neck: &Neck,
        tally: &mut impl Tally,
    ) {
        for (other, _, with) in self.stops() {
            if crosses(neck, (string, demand.pitch), (other, all[with].pitch)) {
                tally.entry(costs::CROSSING, [0]);
            }
        }
        match demand.given {
            Some((given, _)) if usize::from(given) == string => return,
            Some(_) => tally.fixed(AGAINST_THE_SCORE),
            None => {}
        }
        if demand.label.is_some_and(|label| usize::from(label) != string) {
            tally.add(costs::MISLABELLED, 1.0);
        }
        if if fret == 0 { demand.wants_finger } else { demand.wants_open } {
            tally.fixed(WRONG_TECHNIQUE + ALONE_HEIGHT * 12.0 * f32::from(demand.is_alone));
        }
        let texture = usize::from(demand.in_chord);
        tally.fixed(ALONE_HEIGHT * f32::from(fret) * f32::from(demand.is_alone));
        tally.add(costs::STOPPING, stopping_cost(string, fret, neck));
        tally.entry(costs::FRET, [texture, fret.into()]);
        tally.entry(costs::REGION, [texture, string, fret.div_ceil(3).into()]);
        tally.entry(costs::PLACE, [string, fret.into()]);
        if fret == 0 {
            tally.entry(costs::OPEN_UNDER, [string, height(neck, demand.ceiling)]);
            tally.fixed(OPEN_TREMOLO * f32::from(demand.is_tremolo && string == 0));
            tally.add(costs::OPEN_PEDAL, f32::from(demand.is_pedal));
            if demand.end - demand.start >= LONG_SECONDS {
                tally.entry(costs::LONG_OPEN, [string]);
            }
            if let Some(tonic) = demand.tonic {
                tally.entry(costs::OPEN_IN_KEY, [degree(neck, 0, tonic)]);
            }
        }
    }

    /// Adds the costs that depend on the whole chord.
    pub fn tally_chord(&self, tally: &mut impl Tally) {
        let notes = self.strings.count_ones() as usize;
        let Some(size) = notes.checked_sub(2) else { return };
        let (top, bass) = (self.strings.trailing_zeros() as usize, self.strings.ilog2() as usize);
        tally.entry(costs::BASS_STRING, [size, bass]);
        tally.entry(costs::TOP_STRING, [size, top]);
        tally.entry(costs::SKIPPED, [size, bass - top + 1 - notes]);
        let (low, high) = self.span.unwrap_or_default();
        tally.entry(costs::SPAN, [(high - low).into()]);
        let mut above = None;
        for (string, fret, _) in self.stops() {
            if fret == 0 {
                tally.entry(costs::OPEN_BESIDE, [high.into()]);
            } else if let Some((upper, upper_fret)) = above.replace((string, fret)) {
                let pair = if upper + 1 == string { upper.min(4) } else { 5 };
                tally
                    .entry(costs::NEIGHBOURS, [pair, (fret + 4).saturating_sub(upper_fret).into()]);
            }
        }
    }

    /// Adds the cost of playing the shape with the index finger at a fret.
    pub fn tally_position(&self, position: u8, moment: &Moment, tally: &mut impl Tally) {
        let Some((_, _, first)) = self.stops().next() else { return };
        let Demand { in_chord, tonic, ceiling, .. } = moment.demands[first];
        let (texture, busy) = (usize::from(in_chord), if self.span.is_some() { 1.0 } else { 0.5 });
        tally.add(costs::HIGH_POSITION, f32::from(position.saturating_sub(1)) * busy);
        tally.entry(costs::POSITION, [texture, position.saturating_sub(1).into()]);
        let height = height(moment.neck, ceiling);
        tally.entry(costs::POSITION_UNDER, [height, position.saturating_sub(1).into()]);
        if let Some(tonic) = tonic {
            tally.entry(
                costs::POSITION_IN_KEY,
                [texture, degree(moment.neck, position.max(1), tonic)],
            );
        }
        for (_, fret, _) in self.stops() {
            match fret {
                0 => tally.entry(costs::OPEN_FROM, [position.saturating_sub(1).into()]),
                _ => tally
                    .entry(costs::FINGER, [texture, (fret + 1).saturating_sub(position).into()]),
            }
        }
    }

    /// The shape with one more note, whose cost is not added.
    pub fn with(&self, (string, fret): (usize, u8), index: usize, demand: &Demand) -> Self {
        let mut shape = *self;
        shape.frets[string] = Some(fret);
        shape.strings |= 1 << string;
        shape.demands[string] = index as u32;
        if fret > 0 {
            let (low, high) = self.span.unwrap_or((fret, fret));
            shape.span = Some((low.min(fret), high.max(fret)));
            shape.chosen |= demand.given.is_none();
        }
        shape
    }

    /// A hand spans five frets' distance at the utmost, and six where the frets are close.
    fn is_possible(&self) -> bool {
        let within = |(low, high): (u8, u8)| high - low <= if low >= 7 { 6 } else { 5 };
        !self.chosen || self.span.is_none_or(within) && grip_cost(&self.frets).is_some()
    }
}

/// The cheapest shapes for a chord, cheapest first. There is always one, if need be incomplete.
pub fn shapes(all: &[Demand], chord: Range<usize>, neck: &Neck, weights: &Weights) -> Vec<Shape> {
    let mut order: Vec<usize> = chord.collect();
    order.sort_by(|&a, &b| all[a].pitch.total_cmp(&all[b].pitch));
    // The melody first, then upwards from the bass: these notes have the fewest places.
    order.rotate_right(1);
    order.truncate(MAX_STRINGS + 2);
    let mut shapes = vec![Shape::default()];
    for (rank, &index) in order.iter().enumerate() {
        let mut drafts = Vec::with_capacity(4 * shapes.len());
        for shape in &shapes {
            let free =
                places(&all[index], neck).filter(|&(string, _)| shape.frets[string].is_none());
            let grown = free.map(|place| {
                let cost = sum(weights, |it| shape.tally_note(place, &all[index], all, neck, it));
                Shape { cost: shape.cost + cost, ..shape.with(place, index, &all[index]) }
            });
            drafts.extend(grown.filter(Shape::is_possible));
            let cost = shape.cost + LEFT_OUT + if rank < 2 { OUTER_VOICE } else { 0.0 };
            drafts.push(Shape { cost, ..*shape });
        }
        drafts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        // A draft that has left out two notes more than the best will not catch up.
        let limit = drafts[0].cost + 2.0 * LEFT_OUT + OUTER_VOICE;
        drafts.truncate(DRAFTS.min(drafts.partition_point(|draft| draft.cost < limit)));
        shapes = drafts;
    }
    let limit = shapes[0].cost + AGAINST_THE_SCORE / 2.0;
    shapes.retain(|shape| shape.cost < limit);
    shapes.iter_mut().for_each(|shape| shape.cost += sum(weights, |it| shape.tally_chord(it)));
    shapes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    shapes.truncate(SHAPES);
    shapes
}

fn places(demand: &Demand, neck: &Neck) -> impl Iterator<Item = (usize, u8)> {
    (0..neck.tuning().len()).filter_map(|string| match demand.given {
        Some((given, fret)) if usize::from(given) == string => Some((string, fret)),
        _ => Some((string, neck.fret(string, demand.pitch)?)),
    })
}

/// How far a pitch is above the first string's second fret, in steps of two frets.
fn height(neck: &Neck, pitch: f32) -> usize {
    ((pitch - neck.open(0) - 1.5) / 2.0) as usize
}

/// The semitones from a key's tonic up to a fret of the first string, within an octave.
fn degree(neck: &Neck, fret: u8, tonic: u8) -> usize {
    (neck.open(0).round() as usize + usize::from(fret + 12 - tonic)) % 12
}

/// What it costs to put a finger on a fret of the string with this index.
pub fn stopping_cost(string: usize, fret: u8, neck: &Neck) -> f32 {
    let over =
        f32::from((fret + neck.capo()).saturating_sub(HEEL_FRET)) * (1.0 + 1.5 * string as f32);
    if fret == 0 { 0.0 } else { FINGER + HEIGHT * f32::from(fret) + OVER_THE_BODY * over }
}

/// Whether the higher of two notes, each a string's index and a pitch, is on the lower string.
pub fn crosses(neck: &Neck, a: (usize, f32), b: (usize, f32)) -> bool {
    (neck.open(a.0) - neck.open(b.0)) * (a.1 - b.1) < 0.0
}

/// What it costs to hold these frets at once, or `None` if no hand can.
pub fn grip_cost(frets: &Frets) -> Option<f32> {
    let stopped = || frets.iter().flatten().copied().filter(|&fret| fret > 0);
    if stopped().count() <= 4 {
        return Some(0.0);
    }
    // A barre lies from the first string inwards, and ends before an open string.
    let low = stopped().min()?;
    let under = frets.iter().take_while(|&&fret| fret != Some(0));
    let barred = under.filter(|&&fret| fret == Some(low)).count();
    let others = stopped().count() - barred.max(1);
    let flat = frets.chunk_by(|a, b| a == b).filter(|run| run[0] > Some(low)).map(<[_]>::len).max();
    match others {
        ..=3 => Some(BARRE),
        _ if others - flat.unwrap_or(1) < 3 => Some(BARRE + SECOND_BARRE),
        _ => None,
    }
}
