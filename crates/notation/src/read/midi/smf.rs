//! The chunks and events of a Standard MIDI File.
//!
//! Written by hand because `midly` forgets running status at a SysEx or meta event, drops the rest
//! of such a track without a word, and cannot tell where a file is damaged.

use std::collections::BTreeMap;

use super::Message;
use crate::read::bytes::{Bytes, Fault};
use crate::read::oddities::Oddities;
use crate::read::{text, too_many_events};
use crate::{Format, ReadError, limits};

const END_OF_TRACK: [u8; 3] = [0xff, 0x2f, 0];

pub(super) struct Smf<'a> {
    /// Type 2: the tracks follow each other.
    pub sequential: bool,
    pub division: Division,
    pub tracks: Vec<Track<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Division {
    TicksPerQuarter(f64),
    TicksPerSecond(f64),
}

#[derive(Default)]
pub(in crate::read) struct Track<'a> {
    pub name: Option<String>,
    pub events: Vec<(u64, Event<'a>)>,
    /// The instrument names that the track gives to single channels.
    pub channel_names: BTreeMap<u8, &'a [u8]>,
}

#[derive(Clone, Copy)]
pub(in crate::read) enum Event<'a> {
    /// The channel counts on through the ports, sixteen to each.
    Channel(u8, Message),
    SysEx(&'a [u8]),
    SecondsPerQuarter(f64),
    /// The two numbers of a time signature, neither of which is 0.
    Time(u8, u8),
    End,
}

/// An odd value is noted and passed over. A file that is cut off, or whose events cannot be told
/// apart, is refused.
pub(super) fn parse<'a>(bytes: &'a [u8], odd: &Oddities) -> Result<Smf<'a>, ReadError> {
    let in_header = |fault| damaged("the header", fault);
    let mut file = Bytes::new(bytes);
    file.take(super::start(bytes).unwrap_or(0)).map_err(in_header)?;
    let mut file = unwrap_riff(file).map_err(in_header)?;
    let (sequential, declared, division) = header(&mut file, odd).map_err(in_header)?;
    let mut tracks = Vec::new();
    let mut room = limits::MAX_EVENTS;
    // Padding may follow the last track, and some programs count their tracks wrongly.
    loop {
        let place = format!("track {} of {declared}", tracks.len() + 1);
        let in_track = |fault| damaged(&place, fault);
        let is_extra = tracks.len() >= declared;
        if !is_extra && !tracks.is_empty() && file.rest().is_empty() {
            odd.note("count", || format!("{place} is missing"));
            break;
        }
        let has_mark = is_extra && find(file.rest(), b"MTrk").is_some();
        let track = match next_track(&mut file, odd).and_then(|body| track(body, room, odd)) {
            Ok(track) => track,
            Err(fault) if is_extra => {
                if has_mark {
                    note(
                        odd,
                        "rest",
                        Fault { cause: "a broken track follows the last one".into(), ..fault },
                    );
                }
                break;
            }
            Err(fault) => return Err(in_track(fault)),
        };
        room = room.checked_sub(track.events.len()).ok_or_else(too_many_events)?;
        tracks.push(track);
        if tracks.len() > usize::from(u16::MAX) {
            return Err(ReadError::limit("the number of tracks", u16::MAX));
        }
    }
    Ok(Smf { sequential, division, tracks })
}

fn note(odd: &Oddities, kind: &str, fault: Fault) {
    odd.note(kind, || format!("byte {}: {}", fault.offset, fault.cause));
}

fn find(bytes: &[u8], mark: &[u8]) -> Option<usize> {
    bytes.windows(mark.len()).position(|window| window == mark)
}

fn damaged(place: &str, fault: Fault) -> ReadError {
    fault.into_error(Format::Midi, place)
}

/// The `data` chunk of an RMID file; any other file as it is.
fn unwrap_riff(mut file: Bytes<'_>) -> Result<Bytes<'_>, Fault> {
    if !file.rest().starts_with(b"RIFF") {
        return Ok(file);
    }
    file.take(12)?;
    loop {
        let id = file.array::<4>()?;
        let size = u32::from_le_bytes(file.array()?) as usize;
        let body = file.section(size.min(file.rest().len()))?;
        if &id == b"data" {
            return Ok(body);
        }
        file.take(size % 2)?;
    }
}

/// The events of the next track. Other chunks and padding before it are skipped.
fn next_track<'a>(file: &mut Bytes<'a>, odd: &Oddities) -> Result<Bytes<'a>, Fault> {
    while !file.rest().starts_with(b"MTrk") {
        let mut after = file.clone();
        let is_named = after.array::<4>()?.iter().all(|byte| (b' '..=b'~').contains(byte));
        let size = u32::from_be_bytes(after.array()?) as usize;
        if is_named && after.take(size).is_ok() {
            *file = after;
        } else {
            let next = find(file.rest(), b"MTrk");
            file.take(next.ok_or_else(|| file.fault(0, "no chunk starts here"))?)?;
        }
    }
    file.take(4)?;
    let size = u32::from_be_bytes(file.array()?) as usize;
    let rest = file.rest();
    let is_right = rest.split_at_checked(size).is_some_and(|(body, after)| {
        after.is_empty() || after.starts_with(b"MTrk") || body.ends_with(&END_OF_TRACK)
    });
    if is_right {
        return file.section(size);
    }
    let to_next = &rest[..find(rest, b"MTrk").unwrap_or(rest.len())];
    match to_next.windows(3).rposition(|bytes| bytes == END_OF_TRACK).map(|mark| mark + 3) {
        Some(length) => {
            note(odd, "length", file.fault(4, format!("a track of {length} bytes claims {size}")));
            file.section(length)
        }
        None if size <= rest.len() => file.section(size),
        None => Err(Fault {
            offset: file.offset() + rest.len(),
            cause: format!("the file ends after {} of the chunk's {size} bytes", rest.len()),
        }),
    }
}

