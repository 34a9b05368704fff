//! One line of a chord sheet: its chords, bar lines and counts, or the shapes that it defines.

use std::collections::HashMap;

use tirando_hand::chord::Shape;

use super::spelling::Spelling;
use crate::read::page::{Heading, TextLine, times};
use crate::read::text::is_no_chord;

/// Labels of lines whose note names are not to be played.
const LISTS: [&str; 12] = [
    "chord", "acorde", "akkord", "key", "tom", "ton", "tun", "note", "scale", "capo", "string",
    "afina",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// As it is written, and in English letters.
    Chord {
        written: String,
        name: String,
    },
    NoChord,
    /// `/` or `.`: the chord goes on for a beat.
    Beat,
    /// `%`: the bar before, again.
    SameBar,
    BarLine {
        ends_repeat: bool,
        starts_repeat: bool,
    },
    Times(u32),
}

#[derive(Debug, Default)]
pub(super) struct ChordLine {
    pub tokens: Vec<Token>,
    /// Words that look like chords but are none.
    pub unread: Vec<String>,
    /// Whether tags or brackets say that these are chords.
    pub is_marked: bool,
}

impl ChordLine {
    pub fn chords(&self) -> usize {
        self.tokens.iter().filter(|token| matches!(token, Token::Chord { .. })).count()
    }
}

pub(super) struct Reader {
    pub spelling: Spelling,
    /// The shapes that the page defines, by their names as written.
    pub shapes: HashMap<String, Shape>,
    /// Whether chords stand in round brackets within the lyrics.
    pub has_round_brackets: bool,
}

impl Reader {
    pub fn line(&self, line: &TextLine) -> Option<ChordLine> {
        let text = line.text.trim().trim_start_matches(['.', '>']);
        let (label, rest) = split_label(text);
        let label = label.to_lowercase();
        if LISTS.iter().any(|name| label.split(' ').any(|word| word.starts_with(name))) {
            return None;
        }
        let round = self.has_round_brackets.then(|| self.within_lyrics(rest, '(', ')')).flatten();
        self.over_lyrics(rest, line.has_chord_tags)
            .or_else(|| self.within_lyrics(rest, '[', ']'))
            .or(round)
    }

    /// A line of chords, with at most a few other words.
    fn over_lyrics(&self, text: &str, is_marked: bool) -> Option<ChordLine> {
        let mut line = ChordLine { is_marked, ..ChordLine::default() };
        let spaced = text.replace(":||", ":|").replace("||:", "|:").replace(":|:", ":| |:");
        let spaced = spaced.replace('|', " | ").replace(": | ", " :| ").replace(" | :", " |: ");
        let (mut others, mut small, mut in_remark) = (0, 0, false);
        for word in spaced.split([' ', '[', ']']).filter(|word| !word.is_empty()) {
            if matches!(word, "U" | "DU" | "UD") {
                return None;
            }
            if in_remark || !self.word(word, &mut line.tokens) {
                // Words in brackets, such as "(let ring)", are a remark and count for nothing.
                let is_remark = in_remark || word.starts_with('(');
                in_remark = is_remark && !word.contains(')');
                if let Some(name) = self.spelling.small_minor(word).filter(|_| !is_remark) {
                    line.tokens.push(Token::Chord { written: word.into(), name });
                    small += 1;
                } else if !is_remark && looks_like_chord(word) {
                    line.unread.push(word.into());
                } else if !is_remark && word.contains(char::is_alphanumeric) {
                    others += 1;
                }
            }
        }
        // A count in words, as in "(4 times)".
        if !line.tokens.iter().any(|token| matches!(token, Token::Times(_))) {
            line.tokens.extend(times(text).map(Token::Times));
        }
        let chords = line.chords() - small;
        let has_signs =
            line.tokens.iter().any(|token| matches!(token, Token::NoChord | Token::SameBar));
        let is_chords = match (chords, others) {
            (0, _) => has_signs && others + small == 0,
            (_, 0) => chords >= line.unread.len(),
            _ => small == 0 && (is_marked || chords >= 2 * others),
        };
        line.is_marked |= text.contains('[') && chords > 1;
        is_chords.then_some(line)
    }

