//! Who plays each stave. A page may hold a guitar and a bass, or two guitars, and not all of its
//! staves show all their strings.

use super::line::Line;
use super::staves::{FEWEST_STRINGS, Stave};
use crate::read::notation::MAX_STRINGS;
use crate::read::page::{TextLine, names_bass_strings};
use crate::read::text::{has_word, listed, note_name, pitch_class, player_number};

const GUITAR_STRINGS: usize = 6;
const GUITAR_NAMES: [&str; GUITAR_STRINGS] = ["e", "B", "G", "D", "A", "E"];
const MAX_PLAYERS: usize = 16;
/// An example in a legend is narrower than this, or has a remark beside it.
const NARROWEST_MUSIC: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Player {
    /// The names of the strings, from the top line down. They are empty if the staves have none.
    pub labels: Vec<String>,
    /// The number in a heading such as "Guitar 2".
    pub number: u32,
    /// Whether a heading calls it a bass.
    pub is_called_bass: bool,
}

/// What the last heading said about who plays.
#[derive(Clone, Copy, PartialEq)]
enum Called {
    Guitar(u32),
    Bass,
}

/// Lines to name in warnings, for each thing that can be wrong with a stave.
#[derive(Default)]
struct Faults {
    renamed: Vec<usize>,
    stray: Vec<usize>,
    unreadable: Vec<usize>,
    short: Vec<usize>,
    cut: Vec<usize>,
    legend: Vec<usize>,
}

/// The players, and the staves that can be read, each with its player's index and all its strings.
pub(super) fn assign(
    found: Vec<Stave>,
    page: &[TextLine],
    warnings: &mut Vec<String>,
) -> (Vec<Player>, Vec<(usize, Stave)>) {
    let usual = usual_labels(&found);
    let mut faults = Faults::default();
    let (mut players, mut staves) = (Vec::<Player>::new(), Vec::<(usize, Stave)>::new());
    let (mut called, mut in_legend, mut next_line) = (Called::Guitar(1), false, 0);
    let weight = |size: usize| found.iter().filter(|stave| stave.lines.len() == size).count();
    let has_bass = weight(FEWEST_STRINGS) > weight(usual.len())
        || page.iter().any(|line| line.text.len() < 200 && names_bass_strings(&line.text));
    let mut joined = 0;
    for stave in mend(found, usual.len()) {
        let between = &page[std::mem::replace(&mut next_line, stave.range.end)
            .min(stave.range.start)..stave.range.start];
        let headings = between.iter().map(|line| line.text.to_lowercase());
        called = headings.clone().filter_map(|text| heading(&text)).next_back().unwrap_or(called);
        in_legend |= !staves.is_empty() && headings.into_iter().any(|text| starts_legend(&text));
        // The staves of a duet are joined by a line down their left side.
        let is_joined = !between.is_empty()
            && between.iter().all(|line| line.text.trim_start().starts_with('|'))
            && between.iter().any(|line| line.text.trim_matches([' ', '|']).is_empty());
        joined = if is_joined && !staves.is_empty() { joined + 1 } else { 0 };

        let line = stave.lines[0].number;
        let is_example = stave.ruler().cells.len() < NARROWEST_MUSIC
            || stave.lines.iter().any(|line| line.remark.len() > 4);
        if in_legend && (is_example || !stave.has_frets()) {
            faults.legend.extend(
                stave.has_frets().then_some(line).filter(|_| stave.lines.len() >= FEWEST_STRINGS),
            );
            continue;
        }
        in_legend = false;
        if is_diagram(&stave) {
            continue;
        }
        let (count, has_frets) = (stave.lines.len(), stave.has_frets());
        let is_bass = matches!(count, 4 | 5)
            && count != usual.len()
            && (called == Called::Bass || count == 4 && has_bass);
        let fitted = if is_bass { Ok(vec![stave]) } else { fit(stave, &usual, &mut faults) };
        let fitted = fitted.or_else(|stave| {
            // Its names show another instrument.
            let is_own = stave.is_labelled() && (FEWEST_STRINGS..=8).contains(&count) && has_frets;
            if is_own { Ok(vec![*stave]) } else { Err(()) }
        });
        let Ok(fitted) = fitted else {
            let list =
                if count < FEWEST_STRINGS { &mut faults.stray } else { &mut faults.unreadable };
            list.extend(has_frets.then_some(line));
            continue;
        };
        for stave in fitted {
            let is_called_bass = called == Called::Bass && stave.lines.len() < GUITAR_STRINGS;
            let number = match called {
                Called::Guitar(number) if stave.lines.len() == usual.len() => number + joined,
                _ => 1,
            };
            let labels = if stave.lines.len() == usual.len() && number == 1 {
                usual.clone()
            } else {
                labels(&stave.lines)
            };
            let same =
                |player: &Player| player.labels.len() == labels.len() && player.number == number;
            let index = players.iter().position(same).unwrap_or(players.len());
            if index == MAX_PLAYERS {
                faults.unreadable.push(line);
                continue;
            } else if index == players.len() {
                players.push(Player { labels, number, is_called_bass });
            }
            faults.inspect(&stave, &players[index]);
            staves.push((index, stave));
        }
    }
    faults.add_warnings(warnings);
    (players, staves)
}

