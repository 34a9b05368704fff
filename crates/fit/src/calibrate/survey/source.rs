//! Decides whether the takes come direct from a pickup, or through a microphone from a body.

use tirando_guitar::Instrument;

use super::{attack, measurement::Measurement, prior::Prior, response::BodyResponse};
use crate::analysis::spectrum::median;
use crate::calibrate::options::Options;
use crate::calibrate::take::Take;
use crate::calibrate::tuning::RecordedTuning;

/// The median [`attack::rise_db`] is -8 to -12 for three electric instruments, and -12 to -17 for
/// three acoustic guitars. A ukulele is as sudden as a pickup, but its nearest prior has a body.
const DIRECT_RISE_DB: f64 = -13.0;
/// An instrument whose strings are all at least this high, D3, has no body mode low enough to tell by.
const SMALL_BODY_PITCH: f32 = 50.0;

/// What made the recorded sound.
pub(crate) struct Source<'a> {
    /// The nearest of the known instruments that it could be.
    pub prior: Prior<'a>,
    /// Whether the sound is a pickup's, without a body or a room.
    pub is_direct: bool,
}

/// Decides by the first of these that applies:
///
/// 1. The options say what the notes were recorded with.
/// 2. Notes that rise slowly have come through a body.
/// 3. Sudden notes of a guitar that show no mode of a body are direct.
/// 4. Other sudden notes are direct if the nearest known instrument has pickups. If none is known,
///    only a bass's are.
pub(crate) fn identify<'a>(
    tuning: &'a RecordedTuning,
    takes: &[Take],
    measurements: &[Measurement],
    response: &BodyResponse,
    known: &'a [Instrument],
    options: &Options,
) -> Source<'a> {
    let nearest = |is_possible: &dyn Fn(&Instrument) -> bool| {
        Prior::nearest(known.iter().filter(|it| is_possible(it)), tuning, takes, measurements)
    };
    let direct = || {
        // For an electric guitar, an acoustic prior is better than none.
        let knows_electric = known.iter().any(|it| it.pickups.is_some() && it.strings.len() > 5);
        Source { prior: nearest(&|it| it.pickups.is_some() || !knows_electric), is_direct: true }
    };
    match options.pickup {
        Some(Some(_)) => direct(),
        Some(None) => Source { prior: nearest(&|it| it.pickups.is_none()), is_direct: false },
        None if !are_sudden(takes) => {
            // An electric bass is a better prior for an acoustic one than none.
            let prior = nearest(&|it| it.pickups.is_none() || tuning.is_bass());
            Source { prior, is_direct: false }
        }
        None if lacks_body(tuning, response) => direct(),
        None => {
            let prior = nearest(&|_| true);
            let is_direct = prior.instrument.map_or(tuning.is_bass(), |it| it.pickups.is_some());
            Source { prior, is_direct }
        }
    }
}

/// A pickup's note starts at once, where a body needs some milliseconds.
fn are_sudden(takes: &[Take]) -> bool {
    let rise_db =
        |take: &Take| attack::rise_db(take.recording.samples(), take.recording.rate().into());
    median(takes.iter().map(rise_db)).is_some_and(|it| it > DIRECT_RISE_DB)
}

/// Whether the lowest mode of a body is missing, on an instrument that is large enough to have it.
fn lacks_body(tuning: &RecordedTuning, response: &BodyResponse) -> bool {
    tuning.open_pitches.iter().any(|&pitch| pitch < SMALL_BODY_PITCH) && !response.has_low_mode()
}
