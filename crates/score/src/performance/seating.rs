//! Each guitar's stereo position, and the score's volume and pan.

use tirando_guitar::Command;

use super::Played;
use super::commands::{Commands, steps, within};
use crate::{Curve, Note};

/// How far out the outer players sit.
const SPREAD: f32 = 0.55;
/// A guitar with a smaller share of the notes only helps out, and sits with the soloist.
const LEAST_SHARE: f64 = 0.05;

/// What is added to each guitar's pan. Players are placed apart, unless the score has placed them.
pub(super) fn seats(parts: &[Vec<Played>]) -> Vec<f32> {
    let most = parts.iter().map(Vec::len).max().unwrap_or(0);
    let plays =
        |part: &&Vec<Played>| !part.is_empty() && part.len() as f64 >= LEAST_SHARE * most as f64;
    let pans: Vec<f32> =
        parts.iter().filter(plays).map(|part| part[0].note().pan.at(part[0].onset)).collect();
    if pans.len() < 2 || pans.iter().any(|&pan| (pan - pans[0]).abs() > SPREAD / 2.0) {
        return vec![0.0; parts.len()];
    }
    let mut places =
        (0..).map(|place| SPREAD * (2.0 * place as f32 / (pans.len() - 1) as f32 - 1.0));
    parts.iter().map(|part| plays(&part).then(|| places.next()).flatten().unwrap_or(0.0)).collect()
}

/// Sends the guitar's pan, and its volume if all notes share one; says whether they do.
///
/// A volume for the whole guitar also takes in the body and the strings that answer in sympathy.
pub(super) fn mix(part: &[Played], seat: f32, commands: &mut Commands) -> bool {
    let pan = |pan| Command::Pan(within(seat + pan, -1.0, 1.0));
    follow(part, |note| &note.pan, pan, Command::Pan(0.0), commands);
    let identity = |played: &Played| played.note().volume.identity();
    let one_volume = part.iter().all(|played| identity(played) == identity(&part[0]));
    if one_volume {
        let volume = |volume| Command::Amplitude(within(volume, 0.0, Command::MAX_AMPLITUDE));
        follow(part, |note| &note.volume, volume, Command::Amplitude(1.0), commands);
    }
    one_volume
}

/// Follows the curve of whichever note started last.
fn follow(
    part: &[Played],
    curve: fn(&Note) -> &Curve,
    command: impl Fn(f32) -> Command,
    mut in_force: Command,
    commands: &mut Commands,
) {
    let last_end = part.iter().map(|played| played.held).fold(0.0, f64::max);
    for (index, played) in part.iter().enumerate() {
        let start = played.note().start;
        let until = part.get(index + 1).map_or(last_end, |next| next.note().start);
        if until == start && index + 1 < part.len() {
            continue;
        }
        for (seconds, value) in steps(curve(played.note()), start, until) {
            if std::mem::replace(&mut in_force, command(value)) != in_force {
                // The first value is in force from the start, so that it needs no time to settle.
                commands
                    .send(if seconds == part[0].note().start { 0.0 } else { seconds }, in_force);
            }
        }
    }
}
