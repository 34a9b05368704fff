//! What a known instrument leads us to expect of the recorded one, where the takes say little.

use tirando_guitar::{Instrument, KNOCK_BANDS, Note, StringModel, tunings};

use super::{
    envelope::Envelope,
    measurement::{LEVEL_SECONDS, Measurement, groups, mean_level_db, total_level_db},
};
use crate::analysis::{
    Series,
    spectrum::{mean, median, weighted_mean},
};
use crate::calibrate::comb::comb_db;
use crate::calibrate::take::Take;
use crate::calibrate::tuning::{RecordedTuning, hertz_of};

/// The standard deviations of the smoothing: over pitch, and over octaves of partial number.
const SEMITONES: f64 = 4.0;
const OCTAVES: f64 = 0.35;
/// In choosing the nearest instrument, a factor of e in decay rates counts as so many decibels.
const DB_PER_LOG_RATE: f64 = 15.0;

// With no known instrument, this is how a pitch changes when it moves up a thicker string. It is half
// of what 84 such pairs of notes on a ukulele and 6 on a classical guitar show; the regression finds
// the other half as the difference between the strings.
/// What each fret adds to the logarithm of the first partial's decay rate.
const LOG_RATE_PER_FRET: f64 = 0.025;
/// What it adds on top of that for each octave of partials, up to the eighth partial.
const LOG_RATE_PER_FRET_OCTAVE: f64 = 0.01;
/// What it adds to the level for each such octave.
const TILT_DB_PER_FRET: f64 = -0.15;
/// Those pairs are up to nine frets apart, so the change levels off there.
const MEASURED_FRETS: f64 = 9.0;

/// A group of partials, as a take would show it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expected {
    pub level_db: f64,
    pub log_decay_rate: f64,
}

pub(crate) struct Prior<'a> {
    tuning: &'a RecordedTuning,
    pub instrument: Option<&'a Instrument>,
    /// For each string of the recorded instrument, the notes of the known one.
    strings: Vec<Vec<KnownNote>>,
}

struct KnownNote {
    pitch: f32,
    /// Each group's first partial, as an index, and its values.
    groups: Vec<(usize, Expected)>,
    /// Relative to the note's partials.
    knock_db: [f64; KNOCK_BANDS],
}

impl<'a> Prior<'a> {
    /// The candidate whose notes are most like the takes.
    pub fn nearest(
        candidates: impl Iterator<Item = &'a Instrument>,
        tuning: &'a RecordedTuning,
        takes: &[Take],
        measurements: &[Measurement],
    ) -> Self {
        let alike =
            candidates.filter(|known| tunings::is_bass(&known.tuning()) == tuning.is_bass());
        let priors = alike.map(|known| Self::new(known, tuning));
        let distances = priors.map(|prior| (prior.distance_db(takes, measurements), prior));
        let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or(Self { tuning, instrument: None, strings: Vec::new() }, |(_, prior)| prior)
    }

    fn new(known: &'a Instrument, tuning: &'a RecordedTuning) -> Self {
        let retuned = known.retuned(&tuning.open_pitches);
        let notes = |string: &StringModel| {
            string.notes.iter().map(|note| KnownNote::new(known, string, note)).collect()
        };
        Self {
            tuning,
            instrument: Some(known),
            strings: retuned.strings.iter().map(notes).collect(),
        }
    }

    /// Levels under 400 Hz are left out, since they depend most on the microphone.
    fn distance_db(&self, takes: &[Take], measurements: &[Measurement]) -> f64 {
        let distance = |(take, measured): (&Take, &Measurement)| {
            let partials =
                measured.partials.iter().enumerate().take(16).filter(|(_, p)| p.is_clear());
            let (mut levels, mut rates) = (Vec::new(), Vec::new());
            for (index, partial) in partials {
                let usual = self.usual(take.string, take.pitch, index);
                if take.series.partial_hertz(index + 1) > 400.0 {
                    levels.push(partial.level_db - usual.level_db);
                }
                rates.extend(
                    partial.log_decay_rate.map(|rate| (rate.value - usual.log_decay_rate).abs()),
                );
            }
            let offset = median(levels.iter().copied())?;
            Some(
                mean(levels.iter().map(|level| (level - offset).abs()))?
                    + DB_PER_LOG_RATE * mean(rates)?,
            )
        };
        mean(takes.iter().zip(measurements).filter_map(distance)).unwrap_or(0.0)
    }

