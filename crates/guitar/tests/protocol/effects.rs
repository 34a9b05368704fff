//! Each operation of the thesis's section 5.5.3, measured in the sound.

use approx::assert_abs_diff_eq;

use tirando_guitar::{Guitar, Instrument};

use crate::support::{
    RATE, cents, clip, decay_seconds, guitar, hear, hertz, level_db, mismatch_db, play, rms_db,
};

/// String 3, which the tests pluck.
const G3: f64 = 55.0;

/// A string that nothing else sounds with.
const ALONE: &str = "/sympathy?0; /cmatrix?3?3?0; /body/amplitude?0; /variation?0";

const PLANES: [(&str, u8); 2] = [("horiz", 1), ("vert", 0)];

fn note(settings: &str) -> Vec<f32> {
    play(&format!("{settings}; /string3/pluck"), 1.5)
}

/// The note of one plane alone: a mix of 1 is the horizontal one, and 0 the vertical.
fn plane(mix: u8, settings: &str) -> Vec<f32> {
    note(&format!("{ALONE}; /string3/{{in,out}}_mix?{mix}; {settings}"))
}

fn partial_db(sound: &[f32], partial: u32) -> f64 {
    level_db(sound, hertz(G3) * f64::from(partial), 0.1)
}

fn partial_decay(sound: &[f32], partial: u32) -> f64 {
    decay_seconds(sound, hertz(G3) * f64::from(partial))
}

#[track_caller]
fn assert_pitch(sound: &[f32], pitch: f64) {
    assert_abs_diff_eq!(cents(sound, hertz(pitch)), 0.0, epsilon = 2.0);
}

#[test]
fn pitch_and_fret_set_the_frequency() {
    assert_pitch(&plane(1, ""), G3);
    assert_pitch(&plane(1, "/string3/fret?7"), G3 + 7.0);
    assert_pitch(&plane(1, "/string3/fret?-2.25"), G3 - 2.25);
    assert_pitch(&plane(1, "/string3/fret?7; /string3/pitch?60.5"), 60.5);
    assert_pitch(&plane(1, "/string3/pitch_hz?440"), 69.0);
}

#[test]
fn transpose_adds_across_levels() {
    assert_pitch(&plane(1, "/transpose?1"), G3 + 1.0);
    assert_pitch(&plane(1, "/string3/transpose?-1"), G3 - 1.0);
    assert_pitch(&plane(1, "/transpose?2; /string3/transpose?3; /string3/pitch?60"), 65.0);
    assert!(
        mismatch_db(
            &note(ALONE),
            1.0,
            &note(&format!("{ALONE}; /transpose?1; /string3/transpose?-1"))
        ) < -80.0
    );
}

#[test]
fn dynamics_multiplies_across_levels_and_is_a_plain_gain_in_linear() {
    for (settings, gain) in [
        ("/dynamics?2", 2.0),
        ("/string3/dynamics?p", 0.25),
        ("/dynamics?ff; /string3/dynamics?mp", 2.0),
    ] {
        assert!(mismatch_db(&note(""), gain, &note(settings)) < -80.0, "{settings}");
    }
}

#[test]
fn amplitude_multiplies_across_levels() {
    assert!(mismatch_db(&note(""), 0.5, &note("/amplitude?0.5")) < -80.0);
    let both =
        note(&format!("{ALONE}; /amplitude?0.5; /string3/amplitude?3; /string2/amplitude?0"));
    assert!(mismatch_db(&note(ALONE), 1.5, &both) < -80.0);
}

#[test]
fn the_values_of_pluck_overwrite_dynamics_and_wtable() {
    let given = play("/string3/dynamics?8; /string3/wtable?1; /string3/pluck?2?12", 1.5);
    assert!(given == note("/string3/dynamics?2; /string3/wtable?12"));
    let twice = play("/string3/pluck?2; /string3/pluck", 1.5);
    assert!(rms_db(&twice) > rms_db(&note("")) + 5.0);
}

#[test]
fn wtable_changes_the_excitation_and_not_the_pitch() {
    let (own, other) = (plane(1, ""), plane(1, "/string3/wtable?12"));
    assert!(mismatch_db(&own, 1.0, &other) > -20.0);
    assert_pitch(&other, G3);
}

