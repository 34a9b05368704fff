//! The order in which bars are played: repeats, endings and jumps.

use std::collections::HashMap;

use super::Bar;
use crate::read::text::{has_word, numbers};
use crate::{ReadError, limits};

/// A bar's signs. Segnos and codas have names, as a piece may have two of each.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Signs {
    pub repeat_start: bool,
    /// A repeat ends with this bar, and is played this many times in all.
    pub repeat_times: Option<u32>,
    /// The passes in which the bar is played, bit 0 for the first. 0 is all of them.
    pub endings: u32,
    pub segno: Option<String>,
    pub coda: Option<String>,
    pub to_coda: Option<String>,
    pub fine: bool,
    pub jump: Option<Jump>,
}

impl Signs {
    /// Sets the jump, "to coda" or "fine" that these words, in lower case, ask for. Says whether
    /// they ask for any.
    pub fn read_words(&mut self, words: &str) -> bool {
        let any = |names: &[&str]| names.iter().any(|name| has_word(words, name));
        let until = Until::in_words(words);
        if any(&["d.s", "d. s", "dal segno", "del segno", "ds al"]) {
            self.jump = Some(Jump { segno: Some(String::new()), until });
        } else if any(&["d.c", "d. c", "da capo", "dacapo", "dc al"]) {
            self.jump = Some(Jump { segno: None, until });
        } else if any(&["to coda", "al coda", "da coda"]) {
            self.to_coda = Some(String::new());
        } else if matches!(words.trim_matches(|c: char| !c.is_alphanumeric()), "fine" | "fin") {
            self.fine = true;
        } else {
            return false;
        }
        true
    }
}

impl Until {
    pub fn in_words(words: &str) -> Self {
        match (has_word(words, "al fine"), has_word(words, "al coda")) {
            (true, false) => Self::Fine,
            (false, true) => Self::Coda(String::new()),
            _ => Self::Any,
        }
    }
}

/// The bits of [`Signs::endings`] for a list such as "1, 2" or "1.-3.".
pub(in crate::read) fn passes(list: &str) -> u32 {
    let bits = |item: &str| {
        let mut passes =
            numbers(item).map(|pass| pass as u32).filter(|pass| (1..=32).contains(pass));
        let Some(first) = passes.next() else { return 0 };
        let passes: Vec<u32> = match item.contains(['-', '–']) {
            true => (first..=passes.last().unwrap_or(first)).collect(),
            false => passes.chain([first]).collect(),
        };
        passes.iter().fold(0, |bits, pass| bits | 1 << (pass - 1))
    };
    list.replace('.', " ").split(',').map(bits).fold(0, |all, bits| all | bits)
}

/// Da capo or dal segno, after the bar.
#[derive(Clone, Debug)]
pub(in crate::read) struct Jump {
    pub segno: Option<String>,
    pub until: Until,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::read) enum Until {
    /// Whichever of fine and coda comes first.
    Any,
    Fine,
    /// The coda of this name, or any if the name is empty.
    Coda(String),
}

/// Where only an ending's first bar is marked, it reaches to its repeat sign.
pub(in crate::read) fn extend_endings(bars: &mut [Bar]) {
    for first in 0..bars.len() {
        let Signs { endings, repeat_times, .. } = bars[first].signs;
        if endings == 0 || repeat_times.is_some() {
            continue;
        }
        let plain = |bar: &&Bar| bar.signs.endings == 0 && !bar.signs.repeat_start;
        let mut later = bars[first + 1..].iter().take_while(plain);
        let Some(more) = later.position(|bar| bar.signs.repeat_times.is_some()) else { continue };
        let last = first + 1 + more;
        // A repeat sign some way after the last ending belongs to the next passage.
        let follows_repeat = first > 0 && bars[first - 1].signs.repeat_times.is_some();
        if !follows_repeat || bars.get(last + 1).is_some_and(|bar| bar.signs.endings > endings) {
            bars[first..=last].iter_mut().for_each(|bar| bar.signs.endings = endings);
        }
    }
}

/// What is known of a repeated passage, kept under the bar that it starts with.
#[derive(Clone, Copy)]
struct Passage {
    last_pass: u32,
    /// The passes that have an ending.
    endings: u32,
}

/// For each bar, the bar that its passage starts with; and the passages.
fn passages(bars: &[Bar]) -> (Vec<usize>, Vec<Passage>) {
    let mut starts = Vec::new();
    let mut passages = vec![Passage { last_pass: 1, endings: 0 }; bars.len()];
    // A repeat without a start goes back to the end of the one before it.
    let (mut open, mut unmarked, mut closed) = (Vec::new(), 0, false);
    for (index, Bar { signs, .. }) in bars.iter().enumerate() {
        if signs.repeat_start {
            open.push(index);
        }
        let start = open.last().copied().unwrap_or(unmarked);
        starts.push(start);
        let highest = u32::BITS - signs.endings.leading_zeros();
        let next = bars.get(index + 1).map(|bar| &bar.signs);
        let is_last_ending = next.is_none_or(|next| next.endings == 0 || next.repeat_start);
        let passes = match signs.repeat_times {
            Some(times) if signs.endings == 0 => times,
            // The last of several endings leads on, even if it has a repeat sign.
            Some(times) if is_last_ending && passages[start].endings & !signs.endings != 0 => {
                times.max(highest)
            }
            Some(times) => times.max(highest + 1),
            None => highest,
        };
        passages[start].last_pass = passages[start].last_pass.max(passes);

        passages[start].endings |= signs.endings;
        closed |= signs.repeat_times.is_some();
        if closed && is_last_ending {
            open.pop();
            unmarked = index + 1;
            closed = false;
        }
    }
    (starts, passages)
}

