//! Guitar Pro's files: the binary ones of versions 3 to 5, and the packed XML of 6 to 8.
//!
//! Written by hand because the `guitarpro` crate takes many a file that is cut off for whole, with
//! fewer notes, and because it brings in a codec of `zip` that needs a C compiler.

mod binary;
mod gpif;
mod gpx;

use super::archive::{self, Archive};
use super::notation::{Lead, SLIDE_FRETS, Setting, Sheet, Written};
use super::{Format, ReadError, xml};
use crate::Part;

/// The highest fret that Guitar Pro lets one enter.
const MAX_FRET: u8 = 99;

pub(super) fn read(bytes: &[u8]) -> Result<Sheet, ReadError> {
    if bytes.starts_with(archive::MAGIC) {
        let mut archive = Archive::open(bytes, Format::GuitarPro)?;
        let name = archive.find(|name| name.ends_with("score.gpif")).ok_or(ReadError::Unknown)?;
        gpif::read(&xml::decode(&archive.unpack(&name)?))
    } else if gpx::is_container(bytes) {
        gpif::read(&xml::decode(&gpx::score(bytes)?))
    } else if is_binary(bytes) {
        binary::read(bytes)
    } else {
        gpif::read(&xml::decode(bytes))
    }
}

/// Whether the file is of a version before 7, which have marks of their own at their start.
pub(super) fn is_marked(bytes: &[u8]) -> bool {
    is_binary(bytes) || gpx::is_container(bytes)
}

fn is_binary(bytes: &[u8]) -> bool {
    bytes.get(1..).is_some_and(|rest| rest.starts_with(b"FICHIER GUITAR"))
}

fn unsupported(what: &str) -> ReadError {
    ReadError::Unsupported(format!("{what} is not read; save it as .gp, .gp5 or MusicXML"))
}

/// A fader from 0 to 16. Guitar Pro sends it as MIDI's volume, which follows a square law. A new
/// track has 13, which is taken as the instrument's own level.
fn volume(steps: f32) -> Setting {
    Setting::Volume((steps.min(16.0) / 13.0).powi(2))
}

/// A pan control from 0 to 16.
fn pan(steps: f32) -> Setting {
    Setting::Pan(steps.min(16.0) / 8.0 - 1.0)
}

/// A negative capo is a transposition, as TuxGuitar writes it, and lowers the tuning.
fn set_capo(part: &mut Part, fret: i32) {
    part.capo = fret.max(0) as u8;
    part.tuning.iter_mut().flatten().for_each(|open| *open = (*open + fret.min(0) as f32).max(0.0));
}

/// A stroke on a drum, with nothing of a string. Guitar Pro's further articulations, which have
/// keys above those of General MIDI, become the plain stroke on the same drum.
fn drum(note: &Written, key: f32) -> Written {
    let key = match key as u8 {
        91 => 38.0,
        92 => 46.0,
        93 | 94 => 51.0,
        95 => 55.0,
        96 => 52.0,
        97 => 49.0,
        98 => 57.0,
        99..=103 => 56.0,
        126 | 127 => 53.0,
        _ => key,
    };
    let Written { bar, at, quarters, grace, accent, .. } = *note;
    let mut stroke = Written { bar, at, quarters, grace, accent, ..Written::default() };
    stroke.note.pitch = key;
    stroke.note.voice = note.note.voice;
    stroke.note.velocity = note.note.velocity;
    stroke
}

/// The bits that versions 5 and later share for a note's slides.
fn slide(note: &mut Written, flags: u8) {
    let marks = &mut note.note.techniques;
    for bit in (0..8).filter(|bit| flags >> bit & 1 == 1) {
        match bit {
            0 => note.lead = Some(Lead::ShiftSlide),
            1 => note.lead = Some(Lead::LegatoSlide),
            2 | 6 => marks.slide_out = Some(-SLIDE_FRETS),
            3 | 7 => marks.slide_out = Some(SLIDE_FRETS),
            4 => marks.slide_in = Some(-SLIDE_FRETS),
            _ => marks.slide_in = Some(SLIDE_FRETS),
        }
    }
}

/// Puts the points of a bend in order. They are per cent of the length and of a whole tone.
fn bend(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f32, f32)> {
    let mut latest = 0.0;
    let point = |(at, value): (f64, f64)| {
        latest = (at as f32 / 100.0).clamp(latest, 1.0);
        (latest, value as f32 / 50.0)
    };
    points.into_iter().map(point).collect()
}

/// Sets a sign from its name in Guitar Pro, such as `DaSegnoAlCoda`.
fn direction(signs: &mut super::notation::Signs, name: &str) {
    use super::notation::{Jump, Until};
    match name {
        "Coda" | "DoubleCoda" => signs.coda = Some(name.into()),
        "Segno" | "SegnoSegno" => signs.segno = Some(name.into()),
        "Fine" => signs.fine = true,
        "DaCoda" | "DaDoubleCoda" => signs.to_coda = Some(name[2..].into()),
        _ => {
            let Some(jump) = name.strip_prefix("Da") else { return };
            let (goal, until) = match jump.split_once("Al") {
                Some((goal, "Fine")) => (goal, Until::Fine),
                Some((goal, coda)) => (goal, Until::Coda(coda.into())),
                None => (jump, Until::Any),
            };
            signs.jump = Some(Jump { segno: (goal != "Capo").then(|| goal.into()), until });
        }
    }
}
