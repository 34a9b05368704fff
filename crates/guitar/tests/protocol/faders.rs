//! A string's `amplitude` multiplies what is heard of that string, and leaves its timbre alone.

use tirando_guitar::{Guitar, Instrument};

use crate::support::{RATE, hear, mismatch_db};

fn guitars() -> impl Iterator<Item = (&'static str, Guitar)> {
    let build = |name| Guitar::new(&Instrument::builtin(name).unwrap(), RATE).unwrap();
    Instrument::BUILTIN.iter().map(move |&name| (name, build(name)))
}

/// Sends the settings, and then each step a tenth of a second after the last.
fn play(guitar: &Guitar, settings: &str, steps: &[&str]) -> Vec<f32> {
    let mut guitar = guitar.clone();
    guitar.react(settings).unwrap();
    let step = |step: &&str| {
        guitar.react(step).unwrap();
        hear(&mut guitar, 0.1)
    };
    steps.iter().flat_map(step).collect()
}

/// It has knocks, finger noise, a stopped note, and idle strings that ring in sympathy.
const PHRASE: [&str; 6] = [
    "/string1/pluck?ff",
    "/string4/fret?2; /string4/pluck",
    "/string4/slide?7?0.08; /string1/damp",
    "/string1/pluck?p; /string4/pluck?f",
    "/string3/hammer?2",
    "/strum?4?1?0.05",
];

#[test]
fn it_is_a_plain_gain_on_every_string() {
    for (name, guitar) in guitars() {
        for string in 1..=guitar.strings() {
            let pluck = format!("/string{string}/pluck?f");
            let note = |gain: f32| {
                let settings = format!("/sympathy?0; /string{string}/amplitude?{gain}");
                play(&guitar, &settings, &[&pluck, &pluck])
            };
            for gain in [0.01, 0.3, 4.0, 16.0] {
                let mismatch = mismatch_db(&note(1.0), gain, &note(gain));
                assert!(mismatch < -80.0, "{name}, string {string}, gain {gain}: {mismatch} dB");
            }
            assert!(note(0.0).iter().all(|sample| sample.abs() < 1e-9), "{name}, string {string}");
        }
    }
}

#[test]
fn on_all_strings_it_is_the_guitar_s_own_amplitude() {
    for (name, guitar) in guitars() {
        for gain in [0.25, 4.0] {
            let [strings, whole] = ["/string*", ""]
                .map(|node| play(&guitar, &format!("{node}/amplitude?{gain}"), &PHRASE));
            let mismatch = mismatch_db(&strings, 1.0, &whole);
            assert!(mismatch < -80.0, "{name}, gain {gain}: {mismatch} dB");
        }
    }
}

#[test]
fn the_strings_heard_one_at_a_time_add_up_to_the_guitar() {
    for (name, guitar) in guitars() {
        // A muted string's knock does not shake the others.
        let whole = play(&guitar, "/body/amplitude?0", &PHRASE);
        let mut sum = vec![0.0; whole.len()];
        for string in 1..=guitar.strings() {
            let solo =
                format!("/body/amplitude?0; /string*/amplitude?0; /string{string}/amplitude?1");
            sum.iter_mut().zip(play(&guitar, &solo, &PHRASE)).for_each(|(sum, one)| *sum += one);
        }
        let mismatch = mismatch_db(&sum, 1.0, &whole);
        assert!(mismatch < -80.0, "{name}: {mismatch} dB");
    }
}

#[test]
fn it_leaves_a_pickup_s_timbre_alone_when_it_moves_and_in_an_envelope() {
    let guitar = Guitar::new(&Instrument::electric(), RATE).unwrap();
    let note = |settings: &str, change: &str| {
        let settings = format!("/sympathy?0; /body/amplitude?0; {settings}");
        let mut sound = play(&guitar, &settings, &["/string3/pluck?f", change, "/pan?0"]);
        sound.split_off(sound.len() * 2 / 3)
    };
    let plain = note("/pan?0", "/pan?0");
    assert!(
        mismatch_db(&plain, 4.0, &note("/string3/amplitude?0", "/string3/amplitude?4")) < -80.0
    );
    assert!(mismatch_db(&plain, 4.0, &note("/string3/amplitude_env?1?0?4", "/pan?0")) < -80.0);
}
