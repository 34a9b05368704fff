//! Finds the body's modes: the peaks of its response, except those of sympathetic open strings.

use std::f64::consts::PI;

use tirando_guitar::{Body, Mode, NoiseBand};

use crate::analysis::{
    Line,
    spectrum::{db, mean, median, power, vertex},
};
use crate::calibrate::note_renderer::RATE;
use crate::calibrate::survey::{
    residual,
    response::{BINS, BodyResponse, WINDOW_SECONDS, bin_hertz},
};
use crate::pencil::DampedSine;

const MAX_MODES: usize = 40;
/// Wood has a quality factor of 100 at most, and so falls 60 dB within this many cycles.
const MAX_CYCLES: f64 = 220.0;
/// Even a dry room rings this long, so a mode may too, however many cycles that is.
const ROOM_SECONDS: f64 = 0.35;
/// No air mode rings longer than this.
const AIR_MODE_SECONDS: f64 = 0.8;
/// A peak with a longer decay time is an open string or the room's noise.
const LINGERING_SECONDS: f64 = 1.2;
/// By this time the body has decayed by 25 dB or more, and such peaks can be measured.
const LATE_SECONDS: f64 = 0.33;

/// Used if nothing is known of the body: a guitar's usual frequencies, too quiet to hear.
pub(crate) const FAINT_RESONATORS: [Mode; 2] =
    [Mode::new(99.0, 0.4, -90.0), Mode::new(198.0, 0.25, -90.0)];

/// The peaks of a response by rising frequency, with levels relative to a note's partials.
#[derive(Default)]
pub(crate) struct Peaks {
    pub modes: Vec<Mode>,
    /// Open strings that ring in sympathy. In the knock they would sound on under a damping hand,
    /// and in any tuning, so the guitar's coupling produces them instead.
    pub lingering: Vec<Mode>,
}

pub(crate) fn find(response: &BodyResponse) -> Peaks {
    let early: Vec<Option<f64>> = (0..BINS).map(|bin| response.early_db(bin)).collect();
    let peak = |bin: usize| {
        let level = early[bin]?;
        let is_maximum = early[bin - 4..=bin + 4].iter().flatten().all(|&other| other <= level);
        let around = early[bin.saturating_sub(14)..].iter().take(29).flatten().copied();
        let prominence = level - median(around)?;
        let (offset, _) = vertex(early[bin - 1]?, level, early[bin + 1]?);
        let hertz = bin_hertz(bin as f64 + offset);
        (is_maximum && prominence > 1.5).then_some((level + prominence, bin, hertz))
    };
    let mut maxima: Vec<_> = (4..BINS - 4).filter_map(peak).collect();
    maxima.sort_by(|a, b| b.0.total_cmp(&a.0));
    maxima.truncate(MAX_MODES);
    maxima.sort_by_key(|top| top.1);

    let mut peaks = Peaks::default();
    for (_, bin, hertz) in maxima {
        let mode = |line: Line| {
            let level_db = line.level_db - window_gain_db(line.db_per_second);
            Mode::new(hertz as f32, (60.0 / line.db_per_second) as f32, level_db as f32)
        };
        let (wood, lingering) = split_decay(&response.decay(bin), hertz);
        peaks.modes.extend(wood.map(mode));
        peaks.lingering.extend(lingering.map(mode));
    }
    peaks
}

/// Splits a peak's `(seconds, decibels)` points into a fast decay of the wood and a lingering one.
fn split_decay(decay: &[(f64, f64)], hertz: f64) -> (Option<Line>, Option<Line>) {
    let late = Line::through(decay.iter().copied().filter(|point| point.0 > LATE_SECONDS));
    let lingering = late
        .filter(|line| line.db_per_second < 60.0 / LINGERING_SECONDS)
        .map(|line| Line { db_per_second: line.db_per_second.max(3.0), ..line });
    let above = |&(seconds, level): &(f64, f64)| {
        let rest = power(level) - lingering.map_or(0.0, |line| power(line.at(seconds)));
        (rest > 0.5 * power(level)).then(|| (seconds, db(rest)))
    };
    let points: Vec<(f64, f64)> = decay.iter().map_while(above).collect();
    let strong = points.iter().take_while(|point| point.0 < 0.11 || point.1 > points[0].1 - 20.0);
    let longest_seconds = (MAX_CYCLES / hertz).clamp(ROOM_SECONDS, AIR_MODE_SECONDS);
    let wood = Line::through(strong.copied()).map(|line| Line {
        level_db: points[0].1,
        db_per_second: line.db_per_second.clamp(60.0 / longest_seconds, 400.0),
    });
    (wood, lingering)
}

