//! Writes one score's mix, stems and picture. They appear only once all are complete.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tirando_guitar::Instrument;
use tirando_score::sound_file::{Block, SoundFormat, WriteError, Written};
use tirando_score::{LoudnessMeter, Performer, Piece, PieceOptions};

use super::plan::Task;
use crate::plot::Plot;
use crate::shell::kind::{Kind, has_extension};
use crate::shell::{self, Failure, Output, Progress, interrupt};

/// Less limiting than this is not worth a mention.
const LEAST_LIMITING_DB: f64 = 0.05;

/// What is the same for all scores of a run.
pub(super) struct Settings {
    pub options: PieceOptions,
    pub format: SoundFormat,
    /// The kind of the sound files.
    pub kind: Kind,
    /// Whether a file of another kind may be replaced.
    pub force: bool,
    pub inputs: Vec<PathBuf>,
}

pub(super) fn write(Task { job, stems, piece }: Task, settings: &Settings) -> Result<(), Failure> {
    interrupt::check()?;
    let reopen = || Piece::open(&job.score, &settings.options).map_err(Failure::new);
    let piece = piece.map_or_else(reopen, Ok)?;
    let create = |path: &Path, kind: Kind| {
        let output = Output::create(path, &settings.inputs)?;
        kind.check(path, settings.force).map(|()| output)
    };
    let sound = create(&job.sound, settings.kind)?;
    let picture_kind = |path| if Kind::Png.has_name(path) { Kind::Png } else { Kind::Svg };
    let picture =
        job.picture.as_deref().map(|path| create(path, picture_kind(path))).transpose()?;
    let stems =
        stems.into_iter().map(|(track, path)| Ok((track, create(&path, settings.kind)?, path)));
    let stems = stems.collect::<Result<Vec<_>, Failure>>()?;
    announce(&piece, &job.score);

    let (mix, plot) = write_mix(&piece, &job.score, &sound, &settings.format, picture.is_some())?;
    for (track, output, path) in &stems {
        let progress = progress_for(&job.score);
        let watch = |block: Block| follow(block, &progress);
        let written = piece.write_stem(*track, &mut output.file(), &mix, watch);
        drop(progress);
        warn_all(path, &written.map_err(|error| failure(error, &job.score, output))?);
    }
    if let (Some(output), Some(plot), Some(path)) = (&picture, plot, &job.picture) {
        plot.write(&piece, &job.score, path, output.file())
            .map_err(|error| output.failure(error))?;
    }
    interrupt::check()?;
    sound.commit()?;
    picture.map_or(Ok(()), Output::commit)?;
    let seconds = mix.frames as f64 / f64::from(settings.format.rate);
    shell::note(format_args!("wrote {} ({seconds:.1} s)", job.sound.display()));
    if has_extension(&job.sound, "mid midi musicxml xml ctl") {
        shell::warn(format_args!(
            "{} holds sound; `tirando convert` writes scores",
            job.sound.display()
        ));
    }
    stems.into_iter().try_for_each(|(_, output, path)| {
        output.commit().map(|()| shell::note(format_args!("wrote {}", path.display())))
    })
}

/// Says who plays what, unless the default instrument plays a solo.
fn announce(piece: &Piece, score: &Path) {
    let is_plain = |player: &Performer| matches!(player, Performer::Guitar { instrument, .. } if instrument == Instrument::BUILTIN[0]);
    if piece.fingering.is_some()
        && !piece.tracks.iter().flat_map(|track| &track.players).all(is_plain)
    {
        piece
            .tracks
            .iter()
            .for_each(|track| shell::note(format_args!("{}: track {track}", score.display())));
    }
}

fn write_mix(
    piece: &Piece,
    score: &Path,
    output: &Output,
    format: &SoundFormat,
    has_plot: bool,
) -> Result<(Written, Option<Plot>), Failure> {
    let progress = progress_for(score);
    let mut plot = None;
    let watch = |block: Block| {
        if has_plot && !block.is_measured {
            // Only the last pass is drawn.
            plot.take_if(|_| block.first_frame == 0);
            let plot = plot.get_or_insert_with(|| Plot::new(format.rate, block.min_frames));
            plot.add(block.samples, format.channels());
        }
        follow(block, &progress)
    };
    let written = piece.write_mix(&mut output.file(), format, watch);
    drop(progress);
    let written = written.map_err(|error| failure(error, score, output))?;
    warn_all(score, &written);
    if written.warnings.is_empty() && written.gain.limited_db() >= LEAST_LIMITING_DB {
        shell::note(format_args!(
            "{}: peaks are limited by up to {:.1} dB, to {} dBTP",
            score.display(),
            written.gain.limited_db(),
            LoudnessMeter::CEILING_DBTP
        ));
    }
    // A sound of no length has no blocks.
    Ok((written, plot.or_else(|| has_plot.then(|| Plot::new(format.rate, 0)))))
}

fn progress_for(score: &Path) -> Progress {
    Progress::new(&score.file_name().unwrap_or_default().to_string_lossy())
}

/// Shows how far the sound has come, and stops it at Ctrl-C.
fn follow(block: Block, progress: &Progress) -> ControlFlow<()> {
    progress.set(block.first_frame as f64 / block.min_frames.max(1) as f64);
    if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

fn warn_all(path: &Path, written: &Written) {
    for warning in &written.warnings {
        shell::warn(format_args!("{}: {warning}", path.display()));
    }
}

fn failure(error: WriteError, score: &Path, output: &Output) -> Failure {
    match error {
        WriteError::Piece(error) => Failure::new(error),
        WriteError::Io(error) => output.failure(error),
        WriteError::Stopped => Failure::Interrupted,
        error => Failure::at(score, error),
    }
}
