//! Runs the stages of a calibration, one after another.

use std::{fmt, ops::Range, path::Path};

use tirando_guitar::{Instrument, Pickup};

use super::{
    error::CalibrationError,
    fitting::{fitter::Fitter, round},
    note_renderer::{NoteRenderer, RATE},
    options::Options,
    reading::{folder, playing, selection::Selection},
    result::{
        calibration::{self, Calibration, Closeness},
        verdict,
    },
    survey::Survey,
    take::{SkipReason, Skipped, Take},
    tuning::RecordedTuning,
    warning::Warning,
};
use crate::analysis::spectrum::median;
use crate::recording::{Decoded, Sound};
use crate::{Recording, RecordingError, threads};

/// The share of the time that reading and sorting the files takes.
const READING_SHARE: f64 = 0.25;
/// The progress at which a second fit begins, if some takes have to be dropped.
const REFITTING_SHARE: f64 = 0.9;
/// No take is dropped whose tone is nearer than this to the instrument's.
const UNLIKE_DB: f64 = 9.0;
/// The built-in instruments that were calibrated from recordings.
const PRIORS: [&str; 5] = ["classical", "steel", "ukulele", "electric", "bass"];

/// Makes an [`Instrument`] from recordings of plucked notes.
///
/// It runs on up to four threads, and gives the same result for any number of them. It takes fewer if
/// `RAYON_NUM_THREADS` says so, or if it is called from a smaller pool of rayon's.
///
/// ```
/// use tirando_fit::{Calibrator, Recording};
/// use tirando_guitar::{Command, Guitar, Instrument};
///
/// // One recorded note is enough to start with; here a synthetic one stands in for it.
/// let mut guitar = Guitar::new(&Instrument::linear(), 22_050)?;
/// let mut sound = vec![0.0; 44_100];
/// guitar.apply(Command::pluck(5))?;
/// guitar.render_mono(&mut sound);
/// let note = Recording::new(sound.into_iter().map(f64::from).collect(), 22_050)?;
///
/// let calibration = Calibrator::new("mine").recordings(&[("open A", note)])?;
/// assert_eq!(calibration.takes()[0].pitch(), 45.0);
/// assert_eq!(calibration.instrument().strings.len(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Calibrator<'a> {
    name: String,
    tuning: Option<Vec<f32>>,
    priors: Option<Vec<Instrument>>,
    options: Options,
    progress: Box<dyn Fn(f64) + Send + Sync + 'a>,
}

impl<'a> Calibrator<'a> {
    /// A calibrator for an instrument of this name.
    pub fn new(name: impl Into<String>) -> Self {
        let options =
            Options { pickup: None, partial_decays: true, excitations: false, as_recorded: false };
        Self { name: name.into(), tuning: None, priors: None, options, progress: Box::new(|_| ()) }
    }

    /// Sets the open strings as MIDI pitches, string 1 first. Otherwise they are found from the
    /// pitches that were played, and from the strings and frets in the names.
    #[must_use]
    pub fn tuning(self, tuning: &[f32]) -> Self {
        Self { tuning: Some(tuning.to_vec()), ..self }
    }

    /// Sets a callback that receives the share of the work that is done. Any thread may call it.
    #[must_use]
    pub fn progress(self, progress: impl Fn(f64) + Send + Sync + 'a) -> Self {
        Self { progress: Box::new(progress), ..self }
    }

    /// Sets the instruments that may serve as a prior: the one nearest to the recordings fills in
    /// what they do not show. Otherwise these are the calibrated built-in ones. The list may be empty.
    #[must_use]
    pub fn priors(self, priors: &[Instrument]) -> Self {
        Self { priors: Some(priors.to_vec()), ..self }
    }

    /// Says which pickup the notes were recorded with, or `None` for a microphone. Otherwise that is
    /// found from the sound.
    #[must_use]
    pub fn pickup(self, pickup: Option<Pickup>) -> Self {
        Self { options: Options { pickup: Some(pickup), ..self.options }, ..self }
    }

    /// Sets whether the first seven partials of each note get decay times of their own, as they do
    /// by default. Without them the instrument costs less to play, and follows the recorded notes
    /// less closely. The built-in instruments have none.
    #[must_use]
    pub fn partial_decays(self, partial_decays: bool) -> Self {
        Self { options: Options { partial_decays, ..self.options }, ..self }
    }

    /// Sets whether each note that a microphone recorded gets an
    /// [excitation](tirando_guitar::Note::excitation) that is cut from its take. The instrument then
    /// holds audio. By default it holds none.
    #[must_use]
    pub fn excitations(self, excitations: bool) -> Self {
        Self { options: Options { excitations, ..self.options }, ..self }
    }

    /// Sets whether the sound is fitted with the faults that it seems to have. By default, automatic
    /// gain and a microphone's loss of bass are undone, clipped peaks are restored, and strong
    /// reverberation is kept out of the body. The faults get a [`Warning`] either way.
    #[must_use]
    pub fn as_recorded(self, as_recorded: bool) -> Self {
        Self { options: Options { as_recorded, ..self.options }, ..self }
    }

