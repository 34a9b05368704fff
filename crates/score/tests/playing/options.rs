//! Options are set from text, as every shell does it.

use tirando_guitar::Amp;
use tirando_score::{OptionError, PieceOptions, Style};

#[test]
fn each_name_sets_its_field() {
    let mut expected = PieceOptions::default();
    expected.instrument = Some("steel".into());
    expected.track_instruments = vec![(2, "bass".into())];
    expected.amp = Some(Amp::Crunch);
    expected.track_amps = vec![(3, Amp::Lead)];
    expected.transpose = Some(-1.5);
    expected.tuning = Some(vec![45.0, 38.0]);
    expected.capo = Some(2);
    expected.track = Some(4);
    expected.mute = vec![1, 5, 6];
    expected.tempo = Some(0.75);
    expected.style = Some(Style::Plectrum);
    expected.bpm = Some(90.0);
    expected.bars = Some(9..=u32::MAX);
    expected.repeat = Some(3);
    expected.pattern = "D-DU".parse().ok();
    expected.channel_per_string = true;
    expected.humanize = Some(0.7);
    expected.seed = Some(u64::MAX);
    expected.cabinet = Some("a.wav".into());
    expected.room = Some(0.25);
    expected.length_seconds = Some(8.0);
    expected.soundfont = Some("a.sf2".into());

    let given = "instrument steel; instrument 2=bass; amp Crunch; amp 3=lead; transpose -1,5; tuning D2 A2; capo 2; \
        track 4; mute 1; mute 5,6; tempo 0.75; style PLECTRUM; bpm 90; bars 9-; repeat 3; pattern D-DU; \
        channel_per_string true; humanize 0.7; seed 18446744073709551615; cabinet a.wav; room .25; length 8; \
        soundfont a.sf2";
    let mut options = PieceOptions::default();
    for (name, value) in given.split("; ").filter_map(|pair| pair.split_once(' ')) {
        options.set(name, value).unwrap();
    }
    assert_eq!(options, expected);
}

#[test]
fn a_refused_value_names_its_option_and_changes_nothing() {
    let mut options = PieceOptions::default();
    for (name, value) in [
        ("mute", "1,x"),
        ("amp", "2=loud"),
        ("instrument", "0=bass"),
        ("capo", "2.5"),
        ("room", "NaN"),
        ("bars", "4-2"),
    ] {
        let error = options.set(name, value).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{name}: expected")), "{error}");
    }
    assert_eq!(options.set("sead", "1"), Err(OptionError::Unknown("sead".into())));
    assert_eq!(options, PieceOptions::default());
}
