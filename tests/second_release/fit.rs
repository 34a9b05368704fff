//! The public items that the second release added to `tirando-fit`.

use std::fmt::{Debug, Display};

use tirando_fit::{Calibration, Calibrator, Likeness, Recording, RecordingError, SkipReason, Skipped,
    Take, Warning, spectrogram};

use crate::{Auto, is};

// Calibration
fn calibration_methods() {
    let _: fn(&Calibration) -> &[Likeness] = Calibration::likeness;
    let _: fn(&Calibration) -> &[Warning] = Calibration::warnings;
    let _: fn(&Calibration) -> String = Calibration::verdict;
}

// Calibrator
fn calibrator_methods<'a>() {
    let _: fn(Calibrator<'a>, &[tirando_guitar::Instrument]) -> Calibrator<'a> =
        Calibrator::<'a>::priors;
    let _: fn(Calibrator<'a>, Option<tirando_guitar::Pickup>) -> Calibrator<'a> =
        Calibrator::<'a>::pickup;
    let _: fn(Calibrator<'a>, bool) -> Calibrator<'a> = Calibrator::<'a>::partial_decays;
    let _: fn(Calibrator<'a>, bool) -> Calibrator<'a> = Calibrator::<'a>::excitations;
}

// Likeness
fn likeness_fields(it: Likeness) {
    fields!(it, Likeness { tone_db: f64, attack_db: f64, decay_percent: f64 } ..);
}
fn likeness_methods() {
    let _: fn(&Take, &[f64], f64) -> Likeness = Likeness::of;
}
fn likeness_traits(it: Likeness) -> impl Clone + Copy + Debug + PartialEq + Auto { it }

// Recording
fn recording_methods() {
    let _: fn(&[f32], usize, u32) -> Result<Recording, RecordingError> =
        Recording::from_interleaved;
}

// SkipReason
fn skip_reason_variants(it: SkipReason) {
    match it {
        SkipReason::Technique => {}
        SkipReason::Unlike => {}
        _ => {}
    }
}

// Skipped
fn skipped_traits(it: Skipped) -> impl Display { it }

// Take
fn take_methods() {
    let _: fn(&Take) -> f64 = Take::start_seconds;
}

// Warning
fn warning_variants(it: Warning) {
    match it {
        Warning::AutomaticGainUndone => {}
        Warning::AutomaticGain => {}
        Warning::MissingBass { hertz, .. } => is::<f64>(hertz),
        Warning::Clipped => {}
        Warning::Reverberation => {}
        Warning::TwoInstruments => {}
        Warning::FarOff => {}
        _ => {}
    }
}
fn warning_traits(it: Warning) -> impl Clone + Copy + Debug + PartialEq + Display + Auto { it }

const _: [[u8; 3]; 5] = spectrogram::COLOURS;
const _: f64 = spectrogram::RANGE_DB;
const _: fn() -> [[u8; 3]; 32] = spectrogram::palette;
const _: fn(&[spectrogram::Column]) -> f64 = spectrogram::peak_db;
const _: fn(&[spectrogram::Column], f64) -> Vec<u8> = spectrogram::shades;

// spectrogram::Column
fn spectrogram_column_fields(it: spectrogram::Column) {
    fields!(it, spectrogram::Column { low: f32, high: f32 } ..);
}
fn spectrogram_column_traits(it: spectrogram::Column) -> impl Clone + Debug + Auto { it }

// spectrogram::Spectrogram
fn spectrogram_spectrogram_methods() {
    let _: fn([usize; 2], u32, f64, u64) -> spectrogram::Spectrogram =
        spectrogram::Spectrogram::new;
    let _: fn(&mut spectrogram::Spectrogram) -> Vec<spectrogram::Column> =
        spectrogram::Spectrogram::finish;
}
fn spectrogram_spectrogram_add(this: &mut spectrogram::Spectrogram, samples: impl IntoIterator<Item
    = f64>) { spectrogram::Spectrogram::add(this, samples) }
fn spectrogram_spectrogram_ticks(this: &spectrogram::Spectrogram) -> impl Iterator<Item = (f64,
    String)> { spectrogram::Spectrogram::ticks(this) }
fn spectrogram_spectrogram_traits(it: spectrogram::Spectrogram) -> impl Send + Sync + Unpin + Debug
    { it }
