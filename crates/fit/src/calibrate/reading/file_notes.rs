//! Finds the plucks in one file, or the reason why there are none.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    cut::{cut_take, decimation},
    onsets, playing,
};
use crate::Recording;
use crate::analysis::spectrum::db;
use crate::calibrate::limits::MIN_RATE;
use crate::calibrate::take::{SkipReason, Take};
use crate::numeric::energy;
use crate::recording::Sound;

/// A pluck this far below the loudest in its file is a string that was touched by accident.
const FAINTEST_PLUCK_DB: f64 = 22.0;
/// A sound's level is that of its start.
const LEVEL_SECONDS: f64 = 0.3;
/// The takes of a longer file are found without keeping their samples. This is 20 s at 48 kHz.
const MAX_KEPT_FRAMES: usize = 1 << 20;

/// What follows one onset.
struct Event {
    level_db: f64,
    seconds: f64,
    take: Result<Take, SkipReason>,
}

/// Every pluck in a sound, in order. If there is none, the reason is that of the loudest event. The
/// takes that are chosen must be given to [`fill`].
pub(crate) fn find(
    name: &str,
    sound: &impl Sound,
    as_recorded: bool,
) -> Result<Vec<Take>, SkipReason> {
    if sound.rate() < MIN_RATE {
        return Err(SkipReason::LowRate(sound.rate()));
    } else if is_silent(sound) {
        return Err(SkipReason::Silent);
    }
    let rate = f64::from(sound.rate());
    let starts = onsets::find(sound);
    // The next sound may begin a little before the frame at which it was noticed.
    let ends = starts.iter().skip(1).map(|next| next.saturating_sub((0.03 * rate) as usize));
    let spans = starts.iter().zip(ends.chain([sound.frames()]));
    let spans: Vec<_> = spans.map(|(&start, end)| start..end.max(start)).collect();
    let examine = |span: &Range<usize>| Event::examine(name, sound, span.clone(), as_recorded);
    let mut events = Vec::with_capacity(spans.len());
    for spans in spans.chunks(cuts_at_once(sound)) {
        events.par_extend(spans.par_iter().map(examine));
    }

    let plucks = events.iter().filter_map(|it| Some((it.level_db, it.take.as_ref().ok()?.hertz())));
    let Some((loudest_db, hertz)) = plucks.max_by(|a, b| a.0.total_cmp(&b.0)) else {
        let loudest = events.into_iter().max_by(|a, b| a.level_db.total_cmp(&b.level_db));
        return Err(loudest.and_then(|event| event.take.err()).unwrap_or(SkipReason::TooShort));
    };
    events.retain(|event| event.level_db > loudest_db - FAINTEST_PLUCK_DB);
    let (mut takes, mut others) = (Vec::new(), Vec::new());
    for Event { level_db, seconds, take } in events {
        match take {
            // A file may begin while an earlier string still rings.
            Ok(take) if level_db <= loudest_db - 6.0 && take.start_seconds() <= 0.1 => {}
            Ok(take) => takes.push((seconds, take)),
            Err(reason) => others.push((seconds, reason)),
        }
    }
    // A name with a fret in it is that of one note, unless it says that the strings are open.
    takes.retain(|(_, take)| {
        let is_same = (take.hertz() / hertz).log2().abs() < 1.0 / 24.0;
        is_same || take.label.fret.is_none_or(|fret| fret == take.label.capo)
    });
    let setting = playing::setting(&takes, &others);
    Ok(takes.into_iter().map(|(_, take)| Take { setting, ..take }).collect())
}

/// Cuts those takes again whose samples [`find`] did not keep.
pub(crate) fn fill(takes: &mut [&mut Take], sound: &impl Sound, as_recorded: bool) {
    for takes in takes.chunks_mut(cuts_at_once(sound)) {
        takes.par_iter_mut().for_each(|take| {
            let whole = cut_take(&take.name, sound, take.span.clone(), as_recorded);
            let whole = whole.expect("the same frames gave a take before");
            take.recording = whole.recording;
            take.noise = whole.noise;
        });
    }
}

/// Cutting a take needs memory in proportion to the rate, so above 96 kHz one is cut at a time.
fn cuts_at_once(sound: &impl Sound) -> usize {
    if decimation(sound.rate()) > 2 { 1 } else { usize::MAX }
}

fn is_silent(sound: &impl Sound) -> bool {
    const BLOCK: usize = 4096;
    let block = |start: usize| sound.mono(start..sound.frames().min(start + BLOCK));
    let first = block(0).first().copied().unwrap_or(0.0);
    let mut blocks = (0..sound.frames()).step_by(BLOCK).map(block);
    blocks.all(|block| block.iter().all(|sample| (sample - first).abs() < 1e-7))
}

impl Event {
    fn examine(name: &str, sound: &impl Sound, span: Range<usize>, as_recorded: bool) -> Self {
        let level_db = |samples: &[f64], rate: u32| {
            let frames = (LEVEL_SECONDS * f64::from(rate)) as usize;
            db(energy(&samples[..samples.len().min(frames)]) / f64::from(rate))
        };
        let mut take = cut_take(name, sound, span.clone(), as_recorded);
        let level_db = match &take {
            // A take is without the rumble, which would make all sounds seem equally loud.
            Ok(take) => level_db(take.recording.samples(), take.recording.rate()),
            Err(_) => {
                let first_second = span.start..span.end.min(span.start + sound.rate() as usize);
                level_db(&sound.mono(first_second), sound.rate())
            }
        };
        let seconds = span.len() as f64 / f64::from(sound.rate());
        if let Ok(take) = &mut take
            && sound.frames() > MAX_KEPT_FRAMES
        {
            take.recording = Recording::from_valid(Vec::new(), take.recording.rate());
            take.noise = None;
        }
        Self { level_db, seconds, take }
    }
}
