//! A fingering as plain-text tablature.

use std::collections::HashSet;
use std::fmt;

use tirando_guitar::note_names::pitch_name;
use tirando_hand::fingering::CHORD_SECONDS;
use tirando_notation::internal::ChordChange;

use super::{SAME_SECONDS, bar_at};
use crate::{Bar, FingeredNote, Fingering, Legato, Neck};

/// The columns of a staff, which with its labels fits a terminal of 80.
const WIDTH: usize = 74;
/// The columns from one chord to the next at the piece's quick pace, and the most for a long note.
const STEP: f64 = 3.0;
const MAX_STEP_COLUMNS: f64 = 12.0;

impl fmt::Display for Fingering {
    /// Prints each guitar's chord shapes and staves. A staff is headed by its first bar and its
    /// time, and spacing follows time.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for (neck, guitar) in self.guitars.iter().zip(1..) {
            let notes: Vec<_> = self.notes.iter().filter(|note| note.guitar == guitar).collect();
            if notes.is_empty() {
                continue;
            }
            f.write_str(std::mem::replace(&mut separator, "\n"))?;
            if self.guitars.len() > 1 {
                writeln!(f, "Guitar {guitar}")?;
            }
            writeln!(f, "Tuning: {neck}")?;
            let changes = self.chords_of(&notes);
            shapes(f, &changes)?;
            staves(f, neck, &bars(neck, &chords(&notes), &self.bars, &changes))?;
        }
        Ok(())
    }
}

/// Lists each chord once, with its shape.
fn shapes(f: &mut fmt::Formatter<'_>, changes: &[&ChordChange]) -> fmt::Result {
    let mut known = HashSet::new();
    let width = changes.iter().map(|change| change.name.chars().count()).max().unwrap_or(0);
    for change in changes.iter().filter(|change| known.insert((&change.name, change.shape))) {
        let blank = if std::ptr::eq(*change, changes[0]) { "\n" } else { "" };
        writeln!(f, "{blank}{:<width$}  {}", change.name, change.shape)?;
    }
    Ok(())
}

fn chords<'a>(mut notes: &'a [&'a FingeredNote]) -> Vec<&'a [&'a FingeredNote]> {
    let mut chords = Vec::new();
    while let Some(first) = notes.first() {
        let mut used = 0_u16;
        let together = notes.iter().take_while(|note| {
            let free = used & 1 << note.string == 0;
            used |= 1 << note.string;
            free && note.note.start <= first.note.start + CHORD_SECONDS
        });
        let (chord, rest) = notes.split_at(together.count());
        chords.push(chord);
        notes = rest;
    }
    chords
}

/// A chord with the wait after it, or a rest.
struct Column<'a> {
    start: f64,
    /// The number of its bar, if the score has bars.
    bar: Option<u32>,
    name: &'a str,
    cells: Vec<String>,
    width: usize,
}

/// The columns of each bar. A score without bars has one long one.
fn bars<'a>(
    neck: &Neck,
    chords: &[&[&FingeredNote]],
    bars: &[Bar],
    mut changes: &[&'a ChordChange],
) -> Vec<Vec<Column<'a>>> {
    let start_of = |chord: &[&FingeredNote]| chord[0].note.start;
    let mut gaps =
        Vec::from_iter(chords.windows(2).map(|pair| start_of(pair[1]) - start_of(pair[0])));
    gaps.sort_by(f64::total_cmp);
    // The lower quartile, so that a few grace notes do not spread the whole piece.
    let pace = gaps.get(gaps.len() / 4).map_or(1.0, |&gap| gap.max(CHORD_SECONDS));
    let columns = |seconds: f64| (STEP * seconds / pace).min(MAX_STEP_COLUMNS).round() as usize;
    // A played note may come a little before its bar.
    let bar_of = |seconds: f64| bar_at(bars, seconds + CHORD_SECONDS / 2.0);
    let mut frets = vec![0; neck.tuning().len()];
    let mut laid: Vec<Vec<Column>> = Vec::new();
    for (index, chord) in chords.iter().enumerate() {
        let (start, mut cells) = (start_of(chord), vec![String::new(); frets.len()]);
        let own = bar_of(start);
        while laid.len() <= own {
            let rest = bars.get(laid.len()).map(|bar| {
                let width =
                    if laid.len() < own { 2 * STEP as usize } else { columns(start - bar.start) };
                Column {
                    start: bar.start,
                    bar: Some(bar.number),
                    name: "",
                    cells: cells.clone(),
                    width,
                }
            });
            laid.push(Vec::from_iter(rest.filter(|rest| rest.width > 0)));
        }
        for note in *chord {
            let string = usize::from(note.string - 1);
            cells[string] = cell(note, std::mem::replace(&mut frets[string], note.fret));
        }
        let (due, later) =
            changes.split_at(changes.partition_point(|it| it.start <= start + SAME_SECONDS));
        changes = later;
        let next = chords.get(index + 1).map(|next| start_of(next));
        let until = next.into_iter().chain(bars.get(own).map(|bar| bar.end)).reduce(f64::min);
        let width = cells
            .iter()
            .map(String::len)
            .fold(until.map_or(STEP as usize, |it| columns(it - start)), usize::max);
        let (name, bar) =
            (due.last().map_or("", |it| &it.name), bars.get(own).map(|bar| bar.number));
        laid[own].push(Column { start, bar, name, cells, width });
    }
    laid
}

