//! One note of the instrument being fitted: its targets, and the parameters that reach them.

use std::ops::Range;

use tirando_guitar::{KNOCK_BANDS, Note};

use super::{
    brightness::tilted_octaves, planes::Planes, pluck_point::deepest_notch_db, target::Target,
};
use crate::analysis::{
    Series,
    spectrum::{Analyzer, db, peak, power},
};
use crate::calibrate::comb::comb_db;
use crate::calibrate::regression::Position;
use crate::calibrate::survey::{
    measurement::{LEVEL_SECONDS, Partial, mean_level_db, tracks},
    residual::band_hertz,
};
use crate::calibrate::tuning::hertz_of;

/// A decay rate that needs a larger correction than this factor keeps its measured value instead.
const MAX_CORRECTION: f64 = 2.0;
/// A tuner is read in the first second or so after the attack, while the note is strong.
pub(crate) const TUNING_SECONDS: Range<f64> = 0.3..1.5;

#[derive(Clone, Debug)]
pub(crate) struct NoteFit {
    pub position: Position,
    pub knock_db: [f64; KNOCK_BANDS],
    /// The gain that makes it as loud as its neighbours.
    pub gain_db: f64,
    /// What puts it in tune once its attack is over, and most of its glide.
    tuning_cents: f64,
    inharmonicity: f64,
    targets: Vec<Target>,
    pluck_point: f64,
    planes: Planes,
    /// For each target, the level before the pluck point's comb.
    levels_db: Vec<f64>,
    /// For each target, the factor on its decay rates, or `None` once that has passed the limit.
    corrections: Vec<Option<f64>>,
}

impl NoteFit {
    pub fn new(
        position: Position,
        mut targets: Vec<Target>,
        pluck_point: f64,
        inharmonicity: f64,
        planes: Planes,
    ) -> Self {
        let deepest: Vec<f64> = (0..targets.len()).map(|i| deepest_notch_db(&targets, i)).collect();
        let levels_db = (targets.iter_mut().zip(deepest))
            .map(|(target, deepest_db)| {
                let combs = target.partials.clone().map(|index| comb_db(index + 1, pluck_point));
                let comb = mean_level_db(combs);
                target.level_db += (comb - deepest_db).min(0.0);
                let fall_db = target.db_per_second * LEVEL_SECONDS;
                let mean_power =
                    (1.0 - power(-fall_db)) / (fall_db * 0.1 * std::f64::consts::LN_10);
                target.level_db - comb - db(mean_power)
            })
            .collect();
        Self {
            position,
            knock_db: [0.0; KNOCK_BANDS],
            gain_db: -25.0,
            tuning_cents: 0.0,
            inharmonicity,
            pluck_point,
            planes,
            levels_db,
            corrections: vec![Some(1.0); targets.len()],
            targets,
        }
    }

    /// Makes the partials and the knock brighter by so many decibels an octave.
    pub fn tilt(&mut self, tilt: f64) {
        let fundamental = self.series().hertz();
        let partials = self.targets.iter().map(|target| target.hertz).zip(&mut self.levels_db);
        let octaves = (0..).map(|octave| band_hertz(3.0 * f64::from(octave) + 1.5));
        for (hertz, level_db) in partials.chain(octaves.zip(&mut self.knock_db)) {
            *level_db += tilt * tilted_octaves(hertz / fundamental);
        }
    }

    pub fn series(&self) -> Series {
        Series::new(hertz_of(self.position.pitch.into()), self.inharmonicity)
    }

    /// Measures the rendered note as the takes were measured, and corrects the differences.
    pub fn correct(&mut self, sound: &[f64], rate: f64, with_decay: bool) {
        let series = Series::measure(sound, rate, self.series().hertz());
        let tracks = tracks(sound, rate, &series);
        for (index, target) in self.targets.iter().enumerate() {
            let Some(tracks) = tracks.get(target.partials.clone()) else { break };
            let rendered: Vec<Partial> =
                tracks.iter().map(|t| Partial::measure(t, &series)).collect();
            if rendered.iter().all(|partial| partial.snr_db < 8.0) {
                continue;
            }
            let level =
                mean_level_db(rendered.iter().map(|partial| partial.level_db)) - self.gain_db;
            self.levels_db[index] += (target.level_db - level).clamp(-6.0, 4.0);
            if let (true, Some(log_decay_rate)) = (with_decay, rendered[0].log_decay_rate) {
                let step = (target.db_per_second / log_decay_rate.value.exp()).clamp(0.7, 1.4);
                let bounds = MAX_CORRECTION.recip()..=MAX_CORRECTION;
                let correction = self.corrections[index].map(|factor| factor * step);
                self.corrections[index] = correction.filter(|factor| bounds.contains(factor));
            }
        }
    }

    /// Puts the rendered note in tune.
    pub fn tune(&mut self, sound: &[f64], rate: f64) {
        let wanted = self.series().hertz();
        let sharp_cents = settled_hertz(sound, rate, wanted)
            .map_or(0.0, |hertz| 1200.0 * (hertz / wanted).log2());
        self.tuning_cents = (self.tuning_cents - sharp_cents).clamp(-25.0, 25.0);
    }

    pub fn note(&self) -> Note {
        let mut planes = self.planes.clone();
        for (decay_rates, correction) in planes.decay_rates.iter_mut().zip(&self.corrections) {
            *decay_rates = decay_rates.map(|rate| rate * correction.unwrap_or(1.0));
        }
        let mut note = Note::default();
        note.pitch = self.position.pitch;
        note.partials_db = (self.targets.iter().zip(&self.levels_db))
            .flat_map(|(target, level)| target.partials.clone().map(move |_| level + self.gain_db))
            .map(|level| level.clamp(-140.0, 6.0) as f32)
            .collect();
        note.pluck_point = self.pluck_point as f32;
        note.in_mix = planes.share as f32;
        note.inharmonicity = self.inharmonicity as f32;
        note.detune_cents = planes.detune_cents as f32;
        note.tuning_cents = self.tuning_cents as f32;
        note.horizontal = planes.decay(0, &self.targets);
        note.vertical = planes.decay(1, &self.targets);
        note.knock_db = self.knock_db.map(|gain| (gain + self.gain_db).clamp(-120.0, 20.0) as f32);
        note
    }
}

/// The frequency of the partial near `hertz`, over [`TUNING_SECONDS`]. A track's short windows would
/// be up to a cent off.
fn settled_hertz(sound: &[f64], rate: f64, hertz: f64) -> Option<f64> {
    let frame = |seconds: f64| (seconds * rate) as usize;
    let start = frame(TUNING_SECONDS.start);
    let mut analyzer = Analyzer::hann(frame(TUNING_SECONDS.end) - start, 4.0);
    let (powers, bin_hertz) = (analyzer.power(sound, start as isize), analyzer.bin_hertz(rate));
    let centre = hertz / bin_hertz;
    peak(&powers, centre, 0.02 * centre).map(|(bin, _)| bin * bin_hertz)
}
