//! A SoundFont 2 bank of sine waves, whose pitch tells which of its sounds is playing.

use std::f64::consts::TAU;

/// Each melodic sound's bank and program, and the semitones by which it is higher than its key.
const SOUNDS: [(u16, u16, i16); 5] = [(0, 0, 0), (8, 80, 7), (0, 29, 24), (0, 30, 36), (0, 33, 12)];
/// Each drum's key, and the pitch that it has.
pub const KICK: (u8, u8) = (36, 57);
pub const SNARE: (u8, u8) = (38, 88);
/// These two cut each other off.
pub const CLOSED_HI_HAT: (u8, u8) = (42, 70);
pub const OPEN_HI_HAT: (u8, u8) = (46, 80);

/// Numbers of the generators in the SoundFont 2.04 specification, section 8.1.2.
const INSTRUMENT: u16 = 41;
const KEY_RANGE: u16 = 43;
const COARSE_TUNE: u16 = 51;
const SAMPLE: u16 = 53;
const LOOP_MODE: u16 = 54;
const EXCLUSIVE_CLASS: u16 = 57;

pub fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &(body.len() as u32).to_le_bytes(), body].concat()
}

fn words(values: impl IntoIterator<Item = u16>) -> Vec<u8> {
    values.into_iter().flat_map(u16::to_le_bytes).collect()
}

/// A row of a table: a name of 20 bytes, then 16-bit fields.
fn row(fields: &[u16]) -> Vec<u8> {
    [&b"Sine"[..], &[0; 16], &words(fields.iter().copied())].concat()
}

/// The tables of zones, modulators and generators, for zones of equally many generators.
fn zone_tables(prefix: char, zones: &[Vec<u16>]) -> Vec<u8> {
    let each = zones[0].len() as u16 / 2;
    [
        chunk(
            &format!("{prefix}bag"),
            &words((0..=zones.len() as u16).flat_map(|n| [n * each, 0])),
        ),
        chunk(&format!("{prefix}mod"), &[0; 10]),
        chunk(&format!("{prefix}gen"), &words(zones.concat().into_iter().chain([0, 0]))),
    ]
    .concat()
}

pub fn bytes() -> Vec<u8> {
    let zone = |keys: [u8; 2], semitones: i16| {
        vec![
            KEY_RANGE,
            u16::from_le_bytes(keys),
            COARSE_TUNE,
            semitones as u16,
            EXCLUSIVE_CLASS,
            u16::from([CLOSED_HI_HAT.0, OPEN_HI_HAT.0].contains(&keys[0])),
            LOOP_MODE,
            1,
            SAMPLE,
            0,
        ]
    };
    // Each sound is an instrument of one zone. The kit comes last, and has a zone for each drum.
    let mut zones = Vec::from_iter(SOUNDS.map(|(_, _, semitones)| zone([0, 127], semitones)));
    zones.extend(
        [KICK, SNARE, CLOSED_HI_HAT, OPEN_HI_HAT]
            .map(|(key, pitch)| zone([key; 2], i16::from(pitch - key))),
    );
    let presets = Vec::from_iter(SOUNDS.map(|it| (it.0, it.1)).into_iter().chain([(128, 0)]));
    let count = presets.len() as u16;
    let preset_rows = (0..).zip(presets.iter().chain(&[(0, 0)]));
    let preset_rows =
        preset_rows.flat_map(|(n, &(bank, program))| row(&[program, bank, n, 0, 0, 0, 0, 0, 0]));
    let instrument_rows = (0..count).chain([zones.len() as u16]).flat_map(|first| row(&[first]));
    // Ten periods of A4 at 44 kHz, of which the inner eight are looped.
    let sine = (0..1100)
        .map(|n| if n < 1000 { 16_000.0 * (TAU * f64::from(n) / 100.0).sin() } else { 0.0 });
    let sample_rows = [row(&[0, 0, 1000, 0, 100, 0, 900, 0, 44_000, 0, 69, 0, 1]), row(&[0; 13])];

    let list = |name: &str, chunks: &[Vec<u8>]| {
        chunk("LIST", &[name.as_bytes(), &chunks.concat()].concat())
    };
    let info =
        [chunk("ifil", &words([2, 4])), chunk("isng", b"EMU8000\0"), chunk("INAM", b"Sines\0")];
    let tables = [
        chunk("phdr", &Vec::from_iter(preset_rows)),
        zone_tables('p', &Vec::from_iter((0..count).map(|n| vec![INSTRUMENT, n]))),
        chunk("inst", &Vec::from_iter(instrument_rows)),
        zone_tables('i', &zones),
        chunk("shdr", &sample_rows.concat()),
    ];
    let samples = [chunk("smpl", &words(sine.map(|x| x as i16 as u16)))];
    let lists = [list("INFO", &info), list("sdta", &samples), list("pdta", &tables)];
    chunk("RIFF", &[&b"sfbk"[..], &lists.concat()].concat())
}
