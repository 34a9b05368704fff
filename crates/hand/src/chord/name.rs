//! Chord names as people write them.

use std::fmt;
use std::str::FromStr;

use tirando_guitar::note_names;

use super::{Chord, ChordError, Tones};

const ROOT: Tones = 1;
const FLAT_NINTH: Tones = 1 << 1;
const NINTH: Tones = 1 << 2;
const MINOR_THIRD: Tones = 1 << 3;
const MAJOR_THIRD: Tones = 1 << 4;
const FOURTH: Tones = 1 << 5;
const FLAT_FIFTH: Tones = 1 << 6;
pub(super) const FIFTH: Tones = 1 << 7;
const SHARP_FIFTH: Tones = 1 << 8;
const SIXTH: Tones = 1 << 9;
const MINOR_SEVENTH: Tones = 1 << 10;
const MAJOR_SEVENTH: Tones = 1 << 11;

/// The kinds of chord that are displayed by name.
const SUFFIXES: &str = " m 7 m7 maj7 5 sus4 sus2 dim aug 6 m6 m7b5 dim7 7sus4 7sus2 add9 madd9 9 m9 \
    maj9 mmaj7 6/9 m6/9 add11 madd11 9sus4 m11 11 13 m13 maj13 7b5 7#5 7b9 7#9 7#11 maj7#11 maj7#5";

/// The usual name of the chord with these intervals.
pub(super) fn suffix(intervals: Tones) -> Option<&'static str> {
    SUFFIXES.split(' ').find(|suffix| Kind::parse(suffix).is_some_and(|k| k.tones() == intervals))
}

/// Removes the first of these words that the text starts with, in any letter case.
fn take_word(text: &mut &str, words: &[&str]) -> bool {
    let rest = words.iter().find_map(|word| {
        let (start, rest) = text.split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then_some(rest)
    });
    rest.map(|rest| *text = rest).is_some()
}

fn take_sign(text: &mut &str, signs: &[char]) -> bool {
    text.strip_prefix(signs).map(|rest| *text = rest).is_some()
}

/// Removes a degree of the scale, from 2 to 13.
fn take_degree(text: &mut &str) -> Option<u8> {
    let degrees = [("13", 13), ("11", 11), ("9", 9), ("7", 7), ("6", 6), ("5", 5), ("4", 4)];
    let mut degrees = degrees.into_iter().chain([("3", 3), ("2", 2)]);
    degrees.find(|(digits, _)| take_word(text, &[digits])).map(|(_, degree)| degree)
}

/// Removes a note's name. H is the German B.
fn take_note(text: &mut &str) -> Option<u8> {
    let natural = note_names::natural(text.chars().next()?)?;
    *text = &text[1..];
    let sharp = take_sign(text, &['#', '♯']);
    let flat = !sharp && take_sign(text, &['b', '♭']);
    Some((12 + natural + u8::from(sharp) - u8::from(flat)) % 12)
}

/// What a name says after its root.
struct Kind {
    third: Tones,
    fifth: Tones,
    /// The seventh that a 7, 9, 11 or 13 stands for.
    implied_seventh: Tones,
    added: Tones,
    /// The extensions below the named one, such as the ninth of a thirteenth chord.
    implied: Tones,
    /// Whether a 7 or a 6 has been read, after which a 9 is only an added note.
    has_degree: bool,
}

impl Kind {
    fn parse(mut text: &str) -> Option<Self> {
        let mut kind = Self {
            third: MAJOR_THIRD,
            fifth: FIFTH,
            implied_seventh: MINOR_SEVENTH,
            added: 0,
            implied: 0,
            has_degree: false,
        };
        if text == "5" {
            return Some(Self { third: 0, ..kind });
        }
        kind.read_triad(&mut text);
        while !text.is_empty() {
            kind.read_addition(&mut text)?;
        }
        Some(kind)
    }

    fn tones(&self) -> Tones {
        ROOT | self.third | self.fifth | self.added | self.implied
    }

    fn read_triad(&mut self, text: &mut &str) {
        let says_major = take_word(&mut { *text }, &["maj", "ma7", "ma9", "major"]);
        if take_word(text, &["minor", "moll", "min", "mi"])
            || !says_major && take_sign(text, &['m', '-', '−', '–'])
        {
            self.third = MINOR_THIRD;
        } else if take_word(text, &["dim"]) || take_sign(text, &['°', 'º', 'o']) {
            self.third = MINOR_THIRD;
            self.fifth = FLAT_FIFTH;
            self.implied_seventh = SIXTH;
        } else if take_sign(text, &['ø', 'Ø']) {
            self.third = MINOR_THIRD;
            self.fifth = FLAT_FIFTH;
            self.added = MINOR_SEVENTH;
        } else if !matches!(*text, "+9" | "+11" | "+4" | "+2") && take_sign(text, &['+']) {
            self.fifth = SHARP_FIFTH;
            take_word(text, &["5"]);
        }
    }

