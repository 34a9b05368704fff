//! Changes to a ringing note make no click.

use tirando_guitar::{Command, StringCommand};
use tirando_testkit::changes::{changes, click_db, limit_db, mellow_note};
use tirando_testkit::naive::naive_note;
use tirando_testkit::play;

use crate::{guitars, phrase};

#[test]
fn every_change_is_within_its_limit() {
    let mut faults = Vec::new();
    for instrument in guitars() {
        for string in [1, 3, 6] {
            for (name, change) in changes(string) {
                let click = click_db(&mellow_note(&instrument, string, Some(change)));
                if click > limit_db(change) {
                    faults.push(format!(
                        "{name} on string {string} of {}: {click:.1} dB",
                        instrument.name
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_stream_of_small_changes_of_pitch_is_clean_and_ends_in_tune() {
    for instrument in guitars() {
        let start = [StringCommand::Tension(0.0), StringCommand::PluckShape(-0.8)];
        let steps: Vec<_> = (1..=40_u8)
            .map(|step| {
                (0.3 + 0.01 * f64::from(step), StringCommand::Fret(2.0 + 0.02 * f32::from(step)))
            })
            .collect();
        let clip = play(&instrument, &phrase(3, 2, &start, &steps), 1.6);
        assert!(click_db(&clip) < -60.0, "{}: {} dB", instrument.name, click_db(&clip));
        let cents = clip.part(0.8, 1.6).cents_from(57.8);
        assert!(cents.abs() < 1.0, "{}: {cents} cents", instrument.name);
    }
}

#[test]
fn every_change_fails_its_limit_if_it_is_made_naively() {
    for (name, change) in changes(3) {
        let click = click_db(&naive_note(change));
        assert!(click > limit_db(change), "{name} clicks only {click:.1} dB");
    }
}

#[test]
fn a_slide_or_a_glissando_does_not_eat_the_note() {
    for instrument in guitars() {
        for string in [1, 3, 6] {
            let level = |change: Option<StringCommand>| {
                mellow_note(
                    &instrument,
                    string,
                    change.map(|change| Command::String(string, change)),
                )
                .part(0.55, 0.65)
                .level_db()
            };
            for change in [
                StringCommand::Slide { fret: 14.0, seconds: 0.15 },
                StringCommand::Bend { semitones: 12.0, seconds: 0.15 },
            ] {
                let loss = level(None) - level(Some(change));
                assert!(
                    loss < 6.0,
                    "{change:?} on string {string} of {} loses {loss} dB",
                    instrument.name
                );
            }
        }
    }
}
