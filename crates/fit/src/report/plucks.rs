//! Draws each file's outline as SVG, with the plucks that were found in it.

use tirando_guitar::note_names::pitch_name;

use super::{Text, spread};
use crate::Calibration;
use crate::calibrate::overview::{Overview, STEP_SECONDS};

/// A longer file continues on further rows.
const ROW_SECONDS: f64 = 40.0;
const MAX_FILES: usize = 12;
const WIDTH: f64 = 1000.0;
/// The outline swings this far to each side of the middle, which has the labels above it.
const SWING: f32 = 26.0;
const MIDDLE: f32 = 44.0;

pub(super) fn draw(calibration: &Calibration) -> String {
    let files = spread(&calibration.overviews, MAX_FILES);
    let steps = files.iter().map(|file| file.peaks.len()).max().unwrap_or(0);
    let steps = steps.clamp(1, (ROW_SECONDS / STEP_SECONDS) as usize);
    let figure = |file: &&Overview| {
        let rows: String = (0..file.peaks.len())
            .step_by(steps)
            .map(|first| row(calibration, file, first, steps))
            .collect();
        format!("<figure><figcaption><bdi>{}</bdi></figcaption>{rows}</figure>\n", Text(&file.name))
    };
    format!(
        "<section class=\"plucks\"><h2>What was heard <small>The plucks that were used are shaded; \
         {} of {} files are shown</small></h2>\n{}</section>\n",
        files.len(),
        calibration.files,
        files.iter().map(figure).collect::<String>()
    )
}

fn row(calibration: &Calibration, file: &Overview, first: usize, steps: usize) -> String {
    let x = |seconds: f64| (seconds / STEP_SECONDS - first as f64) * WIDTH / steps as f64;
    // The square root keeps a soft pluck visible beside a loud voice.
    let peaks = file.peaks[first..].iter().take(steps).enumerate();
    let points = |sign: f32| {
        peaks.clone().map(move |(step, peak)| {
            format!(
                "{:.0},{:.0} ",
                step as f64 * WIDTH / steps as f64,
                MIDDLE + sign * SWING * peak.sqrt()
            )
        })
    };
    let outline: String = points(-1.0).chain(points(1.0).rev()).collect();
    let takes = calibration.takes().iter().filter(|take| take.name() == file.name);
    let marks = takes.filter_map(|take| {
        let (start, end) =
            (x(take.start_seconds()), x(take.start_seconds() + take.recording().seconds()));
        let label = format!("<text x=\"{start:.0}\" y=\"12\">{}</text>", pitch_name(take.pitch()));
        (end > 0.0 && start < WIDTH).then(|| {
            format!(
                "<rect x=\"{start:.0}\" y=\"16\" width=\"{:.0}\" height=\"56\"/>{label}",
                end - start
            )
        })
    });
    format!(
        "<svg viewBox=\"0 0 {WIDTH} 86\" role=\"img\" aria-label=\"outline of the recording\">\
         <polygon points=\"{outline}\"/>{}<text y=\"84\">{:.0} s</text>\
         <text x=\"{WIDTH}\" y=\"84\" text-anchor=\"end\">{:.1} s</text></svg>",
        marks.collect::<String>(),
        first as f64 * STEP_SECONDS,
        (first + steps) as f64 * STEP_SECONDS,
    )
}
