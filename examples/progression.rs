//! Four strummed chords on the steel-string guitar, from typed commands. Writes `progression.wav`.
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

/// G, E minor, C and D: the frets from string 1 down to the lowest string that is struck.
const CHORDS: [&[u8]; 4] =
    [&[3, 0, 0, 0, 2, 3], &[0, 0, 0, 2, 2, 0], &[0, 1, 0, 2, 3], &[2, 3, 2, 0]];

/// The beat of each stroke in a bar, and its strength. Those off the beat are upstrokes.
const STROKES: [(f64, f32); 6] =
    [(0.0, 1.0), (1.0, 0.7), (1.5, 0.4), (2.5, 0.45), (3.0, 0.8), (3.5, 0.35)];

const BEAT_SECONDS: f64 = 0.55;

fn main() -> Result<(), Box<dyn Error>> {
    let mut player = Player::new(vec![Guitar::new(&Instrument::steel(), RATE)?])?;
    player.apply(1, Command::Variation(1.0))?;
    player.apply(1, Command::Amplitude(0.6))?;
    let mut at = |beat: f64, command| {
        player.schedule((beat * BEAT_SECONDS * f64::from(RATE)) as u64, 1, command)
    };
    for (bar, frets) in (0..9).zip(CHORDS.into_iter().cycle()) {
        let (start, lowest) = (4.0 * f64::from(bar), frets.len() as u8);
        for string in 1..=6 {
            let fret = frets.get(usize::from(string) - 1);
            at(start, fret.map_or(Command::damp(string), |&fret| Command::fret(string, fret)))?;
        }
        for &(beat, gain) in if bar < 8 { &STROKES } else { &STROKES[..1] } {
            let (from, to) = if beat.fract() == 0.0 { (lowest, 1) } else { (1, 4) };
            at(start + beat, Command::Strum { from, to, seconds: 0.025, gain })?;
        }
    }

    let seconds = 32.0 * BEAT_SECONDS + 7.0;
    let mut samples = vec![0.0; 2 * (seconds * f64::from(RATE)) as usize];
    player.render_interleaved(&mut samples);
    let mut file = WavDrain::create("progression.wav", RATE, 2, Format::F32)?;
    file.put_all(&samples);
    file.finish()?;
    println!("wrote progression.wav");
    Ok(())
}
