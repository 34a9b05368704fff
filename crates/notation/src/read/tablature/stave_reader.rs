//! One stave, read into bars of notes that have their columns but no times yet.

use std::collections::BTreeSet;

use super::counts::{self, Count};
use super::durations::{self, Convention};
use super::line::Line;
use super::measure::{Measure, Onset};
use super::staves::Stave;
use super::{form, frets};
use crate::read::notation::{Budget, Written, check_counts, fret_from_own_nut};
use crate::read::page::times;
use crate::read::text::has_word;
use crate::{Note, ReadError};

/// What is kept from one stave to the next.
#[derive(Default)]
pub(super) struct StaveReader {
    pub budget: Budget,
    pub convention: Convention,
    /// The signs that mean nothing here.
    pub strange: BTreeSet<char>,
    /// The lines with words on a string that are not understood.
    pub worded: Vec<String>,
    /// The lines with an `x4` that may be notes.
    pub doubtful_counts: Vec<String>,
}

impl StaveReader {
    /// `open` are the pitches of the strings at the capo, and `staff` is the player's index.
    pub fn read(
        &mut self,
        stave: &mut Stave,
        open: &[f32],
        staff: usize,
    ) -> Result<Vec<Measure>, ReadError> {
        let words = self.take_words(stave);
        let mut counts = counts::take(stave);
        counts.extend(words.iter().filter_map(|(column, text)| {
            Some(Count { column: *column, times: times(text)?, is_doubtful: false })
        }));
        counts.sort_by_key(|count| count.column);
        if counts.iter().any(|count| count.is_doubtful) {
            self.doubtful_counts.push(stave.lines[0].number.to_string());
        }
        end_bars_at(stave, &counts);
        let stave = &*stave;
        let mut measures = self.notes(stave, open, staff)?;
        let indent = stave.ruler().indent;
        let (palm_mute, mut let_ring) =
            (covered(stave, &["pm", "p.m"]), covered(stave, &["let ring"]));
        if words.iter().any(|(_, text)| has_word(text, "ring")) {
            let_ring = vec![true; stave.ruler().end()];
        }
        let mut sounding = Vec::new();
        for measure in &mut measures {
            join_chords(&mut measure.onsets);
            for onset in &mut measure.onsets {
                let column = measure.start + onset.column;
                for (_, note) in &mut onset.notes {
                    note.note.techniques.palm_mute |= palm_mute.get(column) == Some(&true);
                    note.note.techniques.let_ring |= let_ring.get(column) == Some(&true);
                }
                hold(stave, column - indent, &mut onset.notes, &mut sounding);
                self.budget.take(sounding.iter().filter(|(_, note)| note.tied).count(), 0)?;
            }
        }
        measures.retain(|measure| measure.columns > 1 || !measure.onsets.is_empty());
        let Some(last) = measures.last_mut() else { return Ok(measures) };
        last.ends_stave = true;
        words.iter().for_each(|(_, text)| _ = form::read_jump(text, &mut last.bar.signs));
        durations::apply(stave, &mut measures, &mut self.convention);
        form::read_marks(stave, &mut measures);
        let mut first = 0;
        for count in &counts {
            let end = measures.partition_point(|measure| measure.start <= indent + count.column);
            repeat(measures.get_mut(first..end).unwrap_or_default(), count.times);
            first = end;
        }
        if let Some(times) = form::count(stave).filter(|_| counts.is_empty()) {
            repeat(&mut measures, times);
        }
        Ok(measures)
    }

    /// The words on the strings in lower case, each with its column among the cells.
    fn take_words(&mut self, stave: &mut Stave) -> Vec<(usize, String)> {
        let mut all = Vec::new();
        for line in &mut stave.lines {
            let words: Vec<_> = line
                .take_words()
                .into_iter()
                .map(|words| (words.column, words.text.to_lowercase()))
                .collect();
            let is_known = |(_, text): &(usize, String)| {
                has_word(text, "ring")
                    || times(text).is_some()
                    || form::read_jump(text, &mut Default::default())
            };
            if !words.is_empty() && !words.iter().any(is_known) {
                self.worded.push(line.number.to_string());
            }
            all.extend(words);
        }
        all
    }

