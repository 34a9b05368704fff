//! Chord sheets: names over lyrics, names within them as in ChordPro, and grids of bars.

mod bars;
mod chordpro;
mod spelling;
mod tokens;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use tirando_guitar::tunings;

pub(super) use chordpro::rewrite_directives;

use super::ReadError;
use super::notation::{Bar, Budget, ChordMark, Staff, check_counts};
use super::page::{self, Header, Heading, PageBar, TextLine, is_lyric, names_strings};
use super::text::{listed, one_line};
use crate::model::Symbol;
use spelling::Spelling;
use tirando_hand::chord::Pattern;
use tokens::{ChordLine, Reader, Token};

/// A page that is mostly other text, such as a program, is no chord sheet.
const MAX_LINES_FOR_EACH_CHORD: usize = 25;
/// No line of a song is longer, unless its line ends were lost.
const MAX_LINE_BYTES: usize = 4096;

pub(super) struct ChordSheet<'a> {
    page: &'a [TextLine],
    reader: Reader,
    /// The lines that are played, each with its index.
    played: Vec<(usize, ChordLine)>,
}

impl<'a> ChordSheet<'a> {
    /// `staves` are the lines of tablature, in order. Chords that label them are not played again.
    pub fn find(page: &'a [TextLine], staves: &[Range<usize>]) -> Self {
        let spelling = Spelling::of(page);
        let mut reader = Reader { spelling, shapes: HashMap::new(), has_round_brackets: false };
        let mut is_free: Vec<bool> =
            page.iter().map(|line| line.text.len() <= MAX_LINE_BYTES).collect();
        staves.iter().for_each(|stave| is_free[stave.clone()].fill(false));
        let (mut before, mut in_round_brackets) = ("", 0);
        for (index, line) in page.iter().enumerate().filter(|(_, line)| !line.is_blank()) {
            if !is_free[index] {
                continue;
            }
            let (mut shapes, is_list) = tokens::definitions(&line.text, spelling);
            let names = before.split_whitespace().filter(|name| spelling.name(name).is_some());
            if let Some(under) =
                tokens::bare_shapes(&line.text).filter(|s| s.len() == names.clone().count())
            {
                shapes.extend(names.map(str::to_owned).zip(under));
                is_free[index - 1] = page.get(index + 1).is_some_and(|next| is_lyric(&next.text));
            }
            let follows_list = ["chords", "chords used"]
                .contains(&before.to_lowercase().trim_matches([' ', ':', '[', ']']))
                && before.contains(':');
            let is_listed = follows_list && page.get(index + 1).is_none_or(TextLine::is_blank);
            is_free[index] = !is_list && !is_listed && !names_strings(&line.text, before);
            shapes
                .into_iter()
                .for_each(|(name, shape)| _ = reader.shapes.entry(name).or_insert(shape));
            let bracketed = line.text.split('(').skip(1).filter_map(|rest| rest.split_once(')'));
            in_round_brackets += bracketed
                .filter(|(name, _)| spelling.name(name).is_some() && is_lyric(&line.text))
                .count();
            before = &line.text;
        }
        reader.has_round_brackets = in_round_brackets >= 4;

        let free = page.iter().enumerate().filter(|&(index, _)| is_free[index]);
        let mut lines: Vec<_> =
            free.filter_map(|(index, line)| Some((index, reader.line(line)?))).collect();
        let indices: Vec<usize> = lines.iter().map(|line| line.0).collect();
        lines.retain(|&(index, _)| !labels_a_stave(page, staves, &indices, index));
        if !is_song(page, &lines, !staves.is_empty()) {
            lines.clear();
        }
        Self { page, reader, played: lines }
    }

    /// The index of the first line that is played. None if the page has no chords to play.
    pub fn first_line(&self) -> Option<usize> {
        self.played.first().map(|line| line.0)
    }

