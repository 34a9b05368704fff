//! `tirando convert`.

use std::fs;
use std::path::{self, Path, PathBuf};

use tirando_score::{Format, Piece};

use crate::piece::{self, PerformanceFlags};
use crate::shell::kind::{Kind, has_extension};
use crate::shell::{self, Failure, Output, interrupt};

/// Formats that a name may ask for in vain.
const NOT_WRITTEN: &str = "mxl gp gp3 gp4 gp5 gpx mscz mscx ly pdf wav flac mp3";

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tirando convert piece.mid -o piece.ctl
  tirando convert piece.mid -o piece.musicxml
  tirando convert song.txt --pattern travis -o song.mid
  tirando convert piece.gp5 --humanize 0.7 --seed 3 -o -")]
pub struct Args {
    /// A score or a script, of any kind that `render` takes
    score: PathBuf,
    /// The .ctl, .musicxml or .mid file to write, or - for standard output [default: the score's name]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to write [default: as the output's name says, or else a script]
    #[arg(long, value_enum, value_name = "TYPE", ignore_case = true)]
    to: Option<Target>,
    /// Replace a file of another kind
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    flags: PerformanceFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Target {
    /// The performance as a control script
    Script,
    /// The fingering as tablature
    Musicxml,
    /// The notes, with a channel for each string
    Midi,
}

impl Target {
    fn format_and_extension(self) -> (Format, &'static str) {
        match self {
            Self::Script => (Format::ControlScript, "ctl"),
            Self::Musicxml => (Format::MusicXml, "musicxml"),
            Self::Midi => (Format::Midi, "mid"),
        }
    }
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let asked = args.output.as_deref().unwrap_or(Path::new(""));
    if args.to.is_none() && has_extension(asked, NOT_WRITTEN) {
        let cause =
            "this format is not written; choose .ctl, .musicxml or .mid, or `render` for sound";
        return Err(Failure::Usage(format!("{}: {cause}", asked.display())));
    }
    let by_name = [Target::Musicxml, Target::Midi]
        .into_iter()
        .find(|it| Kind::Score(it.format_and_extension().0).has_name(asked));
    let target = args.to.or(by_name).unwrap_or(Target::Script);
    let (format, extension) = target.format_and_extension();
    let named =
        || PathBuf::from(args.score.file_name().unwrap_or_default()).with_extension(extension);
    let path = args.output.clone().unwrap_or_else(named);

    let mut piece = piece::open(&args.score, &args.flags.0)?;
    let inputs = Vec::from_iter(piece.files().map(Path::to_owned));
    drop(Output::create(&path, &inputs)?);
    Kind::Score(format).check(&path, args.force)?;
    let bytes = match target {
        Target::Script => Some(script(&mut piece, &path).into_bytes()),
        Target::Musicxml => piece.to_musicxml().map(String::into_bytes),
        Target::Midi => piece.to_midi(),
    };
    let cause = "holds commands, not notes, so it converts only to a script";
    let bytes = bytes.ok_or_else(|| Failure::at(&args.score, cause))?;
    for warning in piece.export_warnings(format) {
        shell::warn(format_args!("{}: {warning}", args.score.display()));
    }
    interrupt::check()?;
    back_up(&path, &bytes, &inputs)?;
    Output::write(&path, &inputs, &bytes)
}

/// The text of the script that is to be written to `path`.
fn script(piece: &mut Piece, path: &Path) -> String {
    let header = &mut piece.script.header;
    let names = header.instrument.iter_mut().chain(header.instruments.iter_mut().flatten());
    for name in names.filter(|name| tirando_guitar::Instrument::builtin(name).is_none()) {
        *name = seen_from(path, Path::new(name)).to_string_lossy().into_owned();
    }
    piece.script.loads.iter_mut().for_each(|load| load.path = seen_from(path, &load.path));
    piece.script.to_string()
}

/// Keeps an earlier file that differs, as the user may have edited it. No earlier backup is lost.
fn back_up(path: &Path, new: &[u8], inputs: &[PathBuf]) -> Result<(), Failure> {
    if path == Path::new("-") || !path.is_file() {
        return Ok(());
    }
    let old = fs::read(path)
        .map_err(|error| Failure::at(path, format_args!("cannot keep a backup: {error}")))?;
    if old == new || old.is_empty() {
        return Ok(());
    }
    let name = |number: u32| {
        path.with_added_extension(if number == 1 { "bak".into() } else { format!("{number}.bak") })
    };
    let is_free = |name: &PathBuf| {
        name.symlink_metadata().is_err()
            || name.is_file() && fs::read(name).is_ok_and(|kept| kept == old)
    };
    let backup = (1..).map(name).find(is_free).unwrap_or_else(|| name(1));
    Output::write(&backup, inputs, &old)?;
    shell::note(format_args!("kept the earlier {} as {}", path.display(), backup.display()));
    Ok(())
}

/// The path that a script uses for a file: relative if the file is in the script's folder, or else absolute.
fn seen_from(script: &Path, file: &Path) -> PathBuf {
    let whole = |path: &Path| path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let (folder, file) = (whole(script).with_file_name(""), whole(file));
    match file.strip_prefix(folder) {
        // The dot keeps a file called `steel` apart from the built-in instrument.
        Ok(below) if script != Path::new("-") => Path::new(".").join(below),
        _ => file,
    }
}
