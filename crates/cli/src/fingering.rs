//! `tirando fingering`.

use std::path::PathBuf;

use crate::piece::{self, FingeringFlags};
use crate::shell::{self, Failure};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tirando fingering piece.mid
  tirando fingering piece.mid --instrument ukulele --transpose 5
  tirando fingering piece.mid --json")]
pub struct Args {
    /// MIDI, MusicXML, Guitar Pro, text tablature, a chord sheet or SKINI
    score: PathBuf,
    /// Print an array of {start, end, pitch, guitar, string, fret, track, instrument} in place of tablature
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: FingeringFlags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let piece = piece::open(&args.score, &args.flags.0)?;
    let text =
        if args.json { piece.to_json() } else { piece.fingering.as_ref().map(ToString::to_string) };
    let cause = "holds commands, not notes, so there is nothing to finger";
    shell::print(&text.ok_or_else(|| Failure::at(&args.score, cause))?)
}
