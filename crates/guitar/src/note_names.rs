//! The names of notes, as guitarists spell them. Tirando's other crates share this module, and it
//! may change in any release.

#[cfg(target_os = "none")]
use crate::bare::*;

const NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B"];

/// The name of a MIDI key without its octave, such as `F#`.
pub fn class_name(key: i32) -> &'static str {
    NAMES[key.rem_euclid(12) as usize]
}

/// The name of a MIDI key in a chord's name, where `Ab` is commoner than `G#`.
pub fn chord_note_name(key: i32) -> &'static str {
    match class_name(key) {
        "G#" => "Ab",
        name => name,
    }
}

/// The name of the key nearest to a MIDI pitch, such as `F#2`.
pub fn pitch_name(pitch: f32) -> String {
    let key = pitch.round() as i32;
    format!("{}{}", class_name(key), key.div_euclid(12) - 1)
}

/// The semitones from C up to the note with this capital letter. H is the German B.
pub fn natural(letter: char) -> Option<u8> {
    let letter = if letter == 'H' { 'B' } else { letter };
    NAMES.iter().position(|name| name.chars().eq([letter])).map(|semitones| semitones as u8)
}
