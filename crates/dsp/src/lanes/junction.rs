//! A bridge with resonances, as a scattering junction that is solved 16 frames at a time.

use core::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::{MAX_PERIOD, Row};
use crate::sample::limit;
use crate::{Complex, Linear, Peak, step};

/// The frames that are solved together.
const BLOCK: usize = 16;

/// The most resonances in a [`Junction`].
pub const MAX_JUNCTION_MODES: usize = 16;

/// At this load a resonance already moves freely with the strings.
const MAX_LOAD: f64 = 1000.0;

/// One value for each frame of a block, or for each mode.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Sixteen([f32; 16]);

/// A yielding bridge that any number of strings end on (Lee and Smith, section 2.3.3).
///
/// Its admittance is a sum of resonances, as in Bank and Karjalainen (DAFx 2010). The *load* `L` is
/// that admittance times the summed impedance of the strings. Give each string a weight `k`, the
/// root of its share of that sum. The input is the sum of the arriving waves times their weights.
/// The output is the bridge's motion, `2 L / (1 + L)` times the input, and each wave leaves with `k`
/// times the output taken from it.
///
/// While the squared weights add up to at most one, the waves never leave with more energy than
/// they brought, even if the weights change.
///
/// ```
/// use tirando_dsp::lanes::Junction;
/// use tirando_dsp::{Linear, Peak};
///
/// // A resonance that matches the strings' impedance absorbs all that arrives at its frequency.
/// let bridge = Junction::new([(Peak::new(0.004, 0.001), 1.0)]);
/// assert!((bridge.gain_at(0.004) - 1.0).abs() < 1e-9);
/// ```
#[derive(Clone, Debug)]
pub struct Junction {
    modes: [(Peak, f64); MAX_JUNCTION_MODES],
    /// A block's output for a unit value of each state, and for a unit input on each frame.
    output_from_state: [[Sixteen; MAX_JUNCTION_MODES]; 2],
    output_from_input: [Sixteen; BLOCK],
    /// The states after a block for a unit value of each state, and for a unit force on each frame.
    state_from_state: [[Sixteen; 2]; 2],
    state_from_force: [[Sixteen; 2]; BLOCK],
    /// Each mode's two integrators after the last whole block.
    state: [Sixteen; 2],
}

impl Junction {
    /// A bridge with these resonances, each with the load at its centre. Negative loads count as
    /// zero, and resonances past [`MAX_JUNCTION_MODES`] are ignored.
    pub fn new(modes: impl IntoIterator<Item = (Peak, f64)>) -> Self {
        let mut modes = modes.into_iter().map(|(peak, load)| (peak, limit(load, 0.0, MAX_LOAD)));
        let modes = core::array::from_fn(|_| modes.next().unwrap_or((Peak::new(0.1, 0.1), 0.0)));
        let resting = FrameByFrame::new(&modes);
        let mut junction = Self {
            modes,
            output_from_state: Default::default(),
            output_from_input: Default::default(),
            state_from_state: Default::default(),
            state_from_force: Default::default(),
            state: Default::default(),
        };
        // The junction is linear, so a block is described by running it once for each cause.
        let impulse = |at: usize| (0..BLOCK).map(move |frame| f64::from(frame == at));
        for at in 0..BLOCK {
            junction.output_from_input[at] = resting.clone().outputs(impulse(at));
            junction.state_from_force[at] = resting.clone().states_after(impulse(at));
        }
        for integrator in 0..2 {
            let mut all = resting.clone();
            for mode in 0..MAX_JUNCTION_MODES {
                let mut one = resting.clone();
                one.states[mode][integrator] = 1.0;
                all.states[mode][integrator] = 1.0;
                junction.output_from_state[integrator][mode] = one.outputs(impulse(BLOCK));
            }
            junction.state_from_state[integrator] = all.states_after(impulse(BLOCK));
        }
        junction
    }

    /// Forgets the signal.
    pub fn reset(&mut self) {
        self.state = Default::default();
    }

