//! The terms that a fingering's cost is made of, and their weights.
//!
//! A cost is a weighted sum of terms, in units where an unhurried shift of a few frets is about 1.
//! [`RULES`] are the teaching rules of the classical guitar. The weights of each [`Style`] start from
//! them, and are learned from real fingerings by the example `learn_fingering` of `tirando-score`.

use std::str::FromStr;

use tirando_guitar::Instrument;

use super::{Neck, learned};

/// A way of playing the guitar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// With the fingers. The left hand prefers low positions and open strings, and notes ring on.
    #[default]
    Classical,
    /// With a pick. The left hand prefers the middle of the neck and movable shapes, and a melody
    /// note is stopped just before the next.
    Plectrum,
}

impl Style {
    /// The style in which an instrument is usually played.
    pub fn of(instrument: &Instrument) -> Self {
        if instrument.pluck.plectrum { Self::Plectrum } else { Self::Classical }
    }

    /// The weights for a neck. The learned ones hold only for necks that are strung like a guitar.
    #[doc(hidden)]
    pub fn weights(self, neck: &Neck) -> &'static Weights {
        let tuning = neck.tuning();
        let is_guitar = (6..=8).contains(&tuning.len())
            && tuning.windows(2).all(|pair| (2.0..=7.0).contains(&(pair[0] - pair[1])));
        match self {
            Self::Classical if is_guitar => &learned::CLASSICAL,
            Self::Plectrum if is_guitar => &learned::PLECTRUM,
            _ => &RULES,
        }
    }
}

/// Reads `classical` or `plectrum`, in any letter case.
impl FromStr for Style {
    type Err = ParseStyleError;

    fn from_str(name: &str) -> Result<Self, ParseStyleError> {
        let styles = [("classical", Self::Classical), ("plectrum", Self::Plectrum)];
        let found = styles.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(_, style)| style).ok_or(ParseStyleError)
    }
}

/// A text is not the name of a [`Style`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected classical or plectrum")]
#[non_exhaustive]
pub struct ParseStyleError;

/// A weight for each entry of each [`Term`].
pub type Weights = [f32; WEIGHTS];

/// A table of weights, of up to three dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub name: &'static str,
    /// The index of its first weight.
    pub start: usize,
    sizes: &'static [usize],
    /// The value of each of its weights in [`RULES`].
    rule: f32,
}

impl Term {
    /// The index after its last weight.
    pub const fn end(&self) -> usize {
        let (mut count, mut axis) = (1, 0);
        while axis < self.sizes.len() {
            count = count * self.sizes[axis];
            axis = axis + 1;
        }
        self.start + count
    }

    /// The index of an entry. A subscript beyond a dimension takes the last entry.
    #[inline(always)]
    fn index<const N: usize>(&self, subscripts: [usize; N]) -> usize {
        let axes = self.sizes.iter().zip(subscripts);
        self.start + axes.fold(0, |index, (&size, at)| index * size + at.min(size - 1))
    }
}

