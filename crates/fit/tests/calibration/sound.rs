//! Notes whose truth is known, and plain measurements that share no code with the fit.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use tirando_dsp::{Noise, Source};
use tirando_guitar::{Command, Guitar};

pub const RATE: u32 = 16_000;

pub fn hertz(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

pub fn db(power: f64) -> f64 {
    10.0 * power.max(1e-30).log10()
}

/// The true string's fall in decibels a second.
pub fn true_fall(hertz: f64) -> f64 {
    8.0 + 0.012 * hertz + 4e-6 * hertz * hertz
}

pub fn signal(seconds: f64, at: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..(seconds * f64::from(RATE)) as usize).map(|n| at(n as f64 / f64::from(RATE))).collect()
}

/// A harmonic string whose partial `k` starts at `0.2 / k^slope`, and a body mode at 104 Hz.
pub fn true_note(pitch: f64, slope: f64, seconds: f64) -> Vec<f64> {
    let mut sound = signal(seconds, |t| 0.03 * 10f64.powf(-6.0 * t) * (TAU * 104.0 * t).sin());
    for k in (1..=24).map(f64::from).take_while(|k| k * hertz(pitch) < 6000.0) {
        let (step, fall) = (TAU * k * hertz(pitch) / f64::from(RATE), true_fall(k * hertz(pitch)));
        let (mut level, keep) = (0.2 / k.powf(slope), 10f64.powf(-fall / 20.0 / f64::from(RATE)));
        for (n, sample) in sound.iter_mut().enumerate() {
            *sample += level * (step * n as f64).sin();
            level *= keep;
        }
    }
    sound
}

pub fn hiss(amplitude: f64) -> impl Iterator<Item = f64> {
    let mut noise = Noise::<f64>::new(7);
    std::iter::repeat_with(move || amplitude * noise.get())
}

pub fn mix(sound: Vec<f64>, other: impl IntoIterator<Item = f64>) -> Vec<f64> {
    sound.into_iter().zip(other).map(|(a, b)| a + b).collect()
}

/// Sounds that start at these times, over a room's hiss.
pub fn memo(parts: impl IntoIterator<Item = (f64, Vec<f64>)>, hiss_amplitude: f64) -> Vec<f64> {
    let mut sound = Vec::new();
    for (seconds, part) in parts {
        let start = (seconds * f64::from(RATE)) as usize;
        sound.resize(sound.len().max(start + part.len()), 0.0);
        sound[start..].iter_mut().zip(part).for_each(|(sum, sample)| *sum += sample);
    }
    mix(sound, hiss(hiss_amplitude))
}

/// One pluck in mono, after these commands.
pub fn play(guitar: &Guitar, string: u8, before: &[Command], seconds: f64) -> Vec<f64> {
    let mut guitar = guitar.clone();
    let steady = [Command::Variation(0.0), Command::FingerNoise(0.0)];
    steady.iter().chain(before).for_each(|&command| guitar.apply(command).unwrap());
    guitar.apply(Command::pluck(string)).unwrap();
    let mut sound = vec![0.0; (seconds * f64::from(guitar.rate())) as usize];
    guitar.render_mono(&mut sound);
    sound.into_iter().map(f64::from).collect()
}

/// The string and fret of a pitch in the lowest position.
pub fn lowest_position(tuning: &[f32], pitch: f32) -> (u8, u8) {
    let reaching = (1..).zip(tuning).filter(|(_, open)| **open <= pitch);
    reaching
        .map(|(string, open)| (string, (pitch - open) as u8))
        .min_by_key(|place| place.1)
        .unwrap()
}

/// The level of one frequency in the 0.2 s from `start`.
pub fn level_db(sound: &[f64], rate: u32, hertz: f64, start: f64) -> f64 {
    let (rate, length) = (f64::from(rate), rate as usize / 5);
    let window = sound[(start * rate) as usize..][..length].iter().enumerate();
    let (re, im) = window.fold((0.0, 0.0), |(re, im), (n, x)| {
        let weighted = 2.0 * x * (1.0 - (TAU * n as f64 / length as f64).cos()) / length as f64;
        let (sin, cos) = (TAU * hertz * n as f64 / rate).sin_cos();
        (re + weighted * cos, im + weighted * sin)
    });
    db(re * re + im * im)
}

/// How sharp of `hertz` the partial there is, from the turn of its phase between two Hann windows.
pub fn cents_off(sound: &[f64], rate: u32, hertz: f64) -> f64 {
    const SHIFT: usize = 100;
    let (step, length) = (TAU * hertz / f64::from(rate), sound.len() - SHIFT);
    let phase = |start: usize| {
        let (re, im) = (0..length).fold((0.0, 0.0), |(re, im), n| {
            let weighted = sound[start + n] * (1.0 - (TAU * n as f64 / length as f64).cos());
            let (sin, cos) = (step * (start + n) as f64).sin_cos();
            (re + weighted * cos, im - weighted * sin)
        });
        f64::atan2(im, re)
    };
    let turn = (phase(SHIFT) - phase(0) + 0.5 * TAU).rem_euclid(TAU) - 0.5 * TAU;
    1200.0 * (1.0 + turn / (step * SHIFT as f64)).log2()
}

pub fn powers(sound: &[f64]) -> Vec<f64> {
    let fft = RealFftPlanner::new().plan_fft_forward(sound.len());
    let mut spectrum = fft.make_output_vec();
    fft.process(&mut sound.to_vec(), &mut spectrum).unwrap();
    spectrum.iter().map(|bin| bin.norm_sqr()).collect()
}

pub fn energy_db(sound: &[f64]) -> f64 {
    db(sound.iter().map(|x| x * x).sum())
}

/// The centroid of the amplitude spectrum, in octaves above the first bin.
pub fn brightness(sound: &[f64]) -> f64 {
    // An abrupt end would be a click, and brighter than a bass note.
    let fade = |(n, x): (usize, &f64)| x * (0.25 * TAU * n as f64 / sound.len() as f64).cos();
    let faded: Vec<f64> = sound.iter().enumerate().map(fade).collect();
    let amplitudes: Vec<f64> = powers(&faded).into_iter().map(f64::sqrt).collect();
    let moment: f64 = amplitudes.iter().enumerate().map(|(bin, a)| bin as f64 * a).sum();
    (moment / amplitudes.iter().sum::<f64>()).log2()
}
