//! Pickups, the amplifier, and the techniques of electric guitar and bass.

use std::f64::consts::PI;

use tirando_guitar::{
    Amp, AmpCommand, BodyCommand, Command, Guitar, Instrument, Pickup, Pickups, StringCommand,
};
use tirando_testkit::changes::{CHANGE_SECONDS, click_db};
use tirando_testkit::{Clip, RATE, hertz, play, play_on};

use crate::{on, phrase};

/// `linear`'s strings under pickups without width, so that their combs have a closed form.
pub fn with_pickups() -> Instrument {
    let (mut instrument, mut pickups) = (Instrument::linear(), Pickups::default());
    (pickups.neck.width, pickups.bridge.width) = (0.0, 0.0);
    (instrument.pickups, instrument.sympathetic_coupling) = (Some(pickups), 0.0);
    instrument
}

fn after(settings: &[Command], note: Vec<(f64, Command)>, seconds: f64) -> Clip {
    let settings = settings.iter().map(|&command| (0.0, command));
    play(&with_pickups(), &settings.chain(note).collect::<Vec<_>>(), seconds)
}

fn amp(model: Amp) -> Command {
    Command::Amp(AmpCommand::Model(model))
}

const SOFT: [StringCommand; 1] = [StringCommand::Dynamics(0.05)];

#[test]
fn the_recorded_pickup_gives_the_instruments_own_levels() {
    let mut acoustic = with_pickups();
    acoustic.pickups = None;
    let note = phrase(5, 3, &SOFT, &[]);
    let [heard, wanted] = [with_pickups(), acoustic].map(|it| play(&it, &note, 0.4).part(0.1, 0.4));
    for partial in 1..=14 {
        let level = |clip: &Clip| clip.partial_db(f64::from(partial) * hertz(48.0));
        assert!((level(&heard) - level(&wanted)).abs() < 1.0, "partial {partial}");
    }
}

#[test]
fn a_pickups_comb_stays_put_as_the_string_is_fretted() {
    let comb_db = |place: f64, frequency: f64| {
        let sine = (PI * place * frequency / 110.0).sin();
        10.0 * (0.04 + 3.2 * sine * sine).log10() - 14.0 * place.log10()
    };
    for fret in [0, 5, 12] {
        let [neck, bridge] = [Pickup::Neck, Pickup::Bridge].map(|pickup| {
            after(&[Command::Pickup(pickup)], phrase(5, fret, &SOFT, &[]), 0.4).part(0.1, 0.4)
        });
        for partial in 1..=3 {
            let frequency = f64::from(partial) * hertz(45.0 + f64::from(fret));
            let wanted = comb_db(0.065, frequency) - comb_db(0.245, frequency);
            let found = bridge.partial_db(frequency) - neck.partial_db(frequency);
            assert!(
                (found - wanted).abs() < 1.5,
                "fret {fret}, partial {partial}: {found} for {wanted} dB"
            );
        }
    }
}

#[test]
fn the_tone_control_takes_the_treble_and_leaves_the_bass() {
    let [open, shut] =
        [1.0, 0.0].map(|tone| after(&[Command::Tone(tone)], phrase(5, 0, &SOFT, &[]), 0.3));
    assert!((open.partial_db(110.0) - shut.partial_db(110.0)).abs() < 0.5);
    assert!(shut.partial_db(1870.0) < open.partial_db(1870.0) - 20.0);
}

#[test]
fn a_high_note_at_full_gain_has_its_aliases_60_db_down() {
    for rate in [44_100, RATE] {
        for pitch in [81.0, 88.0] {
            let mut guitar = Guitar::new(&with_pickups(), rate).unwrap();
            let setup = "/amp?lead; /amp_drive?1; /amp_tone?1; /body/amplitude?0; /string1/loop_gain?100; \
                /string1/pluck_shape?-0.9; /string1/in_mix?1; /string1/out_mix?1";
            guitar.react(&format!("{setup}; /string1/pitch?{pitch}; /string1/pluck?ff")).unwrap();
            let clip = play_on(&mut guitar, &[], 1.0).part(0.6, 1.0);
            assert!(clip.share_above_db(1.5 * hertz(pitch)) > -15.0, "it must distort");
            let between = clip.share_between_partials_db(hertz(pitch));
            assert!(between < -60.0, "pitch {pitch} at {rate} Hz: {between} dB");
        }
    }
}

#[test]
fn amplifiers_keep_the_level_and_sustain_more_as_they_distort_more() {
    let note = |model| after(&[amp(model)], phrase(3, 5, &[], &[]), 1.5);
    let fall =
        |model| note(model).part(0.0, 0.2).level_db() - note(model).part(1.3, 1.5).level_db();
    assert!((fall(Amp::Clean) - fall(Amp::None)).abs() < 3.0);
    assert!(
        fall(Amp::Crunch) < fall(Amp::Clean) - 2.0 && fall(Amp::Lead) < fall(Amp::Crunch) - 5.0
    );
    for model in [Amp::Clean, Amp::Crunch, Amp::Lead, Amp::Bass] {
        let louder =
            note(model).part(0.0, 0.3).level_db() - note(Amp::None).part(0.0, 0.3).level_db();
        assert!(louder.abs() < 7.0, "{model:?}: {louder} dB");
    }
}

