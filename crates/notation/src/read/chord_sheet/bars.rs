//! How long each chord of a line lasts.

use super::tokens::Token;
use crate::read::notation::Signs;

/// One bar of a chord sheet. Its cells are equally long: a chord, "no chord", or a beat on which
/// the chord before goes on.
#[derive(Debug, Default)]
pub(super) struct Cells<'a> {
    pub cells: Vec<&'a Token>,
    pub signs: Signs,
}

/// With bar lines, the chords between two of them share a bar. Without, each chord has a bar of its
/// own, or as many beats as its slashes show.
pub(super) fn divide(tokens: &[Token], beats: usize) -> Vec<Cells<'_>> {
    let has_bar_lines = tokens
        .iter()
        .filter(|token| {
            matches!(token, Token::BarLine { ends_repeat: false, starts_repeat: false })
        })
        .count()
        > 0;
    // One slash between chords is a separator or a bar line, and several are beats.
    let counts_beats = tokens.windows(2).any(|pair| pair == [Token::Beat, Token::Beat]);
    let mut bars: Vec<Cells> = Vec::new();
    let (mut is_open, mut starts_repeat) = (false, false);
    // Where the passage starts that a count repeats.
    let mut passage = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            &Token::BarLine { ends_repeat, starts_repeat: starts } => {
                if let Some(last) = bars.last_mut().filter(|_| ends_repeat) {
                    last.signs.repeat_times = Some(2);
                }
                is_open = false;
                starts_repeat = starts_repeat || starts;
            }
            &Token::Times(times) => {
                let is_signed = bars.last().is_some_and(|last| last.signs.repeat_times.is_some());
                if let Some(first) = bars.get_mut(passage) {
                    first.signs.repeat_start |= !is_signed;
                    passage = bars.len();
                    bars[passage - 1].signs.repeat_times = Some(times);
                }
                is_open = false;
            }
            Token::Beat if !has_bar_lines && !counts_beats => {}
            _ => {
                let is_full = |bar: &Cells| match (has_bar_lines, counts_beats) {
                    (true, _) => false,
                    (false, true) => bar.cells.len() >= beats,
                    (false, false) => true,
                };
                if !is_open || bars.last().is_none_or(is_full) {
                    let signs = Signs {
                        repeat_start: std::mem::take(&mut starts_repeat),
                        ..Signs::default()
                    };
                    bars.push(Cells { cells: Vec::new(), signs });
                }
                is_open = true;
                // In "G ////" the slashes count all beats, and in "G / / /" the name is the first.
                let slashes = tokens[index + 1..]
                    .iter()
                    .take(17)
                    .take_while(|next| **next == Token::Beat)
                    .count();
                let is_extra = *token == Token::Beat
                    && index > 0
                    && tokens[index - 1] != Token::Beat
                    && (slashes + 1) % beats == 0;
                if let Some(bar) = bars.last_mut().filter(|_| !is_extra) {
                    bar.cells.push(token);
                }
            }
        }
    }
    bars.retain(|bar| !bar.cells.is_empty());
    bars
}

/// Where a cell starts, as a share of its bar. Cells that do not divide the bar evenly start on
/// beats, and the first takes those that are left over.
pub(super) fn share(cell: usize, cells: usize, beats: usize) -> f64 {
    if cell == 0 || cells > beats || beats.is_multiple_of(cells) {
        cell as f64 / cells as f64
    } else {
        (beats % cells + cell * (beats / cells)) as f64 / beats as f64
    }
}
