//! A note's `<notations>`: techniques, articulations and ornaments.

use tirando_guitar::Touch;

use super::directions::{Style, accent_of_mark};
use super::frets::{HarmonicMark, Role};
use super::walk::Walk;
use super::{Entry, values};
use crate::read::notation::{
    ACCENT, Lead, MAX_STRINGS, Ornament, SLIDE_FRETS, STRONG_ACCENT, Written, neighbour,
};
use crate::read::{text::one_line, xml::Element};
use crate::{Direction, Legato};

/// A rolled chord takes a sixteenth note.
const ROLL_QUARTERS: f64 = 0.25;
/// The plucks a second of a tremolo whose speed is not written.
const FREE_TREMOLO_HERTZ: f32 = 12.0;
/// More steps than a hand makes in one bend.
const BEND_STEPS: usize = 64;

pub(super) fn read(note: Element, entry: &mut Entry, walk: &mut Walk) {
    let marks = || {
        note.all("notations").flat_map(Element::children).flat_map(|mark| {
            let group = matches!(mark.name(), "technical" | "articulations" | "ornaments");
            mark.children().filter(move |_| group).chain((!group).then_some(mark))
        })
    };
    let mut wavy = walk.vibrato;
    let accidental = marks().any(|mark| mark.name() == "accidental-mark");
    // A written accidental asks for the neighbour that the key does not have.
    let [up, down] = [1, -1].map(|way| neighbour(entry.written.note.pitch, walk.fifths, way));
    let [other_up, other_down] = if accidental { [3 - up, -3 - down] } else { [up, down] };
    for mark in marks() {
        let written = &mut entry.written;
        let techniques = &mut written.note.techniques;
        let whole =
            |most: usize| mark.text().parse::<u8>().ok().filter(|&n| usize::from(n) <= most);
        let slur = || 1 << (mark.attribute("number").parse::<u32>().unwrap_or(1) % 16);
        match (mark.name(), mark.attribute("type")) {
            ("string", _) => written.note.string = whole(MAX_STRINGS).filter(|&string| string > 0),
            ("fret", _) => written.note.fret = whole(99),
            ("tied", "stop" | "continue") => written.tied = true,
            ("tied", "let-ring") => techniques.let_ring = true,
            ("slur", "start") => entry.slur_starts |= slur(),
            ("slur", "stop") => entry.slur_stops |= slur(),
            ("hammer-on" | "pull-off", "start") => written.lead = written.lead.or(Some(Lead::Slur)),
            ("hammer-on" | "pull-off" | "tap", _) => techniques.legato = Some(Legato::Slur),
            ("slide" | "glissando", "start") => written.lead = Some(Lead::ShiftSlide),
            ("scoop", _) => techniques.slide_in = Some(-SLIDE_FRETS),
            ("plop", _) => techniques.slide_in = Some(SLIDE_FRETS),
            ("doit", _) => techniques.slide_out = Some(SLIDE_FRETS),
            ("falloff", _) => techniques.slide_out = Some(-SLIDE_FRETS),
            ("harmonic", _) => entry.harmonic = Some(harmonic(mark)),
            ("snap-pizzicato", _) => techniques.snap = true,
            ("golpe", _) => techniques.golpe = true,
            ("fingernails", _) => techniques.touch = Some(Touch::Nail),
            ("accent", _) => written.accent = ACCENT,
            ("strong-accent", _) => written.accent = STRONG_ACCENT,
            ("staccato" | "staccatissimo" | "spiccato", _) => techniques.staccato = true,
            ("dynamics", _) => {
                let name = mark.children().next().map_or("", Element::name);
                written.accent = accent_of_mark(name).unwrap_or(written.accent);
                walk.dynamics.extend(super::directions::velocity(name).map(|v| (written.at, v)));
            }
            ("arpeggiate", _) => {
                // The arrow shows the way of the pitches, which is against that of the hand.
                let falling = mark.attribute("direction") == "down";
                let direction = if falling { Direction::Up } else { Direction::Down };
                written.strum = Some((direction, ROLL_QUARTERS));
            }
            ("trill-mark" | "shake", _) => written.ornament = Some(Ornament::Trill(other_up, None)),
            ("mordent", _) => written.ornament = Some(Ornament::Mordent(other_down)),
            ("inverted-mordent", _) => written.ornament = Some(Ornament::Mordent(other_up)),
            ("turn" | "delayed-turn", _) => written.ornament = Some(Ornament::Turn(up, other_down)),
            ("inverted-turn" | "delayed-inverted-turn", _) => {
                written.ornament = Some(Ornament::Turn(other_down, up));
            }
            ("wavy-line", kind) => {
                wavy |= kind == "start";
                walk.vibrato = kind == "start";
            }
            ("tremolo", "start" | "stop") => {
                walk.shared.unplayed.insert("two-note tremolos".into());
            }
            ("tremolo", _) => match whole(8).filter(|&strokes| strokes > 0) {
                // Each stroke halves the note value, from a quarter or from the note's own flags.
                Some(strokes) => {
                    let value = values::value(note).unwrap_or(1.0).min(1.0);
                    written.tremolo = Some(value * 0.5f64.powi(strokes.into()));
                }
                None => techniques.tremolo_hertz = Some(FREE_TREMOLO_HERTZ),
            },
            ("other-technical" | "other-articulation" | "other-notation" | "other-ornament", _) => {
                let words = [mark.text(), mark.attribute("smufl")].join(" ").to_lowercase();
                match Style::of(&words) {
                    Some(style) => style.apply(techniques),
                    None if words.trim() == "x" => techniques.dead = true,
                    None => {
                        walk.shared.unplayed.extend(one_line(&words).map(|w| format!("\"{w}\"")))
                    }
                }
            }
            // These are read elsewhere, or ask for nothing that a plain note lacks.
            (
                "tied" | "slur" | "slide" | "glissando" | "bend" | "fermata" | "tuplet"
                | "fingering" | "pluck" | "accidental-mark" | "non-arpeggiate" | "open-string"
                | "tenuto" | "up-bow" | "down-bow" | "thumb-position" | "footnote" | "level",
                _,
            ) => {}
            (name, _) => walk.shared.unplayed.extend(one_line(&name.replace('-', " "))),
        }
    }
    let written = &mut entry.written;
    if written.ornament.is_some() {
        walk.vibrato = false;
    } else if wavy {
        written.note.techniques.vibrato = 0.5;
    }
    let bent = walk.bent.entry(written.note.string).or_default();
    let carried = if written.tied { *bent } else { 0.0 };
    written.bend =
        bend(marks().filter(|mark| mark.name() == "bend").take(BEND_STEPS).collect(), carried);
    *bent = written.bend.last().map_or(carried, |&(_, semitones)| semitones);
    note.instructions("GP").for_each(|instruction| guitar_pro(instruction, written));
}

