//! Text from files, made fit to show.

/// Longer than any real title; it keeps a message to one readable line.
const MAX_TITLE_CHARS: usize = 120;

/// A name or title on one line, without control characters. None if nothing is left.
pub(super) fn one_line(text: &str) -> Option<String> {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty());
    let line: String = words
        .flat_map(|word| [" ", word])
        .skip(1)
        .flat_map(str::chars)
        .take(MAX_TITLE_CHARS)
        .collect();
    (!line.is_empty()).then_some(line)
}

/// A name in a binary file. These do not state their encoding, and names do not change the sound.
pub(super) fn name(bytes: &[u8]) -> Option<String> {
    one_line(&tirando_guitar::decode_text(bytes))
}

/// A count with its noun: "1 note", "2 notes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A list with commas, cut where it would no longer be read.
pub fn listed(items: &[String]) -> String {
    const MAX_ITEMS: usize = 16;
    match items.split_at_checked(MAX_ITEMS) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

/// Whether a word or phrase stands in the text, and not as part of a longer word.
pub fn has_word(text: &str, word: &str) -> bool {
    text.match_indices(word).any(|(start, _)| {
        let (before, after) = (&text[..start], &text[start + word.len()..]);
        !before.ends_with(char::is_alphabetic) && !after.starts_with(char::is_alphabetic)
    })
}

/// The numbers that stand in a text.
pub(super) fn numbers(text: &str) -> impl Iterator<Item = f64> {
    let runs = text.split(|c: char| !c.is_ascii_digit() && c != '.');
    runs.filter_map(|run| run.trim_matches('.').parse().ok())
}

/// The note name at the start of a text, as semitones above C, and the text after it.
pub(super) fn pitch_class(text: &str) -> Option<(i32, &str)> {
    let letter = text.chars().next()?.to_ascii_uppercase();
    let step = i32::from(tirando_guitar::note_names::natural(letter)?);
    let rest = &text[1..];
    let sharp = rest.strip_prefix(['#', '♯']).map(|rest| (step + 1, rest));
    sharp.or(rest.strip_prefix(['b', '♭']).map(|rest| (step - 1, rest))).or(Some((step, rest)))
}

/// The fret in words such as "capo 2", "capo on the 3rd fret" or "capo III", in lower case.
pub(super) fn capo_in(text: &str) -> Option<u8> {
    const ROMAN: &str = "i ii iii iv v vi vii viii ix x xi xii";
    const ORDINAL: &str = "first second third fourth fifth sixth seventh eighth ninth tenth";
    const FILLERS: [&str; 14] =
        ["", "on", "at", "the", "fret", "fr", "in", "en", "traste", "al", "na", "d", "ed", "to"];
    let mut names = ["capotraste", "capodastre", "capotasto", "capo", "cejilla", "kapo"].iter();
    let (before, after) = names.find_map(|name| text.split_once(name))?;
    let last_words = before.rsplit(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_denied =
        last_words.take(2).any(|word| ["no", "without", "da", "sin", "sem"].contains(&word));
    // In "Study No. 5, capo 2" the word is short for number.
    if is_denied && !before.contains("no.") {
        return None;
    }
    let fret = |word: &str| {
        let spelled = |names: &str| Some(names.split(' ').position(|name| name == word)? as u8 + 1);
        let digits = word.trim_end_matches(char::is_alphabetic).parse().ok();
        digits.or(spelled(ROMAN)).or(spelled(ORDINAL)).filter(|&fret| fret <= 24)
    };
    let words = |text| str::split(text, |c: char| !c.is_alphanumeric());
    let named = |word: &&str| !FILLERS.contains(word);
    let ahead = || words(before).rfind(named).filter(|_| has_word(before, "fret"));
    words(after).find(named).and_then(fret).or_else(|| ahead().and_then(fret))
}

/// Whether a name is "N.C.", the sign for no chord.
pub(super) fn is_no_chord(name: &str) -> bool {
    ["n.c.", "n.c", "nc", "n/c", "nc.", "tacet"].iter().any(|sign| sign.eq_ignore_ascii_case(name))
}

/// A word that is one note's name, as a letter or as do, re, mi, in semitones above C.
pub(super) fn note_name(word: &str) -> Option<i32> {
    let syllables =
        [("sol", 7), ("do", 0), ("re", 2), ("ré", 2), ("mi", 4), ("fa", 5), ("la", 9), ("si", 11)];
    let lower = word.to_lowercase();
    let sung = syllables.iter().find_map(|(name, class)| Some((*class, lower.strip_prefix(name)?)));
    match sung.or(pitch_class(&lower))? {
        (class, "") => Some(class),
        (class, "#") if sung.is_some() => Some(class + 1),
        (class, "b") if sung.is_some() => Some(class - 1),
        _ => None,
    }
}

/// The number in words such as "gtr ii" or "guitar 2", in lower case.
pub(super) fn player_number(text: &str) -> Option<u32> {
    let mut words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let attached = words.find_map(|word| {
        ["gtrs", "gtr", "guitarra", "guitars", "guitar", "gt"]
            .iter()
            .find_map(|name| word.strip_prefix(name))
    })?;
    let number = if attached.is_empty() { words.next()? } else { attached };
    let spelled = |names: [&str; 4]| {
        names.iter().position(|name| *name == number).map(|index| index as u32 + 1)
    };
    let number = number
        .parse()
        .ok()
        .or(spelled(["i", "ii", "iii", "iv"]))
        .or(spelled(["one", "two", "three", "four"]));
    number.filter(|number| (1..=8).contains(number))
}
