//! What the text above the music says: title, tuning, capo, tempo, time and strumming pattern.

use tirando_hand::chord::Pattern;

use super::{Heading, StatedTuning, TextLine};
use crate::read::text::{capo_in, has_word, numbers, one_line};

/// Settings are short. A longer line is prose, or is not text at all.
const MAX_LINE_BYTES: usize = 400;

#[derive(Debug, Default)]
pub(in crate::read) struct Header {
    pub title: Option<String>,
    pub tuning: StatedTuning,
    pub capo: u8,
    /// Quarter notes a minute.
    pub bpm: Option<f64>,
    pub time: Option<(u8, u8)>,
    pub pattern: Option<Pattern>,
    pub let_ring: bool,
}

impl Header {
    /// `first_music` is the index of the first line that is played. After it, only a line that
    /// starts with "tuning" or "capo" counts, and only if the header had none.
    pub(in crate::read) fn read(
        lines: &[TextLine],
        first_music: usize,
        warnings: &mut Vec<String>,
    ) -> Self {
        let mut header = Self::default();
        let (mut heading, mut capo, mut suggested, mut unread) = (None, None, None, None);
        let mut before = String::new();
        for (index, line) in lines.iter().enumerate() {
            let text = line.text.trim().trim_start_matches(['#', ';', '*', ' ']);
            if text.is_empty() || text.len() > MAX_LINE_BYTES {
                continue;
            }
            let lower = text.to_lowercase();
            let before = std::mem::replace(&mut before, lower.clone());
            let is_late = index >= first_music;
            if !is_late || lower.starts_with("capo") {
                let fret = capo_in(&lower);
                match fret.filter(|_| is_suggestion(&lower)) {
                    Some(fret) => suggested = suggested.or(Some((line.number, fret))),
                    None => capo = capo.or(fret),
                }
            }
            let awaits_tuning = header.tuning.is_empty()
                && (lower.starts_with("tuning") || before.starts_with("tuning"));
            let read = if !is_late || awaits_tuning {
                header.tuning.read(text, &before)
            } else {
                Ok(false)
            };
            unread = unread.or(read.err().map(|doubt| (line.number, doubt)));
            let is_tuning = read != Ok(false);
            if is_late {
                continue;
            }
            let (key, value) = text.split_once(':').unwrap_or(("", text));
            if ["title", "song"].iter().any(|name| key.trim().eq_ignore_ascii_case(name)) {
                header.title = header.title.or(one_line(value));
                continue;
            }
            let (bpm, time) = (bpm(&lower), time(&lower));
            let is_setting =
                is_tuning || bpm.is_some() || time.is_some() || has_word(&lower, "capo");
            let is_words = line.text.trim_start().starts_with(char::is_alphanumeric);
            if !is_setting && key.is_empty() && is_words && Heading::parse(text).is_none() {
                heading = heading.or(one_line(text));
            }
            header.bpm = header.bpm.or(bpm);
            header.time = header.time.or(time);
            if key.to_lowercase().contains("strum") || key.is_empty() && before.contains("strum") {
                header.pattern = header.pattern.or(pattern(value));
            }
            header.let_ring |= has_word(&lower, "ring")
                && (has_word(&lower, "throughout") || has_word(&lower, "let all"));
        }
        if let Some((line, fret)) = suggested.filter(|_| capo.is_none()) {
            warnings.push(format!(
                "line {line}: a capo at fret {fret} is only suggested, and is not used"
            ));
        }
        if let Some((line, doubt)) = unread.filter(|(_, doubt)| header.tuning.is_open_to(*doubt)) {
            warnings.push(format!("line {line}: {doubt}"));
        }
        Self { title: header.title.or(heading), capo: capo.unwrap_or(0), ..header }
    }
}

/// Whether a line, in lower case, leaves the capo to the player.
fn is_suggestion(line: &str) -> bool {
    const ANYWHERE: &str = "optional optionally opcional if suggest suggests suggested";
    const BEFORE: &str = "or can could may might try recommend sometimes original originally";
    let (before, _) = line.split_once("capo").unwrap_or_default();
    let any = |text, words: &str| words.split(' ').any(|word| has_word(text, word));
    any(line, ANYWHERE) || any(before, BEFORE) || has_word(line, "to sing")
}

/// "Tempo: 96", "96 bpm" or "q = 96", in lower case.
pub(in crate::read) fn bpm(line: &str) -> Option<f64> {
    let before = line.split_once("bpm").and_then(|(before, _)| {
        numbers(before).last().filter(|_| before.trim_end().ends_with(|c: char| c.is_ascii_digit()))
    });
    let after = ["tempo", "bpm", "♩", "q=", "q ="]
        .iter()
        .find_map(|word| numbers(line.split_once(word)?.1).next());
    before.or(after).filter(|tempo| (10.0..=1000.0).contains(tempo))
}

/// "Time: 3/4", or "3/4" alone, in lower case.
pub(in crate::read) fn time(line: &str) -> Option<(u8, u8)> {
    let is_meant = ["time", "meter", "metre", "takt", "compás"].iter().any(|w| has_word(line, w));
    let words = line.split(|c: char| !c.is_alphanumeric() && c != '/').filter(|w| !w.is_empty());
    let is_alone = words.clone().count() == 1;
    words.filter(|_| is_meant || is_alone).find_map(|word| {
        let (beats, unit) = word.split_once('/')?;
        let time = (beats.parse().ok()?, unit.parse().ok()?);
        matches!(time, (2..=16, 2 | 4 | 8 | 16)).then_some(time)
    })
}

/// A pattern with its waits written, or only its strokes, as in "D DU UDU". The hand moves down on
/// each beat and up between beats, which gives such strokes their places.
fn pattern(text: &str) -> Option<Pattern> {
    let strokes =
        text.to_uppercase().replace("DOWN", "D").replace("UP", "U").replace([' ', ','], "");
    if strokes.len() < 3 || !strokes.chars().all(|letter| "DUX-._|".contains(letter)) {
        return None;
    }
    let is_joined = strokes.split('-').all(|stroke| stroke.len() == 1);
    if !is_joined && strokes.contains(['-', '.', '_']) && [6, 8, 12, 16].contains(&strokes.len()) {
        return strokes.parse().ok();
    }
    let mut steps = String::new();
    for stroke in strokes.chars().filter(char::is_ascii_alphabetic) {
        if (stroke == 'U') != (steps.len() % 2 == 1) {
            steps.push('-');
        }
        steps.push(stroke);
    }
    let length =
        [8, 16].into_iter().find(|length| (length - 3..=*length).contains(&steps.len()))?;
    format!("{steps:-<length$}").parse().ok()
}
