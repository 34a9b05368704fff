//! `version-2.toml` was written by the release's `Instrument::to_toml`, and has every key.

use tirando_guitar::{
    BridgeMode, Command, Decay, Echo, Guitar, Instrument, Mode, NoiseBand, Pickup,
};

fn stored() -> Instrument {
    Instrument::from_toml(include_str!("version-2.toml")).unwrap()
}

#[test]
fn its_name_coupling_and_pluck_open_whole() {
    let instrument = stored();
    assert_eq!(instrument.name, "every key");
    assert_eq!(instrument.credit, "Made up, with a value of its own for each key");
    assert_eq!(instrument.own_coupling, 0.0003);
    assert_eq!(instrument.sympathetic_coupling, 0.0002);
    assert_eq!(instrument.stereo_width, 0.35);
    let pluck = instrument.pluck;
    assert_eq!(pluck.point_gain, 0.85);
    assert_eq!(pluck.step_db, 4.5);
    assert_eq!(pluck.step_brightness_db, 2.25);
    assert_eq!(pluck.scatter_seconds, 0.006);
    assert_eq!(pluck.variation, 0.8);
    assert_eq!(pluck.finger_noise, 1.2);
    assert_eq!(pluck.slur_db, Some(-17.0));
    assert!(pluck.plectrum);
}

#[test]
fn its_body_opens_whole() {
    let body = stored().body;
    assert_eq!(body.resonators, [Mode::new(98.0, 0.5, -24.0), Mode::new(191.0, 0.25, -22.0)]);
    assert_eq!(body.modes, [Mode::new(405.0, 0.3, -34.0)]);
    assert_eq!(body.noise, [NoiseBand::new(1400.0, 2.0, 0.04, -38.0)]);
    assert_eq!(body.side, [Echo::new(0.0007, 0.15), Echo::new(0.0031, -0.11)]);
    assert_eq!(body.room.gain_db, -12.0);
    assert_eq!(body.room.noise, [NoiseBand::new(88.0, 0.5, 0.6, -31.0)]);
}

#[test]
fn its_bridge_and_pickups_open_whole() {
    let bridge = stored().bridge.unwrap();
    assert_eq!(bridge.tilt_degrees, 2.5);
    assert_eq!(bridge.idle_share, 0.07);
    assert_eq!(
        bridge.modes,
        [BridgeMode::new(102.0, 9.0, 0.02), BridgeMode::new(215.0, 14.0, 0.03)]
    );
    let pickups = stored().pickups.unwrap();
    assert_eq!(pickups.recorded, Pickup::Both);
    assert_eq!(pickups.resonance_hertz, 3600.0);
    assert_eq!(pickups.resonance_q, 1.8);
    assert_eq!((pickups.neck.place, pickups.neck.width), (0.23, 0.027));
    assert_eq!((pickups.bridge.place, pickups.bridge.width), (0.06, 0.013));
    for (word, pickup) in [("\"neck\"", Pickup::Neck), ("\"bridge\"", Pickup::Bridge)] {
        let text = include_str!("version-2.toml").replace("\"both\"", word);
        assert_eq!(Instrument::from_toml(&text).unwrap().pickups.unwrap().recorded, pickup);
    }
}

#[test]
fn its_string_and_note_open_whole() {
    let [string] = &stored().strings[..] else { panic!("it has one string") };
    assert_eq!(string.open_pitch, 55.0);
    assert!(string.wound);
    assert_eq!(string.tension_cents, 1.4);
    assert_eq!(string.out_mix, 0.45);
    assert_eq!(string.impedance, 0.33);
    assert_eq!(string.double_semitones, Some(12.0));

    let [note] = &string.notes[..] else { panic!("it has one note") };
    assert_eq!(note.pitch, 57.0);
    assert_eq!(note.partials_db, [-15.0, -18.5, -26.0]);
    assert_eq!(note.pluck_point, 0.19);
    assert_eq!(note.in_mix, 0.7);
    assert_eq!(note.inharmonicity, 0.00005);
    assert_eq!(note.detune_cents, 0.9);
    assert_eq!(note.tuning_cents, -0.4);
    assert_eq!(note.knock_db, [-1.0, -2.0, -3.0, -4.0, -5.0, -6.0, -7.0, -8.0]);
    assert_eq!(note.resonators_db, [-9.0, -10.0]);
    assert_eq!(note.excitation, [0.01, 0.04, -0.03, 0.005]);
    let losses = |decay: &Decay| [decay.seconds, decay.linear_loss, decay.square_loss];
    assert_eq!(losses(&note.horizontal), [7.0, 6.0, 1.5]);
    assert_eq!(note.horizontal.partial_seconds, [5.5, 4.25]);
    assert_eq!(losses(&note.vertical), [3.0, 11.0, 2.75]);
    assert_eq!(note.vertical.partial_seconds, [2.4]);
}

#[test]
fn it_plays_and_loses_nothing_when_saved_again() {
    assert_eq!(Instrument::from_toml(&stored().to_toml()).unwrap(), stored());
    let mut guitar = Guitar::new(&stored(), 48_000).unwrap();
    guitar.apply(Command::pluck(1)).unwrap();
    let mut sound = [0.0; 4800];
    guitar.render_mono(&mut sound);
    assert!(sound.iter().any(|sample| sample.abs() > 0.01));
}

#[test]
fn the_built_in_instruments_keep_their_names() {
    let names = "classical steel twelve-string ukulele electric bass linear nukulele";
    assert!(names.split(' ').all(|name| Instrument::builtin(name).is_some()));
}
