use tirando_notation::{Legato, ReadOptions, Score};

use crate::{each, ends, final_hertz, pitches, read, refusal, starts};

/// A track from events in hexadecimal, each with its delta time. A quarter note is 0x60 ticks.
fn track(events: &str) -> Vec<u8> {
    let bytes = events.split_whitespace().chain(["00", "ff", "2f", "00"]);
    let bytes: Vec<u8> = bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    [b"MTrk", &(bytes.len() as u32).to_be_bytes()[..], &bytes].concat()
}

pub fn file(kind: u8, tracks: &[&str]) -> Vec<u8> {
    let mut file = [b"MThd\0\0\0\x06\0", &[kind, 0, tracks.len() as u8, 0, 0x60][..]].concat();
    file.extend(tracks.iter().flat_map(|events| track(events)));
    file
}

fn one(events: &str) -> Score {
    read(file(0, &[events]))
}

#[test]
fn tempo_changes_in_one_track_time_the_others() {
    let tempo = "00 ff 51 03 0f 42 40  60 ff 51 03 03 d0 90";
    let score = read(file(1, &[tempo, "00 90 3c 40  60 3e 7f  60 3c 00  00 3e 00"]));
    assert_eq!((starts(&score), ends(&score)), (vec![0.0, 1.0], vec![1.25, 1.25]));
    assert_eq!(each(&score, |note| note.velocity), [64.0, 127.0]);
}

#[test]
fn smpte_time_ignores_tempo() {
    let mut bytes = file(0, &["00 ff 51 03 0f 42 40  64 90 3c 40  32 3c 00"]);
    bytes[12..14].copy_from_slice(&[-25i8 as u8, 4]);
    assert_eq!((starts(&read(&bytes)), ends(&read(&bytes))), (vec![1.0], vec![1.5]));
}

#[test]
fn the_tracks_of_type_2_follow_each_other_unless_one_is_chosen() {
    let bytes = file(2, &["00 90 3c 40  60 3c 00", "00 90 3e 40  60 3e 00"]);
    assert_eq!(starts(&read(&bytes)), [0.0, 0.5]);
    let second = Score::read(&bytes, &ReadOptions::default().track(2)).unwrap();
    assert_eq!((starts(&second), pitches(&second)), (vec![0.0], vec![62.0]));
}

#[test]
fn a_wrong_track_number_lists_the_right_ones() {
    let bytes = file(1, &["", "00 ff 03 02 48 69  00 90 3c 40  60 3c 00"]);
    let error = Score::read(&bytes, &ReadOptions::default().track(2)).unwrap_err();
    assert_eq!(error.to_string(), "there is no track 2; choose from 1 (Hi)");
}

#[test]
fn wrappers_unknown_chunks_and_padding_change_nothing() {
    let plain = file(0, &["00 90 3c 40  60 3c 00"]);
    let size = (plain.len() as u32).to_le_bytes();
    for bytes in [
        [b"RIFF\0\0\0\0RMIDLIST\x01\0\0\0x\0data", &size[..], &plain].concat(),
        [&plain[..14], b"Junk\0\0\0\x02ab", &plain[14..], &[0x1a; 9]].concat(),
        [&[0; 128], &plain[..]].concat(),
    ] {
        assert_eq!(read(bytes), read(&plain));
    }
}

#[test]
fn running_status_goes_on_across_sysex_and_meta_events() {
    let score = one("00 90 3c 40  00 f0 02 7d f7  00 3e 40  00 ff 01 01 78  00 40 40  60 b0 7b 00");
    assert_eq!((pitches(&score), ends(&score)), (vec![60.0, 62.0, 64.0], vec![0.5; 3]));
}

#[test]
fn note_offs_on_the_end_of_the_track_count() {
    assert_eq!(ends(&one("00 90 3c 40  00 40 40  60 3c 00  00 40 00")), [0.5, 0.5]);
}

#[test]
fn a_note_that_is_never_released_under_a_held_pedal_ends() {
    let score = one("00 b0 40 7f  00 90 3c 40");
    assert_eq!(score.seconds(), 2.0);
    assert!(score.parts[0].notes[0].techniques.let_ring);
}