fn header(file: &mut Bytes, odd: &Oddities) -> Result<(bool, usize, Division), Fault> {
    if !file.rest().starts_with(b"MThd") {
        return Err(file.fault(0, "the header chunk is missing"));
    }
    // The length is not needed: whatever follows the three fields is skipped as padding.
    file.take(8)?;
    let kind = u16::from_be_bytes(file.array()?);
    if kind > 2 {
        note(odd, "type", file.fault(2, format!("there is no MIDI file of type {kind}")));
    }
    let tracks = u16::from_be_bytes(file.array()?).into();
    let division = match file.array()? {
        [0 | 0x80.., 0] => return Err(file.fault(2, "the time division is zero")),
        ticks @ [..0x80, _] => Division::TicksPerQuarter(u16::from_be_bytes(ticks).into()),
        [frames, ticks] => Division::TicksPerSecond(match frames.wrapping_neg() {
            29 => 30_000.0 / 1001.0 * f64::from(ticks),
            frames => f64::from(frames) * f64::from(ticks),
        }),
    };
    Ok((kind == 2, tracks, division))
}

/// Stops once it holds more events than there is `room` for.
fn track<'a>(mut data: Bytes<'a>, room: usize, odd: &Oddities) -> Result<Track<'a>, Fault> {
    let mut track = Track::default();
    let (mut tick, mut running, mut port) = (0, None, 0);
    let mut channel_prefix = None;
    while !data.rest().is_empty() && track.events.len() <= room {
        tick += u64::from(variable(&mut data)?);
        let status = match (data.rest().first(), running) {
            (Some(..0x80), Some(status)) => status,
            _ => data.u8()?,
        };
        match status {
            ..0x80 => return Err(data.fault(1, "an event has no status byte")),
            0x80..0xf0 => {
                running = Some(status);
                if let Some(message) = message(status, &mut data, odd)? {
                    track.events.push((tick, Event::Channel(port << 4 | status & 15, message)));
                }
            }
            0xf0 => track.events.push((tick, Event::SysEx(counted(&mut data)?))),
            0xf7 => drop(counted(&mut data)?),
            // Some programs leave the length off the last mark.
            0xff if data.rest() == [0x2f] => break,
            0xff => match (data.u8()?, counted(&mut data)?) {
                (0x03, name) if track.name.is_none() => track.name = text::name(name),
                (0x04, name) => track.channel_names.extend(channel_prefix.take().zip(Some(name))),
                (0x20, &[number]) => channel_prefix = Some(port << 4 | number & 15),
                (0x21, &[number]) => port = number & 15,
                (0x2f, _) => {
                    // Some programs pad the track, or write the mark twice.
                    if !data.rest().iter().all(|byte| END_OF_TRACK.contains(byte)) {
                        note(odd, "end", data.fault(0, "data follows the end of a track"));
                    }
                    break;
                }
                (0x51, &[a, b, c, ..]) if [a, b, c] != [0; 3] => {
                    let seconds = f64::from(u32::from_be_bytes([0, a, b, c])) * 1e-6;
                    track.events.push((tick, Event::SecondsPerQuarter(seconds)));
                }
                (0x51, tempo) => {
                    note(odd, "tempo", data.fault(tempo.len(), "a tempo is 0 or too short"))
                }
                (0x58, &[beats @ 1..=255, power @ 0..=6, ..]) => {
                    track.events.push((tick, Event::Time(beats, 1 << power)));
                }
                _ => {}
            },
            _ => {
                note(
                    odd,
                    "status",
                    data.fault(1, format!("status {status:#04X} has no place in a file")),
                );
                data.take(match status {
                    0xf1 | 0xf3 => 1,
                    0xf2 => 2,
                    _ => 0,
                })?;
            }
        }
    }
    track.events.push((tick, Event::End));
    Ok(track)
}

/// A value above 127 counts as 127. A key, controller or program above it is no message.
fn message(status: u8, data: &mut Bytes, odd: &Oddities) -> Result<Option<Message>, Fault> {
    let first = data.u8()?;
    let second = if matches!(status >> 4, 0xc | 0xd) { 0 } else { data.u8()? };
    if !first.max(second).is_ascii() {
        let cause = format!("a value of {} has an excess over 127", first.max(second));
        note(odd, "value", data.fault(1, cause));
    }
    Ok(Message::parse(&[status, first, second.min(127)]).map(|(_, message)| message))
}

fn variable(data: &mut Bytes) -> Result<u32, Fault> {
    let mut value = 0;
    for _ in 0..4 {
        let byte = data.u8()?;
        value = value << 7 | u32::from(byte & 0x7f);
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(data.fault(4, "a number runs over four bytes"))
}

fn counted<'a>(data: &mut Bytes<'a>) -> Result<&'a [u8], Fault> {
    let count = variable(data)?;
    data.take(count as usize)
}