/// What Guitar Pro cannot say in MusicXML, it writes into processing instructions.
fn guitar_pro(instruction: &str, written: &mut Written) {
    let techniques = &mut written.note.techniques;
    techniques.let_ring |= instruction.contains("<letring");
    techniques.snap |= instruction.contains("<bass-attack");
    if instruction.contains("<vibrato") {
        techniques.vibrato = if instruction.contains("Wide") { 1.0 } else { 0.5 };
    }
}

fn harmonic(mark: Element) -> HarmonicMark {
    let roles = [("base-pitch", Role::Base), ("touching-pitch", Role::Touching)];
    let role = roles.into_iter().find(|(name, _)| mark.has(name)).map(|(_, role)| role);
    HarmonicMark { artificial: mark.has("artificial"), role: role.unwrap_or_default() }
}

/// Each `<bend>` moves on from the one before. They share the note's length, and each moves
/// through the first half of its share. Programs differ on signs, so the kind decides the way.
/// `carried` is the bend that a tie brings to the note.
fn bend(marks: Vec<Element>, carried: f32) -> Vec<(f32, f32)> {
    let (mut start, mut goals) = (carried, Vec::new());
    for mark in &marks {
        let by = mark.number("bend-alter", -48.0..=48.0).unwrap_or(0.0) as f32;
        let now: f32 = goals.last().copied().unwrap_or(start);
        match (mark.has("pre-bend"), mark.has("release")) {
            (true, _) if goals.is_empty() => start = by.abs(),
            (true, _) => {}
            (_, true) if now == 0.0 && by > 0.0 => goals.extend([by, 0.0]),
            // The release of a bend that was made before the pluck.
            (_, true) if now == 0.0 && goals.is_empty() => (start, goals) = (-by, vec![0.0]),
            (_, true) => goals.push(if by == 0.0 { 0.0 } else { (now - by.abs()).max(0.0) }),
            // Some programs state a bend again on each note that is tied to it.
            _ if goals.is_empty() && by == carried => goals.push(by),
            _ => goals.push((now + by).clamp(-48.0, 48.0)),
        }
    }
    let mut points = Vec::from_iter((!marks.is_empty()).then_some((0.0, start)));
    let share = 1.0 / goals.len() as f32;
    for (index, &goal) in goals.iter().enumerate() {
        points.extend([0.5, 1.0].map(|part| ((index as f32 + part) * share, goal)));
    }
    points
}