/// Who plays after this line in lower case, if it is a heading that says so.
fn heading(text: &str) -> Option<Called> {
    let name = text.split(['(', ':']).find(|part| !part.trim().is_empty())?;
    if name.split_whitespace().count() > 4 {
        return None;
    }
    let any = |words: &str| words.split(' ').any(|word| has_word(name, word));
    if any("bass bajo basse baixo") && !any("note notes string strings") {
        Some(Called::Bass)
    } else {
        any("guitar guitars gtr gtrs guitarra")
            .then(|| Called::Guitar(player_number(name).unwrap_or(1)))
    }
}

/// The word for a guitar's sound in a heading such as "Guitar 2 (distortion)".
pub(super) fn sound(page: &[TextLine], guitar: u32) -> Option<&'static str> {
    const SOUNDS: [&str; 9] = [
        "distortion",
        "distorted",
        "overdrive",
        "crunch",
        "clean",
        "electric",
        "nylon",
        "steel",
        "acoustic",
    ];
    let lines =
        page.iter().filter(|line| line.text.len() < 80).map(|line| line.text.to_lowercase());
    let mut headings = lines.filter(|text| heading(text) == Some(Called::Guitar(guitar)));
    headings.find_map(|text| SOUNDS.into_iter().find(|sound| has_word(&text, sound)))
}

fn starts_legend(text: &str) -> bool {
    let is_short =
        text.split_whitespace().filter(|word| word.contains(char::is_alphabetic)).count() <= 3;
    is_short && ["legend", "symbols", "explanation"].iter().any(|word| has_word(text, word))
}

/// Whether this is a picture of the neck, with a box for each fret, and not a stave.
fn is_diagram(stave: &Stave) -> bool {
    let is_boxed = |line: &Line| {
        line.bar_lines().count() > 3
            && line.cells.split(|&cell| cell == '|').all(|cells| cells.len() <= 3)
    };
    !stave.has_frets() && stave.lines.iter().all(is_boxed)
}

fn labels(lines: &[Line]) -> Vec<String> {
    lines.iter().map(|line| line.label.clone()).collect()
}

fn class(label: &str) -> Option<i32> {
    note_name(label)
        .or(pitch_class(label).map(|(class, _)| class))
        .map(|class| class.rem_euclid(12))
}

