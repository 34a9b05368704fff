//! The amplifier.
//!
//! ```text
//! highpass ─► gain stage ─► bandpass ─► gain stage ─► tone stack ─► power stage ─► cabinet
//! ```

use core::f64::consts::FRAC_1_SQRT_2;

use fearless_simd::Simd;
use tirando_dsp::amp::{Cabinet, GainStage, ToneStack};
use tirando_dsp::lanes::{Clock, MAX_PERIOD, Row, Smoothed, out_of_line};
use tirando_dsp::{Biquad, Filter};

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Amp, units};

/// The biases of the two preamplifier stages, which give even harmonics. The power stage is a
/// symmetric push-pull pair.
const BIASES: [f64; 3] = [0.3, -0.4, 0.0];

/// Between the stages a coupling capacitor blocks the offset, and the valve's own capacitance takes
/// off the harsh top.
const COUPLING_HERTZ: f64 = 30.0;
const TREBLE_HERTZ: f64 = 6500.0;

/// The gain into the power stage. It makes up for the tone stack, whose gain is about `TONE_STACK_GAIN`.
const POWER_GAIN: f32 = 2.0;
const TONE_STACK_GAIN: f32 = 0.4;

/// The output is scaled so that a signal of this amplitude, about a mezzoforte note's, keeps its level.
const USUAL_AMPLITUDE: f32 = 0.1;

/// The time in which one amplifier fades out, and that in which the next fades in.
const FADE_SECONDS: f32 = 0.004;

/// What sets one kind of amplifier apart. The values are chosen by the usual practice for each.
struct Voicing {
    /// Bass is taken out before heavy distortion, which it would blur.
    highpass_hertz: f64,
    /// The gain of both stages together, at a drive of 0 and of 1.
    gain_db: [f32; 2],
    bass: f64,
    middle: f64,
}

