//! XML within limits, with the line of every fault.

use std::ops::RangeInclusive;

use roxmltree::{Node, ParsingOptions};

use super::oddities::Oddities;
use super::{Format, ReadError, guarded, text::one_line};
use crate::limits;

/// MusicXML's busiest element has about forty attributes. The parser's work is their square.
const ATTRIBUTES: usize = 256;

/// The text of an XML file, without what programs write although XML forbids it.
pub(super) fn decode(bytes: &[u8]) -> String {
    let mut text = tirando_guitar::decode_text(bytes);
    text.truncate(text.trim_end_matches('\0').len());
    // The declaration may stand only at the very start, and has nothing left to say.
    if let Some(start) = text.find("<?xml ").filter(|&start| text[..start].trim().is_empty()) {
        text.replace_range(start..start + 5, "<?was");
    }
    let forbidden = |c: char| matches!(c, '\u{1}'..='\u{8}' | '\u{b}'..='\u{1f}');
    if text.contains(forbidden) { text.replace(forbidden, " ") } else { text }
}

/// A parsed file, and the odd values that were met in it.
#[derive(Debug)]
pub(super) struct Document<'a> {
    tree: roxmltree::Document<'a>,
    format: Format,
    pub oddities: Oddities,
}

impl Document<'_> {
    pub fn root(&self) -> Element<'_> {
        Element { node: self.tree.root_element(), format: self.format, oddities: &self.oddities }
    }
}

pub(super) fn parse(text: &str, format: Format) -> Result<Document<'_>, ReadError> {
    check_shape(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: limits::MAX_XML_NODES as u32,
        ..ParsingOptions::default()
    };
    let tree = guarded(format, || roxmltree::Document::parse_with_options(text, options))?;
    let tree = tree.map_err(|error| {
        use roxmltree::Error::{NoRootNode, NodesLimitReached};
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let at_line = |line, cause: &str| ReadError::damaged(format, format!("line {line}"), cause);
        match error {
            NodesLimitReached => ReadError::limit("the number of XML nodes", limits::MAX_XML_NODES),
            UnexpectedEndOfStream | UnclosedRootNode | NoRootNode => {
                at_line(text.lines().count(), "the file ends before the score does")
            }
            _ => {
                let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
                at_line(error.pos().row as usize, &one_line(&cause).unwrap_or_default())
            }
        }
    })?;
    Ok(Document { tree, format, oddities: Oddities::default() })
}

/// Refuses what would cost the parser much time or memory, before it starts.
fn check_shape(mut text: &str) -> Result<(), ReadError> {
    let mut depth = 0usize;
    while let Some((_, tag)) = text.split_once('<') {
        let skip = |end| tag.split_once(end).map_or("", |(_, rest)| rest);
        text = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => skip("-->"),
            [b'!', b'[', ..] => skip("]]>"),
            [b'?', ..] => skip("?>"),
            // A few entities can stand for gigabytes, and no program for music defines any.
            _ if tag.starts_with("!ENTITY") => {
                return Err(ReadError::Unsupported("XML that defines entities is not read".into()));
            }
            [b'!', ..] => tag,
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                tag
            }
            _ => {
                let (mut quote, mut attributes) = (None, 0);
                let end = tag.bytes().position(|byte| {
                    if quote == Some(byte) {
                        quote = None;
                        attributes += 1;
                    } else if quote.is_none() && matches!(byte, b'"' | b'\'') {
                        quote = Some(byte);
                    }
                    quote.is_none() && byte == b'>'
                });
                let (inside, rest) = tag.split_at(end.unwrap_or(tag.len()));
                depth += usize::from(!inside.ends_with('/'));
                if depth > limits::MAX_NESTING {
                    let limit = format!("{} levels", limits::MAX_NESTING);
                    return Err(ReadError::limit("the nesting of XML elements", limit));
                } else if attributes > ATTRIBUTES && end.is_some() {
                    return Err(ReadError::limit("an XML element's attribute count", ATTRIBUTES));
                }
                rest
            }
        };
    }
    Ok(())
}

/// An element, which knows how to name its place in an error.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    format: Format,
    oddities: &'a Oddities,
}

impl<'a> Element<'a> {
    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    /// The first element down a path such as `pitch/step`.
    pub fn get(self, path: &str) -> Option<Self> {
        path.split('/').try_fold(self, |element, name| element.all(name).next())
    }

    /// The children of the element down a path, if there is one.
    pub fn within(self, path: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.get(path).into_iter().flat_map(Self::children)
    }

    pub fn has(self, path: &str) -> bool {
        self.get(path).is_some()
    }

    pub fn require(self, path: &str) -> Result<Self, ReadError> {
        self.get(path).ok_or_else(|| self.damaged(format!("<{}> has no <{path}>", self.name())))
    }

    pub fn text(self) -> &'a str {
        self.node.text().unwrap_or_default().trim()
    }

    /// The text down a path; empty if there is none.
    pub fn text_of(self, path: &str) -> &'a str {
        self.get(path).map_or("", Self::text)
    }

    /// Empty if there is none.
    pub fn attribute(self, name: &str) -> &'a str {
        self.node.attribute(name).unwrap_or_default().trim()
    }

    /// The processing instructions for one program, anywhere inside.
    pub fn instructions(self, target: &str) -> impl Iterator<Item = &'a str> {
        let all = self.node.descendants().filter_map(|node| node.pi());
        all.filter(move |pi| pi.target == target).filter_map(|pi| pi.value)
    }

    /// The number down a path, if there is one.
    pub fn number(self, path: &str, range: RangeInclusive<f64>) -> Option<f64> {
        self.get(path).and_then(|element| element.parse(element.text(), range))
    }

    pub fn number_in(self, attribute: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let text = Some(self.attribute(attribute)).filter(|text| !text.is_empty())?;
        self.parse(text, range)
    }

    /// A number that stands in this element. One that is not in the range is noted as odd, and
    /// gives None. Some programs write their country's decimal comma.
    pub fn parse(self, text: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let number = text.parse().or_else(|_| text.replace(',', ".").parse()).ok();
        let number = number.filter(|number| range.contains(number));
        if number.is_none() {
            let (low, high) = range.into_inner();
            self.note_odd(text, &format!("a number from {low} to {high}"));
        }
        number
    }

    /// Notes a value that is ignored.
    pub fn note_odd(self, text: &str, expected: &str) {
        self.oddities
            .note(self.name(), || format!("{}: {}", self.place(), self.has_wrong(text, expected)));
    }

    pub fn unexpected(self, text: &str, expected: &str) -> ReadError {
        self.damaged(self.has_wrong(text, expected))
    }

    pub fn damaged(self, cause: impl ToString) -> ReadError {
        ReadError::damaged(self.format, self.place(), cause)
    }

    fn has_wrong(self, text: &str, expected: &str) -> String {
        let text = one_line(text).unwrap_or_default();
        format!("<{}> has \"{text}\" where {expected} belongs", self.name())
    }

    fn place(self) -> String {
        let line = self.node.document().text_pos_at(self.node.range().start).row;
        let bar = self.node.ancestors().find(|node| node.has_tag_name("measure"));
        match bar.and_then(|bar| one_line(bar.attribute("number")?)) {
            Some(number) => format!("line {line} (bar {number})"),
            None => format!("line {line}"),
        }
    }
}
