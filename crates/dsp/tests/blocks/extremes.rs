//! Every design over its whole range and beyond it, in `f32` and `f64`, against its closed form.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use proptest::prelude::*;
use proptest::sample::select;
use tirando_dsp::amp::{Cabinet, ToneStack};
use tirando_dsp::*;

use crate::delays::delay_of;
use crate::probe::{Point, Probe};
use crate::*;

/// The error that a recursion in `f32` may have: 0.02 dB.
const TOLERANCE: f64 = 2e-3;
/// The documented limit of a first-order pole.
const MAX_POLE: f64 = 0.999_999;
const ONE: Complex = Complex::ONE;

/// Checks a filter in both types. The expression is written once, with `T` for the type.
macro_rules! check {
    ($tone:expr, $filter:expr, $tolerance:expr, $wanted:expr) => {{
        let narrow = {
            type T = f32;
            $filter
        };
        let wide = {
            type T = f64;
            $filter
        };
        Probe::new($tone).check(narrow, wide, $tolerance, $wanted);
    }};
}

/// Any number for a range: an end, just inside one by any power of ten, between them, or outside.
fn around(low: f64, high: f64) -> impl Strategy<Value = f64> {
    let inside = || (-10.0..0.0_f64).prop_map(move |power| (high - low) * 10_f64.powf(power));
    prop_oneof![
        1 => select(vec![low, high]),
        1 => select(vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY, low - 1.0, high + 1.0]),
        3 => inside().prop_map(move |distance| low + distance),
        3 => inside().prop_map(move |distance| high - distance),
        2 => low..high,
    ]
}

/// The crate's contract: a parameter is clamped, and NaN counts as zero.
fn clamped(value: f64, low: f64, high: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }.clamp(low, high)
}

const SHAPES: usize = 7;

fn design<T: Sample>(shape: usize, frequency: f64, q: f64, gain_db: f64) -> Biquad<T> {
    match shape {
        0 => Biquad::lowpass(frequency, q),
        1 => Biquad::highpass(frequency, q),
        2 => Biquad::bandpass(frequency, q),
        3 => Biquad::notch(frequency, q),
        4 => Biquad::peaking(frequency, q, gain_db),
        5 => Biquad::low_shelf(frequency, q, gain_db),
        _ => Biquad::high_shelf(frequency, q, gain_db),
    }
}

/// The analogue prototypes of the Audio EQ Cookbook, at an `s` of the bilinear transform.
fn prototype(shape: usize, frequency: f64, q: f64, gain_db: f64, s: Complex) -> Complex {
    let s = match frequency {
        ..1e-9 => s * 1e40,
        _ if frequency > 0.5 - 1e-9 => s * 1e-40,
        _ => s * (PI * frequency).tan().recip(),
    };
    let a = 10_f64.powf(gain_db / 40.0);
    let quadratic = |s2: f64, s1: f64, s0: f64| s * s * s2 + s * (s1 / q) + s0.into();
    match shape {
        0 => ONE / quadratic(1.0, 1.0, 1.0),
        1 => quadratic(1.0, 0.0, 0.0) / quadratic(1.0, 1.0, 1.0),
        2 => quadratic(0.0, 1.0, 0.0) / quadratic(1.0, 1.0, 1.0),
        3 => quadratic(1.0, 0.0, 1.0) / quadratic(1.0, 1.0, 1.0),
        4 => quadratic(1.0, a, 1.0) / quadratic(1.0, 1.0 / a, 1.0),
        5 => quadratic(1.0, a.sqrt(), a) / quadratic(a, a.sqrt(), 1.0) * a,
        _ => quadratic(a, a.sqrt(), 1.0) / quadratic(1.0, a.sqrt(), a) * a,
    }
}

/// A resonance with gain one, after Orfanidis.
fn resonance(frequency: f64, bandwidth: f64, point: Point) -> Complex {
    let [g, width] = [frequency, bandwidth].map(|it| (PI * clamped(it, 1e-7, 0.5 - 1e-7)).tan());
    let (s, damping) = (point.s(), width * (1.0 + g * g));
    s * damping / (s * s + s * damping + (g * g).into())
}

fn allpass(a1: f64, point: Point) -> Complex {
    (point.delay(1.0) + a1.into()) / (ONE + point.delay(1.0) * a1)
}

