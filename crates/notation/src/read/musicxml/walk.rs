//! The state of the reader within one part: its place, its notes so far, and the staves' attributes.

use std::collections::BTreeMap;

use super::values::pitch;
use super::{Entry, Lane};
use crate::Note;
use crate::read::notation::{MAX_STRINGS, Staff, Written};
use crate::read::xml::Element;

/// More than any instrument has; it bounds the lanes of a part.
const STAVES: f64 = 16.0;
/// B1, the lowest string of a seven-string guitar.
const LOWEST_GUITAR_PITCH: f32 = 35.0;

/// What `<attributes>` have said of one staff, or of all under number 0.
#[derive(Clone, Debug, Default)]
struct Setup {
    tablature: bool,
    percussion: bool,
    octave_clef: bool,
    transposition: Option<f32>,
    tuning: Option<Vec<f32>>,
    capo: Option<u8>,
}

#[derive(Debug, Default)]
pub(super) struct Walk<'a> {
    pub bar: usize,
    /// Quarter notes from the bar's start.
    pub at: f64,
    pub fifths: i32,
    /// A wavy line without a trill is under way.
    pub vibrato: bool,
    pub entries: Vec<Entry>,
    /// What the part has besides notes: chord symbols, slashes, the mixer and what is not played.
    pub shared: Staff,
    /// Whether the staff shows slashes in place of its notes.
    pub slash_style: bool,
    /// Where the last bend on each string ended, in semitones.
    pub bent: BTreeMap<Option<u8>, f32>,
    pub unpitched: usize,
    /// The MIDI key of each of the part's drums, by its id, and the strokes on them.
    pub kit: BTreeMap<&'a str, f32>,
    pub strokes: Vec<Written>,
    /// The places and velocities of the dynamic marks that the last note carried.
    pub dynamics: Vec<(f64, f32)>,
    /// The start of the last note, and the index of its chord's first entry.
    pub chord: (f64, usize),
    divisions: Option<f64>,
    pub time_quarters: Option<f64>,
    /// The time signature, if it has two plain numbers.
    pub time: Option<(u8, u8)>,
    /// Each empty bar repeats the one so many bars before it.
    pub bar_repeat: Option<usize>,
    setups: BTreeMap<u8, Setup>,
    retuned: bool,
    voices: BTreeMap<(u8, &'a str), u16>,
}

impl<'a> Walk<'a> {
    /// How many units of `<duration>` make a quarter note.
    pub fn divisions(&self) -> f64 {
        self.divisions.unwrap_or(1.0)
    }

    /// The `<duration>` of an element. None, and noted as odd, if it has none.
    pub fn quarters(&self, element: Element) -> Option<f64> {
        let duration = element.get("duration").unwrap_or(element);
        Some(duration.parse(duration.text(), 0.0..=1e15)? / self.divisions())
    }

    pub fn staff_and_voice(&mut self, note: Element<'a>) -> (u8, u16) {
        let staff = note.number("staff", 0.0..=STAVES).unwrap_or(1.0).max(1.0) as u8;
        let next = self.voices.len().min(usize::from(Note::CHORD_VOICE) - 1) as u16;
        (staff, *self.voices.entry((staff, note.text_of("voice"))).or_insert(next))
    }

    pub fn transposition(&self, staff: u8) -> f32 {
        [staff, 0].iter().find_map(|staff| self.setups.get(staff)?.transposition).unwrap_or(0.0)
    }

    pub fn attributes(&mut self, attributes: Element) {
        for element in attributes.children() {
            let staff = element.number_in("number", 0.0..=STAVES).unwrap_or(0.0) as u8;
            match element.name() {
                "divisions" => {
                    self.divisions = element.parse(element.text(), 1e-3..=1e12).or(self.divisions)
                }
                "key" => self.fifths = element.number("fifths", -99.0..=99.0).unwrap_or(0.0) as i32,
                "time" => {
                    let beats = element.text_of("beats").split('+');
                    let beats: f64 =
                        beats.filter_map(|beats| beats.trim().parse::<f64>().ok()).sum();
                    let unit = element.text_of("beat-type").parse().unwrap_or(4.0);
                    let quarters = 4.0 * beats / unit;
                    self.time = Some((beats as u8, unit as u8)).filter(|&(a, b)| a > 0 && b > 0);
                    self.time_quarters = Some(quarters).filter(|q| (1e-3..=1e4).contains(q));
                }
                "clef" => {
                    let setup = self.setups.entry(staff.max(1)).or_default();
                    setup.tablature |= element.text_of("sign").eq_ignore_ascii_case("TAB");
                    setup.percussion = element.text_of("sign") == "percussion";
                    setup.octave_clef = element.text_of("clef-octave-change") == "-1";
                }
                "transpose" => {
                    let semitones = element.number("chromatic", -48.0..=48.0).unwrap_or(0.0)
                        + 12.0 * element.number("octave-change", -4.0..=4.0).unwrap_or(0.0);
                    self.setups.entry(staff).or_default().transposition = Some(semitones as f32);
                }
                "staff-details" => self.staff_details(element, staff),
                "measure-style" => {
                    if let Some(slash) = element.get("slash") {
                        self.slash_style = slash.attribute("type") == "start";
                    }
                    if let Some(repeat) = element.get("measure-repeat") {
                        let bars = repeat.text().parse().unwrap_or(1).max(1);
                        self.bar_repeat = (repeat.attribute("type") == "start").then_some(bars);
                    }
                }
                _ => {}
            }
        }
    }

