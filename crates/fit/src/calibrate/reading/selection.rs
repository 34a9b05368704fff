//! Goes through the files, and keeps the best takes, in memory that does not grow with their number.

use rayon::prelude::*;

use super::{file_notes, overview::Overview, playing, plucked};
use crate::calibrate::limits::MAX_TAKES;
use crate::calibrate::take::{Setting, SkipReason, Skipped, Take};
use crate::calibrate::tuning::pitch_of;
use crate::recording::Sound;

/// Files are opened until they hold so many samples, and are then searched side by side.
const BATCH_SAMPLES: usize = 1 << 21;
/// Past so many skipped plucks, only one of each file is listed.
const MAX_LISTED: usize = 1000;
/// Outlines are kept until they have so many steps, which is eleven hours.
const MAX_OUTLINE_STEPS: usize = 1_000_000;

#[derive(Default)]
pub(crate) struct Selection {
    pub takes: Vec<Take>,
    pub skipped: Vec<Skipped>,
    /// How many files held plucks.
    pub files: usize,
    pub overviews: Vec<Overview>,
}

impl Selection {
    /// `progress` receives the share of the files that is done.
    pub fn gather<'a, S: Sound>(
        files: impl ExactSizeIterator<Item = (&'a str, Result<S, SkipReason>)>,
        as_recorded: bool,
        progress: impl Fn(f64),
    ) -> Self {
        let count = files.len();
        let mut selection = Self::default();
        let mut batch = Vec::new();
        let mut samples = 0;
        for (done, (name, sound)) in (1..).zip(files) {
            samples += sound.as_ref().map_or(0, S::held_samples);
            batch.push((name, sound));
            if samples >= BATCH_SAMPLES || done == count {
                selection.add(std::mem::take(&mut batch), as_recorded);
                samples = 0;
                progress(done as f64 / count as f64);
            }
        }
        selection
    }

    fn add<S: Sound>(&mut self, batch: Vec<(&str, Result<S, SkipReason>)>, as_recorded: bool) {
        let search = |(name, sound): (_, Result<S, SkipReason>)| {
            let found = sound.and_then(|sound| {
                let takes = file_notes::find(name, &sound, as_recorded)?;
                Ok((takes, Overview::new(name, &sound), sound))
            });
            (name, found)
        };
        let mut sounds = Vec::new();
        for (name, found) in batch.into_par_iter().map(search).collect::<Vec<_>>() {
            match found {
                Ok((takes, overview, sound)) => {
                    let file = sounds.len();
                    self.takes.extend(takes.into_iter().map(|take| Take { file, ..take }));
                    sounds.push(sound);
                    self.files += 1;
                    let steps: usize = self.overviews.iter().map(|it| it.peaks.len()).sum();
                    self.overviews.extend((steps < MAX_OUTLINE_STEPS).then_some(overview));
                }
                Err(reason) => self.skipped.push(Skipped::file(name, reason)),
            }
        }
        if self.takes.iter().any(|take| !take.label.has_technique) {
            self.skip_if(|take| take.label.has_technique, || SkipReason::Technique);
        }
        self.remove_surplus();
        for (file, sound) in sounds.iter().enumerate() {
            let is_empty = |take: &&mut Take| take.recording.samples().is_empty();
            let own = self.takes.iter_mut().filter(|take| take.file == file).filter(is_empty);
            file_notes::fill(&mut own.collect::<Vec<_>>(), sound, as_recorded);
        }
    }

    /// Skips the takes that come from music, and those that seem to be chords beside the others.
    pub fn remove_playing(&mut self, has_tuning: bool) {
        let unusable = playing::unusable(&self.takes, has_tuning);
        let music = self.takes.extract_if(.., |take| unusable.contains(&take.setting));
        let mut names: Vec<String> = music.map(|take| take.name).collect();
        names.dedup();
        self.skipped.extend(names.iter().map(|name| Skipped::file(name, SkipReason::Music)));
        let is_chord = |file: &&Skipped| matches!(file.reason, SkipReason::NotOneString);
        let are_mostly_chords = self.skipped.iter().filter(is_chord).count() >= self.takes.len();
        if are_mostly_chords || plucked::are_clean(&self.takes) {
            self.skip_if(plucked::is_suspect, || SkipReason::NotOneString);
        }
    }

    /// Moves the takes that are unwanted to the skipped ones.
    fn skip_if(&mut self, mut is_unwanted: impl FnMut(&Take) -> bool, why: fn() -> SkipReason) {
        for take in self.takes.extract_if(.., |take| is_unwanted(take)) {
            // Searched from the end, where a file's other plucks are.
            let is_named = || self.skipped.iter().rev().any(|other| other.name == take.name);
            if self.skipped.len() < MAX_LISTED || !is_named() {
                self.skipped.push(Skipped::take(take, why()));
            }
        }
    }

    /// Skips the takes over the limit: first those from music, then the worse repeats of a note.
    fn remove_surplus(&mut self) {
        let note = |take: &Take| (pitch_of(take.hertz()).round() as i32, take.label.string);
        let is_music = |take: &Take| matches!(take.setting, Setting::Music | Setting::Chords);
        let faults = |take: &Take| {
            let strength = take.label.steps_from_forte();
            (is_music(take), plucked::is_suspect(take), take.is_clipped(), strength)
        };
        let takes = &self.takes;
        let mut order: Vec<usize> = (0..takes.len()).collect();
        order.sort_by_key(|&index| (note(&takes[index]), faults(&takes[index])));
        let notes = order.chunk_by(|&a, &b| note(&takes[a]) == note(&takes[b]));
        let mut ranked: Vec<_> = notes.flat_map(|note| note.iter().enumerate()).collect();
        ranked.sort_by_key(|&(repeat, &index)| (is_music(&takes[index]), repeat));
        let mut is_surplus = vec![false; takes.len()];
        ranked.iter().skip(MAX_TAKES).for_each(|&(_, &index)| is_surplus[index] = true);
        let mut is_surplus = is_surplus.into_iter();
        self.skip_if(|_| is_surplus.next() == Some(true), || SkipReason::Surplus);
    }
}