/// The polynomial through the samples around a delay.
fn lagrange(order: u32, delay: f64, point: Point) -> Complex {
    let first = (delay - f64::from(order - 1) / 2.0).floor().max(0.0);
    let ages = || (0..=order).map(|k| first + f64::from(k));
    let weight = |age: f64| -> f64 {
        ages().filter(|&other| other != age).map(|other| (delay - other) / (age - other)).product()
    };
    ages().map(|age| point.delay(age) * weight(age)).sum()
}

/// Thiran's allpass, from the formula with binomial coefficients (Laakso et al., 1996).
fn thiran(order: u32, delay: f64, point: Point) -> Complex {
    let n = f64::from(order);
    let whole = (delay - n + 0.5).floor();
    let d = delay - whole - n;
    let a = |k: u32| -> f64 {
        let signed_binomial: f64 = (0..k).map(f64::from).map(|j| (j - n) / (j + 1.0)).product();
        let ratios = (0..=order).map(f64::from).map(|j| (d + j) / (d + f64::from(k) + j));
        if k == 0 { 1.0 } else { signed_binomial * ratios.product::<f64>() }
    };
    let sum = |age: fn(u32, u32) -> u32| -> Complex {
        (0..=order).map(|k| point.delay(age(order, k).into()) * a(k)).sum()
    };
    point.delay(whole) * sum(|order, k| order - k) / sum(|_, k| k)
}

