//! The bars of a MIDI file, from its time signatures and tempos.

use super::DEFAULT_SECONDS_PER_QUARTER;
use super::smf::{Division, Event, Smf};
use crate::model::SteadyTempo;
use crate::{Bar, limits};

/// Empty if the file is timed in seconds, holds several pieces, or has too many bars.
pub(super) fn bars(smf: &Smf) -> Vec<Bar> {
    let Division::TicksPerQuarter(ticks) = smf.division else { return Vec::new() };
    if smf.sequential && smf.tracks.len() > 1 {
        return Vec::new();
    }
    let all = || smf.tracks.iter().flat_map(|track| &track.events);
    let end = all().map(|&(tick, _)| tick).max().unwrap_or(0) as f64 / ticks;
    let marks =
        all().filter(|(_, event)| matches!(event, Event::Time(..) | Event::SecondsPerQuarter(_)));
    let mut marks: Vec<_> = marks.map(|&(tick, event)| (tick as f64 / ticks, event)).collect();
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut marks = marks.into_iter().peekable();

    let (mut bars, mut time, mut quarter_seconds) =
        (Vec::<Bar>::new(), (4, 4), DEFAULT_SECONDS_PER_QUARTER);
    let length = |(beats, unit): (u8, u8)| 4.0 * f64::from(beats) / f64::from(unit);
    let mut first_quarter = 0.0;
    while first_quarter < end || bars.is_empty() {
        let mut tempos = Vec::new();
        let mut tempo = SteadyTempo { quarters: 0.0, seconds: 0.0, quarter_seconds };
        let mut quarters = length(time);
        while let Some(&(place, event)) =
            marks.peek().filter(|mark| mark.0 < first_quarter + quarters)
        {
            let at = (place - first_quarter).max(0.0);
            match event {
                // A time signature within a bar starts the next one.
                Event::Time(..) if at > 0.0 => {
                    quarters = at;
                    break;
                }
                Event::Time(beats, unit) => {
                    time = (beats, unit);
                    quarters = length((beats, unit));
                }
                Event::SecondsPerQuarter(new) => {
                    tempos.extend((at > tempo.quarters).then_some(tempo));
                    tempo = SteadyTempo {
                        quarters: at,
                        seconds: tempo.seconds_at(at),
                        quarter_seconds: new,
                    };
                }
                _ => {}
            }
            marks.next();
        }
        tempos.push(tempo);
        let start = bars.last().map_or(0.0, |bar| bar.end);
        let (number, end) = (bars.len() as u32 + 1, start + tempo.seconds_at(quarters));
        bars.push(Bar { number, start, end, quarters, time: Some(time), tempos });
        first_quarter += quarters;
        quarter_seconds = tempo.quarter_seconds;
        if bars.len() > limits::MAX_BARS {
            return Vec::new();
        }
    }
    bars
}
