//! `score.gpif`, the XML of Guitar Pro 6 to 8: tracks and bars.
//!
//! Bars, voices, beats, notes and rhythms stand in lists and refer to each other by number.

mod beat;
mod track;

use std::collections::HashMap;

use super::direction;
use crate::read::notation::{
    Bar, Budget, Sheet, Swing, Tempo, TempoChange, check_counts, extend_endings,
};
use crate::read::text::one_line;
use crate::read::xml::{self, Element};
use crate::read::{Format, ReadError};
use beat::Beat;

/// One of the lists. Each entry is read once, however often it is used.
struct Table<'a, T>(&'static str, HashMap<&'a str, T>);

impl<'a, T> Table<'a, T> {
    fn read(
        root: Element<'a>,
        list: &'static str,
        mut read: impl FnMut(Element<'a>) -> Result<T, ReadError>,
    ) -> Result<Self, ReadError> {
        let entries = root.within(list).map(|entry| Ok((entry.attribute("id"), read(entry)?)));
        Ok(Self(list, entries.collect::<Result<_, ReadError>>()?))
    }

    fn get(&self, id: &str, user: Element) -> Result<&T, ReadError> {
        self.1.get(id).ok_or_else(|| user.unexpected(id, &format!("one of the <{}>", self.0)))
    }

    /// The entries that an element lists. -1 keeps a place free.
    fn listed(&self, user: Element, list: &str) -> Result<Vec<Option<&T>>, ReadError> {
        let entry = |id| (id != "-1").then(|| self.get(id, user)).transpose();
        user.text_of(list).split_whitespace().map(entry).collect()
    }
}

fn property<'a>(owner: Element<'a>, name: &str) -> Option<Element<'a>> {
    owner.within("Properties").find(|property| property.attribute("name") == name)
}

pub(super) fn read(text: &str) -> Result<Sheet, ReadError> {
    let document = xml::parse(text, Format::GuitarPro)?;
    let root = document.root();
    let masters: Vec<_> = root.require("MasterBars")?.all("MasterBar").collect();
    let mut sheet = Sheet { title: one_line(root.text_of("Score/Title")), ..Sheet::default() };
    let mut players = Vec::new();
    for (index, track) in root.require("Tracks")?.all("Track").enumerate() {
        players.append(&mut track::players(track, index + 1)?);
    }
    check_counts(masters.len(), players.len())?;

    let mut budget = Budget::default();
    let rhythms = Table::read(root, "Rhythms", |rhythm| Ok(beat::quarters(rhythm)))?;
    let notes = Table::read(root, "Notes", |note| budget.take(1, 0).map(|()| beat::note(note)))?;
    let mut budget = Budget::default();
    let beats = Table::read(root, "Beats", |beat| Beat::read(beat, &rhythms, &notes, &mut budget))?;
    let voices = Table::read(root, "Voices", |voice| beats.listed(voice, "Beats"))?;
    let bars = Table::read(root, "Bars", |bar| {
        Ok((bar.text_of("SimileMark"), voices.listed(bar, "Voices")?))
    })?;

    let mut budget = Budget::default();
    let pickup = root.has("MasterTrack/Anacrusis");
    // What each staff played two bars ago and one bar ago.
    let mut recent = vec![[None; 2]; players.len()];
    for (index, &master) in masters.iter().enumerate() {
        let mut bar = bar(master, sheet.bars.last());
        let fifths = master.number("Key/AccidentalCount", -14.0..=14.0).unwrap_or(0.0) as i32;
        let contents = bars.listed(master, "Bars")?;
        if contents.len() != players.len() {
            return Err(master.damaged(format!("bar {} is not there for each staff", index + 1)));
        }
        let mut filled = 0.0f64;
        for ((player, content), recent) in players.iter_mut().zip(contents).zip(&mut recent) {
            let voices = match content {
                Some(("Simple", _)) => recent[1],
                Some(("FirstOfDouble" | "SecondOfDouble", _)) => recent[0],
                content => content.map(|(_, voices)| voices),
            };
            *recent = [recent[1], voices];
            for (voice, beats) in voices.into_iter().flatten().enumerate() {
                let mut at = 0.0;
                budget.take(0, 1 + beats.map_or(0, Vec::len))?;
                for beat in beats.iter().copied().flatten().flatten() {
                    at += beat.write(player, (index, at, voice as u16), fifths, &mut budget)?;
                }
                filled = filled.max(at);
            }
        }
        if index == 0 && pickup && filled > 0.0 {
            bar.quarters = filled;
        }
        sheet.bars.push(bar);
    }
    extend_endings(&mut sheet.bars);
    tempos(root, &mut sheet.bars);
    sheet.staves = players.into_iter().map(|player| player.finish(&sheet.bars)).collect();
    sheet.warnings = document.oddities.warnings();
    Ok(sheet)
}

