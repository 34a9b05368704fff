//! A small plot for each partial, of its level through time in both notes.

use super::{Excerpt, SIDES};
use crate::analysis::{Track, track_partials};
use crate::likeness::{PARTIALS, PartialDecay};

const RANGE_DB: f64 = 80.0;
const WIDTH: f64 = 170.0;
const HEIGHT: f64 = 80.0;
const TITLE_HEIGHT: f64 = 16.0;

/// The times and the marks are those of `decays`, which the verdict counts if `is_counted`.
pub(super) fn draw(pair: &[Excerpt<'_>; 2], decays: &[PartialDecay], is_counted: bool) -> String {
    let [recorded, made] = pair
        .each_ref()
        .map(|note| track_partials(note.samples, note.rate.into(), &note.series, PARTIALS));
    let peak_db =
        |track: &Track| track.points.iter().map(|point| point.level_db).fold(f64::MIN, f64::max);
    let loudest_db = recorded.iter().map(peak_db).fold(f64::MIN, f64::max);
    let top_db = made.iter().map(peak_db).fold(loudest_db, f64::max);
    let rules: String = (0..=4)
        .map(|n| format!("M0 {}h{WIDTH}", TITLE_HEIGHT + HEIGHT * f64::from(n) / 4.0))
        .collect();

    let mut html = String::new();
    for (tracks, decay) in recorded.iter().zip(&made).map(<[&Track; 2]>::from).zip(decays) {
        let times = decay.db_per_second.map(decay_seconds);
        let number = tracks[0].number;
        let label = |side: usize| {
            let time = times[side].map_or("–".into(), |seconds| format!("{seconds:.1} s"));
            format!("<tspan class=\"{}\">{time}</tspan>", SIDES[side])
        };
        let line = |side: usize| {
            let points = points(tracks[side], pair[0].seconds(), top_db);
            format!("<polyline class=\"{}\" points=\"{points}\"/>", SIDES[side])
        };
        html += &format!(
            "<svg{} viewBox=\"0 0 {WIDTH} {}\"><text x=\"2\" y=\"12\">{number}: {:.0} Hz</text>\
             <text x=\"{}\" y=\"12\" text-anchor=\"end\">{} {}</text><path d=\"{rules}\"/>{}{}</svg>",
            if is_counted && decay.is_alike == Some(false) { " class=\"unlike\"" } else { "" },
            TITLE_HEIGHT + HEIGHT + 1.0,
            pair[0].series.partial_hertz(number),
            WIDTH - 2.0,
            label(0),
            label(1),
            line(0),
            line(1),
        );
    }
    html
}

/// The decay time, or `None` if the partial is lost in noise or is a hum that hardly decays.
fn decay_seconds(db_per_second: Option<f64>) -> Option<f64> {
    db_per_second.filter(|&rate| rate > 0.6).map(|rate| 60.0 / rate)
}

/// A point for about every second unit of the width.
fn points(track: &Track, seconds: f64, top_db: f64) -> String {
    let step = track.points.len().div_ceil(WIDTH as usize / 2).max(1);
    let place = |point: &crate::analysis::Point| {
        let depth = ((top_db - point.level_db) / RANGE_DB).min(1.0);
        format!("{:.0},{:.1} ", WIDTH * point.seconds / seconds, TITLE_HEIGHT + HEIGHT * depth)
    };
    track.points.iter().step_by(step).map(place).collect()
}
