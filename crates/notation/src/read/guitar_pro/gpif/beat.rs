//! The beats and notes of `score.gpif`.

use super::super::{MAX_FRET, bend, slide};
use super::track::Player;
use super::{Table, fraction, property};
use crate::Direction::{self, Down, Up};
use crate::read::notation::{
    ACCENT, Budget, ChordMark, Fade, GHOST, Grace, Lead, Ornament, STRONG_ACCENT, Written,
    harmonic_at, neighbour, velocity_of_mark,
};
use crate::read::{ReadError, xml::Element};
use crate::{Harmonic, Legato, Note};

/// The numbers of the extra properties that hold the length of a stroke and of a trill's notes.
const STROKE_TICKS: &str = "687935489";
const TRILL_TICKS: &str = "688062467";
const TICKS_A_QUARTER: f64 = 480.0;

/// A note before it is known in which track and key it stands.
#[derive(Clone)]
pub(super) struct Loose<'a> {
    element: Element<'a>,
    written: Written,
    /// Counted from the lowest, from 0.
    string: Option<usize>,
    pitch: Option<f32>,
    trill: Option<(f32, f64)>,
    ornament: &'a str,
}

pub(super) struct Beat<'a> {
    /// The time that it takes in its voice.
    quarters: f64,
    notes: Vec<Loose<'a>>,
    /// A tap on the top plate with no note to carry it.
    tap: bool,
    wah: bool,
    /// The id of its chord diagram.
    chord: Option<&'a str>,
    /// A rhythm slash without notes, which is a stroke on the chord.
    slash: Option<Written>,
}

pub(super) fn quarters(rhythm: Element) -> f64 {
    let values = "Long DoubleWhole Whole Half Quarter Eighth 16th 32nd 64th 128th 256th";
    let value = rhythm.text_of("NoteValue");
    let halvings = values.split(' ').position(|name| name == value);
    if halvings.is_none() {
        rhythm.note_odd(value, "a note value");
    }
    let mut quarters = halvings.map_or(1.0, |halvings| 16.0 * 0.5f64.powi(halvings as i32));
    for mark in rhythm.children().take(8) {
        let number = |name| mark.number_in(name, 1.0..=1e3).unwrap_or(1.0);
        quarters *= match mark.name() {
            "AugmentationDot" => {
                2.0 - 0.5f64.powf(mark.number_in("count", 0.0..=8.0).unwrap_or(1.0))
            }
            "PrimaryTuplet" | "SecondaryTuplet" => number("den") / number("num"),
            _ => 1.0,
        };
    }
    quarters
}

/// The number in a property.
fn value(owner: Element, name: &str, lowest: f64, highest: f64) -> Option<f64> {
    let value = property(owner, name)?.children().next()?;
    value.parse(value.text(), lowest..=highest)
}

fn extra_quarters(owner: Element, id: &str) -> Option<f64> {
    let extra = owner.within("XProperties").find(|extra| extra.attribute("id") == id)?;
    let ticks = extra.text_of("Int").parse::<u16>().ok().filter(|&ticks| ticks > 0)?;
    Some(f64::from(ticks) / TICKS_A_QUARTER)
}

/// A bend or a dive of the bar, from its seven numbers.
fn curve(number: impl Fn(&str) -> Option<f64>) -> Vec<(f32, f32)> {
    let start = (number("OriginOffset").unwrap_or(0.0), number("OriginValue").unwrap_or(0.0));
    let end = number("DestinationOffset").unwrap_or(100.0);
    let mut points = vec![start];
    if let Some(middle) = number("MiddleValue") {
        let offsets = [number("MiddleOffset1"), number("MiddleOffset2")];
        let halfway = start.0.midpoint(end);
        let offsets = offsets.map(|offset| offset.unwrap_or(halfway));
        points.extend(
            offsets.into_iter().filter(|&at| at > start.0 && at <= end).map(|at| (at, middle)),
        );
    }
    points.push((end, number("DestinationValue").unwrap_or(0.0)));
    bend(points)
}

