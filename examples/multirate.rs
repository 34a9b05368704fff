//! Tolonen's multirate guitar (Hiipakka, section 3.6), timed beside the same guitar at one rate.
//! Writes `multirate.wav`: a chord from the single-rate model, then from the multirate one.
//!
//! ```text
//! resonators, 2205 Hz ── hold and running sum, ×5 ──┐
//! strings, 11025 Hz ───────────────────────────────(+)── halfband, ×2 ──┐
//! attack, 22050 Hz ────────────────────────────────────────────────────(+)── output
//! ```
//!
//! ```toml
//! [dependencies]
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! tirando-guitar = "0.1"
//! ```

use std::hint::black_box;
use std::iter::repeat_n;
use std::time::Instant;

use tirando_dsp::wav::{Format, WavDrain};
use tirando_dsp::{
    Biquad, DcBlocker, Drain, Filter, HalfbandUpsampler, HoldUpsampler, IterSource, Linear, Noise,
    OnePole, Peak, Source, Wavetable, WavetableReader,
};
use tirando_guitar::Plane::{Horizontal, Vertical};
use tirando_guitar::models::TwoPolarString;

const RATE: f64 = 22_050.0;
const FRAMES: usize = 5 * RATE as usize;
const E_MAJOR_HZ: [f64; 6] = [82.41, 123.47, 164.81, 207.65, 246.94, 329.63];

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A fifth of a second of a source, after `wait` samples of silence.
fn table(
    source: impl Source<Sample = f32>,
    wait: usize,
    rate: f64,
) -> Result<WavetableReader<f32>> {
    let samples = repeat_n(0.0, wait).chain(source.samples().take(rate as usize / 5));
    Ok(Wavetable::new(samples.collect::<Vec<_>>())?.reader())
}

/// Six strings, strummed.
#[derive(Clone)]
struct Strings(Vec<(WavetableReader<f32>, TwoPolarString<f32>)>);

impl Strings {
    fn new(rate: f64) -> Result<Self> {
        let string = |(order, hertz): (usize, f64)| {
            let mut string = TwoPolarString::new((rate / hertz) as usize + 1);
            for (plane, detune, seconds) in [(Horizontal, 1.0, 5.0), (Vertical, 1.0005, 2.5)] {
                let gain = |seconds: f64| 1e-3_f64.powf(1.0 / (hertz * seconds));
                let points = ((hertz / rate, gain(seconds)), (2000.0 / rate, gain(0.7)));
                let plane = string.plane_mut(plane);
                plane.set_period(rate / (hertz * detune));
                plane.edit_loop_filter(|loss| *loss = OnePole::with_gains(points.0, points.1));
            }
            *string.timbre_mut() = OnePole::lowpass(1500.0 / rate);
            let pluck =
                IterSource::new([0.001 * rate as f32]).through(OnePole::lowpass(80.0 / rate));
            Ok((table(pluck, (0.015 * rate * order as f64) as usize, rate)?, string))
        };
        Ok(Self(E_MAJOR_HZ.into_iter().enumerate().map(string).collect::<Result<_>>()?))
    }
}

impl Source for Strings {
    type Sample = f32;

    fn get(&mut self) -> f32 {
        self.0.iter_mut().map(|(pluck, string)| string.tick(pluck.get())).sum()
    }
}

/// The body's two lowest resonances, struck once.
fn resonators(rate: f64) -> impl Source<Sample = f32> + Clone {
    let resonator = |hertz: f64, width: f64| Biquad::from(Peak::new(hertz / rate, width / rate));
    let knock = IterSource::new([0.001 * rate as f32]);
    knock.through(resonator(100.0, 6.0).beside(resonator(203.0, 10.0)))
}

/// The scrape of the nail, which is all that needs the highest octave.
fn attack(wait: usize) -> Result<WavetableReader<f32>> {
    let burst = Noise::<f32>::new(1).samples().zip(0..).map(|(x, n)| 0.02 * x * 0.997_f32.powi(n));
    table(IterSource::new(burst).through(DcBlocker::new(3000.0 / RATE)), wait, RATE)
}

/// The sound, and the least nanoseconds a frame that it took in several runs.
fn timed(model: impl Source<Sample = f32> + Clone) -> (Vec<f32>, f64) {
    let mut sound = vec![0.0; FRAMES];
    let run = |_| {
        let (mut model, start) = (model.clone(), Instant::now());
        model.fill(black_box(&mut sound));
        start.elapsed().as_secs_f64()
    };
    let seconds = (0..20).map(run).fold(f64::INFINITY, f64::min);
    (sound, 1e9 * seconds / FRAMES as f64)
}

fn main() -> Result<()> {
    let single = Strings::new(RATE)?.mix(resonators(RATE)).mix(attack(0)?);

    let body = resonators(RATE / 10.0).through(HoldUpsampler::new(5)?);
    let halfband = HalfbandUpsampler::new();
    let attack = attack(halfband.phase_delay(0.0) as usize)?;
    let multirate = Strings::new(RATE / 2.0)?.mix(body).through(halfband).mix(attack);

    let mut file = WavDrain::create("multirate.wav", RATE as u32, 1, Format::I24)?;
    for (name, (sound, cost)) in [("single-rate", timed(single)), ("multirate", timed(multirate))] {
        println!("{name} {cost:.1} ns a frame");
        file.put_all(&sound);
    }
    Ok(file.finish()?)
}
