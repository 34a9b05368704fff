//! An instrument from recordings.

use std::path::PathBuf;

use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use tirando_fit::{CalibrationError, Calibrator, Recording, Skipped};
use tirando_guitar::script::parse_tuning;

use crate::{TirandoError, refused};

/// Takes a path, or a list of names with their frames. Gives the instrument file, the verdict, the
/// report and the warnings.
#[pyfunction]
pub fn calibrate(
    py: Python<'_>,
    source: &Bound<'_, PyAny>,
    rate: u32,
    name: &str,
    tuning: Option<&str>,
    with_report: bool,
    as_recorded: bool,
) -> PyResult<(String, String, Option<String>, Vec<String>)> {
    let mut calibrator = Calibrator::new(name).as_recorded(as_recorded);
    if let Some(tuning) = tuning {
        calibrator = calibrator.tuning(&parse_tuning(tuning).map_err(refused)?);
    }
    let calibration = if let Ok(folder) = source.extract::<PathBuf>() {
        py.detach(|| calibrator.folder(folder))
    } else {
        let recording = |(name, frames): (String, PyReadonlyArray2<f32>)| {
            let frames = frames.as_array();
            let samples: Vec<f32> = frames.iter().copied().collect();
            match Recording::from_interleaved(&samples, frames.ncols(), rate) {
                Ok(recording) => Ok((name, recording)),
                Err(error) => Err(TirandoError::new_err(format!("{name}: {error}"))),
            }
        };
        let recordings =
            source.extract::<Vec<_>>()?.into_iter().map(recording).collect::<PyResult<Vec<_>>>()?;
        py.detach(|| calibrator.recordings(&recordings))
    };
    let lines =
        |skipped: &[Skipped]| Vec::from_iter(skipped.iter().map(|it| format!("skipped {it}")));
    let calibration = calibration.map_err(|error| match &error {
        CalibrationError::NoNotes(skipped) => {
            TirandoError::new_err([vec![error.to_string()], lines(skipped)].concat().join("; "))
        }
        _ => refused(error),
    })?;
    let report = py.detach(|| with_report.then(|| calibration.report()));
    let mut warnings = lines(calibration.skipped());
    warnings.extend(calibration.warnings().iter().map(ToString::to_string));
    Ok((calibration.instrument().to_toml(), calibration.verdict(), report, warnings))
}
