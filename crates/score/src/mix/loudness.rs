//! Brings a sound to a loudness, under a ceiling for its true peak (ITU-R BS.1770).
//!
//! The sound is measured once, in short blocks. The limiter then works on those measurements alone,
//! so the gain that meets the target with the limiter at work is found without rendering again.

use ebur128::{EbuR128, Mode};

/// Blocks a second. The limiter's gain moves in a straight line through each.
const BLOCK_HERTZ: u32 = 200;
/// BS.1770 gates windows of 400 ms, which start every 100 ms.
const WINDOW_BLOCKS: usize = 80;
const HOP_BLOCKS: usize = 20;
const ABSOLUTE_GATE_LUFS: f64 = -70.0;
const RELATIVE_GATE_LU: f64 = -10.0;
/// BS.1770's loudness of a mean square of 1.
const FULL_SCALE_LUFS: f64 = -0.691;
/// Meters of the true peak differ by this much, as they oversample only four times.
const PEAK_MARGIN_DB: f64 = 0.1;
/// The limiter's gain falls by at most 2 dB a block, and recovers by 40 dB a second.
const ATTACK_FACTOR: f32 = 1.26;
const RELEASE_FACTOR: f32 = 1.023;
/// More limiting than this would flatten every pluck, so the target is then missed.
const MAX_LIMITING_DB: f64 = 12.0;

/// Measures a whole sound, to find the [`GainCurve`] that gives it a loudness.
///
/// ```
/// let mut sound = Vec::from_iter((0..48_000).map(|n| 0.01 * (0.13 * n as f32).sin()));
/// let mut meter = tirando_score::LoudnessMeter::new(48_000, 1).unwrap();
/// meter.add(&sound);
/// let gain = meter.gain_for(-16.0);
/// gain.apply(0, &mut sound, 1);
/// assert!((gain.lufs().unwrap() + 16.0).abs() < 0.01);
/// ```
#[derive(Debug)]
pub struct LoudnessMeter {
    meter: EbuR128,
    block_frames: usize,
    /// The samples of the block that is not yet full.
    pending: Vec<f32>,
    /// Each block's weighted mean square, and its true peak.
    blocks: Vec<(f32, f32)>,
}

impl LoudnessMeter {
    /// The ceiling of the true peak, which is that of EBU R 128 and of streaming services.
    pub const CEILING_DBTP: f64 = -1.0;

    /// A meter for one or two channels. None if the rate is not from 8 to 192 kHz.
    pub fn new(rate: u32, channels: usize) -> Option<Self> {
        let is_valid = (8_000..=192_000).contains(&rate) && (1..=2).contains(&channels);
        let meter = is_valid
            .then(|| EbuR128::new(channels as u32, rate, Mode::M | Mode::TRUE_PEAK))?
            .ok()?;
        Some(Self {
            meter,
            block_frames: (rate / BLOCK_HERTZ) as usize,
            pending: Vec::new(),
            blocks: Vec::new(),
        })
    }

    /// Measures the next interleaved samples.
    pub fn add(&mut self, samples: &[f32]) {
        self.pending.extend(samples);
        let channels = self.meter.channels();
        let blocks = self.pending.chunks_exact(self.block_frames * channels as usize);
        let used = self.pending.len() - blocks.remainder().len();
        for block in blocks {
            // These calls fail only for a mode or a number of channels that `new` has ruled out.
            _ = self.meter.add_frames_f32(block);
            let lufs = self.meter.loudness_window(1000 / BLOCK_HERTZ).unwrap_or(f64::NEG_INFINITY);
            let peaks = (0..channels).filter_map(|channel| self.meter.prev_true_peak(channel).ok());
            self.blocks
                .push((power(lufs - FULL_SCALE_LUFS) as f32, peaks.fold(0.0, f64::max) as f32));
        }
        self.pending.drain(..used);
    }