    fn staff_details(&mut self, details: Element, staff: u8) {
        let mut lines = BTreeMap::new();
        for line in details.all("staff-tuning") {
            let number = line.number_in("line", 0.0..=99.0).map_or(lines.len() + 1, |n| n as usize);
            lines.insert(number, pitch(line, "tuning-"));
        }
        let tuning: Option<Vec<f32>> = lines.into_values().rev().take(MAX_STRINGS).collect();
        let tuning = tuning.unwrap_or_default();
        let setup = self.setups.entry(staff).or_default();
        let begun = !self.entries.is_empty();
        if !tuning.is_empty() {
            self.retuned |= *setup.tuning.get_or_insert_with(|| tuning.clone()) != tuning;
        }
        match details.number("capo", 0.0..=24.0).map(|fret| fret as u8) {
            Some(capo) if begun && self.bar > 0 => self.retuned |= capo != setup.capo.unwrap_or(0),
            capo => setup.capo = capo.or(setup.capo),
        }
    }

    /// `worded_capo` is a capo that only words over the staff give.
    pub fn into_lanes(mut self, has_dynamics: bool, worded_capo: Option<u8>) -> Vec<Lane> {
        let any = self.setups.get(&0).cloned().unwrap_or_default();
        let setup = |staff| self.setups.get(&staff).cloned().unwrap_or_default();
        let mut lanes: BTreeMap<u8, Lane> = BTreeMap::new();
        for entry in std::mem::take(&mut self.entries) {
            let tablature = self.setups.get(&entry.staff).is_some_and(|setup| setup.tablature);
            lanes.entry(if tablature { entry.staff } else { 0 }).or_default().entries.push(entry);
        }
        if lanes.is_empty() {
            let staff = &mut lanes.entry(0).or_default().staff;
            staff.percussion = self.unpitched > 0 && self.shared.chords.is_empty();
            staff.notes.extend(self.strokes.drain(..).filter(|_| staff.percussion));
        } else if self.unpitched > 0 {
            self.shared.unplayed.insert("unpitched notes".into());
        }
        for (&staff, lane) in &mut lanes {
            let setup = setup(staff.max(1));
            lane.tablature = staff > 0;
            lane.has_dynamics = has_dynamics;
            let has_chords = !self.shared.chords.is_empty();
            lane.staff.percussion |= setup.percussion && staff == 0 && !has_chords;
            lane.staff.chords = std::mem::take(&mut self.shared.chords);
            lane.staff.slashes = std::mem::take(&mut self.shared.slashes);
            lane.staff.mixer.clone_from(&self.shared.mixer);
            lane.staff.unplayed.clone_from(&self.shared.unplayed);
            lane.staff.part.tuning = setup.tuning.or_else(|| any.tuning.clone());
            // Some programs give the capo only as words over the tablature.
            let worded = worded_capo.filter(|_| lane.tablature);
            lane.staff.part.capo = setup.capo.or(any.capo).or(worded).unwrap_or(0);
            if self.retuned {
                lane.staff.warnings.push(
                    "the tuning or capo changes within a part; its notes are fingered anew".into(),
                );
                for Entry { written, .. } in lane.entries.iter_mut().filter(|e| e.stated.is_some())
                {
                    written.note.string = None;
                    written.note.fret = None;
                }
            }
            // An octave clef is only a sign, but some programs lower the notes for it and then
            // state the guitar's transposition as well.
            let too_low = |e: &Entry| e.stated.is_some_and(|pitch| pitch < LOWEST_GUITAR_PITCH);
            let transposition = setup.transposition.or(any.transposition);
            if setup.octave_clef && transposition == Some(-12.0) && lane.entries.iter().any(too_low)
            {
                for entry in &mut lane.entries {
                    entry.stated = entry.stated.map(|pitch| pitch + 12.0);
                }
            }
        }
        lanes.into_values().collect()
    }
}
