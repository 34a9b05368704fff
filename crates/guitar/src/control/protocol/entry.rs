//! All operations of a guitar's node: the table's rows, the same in other units,
//! presets and loading.

use super::operation::{Kind, Operation, Parameter};
use super::part::Part;
use super::table::{self, Row};
use crate::Preset;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The rates at which the thesis runs its strings and its resonators (Hiipakka, section 4.5).
const STRING_RATE: f64 = 22_050.0;
const RESONATOR_RATE: f64 = 2205.0;

/// A row of one parameter, in another unit.
#[derive(Debug)]
pub(crate) struct Alias {
    pub operation: Operation,
    row: &'static str,
    pub to_row: fn(f64) -> f64,
    pub from_row: fn(f64) -> f64,
}

impl Alias {
    pub fn row(&self, part: Part) -> Option<&'static Row> {
        part.rows().iter().find(|row| row.operation.name() == self.row)
    }
}

static STRING: &[Alias] = &[Alias {
    operation: Operation::setting(
        "pitch_hz",
        &[Parameter::real("hertz", "Hz", 5.0, 12_500.0)],
        "Sets the pitch as a frequency",
    ),
    row: "pitch",
    to_row: |hertz| 69.0 + 12.0 * (hertz / 440.0).log2(),
    from_row: |pitch| 440.0 * ((pitch - 69.0) / 12.0).exp2(),
}];

static PLANE: &[Alias] = &[Alias {
    operation: Operation::setting(
        "loop_length_s",
        &[Parameter::real("seconds", "s", 0.0001, 0.2)],
        "The length of the whole loop, as a time",
    ),
    row: "loop_length_d",
    to_row: |seconds| (seconds * STRING_RATE).min(4410.0),
    from_row: |samples| samples / STRING_RATE,
}];

static RESONATOR: &[Alias] = &[
    Alias {
        operation: Operation::setting(
            "freq",
            &[Parameter::real("frequency", "of 2205 Hz", 0.01, 0.499)],
            "The centre frequency, normalized",
        ),
        row: "freq_hz",
        to_row: |share| share * RESONATOR_RATE,
        from_row: |hertz| hertz / RESONATOR_RATE,
    },
    Alias {
        operation: Operation::setting(
            "bwidth",
            &[Parameter::real("width", "of 2205 Hz", 0.0001, 0.499)],
            "The width between the half-power points, normalized",
        ),
        row: "bwidth_hz",
        to_row: |share| share * RESONATOR_RATE,
        from_row: |hertz| hertz / RESONATOR_RATE,
    },
];

const PRESET_NAMES: [&str; Preset::ALL.len()] = {
    let mut names = [""; Preset::ALL.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = Preset::ALL[index].name();
        index += 1;
    }
    names
};

pub(crate) const LOADED_WAVETABLE: Parameter = Parameter::integer("wtable", 1, 63);
pub(crate) const MAX_RESPONSE_GAIN_DB: f32 = 120.0;
pub(crate) const RESPONSE_GAIN: Parameter =
    Parameter::real("gain", "dB", -MAX_RESPONSE_GAIN_DB, MAX_RESPONSE_GAIN_DB).or(0.0);
const FILE: Parameter = Parameter::real("file", "the path of a WAV file", 0.0, 0.0).of(Kind::Text);

static PRESET: Operation = Operation::gesture(
    "preset",
    &[Parameter::choice("name", &PRESET_NAMES)],
    "Sends a bundle of settings, after Croson's Nukulele",
);
static LOAD_WAVETABLE: Operation = Operation::gesture(
    "load",
    &[LOADED_WAVETABLE, FILE],
    "Loads an excitation, which any string can then choose by its number",
);
static LOAD_RESPONSE: Operation = Operation::gesture(
    "load",
    &[FILE, RESPONSE_GAIN],
    "Loads an impulse response that filters the whole sound",
);

/// The reserved operations (Hiipakka, table 5.2), which lead the root's rows.
pub(crate) fn levels() -> &'static [Row] {
    &table::ROOT[..3]
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Entry {
    Row(&'static Row),
    Alias(&'static Alias),
    Preset,
    LoadWavetable,
    LoadResponse,
}

impl Entry {
    /// A node's operations that are not rows of the table.
    pub fn extras(part: Part) -> impl Iterator<Item = Self> + Clone {
        let (aliases, others): (&[Alias], &[Self]) = match part {
            Part::Root => (&[], &[Self::Preset, Self::LoadWavetable]),
            Part::String(_) => (STRING, &[]),
            Part::Plane(..) => (PLANE, &[]),
            Part::Body => (&[], &[Self::LoadResponse]),
            Part::Resonator(_) => (RESONATOR, &[]),
        };
        aliases.iter().map(Self::Alias).chain(others.iter().copied())
    }

    pub fn all(part: Part) -> impl Iterator<Item = Self> + Clone {
        part.rows().iter().map(Self::Row).chain(Self::extras(part))
    }

    pub fn operation(self) -> &'static Operation {
        match self {
            Self::Row(row) => &row.operation,
            Self::Alias(alias) => &alias.operation,
            Self::Preset => &PRESET,
            Self::LoadWavetable => &LOAD_WAVETABLE,
            Self::LoadResponse => &LOAD_RESPONSE,
        }
    }
}

/// Every operation of a guitar, with the address, in wildcards, of the nodes that have it.
///
/// ```
/// let (address, freq) = tirando_guitar::protocol::operations().find(|(_, o)| o.name() == "freq").unwrap();
/// assert_eq!((address, freq.parameters()[0].range()), ("/body/reson*/", 0.01..=0.499));
/// ```
pub fn operations() -> impl Iterator<Item = (&'static str, &'static Operation)> {
    let nodes = [
        ("/", Part::Root),
        ("/string*/", Part::String(1)),
        ("/string*/{horiz,vert}/", Part::Plane(1, crate::Plane::Horizontal)),
        ("/body/", Part::Body),
        ("/body/reson*/", Part::Resonator(1)),
    ];
    nodes
        .into_iter()
        .flat_map(|(address, part)| Entry::all(part).map(move |e| (address, e.operation())))
}
