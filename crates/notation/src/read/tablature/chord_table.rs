//! A stave under "Chords used:", which shows shapes and is not to be played.

use tirando_hand::chord::Chord;

use super::staves::{self, FEWEST_STRINGS, Stave};
use crate::read::page::TextLine;
use crate::read::text::has_word;

/// The heading is at most this many lines over the stave.
const HEADING_LINES: usize = 4;

/// Puts each such stave into words, as in `G = 3-2-0-0-0-3`.
pub(in crate::read) fn rewrite_chord_tables(page: &mut [TextLine]) {
    let is_heading = |line: &TextLine| {
        let text = line.text.to_lowercase();
        let is_short = text.split_whitespace().count() <= 4;
        let says = |words: &[&str]| words.iter().any(|word| has_word(&text, word));
        is_short
            && says(&["chords", "chord"])
            && (says(&["used", "shapes", "diagrams"])
                || text.trim_matches([' ', ':', '[', ']']) == "chords")
    };
    if !page.iter().any(is_heading) {
        return;
    }
    for stave in staves::find(page) {
        let first = stave.range.start;
        let has_heading = page[first.saturating_sub(HEADING_LINES)..first].iter().any(is_heading);
        // A page with nothing after its chords means them to be played.
        let has_song =
            page[stave.range.end..].iter().filter(|line| !line.is_blank()).nth(1).is_some();
        if let Some(shapes) = shapes(&stave).filter(|_| has_heading && has_song) {
            page[first - 1..stave.range.end].iter_mut().for_each(|line| line.text.clear());
            page[first].text = shapes;
        }
    }
}

/// None unless each string has one fret or x for each name over the stave.
fn shapes(stave: &Stave) -> Option<String> {
    let names = Vec::from_iter(stave.above.first()?.split_whitespace());
    let mut shapes = vec![Vec::new(); names.len()];
    for line in stave.lines.iter().rev() {
        let frets = line.cells.split(|cell| "-| ".contains(*cell)).filter(|fret| !fret.is_empty());
        let frets = Vec::from_iter(frets.map(String::from_iter));
        if frets.len() != names.len() {
            return None;
        }
        shapes.iter_mut().zip(frets).for_each(|(shape, fret)| shape.push(fret));
    }
    let is_table = stave.lines.len() >= FEWEST_STRINGS
        && names.iter().any(|name| name.parse::<Chord>().is_ok());
    let defined =
        names.iter().zip(shapes).map(|(name, shape)| format!("{name} = {}", shape.join("-")));
    is_table.then(|| Vec::from_iter(defined).join("; "))
}
