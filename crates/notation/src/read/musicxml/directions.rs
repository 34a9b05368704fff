//! Directions that last for a stretch of one part: dynamics, hairpins and ways of playing.

use tirando_guitar::{Position, Stroke, Touch};

use super::{Entry, walk::Walk};
use crate::read::notation::{ACCENT, SAME_TIME, STRONG_ACCENT, velocity_of_mark};
use crate::read::text::{capo_in, has_word};
use crate::read::xml::Element;
use crate::{Note, Techniques};

/// A way of playing that words ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    LetRing,
    PalmMute,
    Pizzicato,
    Snap,
    Vibrato,
    Rasgueado,
    Tambora,
    Golpe,
    Position(Position),
    Stroke(Stroke),
    Touch(Touch),
    /// It ends all others.
    Ordinary,
}

impl Style {
    /// `words` are in lower case.
    pub fn of(words: &str) -> Option<Self> {
        let styles: [(&[&str], Self); 16] = [
            (&["let ring", "l.v", "lv", "laissez vibrer"], Self::LetRing),
            (&["p.m", "pm", "palm mute"], Self::PalmMute),
            (&["bartok", "bartók", "slap", "pop"], Self::Snap),
            (&["pizz", "pizzicato", "étouffé", "apagado"], Self::Pizzicato),
            (&["vib", "vibr", "vibrato", "guitarvibratostroke"], Self::Vibrato),
            (&["rasg", "rasgueado", "rasgueo"], Self::Rasgueado),
            (&["tamb", "tambora", "tambour"], Self::Tambora),
            (&["golpe", "guitargolpe"], Self::Golpe),
            (
                &["pont", "ponticello", "metallico", "metálico"],
                Self::Position(Position::Ponticello),
            ),
            (&["tasto", "tastiera"], Self::Position(Position::Tasto)),
            (&["apoyando", "rest stroke"], Self::Stroke(Stroke::Apoyando)),
            (&["tirando", "free stroke"], Self::Stroke(Stroke::Tirando)),
            (&["with pick", "w/ pick", "plectrum"], Self::Touch(Touch::Plectrum)),
            (&["nail", "nails"], Self::Touch(Touch::Nail)),
            (&["flesh", "yema"], Self::Touch(Touch::Flesh)),
            (
                &[
                    "ord",
                    "ordinario",
                    "nat",
                    "natural",
                    "naturale",
                    "norm",
                    "normal",
                    "normale",
                    "arco",
                ],
                Self::Ordinary,
            ),
        ];
        let denied = ["non", "senza", "no"].iter().any(|word| has_word(words, word));
        let named = |names: &[&str]| !denied && names.iter().any(|name| has_word(words, name));
        styles.into_iter().find(|(names, _)| named(names)).map(|(_, style)| style)
    }

    pub fn apply(self, techniques: &mut Techniques) {
        match self {
            Self::LetRing => techniques.let_ring = true,
            Self::PalmMute | Self::Pizzicato => techniques.palm_mute = true,
            Self::Snap => techniques.snap = true,
            Self::Vibrato => techniques.vibrato = techniques.vibrato.max(0.5),
            Self::Rasgueado => techniques.rasgueado = true,
            Self::Tambora => techniques.tambora = true,
            Self::Golpe => techniques.golpe = true,
            Self::Position(position) => techniques.position = Some(position),
            Self::Stroke(stroke) => techniques.stroke = Some(stroke),
            Self::Touch(touch) => techniques.touch = Some(touch),
            Self::Ordinary => {}
        }
    }

    /// Whether it still holds here, when no line shows how far it goes.
    fn reaches(self, from: Place, here: Place) -> bool {
        match self {
            Self::Pizzicato | Self::Position(_) | Self::Stroke(_) | Self::Touch(_) => true,
            Self::LetRing => here.0 == from.0,
            _ => here == from,
        }
    }
}

/// A bar, and a count of tiny steps into it, so that places compare exactly.
type Place = (usize, u64);

fn place(bar: usize, at: f64) -> Place {
    (bar, (at / SAME_TIME).round() as u64)
}

#[derive(Clone, Copy, Debug)]
enum Mark {
    Velocity(f32),
    Accent(f32),
    Hairpin(i8),
    Style(Style),
    /// The start or end of the dashes or bracket with this number.
    Line(u8, bool),
}

#[derive(Debug, Default)]
pub(super) struct Directions {
    marks: Vec<(Place, Mark)>,
    pub capo: Option<u8>,
}

/// The level that a dynamic mark leaves in force.
pub(super) fn velocity(mark: &str) -> Option<f32> {
    velocity_of_mark(match mark {
        "fp" | "sfp" | "sfzp" => "p",
        "sfpp" => "pp",
        mark => mark,
    })
}

pub(super) fn accent_of_mark(mark: &str) -> Option<f32> {
    match mark {
        "rf" | "rfz" => Some(ACCENT),
        "sf" | "sfz" | "sffz" | "fz" => Some(STRONG_ACCENT),
        "fp" | "sfp" | "sfzp" | "sfpp" => Some(STRONG_ACCENT * STRONG_ACCENT),
        _ => None,
    }
}

/// MusicXML gives per cent of velocity 90, on the scale where mezzoforte is 80.
pub(super) fn velocity_of_percent(percent: f64) -> Option<f32> {
    let velocity = (percent as f32 * 0.9).min(127.0);
    let above = Note::MEZZOFORTE + (velocity - 80.0) * (127.0 - Note::MEZZOFORTE) / (127.0 - 80.0);
    (velocity > 0.0).then(|| above.min(velocity * Note::MEZZOFORTE / 80.0))
}

