//! Finding the staves among titles, lyrics and chord names.

use std::ops::Range;

use super::line::Line;
use crate::read::page::TextLine;

/// A bass or a ukulele. Fewer lines are a stave only if their names say which strings they are.
pub(super) const FEWEST_STRINGS: usize = 4;
/// How many lines over and under a stave can hold marks for it.
const MAX_MARK_LINES: usize = 8;
/// A longer run of lines is cut, which bounds the work on it. It is a multiple of 4 to 8 strings.
const MAX_RUN_LINES: usize = 840;
/// Marks further right than this are not read.
const MAX_MARKS: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(super) struct Stave {
    pub lines: Vec<Line>,
    /// The indices of the page's lines that it takes up.
    pub range: Range<usize>,
    /// The lines of text that touch it, the nearest first.
    pub above: Vec<String>,
    pub below: Vec<String>,
}

impl Stave {
    pub fn is_labelled(&self) -> bool {
        self.lines.len() > 1 && self.lines.iter().all(|line| !line.label.is_empty())
    }

    pub fn has_frets(&self) -> bool {
        self.lines.iter().any(Line::has_frets)
    }

    /// Whether it is a title or a signature that is drawn as a stave, with words on most strings.
    pub fn is_banner(&self) -> bool {
        let is_words = |line: &&Line| {
            let mut line = Line::clone(line);
            !line.take_words().is_empty() && !line.has_frets()
        };
        self.lines.len() >= FEWEST_STRINGS
            && 2 * self.lines.iter().filter(is_words).count() > self.lines.len()
    }

    /// The longest string, by which the others are measured.
    pub fn ruler(&self) -> &Line {
        self.lines.iter().max_by_key(|line| line.cells.len()).unwrap_or(&self.lines[0])
    }

    /// Keeps only these lines as strings. The others become marks over and under the stave.
    pub fn narrow(&mut self, strings: Range<usize>) {
        let below = self.lines.split_off(strings.end);
        self.below.splice(..0, below.iter().map(|line| marks(&line.text())));
        self.above
            .splice(..0, self.lines.drain(..strings.start).rev().map(|line| marks(&line.text())));
    }

    /// Leaves out the rules, and the brackets of triplets, endings and barres, around the strings.
    /// They differ from the strings in their outline, or have no name among strings that do.
    fn drop_brackets(&mut self) {
        let count = self.lines.len();
        if count <= FEWEST_STRINGS {
            return;
        }
        let named = self.lines.iter().filter(|line| !line.label.is_empty()).count();
        let usual = self.lines[count / 2].clone();
        let is_bracket = |line: &Line| {
            let is_shorter = line.cells.len() + 2 < usual.cells.len();
            let has_gaps = line.cells.contains(&' ') && !usual.cells.contains(&' ');
            let starts_with_strings =
                line.indent == usual.indent && line.cells[0] == usual.cells[0];
            let ends_with_strings =
                line.end() == usual.end() && line.cells.last() == usual.cells.last();
            // Of exactly six lines with one outline, each is a string whatever it holds.
            if count == 6
                && starts_with_strings
                && (ends_with_strings || named == 0 && line.cells[0] == '|')
            {
                return false;
            }
            match line.label.is_empty() {
                true if named >= FEWEST_STRINGS && (!line.has_frets() || is_shorter) => true,
                true => has_gaps || is_shorter && line.indent > usual.indent + 1,
                // "C3-----" is a barre at the third fret.
                false => {
                    named * 2 < count && !starts_with_strings && !ends_with_strings && count != 6
                }
            }
        };
        let first = self.lines.iter().take_while(|line| is_bracket(line)).count();
        let last = self.lines[first..].iter().rev().take_while(|line| is_bracket(line)).count();
        if first + last < count {
            self.narrow(first..count - last);
            self.lines.retain(|line| !is_bracket(line));
        }
    }
}

fn marks(text: &str) -> String {
    text.chars().take(MAX_MARKS).collect()
}

