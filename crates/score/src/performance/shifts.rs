//! The sound of the left hand as it changes position.

use tirando_guitar::{Command, StringCommand};

use super::Played;
use super::commands::{Commands, within};

/// The fingers reach this many frets beyond the lowest without a shift.
const REACH_FRETS: u8 = 4;
/// A shift takes this long, or half the time between its chords if that is less.
const SHIFT_SECONDS: f64 = 0.09;
/// With more time than this, the hand lifts off the strings and moves silently.
const MAX_GAP_SECONDS: f64 = 0.5;

/// Where the hand has to move, its finger on the lowest stopped string glides along that string.
pub(super) fn send(part: &[Played], commands: &mut Commands) {
    // The lowest and highest fret since the last shift, and the last chord's lowest stopped string.
    let (mut range, mut last): (Option<(u8, u8)>, Option<&Played>) = (None, None);
    for chord in part.chunk_by(Played::is_with) {
        let stopped = || chord.iter().filter(|played| played.fingered.fret > 0);
        let frets = || stopped().map(|played| played.fingered.fret);
        let Some((low, high)) = frets().min().zip(frets().max()) else { continue };
        let (old_low, old_high) = range.unwrap_or((low, high));
        range = Some((low.min(old_low), high.max(old_high)));
        if high.max(old_high) - low.min(old_low) > REACH_FRETS {
            range = Some((low, high));
            let arrival = chord.iter().map(|played| played.onset).fold(f64::MAX, f64::min);
            let is_slid = chord.iter().any(|played| played.note().techniques.legato.is_some());
            if let Some(from) =
                last.filter(|from| !is_slid && arrival - from.held < MAX_GAP_SECONDS)
            {
                let frets = f32::from(low.abs_diff(old_low).max(high.abs_diff(old_high)));
                let seconds = SHIFT_SECONDS.min((arrival - from.onset) / 2.0);
                let shift =
                    StringCommand::Shift { frets, seconds: within(seconds as f32, 0.01, 1.0) };
                if frets > 1.0 {
                    commands.send(arrival - seconds, Command::String(from.fingered.string, shift));
                }
            }
        }
        last = stopped().max_by_key(|played| played.fingered.string);
    }
}