/// The indices of the bars in playing order. An ending that no repeat or jump leads to is played
/// as a plain bar.
pub(super) fn playing_order(
    bars: &mut [Bar],
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, ReadError> {
    let mut is_played = vec![false; bars.len()];
    unfold(bars, &mut Vec::new())?.into_iter().for_each(|index| is_played[index] = true);
    for (bar, _) in bars.iter_mut().zip(is_played).filter(|(_, is_played)| !is_played) {
        bar.signs.endings = 0;
    }
    unfold(bars, warnings)
}

/// A jump is taken once, when the repeats of its bar are done. After it repeats are not taken and
/// last endings are played, up to the coda or to the bar of the jump.
fn unfold(bars: &[Bar], warnings: &mut Vec<String>) -> Result<Vec<usize>, ReadError> {
    let (starts, passages) = passages(bars);
    if let Some(bar) =
        bars.iter().position(|bar| bar.signs.repeat_times > Some(limits::MAX_REPEATS))
    {
        let what = format!("the repeat in bar {}", bar + 1);
        return Err(ReadError::limit(what, format!("{} times", limits::MAX_REPEATS)));
    }
    let segnos = Marks::new(bars, |signs| &signs.segno);
    let codas = Marks::new(bars, |signs| &signs.coda);
    let (mut passes, mut jumped) = (vec![1; bars.len()], vec![false; bars.len()]);
    // The bar of the last jump and what it plays up to, until the coda is reached.
    let mut after_jump: Option<(usize, &Until)> = None;
    let (mut order, mut index, mut repeating) = (Vec::new(), 0, false);
    // Bars that are passed over count too, but less, so that no loop goes uncounted.
    for _ in 0..limits::MAX_BARS * 32 {
        let Some(Bar { signs, .. }) = bars.get(index) else { return Ok(order) };
        let start = starts[index];
        if !std::mem::take(&mut repeating) && index == start {
            passes[start] = 1;
        }
        let returning = after_jump.is_some_and(|(from, _)| index <= from);
        let Passage { last_pass, endings } = passages[start];
        let has = |endings: u32, pass: u32| endings.unbounded_shr(pass - 1) & 1 == 1;
        let pass = if returning { last_pass } else { passes[start] };
        let repeats = signs.repeat_times.is_some() && pass < last_pass;
        // A fine under a first ending still ends the piece, with that ending.
        if signs.endings != 0 && !has(signs.endings, pass) && !(returning && signs.fine) {
            // A repeat sign that is passed over still counts, unless a later ending is due.
            let due = has(endings, pass)
                && bars.get(index + 1).is_some_and(|next| next.signs.endings != 0);
            if repeats && !due {
                passes[start] += 1;
                index = start;
                repeating = true;
            } else {
                index += 1;
            }
            continue;
        }
        if order.len() == limits::MAX_BARS {
            break;
        }
        order.push(index);
        let until = after_jump.map(|(_, until)| until);
        let to_coda = signs.to_coda.as_ref().filter(|&name| match until {
            Some(Until::Coda(coda)) => coda == name || coda.is_empty(),
            until => until == Some(&Until::Any),
        });
        let mut missing = |sign| warnings.push(format!("bar {}: no {sign} to jump to", index + 1));
        if repeats {
            passes[start] += 1;
            index = start;
            repeating = true;
            continue;
        } else if signs.fine && matches!(until, Some(Until::Any | Until::Fine)) {
            return Ok(order);
        } else if let Some(name) = to_coda {
            after_jump = None;
            match codas.named(name).iter().find(|&&coda| coda > index) {
                Some(&coda) => index = coda - 1,
                None => missing("coda"),
            }
        } else if let Some(jump) = signs.jump.as_ref().filter(|_| !jumped[index]) {
            jumped[index] = true;
            let before = |name| segnos.named(name).iter().copied().rfind(|&segno| segno <= index);
            if let Some(goal) = jump.segno.as_deref().map_or(Some(0), before) {
                after_jump = Some((index, &jump.until));
                index = goal;
                continue;
            }
            missing("segno");
        }
        index += 1;
    }
    Err(ReadError::limit("the number of bars with repeats written out", limits::MAX_BARS))
}

/// The bars that carry one kind of sign.
struct Marks<'a> {
    by_name: HashMap<&'a str, Vec<usize>>,
    all: Vec<usize>,
}

impl<'a> Marks<'a> {
    fn new(bars: &'a [Bar], sign: impl Fn(&'a Signs) -> &'a Option<String>) -> Self {
        let mut marks = Self { by_name: HashMap::new(), all: Vec::new() };
        for (index, bar) in bars.iter().enumerate() {
            if let Some(name) = sign(&bar.signs) {
                marks.by_name.entry(name).or_default().push(index);
                marks.all.push(index);
            }
        }
        marks
    }

    /// Programs do not always give a jump and its goal one name; any sign then serves.
    fn named(&self, name: &str) -> &[usize] {
        self.by_name.get(name).unwrap_or(&self.all)
    }
}
