//! The thesis's guitar, computed from a pluck shape and a few body modes.

use core::f32::consts::TAU;

use super::{Body, Decay, Instrument, Mode, Note, PluckModel, StringModel};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units::{self, SIXTY_DB};

struct StringData {
    open_pitch: f32,
    /// The decay time at zero frequency.
    seconds: f32,
    /// Decibels a second for each squared kilohertz.
    square_loss: f32,
}

/// Medians over frets 0 to 5 of the University of Iowa's classical guitar, from lines fitted to the
/// first 30 dB of each partial below 4 kHz.
const STRINGS: [StringData; 6] = [
    StringData { open_pitch: 64.0, seconds: 3.8, square_loss: 6.0 },
    StringData { open_pitch: 59.0, seconds: 4.0, square_loss: 6.3 },
    StringData { open_pitch: 55.0, seconds: 2.8, square_loss: 8.2 },
    StringData { open_pitch: 50.0, seconds: 8.2, square_loss: 10.1 },
    StringData { open_pitch: 45.0, seconds: 7.1, square_loss: 13.5 },
    StringData { open_pitch: 40.0, seconds: 8.9, square_loss: 12.8 },
];

/// The fret that those medians represent, and the number of frets over which a decay time halves.
const MEASURED_FRET: f32 = 2.5;
const HALVING_FRETS: f32 = 18.0;

/// The air mode and the first mode of the top, at the thesis's frequencies.
const RESONATORS: [Mode; 2] = [Mode::new(100.0, 0.35, -31.0), Mode::new(203.0, 0.22, -30.0)];

struct TopMode {
    hertz: f32,
    quality: f32,
    /// Its height, relative to the body's mean response.
    peak: f32,
}

/// Plausible higher modes of the top. They are chosen, not measured.
const MODES: [TopMode; 12] = [
    TopMode { hertz: 252.0, quality: 24.0, peak: 1.0 },
    TopMode { hertz: 385.0, quality: 28.0, peak: 1.3 },
    TopMode { hertz: 432.0, quality: 30.0, peak: 1.1 },
    TopMode { hertz: 520.0, quality: 30.0, peak: 0.7 },
    TopMode { hertz: 625.0, quality: 32.0, peak: 0.9 },
    TopMode { hertz: 775.0, quality: 34.0, peak: 0.7 },
    TopMode { hertz: 940.0, quality: 34.0, peak: 0.7 },
    TopMode { hertz: 1160.0, quality: 30.0, peak: 0.6 },
    TopMode { hertz: 1480.0, quality: 26.0, peak: 0.6 },
    TopMode { hertz: 1930.0, quality: 22.0, peak: 0.7 },
    TopMode { hertz: 2550.0, quality: 18.0, peak: 0.8 },
    TopMode { hertz: 3400.0, quality: 14.0, peak: 0.6 },
];

/// The level at which a mode of peak 1 rings after a pluck, below the fingertip's corner.
const MODE_DB: f32 = -38.0;

/// A body radiates little below its air mode.
const RADIATION_HERTZ: f32 = 130.0;

/// The fingertip rounds the string's corner, which takes away the partials above this.
const FINGERTIP_HERTZ: f32 = 2600.0;

/// The hand stays 13 cm from the bridge of a 65 cm string, and moves back only as far as it must.
const OPEN_PLUCK_POINT: f32 = 0.19;
const MAX_PLUCK_POINT: f32 = 0.29;

/// The root mean square at which every note starts.
const LEVEL: f32 = 0.075;

const POINT_GAIN: f32 = 0.99;

impl Instrument {
    /// The thesis's guitar: linear strings with one-pole losses, and `dynamics` as a plain gain.
    pub fn linear() -> Self {
        let mode = |TopMode { hertz, quality, peak }| {
            let level_db = MODE_DB + 20.0 * (peak * fingertip(hertz)).log10();
            Mode::new(hertz, 2.0 * quality * SIXTY_DB / (TAU * hertz), level_db)
        };
        let string = |StringData { open_pitch, seconds, square_loss }| StringModel {
            open_pitch,
            wound: open_pitch < 55.0,
            tension_cents: 0.0,
            out_mix: 0.45,
            notes: (0..=24u8)
                .map(|fret| note(open_pitch, fret.into(), seconds, square_loss))
                .collect(),
            ..StringModel::default()
        };
        Self {
            name: "linear".to_owned(),
            credit: "Hiipakka's model (1999); decay times from the University of Iowa Musical Instrument Samples".to_owned(),
            strings: STRINGS.map(string).into(),
            body: Body { resonators: RESONATORS, modes: MODES.map(mode).into(), ..Body::default() },
            pluck: PluckModel { point_gain: POINT_GAIN, step_db: 20.0 * 2.0_f32.log10(), step_brightness_db: 0.0, scatter_seconds: 0.002, ..PluckModel::default() },
            // A loop that is driven at its own pitch gains the coupling on each pass. The thesis's
            // 0.02 and 0.01 exceed the losses, so that a note swells. These are well below them.
            own_coupling: 0.0003,
            sympathetic_coupling: 0.0006,
            stereo_width: 0.2,
            ..Self::default()
        }
    }
}

fn note(open_pitch: f32, fret: f32, seconds: f32, square_loss: f32) -> Note {
    let (pitch, fundamental) = (open_pitch + fret, units::hertz(open_pitch + fret));
    let pluck_point = (OPEN_PLUCK_POINT * (fret / 12.0).exp2()).min(MAX_PLUCK_POINT);
    // A released triangle drives the bridge with partials that fall as 1/k, before the comb.
    let partials = (1..=(9000.0 / fundamental) as u16).map(f32::from);
    let amplitudes: Vec<f32> =
        partials.map(|k| body(k * fundamental) * fingertip(k * fundamental) / k).collect();
    let comb = |k: u16| (0.5 * TAU * pluck_point * f32::from(k)).sin();
    let power: f32 =
        amplitudes.iter().zip(1..).map(|(amplitude, k)| 0.5 * (amplitude * comb(k)).powi(2)).sum();
    let seconds = seconds * ((MEASURED_FRET - fret) / HALVING_FRETS).exp2();
    let decay = |factor: f32| Decay { seconds: factor * seconds, square_loss, ..Decay::default() };
    Note {
        pitch,
        partials_db: amplitudes
            .iter()
            .map(|amplitude| 20.0 * (LEVEL * amplitude / power.sqrt()).log10())
            .collect(),
        pluck_point,
        in_mix: 0.55,
        inharmonicity: 0.0,
        detune_cents: 0.7,
        // The vertical plane drives the top harder and so dies sooner: a decay in two stages.
        horizontal: decay(1.25),
        vertical: decay(0.65),
        ..Note::default()
    }
}

/// The gain of the body without its two resonators, whose sound has its own excitation.
fn body(hertz: f32) -> f32 {
    let peak = |&TopMode { hertz: centre, quality, peak }| {
        peak * peak / (1.0 + (quality * (hertz / centre - centre / hertz)).powi(2))
    };
    let radiated = 1.0 / (1.0 + (RADIATION_HERTZ / hertz).powi(4));
    (radiated * (1.0 + MODES.iter().map(peak).sum::<f32>())).sqrt()
}

fn fingertip(hertz: f32) -> f32 {
    1.0 / (1.0 + (hertz / FINGERTIP_HERTZ).powi(2))
}
