//! A piece's error names its file once, and has a kind that a program can match.

use std::path::Path;

use tirando_score::{Piece, PieceErrorKind as Kind, PieceOptions, ReadOptions, Score};

const NOTE: &str = "NoteOn 0 1 57 96\nNoteOff 0.5 1 57 0";

#[test]
fn a_file_that_is_not_read_gets_the_readers_message() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("piece-error.mid");
    let kind = || {
        let error = Piece::open(&path, &PieceOptions::default()).unwrap_err();
        let readers = Score::open(&path, &ReadOptions::default()).unwrap_err();
        assert_eq!(error.to_string(), readers.to_string());
        error.kind()
    };
    std::fs::write(&path, b"MThd").unwrap();
    assert_eq!(kind(), Kind::Content);
    std::fs::write(&path, b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x04\0\xff\x2f\0").unwrap();
    assert_eq!(kind(), Kind::NoNotes);
    std::fs::remove_file(&path).unwrap();
    assert_eq!(kind(), Kind::Io);
}

#[test]
fn each_fault_has_its_kind() {
    for (text, option, value, kind) in [
        ("Dear diary", "seed", "1", Kind::Content),
        ("0 /string1/plck", "seed", "1", Kind::Content),
        ("NoteOn 0 1 57 96\nNoteOff 500 1 57 0", "tempo", "0.01", Kind::Limit),
        ("9000 /string1/pluck", "tempo", "0.01", Kind::Limit),
        (NOTE, "track", "9", Kind::Option),
        (NOTE, "mute", "1", Kind::Option),
        (NOTE, "bpm", "90", Kind::Option),
        ("| G | C |", "bars", "7", Kind::Option),
        ("0 /string1/pluck", "repeat", "2", Kind::Option),
        (NOTE, "instrument", "lute", Kind::Instrument),
        (NOTE, "cabinet", "missing.wav", Kind::Sound),
        (NOTE, "soundfont", "missing.sf2", Kind::Sound),
    ] {
        let mut options = PieceOptions::default();
        options.set(option, value).unwrap();
        let error = Piece::read(text.as_bytes(), &options).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
    }
    let piece = Piece::read(NOTE.as_bytes(), &PieceOptions::default()).unwrap();
    assert_eq!(piece.mix(5).unwrap_err().kind(), Kind::Option);
    assert_eq!(piece.stem(2, 48_000, 1).unwrap_err().kind(), Kind::Option);
}
