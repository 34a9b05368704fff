//! The workload of the benchmarks: all open strings, plucked again every half second at 48 kHz.

use std::hint::black_box;
use std::time::Instant;

use tirando_dsp::Source;
use tirando_guitar::{Command, Guitar};

const BLOCK: usize = 128;
const BLOCKS: usize = 188;

/// The frames from one strum to the next.
pub const FRAMES: usize = BLOCK * BLOCKS;

/// Renders the time between two strums, in blocks as a host would.
pub fn ring(mut render: impl FnMut(&mut [f32], &mut [f32])) {
    let (mut left, mut right) = ([0.0; BLOCK], [0.0; BLOCK]);
    for _ in 0..BLOCKS {
        render(&mut left, &mut right);
        black_box((&left, &right));
    }
}

/// Plucks every string, and lets them ring.
pub fn strum(guitar: &mut Guitar) {
    pluck_all(guitar);
    ring(|left, right| guitar.render(left, right));
}

/// The same, with one frame of mono taken at a time.
pub fn strum_per_sample(guitar: &mut Guitar) {
    pluck_all(guitar);
    let mut block = [0.0; BLOCK];
    for _ in 0..BLOCKS {
        block.fill_with(|| black_box(&mut *guitar).get());
        black_box(&block);
    }
}

fn pluck_all(guitar: &mut Guitar) {
    for string in 1..=guitar.strings() as u8 {
        guitar.apply(Command::pluck(string)).expect("the guitar has this string");
    }
}

/// The nanoseconds a frame of something that renders [`FRAMES`]: 20 times, the best of seven runs.
pub fn nanoseconds_a_frame(mut work: impl FnMut()) -> f64 {
    const TIMES: usize = 20;
    let run = |_| {
        let start = Instant::now();
        (0..TIMES).for_each(|_| work());
        start.elapsed().as_secs_f64()
    };
    1e9 * (0..7).map(run).fold(f64::MAX, f64::min) / (TIMES * FRAMES) as f64
}
