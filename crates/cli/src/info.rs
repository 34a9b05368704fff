//! `tirando info`.

use std::path::PathBuf;

use tirando_score::{Piece, Track};

use crate::piece::{self, FingeringFlags};
use crate::shell::{self, Failure};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tirando info song.gp5
  tirando info song.gp5 --instrument 2=steel --bpm 80")]
pub struct Args {
    /// A score or a script, of any kind that `render` takes
    score: PathBuf,
    #[command(flatten)]
    flags: FingeringFlags,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let piece = Piece::open(&args.score, &args.flags.0).map_err(Failure::new)?;
    let seconds = piece.seconds().round() as u64;
    let bars = piece.bars();
    let time =
        bars.first().and_then(|bar| bar.time).map(|(beats, unit)| format!(", in {beats}/{unit}"));
    let numbers = bars.iter().map(|bar| bar.number);
    let range = numbers.clone().min().zip(numbers.max()).map(|(first, last)| match bars.len() {
        played if played > (last - first + 1) as usize => {
            format!("{first} to {last}; {played} with repeats")
        }
        _ => format!("{first} to {last}"),
    });
    let facts = [
        ("Title", piece.title.clone()),
        ("Format", piece.format.map(|format| format.to_string())),
        ("Length", Some(format!("{}:{:02}", seconds / 60, seconds % 60))),
        (
            "Tempo",
            piece.bpm.map(|bpm| {
                format!("{} bpm{}", (bpm * 10.0).round() / 10.0, time.unwrap_or_default())
            }),
        ),
        ("Bars", range),
    ];
    let mut lines = Vec::from_iter(
        facts.into_iter().filter_map(|(name, value)| Some(format!("{name:<8}{}", value?))),
    );
    lines.push(String::new());
    lines.extend(table(&piece.tracks, piece.fingering.is_some()));
    let remarks = Vec::from_iter(
        piece.warnings.iter().map(String::as_str).chain(piece::octave_hint(&piece, &args.flags.0)),
    );
    if !remarks.is_empty() {
        lines.push("\nNot played as written:".into());
        lines.extend(remarks.iter().map(|remark| format!("- {remark}")));
    }
    shell::print(&(lines.join("\n") + "\n"))
}

fn table(tracks: &[Track], has_notes: bool) -> Vec<String> {
    let row = |track: &Track| {
        let notes = Some(track.notes)
            .filter(|&notes| has_notes && notes > 0)
            .map(|notes| notes.to_string());
        let tuning = track.neck.as_ref().map(ToString::to_string);
        // An instrument's path is the user's text, and may hold anything.
        let played_by = track.played_by().replace(char::is_control, " ");
        [Some(track.number.to_string()), track.name.clone(), notes, tuning, Some(played_by)]
            .map(|cell| cell.unwrap_or("-".into()))
    };
    let head = ["Track", "Name", "Notes", "Tuning", "Played by"].map(String::from);
    let rows = Vec::from_iter([head].into_iter().chain(tracks.iter().map(row)));
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; 5] = std::array::from_fn(width);
    let line = |row: &[String; 5]| {
        String::from_iter(row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}  ")))
    };
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}
