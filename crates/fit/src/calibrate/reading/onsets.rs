//! Finds where new sounds begin in a recording: plucks, but also syllables and knocks.

use rayon::prelude::*;

use crate::analysis::{
    onset,
    spectrum::{Analyzer, db, mean, power},
};
use crate::recording::Sound;

const WINDOW_SECONDS: f64 = 0.04;
/// Half-octave bands from 60 Hz to 7.7 kHz.
const MIN_HERTZ: f64 = 60.0;
const BANDS: usize = 14;
/// A frame is compared with the loudest of so many before it, which covers a bass note's period and
/// the fast beats between strings.
const MEMORY_FRAMES: usize = 7;
/// What is further below the file's loudest frame is no part of the playing.
const RANGE_DB: f64 = 45.0;
/// A new sound raises the bands by this much on average, and the whole level by this much.
const BAND_RISE_DB: f64 = 3.0;
const LEVEL_RISE_DB: f64 = 1.5;
/// With a smaller rise, the earlier sound hides the start in the waveform.
const CLEAR_RISE_DB: f64 = 15.0;

/// The frames at which sounds begin, roughly. [`exact`] refines one.
pub(crate) fn find(sound: &impl Sound) -> Vec<usize> {
    let rate = f64::from(sound.rate());
    let hop = (0.5 * WINDOW_SECONDS * rate) as usize;
    let analyzer = || Analyzer::hann(2 * hop, 1.0);
    let bin_hertz = analyzer().bin_hertz(rate);
    let edge = |band: usize| (MIN_HERTZ * (0.5 * band as f64).exp2() / bin_hertz).round() as usize;
    let edges: Vec<usize> = (0..=BANDS).map(edge).collect();
    // Frame `n` is centred on sample `(n - 1) * hop`, so the first is silent.
    let measure = |analyzer: &mut Analyzer, frame: usize| -> [f64; BANDS] {
        let samples = sound.mono(frame.saturating_sub(2) * hop..frame * hop);
        let bins = analyzer.spectrum(&samples, samples.len() as isize - 2 * hop as isize);
        std::array::from_fn(|b| {
            bins.iter().take(edges[b + 1]).skip(edges[b]).map(|x| x.norm_sqr()).sum()
        })
    };
    let frames: Vec<_> =
        (0..sound.frames() / hop).into_par_iter().map_init(analyzer, measure).collect();
    let total = |frame: &[f64; BANDS]| frame.iter().sum::<f64>();
    let least = frames.iter().map(total).fold(0.0, f64::max) * power(-RANGE_DB);

    let novelty = |frame: usize| {
        let before = &frames[frame.saturating_sub(MEMORY_FRAMES)..frame];
        let after = &frames[frame + 1..frames.len().min(frame + 4)];
        let loudest = |frames: &[[f64; BANDS]]| frames.iter().map(total).fold(least, f64::max);
        if db(loudest(after) / loudest(before)) < LEVEL_RISE_DB {
            return 0.0;
        }
        let rise = |band: usize| {
            let before = before.iter().map(|frame| frame[band]).fold(0.003 * least, f64::max);
            db(after[0][band] / before).max(0.0)
        };
        mean((0..BANDS).map(rise)).unwrap_or(0.0)
    };
    let novelties: Vec<f64> = (1..frames.len().saturating_sub(1)).map(novelty).collect();
    let is_peak = |&index: &usize| {
        let (own, earlier) = (novelties[index], &novelties[index.saturating_sub(3)..index]);
        own > BAND_RISE_DB
            && earlier.iter().all(|&other| other < own)
            && novelties[index..].iter().take(4).all(|&other| other <= own)
    };
    (0..novelties.len()).filter(is_peak).map(|index| index * hop).collect()
}

/// The first sample of the sound that begins near frame `near`.
pub(crate) fn exact(samples: &[f64], rate: f64, near: usize) -> usize {
    let frames = |seconds: f64| (seconds * rate) as usize;
    let from = near.saturating_sub(frames(0.08));
    let mut window = samples[from..samples.len().min(near + frames(0.2))].to_vec();
    let levels = || window.chunks(frames(0.03)).map(|block| db(block.iter().map(|x| x * x).sum()));
    let rise_db = levels().fold(f64::MIN, f64::max) - levels().next().unwrap_or(0.0);
    if from > 0 && rise_db < CLEAR_RISE_DB {
        // A string that still rings has lost its treble, so the second difference shows the pluck.
        window = window.windows(3).map(|x| x[2] - 2.0 * x[1] + x[0]).collect();
    }
    onset(&window, rate).map_or(near, |start| from + start)
}
