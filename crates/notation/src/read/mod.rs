//! Reading a score from a file of any format.

mod archive;
mod bytes;
mod chord_sheet;
mod detect;
mod error;
mod format;
mod guitar_pro;
pub(crate) mod midi;
pub(crate) mod musicxml;
mod notation;
mod oddities;
mod page;
mod plain_text;
mod skini;
mod tablature;
pub(crate) mod text;
mod xml;

use std::{fs::File, io::Read, path::Path};

pub use error::ReadError;
pub use format::Format;

use crate::{Part, Score, limits};
use tirando_hand::chord::Pattern;

/// Choices in reading a score.
///
/// ```
/// let options = tirando_notation::ReadOptions::default().track(2);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    track: Option<usize>,
    channel_per_string: bool,
    pattern: Option<Pattern>,
    /// Whether something will play the percussion, so that it needs no warning.
    #[doc(hidden)]
    pub plays_percussion: bool,
}

impl ReadOptions {
    /// Reads only this track or part. They count from 1; in MIDI, only those that hold notes do.
    #[must_use]
    pub fn track(mut self, track: impl Into<Option<usize>>) -> Self {
        self.track = track.into();
        self
    }

    /// Takes each MIDI channel for a string, as guitar controllers send them.
    #[must_use]
    pub fn channel_per_string(mut self, on: bool) -> Self {
        self.channel_per_string = on;
        self
    }

    /// Strums or picks chord names in this pattern, in place of the file's own or the usual one
    /// for its time signature. Chord symbols over written notes are then played too.
    #[must_use]
    pub fn pattern(mut self, pattern: impl Into<Option<Pattern>>) -> Self {
        self.pattern = pattern.into();
        self
    }
}

impl Score {
    /// Reads a score from a file. Its format is told from its content, not from its name.
    ///
    /// # Errors
    /// As [`Score::read`], and if the file cannot be read.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        let read = || {
            let mut bytes = Vec::new();
            File::open(&path)?.take(limits::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
            Self::read(&bytes, options)
        };
        read().map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads a score from a file's content. The score that it gives holds at least one note.
    ///
    /// # Errors
    /// If the content is no score, is damaged, holds no notes, or is past one of the [`limits`].
    pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Self, ReadError> {
        check_size("the file's size", bytes.len())?;
        let text = || tirando_guitar::decode_text(bytes);
        let mut score = match Format::detect(bytes).ok_or_else(|| unknown(bytes))? {
            Format::Midi => midi::read(bytes, options)?,
            Format::MusicXml => musicxml::read(bytes, options)?.into_score(options)?,
            Format::GuitarPro => guitar_pro::read(bytes)?.into_score(options)?,
            Format::Tablature | Format::ChordSheet => {
                plain_text::read(&text(), options)?.into_score(options)?
            }
            Format::Skini => skini::read(&text(), options)?,
            format @ (Format::ControlScript | Format::Csound) => {
                return Err(ReadError::Unsupported(format!(
                    "a {format} holds commands, not notes"
                )));
            }
        };
        score.choose(options)?;
        score.put_in_order()?;
        Ok(score)
    }

    fn choose(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        if let Some(asked) = options.track {
            let mut all = Vec::from_iter(self.parts.iter().chain(&self.percussion));
            all.sort_by_key(|part| part.track);
            if !all.is_empty() && all.iter().all(|part| part.track != asked) {
                let mut tracks: Vec<_> = all.into_iter().map(label).collect();
                tracks.dedup();
                return Err(ReadError::NoSuchTrack {
                    asked,
                    tracks: text::listed(&tracks),
                    path: None,
                });
            }
            self.parts.retain(|part| part.track == asked);
            self.percussion.retain(|part| part.track == asked);
        }
        self.parts.retain(|part| !part.notes.is_empty());
        let has_drums = self.percussion.iter().any(|part| !part.notes.is_empty());
        if self.parts.is_empty() && !(has_drums && options.plays_percussion) {
            let reason = (!self.warnings.is_empty()).then(|| self.warnings.join("; "));
            return Err(ReadError::no_notes(reason));
        }
        Ok(())
    }

    fn put_in_order(&mut self) -> Result<(), ReadError> {
        if self.notes().count() > limits::MAX_NOTES {
            return Err(too_many_notes());
        }
        check_length(self.seconds())?;
        for part in self.parts.iter_mut().chain(&mut self.percussion) {
            part.notes
                .sort_by(|a, b| a.start.total_cmp(&b.start).then(a.pitch.total_cmp(&b.pitch)));
        }
        Ok(())
    }
}

fn check_size(what: &str, bytes: usize) -> Result<(), ReadError> {
    if bytes > limits::MAX_FILE_BYTES {
        return Err(ReadError::limit(what, format!("{} MiB", limits::MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

fn check_length(seconds: f64) -> Result<(), ReadError> {
    if seconds > limits::MAX_SECONDS {
        let what = format!("the piece's length, {:.1} hours,", seconds.min(1e15) / 3600.0);
        return Err(ReadError::limit(what, format!("{} hours", limits::MAX_SECONDS / 3600.0)));
    }
    Ok(())
}

fn too_many_notes() -> ReadError {
    ReadError::limit("the number of notes", limits::MAX_NOTES)
}

/// A part as messages name it: `2 (Bass)`.
pub fn label(part: &Part) -> String {
    part.name.as_ref().map_or(part.track.to_string(), |name| format!("{} ({name})", part.track))
}

fn too_many_events() -> ReadError {
    ReadError::limit("the number of events", limits::MAX_EVENTS)
}

/// Why a file of no known format is not read, with the way out where there is one.
fn unknown(bytes: &[u8]) -> ReadError {
    let head = &bytes[..bytes.len().min(4096)];
    let holds = |mark: &str| head.windows(mark.len()).any(|window| window == mark.as_bytes());
    let programs = [
        ("MuseScore", holds(".mscx") || holds("<museScore") || holds("score_style.mss")),
        ("Sibelius", head.starts_with(b"\x0fSIBELIUS")),
        ("Finale", head.starts_with(b"ENIGMA") || holds("makemusic.notation")),
        ("Power Tab", head.starts_with(b"ptab")),
        ("LilyPond", holds("\\version \"")),
    ];
    match programs.into_iter().find(|&(_, found)| found) {
        Some((program, _)) => ReadError::Unsupported(format!(
            "{program}'s own files are not read; export the score as MusicXML or MIDI"
        )),
        None if tirando_guitar::decode_text(bytes).trim().is_empty() => ReadError::Empty,
        None => ReadError::Unknown,
    }
}

/// Calls into a library that is not ours, and turns its panic into an error.
pub(crate) fn guarded<T>(format: Format, call: impl FnOnce() -> T) -> Result<T, ReadError> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(call))
        .map_err(|_| ReadError::damaged(format, "an unknown place", "it could not be taken apart"))
}
