//! Public files, against what they say should be heard.

use tirando_notation::{Legato, ReadError, ReadOptions, Score};

use crate::hard_inputs::assert_sound;
use crate::{each, pitches, read, shared, shared_files, starts};

const C_MAJOR: [f32; 8] = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];

pub fn open(path: &str) -> Score {
    read(std::fs::read(shared(path)).unwrap())
}

fn jazz(name: &str) -> Score {
    open(&format!("formats/midi/jazz-soft/test-{name}.mid"))
}

fn cents(score: &Score) -> Vec<i32> {
    each(score, |note| ((note.pitch - 60.0) * 100.0).round() as i32)
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn every_file_is_read_or_holds_no_notes() {
    let files = [shared_files("scores"), shared_files("formats/midi")].concat();
    assert!(files.len() > 100);
    for path in files {
        match Score::open(&path, &ReadOptions::default()) {
            Ok(score) => assert_sound(&score),
            Err(ReadError::NoNotes { .. }) if path.starts_with(shared("formats")) => {}
            Err(error) => panic!("{}: {error}", path.display()),
        }
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn no_binary_file_is_cut_short_in_silence() {
    for path in [shared_files("scores/tabs/guitarpro"), shared_files("formats/midi")].concat() {
        let bytes = std::fs::read(&path).unwrap();
        let read = |length| Score::read(&bytes[..length], &ReadOptions::default()).ok();
        let whole = read(bytes.len());
        for length in (0..bytes.len()).step_by(1 + bytes.len() / 2000) {
            let cut = read(length);
            let is_new = |warning| whole.iter().all(|whole| !whole.warnings.contains(warning));
            let is_said = cut.as_ref().is_none_or(|cut| cut.warnings.iter().any(is_new));
            assert!(is_said || cut == whole, "{} at {length}", path.display());
        }
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn files_that_promise_a_c_major_scale_play_it() {
    let jazz = "c-major-scale non-midi-track running-status-metaevent running-status-sysex smpte-offset \
        vlq-2-byte vlq-3-byte vlq-4-byte rpn-00-02-coarse-tuning sysex-7f-04-04-master-coarse-tuning"
        .split(' ')
        .map(jazz);
    let derived = ["-smpte-24x8.mid", ".rmi"]
        .map(|end| open(&format!("formats/midi/derived/c-major-scale{end}")));
    for score in jazz.chain(derived) {
        assert_eq!(pitches(&score), C_MAJOR);
        assert_eq!(starts(&score), [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5]);
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn tuning_messages_are_heard() {
    assert_eq!(
        cents(&jazz("rpn-00-01-fine-tuning")),
        Vec::from_iter((0..25).map(|n| 400 + 50 * n))
    );
    assert_eq!(cents(&jazz("sysex-7f-04-03-master-fine-tuning")), [-100, -50, 0, 50, 100]);
    assert_eq!(cents(&jazz("sysex-gs-40-1x-4x-scale-tuning")), [63, -64, 63]);
    let scales = cents(&jazz("sysex-7x-08-0x-scale-tuning"));
    let firsts = Vec::from_iter(scales.chunks(13).map(|scale| [scale[0], scale[1]]));
    assert_eq!(firsts, [[0, 100], [62, 38], [62, 38], [62, 38], [62, 38]]);
    let widest = each(&jazz("rpn-00-00-pitch-bend-range"), |note| {
        let bends = note.bend.between(note.start, note.end).iter();
        bends.map(|change| change.value.abs()).fold(0.0, f32::max)
    });
    assert_eq!(widest, [2.0, 0.64, 12.0, 24.0, 36.0]);
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn percussion_follows_banks_and_gs() {
    for name in ["control-00-20-bank-select", "sysex-gs-40-1x-15-drum-part-change"] {
        let score = jazz(name);
        assert_eq!(each(&score, |note| note.voice), [9; 4]);
        assert_eq!(score.warnings, ["left out 4 percussion notes"]);
    }
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn sequences_that_must_differ_do() {
    assert_eq!(
        each(&jazz("control-40-damper"), |n| n.pedal_end.is_some()),
        [[false; 4], [true; 4]].concat()
    );
    let slides =
        each(&jazz("control-41-portamento"), |n| n.techniques.legato == Some(Legato::Slide));
    assert_eq!(slides, [[false; 4], [true; 4]].concat());
    assert_eq!(
        each(&jazz("control-54-portamento-control"), |n| n.techniques.slide_in),
        [Some(-12)]
    );
    assert_eq!(["1", "2"].map(|kind| jazz(&format!("2-tracks-type-{kind}")).seconds()), [4.5, 9.0]);
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn guitar_pro_endings_reach_to_their_repeat_sign() {
    // alphaTab, whose file this is, plays the bars 1 2, 1 3 4, 1 2, 1 5.
    assert_eq!(
        open("scores/tabs/guitarpro/alphatab-repeat-close-alternate-endings.gp5").notes().count(),
        9
    );
}

#[test]
#[ignore = "needs TIRANDO_DATA"]
fn one_piece_is_the_same_in_two_versions_of_guitar_pro() {
    for (old, new) in [("harmonics.gp4", "harmonics.gp"), ("effects.gp5", "effects.gp")] {
        let notes = |name| {
            let score = open(&format!("scores/tabs/guitarpro/alphatab-{name}"));
            each(&score, |n| ((n.start * 50.0).round(), n.pitch, n.string, n.techniques))
        };
        let (old, new) = (notes(old), notes(new));
        assert_eq!(Vec::from_iter(old.iter().filter(|note| !new.contains(note))), [&old[0]; 0]);
    }
}
