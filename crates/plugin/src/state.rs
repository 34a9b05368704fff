//! The state that a host stores: a line with the format's version, a line a parameter, a line
//! a latched technique, and the lines of the user's instrument file, if there is one.
//!
//! Choices are stored by name, so a project outlives a change in the order of the instruments.

use crate::parameters::{Description, Parameter, Scale, Values};
use crate::techniques::Techniques;
use tirando_guitar::Instrument;

const HEADING: &str = "tirando-clap";
const VERSION: u32 = 1;
/// Room for the largest instrument file, with a prefix on each line.
pub const MAX_BYTES: u64 = 32 << 20;
/// The first release's parameters are always written, and later ones unless they have their default.
const ALWAYS_WRITTEN: usize = 10;
const TECHNIQUE_KEY: &str = "technique";
const FILE_KEY: &str = "file";

#[derive(Debug, PartialEq)]
pub struct State {
    pub values: Values,
    pub techniques: Techniques,
    pub instrument: Option<Instrument>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum StateError {
    #[error("this is not the state of Tirando's plugin, or it is cut short")]
    Foreign,
    #[error("the state has version {0}, and this plugin reads version {VERSION}")]
    Version(u32),
    #[error("line {0} of the state has a value that this plugin does not know")]
    Value(usize),
    #[error("the instrument in the state cannot be read: {0}")]
    Instrument(String),
}

pub fn write(state: &State) -> String {
    let mut text = format!("{HEADING} {VERSION}\n");
    for (parameter, value) in Parameter::ALL.into_iter().zip(state.values) {
        let Description { key, scale, default, .. } = parameter.describe();
        text += &match scale {
            _ if parameter as usize >= ALWAYS_WRITTEN && value == default => continue,
            Scale::Choice(name) => format!("{key} {}\n", name(value as usize).unwrap_or_default()),
            _ => format!("{key} {value}\n"),
        };
    }
    text.extend(state.techniques.names().map(|name| format!("{TECHNIQUE_KEY} {name}\n")));
    let file = state.instrument.as_ref().map(Instrument::to_toml).unwrap_or_default();
    text.extend(file.lines().map(|line| format!("{FILE_KEY} {line}\n")));
    text + "end\n"
}

/// A parameter that is not named has its default, and a name that is not known is passed over, so
/// adding a parameter or another kind of line needs no new version. A value that is not known, such
/// as a technique of a later release, is refused: the sound would be another.
pub fn read(bytes: &[u8]) -> Result<State, StateError> {
    let text = str::from_utf8(bytes).or(Err(StateError::Foreign))?;
    let mut lines = text.lines().map(|line| line.split_once(' ').unwrap_or((line, ""))).zip(1..);
    match lines.next().map(|((heading, version), _)| (heading, version.parse())) {
        Some((HEADING, Ok(VERSION))) => {}
        Some((HEADING, Ok(version))) => return Err(StateError::Version(version)),
        _ => return Err(StateError::Foreign),
    }
    let (mut values, mut file) = (Parameter::defaults(), String::new());
    let mut techniques = Techniques::default();
    for ((key, value), line) in lines {
        if key == "end" {
            let instrument = (!file.is_empty()).then(|| Instrument::from_toml(&file)).transpose();
            let instrument =
                instrument.map_err(|error| StateError::Instrument(error.to_string()))?;
            return Ok(State { values, techniques, instrument });
        } else if key == TECHNIQUE_KEY {
            techniques = techniques.after_named(value).ok_or(StateError::Value(line))?;
        } else if key == FILE_KEY {
            file.extend([value, "\n"]);
        } else if let Some(parameter) =
            Parameter::ALL.into_iter().find(|known| known.describe().key == key)
        {
            values[parameter as usize] = parameter.read(value).ok_or(StateError::Value(line))?;
        }
    }
    Err(StateError::Foreign)
}
