//! Vibrato from a note's pitch through time (Erkut et al., section 3.3).

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use nalgebra::DMatrix;

use crate::analysis::spectrum::vertex;
use crate::method_error::{MethodError, check_fundamental, check_signal};
use crate::numeric::algebra::least_squares;
use crate::numeric::search::minimize;
use crate::numeric::{energy, spread};

/// Around Erkut et al.'s slow 1.4 Hz and fast 4.9 Hz.
const RATES_HERTZ: RangeInclusive<f64> = 0.7..=12.0;

/// The interval between pitch measurements.
const HOP_SECONDS: f64 = 0.01;
const MAX_SECONDS: f64 = 8.0;

/// The period is looked for within two semitones.
const REACH: f64 = 0.12;

/// A frame has a pitch if its correlation with the next period is at least this.
const LEAST_CORRELATION: f64 = 0.9;

/// A vibrato is at least this deep, and accounts for this share of the pitch's variance.
const LEAST_CENTS: f64 = 1.0;
const LEAST_SHARE: f64 = 0.6;

/// A vibrato that lifts the pitch above the note's own, as a guitarist's does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vibrato {
    /// Its rate.
    pub hertz: f64,
    /// From its lowest pitch to its highest, once it is steady.
    pub cents: f64,
    /// Its lowest pitch, which is the note's own.
    pub note_hertz: f64,
    /// When it starts, from the signal's start.
    pub start_seconds: f64,
    /// How long it then takes to reach its depth.
    pub transient_seconds: f64,
}

/// Fits a sine to the pitch of a note near `fundamental_hertz`, by nonlinear least squares.
///
/// # Errors
/// If the note is silent, not finite or under a second long, or its pitch does not swing regularly.
pub fn vibrato(note: &[f64], rate: f64, fundamental_hertz: f64) -> Result<Vibrato, MethodError> {
    check_fundamental(fundamental_hertz, rate)?;
    check_signal("the note", note, rate as usize)?;
    let note = &note[..note.len().min((MAX_SECONDS * rate) as usize)];
    let (times, cents) = pitch_track(note, rate, rate / fundamental_hertz);
    let none = MethodError::NotFound("vibrato in the note");
    let end =
        *times.last().filter(|_| times.len() as f64 * HOP_SECONDS > 0.5).ok_or(none.clone())?;

    // For a given rate and onset the model is linear: a constant, and a raised sine that fades in.
    let solve = |hertz: f64, start: f64, full: f64| {
        let factors = |time: &f64| {
            let grown = ((time - start) / (full - start).max(1e-6)).clamp(0.0, 1.0);
            let (sine, cosine) = (TAU * hertz * time).sin_cos();
            [1.0, grown, grown * cosine, grown * sine]
        };
        let rows: Vec<[f64; 4]> = times.iter().map(factors).collect();
        let basis = DMatrix::from_fn(rows.len(), 4, |row, column| rows[row][column]);
        let x = least_squares(basis, &cents).unwrap_or(vec![0.0; 4]);
        let made = |row: &[f64; 4]| row.iter().zip(&x).map(|(a, b)| a * b).sum::<f64>();
        (rows.iter().zip(&cents).map(|(row, cents)| (made(row) - cents).powi(2)).sum::<f64>(), x)
    };
    let (mut start, mut full) = (0.0, end / 2.0);
    // The error dips only within about 1 / `end` hertz of the true rate.
    let steps = (4.0 * end * RATES_HERTZ.end()) as usize;
    let mut hertz = minimize(RATES_HERTZ, steps, |x| solve(x, start, full).0).0;
    for _ in 0..6 {
        full = minimize(start..=end, 12, |x| solve(hertz, start, x).0).0;
        start = minimize(0.0..=full, 12, |x| solve(hertz, x, full).0).0;
        let reach = 0.2 / end;
        hertz = minimize(hertz - reach..=hertz + reach, 2, |x| solve(x, start, full).0).0;
    }

    let (error, x) = solve(hertz, start, full);
    let swing = x[2].hypot(x[3]);
    let variance = spread(&cents).1.powi(2) * cents.len() as f64;
    let cycles = hertz * (end - start);
    if 2.0 * swing < LEAST_CENTS || error > (1.0 - LEAST_SHARE) * variance || cycles < 2.0 {
        return Err(none);
    }
    let note_hertz = fundamental_hertz * ((x[0] + x[1] - swing) / 1200.0).exp2();
    let transient_seconds = full - start;
    Ok(Vibrato { hertz, cents: 2.0 * swing, note_hertz, start_seconds: start, transient_seconds })
}

/// Times, and the cents above the given period's pitch, by the autocorrelation of short segments.
fn pitch_track(note: &[f64], rate: f64, period: f64) -> (Vec<f64>, Vec<f64>) {
    let hop = (HOP_SECONDS * rate) as usize;
    let length = ((hop as f64 / period).ceil() * period).round() as usize;
    let lags = (period * (1.0 - REACH)) as usize - 1..(period * (1.0 + REACH)) as usize + 3;
    let measure = |(index, frame): (usize, &[f64])| {
        let (first, own) = (&frame[..length], energy(&frame[..length]));
        let likeness = |lag: usize| {
            let later = &frame[lag..lag + length];
            let product: f64 = first.iter().zip(later).map(|(a, b)| a * b).sum();
            product / (own * energy(later)).sqrt().max(f64::MIN_POSITIVE)
        };
        let values: Vec<f64> = lags.clone().map(likeness).collect();
        let top = (1..values.len() - 1).max_by(|&a, &b| values[a].total_cmp(&values[b]))?;
        let (offset, height) = vertex(values[top - 1], values[top], values[top + 1]);
        let lag = (lags.start + top) as f64 + offset;
        let seconds = ((index * hop) as f64 + (length as f64 + lag) / 2.0) / rate;
        (height > LEAST_CORRELATION).then(|| (seconds, 1200.0 * (period / lag).log2()))
    };
    note.windows(length + lags.end).step_by(hop).enumerate().filter_map(measure).unzip()
}
