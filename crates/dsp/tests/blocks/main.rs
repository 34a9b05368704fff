//! Each block against its closed form, and the contract that all of them keep.

mod amp;
mod bridge;
mod changes;
mod contract;
mod convolution;
mod delays;
mod extremes;
mod filters;
mod lanes;
mod limiter;
mod probe;
mod resampling;
mod room;
mod sinc;
mod sources;
#[cfg(feature = "wav")]
mod wav;

use std::f64::consts::TAU;

use tirando_dsp::{Complex, Filter, Linear, Noise, Sample, Source};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

fn noise<T: Sample>(seed: u64, length: usize) -> Vec<T> {
    Noise::new(seed).samples().take(length).collect()
}

fn sine(frequency: f64, length: usize) -> Vec<f64> {
    (0..length).map(|n| (TAU * frequency * n as f64).sin()).collect()
}

fn run<F: Filter>(mut filter: F, input: &[F::Sample]) -> Vec<F::Sample> {
    input.iter().map(|&sample| filter.tick(sample)).collect()
}

fn impulse_response<F: Filter<Sample = f64>>(mut filter: F, length: usize) -> Vec<f64> {
    (0..length).map(|n| filter.tick(f64::from(n == 0))).collect()
}

/// The Fourier transform at one frequency, straight from its definition.
fn transform(signal: &[f64], frequency: f64) -> Complex {
    let term = |(n, &x): (usize, &f64)| Complex::delay(n as f64, frequency) * x;
    signal.iter().enumerate().map(term).sum()
}

fn decibels(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

fn energy(signal: &[f64]) -> f64 {
    signal.iter().map(|x| x * x).sum()
}

fn largest_gap<T: Sample>(a: &[T], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    let gaps = a.iter().zip(b).map(|(a, b)| (a.as_f64() - b).abs());
    gaps.max_by(f64::total_cmp).unwrap()
}

/// Checks that the response a filter tells is that of the samples it gives.
#[track_caller]
fn assert_tells_its_response(mut filter: impl Filter<Sample = f64> + Linear) {
    let samples = impulse_response(&mut filter, 8192);
    for frequency in [0.0, 0.003, 0.045, 0.11, 0.25, 0.37, 0.5] {
        let error = (transform(&samples, frequency) - filter.response(frequency)).abs();
        assert!(error < 1e-9, "off by {error} at {frequency}");
    }
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1999);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
