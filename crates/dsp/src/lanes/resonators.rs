//! Low resonances that are struck, computed at a reduced rate (Hiipakka, sections 3.4.2 and 4.5.1).

use core::f32::consts::{PI, TAU};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::{Clock, MAX_PERIOD, Row};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::sample::limit;

/// The lowest reduced rate. The thesis's 2205 Hz and single running sum leave images of a 200 Hz
/// mode 40 dB down at 2 kHz, where they are heard. This rate and a second sum leave them 85 dB down.
const MIN_RATE: f32 = 5500.0;

/// A strike is a raised cosine of this length, centred this long after the call. It starts more
/// than a control period late, because each period is rendered at its start.
const PULSE_SECONDS: f32 = 0.001;
const PULSE_CENTRE_SECONDS: f32 = 0.0028;

/// The length of the ring that holds the coming pulses, at the reduced rate.
const PULSE_RING: usize = 2 * MAX_PERIOD;

/// The most samples at the reduced rate that a control period has.
const MAX_STEPS: usize = 16;

/// A resonator stops below this amplitude, 130 dB under full scale.
const SILENT_AMPLITUDE: f32 = 3e-7;

/// The setting of one resonator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resonance {
    /// Its frequency, which should be below about 1 kHz.
    pub hertz: f32,
    /// Its width between the half-power points.
    pub bandwidth_hertz: f32,
    /// The gain on its output.
    pub amplitude: f32,
}

/// `N` resonators. A strike with gain `g` makes one ring as `g exp(-π bandwidth t) sin(2π hertz t)`.
///
/// Each is a rotating complex phasor. That state means the same at any frequency and width, so the
/// settings can change while it rings. The example `mandolin` uses it as a body.
#[derive(Clone, Debug)]
pub struct ResonatorBank<const N: usize> {
    settings: [Resonance; N],
    smoothed: [Resonance; N],
    /// The real and the imaginary parts of each pole to the power of 1, 2, 3 and so on.
    powers: [[[f32; MAX_STEPS]; 2]; N],
    phasors: [(f32, f32); N],
    pulses: [[f32; N]; PULSE_RING],
    /// The control periods for which pulses may still be waiting.
    pulse_periods: usize,
    /// The rate is divided by two to this power.
    octaves_down: u32,
    /// The last two outputs at the reduced rate.
    last_outputs: [f32; 2],
}

impl<const N: usize> ResonatorBank<N> {
    /// Silent resonators with these settings.
    pub fn new(settings: [Resonance; N], clock: &Clock) -> Self {
        let mut bank = Self {
            settings: settings.map(within_range),
            smoothed: settings.map(within_range),
            powers: [[[0.0; MAX_STEPS]; 2]; N],
            phasors: [(0.0, 0.0); N],
            pulses: [[0.0; N]; PULSE_RING],
            pulse_periods: 0,
            octaves_down: ((clock.rate() / MIN_RATE) as u32).max(1).ilog2(),
            last_outputs: [0.0; 2],
        };
        bank.design(clock);
        bank
    }

    /// The settings that the resonators have, or are moving to.
    pub fn settings(&self) -> [Resonance; N] {
        self.settings
    }

    /// Moves to new settings within a few milliseconds.
    pub fn set(&mut self, settings: [Resonance; N]) {
        self.settings = settings.map(within_range);
    }

    /// Whether every resonator has died away.
    pub fn is_silent(&self) -> bool {
        self.pulse_periods == 0 && self.phasors == [(0.0, 0.0); N]
    }

    fn design(&mut self, clock: &Clock) {
        let rate = clock.rate() / (1 << self.octaves_down) as f32;
        for (setting, [real, imaginary]) in self.smoothed.iter().zip(&mut self.powers) {
            // A width of 0.02 Hz rings for about two minutes.
            let radius = (-PI * setting.bandwidth_hertz.max(0.02) / rate).exp();
            let (sine, cosine) = (TAU * setting.hertz / rate).sin_cos();
            let mut power = (1.0, 0.0);
            for step in 0..MAX_STEPS {
                power = multiply(power, (radius * cosine, radius * sine));
                (real[step], imaginary[step]) = power;
            }
        }
    }