#[test]
fn loop_gain_scales_the_decay_time() {
    for (name, mix) in PLANES {
        let own = partial_decay(&plane(mix, ""), 1);
        for factor in [0.5, 2.0] {
            for node in ["string3".to_owned(), format!("string3/{name}")] {
                let ratio =
                    partial_decay(&plane(mix, &format!("/{node}/loop_gain?{factor}")), 1) / own;
                assert_abs_diff_eq!(ratio / factor, 1.0, epsilon = 0.15);
            }
        }
    }
}

#[test]
fn loop_shape_moves_the_decay_of_high_partials() {
    for (name, mix) in PLANES {
        let own = plane(mix, "");
        for node in ["string3".to_owned(), format!("string3/{name}")] {
            let shaped = |factor| plane(mix, &format!("/{node}/loop_shape?{factor}"));
            let (dull, bright) = (shaped(0.7), shaped(2.0));
            let ratio = |sound: &[f32], partial| {
                partial_decay(sound, partial) / partial_decay(&own, partial)
            };
            assert!(ratio(&dull, 6) < 0.8 && ratio(&bright, 6) > 1.2, "{node}");
            assert!(ratio(&dull, 1) > ratio(&dull, 6) && ratio(&bright, 1) < ratio(&bright, 6));
            assert_pitch(&dull, G3);
        }
    }
}

#[test]
fn loop_gain_and_loop_shape_follow_eqs_5_5_and_5_6() {
    let own = |name| guitar().react(&format!("/string3/horiz/get?{name}")).unwrap().value();
    let (g, a) = (own("loop_gain_d").unwrap(), own("loop_shape_d").unwrap());
    for (u, v) in [(2.0, 1.0), (0.25, 1.0), (1.0, 0.6), (1.0, 2.0), (3.0, 1.5)] {
        let mapped = plane(1, &format!("/string3/loop_gain?{u}; /string3/loop_shape?{v}"));
        let (g, a) = (g.powf(1.0 / u), -a.abs().powf(v));
        let direct =
            plane(1, &format!("/string3/horiz/loop_gain_d?{g}; /string3/horiz/loop_shape_d?{a}"));
        for partial in [1, 4, 8] {
            let ratio = partial_decay(&mapped, partial) / partial_decay(&direct, partial);
            assert!((ratio - 1.0).abs() < 0.05, "{u}, {v}: partial {partial} is off by {ratio}");
        }
    }
}

/// Gives each built-in instrument's name, string 3's frequency, and its note under some settings.
fn on_every_instrument(check: impl Fn(&str, f64, &dyn Fn(&str) -> Vec<f32>)) {
    // A doubled string has a second note an octave up.
    for name in Instrument::BUILTIN.iter().filter(|&&name| name != "twelve-string") {
        let guitar = Guitar::new(&Instrument::builtin(name).unwrap(), RATE).unwrap();
        check(name, hertz(guitar.open_pitch(3).unwrap().into()), &|settings| {
            let mut guitar = guitar.clone();
            guitar.react(&format!("{ALONE}; {settings}; /string3/pluck")).unwrap();
            hear(&mut guitar, 2.0)
        });
    }
}

#[test]
fn loop_gain_and_pluck_point_mean_the_same_on_every_instrument() {
    on_every_instrument(|name, hertz, note| {
        let decay = |factor| {
            let settings = format!(
                "/string3/{{in,out}}_mix?1; /string3/tension?0; /string3/loop_gain?{factor}"
            );
            // A bass string falls too little in half a second, so the time is in periods.
            clip(&note(&settings)).part(0.1, 0.1 + 100.0 / hertz).decay_seconds(hertz)
        };
        let ratio = decay(2) / decay(1);
        assert!((1.7..2.3).contains(&ratio), "{name}: {ratio}");

        let middle = note("/string3/pluck_point?0.5");
        let uncombed = note("/string3/pluck_point_gain?0");
        let gain_db = |n| level_db(&middle, n * hertz, 0.1) - level_db(&uncombed, n * hertz, 0.1);
        let [first, second, third] = [1.0, 2.0, 3.0].map(gain_db);
        assert!(second < first.min(third) - 20.0, "{name}: {first}, {second}, {third} dB");
    });
}

