//! What tablature and chord sheets share: a page's lines, its header, its bars and its sections.

mod bar;
mod header;
mod lines;
mod sections;
mod tuning_words;

pub(super) use bar::PageBar;
pub(super) use header::{Header, bpm, time};
pub(super) use lines::{TextLine, is_lyric, plain_lines, times};
pub(super) use sections::{Heading, arrange};
pub(super) use tuning_words::{StatedTuning, names_bass_strings, names_strings};
