//! Fits the knock: the sound between the partials that the takes have and the bare strings lack.

use rayon::prelude::*;
use tirando_guitar::{Body, KNOCK_BANDS, Mode, NoiseBand};

use crate::analysis::{
    Series,
    spectrum::{db, mean, power},
};
use crate::calibrate::note_renderer::RATE;
use crate::calibrate::regression::{
    Effect, Estimate, Features, Position, Regression, Scope, Shape,
};
use crate::calibrate::survey::{
    prior::Prior,
    residual::{BANDS, Grid, band_hertz},
};
use crate::calibrate::take::Take;

/// The decay times that are tried: short for the click, and from `FIRST_LONG` on for body and room.
const NOISE_SECONDS: [f64; 12] =
    [0.03, 0.045, 0.065, 0.09, 0.12, 0.16, 0.2, 0.26, 0.33, 0.42, 0.54, 0.7];
const FIRST_LONG: usize = 7;
/// A band this far under the partials is masked, so its errors do not count.
const MASKED_DB: f64 = -60.0;
const SILENT_DB: f64 = -90.0;

/// The model of a note's knock gain in each octave, in decibels.
const GAIN: &[Effect] = &[
    (3.0, Scope::All, Shape::Smooth(1.0)),
    (4.0, Scope::Register(30.0), Shape::Smooth(2.5)),
    (1.5, Scope::Register(10.0), Shape::Smooth(0.8)),
    (2.0, Scope::String(12.0), Shape::Smooth(2.0)),
    (2.0, Scope::Note, Shape::Smooth(3.0)),
    (1.5, Scope::Note, Shape::Smooth(0.7)),
    (2.0, Scope::Take, Shape::Smooth(3.0)),
    (1.5, Scope::Dynamic, Shape::Smooth(2.0)),
];

/// One band of one take in one stretch of time. Powers are relative to the take's partials.
pub(crate) struct Cell {
    band: usize,
    weight: f64,
    recorded_db: f64,
    /// The power of the strings, the room's noise and the masking threshold together.
    background: f64,
    modes: f64,
    /// What noise of 0 dB would add, for each decay time.
    noise: [f64; NOISE_SECONDS.len()],
}

/// The knock in one band: a gain on its modes, and a short and a long noise.
#[derive(Clone, Copy)]
struct Band {
    /// The power gains of the modes, the short noise and the long noise.
    gains: [f64; 3],
    /// The indices in `NOISE_SECONDS` of the short noise and the long one.
    decays: [usize; 2],
}

pub(crate) struct Knock {
    pub body: Body,
    gains: Regression,
}

/// Measures a take, the rendered strings and the modes on one grid. `level_db` is the level of the
/// take's partials; the other two are at 0 dB.
pub(crate) fn cells(
    take: &Take,
    level_db: f64,
    strings: (&[f64], &Series),
    modes: &[f64],
) -> Vec<Cell> {
    let (window, rate) = (take.series.window_seconds(), f64::from(take.recording.rate()));
    let grid = Grid::new(window, take.recording.seconds());
    let recorded = grid.measure(take.recording.samples(), rate, &take.series);
    let strings = grid.measure(strings.0, RATE.into(), strings.1);
    let modes = grid.measure(modes, RATE.into(), &take.series);
    let envelopes: Vec<_> =
        (0..grid.segments.len()).map(|s| NOISE_SECONDS.map(|t| grid.envelope(s, t))).collect();
    let scale = power(-level_db);
    let mut cells = Vec::new();
    for band in 0..BANDS {
        let (Some(recorded), Some(modes)) = (&recorded[band], &modes[band]) else { continue };
        let gaps = grid.gaps(band, &take.series, rate);
        // The room's noise cannot be louder than the quietest moment of the take.
        let quietest = recorded.iter().copied().fold(f64::MAX, f64::min);
        let room = take
            .noise
            .as_ref()
            .and_then(|n| mean(gaps.iter().map(|&f| power(n.level_db(f, window)))));
        let room = scale * room.map_or(0.5 * quietest, |room| room.min(2.0 * quietest));
        let masked = power(MASKED_DB) * grid.bin_share(band);
        for (segment, frames) in grid.segments.iter().enumerate() {
            if take.is_clipped() && grid.start_seconds(frames.start) < take.clipped_seconds {
                continue;
            }
            // The logarithm of a mean of n noise powers is low by about 2.5 / n dB.
            let averages = (1.0 + gaps.len() as f64 / 4.0) * (0.5 + 0.5 * frames.len() as f64);
            cells.push(Cell {
                band,
                weight: (grid.segment_seconds(segment) / 0.05).sqrt(),
                recorded_db: db(scale * recorded[segment] * power(2.5 / averages) + masked),
                background: strings[band].as_ref().map_or(0.0, |powers| powers[segment])
                    + room
                    + masked,
                modes: modes[segment],
                noise: envelopes[segment].map(|share| share * grid.bin_share(band)),
            });
        }
    }
    cells
}

impl Cell {
    /// A pseudo-Huber loss on the error in decibels: quadratic when small, linear when large.
    fn cost(&self, band: &Band, gain: f64) -> f64 {
        let ([modes, short, long], [a, b]) = (band.gains, band.decays);
        let knock = modes * self.modes + short * self.noise[a] + long * self.noise[b];
        let error = db(self.background + gain * knock) - self.recorded_db;
        self.weight * (4.0 + error * error).sqrt()
    }
}

