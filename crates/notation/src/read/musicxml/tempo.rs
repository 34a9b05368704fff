//! Metronome marks, metric modulations, and tempo in words.

use super::values::quarters_of;
use crate::read::notation::{Bar, SAME_TIME, Tempo, TempoChange};
use crate::read::text::{has_word, numbers};
use crate::read::xml::Element;

/// Quarter notes a minute, near the middle of each word's range on a metronome.
const TEMPO_WORDS: [(&str, f64); 11] = [
    ("grave", 40.0),
    ("largo", 50.0),
    ("lento", 54.0),
    ("larghetto", 63.0),
    ("adagio", 70.0),
    ("andante", 88.0),
    ("andantino", 94.0),
    ("moderato", 108.0),
    ("allegretto", 114.0),
    ("allegro", 132.0),
    ("presto", 176.0),
];
const SLOWER: &str =
    "rit ritard ritardando riten ritenuto rall rallent rallentando allarg allargando slentando";
const FASTER: &str = "accel accell accelerando string stringendo affrettando";
/// The share of the tempo that is left after a *rit.*; an *accel.* has its inverse. *Poco* makes
/// half of the change and *molto* half as much again.
const RITARDANDO: f64 = 0.75;

/// The marks of tempo of all parts.
#[derive(Debug, Default)]
pub(super) struct Tempos {
    marks: Vec<(usize, Tempo)>,
    words: Vec<(usize, f64, (&'static str, f64))>,
    /// The number of the dashes that go on from a *rit.* or *accel.*, and the index of its mark.
    open_line: Option<(String, usize)>,
}

impl Tempos {
    /// Reads a `<direction>`, or a `<sound>` that stands alone. `words` are its words in lower case.
    pub fn read(&mut self, direction: Element, words: &str, bar: usize, at: f64) {
        let sound = direction.get("sound").unwrap_or(direction);
        let signs = || direction.all("direction-type").flat_map(Element::children);
        let mark = signs().find(|sign| sign.name() == "metronome");
        let stated = sound.number_in("tempo", 0.0..=10_000.0).filter(|&bpm| bpm > 0.0);
        if let Some(bpm) = stated.or_else(|| metronome(mark?)) {
            match Tempo::new(at, bpm) {
                Some(tempo) => self.marks.push((bar, tempo)),
                None => sound.note_odd(&bpm.to_string(), "a tempo"),
            }
        } else if let Some(change) = mark.and_then(modulation).or_else(|| return_in(words)) {
            self.marks.push((bar, Tempo { at, change }));
        } else {
            let first = words.split(|c: char| !c.is_alphabetic()).next();
            let word = TEMPO_WORDS.into_iter().find(|&(word, _)| Some(word) == first);
            self.words.extend(word.map(|word| (bar, at, word)));
        }
        if let Some(factor) = drift_in(words).filter(|_| stated.is_none()) {
            let change = TempoChange::Drift { factor, until: None };
            self.marks.push((bar, Tempo { at, change }));
        }
        for line in signs().filter(|sign| matches!(sign.name(), "dashes" | "bracket")) {
            self.read_line(line, bar, at);
        }
    }

    fn read_line(&mut self, line: Element, bar: usize, at: f64) {
        let number = line.attribute("number");
        let starts_here =
            |&(own, mark): &(usize, Tempo)| own == bar && (mark.at - at).abs() < SAME_TIME;
        if line.attribute("type") == "start" && self.marks.last().is_some_and(starts_here) {
            self.open_line = Some((number.into(), self.marks.len() - 1));
        } else if line.attribute("type") == "stop"
            && let Some((_, index)) = self.open_line.take_if(|(open, _)| open == number)
            && let TempoChange::Drift { until, .. } = &mut self.marks[index].1.change
        {
            *until = Some((bar, at));
        }
    }

    /// Puts the marks into their bars.
    pub fn finish(mut self, bars: &mut [Bar], warnings: &mut Vec<String>) {
        if self.marks.iter().all(|(_, mark)| mark.bpm().is_none()) {
            if let Some((.., (word, bpm))) = self.words.first() {
                warnings.push(format!("no tempo is given; \"{word}\" is taken as {bpm} a minute"));
            }
            let marks = self
                .words
                .iter()
                .filter_map(|&(bar, at, (_, bpm))| Some((bar, Tempo::new(at, bpm)?)));
            self.marks.splice(..0, marks);
        }
        // The first tempo is often written over the first full bar, and holds for its upbeat too.
        let upbeats = bars.first().map_or(0, |bar| {
            let whole =
                bar.time.map_or(4.0, |(beats, unit)| 4.0 * f64::from(beats) / f64::from(unit));
            usize::from(bar.quarters < whole - SAME_TIME)
        });
        let stated = self.marks.iter().filter(|(_, mark)| mark.bpm().is_some());
        let first = stated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.at.total_cmp(&b.1.at))).copied();
        if let Some((_, mark)) = first.filter(|&(bar, _)| upbeats == 1 && bar <= 1) {
            self.marks.insert(0, (0, Tempo { at: 0.0, ..mark }));
        }
        for (bar, mark) in self.marks {
            bars.get_mut(bar).into_iter().for_each(|bar| bar.tempos.push(mark));
        }
    }
}

