//! The usual tunings, as the MIDI pitches of the open strings, string 1 first. Tirando's other crates
//! share this module, and it may change in any release.

pub const GUITAR: [f32; 6] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0];
pub const DROP_D: [f32; 6] = [64.0, 59.0, 55.0, 50.0, 45.0, 38.0];
pub const DOUBLE_DROP_D: [f32; 6] = [62.0, 59.0, 55.0, 50.0, 45.0, 38.0];
pub const DADGAD: [f32; 6] = [62.0, 57.0, 55.0, 50.0, 45.0, 38.0];
pub const OPEN_A: [f32; 6] = [64.0, 61.0, 57.0, 52.0, 45.0, 40.0];
pub const OPEN_C: [f32; 6] = [64.0, 60.0, 55.0, 48.0, 43.0, 36.0];
pub const OPEN_D: [f32; 6] = [62.0, 57.0, 54.0, 50.0, 45.0, 38.0];
pub const OPEN_D_MINOR: [f32; 6] = [62.0, 57.0, 53.0, 50.0, 45.0, 38.0];
pub const OPEN_E: [f32; 6] = [64.0, 59.0, 56.0, 52.0, 47.0, 40.0];
pub const OPEN_G: [f32; 6] = [62.0, 59.0, 55.0, 50.0, 43.0, 38.0];
pub const OPEN_G_MINOR: [f32; 6] = [62.0, 58.0, 55.0, 50.0, 43.0, 38.0];
pub const LUTE: [f32; 6] = [64.0, 59.0, 54.0, 50.0, 45.0, 40.0];
pub const SEVEN_STRING: [f32; 7] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0, 35.0];
pub const EIGHT_STRING: [f32; 8] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0, 35.0, 30.0];

pub const BASS: [f32; 4] = [43.0, 38.0, 33.0, 28.0];
pub const DROP_D_BASS: [f32; 4] = [43.0, 38.0, 33.0, 26.0];
pub const FIVE_STRING_BASS: [f32; 5] = [43.0, 38.0, 33.0, 28.0, 23.0];
pub const SIX_STRING_BASS: [f32; 6] = [48.0, 43.0, 38.0, 33.0, 28.0, 23.0];

pub const UKULELE: [f32; 4] = [69.0, 64.0, 60.0, 67.0];
pub const LOW_G_UKULELE: [f32; 4] = [69.0, 64.0, 60.0, 55.0];
pub const BANJO: [f32; 5] = [62.0, 59.0, 55.0, 50.0, 67.0];

/// Whether these are the strings of a bass: none is higher than a six-string bass's C3, even if
/// that is tuned a little sharp.
pub fn is_bass(tuning: &[f32]) -> bool {
    !tuning.is_empty() && tuning.iter().all(|&open| open < SIX_STRING_BASS[0] + 1.0)
}

/// Whether these are the strings of a ukulele: four, from G3 to B4.
pub fn is_ukulele(tuning: &[f32]) -> bool {
    tuning.len() == 4 && tuning.iter().all(|open| (55.0..=71.0).contains(open))
}