impl Knock {
    /// Alternates between fitting the bands and fitting each take's gains.
    pub fn fit(
        mut modes: Vec<Mode>,
        cells: &[Vec<Cell>],
        positions: &[Position],
        prior: &Prior,
    ) -> Self {
        let start = Band { gains: [0.7, power(-35.0), power(-45.0)], decays: [4, 9] };
        let mut bands = [start; BANDS];
        let mut gains = vec![[Estimate { value: 0.0, variance: 0.0 }; KNOCK_BANDS]; cells.len()];
        for _ in 0..3 {
            bands.par_iter_mut().enumerate().for_each(|(index, band)| {
                let inside = cells.iter().zip(&gains).flat_map(|(cells, gains)| {
                    let gain = power(gains[index / 3].value);
                    cells
                        .iter()
                        .filter(move |cell| cell.band == index)
                        .map(move |cell| (cell, gain))
                });
                band.fit(&inside.collect::<Vec<_>>());
            });
            gains = cells
                .par_iter()
                .map(|cells| std::array::from_fn(|octave| gain(cells, &bands, octave)))
                .collect();
        }

        for mode in &mut modes {
            let band = (3.0 * (f64::from(mode.hertz) / band_hertz(0.0)).log2()) as usize;
            mode.level_db += db(bands[band].gains[0]) as f32;
        }
        let mut body = Body::default();
        body.modes = modes;
        for (index, band) in bands.iter().enumerate() {
            let hertz = band_hertz(index as f64 + 0.5) as f32;
            let layers = band.gains[1..]
                .iter()
                .zip(band.decays)
                .filter(|(gain, _)| db(**gain) > SILENT_DB + 10.0);
            body.noise.extend(layers.map(|(&gain, decay)| {
                NoiseBand::new(hertz, 1.0 / 3.0, NOISE_SECONDS[decay] as f32, db(gain) as f32)
            }));
        }

        let data = positions.iter().zip(gains).flat_map(|(&position, gains)| {
            gains.into_iter().enumerate().map(move |(octave, gain)| {
                let value = gain.value - prior.knock_db(position.string, position.pitch, octave);
                (features(position, octave), Estimate { value, ..gain })
            })
        });
        Self { body, gains: Regression::fit(GAIN, &data.collect::<Vec<_>>(), 0.0) }
    }

    pub fn gains_db(&self, position: Position, prior: &Prior) -> [f64; KNOCK_BANDS] {
        std::array::from_fn(|octave| {
            prior.knock_db(position.string, position.pitch, octave)
                + self.gains.predict(&features(position, octave))
        })
    }
}

impl Band {
    fn fit(&mut self, cells: &[(&Cell, f64)]) {
        // A small penalty on level silences the bands for which there is no data.
        let cost = |band: &Self| {
            let penalty = 0.002 * (db(band.gains[1]) + db(band.gains[2]));
            penalty + cells.iter().map(|(cell, gain)| cell.cost(band, *gain)).sum::<f64>()
        };
        let mut least = cost(self);
        for step_db in [8.0, 4.0, 2.0, 1.0] {
            for _ in 0..8 {
                let tries = self.neighbours(step_db).map(|band| (cost(&band), band));
                match tries.min_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((cost, band)) if cost < least => (least, *self) = (cost, band),
                    _ => break,
                }
            }
        }
    }

    /// The next candidates: one gain changed, or one decay time changed and its gain compensated.
    fn neighbours(self, step_db: f64) -> impl Iterator<Item = Self> {
        let moves = (0..3).flat_map(move |part| [(part, 0, step_db), (part, 0, -step_db)]);
        let trades = (1..3).flat_map(move |part| [(part, 1, -step_db), (part, -1, step_db)]);
        moves.chain(trades).filter_map(move |(part, longer, change_db): (usize, isize, f64)| {
            let mut band = self;
            band.gains[part] *= power(change_db);
            if part > 0 {
                band.decays[part - 1] = band.decays[part - 1].checked_add_signed(longer)?;
            }
            let range = if part == 0 { -12.0..=4.0 } else { SILENT_DB..=-6.0 };
            let ordered = band.decays[0] < FIRST_LONG
                && (FIRST_LONG..NOISE_SECONDS.len()).contains(&band.decays[1]);
            (ordered && range.contains(&db(band.gains[part]))).then_some(band)
        })
    }
}

/// A take's gain in one octave: the mean and variance of a posterior made from the cost.
fn gain(cells: &[Cell], bands: &[Band], octave: usize) -> Estimate {
    /// Errors of neighbouring cells are correlated, so the cost overstates the evidence by this
    /// factor.
    const TEMPERATURE: f64 = 8.0;
    /// The prior's standard deviation, which keeps an octave without data at 0 dB.
    const SPREAD_DB: f64 = 10.0;
    let cells: Vec<&Cell> = cells.iter().filter(|cell| cell.band / 3 == octave).collect();
    let cost = |gain_db: f64| {
        let cost: f64 = cells.iter().map(|cell| cell.cost(&bands[cell.band], power(gain_db))).sum();
        (gain_db, cost / TEMPERATURE + 0.5 * (gain_db / SPREAD_DB).powi(2))
    };
    let costs: Vec<(f64, f64)> = (-16..=16).map(|step| cost(1.5 * f64::from(step))).collect();
    let least = costs.iter().map(|cost| cost.1).fold(f64::MAX, f64::min);
    let moment = |order: i32| {
        costs.iter().map(|(x, cost)| x.powi(order) * (least - cost).exp()).sum::<f64>()
    };
    let value = moment(1) / moment(0);
    Estimate { value, variance: moment(2) / moment(0) - value * value + 0.5 }
}

fn features(position: Position, octave: usize) -> Features {
    Features { position, octave: octave as f32, ..Features::default() }
}
