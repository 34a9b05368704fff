//! Mixes channels down to mono, and measures how two of them differ.

use crate::analysis::spectrum::{Analyzer, db, mean, power};
use crate::numeric::{Complex64, fourier::Fourier};

const WINDOW_SECONDS: f64 = 0.08;
/// So many windows, spread over the file, show how its channels differ.
const WINDOWS: usize = 200;
/// Averaging may take this much from the spectrum, on average. A comb filter takes 6 dB.
const MAX_LOSS_DB: f64 = 1.0;
/// Bins further below the strongest are noise.
const RANGE_DB: f64 = 50.0;
/// Sound crosses a pair of microphones, up to two metres apart, within this time.
const MAX_DELAY_SECONDS: f64 = 0.006;

/// How the two channels of a stereo recording differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StereoImage {
    /// The amplitude of `left - right` over that of `left + right`, once their levels are equal.
    pub side_gain: f64,
    /// How much later the sound reaches one channel than the other.
    pub delay_seconds: f64,
}

/// How interleaved channels become one.
pub(super) struct Mix {
    pub channels: usize,
    /// The channel that is taken alone. Without one, all are averaged.
    only: Option<usize>,
    pub stereo: Option<StereoImage>,
}

impl Mix {
    /// The mean of the channels, or the loudest one if the mean would cancel part of the sound, as
    /// it does for spaced microphones or ones in opposite phase.
    pub fn choose(samples: &[f32], channels: usize, rate: u32) -> Self {
        let plain = |only| Self { channels, only, stereo: None };
        if channels == 1 {
            return plain(Some(0));
        }
        let energy = |only| plain(only).mono(samples).map(|x| x * x).sum::<f64>();
        let energies: Vec<f64> = (0..channels).map(Some).map(energy).collect();
        let loudest =
            (0..channels).max_by(|&a, &b| energies[a].total_cmp(&energies[b])).unwrap_or(0);
        let pair = (channels == 2).then(|| Pair::measure(samples, rate.into()));
        // The mean of n unrelated channels has 1/n of their power.
        let cancels = energy(None) < 0.6 * energies[loudest] / channels as f64
            || pair.as_ref().is_some_and(|pair| pair.loss_db() > MAX_LOSS_DB);
        let stereo = pair.and_then(|pair| pair.image(rate.into()));
        Self { channels, only: cancels.then_some(loudest), stereo }
    }

    pub fn mono(&self, samples: &[f32]) -> impl Iterator<Item = f64> {
        samples.chunks_exact(self.channels).map(|frame| match self.only {
            Some(channel) => frame[channel].into(),
            None => frame.iter().copied().map(f64::from).sum::<f64>() / self.channels as f64,
        })
    }
}

/// The spectra of two channels: each bin's left power, right power and cross-spectrum.
struct Pair(Vec<(f64, f64, Complex64)>);

impl Pair {
    fn measure(samples: &[f32], rate: f64) -> Self {
        let length = ((WINDOW_SECONDS * rate) as usize).max(4);
        let mut analyzer = Analyzer::hann(length, 1.0);
        let mut bins = vec![(0.0, 0.0, Complex64::ZERO); analyzer.spectrum(&[], 0).len()];
        let windows = samples.chunks_exact(2 * length);
        let step = windows.len().div_ceil(WINDOWS).max(1);
        for window in windows.step_by(step) {
            let [left, right] = [0, 1].map(|side| {
                let channel: Vec<f64> =
                    window[side..].iter().step_by(2).map(|&x| x.into()).collect();
                analyzer.spectrum(&channel, 0).to_vec()
            });
            for (bin, (left, right)) in bins.iter_mut().zip(left.iter().zip(right)) {
                *bin = (
                    bin.0 + left.norm_sqr(),
                    bin.1 + right.norm_sqr(),
                    bin.2 + left * right.conj(),
                );
            }
        }
        let least = bins.iter().map(|bin| bin.0 + bin.1).fold(0.0, f64::max) * power(-RANGE_DB);
        bins.iter_mut()
            .filter(|bin| bin.0 + bin.1 < least)
            .for_each(|bin| *bin = Default::default());
        Self(bins)
    }

    fn audible(&self) -> impl Iterator<Item = &(f64, f64, Complex64)> {
        self.0.iter().filter(|bin| bin.0 + bin.1 > 0.0)
    }

    /// How much weaker the sum is than if the channels were in phase, as a mean over frequency.
    fn loss_db(&self) -> f64 {
        let loss = |&(left, right, cross): &(f64, f64, Complex64)| {
            db((left.sqrt() + right.sqrt()).powi(2)) - db(left + right + 2.0 * cross.re)
        };
        mean(self.audible().map(loss)).unwrap_or(0.0)
    }

    /// `None` for a mono sound in two channels, whatever their gains and signs.
    fn image(&self, rate: f64) -> Option<StereoImage> {
        let coherence = |&(left, right, cross): &(f64, f64, Complex64)| {
            if left * right > 0.0 { cross / (left * right).sqrt() } else { Complex64::ZERO }
        };
        let (left, right) = self.audible().fold((0.0, 0.0), |sum, b| (sum.0 + b.0, sum.1 + b.1));
        let correlation = mean(self.audible().map(|bin| coherence(bin).re))?.abs();
        if correlation > 0.97 || (db(left) - db(right)).abs() > 20.0 {
            return None;
        }
        let lags = Fourier::covering(2 * (self.0.len() - 1))
            .signal(self.0.iter().map(coherence).collect());
        let height = |lag: usize| lags[lag].abs().max(lags[(lags.len() - lag) % lags.len()].abs());
        let longest = ((MAX_DELAY_SECONDS * rate) as usize).min(lags.len() / 2);
        let lag = (0..=longest).max_by(|&a, &b| height(a).total_cmp(&height(b)))?;
        let side_gain = ((1.0 - correlation) / (1.0 + correlation)).sqrt();
        Some(StereoImage { side_gain, delay_seconds: lag as f64 / rate })
    }
}
