//! Pitch by autocorrelation.

use super::{
    NoiseProfile,
    spectrum::{Analyzer, db, median, peak, power, vertex},
};
use crate::numeric::fourier::Fourier;

/// From below a five-string bass's B0 to above a ukulele's last fret.
const MIN_HERTZ: f64 = 27.0;
const MAX_HERTZ: f64 = 2200.0;
/// Below this there is rumble. A lower note is found from its other partials.
const LOWEST_PARTIAL_HERTZ: f64 = 53.0;
/// The knock of the body is strongest before this.
const SKIP_SECONDS: f64 = 0.03;
const WINDOW_SECONDS: f64 = 0.35;

/// The pitch of a note.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pitch {
    /// The inverse of its period. Stiffness puts this a little above the first partial.
    pub hertz: f64,
    /// The normalized autocorrelation at that period: near 1 for a clean note, near 0 for noise.
    pub clarity: f64,
}

/// The pitch, from 27 to 2200 Hz, of a note that starts at sample 0. `None` if nothing repeats.
///
/// This is the autocorrelation of the signal with a compressed spectrum (Tolonen and Karjalainen,
/// 2000), so that one strong partial or body mode does not dominate.
pub fn pitch(samples: &[f64], rate: f64) -> Option<Pitch> {
    Pitch::above_noise(samples, rate, None)
}

impl Pitch {
    /// As [`pitch`], after subtracting the noise from before the note.
    pub(crate) fn above_noise(
        samples: &[f64],
        rate: f64,
        noise: Option<&NoiseProfile>,
    ) -> Option<Self> {
        let skip = ((SKIP_SECONDS * rate) as usize).min(samples.len() / 8);
        let length = ((WINDOW_SECONDS * rate) as usize).min(samples.len() - skip);
        let mut analyzer = Analyzer::skewed(length, length / 4, 1.5);
        let bin_hertz = analyzer.bin_hertz(rate);
        let powers = analyzer.power(samples, skip as isize);
        let mut spectrum = powers.clone();
        let floor = spectrum.iter().copied().fold(0.0, f64::max) * power(-55.0);
        for (bin, value) in spectrum.iter_mut().enumerate() {
            let hertz = bin as f64 * bin_hertz;
            // A steady tone keeps its level through the longer window, while noise falls.
            let noise = noise.map_or(0.0, |noise| 2.0 * power(noise.level_db(hertz, 0.1)));
            let top_hertz = (0.25 * rate).min(6000.0);
            let in_band = (LOWEST_PARTIAL_HERTZ..top_hertz).contains(&hertz);
            *value = if in_band { (*value - noise - floor).max(0.0).powf(0.6) } else { 0.0 };
        }
        let correlation = Fourier::covering(2 * (spectrum.len() - 1))
            .signal(spectrum.into_iter().map(Into::into).collect());
        let longest = ((rate / MIN_HERTZ) as usize).min(length / 3);
        let peaks: Vec<Self> = (((rate / MAX_HERTZ) as usize).max(2)..longest)
            .filter(|&lag| correlation[lag] > correlation[lag - 1].max(correlation[lag + 1]))
            .map(|lag| {
                let (offset, height) =
                    vertex(correlation[lag - 1], correlation[lag], correlation[lag + 1]);
                Self { hertz: rate / (lag as f64 + offset), clarity: height / correlation[0] }
            })
            .collect();
        // Every multiple of the period is a peak too, so the first of the high ones is taken.
        let best = peaks.iter().map(|peak| peak.clarity).fold(0.0, f64::max);
        let found =
            peaks.into_iter().find(|peak| peak.clarity > 0.0 && peak.clarity >= 0.8 * best)?;
        let multiples = (2..=16).rev().map(|multiple| f64::from(multiple) * found.hertz);
        let mut above = multiples.filter(|&hertz| hertz < MAX_HERTZ);
        let louder =
            above.find(|hertz| is_higher_note(&powers, hertz / bin_hertz, found.hertz / bin_hertz));
        Some(Self { hertz: louder.unwrap_or(found.hertz), ..found })
    }
}

/// Whether the real note is a higher one, and a sympathetic lower string only sets the common
/// period. If so, the note's partials hold most of the power and are far above the lower string's.
fn is_higher_note(powers: &[f64], note_bin: f64, lower_bin: f64) -> bool {
    let level = |bin: f64| peak(powers, bin, (0.015 * bin).min(0.4 * lower_bin)).map(|peak| peak.1);
    let top = db(powers.iter().copied().fold(0.0, f64::max));
    let partials = (1..=6).filter_map(|number| {
        let bin = f64::from(number) * note_bin;
        Some((level(bin)?, 0.5 * (level(bin - lower_bin)? + level(bin + lower_bin)?)))
    });
    let audible: Vec<(f64, f64)> = partials.filter(|&(own, _)| own > top - 50.0).collect();
    let own: f64 = audible.iter().map(|&(own, _)| power(own)).sum();
    let all = (1..=(6.0 * note_bin / lower_bin).round() as u32)
        .filter_map(|k| level(f64::from(k) * lower_bin));
    let margin_db = median(audible.iter().map(|(own, beside)| own - beside)).unwrap_or(0.0);
    // A single string can have weak odd partials, so an octave needs a larger margin.
    let least_margin_db = if note_bin < 2.5 * lower_bin { 16.0 } else { 11.0 };
    audible.len() >= 3 && margin_db > least_margin_db && own > 0.8 * all.map(power).sum::<f64>()
}