/// The names of the strings of the page's main instrument: a guitar if it has one, and otherwise
/// the one with the most lines.
fn usual_labels(staves: &[Stave]) -> Vec<String> {
    let size = |stave: &Stave| {
        let (lines, count) = (&stave.lines, stave.lines.len());
        let repeats = |&size: &usize| {
            count % size == 0 && lines.iter().zip(&lines[size..]).all(|(a, b)| a.label == b.label)
        };
        // Staves may follow each other without an empty line.
        let sizes = [6, 7, 4, 5, 8].into_iter().filter(|&size| size < count);
        sizes.filter(|_| count > 8 || stave.is_labelled()).find(repeats).unwrap_or(count)
    };
    let usable = || {
        let whole = staves
            .iter()
            .filter(|stave| stave.lines.len() >= FEWEST_STRINGS || stave.is_labelled());
        whole.filter(|stave| size(stave) <= MAX_STRINGS)
    };
    let mut weights = [0; MAX_STRINGS + 1];
    for stave in usable() {
        let (size, lines) = (size(stave), &stave.lines);
        // A stave with frets says more than a rule or a table, and a guitar's may be outnumbered.
        let is_even = lines.iter().all(|line| line.end() == lines[0].end());
        let trust = if stave.has_frets() { 8 } else { 1 }
            * if size == GUITAR_STRINGS && is_even { 3 } else { 2 };
        weights[size] += trust * lines.len();
    }
    let has_guitar = usable().any(|stave| {
        size(stave) == GUITAR_STRINGS
            && stave.has_frets()
            && (stave.is_labelled() || weights[GUITAR_STRINGS] * 8 > weights[FEWEST_STRINGS])
    });
    let fewest = if has_guitar { GUITAR_STRINGS } else { 1 };
    let strings =
        (fewest..=MAX_STRINGS).max_by_key(|&size| weights[size]).unwrap_or(GUITAR_STRINGS);
    let of_size = || usable().filter(|stave| size(stave) == strings);
    let model = of_size()
        .filter(|stave| stave.has_frets())
        .find(|stave| stave.is_labelled() && names_differ(stave))
        .or(of_size().find(|stave| stave.has_frets()))
        .or(of_size().next());
    let guitar = GUITAR_NAMES.map(String::from).to_vec();
    match model {
        Some(stave)
            if strings >= FEWEST_STRINGS || places(&stave.lines[..strings], &guitar).is_none() =>
        {
            labels(&stave.lines[..strings])
        }
        _ => guitar,
    }
}

fn names_differ(stave: &Stave) -> bool {
    stave.lines.iter().any(|line| line.label != stave.lines[0].label)
}

/// Joins the two halves of a stave that one line of text, or an empty one, has cut apart.
fn mend(found: Vec<Stave>, strings: usize) -> Vec<Stave> {
    let mut staves: Vec<Stave> = Vec::new();
    for mut stave in found {
        match staves.last_mut() {
            Some(top)
                if top.lines.len() + stave.lines.len() == strings
                    && top.range.end + 1 == stave.range.start
                    && top.lines[0].end() == stave.lines[0].end()
                    && top.lines.iter().all(|line| {
                        line.label.is_empty()
                            || line.label != stave.lines[0].label
                            || stave.lines.len() == 1
                    }) =>
            {
                top.lines.append(&mut stave.lines);
                top.range.end = stave.range.end;
                top.below = stave.below;
            }
            _ => staves.push(stave),
        }
    }
    staves
}

/// The run of lines as staves with the usual strings, or the run itself if it cannot be those.
fn fit(mut stave: Stave, usual: &[String], faults: &mut Faults) -> Result<Vec<Stave>, Box<Stave>> {
    let (count, strings) = (stave.lines.len(), usual.len());
    if count % strings == 0 {
        return Ok(split(stave, strings));
    }
    let guitar = GUITAR_NAMES.map(String::from);
    let names = if strings == GUITAR_STRINGS && usual[0].is_empty() { &guitar } else { usual };
    if let Some(places) = places(&stave.lines, names).filter(|_| stave.is_labelled()) {
        let number = stave.lines[0].number;
        faults.short.extend(stave.has_frets().then_some(number));
        let mut lines: Vec<Line> = names
            .iter()
            .map(|label| Line { number, label: label.clone(), ..Line::default() })
            .collect();
        places.into_iter().zip(stave.lines).for_each(|(place, line)| lines[place] = line);
        return Ok(vec![Stave { lines, ..stave }]);
    }
    if count < strings
        || stave.is_labelled()
            && count <= 8
            && stave.lines.iter().all(|line| {
                line.indent.abs_diff(stave.lines[0].indent) <= 1
                    && line.cells[0] == stave.lines[0].cells[0]
            })
    {
        return Err(Box::new(stave));
    }
    // Too many lines: the strings are those that are most alike, and the rest are marks.
    let kept = count - count % strings;
    let likeness = |first: usize| {
        let lines = &stave.lines[first..first + kept];
        let middle = &lines[kept / 2];
        let points = |line: &Line| {
            let same = [
                line.label.is_empty() == middle.label.is_empty(),
                line.indent == middle.indent,
                line.end() == middle.end(),
                line.bar_lines().eq(middle.bar_lines()),
            ];
            2 * same.into_iter().filter(|&same| same).count() + usize::from(line.has_frets())
        };
        lines.iter().map(points).sum::<usize>()
    };
    let scores: Vec<usize> = (0..=count - kept).map(likeness).collect();
    let mut best = (0..scores.len()).filter(|&first| Some(&scores[first]) == scores.iter().max());
    match (best.next(), best.next()) {
        (Some(first), None) => {
            stave.narrow(first..first + kept);
            Ok(split(stave, strings))
        }
        _ => Err(Box::new(stave)),
    }
}

