//! The lines of a page, without what editors, mail programs and tab sites add.

use crate::read::text::has_word;

/// A longer line is no music that a person wrote, and is cut.
const MAX_COLUMNS: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(in crate::read) struct TextLine {
    /// Its place in the file, from 1.
    pub number: usize,
    pub text: String,
    /// Whether a tab site has marked chords in it with `[ch]`.
    pub has_chord_tags: bool,
}

impl TextLine {
    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

/// At most this many lines.
pub(in crate::read) fn plain_lines(text: &str, most: usize) -> Vec<TextLine> {
    let line = |(text, number): (&str, usize)| TextLine {
        number,
        text: plain(text),
        has_chord_tags: text.contains("[/ch]") || text.contains("[/CH]"),
    };
    text.lines().take(most).zip(1..).map(line).collect()
}

fn plain(line: &str) -> String {
    let mut line = line.to_owned();
    if line.contains(['[', '<', '&']) {
        for tag in ["[tab]", "[/tab]", "[ch]", "[/ch]", "<pre>", "</pre>", "<b>", "</b>", "<br>"] {
            line = line.replace(tag, "").replace(&tag.to_uppercase(), "");
        }
        for (entity, sign) in [("&nbsp;", " "), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")] {
            line = line.replace(entity, sign);
        }
    }
    let mut plain = String::with_capacity(line.len());
    let (mut columns, hyphens) = (0, line.contains('-'));
    for c in line.chars().take(MAX_COLUMNS) {
        let (c, count) = match c {
            '\t' => (' ', 8 - columns % 8),
            // Editors make an em dash of two hyphens.
            '—' if hyphens => ('-', 2),
            '‐'..='―' | '−' | '─' | '－' => ('-', 1),
            '│' | '¦' | '｜' | '┃' | '║' | '├' | '┤' | '┼' => ('|', 1),
            '\0' | '\u{200b}'..='\u{200d}' | '\u{ad}' => continue,
            c if c.is_whitespace() => (' ', 1),
            c => (c, 1),
        };
        plain.extend(std::iter::repeat_n(c, count));
        columns += count;
    }
    plain
}

/// Whether a line reads as words to be sung, not as marks for the player.
pub(in crate::read) fn is_lyric(text: &str) -> bool {
    let words = text.split(|c: char| !c.is_alphabetic());
    words.filter(|word| word.len() >= 3).nth(1).is_some()
        && !has_word(&text.to_lowercase(), "let ring")
}

/// The count in a remark such as "x4", "(3x)", "2 times" or "twice".
pub(in crate::read) fn times(remark: &str) -> Option<u32> {
    const SPELLED: [(&str, u32); 6] = [
        ("twice", 2),
        ("two times", 2),
        ("three times", 3),
        ("four times", 4),
        ("six times", 6),
        ("eight times", 8),
    ];
    let remark = remark.to_lowercase();
    let spelled = SPELLED.into_iter().find(|(words, _)| has_word(&remark, words));
    let remark = remark.replace(['×', 'х'], "x").replace(" times", "x").replace("x ", "x");
    let mut words = remark.split(|c: char| !c.is_alphanumeric());
    let count = words.find_map(|word| {
        let digits = word.strip_prefix('x').or(word.strip_suffix('x'))?;
        // More digits, or a leading 0, are a chord's frets: x02210.
        digits.parse().ok().filter(|_| digits.len() < 5 && !digits.starts_with('0'))
    });
    count.or(spelled.map(|(_, count)| count)).filter(|&count| count > 1)
}