    /// Chords in brackets among the words, as ChordPro has them.
    fn within_lyrics(&self, text: &str, open: char, close: char) -> Option<ChordLine> {
        let mut line = ChordLine { is_marked: true, ..ChordLine::default() };
        let mut pieces = text.split(open);
        let mut lyrics = pieces.next()?;
        for (inside, after) in pieces.filter_map(|piece| piece.split_once(close)) {
            line.tokens.extend(lyrics.contains('|').then_some(PLAIN_BAR_LINE));
            lyrics = after;
            if let Some(name) = self.spelling.small_minor(inside).filter(|_| {
                !self.shapes.contains_key(inside) && self.spelling.name(inside).is_none()
            }) {
                // A lone small letter in brackets is more often an index or a list's item.
                line.tokens.extend(
                    (line.chords() > 0).then(|| Token::Chord { written: inside.into(), name }),
                );
            } else if let Some(mut chords) = self.over_lyrics(inside, false) {
                line.tokens.append(&mut chords.tokens);
            } else if matches!(inside, "|" | "||" | "|:" | ":|" | "/" | "%")
                || times(inside).is_some()
            {
                self.word(inside, &mut line.tokens);
            } else if looks_like_chord(inside) {
                line.unread.push(inside.into());
            }
        }
        line.tokens.extend(lyrics.contains('|').then_some(PLAIN_BAR_LINE));
        line.tokens.extend(times(lyrics).filter(|_| lyrics.trim().len() <= 5).map(Token::Times));
        (line.chords() > 0 || line.tokens.contains(&Token::NoChord)).then_some(line)
    }

    /// Adds the tokens of a word, and says whether all of it was understood.
    fn word(&self, word: &str, tokens: &mut Vec<Token>) -> bool {
        let bar_line = |ends_repeat, starts_repeat| Token::BarLine { ends_repeat, starts_repeat };
        let bare = word.trim_matches(['(', ')', ',', ';', '*', '!', '~', '^', '"', '↓', '↑']);
        let token = match word {
            "|" | "||" => PLAIN_BAR_LINE,
            "|:" => bar_line(false, true),
            ":|" => bar_line(true, false),
            "%" => Token::SameBar,
            "." => Token::Beat,
            _ if is_no_chord(bare) => Token::NoChord,
            _ if word.chars().all(|c| c == '/') => {
                tokens.extend(std::iter::repeat_n(Token::Beat, word.len().min(16)));
                return true;
            }
            _ if bare.len() <= 4 && times(bare).is_some() => Token::Times(times(bare).unwrap_or(1)),
            _ => {
                match [word, word.trim_matches([',', '*']), bare, bare.trim_end_matches(['.', '-'])]
                    .into_iter()
                    .find_map(|word| self.chord(word))
                {
                    Some(chord) => chord,
                    None => return self.joined(bare, tokens),
                }
            }
        };
        tokens.push(token);
        true
    }

    fn chord(&self, word: &str) -> Option<Token> {
        let word = with_shape(word).map_or(word, |(name, _)| name);
        let defined = self.shapes.contains_key(word).then(|| word.to_owned());
        let name = self.spelling.name(word).filter(|_| {
            !word.starts_with('(') && word.matches('(').count() == word.matches(')').count()
        });
        Some(Token::Chord { written: word.into(), name: name.or(defined)? })
    }

    /// Chords without spaces between them, as in `G-C-D`, or with their beats, as in `G///`.
    fn joined(&self, word: &str, tokens: &mut Vec<Token>) -> bool {
        let name = word.trim_end_matches('/');
        let parts = name.split(['-', ',', '~', '>', '(', ')']).filter(|part| !part.is_empty());
        let chords: Option<Vec<Token>> =
            parts.map(|part| self.chord(part.trim_start_matches('/'))).collect();
        let Some(mut chords) = chords.filter(|chords| !chords.is_empty()) else { return false };
        // In `B(G)` the second is the shape under a capo, or another choice.
        chords.truncate(if name.contains('(') { 1 } else { chords.len() });
        tokens.append(&mut chords);
        tokens.extend(std::iter::repeat_n(Token::Beat, (word.len() - name.len()).min(16)));
        true
    }
}

