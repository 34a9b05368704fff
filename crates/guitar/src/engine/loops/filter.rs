//! The coefficients of one loop's loss and dispersion filters, and the delay that they add.

use core::f32::consts::{PI, TAU};

use tirando_dsp::lanes::LaneFilter;
use tirando_dsp::{Complex, Dispersion, Linear, Notches, OnePole, Peak};

use super::{Design, LoopKind};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units::{SIXTY_DB, THESIS_RATE};

/// The first partials each have a narrow notch, and one broad notch lies above them.
pub(super) const PARTIAL_NOTCHES: usize = 7;
pub(super) const NOTCHES: usize = PARTIAL_NOTCHES + 1;

/// The equal first-order allpasses that model the string's stiffness.
pub(super) const ALLPASSES: usize = 4;

/// The width of a partial's notch, as a share of the fundamental. A wider one affects the
/// neighbouring partials, and a narrower one rings for too long to damp its partial quickly.
const NOTCH_WIDTH: f32 = 0.25;

/// No loop rings for longer, so that every accepted setting dies away.
const MAX_DECAY_SECONDS: f32 = 120.0;

/// The largest shares of the loop that the lowpass and each allpass may delay by.
const MAX_LOWPASS_SHARE: f32 = 0.15;
pub(super) const MAX_ALLPASS_SHARE: f32 = 1.0 / 24.0;

/// What the player has done to a loop's losses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engine) struct Damping {
    /// `u` of Hiipakka's eq. 5.5.
    pub loop_gain: f32,
    /// `v` of eq. 5.6.
    pub loop_shape: f32,
    pub direct_gain: Option<f32>,
    pub direct_shape: Option<f32>,
    /// A hand's loss at 1 kHz in nepers a second. It grows with the square of frequency.
    pub hand_treble_loss: f32,
}

impl Damping {
    pub const NONE: Self = Self {
        loop_gain: 1.0,
        loop_shape: 1.0,
        direct_gain: None,
        direct_shape: None,
        hand_treble_loss: 0.0,
    };
}

/// The lowpass `gain (1 - pole) / (1 - pole z⁻¹)`, and unless the loop is plain, notches and allpasses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::engine) struct LoopFilter {
    pub gain: f32,
    pole: f32,
    /// The allpasses' coefficient, if the loop has them.
    pub stiffness: Option<f32>,
    pub partial_notches: Notches<f32, PARTIAL_NOTCHES>,
    pub broad_notch: Notches<f32, 1>,
    /// The phase delay of the lowpass and the allpasses at the fundamental.
    pub delay_frames: f32,
    /// The phase delay of the notches. It is in cycles, since they move with the pitch.
    pub notch_delay_cycles: f32,
}

impl LoopFilter {
    /// The filter for a loop of `period` frames. It has the design's decay times at any pitch.
    pub fn new(design: &Design, period: f32, damping: &Damping, rate: f32) -> Self {
        let seconds = period / rate;
        let slower = damping.loop_gain.max(1e-6);
        let gain = (-design.flat_loss * seconds / slower).exp();
        let gain = damping.direct_gain.unwrap_or(gain);
        let gain = gain.min((-SIXTY_DB * seconds / MAX_DECAY_SECONDS).exp());

        let to_thesis = (THESIS_RATE / rate).powi(2);
        let mut curvature = design.curvature * seconds;
        if let Some(shape) = damping.direct_shape {
            curvature = curvature_of(-shape) / to_thesis;
        } else if damping.loop_shape != 1.0 {
            curvature = curvature_of(pole_of(curvature * to_thesis).powf(damping.loop_shape));
            curvature /= to_thesis;
        }
        curvature += 2.0 * damping.hand_treble_loss * seconds * (rate / (TAU * 1000.0)).powi(2);
        let longest = MAX_LOWPASS_SHARE * period;
        let pole = pole_of(curvature).min(longest / (1.0 + longest));

        let mut filter = Self { gain, pole, ..Self::default() };
        if design.kind > LoopKind::Plain {
            filter.stiffness = Some(allpass_of(design.stiffness_share * period, period));
            let scale = if damping.direct_gain.is_some() { 0.0 } else { seconds / slower };
            filter.set_notches(design.notch_losses.map(|loss| loss * scale), design.kind, period);
            filter.notch_delay_cycles = filter.notch_lag(TAU / period) / TAU;
        }
        filter.delay_frames = filter.phase_delay(TAU / period);
        filter
    }

