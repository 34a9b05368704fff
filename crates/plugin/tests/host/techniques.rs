//! Techniques stay chosen: in the state, and through all that a host does to a plugin.

use crate::*;
use std::sync::atomic::Ordering::SeqCst;

const STATE_1_TECHNIQUES: &str = include_str!("state-1-techniques.txt");

/// Two overlapping notes, which every technique plays in its own way.
fn phrase(host: &mut Host) -> Stereo {
    host.play(6000, 256, &[note(0, 64), note(3000, 67)])
}

fn after_switches(keys: &[u8]) -> Host {
    let mut host = Host::new().active(RATE);
    host.block(0, &keys.iter().map(|&key| midi(0, [0x90, key, 96])).collect::<Vec<_>>());
    host
}

#[test]
fn each_technique_is_saved_and_outlives_a_reset_and_a_new_rate() {
    let ordinary = phrase(&mut after_switches(&[]));
    let names = "apoyando nail flesh plectrum sul_tasto sul_ponticello pizzicato bartok_pizzicato \
        harmonics slurs slides tremolo";
    for (key, name) in (13..).zip(names.split(' ')) {
        let mut host = after_switches(&[key]);
        assert_eq!(host.callbacks.told.state_changes.load(SeqCst), 1);
        let (state, wanted) = (host.save(), phrase(&mut host));
        assert!(wanted != ordinary && state.ends_with(&format!("\ntechnique {name}\nend\n")));

        host.reset();
        assert!(phrase(&mut host) == wanted, "{name}");
        host.deactivate();
        assert!(host.save() == state && host.activate(44_100.0));
        host.deactivate();
        assert!(host.activate(RATE) && phrase(&mut host) == wanted, "{name}");

        let mut restored = Host::new();
        assert!(restored.load(&state) && restored.save() == state);
        assert!(phrase(&mut restored.active(RATE)) == wanted, "{name}");
    }
}

#[test]
fn strokes_are_not_saved() {
    let host = after_switches(&[10, 11, 25, 26, 27]);
    assert!(!host.save().contains("technique"));
    assert_eq!(host.callbacks.told.state_changes.load(SeqCst), 0);
}

#[test]
fn the_stored_state_with_techniques_still_opens_and_one_without_ends_them() {
    let wanted = phrase(&mut after_switches(&[13, 15, 17, 19, 24]));
    let mut host = after_switches(&[14, 18]);
    assert!(host.load(STATE_1_TECHNIQUES) && phrase(&mut host) == wanted);
    assert!(host.save().lines().eq(STATE_1_TECHNIQUES.lines()));
    assert!(!host.load(&STATE_1_TECHNIQUES.replace("flesh", "golpe")));

    host.reset();
    assert!(host.load("tirando-clap 1\nend\n"));
    assert!(phrase(&mut host) == phrase(&mut after_switches(&[])));
}

#[test]
fn turning_the_key_switches_off_ends_the_techniques_but_a_state_can_have_both() {
    let mut host = after_switches(&[19]);
    let state = host.save().replace("technique", "key_switches off\ntechnique");
    assert!(host.load(&state) && phrase(&mut host) == phrase(&mut after_switches(&[19])));
    host.deactivate();
    host.flush(&[set(0, KEY_SWITCHES, 10.0), set(0, KEY_SWITCHES, -1.0)]);
    assert!(!host.save().contains("technique"));
}