const PLAIN_BAR_LINE: Token = Token::BarLine { ends_repeat: false, starts_repeat: false };

/// A label such as "Intro:", "[Intro]" or "Intro", and the rest of the line.
fn split_label(text: &str) -> (&str, &str) {
    let colon = text.split_once(':').filter(|(label, rest)| {
        label.len() < 30
            && !label.contains(['|', '['])
            && !rest.starts_with('|')
            && label.split(' ').any(|word| word.len() > 2 && word.chars().all(char::is_alphabetic))
    });
    let is_heading =
        |(label, _): &(&str, &str)| Heading::parse(label).is_some_and(|h| h.has_usual_name());
    colon
        .or(text.split_once(']').filter(is_heading))
        .or(text.split_once(' ').filter(is_heading))
        .unwrap_or(("", text))
}

fn looks_like_chord(word: &str) -> bool {
    let rest = word.strip_prefix(|c| ('A'..='H').contains(&c)).unwrap_or_default();
    word.len() <= 16
        && !word.contains(' ')
        && (rest.contains(|c: char| c.is_ascii_digit() || c == '#') || rest.contains("sus"))
}

/// A chord with its shape, as in `G(320003)`.
fn with_shape(word: &str) -> Option<(&str, Shape)> {
    let (name, frets) = word.split_once('(')?;
    Some((name, shape(frets.trim_end_matches(')'))?))
}

fn shape(text: &str) -> Option<Shape> {
    text.parse().ok().filter(|shape: &Shape| (4..=8).contains(&shape.frets().len()))
}

/// The shapes that a line defines, as in `G 320003`, `G: 3-2-0-0-0-3` or `G = (3 2 0 0 0 3)`, and
/// whether the line is there for that alone.
pub(super) fn definitions(text: &str, spelling: Spelling) -> (Vec<(String, Shape)>, bool) {
    let mut defined: Vec<_> = text
        .split(' ')
        .filter_map(with_shape)
        .filter(|(name, _)| !name.is_empty())
        .map(|(name, shape)| (name.to_owned(), shape))
        .collect();
    let attached = defined.len();
    let words = text
        .split([' ', ':', '=', '[', ']', '{', '}', '<', '>', '|', ';'])
        .flat_map(|word| word.split(".."));
    let words: Vec<&str> = words
        .map(|word| word.trim_matches(['-', ',', '.']))
        .filter(|word| !word.is_empty())
        .take(256)
        .collect();
    fn frets_of(word: &str) -> &str {
        word.trim_matches(['(', ')'])
    }
    let is_frets = |word: &&&str| {
        frets_of(word).chars().all(|c| c.is_ascii_digit() || "xXoO-,.()".contains(c))
    };
    for (index, name) in words.iter().enumerate() {
        let is_name = spelling.name(name).is_some()
            || name.starts_with(|c| ('A'..='H').contains(&c))
                && (text.contains('=') || !name.chars().all(char::is_alphabetic));
        let frets: Vec<&str> = words[index + 1..]
            .iter()
            .take_while(is_frets)
            .take(9)
            .map(|word| frets_of(word))
            .collect();
        let found =
            frets.first().and_then(|first| shape(first)).or_else(|| shape(&frets.join(" ")));
        // Four digits after a name may be a year.
        let is_year = frets.first().is_some_and(|first| matches!(first.parse(), Ok(1500..=1999)));
        defined
            .extend(found.filter(|_| is_name && !is_year).map(|shape| ((*name).to_owned(), shape)));
    }
    let is_list = defined.len() > attached || attached > 0 && words.len() == 1;
    (defined, is_list)
}

/// The shapes of a line that holds nothing else. They belong to the names on the line above.
pub(super) fn bare_shapes(text: &str) -> Option<Vec<Shape>> {
    let shapes = text.split_whitespace().map(|word| shape(word.trim_matches(['(', ')', '[', ']'])));
    shapes.collect::<Option<Vec<_>>>().filter(|shapes| !shapes.is_empty())
}
