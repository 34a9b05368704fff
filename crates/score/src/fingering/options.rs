//! The options of a fingering.

use std::ops::RangeInclusive;

use tirando_hand::fingering::{FingeringError, require};
use tirando_hand::{Neck, Style};

use crate::Part;

/// Changes to a score and to the guitar that plays it.
///
/// A tuning or a capo acts as on a real guitar. Where the score gives strings and frets, the
/// fingers stay and the pitches follow. Where it gives only pitches, those stay.
///
/// ```
/// let options = tirando_score::FingeringOptions::default().capo(2).tempo(1.5);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct FingeringOptions {
    pub(super) tuning: Option<Vec<f32>>,
    pub(super) capo: Option<u8>,
    pub(super) transpose: f32,
    pub(super) tempo: f64,
    pub(super) style: Option<Style>,
}

impl Default for FingeringOptions {
    fn default() -> Self {
        Self { tuning: None, capo: None, transpose: 0.0, tempo: 1.0, style: None }
    }
}

impl FingeringOptions {
    pub(crate) const SEMITONES: RangeInclusive<f32> = -48.0..=48.0;
    pub(crate) const TEMPO_FACTORS: RangeInclusive<f64> = 0.01..=100.0;

    /// The open strings as MIDI pitches, string 1 first: 1 to 12 of them. They are never retuned.
    #[must_use]
    pub fn tuning(mut self, open_pitches: impl Into<Option<Vec<f32>>>) -> Self {
        self.tuning = open_pitches.into();
        self
    }

    /// The fret of the capo, up to 24, in place of the score's own.
    #[must_use]
    pub fn capo(mut self, fret: impl Into<Option<u8>>) -> Self {
        self.capo = fret.into();
        self
    }

    /// Moves every note by up to 48 semitones. The score's own fingering then no longer holds.
    #[must_use]
    pub fn transpose(mut self, semitones: f32) -> Self {
        self.transpose = semitones;
        self
    }

    /// Multiplies the speed, by 0.01 to 100.
    #[must_use]
    pub fn tempo(mut self, factor: f64) -> Self {
        self.tempo = factor;
        self
    }

    /// The style of playing. The default is the [instrument's own](Style::of).
    #[must_use]
    pub fn style(mut self, style: impl Into<Option<Style>>) -> Self {
        self.style = style.into();
        self
    }

    /// The options without the tuning or the capo, where that is meant for other parts.
    pub(crate) fn for_part(&self, part: &Part) -> Self {
        Self {
            tuning: self.tuning.clone().filter(|_| !part.ignores_tuning),
            capo: self.capo.filter(|_| !part.ignores_capo),
            ..*self
        }
    }

    /// Whether they give a tuning or a capo.
    pub(crate) fn changes_neck(&self) -> bool {
        self.tuning.is_some() || self.capo.is_some()
    }

    /// The neck that a part is played on, by an instrument with this tuning of its own.
    pub(crate) fn neck(&self, part: &Part, own_tuning: &[f32]) -> Result<Neck, FingeringError> {
        let tuning = self.tuning.as_deref().or(part.tuning.as_deref()).unwrap_or(own_tuning);
        Neck::new(tuning.to_vec(), self.capo.unwrap_or(part.capo))
    }

    pub(crate) fn check(&self) -> Result<(), FingeringError> {
        require(Self::SEMITONES.contains(&self.transpose), "transposition", "from -48 to 48")?;
        require(Self::TEMPO_FACTORS.contains(&self.tempo), "tempo factor", "from 0.01 to 100")
    }
}
