//! A short piece for any tuning: four arpeggios and a last chord.

use tirando_guitar::{Command, Guitar, Instrument, dynamics_from_velocity, tunings};

pub(super) const RATE: u32 = 44_100;
const NOTE_SECONDS: f64 = 0.27;
/// The chords I, vi, IV and V, as semitones above the key, each with its root first.
const CHORDS: [[i32; 3]; 4] = [[0, 4, 7], [9, 0, 4], [5, 9, 0], [7, 11, 2]];
/// The order in which the four sounding strings of a chord are plucked, 0 being its bass.
const PATTERN: [usize; 8] = [0, 1, 2, 3, 2, 1, 2, 1];

/// The piece in stereo, interleaved. `None` if the instrument cannot be played.
pub(super) fn render(instrument: &Instrument) -> Option<Vec<f64>> {
    let mut guitar = Guitar::new(instrument, RATE).ok()?;
    let mut strings: Vec<(u8, i32)> =
        (1..).zip(instrument.tuning()).map(|(n, pitch)| (n, pitch as i32)).collect();
    strings.sort_by_key(|string| string.1);
    // G on a guitar, whose open strings suit that key. A ukulele gets C.
    let key = if strings[0].1 >= 55 { strings[0].1 } else { strings[0].1 + 3 };
    let is_bass = tunings::is_bass(&instrument.tuning());
    let shape = |chord: [i32; 3]| {
        let stop = |&(string, open): &(u8, i32), tones: &[i32]| {
            (
                string,
                tones.iter().map(|tone| (key + tone - open).rem_euclid(12)).min().unwrap_or(0)
                    as u8,
            )
        };
        let (low, high) = strings.split_at(strings.len().saturating_sub(3).max(1));
        let bass = low.iter().map(|string| stop(string, &chord[..1])).min_by_key(|stop| stop.1);
        bass.into_iter().chain(high.iter().map(|string| stop(string, &chord))).collect::<Vec<_>>()
    };

    let mut sound = Vec::new();
    let mut play = |(string, fret): (u8, u8), velocity: f32, seconds: f64, damps: bool| {
        let others = strings
            .iter()
            .filter(|other| damps && other.0 != string)
            .map(|other| Command::damp(other.0));
        let pluck = [
            Command::Dynamics(dynamics_from_velocity(velocity)),
            Command::fret(string, fret),
            Command::pluck(string),
        ];
        others.chain(pluck).try_for_each(|command| guitar.apply(command)).ok()?;
        let frames = (seconds * f64::from(RATE)) as usize;
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        guitar.render(&mut left, &mut right);
        sound.extend(
            left.into_iter()
                .zip(right)
                .flat_map(|(left, right)| [f64::from(left), f64::from(right)]),
        );
        Some(())
    };
    for stops in CHORDS.map(shape) {
        for index in PATTERN {
            // Chords are muddy on a bass, so it plays one note at a time.
            play(
                stops[index % stops.len()],
                if index == 0 { 96.0 } else { 86.0 },
                NOTE_SECONDS,
                is_bass || index == 0,
            )?;
        }
    }
    let mut last = shape(CHORDS[0]);
    last.truncate(if is_bass { 1 } else { last.len() });
    for (index, &stop) in last.iter().enumerate() {
        play(stop, 92.0, if index + 1 == last.len() { 3.0 } else { 0.04 }, index == 0)?;
    }
    Some(sound)
}
