//! Distinguishes one plucked string from other pitched sounds.

use crate::analysis::{
    NoiseProfile, Point, Series,
    spectrum::{Analyzer, db, median, peak, power, weighted_mean},
    track_partials,
};
use crate::calibrate::take::{SkipReason, Take};

/// The largest share of a note's sustained power that may lie between its partials.
const MAX_OFF_PARTIAL_SHARE: f64 = 0.4;
/// An open E chord has about this share between the partials of its root, but so has one note with
/// sympathetic strings. It counts as a chord only if the other takes are clean.
const SUSPECT_OFF_PARTIAL_SHARE: f64 = 0.15;
const CLEAN_OFF_PARTIAL_SHARE: f64 = 0.01;
/// The glide of a hard pluck strays less than this, and a speaking voice more.
const MAX_WAVER_CENTS: f64 = 12.0;
/// Below this frequency there is only rumble and hum.
const MIN_HERTZ: f64 = 70.0;
const PARTIALS: usize = 40;
/// A low string's first partial can be this weak, but a chord's false root always is.
const WEAK_FUNDAMENTAL_DB: f64 = -12.0;
/// The highest peak of noise is about this far above its median, and a partial is clearly higher.
const NOISE_PEAK_DB: f64 = 8.0;
const CLEAR_PEAK_DB: f64 = 15.0;
/// A missing partial's whole band is this far under a clear one. Otherwise it may be only mistuned.
const HOLE_DB: f64 = 12.0;

/// The level of each 40 ms.
pub(crate) fn envelope(note: &[f64], rate: f64) -> (Vec<f64>, usize) {
    let step = (0.04 * rate) as usize;
    (note.chunks_exact(step).map(|block| db(block.iter().map(|x| x * x).sum())).collect(), step)
}

/// Checks that a note is one plucked string, and returns the share of its power between partials.
pub(crate) fn check(
    note: &[f64],
    rate: f64,
    series: &Series,
    noise: Option<&NoiseProfile>,
) -> Result<f64, SkipReason> {
    let (levels, _) = envelope(note, rate);
    let top = levels.iter().copied().fold(f64::MIN, f64::max);
    if levels.iter().take(3).all(|&level| level < top - 6.0) {
        return Err(SkipReason::Swells);
    }
    // A high string dies sooner, but none within a third of a second.
    let fastest_db = 35.0 + 15.0 * (series.hertz() / 400.0).log2().max(0.0);
    if levels.iter().skip(7).all(|&level| level < top - fastest_db) && levels.len() > 7 {
        return Err(SkipReason::TooShort);
    }
    // Even a bass string loses 2 dB a second. The middle is used, as the end may be faded out.
    let middle = levels.len() * 6 / 10;
    let early = levels.iter().take(4).copied().fold(f64::MIN, f64::max);
    if early - levels[middle] < 0.8 * 0.04 * middle as f64 + 0.5 {
        return Err(SkipReason::Sustained);
    }

    let (partials, off_partial_share) = powers(note, rate, series, noise);
    let strongest = partials.iter().copied().fold(0.0, f64::max);
    let level = |number: usize| db(partials[number - 1] / strongest);
    let audible = |last: usize, range_db: f64| (1..=last).filter(|&k| level(k) > -range_db).count();
    // A chord has the period of a low root that no string plays. Its partials are multiples of the
    // small numbers in its intervals, so the first partial and the larger primes are missing.
    let dip = |number: usize| 0.5 * (level(number - 1) + level(number + 1)) - level(number);
    let sparse = median([5, 7, 11, 13].map(dip)).is_some_and(|dip| dip > 15.0);
    let lacks_fundamental = level(1) < -30.0 && (sparse || audible(3, 30.0) < 2);
    // The body's knock, or the room's rumble, may stand in for that first partial.
    let has_false_root = level(1) < WEAK_FUNDAMENTAL_DB && has_holes(note, rate, series, level);
    if lacks_fundamental
        || has_false_root
        || audible(PARTIALS, 65.0) < 2
        || off_partial_share > MAX_OFF_PARTIAL_SHARE
    {
        return Err(SkipReason::NotOneString);
    }
    if waver_cents(note, rate, series) > MAX_WAVER_CENTS {
        return Err(SkipReason::NoPitch);
    }
    Ok(off_partial_share)
}

