//! The many ways in which a page states its tuning in words.
//!
//! Notes are pitch classes here, with the lowest string first. The staves give them their octaves.

use std::fmt;

use tirando_guitar::tunings;

use crate::read::text::{has_word, note_name, pitch_class, player_number};

const STANDARD: [i32; 6] = classes_of(tunings::GUITAR);
const DROP_D: [i32; 6] = classes_of(tunings::DROP_D);
const TUNING_WORDS: &str = "tuning tunning tune tuned retune retuned detune scordatura afinación \
    afinacion afinação stimmung accordage accordatura строй";
const NAMED: [(&str, [f32; 6]); 13] = [
    ("double drop d", tunings::DOUBLE_DROP_D),
    ("double dropped d", tunings::DOUBLE_DROP_D),
    ("dadgad", tunings::DADGAD),
    ("open dm", tunings::OPEN_D_MINOR),
    ("open d minor", tunings::OPEN_D_MINOR),
    ("open gm", tunings::OPEN_G_MINOR),
    ("open g minor", tunings::OPEN_G_MINOR),
    ("open g", tunings::OPEN_G),
    ("open d", tunings::OPEN_D),
    ("open e", tunings::OPEN_E),
    ("open a", tunings::OPEN_A),
    ("open c", tunings::OPEN_C),
    ("lute tuning", tunings::LUTE),
];

/// A tuning's pitch classes, with the lowest string first.
const fn classes_of(tuning: [f32; 6]) -> [i32; 6] {
    let (mut classes, mut string) = ([0; 6], 0);
    while string < 6 {
        classes[5 - string] = tuning[string] as i32 % 12;
        string += 1;
    }
    classes
}

/// All that the lines so far have said.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct StatedTuning {
    /// Whole tunings, each with the number of the guitar that it is for.
    spelled: Vec<(Option<u32>, Vec<i32>)>,
    /// By how many semitones all strings are tuned down.
    lowered: i32,
    /// Single strings, by their numbers.
    strings: Vec<(usize, i32)>,
    says_standard: bool,
}

/// Why a line about tuning may have been misread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Doubt {
    NotUnderstood,
    OnlyOneNote,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotUnderstood => {
                "this tuning is not understood; write it as \"Tuning: D A D G B E\""
            }
            Self::OnlyOneNote => "one note names the tuning; all strings are lowered alike",
        })
    }
}

impl StatedTuning {
    pub(super) fn is_empty(&self) -> bool {
        self.spelled.is_empty()
            && self.strings.is_empty()
            && self.lowered == 0
            && !self.says_standard
    }

    /// Whether no other line has settled the doubt.
    pub(super) fn is_open_to(&self, doubt: Doubt) -> bool {
        self.is_empty() || doubt == Doubt::OnlyOneNote && self.spelled.is_empty()
    }

    /// With what these lines over a player's first stave add.
    pub fn with(&self, lines: &[String]) -> Self {
        let mut stated = self.clone();
        lines.iter().filter(|line| line.len() < 200).for_each(|line| _ = stated.read(line, ""));
        stated
    }

    /// The tuning of a player whose strings are usually these. None if nothing says otherwise.
    pub fn of(&self, player: Option<u32>, usual: &[i32]) -> Option<Vec<i32>> {
        let fitting = || self.spelled.iter().filter(|(_, names)| names.len() == usual.len());
        let spelled = fitting().find(|(number, _)| *number == player).or(fitting().next());
        let classes = |names: &[i32]| Vec::from_iter(names.iter().map(|name| name.rem_euclid(12)));
        let mut names = classes(spelled.map_or(usual, |(_, names)| names));
        // "Drop D, half a step down" goes on from a plain tuning. Others have said it all.
        if names == classes(usual) || names == DROP_D {
            names.iter_mut().for_each(|name| *name -= self.lowered);
            for &(string, name) in self.strings.iter().filter(|_| usual.len() >= STANDARD.len()) {
                names[usual.len() - string] = name;
            }
        }
        Some(classes(&names)).filter(|names| *names != classes(usual))
    }