    /// The notes of a string, with their weights in an average around a pitch.
    fn around(&self, string: u8, pitch: f32) -> impl Iterator<Item = (&KnownNote, f64)> {
        let notes = self.strings.get(usize::from(string) - 1).map_or(&[][..], Vec::as_slice);
        let centre = self.note(string, pitch).map_or(pitch, |note| note.pitch);
        let weighted =
            notes.iter().map(move |note| (note, bell(f64::from(note.pitch - centre) / SEMITONES)));
        weighted.filter(|(_, weight)| *weight > 0.05)
    }

    fn note(&self, string: u8, pitch: f32) -> Option<&KnownNote> {
        let notes = self.strings.get(usize::from(string) - 1)?.iter();
        notes.min_by(|a, b| (a.pitch - pitch).abs().total_cmp(&(b.pitch - pitch).abs()))
    }

    /// What instruments of the known one's kind have: its values, smoothed over notes and partials.
    pub fn usual(&self, string: u8, pitch: f32, index: usize) -> Expected {
        let octaves = |index: usize| (index as f64 + 1.0).log2();
        let (mut sum, mut total) = (Expected::default(), 0.0);
        for (note, note_weight) in self.around(string, pitch) {
            let centre = index.min(note.groups.last().map_or(0, |group| group.0));
            for (other, value) in
                note.groups.iter().filter(|g| g.0 <= 2 * centre + 1 && centre <= 2 * g.0 + 1)
            {
                let weight = note_weight * bell((octaves(*other) - octaves(centre)) / OCTAVES);
                sum.level_db += weight * value.level_db;
                sum.log_decay_rate += weight * value.log_decay_rate;
                total += weight;
            }
        }
        if total > 0.0 {
            return Expected {
                level_db: sum.level_db / total,
                log_decay_rate: sum.log_decay_rate / total,
            };
        }
        let higher =
            self.tuning.open(self.tuning.string_with_lowest_fret(pitch)) - self.tuning.open(string);
        let frets = MEASURED_FRETS * (f64::from(higher) / MEASURED_FRETS).tanh();
        let octaves = octaves(index).min(3.0);
        Expected {
            level_db: frets * TILT_DB_PER_FRET * octaves,
            log_decay_rate: frets * (LOG_RATE_PER_FRET + LOG_RATE_PER_FRET_OCTAVE * octaves),
        }
    }

    /// The known instrument's own values, for the group that starts at this index.
    pub fn exact(&self, string: u8, pitch: f32, index: usize) -> Option<Expected> {
        let note = self.note(string, pitch).filter(|note| note.pitch == pitch)?;
        note.groups.iter().find(|group| group.0 == index).map(|group| group.1)
    }

    /// The usual gain on the knock in an octave. Only its change from note to note has a meaning.
    pub fn knock_db(&self, string: u8, pitch: f32, octave: usize) -> f64 {
        let gains =
            self.around(string, pitch).map(|(note, weight)| (note.knock_db[octave], weight));
        weighted_mean(gains).unwrap_or(0.0)
    }
}

impl KnownNote {
    fn new(known: &Instrument, string: &StringModel, note: &Note) -> Self {
        let series = Series::new(hertz_of(note.pitch.into()), note.inharmonicity.into());
        let partial = |(index, &start_db): (usize, &f32)| {
            let envelope =
                Envelope::of(known, string, note, index + 1, series.partial_hertz(index + 1));
            let level_db = f64::from(start_db) + comb_db(index + 1, note.pluck_point.into());
            (level_db + envelope.mean_db(LEVEL_SECONDS), envelope.db_per_second().ln())
        };
        let partials: Vec<(f64, f64)> = note.partials_db.iter().enumerate().map(partial).collect();
        let total_db = total_level_db(partials.iter().map(|partial| partial.0));
        let groups = groups(partials.len()).map(|group| {
            let own = &partials[group.clone()];
            let level_db =
                (mean_level_db(own.iter().map(|partial| partial.0)) - total_db).max(-90.0);
            let log_decay_rate = mean(own.iter().map(|partial| partial.1)).unwrap_or(0.0);
            (group.start, Expected { level_db, log_decay_rate })
        });
        let knock_db = note.knock_db.map(|gain| f64::from(gain) - total_db);
        Self { pitch: note.pitch, groups: groups.collect(), knock_db }
    }
}

fn bell(deviations: f64) -> f64 {
    (-0.5 * deviations * deviations).exp()
}
