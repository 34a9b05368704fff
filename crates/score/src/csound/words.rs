//! A score's text as statements of words, without comments and with its macros written out.

use std::collections::HashMap;

use super::damaged;
use crate::{ReadError, limits};

/// Far more than the 69 of a note.
const MAX_FIELDS: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub line: usize,
}

/// A letter and its fields, which go on over as many lines as do not start with another letter.
#[derive(Debug)]
pub(super) struct Statement<'a> {
    pub letter: char,
    pub line: usize,
    pub fields: Vec<Word<'a>>,
}

pub(super) struct Statements<'a> {
    /// What is left of the file, and above it of each macro that is being written out.
    texts: Vec<&'a str>,
    macros: HashMap<&'a str, &'a str>,
    expanded_bytes: usize,
    line: usize,
    line_is_new: bool,
    /// The first word of the next statement.
    waiting: Option<Word<'a>>,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str) -> Self {
        // The tag counts only at the start of a line, as a comment may mention it.
        let starts_line = |at: usize| text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
        let tag = text.match_indices("<CsScore").find(|&(at, _)| at == 0 || starts_line(at));
        let start = tag.and_then(|(at, _)| Some(at + text[at..].find('>')? + 1)).unwrap_or(0);
        let score = text[start..].split("</CsScore").next().filter(|_| tag.is_some());
        Self {
            texts: vec![score.unwrap_or(text)],
            macros: HashMap::new(),
            expanded_bytes: 0,
            line: 1 + text[..start].matches('\n').count(),
            line_is_new: true,
            waiting: None,
        }
    }

    pub fn next(&mut self) -> Result<Option<Statement<'a>>, ReadError> {
        let Some(Word { text, line }) =
            self.waiting.take().map_or_else(|| self.word(), |word| Ok(Some(word)))?
        else {
            return Ok(None);
        };
        let (letter, rest) = text.split_at(text.ceil_char_boundary(1));
        let letter = letter
            .chars()
            .next()
            .filter(|letter| letter.is_ascii_alphabetic() || "{}".contains(*letter));
        let Some(letter) = letter.filter(|_| !rest.starts_with(char::is_alphabetic)) else {
            let cause =
                format_args!("{:?} starts no statement; a comment starts with ;", shown(text));
            return Err(damaged(line, cause));
        };
        let mut fields = Vec::from_iter((!rest.is_empty()).then_some(Word { text: rest, line }));
        // What follows the end is not read at all.
        if letter == 'e' {
            return Ok(Some(Statement { letter, line, fields }));
        }
        loop {
            self.line_is_new = false;
            let Some(word) = self.word()? else { break };
            if self.line_is_new
                && word.text.starts_with(|c: char| c.is_alphabetic() || "{}".contains(c))
            {
                self.waiting = Some(word);
                break;
            }
            if fields.len() == MAX_FIELDS {
                return Err(ReadError::limit(
                    format_args!("the statement at line {line}"),
                    format_args!("{MAX_FIELDS} fields"),
                ));
            }
            fields.push(word);
        }
        Ok(Some(Statement { letter, line, fields }))
    }

    fn word(&mut self) -> Result<Option<Word<'a>>, ReadError> {
        while let Some(&text) = self.texts.last() {
            let Some(first) = text.chars().next() else {
                self.texts.pop();
                continue;
            };
            let line = self.line;
            let through = |end: &[char], name: &str| {
                let rest = text[first.len_utf8()..]
                    .split_inclusive(|c| c == '\n' || end.contains(&c))
                    .next();
                let closed = rest.filter(|rest| rest.ends_with(end));
                closed
                    .map(|rest| first.len_utf8() + rest.len())
                    .ok_or_else(|| damaged(line, format_args!("this {name} is never closed")))
            };
            let is_comment =
                first == ';' || text.starts_with("//") || self.line_is_new && is_c_statement(text);
            let length = match first {
                // The dissertation prints backslashes where a note goes on in the next line.
                _ if first.is_whitespace() || "\\\u{feff}\u{1a}".contains(first) => {
                    first.len_utf8()
                }
                _ if is_comment => text.find('\n').unwrap_or(text.len()),
                '/' if text.starts_with("/*") => {
                    4 + text[2..]
                        .find("*/")
                        .ok_or_else(|| damaged(line, "this comment is never closed"))?
                }
                '#' => self.define(text)?,
                '$' => {
                    self.expand(text)?;
                    continue;
                }
                '"' | '“' => return Ok(Some(self.take(through(&['"', '”'], "name")?))),
                '[' => {
                    return Ok(Some(self.take(
                        bracketed(text).ok_or_else(|| damaged(line, "this [ is never closed"))?,
                    )));
                }
                _ => {
                    let ends = |&(at, c): &(usize, char)| {
                        c.is_whitespace()
                            || ";\\\"[$".contains(c)
                            || text[at..].starts_with("/*")
                            || text[at..].starts_with("//")
                    };
                    let end =
                        text.char_indices().skip(1).find(ends).map_or(text.len(), |(at, _)| at);
                    return Ok(Some(self.take(end)));
                }
            };
            self.take(length);
        }
        Ok(None)
    }

    fn take(&mut self, length: usize) -> Word<'a> {
        let (line, in_file) = (self.line, self.texts.len() == 1);
        let Some(rest) = self.texts.last_mut() else { return Word { text: "", line } };
        let text;
        (text, *rest) = rest.split_at(length);
        let breaks = text.matches('\n').count();
        self.line_is_new |= breaks > 0;
        self.line += if in_file { breaks } else { 0 };
        Word { text, line }
    }

    /// Reads `#define NAME #text#`, and gives its length.
    fn define(&mut self, text: &'a str) -> Result<usize, ReadError> {
        let parts = text.strip_prefix("#define").and_then(|rest| {
            let (name, rest) = split_name(rest.trim_start());
            let (body, rest) = rest.trim_start().strip_prefix('#')?.split_once('#')?;
            (!name.is_empty()).then_some((name, body, rest))
        });
        let cause = "of the # lines only #define NAME #text# is supported; a comment starts with ;";
        let (name, body, rest) = parts.ok_or_else(|| damaged(self.line, cause))?;
        self.macros.insert(name, body);
        Ok(text.len() - rest.len())
    }

    /// Goes on in the text of the `$NAME` or `$NAME.` that comes next.
    fn expand(&mut self, text: &'a str) -> Result<(), ReadError> {
        let (name, rest) = split_name(&text[1..]);
        let unknown =
            || damaged(self.line, format_args!("the macro ${} is not defined", shown(name)));
        let body = *self.macros.get(name).ok_or_else(unknown)?;
        self.take(1 + name.len() + usize::from(rest.starts_with('.')));
        self.expanded_bytes += body.len() + 1;
        if self.texts.len() > limits::MAX_NESTING || self.expanded_bytes > limits::MAX_FILE_BYTES {
            let limit = format_args!(
                "{} levels and {} MiB",
                limits::MAX_NESTING,
                limits::MAX_FILE_BYTES >> 20
            );
            return Err(ReadError::limit(
                format_args!("the macros' text at line {}", self.line),
                limit,
            ));
        }
        self.texts.push(body);
        Ok(())
    }
}

fn is_c_statement(text: &str) -> bool {
    text.strip_prefix('c').is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// The length of the brackets that the text starts with, if they close within the line.
fn bracketed(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |byte: u8| {
        depth += i32::from(byte == b'[') - i32::from(byte == b']');
        depth == 0
    };
    Some(text.bytes().take_while(|&byte| byte != b'\n').position(closes)? + 1)
}

/// As much of a word as a message has room for.
pub(super) fn shown(text: &str) -> &str {
    &text[..text.floor_char_boundary(40)]
}