#[test]
fn on_a_real_guitar_dynamics_changes_the_timbre_and_amplitude_does_not() {
    on_every_instrument(|name, hertz, note| {
        assert!(mismatch_db(&note(""), 4.0, &note("/string3/amplitude?4")) < -80.0, "{name}");
        if ["linear", "nukulele"].contains(&name) {
            return;
        }
        let (soft, loud) = (note("/dynamics?ppp"), note("/dynamics?fff"));
        let range_db = rms_db(&loud) - rms_db(&soft);
        assert!((24.0..36.0).contains(&range_db), "{name}: {range_db} dB");
        let tilt = |sound| clip(sound).part(0.0, 0.2).share_above_db(5.5 * hertz);
        let (soft, loud) = (note("/dynamics?p"), note("/dynamics?f"));
        assert!(tilt(&loud) > tilt(&soft) + 1.0, "{name}: {}, {}", tilt(&soft), tilt(&loud));
    });
}

#[test]
fn pluck_shape_tilts_the_spectrum() {
    let tilt = |shape: f32| {
        let sound = plane(1, &format!("/string3/pluck_shape?{shape}"));
        partial_db(&sound, 12) - partial_db(&sound, 1)
    };
    assert!(tilt(-0.9) < tilt(0.0) - 3.0 && tilt(0.9) > tilt(0.0) + 3.0);
    assert!(plane(1, "/string3/pluck_shape?0") == plane(1, ""));
}

#[test]
fn pluck_point_removes_the_partials_that_have_a_node_there() {
    for (point, missing) in [("0.5", 2), ("0.5", 4), ("0.5", 6), ("1/3", 3), ("0.2", 5)] {
        let sound = note(&format!("/body/amplitude?0; /string3/pluck_point?{point}"));
        let neighbours = partial_db(&sound, missing - 1).min(partial_db(&sound, missing + 1));
        let depth = neighbours - partial_db(&sound, missing);
        assert!(depth > 20.0, "partial {missing} at {point} is {depth} dB down");
    }
}

#[test]
fn pluck_point_gain_sets_the_depth_of_the_notches() {
    let notch = |gain: f32| {
        let sound =
            plane(1, &format!("/string3/pluck_point?0.5; /string3/pluck_point_gain?{gain}"));
        partial_db(&sound, 2) - partial_db(&sound, 1)
    };
    // The comb is 1 - c at a notch, and 1 + c between two.
    assert_abs_diff_eq!(notch(0.5) - notch(0.0), 20.0 * (0.5_f64 / 1.5).log10(), epsilon = 0.5);
    assert!(notch(1.0) < notch(0.0) - 30.0);
}

#[test]
fn in_mix_and_out_mix_weigh_the_planes() {
    // With the planes a fifth apart, each has a line of its own in the spectrum.
    let lines = |into: f32, out: f32| {
        let sound = note(&format!(
            "{ALONE}; /string3/vert/fret?7; /string3/in_mix?{into}; /string3/out_mix?{out}"
        ));
        [G3, G3 + 7.0].map(|pitch| level_db(&sound, hertz(pitch), 0.2))
    };
    let even = lines(0.5, 0.5);
    for [horizontal, vertical] in [lines(0.75, 0.5), lines(0.5, 0.75)] {
        assert_abs_diff_eq!(horizontal - even[0], 3.52, epsilon = 0.2);
        assert_abs_diff_eq!(vertical - even[1], -6.02, epsilon = 0.2);
    }
}

#[test]
fn a_planes_fret_moves_that_plane_alone() {
    assert_pitch(&plane(1, "/string3/horiz/fret?2"), G3 + 2.0);
    assert_pitch(&plane(1, "/string3/vert/fret?2"), G3);
    let (own, raised) = (plane(0, ""), plane(0, "/string3/vert/fret?2; /string3/horiz/fret?5"));
    assert_abs_diff_eq!(cents(&raised, hertz(G3 + 2.0)), cents(&own, hertz(G3)), epsilon = 3.0);
}

