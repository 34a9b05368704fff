//! Prints the kilobytes that a guitar holds on the heap at 48 kHz, and those of each clone of it.

use std::alloc::System;

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use tirando_guitar::{Guitar, Instrument};
use tirando_testkit::RATE;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// What `make` returns, and the kilobytes that stay allocated.
fn held<T>(make: impl FnOnce() -> T) -> (T, usize) {
    let region = Region::new(ALLOCATOR);
    let value = make();
    let change = region.change();
    (value, (change.bytes_allocated - change.bytes_deallocated) / 1000)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for name in Instrument::BUILTIN {
        let (instrument, data) = held(|| Instrument::builtin(name));
        let instrument = instrument.ok_or("an unknown name")?;
        let (guitar, whole) = held(|| Guitar::new(&instrument, RATE));
        let (_, clone) = held(|| guitar.clone());
        guitar?;
        println!("{name}: instrument {data} kB, guitar {whole} kB, each clone {clone} kB");
    }
    Ok(())
}