/// Parts staves that touch.
fn split(mut stave: Stave, strings: usize) -> Vec<Stave> {
    let last = stave.lines.len() / strings - 1;
    let part = |(index, lines): (usize, &[Line])| Stave {
        lines: lines.to_vec(),
        range: stave.range.clone(),
        above: std::mem::take(&mut stave.above),
        below: if index == last { std::mem::take(&mut stave.below) } else { Vec::new() },
    };
    stave.lines.chunks(strings).enumerate().map(part).collect()
}

/// Which of these strings the lines are, by their names. None unless there is one answer, or one
/// that skips no string.
fn places(lines: &[Line], names: &[String]) -> Option<Vec<usize>> {
    let is_named = |line: &Line, name: &String| {
        line.label == *name || class(&line.label).is_some_and(|own| Some(own) == class(name))
    };
    let from = |first: usize| {
        let mut rest = first..names.len();
        let places = lines.iter().map(|line| rest.find(|&place| is_named(line, &names[place])));
        places.collect::<Option<Vec<usize>>>().filter(|places| places[0] == first)
    };
    let all: Vec<Vec<usize>> = (0..names.len()).filter_map(from).collect();
    let whole: Vec<_> = all
        .iter()
        .filter(|places| places[places.len() - 1] - places[0] == places.len() - 1)
        .collect();
    match (&all[..], &whole[..]) {
        (_, [only]) => Some((*only).clone()),
        ([only], _) => Some(only.clone()),
        _ => None,
    }
}

impl Faults {
    fn inspect(&mut self, stave: &Stave, player: &Player) {
        let differs = |(line, name): (&Line, &String)| {
            class(&line.label).zip(class(name)).is_some_and(|(a, b)| a != b)
        };
        if stave.lines.iter().zip(&player.labels).any(differs) {
            self.renamed.push(stave.lines[0].number);
        }
        let is_closed = |line: &Line| line.cells.last() == Some(&'|');
        let is_cut = |line: &&Line| {
            !is_closed(line)
                && (1..stave.ruler().cells.len().saturating_sub(2)).contains(&line.cells.len())
        };
        if stave.lines.iter().any(is_closed) {
            self.cut.extend(stave.lines.iter().find(is_cut).map(|line| line.number));
        }
    }

    fn add_warnings(self, warnings: &mut Vec<String>) {
        for (lines, what) in [
            (self.renamed, "the strings have other names here; the first tuning is kept"),
            (self.stray, "left out frets that belong to no stave"),
            (
                self.unreadable,
                "left out a stave, as it is not clear which of its lines is which string",
            ),
            (self.short, "a stave lacks some of its strings"),
            (self.cut, "a string breaks off before the others"),
            (self.legend, "left out the examples of the legend"),
        ] {
            if !lines.is_empty() {
                let lines: Vec<String> = lines.iter().map(usize::to_string).collect();
                warnings.push(format!("line {}: {what}", listed(&lines)));
            }
        }
    }
}
