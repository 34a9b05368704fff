//! The result of a calibration.

use rayon::prelude::*;
use tirando_guitar::Instrument;

use crate::analysis::spectrum::{mean, power};
use crate::calibrate::note_renderer::{NoteRenderer, RATE, loudness_db};
use crate::calibrate::reading::overview::Overview;
use crate::calibrate::take::{Skipped, Take};
use crate::calibrate::tuning::{RecordedTuning, hertz_of};
use crate::calibrate::warning::Warning;
use crate::likeness::Agreement;
use crate::{Likeness, Recording};

/// An instrument, with the notes that it was made from. See [`Calibrator`](crate::Calibrator).
#[derive(Debug)]
pub struct Calibration {
    pub(crate) instrument: Instrument,
    pub(crate) takes: Vec<Take>,
    pub(crate) likeness: Vec<Likeness>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) tuning: RecordedTuning,
    /// How many files held plucks, and the outlines of the first of them.
    pub(crate) files: usize,
    pub(crate) overviews: Vec<Overview>,
    pub(crate) renderer: NoteRenderer,
}

/// Plays each take's note on the instrument, and compares the two.
pub(crate) fn play_back(instrument: &Instrument, takes: &[Take]) -> Vec<Likeness> {
    let mut renderers: Vec<(u32, NoteRenderer)> = Vec::new();
    for rate in takes.iter().map(|take| take.recording.rate()) {
        if renderers.iter().all(|other| other.0 != rate) {
            renderers.extend(NoteRenderer::new(instrument, rate).map(|renderer| (rate, renderer)));
        }
    }
    let compare = |take: &Take| {
        let renderer = renderers.iter().find(|other| other.0 == take.recording.rate());
        let sound = renderer.map(|(_, it)| it.play_at(take.string, take.pitch, take.steps, 2.1));
        // No guitar runs at some rates, so there is nothing to hold against such a take.
        let sound = sound.as_deref().unwrap_or(take.recording.samples());
        Likeness::of(take, sound, hertz_of(take.pitch.into()))
    };
    takes.par_iter().map(compare).collect()
}

/// How near an instrument is to the takes of the usual strength. The others are only approximated.
pub(crate) struct Closeness {
    pub tone_db: f64,
    pub decays: Agreement,
}

impl Closeness {
    pub fn of(takes: &[Take], likeness: &[Likeness]) -> Self {
        let usual = || takes.iter().zip(likeness).filter(|(take, _)| Self::counts(take));
        Self {
            tone_db: mean(usual().map(|(_, it)| it.tone_db)).unwrap_or(0.0),
            decays: Agreement::of(usual().flat_map(|(_, it)| &it.decays)),
        }
    }

    pub fn counts(take: &Take) -> bool {
        take.steps == 0.0
    }
}

impl Calibration {
    /// The instrument, in tune with A = 440 Hz.
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// The notes that were used, by rising pitch.
    pub fn takes(&self) -> &[Take] {
        &self.takes
    }

    /// How near the instrument is to each of the [`takes`](Self::takes).
    pub fn likeness(&self) -> &[Likeness] {
        &self.likeness
    }

    /// The faults of the recordings that the player should know of.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The files and plucks that were not used. Past the first thousand, a file is named only once.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// How sharp of A = 440 Hz the recorded instrument was, on average.
    pub fn offset_cents(&self) -> f64 {
        self.tuning.offset_cents
    }

    /// Renders a take's note on the instrument, with the take's length and loudness. It has the
    /// take's sample rate if a guitar supports that rate, and otherwise 48 kHz.
    pub fn synthesize(&self, take: &Take) -> Recording {
        let recorded = take.recording();
        let own = NoteRenderer::new(&self.instrument, recorded.rate());
        let (renderer, rate) =
            own.as_ref().map_or((&self.renderer, RATE), |own| (own, recorded.rate()));
        let mut sound = renderer.play_at(take.string, take.pitch, take.steps, recorded.seconds());
        let loudness = loudness_db(recorded.samples(), recorded.rate().into());
        let gain = power(0.5 * (loudness - loudness_db(&sound, rate.into())));
        sound.iter_mut().for_each(|sample| *sample *= gain);
        Recording::from_valid(sound, rate)
    }
}
