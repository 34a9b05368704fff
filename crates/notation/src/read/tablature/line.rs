//! One line of a stave: the string's name, its cells, and any remark after them.

use crate::read::page::{TextLine, times};
use crate::read::text::{note_name, pitch_class};

/// The letters that stand for techniques.
const TECHNIQUES: &str = "hpbrsxtvoHPBRSXTVO";
/// How far into a line a stave may start after words such as "Riff 1:".
const MAX_PREFIX_COLUMNS: usize = 24;

#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    /// Its place in the file, from 1.
    pub number: usize,
    /// The string's name as written, if it has one.
    pub label: String,
    /// What follows the name, up to any remark.
    pub cells: Vec<char>,
    /// The column of the first cell on the page.
    pub indent: usize,
    pub remark: String,
}

/// Words that were written on a string.
pub(super) struct Words {
    pub column: usize,
    pub text: String,
}

impl Line {
    /// None unless the text looks like a string.
    pub fn parse(text: &TextLine) -> Option<Self> {
        let line = Self::parse_loosely(text)?;
        let count = |test: fn(char) -> bool| line.cells.iter().filter(|&&cell| test(cell)).count();
        let dashes = count(|cell| matches!(cell, '-' | '='));
        let prose = count(|cell| cell.is_alphabetic() && !TECHNIQUES.contains(cell) || cell == ' ');
        let is_fretted =
            !line.label.is_empty() && line.cells[0] == '|' && prose == 0 && line.cells.len() > 2;
        (is_fretted || dashes >= 2 && prose < dashes).then_some(line)
    }

    /// The line as a string, however many words it holds.
    pub fn parse_loosely(TextLine { number, text, .. }: &TextLine) -> Option<Self> {
        // Mail quotes with `>`, and OpenSong marks what is not sung with `;`.
        let start = text.trim_start_matches([' ', '>', '"', ';']);
        let (label, body) = split_label(start).or_else(|| {
            let bar = start.find("|-").filter(|&bar| bar <= MAX_PREFIX_COLUMNS)?;
            let word = start[..bar].trim_end().rfind(' ')? + 1;
            let follows_heading = start[..word].trim_end().ends_with(':');
            split_label(&start[word..])
                .filter(|(label, _)| follows_heading && !label.is_empty())
                .or(start[..bar].ends_with(": ").then(|| ("", &start[bar..])))
        })?;
        let indent = text[..text.len() - body.len()].chars().count();
        // Some typists draw bar lines with a capital I, a small l or an exclamation mark.
        let drawn = body.chars().next().filter(|sign| "Il!".contains(*sign) && !body.contains('|'));
        let body = drawn.map_or(body.to_owned(), |sign| body.replace(sign, "|"));
        // The stave ends with the word that holds its last dashes or bar line.
        let last = body.rfind("--").max(body.rfind('|'))?;
        let is_closed = body[last..].starts_with('|') && !body[last..].starts_with("|-");
        let end = if is_closed {
            last + 1
        } else {
            body[last..].find(' ').map_or(body.len(), |n| last + n)
        };
        let cells = body[..end].trim_end_matches('"').chars().collect();
        Some(Self {
            number: *number,
            label: label.into(),
            cells,
            indent,
            remark: body[end..].into(),
        })
    }

    pub fn has_frets(&self) -> bool {
        self.cells.iter().any(char::is_ascii_digit)
    }

    /// The columns of its bar lines on the page.
    pub fn bar_lines(&self) -> impl Iterator<Item = usize> {
        (self.indent..).zip(&self.cells).filter(|(_, cell)| **cell == '|').map(|(column, _)| column)
    }

    /// The column after its last cell.
    pub fn end(&self) -> usize {
        self.indent + self.cells.len()
    }

    /// The line as it stands on the page, without its name.
    pub fn text(&self) -> String {
        " ".repeat(self.indent) + &String::from_iter(&self.cells) + &self.remark
    }

    /// Replaces words among the frets by dashes, so that their letters are not taken for techniques.
    pub fn take_words(&mut self) -> Vec<Words> {
        let is_word = |letters: &[char], shortest: usize| {
            letters.len() >= shortest
                && letters.iter().any(|&c| c.is_alphabetic() && !TECHNIQUES.contains(c))
                && letters != ['b', 'f', 'u', 'l', 'l']
                && letters != ['f', 'u', 'l', 'l']
        };
        let has_word = |cells: &[char], shortest| {
            cells.split(|c| !c.is_alphabetic()).any(|run| is_word(run, shortest))
        };
        let mut taken = Vec::new();
        if !has_word(&self.cells, 3) {
            return taken;
        }
        let mut column = 0;
        for phrase in self.cells.split_mut(|cell| matches!(cell, '-' | '|' | '=')) {
            let start = column;
            column += phrase.len() + 1;
            if has_word(phrase, 2) {
                // Frets may touch the words, as in `12(harm.)`, but a number among them is a count.
                let is_count =
                    times(&String::from_iter(&*phrase)).is_some() && phrase.contains(&' ');
                let frets = if is_count {
                    0
                } else {
                    phrase.iter().take_while(|c| c.is_ascii_digit()).count()
                };
                let after = phrase.iter().rev().take_while(|c| c.is_ascii_digit()).count();
                let is_fret_after = !is_count && phrase[..phrase.len() - after].ends_with(&[')']);
                let end = phrase.len() - if is_fret_after { after } else { 0 };
                taken.push(Words {
                    column: start + frets,
                    text: String::from_iter(&phrase[frets..end]),
                });
                phrase[frets..end].fill('-');
            }
        }
        taken
    }
}

/// The string's name, which may be empty, and what follows it.
fn split_label(text: &str) -> Option<(&str, &str)> {
    let bracketed = text.strip_prefix(['(', '[']).and_then(|rest| rest.split_once([')', ']']));
    if let Some((label, body)) =
        bracketed.filter(|(label, _)| note_name(label).is_some() || label.len() == 1)
    {
        return Some((label, body.trim_start()));
    }
    let (label, body) =
        text.split_at(text.find(['|', '-', ':', '[', ']', ' ', '*', ')', '=', '>', '!', '+'])?);
    let (label, body) = match label.strip_suffix(['I', 'l']) {
        Some(name)
            if name.len() <= 2
                && note_name(label).is_none()
                && body.starts_with('-')
                && body.trim_end().ends_with(['I', 'l']) =>
        {
            text.split_at(name.len())
        }
        _ => (label, body),
    };
    let with_octave =
        pitch_class(label).is_some_and(|(_, rest)| matches!(rest.as_bytes(), [b'0'..=b'9']));
    let is_numbered =
        matches!(label.as_bytes(), [b'1'..=b'9']) && !body.starts_with(['-', '=', '*']);
    if note_name(label).is_some() || with_octave || is_numbered {
        let body = body.trim_start();
        Some((
            label,
            body.strip_prefix([':', '[', ']', '*', ')', '>', '+']).map_or(body, str::trim_start),
        ))
    } else {
        // Without a name, a line may start with frets: `5p2---`.
        let is_frets = label.is_empty()
            || label.starts_with(|c: char| c.is_ascii_digit() || c == 'x')
                && label.chars().all(|c| c.is_ascii_digit() || "hpbrsx/\\~".contains(c));
        is_frets.then_some(("", text))
    }
}