impl Voicing {
    fn of(model: Amp) -> Self {
        match model {
            Amp::None | Amp::Clean => {
                Self { highpass_hertz: 40.0, gain_db: [-12.0, 6.0], bass: 0.2, middle: 0.6 }
            }
            Amp::Crunch => {
                Self { highpass_hertz: 110.0, gain_db: [14.0, 34.0], bass: 0.3, middle: 0.7 }
            }
            Amp::Lead => {
                Self { highpass_hertz: 200.0, gain_db: [32.0, 56.0], bass: 0.5, middle: 0.8 }
            }
            Amp::Bass => {
                Self { highpass_hertz: 15.0, gain_db: [-12.0, 12.0], bass: 0.3, middle: 0.9 }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct AmpSettings {
    pub model: Amp,
    pub drive: f32,
    pub tone: f32,
    pub cabinet: bool,
    pub feedback: f32,
}

impl Default for AmpSettings {
    fn default() -> Self {
        Self { model: Amp::None, drive: 0.5, tone: 0.5, cabinet: true, feedback: 0.0 }
    }
}

impl AmpSettings {
    pub fn distorts(&self) -> bool {
        matches!(self.model, Amp::Crunch | Amp::Lead)
    }

    /// The gain before each preamplifier stage, and the gain on the output.
    fn gains(&self) -> [f32; 2] {
        let [least_db, most_db] = Voicing::of(self.model).gain_db;
        let stage = units::gain(0.5 * (least_db + self.drive * (most_db - least_db)));
        let saturated = |x: f32| x / x.hypot(1.0);
        let preamplified = saturated(stage * saturated(stage * USUAL_AMPLITUDE));
        [stage, USUAL_AMPLITUDE / saturated(POWER_GAIN * TONE_STACK_GAIN * preamplified)]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Amplifier {
    /// What it runs with now. Drive and tone are those that its gains and tone stack were last set to.
    settings: AmpSettings,
    /// The fade between two models, at the start and the end of this period.
    fade: [f32; 2],
    target_gains: [f32; 2],
    gains: [Smoothed; 2],
    input_highpass: Biquad<f64>,
    coupling: [Biquad<f64>; 2],
    stages: [GainStage; 3],
    tone_stack: ToneStack,
    cabinet: Cabinet,
}

impl Amplifier {
    pub fn new(clock: &Clock) -> Self {
        let (rate, settings) = (f64::from(clock.rate()), AmpSettings::default());
        let lowpass = Biquad::lowpass((TREBLE_HERTZ / rate).min(0.3), FRAC_1_SQRT_2);
        Self {
            settings,
            fade: [1.0; 2],
            target_gains: [0.0; 2],
            gains: Default::default(),
            input_highpass: Biquad::default(),
            coupling: [Biquad::highpass(COUPLING_HERTZ / rate, 0.5), lowpass],
            stages: BIASES.map(GainStage::new),
            tone_stack: ToneStack::new(rate as u32),
            cabinet: Cabinet::guitar(rate as u32),
        }
    }

    /// Starts from silence, with these settings.
    pub fn restart(&mut self, settings: &AmpSettings, clock: &Clock) {
        self.settings = *settings;
        self.fade = [1.0; 2];
        if settings.model == Amp::None {
            return;
        }
        let (rate, voicing) = (clock.rate() as u32, Voicing::of(settings.model));
        self.target_gains = settings.gains();
        self.gains = self.target_gains.map(Smoothed::new);
        self.input_highpass = Biquad::highpass(voicing.highpass_hertz / f64::from(rate), 0.5);
        self.coupling.reset();
        self.stages.iter_mut().for_each(GainStage::reset);
        self.tone_stack.reset();
        self.tone_stack.set(voicing.bass, voicing.middle, settings.tone.into());
        self.cabinet =
            if settings.model == Amp::Bass { Cabinet::bass(rate) } else { Cabinet::guitar(rate) };
    }

    #[inline(always)]
    pub fn tick(&mut self, wanted: &AmpSettings, clock: &Clock) {
        if self.is_in_use() || wanted.model != Amp::None {
            self.follow(wanted, clock);
        }
    }

    #[inline(always)]
    fn is_in_use(&self) -> bool {
        self.settings.model != Amp::None || self.fade != [1.0; 2]
    }

    fn follow(&mut self, wanted: &AmpSettings, clock: &Clock) {
        let (mut level, change) = (self.fade[1], clock.period_seconds() / FADE_SECONDS);
        let switches = |now: &AmpSettings| {
            now.model != wanted.model || now.model != Amp::None && now.cabinet != wanted.cabinet
        };
        if level == 0.0 {
            self.restart(wanted, clock);
        }
        let start = level;
        level += if switches(&self.settings) { -change } else { change };
        self.fade = [start, level.clamp(0.0, 1.0)];

        if self.settings.drive != wanted.drive {
            self.settings.drive = wanted.drive;
            self.target_gains = self.settings.gains();
        }
        for (gain, target) in self.gains.iter_mut().zip(self.target_gains) {
            gain.tick(target, clock);
        }
        if self.settings.tone != wanted.tone {
            self.settings.tone = clock.approach(self.settings.tone, wanted.tone);
            let voicing = Voicing::of(self.settings.model);
            self.tone_stack.set(voicing.bass, voicing.middle, self.settings.tone.into());
        }
    }

    /// Amplifies one step of the mid signal. An amplifier has one input, so the side signal is lost.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        [mid, side]: &mut [Row; 2],
        frames: usize,
        clock: &Clock,
    ) {
        if !self.is_in_use() {
            return;
        }
        let offset = clock.offset();
        let (mid, side) = (&mut mid.0[offset..][..frames], &mut side.0[offset..][..frames]);
        if self.settings.model != Amp::None {
            out_of_line(
                simd,
                #[inline(always)]
                || self.amplify(simd, mid, offset),
            );
            side.fill(0.0);
        }
        if self.fade != [1.0; 2] {
            let slope = (self.fade[1] - self.fade[0]) / clock.period() as f32;
            for (offset, (mid, side)) in (offset..).zip(mid.iter_mut().zip(side)) {
                let level =
                    tirando_dsp::interpolate::smoothstep(self.fade[0] + slope * offset as f32);
                *mid *= level;
                *side *= level;
            }
        }
    }

    #[inline(always)]
    fn amplify<S: Simd>(&mut self, simd: S, samples: &mut [f32], offset: usize) {
        let [stage_gains, output_gains] = self.gains.map(|gain| {
            core::array::from_fn::<f32, MAX_PERIOD, _>(|frame| gain.at(offset + frame))
        });
        filter(&mut self.input_highpass, samples, &stage_gains);
        self.stages[0].run(simd, samples);
        filter(&mut self.coupling, samples, &stage_gains);
        self.stages[1].run(simd, samples);
        filter(&mut self.tone_stack, samples, &[POWER_GAIN; MAX_PERIOD]);
        self.stages[2].run(simd, samples);
        if self.settings.cabinet {
            filter(&mut self.cabinet, samples, &output_gains);
        } else {
            samples.iter_mut().zip(output_gains).for_each(|(sample, gain)| *sample *= gain);
        }
    }
}

/// Filters samples in place, and multiplies each by its gain.
#[inline(always)]
fn filter(filter: &mut (impl Filter<Sample = f64> + Copy), samples: &mut [f32], gains: &[f32]) {
    // The compiler keeps a copy in registers.
    let mut copy = *filter;
    for (sample, gain) in samples.iter_mut().zip(gains) {
        *sample = gain * copy.tick((*sample).into()) as f32;
    }
    *filter = copy;
}