#[test]
fn two_voices_on_one_key_keep_their_own_lengths() {
    assert_eq!(ends(&one("00 90 40 40  00 40 40  30 40 00  82 50 40 00")), [0.25, 2.0]);
    let apart = read(file(1, &["00 90 40 40  83 00 40 00", "00 90 40 40  30 40 00"]));
    assert_eq!(ends(&apart), [2.0, 0.25]);
}

#[test]
fn a_key_struck_again_before_its_release_is_two_notes() {
    assert_eq!(ends(&one("00 90 40 40  60 40 40  00 40 00  60 40 00")), [0.5, 1.0]);
}

#[test]
fn one_lost_release_does_not_lengthen_the_later_notes() {
    let score = one("00 90 40 40  60 40 40  30 40 00  30 40 40  30 40 00  8f 00 b0 07 64");
    assert_eq!(ends(&score), [0.75, 0.75, 1.25]);
}

#[test]
fn each_channel_bends_alone() {
    let score = one("00 90 3e 40  00 91 43 40  30 e0 7f 7f  00 e1 00 60  30 80 3e 00  00 81 43 00");
    assert_eq!(each(&score, final_hertz), [329.6, 415.3]);
}

#[test]
fn the_bend_range_is_set_by_its_registered_parameter_only() {
    let note = "00 90 39 40  60 39 00";
    let (range, other) = ("00 b0 65 00  00 64 00  00 06 0c", "00 b0 63 01  00 62 08  00 06 40");
    let score = one(&format!("00 e0 7f 7f {note} {range} {note} {other} {note}"));
    assert_eq!(each(&score, final_hertz), [246.9, 440.0, 440.0]);
}

#[test]
fn registered_parameters_tune() {
    let (fine, coarse) = ("00 b0 65 00  00 64 01  00 06 60", "00 64 02  00 06 3e");
    assert_eq!(pitches(&one(&format!("{fine} {coarse} 00 90 3c 40  60 3c 00"))), [58.5]);
}

#[test]
fn pedals_hold_notes() {
    let two = "00 90 3c 40  30 b0 PEDAL 7f  10 90 3e 40  20 3c 00  00 3e 00  60 b0 PEDAL 00";
    let held = |pedal| each(&one(&two.replace("PEDAL", pedal)), |note| note.pedal_end);
    assert_eq!(held("40"), [Some(1.0), Some(1.0)]);
    assert_eq!(held("42"), [Some(1.0), None]);
}

#[test]
fn controllers_draw_curves() {
    let score = one("00 b0 07 32  00 0a 00  00 90 3c 40  30 b0 0b 00  00 01 7f  30 80 3c 00");
    let note = &score.parts[0].notes[0];
    assert_eq!([note.volume.at(0.0), note.volume.at(0.3)], [0.25, 0.0]);
    assert_eq!(
        [note.pan.at(0.0), note.modulation.at(0.0), note.modulation.at(0.3)],
        [-1.0, 0.0, 1.0]
    );
}

#[test]
fn portamento_is_a_slide() {
    let score = one("00 b0 41 7f  00 90 3c 40  60 3c 00  00 3e 40  60 3e 00");
    assert_eq!(each(&score, |note| note.techniques.legato), [None, Some(Legato::Slide)]);
}

#[test]
fn an_mpe_zone_adds_its_manager_to_its_members() {
    let zone = "00 b0 65 00  00 64 06  00 06 0f";
    let score = one(&format!(
        "{zone} 00 40 7f  00 e0 7f 7f  00 e9 00 30  00 99 3c 40  60 3c 00  60 b0 40 00"
    ));
    let note = &score.parts[0].notes[0];
    assert_eq!((note.bend.at(0.0), note.pedal_end), (2.0 - 12.0, Some(1.0)));
}

