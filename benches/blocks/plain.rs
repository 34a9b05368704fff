//! The blocks of `tirando-dsp` that take one sample at a time.

use std::io::Cursor;
use std::iter::repeat;

use tirando_dsp::amp::{Cabinet, ToneStack};
use tirando_dsp::wav::{Format, WavDrain, WavSource, WavWriter};
use tirando_dsp::*;

use crate::timing::{Cases, RATE, SAMPLES, each, noise};

pub fn add(cases: &mut Cases) {
    beside_hand_written_loops(cases);
    filters(cases);
    effects(cases);
    delays(cases);
    sources(cases);
    compositions(cases);
    changes(cases);
    files(cases);
}

pub fn peaks<const OUTPUTS: usize>(count: u32) -> impl Iterator<Item = (Peak, [f64; OUTPUTS])> {
    (1..=count).map(|number| (Peak::new(0.002 * f64::from(number), 0.0003), [0.01; OUTPUTS]))
}

pub fn loss() -> OnePole<f32> {
    OnePole::new(0.99, -0.3)
}

fn delay<I: Interpolator>() -> Delay<I> {
    let mut delay = Delay::new(256);
    delay.set_delay(200.3);
    delay
}

/// The bare loops do not even guard against denormals.
fn beside_hand_written_loops(cases: &mut Cases) {
    cases.sample("A one-pole by hand: the reference", [0.693, -0.3, 0.0], |[b0, a1, y1], x| {
        *y1 = *b0 * x - *a1 * *y1;
        *y1
    });
    cases.filter("`OnePole`", loss());
    cases.sample("An allpass by hand", [0.2, 0.0, 0.0], |[a1, x1, y1], x| {
        *y1 = *a1 * x + *x1 - *a1 * *y1;
        *x1 = x;
        *y1
    });
    cases.filter("`Allpass`", Allpass::new(0.2));
    let state = ([0.1, 0.0, -0.1, -1.7, 0.8], [0.0; 4]);
    cases.sample("A biquad by hand", state, |([b0, b1, b2, a1, a2], past), x| {
        let [x1, x2, y1, y2] = *past;
        let y = *b0 * x + *b1 * x1 + *b2 * x2 - *a2 * y2 - *a1 * y1;
        *past = [x, x1, y, y1];
        y
    });
    cases.filter("`Biquad`", Biquad::from(Peak::new(0.01, 0.001)));
}

fn filters(cases: &mut Cases) {
    cases.filter("`Comb`", Comb::new(100));
    cases.filter("`DcBlocker`", DcBlocker::new(0.0002));
    cases.filter("`RunningSum`", RunningSum::new(10).unwrap());
    cases.filter("`Dispersion`, 4 allpasses", Dispersion::<f32, 4>::new(-0.3));
    let mut notches = Notches::<f32, 2>::default();
    notches.set(0, Peak::new(0.01, 0.002), 0.25);
    notches.set(1, Peak::new(0.02, 0.002), 0.25);
    cases.filter("`Notches`, 2", notches);
    let denominator = [1.0, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1];
    cases.filter("`Iir`, order 8", Iir::new(Coefficients::new(&[0.1; 9], &denominator).unwrap()));
    cases.filter("`ModeBank`, 32 modes", ModeBank::new(peaks(32)));
    for taps in [64, 4800, 48_000, 480_000] {
        let mut convolver = Convolver::new(&noise(taps)).unwrap();
        cases.filter(&format!("`Convolver`, {taps} taps"), convolver.clone());
        cases.block(&format!("`Convolver`, {taps} taps, by `process`"), move |input, output| {
            output.copy_from_slice(input);
            convolver.process(output);
        });
    }
}

fn effects(cases: &mut Cases) {
    cases.sample("`Room`, stereo", Room::new(RATE, 0.9).unwrap(), |room, x| {
        room.tick_frame([x, x]).iter().sum()
    });
    cases.sample("`Limiter`, stereo, limiting", Limiter::new(RATE), |limiter, x| {
        limiter.tick_frame([4.0 * x, x]).iter().sum()
    });
    cases.sample("`ToneStack`, in `f64`", ToneStack::new(RATE), |stack, x| {
        stack.tick(x.into()) as f32
    });
    cases.sample("`Cabinet`, in `f64`", Cabinet::guitar(RATE), |cabinet, x| {
        cabinet.tick(x.into()) as f32
    });
}