    /// Sets each notch so that its partial loses so many nepers in a round trip.
    fn set_notches(&mut self, losses: [f32; NOTCHES], kind: LoopKind, period: f32) {
        let first = if kind == LoopKind::Notched { 0 } else { PARTIAL_NOTCHES };
        for (index, loss) in losses.into_iter().enumerate().skip(first) {
            let Some(band) = NotchBand::new(index, period) else { continue };
            let peak = Peak::new(cycles(band.centre), cycles(band.width));
            let depth = band.depth(loss, period).into();
            match index {
                PARTIAL_NOTCHES => self.broad_notch.set(0, peak, depth),
                _ => self.partial_notches.set(index, peak, depth),
            }
        }
    }

    pub fn lowpass(&self) -> OnePole<f32> {
        OnePole::new(self.gain.into(), (-self.pole).into())
    }

    pub fn dispersion(&self) -> Dispersion<f32, ALLPASSES> {
        Dispersion::new(self.stiffness.unwrap_or(0.0).into())
    }

    /// The phase lag of the notches at `omega` radians a frame.
    pub fn notch_lag(&self, omega: f32) -> f32 {
        let frequency = cycles(omega);
        let both = self.partial_notches.response(frequency) + self.broad_notch.response(frequency);
        -(both - Complex::ONE).arg() as f32
    }

    /// The phase delay of the lowpass and the allpasses, in frames.
    pub fn phase_delay(&self, omega: f32) -> f32 {
        let (sine, cosine) = omega.sin_cos();
        let lag = |pole: f32| (pole * sine).atan2(1.0 - pole * cosine);
        let allpass = self.stiffness.map_or(0.0, |stiffness| omega + 2.0 * lag(-stiffness));
        (lag(self.pole) + ALLPASSES as f32 * allpass) / omega
    }

    /// The group delay of the lowpass and the allpasses, in frames.
    pub fn group_delay(&self, omega: f32) -> f32 {
        let cosine = omega.cos();
        let delay = |pole: f32| pole * (cosine - pole) / (1.0 - 2.0 * pole * cosine + pole * pole);
        let allpass = self.stiffness.map_or(0.0, |stiffness| 1.0 + 2.0 * delay(-stiffness));
        delay(self.pole) + ALLPASSES as f32 * allpass
    }

    /// The lowpass's coefficient as the thesis would give it.
    pub fn thesis_shape(&self, rate: f32) -> f32 {
        -pole_of(curvature_of(self.pole) * (THESIS_RATE / rate).powi(2))
    }

    /// Moves a share of the way to another filter. Every filter between two stable ones is stable.
    pub fn blend(&mut self, mut other: Self, share: f32) {
        let blend = |value: &mut f32, target: f32| *value += share * (target - *value);
        blend(&mut self.gain, other.gain);
        blend(&mut self.pole, other.pole);
        blend(&mut self.delay_frames, other.delay_frames);
        if let (Some(stiffness), Some(target)) = (&mut self.stiffness, other.stiffness) {
            blend(stiffness, target);
            blend(&mut self.notch_delay_cycles, other.notch_delay_cycles);
            for index in 0..Notches::<f32, PARTIAL_NOTCHES>::COEFFICIENTS {
                blend(self.partial_notches.value(index), *other.partial_notches.value(index));
            }
            for index in 0..Notches::<f32, 1>::COEFFICIENTS {
                blend(self.broad_notch.value(index), *other.broad_notch.value(index));
            }
        }
    }
}

