//! A partial as the sum of the string's two planes of vibration.

use std::f64::consts::{LN_10, PI, TAU};

use super::{Line, Point, Track, decay_by_line};
use crate::numeric::algebra::solve_symmetric;

const DB_PER_NEPER: f64 = 20.0 / LN_10;
/// The second stage of a decay begins some 20 dB down.
const RANGE_DB: f64 = 45.0;
/// A line with a smaller error than this is good enough, and one plane is assumed.
const STRAIGHT_DB: f64 = 0.3;

/// One or two damped exponentials that make up a partial.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polarizations {
    /// The plane that lasts longer, or the only one.
    pub slow: Line,
    /// The plane that dies sooner, where two explain the partial clearly better than one.
    pub fast: Option<Line>,
    /// The difference between their frequencies. Its sign cannot be found from an envelope.
    pub beat_hertz: f64,
}

/// Both log amplitudes, both decay rates in nepers a second, the beat's frequency and its phase.
type Parameters = [f64; 6];

/// Fits two damped exponentials to a partial's envelope, falling back to one.
///
/// The phase of the track is not used, because tension modulation bends it. Gives `None` if the
/// partial does not stand above the noise.
pub fn polarizations(track: &Track) -> Option<Polarizations> {
    let single = Polarizations { slow: decay_by_line(track)?, fast: None, beat_hertz: 0.0 };
    let points = track.decaying(RANGE_DB);
    let line = Line::through(points.iter().map(|p| (p.seconds, p.level_db)))?;
    let residual = |point: &Point| point.level_db - line.at(point.seconds);
    let line_error: f64 = points.iter().map(|point| residual(point).powi(2)).sum();
    if points.len() < 18 || line_error < STRAIGHT_DB.powi(2) * points.len() as f64 {
        return Some(single);
    }

    // The search for a beat starts at the strongest ripple around the line.
    let span = points.last()?.seconds - points[0].seconds;
    let ripple = |hertz: f64| {
        let (re, im) = points.iter().fold((0.0, 0.0), |(re, im), point| {
            let (sin, cos) = (TAU * hertz * point.seconds).sin_cos();
            (re + residual(point) * cos, im - residual(point) * sin)
        });
        (f64::hypot(re, im), hertz, f64::atan2(im, re))
    };
    let ripples = (2..points.len().min(64)).map(|step| ripple(0.25 * step as f64 / span));
    let (_, beat, phase) = ripples.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let (level, rate) = (line.level_db / DB_PER_NEPER, line.db_per_second / DB_PER_NEPER);
    let points: Vec<Point> = points.iter().step_by(points.len().div_ceil(80)).copied().collect();
    let line_error: f64 = points.iter().map(|point| residual(point).powi(2)).sum();
    let starts = [
        [level, level - 1.0, rate, 1.2 * rate, beat, phase],
        [level - 0.5, level + 0.5, 0.7 * rate, 3.0 * rate, 0.1 / span, 0.0],
        [level - 0.5, level + 0.5, 0.8 * rate, 2.0 * rate, beat, phase],
        [level, level - 1.0, 0.8 * rate, 3.0 * rate, 0.3 / span, 0.5 * PI],
    ];
    let fits = starts.into_iter().map(|start| refine(&points, start));
    let (error, [a, b, rate_a, rate_b, beat, _]) = fits.min_by(|a, b| a.0.total_cmp(&b.0))?;

    // Two planes that nearly cancel can fit any curve, so such a fit is rejected.
    let cancelling = a.max(b) * DB_PER_NEPER > points[0].level_db.max(line.level_db) + 12.0;
    if error > 0.4 * line_error || rate_a.min(rate_b) <= 0.0 || cancelling {
        return Some(single);
    }
    let plane = |level: f64, rate: f64| Line {
        level_db: level * DB_PER_NEPER,
        db_per_second: rate * DB_PER_NEPER,
    };
    let (a, b) = (plane(a, rate_a), plane(b, rate_b));
    let (slow, fast) = if rate_a < rate_b { (a, b) } else { (b, a) };
    Some(Polarizations { slow, fast: Some(fast), beat_hertz: beat.abs() })
}

/// The level in decibels at a time, and its gradient.
fn envelope([a, b, rate_a, rate_b, beat, phase]: Parameters, t: f64) -> (f64, Parameters) {
    let (a, b) = ((a - rate_a * t).exp(), (b - rate_b * t).exp());
    let (sin, cos) = (TAU * beat * t + phase).sin_cos();
    let power = a * a + b * b + 2.0 * a * b * cos + 1e-30;
    let scale = DB_PER_NEPER / power;
    let (da, db, turn) =
        (a * (a + b * cos) * scale, b * (b + a * cos) * scale, -a * b * sin * scale);
    (0.5 * DB_PER_NEPER * power.ln(), [da, db, -t * da, -t * db, TAU * t * turn, turn])
}

/// Levenberg-Marquardt. Gives the squared error, and the parameters that reach it.
fn refine(points: &[Point], mut best: Parameters) -> (f64, Parameters) {
    let error_of = |parameters: Parameters| -> f64 {
        points.iter().map(|p| (p.level_db - envelope(parameters, p.seconds).0).powi(2)).sum()
    };
    let (mut error, mut damping) = (error_of(best), 0.01);
    for _ in 0..30 {
        let (mut normal, mut slope) = ([[0.0; 6]; 6], [0.0; 6]);
        for point in points {
            let (level, gradient) = envelope(best, point.seconds);
            for (row, g) in gradient.iter().enumerate() {
                slope[row] += g * (point.level_db - level);
                normal[row].iter_mut().zip(gradient).for_each(|(sum, h)| *sum += g * h);
            }
        }
        let damped = |i: usize, j: usize| {
            normal[i][j] + if i == j { damping * (normal[i][i] + 1e-3) } else { 0.0 }
        };
        let step = solve_symmetric(damped, &slope);
        let trial: Parameters = std::array::from_fn(|i| best[i] + step[i]);
        let trial_error = error_of(trial);
        if trial_error < error {
            let settled = trial_error > 0.999 * error;
            best = trial;
            error = trial_error;
            damping /= 4.0;
            if settled {
                break;
            }
        } else {
            damping *= 8.0;
        }
    }
    (error, best)
}
