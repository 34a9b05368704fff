//! The amplifier's parts against the plain curve and the circuit.

use std::f64::consts::{PI, TAU};

use fearless_simd::dispatch;
use tirando_dsp::amp::*;
use tirando_dsp::lanes::InstructionSet;
use tirando_dsp::*;

use crate::*;

fn distort(bias: f64, set: InstructionSet, signal: &[f64], block: usize) -> Vec<f64> {
    let (mut stage, mut samples) =
        (GainStage::new(bias), signal.iter().map(|&x| x as f32).collect::<Vec<_>>());
    for block in samples.chunks_mut(block) {
        dispatch!(set.level(), simd => stage.run(simd, block));
    }
    samples.into_iter().map(f64::from).collect()
}

#[test]
fn a_gain_stage_is_its_curve_a_little_later_in_blocks_of_any_length() {
    let input = |frame: f64| 3.0 * (TAU * 0.002 * frame).sin();
    let curve = |x: f64| x / x.hypot(1.0);
    let signal: Vec<f64> = (0..2000).map(|frame| input(frame.into())).collect();
    let wanted: Vec<f64> =
        (0..2000).map(|frame| curve(input(f64::from(frame) - 11.125) + 0.4) - curve(0.4)).collect();
    for set in InstructionSet::available() {
        let whole = distort(0.4, set, &signal, 2000);
        assert!(largest_gap(&whole[30..], &wanted[30..]) < 1e-3);
        assert!([1, 13, 64].iter().all(|&block| distort(0.4, set, &signal, block) == whole));
    }
}

#[test]
fn a_gain_stage_aliases_40_db_less_than_its_plain_curve() {
    // 1310 Hz at 48 kHz has a whole number of cycles in 4800 frames, so each bin is a harmonic or an alias.
    let signal: Vec<f64> = sine(131.0 / 4800.0, 9600).iter().map(|x| 30.0 * x).collect();
    let aliases_db = |samples: &[f64]| {
        let power = |bin: usize| transform(&samples[4800..], bin as f64 / 4800.0).abs().powi(2);
        let below_8_khz = (1..800).filter(|bin| bin % 131 != 0);
        decibels((below_8_khz.map(power).sum::<f64>() / power(131)).sqrt())
    };
    let plain = aliases_db(&signal.iter().map(|x| x / x.hypot(1.0)).collect::<Vec<_>>());
    let stage = aliases_db(&distort(0.0, InstructionSet::best(), &signal, 64));
    assert!(stage < -75.0 && stage < plain - 40.0, "{stage} against {plain} dB");
}

/// The voltage at the treble control's wiper, by nodal analysis of the Bassman's circuit.
pub fn circuit([bass, middle, treble]: [f64; 3], s: Complex) -> Complex {
    let capacitor = |farads: f64| s * farads;
    let resistor = |ohms: f64| Complex::from(ohms.recip());
    // Nodes: 0 above the treble control, 1 its wiper, 2 below it, 3 the middle control's wiper, and
    // 4 behind the slope resistor. 5 is the input, and 6 is ground.
    let parts = [
        (5, 0, capacitor(0.25e-9)),
        (0, 1, resistor((1.0 - treble) * 250e3)),
        (1, 2, resistor(treble * 250e3)),
        (2, 3, resistor(bass * 1e6 + (1.0 - middle) * 25e3)),
        (3, 6, resistor(middle * 25e3)),
        (5, 4, resistor(56e3)),
        (4, 2, capacitor(20e-9)),
        (4, 3, capacitor(20e-9)),
    ];
    let mut rows = [[Complex::from(0.0); 7]; 7];
    for (a, b, admittance) in parts {
        for (row, column) in [(a, b), (b, a)] {
            rows[row][row] = rows[row][row] + admittance;
            rows[row][column] = rows[row][column] - admittance;
        }
    }
    for pivot in 0..5 {
        for row in (0..5).filter(|&row| row != pivot) {
            let factor = rows[row][pivot] / rows[pivot][pivot];
            rows[row] =
                std::array::from_fn(|column| rows[row][column] - factor * rows[pivot][column]);
        }
    }
    -rows[1][5] / rows[1][1]
}

#[test]
fn the_tone_stack_is_its_circuit() {
    for controls in [[0.5; 3], [0.02, 0.9, 0.1], [0.95, 0.05, 0.9], [0.2, 0.3, 0.99]] {
        let mut stack = ToneStack::new(48_000);
        stack.set(controls[0], controls[1], controls[2]);
        let samples = impulse_response(stack, 1 << 16);
        for hertz in [30.0, 100.0, 400.0, 1000.0, 5000.0, 15_000.0] {
            let warped = (PI * hertz / 48_000.0).tan() * 48_000.0 / PI;
            let wanted = circuit(controls, Complex::new(0.0, TAU * warped));
            assert!(
                (stack.response(hertz / 48_000.0) - wanted).abs() < 1e-6,
                "{controls:?} at {hertz} Hz"
            );
            assert!((transform(&samples, hertz / 48_000.0) - wanted).abs() < 1e-6);
        }
    }
}

#[test]
fn the_cabinets_have_the_responses_that_they_were_designed_with() {
    for rate in [8000, 44_100, 48_000, 192_000] {
        let at = |hertz: f64| (hertz / f64::from(rate)).min(0.45);
        let q = std::f64::consts::FRAC_1_SQRT_2;
        let series = [Biquad::<f64>::highpass(at(35.0), q), Biquad::lowpass(at(4000.0), q)];
        for frequency in [0.0002, 0.003, 0.05, 0.3] {
            assert!(
                (Cabinet::bass(rate).response(frequency) - series.response(frequency)).abs() < 1e-6
            );
        }
    }
    // The mean of the four measured cabinets, in sixths of an octave.
    for (hertz, measured_db) in [
        (60.0, -12.3),
        (140.0, 4.0),
        (400.0, -0.2),
        (1000.0, -1.0),
        (4000.0, -0.7),
        (9000.0, -26.7),
    ] {
        let gain_db = decibels(Cabinet::guitar(48_000).gain_at(hertz / 48_000.0));
        assert!((gain_db - measured_db).abs() < 2.0, "{gain_db} dB at {hertz} Hz");
    }
}

#[test]
fn a_cabinet_tells_its_response_and_is_the_same_at_any_rate() {
    assert_tells_its_response(Cabinet::guitar(16_000));
    assert_tells_its_response(Cabinet::bass(8000));
    for hertz in [60.0, 150.0, 600.0, 2200.0, 4700.0] {
        let [low, high] = [44_100, 192_000]
            .map(|rate| decibels(Cabinet::guitar(rate).gain_at(hertz / f64::from(rate))));
        assert!((low - high).abs() < 0.5, "{low} and {high} dB at {hertz} Hz");
    }
}