#[test]
fn pickup_tone_and_amplifier_change_without_a_click() {
    let changes = [
        Command::Pickup(Pickup::Bridge),
        Command::Tone(0.1),
        amp(Amp::None),
        amp(Amp::Bass),
        Command::Amp(AmpCommand::Drive(1.0)),
        Command::Amp(AmpCommand::Tone(0.0)),
        Command::Amp(AmpCommand::Cabinet(false)),
        Command::Whammy { semitones: -5.0, seconds: 0.1 },
        Command::String(3, StringCommand::Pluck { gain: Some(0.0), wavetable: None }),
    ];
    for change in changes {
        let note =
            [phrase(3, 2, &[StringCommand::PluckShape(-0.8)], &[]), vec![(CHANGE_SECONDS, change)]]
                .concat();
        let click = click_db(&after(
            &[
                amp(Amp::Clean),
                Command::Amp(AmpCommand::Cabinet(!matches!(
                    change,
                    Command::Pickup(_) | Command::String(..)
                ))),
            ],
            note,
            0.8,
        ));
        assert!(click < -60.0, "{change:?}: {click} dB");
    }
}

#[test]
fn feedback_from_the_amplifier_holds_a_note_until_it_is_damped() {
    let note = phrase(3, 7, &[], &[(9.0, StringCommand::Damp)]);
    let clip = |amount| {
        after(&[amp(Amp::Crunch), Command::Amp(AmpCommand::Feedback(amount))], note.clone(), 11.0)
    };
    let held = clip(1.0);
    assert!(
        held.part(8.0, 9.0).level_db() > held.part(0.0, 1.0).level_db() - 6.0 && held.peak() < 1.0
    );
    assert!(clip(0.0).part(8.0, 9.0).level_db() < held.part(8.0, 9.0).level_db() - 30.0);
    assert!(held.part(10.0, 11.0).peak() < 1e-4);
}

#[test]
fn the_tremolo_bar_moves_every_string_on_top_of_its_bend() {
    let bend = on(1, 0.0, StringCommand::Bend { semitones: 2.0, seconds: 0.0 });
    let commands = vec![
        bend,
        (0.0, Command::pluck(1)),
        (0.0, Command::pluck(5)),
        (0.1, Command::Whammy { semitones: -3.0, seconds: 0.1 }),
    ];
    let clip = after(&[], commands, 1.0).part(0.3, 1.0);
    assert!(clip.cents_from(63.0).abs() < 1.5 && clip.cents_from(42.0).abs() < 1.5);
}

#[test]
fn a_pinch_brings_out_its_harmonic_and_a_slap_cracks() {
    let quiet = [Command::Body(BodyCommand::Amplitude(0.0))];
    let fifth = |settings: &[StringCommand]| {
        let clip = after(&quiet, phrase(4, 2, settings, &[]), 0.4).part(0.1, 0.4);
        clip.partial_db(5.0 * hertz(52.0)) - clip.partial_db(hertz(52.0))
    };
    assert!(fifth(&[StringCommand::Pinch(5)]) > fifth(&[]) + 20.0);

    let [plucked, slapped] = [Command::pluck(6), Command::String(6, StringCommand::Slap(1.0))]
        .map(|stroke| after(&quiet, vec![(0.0, stroke)], 1.0));
    let crack = |clip: &Clip| clip.part(0.0, 0.05).share_above_db(1500.0);
    assert!(crack(&slapped) > crack(&plucked) + 6.0);
    assert!(slapped.part(0.2, 1.0).cents_from(40.0).abs() < 1.5);
}

#[test]
fn a_seventh_string_is_heavier_and_stiffer_than_the_sixth_and_in_tune() {
    let mut instrument = with_pickups();
    instrument.strings[5].notes.iter_mut().for_each(|note| note.inharmonicity = 1e-4);
    let seven = instrument.retuned(&[64.0, 59.0, 55.0, 50.0, 45.0, 40.0, 35.0]);
    let [sixth, seventh] = [&seven.strings[5], &seven.strings[6]];
    let ratio = hertz(40.0) / hertz(35.0);
    assert!((f64::from(seventh.wave_impedance() / sixth.wave_impedance()) - ratio).abs() < 1e-3);
    assert!((f64::from(seventh.notes[0].inharmonicity) / 1e-4 - ratio * ratio).abs() < 1e-3);
    assert!(play(&seven, &phrase(7, 0, &[], &[]), 2.0).part(0.3, 2.0).cents_from(35.0).abs() < 1.0);
}