    /// Calibrates from the files in a folder and in its subfolders, or from one file.
    ///
    /// # Errors
    /// If the folder cannot be listed, no file in it holds a plucked note, or the notes do not show
    /// the tuning.
    pub fn folder(&self, folder: impl AsRef<Path>) -> Result<Calibration, CalibrationError> {
        let open = |path: &Path| -> Result<Decoded<'static>, SkipReason> {
            // Opening a pipe would wait for ever.
            if !path.metadata().map_err(RecordingError::from)?.is_file() {
                return Err(RecordingError::UnknownFormat.into());
            }
            Ok(Decoded::open(path)?)
        };
        let files = folder::list(folder.as_ref())?;
        threads::run(|| self.run(files.iter().map(|(name, path)| (name.as_str(), open(path)))))
    }

    /// Calibrates from named recordings, each of one note or many. A name may give the string, the
    /// fret and the dynamic.
    ///
    /// # Errors
    /// If none of them holds a plucked note, or the notes do not show the tuning.
    pub fn recordings(
        &self,
        recordings: &[(impl AsRef<str> + Sync, Recording)],
    ) -> Result<Calibration, CalibrationError> {
        threads::run(|| self.run(recordings.iter().map(|(name, sound)| (name.as_ref(), Ok(sound)))))
    }

    fn run<'n>(
        &self,
        files: impl ExactSizeIterator<Item = (&'n str, Result<impl Sound, SkipReason>)>,
    ) -> Result<Calibration, CalibrationError> {
        let playable = |tuning: &Vec<f32>| {
            (1..=12).contains(&tuning.len()) && tuning.iter().all(|p| (21.0..=96.0).contains(p))
        };
        if !self.tuning.as_ref().is_none_or(playable) {
            return Err(CalibrationError::Tuning);
        }
        (self.progress)(0.0);
        let progress = |share: f64| (self.progress)(READING_SHARE * share);
        let mut selection = Selection::gather(files, self.options.as_recorded, progress);
        selection.remove_playing(self.tuning.is_some());
        let Selection { takes, mut skipped, files, overviews } = selection;
        if takes.is_empty() {
            return Err(CalibrationError::NoNotes(skipped));
        } else if self.tuning.is_none() && !playing::shows_tuning(&takes) {
            return Err(CalibrationError::UnknownTuning);
        }

        let mut calibration = self.fit(takes, READING_SHARE..REFITTING_SHARE)?;
        let unlike = remove_unlike(&mut calibration);
        if !unlike.is_empty() {
            skipped.extend(unlike.into_iter().map(|take| Skipped::take(take, SkipReason::Unlike)));
            calibration = self.fit(calibration.takes, REFITTING_SHARE..1.0)?;
        }
        (self.progress)(1.0);
        Ok(Calibration { skipped, files, overviews, ..calibration })
    }

    /// Fits an instrument to the takes, while the progress goes through `shares`.
    fn fit(
        &self,
        mut takes: Vec<Take>,
        shares: Range<f64>,
    ) -> Result<Calibration, CalibrationError> {
        let tuning = RecordedTuning::infer(&mut takes, self.tuning.as_deref());
        takes.sort_by_key(|take| {
            (take.pitch as i32, take.string, take.is_clipped(), take.label.steps_from_forte())
        });
        let priors = self.priors.clone().unwrap_or_else(|| {
            PRIORS.iter().filter_map(|name| Instrument::builtin(name)).collect()
        });
        let survey = Survey::new(&tuning, &mut takes, &priors, &self.options);
        let progress =
            |share: f64| (self.progress)(shares.start + (shares.end - shares.start) * share);
        let mut instrument = Fitter::build(&survey, &self.options, progress)?;
        round::round(&mut instrument);
        instrument.name.clone_from(&self.name);
        instrument.credit = format!("Calibrated from {} recorded notes", survey.takes.len());

        let Survey { mut warnings, .. } = survey;
        let renderer = NoteRenderer::new(&instrument, RATE)?;
        let likeness = calibration::play_back(&instrument, &takes);
        if Closeness::of(&takes, &likeness).tone_db >= verdict::CLOSE_DB {
            warnings.push(Warning::FarOff);
        }
        Ok(Calibration {
            instrument,
            takes,
            likeness,
            skipped: Vec::new(),
            warnings,
            tuning,
            files: 0,
            overviews: Vec::new(),
            renderer,
        })
    }
}

/// Removes the takes that the instrument plays back far worse than the others of their strength.
fn remove_unlike(calibration: &mut Calibration) -> Vec<Take> {
    let distances = || {
        calibration
            .takes
            .iter()
            .zip(&calibration.likeness)
            .map(|(take, it)| (take.steps, it.tone_db))
    };
    let is_unlike = |(steps, tone_db): (f32, f64)| {
        let usual = median(distances().filter(|other| other.0 == steps).map(|other| other.1));
        usual.is_some_and(|usual| tone_db > (2.2 * usual).max(UNLIKE_DB))
    };
    let mut unlike = distances().map(is_unlike).collect::<Vec<_>>().into_iter();
    calibration.takes.extract_if(.., |_| unlike.next() == Some(true)).collect()
}

impl fmt::Debug for Calibrator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Calibrator");
        fields.field("name", &self.name).field("tuning", &self.tuning).finish_non_exhaustive()
    }
}
