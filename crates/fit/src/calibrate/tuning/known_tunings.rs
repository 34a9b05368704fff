//! Recognizes a tuning from the pitches that were played. Tunings are MIDI pitches, string 1 first.

use std::collections::BTreeSet;

use tirando_guitar::tunings::{
    BASS, DROP_D, DROP_D_BASS, EIGHT_STRING, FIVE_STRING_BASS, GUITAR, LOW_G_UKULELE, SEVEN_STRING,
    SIX_STRING_BASS, UKULELE,
};

/// Each tuning, commonest first, with the most semitones by which players lower it.
const KNOWN: [(&[f32], u8); 10] = [
    (&GUITAR, 5),
    (&DROP_D, 4),
    (&BASS, 2),
    (&UKULELE, 1),
    (&LOW_G_UKULELE, 0),
    (&DROP_D_BASS, 2),
    (&FIVE_STRING_BASS, 2),
    (&SEVEN_STRING, 2),
    (&EIGHT_STRING, 2),
    (&SIX_STRING_BASS, 0),
];

pub(crate) fn is_usual_open(pitch: f32) -> bool {
    [&GUITAR[..], &BASS, &UKULELE].iter().any(|tuning| tuning.contains(&pitch))
}

/// Whether these pitches are three or more of a guitar's usual open strings.
pub(crate) fn are_some_guitar_strings(pitches: &[f32]) -> bool {
    pitches.len() >= 3 && pitches.iter().all(|pitch| GUITAR.contains(pitch))
}

fn shifted(tuning: &[f32], semitones: f32) -> Vec<f32> {
    tuning.iter().map(|pitch| pitch + semitones).collect()
}

/// The tuning and the capo's fret, if these rising pitches are an instrument's open strings.
pub(crate) fn of_open_strings(pitches: &[f32]) -> Option<(Vec<f32>, u8)> {
    let lacking = |tuning: &[f32]| {
        pitches.iter().all(|pitch| tuning.contains(pitch)).then(|| tuning.len() - pitches.len())
    };
    let known = |most_lacking: usize| {
        let mut tunings = (0..=5).flat_map(|down: u8| {
            let lowered = KNOWN.iter().filter(move |(_, most)| down <= *most);
            lowered.map(move |(tuning, _)| shifted(tuning, -f32::from(down)))
        });
        let fits = |tuning: &Vec<f32>| lacking(tuning).is_some_and(|count| count <= most_lacking);
        tunings.find(fits).filter(|_| pitches.len() >= 4).map(|tuning| (tuning, 0))
    };
    // Strings would break if they were tuned up by much, so a raised guitar has a capo.
    let capo = (1..=7).find(|&fret: &u8| lacking(&shifted(&GUITAR, fret.into())) == Some(0));
    // DADGAD and the open tunings are six strings, mostly in fourths and fifths.
    let steps = || pitches.windows(2).map(|pair| pair[1] - pair[0]);
    let is_open_tuning = pitches.len() == 6
        && (33.0..=43.0).contains(&pitches[0])
        && steps().all(|step| step <= 9.0)
        && steps().filter(|&step| step == 5.0 || step == 7.0).count() >= 3;
    known(0)
        .or(capo.map(|fret| (GUITAR.to_vec(), fret)))
        .or_else(|| is_open_tuning.then(|| (pitches.iter().rev().copied().collect(), 0)))
        .or_else(|| known(1))
}

/// The commonest tuning that reaches the lowest of these rising pitches.
pub(crate) fn of_range(pitches: &[f32]) -> Vec<f32> {
    let (lowest, middle) = (pitches[0], pitches[pitches.len() / 2]);
    let down_to = |tuning: &[f32]| shifted(tuning, (lowest - tuning[tuning.len() - 1]).min(0.0));
    let is_bass_range = middle <= 51.0 && pitches[pitches.len() - 1] <= 67.0;
    match lowest as u8 {
        60 if pitches.len() >= 8 => UKULELE.to_vec(),
        39.. => down_to(&GUITAR),
        36.. => down_to(&DROP_D),
        35 => SEVEN_STRING.to_vec(),
        27.. if is_bass_range => down_to(&BASS),
        26 if is_bass_range => DROP_D_BASS.to_vec(),
        _ if is_bass_range => down_to(&FIVE_STRING_BASS),
        // One stray low note is more likely a chord than an eighth string.
        _ if pitches.get(1).is_some_and(|&next| next < 40.0) => down_to(&EIGHT_STRING),
        _ => GUITAR.to_vec(),
    }
}

/// Whether these rising pitches, which may be a tune, bear out the tuning that they are given.
pub(crate) fn are_conclusive(pitches: &[f32]) -> bool {
    let tuning = of_range(pitches);
    let classes: BTreeSet<i32> = pitches.iter().map(|&pitch| pitch as i32 % 12).collect();
    let has_all = |tuning: &[f32]| tuning.iter().all(|open| pitches.contains(open));
    let has_open_strings = has_all(&tuning);
    if KNOWN.iter().any(|(known, _)| known.len() == pitches.len() && has_all(known)) {
        true
    } else if tuning == UKULELE {
        // A guitar's tune in C major has them too, but it has only the seven notes of its key.
        has_open_strings && classes.len() > 7
    } else {
        // A bass line may also have E2 as its lowest note, but it stays under middle C.
        let spans_guitar = pitches[0] == GUITAR[5] && pitches[pitches.len() - 1] > 60.0;
        let spans_bass = tuning == BASS && pitches[0] == BASS[3];
        has_open_strings || spans_guitar || spans_bass
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rising(pitches: &[u8]) -> Vec<f32> {
        pitches.iter().copied().map(f32::from).collect()
    }

    #[test]
    fn open_strings_give_their_tuning() {
        for (heard, tuning, capo) in [
            (&[39, 44, 49, 54, 58, 63][..], &[63, 58, 54, 49, 44, 39][..], 0),
            (&[38, 45, 50, 55, 57, 62], &[62, 57, 55, 50, 45, 38], 0),
            (&[38, 43, 50, 55, 59, 62], &[62, 59, 55, 50, 43, 38], 0),
            (&[38, 45, 50, 59, 64], &[64, 59, 55, 50, 45, 38], 0),
            (&[43, 48, 53, 58, 62, 67], &[64, 59, 55, 50, 45, 40], 3),
            (&[60, 64, 67, 69], &[69, 64, 60, 67], 0),
            (&[23, 28, 33, 38, 43], &[43, 38, 33, 28, 23], 0),
            (&[35, 40, 45, 50, 55, 59, 64], &[64, 59, 55, 50, 45, 40, 35], 0),
        ] {
            assert_eq!(of_open_strings(&rising(heard)), Some((rising(tuning), capo)));
        }
    }

    #[test]
    fn other_notes_give_the_commonest_tuning_that_has_them() {
        for (heard, tuning) in [
            (&[40, 46, 49, 55, 58, 64][..], &GUITAR[..]),
            (&[40, 44, 48, 52, 56, 60], &GUITAR),
            (&[28, 40, 52, 57, 64, 76], &GUITAR),
            (&[38, 41, 50, 70], &DROP_D),
            (&[28, 39, 51], &BASS),
            (&[24, 30, 41], &FIVE_STRING_BASS),
        ] {
            assert_eq!(of_open_strings(&rising(heard)), None, "{heard:?}");
            assert_eq!(of_range(&rising(heard)), tuning, "{heard:?}");
        }
    }
}