    /// Takes in a line, and says whether it states a tuning. `before` is the last line with words,
    /// in lower case.
    pub(super) fn read(&mut self, line: &str, before: &str) -> Result<bool, Doubt> {
        // What follows "or" is for those who like it better.
        let line = &line[..line.to_ascii_lowercase().find(" or ").unwrap_or(line.len())];
        let lower = line
            .to_lowercase()
            .replace(['-', '_'], " ")
            .replace(" flat", "b")
            .replace(" sharp", "#");
        let words: Vec<&str> = words(&lower).collect();
        let says = |names: &str| names.split(' ').any(|name| words.contains(&name));
        let is_about_tuning = says(TUNING_WORDS) || asks_for_tuning(before);
        // "Open G" may be about a string or a chord, unless it is all that the line says.
        let is_meant = is_about_tuning || words.len() <= 3;

        let spelled = spelled_in(line)
            .filter(|names| is_about_tuning || is_about_player(line) || is_known(names));
        let named =
            || named(&lower, &words).filter(|_| is_meant || says("drop dropped") && says("in"));
        if let Some(names) = spelled.or_else(named) {
            if self.spelled.len() < 64 {
                self.spelled.push((player_number(&lower), names));
            }
        } else if let Some(strings) = single_strings(&lower, &words, is_about_tuning) {
            self.strings.extend(strings.into_iter().take(12 - self.strings.len()));
        } else if let Some(lowered) = lowered_standard(&words).filter(|_| is_meant) {
            self.says_standard = true;
            self.lowered = if self.lowered == 0 { lowered } else { self.lowered };
            if lowered != 0 && lowered != 1 && !says("standard std") {
                return Err(Doubt::OnlyOneNote);
            }
        } else if is_about_tuning && says("standard std normal regular usual estándar padrão") {
            self.says_standard = true;
        } else if steps_down(&lower, &words, is_about_tuning).is_none() {
            let is_setting = words.first().is_some_and(|word| word.starts_with("tuning"))
                || says("retune scordatura")
                || says("tune tuned") && says("down string strings");
            return if is_setting && !asks_for_tuning(&lower) {
                Err(Doubt::NotUnderstood)
            } else {
                Ok(is_setting)
            };
        }
        // In "6th string down a whole step to D" the steps are those of one string.
        if self.strings.is_empty() && self.lowered == 0 {
            self.lowered = steps_down(&lower, &words, is_about_tuning).unwrap_or(0);
        }
        Ok(true)
    }
}

/// Whether a line of note names gives the open strings, and so is not a line of chords.
pub(in crate::read) fn names_strings(line: &str, before: &str) -> bool {
    spelled_in(line).is_some_and(|names| {
        asks_for_tuning(&before.to_lowercase())
            || is_about_player(line)
            || is_known(&names) && words(line).count() <= names.len()
    })
}

/// Whether a line gives a player four strings, as in "Gtr II (E A D G)".
pub(in crate::read) fn names_bass_strings(line: &str) -> bool {
    is_about_player(line) && spelled_in(line).is_some_and(|names| names.len() == 4)
}

fn is_about_player(line: &str) -> bool {
    line.contains('(')
        && ["gtr", "guitar", "bass"].iter().any(|word| has_word(&line.to_lowercase(), word))
}

/// Whether a line, in lower case, is a heading such as "Tuning:" whose value must follow.
fn asks_for_tuning(line: &str) -> bool {
    let is_tuning_word = |word: &str| TUNING_WORDS.split(' ').any(|known| known == word);
    let is_filler = |word: &str| {
        "to low high your the guitar is used as follows".split(' ').any(|known| known == word)
    };
    words(line).any(is_tuning_word)
        && (line.trim_end().ends_with(':')
            || words(line).all(|word| is_tuning_word(word) || is_filler(word)))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_alphanumeric() && !"#♯♭".contains(c)).filter(|word| !word.is_empty())
}