fn vibrato(strength: &str) -> f32 {
    match strength {
        "Slight" => 0.5,
        "Wide" => 1.0,
        _ => 0.0,
    }
}

pub(super) fn note(element: Element<'_>) -> Loose<'_> {
    let has = |name| property(element, name).is_some();
    let mut note = Written::default();
    note.note.fret = value(element, "Fret", -128.0, 255.0)
        .filter(|fret| (0.0..=MAX_FRET.into()).contains(fret))
        .map(|fret| fret as u8);
    note.tied = element.get("Tie").is_some_and(|tie| tie.attribute("destination") == "true");
    note.lead = has("HopoOrigin").then_some(Lead::Slur);
    let accents = element.number("Accent", 0.0..=255.0).unwrap_or(0.0) as u8;
    let ghost = element.text_of("AntiAccent").eq_ignore_ascii_case("normal");
    for (on, accent) in
        [(ghost, GHOST), (accents & 8 != 0, ACCENT), (accents & 4 != 0, STRONG_ACCENT)]
    {
        note.accent *= if on { accent } else { 1.0 };
    }
    let marks = &mut note.note.techniques;
    marks.staccato = accents & 1 != 0;
    marks.let_ring = element.has("LetRing");
    marks.dead = has("Muted");
    marks.palm_mute = has("PalmMuted");
    marks.vibrato = vibrato(element.text_of("Vibrato"));
    marks.legato = (has("Tapped") || has("LeftHandTapped")).then_some(Legato::Slur);
    let kind = property(element, "HarmonicType").map_or("NoHarmonic", |kind| kind.text_of("HType"));
    if kind != "NoHarmonic" {
        let natural = kind == "Natural";
        let node = value(element, "HarmonicFret", 0.0, 128.0).filter(|&node| node > 0.0);
        let unstated = note.note.fret.filter(|_| natural).unwrap_or(12);
        marks.harmonic = harmonic_at(node.map_or(unstated.into(), |node| node as f32), natural)
            .or((!natural).then_some(Harmonic::new(2, false)));
    }
    slide(&mut note, value(element, "Slide", 0.0, 255.0).unwrap_or(0.0) as u8);
    if has("Bended") {
        note.bend = curve(|name| value(element, &format!("Bend{name}"), -2400.0, 2400.0));
    }
    let trill_quarters = extra_quarters(element, TRILL_TICKS).unwrap_or(0.25);
    Loose {
        element,
        written: note,
        string: value(element, "String", -1e3, 1e3).filter(|&s| s >= 0.0).map(|s| s as usize),
        pitch: pitch(element),
        trill: element.number("Trill", 0.0..=255.0).map(|pitch| (pitch as f32, trill_quarters)),
        ornament: element.text_of("Ornament"),
    }
}

/// The pitch of a note without a string. Version 6 gives its name and octave apart.
fn pitch(note: Element) -> Option<f32> {
    let named = || Some(12.0 * value(note, "Octave", 0.0, 12.0)? + value(note, "Tone", 0.0, 12.0)?);
    value(note, "Midi", 0.0, 255.0).or_else(named).map(|pitch| pitch as f32)
}

/// Version 6 names a drum by its place in the kit, and a way of striking it.
fn drum_key(note: &Loose) -> Option<f32> {
    const KIT: [u8; 17] = [35, 38, 56, 56, 56, 43, 45, 47, 48, 50, 42, 44, 57, 49, 55, 51, 52];
    let Some(drum) = value(note.element, "Element", 0.0, 16.0) else {
        return note.pitch.or(note.written.note.fret.map(f32::from));
    };
    Some(
        match (KIT[drum as usize], value(note.element, "Variation", 0.0, 2.0).unwrap_or(0.0) as u8)
        {
            (38, 2) => 37.0,
            (42, 1 | 2) => 46.0,
            (51, 2) => 53.0,
            (key, _) => key.into(),
        },
    )
}

/// The strokes of a rasgueado of two or three, by its fingers. `_2` is two short and a long.
fn strokes(pattern: &str) -> Option<&'static [(Direction, u8)]> {
    Some(match pattern {
        "ii_1" => &[(Down, 1), (Up, 1)],
        "mi_1" => &[(Down, 1), (Down, 1)],
        "mii_1" | "ppp_1" => &[(Down, 1), (Down, 1), (Up, 1)],
        "mii_2" => &[(Down, 1), (Down, 1), (Up, 2)],
        "pmp_1" | "pei_1" | "pai_1" => &[(Up, 1), (Down, 1), (Down, 1)],
        "pmp_2" | "pei_2" | "pai_2" => &[(Up, 1), (Down, 1), (Down, 2)],
        "ami_1" => &[(Down, 1), (Down, 1), (Down, 1)],
        "ami_2" => &[(Down, 1), (Down, 1), (Down, 2)],
        _ => return None,
    })
}

