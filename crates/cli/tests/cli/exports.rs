//! An exported band keeps its instruments, and what an export cannot hold gets a warning.

use tirando_guitar::Instrument;
use tirando_score::{ReadOptions, Score};

use crate::bank::{self, fluidsynth};
use crate::support::{Folder, Midi, hertz};

const NIGHT_SHIFT: &str = include_str!("../../../../examples/pieces/night-shift.txt");

/// The program of each track, in a file that keeps to one port.
fn programs(folder: &Folder, name: &str) -> Vec<Option<u8>> {
    let score = Score::open(folder.path(name), &ReadOptions::default()).unwrap();
    assert!(score.notes().all(|note| note.voice < 16), "a second port is used");
    score.parts.iter().map(|part| part.program).collect()
}

/// Guitars that each play all their six strings, the third with a bend.
fn large_band(sounds: &[&str]) -> String {
    let stave = |(sound, number): (&&str, usize)| {
        let line = |(name, string): (char, usize)| {
            let cell = if string == 2 { "7b9".into() } else { number.to_string() };
            format!("{name}|-{:-<20}|\n", format!("{}{cell}", "-".repeat(2 * string)))
        };
        format!(
            "Guitar {number} ({sound})\n{}\n",
            String::from_iter("eBGDAE".chars().zip(0..).map(line))
        )
    };
    sounds.iter().zip(1..).map(stave).collect()
}

#[test]
fn a_band_fits_one_port_and_reads_back_with_its_strings() {
    let folder = Folder::new();
    folder.write("band.txt", NIGHT_SHIFT);
    folder.succeed("convert band.txt -o band.mid");
    assert_eq!(programs(&folder, "band.mid"), [30, 29, 33].map(Some));
    let places = |arguments| {
        let notes = folder.fingering(arguments).0.into_iter();
        let fields = ["guitar", "instrument", "string", "fret"];
        let mut places =
            Vec::from_iter(notes.map(|note| fields.map(|field| note[field].to_string())));
        places.sort();
        places
    };
    assert_eq!(places("band.mid --channel-per-string"), places("band.txt"));
    let script = folder.succeed("convert band.mid --channel-per-string -o -").out;
    assert!(script.contains("@guitars 3") && script.matches("/amp?").count() == 3, "{script}");
}

#[test]
fn guitars_with_more_strings_than_channels_share_them_and_keep_their_bends() {
    let folder = Folder::new();
    folder.write("band.txt", large_band(&["distortion", "overdrive", "clean", "acoustic"]));
    let said = folder.succeed("convert band.txt -o band.mid").err;
    assert!(said.contains("does not give the strings of") && !said.contains("bend"), "{said}");
    assert_eq!(programs(&folder, "band.mid"), [30, 29, 27, 25].map(Some));
    let pitches = |name: &str| {
        let score = Score::open(folder.path(name), &ReadOptions::default()).unwrap();
        Vec::from_iter(
            score.notes().map(|note| (note.pitch + note.bend.at(note.end - 0.01)).round()),
        )
    };
    assert_eq!(pitches("band.mid"), pitches("band.txt"));
    let script = folder.succeed("convert band.mid --channel-per-string -o -").out;
    assert!(script.contains("@guitars 4"), "{script}");
}

#[test]
fn two_controllers_stay_two_guitars() {
    let midi = [(0, 30), (1, 30), (10, 27), (11, 27)].iter().fold(
        Midi::default(),
        |midi, &(channel, program)| {
            let start = 0.5 * f64::from(channel % 10) + 0.02 * f64::from(channel);
            midi.send(0.0, [0xc0 | channel, program, 0]).note(channel, start, start + 0.1, 66)
        },
    );
    let script = Folder::with(&midi).succeed("convert a.mid --channel-per-string -o -").out;
    assert!(script.contains("@guitars 2") && script.matches("/amp?").count() == 2, "{script}");
}

#[test]
fn each_track_keeps_its_own_programs_unless_a_flag_changes_its_sound() {
    let midi = Midi::of(&[(0.0, 0.5, 45), (1.0, 1.5, 67)])
        .send(0.0, [0xc0, 28, 0])
        .send(0.75, [0xc0, 30, 0]);
    let midi = midi
        .send(0.0, [0xc1, 34, 0])
        .note(1, 0.0, 1.0, 33)
        .send(0.0, [0xc2, 73, 0])
        .note(2, 0.0, 1.0, 72);
    let folder = Folder::with(&midi);
    folder.succeed("convert a.mid -o out.mid");
    assert_eq!(programs(&folder, "out.mid"), [28, 34, 73].map(Some));
    let score = Score::open(folder.path("out.mid"), &ReadOptions::default()).unwrap();
    assert_eq!(score.parts[0].program_changes, [(1.0, 30)]);

    folder.write("mine.toml", Instrument::electric().to_toml());
    folder.succeed("convert a.mid -o out.mid --instrument 1=steel --instrument 3=mine.toml");
    assert_eq!(programs(&folder, "out.mid"), [25, 34, 27].map(Some));
}

