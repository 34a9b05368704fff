//! Convolution with a long response, without latency.

mod fft;
mod stage;

use alloc::sync::Arc;

use stage::Stage;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Complex, Error, Filter, Linear, Sample};

/// The taps that are applied directly, and the samples between two rounds of work on the rest.
const TILE: usize = 64;

/// A stage's block size, and the tap at which it starts, which is what its latency allows.
struct Layout {
    block: usize,
    start: usize,
}

const STAGES: [Layout; 4] = [
    Layout { block: TILE, start: TILE },
    Layout { block: 512, start: 960 },
    Layout { block: 4096, start: 8128 },
    Layout { block: 32_768, start: 65_472 },
];

/// The longest response: 87 seconds at 48 kHz.
const MAX_TAPS: usize = 1 << 22;

/// An FIR filter for responses of any length, such as a body's, with no added latency.
///
/// The first 64 taps are applied directly, and later ones by FFT in ever longer partitions, whose
/// work is spread evenly over time. Clones share the response.
///
/// ```
/// use tirando_dsp::{Convolver, Filter};
///
/// let mut response = vec![0.0_f32; 20_000];
/// (response[0], response[19_999]) = (1.0, 0.5);
/// let mut echo = Convolver::new(&response)?;
///
/// let mut block = vec![0.0; 20_000];
/// block[0] = 1.0;
/// echo.process(&mut block);
/// assert!(block[0] == 1.0 && (block[19_999] - 0.5).abs() < 1e-6);
/// # Ok::<(), tirando_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Convolver<T> {
    taps: Arc<[T]>,
    /// The first taps, last first.
    head: [T; TILE],
    /// The last whole tile, and the one being filled.
    input: [T; 2 * TILE],
    /// What the stages add to the tile being filled.
    late: [T; TILE],
    position: usize,
    stages: Vec<Stage<T>>,
    memory_tiles: usize,
    /// For how many more tiles the stages hold anything but zeros.
    busy_tiles: usize,
}

impl<T: Sample> Convolver<T> {
    /// The filter with this impulse response.
    ///
    /// # Errors
    /// If the response is empty, is not finite, or has more than 2²² samples.
    pub fn new(response: &[T]) -> Result<Self, Error> {
        Error::check_list("sample", response)?;
        Error::check("the response's length", response.len() as f64, 1.0..=MAX_TAPS as f64)?;
        let mut stages = Vec::new();
        let mut rest = response;
        // A stage's transforms are not worth running for less than two partitions.
        for Layout { block, start } in STAGES.into_iter().rev() {
            if rest.len() > start + 2 * (block - TILE) {
                stages.push(Stage::new(&rest[start..], block));
                rest = &rest[..start];
            }
        }
        let tap = |age: usize| rest.get(age).map_or(T::zero(), |tap| tap.flushed());
        Ok(Self {
            taps: response.into(),
            head: core::array::from_fn(|k| tap(TILE - 1 - k)),
            input: [T::zero(); 2 * TILE],
            late: [T::zero(); TILE],
            position: 0,
            memory_tiles: stages.iter().map(Stage::memory).max().unwrap_or(TILE) / TILE,
            busy_tiles: 0,
            stages,
        })
    }

    /// The response that it was made from.
    pub fn impulse_response(&self) -> &[T] {
        &self.taps
    }

    /// Whether it holds nothing but zeros, and so costs next to nothing until the input resumes.
    pub fn is_silent(&self) -> bool {
        self.busy_tiles == 0
    }

    #[inline]
    fn store(&mut self, position: usize, input: T) {
        let counts = !input.is_negligible();
        self.input[TILE + position] = if counts { input } else { T::zero() };
        if counts {
            self.busy_tiles = self.memory_tiles + 1;
        }
    }

    #[inline]
    fn output(&self, position: usize) -> T {
        if self.is_silent() {
            return T::zero();
        }
        let window = self.input[position + 1..][..TILE].as_chunks::<8>().0;
        let mut sums = [T::zero(); 8];
        for (taps, samples) in self.head.as_chunks::<8>().0.iter().zip(window) {
            sums = core::array::from_fn(|k| sums[k] + taps[k] * samples[k]);
        }
        crate::sample::total(sums) + self.late[position]
    }

    #[inline]
    fn move_on(&mut self, samples: usize) {
        self.position = (self.position + samples) % TILE;
        if self.position == 0 && !self.is_silent() {
            self.finish_tile();
        }
    }

    fn finish_tile(&mut self) {
        self.input.copy_within(TILE.., 0);
        self.late = [T::zero(); TILE];
        for stage in &mut self.stages {
            stage.advance(&self.input[..TILE], &mut self.late);
        }
        self.busy_tiles -= 1;
    }
}

impl<T: Sample> Filter for Convolver<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        self.store(self.position, input);
        let output = self.output(self.position);
        self.move_on(1);
        output
    }

    fn process(&mut self, mut block: &mut [T]) {
        // Storing a run before reading it spares the wide loads a wait for each narrow store.
        while let Some(run) = block.split_off_mut(..block.len().min(TILE - self.position))
            && !run.is_empty()
        {
            (self.position..).zip(&*run).for_each(|(at, &sample)| self.store(at, sample));
            (self.position..).zip(&mut *run).for_each(|(at, sample)| *sample = self.output(at));
            self.move_on(run.len());
        }
    }

    fn reset(&mut self) {
        self.stages.iter_mut().for_each(Stage::reset);
        self.input = [T::zero(); 2 * TILE];
        self.late = [T::zero(); TILE];
        self.position = 0;
        self.busy_tiles = 0;
    }
}

impl<T: Sample> Linear for Convolver<T> {
    fn response(&self, frequency: f64) -> Complex {
        Complex::polynomial(self.taps.iter().map(|tap| tap.as_f64()), frequency)
    }
}
