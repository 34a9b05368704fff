//! A valve stage that saturates, without audible aliases.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::lanes::{MAX_PERIOD, MAX_WIDTH};
use crate::sample::limit;
use crate::sinc::{Window, windowed_sinc};

/// The curve is computed at this many times the sample rate.
const PHASES: usize = 4;

/// The resampling filters span this many frames, and are 6 dB down at this share of half the sample
/// rate. With this Kaiser window they are 70 dB down at half the rate. Anything that passed there
/// would beat with its own image in the curve.
const TAPS: usize = 12;
const CUTOFF: f64 = 0.64;
const KAISER_BETA: f64 = 6.8;

/// The curve is flat long before this, and squares of it cannot overflow.
const MAX_INPUT: f32 = 1e6;

/// Past frames, and then up to a control period of new ones.
type Buffer = [f32; MAX_WIDTH + MAX_PERIOD + MAX_WIDTH];
type History = [f32; MAX_WIDTH];

/// Where the oldest frame that the first output needs is in a [`Buffer`].
const FIRST: usize = MAX_WIDTH + 1 - TAPS;

/// The curve `x / sqrt(1 + x²)`, around a bias point that makes it asymmetric.
///
/// Two things keep its harmonics from folding back. It runs at four times the rate. And each output
/// is the curve's mean between two inputs, found from its antiderivative (Parker, Zavalishin and Le
/// Bivic, DAFx 2016). For this curve that mean is `(a + b) / (sqrt(1 + a²) + sqrt(1 + b²))`. The
/// signal is delayed by 11.125 frames, and rolls off above a fifth of the sample rate.
///
/// ```
/// use tirando_dsp::amp::GainStage;
/// use tirando_dsp::lanes::InstructionSet;
///
/// let (mut stage, mut samples) = (GainStage::new(0.0), [100.0; 64]);
/// fearless_simd::dispatch!(InstructionSet::best().level(), simd => stage.run(simd, &mut samples));
/// assert!((samples[63] - 1.0).abs() < 1e-3);
/// ```
#[derive(Clone, Debug)]
pub struct GainStage {
    bias: f32,
    /// The interpolator for each phase between two frames. Reversed, it is the decimator.
    weights: [[f32; TAPS]; PHASES],
    inputs: History,
    /// The last phase before the curve, and every phase after it.
    last_phases: History,
    shaped: [History; PHASES],
}

impl GainStage {
    /// A stage with this bias, from -4 to 4. At 0 it is symmetric, and adds only odd harmonics.
    pub fn new(bias: f64) -> Self {
        let weights = core::array::from_fn(|phase| {
            let (reach, fraction) = (0.5 * TAPS as f64, phase as f64 / PHASES as f64);
            let weight = |tap| {
                let frames = tap as f64 + 1.0 - reach - fraction;
                windowed_sinc(CUTOFF * frames, CUTOFF * reach, Window::Kaiser(KAISER_BETA))
            };
            let sum: f64 = (0..TAPS).map(weight).sum();
            core::array::from_fn(|tap| (weight(tap) / sum) as f32)
        });
        let bias = limit(bias, -4.0, 4.0) as f32;
        let (inputs, last_phases, shaped) = Default::default();
        let mut stage = Self { bias, weights, inputs, last_phases, shaped };
        stage.reset();
        stage
    }

    /// Forgets the signal.
    pub fn reset(&mut self) {
        self.inputs = History::default();
        self.shaped = [History::default(); PHASES];
        self.last_phases = [self.bias; MAX_WIDTH];
    }

    /// Distorts samples in place.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, samples: &mut [f32]) {
        for samples in samples.chunks_mut(MAX_PERIOD) {
            crate::lanes::out_of_line(
                simd,
                #[inline(always)]
                || self.run_period(simd, samples),
            );
        }
    }

    #[inline(always)]
    fn run_period<S: Simd>(&mut self, simd: S, samples: &mut [f32]) {
        let (width, frames) = (MAX_WIDTH, samples.len().min(MAX_PERIOD));
        let load = |buffer: &Buffer, at: usize| f32x16::from_slice(simd, &buffer[at..][..width]);
        let registers = || (0..frames.div_ceil(width)).map(|register| register * width);
        let (mut inputs, mut last_phases) = (after(&self.inputs), after(&self.last_phases));
        let mut shaped = [after(&self.shaped[0]); PHASES];
        for (buffer, history) in shaped.iter_mut().zip(&self.shaped) {
            buffer[..MAX_WIDTH].copy_from_slice(history);
        }
        for (input, sample) in inputs[MAX_WIDTH..].iter_mut().zip(&*samples) {
            *input = sample.clamp(-MAX_INPUT, MAX_INPUT);
        }

        let rest = self.bias / (1.0 + self.bias * self.bias).sqrt();
        for at in registers() {
            let mut phases = [f32x16::splat(simd, self.bias); PHASES];
            for tap in 0..TAPS {
                let input = load(&inputs, FIRST + at + tap);
                for (sum, weights) in phases.iter_mut().zip(&self.weights) {
                    *sum = input.mul_add(weights[tap], *sum);
                }
            }
            phases[PHASES - 1].store_slice(&mut last_phases[MAX_WIDTH + at..][..width]);
            let mut before = load(&last_phases, MAX_WIDTH + at - 1);
            let mut root_before = before.mul_add(before, 1.0).sqrt();
            for (now, shaped) in phases.into_iter().zip(&mut shaped) {
                let root = now.mul_add(now, 1.0).sqrt();
                let mean = (now + before) / (root + root_before) - rest;
                mean.store_slice(&mut shaped[MAX_WIDTH + at..][..width]);
                before = now;
                root_before = root;
            }
        }

        let mut outputs = [0.0; MAX_PERIOD];
        for at in registers() {
            let mut sums = [f32x16::splat(simd, 0.0); PHASES];
            for tap in 0..TAPS {
                for phase in 0..PHASES {
                    let weight = self.weights[phase][TAPS - 1 - tap];
                    sums[phase] =
                        load(&shaped[phase], FIRST + at + tap).mul_add(weight, sums[phase]);
                }
            }
            let sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
            (sum * (PHASES as f32).recip()).store_slice(&mut outputs[at..][..width]);
        }
        samples[..frames].copy_from_slice(&outputs[..frames]);

        self.inputs.copy_from_slice(&inputs[frames..][..MAX_WIDTH]);
        self.last_phases.copy_from_slice(&last_phases[frames..][..MAX_WIDTH]);
        for (history, buffer) in self.shaped.iter_mut().zip(&shaped) {
            history.copy_from_slice(&buffer[frames..][..MAX_WIDTH]);
        }
    }
}

/// A buffer that starts with these past frames.
#[inline(always)]
fn after(history: &History) -> Buffer {
    let mut buffer = [0.0; _];
    buffer[..MAX_WIDTH].copy_from_slice(history);
    buffer
}
