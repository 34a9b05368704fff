//! Telling formats apart by their content.

use std::fmt;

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
