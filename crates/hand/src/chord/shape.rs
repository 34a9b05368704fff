//! Where the fingers are for one chord.

use std::fmt;
use std::str::FromStr;

use tirando_guitar::MAX_STRINGS;

use super::ChordError;

const LAST_FRET: u8 = 24;

/// A fret, counted from the capo, for each string that sounds.
///
/// As text it has the lowest string first, with `x` for one that is not played: `x32010`. Frets
/// above 9 need separators: `x-10-12-12-12-10`.
///
/// ```
/// let shape: tirando_hand::chord::Shape = "x32010".parse()?;
/// assert_eq!(shape.frets(), [Some(0), Some(1), Some(0), Some(2), Some(3), None]);
/// # Ok::<(), tirando_hand::chord::ChordError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(super) frets: [Option<u8>; MAX_STRINGS],
    pub(super) strings: usize,
}

impl Shape {
    /// A shape with these frets, string 1 first. None unless there are at most 12 strings, one of
    /// them sounds, and no fret is above 24.
    pub fn new(frets: &[Option<u8>]) -> Option<Self> {
        let mut shape = Self { frets: [None; MAX_STRINGS], strings: frets.len() };
        shape.frets.get_mut(..frets.len())?.copy_from_slice(frets);
        frets.iter().flatten().max().filter(|&&fret| fret <= LAST_FRET).map(|_| shape)
    }

    /// The fret of each string, string 1 first. None is a string that is not played.
    pub fn frets(&self) -> &[Option<u8>] {
        &self.frets[..self.strings]
    }

    /// The MIDI pitches that it sounds on these open strings, string 1 first.
    pub fn pitches(&self, tuning: &[f32]) -> impl Iterator<Item = f32> {
        self.frets().iter().zip(tuning).filter_map(|(fret, open)| Some(open + f32::from((*fret)?)))
    }

    /// The frets that fingers hold.
    pub(super) fn stopped(&self) -> impl Iterator<Item = u8> {
        self.frets().iter().flatten().copied().filter(|&fret| fret > 0)
    }
}

impl FromStr for Shape {
    type Err = ChordError;

    fn from_str(text: &str) -> Result<Self, ChordError> {
        const SEPARATORS: [char; 4] = ['-', ' ', ',', '.'];
        let (mut frets, mut strings) = ([None; MAX_STRINGS], 0);
        let mut rest = text.trim();
        let separated = rest.contains(SEPARATORS);
        while !rest.is_empty() {
            let (field, after) = match rest.strip_prefix('(') {
                Some(bracketed) => bracketed.split_once(')').ok_or(ChordError::Shape)?,
                None if separated => rest.split_once(SEPARATORS).unwrap_or((rest, "")),
                None => rest.split_at_checked(1).ok_or(ChordError::Shape)?,
            };
            *frets.get_mut(strings).ok_or(ChordError::Shape)? = match field {
                "x" | "X" => None,
                "o" | "O" => Some(0),
                digits => Some(digits.parse().map_err(|_| ChordError::Shape)?),
            };
            strings += 1;
            rest = after.trim_start_matches(SEPARATORS);
        }
        frets[..strings].reverse();
        Self::new(&frets[..strings]).ok_or(ChordError::Shape)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.stopped().any(|fret| fret > 9) { "-" } else { "" };
        for (index, fret) in self.frets().iter().rev().enumerate() {
            f.write_str(if index > 0 { separator } else { "" })?;
            match fret {
                Some(fret) => write!(f, "{fret}")?,
                None => f.write_str("x")?,
            }
        }
        Ok(())
    }
}
