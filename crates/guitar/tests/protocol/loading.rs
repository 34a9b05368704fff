//! `load`: sound files as excitations and as the body's impulse response.

use std::path::Path;

use tirando_dsp::Drain;
use tirando_dsp::wav::{Format, WavDrain};
use tirando_guitar::protocol::ErrorKind;
use tirando_guitar::{Instrument, Player, Script, SetupError};

use crate::seeking::played_and_sought;
use crate::support::{RATE, frames, guitar, hear, hertz, level_db, mismatch_db, play};

fn write(path: &Path, rate: u32, samples: &[f32]) {
    let mut drain = WavDrain::create(path, rate, 1, Format::F32).unwrap();
    drain.put_all(samples);
    drain.finish().unwrap();
}

/// A smooth burst of 50 ms at a partial of string 3, which excites that partial alone.
fn burst(rate: u32, partial: f64) -> Vec<f32> {
    let sample = |n: u32| {
        let turns = std::f64::consts::TAU * f64::from(n) / f64::from(rate);
        (0.05 * (1.0 - (turns * 20.0).cos()) * (turns * partial * hertz(55.0)).sin()) as f32
    };
    (0..rate / 20).map(sample).collect()
}

fn third_over_second_db(sound: &[f32]) -> f64 {
    level_db(sound, 3.0 * hertz(55.0), 0.2) - level_db(sound, 2.0 * hertz(55.0), 0.2)
}

#[test]
fn a_loaded_sound_excites_the_string_whatever_its_rate() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take #1.wav");
    for rate in [22_050, 48_000, 96_000] {
        write(&path, rate, &burst(rate, 3.0));
        let sound = play(&format!("/load?5?\"{}\"; /string3/pluck?1?5", path.display()), 0.6);
        assert!(third_over_second_db(&sound) > 30.0, "{rate}");
    }
}

#[test]
fn a_loaded_response_filters_the_sound() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("late.wav");
    let mut delay = vec![0.0; 481];
    delay[480] = 1.0;
    write(&path, RATE, &delay);
    let wet = play(
        &format!("/body/load?\"{}\"; /body/response_mix?1; /string3/pluck", path.display()),
        0.3,
    );
    let dry = play("/string3/pluck", 0.29);
    assert!(mismatch_db(&wet[480..], 1.0, &dry) < -60.0);
}

#[test]
fn a_script_loads_from_its_folder_at_the_times_given() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sounds")).unwrap();
    write(&folder.path().join("sounds/second.wav"), RATE, &burst(RATE, 2.0));
    write(&folder.path().join("sounds/third.wav"), RATE, &burst(RATE, 3.0));
    let text = "0 /string3/pluck?1?5\n0 /load?5?sounds/second.wav\n1 /load?5?sounds\\third.wav; /string3/pluck";
    let mut script = Script::parse(text).unwrap();
    let ready = |script: &Script| Player::from_script(script.clone(), &Instrument::linear(), RATE);
    assert!(
        matches!(ready(&script), Err(SetupError::Load(error)) if error.path().ends_with("second.wav"))
    );
    script.resolve_paths(folder.path());
    let sound = hear(&mut ready(&script).unwrap(), 1.6);
    assert!(third_over_second_db(&sound) < -30.0);
    assert!(third_over_second_db(&sound[frames(1.0)..]) > 20.0);
}

#[test]
fn a_file_that_is_no_sound_refuses_the_whole_message() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("text.wav"), "RIFF, but no more").unwrap();
    std::fs::File::create(folder.path().join("huge.wav")).unwrap().set_len(200 << 20).unwrap();
    for name in ["missing.wav", "text.wav", "huge.wav", ""] {
        let mut guitar = guitar();
        let message = format!("/string1/pluck; /load?1?\"{}\"", folder.path().join(name).display());
        let error = guitar.react(&message).unwrap_err();
        assert!(error.kind() == ErrorKind::Load && error.token().contains(name), "{error}");
        assert!(guitar.is_silent());
    }
}

#[test]
fn a_seek_back_forgets_the_sounds_that_are_loaded_later() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("burst.wav");
    write(&path, RATE, &burst(RATE, 2.0));
    for load in ["/load?3", "/body/load"] {
        let (pluck, path) = ("/string3/pluck?1?3", path.display());
        let text = format!("@length 1 | 0.2 {pluck} | 0.5 {load}?\"{path}\" | 0.6 {pluck}");
        let [played, sought] = played_and_sought(&text, 0.1);
        assert!(played == sought, "{load}");
    }
}