    /// Strikes each resonator with its own gain, 2.8 ms after the clock's frame.
    pub fn strike(&mut self, gains: [f32; N], clock: &Clock) {
        let (factor, frame) = (1 << self.octaves_down, clock.frame());
        let width = PULSE_SECONDS * clock.rate() / factor as f32;
        let centre =
            (PULSE_CENTRE_SECONDS * clock.rate() + (frame % factor) as f32) / factor as f32;
        for step in (centre - 0.5 * width) as usize + 1..=(centre + 0.5 * width) as usize {
            let pulse = (1.0 + (TAU * (step as f32 - centre) / width).cos()) / width;
            let slot = &mut self.pulses[((frame / factor) as usize + step) % PULSE_RING];
            slot.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += pulse * gain);
        }
        self.pulse_periods = (PULSE_RING << self.octaves_down) / clock.period();
    }

    /// Adds the sound of the control period that now starts. Call it at every tick.
    #[inline(always)]
    pub fn add_period<S: Simd>(&mut self, simd: S, out: &mut Row, clock: &Clock) {
        let before = self.smoothed;
        if self.smoothed != self.settings {
            self.approach_settings(clock);
        }
        if self.is_silent() {
            return;
        }
        let first = (clock.frame() >> self.octaves_down) as usize;
        let steps = (clock.period() >> self.octaves_down).clamp(1, MAX_STEPS);
        let time = f32x16::from_slice(simd, &Row::OFFSETS.0[1..=MAX_STEPS]);
        let progress = time * (steps as i32 as f32).recip();
        let mut sums = f32x16::splat(simd, 0.0);
        for (index, before) in before.iter().enumerate() {
            let change = self.smoothed[index].amplitude - before.amplitude;
            sums += (progress * change + before.amplitude) * self.rotate(simd, index, first, steps);
        }
        let out = &mut out.0[..clock.period()];
        match self.octaves_down {
            0 => self.upsample::<1>(out, &sums),
            1 => self.upsample::<2>(out, &sums),
            2 => self.upsample::<4>(out, &sums),
            3 => self.upsample::<8>(out, &sums),
            4 => self.upsample::<16>(out, &sums),
            _ => self.upsample::<32>(out, &sums),
        }
        self.pulse_periods = self.pulse_periods.saturating_sub(1);
        for phasor in &mut self.phasors {
            if phasor.0.abs() + phasor.1.abs() < SILENT_AMPLITUDE {
                *phasor = (0.0, 0.0);
            }
        }
    }

    fn approach_settings(&mut self, clock: &Clock) {
        for (now, target) in self.smoothed.iter_mut().zip(self.settings) {
            now.hertz = clock.approach(now.hertz, target.hertz);
            now.bandwidth_hertz = clock.approach(now.bandwidth_hertz, target.bandwidth_hertz);
            now.amplitude = clock.approach(now.amplitude, target.amplitude);
        }
        self.design(clock);
    }

    /// Holds each value and takes two running sums (eq. 4.3), which draws a quadratic spline.
    #[inline(always)]
    fn upsample<const FACTOR: usize>(&mut self, out: &mut [f32], inputs: &[f32; MAX_STEPS]) {
        let mut last = self.last_outputs;
        for (frames, &input) in out.as_chunks_mut::<FACTOR>().0.iter_mut().zip(inputs) {
            for (index, frame) in frames.iter_mut().enumerate() {
                let x = (index as f32 + 0.5) / FACTOR as f32;
                let (early, late) = (0.5 * (1.0 - x) * (1.0 - x), 0.5 * x * x);
                *frame += early * last[0] + (1.0 - early - late) * last[1] + late * input;
            }
            last = [last[1], input];
        }
        self.last_outputs = last;
    }

    /// Rotates one phasor by all steps of the period at once, and gives its output at each.
    #[inline(always)]
    fn rotate<S: Simd>(&mut self, simd: S, index: usize, first: usize, steps: usize) -> f32x16<S> {
        let ([real, imaginary], phasor) = (&self.powers[index], self.phasors[index]);
        let mut outputs = f32x16::from_slice(simd, imaginary) * phasor.0
            + f32x16::from_slice(simd, real) * phasor.1;
        let mut phasor = multiply(phasor, (real[steps - 1], imaginary[steps - 1]));
        let waiting = if self.pulse_periods > 0 { steps } else { 0 };
        for (step, pulses) in self.pulses[first % PULSE_RING..].iter_mut().take(waiting).enumerate()
        {
            let pulse = core::mem::take(&mut pulses[index]);
            if pulse != 0.0 {
                let mut response = [0.0; 2 * MAX_STEPS];
                response[MAX_STEPS..].copy_from_slice(imaginary);
                let delayed = &response[MAX_STEPS - 1 - step..][..MAX_STEPS];
                outputs += f32x16::from_slice(simd, delayed) * pulse;
                let age = (steps - step).checked_sub(2);
                let power = age.map_or((1.0, 0.0), |age| (real[age], imaginary[age]));
                phasor = (phasor.0 + pulse * power.0, phasor.1 + pulse * power.1);
            }
        }
        self.phasors[index] = phasor;
        outputs
    }
}

fn within_range(setting: Resonance) -> Resonance {
    let within = |value: f32, low| limit(value.into(), low, 1e6) as f32;
    Resonance {
        hertz: within(setting.hertz, 0.0),
        bandwidth_hertz: within(setting.bandwidth_hertz, 0.0),
        amplitude: within(setting.amplitude, -1e6),
    }
}

/// The product of two complex numbers.
#[inline(always)]
fn multiply(a: (f32, f32), b: (f32, f32)) -> (f32, f32) {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}
