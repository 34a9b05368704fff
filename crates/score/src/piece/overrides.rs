//! Applies the options to a control script or a Csound score.

use std::path::Path;

use tirando_guitar::protocol::MAX_SECONDS;
use tirando_guitar::script::Header;
use tirando_guitar::{
    AmpCommand, Command, CommandError, Event, Instrument, MAX_STRINGS, Script, SetupError,
    StringCommand,
};

use crate::error::{Cause, PieceErrorKind};
use crate::options::PieceOptions;

/// Overrides the header of a script in `folder`, and returns the instrument that it then names.
pub(super) fn header(
    header: &mut Header,
    folder: &Path,
    options: &PieceOptions,
) -> Result<Instrument, SetupError> {
    header.seed = options.seed.unwrap_or(header.seed);
    if let Some(tuning) = &options.tuning {
        header.tunings = vec![tuning.clone(); header.guitars];
    }
    let file = header.instrument_file().map(|file| folder.join(file).to_string_lossy().into());
    header.instruments.resize(header.guitars, None);
    for (own, guitar) in header.instruments.iter_mut().zip(1..) {
        let is_file = |name: &&String| Instrument::builtin(name).is_none();
        let file =
            own.as_ref().filter(is_file).map(|file| folder.join(file).to_string_lossy().into());
        let written = file.or(own.take()).filter(|_| options.instrument.is_none());
        *own = PieceOptions::for_track(&options.track_instruments, guitar).cloned().or(written);
    }
    while header.instruments.pop_if(|last| last.is_none()).is_some() {}
    header.instrument = options.instrument.clone().or(file).or(header.instrument.take());
    Instrument::find(header.instrument.as_deref())
}

pub(super) fn events(mut script: Script, options: &PieceOptions) -> Result<Script, Cause> {
    let needs_bars = [
        (options.bars.is_some(), "bars to choose from"),
        (options.repeat.is_some(), "bars to repeat"),
        (options.bpm.is_some(), "tempo to set; give a factor instead"),
    ];
    if let Some((_, what)) = needs_bars.iter().find(|it| it.0) {
        return Err(PieceErrorKind::Option
            .because(format!("holds commands, not notes, and so has no {what}")));
    }
    options.check_tracks(&Vec::from_iter(1..=script.header.guitars))?;
    if let Some(track) = options.track {
        keep_guitar(&mut script, track)?;
    }
    if script.events.is_empty() && script.header.length_seconds.is_none() {
        return Err(PieceErrorKind::NoNotes.because("holds no notes, nor any other event"));
    }
    if let Some(tempo) = options.tempo {
        change_tempo(&mut script, tempo)?;
    }
    let mut first = Vec::new();
    if let Some(semitones) = options.transpose {
        first.push(Event::new(0.0, Event::ENSEMBLE, Command::Transpose(semitones)));
        for event in script.events.iter_mut().filter(|event| event.guitar == Event::ENSEMBLE) {
            if let Command::Transpose(own) = &mut event.command {
                *own += semitones;
            }
        }
    }
    let variation = options.humanize.map(Command::Variation);
    for setting in [options.capo.map(Command::Capo), variation].into_iter().flatten() {
        let kind = std::mem::discriminant(&setting);
        script.events.retain(|event| std::mem::discriminant(&event.command) != kind);
        first.extend(
            (1..=script.header.guitars as u16).map(|guitar| Event::new(0.0, guitar, setting)),
        );
    }
    for guitar in 1..=script.header.guitars as u16 {
        if let Some(&amp) =
            PieceOptions::for_track(&options.track_amps, guitar.into()).or(options.amp.as_ref())
        {
            script.events.retain(|it| {
                it.guitar != guitar || !matches!(it.command, Command::Amp(AmpCommand::Model(_)))
            });
            first.push(Event::new(0.0, guitar, Command::Amp(AmpCommand::Model(amp))));
        }
    }
    script.events.splice(..0, first);
    Ok(script)
}

/// A script's tracks are its guitars. The others stay, silent, so that seeds do not change.
fn keep_guitar(script: &mut Script, guitar: u16) -> Result<(), Cause> {
    let guitars = script.header.guitars;
    if usize::from(guitar) > guitars {
        return Err(PieceErrorKind::Option.because(format!(
            "there is no track {guitar}; the script's guitars are 1 to {guitars}"
        )));
    }
    script.events.retain(|event| [guitar, Event::ENSEMBLE].contains(&event.guitar));
    script.loads.retain(|load| load.guitar == guitar);
    Ok(())
}

/// Scales the times of events and the durations of gestures, but not vibrato or decay.
fn change_tempo(script: &mut Script, tempo: f64) -> Result<(), Cause> {
    script.header.length_seconds = script.header.length_seconds.map(|seconds| seconds / tempo);
    script.loads.iter_mut().for_each(|load| load.seconds /= tempo);
    for event in &mut script.events {
        event.seconds /= tempo;
        if event.seconds > MAX_SECONDS {
            return Err(PieceErrorKind::Limit
                .because(format!("at this tempo it is over the limit of {MAX_SECONDS} seconds")));
        }
        if let Some(seconds) = gesture_seconds(&mut event.command) {
            *seconds /= tempo as f32;
            // A gesture that would be slower than the guitar allows is as slow as it can be.
            if let Err(CommandError::OutOfRange { max, .. }) = event.command.check(MAX_STRINGS)
                && let Some(seconds) = gesture_seconds(&mut event.command)
            {
                *seconds = max;
            }
        }
    }
    Ok(())
}

/// How long a command takes, if it is a movement of the hands or a step of an envelope.
fn gesture_seconds(command: &mut Command) -> Option<&mut f32> {
    match command {
        Command::Strum { seconds, .. }
        | Command::Rasgueado { seconds, .. }
        | Command::Whammy { seconds, .. }
        | Command::String(
            _,
            StringCommand::Slide { seconds, .. }
            | StringCommand::Shift { seconds, .. }
            | StringCommand::Bend { seconds, .. }
            | StringCommand::Tremolo { seconds, .. }
            | StringCommand::Breakpoint { seconds, .. },
        ) => Some(seconds),
        _ => None,
    }
}