    /// The bars, to be played by this staff.
    pub fn bars(
        &self,
        header: &Header,
        pattern: Option<Pattern>,
        staff: &Staff,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<PageBar>, ReadError> {
        let tuning = staff.part.tuning.as_deref().unwrap_or(&tunings::GUITAR);
        let in_threes = pattern.is_some_and(|pattern| matches!(pattern.steps().len(), 3 | 6));
        let mut time = header.time.unwrap_or(if in_threes { (3, 4) } else { (4, 4) });
        let (mut bars, mut budget) = (Vec::<PageBar>::new(), Budget::default());
        let (mut transposition, mut in_force, mut next_line) = (0, None, 0);
        let mut symbols = HashMap::new();
        for (index, line) in &self.played {
            for between in &self.page[std::mem::replace(&mut next_line, index + 1)..*index] {
                let text = between.text.trim().to_lowercase();
                time = page::time(&text).filter(|_| text.starts_with("time")).unwrap_or(time);
                if let Some(semitones) = text.strip_prefix(chordpro::TRANSPOSE) {
                    transposition =
                        semitones.trim_end_matches(['s', 'f']).parse::<i8>().unwrap_or(0).into();
                }
            }
            let (quarters, beats) =
                (4.0 * f64::from(time.0) / f64::from(time.1), usize::from(time.0));
            for bars::Cells { cells, signs } in bars::divide(&line.tokens, beats) {
                let mut chords = vec![ChordMark { bar: 0, at: 0.0, symbol: in_force.clone() }];
                for (order, token) in cells.iter().enumerate() {
                    let symbol = match token {
                        Token::Chord { written, name } => symbols
                            .entry((written, transposition))
                            .or_insert_with(|| self.symbol(written, name, tuning, transposition))
                            .clone(),
                        Token::NoChord => None,
                        Token::SameBar => {
                            chords = bars
                                .last()
                                .map(|bar| bar.chords.clone())
                                .filter(|_| order == 0)
                                .unwrap_or(chords);
                            continue;
                        }
                        _ => continue,
                    };
                    let at = quarters * bars::share(order, cells.len(), beats);
                    chords.retain(|mark| mark.at < at);
                    chords.push(ChordMark { bar: 0, at, symbol });
                }
                in_force = chords.last().and_then(|mark| mark.symbol.clone());
                budget.take(chords.len(), 0)?;
                check_counts(bars.len(), 0)?;
                let bar = Bar { quarters, time: Some(time), signs, ..Bar::default() };
                bars.push(PageBar { line: *index, bar, chords, ..PageBar::default() });
            }
        }
        self.warn(warnings);
        Ok(bars)
    }

    fn symbol(
        &self,
        written: &str,
        name: &str,
        tuning: &[f32],
        transposition: i32,
    ) -> Option<Arc<Symbol>> {
        let shape = self.reader.shapes.get(written).copied().filter(|_| transposition == 0);
        let mut symbol = Symbol::new(name, shape, tuning)?;
        symbol.chord = symbol.chord.transposed(transposition);
        symbol.name =
            if transposition == 0 { one_line(written)? } else { symbol.chord.to_string() };
        // On a guitar whose strings are all tuned down alike, a name means the usual shape.
        let lowered = |string: usize| tuning[string] - tunings::GUITAR[string];
        if tuning.len() >= tunings::GUITAR.len()
            && (1..5).all(|string| lowered(string) == lowered(0))
            && name.parse::<tirando_hand::chord::Chord>().is_ok()
        {
            symbol.chord = symbol.chord.transposed(lowered(0) as i32);
        }
        Some(Arc::new(symbol))
    }

    fn warn(&self, warnings: &mut Vec<String>) {
        let mut unread: Vec<(&String, usize)> = (self.played.iter())
            .flat_map(|(index, line)| {
                line.unread.iter().map(|word| (word, self.page[*index].number))
            })
            .collect();
        unread.sort();
        unread.dedup_by_key(|&mut (word, _)| word);
        let named = |&(word, line): &(&String, usize)| {
            format!("\"{}\" (line {line})", one_line(word).unwrap_or_default())
        };
        if !unread.is_empty() {
            warnings.push(format!(
                "left out chords that are not known: {}",
                listed(&Vec::from_iter(unread.iter().map(named)))
            ));
        }
        let is_b = |token: &Token| matches!(token, Token::Chord { written, .. } if written.starts_with('B'));
        if self.reader.spelling.german
            && self.played.iter().any(|(_, line)| line.tokens.iter().any(is_b))
        {
            warnings.push("the sheet has both H and B, so B is taken as B flat".into());
        }
    }
}

/// Whether a line of chords only names what the stave next to it plays.
fn labels_a_stave(
    page: &[TextLine],
    staves: &[Range<usize>],
    chord_lines: &[usize],
    index: usize,
) -> bool {
    let is_chords = |index: usize| chord_lines.binary_search(&index).is_ok();
    let is_sung = |index: usize| {
        !is_chords(index) && page.get(index).is_some_and(|line| is_lyric(&line.text))
    };
    let is_heading = |line: &TextLine| Heading::parse(&line.text).is_some();
    let next = staves.partition_point(|stave| stave.start < index);
    let is_over = staves.get(next).is_some_and(|stave| {
        let between = &page[index + 1..stave.start];
        let is_own_verse = is_sung(index + 1) && (index + 2..stave.start).take(8).any(is_chords);
        between.len() <= 6
            && !between.iter().any(is_heading)
            && (between.iter().all(TextLine::is_blank)
                || !between.iter().any(TextLine::is_blank) && !is_own_verse)
    });
    let is_under = next.checked_sub(1).is_some_and(|before| {
        let between = &page[staves[before].end.min(index)..index];
        let starts_verse = is_sung(index + 1) && (!between.is_empty() || is_chords(index + 2));
        between.len() <= 2
            && !between.iter().any(|line| line.is_blank() || is_heading(line))
            && !starts_verse
    });
    is_over || is_under
}

/// Whether these lines are a song's chords, and not letters that happen to stand alone.
fn is_song(page: &[TextLine], lines: &[(usize, ChordLine)], has_staves: bool) -> bool {
    let chords: usize = lines.iter().map(|(_, line)| line.chords()).sum();
    let is_sung = |index: usize| page.get(index + 1).is_some_and(|next| is_lyric(&next.text));
    let is_sure = |(index, line): &(usize, ChordLine)| match has_staves {
        // Classical tablature has letters for its sections, and C3 or B7 for a barre.
        true => {
            line.is_marked
                || line.chords() > 2
                || line.chords() > 1 && (is_sung(*index) || chords > 3)
        }
        false => {
            line.is_marked || chords > 1 || is_sung(*index) && page[*index].text.trim().len() > 1
        }
    };
    let written = page.iter().filter(|line| !line.is_blank()).count();
    chords > 0
        && lines.iter().any(is_sure)
        && (has_staves || chords * MAX_LINES_FOR_EACH_CHORD >= written)
}
