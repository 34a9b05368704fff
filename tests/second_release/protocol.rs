//! The control addresses and the script header of the release.

use tirando_guitar::{Guitar, Instrument, Model, Script};

/// Each line has messages that mean the same, with ` = ` between them.
const MESSAGES: &str = include_str!("messages.txt");

fn lines() -> impl Iterator<Item = &'static str> {
    MESSAGES.lines().filter(|line| !line.starts_with('#'))
}

#[test]
fn every_operation_takes_its_whole_range_and_keeps_its_defaults() {
    for line in lines() {
        let read = |message| Script::parse(&format!("0 {message}")).expect(message);
        let scripts: Vec<Script> = line.split(" = ").map(read).collect();
        assert!(scripts[0].events.len() + scripts[0].loads.len() > 0, "{line}");
        assert!(scripts.iter().all(|script| *script == scripts[0]), "{line}");
    }
}

#[test]
fn a_guitar_takes_every_message() {
    let mut guitar = Guitar::new(&Instrument::linear(), 8_000).unwrap();
    // A load needs its file.
    for message in lines().flat_map(|line| line.split(" = ")).filter(|it| !it.contains("/load?")) {
        Model::react(&mut guitar, message).expect(message);
    }
    for message in ["/list", "/string1/get?fret", "/get?cmatrix?1?2", "/body/get?*"] {
        assert!(Model::react(&mut guitar, message).unwrap().lines().count() > 0, "{message}");
    }
}

#[test]
fn a_script_gives_one_guitar_an_instrument_of_its_own() {
    let text = "@version 1\n@instrument steel\n@instrument guitar2 bass\n0 /ensemble/amplitude?2";
    let header = Script::parse(text).unwrap().header;
    assert_eq!(header.instrument.as_deref(), Some("steel"));
    assert_eq!([1, 2].map(|guitar| header.own_instrument(guitar)), [None, Some("bass")]);
}
