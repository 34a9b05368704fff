//! What a run will read and write, settled for all its scores before the first is played.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use tirando_score::{Piece, Track};

use super::names::{Job, Names};
use crate::shell::{Failure, panic};

/// Pieces wait for their turn in memory until they have this many commands and notes together,
/// which take about 100 MB. The others are read again.
const MAX_WAITING_EVENTS: usize = 1_000_000;
/// A piece's instrument takes about as much memory as this many commands.
const INSTRUMENT_EVENTS: usize = 2000;

pub(super) struct Plan {
    /// A task for each score that could be read.
    pub tasks: Vec<Task>,
    /// The files that any of the scores is made from, none of which may be overwritten.
    pub inputs: Vec<PathBuf>,
}

pub(super) struct Task {
    pub job: Job,
    /// The number of each track that gets a file of its own, and that file.
    pub stems: Vec<(usize, PathBuf)>,
    /// None if it has to be read again.
    pub piece: Option<Piece>,
}

/// What is kept of a score that has been read.
struct Summary {
    stem_tracks: Vec<Track>,
    files: Vec<PathBuf>,
    piece: Option<Piece>,
}

impl Plan {
    /// Reads every score with `open`, and reports those that fail.
    pub fn new(
        jobs: Vec<Job>,
        mut names: Names,
        has_stems: bool,
        open: impl Fn(&Job) -> Result<Piece, Failure> + Sync,
    ) -> Self {
        let waiting_events = AtomicUsize::new(0);
        let summarize = |job: &Job| {
            let piece =
                panic::catch(Some(&job.score), || open(job)).map_err(Failure::report).ok()?;
            let notes: usize = piece.tracks.iter().map(|track| track.notes).sum();
            let events = INSTRUMENT_EVENTS + piece.script.events.len() + notes;
            let has_room = waiting_events.fetch_add(events, Ordering::Relaxed) < MAX_WAITING_EVENTS;
            // A pipe can be read only once.
            let is_kept = has_room || !piece.files().all(|file| file.is_file());
            Some(Summary {
                stem_tracks: piece
                    .tracks
                    .iter()
                    .filter(|track| has_stems && track.is_heard())
                    .cloned()
                    .collect(),
                files: piece.files().map(PathBuf::from).collect(),
                piece: is_kept.then_some(piece),
            })
        };
        let summaries: Vec<_> = jobs.par_iter().with_max_len(1).map(summarize).collect();

        let mut inputs = BTreeSet::from_iter(jobs.iter().map(|job| job.score.clone()));
        let mut tasks = Vec::new();
        for (job, summary) in jobs.into_iter().zip(summaries) {
            let Some(Summary { stem_tracks, files, piece }) = summary else { continue };
            inputs.extend(files);
            let numbers = stem_tracks.iter().map(|track| track.number);
            let stems = numbers.zip(names.stems(&job.sound, &stem_tracks)).collect();
            tasks.push(Task { job, stems, piece });
        }
        Self { tasks, inputs: inputs.into_iter().collect() }
    }
}
