//! The short noise of a finger that meets or leaves a string.

use tirando_dsp::interpolate::smoothstep;

use super::synth::NarrowNoise;
#[cfg(target_os = "none")]
use crate::bare::*;

/// How long the noise lasts, and the share of that time in which it rises.
pub(in crate::engine) const FINGER_NOISE_SECONDS: f32 = 0.035;
const RISE_SHARE: f32 = 0.1;

/// A band of the noise, around `hertz`.
struct Band {
    hertz: f32,
    width_hertz: f32,
    gain: f32,
}

/// Skin on a string hisses from about 1 to 7 kHz.
const BANDS: [Band; 3] = [
    Band { hertz: 1400.0, width_hertz: 900.0, gain: 0.5 },
    Band { hertz: 3300.0, width_hertz: 2000.0, gain: 0.6 },
    Band { hertz: 6000.0, width_hertz: 1500.0, gain: 0.9 },
];

/// So many different noises are made. With a random sign and gain, none is heard to repeat.
const COUNT: u64 = 4;

/// The noises. At its height each has about the power of a sine of amplitude 1.
pub(super) fn finger_noises(rate: f32) -> Vec<Vec<f32>> {
    let noise_table = |seed: u64| {
        let mut table = vec![0.0; (FINGER_NOISE_SECONDS * rate) as usize];
        let fits = |band: &Band| band.hertz + band.width_hertz < 0.5 * rate;
        for Band { hertz, width_hertz, gain } in BANDS.into_iter().filter(fits) {
            let mut noise = NarrowNoise::new(hertz / rate, width_hertz / rate, seed + hertz as u64);
            table.iter_mut().for_each(|sample| *sample += gain * noise.next());
        }
        let frames = table.len() as f32;
        for (index, sample) in table.iter_mut().enumerate() {
            let progress = index as f32 / frames;
            *sample *= smoothstep(progress / RISE_SHARE)
                * smoothstep((1.0 - progress) / (1.0 - RISE_SHARE));
        }
        table
    };
    (0..COUNT).map(noise_table).collect()
}
