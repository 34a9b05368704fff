//! A guitar loudspeaker in its cabinet.

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::sample::total;
use crate::{Biquad, Complex, Filter, Linear, Sample};

/// The corner of a highpass or a lowpass.
struct Corner {
    hertz: f64,
    q: f64,
}

/// A peak or a dip.
struct Band {
    hertz: f64,
    q: f64,
    gain_db: f64,
}

/// The corners and the bands are fitted by `docs/figures/cabinet.py` to the mean of four 4x12
/// cabinets, whose impulse responses Jester Dyne Productions measured.
const HIGHPASS: Corner = Corner { hertz: 150.5, q: 0.93 };
const LOWPASSES: [Corner; 2] =
    [Corner { hertz: 5139.0, q: 0.31 }, Corner { hertz: 4754.0, q: 2.72 }];
const BANDS: [Band; 4] = [
    Band { hertz: 113.9, q: 1.12, gain_db: 7.1 },
    Band { hertz: 611.4, q: 3.49, gain_db: -3.1 },
    Band { hertz: 1487.0, q: 8.95, gain_db: -3.0 },
    Band { hertz: 2253.0, q: 4.87, gain_db: 3.9 },
];

/// A bass cabinet is not fitted: it is flat between the usual limits of a 4x10 without a tweeter.
const BASS_HIGHPASS_HERTZ: f64 = 35.0;
const BASS_LOWPASS_HERTZ: f64 = 4000.0;
const FLATTEST_Q: f64 = core::f64::consts::FRAC_1_SQRT_2;

/// Corners are kept below this share of the sample rate.
const MAX_FREQUENCY: f64 = 0.45;

/// A loudspeaker with a microphone in front of it, as seven second-order filters. For a measured
/// impulse response use a [`Convolver`](crate::Convolver). Rates are clamped to the range from 1 to
/// 3072 kHz.
///
/// ```
/// use tirando_dsp::Linear;
/// use tirando_dsp::amp::Cabinet;
///
/// let cabinet = Cabinet::guitar(48_000);
/// assert!(cabinet.gain_at(10_000.0 / 48_000.0) < 0.05 * cabinet.gain_at(1000.0 / 48_000.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cabinet {
    /// The filters are designed in series, and run side by side, which is several times faster. Each
    /// is then `(b₁ z⁻¹ + b₂ z⁻²) / (1 + a₁ z⁻¹ + a₂ z⁻²)`, and the input is added with this gain.
    direct_gain: f64,
    numerators: [Sections; 2],
    denominators: [Sections; 2],
    /// The states of the transposed direct form. The first is the next output.
    states: [Sections; 2],
}

/// One value for each section, with room to fill a register.
type Sections = [f64; 8];

impl Cabinet {
    /// A closed cabinet with four 12-inch speakers, for a rate in hertz.
    pub fn guitar(rate: u32) -> Self {
        let highpass = Biquad::highpass(frequency(HIGHPASS.hertz, rate), HIGHPASS.q);
        let [a, b] =
            LOWPASSES.map(|Corner { hertz, q }| Biquad::lowpass(frequency(hertz, rate), q));
        let [c, d, e, f] = BANDS
            .map(|Band { hertz, q, gain_db }| Biquad::peaking(frequency(hertz, rate), q, gain_db));
        Self::from_series(&[highpass, a, b, c, d, e, f])
    }

    /// A cabinet for bass, which passes 35 Hz to 4 kHz.
    pub fn bass(rate: u32) -> Self {
        let highpass = Biquad::highpass(frequency(BASS_HIGHPASS_HERTZ, rate), FLATTEST_Q);
        Self::from_series(&[
            highpass,
            Biquad::lowpass(frequency(BASS_LOWPASS_HERTZ, rate), FLATTEST_Q),
        ])
    }

    /// Expands filters in series into partial fractions. No two of their poles may be equal.
    fn from_series(series: &[Biquad<f64>]) -> Self {
        let (numerators, denominators, states) = Default::default();
        let direct_gain = series.iter().map(|section| section.coefficients().0[0]).product();
        let mut cabinet = Self { direct_gain, numerators, denominators, states };
        for (index, section) in series.iter().enumerate() {
            let [a1, a2] = section.coefficients().1;
            // At its own poles, a section's numerator equals the whole filter without those poles.
            let rest = |z: Complex| {
                let quadratic = |[a, b, c]: [f64; 3]| (z * a + b.into()) * z + c.into();
                series.iter().enumerate().fold(Complex::ONE, |rest, (other, section)| {
                    let (b, [a1, a2]) = section.coefficients();
                    rest * quadratic(b)
                        / if other == index { Complex::ONE } else { quadratic([1.0, a1, a2]) }
                })
            };
            let square = 0.25 * a1 * a1 - a2;
            let root = Complex::new(square.max(0.0).sqrt(), (-square).max(0.0).sqrt());
            let (first, second) =
                (Complex::from(-0.5 * a1) + root, Complex::from(-0.5 * a1) - root);
            let b1 = (rest(first) - rest(second)) / (first - second);
            cabinet.numerators[0][index] = b1.re;
            cabinet.numerators[1][index] = (rest(first) - b1 * first).re;
            cabinet.denominators[0][index] = a1;
            cabinet.denominators[1][index] = a2;
        }
        cabinet
    }
}

fn frequency(hertz: f64, rate: u32) -> f64 {
    (hertz / super::clamped_rate(rate)).min(MAX_FREQUENCY)
}

impl Filter for Cabinet {
    type Sample = f64;

    #[inline(always)]
    fn tick(&mut self, input: f64) -> f64 {
        let ([b1, b2], [a1, a2], [outputs, later]) =
            (self.numerators, self.denominators, self.states);
        for index in 0..outputs.len() {
            self.states[0][index] = b1[index] * input + later[index] - a1[index] * outputs[index];
            self.states[1][index] = b2[index] * input - a2[index] * outputs[index];
        }
        let output = self.direct_gain * input + total(outputs);
        if input == 0.0 {
            core::hint::cold_path();
            for index in (0..outputs.len())
                .filter(|&index| (outputs[index].abs() + later[index].abs()).is_negligible())
            {
                self.states[0][index] = 0.0;
                self.states[1][index] = 0.0;
            }
        }
        output
    }

    fn reset(&mut self) {
        self.states = Default::default();
    }
}

impl Linear for Cabinet {
    fn response(&self, frequency: f64) -> Complex {
        let ([b1, b2], [a1, a2]) = (self.numerators, self.denominators);
        (0..b1.len()).fold(self.direct_gain.into(), |sum: Complex, index| {
            let numerator = Complex::polynomial([0.0, b1[index], b2[index]], frequency);
            sum + numerator / Complex::polynomial([1.0, a1[index], a2[index]], frequency)
        })
    }
}