impl<'a> Beat<'a> {
    pub fn read(
        beat: Element<'a>,
        rhythms: &Table<f64>,
        notes: &Table<Loose<'a>>,
        budget: &mut Budget,
    ) -> Result<Self, ReadError> {
        let quarters = *rhythms.get(beat.require("Rhythm")?.attribute("ref"), beat)?;
        let inner =
            |name| property(beat, name).and_then(|p| p.children().next()).map(Element::text);
        let grace = beat.get("GraceNotes").map(|kind| kind.text() == "OnBeat");
        let velocity = velocity_of_mark(beat.text_of("Dynamic")).unwrap_or(Note::MEZZOFORTE);
        let tremolo = beat.get("Tremolo").and_then(fraction).filter(|&q| q > 0.0);
        let brush = inner("Brush").map(|direction| (direction, 0.125));
        let strum = brush.or(beat.get("Arpeggio").map(|direction| (direction.text(), 0.5)));
        let strum = strum.map(|(direction, quarters)| {
            let quarters = extra_quarters(beat, STROKE_TICKS).unwrap_or(quarters);
            (if direction == "Up" { Up } else { Down }, quarters)
        });
        let dive = beat.get("Whammy").map(|bar| {
            let attribute = |name: &str| name[..1].to_lowercase() + &name[1..];
            curve(|name| bar.number_in(&attribute(name), -2400.0..=2400.0))
        });
        // Version 6 has the same numbers as properties.
        let of_version_6 = || {
            property(beat, "WhammyBar")?;
            Some(curve(|name| value(beat, &format!("WhammyBar{name}"), -2400.0, 2400.0)))
        };
        let dive = dive.or_else(of_version_6).unwrap_or_default();
        let fade = match beat.text_of("Fadding") {
            "FadeIn" => Some(Fade::In),
            "FadeOut" => Some(Fade::Out),
            "VolumeSwell" => Some(Fade::Swell),
            _ => None,
        };
        let hairpin =
            beat.get("Hairpin").map_or(0, |kind| if kind.text() == "Crescendo" { 1 } else { -1 });
        let slurred = beat.get("Legato").is_some_and(|slur| slur.attribute("origin") == "true");
        let golpe = beat.has("Golpe") || beat.has("DeadSlapped");
        let snap = inner("Slapped").or(inner("Popped")).is_some();
        let (rasgueado, shaken) =
            (inner("Rasgueado"), inner("VibratoWTremBar").map_or(0.0, vibrato));

        let notes = notes.listed(beat, "Notes")?;
        budget.take(notes.len(), 0)?;
        let mut notes: Vec<Loose> = notes.into_iter().flatten().cloned().collect();
        for (index, Loose { written: note, .. }) in notes.iter_mut().enumerate() {
            note.quarters = quarters;
            note.note.velocity = velocity;
            note.hairpin = hairpin;
            note.tremolo = tremolo;
            note.strum = strum;
            note.fade = fade;
            note.grace = grace.map(|on_beat| Grace { on_beat, chord: index > 0 });
            note.lead = note.lead.or(slurred.then_some(Lead::Slur));
            note.ornament = rasgueado.and_then(strokes).map(Ornament::Strokes);
            if note.bend.is_empty() {
                note.bend.clone_from(&dive);
            }
            let marks = &mut note.note.techniques;
            marks.rasgueado = rasgueado.is_some() && note.ornament.is_none();
            marks.snap = snap;
            marks.golpe = golpe && index == 0;
            marks.vibrato = marks.vibrato.max(shaken);
        }
        let quarters = if grace.is_some() { 0.0 } else { quarters };
        let slash = (beat.has("Slashed") && notes.is_empty() && !golpe).then(|| {
            let mut slash = Written { quarters, strum, ..Written::default() };
            slash.note.velocity = velocity;
            slash
        });
        let (chord, wah) = (beat.get("Chord").map(Element::text), beat.has("Wah"));
        Ok(Self { quarters, tap: golpe && notes.is_empty(), notes, wah, chord, slash })
    }

