//! A bar of tablature, whose notes have their columns but no times yet.

use crate::read::notation::{Bar, Written};

/// What stands between two bar lines.
#[derive(Default)]
pub(super) struct Measure {
    pub onsets: Vec<Onset>,
    /// The column of its first cell on the page.
    pub start: usize,
    pub columns: usize,
    /// The index of the page's line on which its stave starts.
    pub line: usize,
    pub ends_stave: bool,
    pub ending: Option<Ending>,
    pub bar: Bar,
}

/// Notes that start together, by their place on the page.
#[derive(Default)]
pub(super) struct Onset {
    /// The column of its bar's first character is 0.
    pub column: usize,
    /// The columns of its widest fret.
    pub width: usize,
    /// Its value, if a letter gives it.
    pub quarters: Option<f64>,
    /// Without notes it is a rest, unless it holds the notes before it.
    pub holds: bool,
    /// Each note with the index of its player.
    pub notes: Vec<(usize, Written)>,
}

/// The start of an ending, before it is known whether a repeat bears it out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ending {
    pub passes: u32,
    /// Whether a bracket or words show that it is no bar number.
    pub is_explicit: bool,
    pub line: usize,
}