/// Whether the strings have an empty line between them more often than not.
pub(in crate::read) fn is_double_spaced(page: &[TextLine]) -> bool {
    let page = &page[..page.len().min(10_000)];
    let is_string: Vec<bool> = page.iter().map(|line| Line::parse(line).is_some()).collect();
    let single = is_string.windows(2).filter(|pair| pair[0] && pair[1]).count();
    let is_spaced =
        |index: &usize| is_string[index - 1] && page[*index].is_blank() && is_string[index + 1];
    let double = (1..page.len().saturating_sub(1)).filter(is_spaced).count();
    double > 2 * single && double >= FEWEST_STRINGS - 1
}

/// Each run of lines that look like strings.
pub(super) fn find(page: &[TextLine]) -> Vec<Stave> {
    let mut lines: Vec<Option<Line>> = page.iter().map(Line::parse).collect();
    // A string with words on it looks like prose, but starts as its neighbour does.
    for index in 0..page.len() {
        let Some(line) = Line::parse_loosely(&page[index]).filter(|_| lines[index].is_none())
        else {
            continue;
        };
        let is_alike = |other: &Line| {
            let has_names = !other.label.is_empty() && !line.label.is_empty();
            let is_closed = |line: &Line| line.cells[0] == '|' && line.cells.last() == Some(&'|');
            let is_framed = is_closed(other)
                && is_closed(&line)
                && other.label.is_empty()
                && line.label.is_empty()
                && other.end() == line.end();
            other.indent == line.indent
                && other.cells[0] == line.cells[0]
                && (has_names || is_framed)
        };
        let neighbours = lines[index.saturating_sub(1)..page.len().min(index + 2)].iter().flatten();
        if line.cells.contains(&'-') && neighbours.into_iter().any(is_alike) {
            lines[index] = Some(line);
        }
    }
    let is_string: Vec<bool> = lines.iter().map(Option::is_some).collect();
    let touching = |indices: &mut dyn Iterator<Item = usize>| {
        let text = indices.take_while(|&index| !is_string[index] && !page[index].is_blank());
        text.take(MAX_MARK_LINES).map(|index| marks(&page[index].text)).collect()
    };
    let mut staves = Vec::new();
    let mut start = 0;
    for run in lines
        .chunk_by_mut(|a, b| a.is_some() == b.is_some())
        .flat_map(|run| run.chunks_mut(MAX_RUN_LINES))
    {
        let range = start..start + run.len();
        start = range.end;
        if run[0].is_some() {
            let (above, below) =
                (touching(&mut (0..range.start).rev()), touching(&mut (range.end..page.len())));
            let mut stave = Stave {
                lines: run.iter_mut().filter_map(Option::take).collect(),
                range,
                above,
                below,
            };
            stave.drop_brackets();
            staves.push(stave);
        }
    }
    attach_strays(staves)
}

/// A lone line of dashes among a stave's marks, such as a bracket over its rhythm, is one of them.
fn attach_strays(found: Vec<Stave>) -> Vec<Stave> {
    let mut staves: Vec<Stave> = Vec::new();
    for mut stave in found {
        while let Some(stray) = staves.pop_if(|stray| {
            let touches = stray.range.end + stave.above.len() == stave.range.start;
            touches
                && stave.above.len() < MAX_MARK_LINES
                && stray.lines.len() <= 2
                && !stray.is_labelled()
                && stave.lines.len() >= FEWEST_STRINGS
        }) {
            stave.above.extend(stray.lines.iter().rev().map(|line| marks(&line.text())));
            stave.above.extend(stray.above);
        }
        match staves.last_mut() {
            Some(before)
                if stave.lines.len() == 1
                    && stave.lines[0].label.is_empty()
                    && before.lines.len() >= FEWEST_STRINGS
                    && before.range.end + before.below.len() == stave.range.start
                    && stave.below.is_empty()
                    && !before.below.is_empty() =>
            {
                before.below.push(marks(&stave.lines[0].text()));
            }
            _ => staves.push(stave),
        }
    }
    staves
}
