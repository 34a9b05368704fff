//! A track of `score.gpif`: its staves, its chord diagrams and its place in the mixer.

use std::collections::HashMap;

use tirando_hand::chord::Shape;

use super::super::{pan, set_capo, volume};
use super::property;
use crate::read::notation::{
    Bar, MAX_STRINGS, MixerChange, Setting, Staff, bar_starts, check_counts,
};
use crate::read::text::one_line;
use crate::read::{ReadError, xml::Element};

/// The places of pan and volume among the parameters of a channel strip. Both run from 0 to 1.
const PAN: usize = 11;
const VOLUME: usize = 12;
/// The steps of the mixer in earlier versions, to which these values are scaled.
const STEPS: f32 = 16.0;

/// A staff, and what its beats refer to.
pub(super) struct Player<'a> {
    pub staff: Staff,
    /// The name and shape of each chord diagram, by its id.
    pub chords: HashMap<&'a str, (&'a str, Option<Shape>)>,
    track: Element<'a>,
}

pub(super) fn players(track: Element<'_>, number: usize) -> Result<Vec<Player<'_>>, ReadError> {
    let mut owners: Vec<_> = track.within("Staves").collect();
    if owners.is_empty() {
        // Version 6 has no list of staves, but names the instruments that have two.
        let instrument = track.get("Instrument").map_or("", |kind| kind.attribute("ref"));
        let has_two = instrument.ends_with("-gs") || instrument.ends_with("GrandStaff");
        owners.resize(1 + usize::from(has_two), track);
    }
    check_counts(0, owners.len().max(number))?;
    let percussion = track.text_of("InstrumentSet/Type") == "drumKit"
        || track.text_of("MidiConnection/PrimaryChannel") == "9"
        || track.get("GeneralMidi").is_some_and(|midi| midi.attribute("table") == "Percussion");
    let player = |owner| {
        let state = track.text_of("PlaybackState");
        let (muted, solo) = (state == "Mute", state == "Solo");
        let mut staff = Staff { percussion, muted, solo, ..Staff::default() };
        staff.part.track = number;
        staff.part.one_player = true;
        staff.part.name = one_line(track.text_of("Name"));
        let kind = track
            .get("Instrument")
            .map_or(track.text_of("InstrumentSet/Name"), |it| it.attribute("ref"));
        staff.part.has_courses = kind.contains("12");
        staff.part.tuning = property(owner, "Tuning").and_then(tuning);
        let fret = |name| property(owner, name)?.number("Fret", -24.0..=24.0);
        set_capo(&mut staff.part, fret("CapoFret").unwrap_or(0.0) as i32);
        if fret("PartialCapoFret") > Some(0.0) {
            staff.unplayed.insert("the partial capo".into());
        }
        let items =
            property(owner, "DiagramCollection").into_iter().flat_map(|c| c.within("Items"));
        let chords =
            items.map(|item| (item.attribute("id"), (item.attribute("name"), shape(item))));
        let chords = chords.collect();
        Player { staff, chords, track }
    };
    Ok(owners.into_iter().map(player).collect())
}

fn tuning(property: Element) -> Option<Vec<f32>> {
    let pitches = property.text_of("Pitches").split_whitespace().rev();
    let pitches = pitches.map(|pitch| Some(property.parse(pitch, 0.0..=127.0)? as f32));
    let pitches: Vec<f32> = pitches.collect::<Option<_>>()?;
    (pitches.len() <= MAX_STRINGS && pitches.iter().any(|&pitch| pitch > 0.0)).then_some(pitches)
}

fn shape(item: Element) -> Option<Shape> {
    let diagram = item.get("Diagram")?;
    let whole = |element: Element, name| element.attribute(name).parse::<u8>().ok();
    let mut frets = vec![None; whole(diagram, "stringCount")?.into()];
    let base = whole(diagram, "baseFret").unwrap_or(0);
    for finger in diagram.all("Fret") {
        let fret = whole(finger, "fret").map(|n| if n == 0 { 0 } else { n.saturating_add(base) });
        *frets.get_mut(usize::from(whole(finger, "string")?))? = fret;
    }
    frets.reverse();
    Shape::new(&frets)
}

impl Player<'_> {
    /// The staff, with the track's volume, pan and programs.
    pub fn finish(mut self, bars: &[Bar]) -> Staff {
        let (track, mixer) = (self.track, &mut self.staff.mixer);
        let starts = bar_starts(bars);
        let parameters = track.text_of("RSE/ChannelStrip/Parameters");
        for (index, setting) in [(VOLUME, volume as fn(f32) -> Setting), (PAN, pan)] {
            let scaled = |value: f64| setting(STEPS * value as f32);
            let fader = parameters.split_whitespace().nth(index);
            mixer.extend(
                fader.and_then(|n| track.parse(n, 0.0..=1.0)).map(scaled).map(MixerChange::initial),
            );
            let kind = format!("DSPParam_{index}");
            let automations = track.within("RSE/ChannelStrip/Automations");
            let points =
                automations.filter(|point| point.text_of("Type") == kind).filter_map(|point| {
                    let glides = point.text_of("Linear") == "true";
                    Some((place(point, bars)?, scaled(point.number("Value", 0.0..=1.0)?), glides))
                });
            let points: Vec<_> = points.collect();
            // Each track has one point at its start, which is stale unless others follow it.
            if matches!(points[..], [((0, 0.0), ..)]) && fader.is_some() {
                continue;
            }
            for (order, &((bar, at), setting, glides)) in points.iter().enumerate() {
                mixer.push(MixerChange { bar, at, quarters: 0.0, setting });
                if let Some(&((next_bar, next_at), setting, _)) =
                    points.get(order + 1).filter(|_| glides)
                {
                    let quarters = (starts[next_bar] + next_at - starts[bar] - at).max(0.0);
                    mixer.push(MixerChange { bar, at, quarters, setting });
                }
            }
        }
        let program =
            |owner: Element, path| Some(Setting::Program(owner.number(path, 0.0..=127.0)? as u8));
        let first = program(track, "Sounds/Sound/MIDI/Program")
            .or_else(|| program(track, "GeneralMidi/Program"));
        mixer.extend(first.map(MixerChange::initial));
        let sounds: HashMap<String, _> = (track.within("Sounds"))
            .map(|sound| {
                (["Path", "Name", "Role"].map(|name| sound.text_of(name)).join(";"), sound)
            })
            .collect();
        for change in track.within("Automations").filter(|change| change.text_of("Type") == "Sound")
        {
            let setting = sounds
                .get(change.text_of("Value"))
                .and_then(|&sound| program(sound, "MIDI/Program"));
            if let Some(((bar, at), setting)) = place(change, bars).zip(setting) {
                mixer.push(MixerChange { bar, at, quarters: 0.0, setting });
            }
        }
        self.staff
    }
}

/// The bar of an automation point, and the quarter notes into it.
pub(super) fn place(point: Element, bars: &[Bar]) -> Option<(usize, f64)> {
    let bar = point.number("Bar", 0.0..=1e9).unwrap_or(0.0) as usize;
    let share = point.number("Position", 0.0..=1e4).unwrap_or(0.0).min(1.0);
    Some((bar, share * bars.get(bar)?.quarters))
}
