//! Each built-in instrument plays every technique as it did when its reference was stored.
//!
//! A reference holds every 251st frame of each passage, which is enough to measure the level of a
//! difference. After a deliberate change of sound, store it again with
//! `UPDATE_REFERENCE=1 cargo test --test guitar reference`.

use std::path::Path;

use tirando_guitar::{Instrument, Player, Script};

const PASSAGES: &str = include_str!("passages.txt");
const RATE: u32 = 48_000;
const FRAMES: usize = 28_800;

/// A prime, so that the stored frames fall on every place in the control period.
const STRIDE: usize = 251;

/// The stored frames of one passage: those of the left channel, then those of the right.
fn render(instrument: &Instrument, script: &str) -> Vec<f32> {
    let script = Script::parse(&script.replace(" | ", "\n")).unwrap();
    let mut player = Player::from_script(script, instrument, RATE).unwrap();
    let (mut left, mut right) = (vec![0.0; FRAMES], vec![0.0; FRAMES]);
    player.render(&mut left, &mut right);
    [left, right].into_iter().flat_map(|channel| channel.into_iter().step_by(STRIDE)).collect()
}

fn check(name: &str, instrument: &Instrument) {
    let passages = PASSAGES.lines().filter(|line| !line.starts_with('#'));
    let renders: Vec<_> = passages.map(|script| (script, render(instrument, script))).collect();
    let path = format!("tests/guitar/reference/{name}.f32");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("UPDATE_REFERENCE").is_some() && name != "version-1" {
        let samples = renders.iter().flat_map(|(_, samples)| samples);
        std::fs::write(&path, samples.flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>()).unwrap();
    }
    let bytes = std::fs::read(&path).unwrap();
    let mut stored = bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes));
    let mut faults = Vec::new();
    for (script, samples) in renders {
        let (mut error, mut power) = (0.0, 0.0);
        for sample in samples {
            let wanted = stored.next().expect("a stored frame for each rendered one");
            error += f64::from(sample - wanted).powi(2);
            power += f64::from(wanted).powi(2);
        }
        assert!(power > 0.0, "{name} is silent in {script}");
        let decibels = 10.0 * (error / power).log10();
        if decibels.is_nan() || decibels > -80.0 {
            faults.push(format!("{decibels:.1} dB: {script}"));
        }
    }
    assert!(faults.is_empty(), "{name} differs from its reference: {faults:#?}");
}

#[test]
#[cfg_attr(
    not(all(target_os = "linux", target_env = "gnu")),
    ignore = "another maths library rounds the tuning differently, and the phases then drift apart"
)]
fn the_built_in_instruments_match_their_references() {
    for name in Instrument::BUILTIN {
        check(name, &Instrument::builtin(name).unwrap());
    }
}

/// The file is a part of the `steel` of the first release (commit 2d05e3b), and its reference is how
/// that release played it. It is never stored again.
///
/// The passages differ by rounding alone, at -105 dB or less. The exception is the howl under
/// `feedback_control?lowpass`, which amplifies rounding: equivalent ways of computing the loop filters
/// put it anywhere from -75 to -96 dB.
#[test]
#[cfg_attr(
    not(all(target_os = "linux", target_env = "gnu")),
    ignore = "another maths library rounds the tuning differently, and the phases then drift apart"
)]
fn a_file_of_version_1_sounds_as_it_did() {
    check("version-1", &Instrument::from_toml(include_str!("version-1.toml")).unwrap());
}