    /// The bars with their repeat signs, and with an onset for each single note.
    fn notes(
        &mut self,
        stave: &Stave,
        open: &[f32],
        staff: usize,
    ) -> Result<Vec<Measure>, ReadError> {
        let ruler = stave.ruler();
        let bar_lines = ruler.bar_lines().count();
        check_counts(bar_lines, 0)?;
        // Lines that have slipped against each other are set right at each bar line.
        let edges = |line: &Line| {
            let line = if line.bar_lines().count() == bar_lines { line } else { ruler };
            Vec::from_iter(
                [0].into_iter().chain(line.bar_lines().map(|column| column - line.indent + 1)),
            )
        };
        let measure = |edge| Measure {
            start: ruler.indent + edge,
            line: stave.range.start,
            ..Measure::default()
        };
        let mut measures: Vec<Measure> = edges(ruler).into_iter().map(measure).collect();
        for (string, line) in (1..).zip(&stave.lines) {
            let edges = edges(line);
            for (index, measure) in measures.iter_mut().enumerate() {
                let end = edges.get(index + 1).map_or(line.cells.len(), |next| next - 1);
                let cells = line.cells.get(edges[index]..end).unwrap_or_default();
                measure.columns = measure.columns.max(cells.len());
                let is_dot = |cell: Option<&char>| {
                    cells.len() > 1
                        && cell.is_some_and(|cell| matches!(cell, ':' | 'o' | '*' | '•'))
                };
                // A star after a fret is a footnote, not a repeat sign.
                let is_footnote = matches!(cells, [.., '0'..='9', '*']);
                measure.bar.signs.repeat_start |= is_dot(cells.first());
                if is_dot(cells.last()) && !is_footnote {
                    measure.bar.signs.repeat_times = Some(2);
                }
            }
            for (column, width, mut note) in
                frets::read(&line.cells, &mut self.strange, &mut self.budget)?
            {
                let fret = fret_from_own_nut(open, string, note.note.fret.unwrap_or(0));
                note.place(string, open[usize::from(string) - 1], fret);
                let index = edges.partition_point(|&edge| edge <= column) - 1;
                let onset = Onset {
                    column: column - edges[index],
                    width,
                    notes: vec![(staff, note)],
                    ..Onset::default()
                };
                measures[index].onsets.push(onset);
            }
        }
        Ok(measures)
    }
}

/// Draws a bar line at each count that has more notes after it in its bar.
fn end_bars_at(stave: &mut Stave, counts: &[Count]) {
    for &Count { column, .. } in counts {
        let rest_of_bar = |line: &Line| {
            line.cells
                .iter()
                .skip(column)
                .take_while(|&&cell| cell != '|')
                .take(256)
                .any(|cell| cell.is_ascii_alphanumeric() && *cell != 'o')
        };
        let is_free =
            stave.lines.iter().all(|line| line.cells.get(column).is_none_or(|&cell| cell == '-'));
        if is_free && stave.lines.iter().any(rest_of_bar) {
            stave
                .lines
                .iter_mut()
                .filter_map(|line| line.cells.get_mut(column))
                .for_each(|cell| *cell = '|');
        }
    }
}

/// Plays these bars so many times. If they have a repeat sign, the count is that sign's.
fn repeat(measures: &mut [Measure], times: u32) {
    let signed = measures.iter().rposition(|measure| measure.bar.signs.repeat_times.is_some());
    let Some(last) = signed.or(measures.len().checked_sub(1)) else { return };
    measures[0].bar.signs.repeat_start |= signed.is_none();
    measures[last].bar.signs.repeat_times = Some(times);
}

/// Makes one onset of the notes in one column.
fn join_chords(onsets: &mut Vec<Onset>) {
    onsets.sort_by_key(|onset| onset.column);
    // A fret of one digit may stand under either digit of a fret of two.
    onsets.dedup_by(|next, chord| {
        let is_free =
            chord.notes.iter().all(|(_, note)| note.note.string != next.notes[0].1.note.string);
        let joins = is_free && next.column < chord.column + chord.width;
        if joins {
            chord.width = chord.width.max(if next.column == chord.column { next.width } else { 0 });
            chord.notes.append(&mut next.notes);
        }
        joins
    });
}

/// For each column of the page, whether a line such as `PM----` next to the stave covers it.
fn covered(stave: &Stave, names: &[&str]) -> Vec<bool> {
    let near = stave.above.iter().take(4).chain(stave.below.first());
    let mut near = near.map(|text| text.to_lowercase());
    let Some((text, name)) = near
        .find_map(|text| names.iter().find(|name| has_word(&text, name)).map(|name| (text, name)))
    else {
        return Vec::new();
    };
    let marked = text.replace(name, &"\0".repeat(name.len())).replace("\0 -", "\0--");
    let mut is_on = false;
    let cover = |c: char| {
        is_on = c == '\0' || is_on && matches!(c, '-' | '.' | '_' | '|');
        is_on
    };
    marked.replace("- -", "---").replace("- -", "---").chars().map(cover).collect()
}

/// Ties over to this column the notes that a row of `=` holds. `sounding` is the chord before.
fn hold(
    stave: &Stave,
    column: usize,
    notes: &mut Vec<(usize, Written)>,
    sounding: &mut Vec<(usize, Written)>,
) {
    for (staff, before) in sounding.drain(..) {
        let Note { pitch, string, fret, .. } = before.note;
        let line = string.and_then(|string| stave.lines.get(usize::from(string) - 1));
        if line.is_some_and(|line| line.cells.get(column) == Some(&'=')) {
            let mut tied = Written { tied: true, ..Written::default() };
            tied.note.pitch = pitch;
            tied.note.string = string;
            tied.note.fret = fret;
            notes.push((staff, tied));
        }
    }
    sounding.clone_from(notes);
}
