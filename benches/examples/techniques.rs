//! Plays every technique of `docs/techniques.md` into `techniques.wav`, and prints when each starts.

use std::error::Error;

use tirando_dsp::Drain;
use tirando_dsp::wav::{Format, WavDrain};
use tirando_testkit::RATE;
use tirando_testkit::techniques::{SECONDS, players};

fn main() -> Result<(), Box<dyn Error>> {
    let mut file = WavDrain::create("techniques.wav", RATE, 2, Format::F32)?;
    let mut samples = vec![0.0; 2 * (SECONDS * f64::from(RATE)) as usize];
    for (index, (name, mut player)) in (0..).zip(players()?) {
        println!("{:5.1} s  {name}", SECONDS * f64::from(index));
        player.render_interleaved(&mut samples);
        file.put_all(&samples);
    }
    Ok(file.finish()?)
}
