//! Prints the table of `docs/internals/changes.md`, and writes `changes.wav`: each change to a ringing note,
//! made by the guitar on the left and the naive way on the right.

use std::error::Error;

use tirando_dsp::Drain;
use tirando_dsp::wav::{Format, WavDrain};
use tirando_guitar::Instrument;
use tirando_testkit::RATE;
use tirando_testkit::changes::{changes, click_db, mellow_note};
use tirando_testkit::naive::naive_note;

fn main() -> Result<(), Box<dyn Error>> {
    let mut file = WavDrain::create("changes.wav", RATE, 2, Format::F32)?;
    println!("| Change | Naive | `linear` | `classical` |\n|---|---|---|---|");
    for (name, change) in changes(3) {
        let [linear, classical] = [Instrument::linear(), Instrument::classical()]
            .map(|instrument| mellow_note(&instrument, 3, Some(change)));
        let naive = naive_note(change);
        let [a, b, c] = [&naive, &linear, &classical].map(click_db);
        println!("| {name} | {a:.0} dB | {b:.0} dB | {c:.0} dB |");
        for (left, right) in linear.samples.into_iter().zip(naive.samples) {
            file.put_all(&[left, right]);
        }
    }
    Ok(file.finish()?)
}
