//! The cost of each built-in guitar on each instruction set, and of making one. The throughput is
//! in stereo frames.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use tirando_benches::{FRAMES, strum, strum_per_sample};
use tirando_dsp::lanes::InstructionSet;
use tirando_guitar::{Guitar, Instrument};
use tirando_testkit::RATE;

fn guitars(c: &mut Criterion) {
    for instrument in Instrument::BUILTIN.iter().filter_map(|name| Instrument::builtin(name)) {
        let build = || Guitar::new(&instrument, RATE).expect("a valid instrument");
        let mut group = c.benchmark_group(&instrument.name);
        group.sample_size(20).bench_function("build", |b| b.iter(build));
        group.throughput(Throughput::Elements(FRAMES as u64));
        let mut guitar = build();
        for set in InstructionSet::available() {
            guitar.set_instruction_set(set);
            group.bench_function(format!("strum/{set}"), |b| b.iter(|| strum(&mut guitar)));
            group.bench_function(format!("strum per sample/{set}"), |b| {
                b.iter(|| strum_per_sample(&mut guitar))
            });
        }
    }
}

criterion_group!(benches, guitars);
criterion_main!(benches);