/// The two numbers of a fraction such as `3/4`.
fn ratio(element: Element) -> Option<(f64, f64)> {
    let (over, under) = element.text().split_once('/').unwrap_or((element.text(), "1"));
    element.parse(over, 0.0..=1e4).zip(element.parse(under, 1.0..=1e4))
}

fn fraction(element: Element) -> Option<f64> {
    ratio(element).map(|(over, under)| over / under)
}

fn bar(master: Element, before: Option<&Bar>) -> Bar {
    let stated = master.get("Time").and_then(ratio).map(|(beats, unit)| (beats as u8, unit as u8));
    let time = stated.filter(|&(beats, _)| beats > 0).or(before.and_then(|bar| bar.time));
    let (beats, unit) = time.unwrap_or((4, 4));
    let mut bar =
        Bar { quarters: 4.0 * f64::from(beats) / f64::from(unit), time, ..Bar::default() };
    if let Some(repeat) = master.get("Repeat") {
        bar.signs.repeat_start = repeat.attribute("start") == "true";
        if repeat.attribute("end") == "true" {
            bar.signs.repeat_times =
                Some(repeat.number_in("count", 0.0..=1e18).unwrap_or(2.0) as u32);
        }
    }
    for pass in master.text_of("AlternateEndings").split_whitespace() {
        bar.signs.endings |=
            master.parse(pass, 1.0..=32.0).map_or(0, |pass| 1 << (pass as u32 - 1));
    }
    master.within("Directions").for_each(|sign| direction(&mut bar.signs, sign.text()));
    for at in master.within("Fermatas").filter_map(|fermata| fraction(fermata.get("Offset")?)) {
        bar.fermatas.push((at, at + 1.0));
    }
    let feel = master.text_of("TripletFeel");
    let unit = if feel.ends_with("16th") { 0.25 } else { 0.5 };
    bar.swing = [("Triplet", 2.0 / 3.0), ("Dotted", 0.75), ("Scottish", 0.25)]
        .into_iter()
        .find_map(|(name, share)| feel.starts_with(name).then_some(Swing { unit, share }));
    bar
}

fn tempos(root: Element, bars: &mut [Bar]) {
    for change in root.within("MasterTrack/Automations").filter(|a| a.text_of("Type") == "Tempo") {
        let Some(((index, at), value)) = track::place(change, bars).zip(change.get("Value")) else {
            continue;
        };
        let (beats, unit) = value.text().split_once(' ').unwrap_or((value.text(), "2"));
        let quarters = match unit {
            "1" => 0.5,
            "3" => 1.5,
            "4" => 2.0,
            "5" => 3.0,
            _ => 1.0,
        };
        let Some(bpm) = value.parse(beats, 1.0..=3000.0).map(|beats| beats * quarters) else {
            continue;
        };
        let glides = change.text_of("Linear") == "true";
        let change = if glides { TempoChange::GlideFrom(bpm) } else { TempoChange::To(bpm) };
        bars[index].tempos.push(Tempo { at, change });
    }
}
