//! The gains that a loop filter should have (Lee and Smith, section 4.2.2).

use tirando_dsp::{Coefficients, OnePole};

use super::rational::{self, Point};
use crate::method_error::{MethodError, check_fundamental, check_partials, within};
use crate::numeric::filters::one_pole_through;
use crate::numeric::fourier::Fourier;
use crate::numeric::{LN_1000, interpolate};

/// Enough to follow single partials. At higher orders the equations are ill-conditioned.
const MAX_ORDER: f64 = 32.0;

/// The weight of the gains that were not measured, relative to those at the partials.
const GUESS_WEIGHT: f64 = 0.05;

/// Where Lee and Smith end their line from the last partial: -4.08 dB at half the rate.
const TOP_GAIN: f64 = 0.625;

/// The gain that a loop filter should have at each frequency, for a note's partials to decay as
/// they were measured to. See the [module's example](super).
///
/// Every fit weights a partial by its decay time. This minimizes the relative error in decay time,
/// which is what listeners notice. Every filter is stable and passive.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    rate: f64,
    /// The frequency and gain of each partial, followed by those at half the rate.
    gains: Vec<(f64, f64)>,
}

impl Target {
    /// Takes each partial's frequency and the seconds in which it falls 60 dB, lowest first.
    ///
    /// # Errors
    /// If there is no partial, they are out of order, or a number is out of range.
    pub fn new(
        fundamental_hertz: f64,
        rate: f64,
        partials: &[(f64, f64)],
    ) -> Result<Self, MethodError> {
        check_fundamental(fundamental_hertz, rate)?;
        check_partials(partials.iter().map(|partial| partial.0), rate)?;
        let mut gains = Vec::with_capacity(partials.len() + 1);
        for &(hertz, seconds) in partials {
            within("a decay time", seconds, 1.0 / fundamental_hertz..=1e3)?;
            gains.push((hertz, (-LN_1000 / (fundamental_hertz * seconds)).exp()));
        }
        gains.push((rate / 2.0, TOP_GAIN.min(gains[gains.len() - 1].1)));
        Ok(Self { rate, gains })
    }

    /// The gain for one trip round the loop: that of eq. 14 at each partial, and a straight line
    /// between them.
    pub fn gain(&self, hertz: f64) -> f64 {
        interpolate(&self.gains, hertz)
    }

    /// The best one-pole lowpass filter (Erkut et al., eq. 3).
    pub fn one_pole(&self) -> OnePole<f64> {
        let point = |&(hertz, gain): &(f64, f64)| (hertz / self.rate, gain, gain.ln().powi(-2));
        let points: Vec<_> = self.partials().iter().map(point).collect();
        one_pole_through(&points, self.ceiling(), false)
    }

    /// The filter with `order` poles and zeros that has the least weighted equation error from the
    /// minimum-phase response with these gains.
    ///
    /// # Errors
    /// If the order is not from 1 to 32, or the equations have no solution.
    pub fn least_squares(&self, order: usize) -> Result<Coefficients<f64>, MethodError> {
        self.fit(order, 1)
    }

    /// As [`least_squares`](Self::least_squares), then reweighted by the Steiglitz-McBride
    /// iteration, which minimizes the error in the response itself.
    ///
    /// # Errors
    /// If the order is not from 1 to 32, or the equations have no solution.
    pub fn steiglitz_mcbride(&self, order: usize) -> Result<Coefficients<f64>, MethodError> {
        self.fit(order, 20)
    }

    fn partials(&self) -> &[(f64, f64)] {
        &self.gains[..self.gains.len() - 1]
    }

    /// No frequency may ring more than twice as long as the longest partial.
    fn ceiling(&self) -> f64 {
        self.gains.iter().map(|point| point.1).fold(0.0, f64::max).sqrt()
    }

    fn fit(&self, order: usize, passes: usize) -> Result<Coefficients<f64>, MethodError> {
        within("the filter's order", order as f64, 1.0..=MAX_ORDER)?;
        let fourier = Fourier::covering(1 << 14);
        let grid: Vec<f64> = fourier.frequencies(self.rate).collect();
        let responses = fourier.minimum_phase(grid.iter().map(|&hertz| self.gain(hertz)));
        let phases: Vec<_> = grid.iter().zip(responses).map(|(&f, bin)| (f, bin.arg())).collect();
        let point = |hertz: f64, weight: f64| {
            let gain = self.gain(hertz);
            Point::new(hertz / self.rate, gain, interpolate(&phases, hertz), -weight / gain.ln())
        };

        // The points between the partials only keep the response smooth there.
        let mut points = Vec::new();
        let mut below = 0.0;
        for &(hertz, _) in self.partials() {
            let between =
                (0..3).map(|third| below + (hertz - below) * (f64::from(third) + 0.5) / 3.0);
            points.extend(between.map(|hertz| point(hertz, GUESS_WEIGHT)));
            points.push(point(hertz, 1.0));
            below = hertz;
        }
        let steps = 4 * order + 32;
        let above =
            (1..=steps).map(|n| below * (self.rate / 2.0 / below).powf(n as f64 / steps as f64));
        points.extend(above.chain([0.0]).map(|hertz| point(hertz, GUESS_WEIGHT)));
        rational::fit(points, order, passes, self.ceiling())
            .ok_or(MethodError::NotFound("filter of that order for these gains"))
    }
}
