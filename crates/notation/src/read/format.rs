//! Telling formats apart by their content.

use std::fmt;

use super::{archive, guitar_pro, midi, plain_text, skini};

/// A kind of file that the guitar can play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A Standard MIDI File, bare or in an RMID wrapper.
    Midi,
    /// MusicXML, plain or compressed.
    MusicXml,
    /// Guitar Pro's own files.
    GuitarPro,
    /// Tablature in plain text.
    Tablature,
    /// The text messages of the Synthesis ToolKit.
    Skini,
    /// A control script. It holds commands, not notes, and is not read as a score.
    ControlScript,
    /// A Csound score for Croson's guitar. It too is read as commands, not as a score.
    Csound,
    /// Chord names over lyrics or within them, as in ChordPro, with no tablature.
    ChordSheet,
}

impl Format {
    /// Tells the format from a file's content. A damaged file still has its format, so that its
    /// reader can name the damage.
    ///
    /// ```
    /// use tirando_notation::Format;
    ///
    /// assert_eq!(Format::detect(b"NoteOn 0.5 1 60 100"), Some(Format::Skini));
    /// assert_eq!(Format::detect(b"0 /string6/pluck"), Some(Format::ControlScript));
    /// assert_eq!(Format::detect(b"Dear diary"), None);
    /// ```
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
        if midi::start(bytes).is_some() {
            Some(Self::Midi)
        } else if guitar_pro::is_marked(bytes) {
            Some(Self::GuitarPro)
        } else if !bytes.starts_with(archive::MAGIC) {
            Self::of_text(&tirando_guitar::decode_text(bytes))
        } else if holds(b"score.gpif") || holds(b"Content/") {
            Some(Self::GuitarPro)
        } else if holds(b".mscx") || holds(b"[Content_Types].xml") {
            // MuseScore's own files and office documents are zipped XML too.
            None
        } else {
            (holds(b".xml") || holds(b"musicxml")).then_some(Self::MusicXml)
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let tagged = |names: &[&str]| {
            text.trim_start().starts_with('<') && names.iter().any(|name| text.contains(name))
        };
        if tagged(&["score-partwise", "score-timewise"]) {
            Some(Self::MusicXml)
        } else if tagged(&["<GPIF"]) {
            Some(Self::GuitarPro)
        } else if text.contains("<CsScore") || text.lines().any(is_csound_note) {
            Some(Self::Csound)
        } else if text.lines().any(skini::is_message) {
            Some(Self::Skini)
        } else if tirando_guitar::script::looks_like_script(text) {
            // `/G /C` are chords between bar lines.
            let page =
                text.trim_start().starts_with('/').then(|| plain_text::format(text)).flatten();
            page.or(Some(Self::ControlScript))
        } else {
            plain_text::format(text)
        }
    }
}

fn is_csound_note(line: &str) -> bool {
    let fields = line.trim_start().strip_prefix('i').unwrap_or_default().split_whitespace();
    fields.take(3).filter(|field| field.parse::<f64>().is_ok()).count() == 3
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Midi => "MIDI file",
            Self::MusicXml => "MusicXML",
            Self::GuitarPro => "Guitar Pro file",
            Self::Tablature => "tablature",
            Self::ChordSheet => "chord sheet",
            Self::Skini => "SKINI score",
            Self::ControlScript => "control script",
            Self::Csound => "Csound score",
        })
    }
}
