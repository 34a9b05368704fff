//! The diffuse tail: Schroeder allpasses into a feedback delay network (Jot and Chaigne).

use core::array::from_fn;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Filter, OnePole, RingBuffer, Sample};

const LINES: usize = 16;

/// The lines' lengths rise in equal ratios between these. Their sum, 0.6 s, gives a mode every
/// 1.7 Hz, which is closer than the modes of a one-second decay are wide.
const MIN_LINE_SECONDS: f64 = 0.019;
const MAX_LINE_SECONDS: f64 = 0.067;

/// Each side's diffusers, which turn a click into a burst before the network repeats it.
const DIFFUSER_SECONDS: [[f64; 3]; 2] = [[0.0013, 0.0037, 0.0083], [0.0017, 0.0043, 0.0071]];
const DIFFUSION: f64 = 0.6;

/// The decay time holds at `MIDDLE_HZ`, and air and walls have halved it at `HALF_DECAY_HZ`.
const MIDDLE_HZ: f64 = 500.0;
const HALF_DECAY_HZ: f64 = 5000.0;

/// The signs, one bit a line, with which each side enters and leaves. They are bent functions,
/// which the Hadamard matrix spreads evenly over all lines.
const INPUT_SIGNS: [u16; 2] = [0x7888, 0x6ca0];
const OUTPUT_SIGNS: [u16; 2] = [0x6ac0, 0x8d82];

#[derive(Clone, Debug)]
struct Line<T> {
    samples: RingBuffer<T>,
    age: usize,
}

impl<T: Sample> Line<T> {
    /// A line of a prime number of samples, so that the echoes of two lines seldom meet.
    fn new(samples: f64) -> Self {
        let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
        let age = (samples.max(2.0) as usize..).find(is_prime).unwrap_or(2) - 1;
        Self { samples: RingBuffer::new(age), age }
    }

    #[inline]
    fn diffuse(&mut self, input: T) -> T {
        let delayed = self.samples.tap(self.age);
        let stored = (input + T::of(DIFFUSION) * delayed).flushed();
        self.samples.push(stored);
        delayed - T::of(DIFFUSION) * stored
    }
}

/// The tail, with about unit energy in the middle of the spectrum.
#[derive(Clone, Debug)]
pub(super) struct Late<T> {
    diffusers: [[Line<T>; 3]; 2],
    lines: [Line<T>; LINES],
    losses: [OnePole<T>; LINES],
    inputs: [[T; LINES]; 2],
    outputs: [[T; LINES]; 2],
}

impl<T: Sample> Late<T> {
    pub fn new(rate: f64, decay_seconds: f64) -> Self {
        let ratio = (MAX_LINE_SECONDS / MIN_LINE_SECONDS).powf(1.0 / (LINES - 1) as f64);
        let lines: [Line<T>; LINES] =
            from_fn(|k| Line::new(rate * MIN_LINE_SECONDS * ratio.powi(k as i32)));
        let gains = lines.each_ref().map(|line| {
            // Sixty decibels are a factor of a thousand.
            1e-3_f64.powf((line.age + 1) as f64 / (rate * decay_seconds))
        });
        let high_hz = HALF_DECAY_HZ.min(0.4 * rate);
        let losses = gains.map(|gain| {
            let high_gain = gain.powf(1.0 + (high_hz / HALF_DECAY_HZ).powi(2));
            OnePole::with_gains((MIDDLE_HZ / rate, gain), (high_hz / rate, high_gain))
        });
        // What enters is heard after each pass, of which it survives the share `kept`.
        let kept = gains.iter().map(|gain| gain * gain).sum::<f64>() / LINES as f64;
        let signs = |bits: u16, size: f64| {
            from_fn(|k| T::of(if bits >> k & 1 == 0 { size } else { -size }))
        };
        Self {
            diffusers: DIFFUSER_SECONDS.map(|side| side.map(|seconds| Line::new(seconds * rate))),
            lines,
            losses,
            inputs: INPUT_SIGNS.map(|bits| signs(bits, (0.5 / LINES as f64).sqrt())),
            outputs: OUTPUT_SIGNS.map(|bits| signs(bits, ((1.0 - kept) / kept).sqrt())),
        }
    }

    #[inline]
    pub fn tick(&mut self, input: [T; 2]) -> [T; 2] {
        let [left, right] = from_fn(|side| {
            self.diffusers[side].iter_mut().fold(input[side], |sample, line| line.diffuse(sample))
        });
        let arrived: [T; LINES] =
            from_fn(|k| self.losses[k].tick(self.lines[k].samples.tap(self.lines[k].age)));
        let mixed = hadamard(arrived);
        for (k, line) in self.lines.iter_mut().enumerate() {
            // Shifted by some lines, as the matrix alone would undo itself on the next pass.
            let fed_back = mixed[(k + 5) % LINES];
            line.samples.push(fed_back + self.inputs[0][k] * left + self.inputs[1][k] * right);
        }
        self.outputs.each_ref().map(|signs| {
            crate::sample::total(from_fn(|k| signs[k] * arrived[k] + signs[k + 8] * arrived[k + 8]))
        })
    }

    pub fn reset(&mut self) {
        let all = self.diffusers.iter_mut().flatten().chain(&mut self.lines);
        all.for_each(|line| line.samples.reset());
        self.losses.reset();
    }
}

/// Mixes every line into every other, and keeps the energy.
#[inline(always)]
fn hadamard<T: Sample>(x: [T; LINES]) -> [T; LINES] {
    let pass = |x: [T; LINES], bit: usize| {
        from_fn(|k| if k & bit == 0 { x[k] + x[k ^ bit] } else { x[k ^ bit] - x[k] })
    };
    pass(pass(pass(pass(x, 1), 2), 4), 8).map(|sum| sum * T::of(0.25))
}
