//! The tuning, from the names at the left of the staves or from words above them.

use tirando_guitar::tunings;

use super::players::Player;
use crate::Part;
use crate::read::page::StatedTuning;
use crate::read::text::{note_name, pitch_class};

/// A guitar with further bass strings, on down in fourths.
const LONG_GUITAR: [f32; 12] =
    [64.0, 59.0, 55.0, 50.0, 45.0, 40.0, 35.0, 30.0, 25.0, 20.0, 15.0, 10.0];
/// What else the names are compared with to find their octaves.
const OTHERS: [&[f32]; 4] =
    [&tunings::BASS, &tunings::FIVE_STRING_BASS, &tunings::UKULELE, &tunings::BANJO];

/// The pitches nearest to a usual tuning that have these names, and how far they lie from it.
fn nearest(names: &[i32]) -> (i32, Vec<f32>) {
    let guitar = (0..=6usize.saturating_sub(names.len()))
        .filter_map(|first| LONG_GUITAR.get(first..first + names.len()));
    let others = OTHERS.into_iter().filter(|usual| usual.len() == names.len());
    let fit = |usual: &[f32]| {
        // Strings are tuned down further than up.
        let moves = names
            .iter()
            .zip(usual)
            .map(|(name, usual)| (name - *usual as i32 + 7).rem_euclid(12) - 7);
        let pitches = moves.clone().zip(usual).map(|(by, usual)| usual + by as f32);
        (moves.map(i32::abs).sum(), pitches.collect())
    };
    // G D A E is a bass before it is the lower four strings of a guitar.
    others.chain(guitar).map(fit).min_by_key(|&(distance, _)| distance).unwrap_or_default()
}

pub(in crate::read) fn is_bass(part: &Part) -> bool {
    part.tuning.as_deref().is_some_and(tunings::is_bass)
}

/// The tuning of a six-string guitar, if the page's words give another than the standard one.
pub(in crate::read) fn stated_guitar_tuning(stated: &StatedTuning) -> Option<Vec<f32>> {
    from_words(stated, 1, &tunings::GUITAR)
}

fn from_words(stated: &StatedTuning, player: u32, usual: &[f32]) -> Option<Vec<f32>> {
    let usual_names: Vec<i32> = usual.iter().rev().map(|&pitch| pitch as i32).collect();
    let said = stated.of(Some(player), &usual_names)?;
    // Some list the strings from the highest down.
    let falling: Vec<i32> = said.iter().rev().copied().collect();
    let (rising, falling) = (nearest(&falling), nearest(&said));
    Some(if falling.0 + 4 < rising.0 { falling.1 } else { rising.1 })
}

/// The tuning with string 1 first, and whether the staves have their lowest string on top. `above`
/// are the lines over the player's first stave.
pub(super) fn choose(player: &Player, above: &[String], stated: &StatedTuning) -> (Vec<f32>, bool) {
    let strings = player.labels.len();
    let usual = if (4..tunings::GUITAR.len()).contains(&strings) {
        &tunings::FIVE_STRING_BASS[..]
    } else {
        &LONG_GUITAR[..]
    };
    let standard = usual[..strings].to_vec();
    let (mut tuning, mut is_upside_down) = (standard.clone(), player.labels[strings - 1] == "1");
    let label = |label: &String| {
        let with_octave =
            || pitch_class(label).map(|(name, octave)| (name, octave.parse::<i32>().ok()));
        note_name(label).map(|name| (name, None)).or_else(with_octave)
    };
    if let Some(labels) = player.labels.iter().map(label).collect::<Option<Vec<_>>>() {
        let mut names: Vec<i32> = labels.iter().map(|&(name, _)| name).collect();
        let upright = nearest(&names);
        names.reverse();
        let reversed = nearest(&names);
        // Four names that rise in fourths are also a mandolin's, unless a heading says bass.
        is_upside_down = (strings >= 6 || player.is_called_bass)
            && reversed.0 <= 2
            && upright.0 > 2 * strings as i32;
        tuning = if is_upside_down { reversed.1 } else { upright.1 };
        let exact = labels.iter().map(|&(name, octave)| Some((12 * (octave? + 1) + name) as f32));
        // A digit after the name may also be the string's number.
        let is_plausible =
            |exact: &Vec<f32>| exact.iter().zip(&tuning).all(|(a, b)| (a - b).abs() <= 12.0);
        if let Some(exact) =
            exact.collect::<Option<Vec<_>>>().filter(|exact| !is_upside_down && is_plausible(exact))
        {
            tuning = exact;
        }
    }
    // Many leave the standard names on the staves whatever the tuning.
    if tuning == standard {
        let stated = stated.with(above);
        tuning = from_words(&stated, player.number, &standard).unwrap_or(tuning);
    }
    (tuning, is_upside_down)
}
