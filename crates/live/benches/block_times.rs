//! How long the audio thread takes for a block of 64 frames at 48 kHz, under dense playing.
//!
//! `cargo bench -p tirando-live --bench block_times`

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};
use tirando_guitar::{Guitar, Instrument, Player};
use tirando_live::Remote;
use tirando_live::limits::MAX_COMMANDS_AT_ONCE;

const RATE: u32 = 48_000;
const BLOCK_FRAMES: usize = 64;
const BLOCKS_A_SECOND: usize = RATE as usize / BLOCK_FRAMES;
const SECONDS: usize = 120;
const CHORDS: [[u8; 6]; 4] = [
    [40, 47, 52, 56, 59, 64],
    [45, 52, 57, 61, 64, 69],
    [47, 54, 59, 63, 66, 71],
    [43, 47, 50, 55, 59, 67],
];

type Outcome = Result<(), Box<dyn Error>>;

/// Ten six-note chords a second, each inside one block, with vibrato and a bend that moves 125
/// times a second.
fn dense(remote: &Remote, block: usize) -> Outcome {
    const BLOCKS_A_CHORD: usize = BLOCKS_A_SECOND / 10;
    let chord = block / BLOCKS_A_CHORD;
    if block.is_multiple_of(BLOCKS_A_CHORD) {
        remote.midi(&[0xB0, 123, 0])?;
        remote.midi(&[0xB0, 1, 20 + (chord % 50) as u8])?;
        for key in CHORDS[chord % CHORDS.len()] {
            remote.midi(&[0x90, key, 60 + (chord * 7 % 60) as u8])?;
        }
    }
    if block.is_multiple_of(6) {
        remote.midi(&[0xE0, 0, (64.0 + 30.0 * (block as f32 / 100.0).sin()) as u8])?;
    }
    Ok(())
}

/// As many new notes as the limits let through, bunched into single blocks.
fn flood(remote: &Remote, block: usize) -> Outcome {
    for note in 0..MAX_COMMANDS_AT_ONCE {
        let (string, fret) = (1 + note % 6, (block + note) % 20);
        if remote.react(&format!("/string{string}/fret?{fret}; /string{string}/pluck")).is_err() {
            break;
        }
    }
    Ok(())
}

fn measure(
    name: &str,
    playing: &str,
    seconds: usize,
    play: fn(&Remote, usize) -> Outcome,
) -> Outcome {
    let instrument = Instrument::builtin(name).ok_or("no such instrument")?;
    let (mut engine, remote) =
        tirando_live::connect(Player::new(vec![Guitar::new(&instrument, RATE)?])?);
    let mut sound = [[0.0; 2]; BLOCK_FRAMES];
    let mut times: Vec<Duration> = Vec::with_capacity(seconds * BLOCKS_A_SECOND);
    for block in 0..seconds * BLOCKS_A_SECOND {
        play(&remote, block)?;
        let start = Instant::now();
        engine.process(black_box(&mut sound));
        times.push(start.elapsed());
    }
    times.sort();
    print!("{name:<10} {playing:<6}");
    for share in [0.5, 0.99, 0.999, 1.0] {
        let seconds = times[((times.len() - 1) as f64 * share) as usize].as_secs_f64();
        print!(" {:>8.1} us {:>6.2} %", seconds * 1e6, seconds * BLOCKS_A_SECOND as f64 * 100.0);
    }
    println!();
    Ok(())
}

fn main() -> Outcome {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    println!("Block times, and their share of the deadline of {} us", 1_000_000 / BLOCKS_A_SECOND);
    println!("{:17} {:>20} {:>20} {:>20} {:>20}", "", "median", "99 %", "99.9 %", "worst");
    for name in Instrument::BUILTIN {
        measure(name, "dense", SECONDS, dense)?;
    }
    measure(Instrument::BUILTIN[0], "flood", SECONDS / 10, flood)
}
