//! A seek, against the same script played from its start.

use tirando_guitar::{Renderer, Script};

use crate::support::{RATE, clip, frames, mismatch_db, rms_db};

/// Without these, the other strings and the body would ring on in only one of the two renders.
const ALONE: &str = "0 /sympathy?0; /body/amplitude?0";

/// By then the notes have faded in, and the output's filters have settled.
const SETTLING_SECONDS: f64 = 0.1;

fn open(text: &str, rate: u32) -> (Script, Renderer) {
    let script = Script::parse(&text.replace(" | ", "\n")).unwrap();
    (script.clone(), Renderer::from_script(script, rate).unwrap())
}

fn left_to_end(renderer: &mut Renderer) -> Vec<f32> {
    renderer.render_to_end().iter().map(|frame| frame[0]).collect()
}

/// The left channel from a time on: as it is played from the start, and after a seek back to it.
pub fn played_and_sought(text: &str, seconds: f64) -> [Vec<f32>; 2] {
    let (script, mut renderer) = open(text, RATE);
    let played = left_to_end(&mut renderer).split_off(frames(seconds));
    renderer.seek(&script, seconds).unwrap();
    [played, left_to_end(&mut renderer)]
}

#[test]
fn frames_count_from_the_start_of_the_script() {
    for rate in [8_000, 44_100, 48_000] {
        let (script, mut renderer) = open("@length 20 | 0 /string1/tremolo?12?2", rate);
        for seconds in [0.5, 0.1, 12.345, 0.0, 86_400.0] {
            renderer.seek(&script, seconds).unwrap();
            assert_eq!(renderer.player().frame(), (seconds * f64::from(rate)).round() as u64);
            assert_eq!(renderer.min_frames(), 20 * u64::from(rate));
        }
    }
}

#[test]
fn every_gesture_that_is_under_way_goes_on() {
    let gestures = [
        "/string1/tremolo?12?2",
        "/string1/tremolo?1?2",
        "/rasgueado?5?1.2",
        "/strum?4?1?0.8",
        "/string4/pluck; /string4/slide?9?0.8",
        "/string2/pluck; /string2/bend?2?0.8",
        "/string2/vibrato?6?60; /string2/pluck",
        "/string[23]/pluck; /whammy?-7?0.8",
        "/string3/amplitude_env?1?0?0.01; /string3/amplitude_env?2?0.8?2; /string3/pluck",
        "/string3/bend_env?1?0?0; /string3/bend_env?2?0.8?3; /string3/pluck",
    ];
    for instrument in ["linear", "twelve-string", "electric"] {
        for gesture in gestures {
            let text = format!("@instrument {instrument} | @length 1 | {ALONE}; {gesture}");
            let [played, sought] = played_and_sought(&text, 0.5);
            assert_eq!(played.len(), sought.len());
            let from = frames(SETTLING_SECONDS);
            let mismatch = mismatch_db(&sought[from..], 1.0, &played[from..]);
            assert!(mismatch < -40.0, "{instrument} {gesture}: {mismatch} dB");
        }
    }
}

#[test]
fn a_gesture_that_began_long_before_is_as_far_as_it_would_be() {
    for gesture in [
        "0 /string1/tremolo?7.3?30",
        "0 /strum?6?1?25.5",
        "0 /string2/bend?4?40 | 20.2 /string2/pluck",
        "0 /whammy?-4?40 | 20.2 /string2/pluck",
        "0 /string2/slide?12?40 | 20.2 /string2/pluck",
        "0 /string2/harmonic?12; /strum?2?2 | 20.2 /string2/pluck",
    ] {
        let stop_earlier_notes = "14 /string[4-6]/damp | 16 /string3/damp";
        let text =
            format!("@instrument linear | @length 21 | {ALONE} | {gesture} | {stop_earlier_notes}");
        let [played, sought] = played_and_sought(&text, 20.0);
        let from = frames(0.3);
        let mismatch = mismatch_db(&sought[from..], 1.0, &played[from..]);
        assert!(mismatch < -40.0, "{gesture}: {mismatch} dB");
    }
}

#[test]
fn only_the_notes_of_a_gesture_are_heard() {
    let text = "@instrument linear | @length 1 | 0 /sympathy?0; /string1/tremolo?1?2";
    let ended = "/string6/pluck; /string5/pluck; /string5/bend?1?0.1; /strum?4?3; /golpe";
    let [_, alone] = played_and_sought(text, 0.5);
    let [_, among_others] = played_and_sought(&format!("{text} | 0.2 {ended}"), 0.5);
    assert!(mismatch_db(&among_others, 1.0, &alone) < -80.0);
}

#[test]
fn a_note_that_goes_on_starts_without_a_click() {
    let text = "@instrument linear | @length 1 | 0 /string5/vibrato?5?20; /string5/pluck?p";
    let [_, sought] = played_and_sought(text, 0.5);
    assert!(rms_db(&sought[..frames(0.0002)]) < clip(&sought).part(0.02, 0.1).level_db() - 20.0);
}

#[test]
fn the_sound_ends_where_it_would_have() {
    let text = "@instrument linear | 0 /string1/loop_gain?0.1; /string1/tremolo?10?3";
    let [played, sought] = played_and_sought(text, 1.0);
    // The end is found against the loudest peak that was heard, which a seek may skip.
    assert!(played.len().abs_diff(sought.len()) < frames(0.1));

    // A string without loss is faded out a fixed time after the last event.
    let endless = "/string1/vibrato?5?1; /feedback?1?1?0.1; /string1/pluck";
    let (script, mut renderer) = open(&format!("@instrument linear | 1 {endless}"), 8_000);
    renderer.seek(&script, 4.0).unwrap();
    assert_eq!(renderer.render_to_end().len(), 8_000 * 27);
    assert!(renderer.was_faded_out());
}

#[test]
fn a_seek_past_the_end_finishes_and_a_seek_back_plays_again() {
    for header in ["@length 1", "@room 0.3"] {
        let (script, mut renderer) = open(&format!("{header} | 0.2 /strum?6?1"), 8_000);
        let whole = renderer.render_to_end();
        for seconds in [1.0, 100.0] {
            renderer.seek(&script, seconds).unwrap();
            assert!(renderer.is_finished() && !renderer.was_faded_out(), "{header} {seconds}");
            assert!(renderer.render_to_end().is_empty());
        }
        renderer.seek(&script, 0.0).unwrap();
        assert!(renderer.render_to_end() == whole, "{header}");
    }
}
