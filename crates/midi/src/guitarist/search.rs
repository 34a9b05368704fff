//! Finds the best strings for the notes that are held, without allocating.
//!
//! It uses the costs of a score's fingering. Since every key must sound, it also rates what no hand
//! could play, at costs far above those: a wide stretch, then a string that has to be retuned.

use tirando_guitar::MAX_STRINGS;
use tirando_hand::fingering::Demand;
use tirando_hand::fingering::costs::{Weights, sum};
use tirando_hand::fingering::hand::{Hand, Moment};
use tirando_hand::fingering::shape::{Shape, Strings, grip_cost};

use crate::Neck;

/// The last fret of a classical guitar, counted from the nut.
pub(super) const LAST_FRET: f32 = 19.0;
/// Four fingers cover the fret under the first and three more.
pub(super) const REACH_FRETS: u8 = 3;
/// The learned costs expect a search that looks ahead. Without that, a melody would drift along one
/// string, so a note outside the hand's four frets costs extra.
const COST_OF_LEAVING_POSITION: f32 = 3.0;
const COST_PER_FRET_FROM_FORCED_POSITION: f32 = 50.0;
const COST_PER_FRET_OF_STRETCH: f32 = 300.0;
const COST_OF_TOO_FEW_FINGERS: f32 = 600.0;
const COST_OFF_NECK: f32 = 3000.0;
const COST_PER_FRET_OFF_NECK: f32 = 100.0;
/// Some learned costs are negative, so finishing a shape can lower its cost by up to this much.
const MAX_GAIN: f32 = 25.0;
/// This bounds the time for one key. Chords on six strings need fewer steps.
const MAX_STEPS: u32 = 4000;

/// One more than the strings, for a key that has to take another's string.
pub(super) const MAX_NOTES: usize = MAX_STRINGS + 1;

/// A note that needs a string.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Request {
    pub pitch: f32,
    /// The string that it is sounding on. None for the new note.
    pub string: Option<usize>,
    /// A cost to add for each string.
    pub string_costs: [f32; MAX_STRINGS],
    /// The cost of leaving it out, if there are more notes than strings.
    pub omission_cost: f32,
}

/// Where the hand comes from.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    /// The fret under the index finger, or 0 after a pause.
    pub position: u8,
    /// The string's index and the fret of the note before, or None after a pause.
    pub note: Option<(usize, u8)>,
}

/// A string for each request, and the hand's position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Solution {
    pub strings: [Option<usize>; MAX_NOTES],
    pub position: u8,
}

/// The requests that have been given strings so far.
#[derive(Clone, Copy, Default)]
struct Draft {
    solution: Solution,
    /// The notes that lie on the neck.
    shape: Shape,
    taken: Strings,
    has_omitted: bool,
    cost: f32,
}

struct Search<'a> {
    requests: &'a [Request],
    moment: Moment<'a>,
    hand: Hand,
    weights: &'a Weights,
    forced_position: Option<u8>,
    best: (f32, Solution),
    steps: u32,
}

/// The result depends only on the set of requests, which must be sorted by pitch.
pub(super) fn solve(
    requests: &[Request],
    neck: &Neck,
    weights: &Weights,
    origin: Origin,
    forced_position: Option<u8>,
) -> Solution {
    // The future is unknown, so the notes are taken to come at an ordinary pace.
    const SECONDS: f64 = 0.3;
    let (in_chord, is_alone) =
        (requests.len() > 1, origin.note.is_none() && forced_position.is_none());
    let note = Demand { in_chord, is_alone, recurs_at: f64::INFINITY, ..Demand::default() };
    // Demand 0 is the note before, and the requests follow.
    let mut demands = [note; 1 + MAX_NOTES];
    let ceiling = requests.last().map_or(0.0, |highest| highest.pitch);
    for (demand, &Request { pitch, .. }) in demands[1..].iter_mut().zip(requests) {
        *demand = Demand { pitch, ceiling, start: SECONDS, end: 2.0 * SECONDS, ..note };
    }
    let mut before = Shape::default();
    if let Some((string, fret)) = origin.note {
        demands[0].pitch = neck.open(string) + f32::from(fret);
        before = before.with((string, fret), 0, &demands[0]);
    }
    let at = |now| Moment { neck, demands: &demands, now, previous: 0 };
    let hand = Hand::IDLE.after(&before, origin.position, 0, &at(0.0));
    let best = (f32::MAX, Solution::default());
    let mut search =
        Search { requests, moment: at(SECONDS), hand, weights, forced_position, best, steps: 0 };
    search.extend(Draft::default(), 0);
    search.best.1
}