fn delays(cases: &mut Cases) {
    cases.sample("`RingBuffer`", RingBuffer::new(256), |line, x| {
        line.push(x);
        line.tap(200)
    });
    cases.filter("`Delay` with `Thiran`, order 1", delay::<Thiran<f32, 1>>());
    cases.filter("`Delay` with `Thiran`, order 4", delay::<Thiran<f32, 4>>());
    cases.filter("`Delay` with `Lagrange`, order 1", delay::<Lagrange<f32, 1>>());
    cases.filter("`Delay` with `Lagrange`, order 3", delay::<Lagrange<f32, 3>>());
    let moving = delay::<Lagrange<f32, 3>>();
    cases.sample("`Delay` with `Lagrange`, order 3, moving", moving, |delay, x| {
        delay.set_delay(200.0 + f64::from(x));
        delay.tick(x)
    });
    cases.filter("`Delay` with `WindowedSinc`", delay::<WindowedSinc<f32>>());
}

fn sources(cases: &mut Cases) {
    let noise_source = || Noise::<f32>::new(1);
    cases.source("`Noise`", noise_source());
    let hold = HoldUpsampler::new(10).unwrap();
    cases.source("`HoldUpsampler` of noise, by 10", noise_source().through(hold));
    cases.source("`HalfbandUpsampler` of noise", noise_source().through(HalfbandUpsampler::new()));
    for speed in [1.0, 0.7] {
        let mut reader = Wavetable::new(noise(SAMPLES)).unwrap().reader();
        reader.set_speed(speed);
        cases.block(&format!("`WavetableReader`, at speed {speed}"), move |input, output| {
            reader.seek(0);
            each(&mut reader, input, output, |reader, _| reader.get());
        });
    }
}

fn compositions(cases: &mut Cases) {
    cases.filter("`Series` of two one-poles", loss().then(loss()));
    cases.filter("`Parallel` of two one-poles", loss().beside(loss()));
    cases.source("`Through`: noise into a one-pole", Noise::new(1).through(loss()));
    cases.source("`Mix` of two noises", Noise::new(1).mix(Noise::new(2)));
    cases.source("`IterSource` of a constant", IterSource::new(repeat(1.0)));
    cases.sample("`Samples` of noise", Noise::new(1).samples(), |samples, _| {
        samples.next().unwrap_or(0.0)
    });
}

/// Each block in the middle of a change that outlasts the benchmark.
fn changes(cases: &mut Cases) {
    const FOR_EVER: usize = usize::MAX;
    let mut ramp = Ramp::new(1.0);
    ramp.go_to(2.0, FOR_EVER, Curve::Linear);
    cases.source("`Ramp`, moving", ramp);
    let mut sweep = Sweep::new(Biquad::default(), [0.01], |filter, [centre]| {
        filter.set_peak(Peak::new(centre, 0.1 * centre));
    });
    sweep.go_to([0.02], FOR_EVER, Curve::Linear);
    cases.filter("`Sweep` of a biquad's peak, moving", sweep);
    let mut fade = CrossFade::new(OnePole::new(1.0, -0.5));
    fade.change_to(OnePole::default(), 0, FOR_EVER);
    cases.filter("`CrossFade` of one-poles, fading", fade);
    let mut hybrid = HybridDelay::<Thiran<f32, 1>>::new(256);
    hybrid.fade_to(100.3, 0.0, FOR_EVER);
    cases.filter("`HybridDelay`, fading", hybrid);
}

fn encode(samples: &[f32], bytes: &mut Vec<u8>) {
    let mut writer = WavWriter::new(Cursor::new(bytes), RATE, 1, Format::I24).unwrap();
    writer.write(samples).unwrap();
    writer.finish().unwrap();
}

fn files(cases: &mut Cases) {
    let mut bytes = Vec::new();
    encode(&noise(SAMPLES), &mut bytes);
    let file = bytes.clone();
    cases.block("`WavSource`, decoding 24 bits", move |_, output| {
        WavSource::decode(&file).unwrap().fill(output);
    });
    cases.block("`WavWriter`, 24 bits into memory", move |input, _| encode(input, &mut bytes));
    // It is never finished, so no file stays behind.
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/blocks.wav");
    let mut drain = WavDrain::create(path, RATE, 1, Format::I24).unwrap();
    cases.block("`WavDrain`, 24 bits into a file", move |input, _| drain.put_all(input));
}
