//! The Csound score of Croson's Nukulele (his appendix A), read as a script.

mod carry;
mod expression;
mod note;
mod orchestra;
mod sections;
mod shape;
mod tables;
#[cfg(test)]
mod tests;
mod words;

use std::path::Path;

use tirando_guitar::Script;

use crate::{Format, ReadError};

/// A score for the Csound orchestra of Croson's Nukulele, whose notes have 69 fields.
///
/// It sets the strings' loops, envelopes and feedback directly, so it gives commands, not notes.
///
/// ```
/// use tirando_score::CsoundScore;
///
/// let text = "
///     i1 0 2 8.00 1   0 1 -0.2 0.8   0 0.85 0 1   0.99 -0.221   0 0 0 0 0 0 0   0 0
///        1  1 .25  1 .25  1 .25  1 .25       ; amplitude
///        64 64 .25 64 .25 64 .25 64 .25      ; bend
///        0  0 .25  0 .25  0 .25  0 .25       ; vibrato speed
///        0  0 .25  0 .25  0 .25  0 .25       ; vibrato depth
///        0  0 .25  0 .25  0 .25  0 .25       ; pitch alteration
///     i1 + . 8.07                            ; the rest is carried";
/// let score = CsoundScore::read(text, ".")?;
/// assert_eq!(score.script.header.instrument.as_deref(), Some("nukulele"));
/// assert_eq!(score.script.events.last().unwrap().seconds, 4.0);
/// # Ok::<(), tirando_score::ReadError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CsoundScore {
    /// The performance, for the instrument `nukulele`.
    pub script: Script,
    /// What is not played as written, each in one line.
    pub warnings: Vec<String>,
}

impl CsoundScore {
    /// Reads a `.sco` file, or the score within a `.csd`. `folder` is where its sound files lie.
    ///
    /// # Errors
    /// If a statement is damaged or not supported, there is no note, or the score goes past the
    /// [`limits`](crate::limits).
    pub fn read(text: &str, folder: impl AsRef<Path>) -> Result<Self, ReadError> {
        if text.len() > crate::limits::MAX_FILE_BYTES {
            let limit = format_args!("{} MiB", crate::limits::MAX_FILE_BYTES >> 20);
            return Err(ReadError::limit("the score's size", limit));
        }
        let mut warnings = Warnings::default();
        let events = sections::read(text)?;
        let mut tables = tables::Tables::new(events.tables, folder.as_ref());
        let mut notes = Vec::new();
        for event in &events.notes {
            notes.extend(note::Note::read(event, &mut tables, &mut warnings)?);
        }
        if notes.is_empty() {
            return Err(ReadError::no_notes(None));
        }
        let mut script = orchestra::play(notes, &mut warnings)?;
        script.loads = tables.into_loads();
        Ok(Self { script, warnings: warnings.finish() })
    }
}

fn damaged(line: usize, cause: impl ToString) -> ReadError {
    ReadError::damaged(Format::Csound, format_args!("line {line}"), cause)
}

/// Gives each kind of warning once, at its first line, as carried fields would repeat it.
#[derive(Default)]
struct Warnings {
    /// The kind, the text, and how often it came again.
    kinds: Vec<(String, String, usize)>,
}

impl Warnings {
    /// Enough for every field and table of a real score.
    const MAX_KINDS: usize = 100;

    fn add(&mut self, kind: impl ToString, line: usize, text: std::fmt::Arguments<'_>) {
        let kind = kind.to_string();
        if let Some(known) = self.kinds.iter_mut().find(|known| known.0 == kind) {
            known.2 += 1;
        } else if self.kinds.len() < Self::MAX_KINDS {
            self.kinds.push((kind, format!("line {line}: {text}"), 0));
        }
    }

    fn finish(self) -> Vec<String> {
        let line = |(_, text, again)| match again {
            0 => text,
            _ => format!("{text} (and {again} more like it)"),
        };
        self.kinds.into_iter().map(line).collect()
    }
}
