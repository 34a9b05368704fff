//! Times many small cases in turn, and keeps the fastest run of each.
//!
//! Other programs can only slow a run down, so on a busy machine the minimum is steadier than the
//! mean that criterion gives. Taking turns lets every case meet the same quiet moments.

use std::hint::black_box;
use std::time::Instant;

use tirando_dsp::{Filter, Noise, Source};

/// The samples of a run. Most runs then end before the scheduler interrupts them.
pub const SAMPLES: usize = 1 << 15;
const ROUNDS: usize = 200;

/// For the blocks that need a sample rate.
pub const RATE: u32 = 48_000;

type Work = Box<dyn FnMut(&[f32], &mut [f32])>;

pub fn noise(length: usize) -> Vec<f32> {
    Noise::new(1).samples().take(length).collect()
}

/// A loop as a user would write it, whose state the compiler can tell from the signal.
#[inline(never)]
pub fn each<S>(
    state: &mut S,
    input: &[f32],
    output: &mut [f32],
    step: impl Fn(&mut S, f32) -> f32,
) {
    output.iter_mut().zip(input).for_each(|(y, &x)| *y = step(state, x));
}

/// What is to be timed, each with the name of its row.
#[derive(Default)]
pub struct Cases(Vec<(String, Work)>);

impl Cases {
    /// Adds something that turns [`SAMPLES`] of noise into as many of output.
    pub fn block(&mut self, name: &str, work: impl FnMut(&[f32], &mut [f32]) + 'static) {
        self.0.push((name.to_owned(), Box::new(work)));
    }

    /// Adds something that is called once a sample.
    pub fn sample<S: 'static>(
        &mut self,
        name: &str,
        state: S,
        step: impl Fn(&mut S, f32) -> f32 + Copy + 'static,
    ) {
        let mut state = black_box(state);
        self.block(name, move |input, output| each(&mut state, input, output, step));
    }

    pub fn filter(&mut self, name: &str, filter: impl Filter<Sample = f32> + 'static) {
        self.sample(name, filter, |filter, x| filter.tick(x));
    }

    pub fn source(&mut self, name: &str, source: impl Source<Sample = f32> + 'static) {
        self.sample(name, source, |source, _| source.get());
    }

    pub fn keep_first_and_those_with(&mut self, word: &str) {
        let word = word.to_lowercase();
        let others = self.0.split_off(1).into_iter();
        self.0.extend(others.filter(|(name, _)| name.to_lowercase().contains(&word)));
    }

    pub fn nanoseconds_a_sample(mut self) -> Vec<(String, f64)> {
        let input = noise(SAMPLES);
        let mut output = vec![0.0; SAMPLES];
        let mut fastest = vec![f64::MAX; self.0.len()];
        for _ in 0..ROUNDS {
            for ((name, work), fastest) in self.0.iter_mut().zip(&mut fastest) {
                let start = Instant::now();
                work(black_box(&input), black_box(&mut output));
                *fastest = fastest.min(1e9 * start.elapsed().as_secs_f64() / SAMPLES as f64);
                assert!(output[SAMPLES - 1].is_finite(), "{name} is unstable");
            }
        }
        self.0.into_iter().map(|(name, _)| name).zip(fastest).collect()
    }
}