/// A staff holds whole bars, unless a bar is wider than the page.
fn staves(f: &mut fmt::Formatter<'_>, neck: &Neck, bars: &[Vec<Column>]) -> fmt::Result {
    let (mut row, mut used) = (Vec::<&[Column]>::new(), 0);
    for bar in bars {
        let mut rest = &bar[..];
        while !rest.is_empty() {
            let widths = rest.iter().scan(0, |sum, column| {
                *sum += column.width;
                Some(*sum)
            });
            let (count, width) = (1..)
                .zip(widths)
                .take_while(|&(count, sum)| count == 1 || sum <= WIDTH)
                .last()
                .unwrap_or((1, 0));
            if used + width > WIDTH && !row.is_empty() {
                staff(f, neck, &std::mem::take(&mut row), true)?;
                used = 0;
            }
            row.push(&rest[..count]);
            rest = &rest[count..];
            used = used + width + "-|".len();
            if !rest.is_empty() {
                staff(f, neck, &std::mem::take(&mut row), rest[0].bar.is_none())?;
                used = 0;
            }
        }
    }
    if row.is_empty() { Ok(()) } else { staff(f, neck, &row, true) }
}

fn staff(
    f: &mut fmt::Formatter<'_>,
    neck: &Neck,
    bars: &[&[Column]],
    is_closed: bool,
) -> fmt::Result {
    let tenths = (bars[0][0].start * 10.0).round() as u64;
    let bar = bars[0][0].bar.map(|number| format!("bar {number}, ")).unwrap_or_default();
    writeln!(f, "\n[{bar}{}:{:02}.{}]", tenths / 600, tenths / 10 % 60, tenths % 10)?;
    let labels: Vec<String> = neck.tuning().iter().map(|&open| pitch_name(open)).collect();
    let margin = labels.iter().map(String::len).max().unwrap_or(0);
    let (mut names, mut place) = (String::new(), margin);
    for bar in bars {
        place += "-|".len();
        for column in *bar {
            if !column.name.is_empty() {
                names = format!("{names:<0$} {1}", place - 1, column.name);
            }
            place += column.width;
        }
    }
    if !names.is_empty() {
        writeln!(f, "{names}")?;
    }
    for (string, label) in labels.iter().enumerate() {
        let cell = |column: &Column| format!("{:-<1$}", column.cells[string], column.width);
        let line = Vec::from_iter(bars.iter().map(|bar| String::from_iter(bar.iter().map(cell))));
        writeln!(f, "{label:<margin$}|{}-{}", line.join("-|"), if is_closed { "|" } else { "" })?;
    }
    Ok(())
}

/// One column for how the note is reached, then its fret, then what is done to it.
fn cell(fingered: &FingeredNote, fret_before: u8) -> String {
    let FingeredNote { note, fret, .. } = fingered;
    let marks = &note.techniques;
    let rises = *fret >= fret_before;
    let lead = match (marks.legato, marks.slide_in) {
        (Some(Legato::Slur), _) if rises => 'h',
        (Some(Legato::Slur), _) => 'p',
        (Some(Legato::Slide), _) if rises => '/',
        (None, Some(..0)) => '/',
        (Some(Legato::Slide), _) | (None, Some(_)) => '\\',
        _ => '-',
    };
    let mut cell = match marks.harmonic {
        _ if marks.dead => format!("{lead}x"),
        Some(harmonic) if *fret == 0 => format!("{lead}<{:.0}>", harmonic.node_fret()),
        Some(harmonic) => format!("{lead}{fret}<{:.0}>", f32::from(*fret) + harmonic.node_fret()),
        None => format!("{lead}{fret}"),
    };
    let bends = note.bend.between(note.start, note.end).iter().map(|change| change.value);
    let highest = bends.fold(note.bend.at(note.start), f32::max).round();
    if highest >= 1.0 {
        cell += &format!("b{}", f32::from(*fret) + highest);
    }
    cell.extend((marks.vibrato > 0.0).then_some('~'));
    cell.extend(marks.slide_out.map(|frets| if frets > 0 { '/' } else { '\\' }));
    cell
}
