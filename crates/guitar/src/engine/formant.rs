//! Croson's formants: resonances that filter the whole sound.

use core::f32::consts::PI;
use core::ops::Range;

use tirando_dsp::lanes::{Clock, Row, Smoothed};
use tirando_dsp::{denormal, step};

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units;

const FORMANTS: usize = 10;

/// A formant above this share of the sample rate is left out.
const MAX_FREQUENCY: f32 = 0.45;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FormantSetting {
    pub hertz: f32,
    pub gain_db: f32,
    pub bandwidth_hertz: f32,
}

impl Default for FormantSetting {
    fn default() -> Self {
        Self { hertz: 1000.0, gain_db: 0.0, bandwidth_hertz: 100.0 }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Formants {
    formants: [Formant; FORMANTS],
    /// False while all of them are off, and then they cost nothing.
    in_use: bool,
}

impl Formants {
    pub fn get(&self, index: usize) -> Option<FormantSetting> {
        self.formants.get(index).map(|formant| formant.target)
    }

    pub fn set(&mut self, index: usize, setting: FormantSetting) {
        self.formants[index].target = setting;
        self.in_use = true;
    }

    pub fn restart(&mut self, clock: &Clock) {
        self.formants.iter_mut().for_each(|formant| formant.restart(clock));
    }

    #[inline(always)]
    pub fn tick(&mut self, clock: &Clock) {
        if self.in_use {
            self.formants.iter_mut().for_each(|formant| formant.tick(clock));
            self.in_use = self.formants.iter().any(|formant| !formant.is_off());
        }
    }

    /// Each formant filters the same dry signal, so that their effects add and do not multiply.
    #[inline(always)]
    pub fn run(&mut self, channels: &mut [Row; 2], frames: Range<usize>) {
        if self.in_use {
            let dry = *channels;
            for formant in self.formants.iter_mut().filter(|formant| !formant.is_off()) {
                formant.add_to(channels, &dry, frames.clone());
            }
        }
    }
}

/// A state-variable bandpass, added to its input. That form stays quiet while it is retuned.
#[derive(Clone, Copy, Debug, Default)]
struct Formant {
    target: FormantSetting,
    hertz: f32,
    bandwidth_hertz: f32,
    boost: Smoothed,
    /// The gain of each integrator, and one over the quality factor.
    integrator_gain: f32,
    damping: f32,
    /// The two integrators of each channel.
    states: [(f32, f32); 2],
}

impl Formant {
    fn is_off(&self) -> bool {
        self.boost.rests_at(0.0)
    }

    fn target_boost(&self, clock: &Clock) -> f32 {
        let too_high = self.target.hertz > MAX_FREQUENCY * clock.rate();
        if too_high { 0.0 } else { units::gain(self.target.gain_db) - 1.0 }
    }

    fn design(&mut self, clock: &Clock) {
        let hertz = self.hertz.clamp(1.0, MAX_FREQUENCY * clock.rate());
        let angle = PI * hertz / clock.rate();
        self.integrator_gain = angle.tan();
        // The bilinear transform narrows a band by `sin(w) / w`.
        let widening = 2.0 * angle / (2.0 * angle).sin();
        self.damping = (widening * self.bandwidth_hertz / hertz).clamp(1e-4, 100.0);
    }

    fn restart(&mut self, clock: &Clock) {
        self.hertz = self.target.hertz;
        self.bandwidth_hertz = self.target.bandwidth_hertz;
        self.boost = Smoothed::new(self.target_boost(clock));
        self.states = Default::default();
        self.design(clock);
    }

    fn tick(&mut self, clock: &Clock) {
        let FormantSetting { hertz, bandwidth_hertz, .. } = self.target;
        if self.is_off() {
            self.restart(clock);
            self.boost = Smoothed::new(0.0);
        } else if (self.hertz, self.bandwidth_hertz) != (hertz, bandwidth_hertz) {
            // These change in steps, not ramps, so they move four times slower than other settings.
            let approach = |value: f32, target: f32| match clock.approach(value, target) {
                next if next == target => target,
                next => value + 0.25 * (next - value),
            };
            self.hertz = approach(self.hertz, hertz);
            self.bandwidth_hertz = approach(self.bandwidth_hertz, bandwidth_hertz);
            self.design(clock);
        }
        self.boost.tick(self.target_boost(clock), clock);
    }

    fn add_to(&mut self, wet: &mut [Row; 2], dry: &[Row; 2], frames: Range<usize>) {
        let coefficients = step::state_variable_coefficients(self.integrator_gain, self.damping);
        for frame in frames {
            for ((wet, dry), (band, low)) in wet.iter_mut().zip(dry).zip(&mut self.states) {
                // The tiny alternating offset keeps the states from decaying into denormal numbers.
                let offset =
                    if frame.is_multiple_of(2) { denormal::OFFSET } else { -denormal::OFFSET };
                let input = self.damping * dry.0[frame] + offset;
                let output = step::state_variable(coefficients, input, band, low);
                wet.0[frame] += self.boost.at(frame) * output;
            }
        }
    }
}
