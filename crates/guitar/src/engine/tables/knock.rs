//! The knock of a pluck: the body's modes and noise, summed into one table for each octave.

use core::f32::consts::{PI, TAU};

use tirando_dsp::interpolate::smoothstep;
use tirando_dsp::lanes::MAX_PERIOD;
use tirando_dsp::{Noise, Source};

use super::synth::{NarrowNoise, Sine, add_sine};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units::{self, SIXTY_DB};
use crate::{Body, KNOCK_BANDS, Mode};

/// The centre of the lowest band; the fifth is then at 1.4 kHz.
const LOWEST_BAND_HERTZ: f32 = 88.39;

/// A band ends once it is this far under the level at which its loudest part starts.
const RANGE_DB: f32 = 50.0;

/// A microphone near the soundhole hears the air mode up to this much louder than a listener does.
const BOOM_DB: f32 = 10.0;

const MAX_SECONDS: f32 = 1.5;

/// The knock rises over about half a cycle of its band, within these times.
const MIN_RISE_SECONDS: f32 = 0.0005;
const MAX_RISE_SECONDS: f32 = 0.003;

#[derive(Debug)]
pub(in crate::engine) struct BodyTables {
    pub resonators: [Mode; 2],
    /// The knock in each octave. Each table ends in zeros, so that it can be read in whole periods.
    pub bands: [Vec<f32>; KNOCK_BANDS],
    /// The length of the longest band.
    pub frames: usize,
}

/// One mode, or one band of noise if it has a width.
struct Part {
    hertz: f32,
    width_hertz: Option<f32>,
    decay_seconds: f32,
    level_db: f32,
}

impl BodyTables {
    pub fn new(body: &Body, rate: f32) -> Self {
        let part = |hertz, width_hertz, decay_seconds, level_db| Part {
            hertz,
            width_hertz,
            decay_seconds,
            level_db,
        };
        let modes =
            body.modes.iter().map(|mode| part(mode.hertz, None, mode.decay_seconds, mode.level_db));
        let room = body.room.noise.iter().map(|band| (band, body.room.gain_db));
        let noise = body.noise.iter().map(|band| (band, 0.0)).chain(room).map(|(band, gain_db)| {
            let width = band.hertz * ((0.5 * band.octaves).exp2() - (-0.5 * band.octaves).exp2());
            part(band.hertz, Some(width), band.decay_seconds, band.level_db + gain_db)
        });
        let parts: Vec<Part> = modes.chain(noise).filter(|part| part.hertz < 0.45 * rate).collect();
        let bands: [Vec<f32>; KNOCK_BANDS] = core::array::from_fn(|band| {
            let parts: Vec<&Part> =
                parts.iter().filter(|part| band_of(part.hertz) == band).collect();
            table(&parts, band_hertz(band), rate)
        });
        let frames = bands.iter().map(Vec::len).max().unwrap_or(0);
        let mut resonators = body.resonators;
        resonators[0].level_db += body.room.gain_db.clamp(-BOOM_DB, 0.0);
        Self { resonators, bands, frames }
    }
}

pub(in crate::engine) fn band_hertz(band: usize) -> f32 {
    LOWEST_BAND_HERTZ * (1 << band) as f32
}

fn band_of(hertz: f32) -> usize {
    ((hertz / LOWEST_BAND_HERTZ).log2().round() as usize).min(KNOCK_BANDS - 1)
}

fn table(parts: &[&Part], centre_hertz: f32, rate: f32) -> Vec<f32> {
    let floor_db = parts.iter().map(|part| part.level_db).fold(f32::MIN, f32::max) - RANGE_DB;
    let frames = |part: &Part, floor_db: f32| {
        (rate * (part.decay_seconds * (part.level_db - floor_db) / 60.0).min(MAX_SECONDS)) as usize
    };
    let length = parts.iter().map(|part| frames(part, floor_db)).max().unwrap_or(0);
    let mut table = vec![0.0; length];
    for part in parts {
        // A part that ends before its table does must be too faint for its end to tick.
        let out = &mut table[..frames(part, floor_db - 20.0).min(length)];
        let (amplitude, loss) =
            (units::gain(part.level_db), SIXTY_DB / (part.decay_seconds * rate));
        // Seeded by its frequency, so that adding a part leaves the others as they are.
        let seed = part.hertz.round() as u64;
        if let Some(width) = part.width_hertz {
            let mut noise = NarrowNoise::new(part.hertz / rate, width / rate, seed);
            let (mut level, fall) = (amplitude, (-loss).exp());
            for sample in out {
                *sample += level * noise.next();
                level *= fall;
            }
        } else {
            let phase = PI * Noise::<f32>::new(seed).get();
            add_sine(out, Sine { amplitude, omega: TAU * part.hertz / rate, phase, loss });
        }
    }
    let rise = rate * (0.5 / centre_hertz).clamp(MIN_RISE_SECONDS, MAX_RISE_SECONDS);
    for (index, sample) in table.iter_mut().enumerate().take(rise as usize) {
        *sample *= smoothstep((index + 1) as f32 / rise);
    }
    let fall = length / 6;
    for (index, sample) in table.iter_mut().rev().enumerate().take(fall) {
        *sample *= smoothstep(index as f32 / fall as f32);
    }
    table.resize(length + MAX_PERIOD - 1, 0.0);
    table
}
