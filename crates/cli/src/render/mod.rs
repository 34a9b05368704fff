//! `tirando render`.

mod encoder;
mod flac;
mod names;
mod plan;
mod take;

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tirando_guitar::{Instrument, Renderer};
use tirando_score::{GainCurve, LoudnessMeter, Performer, Piece, PieceOptions};

use crate::piece::{self, Options};
use crate::plot::{self, Plot};
use crate::shell::kind::{Kind, has_extension};
use crate::shell::{self, Failure, Output, interrupt, panic, values};
use encoder::{FileType, Format, Layout};
use names::{Job, Names};
use plan::{Plan, Task};
use take::{Session, Take};

/// A loudness that is missed by less than this is met.
const LOUDNESS_TOLERANCE_LU: f64 = 0.1;
/// Integer output that would clip is scaled to this peak: half a decibel under full scale.
const SCALED_PEAK: f32 = 0.944;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tirando render piece.mid
  tirando render piece.mid --humanize 0.7 --room 0.3 -o take1.wav
  tirando render song.gp5 --instrument steel --track 2 --plot song.png
  tirando render song.gp5 --mute 1 --bars 9-16 --repeat 4 --bpm 70 -o practice.mp3
  tirando render chords.txt --pattern D-DU-UDU --loudness -16 -o song.flac
  tirando render tab.txt --tuning \"D2 A2 D3 G3 B3 E4\" --capo 2
  tirando render scores/*.mid -o sounds")]
pub struct Args {
    /// MIDI, MusicXML, Guitar Pro, text tablature, chord sheets, SKINI, Csound scores or control scripts
    #[arg(required = true, value_name = "SCORE")]
    scores: Vec<PathBuf>,
    /// The .wav, .flac or .mp3 file, - for standard output, or a folder [default: the score's name with .wav]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The type of sound file [default: as the output's name says, or else wav]
    #[arg(long, value_enum, value_name = "TYPE", ignore_case = true)]
    to: Option<FileType>,
    /// Replace a file of another kind
    #[arg(long)]
    force: bool,
    /// The sample rate
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = values::rate())]
    rate: u32,
    /// How samples are stored; integers are scaled down as a whole where they would clip
    #[arg(long, value_enum, default_value_t = Format::I24, ignore_case = true)]
    format: Format,
    /// Write one channel
    #[arg(long)]
    mono: bool,
    /// Bring the sound to this loudness, such as -16, with its true peak under -1 dB
    #[arg(long, value_name = "LUFS", allow_negative_numbers = true, value_parser = values::number(-60.0..=-5.0))]
    loudness: Option<f64>,
    /// Also write a file for each track
    #[arg(long)]
    stems: bool,
    /// Play drums, voices and keys from this SoundFont 2 bank
    #[arg(long, value_name = "BANK.sf2")]
    soundfont: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    /// Draw waveform, spectrogram and the notes by string, as .png or .svg
    #[arg(long, value_name = "PICTURE", value_parser = plot::parse_path)]
    plot: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref();
    let by_name = output.filter(|path| !path.is_dir()).map(FileType::of).transpose()?.flatten();
    if args.to.zip(by_name).is_some_and(|(to, by_name)| to != by_name) {
        return Err(Failure::Usage(
            "--to and the name after -o ask for different types of file".into(),
        ));
    } else if args.stems && output == Some(Path::new("-")) {
        return Err(Failure::Usage(
            "--stems writes several files, which standard output cannot take".into(),
        ));
    }
    let file_type = args.to.or(by_name).unwrap_or(FileType::Wav);
    let layout =
        Layout { file_type, rate: args.rate, format: args.format, mono: args.mono }.check()?;
    let mut names = Names::default();
    let jobs = names.jobs(&args.scores, output, args.plot.as_deref(), file_type)?;
    if let Some(name) = args.options.arrangement.instrument().filter(|_| jobs.len() > 1) {
        Instrument::find(Some(&name)).map_err(Failure::new)?;
    }
    let mut options = args.options.to_piece_options();
    options.separate_tracks = args.stems;
    options.soundfont.clone_from(&args.soundfont);
    let open = |job: &Job| piece::open_with(&job.score, &args.options, &options);
    let Plan { tasks, inputs } = Plan::new(jobs, names, args.stems, open);

    let is_written = |task: Task| {
        let score = task.job.score.clone();
        let outcome = panic::catch(Some(&score), || render(task, &inputs, args, &options, layout));
        match outcome {
            Ok(()) => true,
            Err(Failure::Interrupted) => false,
            Err(failure) => {
                failure.report();
                false
            }
        }
    };
    let written = tasks.into_par_iter().with_max_len(1).map(is_written).filter(|&it| it).count();
    interrupt::check()?;
    if written < args.scores.len() { Err(Failure::Reported) } else { Ok(()) }
}

fn render(
    Task { job, stems, piece }: Task,
    inputs: &[PathBuf],
    args: &Args,
    options: &PieceOptions,
    layout: Layout,
) -> Result<(), Failure> {
    interrupt::check()?;
    let piece = piece.map_or_else(|| Piece::open(&job.score, options).map_err(Failure::new), Ok)?;
    let create = |path: &Path, kind: Kind| {
        let output = Output::create(path, inputs)?;
        kind.check(path, args.force).map(|()| output)
    };
    let sound = create(&job.sound, layout.file_type.kind())?;
    let picture_kind = |path| if Kind::Png.has_name(path) { Kind::Png } else { Kind::Svg };
    let picture =
        job.picture.as_deref().map(|path| create(path, picture_kind(path))).transpose()?;
    let stems = stems
        .into_iter()
        .map(|(track, path)| Ok((track, create(&path, layout.file_type.kind())?, path)));
    let stems = stems.collect::<Result<Vec<_>, Failure>>()?;
    announce(&piece, &job.score);

    let session = Session { score: &job.score, layout };
    let (take, gain, plot) =
        record_mix(&session, &piece, args.loudness, &sound, picture.is_some())?;
    for (track, output, path) in &stems {
        let stem = piece.stem(*track, layout.rate, take.frames).map_err(Failure::new)?;
        if layout.clips(session.record(stem, &gain, output, *track as u64, None)?.peak) {
            shell::warn(format_args!(
                "{}: clips, although the mix does not; try --format f32",
                path.display()
            ));
        }
    }
    if let (Some(output), Some(plot), Some(path)) = (&picture, plot, &job.picture) {
        plot.write(&piece, &job.score, path, output.file())
            .map_err(|error| output.failure(error))?;
    }
    interrupt::check()?;
    sound.commit()?;
    picture.map_or(Ok(()), Output::commit)?;
    let seconds = take.frames as f64 / f64::from(args.rate);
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

/// Writes the whole piece, and gives the gain that it took. The same script gives the same samples,
/// so a second pass needs no memory of the first.
fn record_mix(
    session: &Session,
    piece: &Piece,
    loudness: Option<f64>,
    output: &Output,
    has_plot: bool,
) -> Result<(Take, GainCurve, Option<Plot>), Failure> {
    let (score, layout) = (session.score.display(), session.layout);
    let mix = || {
        let mix = piece.mix(layout.rate).map_err(Failure::new)?;
        layout.check_size(mix.min_frames()).map_err(|error| Failure::at(session.score, error))?;
        Ok::<_, Failure>(mix)
    };
    let record = |gain: GainCurve| {
        let mix = mix()?;
        let mut plot = has_plot.then(|| Plot::new(layout.rate, mix.min_frames()));
        Ok::<_, Failure>((session.record(mix, &gain, output, 0, plot.as_mut())?, gain, plot))
    };
    let mut gain = GainCurve::constant(1.0);
    if let Some(lufs) = loudness {
        gain = session.measure(mix()?)?.gain_for(lufs);
        let ceiling = LoudnessMeter::CEILING_DBTP;
        match (gain.lufs(), gain.limited_db()) {
            (None, _) => shell::warn(format_args!(
                "{score}: too quiet to have a loudness, and left as it is"
            )),
            (Some(reached), limited) if reached < lufs - LOUDNESS_TOLERANCE_LU => {
                shell::warn(format_args!(
                    "{score}: reaches only {reached:.1} LUFS, with peaks limited by {limited:.1} dB to {ceiling} dBTP"
                ))
            }
            (_, limited @ 0.05..) => shell::note(format_args!(
                "{score}: peaks are limited by up to {limited:.1} dB, to {ceiling} dBTP"
            )),
            _ => {}
        }
    }
    let mut recorded = record(gain)?;
    if layout.clips(recorded.0.peak) {
        let factor = SCALED_PEAK / recorded.0.peak;
        recorded = record(GainCurve::constant(factor))?;
        shell::warn(format_args!(
            "{score}: scaled down by {:.1} dB, as it would clip",
            -20.0 * factor.log10()
        ));
    }
    if recorded.0.was_faded_out {
        shell::warn(format_args!(
            "{score}: still sounding {} s after the last event, and faded out; --length sets the end",
            Renderer::MAX_TAIL_SECONDS
        ));
    }
    Ok(recorded)
}
