//! What the right hand does in one bar.

use std::fmt;
use std::str::FromStr;

use super::ChordError;

const MAX_STEPS: usize = 32;

const NAMED: [(&str, &str); 10] = [
    ("folk", "D-DU-UDU"),
    ("once", "D---"),
    ("quarters", "DDDD"),
    ("eighths", "DUDUDUDU"),
    ("rock", "D-XU-UXU"),
    ("reggae", "-U-U-U-U"),
    ("country", "B-DUA-DU"),
    ("waltz", "B-D-D-"),
    ("arpeggio", "B3212321"),
    ("travis", "B2A3B1A2"),
];

/// One move of the right hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// `-`: the strings ring on.
    Wait,
    /// `D`: a strum from the bass to the treble.
    Down,
    /// `U`: a lighter strum from the treble, which misses the bass strings.
    Up,
    /// `X`: a down strum on muted strings.
    Muted,
    /// `B`: the shape's lowest string alone.
    Bass,
    /// `A`: the string next to that, for an alternating bass.
    AlternateBass,
    /// `1` to `9`: this string alone, or the nearest one that the shape plays.
    String(u8),
}

/// A strumming or picking pattern: equal steps that fill one bar.
///
/// It parses from its steps' letters in any case, or from one of the [`names`](Self::names). A `.`
/// or `_` also waits, and spaces and `|` are skipped.
///
/// ```
/// use tirando_hand::chord::{Pattern, Step};
///
/// let waltz: Pattern = "waltz".parse()?;
/// assert_eq!(waltz, "B- D- D-".parse()?);
/// assert_eq!(waltz.steps()[..3], [Step::Bass, Step::Wait, Step::Down]);
/// # Ok::<(), tirando_hand::chord::ChordError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    steps: [Step; MAX_STEPS],
    length: usize,
}

impl Pattern {
    /// The name and the steps of each built-in pattern.
    pub fn names() -> impl Iterator<Item = (&'static str, &'static str)> {
        NAMED.into_iter()
    }

    /// A plain strum for a time signature, such as 3 beats with a unit of 4.
    pub fn for_time(beats: u8, unit: u8) -> Self {
        let in_threes = unit >= 8 && beats.is_multiple_of(3);
        let (first, later, count) = match beats {
            _ if in_threes => ("D-U", "D-U", beats / 3),
            2 if unit == 2 => ("D-DU", "-UDU", 2),
            4 => ("D-DU", "-UDU", 2),
            _ => ("D-", "DU", beats),
        };
        let later = std::iter::repeat_n(later, usize::from(count.saturating_sub(1)));
        let letters = first.chars().chain(later.flat_map(str::chars));
        let mut pattern = Self { steps: [Step::Wait; MAX_STEPS], length: 0 };
        for (slot, step) in pattern.steps.iter_mut().zip(letters.filter_map(step)) {
            *slot = step;
            pattern.length += 1;
        }
        pattern
    }

    /// The steps, at least one of which sounds.
    pub fn steps(&self) -> &[Step] {
        &self.steps[..self.length]
    }
}

fn step(letter: char) -> Option<Step> {
    Some(match letter.to_ascii_uppercase() {
        '-' | '.' | '_' => Step::Wait,
        'D' | '↓' => Step::Down,
        'U' | '↑' => Step::Up,
        'X' => Step::Muted,
        'B' => Step::Bass,
        'A' => Step::AlternateBass,
        digit @ '1'..='9' => Step::String(digit as u8 - b'0'),
        _ => return None,
    })
}

impl FromStr for Pattern {
    type Err = ChordError;

    fn from_str(text: &str) -> Result<Self, ChordError> {
        let named = NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        let letters = named.map_or(text, |(_, letters)| letters).chars();
        let mut pattern = Self { steps: [Step::Wait; MAX_STEPS], length: 0 };
        for letter in letters.filter(|&letter| !letter.is_whitespace() && letter != '|') {
            let slot = pattern.steps.get_mut(pattern.length).ok_or(ChordError::Pattern)?;
            *slot = step(letter).ok_or(ChordError::Pattern)?;
            pattern.length += 1;
        }
        let sounds = pattern.steps().iter().any(|&step| step != Step::Wait);
        if sounds { Ok(pattern) } else { Err(ChordError::Pattern) }
    }
}

/// Displays the names of the built-in patterns.
pub(super) struct Names;

impl fmt::Display for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        NAMED.iter().try_for_each(|(name, _)| {
            write!(f, "{}{name}", std::mem::replace(&mut separator, ", "))
        })
    }
}
