//! A take: one recorded note, and what is known of it. Every stage works on takes.

pub(crate) mod bass_loss;
pub(crate) mod label;
pub(crate) mod skip_reason;
pub(crate) mod skipped;

use std::ops::Range;

use crate::Recording;
use crate::analysis::{NoiseProfile, Series};
use crate::recording::StereoImage;
use bass_loss::BassLoss;
use label::Label;
pub use skip_reason::SkipReason;
pub use skipped::Skipped;

/// One recorded note that a calibration used.
#[derive(Clone, Debug)]
pub struct Take {
    pub(crate) name: String,
    pub(crate) label: Label,
    pub(crate) start_seconds: f64,
    /// Its file's place among those that were open with it, and the frames that it was cut from.
    pub(crate) file: usize,
    pub(crate) span: Range<usize>,
    /// What it was played among.
    pub(crate) setting: Setting,
    pub(crate) recording: Recording,
    pub(crate) stereo: Option<StereoImage>,
    pub(crate) had_automatic_gain: bool,
    /// What the microphone took from the bass. The recording is restored as far as its noise allows.
    pub(crate) bass_loss: Option<BassLoss>,
    pub(crate) series: Series,
    pub(crate) noise: Option<NoiseProfile>,
    /// The share of its power that lies between its partials.
    pub(crate) off_partial_share: f64,
    /// The time of the last clipped sample, or 0.
    pub(crate) clipped_seconds: f64,
    pub(crate) pitch: f32,
    pub(crate) string: u8,
    /// Doublings of dynamics above the strength that becomes velocity 96.
    pub(crate) steps: f32,
}

impl Take {
    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The note without rumble, from its onset, for four seconds at most. A sample rate over 48 kHz
    /// is divided by a whole number, to that or less.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// The measured frequency of its first partial.
    pub fn hertz(&self) -> f64 {
        self.series.hertz()
    }

    /// Its MIDI pitch, after correcting for the tuning offset of the whole guitar.
    pub fn pitch(&self) -> f32 {
        self.pitch
    }

    /// The string in its name. Otherwise it is the one that has the note on the lowest fret, unless
    /// the note has the stiffness of the next string.
    pub fn string(&self) -> u8 {
        self.string
    }

    /// Whether its attack overloaded the recorder.
    pub fn is_clipped(&self) -> bool {
        self.clipped_seconds > 0.0
    }

    /// When it begins in its file.
    pub fn start_seconds(&self) -> f64 {
        self.start_seconds
    }
}

/// What a file holds, besides any one of its takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Setting {
    /// One or two notes, or the open strings in turn.
    Alone,
    /// More notes, which are left to ring, run up the frets, or have their string named.
    Notes,
    /// Quick notes, or mostly sounds that are too short or too mixed to be takes.
    Music,
    /// As many chords as clean takes, or more.
    Chords,
}
