//! Endings, jumps and counts that are written around a stave.

use super::measure::{Ending, Measure};
use super::staves::Stave;
use crate::read::notation::{Signs, passes};
use crate::read::page::{TextLine, times};
use crate::read::text::{has_word, listed};

/// A first ending is at most this many bars long.
const MAX_ENDING_BARS: usize = 8;
/// A longer phrase is lyrics or an explanation.
const MAX_WORDS: usize = 7;

/// The parts of a line that two spaces set apart, in lower case, each with its first column.
fn phrases(text: &str) -> impl Iterator<Item = (usize, String)> {
    let mut column = 0;
    text.split("  ").filter_map(move |part| {
        let start = column + usize::from(part.starts_with(' '));
        column += part.chars().count() + 2;
        (!part.trim().is_empty()).then(|| (start, part.trim().to_lowercase()))
    })
}

/// Reads the marks over, under and beside a stave into its bars, of which it has at least one.
pub(super) fn read_marks(stave: &Stave, measures: &mut [Measure]) {
    let last = measures.len() - 1;
    let margin = measures[0].start + 2;
    let at = |measures: &[Measure], column: usize| {
        measures.partition_point(|measure| measure.start + measure.columns <= column).min(last)
    };
    for (text, is_above) in stave
        .above
        .iter()
        .map(|text| (text, true))
        .chain(stave.below.iter().map(|text| (text, false)))
    {
        for (column, phrase) in phrases(text) {
            // A jump is taken at the end of its bar, and words at the margin speak of the whole stave.
            let index = if column <= margin {
                last
            } else {
                at(measures, column + phrase.chars().count() / 2)
            };
            // Words between two staves that touch both belong to the upper one, which has read them.
            if read_jump(&phrase, &mut measures[index].bar.signs) || !is_above {
                continue;
            }
            let signs = &mut measures[at(measures, column + 1)].bar.signs;
            match phrase.trim_matches(['[', ']', ':', '.', ' ']) {
                "$" | "§" | "𝄋" | "segno" | "(s)" | "%" => signs.segno = Some(String::new()),
                "coda" | "𝄌" | "&" | "(+)" | "⊕" => signs.coda = Some(String::new()),
                _ => {}
            }
            for (offset, passes, is_explicit) in endings(&phrase) {
                let line = stave.lines[0].number;
                measures[at(measures, column + offset + 1)].ending =
                    Some(Ending { passes, is_explicit, line });
            }
        }
    }
    for line in &stave.lines {
        read_jump(&line.remark.trim().to_lowercase(), &mut measures[last].bar.signs);
    }
}

pub(super) fn read_jump(phrase: &str, signs: &mut Signs) -> bool {
    let is_explained = phrase.contains(" - ") || phrase.contains('=');
    phrase.split_whitespace().count() <= MAX_WORDS && !is_explained && signs.read_words(phrase)
}

/// Reads the lines between two staves that touch neither: a jump after the first, and a heading
/// for the coda before the second.
pub(super) fn read_between(
    lines: &[TextLine],
    before: Option<&mut Measure>,
    after: Option<&mut Measure>,
) {
    let texts =
        || lines.iter().map(|line| line.text.trim().to_lowercase()).filter(|text| !text.is_empty());
    if let Some(before) = before {
        texts().take(2).for_each(|text| _ = read_jump(&text, &mut before.bar.signs));
    }
    if let Some(after) =
        after.filter(|_| texts().any(|text| text.trim_matches(['[', ']', ':', '.']) == "coda"))
    {
        after.bar.signs.coda = Some(String::new());
    }
}