#[test]
fn a_bend_keeps_its_depth() {
    for range in [2, 7, 24, 36] {
        let midi = Midi::of(&[(0.0, 2.0, 76)]).controls(0, &[(101, 0), (100, 0), (6, range)]);
        let folder = Folder::with(&midi.send(1.0, [0xe0, 0, 0]));
        folder.succeed("convert a.mid -o out.mid");
        let score = Score::open(folder.path("out.mid"), &ReadOptions::default()).unwrap();
        let bend = score.parts[0].notes[0].bend.at(1.5);
        assert!((bend + f32::from(range)).abs() < 0.01, "{bend} for {range}");
    }
}

#[test]
fn what_is_not_written_is_named() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 57)]));
    folder.write("band.txt", NIGHT_SHIFT);
    let said = |arguments: &str| folder.succeed(&format!("convert {arguments}")).err;
    assert!(said("band.txt -o band.mid").contains("the MIDI file is written without palm mutes ("));
    for arguments in
        ["band.txt -o band.musicxml", "band.txt -o band.ctl", "a.mid -o b.mid", "a.mid -o b.xml"]
    {
        assert_eq!(said(arguments), "", "{arguments}");
    }
    assert!(
        said("a.mid -o c.mid --humanize 0.5 --room 0.2").contains("without humanizing, the room;")
    );
    let midi = Midi::of(&[(0.0, 1.0, 57), (1.0, 2.0, 59)]).send(0.5, [0xb0, 7, 50]);
    folder.write("fade.mid", midi.bytes());
    assert!(
        said("fade.mid -o fade.xml")
            .contains("the MusicXML file is written without changes of volume")
    );
}

#[test]
fn musicxml_keeps_each_tracks_volume_and_pan() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 57)]).controls(0, &[(7, 50), (10, 1)]));
    folder.succeed("convert a.mid -o a.musicxml");
    let score = Score::open(folder.path("a.musicxml"), &ReadOptions::default()).unwrap();
    let note = &score.parts[0].notes[0];
    assert!((note.volume.at(0.0) - 0.25).abs() < 1e-3 && note.pan.at(0.0) == -1.0, "{note:?}");
}

#[test]
#[ignore = "needs FluidSynth"]
fn fluidsynth_plays_each_track_with_its_own_sound() {
    // The sine bank plays these programs three, two and one octaves up.
    let tracks = [(30, 52, 36), (29, 57, 24), (33, 33, 12)];
    let midi = (0..).zip(tracks).fold(Midi::default(), |midi, (channel, (program, key, _))| {
        midi.send(0.0, [0xc0 | channel, program, 0]).note(channel, 0.0, 1.0, key)
    });
    let folder = bank::folder(&midi);
    folder.succeed("convert a.mid -o out.mid");
    let sound = fluidsynth(&folder, "out.mid");
    tracks.iter().for_each(|(_, key, higher)| sound.assert_sounds(0.1, 0.9, hertz(key + higher)));
}

#[test]
fn strings_of_one_controller_share_a_guitar_unless_their_amplifiers_differ() {
    for (programs, guitars) in [([27, 26, 28], 1), ([27, 30, 27], 2)] {
        let midi = (0..).zip(programs).fold(Midi::default(), |midi, (channel, program)| {
            let start = 0.5 * f64::from(channel);
            midi.send(0.0, [0xc0 | channel, program, 0]).note(channel, start, start + 0.4, 66)
        });
        let (notes, _) = Folder::with(&midi).fingering("a.mid --channel-per-string");
        assert_eq!(notes.iter().map(|note| note["guitar"].as_u64().unwrap()).max(), Some(guitars));
    }
}

#[test]
fn a_sound_that_general_midi_lacks_is_kept_by_name_or_warned_of() {
    let folder = Folder::with(&Midi::of(&[(0.0, 1.0, 57)]).send(0.0, [0xc0, 30, 0]));
    for name in ["out.mid", "out.musicxml"] {
        assert_eq!(
            folder.succeed(&format!("convert a.mid --instrument twelve-string -o {name}")).err,
            ""
        );
        assert_eq!(folder.fingering(name).0[0]["instrument"], "twelve-string");
        let said = folder.succeed(&format!("convert a.mid --amp none -o {name}")).err;
        assert!(said.contains("without the choice of amplifier"), "{said}");
    }
}
