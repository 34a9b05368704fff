//! The text protocol on standard input, with its answers on standard output.

use std::io::{self, BufRead, IsTerminal, Read};
use std::thread;
use std::time::Duration;

use tirando_guitar::decode_text;
use tirando_live::limits::MAX_PACKET_BYTES;
use tirando_live::{Remote, RemoteError};

use crate::shell::{self, Failure};

/// A pipe is faster than any player, so a line that finds no room is tried again, this often.
const RETRY: Duration = Duration::from_millis(10);
const RETRIES: u32 = 100;
/// Text in UTF-16 cannot be cut into lines before it is decoded, so this much is read at once.
const WIDE_TEXT_BYTES: u64 = 16 << 20;

/// Reads lines on a thread that is never joined, since a read cannot be called off.
pub(super) fn start(remote: Remote, has_score: bool, stop_at_end: bool) -> Result<(), Failure> {
    // Beside a score, a pipe is more likely a shell loop's list of files than meant for us.
    if has_score && !io::stdin().is_terminal() {
        return Ok(());
    }
    let read = move || {
        // Input that cannot be read has ended.
        let _ = read(&remote, io::stdin().lock());
        if stop_at_end {
            remote.stop_when_quiet();
        }
    };
    thread::Builder::new().spawn(read).map(drop).map_err(Failure::new)
}

fn read(remote: &Remote, mut input: impl BufRead) -> io::Result<()> {
    loop {
        while is_in_background() {
            thread::sleep(20 * RETRY);
        }
        let mut bytes = Vec::new();
        if input.by_ref().take(MAX_PACKET_BYTES as u64 + 1).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(());
        }
        if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") || bytes.contains(&0) {
            input.by_ref().take(WIDE_TEXT_BYTES).read_to_end(&mut bytes)?;
        } else if bytes.len() > MAX_PACKET_BYTES && !bytes.ends_with(b"\n") {
            input.skip_until(b'\n')?;
        }
        let text = decode_text(&bytes);
        for line in
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            let answer = react(remote, line).unwrap_or_else(|error| format!("error: {error}"));
            // Nobody need be reading the answers.
            let _ = shell::print(&(answer + "\n"));
        }
    }
}

fn react(remote: &Remote, line: &str) -> Result<String, RemoteError> {
    let mut retries = 0;
    loop {
        match remote.react(line) {
            Err(RemoteError::TooDense) if retries < RETRIES => retries += 1,
            Err(RemoteError::QueueFull) if !remote.is_finished() => {}
            outcome => return outcome,
        }
        thread::sleep(RETRY);
    }
}

/// A job started with `&` is suspended, sound and all, as soon as it reads from the terminal.
fn is_in_background() -> bool {
    #[cfg(unix)]
    return rustix::termios::tcgetpgrp(io::stdin())
        .is_ok_and(|group| group != rustix::process::getpgrp());
    #[cfg(not(unix))]
    false
}
