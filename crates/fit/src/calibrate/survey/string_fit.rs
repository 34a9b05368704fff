//! The values that a whole string shares: its stiffness, its pitch glide and the detuning of its
//! planes.

use super::measurement::Measurement;
use crate::analysis::spectrum::{median, quantile};
use crate::calibrate::take::Take;
use crate::calibrate::tuning::RecordedTuning;

/// The open third and fifth nylon strings of Woodhouse (2004), used if no take has enough partials.
const PLAIN_INHARMONICITY: f64 = 12.4e-5;
const WOUND_INHARMONICITY: f64 = 1.3e-5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StringFit {
    open_inharmonicity: f64,
    pub tension_cents: f64,
    pub detune_cents: f64,
}

impl StringFit {
    /// Medians over the string's takes, or over those of the nearest string that has any.
    pub fn measure(
        string: u8,
        tuning: &RecordedTuning,
        takes: &[Take],
        measurements: &[Measurement],
    ) -> Self {
        let mut by_similarity: Vec<u8> = tuning.strings().collect();
        let wound = tuning.is_wound(string);
        by_similarity
            .sort_by_key(|&other| (tuning.is_wound(other) != wound, other.abs_diff(string)));
        let typical = |value: &dyn Fn(&Take, &Measurement) -> Option<f64>| {
            by_similarity.iter().find_map(|&string| {
                let own = takes.iter().zip(measurements).filter(|(take, _)| take.string == string);
                median(own.filter_map(|(take, measured)| value(take, measured)))
            })
        };
        // One take's glide is uncertain, so the whole instrument's counts as two more takes.
        let glides = |string: Option<u8>| {
            let own = takes.iter().zip(measurements).filter(move |(take, _)| {
                take.steps == 0.0 && string.is_none_or(|string| take.string == string)
            });
            own.filter_map(|(_, measured)| measured.tension_cents.filter(|&cents| cents > 0.0))
        };
        let tension_cents =
            median(glides(None)).and_then(|all| median(glides(Some(string)).chain([all; 2])));
        let open_inharmonicity =
            by_similarity.iter().find_map(|&string| open_inharmonicity(string, tuning, takes));
        let usual = if wound { WOUND_INHARMONICITY } else { PLAIN_INHARMONICITY };
        Self {
            open_inharmonicity: open_inharmonicity.unwrap_or(usual),
            tension_cents: tension_cents.unwrap_or(0.0).min(25.0),
            detune_cents: typical(&|_, measured| measured.detune_cents).unwrap_or(1.0),
        }
    }

    pub fn inharmonicity(&self, fret: f32) -> f64 {
        (self.open_inharmonicity * fret_factor(fret)).min(5e-3)
    }
}

/// The inharmonicity `B` of the open string. A take without a string in its name may have been
/// played higher up the next string. Takes whose `B` fits that string, or is far too high, are left
/// out.
fn open_inharmonicity(string: u8, tuning: &RecordedTuning, takes: &[Take]) -> Option<f64> {
    let as_open = |take: &Take, string: u8| {
        take.series.inharmonicity() / fret_factor(take.pitch - tuning.open(string))
    };
    let own = || takes.iter().filter(|take| take.string == string && shows_stiffness(take, tuning));
    if tuning.is_bass() {
        // Rattling can only make the partials more harmonic.
        return quantile(own().map(|take| as_open(take, string)), 0.8);
    }
    let all = median(own().map(|take| as_open(take, string)))?;
    if own().any(|take| take.label.string.is_some()) {
        return Some(all);
    }
    let has_next = usize::from(string) < tuning.open_pitches.len();
    let next = has_next.then(|| open_inharmonicity(string + 1, tuning, takes)).flatten();
    let stays =
        |take: &&Take| next.is_none_or(|next| (as_open(take, string + 1) / next).ln().abs() > 0.08);
    let values = || own().filter(stays).map(|take| as_open(take, string));
    let least = values().fold(f64::MAX, f64::min);
    median(values().filter(|&value| value < 2.5 * least)).or(Some(all))
}

fn shows_stiffness(take: &Take, tuning: &RecordedTuning) -> bool {
    // A bass string that rattles on the frets has harmonic partials, however stiff it is.
    let least = if tuning.is_bass() {
        2e-5 * fret_factor(take.pitch - tuning.open(take.string))
    } else {
        0.0
    };
    take.series.inharmonicity() > least && take.series.highest_partial() >= 6
}

/// Moves a take to the next string if its name gives none, and it clearly has that string's stiffness.
pub(crate) fn correct_strings(tuning: &RecordedTuning, takes: &mut [Take]) {
    let open: Vec<_> =
        tuning.strings().map(|string| open_inharmonicity(string, tuning, takes)).collect();
    for take in
        takes.iter_mut().filter(|take| take.label.string.is_none() && shows_stiffness(take, tuning))
    {
        let error = |string: u8| {
            let expected = (*open.get(usize::from(string) - 1)?)?
                * fret_factor(take.pitch - tuning.open(string));
            Some((take.series.inharmonicity() / expected).ln().abs())
        };
        if error(take.string)
            .zip(error(take.string + 1))
            .is_some_and(|(own, next)| own > 0.5 && next < 0.15)
        {
            take.string += 1;
        }
    }
}

/// `B` is inversely proportional to the square of the sounding length.
fn fret_factor(fret: f32) -> f64 {
    (f64::from(fret) / 6.0).exp2()
}
