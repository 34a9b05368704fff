//! Open Sound Control 1.0 packets, as the text protocol's addresses and values.

use crate::RemoteError;
use crate::limits::MAX_BUNDLE_DEPTH;
use rosc::address::{Matcher, OscAddress};
use rosc::{OscMessage, OscPacket, OscType};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const BUNDLE: &[u8] = b"#bundle\0";
/// From 1900, where time tags start, to 1970 (RFC 5905).
const UNIX_OFFSET_SECONDS: u32 = 2_208_988_800;
/// Room for a file's path. It also bounds how deep arrays nest, which are freed by recursion.
const MESSAGE_BYTES: usize = 2048;

/// One message of a packet.
#[derive(Debug, PartialEq)]
pub(crate) struct Message {
    /// The time of the bundle that it lies in; `None` is at once.
    pub time: Option<SystemTime>,
    pub address: String,
    pub arguments: Vec<String>,
}

/// Whether a packet is OSC and not text, in which no comma follows a zero byte.
pub(crate) fn is_osc(packet: &[u8]) -> bool {
    packet.starts_with(BUNDLE)
        || (packet.starts_with(b"/") && packet.windows(2).any(|pair| pair == b"\0,"))
}

/// All messages of a packet, in order.
pub(crate) fn decode(packet: &[u8]) -> Result<Vec<Message>, RemoteError> {
    let mut messages = Vec::new();
    walk(packet, None, 0, &mut messages)?;
    Ok(messages)
}

/// A message that carries one string, or nothing.
pub(crate) fn encode(address: &str, text: Option<&str>) -> Vec<u8> {
    let args = text.map(|text| OscType::String(text.replace('\0', " "))).into_iter().collect();
    let packet = OscPacket::Message(OscMessage { addr: address.to_owned(), args });
    rosc::encoder::encode(&packet).unwrap_or_default()
}

fn damaged(cause: impl Into<String>) -> RemoteError {
    RemoteError::Osc(cause.into())
}

/// Bundles are opened here because `rosc` has no limit on depth, and silently skips a damaged
/// element.
fn walk(
    packet: &[u8],
    time: Option<SystemTime>,
    depth: usize,
    messages: &mut Vec<Message>,
) -> Result<(), RemoteError> {
    let Some(bundle) = packet.strip_prefix(BUNDLE) else {
        messages.push(message(packet, time)?);
        return Ok(());
    };
    if depth == MAX_BUNDLE_DEPTH {
        return Err(damaged(format!("bundles lie more than {MAX_BUNDLE_DEPTH} deep")));
    }
    let cut_short = || damaged("a bundle is cut short");
    let (&tag, mut rest) = bundle.split_first_chunk().ok_or_else(cut_short)?;
    // A bundle cannot act before the one that it lies in.
    let time = time.max(time_of(u64::from_be_bytes(tag)));
    while !rest.is_empty() {
        let (&size, tail) = rest.split_first_chunk().ok_or_else(cut_short)?;
        let (element, tail) =
            tail.split_at_checked(u32::from_be_bytes(size) as usize).ok_or_else(cut_short)?;
        walk(element, time, depth + 1, messages)?;
        rest = tail;
    }
    Ok(())
}

/// The tag 1 means at once. The seconds wrap in 2036, so they are read as lying from 1970 to 2106.
fn time_of(tag: u64) -> Option<SystemTime> {
    let (seconds, fraction) = ((tag >> 32) as u32, tag & 0xFFFF_FFFF);
    let since_1970 = u64::from(seconds.wrapping_sub(UNIX_OFFSET_SECONDS));
    let nanos = (fraction * 1_000_000_000) >> 32;
    // A sender with no calendar counts from 0, and its first day is taken as at once too.
    (seconds >= 86_400).then(|| UNIX_EPOCH + Duration::new(since_1970, nanos as u32))
}

/// Rewrites two forms that OSC 1.0 allows and `rosc` does not read: a message without type tags,
/// and the symbol type `S`, which is a string.
fn standardized(message: &[u8]) -> Vec<u8> {
    let mut bytes = message.to_vec();
    let address_bytes =
        (bytes.iter().take_while(|&&byte| byte != 0).count() + 1).next_multiple_of(4);
    if bytes.len() == address_bytes {
        bytes.extend(b",\0\0\0");
    }
    let tags = bytes.iter_mut().skip(address_bytes).take_while(|byte| **byte != 0);
    tags.filter(|tag| **tag == b'S').for_each(|tag| *tag = b's');
    bytes
}

/// Whether an address pattern matches an address.
pub(crate) fn matches(pattern: &str, address: &str) -> bool {
    // The matcher backtracks, so it gets only short patterns.
    const MAX_BYTES: usize = 32;
    let matcher = (pattern.len() <= MAX_BYTES).then(|| Matcher::new(pattern).ok()).flatten();
    matcher.zip(OscAddress::new(address.into()).ok()).is_some_and(|(it, to)| it.match_address(&to))
}

