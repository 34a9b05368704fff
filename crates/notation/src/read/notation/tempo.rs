//! Marks of tempo, and the tempo that they give at each place.

use super::{Bar, SAME_TIME};

/// The tempo of a score that states none, as in MIDI.
const DEFAULT_BPM: f64 = 120.0;
const BPM_RANGE: std::ops::RangeInclusive<f64> = 0.1..=10_000.0;
/// A *rit.* without a line runs to the next mark if that comes within this many bars.
const MAX_DRIFT_BARS: f64 = 4.0;
/// Otherwise it takes this many.
const USUAL_DRIFT_BARS: f64 = 2.0;
/// Scores often leave *a tempo* unsaid. Without a mark within this many bars, it is assumed.
const MAX_HELD_BARS: f64 = 8.0;

/// A mark of tempo in a bar. Tempos are in quarter notes a minute.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Tempo {
    pub at: f64,
    pub change: TempoChange,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum TempoChange {
    To(f64),
    /// This tempo, which then moves evenly to the next one.
    GlideFrom(f64),
    /// From the tempo in force to this one, evenly over so many quarter notes.
    GlideTo {
        bpm: f64,
        quarters: f64,
    },
    /// A metric modulation: the tempo in force, times this.
    Scale(f64),
    /// *Rit.* or *accel.*, to a share of the last stated tempo. `until` is the bar and place at
    /// which its line ends.
    Drift {
        factor: f64,
        until: Option<(usize, f64)>,
    },
    /// *A tempo*.
    Resume,
    /// *Tempo primo*.
    First,
}

impl Tempo {
    /// A metronome mark. None for a tempo that no music has.
    pub fn new(at: f64, bpm: f64) -> Option<Self> {
        BPM_RANGE.contains(&bpm).then_some(Self { at, change: TempoChange::To(bpm) })
    }

    /// The tempo that the mark states, if it states one.
    pub fn bpm(&self) -> Option<f64> {
        match self.change {
            TempoChange::To(bpm) | TempoChange::GlideFrom(bpm) => Some(bpm),
            _ => None,
        }
    }
}

/// The tempo from a place on, in quarter notes from the start of the piece as it is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct TempoPoint {
    pub at: f64,
    pub bpm: f64,
    /// It moves evenly to the next point.
    pub glides: bool,
}

/// The points in order. The first is at 0.
pub(super) fn points(bars: &[Bar]) -> Vec<TempoPoint> {
    let starts = bar_starts(bars);
    let end = bars.iter().map(|bar| bar.quarters).sum();
    let mut marks = Vec::new();
    for (bar, start) in bars.iter().zip(&starts) {
        let place = |tempo: &Tempo| start + tempo.at.clamp(0.0, bar.quarters);
        marks.extend(bar.tempos.iter().map(|tempo| (place(tempo), tempo.change, bar.quarters)));
    }
    // At one place, a gradual change starts from the tempo that is stated there.
    let is_gradual =
        |change| matches!(change, TempoChange::Drift { .. } | TempoChange::GlideTo { .. });
    marks.sort_by(|a, b| a.0.total_cmp(&b.0).then(is_gradual(a.1).cmp(&is_gradual(b.1))));
    // Each part may repeat a mark, which must not count twice.
    marks.dedup_by(|b, a| b.0 - a.0 < SAME_TIME && a.1 == b.1);

    let mut points = vec![TempoPoint { at: 0.0, bpm: DEFAULT_BPM, glides: false }];
    let (mut stated, mut first) = (DEFAULT_BPM, None);
    for (index, &(at, change, bar_quarters)) in marks.iter().enumerate() {
        let next = marks.get(index + 1);
        let next_at = next.map_or(end, |next| next.0);
        let now = points[points.len() - 1].bpm;
        let mut push = |at, bpm: f64, glides| {
            points.push(TempoPoint {
                at,
                bpm: bpm.clamp(*BPM_RANGE.start(), *BPM_RANGE.end()),
                glides,
            });
        };
        let mut glide = |goal: f64, quarters: f64| {
            // A glide that the next mark interrupts gets only part of the way.
            let share = ((next_at - at) / quarters.max(SAME_TIME)).min(1.0);
            push(at, now, true);
            push((at + quarters).min(next_at), now + (goal - now) * share, false);
        };
        match change {
            TempoChange::To(bpm) | TempoChange::GlideFrom(bpm) => {
                stated = bpm;
                first = first.or(Some(bpm));
                push(at, bpm, change == TempoChange::GlideFrom(bpm));
            }
            TempoChange::GlideTo { bpm, quarters } => {
                stated = bpm;
                glide(bpm, quarters);
            }
            TempoChange::Scale(factor) => {
                stated = (stated * factor).clamp(*BPM_RANGE.start(), *BPM_RANGE.end());
                push(at, stated, false);
            }
            TempoChange::Resume => push(at, stated, false),
            TempoChange::First => {
                stated = first.unwrap_or(DEFAULT_BPM);
                push(at, stated, false);
            }
            TempoChange::Drift { factor, until } => {
                let to_next = next_at - at;
                let is_near = to_next <= MAX_DRIFT_BARS * bar_quarters;
                let unlined = if is_near { to_next } else { USUAL_DRIFT_BARS * bar_quarters };
                let lined = until.and_then(|(bar, place)| Some(starts.get(bar)? + place - at));
                let quarters = lined.filter(|&q| q > 0.0).unwrap_or(unlined).min(to_next);
                // A tempo that is stated where it ends, and lies its way, is its goal.
                let goal = match next.map(|next| next.1) {
                    Some(TempoChange::To(bpm))
                        if quarters == to_next && (bpm - now) * (factor - 1.0) > 0.0 =>
                    {
                        bpm
                    }
                    _ if factor < 1.0 => now.min(stated * factor),
                    _ => now.max(stated * factor),
                };
                glide(goal, quarters);
                if factor < 1.0 && to_next > MAX_HELD_BARS * bar_quarters {
                    push(at + quarters, stated, false);
                }
            }
        }
    }
    points
}

/// Where each bar starts as written, in quarter notes.
pub(in crate::read) fn bar_starts(bars: &[Bar]) -> Vec<f64> {
    let advance = |at: &mut f64, bar: &Bar| Some(std::mem::replace(at, *at + bar.quarters));
    bars.iter().scan(0.0, advance).collect()
}