/// The endings that start in a phrase: each one's column in it, its passes and whether it is explicit.
fn endings(phrase: &str) -> Vec<(usize, u32, bool)> {
    let names = [["first", "1st"], ["second", "2nd"], ["third", "3rd"]];
    let is_named = |names: &[&str; 2]| {
        names
            .iter()
            .any(|name| phrase.trim_start_matches(['|', '[', '(', '_', '-']).starts_with(name))
    };
    if ["time", "ending", "volta"].iter().any(|word| has_word(phrase, word)) && phrase.len() < 40 {
        let number = || phrase.strip_prefix("ending").map(passes).filter(|&passes| passes != 0);
        if let Some(passes) = names.iter().position(is_named).map(|pass| 1 << pass).or_else(number)
        {
            return vec![(0, passes, true)];
        }
    }
    let is_worded = ["vez", "fois", "mal", "volta"].iter().any(|word| phrase.ends_with(word));
    if let Some(digit) =
        phrase.get(..1).filter(|digit| is_worded && phrase.len() < 12 && passes(digit) != 0)
    {
        return vec![(0, passes(digit), true)];
    }
    if !phrase.chars().all(|c| c.is_ascii_digit() || ".,_-|[]() /\\¯‾+".contains(c)) {
        return Vec::new();
    }
    let signs: Vec<char> = phrase.chars().collect();
    let mut found = Vec::new();
    let mut column = 0;
    while let Some(skipped) = signs[column..].iter().position(char::is_ascii_digit) {
        let start = column + skipped;
        let goes_on = |index: usize| {
            signs[index].is_ascii_digit()
                || ".,".contains(signs[index])
                || signs[index] == ' ' && signs[index - 1] == ','
        };
        column = (start..signs.len()).find(|&index| !goes_on(index)).unwrap_or(signs.len());
        let list = String::from_iter(&signs[start..column]);
        let lead =
            signs[..start].iter().rev().take_while(|sign| "_-|[/¯‾+".contains(**sign)).count();
        let has_line = signs.get(column).is_some_and(|sign| "_-¯‾".contains(*sign))
            || signs[start - lead..start].contains(&'[');
        let has_stop = list.ends_with('.') || signs.get(column) == Some(&')');
        // `|-3-|` is a triplet, and a bare number is a finger or a bar's number.
        let is_ending =
            has_stop || has_line && (list.starts_with(['1', '2']) && !list.starts_with("12"));
        if is_ending && passes(&list) != 0 && passes(&list) < 1 << 8 {
            let offset = if lead > 0
                && !signs[..start - lead].is_empty()
                && signs[start - lead - 1] != ' '
            {
                start - 1
            } else {
                start - lead
            };
            found.push((offset, passes(&list), has_line));
        }
    }
    found
}

/// How often the stave is played, if a remark beside or next to it says.
pub(super) fn count(stave: &Stave) -> Option<u32> {
    let is_short = |text: &&String| text.split_whitespace().count() <= 4;
    let beside = stave.lines.iter().find_map(|line| times(&line.remark));
    let near = stave.above.first().into_iter().chain(stave.below.first());
    beside.or_else(|| near.filter(is_short).find_map(|text| times(text)))
}

/// Sets the endings that a repeat bears out: a first one reaches to its repeat sign, and each
/// later one follows such a sign. Two explicit endings need no sign between them.
pub(super) fn settle_endings(measures: &mut [Measure], warnings: &mut Vec<String>) {
    let mut doubtful = Vec::new();
    for index in 0..measures.len() {
        let Some(ending) = measures[index].ending else { continue };
        let before = index.checked_sub(1).map(|index| &measures[index].bar.signs);
        let follows_ending =
            before.is_some_and(|signs| signs.endings != 0 && signs.repeat_times.is_some());
        let is_first = ending.passes & 1 == 1;
        let later = &measures[index..measures.len().min(index + MAX_ENDING_BARS)];
        let next = later
            .iter()
            .skip(1)
            .position(|measure| measure.ending.is_some() || measure.bar.signs.repeat_start)
            .map_or(later.len(), |count| count + 1);
        let next_ending = later
            .get(next)
            .and_then(|measure| measure.ending)
            .filter(|next| next.passes > ending.passes);
        let signed =
            later[..next].iter().position(|measure| measure.bar.signs.repeat_times.is_some());
        let unsigned =
            next_ending.filter(|next| next.is_explicit && ending.is_explicit).map(|_| next - 1);
        let opens_passage = index == 0
            || measures[index].bar.signs.repeat_start
            || before.is_some_and(|signs| signs.repeat_times.is_some());
        let last = match signed.or(unsigned) {
            Some(last) if is_first && !opens_passage || follows_ending && next_ending.is_some() => {
                measures[index + last].bar.signs.repeat_times.get_or_insert(2);
                last
            }
            _ if follows_ending && !is_first => 0,
            _ => {
                doubtful.extend(ending.is_explicit.then(|| ending.line.to_string()));
                continue;
            }
        };
        measures[index..=index + last]
            .iter_mut()
            .for_each(|measure| measure.bar.signs.endings = ending.passes);
    }
    doubtful.dedup();
    if !doubtful.is_empty() {
        warnings.push(format!(
            "line {}: an ending belongs to no repeat, and is played once",
            listed(&doubtful)
        ));
    }
}

/// Of two signs for the coda, the first is where the jump to it leaves.
pub(super) fn settle_codas(measures: &mut [Measure]) {
    let codas: Vec<usize> =
        (0..measures.len()).filter(|&index| measures[index].bar.signs.coda.is_some()).collect();
    if let [first, _, ..] = codas[..]
        && measures.iter().all(|measure| measure.bar.signs.to_coda.is_none())
    {
        measures[first].bar.signs.coda = None;
        measures[first.saturating_sub(1)].bar.signs.to_coda = Some(String::new());
    }
}
