//! Counts such as `x4` within a stave, which repeat what comes before them.

use super::line::Line;
use super::staves::Stave;

/// A count, and the column at which its passage ends.
pub(super) struct Count {
    pub column: usize,
    pub times: u32,
    /// Whether it might also be a dead note and a fret.
    pub is_doubtful: bool,
}

/// Takes the counts out of the strings, in the order of their columns.
pub(super) fn take(stave: &mut Stave) -> Vec<Count> {
    let is_dead = |cells: &[char], column: usize| {
        let is_digit = |column| cells.get(column).is_some_and(char::is_ascii_digit);
        matches!(cells[column], 'x' | 'X')
            && !is_digit(column + 1)
            && !is_digit(column.wrapping_sub(1))
    };
    let has_dead_notes = stave
        .lines
        .iter()
        .any(|line| (0..line.cells.len()).any(|column| is_dead(&line.cells, column)));
    let mut counts: Vec<Count> = Vec::new();
    for string in 0..stave.lines.len() {
        for (start, end, times) in candidates(&stave.lines[string]) {
            let is_note = |cell: &char| cell.is_ascii_digit() || matches!(cell, 'x' | 'X');
            let cells = |from: usize, to: usize| {
                stave.lines.iter().map(move |line| {
                    line.cells.get(from..to.min(line.cells.len())).unwrap_or_default()
                })
            };
            let own = &stave.lines[string].cells[start..end];
            let is_bracketed = matches!(own[0], '(' | '[');
            let is_in_chord = cells(start, end)
                .any(|other| other != own && other.iter().any(is_note))
                || own.len() == 2
                    && cells(start, end).filter(|other| *other == own).count() > 1
                    && has_dead_notes;
            let ends_bar = cells(end, end + 256)
                .all(|rest| !rest.iter().take_while(|&&cell| cell != '|').any(is_note));
            let follows_notes =
                cells(start.saturating_sub(256), start).any(|before| before.iter().any(is_note));
            let is_count = is_bracketed
                || !is_in_chord
                    && follows_notes
                    && (ends_bar || !has_dead_notes && !own[0].is_ascii_digit());
            if is_count {
                let is_doubtful = !is_bracketed && (!ends_bar || has_dead_notes);
                counts.push(Count { column: start, times, is_doubtful });
                let own = own.to_vec();
                let copies =
                    stave.lines.iter_mut().filter_map(|line| line.cells.get_mut(start..end));
                copies.filter(|cells| **cells == own).for_each(|cells| cells.fill('-'));
            }
        }
    }
    counts.sort_by_key(|count| count.column);
    counts
}

/// The first and last column and the number of each `x4`, `4x` or `(x4)` that stands between dashes.
fn candidates(line: &Line) -> Vec<(usize, usize, u32)> {
    let mut start = 0;
    let count = |cells: &[char]| {
        let from = std::mem::replace(&mut start, 0);
        start = from + cells.len() + 1;
        let text =
            String::from_iter(cells.get(..cells.len().min(8))?).to_lowercase().replace('×', "x");
        let bare = text.trim_matches(['(', ')', '[', ']']).replace(' ', "");
        let digits = bare.strip_prefix('x').or(bare.strip_suffix('x'))?;
        let times =
            digits.parse().ok().filter(|times| (2..100).contains(times) && cells.len() < 8)?;
        Some((from, from + cells.len(), times))
    };
    line.cells.split(|cell| matches!(cell, '-' | '|')).filter_map(count).take(256).collect()
}
