//! The physical string models, heard through a stereo body. Writes `waveguides.wav`, and prints
//! when each scene starts.
//!
//! ```toml
//! [dependencies]
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! tirando-guitar = "0.1"
//! ```

use tirando_dsp::wav::{Format, WavDrain};
use tirando_dsp::{Comb, Drain, Filter, IterSource, Noise, OnePole, Peak, Source};
use tirando_guitar::Plane;
use tirando_guitar::models::{
    Admittance, BodyFilter, CoupledPlanes, CoupledStrings, TensionString, Waveguide,
};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 4 * RATE as usize;

/// The air and the two lowest modes of a top plate: frequency and bandwidth in hertz, and the gain
/// to each ear.
const MODES: [(f64, f64, [f64; 2]); 3] =
    [(100.0, 8.0, [1.5, 1.5]), (200.0, 15.0, [2.0, 1.6]), (400.0, 30.0, [0.6, 1.2])];

/// A nylon string with a light loss at its bridge end.
fn string(hertz: f64, decay_seconds: f64) -> Waveguide<f32> {
    let mut string = Waveguide::new(1024);
    string.set_period(RATE / hertz);
    string.set_bridge_loss(1e-3_f64.powf(1.0 / (hertz * decay_seconds)), -0.35);
    string
}

/// A bridge that yields by `size` everywhere, and ten times more at the body's modes.
fn bridge(size: f64) -> Admittance<f32> {
    let modes = MODES.map(|(hertz, width, _)| (Peak::new(hertz / RATE, width / RATE), 10.0 * size));
    Admittance::new(size, modes)
}

fn record(source: impl Source<Sample = f32>) -> Vec<f32> {
    source.samples().take(FRAMES).collect()
}

fn ring(string: &mut Waveguide<f32>, frames: usize) -> Vec<f32> {
    (0..frames).map(|_| string.tick(0.0)).collect()
}

fn pluck() -> Vec<f32> {
    let mut string = string(110.0, 4.0);
    string.pluck(0.2, 1.0);
    ring(&mut string, FRAMES)
}

fn strike() -> Vec<f32> {
    let mut string = string(110.0, 4.0);
    string.strike(0.125, 0.08, 1.0);
    ring(&mut string, FRAMES)
}

fn glissando() -> Vec<f32> {
    let mut string = string(110.0, 6.0);
    string.pluck(0.2, 1.0);
    let before = ring(&mut string, FRAMES / 8);
    string.glide_to(RATE / 220.0, FRAMES / 4);
    [before, ring(&mut string, FRAMES * 7 / 8)].concat()
}

/// Pulled 6 mm away from a fingerboard that is 4 mm below the string at the twelfth fret.
fn snap() -> Vec<f32> {
    let points = (1..20).map(|fret| 0.5_f64.powf(f64::from(fret) / 12.0));
    let frets = points.map(|point| (point, 0.5 + 7.0 * (1.0 - point)));
    let mut string = string(82.4, 4.0).with_frets(frets);
    string.pluck(0.25, 6.0);
    ring(&mut string, FRAMES)
}

/// A pluck so hard that it starts a third of a semitone sharp.
fn tension() -> Vec<f32> {
    let mut string = TensionString::new(583);
    string.set_loss(0.98, -0.35);
    string.set_depth(20.0);
    let mut place = Comb::new(583);
    place.set(583.0 / 5.0, 1.0);
    record(IterSource::new([90.0]).through(OnePole::lowpass(15.0 / RATE).then(place).then(string)))
}

fn two_planes() -> Vec<f32> {
    let strings = [(string(185.0, 8.0), 1.0)];
    let mut model = CoupledPlanes::new(strings, [bridge(0.003), bridge(0.0002)], 0.3);
    model.strings_mut(Plane::Vertical)[0].pluck(0.2, 0.7);
    model.strings_mut(Plane::Horizontal)[0].pluck(0.2, 0.7);
    record(model)
}

fn unison_course() -> Vec<f32> {
    let course = [(string(293.66, 8.0), 1.0), (string(293.8, 8.0), 1.0)];
    let mut model = CoupledStrings::new(course, bridge(0.002));
    model.strings_mut().iter_mut().for_each(|string| string.pluck(0.2, 1.0));
    record(model)
}

/// The first string is plucked and soon damped; the two lowest carry its note on.
fn sympathy() -> Vec<f32> {
    let strings = [329.63, 110.0, 82.41].map(|hertz| (string(hertz, 6.0), 1.0));
    let mut model = CoupledStrings::new(strings, bridge(0.002));
    model.strings_mut()[0].pluck(0.2, 1.0);
    let mut force = vec![0.0; FRAMES];
    for (n, sample) in force.iter_mut().enumerate() {
        // The finger comes down over 20 ms, as a step in the loss would click.
        let pressure = (n as f64 / RATE - 0.5) / 0.02;
        if (0.0..=1.0).contains(&pressure) {
            model.strings_mut()[0].set_nut_loss(1.0 - 0.2 * pressure, 0.0);
        }
        *sample = model.get();
    }
    force
}

/// The body's many higher modes as one ear hears them: a click and a short burst of noise.
fn higher_modes(seed: u64) -> Vec<f32> {
    let decay = |n: usize| (-(n as f32) / (0.012 * RATE as f32)).exp();
    let noise = Noise::<f32>::new(seed).samples().take(RATE as usize / 10);
    let mut response: Vec<f32> = noise.enumerate().map(|(n, x)| 0.04 * x * decay(n)).collect();
    response[0] += 0.7;
    OnePole::lowpass(3000.0 / RATE).process(&mut response);
    response
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scenes = [
        ("ideal pluck", pluck()),
        ("ideal strike", strike()),
        ("glissando", glissando()),
        ("fret collision", snap()),
        ("tension modulation", tension()),
        ("two coupled planes", two_planes()),
        ("unison course", unison_course()),
        ("sympathy", sympathy()),
    ];
    let modes = MODES.map(|(hertz, width, gains)| (Peak::new(hertz / RATE, width / RATE), gains));
    let mut body = BodyFilter::new([&higher_modes(1), &higher_modes(2)], modes)?;
    let mut file = WavDrain::create("waveguides.wav", RATE as u32, 2, Format::I24)?;
    for (number, (name, force)) in scenes.into_iter().enumerate() {
        println!("{:2} s  {name}", number * FRAMES / RATE as usize);
        // Each scene is brought to one level, and faded out over its last tenth.
        let gain = 0.2 / force.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        for (n, sample) in force.into_iter().enumerate() {
            let fade = (10.0 * (1.0 - n as f32 / FRAMES as f32)).min(1.0);
            file.put_all(&body.tick_frame(gain * fade * sample));
        }
    }
    Ok(file.finish()?)
}
