//! The presets of Croson's Nukulele, measured in the sound.

use std::f64::consts::TAU;

use tirando_guitar::{Command, Guitar, Instrument, Preset};
use tirando_testkit::{Clip, RATE, assert_near, assert_over, hertz, play, play_on};

/// Open string 1 of the instrument, plucked after these presets.
fn note(instrument: &Instrument, presets: &[Preset], seconds: f64) -> Clip {
    let mut guitar = Guitar::new(instrument, RATE).unwrap();
    let settings = presets.iter().flat_map(|preset| preset.commands(instrument.strings.len()));
    let commands: Vec<_> =
        settings.map(|command| (0.0, command)).chain([(0.1, Command::pluck(1))]).collect();
    play_on(&mut guitar, &commands, seconds + 0.1).part(0.1, seconds + 0.1)
}

/// Runs a check on the preset's note and the plain one, on two instruments whose string 1 is E4.
fn compare(preset: Preset, seconds: f64, check: impl Fn(Clip, Clip)) {
    for instrument in [Instrument::nukulele(), Instrument::classical()] {
        println!("{}", instrument.name);
        check(note(&instrument, &[preset], seconds), note(&instrument, &[], seconds));
    }
}

#[test]
fn the_nukulele_has_the_loop_of_crosons_template() {
    let nukulele = Instrument::builtin("nukulele").unwrap();
    for (string, fret, pitch) in [(4, 0, 50.0), (2, 3, 62.0), (1, 12, 76.0)] {
        let clip = play(
            &nukulele,
            &[(0.0, Command::fret(string, fret)), (0.0, Command::pluck(string))],
            0.7,
        );
        assert_near(clip.cents_from(pitch), 0.0, 1.0);
        assert_near(clip.peak().into(), 0.2, 0.1);
        for partial in [1.0, 4.0] {
            let cosine = (TAU * partial * hertz(pitch) / 44_100.0).cos();
            let gain: f64 = 0.99 * (1.0 - 0.221) / (1.0 + 0.221 * (0.221 - 2.0 * cosine)).sqrt();
            let seconds = clip.part(0.1, 0.7).decay_seconds(partial * hertz(pitch));
            assert_near(seconds * hertz(pitch) * gain.log10() / -3.0, 1.0, 0.05);
        }
    }
}

#[test]
fn every_preset_works_on_every_instrument_and_dies_away() {
    for name in Instrument::BUILTIN {
        let instrument = Instrument::builtin(name).unwrap();
        for &preset in Preset::ALL {
            assert_eq!(Preset::from_name(&preset.name().to_uppercase()), Some(preset));
            let strings = instrument.strings.len();
            let strum = Command::Strum { from: strings as u8, to: 1, seconds: 0.05, gain: 1.0 };
            let commands: Vec<_> =
                preset.commands(strings).into_iter().chain([strum]).map(|c| (0.0, c)).collect();
            let clip = play_on(&mut Guitar::new(&instrument, 16_000).unwrap(), &commands, 30.0);
            println!("{name} {preset} {} {}", clip.peak(), clip.part(29.0, 30.0).level_db());
            assert!((0.05..1.0).contains(&clip.peak()), "{name} {preset:?} {}", clip.peak());
            assert_over(clip.level_db() - 20.0, clip.part(29.0, 30.0).level_db());
        }
    }
}

#[test]
fn plain_undoes_every_preset() {
    let nukulele = Instrument::nukulele();
    let plain = note(&nukulele, &[], 0.5);
    for &preset in Preset::ALL {
        let undone = note(&nukulele, &[preset, Preset::Plain], 0.5);
        assert_over(plain.level_db() - 80.0, undone.minus(&plain).level_db());
    }
}

#[test]
fn echo_repeats_the_pluck() {
    compare(Preset::Echo, 1.0, |echo, _| {
        assert_near(echo.part(0.2, 1.0).peak_near(hertz(16.0) * 16.0, 8.0), hertz(64.0), 3.0);
        // Between two echoes the string is far quieter than at one.
        let levels: Vec<f64> = (60..80)
            .map(|n| echo.part(0.005 * f64::from(n), 0.005 * f64::from(n + 1)).level_db())
            .collect();
        let [least, most] =
            [f64::min, f64::max].map(|pick| levels.iter().copied().reduce(pick).unwrap());
        assert_over(most - least, 12.0);
    });
}

