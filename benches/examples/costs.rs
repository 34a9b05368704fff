//! Prints the guitar's figures of `docs/internals/performance.md`, a `name value` line each. They are
//! nanoseconds a frame, but for `build`, which is in milliseconds.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use tirando_benches::{nanoseconds_a_frame, ring, strum};
use tirando_dsp::lanes::InstructionSet;
use tirando_guitar::{Command, Guitar, Instrument, Player, StringCommand};
use tirando_testkit::RATE;

const ENSEMBLE: usize = 64;

fn print(name: &str, work: impl FnMut()) {
    println!("{name} {:.2}", nanoseconds_a_frame(work));
}

fn main() -> Result<(), Box<dyn Error>> {
    for instrument in [Instrument::linear(), Instrument::classical()] {
        let mut guitar = Guitar::new(&instrument, RATE)?;
        for set in InstructionSet::available() {
            guitar.set_instruction_set(set);
            print(&format!("{}/{set}", instrument.name), || strum(&mut guitar));
        }
    }

    let classical = Guitar::new(&Instrument::classical(), RATE)?;
    let mut guitar = classical.clone();
    for string in 1..=6 {
        guitar
            .apply(Command::String(string, StringCommand::Vibrato { hertz: 5.5, cents: 50.0 }))?;
    }
    print("vibrato", || strum(&mut guitar));

    // The last half second before silence, where denormals would be.
    let (mut guitar, mut tail) = (classical.clone(), classical.clone());
    strum(&mut guitar);
    loop {
        let before = guitar.clone();
        ring(|left, right| guitar.render(left, right));
        if guitar.is_silent() {
            break;
        }
        tail = before;
    }
    print("silent", || ring(|left, right| guitar.render(left, right)));
    let mut tails = vec![tail; 140];
    print("tail", || tails.pop().into_iter().for_each(|mut tail| ring(|l, r| tail.render(l, r))));

    let mut ensemble = Player::new(vec![classical; ENSEMBLE])?;
    let all = nanoseconds_a_frame(|| {
        ensemble.react("/guitar*/string*/pluck").expect("a valid message");
        ring(|left, right| ensemble.render(left, right));
    });
    println!("ensemble {:.2}", all / ENSEMBLE as f64);

    for name in Instrument::BUILTIN {
        let build = |_| {
            let start = Instant::now();
            black_box(Instrument::builtin(name).map(|instrument| Guitar::new(&instrument, RATE)));
            start.elapsed().as_secs_f64()
        };
        println!("build/{name} {:.2}", 1e3 * (0..7).map(build).fold(f64::MAX, f64::min));
    }
    Ok(())
}
