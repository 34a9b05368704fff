//! Cuts one note from a recording and cleans it, or finds the reason why it is none.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use tirando_dsp::{Biquad, Filter};

use super::{automatic_gain::Gains, clipping, onsets, plucked};
use crate::Recording;
use crate::analysis::{
    NoiseProfile, Pitch, Series,
    spectrum::{db, median},
};
use crate::calibrate::limits::{MAX_TAKE_SECONDS, MIN_TAKE_SECONDS};
use crate::calibrate::take::{Setting, SkipReason, Take, label::Label};
use crate::numeric::{energy, filters::decimated};
use crate::recording::Sound;

/// A higher sample rate is divided by a whole number, since nothing above 12 kHz is measured.
const MAX_RATE: u32 = 48_000;
/// This is below a guitar's lowest string, and above most of the rumble of traffic and ventilation.
const RUMBLE_HERTZ: f64 = 50.0;
/// For a bass note, the limit is this share of its frequency.
const RUMBLE_SHARE: f64 = 0.65;

/// The note that begins near the start of `span`, and is over by its end.
pub(crate) fn cut_take(
    name: &str,
    sound: &impl Sound,
    span: Range<usize>,
    as_recorded: bool,
) -> Result<Take, SkipReason> {
    let file_rate = f64::from(sound.rate());
    let frames = |seconds: f64| (seconds * file_rate) as usize;
    if span.len() < frames(MIN_TAKE_SECONDS) {
        return Err(SkipReason::TooShort);
    }
    let from = span.start.saturating_sub(frames(1.1));
    let to = span.end.min(span.start + frames(MAX_TAKE_SECONDS + 0.1));
    let mut raw = sound.mono(from..to).into_owned();
    // Clipping is mended at the file's own rate, where the tops are still flat.
    let attack = (span.start - from).saturating_sub(frames(0.04));
    let clipped = clipping::find(&raw[attack..]);
    if !as_recorded {
        clipping::restore(&mut raw[attack..], &clipped, file_rate);
    }
    let factor = decimation(sound.rate());
    let raw = decimated(raw, factor);
    let rate = file_rate / factor as f64;
    let near = (span.start - from) / factor;

    let cut = |rumble_hertz| Note::cut(&raw, rate, near, rumble_hertz, as_recorded);
    let mut note = cut(RUMBLE_HERTZ)?;
    if RUMBLE_SHARE * note.hertz < RUMBLE_HERTZ {
        note = Note { hertz: note.hertz, ..cut(RUMBLE_SHARE * note.hertz)? };
    }
    let series = Series::measure(&note.samples, rate, note.hertz);
    let off_partial_share = plucked::check(&note.samples, rate, &series, note.noise.as_ref())?;
    let start = note.start * factor;
    let clipped_frames = clipped.last().map_or(0, |last| (attack + last).saturating_sub(start));
    Ok(Take {
        name: name.into(),
        label: Label::parse(name),
        start_seconds: (from + start) as f64 / file_rate,
        file: 0,
        span,
        setting: Setting::Alone,
        clipped_seconds: clipped_frames as f64 / file_rate,
        had_automatic_gain: note.had_automatic_gain,
        bass_loss: None,
        stereo: sound.stereo(),
        recording: Recording::new(note.samples, rate.round() as u32)?,
        series,
        noise: note.noise,
        off_partial_share,
        pitch: 0.0,
        string: 0,
        steps: 0.0,
    })
}

/// The number by which a file's sample rate is divided for its takes.
pub(crate) fn decimation(rate: u32) -> usize {
    rate.div_ceil(MAX_RATE) as usize
}

/// A sound with a pitch, cut from a recording and cleaned.
struct Note {
    start: usize,
    samples: Vec<f64>,
    noise: Option<NoiseProfile>,
    hertz: f64,
    had_automatic_gain: bool,
}

impl Note {
    fn cut(
        raw: &[f64],
        rate: f64,
        near: usize,
        rumble_hertz: f64,
        as_recorded: bool,
    ) -> Result<Self, SkipReason> {
        let frames = |seconds: f64| (seconds * rate) as usize;
        let mut clean = without_rumble(raw, rate, rumble_hertz);
        let mut start = onsets::exact(&clean, rate, near);
        // The finger is already on the string in the last 50 ms.
        let noise =
            NoiseProfile::measure(pause(&clean[..start.saturating_sub(frames(0.05))], rate), rate);
        let gains = noise.as_ref().and_then(|noise| Gains::find(&clean[start..], rate, noise));
        let had_automatic_gain = gains.is_some();
        if let Some(gains) = gains.filter(|_| !as_recorded) {
            gains.undo(&mut clean[start..], rate);
            start = onsets::exact(&clean, rate, near);
        }
        let note = &clean[start..clean.len().min(start + frames(MAX_TAKE_SECONDS))];
        let note = &note[..note_length(note, rate)];
        if note.len() < frames(MIN_TAKE_SECONDS) {
            return Err(SkipReason::TooShort);
        }
        let pitch = Pitch::above_noise(note, rate, noise.as_ref());
        let hertz = pitch.filter(|pitch| pitch.clarity > 0.25).ok_or(SkipReason::NoPitch)?.hertz;
        Ok(Self { start, samples: note.to_vec(), noise, hertz, had_automatic_gain })
    }
}

/// The end of what comes before a note, as far back as nothing louder is heard, such as a voice.
fn pause(before: &[f64], rate: f64) -> &[f64] {
    let step = (0.04 * rate) as usize;
    let levels = || before.rchunks_exact(step).map(|block| db(energy(block)));
    let usual = median(levels().take(4)).unwrap_or(0.0);
    let blocks = 3 + levels().skip(3).take_while(|&level| level < usual + 8.0).count();
    &before[before.len().saturating_sub(blocks * step)..]
}

/// A fourth-order Butterworth highpass, started as if the first sample had always been there.
fn without_rumble(samples: &[f64], rate: f64, hertz: f64) -> Vec<f64> {
    let offset = median(samples.iter().take((0.05 * rate) as usize).copied()).unwrap_or(0.0);
    let mut samples: Vec<f64> = samples.iter().map(|sample| sample - offset).collect();
    let (sin, cos) = (TAU * hertz / rate).sin_cos();
    for angle in [PI / 8.0, 3.0 * PI / 8.0] {
        let scale = 1.0 / (1.0 + sin * angle.cos());
        let edge = 0.5 * (1.0 + cos) * scale;
        Biquad::<f64>::new([edge, -2.0 * edge, edge], [-2.0 * cos * scale, 2.0 * scale - 1.0])
            .expect("a Butterworth section is stable")
            .process(&mut samples);
    }
    samples
}

/// The frames until another pluck, or until a hand stops the note.
fn note_length(note: &[f64], rate: f64) -> usize {
    let (levels, step) = plucked::envelope(note, rate);
    let top = levels.iter().copied().fold(f64::MIN, f64::max);
    let end = (4..levels.len()).find(|&block| {
        let recent = levels[block - 4..block - 1].iter().copied().fold(f64::MIN, f64::max);
        let plucked = levels[block] > (recent + 9.0).max(top - 25.0);
        // A damped note decays much faster from here on than before.
        let usual = (top - levels[block - 1]) / block as f64;
        let later = levels.get(block + 2..).unwrap_or_default().iter().copied().reduce(f64::max);
        let stopped = later.is_some_and(|later| later < levels[block - 1] - 12.0 - 6.0 * usual);
        plucked || stopped
    });
    end.map_or(note.len(), |block| (block - 1) * step)
}
