//! From quarter notes to seconds: tempo, fermatas and swing.

use super::tempo::{self, TempoPoint, bar_starts};
use super::{Bar, SAME_TIME};
use crate::model::SteadyTempo;

/// How many times its value a note under a fermata lasts.
const FERMATA: f64 = 2.0;
/// A gradual change of tempo is made in this many steps a bar.
const RAMP_STEPS: u8 = 16;

/// Pairs of equal notes are played unequally.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Swing {
    /// The written value of each, in quarter notes.
    pub unit: f64,
    /// The first note's share of the pair.
    pub share: f64,
}

/// The time within one bar. A bar has the same tempo however it is reached.
#[derive(Debug)]
pub(super) struct Clock {
    stretches: Vec<SteadyTempo>,
    quarters: f64,
    swing: Option<Swing>,
}

impl Clock {
    fn stretch(&self, at: f64) -> SteadyTempo {
        let begun = self.stretches.partition_point(|stretch| stretch.quarters <= at + SAME_TIME);
        self.stretches[begun.max(1) - 1]
    }

    fn seconds(&self, at: f64) -> f64 {
        self.stretch(at).seconds_at(at).max(0.0)
    }

    pub fn quarter_seconds(&self, at: f64) -> f64 {
        self.stretch(at).quarter_seconds
    }

    pub fn bar_seconds(&self) -> f64 {
        self.seconds(self.quarters)
    }

    /// The start and end of a note.
    pub fn span(&self, at: f64, quarters: f64) -> (f64, f64) {
        let swung = |at: f64| match self.swing {
            Some(Swing { unit, share })
                if quarters > unit - SAME_TIME && (at % (2.0 * unit) - unit).abs() < SAME_TIME =>
            {
                at + (2.0 * share - 1.0) * unit
            }
            _ => at,
        };
        let start = self.seconds(swung(at));
        (start, self.seconds(swung(at + quarters)).max(start))
    }
}

/// The bars in playing order, with their times.
pub(super) struct Timeline {
    /// One for each written bar.
    clocks: Vec<Clock>,
    /// Each bar's index as it is written, and its start in seconds.
    order: Vec<(usize, f64)>,
    /// The tempo at the start.
    pub bpm: f64,
}

impl Timeline {
    pub fn new(bars: &[Bar], order: &[usize]) -> Self {
        let tempos = tempo::points(bars);
        let starts = bars.iter().zip(bar_starts(bars));
        let clocks: Vec<Clock> = starts.map(|(bar, start)| clock(bar, start, &tempos)).collect();
        let order = order.iter().scan(0.0, |now, &bar| {
            Some((bar, std::mem::replace(now, *now + clocks[bar].bar_seconds())))
        });
        let order = order.collect();
        let bpm = tempos[tempos.partition_point(|point| point.at <= SAME_TIME) - 1].bpm;
        Self { clocks, order, bpm }
    }

    /// Gives each item with its bar's clock and start, once for each time that its bar is played.
    /// The items are in the order of their bars.
    pub fn place<'a, T>(
        &self,
        items: &'a [T],
        bar_of: fn(&T) -> usize,
    ) -> impl Iterator<Item = (&'a T, &Clock, f64)> {
        self.order.iter().flat_map(move |&(bar, start)| {
            let later = &items[items.partition_point(|item| bar_of(item) < bar)..];
            let own = later.iter().take_while(move |item| bar_of(item) == bar);
            own.map(move |item| (item, &self.clocks[bar], start))
        })
    }

    /// How many stretches of steady tempo are played.
    pub fn stretches(&self) -> usize {
        self.order.iter().map(|&(bar, _)| self.clocks[bar].stretches.len()).sum()
    }

    pub fn played_bars(&self, bars: &[Bar]) -> Vec<crate::Bar> {
        let played = |&(index, start): &(usize, f64)| crate::Bar {
            number: bars[index].number.unwrap_or(index as u32 + 1),
            start,
            end: start + self.clocks[index].bar_seconds(),
            quarters: bars[index].quarters,
            time: bars[index].time,
            tempos: self.clocks[index].stretches.clone(),
        };
        self.order.iter().map(played).collect()
    }
}

fn clock(bar: &Bar, start: f64, tempos: &[TempoPoint]) -> Clock {
    let from = |at: f64| &tempos[tempos.partition_point(|t| t.at <= start + at + SAME_TIME) - 1..];
    // Voices hold one fermata on notes of different lengths; it begins with the last of them.
    let mut fermatas = bar.fermatas.clone();
    fermatas.sort_by(|a, b| b.0.total_cmp(&a.0));
    fermatas.dedup_by(|earlier, later| earlier.1 > later.0 + SAME_TIME);

    let mut places = vec![0.0, bar.quarters];
    let later = &from(0.0)[1..];
    let own = &later[..later.partition_point(|tempo| tempo.at < start + bar.quarters - SAME_TIME)];
    places.extend(own.iter().map(|tempo| tempo.at - start));
    places.extend(fermatas.iter().flat_map(|&(from, to)| [from, to]));
    if from(0.0)[0].glides || own.iter().any(|tempo| tempo.glides) {
        places.extend((1..RAMP_STEPS).map(|n| bar.quarters * f64::from(n) / f64::from(RAMP_STEPS)));
    }
    places.retain(|at| (0.0..=bar.quarters).contains(at));
    places.sort_by(f64::total_cmp);

    let mut seconds = 0.0;
    let stretch = |pair: &[f64]| {
        let middle = pair[0].midpoint(pair[1]);
        let tempo = match from(pair[0]) {
            [tempo, next, ..] if tempo.glides => {
                let share = ((start + middle - tempo.at) / (next.at - tempo.at)).clamp(0.0, 1.0);
                tempo.bpm * (1.0 - share) + next.bpm * share
            }
            later => later[0].bpm,
        };
        let fermata = fermatas.get(fermatas.partition_point(|fermata| fermata.0 > middle));
        let held = fermata.is_some_and(|fermata| middle < fermata.1);
        let quarter_seconds = 60.0 / tempo * if held { FERMATA } else { 1.0 };
        let stretch = SteadyTempo { quarters: pair[0], seconds, quarter_seconds };
        seconds += (pair[1] - pair[0]) * quarter_seconds;
        stretch
    };
    let stretches = places.windows(2).map(stretch).collect();
    Clock { stretches, quarters: bar.quarters, swing: bar.swing }
}