fn is_known(names: &[i32]) -> bool {
    let is = |known: &[i32]| names.iter().map(|name| name.rem_euclid(12)).eq(known.iter().copied());
    is(&STANDARD) || is(&DROP_D) || is(&classes_of(tunings::DADGAD)) || is(&[3, 8, 1, 6, 10, 3])
}

/// Four or more note names in one word, as DADGAD, or in a word each.
fn spelled_in(line: &str) -> Option<Vec<i32>> {
    let mut run = Vec::new();
    let mut follows_title = false;
    for word in words(line).chain(["."]) {
        // In "Drop D: D A D G B E" the first is the tuning's name.
        let is_title =
            ["drop", "dropped", "open"].iter().any(|name| name.eq_ignore_ascii_case(word));
        let is_tunings_name = std::mem::replace(&mut follows_title, is_title);
        match note_name(word).map(|name| vec![name]).or_else(|| spelled(word)) {
            Some(names) if names.len() >= 4 => return Some(names),
            Some(names) if names.len() == 1 && !is_tunings_name => run.extend(names),
            _ if run.len() >= 4 => break,
            _ => run.clear(),
        }
    }
    (4..=12).contains(&run.len()).then_some(run)
}

/// A word made of note names. In `EADGbe` the small b is a note; in `EbAbDbGbBbEb` it is a flat.
fn spelled(word: &str) -> Option<Vec<i32>> {
    let word = match word.len() {
        6 if word.matches('b').count() == 1 => word.to_ascii_uppercase(),
        12 if word.bytes().skip(1).step_by(2).all(|sign| sign == b'B') => word.to_ascii_lowercase(),
        _ => word.to_owned(),
    };
    let (mut names, mut rest) = (Vec::new(), word.as_str());
    while !rest.is_empty() && names.len() < 12 {
        let (name, after) = pitch_class(rest)?;
        names.push(name);
        rest = after.strip_prefix(|c: char| c.is_ascii_digit()).unwrap_or(after);
    }
    // "Head" and "face" are words.
    let is_word =
        names.len() > 1 && names.len() < 6 && word.chars().skip(1).all(char::is_lowercase);
    (rest.is_empty() && !is_word).then_some(names)
}

/// "Open G", or "drop C", in which the other strings keep their intervals of drop D.
fn named(line: &str, words: &[&str]) -> Option<Vec<i32>> {
    let known = NAMED.iter().find(|(name, _)| has_word(line, name));
    known.map(|&(_, tuning)| classes_of(tuning).into()).or_else(|| {
        let note = words.windows(2).find_map(|pair| {
            note_name(pair[1]).filter(|_| matches!(pair[0], "drop" | "dropped"))
        })?;
        Some(DROP_D.map(|name| name + note - DROP_D[0]).into())
    })
}