impl Directions {
    /// Reads a `<direction>`, or a `<sound>` that stands alone.
    pub fn read(&mut self, direction: Element, walk: &Walk) {
        let mut marks = Vec::new();
        for sign in direction.all("direction-type").flat_map(Element::children) {
            let number = sign.attribute("number").parse().unwrap_or(1);
            match (sign.name(), sign.attribute("type")) {
                ("dynamics", _) => {
                    for mark in sign.children() {
                        let name = if mark.text().is_empty() { mark.name() } else { mark.text() };
                        marks.extend(velocity(name).map(Mark::Velocity));
                        marks.extend(accent_of_mark(name).map(Mark::Accent));
                    }
                }
                ("wedge", "crescendo") => marks.push(Mark::Hairpin(1)),
                ("wedge", "diminuendo") => marks.push(Mark::Hairpin(-1)),
                ("wedge", "stop") => marks.push(Mark::Hairpin(0)),
                ("dashes" | "bracket", "start") => marks.push(Mark::Line(number, true)),
                ("dashes" | "bracket", "stop") => marks.push(Mark::Line(number, false)),
                ("pedal", "start") => {
                    marks.extend([Mark::Style(Style::LetRing), Mark::Line(0, true)])
                }
                ("pedal", "stop") => marks.push(Mark::Line(0, false)),
                ("words", _) => marks.extend(self.words(&sign.text().to_lowercase(), walk)),
                _ => {}
            }
        }
        let sound = direction.get("sound").unwrap_or(direction);
        if !marks.iter().any(|mark| matches!(mark, Mark::Velocity(_) | Mark::Accent(_))) {
            let percent = sound.number_in("dynamics", -1e4..=1e4);
            marks.extend(percent.and_then(velocity_of_percent).map(Mark::Velocity));
        }
        match sound.attribute("pizzicato") {
            "yes" => marks.push(Mark::Style(Style::Pizzicato)),
            "no" => marks.push(Mark::Style(Style::Ordinary)),
            _ => {}
        }
        self.marks.extend(marks.into_iter().map(|mark| (place(walk.bar, walk.at), mark)));
    }

    fn words(&mut self, words: &str, walk: &Walk) -> Option<Mark> {
        let any = |names: &str| names.split(' ').any(|name| has_word(words, name));
        if walk.bar == 0 {
            self.capo = self.capo.or(capo_in(words));
        }
        if any("cresc crescendo") {
            Some(Mark::Hairpin(1))
        } else if any("dim dimin diminuendo decresc decrescendo") {
            Some(Mark::Hairpin(-1))
        } else {
            Style::of(words).map(Mark::Style)
        }
    }

    /// A dynamic mark that is attached to a note.
    pub fn set_velocity(&mut self, bar: usize, at: f64, velocity: f32) {
        self.marks.push((place(bar, at), Mark::Velocity(velocity)));
    }

    pub fn has_dynamics(&self) -> bool {
        self.marks.iter().any(|(_, mark)| matches!(mark, Mark::Velocity(_) | Mark::Hairpin(_)))
    }

    /// `entries` are in the order of their places.
    pub fn apply(&mut self, entries: &mut [Entry]) {
        self.marks.sort_by_key(|&(place, _)| place);
        let mut marks = self.marks.iter().peekable();
        let (mut velocity, mut accent, mut hairpin) = (Note::MEZZOFORTE, None, ((0, 0), 0));
        // Each style in force, where it began, and the line that carries it.
        let mut styles: Vec<(Style, Place, Option<u8>)> = Vec::new();
        for Entry { written, velocity: own, .. } in entries {
            let here = place(written.bar, written.at);
            while let Some(&(from, mark)) = marks.next_if(|(from, _)| *from <= here) {
                match mark {
                    Mark::Velocity(value) => {
                        velocity = value;
                        hairpin.1 = if hairpin.0 == from { hairpin.1 } else { 0 };
                    }
                    Mark::Accent(factor) => accent = Some((here, factor)),
                    Mark::Hairpin(sign) => hairpin = (from, sign),
                    Mark::Style(Style::Ordinary) => styles.clear(),
                    Mark::Style(style) => {
                        styles.retain(|&(other, ..)| other != style);
                        styles.push((style, here, None));
                    }
                    Mark::Line(number, true) => {
                        let begun =
                            styles.iter_mut().filter(|(_, at, line)| *at == here && line.is_none());
                        begun.for_each(|(.., line)| *line = Some(number));
                    }
                    Mark::Line(number, false) => {
                        styles.retain(|&(_, at, line)| line != Some(number) || at == from);
                        let short = styles.iter_mut().filter(|(.., line)| *line == Some(number));
                        short.for_each(|(.., line)| *line = None);
                    }
                }
            }
            styles.retain(|&(style, from, line)| line.is_some() || style.reaches(from, here));
            styles.iter().for_each(|(style, ..)| style.apply(&mut written.note.techniques));
            written.note.velocity = own.unwrap_or(velocity);
            written.hairpin = if own.is_some() { 0 } else { hairpin.1 };
            if let Some((_, factor)) = accent.filter(|&(at, _)| at == here) {
                written.accent = written.accent.max(factor);
            }
        }
    }
}
