//! Verses, choruses and riffs that a page writes once and names again later.

use std::collections::HashMap;
use std::ops::Range;

use super::{PageBar, TextLine, times};
use crate::ReadError;
use crate::read::notation::{Budget, check_counts};

/// The usual names of sections. Those in one group mean the same.
const NAMES: [&str; 14] = [
    "prechorus",
    "chorus refrain refrão refrao refren refrén estribillo coro ritornello припев",
    "verse verso strophe strofa couplet estrofa куплет",
    "intro introduction introducción introdução вступление",
    "bridge puente ponte pont",
    "riff",
    "solo",
    "interlude проигрыш",
    "instrumental",
    "outro",
    "ending",
    "hook",
    "break",
    "tag",
];
const FILLERS: [&str; 12] = [
    "the", "main", "final", "last", "first", "second", "third", "again", "times", "twice", "x",
    "guitar",
];

/// A line such as `[Verse 2]`, `Chorus: x2` or `(repeat chorus)`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::read) struct Heading {
    /// The index of its name's group. None for another name in square brackets.
    kind: Option<usize>,
    /// The number or letter that tells it from others of its kind.
    mark: String,
    /// Whether it asks in words for an earlier section.
    asks_for_repeat: bool,
    times: Option<u32>,
}

impl Heading {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if text.len() > 60 {
            return None;
        }
        let lower = text.to_lowercase().replace("pre-", "pre").replace("pre ", "pre");
        let mut heading = Self { times: times(text), ..Self::default() };
        let mut has_other_words = false;
        for word in lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
            let name = word.trim_end_matches(|c: char| c.is_ascii_digit());
            let kind = NAMES.iter().position(|names| names.split(' ').any(|known| known == name));
            if kind.is_some() && heading.kind.is_none() {
                heading.kind = kind;
                heading.mark += &word[name.len()..];
            } else if matches!(word, "repeat" | "play" | "repetir" | "repete") {
                heading.asks_for_repeat = true;
            } else if FILLERS.contains(&word) || times(word).is_some() {
            } else if heading.mark.is_empty()
                && (word.len() == 1
                    || word.starts_with(char::is_numeric)
                    || matches!(word, "ii" | "iii"))
            {
                heading.mark += word;
            } else {
                has_other_words = true;
            }
        }
        // In "Chorus x 2" and "Chorus 2 times" the number is the count.
        if heading.times.is_some_and(|times| {
            lower.matches(&times.to_string()).count() == 1 && heading.mark == times.to_string()
        }) {
            heading.mark.clear();
        }
        let is_bracketed =
            text.starts_with('[') && text.find(']') == Some(text.len() - 1) && text.len() != 3;
        (is_bracketed || heading.kind.is_some() && !has_other_words).then_some(heading)
    }

    pub fn has_usual_name(&self) -> bool {
        self.kind.is_some()
    }
}

/// The bars in the order in which the headings ask for them. A section without music of its own
/// takes that of an earlier one of its name. `bars` are in the order of their lines.
pub(in crate::read) fn arrange(
    lines: &[TextLine],
    staves: &[Range<usize>],
    bars: Vec<PageBar>,
) -> Result<Vec<PageBar>, ReadError> {
    let heading = |(index, line): (usize, &TextLine)| {
        // The chords of an introduction often follow its name on one line.
        let name = line.text.split_inclusive([':', ']']).next()?;
        let has_music = bars.binary_search_by_key(&index, |bar| bar.line).is_ok();
        let heading = match has_music {
            true => Heading::parse(name).filter(Heading::has_usual_name),
            false => Heading::parse(&line.text),
        };
        Some((index, heading?))
    };
    let mut headings: Vec<(usize, Heading)> =
        lines.iter().enumerate().filter_map(heading).collect();
    headings.insert(0, (0, Heading::default()));

    let first_bar = |line: usize| bars.partition_point(|bar| bar.line < line);
    let mut known: HashMap<(usize, Option<&str>), Range<usize>> = HashMap::new();
    let (mut arranged, mut budget) = (Vec::new(), Budget::default());
    for (order, (line, heading)) in headings.iter().enumerate() {
        let end = headings.get(order + 1).map_or(lines.len(), |next| next.0);
        let own = first_bar(*line)..first_bar(end);
        let earlier = heading.kind.and_then(|kind| {
            // Verses share their chords, but riffs and solos differ.
            let any = known.get(&(kind, None)).filter(|_| kind <= 2 || heading.mark.is_empty());
            known.get(&(kind, Some(heading.mark.as_str()))).or(any).cloned()
        });
        // A count right over a stave belongs to that stave, which has read it.
        let next_stave = staves.get(staves.partition_point(|stave| stave.start <= *line));
        let is_over_stave = next_stave.is_some_and(|stave| {
            stave.start < end && !lines[*line..stave.start].iter().take(9).any(TextLine::is_blank)
        });
        let count = heading.times.filter(|_| !is_over_stave).unwrap_or(1);
        let passages = match earlier {
            Some(earlier) if own.is_empty() || heading.asks_for_repeat && !is_over_stave => {
                [(earlier, count), (own, 1)]
            }
            _ => {
                if let Some(kind) = heading.kind.filter(|_| !own.is_empty()) {
                    known.insert((kind, Some(&heading.mark)), own.clone());
                    known.insert((kind, None), own.clone());
                }
                [(own, count), (0..0, 0)]
            }
        };
        for (passage, count) in passages {
            for bar in (0..count).flat_map(|_| &bars[passage.clone()]) {
                budget.take(bar.notes.len(), bar.chords.len())?;
                check_counts(arranged.len(), 0)?;
                arranged.push(bar.clone());
            }
        }
    }
    Ok(arranged)
}
