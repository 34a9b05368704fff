//! The bridge, which joins all strings and takes energy from them near its resonances.

use core::f64::consts::TAU;

use fearless_simd::Simd;
use tirando_dsp::lanes::{Clock, Junction, Lanes, MAX_PERIOD, Row, out_of_line};
use tirando_dsp::{Arithmetic, Complex, Peak};

use super::mix::{NOISE_FLOOR, REGISTERS, gain};
use super::string::GuitarString;
use super::{Body, Waves};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Bridge, StringModel, units};

/// A mode above this share of the sample rate is left out.
const MAX_FREQUENCY: f32 = 0.4;

/// However the bridge yields, it passes on no more of the knock than this.
const MAX_KNOCK_GAIN: f32 = 0.1;

/// How one string ends on the bridge.
#[derive(Clone, Debug)]
pub(super) struct BridgeEnd {
    bridge: Bridge,
    /// The summed impedance of all strings.
    impedance: f32,
    /// The junction's weights on the horizontal and the vertical plane, while the string is played.
    pub weights: [f32; 2],
    /// The share of the body's knock that shakes it. The knock is the sound of the bridge's motion,
    /// and a wave's own sound is that of `2 Z Y` times as much motion.
    pub knock_gain: f32,
}

impl BridgeEnd {
    /// `impedance` is the sum over all strings.
    pub fn new(bridge: &Bridge, string: &StringModel, impedance: f32) -> Self {
        let (share, bridge) = ((string.wave_impedance() / impedance).sqrt(), bridge.clone());
        let (sine, cosine) = bridge.tilt_degrees.to_radians().sin_cos();
        let admittance = bridge.admittance(units::hertz(string.open_pitch)).abs() as f32;
        let knock_gain = (2.0 * string.wave_impedance() * admittance).min(MAX_KNOCK_GAIN);
        Self { bridge, impedance, weights: [share * sine, share * cosine], knock_gain }
    }

    pub fn idle_share(&self) -> f32 {
        self.bridge.idle_share
    }

    /// The phase delay in cycles that the bridge adds to loops with these weights, at a frequency.
    pub fn delay_cycles(&self, hertz: f32, weights: [f32; 2]) -> [f32; 2] {
        let load = self.bridge.admittance(hertz) * f64::from(self.impedance);
        let motion = load * 2.0 / (Complex::ONE + load);
        weights.map(|weight| {
            let reflection = Complex::ONE - motion * f64::from(weight * weight);
            // No real bridge comes near this limit, which keeps every loop's delay positive.
            (-reflection.arg() / TAU).clamp(-0.05, 0.05) as f32
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct BridgeJunction {
    junction: Junction,
    /// This period's weighted sum of the arriving waves, and the bridge's motion.
    arriving: Row,
    motion: Row,
}

impl BridgeJunction {
    /// `impedance` is the sum over all strings.
    pub fn new(bridge: &Bridge, impedance: f32, rate: f32) -> Self {
        let modes = bridge.modes.iter().filter(|mode| mode.hertz < MAX_FREQUENCY * rate);
        let junction = Junction::new(modes.map(|mode| {
            let width = (mode.bandwidth_hertz / rate).min(MAX_FREQUENCY);
            (
                Peak::new((mode.hertz / rate).into(), width.into()),
                (mode.admittance * impedance).into(),
            )
        }));
        Self { junction, arriving: Row::ZERO, motion: Row::ZERO }
    }

    pub fn restart(&mut self) {
        self.junction.reset();
        self.arriving = Row::ZERO;
    }

    /// Reflects one step of every wave. The body's knock also shakes the strings that are idle.
    #[inline(always)]
    pub fn scatter<S: Simd>(
        &mut self,
        simd: S,
        strings: &[GuitarString],
        waves: &mut Waves,
        body: &Body,
        frames: usize,
        clock: &Clock,
    ) {
        let moving = strings
            .iter()
            .flat_map(|string| string.bridge_weights.iter().chain([&string.knock_gain]))
            .any(|weight| weight.is_moving());
        out_of_line(
            simd,
            #[inline(always)]
            || {
                if frames == MAX_PERIOD && !moving {
                    self.scatter_by::<S, REGISTERS, false>(simd, strings, waves, body, frames, 0);
                } else {
                    self.scatter_by::<S, 1, true>(
                        simd,
                        strings,
                        waves,
                        body,
                        frames,
                        clock.offset(),
                    );
                }
            },
        );
    }

    /// Works on `N` registers of frames at a time. The step starts `offset` frames into the period.
    #[inline(always)]
    fn scatter_by<S: Simd, const N: usize, const WEIGHTS_MOVE: bool>(
        &mut self,
        simd: S,
        strings: &[GuitarString],
        waves: &mut Waves,
        body: &Body,
        frames: usize,
        offset: usize,
    ) {
        let width = Lanes::<S>::LEN;
        let spans = || (0..frames.min(MAX_PERIOD).div_ceil(N * width)).map(|span| span * N * width);
        for at in spans() {
            let mut sums = [Lanes::splat(simd, 0.0); N];
            for (register, sum) in sums.iter_mut().enumerate() {
                let offset = offset + at + register * width;
                *sum = NOISE_FLOOR.load(simd, offset);
            }
            for (string, planes) in strings.iter().zip(waves.by_string()) {
                for (weight, wave) in string.bridge_weights.iter().zip(planes) {
                    let weights = gain::<S, N, WEIGHTS_MOVE>(simd, weight, offset + at);
                    for (register, sum) in sums.iter_mut().enumerate() {
                        let wave = Lanes::load(simd, &wave[at + register * width..]);
                        *sum = weights[register].multiply_add(wave, *sum);
                    }
                }
            }
            for (register, sum) in sums.into_iter().enumerate() {
                sum.store(&mut self.arriving.0[(offset + at + register * width) % MAX_PERIOD..]);
            }
        }

        self.junction.run(simd, &self.arriving, &mut self.motion, offset..offset + frames);

        for at in spans() {
            let [mut recoils, mut knocks] = [[Lanes::splat(simd, 0.0); N]; 2];
            for register in 0..N {
                recoils[register] = -self.motion.load(simd, offset + at + register * width);
                knocks[register] = body.motion(simd, offset + at + register * width);
            }
            for (string, [horizontal, vertical]) in strings.iter().zip(waves.by_string_mut()) {
                let horizontal_weight =
                    gain::<S, N, WEIGHTS_MOVE>(simd, &string.bridge_weights[0], offset + at);
                let vertical_weight =
                    gain::<S, N, WEIGHTS_MOVE>(simd, &string.bridge_weights[1], offset + at);
                let knock_gain = gain::<S, N, WEIGHTS_MOVE>(simd, &string.knock_gain, offset + at);
                for register in 0..N {
                    let (at, recoil) = (at + register * width, recoils[register]);
                    let wave = Lanes::load(simd, &horizontal[at..]);
                    horizontal_weight[register]
                        .multiply_add(recoil, wave)
                        .store(&mut horizontal[at..]);
                    let wave = knock_gain[register]
                        .multiply_add(knocks[register], Lanes::load(simd, &vertical[at..]));
                    vertical_weight[register].multiply_add(recoil, wave).store(&mut vertical[at..]);
                }
            }
        }
    }
}
