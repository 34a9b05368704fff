//! The left hand between chords, and what it costs to go on to the next.

use tirando_guitar::MAX_STRINGS;

use super::costs::{self, Tally};
pub use super::shape::Moment;
use super::shape::{Frets, Shape, Strings, crosses, each, grip_cost, stopping_cost};
use super::{CHORD_SECONDS, Demand};

/// The time for a shift that its cost holds for. An open string or a rest gives more.
const SHIFT_SECONDS: f32 = 0.3;
/// A step of a melody is quick if it takes less than this.
const QUICK_SECONDS: f64 = 0.2;
/// Ending a note before its time at all, and losing the whole of it.
const CUT: f32 = 1.0;
const CUT_WHOLE: f32 = 5.0;
/// The most of a note that a keyboard player's legato lays over the next.
const OVERLAP_SHARE: f32 = 0.3;
/// Ending a note so soon that it is hardly heard.
const SWALLOWED: f32 = 10.0;
/// A slur from one string to another, which has to be plucked.
const BROKEN_SLUR: f32 = 8.0;
/// For how long a note's place affects later choices.
const MEMORY_SECONDS: f64 = 1.5;
/// A note that is over sooner than this is a click, not a pitch.
const HEARD_SECONDS: f64 = 0.12;

/// The last note on a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stop {
    demand: u32,
    fret: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Hand {
    /// The fret under the index finger; 0 until a note is stopped.
    pub position: u8,
    /// When a note was last stopped.
    busy_at: f64,
    /// The strings whose last note still counts, and those notes. The other entries are 0.
    strings: Strings,
    demands: [u32; MAX_STRINGS],
    frets: [u8; MAX_STRINGS],
}

impl Hand {
    pub const IDLE: Self = Self {
        position: 0,
        busy_at: f64::MIN,
        strings: 0,
        demands: [0; MAX_STRINGS],
        frets: [0; MAX_STRINGS],
    };

    fn stops(&self) -> impl Iterator<Item = (usize, Stop)> {
        each(self.strings)
            .map(|string| (string, Stop { demand: self.demands[string], fret: self.frets[string] }))
    }

    /// Whether all that is to come costs both hands the same.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.position, self.strings) == (other.position, other.strings)
            && self.frets == other.frets
            && self.demands == other.demands
    }

    /// Adds what the shape's choice of strings costs after the notes before, in any position.
    pub fn tally_strings(&self, shape: &Shape, moment: &Moment, tally: &mut impl Tally) {
        let mut chord_before: Strings = 0;
        for (other, stop) in self.stops() {
            let old = &moment.demands[stop.demand as usize];
            let just_before = stop.demand as usize >= moment.previous;
            chord_before |= Strings::from(just_before) << other;
            let age = if just_before { 0 } else { 1 + ((moment.now - old.start) / 0.55) as usize };
            for (string, fret, index) in shape.stops() {
                let new = &moment.demands[index];
                if new.slurred_from == Some(stop.demand) {
                    tally.fixed(if other == string { 0.0 } else { BROKEN_SLUR });
                    continue;
                }
                if just_before && !old.in_chord && !new.in_chord {
                    tally_step((other, stop.fret, old), (string, fret, new), tally);
                }
                if other != string && fret > 0 && stop.fret > 0 {
                    tally.entry(costs::NEARBY, [age, fret.abs_diff(stop.fret).into()]);
                }
                if other == string {
                    let overlaps = old.has_exact_end && old.end > new.start + 1e-3;
                    tally.add(costs::OVERLAP, f32::from(overlaps));
                    if stop.fret == fret {
                        tally.add(costs::IN_PLACE, -stopping_cost(string, fret, moment.neck));
                    } else {
                        tally_taking(old, new, age, moment.now, tally);
                    }
                } else if (new.pitch - old.pitch).abs() < 0.5 {
                    let fresh = (1.0 - (moment.now - old.start) / MEMORY_SECONDS).max(0.0) as f32;
                    tally.add(if just_before { costs::MOVED_AT_ONCE } else { costs::MOVED }, fresh);
                } else if (just_before || old.end > moment.now + CHORD_SECONDS)
                    && crosses(moment.neck, (string, new.pitch), (other, old.pitch))
                {
                    tally.entry(costs::CROSSING, [1]);
                }
            }
        }
        if chord_before.count_ones() > 1 && shape.strings.count_ones() > 1 {
            let distance = chord_before.ilog2().abs_diff(shape.strings.ilog2());
            tally.entry(costs::BASS_MOVE, [distance as usize]);
        }
    }

    /// Adds what it costs the fingers to take the shape in this position. Returns the held notes
    /// that must be let go.
    pub fn tally_reach(
        &self,
        shape: &Shape,
        position: u8,
        moment: &Moment,
        tally: &mut impl Tally,
    ) -> Strings {
        let mut released = 0;
        let mut frets: Frets = shape.frets;
        // Four fingers hold any four notes, which spares the count of a barre.
        let few = (self.strings | shape.strings).count_ones() <= 4;
        let grip = |frets: &Frets| if few { Some(0.0) } else { grip_cost(frets) };
        let mut widest =
            shape.span.map_or(0, |(low, high)| outside(low, position).max(outside(high, position)));
        for (string, stop) in self.stops().filter(|&(string, _)| shape.frets[string].is_none()) {
            let held = &moment.demands[stop.demand as usize];
            if held.end <= moment.now + CHORD_SECONDS || held.given.is_some() {
                continue;
            }
            frets[string] = Some(stop.fret);
            let out = if stop.fret == 0 { 0 } else { outside(stop.fret, position) };
            if out > 1 || grip(&frets).is_none() {
                frets[string] = None;
                released |= 1 << string;
                tally.fixed(cut_cost(held, moment.now));
            } else {
                widest = widest.max(out);
            }
        }
        if widest > 0 && shape.span.is_some() {
            let narrowing = (-f32::from(position + moment.neck.capo()) / 12.0).exp2();
            tally.add(costs::STRETCH, f32::from(widest.min(3)).powi(2) * narrowing);
        }
        tally.fixed(grip(&frets).unwrap_or(0.0));
        released
    }

    /// Adds what it costs to go to a position for a shape.
    pub fn tally_shift(
        &self,
        shape: &Shape,
        position: u8,
        moment: &Moment,
        tally: &mut impl Tally,
    ) {
        if self.position != 0 && self.position != position {
            let haste = (SHIFT_SECONDS / (moment.now - self.busy_at) as f32).sqrt().clamp(0.5, 1.6);
            let frets = self.position.abs_diff(position);
            tally.add(costs::SHIFT, haste);
            tally.add(costs::SHIFT_PER_FRET, haste * f32::from(frets));
            let to_chord = usize::from(shape.strings.count_ones() > 1);
            tally.entry(costs::SHIFT_BY, [to_chord, usize::from(frets - 1)]);
        }
    }

    /// The hand once it has played the shape.
    pub fn after(&self, shape: &Shape, position: u8, released: Strings, moment: &Moment) -> Self {
        let busy_at = if shape.span.is_some() { moment.now } else { self.busy_at };
        let mut next = Self { position, busy_at, ..*self };
        for (string, stop) in self.stops() {
            let old = &moment.demands[stop.demand as usize];
            let held = old.end > moment.now + CHORD_SECONDS;
            let forgotten = moment.now > old.start + MEMORY_SECONDS && moment.now > old.rings_until;
            let lifted = stop.fret > 0 && outside(stop.fret, position) > 1;
            if released & 1 << string != 0 || !held && (forgotten || lifted) {
                next.strings &= !(1 << string);
                next.demands[string] = 0;
                next.frets[string] = 0;
            }
        }
        next.strings |= shape.strings;
        for (string, fret, demand) in shape.stops() {
            next.demands[string] = demand as u32;
            next.frets[string] = fret;
        }
        next
    }
}