fn any_rate() -> impl Strategy<Value = u32> {
    prop_oneof![select(vec![0, 1, u32::MAX]), (0.0..32.0_f64).prop_map(|it| it.exp2() as u32)]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn equalizer_shapes(
        shape in 0..SHAPES,
        frequency in around(0.0, 0.5),
        q in prop_oneof![around(0.01, 1000.0), (-2.0..3.0_f64).prop_map(|it| 10_f64.powf(it))],
        gain_db in prop_oneof![around(-120.0, 120.0), -24.0..24.0],
    ) {
        let centre = clamped(frequency, 0.0, 0.5);
        let wanted = |s| {
            prototype(shape, centre, clamped(q, 0.01, 1000.0), clamped(gain_db, -120.0, 120.0), s)
        };
        check!(centre, design::<T>(shape, frequency, q, gain_db), 1e-4, |it| wanted(it.s()));

        let filter = design::<f32>(shape, frequency, q, gain_db);
        let (b, a) = filter.coefficients();
        prop_assert!(Biquad::<f32>::new(b, a).is_ok());
        for at in [1e-8, 1e-5, 0.01, centre.clamp(1e-8, 0.5 - 1e-8), 0.49, 0.5 - 1e-8] {
            let wanted = wanted(Complex::new(0.0, (PI * at).tan()));
            let error = (filter.response(at) - wanted).abs() / wanted.abs().max(1e-3);
            prop_assert!(error < 0.02, "it tells a response that is off by {error} at {at}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn peaks(frequency in around(0.0, 0.5), bandwidth in around(0.0, 0.5)) {
        let (peak, wanted) = (Peak::new(frequency, bandwidth), |it| resonance(frequency, bandwidth, it));
        check!(peak.frequency(), Biquad::<T>::from(peak), 1e-4, wanted);
        prop_assert!((peak.response(peak.frequency()) - ONE).abs() < 1e-6);
    }

    #[test]
    fn modes(frequency in around(0.0, 0.5), bandwidth in around(0.0, 0.5), gain in -9.0..9.0) {
        let (peak, wanted) = (Peak::new(frequency, bandwidth), |it| resonance(frequency, bandwidth, it));
        check!(peak.frequency(), ModeBank::<T>::new([(peak, [gain])]), TOLERANCE, |it| wanted(it) * gain);
    }

    #[test]
    fn notches(frequency in around(0.0, 0.5), bandwidth in around(0.0, 0.5), depth in around(0.0, 1.0)) {
        let peak = Peak::new(frequency, bandwidth);
        fn notch<T: Sample>(peak: Peak, depth: f64) -> Notches<T, 2> {
            let mut notches = Notches::default();
            notches.set(1, peak, depth);
            notches
        }
        // The input is added, so that the error counts against it and not against what a notch leaves.
        let wanted = |it| ONE + ONE - resonance(frequency, bandwidth, it) * clamped(depth, 0.0, 1.0);
        let (probe, wide) = (Probe::new(peak.frequency()), notch(peak, depth).beside(OnePole::default()));
        if peak.frequency() < 0.499 {
            probe.check(notch(peak, depth).beside(OnePole::default()), wide, TOLERANCE, wanted);
        } else {
            prop_assert!(probe.error(&probe.output(wide), wanted) < 1e-5);
        }
        // Wherever it lies, it is safe in a loop: it adds no energy, and what rings does not grow.
        let mut input = noise::<f32>(9, 1000);
        input.resize(100_000, 0.0);
        let energy = |signal: &[f32]| signal.iter().map(|&it| f64::from(it).powi(2)).sum::<f64>();
        prop_assert!(energy(&run(notch(peak, depth), &input)) < 1.001 * energy(&input));
    }

    #[test]
    fn one_poles(gain in -9.0..9.0, a1 in around(-1.0, 1.0), cutoff in around(0.0, 0.5)) {
        // Rounding the pole to `f32` moves it by this share of its distance from the unit circle.
        let tolerance = |pole: f64| TOLERANCE + 3e-8 / (1.0 - pole);
        let lowpass = |pole: f64, it: Point| ONE * (1.0 - pole) / (ONE - it.delay(1.0) * pole);
        let pole = -clamped(a1, -MAX_POLE, MAX_POLE);
        check!(0.1, OnePole::<T>::new(gain, a1), tolerance(pole), |it| lowpass(pole, it) * gain);

        let sine = (PI * clamped(cutoff, 0.0, 0.5)).sin().max(1e-6);
        let pole = (sine.hypot(1.0) - sine).powi(2);
        check!(sine.asin() / PI, OnePole::<T>::lowpass(cutoff), tolerance(pole), |it| lowpass(pole, it));
    }

    #[test]
    fn one_poles_through_two_points(
        low in (around(0.0, 0.5), around(0.0, 1.0)),
        high in (around(0.0, 0.5), around(0.0, 1.0)),
    ) {
        let (filter, frequency) = (OnePole::<f64>::with_gains(low, high), clamped(low.0, 0.0, 0.5));
        let (gain, pole) = (filter.gain(), -filter.coefficient());
        let at_low = gain * (1.0 - pole) / (ONE - Complex::delay(1.0, frequency) * pole).abs();
        prop_assert!((at_low / clamped(low.1, 1e-12, 1.0) - 1.0).abs() < 1e-6);
        prop_assert!(gain < 1.0 + 1e-9 && (0.0..1.0).contains(&pole));
        let wanted = |it: Point| ONE * gain * (1.0 - pole) / (ONE - it.delay(1.0) * pole);
        check!(frequency, OnePole::<T>::with_gains(low, high), TOLERANCE + 3e-8 / (1.0 - pole), wanted);
    }

    #[test]
    fn allpasses(a1 in around(-1.0, 1.0), delay in around(0.0, 4.0), frequency in around(0.0, 0.5)) {
        let wanted = |it| allpass(clamped(a1, -MAX_POLE, MAX_POLE), it);
        check!(0.1, Allpass::<T>::new(a1), TOLERANCE, wanted);
        check!(0.1, Dispersion::<T, 3>::new(a1), TOLERANCE, |it| wanted(it) * wanted(it) * wanted(it));

        let at = clamped(frequency, 1e-9, 0.5);
        let samples = clamped(delay, 0.0, 0.5 / at);
        // The phase of the filter is -2 atan(ratio tan(π f)).
        let ratio = (PI * at * samples).min(PI / 2.0).tan() / (PI * at).tan();
        let a1 = ((1.0 - ratio) / (1.0 + ratio)).clamp(-MAX_POLE, MAX_POLE);
        // At half the rate, every such filter delays by one sample.
        prop_assume!(at < 0.5 - 1e-9 || samples < 1.0);
        check!(at, {
            let mut filter = Allpass::<T>::default();
            filter.set_delay(delay, frequency);
            filter
        }, TOLERANCE, |it| allpass(a1, it));
    }

    #[test]
    fn dc_blockers(cutoff in around(0.0, 0.25), pole in around(0.5, 1.0)) {
        let tone = clamped(cutoff, 0.0, 0.25);
        let corner = (PI * tone).tan().max((1.0 - MAX_POLE) / (1.0 + MAX_POLE));
        check!(tone, DcBlocker::<T>::new(cutoff), TOLERANCE, |it| it.s() / (it.s() + corner.into()));
        check!(0.1, DcBlocker::<T>::with_pole(pole), TOLERANCE, |it| {
            (ONE - it.delay(1.0)) / (ONE - it.delay(1.0) * clamped(pole, 0.5, MAX_POLE))
        });
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn delays_and_combs(samples in around(0.0, 64.0), depth in around(-1.0, 1.0), tone in 0.0..0.37) {
        let from = |least| clamped(samples, least, 64.0);
        check!(tone, delay_of::<Lagrange<T, 1>>(samples), TOLERANCE, |it| lagrange(1, from(0.0), it));
        check!(tone, delay_of::<Lagrange<T, 8>>(samples), TOLERANCE, |it| lagrange(8, from(0.0), it));
        check!(tone, delay_of::<Thiran<T, 1>>(samples), TOLERANCE, |it| thiran(1, from(0.5), it));
        check!(tone, delay_of::<Thiran<T, 12>>(samples), TOLERANCE, |it| thiran(12, from(11.5), it));
        check!(tone, {
            let mut comb = Comb::<T>::new(64);
            comb.set(samples, depth);
            comb.beside(OnePole::default())
        }, TOLERANCE, |it| ONE + (ONE - lagrange(3, from(0.0), it) * clamped(depth, -1.0, 1.0)) * 0.5);

        // The sinc has no closed form, but a promise: the ideal delay within -55 dB, up to 0.37.
        let input = sine(tone, 400);
        let wanted: Vec<f64> = (100..400).map(|n| (TAU * tone * (f64::from(n) - from(7.0))).sin()).collect();
        let wide = run(delay_of::<WindowedSinc<f64>>(samples), &input);
        let input: Vec<f32> = input.iter().map(|&sample| sample as f32).collect();
        let narrow = run(delay_of::<WindowedSinc<f32>>(samples), &input);
        let gap = largest_gap(&wide[100..], &wanted).max(largest_gap(&narrow[100..], &wanted));
        prop_assert!(decibels(gap) < -55.0);
    }

    #[test]
    fn running_sums(length in (0.0..=20.0_f64).prop_map(|it| it.exp2().round()), tone in 0.0..0.5) {
        let wanted = |it: Point| (ONE - it.delay(length)) / (ONE - it.delay(1.0)) * length.recip();
        check!(tone, RunningSum::<T>::new(length as usize).unwrap(), TOLERANCE, wanted);
    }

    #[test]
    fn tone_stacks(controls in [around(0.0, 1.0), around(0.0, 1.0), around(0.0, 1.0)], rate in any_rate()) {
        let mut stack = ToneStack::new(rate);
        stack.set(controls[0], controls[1], controls[2]);
        let rate = f64::from(rate).clamp(1000.0, 3_072_000.0);
        // The analysis cannot have a resistor of no ohms.
        let [bass, middle, treble] = controls;
        let controls =
            [clamped(bass, 1e-3, 1.0), clamped(middle, 1e-9, 0.999), clamped(treble, 1e-7, 1.0 - 1e-7)];
        let probe = Probe::new((700.0 / rate).min(0.3));
        let error = probe.error(&probe.output(stack), |it| crate::amp::circuit(controls, it.s() * (2.0 * rate)));
        prop_assert!(error < TOLERANCE, "{error}");
    }

    #[test]
    fn cabinets(rate in any_rate()) {
        let at = |hertz: f64| (hertz / f64::from(rate).clamp(1000.0, 3_072_000.0)).min(0.45);
        let bass = [(1, 35.0, FRAC_1_SQRT_2, 0.0), (0, 4000.0, FRAC_1_SQRT_2, 0.0)];
        let guitar = [
            (1, 150.5, 0.93, 0.0),
            (0, 5139.0, 0.31, 0.0),
            (0, 4754.0, 2.72, 0.0),
            (4, 113.9, 1.12, 7.1),
            (4, 611.4, 3.49, -3.1),
            (4, 1487.0, 8.95, -3.0),
            (4, 2253.0, 4.87, 3.9),
        ];
        let probe = Probe::new(at(200.0));
        for (cabinet, sections) in [(Cabinet::bass(rate), &bass[..]), (Cabinet::guitar(rate), &guitar)] {
            let error = probe.error(&probe.output(cabinet), |point| {
                let gains = sections.iter().map(|&(shape, hertz, q, gain_db)| {
                    prototype(shape, at(hertz), q, gain_db, point.s())
                });
                gains.fold(ONE, |product, gain| product * gain)
            });
            prop_assert!(error < TOLERANCE, "{error}");
        }
    }
}

#[test]
fn a_filter_that_is_opened_fully_passes_the_signal_unchanged() {
    let input: Vec<f32> = noise::<f32>(3, 48_000).iter().map(|noise| 0.5 + 0.1 * noise).collect();
    for filter in [
        Biquad::lowpass(0.5, FRAC_1_SQRT_2),
        Biquad::highpass(0.0, FRAC_1_SQRT_2),
        Biquad::low_shelf(0.0, FRAC_1_SQRT_2, 6.0),
        Biquad::high_shelf(0.5, FRAC_1_SQRT_2, 6.0),
        Biquad::notch(0.0, 1.0),
        Biquad::peaking(0.5, 1.0, 6.0),
    ] {
        assert!(run(filter, &input) == input, "{filter:?}");
    }
}

/// The gain for a tone, at the end of so many samples.
fn settled_gain(mut filter: impl Filter<Sample = f32>, frequency: f64, samples: u32) -> f64 {
    let (turn, mut phasor) = (Complex::delay(1.0, frequency), ONE * 0.7);
    let mut tick = |_| {
        phasor = phasor * turn;
        f64::from(filter.tick(phasor.re as f32)).abs() / 0.7
    };
    (0..samples / 8 * 7).for_each(|n| _ = tick(n));
    (0..samples / 8).map(tick).fold(0.0, f64::max)
}

#[test]
fn slow_filters_settle_at_their_gains_in_f32() {
    let (low, lowest, q) = (5.0 / 192_000.0, 1e-6, FRAC_1_SQRT_2);
    let mode = |frequency| ModeBank::new([(Peak::new(frequency, low), [1.0])]);
    for (index, (gain, wanted)) in [
        (settled_gain(Biquad::highpass(low, q), low, 400_000), q),
        (settled_gain(Biquad::highpass(low, q), 0.0, 400_000), 0.0),
        (settled_gain(Biquad::lowpass(0.5 - low, q), 0.5 - low, 400_000), q),
        (settled_gain(Biquad::low_shelf(lowest, q, 20.0), 0.0, 4_000_000), 10.0),
        (settled_gain(Biquad::high_shelf(0.5 - lowest, q, 20.0), 0.5, 4_000_000), 10.0),
        (settled_gain(mode(low), low, 400_000), 1.0),
        (settled_gain(mode(0.5 - low), 0.5 - low, 400_000), 1.0),
        (settled_gain(DcBlocker::new(low), low, 400_000), q),
        (settled_gain(OnePole::lowpass(lowest), 0.0, 4_000_000), 1.0),
    ]
    .into_iter()
    .enumerate()
    {
        assert!((gain - wanted).abs() < 1e-3, "filter {index} has the gain {gain}");
    }
}

#[test]
fn a_biquad_that_changes_its_form_goes_on_as_the_plain_direct_form_does() {
    let input = noise::<f64>(5, 2000);
    let (mut filter, mut inputs, mut outputs) = (Biquad::default(), [0.0; 3], [0.0; 2]);
    for (n, &sample) in input.iter().enumerate() {
        let peak = Peak::new([0.0005, 0.2, 0.4995, 0.0005][n / 50 % 4], 0.01);
        let (b, a) = peak.coefficients();
        filter.set_peak(peak);
        inputs = [sample, inputs[0], inputs[1]];
        outputs = [step::biquad(b, a, inputs, outputs), outputs[0]];
        assert!((filter.tick(sample) - outputs[0]).abs() < 1e-9 * outputs[0].abs().max(1.0));
    }
}
