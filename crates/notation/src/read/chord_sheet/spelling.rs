//! How one page spells its chords: in letters or in do re mi, in which case, and with B or H.

use std::collections::BTreeSet;

use tirando_hand::chord::Chord;

use crate::read::page::TextLine;

const SYLLABLES: [(&str, &str); 9] = [
    ("sol", "G"),
    ("do", "C"),
    ("dó", "C"),
    ("re", "D"),
    ("ré", "D"),
    ("mi", "E"),
    ("fa", "F"),
    ("la", "A"),
    ("si", "B"),
];
/// No name is longer, and longer words need not be tried.
const MAX_NAME_BYTES: usize = 24;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spelling {
    syllables: bool,
    /// The page has no small letters, so `AM` is minor.
    all_capitals: bool,
    /// The page has no chord with a capital, so `g` is major.
    all_small: bool,
    /// `H` is B, and `B` is B flat.
    pub german: bool,
}

impl Spelling {
    pub fn of(lines: &[TextLine]) -> Self {
        let all_capitals = !lines.iter().any(|line| line.text.contains(char::is_lowercase));
        let plain = Self { all_capitals, ..Self::default() };
        // The names in square brackets, and on lines that hold nothing but chords.
        let names = |spelling: Self| {
            let mut names = BTreeSet::new();
            for line in lines {
                let words =
                    || line.text.split([' ', '|', '[', ']']).filter(|word| !word.is_empty());
                let bracketed =
                    line.text.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
                names.extend(bracketed.filter(|word| spelling.name(word).is_some()));
                if words().all(|word| spelling.name(word).is_some()) {
                    names.extend(words());
                }
            }
            names
        };
        let letters = names(plain);
        let roots = |spelling: Self| {
            let chords = names(spelling).into_iter().filter(|word| plain.name(word).is_none());
            BTreeSet::from_iter(chords.filter_map(|word| spelling.name(word)?.chars().next())).len()
        };
        // "La la la" and "a" are sung too, so these spellings must show in several chords.
        let syllables = roots(Self { syllables: true, ..plain }) >= 3.min(2 + letters.len());
        let all_small =
            !syllables && letters.is_empty() && roots(Self { all_small: true, ..plain }) >= 3;
        let has = |start: &str| letters.iter().any(|name| name.starts_with(start));
        Self { syllables, all_capitals, all_small, german: has("H") && !has("Bb") && !has("B♭") }
    }

    /// The chord's name in English letters, if the word is a chord.
    pub fn name(self, word: &str) -> Option<String> {
        if word.len() > MAX_NAME_BYTES {
            return None;
        }
        let is_chord = |name: &String| name.parse::<Chord>().is_ok();
        let spelled = |syllables: bool| {
            let notes = word
                .split('/')
                .enumerate()
                .map(|(index, note)| self.note(note, syllables, index > 0));
            Some(Vec::from_iter(notes).join("/")).filter(is_chord)
        };
        // "Do" and "Go" are words far more often than diminished chords.
        let in_letters = || {
            spelled(false).filter(|_| {
                !word.ends_with(['o', 'O'])
                    && !matches!(word, "Ama" | "Ami." | "Emma" | "Ema" | "Dad" | "Bad")
            })
        };
        self.syllables.then(|| spelled(true)).flatten().or_else(in_letters)
    }

    /// One side of a slash, with its note as a capital letter.
    fn note(self, text: &str, syllables: bool, is_bass: bool) -> String {
        let syllable = SYLLABLES
            .iter()
            .filter(|_| syllables && text.starts_with(char::is_uppercase))
            .find_map(|(syllable, letter)| {
                let (start, rest) = text.split_at_checked(syllable.len())?;
                (start.to_lowercase() == *syllable).then_some((*letter, rest))
            });
        let (letter, rest) = syllable.or(text.split_at_checked(1)).unwrap_or((text, ""));
        let letter =
            if self.all_small || is_bass { letter.to_uppercase() } else { letter.to_owned() };
        let rest = if self.all_capitals { rest.to_lowercase() } else { rest.to_owned() };
        // German names end in "is" for a sharp and "es" for a flat.
        let rest = match (letter.as_str(), rest.as_str()) {
            ("C" | "D" | "F" | "G", rest) if rest.starts_with("is") => rest.replacen("is", "#", 1),
            ("B", rest) if self.german && syllable.is_none() => format!("b{rest}"),
            (_, rest) => rest.to_owned(),
        };
        letter + &rest
    }

    /// In central Europe a small letter among capitals is a minor chord: `a` is Am.
    pub fn small_minor(self, word: &str) -> Option<String> {
        let (letter, rest) =
            word.split_at_checked(1).filter(|_| word.starts_with(char::is_lowercase))?;
        let sign = ["is", "#"].into_iter().find(|sign| rest.starts_with(sign)).unwrap_or("");
        let kind = rest[sign.len()..].trim_start_matches('m');
        let is_plain = kind.chars().all(|c| c.is_ascii_digit());
        self.name(&format!("{}{sign}m{kind}", letter.to_uppercase())).filter(|_| is_plain)
    }
}
