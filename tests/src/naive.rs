//! The [changes](crate::changes) made the naive way: a plain string and body whose parameters are
//! simply overwritten, at once or once a control period. A resonator is replaced by a new one.

use std::f64::consts::TAU;

use tirando_dsp::{Biquad, Filter, OnePole, Peak};
use tirando_guitar::Plane::{Horizontal, Vertical};
use tirando_guitar::models::TwoPolarString;
use tirando_guitar::{BodyCommand, Command, ResonatorCommand, StringCommand};

use crate::changes::CHANGE_SECONDS;
use crate::{Clip, RATE};

const FRAMES_A_SECOND: f64 = RATE as f64;
const CONTROL_PERIOD: usize = 64;

/// The third string's second fret.
const HERTZ: f64 = 220.0;
const FRET: f64 = 2.0;

struct Plain {
    string: TwoPolarString<f64>,
    coupling: f64,
    resonator: Biquad<f64>,
    body_gain: f64,
    formant: Biquad<f64>,
    formant_gain: f64,
    gain: f64,
}

fn peak(hertz: f64, width_hertz: f64) -> Peak {
    Peak::new(hertz / FRAMES_A_SECOND, width_hertz / FRAMES_A_SECOND)
}

impl Plain {
    fn tune(&mut self, semitones: f64) {
        for (plane, cents) in [(Horizontal, 0.0), (Vertical, 0.7)] {
            let hertz = HERTZ * ((semitones + cents / 100.0) / 12.0).exp2();
            self.string.plane_mut(plane).set_period(FRAMES_A_SECOND / hertz);
        }
    }

    fn set_loss(&mut self, decay_seconds: f64, shape: f64) {
        for (plane, share) in [(Horizontal, 1.25), (Vertical, 0.65)] {
            let gain = 1e-3_f64.powf(1.0 / (HERTZ * decay_seconds * share));
            self.string.plane_mut(plane).set_loss(gain, shape);
        }
    }

    /// Sets what the change asks for, so many seconds after it has come.
    fn change(&mut self, change: Command, elapsed: f64) {
        use BodyCommand::{Amplitude, Formant, Resonator};
        match change {
            Command::String(_, change) => self.change_string(change, elapsed),
            Command::Amplitude(gain) => self.gain = gain.into(),
            Command::Coupling { coefficient, .. } => self.coupling = coefficient.into(),
            Command::Body(Resonator(_, ResonatorCommand::Hertz(hertz))) => {
                self.resonator = peak(hertz.into(), 0.5).into();
            }
            Command::Body(Resonator(_, ResonatorCommand::BandwidthHertz(width))) => {
                self.resonator = peak(203.0, width.into()).into();
            }
            Command::Body(Amplitude(gain)) => self.body_gain = gain.into(),
            Command::Body(Formant { hertz, gain_db, bandwidth_hertz, .. }) => {
                self.formant.set_peak(peak(hertz.into(), bandwidth_hertz.into()));
                self.formant_gain = 10.0_f64.powf(f64::from(gain_db) / 20.0) - 1.0;
            }
            _ => unreachable!("{change:?} is not one of the changes"),
        }
    }

    fn change_string(&mut self, change: StringCommand, elapsed: f64) {
        let progress = |seconds: f32| (elapsed / f64::from(seconds)).min(1.0);
        match change {
            StringCommand::Fret(fret) => self.tune(f64::from(fret) - FRET),
            StringCommand::Bend { semitones, seconds } => {
                self.tune(f64::from(semitones) * progress(seconds));
            }
            StringCommand::Slide { fret, seconds } => {
                self.tune(((f64::from(fret) - FRET) * progress(seconds)).floor());
            }
            StringCommand::Vibrato { hertz, cents } => {
                let swing = 0.5 - 0.5 * (TAU * f64::from(hertz) * elapsed).cos();
                self.tune(f64::from(cents) / 100.0 * swing * progress(0.5));
            }
            StringCommand::Damp => self.set_loss(0.11, -0.3),
            StringCommand::Pluck { .. } => self.string.reset(),
            StringCommand::LoopGain(factor) => self.set_loss(3.0 * f64::from(factor), -0.3),
            StringCommand::LoopShape(power) => self.set_loss(3.0, -0.3_f64.powf(power.into())),
            StringCommand::OutMix(mix) => self.string.set_out_mix(mix.into()),
            _ => unreachable!("{change:?} is not one of the changes"),
        }
    }
}

/// A note like [`mellow_note`](crate::changes::mellow_note) on the third string, and the change.
pub fn naive_note(change: Command) -> Clip {
    let mut plain = Plain {
        string: TwoPolarString::new(512),
        coupling: 0.0,
        resonator: peak(203.0, 0.5).into(),
        body_gain: 1.0,
        formant: peak(1000.0, 100.0).into(),
        formant_gain: 0.0,
        gain: 1.0,
    };
    plain.tune(0.0);
    plain.set_loss(3.0, -0.3);
    plain.string.comb_mut().set(0.2 * FRAMES_A_SECOND / HERTZ, 1.0);
    let mut finger = [100.0, 600.0, 2600.0].map(|hertz| OnePole::lowpass(hertz / FRAMES_A_SECOND));
    let first = (CHANGE_SECONDS * FRAMES_A_SECOND) as usize;
    let samples = (0..(0.8 * FRAMES_A_SECOND) as usize).map(|frame| {
        if let Some(since) = frame.checked_sub(first).filter(|since| since % CONTROL_PERIOD == 0) {
            plain.change(change, since as f64 / FRAMES_A_SECOND);
        }
        let pluck = finger.tick(if frame == 0 { 60.0 } else { 0.0 });
        let horizontal = plain.string.begin_tick(pluck);
        let sound = plain.string.end_tick(plain.coupling * horizontal)
            + plain.body_gain * plain.resonator.tick(20.0 * pluck);
        (plain.gain * (sound + plain.formant_gain * plain.formant.tick(sound))) as f32
    });
    Clip { samples: samples.collect(), rate: RATE }
}