    /// Adds its notes at a bar, place and voice, and gives the quarter notes that it takes.
    pub fn write(
        &self,
        player: &mut Player,
        (bar, at, voice): (usize, f64, u16),
        fifths: i32,
        budget: &mut Budget,
    ) -> Result<f64, ReadError> {
        let staff = &mut player.staff;
        budget.take(self.notes.len() + usize::from(self.tap), 0)?;
        if staff.percussion {
            let strokes = self.notes.iter().filter_map(|loose| {
                let stroke = super::super::drum(&loose.written, drum_key(loose)?);
                Some(Written { bar, at, ..stroke })
            });
            staff.notes.extend(strokes);
            return Ok(self.quarters);
        }
        if let Some(&(name, shape)) = self.chord.and_then(|id| player.chords.get(id)) {
            budget.take(1, 0)?;
            let symbol = staff.symbol(name, shape);
            staff.chords.push(ChordMark { bar, at, symbol });
        }
        if let Some(slash) = &self.slash {
            budget.take(1, 0)?;
            staff.slashes.push(Written { bar, at, ..slash.clone() });
        }
        let (tuning, capo) = (staff.part.tuning.as_deref().unwrap_or_default(), staff.part.capo);
        if self.wah {
            staff.unplayed.insert("wah-wah".into());
        }
        if let Some(lowest) = tuning.last().filter(|_| self.tap) {
            let mut tap = Written { bar, at, quarters: self.quarters, ..Written::default() };
            tap.place(tuning.len() as u8, lowest + f32::from(capo), 0);
            tap.note.voice = voice;
            tap.note.techniques.golpe = true;
            tap.note.techniques.dead = true;
            staff.notes.push(tap);
        }
        for loose in &self.notes {
            let mut note = Written { bar, at, ..loose.written.clone() };
            note.note.voice = voice;
            let index = loose.string.and_then(|string| tuning.len().checked_sub(string + 1));
            match (index.zip(note.note.fret), loose.pitch) {
                (Some((index, fret)), _) => {
                    note.place(index as u8 + 1, tuning[index] + f32::from(capo), fret)
                }
                (None, Some(pitch)) => (note.note.pitch, note.note.fret) = (pitch, None),
                (None, None) => {
                    loose.element.note_odd("", "a fret or a pitch");
                    continue;
                }
            }
            let [up, down] = [1, -1].map(|way| neighbour(note.note.pitch, fifths, way));
            note.ornament = note.ornament.or(match (loose.trill, loose.ornament) {
                // The trill's pitch is given without the capo.
                (Some((pitch, quarters)), _) => {
                    let by = (pitch + f32::from(capo) - note.note.pitch) as i8;
                    (by != 0).then_some(Ornament::Trill(by, Some(quarters)))
                }
                (_, "Turn") => Some(Ornament::Turn(up, down)),
                (_, "InvertedTurn") => Some(Ornament::Turn(down, up)),
                (_, "UpperMordent") => Some(Ornament::Mordent(up)),
                (_, "LowerMordent") => Some(Ornament::Mordent(down)),
                _ => None,
            });
            staff.notes.push(note);
        }
        Ok(self.quarters)
    }
}
