//! The Csound score, against the equations of Croson's orchestra.

use std::f64::consts::TAU;

use tirando_dsp::Drain;
use tirando_dsp::wav::{Format, WavDrain};
use tirando_guitar::{Instrument, Player};
use tirando_score::CsoundScore;
use tirando_testkit::{Clip, assert_near, assert_over, hertz};

const RATE: u32 = 44_100;

/// A click of 0.5 comes after 20 ms, when the note has faded in.
const CLICK: (usize, f32) = (882, 0.5);

/// p5 to p69 of a plain note that is plucked with the click.
const REST: &str = "1  2 1 -0.5 0.3  2 0.5 0 1  0.995 -0.1  0 0 0 0 0 0 0  0 0
    1 1 .25 1 .25 1 .25 1 .25   64 64 .25 64 .25 64 .25 64 .25   0 0 .25 0 .25 0 .25 0 .25
    0 0 .25 0 .25 0 .25 0 .25   0 0 .25 0 .25 0 .25 0 .25";

fn note(head: &str, changes: &[(usize, &str)]) -> String {
    let mut fields: Vec<&str> = REST.split_whitespace().collect();
    changes.iter().for_each(|&(number, text)| fields[number - 5] = text);
    format!("{head} {}\n", fields.join(" "))
}

/// Renders until the sound has ended.
fn render(notes: &str) -> Clip {
    let folder = tempfile::tempdir().unwrap();
    let mut file = WavDrain::create(folder.path().join("click.wav"), RATE, 1, Format::F32).unwrap();
    file.put_all(&[vec![0.0; CLICK.0], vec![CLICK.1], vec![0.0; 99]].concat());
    file.finish().unwrap();
    let score =
        CsoundScore::read(&format!("f2 0 0 -1 \"click\" 0 0 0\n{notes}"), folder.path()).unwrap();
    assert_eq!(score.warnings, [""; 0]);
    let mut player = Player::from_script(score.script, &Instrument::nukulele(), RATE).unwrap();
    let mut samples = Vec::new();
    while !player.is_finished() {
        let mut block = [0.0; 4410];
        player.render_mono(&mut block);
        samples.extend(block);
        assert!(samples.len() < 20 * RATE as usize);
    }
    Clip { samples, rate: RATE }
}

fn one_pole_gain(coefficient: f64, hertz: f64) -> f64 {
    let cosine = (TAU * hertz / f64::from(RATE)).cos();
    (1.0 + coefficient) / (1.0 + coefficient * (coefficient + 2.0 * cosine)).sqrt()
}

#[test]
fn partials_have_the_levels_and_decays_of_his_orchestra() {
    let clip = render(&note("i3 0 1 7.09", &[(5, "0.7"), (7, "0.9"), (14, "0.99")]));
    assert_near(clip.part(0.1, 0.9).cents_from(57.0), 0.0, 1.0);
    for number in [1.0, 2.0, 5.0, 8.0] {
        let hertz = 220.0 * number;
        let fall_db = -220.0 * 20.0 * (0.99 * one_pole_gain(-0.1, hertz)).log10();
        let comb = (TAU / 2.0 * number * 0.3).sin().abs();
        let pulses = 2.0 * f64::from(CLICK.1) * 220.0 / f64::from(RATE);
        let start = 0.7 * 0.9 * 0.9 * pulses * comb * one_pole_gain(-0.5, hertz);
        assert_near(
            clip.part(0.17, 0.27).partial_db(hertz),
            20.0 * start.log10() - 0.2 * fall_db,
            0.5,
        );
        assert_near(clip.part(0.1, 0.9).decay_seconds(hertz) * fall_db / 60.0, 1.0, 0.03);
    }
}

#[test]
fn a_note_ends_on_time_even_if_its_loop_has_no_loss() {
    let clip = render(&(note("i1 0 1 8.00", &[(14, "1"), (15, "0")]) + "i1 1.5 0.5"));
    assert_over(clip.part(0.9, 0.98).level_db() - 80.0, clip.part(1.03, 1.49).level_db());
    assert_near(clip.part(1.6, 1.9).level_db(), clip.part(0.1, 0.4).level_db(), 0.5);
    assert_over(3.0, clip.seconds());
}

