//! Strings that answer in sympathy. Writes `sympathy.wav`: a short E and a short A on the first
//! string, three times. First the strings are not coupled; then they are as on the instrument, and
//! the open basses ring on after each note; then four times as strongly.
//!
//! ```toml
//! [dependencies]
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! tirando-guitar = "0.1"
//! ```

use std::error::Error;

use tirando_dsp::Drain;
use tirando_dsp::wav::{Format, WavDrain};
use tirando_guitar::{Command, Guitar, Instrument, Player};

const RATE: u32 = 48_000;
const PART_SECONDS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let mut file = WavDrain::create("sympathy.wav", RATE, 2, Format::F32)?;
    let mut samples = vec![0.0; 2 * PART_SECONDS * RATE as usize];
    for sympathy in [0.0, 1.0, 4.0] {
        let mut player = Player::new(vec![Guitar::new(&Instrument::classical(), RATE)?])?;
        player.apply(1, Command::Sympathy(sympathy))?;
        player.react("0 /string1/pluck?f")?;
        player.react("0.5 /string1/damp")?;
        player.react("2 /string1/fret?5; /string1/pluck")?;
        player.react("2.5 /string1/damp")?;
        player.react("4.5 /string*/damp")?;
        player.render_interleaved(&mut samples);
        file.put_all(&samples);
    }
    file.finish()?;
    println!("wrote sympathy.wav");
    Ok(())
}
