//! The `f` statements, of which those that name a sound file become excitations.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tirando_guitar::protocol::{Load, Slot};

use super::expression::number;
use super::words::{Statement, shown};
use super::{Warnings, damaged};
use crate::ReadError;

/// As many as a guitar has wavetables for.
const MAX_SOUNDS: usize = 63;

pub(super) struct TableEvent {
    /// In beats until its section ends, and in seconds from then on.
    pub time: f64,
    pub number: i64,
    /// The file that GEN01 reads. Other tables have none.
    pub file: Option<String>,
    /// Whether it asks for its sound to be rescaled, or to start late.
    pub altered: bool,
}

impl TableEvent {
    /// `f0` only marks a time, and gives no table.
    pub fn read(statement: &Statement<'_>, time: f64) -> Result<Option<Self>, ReadError> {
        let value =
            |index: usize| statement.fields.get(index).map_or(Ok(0.0), |&word| number(word));
        let number = value(0)?.abs() as i64;
        // A named generator is no GEN01.
        let generator = value(3).unwrap_or(0.0);
        let (mut file, mut altered) = (None, false);
        if generator.abs() == 1.0 {
            let lacking = || damaged(statement.line, "this table lacks the name of its sound file");
            let name = statement.fields.get(4).ok_or_else(lacking)?.text;
            file = Some(match name.strip_prefix(['"', '“']) {
                Some(name) => name.trim_end_matches(['"', '”']).replace('\\', "/"),
                None => format!("soundin.{}", value(4)?),
            });
            altered = generator > 0.0 || value(5)? != 0.0;
        }
        Ok((number != 0).then_some(Self { time, number, file, altered }))
    }
}

pub(super) struct Tables<'a> {
    /// By number, then by time.
    events: Vec<TableEvent>,
    folder: &'a Path,
    /// The wavetable of each file that has been looked for.
    found: HashMap<String, Option<u8>>,
    loads: Vec<Load>,
}

impl<'a> Tables<'a> {
    pub fn new(mut events: Vec<TableEvent>, folder: &'a Path) -> Self {
        events.sort_by(|a, b| a.number.cmp(&b.number).then(a.time.total_cmp(&b.time)));
        Self { events, folder, found: HashMap::new(), loads: Vec::new() }
    }

    /// The wavetable that holds a table's sound at a time. `instead` says what is heard without it.
    pub fn wavetable(
        &mut self,
        (number, seconds, line): (i64, f64, usize),
        instead: &str,
        warnings: &mut Warnings,
    ) -> Result<Option<u8>, ReadError> {
        if number == 0 {
            return Ok(None);
        }
        let kind = format!("table {number} {instead}");
        let defined =
            self.events.partition_point(|event| (event.number, event.time) <= (number, seconds));
        let table = self.events[..defined].last().filter(|event| event.number == number);
        let Some(TableEvent { file: Some(name), altered, .. }) = table else {
            warnings.add(
                kind,
                line,
                format_args!("table {number} holds no sound file, so {instead}"),
            );
            return Ok(None);
        };
        if !self.found.contains_key(name) {
            let mut wavetable = None;
            if let Some(path) = find(self.folder, name) {
                if self.loads.len() == MAX_SOUNDS {
                    return Err(ReadError::limit("the number of sound files in use", MAX_SOUNDS));
                }
                let slot = self.loads.len() as u8 + 1;
                self.loads.push(Load::new(0.0, 1, Slot::Wavetable(slot), path));
                wavetable = Some(slot);
            }
            self.found.insert(name.clone(), wavetable);
        }
        let wavetable = self.found[name];
        if wavetable.is_none() {
            let name = shown(name);
            warnings.add(
                kind,
                line,
                format_args!("the sound file {name:?} is not beside the score, so {instead}"),
            );
        } else if *altered {
            warnings.add(
                kind,
                line,
                format_args!("table {number} is played from its start, at its file's own level"),
            );
        }
        Ok(wavetable)
    }

    pub fn into_loads(self) -> Vec<Load> {
        self.loads
    }
}

/// Croson's names have no extension.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    ["", ".wav", ".WAV"]
        .iter()
        .map(|end| folder.join(format!("{name}{end}")))
        .find(|path| path.is_file())
}