/// Whether several partials are missing although higher ones are clear. The pluck point weakens some
/// partials of a string, but a chord has nothing at all at most multiples of its false root.
fn has_holes(note: &[f64], rate: f64, series: &Series, level_db: impl Fn(usize) -> f64) -> bool {
    let note = after_knock(note, rate);
    let mut analyzer = Analyzer::hann(note.len(), 2.0);
    let (powers, bin_hertz) = (analyzer.power(note, 0), analyzer.bin_hertz(rate));
    let prominence_db = |number: usize| {
        let (hertz, spacing) = (series.partial_hertz(number), series.hertz());
        // The body moves a partial by up to a hertz, and stiffness is not known exactly.
        let (_, peak_db) = peak(&powers, hertz / bin_hertz, (1.0 + 0.003 * hertz) / bin_hertz)?;
        let around = powers.iter().skip(((hertz - 0.5 * spacing) / bin_hertz) as usize);
        Some(peak_db - db(median(around.take((spacing / bin_hertz) as usize).copied())?))
    };
    let prominences_db: Vec<f64> = (1..=16).map_while(prominence_db).collect();
    let is_hole = |&number: &usize| {
        let is_far_above = |higher: usize| {
            prominences_db[higher - 1] > CLEAR_PEAK_DB
                && level_db(higher) > level_db(number) + HOLE_DB
        };
        prominences_db[number - 1] < NOISE_PEAK_DB && (number + 1..=number + 3).any(is_far_above)
    };
    let holes = |first: usize| (first..=prominences_db.len().saturating_sub(3)).filter(is_hole);
    // A small microphone can take the first two or three partials of a bass.
    holes(1).count() >= 3 && holes(4).count() >= 2
}

fn after_knock(note: &[f64], rate: f64) -> &[f64] {
    &note[(0.05 * rate) as usize..note.len().min((0.65 * rate) as usize)]
}

/// How far the first partials stray from their usual frequencies after the knock, on average.
fn waver_cents(note: &[f64], rate: f64, series: &Series) -> f64 {
    let note = &note[(0.05 * rate) as usize..note.len().min((0.9 * rate) as usize)];
    let tracks = track_partials(note, rate, series, 6);
    let strays = tracks.iter().flat_map(|track| {
        let cents = |point: &Point| (1200.0 * point.hertz.log2(), power(point.level_db));
        let usual = weighted_mean(track.points.iter().map(cents)).unwrap_or(0.0);
        track.points.iter().map(cents).map(move |(cents, weight)| ((cents - usual).abs(), weight))
    });
    weighted_mean(strays).unwrap_or(0.0)
}

/// Whether a take has so much between its partials that it is a chord, if the others [`are_clean`].
pub(crate) fn is_suspect(take: &Take) -> bool {
    take.off_partial_share > SUSPECT_OFF_PARTIAL_SHARE
}

pub(crate) fn are_clean(takes: &[Take]) -> bool {
    median(takes.iter().map(|take| take.off_partial_share))
        .is_some_and(|share| share < CLEAN_OFF_PARTIAL_SHARE)
}

/// The power of each partial after the knock, and the share of all power that lies between them.
/// That share leaves out noise that was there before the pluck.
fn powers(
    note: &[f64],
    rate: f64,
    series: &Series,
    noise: Option<&NoiseProfile>,
) -> ([f64; PARTIALS], f64) {
    let note = after_knock(note, rate);
    let seconds = note.len() as f64 / rate;
    let mut analyzer = Analyzer::hann(note.len(), 1.0);
    let (powers, bin_hertz) = (analyzer.power(note, 0), analyzer.bin_hertz(rate));
    let bin = |hertz: f64| ((hertz / bin_hertz) as usize).min(powers.len());
    let around = |number: usize| {
        let hertz = series.partial_hertz(number);
        let reach = (0.012 * hertz + 3.0 / seconds).min(0.25 * series.hertz());
        bin(hertz - reach)..bin(hertz + reach + bin_hertz)
    };
    let partials: [f64; PARTIALS] = std::array::from_fn(|k| powers[around(k + 1)].iter().sum());
    let above_noise = |bin: usize| {
        let before = noise.map(|noise| power(noise.level_db(bin as f64 * bin_hertz, 0.1)));
        (powers[bin] - 3.0 * before.unwrap_or(0.0)).max(0.0)
    };
    let gaps = (1..PARTIALS).flat_map(|number| around(number).end..around(number + 1).start);
    let off_partial_share: f64 =
        (bin(MIN_HERTZ)..around(1).start).chain(gaps).map(above_noise).sum();
    (partials, off_partial_share / (off_partial_share + partials.iter().sum::<f64>()))
}
