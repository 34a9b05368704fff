//! What a second plane of vibration adds. Writes `two_planes.wav`: the same G three times, with
//! both planes alike, with beats, and with a two-stage decay.
//!
//! ```toml
//! [dependencies]
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! tirando-guitar = "0.1"
//! ```

use tirando_dsp::wav::{Format, WavDrain};
use tirando_dsp::{Drain, IterSource, OnePole, Source};
use tirando_guitar::Plane::{Horizontal, Vertical};
use tirando_guitar::models::TwoPolarString;

const RATE: f64 = 48_000.0;

/// The pitch in hertz and the decay time in seconds of the horizontal and the vertical plane, and
/// the horizontal plane's share of the pluck.
const NOTES: [([(f64, f64); 2], f64); 3] = [
    ([(196.0, 5.0), (196.0, 5.0)], 0.5),
    ([(196.0, 5.0), (197.0, 5.0)], 0.4),
    ([(196.0, 7.0), (196.0, 1.0)], 0.15),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut file = WavDrain::create("two_planes.wav", RATE as u32, 1, Format::I24)?;
    for (planes, in_mix) in NOTES {
        let mut string = TwoPolarString::new(256);
        for (plane, (hertz, decay_seconds)) in [Horizontal, Vertical].into_iter().zip(planes) {
            let gain = 1e-3_f64.powf(1.0 / (hertz * decay_seconds));
            string.plane_mut(plane).set_period(RATE / hertz);
            string.plane_mut(plane).set_loss(gain, -0.2);
        }
        string.set_in_mix(in_mix);
        string.comb_mut().set(0.22 * RATE / 196.0, 1.0);
        *string.timbre_mut() = OnePole::lowpass(100.0 / RATE);

        let fingertip = IterSource::new([150.0]).through(OnePole::lowpass(3000.0 / RATE));
        file.put_from(&mut fingertip.through(string), 6 * RATE as usize);
    }
    Ok(file.finish()?)
}
