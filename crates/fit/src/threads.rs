//! Runs parallel work on a few threads, however many cores the machine has.

use std::{env, num::NonZero, thread};

use rayon::ThreadPoolBuilder;

/// Each thread has its own buffers, and glibc reserves 64 MiB of addresses for each. With so many,
/// the largest calibration stays under 1 GB.
pub(crate) const MAX_THREADS: usize = 4;

/// Runs `work` in the pool that it is called from, if that is small enough, and else in a new one.
/// Rayon's global pool is left alone, since merely asking for its size starts all its threads.
pub(crate) fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let wanted = match rayon::current_thread_index().map(|_| rayon::current_num_threads()) {
        Some(..=MAX_THREADS) => return work(),
        Some(threads) => Some(threads),
        None => env::var("RAYON_NUM_THREADS").ok().and_then(|threads| threads.parse().ok()),
    };
    let threads = wanted.and_then(NonZero::new).or_else(|| thread::available_parallelism().ok());
    let threads = threads.map_or(1, NonZero::get).min(MAX_THREADS);
    match ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(work),
        // Where there are no threads, rayon works on this one.
        Err(_) => work(),
    }
}
