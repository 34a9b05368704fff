//! Scores, scripts and lists of notes.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tirando_score::{Mix, Note, OptionError, Part, PieceOptions, Score};

use crate::{Sound, TirandoError, array, refused};

/// Ctrl-C is looked for after this many frames. Each look waits for the GIL.
const BLOCK_FRAMES: usize = 1 << 19;

/// Start, end, pitch, velocity and string.
type NoteFields = (f64, f64, f32, f32, Option<u8>);

#[pyclass(frozen)]
pub struct Piece(tirando_score::Piece);

#[pymethods]
impl Piece {
    #[new]
    fn new(
        py: Python<'_>,
        score: &Bound<'_, PyAny>,
        options: Vec<(String, OsString)>,
    ) -> PyResult<Self> {
        let options = read_options(options)?;
        let piece = if let Ok(bytes) = score.cast::<PyBytes>() {
            let bytes = bytes.as_bytes();
            py.detach(|| tirando_score::Piece::read(bytes, &options))
        } else if let Ok(path) = score.extract::<PathBuf>() {
            py.detach(|| tirando_score::Piece::open(path, &options))
        } else {
            let score = score_of(score.extract()?)?;
            py.detach(|| tirando_score::Piece::from_score(&score, &options))
        };
        piece.map(Self).map_err(refused)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    fn json(&self) -> PyResult<String> {
        self.0.to_json().ok_or_else(|| {
            TirandoError::new_err(
                "a script holds commands, not notes, so there is nothing to finger",
            )
        })
    }

    fn render<'py>(&self, py: Python<'py>, rate: u32) -> Sound<'py> {
        array(py, py.detach(|| stereo(self.0.mix(rate).map_err(refused)?))?, 2)
    }

    fn render_strings<'py>(&self, py: Python<'py>, rate: u32) -> Sound<'py> {
        let strings = self.0.strings();
        let samples = py.detach(|| {
            let frames = stereo(self.0.mix(rate).map_err(refused)?)?.len() / 2;
            let mut samples = vec![0.0; frames * strings.len()];
            for (channel, &(guitar, string)) in strings.iter().enumerate() {
                let own =
                    stereo(self.0.string(guitar, string, rate, frames as u64).map_err(refused)?)?;
                let slots = samples.iter_mut().skip(channel).step_by(strings.len());
                slots
                    .zip(own.chunks(2))
                    .for_each(|(slot, frame)| *slot = 0.5 * (frame[0] + frame[1]));
            }
            PyResult::Ok(samples)
        });
        array(py, samples?, strings.len())
    }
}

fn stereo(mut mix: Mix) -> PyResult<Vec<f32>> {
    let (mut samples, mut left, mut right) =
        (Vec::new(), vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]);
    while let count @ 1.. = mix.render(&mut left, &mut right) {
        samples.extend(left[..count].iter().zip(&right).flat_map(|(&left, &right)| [left, right]));
        Python::attach(|py| py.check_signals())?;
    }
    Ok(samples)
}

fn score_of(notes: Vec<NoteFields>) -> PyResult<Score> {
    if notes.is_empty() {
        return Err(TirandoError::new_err("the list holds no notes"));
    }
    let note = |(start, end, pitch, velocity, string): NoteFields| {
        let mut note = Note::new(start, end, pitch);
        note.velocity = velocity;
        note.string = string;
        note
    };
    let mut notes = Vec::from_iter(notes.into_iter().map(note));
    notes.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.pitch.total_cmp(&b.pitch)));
    Ok(Score::new(vec![Part::new(notes)]))
}

/// `given` has pairs of a flag's name and its value.
fn read_options(given: Vec<(String, OsString)>) -> PyResult<PieceOptions> {
    let mut options = PieceOptions::default();
    for (name, value) in given {
        options.set(&name, value).map_err(|error| match error {
            OptionError::Unknown(_) => PyTypeError::new_err(error.to_string()),
            _ => refused(error),
        })?;
    }
    Ok(options)
}