/// Moves the air mode, and the top's first mode about an octave higher, into the two resonators.
///
/// A pickup records a thump but no such modes. Two bands of its noise are then used instead.
pub(crate) fn choose_resonators(body: &mut Body, lowest_hertz: f32) {
    let mut strongest = |low: f32, high: f32| {
        let as_mode = |band: &NoiseBand| Mode::new(band.hertz, band.decay_seconds, band.level_db);
        let parts = body.modes.iter().copied().chain(body.noise.iter().map(as_mode)).enumerate();
        let energy = |mode: &Mode| mode.level_db + 10.0 * mode.decay_seconds.log10();
        let inside = parts.filter(|(_, mode)| (low..high).contains(&mode.hertz));
        // A true mode is always preferred.
        let score = |(index, mode): &(usize, Mode)| {
            energy(mode) + if *index < body.modes.len() { 200.0 } else { 0.0 }
        };
        let (index, mode) = inside.max_by(|a, b| score(a).total_cmp(&score(b)))?;
        match index.checked_sub(body.modes.len()) {
            Some(index) => _ = body.noise.remove(index),
            None => _ = body.modes.remove(index),
        }
        Some(mode)
    };
    // A guitar's air mode is a little above its lowest string, and a ukulele's a little below.
    let lowest = lowest_hertz.clamp(80.0, 220.0);
    let air = strongest(lowest, 1.6 * lowest).unwrap_or(FAINT_RESONATORS[0]);
    let top =
        strongest(1.5 * air.hertz, (2.6 * air.hertz).min(700.0)).unwrap_or(FAINT_RESONATORS[1]);
    body.resonators = [air, top];
}

/// Moves what belongs to the recording rather than the guitar into the body's room: noise that
/// outlasts the wood, and the boom that a close microphone picks up around the air mode.
pub(crate) fn separate_room(body: &mut Body, lowest_hertz: f32) {
    let is_room = |band: &mut NoiseBand| {
        f64::from(band.decay_seconds) > ROOM_SECONDS
            || band.hertz < 1.8 * lowest_hertz.clamp(80.0, 150.0)
    };
    body.room.noise = body.noise.extract_if(.., is_room).collect();
}

/// The sound of the modes alone, for a little longer than the knock is measured.
pub(crate) fn ring(modes: &[Mode]) -> Vec<f64> {
    let mut sound = vec![0.0; ((residual::SECONDS + 0.1) * f64::from(RATE)) as usize];
    // Neighbouring modes start in opposite directions.
    for (mode, phase) in modes.iter().zip([-0.5 * PI, 0.5 * PI].into_iter().cycle()) {
        let (hertz, decay_seconds) = (mode.hertz.into(), mode.decay_seconds.into());
        let amplitude = power(0.5 * f64::from(mode.level_db));
        let sine = DampedSine { hertz, decay_seconds, amplitude, phase };
        sound.iter_mut().zip(sine.samples(RATE.into())).for_each(|(sum, sample)| *sum += sample);
    }
    sound
}

/// The level that the window shows for a mode that starts with it at 0 dB.
fn window_gain_db(db_per_second: f64) -> f64 {
    let weighted = (0..32).map(|step| {
        let share = (f64::from(step) + 0.5) / 32.0;
        2.0 * (PI * share).sin().powi(2) * power(-0.5 * db_per_second * share * WINDOW_SECONDS)
    });
    2.0 * db(mean(weighted).unwrap_or(1.0))
}
