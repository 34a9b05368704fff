//! From a chord's name to a shape on the neck, and from a shape to a strum.
//!
//! Nothing here allocates, so all of it may run in an audio callback.
//!
//! ```
//! use tirando_hand::chord::{Chord, Pattern};
//!
//! let standard_tuning = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0];
//! let shape = "Am7".parse::<Chord>()?.shape(&standard_tuning, None).unwrap();
//! assert_eq!(shape.to_string(), "x02010");
//!
//! let mut timed_commands = Vec::new();
//! for (eighth, &step) in "D-DU-UDU".parse::<Pattern>()?.steps().iter().enumerate() {
//!     for (delay_seconds, command) in shape.commands(step, 0) {
//!         timed_commands.push((0.25 * eighth as f32 + delay_seconds, command));
//!     }
//! }
//! # Ok::<(), tirando_hand::chord::ChordError>(())
//! ```

mod name;
mod pattern;
mod shape;
mod strum;
mod voicing;

pub use pattern::{Pattern, Step};
pub use shape::Shape;
pub use strum::Pluck;

/// A set of pitch classes or of intervals, with bit `n` for `n` semitones.
type Tones = u16;

const ALL_TONES: Tones = 0xfff;

/// A chord, without a place on the neck. It parses from, and displays as, a name such as `F#m7b5`.
///
/// Pitch classes count semitones from C.
///
/// ```
/// let chord: tirando_hand::chord::Chord = "D/F#".parse()?;
/// assert_eq!(Vec::from_iter(chord.pitch_classes()), [2, 6, 9]);
/// assert_eq!(chord.transposed(-2).to_string(), "C/E");
/// # Ok::<(), tirando_hand::chord::ChordError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chord {
    root: u8,
    bass: u8,
    intervals: Tones,
    /// The intervals that a shape may leave out, such as the fifth of a seventh chord.
    optional: Tones,
}

impl Chord {
    /// The chord that these MIDI keys spell, with the lowest as its bass. None without a key.
    pub fn from_keys(keys: impl IntoIterator<Item = u8>) -> Option<Self> {
        let (lowest, classes) = keys.into_iter().fold((None, 0), |(lowest, classes), key| {
            (Some(key.min(lowest.unwrap_or(key))), classes | 1 << (key % 12))
        });
        let bass = lowest? % 12;
        let on_root = |root: u8| {
            let intervals = rotated(classes, -i32::from(root));
            let optional = if intervals.count_ones() > 3 { intervals & name::FIFTH } else { 0 };
            Self { root, bass, intervals, optional }
        };
        let inversions = (0..12).map(|above| on_root((bass + above) % 12));
        let mut named = inversions.filter(|chord| name::suffix(chord.intervals).is_some());
        Some(named.next().unwrap_or(on_root(bass)))
    }

    /// The pitch class of the root.
    pub fn root(self) -> u8 {
        self.root
    }

    /// The pitch class of the lowest note: the root, unless the name gives another after a slash.
    pub fn bass(self) -> u8 {
        self.bass
    }

    /// The pitch classes of all its notes, in rising order.
    pub fn pitch_classes(self) -> impl Iterator<Item = u8> {
        let tones = self.tones();
        (0..12).filter(move |class| tones >> class & 1 == 1)
    }

    /// The same kind of chord, this many semitones higher.
    #[must_use]
    pub fn transposed(self, semitones: i32) -> Self {
        let moved = |class: u8| ((i32::from(class) + semitones.rem_euclid(12)) % 12) as u8;
        Self { root: moved(self.root), bass: moved(self.bass), ..self }
    }

    fn tones(self) -> Tones {
        rotated(self.intervals, self.root.into()) | 1 << self.bass
    }

    fn required_tones(self) -> Tones {
        rotated(self.intervals & !self.optional, self.root.into()) | 1 << self.bass
    }
}

fn rotated(tones: Tones, semitones: i32) -> Tones {
    let wide = u32::from(tones) << semitones.rem_euclid(12);
    (wide | wide >> 12) as Tones & ALL_TONES
}

/// Why a text is not a chord, a shape or a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChordError {
    /// The text is not the name of a chord.
    #[error("expected a chord such as Am7, F#m7b5 or D/F#")]
    Name,
    /// The text is not a shape.
    #[error("expected a fret or an x for each string, such as x32010 or x-10-12-12-12-10")]
    Shape,
    /// The text is not a pattern.
    #[error(
        "expected up to 32 steps of D (down), U (up), X (muted), B (bass), A (other bass), \
         a string's number and - (wait), or one of: {}",
        pattern::Names
    )]
    Pattern,
}