fn message(bytes: &[u8], time: Option<SystemTime>) -> Result<Message, RemoteError> {
    if bytes.len() > MESSAGE_BYTES {
        return Err(damaged(format!("a message is longer than {MESSAGE_BYTES} bytes")));
    }
    let OscMessage { addr: address, args } = match rosc::decoder::decode_udp(&standardized(bytes)) {
        Ok(([], OscPacket::Message(message))) if bytes.starts_with(b"/") => message,
        _ => return Err(damaged("a message is damaged, or holds a type that is not standard")),
    };
    let mut arguments = Vec::new();
    for argument in args {
        match argument {
            OscType::Int(value) => arguments.push(value.to_string()),
            OscType::Long(value) => arguments.push(value.to_string()),
            OscType::Float(value) => arguments.push(value.to_string()),
            OscType::Double(value) => arguments.push(value.to_string()),
            OscType::Bool(value) => arguments.push(u8::from(value).to_string()),
            OscType::String(text) => arguments.push(text),
            OscType::Midi(midi) => {
                arguments
                    .extend([midi.status, midi.data1, midi.data2].map(|byte| byte.to_string()));
            }
            // An impulse only says "now".
            OscType::Inf | OscType::Nil => {}
            _ => return Err(damaged(format!("{address} takes numbers and strings only"))),
        }
    }
    Ok(Message { time, address, arguments })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first example of the OSC 1.0 specification.
    const FREQUENCY: &[u8] = b"/oscillator/4/frequency\0,f\0\0\x43\xdc\0\0";

    fn bundle(tag: u64, elements: &[&[u8]]) -> Vec<u8> {
        let mut bytes = [BUNDLE, &tag.to_be_bytes()].concat();
        for element in elements {
            bytes.extend((element.len() as u32).to_be_bytes());
            bytes.extend(*element);
        }
        bytes
    }

    #[test]
    fn reads_the_specification_s_examples() {
        let foo = b"/foo\0\0\0\0,iisff\0\0\0\0\x03\xe8\xff\xff\xff\xffhello\0\0\0\x3f\x9d\xf3\xb6\x40\xb5\xb2\x2d";
        let messages = decode(&bundle(1, &[FREQUENCY, foo])).unwrap();
        assert_eq!((messages[0].time, &*messages[0].address), (None, "/oscillator/4/frequency"));
        assert_eq!(messages[0].arguments, ["440"]);
        assert_eq!(messages[1].arguments, ["1000", "-1", "hello", "1.234", "5.678"]);
    }

    #[test]
    fn an_inner_bundle_is_never_earlier_than_the_outer() {
        let tag = |seconds: u64| (u64::from(UNIX_OFFSET_SECONDS) + seconds) << 32 | 1 << 31;
        let packet = bundle(tag(5), &[&bundle(1, &[FREQUENCY]), &bundle(tag(9), &[FREQUENCY])]);
        let times: Vec<_> = decode(&packet).unwrap().iter().map(|message| message.time).collect();
        assert_eq!(times, [5500, 9500].map(|ms| Some(UNIX_EPOCH + Duration::from_millis(ms))));
    }

    #[test]
    fn reads_symbols_and_messages_without_type_tags() {
        let messages = decode(&bundle(1, &[b"/golpe\0\0", b"/a\0\0,S\0\0Sul\0"])).unwrap();
        assert_eq!((&*messages[0].address, messages[0].arguments.len()), ("/golpe", 0));
        assert_eq!(messages[1].arguments, ["Sul"]);
    }

    #[test]
    fn time_tags_outlast_2036() {
        let new_year_2040 = 2_208_988_800;
        let tag = (new_year_2040 + u64::from(UNIX_OFFSET_SECONDS)) << 32;
        assert_eq!(time_of(tag), Some(UNIX_EPOCH + Duration::from_secs(new_year_2040)));
    }

    #[test]
    fn a_cut_or_too_deep_bundle_is_refused_whole() {
        let whole = bundle(1, &[FREQUENCY, FREQUENCY]);
        for length in 53..whole.len() {
            assert!(decode(&whole[..length]).is_err(), "{length}");
        }
        assert!(decode(&bundle(1, &[&bundle(1, &[FREQUENCY, b"junk"])])).is_err());
        let nested = |depth| (0..depth).fold(FREQUENCY.to_vec(), |inner, _| bundle(1, &[&inner]));
        assert!(decode(&nested(MAX_BUNDLE_DEPTH)).is_ok());
        assert!(decode(&nested(MAX_BUNDLE_DEPTH + 1)).is_err());
    }
}
