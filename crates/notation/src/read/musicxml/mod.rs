//! MusicXML, by part or by time, plain or compressed.

mod directions;
mod doubles;
mod frets;
pub(crate) mod harmony;
mod marks;
mod note;
mod part;
mod signs;
mod slurs;
mod tempo;
mod values;
mod walk;

use std::collections::HashMap;

use super::archive::{self, Archive};
use super::notation::{Budget, MixerChange, Setting, Sheet, Staff, Written, check_counts};
use super::text::one_line;
use super::xml::{self, Element};
use super::{Format, ReadError, ReadOptions};
use signs::Form;

/// A note as the file has it, before tablature and notation are reconciled.
#[derive(Clone, Debug, Default)]
struct Entry {
    written: Written,
    staff: u8,
    /// The pitch in the file, transposed. An unpitched note of tablature has none.
    stated: Option<f32>,
    harmonic: Option<frets::HarmonicMark>,
    /// A velocity of its own, which outranks the marks.
    velocity: Option<f32>,
    /// A bit for each slur number.
    slur_starts: u32,
    slur_stops: u32,
}

/// One tablature staff of a part, or all its other staves.
#[derive(Debug, Default)]
struct Lane {
    staff: Staff,
    entries: Vec<Entry>,
    tablature: bool,
    has_dynamics: bool,
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Sheet, ReadError> {
    let text = if bytes.starts_with(archive::MAGIC) {
        xml::decode(&unpack(bytes)?)
    } else {
        xml::decode(bytes)
    };
    let document = xml::parse(&text, Format::MusicXml)?;
    let root = document.root();
    let parts = parts(root)?;
    let listed: HashMap<_, _> =
        root.within("part-list").map(|part| (part.attribute("id"), part)).collect();

    let (mut form, mut budget, mut lanes) = (Form::default(), Budget::default(), Vec::new());
    for (index, (id, measures)) in parts.iter().enumerate() {
        for mut lane in part::read(measures, listed.get(id).copied(), &mut form, &mut budget)? {
            let part = &mut lane.staff.part;
            part.track = index + 1;
            part.one_player = true;
            part.name = listed.get(id).and_then(|entry| one_line(entry.text_of("part-name")));
            let initial = listed.get(id).into_iter().flat_map(|&entry| midi_settings(entry));
            lane.staff.mixer.extend(initial.map(MixerChange::initial));
            frets::reconcile(&mut lane);
            lanes.push(lane);
        }
        check_counts(0, lanes.len())?;
    }
    // A track that was asked for is played even if another doubles it.
    doubles::merge(&mut lanes, options.track.is_none());

    let mut sheet = Sheet { title: title(root), ..Sheet::default() };
    for (index, (_, measures)) in parts.iter().enumerate().filter(|(_, p)| p.1.len() < form.len()) {
        let (part, bars, all) = (index + 1, measures.len(), form.len());
        sheet.warnings.push(format!("part {part} ends after {bars} of the {all} bars"));
    }
    sheet.bars = form.finish(&mut sheet.warnings);
    for mut lane in lanes {
        slurs::resolve(&mut lane);
        lane.staff.notes.extend(lane.entries.into_iter().map(|entry| entry.written));
        sheet.staves.push(lane.staff);
    }
    sheet.warnings.append(&mut document.oddities.warnings());
    Ok(sheet)
}

/// In per cent. It is MIDI's default volume of 100, which programs write as 78.74 or 80.
pub const USUAL_VOLUME: f64 = 100.0 / 1.27;

/// What the `<midi-instrument>` of a `<score-part>` or a `<sound>` sets.
fn midi_settings(owner: Element) -> Vec<Setting> {
    let Some(midi) = owner.get("midi-instrument") else { return Vec::new() };
    let program =
        midi.number("midi-program", 0.0..=128.0).map(|n| Setting::Program(n.max(1.0) as u8 - 1));
    // Some programs write 0 for a volume that they do not know.
    let percent =
        midi.number("volume", 0.0..=127.0).filter(|&n| n > 0.0 && (n - USUAL_VOLUME).abs() > 2.0);
    let volume = percent.map(|percent| Setting::Volume((percent / USUAL_VOLUME).powi(2) as f32));
    // Degrees from straight ahead. A place behind the listener is mirrored to the front.
    let degrees =
        midi.number("pan", -180.0..=180.0).map(|n| n.to_radians().sin().asin().to_degrees());
    [program, volume, degrees.map(|n| Setting::Pan(n as f32 / 90.0))]
        .into_iter()
        .flatten()
        .collect()
}

fn unpack(bytes: &[u8]) -> Result<Vec<u8>, ReadError> {
    let mut archive = Archive::open(bytes, Format::MusicXml)?;
    let name = match archive.find(|name| name == "META-INF/container.xml") {
        Some(name) => {
            let text = xml::decode(&archive.unpack(&name)?);
            let document = xml::parse(&text, Format::MusicXml)?;
            let file = document.root().require("rootfiles/rootfile")?;
            archive.find(|name| name == file.attribute("full-path"))
        }
        None => None,
    };
    // An archive that was made by hand has no container, and names may be in another encoding.
    let is_score = |name: &str| name.ends_with("xml") && !name.contains("META-INF");
    archive.unpack(&name.or_else(|| archive.find(is_score)).ok_or(ReadError::Unknown)?)
}

/// Each part's name in the file, and what it has in each bar.
fn parts(root: Element<'_>) -> Result<Vec<(&str, Vec<Element<'_>>)>, ReadError> {
    let mut parts: Vec<(&str, Vec<_>)> = Vec::new();
    match root.name() {
        "score-partwise" => {
            for part in root.all("part") {
                parts.push((part.attribute("id"), part.all("measure").collect()));
                check_counts(0, parts.len())?;
            }
        }
        "score-timewise" => {
            for part in root.all("measure").flat_map(|measure| measure.all("part")) {
                match parts.iter_mut().find(|(id, _)| *id == part.attribute("id")) {
                    Some((_, measures)) => measures.push(part),
                    None => parts.push((part.attribute("id"), vec![part])),
                }
                check_counts(0, parts.len())?;
            }
        }
        _ => return Err(ReadError::Unknown),
    }
    check_counts(parts.iter().map(|(_, measures)| measures.len()).max().unwrap_or(0), 0)?;
    Ok(parts)
}

fn title(root: Element) -> Option<String> {
    let credit = root.all("credit").find(|credit| credit.text_of("credit-type") == "title");
    let credit = credit.map_or("", |credit| credit.text_of("credit-words"));
    [root.text_of("work/work-title"), root.text_of("movement-title"), credit]
        .into_iter()
        .find_map(one_line)
}

/// The value that comes most often, and its count.
fn commonest(values: impl Iterator<Item = i32>) -> Option<(i32, usize)> {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable();
    values.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).max_by_key(|&(_, count)| count)
}
