//! Draws a stream of sound as a spectrogram, in memory that does not grow with its length.
//!
//! The calibration report and the command's `--plot` share this. It is not a stable interface.

use crate::analysis::spectrum::{Analyzer, db};

/// The colours span this many decibels down from the peak.
pub const RANGE_DB: f64 = 80.0;
/// The colour scale from silent to loud, rising evenly in lightness.
pub const COLOURS: [[u8; 3]; 5] =
    [[5, 5, 20], [70, 20, 110], [180, 55, 95], [248, 145, 40], [252, 250, 190]];
/// Steps of 2.5 dB look smooth, and compress far better than finer ones.
const SHADES: u8 = 32;

const MIN_HERTZ: f64 = 60.0;
const MAX_HERTZ: f64 = 12_000.0;
/// Short windows are padded to this resolution, so that low partials are drawn in the right row.
const MAX_BIN_HERTZ: f64 = 12.0;

/// The extremes of a stretch of sound.
#[derive(Clone, Debug)]
pub struct Column {
    /// The lowest sample.
    pub low: f32,
    /// The highest sample.
    pub high: f32,
    /// The highest power in each row, from the lowest frequency up.
    powers: Vec<f32>,
}

impl Column {
    fn merged(mut self, other: &Self) -> Self {
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
        self.powers.iter_mut().zip(&other.powers).for_each(|(ours, x)| *ours = ours.max(*x));
        self
    }
}

/// Collects the spectra of a sound. Rows are evenly spaced in pitch.
pub struct Spectrogram {
    analyzer: Analyzer,
    window: usize,
    top_hertz: f64,
    /// The edges of the rows, in bins.
    edges: Vec<f64>,
    width: usize,
    /// The samples from the start of the next window on.
    pending: Vec<f64>,
    hop: usize,
    hops: usize,
    hops_per_column: usize,
    columns: Vec<Column>,
}

impl Spectrogram {
    /// Starts a picture of `[width, height]` pixels. The expected length only sets the hop size.
    pub fn new(size: [usize; 2], rate: u32, window_seconds: f64, expected_frames: u64) -> Self {
        let ([width, height], rate) = (size, f64::from(rate));
        let window = ((window_seconds * rate) as usize).max(32);
        let analyzer = Analyzer::hann(window, (rate / MAX_BIN_HERTZ / window as f64).max(1.0));
        let top_hertz = MAX_HERTZ.min(rate / 2.0);
        let hertz = |row| MIN_HERTZ * (top_hertz / MIN_HERTZ).powf(row as f64 / height as f64);
        Self {
            edges: (0..=height).map(|row| hertz(row) / analyzer.bin_hertz(rate)).collect(),
            analyzer,
            window,
            top_hertz,
            width,
            pending: vec![0.0; window / 2],
            hop: (expected_frames as usize / (2 * width)).clamp(window / 32, window / 2),
            hops: 0,
            hops_per_column: 1,
            columns: Vec::new(),
        }
    }

    /// Takes the next samples.
    pub fn add(&mut self, samples: impl IntoIterator<Item = f64>) {
        self.pending.extend(samples);
        let mut start = 0;
        while start + self.window <= self.pending.len() {
            let column = self.analyse(start);
            if self.hops == 4 * self.width * self.hops_per_column {
                let pairs = self.columns.chunks(2);
                self.columns = pairs.map(|pair| pair[0].clone().merged(&pair[1])).collect();
                self.hops_per_column *= 2;
            }
            match self.columns.get_mut(self.hops / self.hops_per_column) {
                Some(last) => *last = column.merged(last),
                None => self.columns.push(column),
            }
            self.hops += 1;
            start += self.hop;
        }
        self.pending.drain(..start);
    }

    /// Ends the sound, and gives one column for each pixel of the width.
    pub fn finish(&mut self) -> Vec<Column> {
        self.add(vec![0.0; self.window.div_ceil(2)]);
        let start = |pixel: usize| pixel * self.columns.len() / self.width;
        let column = |pixel: usize| {
            let span = &self.columns[start(pixel)..start(pixel + 1)];
            span.iter().fold(self.columns[start(pixel)].clone(), Column::merged)
        };
        (0..self.width).map(column).collect()
    }

    /// The labels of the frequency axis, each with its distance from the top in pixels.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let ticks = [100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4].into_iter();
        ticks.filter(|&hertz| hertz < self.top_hertz).map(|hertz| {
            let share = (self.top_hertz / hertz).ln() / (self.top_hertz / MIN_HERTZ).ln();
            let (number, unit) = if hertz < 1e3 { (hertz, "Hz") } else { (hertz / 1e3, "kHz") };
            (share * (self.edges.len() - 1) as f64, format!("{number} {unit}"))
        })
    }

    fn analyse(&mut self, start: usize) -> Column {
        let spectrum = self.analyzer.spectrum(&self.pending, start as isize);
        let power = |bin: usize| spectrum.get(bin).map_or(0.0, |bin| bin.norm_sqr() as f32);
        // A high row shows its strongest bin. A low row lies between two bins, and is interpolated.
        let row = |edges: &[f64]| {
            let middle = 0.5 * (edges[0] + edges[1]);
            let (below, share) = (middle as usize, middle.fract() as f32);
            let between = power(below).powf(1.0 - share) * power(below + 1).powf(share);
            (edges[0] as usize + 1..=edges[1] as usize).map(power).fold(between, f32::max)
        };
        let samples = self.pending[start + self.window / 2..][..self.hop].iter().map(|&x| x as f32);
        let (low, high) = samples.fold((0.0, 0.0), |(low, high), x| (x.min(low), x.max(high)));
        Column { low, high, powers: self.edges.windows(2).map(row).collect() }
    }
}

impl std::fmt::Debug for Spectrogram {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Spectrogram").finish_non_exhaustive()
    }
}

/// The level of the strongest pixel.
pub fn peak_db(columns: &[Column]) -> f64 {
    db(columns.iter().flat_map(|column| &column.powers).fold(1e-20, |a, &b| b.max(a)).into())
}

/// Each pixel's index in the [`palette`], row by row from the top.
pub fn shades(columns: &[Column], peak_db: f64) -> Vec<u8> {
    let shade = |power: f32| {
        ((1.0 + (db(power.into()) - peak_db) / RANGE_DB) * f64::from(SHADES - 1)).round() as u8
    };
    let rows = (0..columns.first().map_or(0, |column| column.powers.len())).rev();
    rows.flat_map(|row| columns.iter().map(move |column| shade(column.powers[row]))).collect()
}

/// The red, green and blue of each shade.
pub fn palette() -> [[u8; 3]; SHADES as usize] {
    std::array::from_fn(|shade| {
        let place = shade as f64 / f64::from(SHADES - 1) * (COLOURS.len() - 1) as f64;
        let (from, to) = (COLOURS[place as usize], COLOURS[place.ceil() as usize]);
        let mix = |from: f64, to: f64| (from + place.fract() * (to - from)).round() as u8;
        [0, 1, 2].map(|channel| mix(from[channel].into(), to[channel].into()))
    })
}
