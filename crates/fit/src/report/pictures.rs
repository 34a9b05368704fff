//! The spectrograms of a pair of notes as SVG, on one colour scale.

use super::{Excerpt, SIDES, data_url};
use crate::png_file::{self, Pixels};
use crate::spectrogram::{COLOURS, Spectrogram, palette, peak_db, shades};

/// The image has this many pixels each way, and is stretched to `WIDTH`.
const PIXELS: usize = 240;
const WIDTH: f64 = 480.0;
/// The room for the labels of the two axes.
const LEFT: f64 = 46.0;
const BOTTOM: usize = 18;

pub(super) fn draw(pair: &[Excerpt<'_>; 2]) -> [String; 2] {
    let (seconds, window_seconds) = (pair[0].seconds(), pair[0].series.window_seconds());
    let analysed = pair.each_ref().map(|note| {
        let frames = note.samples.len() as u64;
        let mut spectrogram = Spectrogram::new([PIXELS; 2], note.rate, window_seconds, frames);
        spectrogram.add(note.samples.iter().copied());
        (spectrogram.finish(), axes(&spectrogram, seconds))
    });
    let peak_db = peak_db(&analysed[0].0).max(peak_db(&analysed[1].0));
    [0, 1].map(|side| {
        let (columns, axes) = &analysed[side];
        let pixels = Pixels::Indexed { indices: &shades(columns, peak_db), palette: &palette() };
        format!(
            "<svg viewBox=\"0 0 {} {}\" role=\"img\" aria-label=\"{} spectrogram\"><image x=\"{LEFT}\" \
             width=\"{WIDTH}\" height=\"{PIXELS}\" preserveAspectRatio=\"none\" href=\"{}\"/>{axes}</svg>",
            LEFT + WIDTH,
            PIXELS + BOTTOM,
            SIDES[side],
            data_url("image/png", &png_file::encode(PIXELS, pixels).unwrap_or_default()),
        )
    })
}

/// A strip that shows the colour scale.
pub(super) fn key() -> String {
    let stops = COLOURS.map(|[red, green, blue]| format!("rgb({red} {green} {blue})")).join(",");
    format!("<i style=\"background:linear-gradient(90deg,{stops})\"></i>")
}

fn axes(spectrogram: &Spectrogram, seconds: f64) -> String {
    let frequency = |(y, label): (f64, String)| {
        format!(
            "<text x=\"{}\" y=\"{:.0}\" text-anchor=\"end\">{label}</text>",
            LEFT - 3.0,
            y + 4.0
        )
    };
    let step = if seconds > 1.0 { 0.5 } else { 0.1 };
    let times = (0..).map(|n| f64::from(n) * step).take_while(|&time| time < 0.95 * seconds);
    let time = |time: f64| {
        let (x, y) = (LEFT + WIDTH * time / seconds, PIXELS + BOTTOM - 5);
        format!("<text x=\"{x:.0}\" y=\"{y}\" text-anchor=\"middle\">{time:.1} s</text>")
    };
    spectrogram.ticks().map(frequency).chain(times.map(time)).collect()
}
