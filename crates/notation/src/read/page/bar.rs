//! A bar of a page.

use crate::read::notation::{Bar, ChordMark, Written};

/// A bar with all that is written in it.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct PageBar {
    /// The index of the line on which its stave or its chords start.
    pub line: usize,
    /// How many empty bars stand before it. They take no time, but have numbers.
    pub empty_before: u32,
    pub bar: Bar,
    /// Each note with the index of its staff.
    pub notes: Vec<(usize, Written)>,
    pub chords: Vec<ChordMark>,
}