/// How many frets a place, counted from the capo, lies below the capo or above the last fret.
pub(super) fn frets_off_neck(neck: &Neck, fret: f32) -> f32 {
    (-fret).max(neck.fret_from_nut(fret) - LAST_FRET).max(0.0)
}

fn stretch_cost(shape: &Shape) -> f32 {
    let frets = shape.span.map_or(0, |(low, high)| (high - low).saturating_sub(REACH_FRETS));
    COST_PER_FRET_OF_STRETCH * f32::from(frets)
}

impl Search<'_> {
    /// Tries each string for the request with this index, depth first.
    fn extend(&mut self, draft: Draft, index: usize) {
        let is_hopeless = draft.cost + stretch_cost(&draft.shape) - MAX_GAIN > self.best.0;
        if is_hopeless || self.steps > MAX_STEPS {
            return;
        }
        self.steps += 1;
        let Some(request) = self.requests.get(index) else { return self.finish(&draft) };
        let Moment { neck, demands, .. } = self.moment;
        // Places on the neck come first, so that a good solution soon prunes the others.
        for wants_on_neck in [true, false] {
            for string in neck.strings().rev().filter(|string| draft.taken & 1 << string == 0) {
                let fret = request.pitch - neck.open(string);
                let off_neck = frets_off_neck(neck, fret);
                if (off_neck == 0.0) != wants_on_neck {
                    continue;
                }
                let mut next = Draft { taken: draft.taken | 1 << string, ..draft };
                next.solution.strings[index] = Some(string);
                next.cost += request.string_costs[string];
                if wants_on_neck {
                    let (place, demand) = ((string, fret.round() as u8), &demands[1 + index]);
                    next.cost += self.forced_position_cost(place.1)
                        + sum(self.weights, |it| {
                            draft.shape.tally_note(place, demand, demands, neck, it)
                        });
                    next.shape = draft.shape.with(place, 1 + index, demand);
                } else {
                    next.cost += COST_OFF_NECK + COST_PER_FRET_OFF_NECK * off_neck;
                }
                self.extend(next, index + 1);
            }
            if wants_on_neck && self.requests.len() > neck.tuning().len() && !draft.has_omitted {
                let cost = draft.cost + request.omission_cost;
                self.extend(Draft { has_omitted: true, cost, ..draft }, index + 1);
            }
        }
    }

    fn forced_position_cost(&self, fret: u8) -> f32 {
        let frets = self.forced_position.map_or(0, |position| match fret {
            0 => 2 * u8::from(position > 1),
            _ => position.saturating_sub(fret).max(fret.saturating_sub(position + REACH_FRETS)),
        });
        COST_PER_FRET_FROM_FORCED_POSITION * f32::from(frets)
    }

    /// Adds the costs of the whole shape in each position, and keeps the best.
    fn finish(&mut self, Draft { solution, shape, cost, .. }: &Draft) {
        let Self { hand, moment, weights, .. } = self;
        let grip = grip_cost(&shape.frets).map_or(COST_OF_TOO_FEW_FINGERS, |_| 0.0);
        let cost = cost + grip + stretch_cost(shape) + sum(weights, |it| shape.tally_chord(it));
        if cost - MAX_GAIN > self.best.0 {
            return;
        }
        let reach = hand.position..=hand.position + REACH_FRETS;
        let leaves = hand.position > 0 && shape.span.is_some_and(|(low, _)| !reach.contains(&low));
        let cost = cost
            + COST_OF_LEAVING_POSITION * f32::from(leaves && self.requests.len() == 1)
            + sum(weights, |it| hand.tally_strings(shape, moment, it));
        for position in shape.positions().unwrap_or(hand.position..=hand.position) {
            let total = cost
                + sum(weights, |it| {
                    shape.tally_position(position, moment, it);
                    hand.tally_shift(shape, position, moment, it);
                    hand.tally_reach(shape, position, moment, it);
                });
            if total < self.best.0 {
                self.best = (total, Solution { position, ..*solution });
            }
        }
    }
}
