//! The passive bass, middle and treble controls of a guitar amplifier.

use crate::sample::limit;
use crate::{Complex, Filter, Linear, Sample};

/// The parts of the '59 Fender Bassman in farads and ohms, as Yeh and Smith give them.
const C1: f64 = 0.25e-9;
const C2: f64 = 20e-9;
const C3: f64 = 20e-9;
const R1: f64 = 250e3;
const R2: f64 = 1e6;
const R3: f64 = 25e3;
const R4: f64 = 56e3;

/// The tone stack of the '59 Fender Bassman (Yeh and Smith, DAFx 2006).
///
/// It is one third-order filter, so each control also affects the others' bands. It computes in
/// `f64`, since its poles lie too close to 1 for `f32`.
///
/// ```
/// use tirando_dsp::Linear;
/// use tirando_dsp::amp::ToneStack;
///
/// let stack = ToneStack::new(48_000);
/// let gain = |hertz: f64| stack.gain_at(hertz / 48_000.0);
/// assert!(gain(700.0) < 0.5 * gain(80.0) && gain(700.0) < 0.5 * gain(6000.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToneStack {
    rate: f64,
    numerator: [f64; 4],
    denominator: [f64; 4],
    /// The last inputs and outputs, the newest first.
    inputs: [f64; 3],
    outputs: [f64; 3],
}

impl ToneStack {
    /// A stack with each control in the middle, for a rate in hertz, which is clamped to the range
    /// from 1 to 3072 kHz.
    pub fn new(rate: u32) -> Self {
        let (numerator, denominator, inputs, outputs) = Default::default();
        let mut stack =
            Self { rate: super::clamped_rate(rate), numerator, denominator, inputs, outputs };
        stack.set(0.5, 0.5, 0.5);
        stack
    }

    /// Sets each potentiometer to a share of its resistance, from 0 to 1, and keeps the state.
    pub fn set(&mut self, bass: f64, middle: f64, treble: f64) {
        let [l, m, t] = [bass, middle, treble].map(|share| limit(share, 0.0, 1.0));
        // At zero the circuit loses an order, which would leave a pole on the unit circle.
        let (l, m) = (l.max(1e-3), m.min(0.999));
        let (c12, c13, c23, c123) = (C1 * C2, C1 * C3, C2 * C3, C1 * C2 * C3);
        // The terms that numerator and denominator share.
        let first = m * C3 * R3 + l * (C1 + C2) * R2 + (C1 + C2) * R3;
        let second = m * c13 * R1 * R3
            + m * ((1.0 - m) * R3 + l * R2) * (c13 + c23) * R3
            + l * (c12 * R1 + (c12 + c13) * R4) * R2
            + (c12 * R1 + (c12 + c13) * R4) * R3;
        let third = c123 * m * (l * R2 + (1.0 - m) * R3) * R3 * (R1 + R4);
        let below_treble = l * R2 + (1.0 - m) * R3;
        let numerator = [
            0.0,
            first + t * C1 * R1,
            second + t * (c12 + c13) * R1 * R4,
            third + t * c123 * R1 * R4 * below_treble,
        ];
        let denominator = [
            1.0,
            first + C1 * R1 + (C2 + C3) * R4,
            second + (c12 + c13) * R1 * R4 + c23 * R4 * below_treble,
            third + c123 * R1 * R4 * below_treble,
        ];
        let (numerator, denominator) = (self.bilinear(numerator), self.bilinear(denominator));
        self.numerator = numerator.map(|value| value / denominator[0]);
        self.denominator = denominator.map(|value| value / denominator[0]);
    }

    /// Turns a cubic in `s` into one in `z⁻¹`. Both are given from the constant term up.
    fn bilinear(&self, cubic: [f64; 4]) -> [f64; 4] {
        let c = 2.0 * self.rate;
        let [p, q, r, s] = [cubic[0], cubic[1] * c, cubic[2] * c * c, cubic[3] * c * c * c];
        [p + q + r + s, 3.0 * (p - s) + q - r, 3.0 * (p + s) - q - r, p - q + r - s]
    }
}

impl Filter for ToneStack {
    type Sample = f64;

    #[inline]
    fn tick(&mut self, input: f64) -> f64 {
        let (b, a, [x1, x2, x3], [y1, y2, y3]) =
            (self.numerator, self.denominator, self.inputs, self.outputs);
        let forward = (b[0] * input + b[1] * x1) + (b[2] * x2 + b[3] * x3);
        let output = forward - a[3] * y3 - a[2] * y2 - a[1] * y1;
        self.inputs = [input, x1, x2];
        self.outputs = [output, y1, y2];
        if output.is_negligible() && y1.is_negligible() && y2.is_negligible() {
            core::hint::cold_path();
            self.outputs = [0.0; 3];
        }
        output
    }

    fn reset(&mut self) {
        self.inputs = [0.0; 3];
        self.outputs = [0.0; 3];
    }
}

impl Linear for ToneStack {
    fn response(&self, frequency: f64) -> Complex {
        Complex::polynomial(self.numerator, frequency)
            / Complex::polynomial(self.denominator, frequency)
    }
}