#[test]
fn resonant_strings_answer_each_other() {
    let answer_db = |preset: Preset| {
        let mut commands: Vec<_> = preset.commands(4).into_iter().map(|c| (0.0, c)).collect();
        commands.extend([
            (0.0, Command::fret(2, 5)),
            (0.1, Command::pluck(2)),
            (0.6, Command::damp(2)),
        ]);
        play(&Instrument::nukulele(), &commands, 1.0).part(0.8, 1.0).partial_db(hertz(64.0))
    };
    assert_over(answer_db(Preset::Resonant), answer_db(Preset::Plain).max(-90.0) + 25.0);
}

#[test]
fn howl_holds_a_note_until_its_release() {
    compare(Preset::Howl, 9.0, |howl, plain| {
        let held = howl.part(5.0, 5.5).level_db();
        assert_over(held, plain.part(5.0, 5.5).level_db() + 30.0);
        assert_over(held, plain.part(0.0, 0.3).level_db() - 10.0);
        assert_over(held - 15.0, howl.part(8.5, 9.0).level_db());
    });
}

#[test]
fn howl_leaves_the_other_strings_alone() {
    compare(Preset::Howl, 4.0, |howl, _| {
        let held = howl.part(3.0, 4.0);
        let own = (1..=4).map(|k| held.partial_db(held.peak_near(f64::from(k) * hertz(64.0), 9.0)));
        let own = own.fold(f64::MIN, f64::max);
        for open in [50.0, 55.0, 59.0] {
            assert_over(own - 40.0, held.partial_db(held.peak_near(hertz(open), 3.0)));
        }
    });
}

#[test]
fn swell_fades_a_note_in() {
    compare(Preset::Swell, 0.6, |swell, plain| {
        let gain_db = |from, to| {
            swell.part(from, to).partial_db(hertz(64.0))
                - plain.part(from, to).partial_db(hertz(64.0))
        };
        assert_over(-12.0, gain_db(0.0, 0.05));
        assert_near(gain_db(0.5, 0.6), 6.0, 0.5);
    });
}

#[test]
fn glide_starts_sharp_and_settles() {
    compare(Preset::Glide, 0.8, |glide, _| {
        assert_near(glide.part(0.02, 0.08).cents_from(64.5), 14.0, 12.0);
        assert_near(glide.part(0.5, 0.8).cents_from(64.0), 0.0, 3.0);
    });
}

#[test]
fn singing_starts_its_vibrato_late() {
    compare(Preset::Singing, 1.2, |singing, _| {
        let swing = |from: f64, steps: u8| {
            let cents = (0..steps)
                .map(|n| from + 0.02 * f64::from(n))
                .map(|t| singing.part(t, t + 0.05).cents_from(64.0));
            cents.clone().fold(f64::MIN, f64::max) - cents.fold(f64::MAX, f64::min)
        };
        assert_over(4.0, swing(0.1, 5));
        assert_near(swing(0.8, 15), 23.0, 4.0);
    });
}

#[test]
fn growl_puts_sidebands_on_the_attack() {
    compare(Preset::Growl, 0.8, |growl, plain| {
        let sideband_db = |clip: &Clip| clip.part(0.03, 0.13).partial_db(2.0 * hertz(64.0) + 80.0);
        assert_over(sideband_db(&growl), sideband_db(&plain) + 10.0);
        assert_near(growl.part(0.5, 0.8).cents_from(64.0), 0.0, 3.0);
    });
}

#[test]
fn formant_bodies_colour_the_partials() {
    let gain_db = |with: &Clip, plain: &Clip, partial: f64| {
        with.partial_db(partial * hertz(64.0)) - plain.partial_db(partial * hertz(64.0))
    };
    // Partials 3 and 4 lie on a peak and in a trough of the box, and 1 in a trough of the vowel.
    compare(Preset::Box, 0.3, |with, plain| {
        assert_near(gain_db(&with, &plain, 3.0), 7.0, 2.0);
        assert_near(gain_db(&with, &plain, 4.0), -5.0, 2.0);
    });
    compare(Preset::Vowel, 0.3, |with, plain| {
        assert_over(-5.0, gain_db(&with, &plain, 1.0));
        assert_over(gain_db(&with, &plain, 2.0), 4.0);
    });
}
