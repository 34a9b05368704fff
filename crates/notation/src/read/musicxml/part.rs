//! One part, bar by bar.

use super::directions::Directions;
use super::signs::{Barlines, Form};
use super::walk::Walk;
use super::{Entry, Lane, harmony, midi_settings, note};
use crate::read::notation::{Budget, MixerChange};
use crate::read::{ReadError, xml::Element};

/// `listed` is the part's `<score-part>`.
pub(super) fn read<'a>(
    measures: &[Element<'a>],
    listed: Option<Element<'a>>,
    form: &mut Form,
    budget: &mut Budget,
) -> Result<Vec<Lane>, ReadError> {
    let (mut walk, mut directions, mut barlines) =
        (Walk::default(), Directions::default(), Barlines::default());
    for drum in listed.into_iter().flat_map(|part| part.all("midi-instrument")) {
        let key = drum.number("midi-unpitched", 0.0..=128.0).map(|key| key as f32 - 1.0);
        walk.kit.extend(key.map(|key| (drum.attribute("id"), key)));
    }
    for (bar, measure) in measures.iter().enumerate() {
        walk.bar = bar;
        walk.at = 0.0;
        walk.vibrato = false;
        let (first, mut length) = (walk.entries.len(), 0.0f64);
        walk.chord = (0.0, first);
        barlines.start_bar(form, bar);
        for element in measure.children() {
            match element.name() {
                "attributes" => walk.attributes(element),
                "backup" => {
                    walk.at = (walk.at - walk.quarters(element).unwrap_or(walk.at)).max(0.0)
                }
                "forward" => walk.at += walk.quarters(element).unwrap_or(0.0),
                "note" => {
                    budget.take(usize::from(!element.has("rest")), 0)?;
                    let slashes = walk.shared.slashes.len();
                    note::read(element, &mut walk, form.bar(bar));
                    budget.take(walk.shared.slashes.len() - slashes, 0)?;
                    walk.dynamics.drain(..).for_each(|(at, v)| directions.set_velocity(bar, at, v));
                }
                "direction" | "sound" => {
                    directions.read(element, &walk);
                    let settings = midi_settings(element.get("sound").unwrap_or(element));
                    let change = |setting| MixerChange { bar, at: walk.at, quarters: 0.0, setting };
                    walk.shared.mixer.extend(settings.into_iter().map(change));
                    form.direction(element, bar, walk.at);
                }
                "barline" => barlines.read(element, form, bar),
                "harmony" => harmony::read(element, &mut walk),
                _ => {}
            }
            length = length.max(walk.at);
        }
        if let Some(source) = walk.bar_repeat.and_then(|back| bar.checked_sub(back))
            && walk.entries.len() == first
        {
            let [from, to] =
                [0, 1].map(|n| walk.entries.partition_point(|e| e.written.bar < source + n));
            budget.take(to - from, 0)?;
            walk.entries.extend_from_within(from..to);
            walk.entries[first..].iter_mut().for_each(|entry| entry.written.bar = bar);
            let slashes = &mut walk.shared.slashes;
            let [from, to] =
                [0, 1].map(|n| slashes.partition_point(|slash| slash.bar < source + n));
            budget.take(to - from, 0)?;
            let first = slashes.len();
            slashes.extend_from_within(from..to);
            slashes[first..].iter_mut().for_each(|slash| slash.bar = bar);
        }
        form.measured(bar, length, walk.time_quarters.unwrap_or(4.0));
        let bar = form.bar(bar);
        bar.time = bar.time.or(walk.time);
        bar.number = bar.number.or(measure.attribute("number").parse().ok());
    }
    walk.entries.sort_by(|a, b| {
        a.written.bar.cmp(&b.written.bar).then(a.written.at.total_cmp(&b.written.at))
    });
    directions.apply(&mut walk.entries);
    let slashes =
        walk.shared.slashes.drain(..).map(|written| Entry { written, ..Entry::default() });
    let mut slashes: Vec<Entry> = slashes.collect();
    directions.apply(&mut slashes);
    walk.shared.slashes = slashes.into_iter().map(|entry| entry.written).collect();
    Ok(walk.into_lanes(directions.has_dynamics(), directions.capo))
}