/// The note values of a metronome mark, in quarter notes.
fn beat_units(mark: Element) -> Vec<f64> {
    let (mut units, mut dot) = (Vec::<f64>::new(), 0.0);
    let parts = mark.children().flat_map(|part| match part.name() {
        "metronome-note" => part.children().collect(),
        _ => vec![part],
    });
    for part in parts {
        match (part.name(), units.last_mut()) {
            ("beat-unit" | "metronome-type", _) => {
                dot = quarters_of(part.text()).unwrap_or(1.0);
                units.push(dot);
            }
            ("beat-unit-dot" | "metronome-dot", Some(unit)) => {
                dot /= 2.0;
                *unit += dot;
            }
            ("beat-unit-tied", Some(unit)) => *unit += beat_units(part).iter().sum::<f64>(),
            ("metronome-tuplet", Some(unit)) => {
                let notes = |name| part.number(name, 1.0..=1e3).unwrap_or(1.0);
                *unit *= notes("normal-notes") / notes("actual-notes");
            }
            _ => {}
        }
    }
    units
}

/// Quarter notes a minute. The number may come with words, as in "c. 60".
fn metronome(mark: Element) -> Option<f64> {
    let beats = numbers(mark.text_of("per-minute")).next().filter(|&beats| beats > 0.0)?;
    Some(beats * beat_units(mark).first()?)
}

/// "Old value = new value": the new one takes the time that the old one took.
fn modulation(mark: Element) -> Option<TempoChange> {
    match beat_units(mark)[..] {
        [old, new] => Some(TempoChange::Scale(new / old)),
        _ => None,
    }
}

fn return_in(words: &str) -> Option<TempoChange> {
    let any = |names: &[&str]| names.iter().any(|name| has_word(words, name));
    if any(&["tempo i", "tempo 1", "tempo primo", "primo tempo", "1er tempo"]) {
        Some(TempoChange::First)
    } else {
        any(&["a tempo", "atempo", "in tempo", "au mouvement"]).then_some(TempoChange::Resume)
    }
}

/// The factor on the tempo that words such as "poco rit." lead to.
fn drift_in(words: &str) -> Option<f64> {
    let any = |names: &str| names.split(' ').any(|name| has_word(words, name));
    // "String." is short for stringendo only with its full stop and nothing else.
    let is_faster = any(FASTER) && (!has_word(words, "string") || words.trim() == "string.");
    let direction = if any(SLOWER) { 1.0 } else { is_faster.then_some(-1.0)? };
    let amount = match () {
        () if any("molto") => 1.5,
        () if any("poco pochiss") && !has_word(words, "poco a poco") => 0.5,
        () => 1.0,
    };
    (!any("senza non")).then(|| RITARDANDO.powf(direction * amount))
}
