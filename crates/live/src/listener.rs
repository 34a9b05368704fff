//! One UDP port that takes both the text protocol and OSC.

use crate::clock::Calendar;
use crate::limits::{MAX_COMMANDS_AT_ONCE, MAX_PACKET_BYTES, MAX_PACKETS_A_SECOND};
use crate::performer::Play;
use crate::remote::{Files, Request};
use crate::worker::Worker;
use crate::{Remote, RemoteError, osc};
use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use tirando_guitar::decode_text;
use tirando_guitar::protocol::{self, Action};

/// How long the thread waits for a packet before it checks whether to stop.
const POLL_TIMEOUT: Duration = Duration::from_millis(50);
/// Longer replies are sent in parts; macOS sends no datagram over 9216 bytes.
const REPLY_BYTES: usize = 8192;
/// The most parts of one reply.
const REPLY_PARTS: usize = 16;
/// Wildcards multiply a packet's actions. A packet with more than this many is refused.
const PACKET_ACTIONS: usize = 16 * MAX_COMMANDS_AT_ONCE;
/// This much of a packet or a reply counts as one more packet, which bounds the work of parsing and
/// what a forged sender's address can be made to receive.
const BYTES_A_PACKET: usize = 256;

/// Plays a [`Remote`] from a UDP socket, and answers each packet, until it is dropped.
///
/// A packet is either lines of the text protocol or OSC. Anyone who can reach the socket can play,
/// so bind it to loopback unless the network is trusted.
///
/// ```
/// use std::net::UdpSocket;
/// use tirando_guitar::{Guitar, Instrument, Player};
/// use tirando_live::Listener;
///
/// let player = Player::new(vec![Guitar::new(&Instrument::linear(), 48_000)?])?;
/// let (_engine, remote) = tirando_live::connect(player);
/// let listener = Listener::start(UdpSocket::bind("127.0.0.1:0")?, remote, None)?;
///
/// let (client, mut reply) = (UdpSocket::bind("127.0.0.1:0")?, [0; 64]);
/// client.send_to(b"/string1/pluck?2", listener.address())?;
/// let length = client.recv(&mut reply)?;
/// assert_eq!(&reply[..length], b"ok\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Listener {
    address: SocketAddr,
    _worker: Worker,
}