#[test]
fn damping_has_its_sound_and_lowers_the_loop_gain() {
    let [plain, clicked, damped] = [(12, "0"), (12, "0.5"), (13, "0.96")]
        .map(|change| render(&note("i1 0 1 7.09", &[change])).part(0.0, 1.0));
    let added = clicked.minus(&plain);
    assert_over(-120.0, added.part(0.0, 0.5).level_db());
    assert_near(added.part(0.6, 0.9).level_db() - plain.part(0.1, 0.4).level_db(), -12.04, 0.3);
    // After t seconds of a ramp of 8 % a second, 220 trips a second have lost 220 * 0.04 t² nepers.
    let loss_db =
        plain.part(0.88, 0.92).partial_db(220.0) - damped.part(0.88, 0.92).partial_db(220.0);
    assert_near(loss_db, 8.686 * 220.0 * 0.04 * 0.4 * 0.4, 0.6);
}

#[test]
fn functions_move_level_and_pitch_right_through_the_damping() {
    let plain = render(&note("i1 0 2 8.09", &[(14, "0.999")]));
    let fading = render(&note(
        "i1 0 2 8.09",
        &[(14, "0.999"), (11, "0.6"), (12, "0.001"), (30, "0.01"), (32, "0.01")],
    ));
    for (at, gain_db) in [(0.9, 0.0), (1.1, -8.0), (1.4, -32.0), (1.8, -40.0)] {
        let level = |clip: &Clip| clip.part(at - 0.02, at + 0.02).partial_db(440.0);
        assert_near(level(&fading) - level(&plain), gain_db, 0.5);
    }
    let moved = render(&note(
        "i1 0 2 8.09",
        &[(37, "128"), (39, "128"), (41, "128"), (66, "0.1"), (68, "0.1")],
    ));
    assert_near(moved.part(0.1, 0.45).cents_from(69.0), 0.0, 1.0);
    assert_near(moved.part(1.55, 1.95).peak_near(540.0, 20.0), hertz(71.0) + 44.0, 0.3);
}

#[test]
fn vibrato_has_its_rate_and_goes_both_ways() {
    let changes = [43, 44, 46, 48, 50]
        .map(|p| (p, "2"))
        .into_iter()
        .chain([52, 53, 55, 57, 59].map(|p| (p, "0.01")));
    let clip = render(&note("i1 0 1 8.09", &changes.collect::<Vec<_>>()));
    assert_near(clip.part(0.1, 0.15).peak_near(440.0, 20.0), 444.4, 0.4);
    assert_near(clip.part(0.35, 0.4).peak_near(440.0, 20.0), 435.6, 0.4);
}

#[test]
fn feedback_adds_to_the_loop_gain_and_a_howl_stays_bounded() {
    let fed = |gain: &str| {
        render(&note("i2 0 3 7.09", &[(14, "0.99"), (16, "0.1"), (18, gain), (20, "0.5")]))
    };
    let seconds = fed("0.1").part(0.2, 1.0).decay_seconds(440.0);
    assert_near(
        seconds * 220.0 * (0.99 * 1.005 * one_pole_gain(-0.1, 440.0)).log10() / -3.0,
        1.0,
        0.05,
    );
    let howl = fed("2");
    assert_over(howl.part(2.0, 2.9).level_db(), howl.part(0.0, 0.1).level_db() + 10.0);
    assert_over(1.25, howl.peak().into());
}

#[test]
fn a_string_of_five_hertz_echoes() {
    let clip = render(&note("i4 0 2 2.04", &[(9, "0.1"), (14, "0.5")]));
    let period = 1.0 / hertz(-8.0);
    let echo_db = |n: f64| clip.part(0.015 + n * period, 0.06 + n * period).level_db();
    assert_near(echo_db(2.0) - echo_db(3.0), 6.0, 0.7);
    assert_over(echo_db(3.0) - 40.0, clip.part(0.1 + 2.0 * period, 3.0 * period).level_db());
}

#[test]
fn two_coupled_notes_have_the_levels_that_csound_gives() {
    // Csound 6.18 with the printed orchestra, its three slips mended: the fundamental in each 0.2 s.
    // At 441 Hz the period is whole, and his interpolator loses nothing.
    let csound_db = [-45.6, -49.6, -46.0, -43.9, -45.1, -46.8, -48.9, -51.7, -55.0];
    let plucked = note("i1 0 2 8.09039", &[(13, "0.99"), (18, "0.1"), (28, "0.5")]);
    let driven = note("i2 0.5 1.5 8.09039", &[(5, "2"), (7, "0.01"), (16, "0.5"), (19, "0.4")]);
    let clip = render(&(plucked + &driven));
    for (step, truth) in (0..).zip(csound_db) {
        let start = 0.1 + 0.2 * f64::from(step);
        assert_near(clip.part(start, start + 0.2).partial_db(441.0), truth, 0.4);
    }
}
