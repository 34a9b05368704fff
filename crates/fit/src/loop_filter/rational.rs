//! Fitting poles and zeros to a frequency response, and keeping the filter stable and passive.

use std::f64::consts::TAU;

use tirando_dsp::{Coefficients, Linear};

use crate::numeric::algebra::{evaluate, polynomial, real_least_squares, roots};
use crate::numeric::search::minimize;
use crate::numeric::{Complex64, powers};

/// With poles no nearer the circle than this, every peak spans several steps of the grid below.
const MAX_RADIUS: f64 = 0.999;
const PEAK_GRID: usize = 8192;

/// How often the fit is repeated with a new point where its gain was too high.
const REPAIRS: usize = 12;

/// The response that is wanted at one frequency, in cycles a sample.
#[derive(Clone, Copy)]
pub(super) struct Point {
    frequency: f64,
    response: Complex64,
    weight: f64,
}

impl Point {
    pub(super) fn new(frequency: f64, gain: f64, phase: f64, weight: f64) -> Self {
        Self { frequency, response: Complex64::from_polar(gain, phase), weight }
    }
}

/// A stable filter whose gain is nowhere above `ceiling`. One pass is plain least squares.
pub(super) fn fit(
    mut points: Vec<Point>,
    order: usize,
    passes: usize,
    ceiling: f64,
) -> Option<Coefficients<f64>> {
    let wanted = points.clone();
    let heaviest = points.iter().map(|point| point.weight).fold(0.0, f64::max);
    let mut best: Option<(Coefficients<f64>, f64)> = None;
    for _ in 0..=REPAIRS {
        let filter = iterate(&points, order, passes)?;
        let (frequency, gain) = peak(&filter);
        let phase = filter.response(frequency).arg();
        // Scaling is the last resort, as it shortens every partial.
        let filter = scaled(filter.numerator(), &denominator(&filter), (ceiling / gain).min(1.0))?;
        keep_better(&mut best, filter, &wanted);
        if gain <= ceiling {
            break;
        }
        points.push(Point::new(frequency, ceiling * ceiling, phase, heaviest / 2.0));
    }
    best.map(|(filter, _)| filter)
}

/// The Steiglitz-McBride iteration. It may not converge, so its best pass is kept.
fn iterate(points: &[Point], order: usize, passes: usize) -> Option<Coefficients<f64>> {
    let mut previous = vec![1.0];
    let mut best = None;
    for _ in 0..passes {
        let Some(filter) = pass(points, order, &previous) else { break };
        previous = denominator(&filter);
        keep_better(&mut best, filter, points);
    }
    best.map(|(filter, _)| filter)
}

fn keep_better(
    best: &mut Option<(Coefficients<f64>, f64)>,
    filter: Coefficients<f64>,
    points: &[Point],
) {
    let deviation = |p: &Point| p.weight * (filter.gain_at(p.frequency) - p.response.norm());
    let error: f64 = points.iter().map(|point| deviation(point).powi(2)).sum();
    if error.is_finite() && best.as_ref().is_none_or(|(_, least)| error < *least) {
        *best = Some((filter, error));
    }
}

/// Minimizes `|B - H A| / |previous|` over the points.
fn pass(points: &[Point], order: usize, previous: &[f64]) -> Option<Coefficients<f64>> {
    let equation = |point: &Point| {
        let delay = Complex64::cis(-TAU * point.frequency);
        let weight = point.weight / evaluate(previous, delay).norm();
        let zeros = powers(delay).take(order + 1);
        let poles = powers(delay).skip(1).take(order).map(|power| -point.response * power);
        (zeros.chain(poles).map(|factor| factor * weight).collect(), point.response * weight)
    };
    let solution = real_least_squares(&points.iter().map(equation).collect::<Vec<_>>())?;
    let (numerator, poles) = solution.split_at(order + 1);
    stabilized(numerator, &[&[1.0], poles].concat())
}

/// Mirrors poles into the unit circle, which leaves the gains as they are.
fn stabilized(numerator: &[f64], denominator: &[f64]) -> Option<Coefficients<f64>> {
    let mut poles = roots(denominator)?;
    if poles.iter().all(|pole| pole.norm() <= MAX_RADIUS) {
        return Coefficients::new(numerator, denominator).ok();
    }
    let mut gain = 1.0;
    for pole in &mut poles {
        let outside = pole.norm().max(1.0);
        gain /= outside;
        *pole /= outside * outside;
        *pole *= (MAX_RADIUS / pole.norm()).min(1.0);
    }
    scaled(numerator, &polynomial(&poles), gain)
}

fn scaled(numerator: &[f64], denominator: &[f64], gain: f64) -> Option<Coefficients<f64>> {
    let numerator: Vec<f64> = numerator.iter().map(|b| b * gain).collect();
    Coefficients::new(&numerator, denominator).ok()
}

fn denominator(filter: &Coefficients<f64>) -> Vec<f64> {
    [&[1.0], filter.denominator()].concat()
}

/// The frequency and the value of the highest gain.
pub(super) fn peak(filter: &Coefficients<f64>) -> (f64, f64) {
    let step = 0.5 / PEAK_GRID as f64;
    // One step past each end, where the response is mirrored, so that the ends can be peaks too.
    let place = |index: usize| step * (index as f64 - 1.0);
    let grid: Vec<f64> = (0..PEAK_GRID + 3).map(|index| filter.gain_at(place(index))).collect();
    let mut highest = (0.0, grid[1]);
    for (index, three) in grid.windows(3).enumerate() {
        if three[1] >= three[0].max(three[2]) && 2.0 * three[1] - three[0].min(three[2]) > highest.1
        {
            let (at, least) = minimize(place(index)..=place(index + 2), 2, |x| -filter.gain_at(x));
            highest = if -least > highest.1 { (at, -least) } else { highest };
        }
    }
    highest
}