impl Listener {
    /// Starts to listen. `load` reads only from under the folder `sounds`, and nothing without one.
    ///
    /// # Errors
    /// If `sounds` is not a folder, or the system refuses a thread.
    pub fn start(socket: UdpSocket, remote: Remote, sounds: Option<&Path>) -> io::Result<Self> {
        let sounds = sounds.map(Path::canonicalize).transpose()?;
        if sounds.as_ref().is_some_and(|folder| !folder.is_dir()) {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        socket.set_nonblocking(false)?;
        socket.set_read_timeout(Some(POLL_TIMEOUT))?;
        socket.set_write_timeout(Some(POLL_TIMEOUT))?;
        let address = socket.local_addr()?;
        let mut server = Server { remote, sounds, calendar: Calendar::new() };
        let worker = Worker::spawn("tirando network", move |go_on| server.serve(&socket, go_on))?;
        Ok(Self { address, _worker: worker })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

/// A token bucket that holds a tenth of a second's packets.
struct Budget {
    packets: f64,
    filled: Instant,
}

impl Budget {
    const FULL: f64 = MAX_PACKETS_A_SECOND as f64 / 10.0;

    fn allows(&mut self, now: Instant) -> bool {
        let seconds = (now - std::mem::replace(&mut self.filled, now)).as_secs_f64();
        self.packets = (self.packets + seconds * f64::from(MAX_PACKETS_A_SECOND)).min(Self::FULL);
        self.packets >= 1.0
    }

    fn spend(&mut self, bytes: usize) {
        self.packets -= (1 + bytes / BYTES_A_PACKET) as f64;
    }
}

struct Server {
    remote: Remote,
    sounds: Option<PathBuf>,
    calendar: Calendar,
}

impl Server {
    fn serve(&mut self, socket: &UdpSocket, go_on: &dyn Fn() -> bool) {
        // The largest datagram fits, so none is cut short unnoticed.
        let mut buffer = vec![0; 1 << 16];
        let mut budget = Budget { packets: Budget::FULL, filled: Instant::now() };
        let mut next_warning = Instant::now();
        while go_on() {
            // Besides time-outs, Windows reports here that a reply found nobody listening.
            let Ok((length, sender)) = socket.recv_from(&mut buffer) else { continue };
            let (packet, now) = (&buffer[..length], Instant::now());
            let outcome = if is_reply(packet) {
                continue;
            } else if !budget.allows(now) {
                if now < next_warning {
                    continue;
                }
                next_warning = now + Duration::from_secs(1);
                Err(RemoteError::TooFast)
            } else if length > MAX_PACKET_BYTES {
                Err(RemoteError::TooLarge)
            } else if osc::is_osc(packet) {
                self.play_osc(packet)
            } else {
                self.play_text(packet).map(Some)
            };
            let replies = replies(osc::is_osc(packet), outcome);
            budget.spend(length + replies.iter().map(Vec::len).sum::<usize>());
            for reply in replies {
                // Ignore the error: the sender may have closed its socket.
                let _ = socket.send_to(&reply, sender);
            }
        }
    }

    fn files(&self) -> Files<'_> {
        self.sounds.as_deref().map_or(Files::None, Files::Within)
    }

    /// Each line is a message of its own, with an answer of its own.
    fn play_text(&self, packet: &[u8]) -> Result<String, RemoteError> {
        // Programs in C often send their string's closing zero, or the whole buffer that it is in,
        // which would pass for UTF-16.
        let (start, rest) = packet.split_at(packet.iter().take_while(|&&byte| byte != 0).count());
        let text = decode_text(if rest.iter().all(|&byte| byte == 0) { start } else { packet });
        let lines = text.trim_end_matches('\0').lines().map(str::trim);
        let lines: Vec<_> =
            lines.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        if lines.len() > MAX_COMMANDS_AT_ONCE {
            return Err(RemoteError::TooDense);
        }
        let react = |line| self.remote.react_within(line, self.files());
        let answer = |line| react(line).unwrap_or_else(|error| format!("error: {error}"));
        Ok(lines.into_iter().map(answer).collect::<Vec<_>>().join("\n"))
    }

    fn play_osc(&mut self, packet: &[u8]) -> Result<Option<String>, RemoteError> {
        self.calendar.check();
        let mut requests = Vec::new();
        // The clock may be corrected at any moment, and must not part a bundle.
        let mut last = (None, 0);
        for osc::Message { time, address, arguments } in osc::decode(packet)? {
            if time != last.0 {
                last = (
                    time,
                    time.map_or(0, |time| self.remote.frame_at(self.calendar.instant(time))),
                );
            }
            let midi = || midi_bytes(&arguments).map(|bytes| Request::Play(Play::midi(&bytes)));
            if address == "/midi" {
                requests.push((last.1, midi()?));
            } else {
                match self.actions(&address, &arguments) {
                    Ok(all) => {
                        requests.extend(all.into_iter().map(|it| (last.1, Request::Act(it))))
                    }
                    Err(error) if !osc::matches(&address, "/midi") => return Err(error),
                    Err(error) => requests.push((last.1, midi().or(Err(error))?)),
                }
            }
            if requests.len() > PACKET_ACTIONS {
                return Err(RemoteError::TooDense);
            }
        }
        self.remote.submit(requests, self.files())
    }

    /// A button sends a number when it is pressed, and 0 when it is released. An operation without
    /// parameters therefore accepts one, and acts unless it is 0.
    fn actions(&self, address: &str, arguments: &[String]) -> Result<Vec<Action>, RemoteError> {
        let name = address.rsplit('/').next().unwrap_or_default();
        let is_button = || {
            let mut operations = protocol::operations().map(|(_, operation)| operation);
            operations.any(|it| it.name().eq_ignore_ascii_case(name) && it.parameters().is_empty())
        };
        let button = match arguments {
            [value] => value.parse::<f64>().ok().filter(|value| value.is_finite() && is_button()),
            _ => None,
        };
        let arguments = if button.is_some() { &[] } else { arguments };
        let actions = self.remote.parser().parse_parts(address, arguments)?.actions;
        Ok(if button == Some(0.0) { Vec::new() } else { actions })
    }
}

fn midi_bytes(arguments: &[String]) -> Result<Vec<u8>, RemoteError> {
    let bytes: Option<Vec<u8>> = arguments.iter().map(|byte| byte.parse().ok()).collect();
    match bytes.as_deref() {
        Some(
            bytes @ ([0x80..=0xFF, ..=127, ..=127]
            | [0xC0..=0xDF, ..=127]
            | [0xF0, .., 0xF7]
            | [0xFF]),
        ) => Ok(bytes.to_vec()),
        _ => Err(RemoteError::Osc("/midi takes a status byte and its data bytes".to_owned())),
    }
}

/// Replying to a reply could make two listeners exchange packets for ever.
fn is_reply(packet: &[u8]) -> bool {
    [&b"ok\n"[..], b"error: ", b"/ok\0", b"/error\0", b"/reply\0"]
        .iter()
        .any(|start| packet.starts_with(start))
}

fn replies(osc: bool, outcome: Result<Option<String>, RemoteError>) -> Vec<Vec<u8>> {
    let (address, text) = match outcome {
        Ok(None) => return vec![osc::encode("/ok", None)],
        Ok(Some(text)) => ("/reply", text),
        Err(error) if osc => ("/error", error.to_string()),
        Err(error) => ("/error", format!("error: {error}")),
    };
    let mut parts: Vec<String> = Vec::new();
    for line in text.lines() {
        match parts.last_mut() {
            Some(part) if part.len() + line.len() < REPLY_BYTES => part.extend(["\n", line]),
            _ => parts.push(line[..line.floor_char_boundary(REPLY_BYTES)].to_owned()),
        }
    }
    if parts.len() > REPLY_PARTS {
        parts.truncate(REPLY_PARTS - 1);
        parts.push("error: the answer is too long, and ends here".to_owned());
    }
    let encode =
        |part: String| if osc { osc::encode(address, Some(&part)) } else { (part + "\n").into() };
    parts.into_iter().map(encode).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_reply_goes_in_parts_and_an_endless_one_is_cut() {
        let text = "/string1/fret?12\n".repeat(2000);
        let parts = replies(false, Ok(Some(text.clone())));
        assert!(parts.iter().all(|part| part.len() <= REPLY_BYTES + 1));
        assert_eq!(parts.concat(), text.as_bytes());
        let parts = replies(false, Ok(Some(text.repeat(100))));
        assert!(parts.len() == REPLY_PARTS && is_reply(&parts[REPLY_PARTS - 1]));
    }

    #[test]
    fn the_budget_passes_the_stated_rate_and_no_more() {
        let start = Instant::now();
        let mut budget = Budget { packets: 0.0, filled: start };
        let mut passed = 0;
        for packet in 0..100_000 {
            if budget.allows(start + Duration::from_micros(10 * packet)) {
                budget.spend(40);
                passed += 1;
            }
        }
        assert!(MAX_PACKETS_A_SECOND.abs_diff(passed) <= 1, "{passed}");
    }
}
