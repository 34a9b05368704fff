//! A guitar's strings and capo, and where a pitch lies on them.

use std::fmt;

use tirando_guitar::MAX_STRINGS;
pub use tirando_guitar::note_names::pitch_name;

use super::{FingeringError, require};

/// The last fret that the search uses, from the nut. A score may ask for more.
pub const LAST_FRET: u8 = 24;
/// The highest fret, from the capo, that a score may ask for.
pub const LAST_GIVEN_FRET: u8 = 48;
/// The search uses at least this many frets above a capo, so that every pitch class is playable.
const LEAST_FRETS: u8 = 12;
/// A sixth string can be tuned down a fourth, to B, before it is too slack.
const MAX_LOWERING: f32 = 5.0;

/// How one guitar is set up. It displays as guitarists write it, with string 1 last.
///
/// ```
/// let neck = tirando_hand::Neck::new(vec![69.0, 64.0, 60.0, 67.0], 2)?;
/// assert_eq!(neck.to_string(), "G4 C4 E4 A4, capo 2");
/// # Ok::<(), tirando_hand::FingeringError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Neck {
    tuning: [f32; MAX_STRINGS],
    strings: usize,
    #[doc(hidden)]
    pub capo: u8,
}

impl Neck {
    /// A neck with these open pitches, string 1 first, and a capo at this fret; 0 is none.
    ///
    /// # Errors
    /// Unless there are 1 to 12 strings from C-1 to G7, and the capo is at most at fret 24.
    pub fn new(tuning: Vec<f32>, capo: u8) -> Result<Self, FingeringError> {
        let strings = (1..=MAX_STRINGS).contains(&tuning.len());
        let pitches = tuning.iter().all(|pitch| (0.0..=103.0).contains(pitch));
        require(strings && pitches, "tuning", "1 to 12 strings from C-1 to G7")?;
        require(capo <= LAST_FRET, "capo", "at most at fret 24")?;
        Ok(Self::unchecked(tuning.into_iter(), capo))
    }

    /// A neck for a guitar that exists already. It does not allocate.
    #[doc(hidden)]
    pub fn unchecked(pitches: impl Iterator<Item = f32>, capo: u8) -> Self {
        let mut tuning = [0.0; MAX_STRINGS];
        let strings = tuning.iter_mut().zip(pitches).map(|(open, pitch)| *open = pitch).count();
        Self { tuning, strings, capo }
    }

    /// The open strings as MIDI pitches without the capo, string 1 first.
    pub fn tuning(&self) -> &[f32] {
        &self.tuning[..self.strings]
    }

    /// The fret of the capo; 0 is none.
    pub fn capo(&self) -> u8 {
        self.capo
    }

    #[doc(hidden)]
    pub fn strings(&self) -> std::ops::Range<usize> {
        0..self.strings
    }

    #[doc(hidden)]
    pub fn fret_from_nut(&self, fret_from_capo: f32) -> f32 {
        fret_from_capo + f32::from(self.capo)
    }
}

/// For the fingering search of `tirando-score`. These may change in any release.
#[doc(hidden)]
impl Neck {
    /// The pitch of the open string with this index, with the capo on.
    pub fn open(&self, string: usize) -> f32 {
        self.tuning[string] + f32::from(self.capo)
    }

    pub fn opens(&self) -> impl Iterator<Item = f32> {
        self.strings().map(|string| self.open(string))
    }

    pub fn lowest(&self) -> f32 {
        self.opens().fold(f32::MAX, f32::min)
    }

    /// The fret, from the capo, that comes nearest to a pitch on the string with this index.
    pub fn fret(&self, string: usize, pitch: f32) -> Option<u8> {
        let fret = (pitch - self.open(string)).round();
        let last = (LAST_FRET - self.capo).max(LEAST_FRETS);
        (0.0..=f32::from(last)).contains(&fret).then_some(fret as u8)
    }

    pub fn reaches(&self, pitch: f32) -> bool {
        self.strings().any(|string| self.fret(string, pitch).is_some())
    }

    /// The pitch itself, or its nearest octave on the neck.
    pub fn fold(&self, pitch: f32) -> f32 {
        let octaves = (0..32).flat_map(|count| [count, -count]);
        let mut moved = octaves.map(|count| pitch + 12.0 * count as f32);
        moved.find(|&pitch| self.reaches(pitch)).unwrap_or(self.lowest())
    }

    /// The neck with its last string tuned down to the lowest of these pitches that it can take.
    ///
    /// It goes down at least a whole tone, since nobody tunes to drop E flat. A re-entrant
    /// tuning has no bass string to lower.
    pub fn lowered_for(&self, pitches: impl Iterator<Item = f32>) -> Option<Self> {
        let last = self.strings - 1;
        let open = self.open(last);
        let under = pitches.map(|pitch| (open - pitch).round());
        let drop = under.filter(|drop| (1.0..=MAX_LOWERING).contains(drop)).reduce(f32::max)?;
        let mut lowered = self.clone();
        lowered.tuning[last] -= drop.max(2.0);
        (open == self.lowest() && lowered.tuning[last] >= 0.0).then_some(lowered)
    }
}

impl fmt::Display for Neck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.tuning().iter().rev().map(|&open| pitch_name(open)).collect();
        f.write_str(&names.join(" "))?;
        if self.capo > 0 { write!(f, ", capo {}", self.capo) } else { Ok(()) }
    }
}
