//! Detects and undoes the automatic gain of a phone, which turns a note down and then up again.
//!
//! The gain acts on the room's noise too. So the noise between the partials drops at the pluck, and
//! then rises as the note dies, which it does in no other recording.

use super::plucked;
use crate::analysis::{
    Line, NoiseProfile,
    spectrum::{Analyzer, db, mean, median, power, quantile},
};
use crate::calibrate::take::Take;
use crate::numeric::energy;

const WINDOW_SECONDS: f64 = 0.09;
/// The edges of the bands in which the noise is followed. Lower down, the note hides it.
const EDGES_HERTZ: [f64; 7] = [1400.0, 2000.0, 2800.0, 4000.0, 5600.0, 8000.0, 11_000.0];
/// A smaller rise of the noise may be chance.
const LEAST_RISE_DB: f64 = 4.0;
/// A gain moves all bands alike, where a lossy codec empties a few.
const MAX_DISAGREEMENT_DB: f64 = 2.5;
/// A deeper drop is a noise gate or an edit.
const MAX_DEPTH_DB: f64 = 40.0;
/// The time constant with which the gain falls at the pluck: usual for a compressor.
const ATTACK_SECONDS: f64 = 0.008;

/// The gain through a note, against the gain before it.
pub(crate) struct Gains {
    gains_db: Vec<f64>,
    hop: usize,
}

impl Gains {
    /// Those of a note that starts at sample 0, if its noise shows a changing gain.
    pub fn find(note: &[f64], rate: f64, noise: &NoiseProfile) -> Option<Self> {
        let hop = (0.5 * WINDOW_SECONDS * rate) as usize;
        Some(Self { gains_db: measure(note, rate, hop, noise)?, hop })
    }

    pub fn undo(self, note: &mut [f64], rate: f64) {
        let Self { gains_db, hop } = self;
        for (index, sample) in note.iter_mut().enumerate() {
            let place = (index as f64 / hop as f64 - 1.0).clamp(0.0, (gains_db.len() - 1) as f64);
            let (low, high) = (gains_db[place as usize], gains_db[place.ceil() as usize]);
            let attack = 1.0 - (-(index as f64) / (ATTACK_SECONDS * rate)).exp();
            *sample *= power(-0.5 * attack * (low + (high - low) * place.fract()));
        }
    }
}

/// The gain in each window, against the gain before the note.
fn measure(note: &[f64], rate: f64, hop: usize, noise: &NoiseProfile) -> Option<Vec<f64>> {
    let mut analyzer = Analyzer::hann(2 * hop, 1.0);
    let bin_hertz = analyzer.bin_hertz(rate);
    let edges = EDGES_HERTZ.windows(2).filter(|edges| edges[1] < 0.5 * rate);
    let bands: Vec<_> =
        edges.map(|e| (e[0] / bin_hertz) as usize..(e[1] / bin_hertz) as usize).collect();
    // Three tenths of the bins of noise lie under 0.357 of its mean power.
    let floors = |start: usize| -> Vec<f64> {
        let powers = analyzer.power(note, start as isize);
        let floors =
            bands.iter().filter_map(|band| quantile(powers[band.clone()].iter().copied(), 0.3));
        floors.map(|floor| db(floor / 0.357)).collect()
    };
    let floors: Vec<_> = (0..note.len().checked_sub(2 * hop)?).step_by(hop).map(floors).collect();
    let reference = |band: usize| {
        median(
            bands[band].clone().map(|bin| noise.level_db(bin as f64 * bin_hertz, WINDOW_SECONDS)),
        )
    };
    let references: Vec<f64> = (0..bands.len()).map(reference).collect::<Option<_>>()?;
    let changes: Vec<Vec<f64>> = floors
        .iter()
        .map(|floor| floor.iter().zip(&references).map(|(a, b)| a - b).collect())
        .collect();
    // The note can only add to a band, so the lower bands are the truer ones.
    let raw: Vec<f64> =
        changes.iter().filter_map(|bands| quantile(bands.iter().copied(), 0.3)).collect();
    let smooth = |frame: usize| {
        let reach = frame.min(raw.len() - 1 - frame).min(2);
        mean(raw[frame - reach..=frame + reach].iter().copied())
    };
    let mut gains: Vec<f64> = (0..raw.len()).filter_map(smooth).collect();

    let deepest = (0..gains.len() / 2).min_by(|&a, &b| gains[a].total_cmp(&gains[b]))?;
    let rise = median(gains.iter().rev().take(8).copied())? - gains[deepest];
    let disagreement =
        |(bands, gain): (&Vec<f64>, &f64)| median(bands.iter().map(|b| (b - gain).abs()));
    let disagreement = median(changes.iter().zip(&gains).skip(deepest).filter_map(disagreement))?;
    if rise < LEAST_RISE_DB
        || disagreement > MAX_DISAGREEMENT_DB
        || !(-MAX_DEPTH_DB..-LEAST_RISE_DB).contains(&gains[deepest])
    {
        return None;
    }
    // A codec can also drop the noise under a loud note, but it does not hold the note's level up.
    let risen = (deepest..gains.len()).find(|&frame| gains[frame] > gains[deepest] + 0.6 * rise)?;
    let level_db = |frame: usize| db(energy(&note[frame * hop..][..2 * hop]));
    if 0.6 * rise < 0.7 * (level_db(1) - level_db(risen)) || risen < deepest + 5 {
        return None;
    }
    // The pluck's own noise hides the start, so the rise after it is extended backwards.
    let visible = deepest + 3;
    let later = gains.iter().enumerate().skip(visible).take(20);
    let line = Line::through(later.map(|(frame, &gain)| (frame as f64, gain)))?;
    for (frame, gain) in gains.iter_mut().enumerate() {
        let early = line.at(frame as f64).min(line.at(visible as f64));
        *gain = if frame < visible { early } else { *gain }.clamp(-MAX_DEPTH_DB, 0.0);
    }
    Some(gains)
}

/// Whether the takes decay as if under a gain that the noise did not show. A string decays fastest
/// at first; under automatic gain it hardly decays until the gain has run out.
pub(crate) fn is_suspected(takes: &[Take], usual_db_per_second: impl Fn(&Take) -> f64) -> bool {
    let slowness = |take: &Take| {
        let rate = f64::from(take.recording.rate());
        let (levels, step) = plucked::envelope(take.recording.samples(), rate);
        let seconds = |block: usize| (block * step) as f64 / rate;
        let points = levels.iter().enumerate().map(|(block, &level)| (seconds(block), level));
        let line = Line::through(points.take_while(|point| point.0 < 1.0))?;
        Some(line.db_per_second / usual_db_per_second(take))
    };
    median(takes.iter().filter_map(slowness)).is_some_and(|share| share < 0.35)
}