    /// The gain that gives the sound this integrated loudness, with its peaks limited to the ceiling.
    pub fn gain_for(mut self, lufs: f64) -> GainCurve {
        // Silence completes the last block, and lets the last peak through the meter's filter.
        self.add(&vec![0.0; 2 * self.block_frames * self.meter.channels() as usize]);
        let Some(own) = self.loudness(&vec![1.0; self.blocks.len() + 1]) else {
            return GainCurve::constant(1.0);
        };
        let peak = self.blocks.iter().map(|block| f64::from(block.1)).fold(0.0, f64::max);
        let free_db = Self::CEILING_DBTP - PEAK_MARGIN_DB - 20.0 * peak.log10();
        let most_db = free_db + MAX_LIMITING_DB;
        // Limiting takes some loudness away, which each round adds again.
        let mut decibels = (lufs - own).min(most_db);
        let mut gains = self.limited(decibels);
        for _ in 0..32 {
            let missing = self.loudness(&gains).map_or(0.0, |reached| lufs - reached);
            if missing.abs() < 0.005 || missing > 0.0 && decibels == most_db {
                break;
            }
            decibels = (decibels + missing).min(most_db);
            gains = self.limited(decibels);
        }
        let (lufs, limited_db) = (self.loudness(&gains), (decibels - free_db).max(0.0));
        GainCurve { gains, block_frames: self.block_frames, lufs, limited_db }
    }

    /// The gain at each edge of a block.
    fn limited(&self, decibels: f64) -> Vec<f32> {
        let [gain, ceiling] =
            [decibels, Self::CEILING_DBTP - PEAK_MARGIN_DB].map(|db| power(db).sqrt() as f32);
        // The meter finds a peak some frames late, so the block after the next counts too.
        let near =
            |edge: usize| &self.blocks[edge.saturating_sub(1)..self.blocks.len().min(edge + 2)];
        let allowed = |edge| near(edge).iter().map(|block| ceiling / block.1).fold(gain, f32::min);
        let mut gains: Vec<f32> = (0..=self.blocks.len()).map(allowed).collect();
        for edge in 1..gains.len() {
            gains[edge] = gains[edge].min(gains[edge - 1] * RELEASE_FACTOR);
        }
        for edge in (1..gains.len()).rev() {
            gains[edge - 1] = gains[edge - 1].min(gains[edge] * ATTACK_FACTOR);
        }
        gains
    }

    /// The integrated loudness under these gains. None for silence.
    fn loudness(&self, gains: &[f32]) -> Option<f64> {
        let powers = self.blocks.iter().zip(gains.windows(2));
        let powers =
            Vec::from_iter(powers.map(|(block, edges)| f64::from(block.0 * edges[0] * edges[1])));
        let size = WINDOW_BLOCKS.min(powers.len());
        let windows = Vec::from_iter(
            powers.windows(size).step_by(HOP_BLOCKS).map(|it| it.iter().sum::<f64>() / size as f64),
        );
        let mean_above = |gate: f64| {
            let loud = || windows.iter().filter(move |&&window| window > gate);
            Some(loud().sum::<f64>() / loud().count() as f64).filter(|mean| mean.is_finite())
        };
        let absolute = power(ABSOLUTE_GATE_LUFS - FULL_SCALE_LUFS);
        let gate = absolute.max(mean_above(absolute)? * power(RELATIVE_GATE_LU));
        Some(FULL_SCALE_LUFS + 10.0 * mean_above(gate)?.log10())
    }
}

fn power(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

/// A gain for each frame of a sound. Applied to each stem, it keeps their sum equal to the mix.
#[derive(Clone, Debug, PartialEq)]
pub struct GainCurve {
    /// At the edges of the blocks. The last one holds from there on.
    gains: Vec<f32>,
    block_frames: usize,
    lufs: Option<f64>,
    limited_db: f64,
}

impl GainCurve {
    /// The same gain for every frame.
    pub fn constant(gain: f32) -> Self {
        Self { gains: vec![gain], block_frames: 1, lufs: None, limited_db: 0.0 }
    }

    /// The loudness that the measured sound gets. None if it was silent, or was not measured.
    pub fn lufs(&self) -> Option<f64> {
        self.lufs
    }

    /// How far the highest peak is turned down to keep it under the ceiling.
    pub fn limited_db(&self) -> f64 {
        self.limited_db
    }

    /// Scales interleaved samples that start at this frame of the sound.
    pub fn apply(&self, first_frame: u64, samples: &mut [f32], channels: usize) {
        if let [gain] = self.gains[..] {
            return samples.iter_mut().for_each(|sample| *sample *= gain);
        }
        for (frame, samples) in (first_frame as usize..).zip(samples.chunks_mut(channels.max(1))) {
            let block = frame / self.block_frames;
            let [from, to] =
                [block, block + 1].map(|edge| self.gains[edge.min(self.gains.len() - 1)]);
            let gain =
                from + (to - from) * (frame % self.block_frames) as f32 / self.block_frames as f32;
            samples.iter_mut().for_each(|sample| *sample *= gain);
        }
    }
}