/// "6th string tuned to D", "low E to D", "(6) = D, (5) = G" or "6ª en Re".
fn single_strings(line: &str, words: &[&str], is_about_tuning: bool) -> Option<Vec<(usize, i32)>> {
    const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];
    const LINKS: &str = "string strings cuerda corda corde saite tuned tune is be must should down up \
        to in en a at on the lowered dropped whole full half step tone one from";
    let string = |word: &str| match word {
        "low" | "lowest" | "bottom" | "sexta" => Some(6),
        "high" | "highest" => Some(1),
        _ => ORDINALS.iter().position(|name| *name == word).map(|index| index + 1).or_else(|| {
            let digits = ["st", "nd", "rd", "th", "a", "ª", "e"]
                .iter()
                .find_map(|end| word.strip_suffix(end));
            digits.unwrap_or(word).parse().ok().filter(|number| (1..=6).contains(number))
        }),
    };
    let names_string = ["string", "strings", "cuerda", "corda", "corde", "saite"]
        .iter()
        .any(|w| words.contains(w));
    let is_terse = words.len() <= 6 && words.first().is_some_and(|word| string(word) == Some(6));
    let has_link = line.contains('=') || ["to", "in", "en"].iter().any(|link| words.contains(link));
    if !(is_about_tuning || names_string && (has_link || words.len() <= 4) || is_terse && has_link)
    {
        return None;
    }
    let mut strings = Vec::new();
    for (index, number) in words.iter().enumerate().filter_map(|(i, word)| Some((i, string(word)?)))
    {
        let is_link = |word: &str| LINKS.split(' ').any(|link| link == word);
        let phrase =
            words[index + 1..].iter().take_while(|word| is_link(word) || note_name(word).is_some());
        // The last note is the new one, as in "from E to D". It lies near the string's own.
        let is_near =
            |name: &i32| matches!((name - STANDARD[6 - number]).rem_euclid(12), 0..=2 | 7..);
        let name = phrase.filter_map(|word| note_name(word)).filter(is_near).last();
        strings.extend(
            name.filter(|name| name.rem_euclid(12) != STANDARD[6 - number])
                .map(|name| (number, name)),
        );
    }
    (!strings.is_empty()).then_some(strings)
}

/// The semitones in "Eb standard", "standard D", "Tuning: Eb" or "tuned down to C#".
fn lowered_standard(words: &[&str]) -> Option<i32> {
    let is_tuning_word = |word: &str| TUNING_WORDS.split(' ').any(|known| known == word);
    let note = words.iter().enumerate().find_map(|(index, word)| {
        let (before, after) =
            (index.checked_sub(1).map_or("", |i| words[i]), words.get(index + 1).copied());
        let is_last = after.is_none_or(|after| matches!(after, "half" | "1" | "capo" | "key"));
        let is_named = matches!(after, Some("standard" | "std" | "tuning"))
            || is_last && (is_tuning_word(before) || before == "standard")
            || is_last
                && matches!(before, "to" | "in")
                && words.iter().any(|word| matches!(*word, "tuned" | "down"));
        note_name(word).filter(|_| is_named && *word != "a")
    })?;
    Some((STANDARD[0] - note).rem_euclid(12)).filter(|&lowered| lowered <= 6)
}

/// The semitones in "half a step down", "down 1 1/2 steps" or "two semitones lower".
fn steps_down(line: &str, words: &[&str], is_about_tuning: bool) -> Option<i32> {
    let says = |names: &str| names.split(' ').any(|name| words.contains(&name));
    let in_semitones =
        says("semitone semitones halfstep fret frets") || line.contains("half steps");
    let in_tones = says("step steps tone tones stepb tono tom");
    let is_down = says("down lower lowered below stepb detune detuned downtuned abajo abaixo");
    if !is_down
        || !(is_about_tuning && in_semitones
            || in_tones
            || says("semitone semitones")
            || is_about_tuning && line.contains("1/2"))
    {
        return None;
    }
    let has_half =
        says("half medio meio") || ["1/2", "½", ".5"].iter().any(|half| line.contains(half));
    let line = line.replace("1/2", " ").replace('½', " ").replace(".5", " ");
    let count =
        [("two 2", 2), ("three 3", 3), ("one 1 whole full", 1)].into_iter().find(|(names, _)| {
            self::words(&line).any(|word| names.split(' ').any(|name| name == word))
        });
    let count = count.map(|(_, count)| count);
    Some(match (in_semitones, has_half) {
        (true, _) => count.unwrap_or(1),
        // "One half step" is one semitone, and "one and a half steps" three.
        (false, true) if says("and steps tones") => 2 * count.unwrap_or(i32::from(says("and"))) + 1,
        (false, true) => 1,
        (false, false) => 2 * count.unwrap_or(1),
    })
}
