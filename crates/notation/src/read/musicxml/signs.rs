//! What the parts share: the bars' lengths, tempo, repeats, endings and jumps.

use super::tempo::Tempos;
use super::values::quarters_of;
use crate::read::notation::{Bar, Jump, Swing, Until, passes};
use crate::read::xml::Element;

#[derive(Debug, Default)]
pub(super) struct Form {
    bars: Vec<Bar>,
    /// The length of each bar by its time signature, for bars that no part fills.
    nominal: Vec<f64>,
    swings: Vec<(usize, Option<Swing>)>,
    tempos: Tempos,
    /// Coda signs that do not say which end of the jump they are, and whether each opens its bar.
    bare_codas: Vec<(usize, bool)>,
}

impl Form {
    pub fn len(&self) -> usize {
        self.nominal.len()
    }

    pub fn bar(&mut self, index: usize) -> &mut Bar {
        if self.bars.len() <= index {
            self.bars.resize_with(index + 1, Bar::default);
        }
        &mut self.bars[index]
    }

    /// A bar is as long as its fullest part, so upbeats and cadenzas need no marks.
    pub fn measured(&mut self, index: usize, quarters: f64, nominal: f64) {
        let bar = self.bar(index);
        bar.quarters = bar.quarters.max(quarters);
        if self.nominal.len() == index {
            self.nominal.push(nominal);
        }
    }

    /// Reads a `<direction>`, or a `<sound>` that stands alone.
    pub fn direction(&mut self, direction: Element, bar: usize, at: f64) {
        let sound = direction.get("sound").unwrap_or(direction);
        let signs = || direction.all("direction-type").flat_map(Element::children);
        let sign = |name: &str| signs().find(|sign| sign.name() == name);
        let words = signs().filter(|sign| sign.name() == "words").map(Element::text);
        let words = words.collect::<Vec<_>>().join(" ").to_lowercase();

        self.tempos.read(direction, &words, bar, at);
        if let Some(swing) = sound.get("swing") {
            let parts = swing.number("first", 1.0..=1e3).zip(swing.number("second", 1.0..=1e3));
            let unit = quarters_of(swing.text_of("swing-type")).unwrap_or(0.5);
            self.swings.push((bar, parts.map(|(a, b)| Swing { unit, share: a / (a + b) })));
        }

        // Not every program says what its signs mean, so the words count as well.
        let said = |name| Some(sound.attribute(name).to_owned()).filter(|value| !value.is_empty());
        let until = Until::in_words(&words);
        let signs = &mut self.bar(bar).signs;
        if said("dalsegno").is_some() || sound.attribute("dacapo") == "yes" {
            signs.jump = Some(Jump { segno: said("dalsegno"), until });
        } else if said("tocoda").is_some() {
            signs.to_coda = said("tocoda");
        } else if said("fine").is_some() {
            signs.fine = true;
        } else if signs.read_words(&words) {
        } else if said("segno").is_some() || sign("segno").is_some() {
            signs.segno = Some(said("segno").unwrap_or_default());
        } else if said("coda").is_some() {
            signs.coda = said("coda");
        } else if sign("coda").is_some() || words.trim() == "coda" {
            self.bare_codas.push((bar, at == 0.0));
        }
    }

    pub fn finish(mut self, warnings: &mut Vec<String>) -> Vec<Bar> {
        self.bare_codas.sort_unstable();
        self.bare_codas.dedup_by_key(|&mut (bar, _)| bar);
        // Of two signs the first is where the jump leaves; one alone only heads the coda.
        let goals =
            self.bare_codas.len() + self.bars.iter().filter(|bar| bar.signs.coda.is_some()).count();
        let mut departs = goals < 2 || self.bars.iter().any(|bar| bar.signs.to_coda.is_some());
        for (bar, opens) in std::mem::take(&mut self.bare_codas) {
            if std::mem::replace(&mut departs, true) {
                self.bar(bar).signs.coda.get_or_insert_default();
            } else {
                self.bar(bar.saturating_sub(opens.into())).signs.to_coda = Some(String::new());
            }
        }
        self.swings.sort_by_key(|&(bar, _)| bar);
        self.bars.truncate(self.nominal.len());
        for (index, (bar, nominal)) in self.bars.iter_mut().zip(self.nominal).enumerate() {
            bar.quarters = if bar.quarters > 0.0 { bar.quarters } else { nominal };
            let said = &self.swings[..self.swings.partition_point(|&(bar, _)| bar <= index)];
            bar.swing = said.last().and_then(|&(_, swing)| swing);
        }
        self.tempos.finish(&mut self.bars, warnings);
        self.bars
    }
}

/// The ending that is open in one part.
#[derive(Debug, Default)]
pub(super) struct Barlines {
    endings: u32,
}

impl Barlines {
    pub fn start_bar(&self, form: &mut Form, bar: usize) {
        form.bar(bar).signs.endings |= self.endings;
    }

    pub fn read(&mut self, line: Element, form: &mut Form, bar: usize) {
        let left = line.attribute("location") == "left";
        let right = !left && line.attribute("location") != "middle";
        for sign in line.children() {
            match (sign.name(), sign.attribute("type"), sign.attribute("direction")) {
                ("ending", "start", _) => {
                    let numbered = passes(sign.attribute("number"));
                    self.endings = if numbered == 0 { passes(sign.text()) } else { numbered };
                    form.bar(bar).signs.endings = self.endings;
                }
                ("ending", ..) => self.endings = 0,
                ("repeat", _, "forward") => {
                    // A sign whose side is not given opens its own bar.
                    let next = line.attribute("location") == "right";
                    form.bar(bar + usize::from(next)).signs.repeat_start = true;
                    if !line.has("ending") && std::mem::take(&mut self.endings) != 0 && !next {
                        form.bar(bar).signs.endings = 0;
                    }
                }
                ("repeat", ..) => {
                    let times = sign.number_in("times", 0.0..=f64::MAX).unwrap_or(2.0) as u32;
                    form.bar(bar.saturating_sub(left.into())).signs.repeat_times = Some(times);
                    self.endings = if left { self.endings } else { 0 };
                }
                ("segno", ..) => {
                    let name = line.attribute("segno").to_owned();
                    form.bar(bar + usize::from(right)).signs.segno = Some(name);
                }
                ("coda", ..) => form.bare_codas.push((bar + usize::from(right), true)),
                _ => {}
            }
        }
    }
}
