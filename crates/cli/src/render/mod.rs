//! `tirando render`.

mod file_type;
mod names;
mod plan;
mod write;

use std::path::PathBuf;

use rayon::prelude::*;
use tirando_guitar::Instrument;
use tirando_score::sound_file::{SampleFormat, SoundFormat};

use crate::piece::{self, MixFlags};
use crate::plot;
use crate::shell::{Failure, Output, interrupt, panic, values};
use file_type::FileType;
use names::{Job, Names};
use plan::{Plan, Task};
use write::Settings;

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
    #[arg(long, default_value = "i24", ignore_case = true, value_parser = values::sample_format())]
    format: SampleFormat,
    /// Write one channel
    #[arg(long)]
    mono: bool,
    /// Bring the sound to this loudness, such as -16, with its true peak under -1 dB
    #[arg(long, value_name = "LUFS", allow_negative_numbers = true, value_parser = values::number(-60.0..=-5.0))]
    loudness: Option<f64>,
    /// Also write a file for each track
    #[arg(long)]
    stems: bool,
    #[command(flatten)]
    flags: MixFlags,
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
    } else if args.stems && output.is_some_and(Output::is_stream) {
        return Err(Failure::Usage(
            "--stems writes several files, which standard output, a pipe or a device cannot take"
                .into(),
        ));
    }
    let file_type = args.to.or(by_name).unwrap_or(FileType::Wav);
    let mut format = SoundFormat::default();
    format.file_type = file_type.into();
    format.rate = args.rate;
    format.samples = args.format;
    format.mono = args.mono;
    format.loudness_lufs = args.loudness;
    format.check().map_err(|error| Failure::Usage(error.to_string()))?;
    let mut options = args.flags.0.clone();
    options.separate_tracks = args.stems;

    let mut names = Names::default();
    let jobs = names.jobs(&args.scores, output, args.plot.as_deref(), file_type)?;
    if options.instrument.is_some() && jobs.len() > 1 {
        Instrument::find(options.instrument.as_deref()).map_err(Failure::new)?;
    }
    let open = |job: &Job| piece::open(&job.score, &options);
    let Plan { tasks, inputs } = Plan::new(jobs, names, args.stems, open);

    let settings = Settings { options, format, kind: file_type.kind(), force: args.force, inputs };
    let is_written = |task: Task| {
        let score = task.job.score.clone();
        let outcome = panic::catch(Some(&score), || write::write(task, &settings));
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
