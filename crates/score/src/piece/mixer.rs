//! Sets each guitar's amplifier and level in a script.

use tirando_guitar::{Amp, AmpCommand, Command, Event, Script};

use super::band::{Band, Role};
use crate::Fingering;
use crate::error::Cause;
use crate::mix::balance;

/// An amplifier is switched this long before its first note, which a player may strike early.
const SWITCH_SECONDS: f64 = 0.03;

/// Follows each guitar's changes of amplifier. In a band it also makes all instruments equally
/// loud, under the volumes that the score gives them.
pub(super) fn set_sounds(
    script: &mut Script,
    fingering: &Fingering,
    band: &Band,
) -> Result<(), Cause> {
    let gains = gains(band)?;
    let mut added = Vec::new();
    for guitar in 1..=script.header.guitars as u16 {
        let notes = fingering.notes.iter().filter(|note| note.guitar == guitar);
        let mut changes = Vec::from_iter(
            notes.map(|it| ((it.note.start - SWITCH_SECONDS).max(0.0), it.note.role)),
        );
        changes.dedup_by_key(|change| band.roles[change.1].amp);
        let Some(first) = changes.first_mut() else { continue };
        first.0 = 0.0;
        let switches = changes.iter().map(|&(seconds, role)| (seconds, band.roles[role].amp));
        let switches = switches.skip_while(|switch| switch.1 == Amp::None);
        added.extend(switches.map(|(seconds, amp)| {
            Event::new(seconds, guitar, Command::Amp(AmpCommand::Model(amp)))
        }));
        let Some(gains) = &gains else { continue };

        let is_volume = |event: &mut Event| {
            event.guitar == guitar && matches!(event.command, Command::Amplitude(_))
        };
        let volumes =
            script.events.extract_if(.., is_volume).filter_map(|event| match event.command {
                Command::Amplitude(volume) => Some((event.seconds, volume)),
                _ => None,
            });
        let volumes = Vec::from_iter([(0.0, 1.0)].into_iter().chain(volumes));
        let mut times =
            Vec::from_iter(volumes.iter().map(|it| it.0).chain(changes.iter().map(|it| it.0)));
        times.sort_by(f64::total_cmp);
        times.dedup();
        added.extend(times.into_iter().map(|seconds| {
            let level = in_force(&volumes, seconds) * gains[in_force(&changes, seconds)];
            Event::new(
                seconds,
                guitar,
                Command::Amplitude(((level * 1e4).round() / 1e4).min(Command::MAX_AMPLITUDE)),
            )
        }));
    }
    added.iter_mut().for_each(|event| event.seconds = (event.seconds * 1e6).round() / 1e6);
    script.events.splice(..0, added);
    Ok(())
}

/// The last value up to a time. The first is at 0.
fn in_force<T: Copy>(values: &[(f64, T)], seconds: f64) -> T {
    values[values.partition_point(|value| value.0 <= seconds).max(1) - 1].1
}

/// The factor for each role. None if all have one sound, which then keeps its own level.
fn gains(band: &Band) -> Result<Option<Vec<f32>>, Cause> {
    let is_alike = |a: &Role, b: &Role| (&a.instrument, a.amp) == (&b.instrument, b.amp);
    if band.backing.is_empty() && band.roles.iter().all(|role| is_alike(role, &band.roles[0])) {
        return Ok(None);
    }
    let headroom = balance::headroom(band.tracks.values().filter(|track| track.is_heard()).count());
    let mut gains: Vec<f32> = Vec::new();
    for role in &band.roles {
        gains.push(
            match band.roles[..gains.len()].iter().position(|earlier| is_alike(earlier, role)) {
                Some(earlier) => gains[earlier],
                None => {
                    headroom * balance::guitar_gain(&band.instruments[&role.instrument], role.amp)?
                }
            },
        );
    }
    Ok(Some(gains))
}
