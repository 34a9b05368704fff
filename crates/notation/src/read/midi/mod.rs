//! Standard MIDI Files: their events are sent to a receiver, which records the notes.

mod bars;
mod curves;
mod keys;
mod parts;
mod receiver;
mod smf;
pub(crate) mod strings;

use std::collections::HashMap;

pub(super) use receiver::Receiver;
use smf::{Division, Event, Smf, Track};
pub(super) use tirando_midi::interpreter::Message;

use super::oddities::Oddities;
use super::text::counted;
use crate::{ReadError, ReadOptions, Score};

/// The tempo of a file that states none: 120 quarter notes a minute.
const DEFAULT_SECONDS_PER_QUARTER: f64 = 0.5;

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Score, ReadError> {
    let oddities = Oddities::default();
    let smf = smf::parse(bytes, &oddities)?;
    let mut receiver = Receiver::default();
    // Channel 10 is a string, and not drums, only if channel 9 is a string too.
    if options.channel_per_string && smf.tracks.iter().any(|t| played(t).any(|c| c == 8)) {
        receiver.interpreter.set_percussion(9, false);
    }
    let (mut programs, mut end, mut origin, mut number) = (HashMap::new(), 0.0, 0.0, 0);
    if smf.sequential {
        for (index, track) in smf.tracks.iter().enumerate() {
            let has_notes = played(track).next().is_some();
            number += usize::from(has_notes);
            // A type 2 track is a piece of its own, so when it is chosen alone it starts at time 0.
            if has_notes && options.track == Some(number) {
                origin = end;
            }
            end = play(&smf, index..index + 1, end, &mut receiver, &mut programs)?;
            receiver.release_all(end);
        }
    } else {
        end = play(&smf, 0..smf.tracks.len(), 0.0, &mut receiver, &mut programs)?;
    }
    programs.values_mut().flatten().for_each(|(seconds, _)| *seconds -= origin);
    let (parts, percussion) = parts::sort(&smf, receiver.finish(end, origin), &programs);

    let (title, bars, warnings) = (title(&smf), bars::bars(&smf), oddities.warnings());
    let bpm = bars.first().map(|bar| 60.0 / bar.tempos[0].quarter_seconds);
    let mut score = Score { title, parts, percussion, bars, bpm, warnings, ..Score::default() };
    let chosen = score
        .percussion
        .iter()
        .filter(|part| options.track.is_none_or(|track| track == part.track));
    let drums: usize = chosen.map(|part| part.notes.len()).sum();
    if drums > 0 && !options.plays_percussion {
        score.warnings.push(format!("left out {}", counted(drums, "percussion note")));
    }
    if options.channel_per_string {
        strings::from_channels(&mut score, &smf.tracks);
    }
    Ok(score)
}

/// Where the file proper starts. Those from old Macs have a MacBinary header before it.
pub(super) fn start(bytes: &[u8]) -> Option<usize> {
    let rmid = bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID");
    let macbinary = bytes.starts_with(&[0]) && bytes.get(128..132) == Some(b"MThd");
    (rmid || bytes.starts_with(b"MThd")).then_some(0).or(macbinary.then_some(128))
}

/// The channel of each note of a track.
fn played<'a>(track: &'a Track) -> impl Iterator<Item = u8> + 'a {
    track.events.iter().filter_map(|(_, event)| match *event {
        Event::Channel(channel, Message::Key { velocity, .. }) if velocity > 0.0 => Some(channel),
        _ => None,
    })
}

/// The name of the first track, unless that is one player among several.
fn title(smf: &Smf) -> Option<String> {
    let first = smf.tracks.first()?;
    let names_piece = smf.tracks.len() == 1 || played(first).next().is_none();
    // LilyPond's name for the track of a piece without a title.
    first.name.clone().filter(|name| names_piece && name != "control track")
}

/// Plays some tracks together from `start`, and gives the time at which they end.
fn play(
    smf: &Smf,
    tracks: std::ops::Range<usize>,
    start: f64,
    receiver: &mut Receiver,
    programs: &mut HashMap<u16, Vec<(f64, u8)>>,
) -> Result<f64, ReadError> {
    let mut events: Vec<_> = tracks
        .flat_map(|track| smf.tracks[track].events.iter().map(move |event| (track, event)))
        .collect();
    events.sort_by_key(|(_, (tick, _))| *tick);
    let seconds_per_tick = |seconds_per_quarter| match smf.division {
        Division::TicksPerQuarter(ticks) => seconds_per_quarter / ticks,
        Division::TicksPerSecond(ticks) => 1.0 / ticks,
    };
    let (mut tempo_tick, mut tempo_start, mut now) = (0, start, start);
    let mut tick_seconds = seconds_per_tick(DEFAULT_SECONDS_PER_QUARTER);
    for (track, &(tick, event)) in events {
        now = tempo_start + (tick - tempo_tick) as f64 * tick_seconds;
        match event {
            Event::Channel(channel, message) => {
                if let Message::Program(program) = message {
                    programs.entry(channel.into()).or_default().push((now, program));
                }
                receiver.send(now, track, channel, message)?;
            }
            Event::SysEx(data) => receiver.send_sysex(now, data)?,
            Event::SecondsPerQuarter(seconds) => {
                tempo_tick = tick;
                tempo_start = now;
                tick_seconds = seconds_per_tick(seconds);
            }
            Event::Time(..) | Event::End => {}
        }
    }
    Ok(now)
}
