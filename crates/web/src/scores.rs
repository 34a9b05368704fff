//! Opens scores, and makes files of them. This runs in a Worker.

use std::cell::RefCell;
use std::io::Cursor;
use std::ops::ControlFlow;

use serde_json::{Value, json};
use tirando_score::sound_file::SoundFormat;
use tirando_score::{Performer, Piece, PieceOptions, Track};

use crate::{Outcome, call};

/// What streaming services play at.
const DOWNLOAD_LUFS: f64 = -16.0;
/// A longer sound would not fit in the memory of a phone.
const MAX_DOWNLOAD_SECONDS: f64 = 1200.0;

thread_local! {
    static FILE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// The options are pairs of a flag's name and its value, as `lib/scores.ts` makes them.
fn open(json: &[u8]) -> Result<Piece, Box<dyn std::error::Error>> {
    let mut options = PieceOptions::default();
    for (name, value) in serde_json::from_slice::<Vec<(String, String)>>(json)? {
        options.set(&name, value)?;
    }
    Ok(FILE.with_borrow(|file| Piece::read(file, &options))?)
}

/// Keeps the content of a file for the calls that follow.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_set_file() -> bool {
    call(|file| {
        FILE.set(file);
        Ok(Vec::new())
    })
}

/// Takes options, and gives the piece as the JSON of `Piece` in `lib/scores.ts`.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_open() -> bool {
    call(|options| {
        let piece = open(&options)?;
        let notes: Value = serde_json::from_str(piece.to_json().as_deref().unwrap_or("[]"))?;
        let necks = piece.fingering.iter().flat_map(|fingering| fingering.guitars());
        let bars = piece
            .bars()
            .iter()
            .map(|bar| json!({"number": bar.number, "start": bar.start, "end": bar.end}));
        let description = json!({
            "title": piece.title,
            "format": piece.format.map(|format| format.to_string()),
            "seconds": piece.seconds(),
            "bpm": piece.bpm,
            "bars": Vec::from_iter(bars),
            "tracks": Vec::from_iter(piece.tracks.iter().map(track)),
            "guitars": Vec::from_iter(necks.map(|neck| json!({"tuning": neck.tuning(), "capo": neck.capo()}))),
            "notes": notes,
            "warnings": piece.warnings,
            "script": piece.script.to_string(),
        });
        Ok(description.to_string().into())
    })
}

fn track(track: &Track) -> Value {
    let guitar = track.players.iter().find_map(|player| match player {
        Performer::Guitar { instrument, amp, .. } => Some((instrument, amp.name())),
        _ => None,
    });
    json!({
        "number": track.number,
        "name": track.name,
        "guitars": track.guitars,
        "instrument": guitar.map(|it| it.0),
        "amp": guitar.map(|it| it.1),
        "playedBy": track.played_by(),
    })
}

/// Takes options, and gives the piece as MusicXML.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_musicxml() -> bool {
    call(|options| {
        Ok(open(&options)?.to_musicxml().ok_or("a script holds commands, not notes")?.into())
    })
}

/// Takes options, and gives the piece's sound as a WAV file.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_wav(rate: u32) -> bool {
    call(|options| wav(&open(&options)?, rate))
}

fn wav(piece: &Piece, rate: u32) -> Outcome {
    if piece.script.header.length_seconds.unwrap_or(piece.seconds()) > MAX_DOWNLOAD_SECONDS {
        return Err("a sound of over 20 minutes needs the tirando command".into());
    }
    let mut format = SoundFormat::default();
    format.rate = rate;
    format.loudness_lufs = Some(DOWNLOAD_LUFS);
    let mut file = Cursor::new(Vec::new());
    piece.write_mix(&mut file, &format, |_| ControlFlow::Continue(()))?;
    Ok(file.into_inner())
}
