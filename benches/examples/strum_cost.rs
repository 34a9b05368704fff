//! Prints the nanoseconds that a stereo frame costs on each built-in instrument, when all open
//! strings are plucked again every 188 blocks of 128 frames: 20 strums, the best of seven runs.
//!
//! `TIRANDO_SIMD=sse2` measures a narrower instruction set.

use tirando_benches::{nanoseconds_a_frame, strum, strum_per_sample};
use tirando_guitar::{Guitar, Instrument};
use tirando_testkit::RATE;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for instrument in Instrument::BUILTIN.iter().filter_map(|name| Instrument::builtin(name)) {
        let mut guitar = Guitar::new(&instrument, RATE)?;
        println!("{} {:.2}", instrument.name, nanoseconds_a_frame(|| strum(&mut guitar)));
    }
    let mut guitar = Guitar::new(&Instrument::classical(), RATE)?;
    println!("classical-per-sample {:.2}", nanoseconds_a_frame(|| strum_per_sample(&mut guitar)));
    let mut guitar = Guitar::new(&Instrument::electric(), RATE)?;
    guitar.react("/amp?lead")?;
    println!("electric-lead {:.2}", nanoseconds_a_frame(|| strum(&mut guitar)));
    Ok(())
}