#[test]
fn percussion_is_left_out_with_a_note_and_programs_are_not() {
    let score = one("00 c0 7f  00 90 3c 40  00 99 24 40  60 24 00  00 80 3c 00");
    assert_eq!(
        (pitches(&score), score.warnings),
        (vec![60.0], vec!["left out 1 percussion note".into()])
    );
    assert_eq!(refusal(file(0, &["00 99 24 40"])), "holds no notes (left out 1 percussion note)");
}

#[test]
fn channels_are_strings_only_on_request() {
    for events in ["00 91 3c 40  00 95 2a 40", "00 9b 3c 40  00 9f 2a 40"] {
        let bytes = file(0, &[events]);
        assert_eq!(each(&read(&bytes), |note| note.string), [None, None]);
        let score = Score::read(&bytes, &ReadOptions::default().channel_per_string(true)).unwrap();
        assert_eq!(each(&score, |note| note.string), [Some(6), Some(2)]);
    }
}

#[test]
fn pitches_beyond_the_guitar_are_kept() {
    assert_eq!(pitches(&one("00 90 1c 40  00 64 40")), [28.0, 100.0]);
}

#[test]
fn damage_is_named_by_byte_and_track() {
    for (events, message) in [
        ("00 3c 40", "byte 35 (track 2 of 2): an event has no status byte"),
        ("ff ff ff ff 00", "byte 34 (track 2 of 2): a number runs over four bytes"),
    ] {
        assert_eq!(refusal(file(1, &["", events])), format!("damaged MIDI file at {message}"));
    }
}

#[test]
fn odd_values_are_played_through_with_a_warning() {
    let note = "00 90 3c 40  60 3c 00";
    for odd in
        ["00 b0 07 ff", "00 ff 51 03 00 00 00", "00 f8", "00 f2 01 02", "00 ff 2f 00  00 90 3e 40"]
    {
        let score = read(file(1, &[note, odd]));
        assert_eq!((ends(&score), score.warnings.len()), (vec![0.5], 1), "{odd}");
    }
    // The type, the number of tracks, and the first track's length.
    for (byte, value) in [(9, 7), (11, 3), (21, 5), (21, 14), (18, 0x7f)] {
        let mut bytes = file(1, &[note, note]);
        bytes[byte] = value;
        assert_eq!((ends(&read(&bytes)), read(&bytes).warnings.len()), (vec![0.5; 2], 1), "{byte}");
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_or_names_its_missing_track() {
    let bytes = file(1, &["00 90 3c 40  60 3c 00", "00 90 3e 40  60 3e 00"]);
    let after_first_track = 14 + 8 + 11;
    for length in (4..bytes.len()).filter(|&length| length != after_first_track) {
        assert!(refusal(&bytes[..length]).starts_with("damaged MIDI file at byte"), "{length}");
    }
    assert!(read(&bytes[..after_first_track]).warnings[0].starts_with("track 2 of 2 is missing"));
}

#[test]
fn bars_follow_time_signatures_and_tempos() {
    let score = one(
        "00 ff 58 04 03 02 18 08  00 90 3c 40  60 ff 51 03 0f 42 40  81 40 ff 58 04 06 03 18 08  60 3c 00",
    );
    let bars = Vec::from_iter(score.bars.iter().map(|bar| (bar.start, bar.end, bar.time)));
    assert_eq!(
        (bars, score.bpm),
        (vec![(0.0, 2.5, Some((3, 4))), (2.5, 5.5, Some((6, 8)))], Some(120.0))
    );
}

#[test]
fn a_band_in_one_track_is_sorted_by_its_programs() {
    let score =
        one("00 c0 1b  00 c1 21  00 90 3c 40  00 91 24 40  00 99 26 40  60 c0 1e  00 90 3e 40");
    let parts = Vec::from_iter(
        score.parts.iter().map(|it| (it.track, it.program, it.program_changes.clone())),
    );
    assert_eq!(parts, [(1, Some(27), vec![(0.5, 30)]), (2, Some(33), vec![])]);
    assert_eq!((score.percussion[0].track, score.percussion[0].notes[0].pitch), (3, 38.0));
}