/// Declares terms, each starting where the one before ends.
macro_rules! terms {
    ($($(#[$doc:meta])* $name:ident $sizes:tt = $rule:literal;)*) => {
        terms!(@next 0; $($(#[$doc])* $name $sizes = $rule;)*);
        /// Every term, in the order of the weights.
        pub const TERMS: &[Term] = &[$($name),*];
    };
    (@next $start:expr;) => { pub const WEIGHTS: usize = $start; };
    (@next $start:expr; $(#[$doc:meta])* $name:ident $sizes:tt = $rule:literal; $($rest:tt)*) => {
        $(#[$doc])*
        pub const $name: Term =
            Term { name: stringify!($name), start: $start, sizes: &$sizes, rule: $rule };
        terms!(@next $name.end(); $($rest)*);
    };
}

// A first dimension of 2 is for single notes (0) and notes of chords (1), unless it says otherwise.
terms! {
    /// A note on another string than its label. It is 0 except while learning.
    MISLABELLED[] = 0.0;
    /// Putting a finger down, as `stopping_cost` rates it.
    STOPPING[] = 1.0;
    /// The share of that which is saved if the finger is already there.
    IN_PLACE[] = 0.8;
    /// A higher note on a lower string: in one chord, and after or under another note.
    CROSSING[2] = 0.4;
    /// A finger outside the four frets of its position, times the square of the distance.
    STRETCH[] = 1.0;
    /// Each position above the first, for each chord.
    HIGH_POSITION[] = 0.05;
    /// A shift, and each fret of it. Both grow when there is little time.
    SHIFT[] = 0.5;
    SHIFT_PER_FRET[] = 0.06;
    /// Taking the string of a note that is about to be repeated.
    SILENCING[] = 0.8;
    /// A leap on one string, where two strings would let both notes ring.
    LEAP[] = 0.5;
    /// Repeating a pitch on another string, which changes its tone: later, and at once.
    MOVED[] = 1.0;
    MOVED_AT_ONCE[] = 3.0;
    /// Taking the string of a note that slightly overlaps the new one.
    OVERLAP[] = 0.0;
    /// Tone: a long note on an open string, which allows no vibrato, by string.
    LONG_OPEN[6] = 0.0;
    /// A note, by fret.
    FRET[2, 18] = 0.0;
    /// A note, by string and by region: open, then three frets at a time.
    REGION[2, 6, 6] = 0.0;
    /// A note, by string and fret.
    PLACE[6, 15] = 0.0;
    /// An open string, by string and by how far the music around it reaches above the first string.
    OPEN_UNDER[6, 8] = 0.0;
    /// An open string for a note that returns between the notes of a melody.
    OPEN_PEDAL[] = -0.5;
    /// An open string, by the key of the music.
    OPEN_IN_KEY[12] = 0.0;
    /// A chord of 2, 3, 4 or more notes: by its lowest string, its highest, and the strings skipped.
    BASS_STRING[4, 6] = 0.0;
    TOP_STRING[4, 6] = 0.0;
    SKIPPED[4, 3] = 0.0;
    /// A chord, by the distance from its lowest fret to its highest.
    SPAN[6] = 0.0;
    /// Two stopped notes of a chord, by the upper string (or 5 if strings are skipped between them)
    /// and the difference of their frets from -4 to 4.
    NEIGHBOURS[6, 9] = 0.0;
    /// An open string in a chord, by the chord's highest fret.
    OPEN_BESIDE[10] = 0.0;
    /// The hand's position.
    POSITION[2, 16] = 0.0;
    /// The hand's position, counted from the key's tonic on the first string.
    POSITION_IN_KEY[2, 12] = 0.0;
    /// The hand's position, by how far the music around it reaches above the first string.
    POSITION_UNDER[8, 10] = 0.0;
    /// An open string, by the hand's position.
    OPEN_FROM[10] = 0.0;
    /// A stopped note, by its finger: from a fret below the position to four above.
    FINGER[2, 6] = 0.0;
    /// A shift, by its distance in frets.
    SHIFT_BY[2, 8] = 0.0;
    /// A step of a melody, slow (0) or quick (1): by its interval in semitones, and the number of
    /// strings crossed in its direction, from -1 to 3.
    STEP[2, 13, 5] = 0.0;
    /// The same, between stopped notes, by the distance of their frets.
    FRET_STEP[2, 8] = 0.0;
    /// Taking the string of a note, by that note's age, the interval (a step, a third or more), and
    /// whether it is about to be repeated.
    TAKING[4, 3, 2] = 0.0;
    /// A stopped note after one on another string, by that note's age and the distance of their frets.
    NEARBY[4, 6] = 0.0;
    /// A move of the lowest string from one chord to the next, by its distance.
    BASS_MOVE[3] = 0.0;
}

/// The weights before any learning.
pub static RULES: Weights = {
    let (mut weights, mut term, mut index) = ([0.0; WEIGHTS], 0, 0);
    while index < WEIGHTS {
        term += (index == TERMS[term].end()) as usize;
        weights[index] = TERMS[term].rule;
        index += 1;
    }
    weights
};

/// Receives the parts of a cost. The search sums them, and learning counts them.
pub trait Tally {
    /// Adds an amount of the weight with this index.
    fn weighted(&mut self, index: usize, amount: f32);

    /// Adds a cost that is not learned.
    fn fixed(&mut self, cost: f32);

    /// Adds an amount of a term with one weight.
    #[inline(always)]
    fn add(&mut self, term: Term, amount: f32) {
        self.weighted(term.start, amount);
    }

    /// Adds one entry of a table.
    #[inline(always)]
    fn entry<const N: usize>(&mut self, term: Term, subscripts: [usize; N]) {
        self.weighted(term.index(subscripts), 1.0);
    }
}

/// A cost that is being summed.
#[derive(Debug)]
pub struct Sum<'a> {
    weights: &'a Weights,
    total: f32,
}

impl Tally for Sum<'_> {
    #[inline(always)]
    fn weighted(&mut self, index: usize, amount: f32) {
        self.total += self.weights[index] * amount;
    }

    #[inline(always)]
    fn fixed(&mut self, cost: f32) {
        self.total += cost;
    }
}

/// Counts how much of each weight a cost has.
impl Tally for Weights {
    fn weighted(&mut self, index: usize, amount: f32) {
        self[index] += amount;
    }

    fn fixed(&mut self, _: f32) {}
}

/// The cost of the terms that `terms` adds.
#[inline(always)]
pub fn sum(weights: &Weights, terms: impl FnOnce(&mut Sum)) -> f32 {
    let mut sum = Sum { weights, total: 0.0 };
    terms(&mut sum);
    sum.total
}