    /// Computes the motion for some frames of a control period. `input` must still hold the
    /// period's earlier frames, and finite numbers in the rest. An input that dies away needs a
    /// little noise added, against denormal numbers.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, frames: Range<usize>) {
        let load = |values: &[f32]| f32x16::from_slice(simd, &values[..16]);
        let zero = f32x16::splat(simd, 0.0);
        for block in frames.start / BLOCK..frames.end.min(MAX_PERIOD).div_ceil(BLOCK) {
            let inputs = &input.0[block * BLOCK..][..BLOCK];
            // Three sums, so that one multiplication need not wait for the last.
            let mut sums = [zero; 3];
            for (index, &input) in inputs.iter().enumerate() {
                sums[0] = load(&self.output_from_input[index].0).mul_add(input, sums[0]);
                for (integrator, sum) in sums[1..].iter_mut().enumerate() {
                    let response = load(&self.output_from_state[integrator][index].0);
                    *sum = response.mul_add(self.state[integrator].0[index], *sum);
                }
            }
            let motion = sums[0] + sums[1] + sums[2];
            motion.store_slice(&mut output.0[block * BLOCK..][..BLOCK]);
            if (block + 1) * BLOCK > frames.end {
                // The block is computed again once the rest of its input is known.
                break;
            }
            let mut forces = Sixteen::default();
            (load(inputs) * 2.0 - motion).store_slice(&mut forces.0);
            let before = [load(&self.state[0].0), load(&self.state[1].0)];
            for integrator in 0..2 {
                let mut sums = [
                    load(&self.state_from_state[0][integrator].0) * before[0],
                    load(&self.state_from_state[1][integrator].0) * before[1],
                ];
                for frame in 0..BLOCK {
                    let response = load(&self.state_from_force[frame][integrator].0);
                    sums[frame % 2] = response.mul_add(forces.0[frame], sums[frame % 2]);
                }
                (sums[0] + sums[1]).store_slice(&mut self.state[integrator].0);
            }
        }
    }
}

impl Linear for Junction {
    fn response(&self, frequency: f64) -> Complex {
        let loads = self.modes.iter().map(|(peak, load)| peak.response(frequency) * *load);
        let load: Complex = loads.sum();
        load * 2.0 / (Complex::ONE + load)
    }
}

/// The same junction one frame at a time, from which the tables for a block are made.
#[derive(Clone)]
struct FrameByFrame {
    /// Each mode's [state-variable filter](step::state_variable), and the gain on its output.
    filters: [([f64; 3], f64); MAX_JUNCTION_MODES],
    states: [[f64; 2]; MAX_JUNCTION_MODES],
}

impl FrameByFrame {
    fn new(modes: &[(Peak, f64); MAX_JUNCTION_MODES]) -> Self {
        let filters = modes.map(|(peak, load)| {
            let (coefficients, output_gain) = peak.state_variable();
            (coefficients, load * output_gain)
        });
        Self { filters, states: Default::default() }
    }

    /// Drives the modes with one frame of force, and gives their motion.
    fn drive(&mut self, force: f64) -> f64 {
        let modes = self.filters.iter().zip(&mut self.states);
        modes
            .map(|(&(coefficients, gain), [band, low])| {
                gain * step::state_variable(coefficients, force, band, low)
            })
            .sum()
    }

    fn states_after(mut self, forces: impl Iterator<Item = f64>) -> [Sixteen; 2] {
        forces.for_each(|force| _ = self.drive(force));
        [0, 1].map(|integrator| Sixteen(self.states.map(|state| state[integrator] as f32)))
    }

    /// The force is twice the input less the motion, and a part of the motion follows it at once.
    fn outputs(mut self, inputs: impl Iterator<Item = f64>) -> Sixteen {
        let immediate: f64 = self.filters.iter().map(|(filter, gain)| gain * filter[1]).sum();
        let mut outputs = Sixteen::default();
        for (output, input) in outputs.0.iter_mut().zip(inputs) {
            let coasting = self.clone().drive(0.0);
            *output = self.drive((2.0 * input - coasting) / (1.0 + immediate)) as f32;
        }
        outputs
    }
}