/// Where a notch lies, in radians a frame.
#[derive(Clone, Copy)]
pub(super) struct NotchBand {
    centre: f32,
    width: f32,
}

impl NotchBand {
    /// `None` for a partial that is too close to half the sample rate.
    pub fn new(index: usize, period: f32) -> Option<Self> {
        let fundamental = TAU / period;
        if index == PARTIAL_NOTCHES {
            // An octave above the last narrow notch, and wide enough to reach down to it.
            let centre = (2.0 * NOTCHES as f32 * fundamental).min(0.25 * PI);
            return Some(Self { centre, width: 2.0 * centre });
        }
        let centre = (index + 1) as f32 * fundamental;
        (centre < 0.8 * PI).then_some(Self { centre, width: NOTCH_WIDTH * fundamental })
    }

    /// The depth at which the partial at its centre loses `loss` nepers in a round trip. A notch
    /// rings, so it acts more strongly on a dying partial than on a steady one.
    fn depth(self, loss: f32, period: f32) -> f32 {
        let own_loss = 0.5 * self.width * period;
        let loss = loss.min(0.5 * own_loss).min(0.5);
        (1.0 - (-loss).exp()) * (1.0 - loss / own_loss)
    }

    /// The factor by which that partial starts louder, because the notch takes time to set in.
    pub fn onset_gain(self, loss: f32, period: f32) -> f32 {
        let retention = 2.0 / (1.0 + (0.5 * self.width).tan()) - 1.0;
        let own_loss = 0.5 * (1.0 - retention) * period;
        0.5 + 0.5 / (1.0 - 4.0 * self.depth(loss, period) / own_loss).max(0.1).sqrt()
    }

    /// The share of its depth that it takes at the frequency with this sine and `1 - cos`.
    pub fn share(self) -> impl Fn(f32, f32) -> f32 {
        let (centre, width) = (2.0 * (0.5 * self.centre).sin().powi(2), (0.5 * self.width).tan());
        move |sine, versine| 1.0 / (1.0 + ((centre - versine) / (width * sine)).powi(2))
    }
}

/// Converts radians to cycles.
fn cycles(radians: f32) -> f64 {
    f64::from(radians) / core::f64::consts::TAU
}

/// A one-pole lowpass loses `ln(1 + 4 curvature sin²(omega / 2)) / 2` nepers.
fn curvature_of(pole: f32) -> f32 {
    let pole = pole.clamp(0.0, 0.9999);
    pole / (1.0 - pole).powi(2)
}

fn pole_of(curvature: f32) -> f32 {
    2.0 * curvature / (2.0 * curvature + 1.0 + (4.0 * curvature + 1.0).sqrt())
}

/// The allpass that delays low frequencies by so many frames. A delay of 1 does not disperse.
pub(super) fn allpass_of(delay: f32, period: f32) -> f32 {
    let delay = delay.max(1.0).min(MAX_ALLPASS_SHARE * period);
    (1.0 - delay) / (1.0 + delay)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::Decay;

    proptest! {
        #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn no_loop_filter_gains(
            period in 22.0f32..3000.0,
            partial_seconds in proptest::collection::vec(0.001f32..30.0, 0..9),
            loop_gain in 0.0f32..20.0,
            loop_shape in 0.0f32..4.0,
        ) {
            let decay = Decay { seconds: 4.0, linear_loss: 10.0, square_loss: 3.0, partial_seconds };
            let design = Design::fit(&decay, period, 48_000.0, LoopKind::Notched);
            let filter = LoopFilter::new(&design, period, &Damping { loop_gain, loop_shape, ..Damping::NONE }, 48_000.0);
            for step in 0..400 {
                let frequency = (f64::from(step) / 20.0 / f64::from(period)).min(0.5);
                let notches = filter.partial_notches.response(frequency) + filter.broad_notch.response(frequency);
                prop_assert!((notches - Complex::ONE).abs() * filter.lowpass().gain_at(frequency) < 1.0);
            }
        }
    }
}