    fn read_addition(&mut self, text: &mut &str) -> Option<()> {
        let degree_follows = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        if take_sign(text, &['(', ',', '/']) {
            // A number in brackets or after a slash is one added note: C(9) has no seventh.
            self.has_degree |= degree_follows(text) && !text.starts_with('7');
            return (!text.is_empty()).then_some(());
        } else if take_sign(text, &[')']) || take_word(text, &["dur", "dom"]) {
        } else if take_sign(text, &['∆', 'Δ', '△', '^']) {
            self.implied_seventh = MAJOR_SEVENTH;
            self.added |= MAJOR_SEVENTH;
        } else if take_word(text, &["add", "ad"]) {
            self.has_degree = true;
            return (!text.is_empty()).then_some(());
        } else if take_word(&mut { *text }, &["madd"]) && text.starts_with('M') {
            *text = &text[1..];
        } else if take_word(text, &["major", "maj", "ma"]) || take_sign(text, &['M', 'j']) {
            self.implied_seventh = MAJOR_SEVENTH;
        } else if take_word(text, &["sus2", "sus9", "s2"]) {
            self.added |= self.third & FOURTH;
            self.third = NINTH;
        } else if take_word(text, &["sus4", "sus", "s4"]) {
            self.added |= self.third & NINTH;
            self.third = FOURTH;
        } else if take_word(text, &["aug"]) {
            self.fifth = SHARP_FIFTH;
        } else if take_word(text, &["alt"]) {
            self.fifth = SHARP_FIFTH;
            self.added |= MINOR_SEVENTH | MINOR_THIRD;
        } else if take_word(text, &["omit", "no"]) {
            match take_degree(text)? {
                3 => self.third = 0,
                5 => self.fifth = 0,
                _ => return None,
            }
            take_word(text, &["rd", "th"]);
        } else if take_sign(text, &['b', '♭', '-']) {
            self.alter(take_degree(text)?, false)?;
        } else if text.starts_with('+') && !self.has_degree && text.ends_with(['9', '1', '4', '2'])
        {
            self.has_degree = true;
            *text = &text[1..];
        } else if take_sign(text, &['#', '♯', '+']) {
            self.alter(take_degree(text)?, true)?;
        } else {
            let degree = take_degree(text)?;
            take_word(text, &["th"]);
            self.read_degree(degree, text)?;
        }
        Some(())
    }

    fn read_degree(&mut self, degree: u8, text: &mut &str) -> Option<()> {
        // In Brazil and Italy the sign follows its number: 7M, 7+, 5-, 9-.
        let ends_part = |rest: &str| rest.is_empty() || rest.starts_with(['/', ')', '(', ',']);
        let sign =
            ['M', '+', '-'].into_iter().find(|&s| text.strip_prefix(s).is_some_and(ends_part));
        if let Some(sign) = sign {
            *text = &text[1..];
            match (degree, sign) {
                (7, 'M' | '+') => {
                    self.added |= MAJOR_SEVENTH;
                    self.has_degree = true;
                }
                _ => self.alter(degree, sign == '+').filter(|()| sign != 'M')?,
            }
            return Some(());
        }
        let is_first = !std::mem::replace(&mut self.has_degree, true);
        if degree == 7 || is_first && degree > 7 {
            self.added |= self.implied_seventh;
        }
        match degree {
            2 if is_first && self.third == MAJOR_THIRD => self.third = NINTH,
            4 if self.third == MAJOR_THIRD && (is_first || self.added & MINOR_SEVENTH != 0) => {
                self.third = FOURTH;
            }
            2 | 9 => self.added |= NINTH,
            4 | 11 => self.added |= FOURTH,
            6 | 13 => self.added |= SIXTH,
            7 => {}
            _ => return None,
        }
        if is_first && degree > 9 {
            self.implied |= NINTH;
        }
        Some(())
    }

    fn alter(&mut self, degree: u8, sharp: bool) -> Option<()> {
        match (degree, sharp) {
            (5, false) => self.fifth = FLAT_FIFTH,
            (5, true) => self.fifth = SHARP_FIFTH,
            (2 | 9, _) => {
                self.added |= if sharp { MINOR_THIRD } else { FLAT_NINTH };
                self.implied &= !NINTH;
            }
            (4 | 11, true) => self.added |= FLAT_FIFTH,
            (6 | 13, false) => self.added |= SHARP_FIFTH,
            (7, _) => self.added |= if sharp { MAJOR_SEVENTH } else { MINOR_SEVENTH },
            _ => return None,
        }
        Some(())
    }

    fn optional(&self) -> Tones {
        let fifth = if self.added == 0 { 0 } else { self.fifth & FIFTH };
        // The major third clashes with the eleventh of a dominant chord, so players leave it out.
        let is_eleventh = self.added & FOURTH != 0 && self.implied != 0;
        let third = if is_eleventh { self.third & MAJOR_THIRD } else { 0 };
        (fifth | third | self.implied) & !self.added
    }
}

impl FromStr for Chord {
    type Err = ChordError;

    fn from_str(name: &str) -> Result<Self, ChordError> {
        let mut text = name.trim();
        let root = take_note(&mut text).ok_or(ChordError::Name)?;
        let with_bass = text.rsplit_once(['/', '\\']).and_then(|(kind, mut note)| {
            take_note(&mut note).filter(|_| note.is_empty()).map(|bass| (kind, bass))
        });
        let (text, bass) = with_bass.unwrap_or((text, root));
        let kind = Kind::parse(text).ok_or(ChordError::Name)?;
        Ok(Self { root, bass, intervals: kind.tones(), optional: kind.optional() })
    }
}

impl fmt::Display for Chord {
    /// A chord without a usual name lists its notes, as in `C(D F#)`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |class: u8| note_names::chord_note_name(class.into());
        f.write_str(name(self.root))?;
        if let Some(suffix) = suffix(self.intervals) {
            f.write_str(suffix)?;
        } else if self.intervals != ROOT {
            let mut separator = "(";
            for interval in (1..12).filter(|interval| self.intervals >> interval & 1 == 1) {
                write!(
                    f,
                    "{}{}",
                    std::mem::replace(&mut separator, " "),
                    name(self.root + interval)
                )?;
            }
            f.write_str(")")?;
        }
        if self.bass == self.root { Ok(()) } else { write!(f, "/{}", name(self.bass)) }
    }
}
