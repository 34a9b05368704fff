//! Puts the user's impulse response in place of the amplifiers' loudspeakers.

use std::path::Path;

use tirando_guitar::protocol::{Load, Slot};
use tirando_guitar::{Amp, AmpCommand, BodyCommand, Command, Event, Instrument, Script};

use crate::error::Cause;
use crate::mix::balance;

/// Gives the response to each guitar with a guitar amplifier, or to all if there is none. Each is
/// as loud as with its amplifier's own loudspeaker. `instrument` is that of the guitars for which the header names no other.
pub(super) fn set_cabinet(
    script: &mut Script,
    instrument: &Instrument,
    path: &Path,
) -> Result<(), Cause> {
    let amps =
        Vec::from_iter((1..=script.header.guitars as u16).map(|guitar| amps_of(script, guitar)));
    let has_guitar_amp =
        |amps: &[Amp]| amps.iter().any(|amp| matches!(amp, Amp::Clean | Amp::Crunch | Amp::Lead));
    let is_for_all = !amps.iter().any(|amps| has_guitar_amp(amps));

    // Guitars with the same instrument and amplifiers need the same gain.
    let mut measured: Vec<(Option<&str>, &[Amp], f32)> = Vec::new();
    let mut loads = Vec::new();
    for (guitar, amps) in (1..).zip(&amps).filter(|(_, amps)| is_for_all || has_guitar_amp(amps)) {
        let name = script.header.own_instrument(guitar.into());
        let known = measured.iter().find(|it| it.0 == name && it.1 == amps).map(|it| it.2);
        let mut load = Load::new(0.0, guitar, Slot::Response, path);
        load.response_gain_db = match known {
            Some(gain_db) => gain_db,
            None => {
                let own = name.map(|name| Instrument::find(Some(name))).transpose()?;
                balance::response_gain_db(own.as_ref().unwrap_or(instrument), amps, path)?
            }
        };
        measured.push((name, amps, load.response_gain_db));
        loads.push(load);
    }

    // The script's own choice of loudspeaker would undo this one.
    let guitars = Vec::from_iter(loads.iter().map(|load| load.guitar));
    script.loads.retain(|load| load.slot != Slot::Response || !guitars.contains(&load.guitar));
    script.events.retain(|event| {
        !matches!(
            event.command,
            Command::Amp(AmpCommand::Cabinet(_)) | Command::Body(BodyCommand::ResponseMix(_))
        ) || !guitars.contains(&event.guitar)
    });
    let speaker_off =
        |&guitar: &u16| Event::new(0.0, guitar, Command::Amp(AmpCommand::Cabinet(false)));
    script.loads.splice(..0, loads);
    script.events.splice(..0, guitars.iter().map(speaker_off));
    Ok(())
}

/// The amplifiers that a guitar goes through, each once. `Amp::None` if it has none.
fn amps_of(script: &Script, guitar: u16) -> Vec<Amp> {
    let is_used = |amp: &Amp| {
        let choice = Command::Amp(AmpCommand::Model(*amp));
        *amp != Amp::None
            && script.events.iter().any(|it| it.guitar == guitar && it.command == choice)
    };
    let amps = Vec::from_iter(Amp::ALL.iter().copied().filter(is_used));
    if amps.is_empty() { vec![Amp::None] } else { amps }
}