/// How many frets lie between a fret and the four of a position.
fn outside(fret: u8, position: u8) -> u8 {
    position.saturating_sub(fret).max(fret.saturating_sub(position + 3))
}

/// Adds the cost of a step of a melody. Each note comes with its string's index and its fret.
fn tally_step(from: (usize, u8, &Demand), to: (usize, u8, &Demand), tally: &mut impl Tally) {
    let pace = usize::from(to.2.start - from.2.start < QUICK_SECONDS);
    let interval = to.2.pitch - from.2.pitch;
    let (lower, upper) = if interval > 0.0 { (from.0, to.0) } else { (to.0, from.0) };
    let crossed = (lower + 1).saturating_sub(upper);
    tally.entry(costs::STEP, [pace, (interval.abs() + 0.5) as usize, crossed]);
    if from.1 > 0 && to.1 > 0 {
        tally.entry(costs::FRET_STEP, [pace, from.1.abs_diff(to.1).into()]);
    }
}

/// Adds the cost of putting a new pitch on the string of an old note.
fn tally_taking(old: &Demand, new: &Demand, age: usize, now: f64, tally: &mut impl Tally) {
    let broken_chord =
        (new.pitch - old.pitch).abs() > 2.5 && now < old.start + MEMORY_SECONDS / 2.0;
    let recurs = old.recurs_at < now + MEMORY_SECONDS / 2.0;
    let interval = (((new.pitch - old.pitch).abs() - 0.5) / 2.0) as usize;
    tally.entry(costs::TAKING, [age, interval, recurs.into()]);
    if old.end > now + CHORD_SECONDS {
        tally.fixed(cut_cost(old, now));
    } else if old.rings_until > now + CHORD_SECONDS {
        tally.fixed(CUT);
    } else if broken_chord {
        tally.add(if recurs { costs::SILENCING } else { costs::LEAP }, 1.0);
    }
}

fn cut_cost(note: &Demand, now: f64) -> f32 {
    let lost = ((note.end - now) / (note.end - note.start)) as f32;
    // Played-in legato overlaps each note a little with the next, and loses nothing by a cut.
    if note.end - now < HEARD_SECONDS && lost < OVERLAP_SHARE {
        return lost;
    }
    let cost = CUT * (4.0 * lost).min(1.0) + CUT_WHOLE * lost;
    cost + if is_swallowed(note, now) { SWALLOWED } else { 0.0 }
}

/// Whether a note that ends now loses most of its value.
pub fn is_halved(note: &Demand, now: f64) -> bool {
    note.end - now > (now - note.start).max(HEARD_SECONDS)
}

/// Whether a note that ends now has not been played at all, to speak of.
pub fn is_swallowed(note: &Demand, now: f64) -> bool {
    now - note.start < HEARD_SECONDS && is_halved(note, now)
}
