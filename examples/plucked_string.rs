//! One plucked string, built from nothing but `tirando-dsp` blocks. Writes `plucked_string.wav`.
//!
//! ```toml
//! [dependencies]
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! ```

use tirando_dsp::wav::{Format, WavDrain};
use tirando_dsp::{
    Comb, Delay, Drain, Filter, IterSource, Linear, ModeBank, OnePole, Peak, Source, Thiran,
};

const RATE: f64 = 48_000.0;
const PITCH_HZ: f64 = 110.0;

/// What is left after one period of a partial that takes `decay_seconds` to fall by 60 dB.
fn gain_per_period(decay_seconds: f64) -> f64 {
    1e-3_f64.powf(1.0 / (PITCH_HZ * decay_seconds))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (frequency, period) = (PITCH_HZ / RATE, RATE / PITCH_HZ);

    // The loop. Its one sample of feedback and its filter's delay are taken off the line.
    let mut loss = OnePole::with_gains(
        (frequency, gain_per_period(5.0)),
        (3000.0 / RATE, gain_per_period(0.6)),
    );
    let mut delay = Delay::<Thiran<f32, 1>>::new(period as usize);
    delay.set_delay_at(period - 1.0 - loss.phase_delay(frequency), frequency);

    // An ideal pluck is an impulse of acceleration. The comb places it, a leaky integrator turns it
    // into force on the bridge, and a lowpass rounds it off as a fingertip does.
    let mut place = Comb::new(period as usize);
    place.set(0.18 * period, 1.0);
    let shape = place.then(OnePole::lowpass(60.0 / RATE)).then(OnePole::lowpass(2500.0 / RATE));
    let mut pluck = IterSource::new([60.0]).through(shape);

    // The body: the air and the top plate, beside a path that lets the rest through.
    let modes = [(100.0, 8.0, 1.5), (200.0, 15.0, 2.0), (400.0, 30.0, 1.0)];
    let modes = modes.map(|(hz, width, gain)| (Peak::new(hz / RATE, width / RATE), [gain]));
    let mut body = ModeBank::new(modes).beside(OnePole::new(0.7, 0.0));

    let mut file = WavDrain::create("plucked_string.wav", RATE as u32, 1, Format::I24)?;
    let mut string = 0.0;
    for _ in 0..6 * RATE as usize {
        string = pluck.get() + loss.tick(delay.tick(string));
        file.put(body.tick(string));
    }
    Ok(file.finish()?)
}
