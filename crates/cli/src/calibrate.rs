//! `tirando calibrate`.

use std::path::{Path, PathBuf};

use tirando_fit::{Calibration, CalibrationError, Calibrator, SkipReason, Skipped};
use tirando_guitar::{Pickup, script::parse_tuning};

use crate::shell::{self, Failure, Output, Progress};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Record the open strings, or more notes, one after another: in one file or in many.
WAV, FLAC, AIFF, MP3, M4A, Ogg, Opus, WebM and CAF are read.
Names are free; one such as string3-fret2-mf.wav also tells the string, fret and dynamic.

Examples:
  tirando calibrate memo.m4a -o mine.toml --report mine.html
  tirando render piece.mid --instrument mine.toml"
)]
pub struct Args {
    /// A recording of plucked notes, or a folder of them: the six open strings are enough
    #[arg(value_name = "RECORDINGS")]
    folder: PathBuf,
    /// The instrument file to write
    #[arg(short, long, value_name = "NAME.toml")]
    output: PathBuf,
    /// Also write a page with each recorded note beside the synthesized one
    #[arg(long, value_name = "NAME.html")]
    report: Option<PathBuf>,
    /// The open strings, last string first, such as "D2 A2 D3 G3 B3 E4" [default: from the notes and the names]
    #[arg(long, value_name = "NOTES")]
    tuning: Option<String>,
    /// Replace a file of another kind
    #[arg(long)]
    force: bool,
    /// The pickup that the notes were recorded with, or none for a microphone [default: from the sound]
    #[arg(long, value_name = "WHICH")]
    pickup: Option<Source>,
    /// Leave out the decay times of single partials: less like the recorded notes, but cheaper to play
    #[arg(long)]
    light: bool,
    /// Also keep the first 0.2 s of each recorded pluck's noise, as audio, in the instrument
    #[arg(long)]
    excitations: bool,
    /// Fit the sound as it is: do not undo automatic gain, clipping, reverberation or a microphone's lack of bass
    #[arg(long)]
    as_recorded: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Source {
    Neck,
    Bridge,
    Both,
    None,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.report.as_deref().map(Output::identity) == Some(Output::identity(&args.output)) {
        return Err(Failure::Usage("the instrument and the report need different files".into()));
    }
    let outputs = || [Some(&args.output), args.report.as_ref()].into_iter().flatten();
    // A path that cannot be written is better found before the work than after it.
    outputs().try_for_each(|path| Output::create(path, &[] as &[&Path]).map(drop))?;
    shell::kind::Kind::Instrument.check(&args.output, args.force)?;
    args.report.iter().try_for_each(|path| shell::kind::Kind::Html.check(path, args.force))?;

    let calibration = calibrate(args)?;
    // An earlier run's outputs may lie in the folder; any other file there is the user's own.
    let is_output = |file: &&Skipped| {
        let extension = Path::new(file.name()).extension().unwrap_or_default();
        matches!(file.reason(), SkipReason::Unreadable(_))
            && (extension == "toml" || extension == "html")
    };
    let skipped = || calibration.skipped().iter().filter(|file| !is_output(file));
    skipped().for_each(warn);
    let names =
        calibration.takes().iter().map(|take| take.name()).chain(skipped().map(Skipped::name));
    let inputs: Vec<PathBuf> =
        names.map(|name| args.folder.join(name)).chain([args.folder.clone()]).collect();
    outputs().try_for_each(|path| Output::create(path, &inputs).map(drop))?;

    Output::write(&args.output, &inputs, calibration.instrument().to_toml().as_bytes())?;
    if let Some(report) = &args.report {
        Output::write(report, &inputs, calibration.report().as_bytes())?;
    }
    calibration.warnings().iter().for_each(|warning| shell::warn(format_args!("{warning}")));
    if args.excitations && calibration.instrument().pickups.is_some() {
        shell::warn(format_args!("--excitations has no effect on notes from a pickup"));
    }
    calibration.verdict().lines().for_each(|line| shell::note(format_args!("{line}")));
    shell::note(format_args!("Play it with --instrument {}", args.output.display()));
    Ok(())
}

fn calibrate(args: &Args) -> Result<Calibration, Failure> {
    let name = args.output.file_stem().unwrap_or_default().to_string_lossy();
    let progress = Progress::new("calibrating");
    let mut calibrator = Calibrator::new(name).progress(|share| progress.set(share));
    calibrator = calibrator.partial_decays(!args.light).excitations(args.excitations);
    calibrator = calibrator.as_recorded(args.as_recorded);
    if let Some(source) = args.pickup {
        calibrator = calibrator.pickup(match source {
            Source::Neck => Some(Pickup::Neck),
            Source::Bridge => Some(Pickup::Bridge),
            Source::Both => Some(Pickup::Both),
            Source::None => None,
        });
    }
    let bad_tuning = |cause: &dyn std::fmt::Display| Failure::Usage(format!("--tuning: {cause}"));
    if let Some(tuning) = &args.tuning {
        calibrator = calibrator.tuning(&parse_tuning(tuning).map_err(|error| bad_tuning(&error))?);
    }
    calibrator.folder(&args.folder).map_err(|error| match &error {
        CalibrationError::Folder { .. } => Failure::new(error),
        CalibrationError::Tuning => bad_tuning(&error),
        CalibrationError::NoNotes(skipped) => {
            skipped.iter().for_each(warn);
            Failure::at(&args.folder, error)
        }
        _ => Failure::at(&args.folder, error),
    })
}

fn warn(skipped: &Skipped) {
    shell::warn(format_args!("skipped {skipped}"));
}