#[test]
fn direct_values_give_the_loop_of_the_thesis() {
    for (name, mix) in PLANES {
        let (length, g, a) = (100.0, 0.99, -0.2_f64);
        let node = format!("/string3/{name}");
        let sound = plane(
            mix,
            &format!(
                "{node}/loop_length_d?{length}; {node}/loop_gain_d?{g}; {node}/loop_shape_d?{a}"
            ),
        );
        let fundamental = 22_050.0 / length;
        assert_abs_diff_eq!(cents(&sound, fundamental), 0.0, epsilon = 2.0);
        for partial in [1.0, 5.0] {
            // Eq. 3.6 at this partial, once for each period.
            let angle = std::f64::consts::TAU * partial / length;
            let gain = g * (1.0 + a) / (1.0 + 2.0 * a * angle.cos() + a * a).sqrt();
            let expected = -3.0 / (gain.log10() * fundamental);
            assert_abs_diff_eq!(
                decay_seconds(&sound, partial * fundamental) / expected,
                1.0,
                epsilon = 0.1
            );
        }
        assert_abs_diff_eq!(
            cents(&plane(mix, &format!("{node}/loop_length_s?0.004")), 250.0),
            0.0,
            epsilon = 2.0
        );
    }
}

#[test]
fn a_strings_operations_overwrite_those_of_its_planes() {
    let whole = "/string3/fret?2; /string3/loop_gain?2; /string3/loop_shape?1.5";
    for planes in [
        "/string3/*/fret?9; /string3/*/loop_gain?0.1; /string3/*/loop_shape?0.1",
        "/string3/*/loop_length_d?50; /string3/*/loop_gain_d?0.5; /string3/*/loop_shape_d?-0.9",
    ] {
        assert!(mismatch_db(&note(whole), 1.0, &note(&format!("{planes}; {whole}"))) < -80.0);
        assert!(mismatch_db(&note(whole), 1.0, &note(&format!("{whole}; {planes}"))) > -6.0);
    }
}

#[test]
fn cmatrix_drives_the_destination_from_the_source() {
    // String 2 is tuned to string 3, which is muted so that only the answer is heard.
    let answer = |entry: &str| {
        note(&format!(
            "/cmatrix?3?2?0; /body/amplitude?0; /string2/pitch?55; /string[!2]/amplitude?0; /cmatrix?{entry}"
        ))
    };
    let weak = answer("3?2?0.001");
    assert!(mismatch_db(&weak, 2.0, &answer("3?2?0.002")) < -60.0);
    assert!(mismatch_db(&weak, -1.0, &answer("3?2?-0.001")) < -60.0);
    assert!(rms_db(&answer("2?3?0.001")) < rms_db(&weak) - 60.0);
}

/// What a gain adds to a note between 0 and its present value.
fn added_by(node: &str, settings: &str) -> Vec<f32> {
    let (with, without) = (note(settings), note(&format!("{settings}; {node}/amplitude?0")));
    with.iter().zip(without).map(|(with, without)| with - without).collect()
}

#[test]
fn the_amplitudes_of_the_body_and_its_resonators_scale_their_own_sound() {
    for node in ["/body", "/body/reson1", "/body/reson2"] {
        let tripled = added_by(node, &format!("{node}/amplitude?3"));
        assert!(mismatch_db(&added_by(node, ""), 3.0, &tripled) < -60.0, "{node}");
    }
}

#[test]
fn freq_and_bwidth_tune_a_resonator() {
    for node in ["/body/reson1", "/body/reson2"] {
        for (settings, centre, width) in [
            ("{}/freq?0.045; {}/bwidth?0.002", 99.225, 4.41),
            ("{}/freq_hz?240; {}/bwidth_hz?3", 240.0, 3.0),
        ] {
            let ringing = added_by(node, &settings.replace("{}", node));
            assert_abs_diff_eq!(cents(&ringing, centre), 0.0, epsilon = 10.0);
            // The envelope of a resonance is exp(-pi B t).
            let expected = 1000_f64.ln() / (std::f64::consts::PI * width);
            assert_abs_diff_eq!(decay_seconds(&ringing, centre) / expected, 1.0, epsilon = 0.1);
        }
    }
}
