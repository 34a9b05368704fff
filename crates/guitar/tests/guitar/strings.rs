//! Pitch, level and decay: what an instrument says is what sounds, at every rate.

use tirando_guitar::{Command, Decay, Guitar, Instrument, StringCommand};
use tirando_testkit::{Clip, RATE, cents, hertz, play, play_on};

const RATES: [u32; 6] = [8000, 22_050, 44_100, 48_000, 96_000, 192_000];

/// `linear` with one plane and no body, so that each partial is one exponential.
pub fn bare() -> Instrument {
    let mut instrument = Instrument::linear();
    (instrument.own_coupling, instrument.sympathetic_coupling) = (0.0, 0.0);
    for note in instrument.strings.iter_mut().flat_map(|string| &mut string.notes) {
        (note.in_mix, note.knock_db, note.resonators_db) = (1.0, [-200.0; 8], [-200.0; 2]);
    }
    instrument
}

const PARTIAL_SECONDS: [f32; 7] = [2.0, 5.0, 1.2, 4.0, 3.0, 0.9, 2.5];
const INHARMONICITY: f32 = 8e-5;

/// [`bare`] with stiff strings, whose first partials each have a decay time of their own.
pub fn uneven() -> Instrument {
    let mut instrument = bare();
    for note in instrument.strings.iter_mut().flat_map(|string| &mut string.notes) {
        let mut decay = Decay::default();
        (decay.seconds, decay.linear_loss, decay.square_loss) = (5.0, 6.0, 1.0);
        decay.partial_seconds = PARTIAL_SECONDS.into();
        (note.horizontal, note.vertical, note.inharmonicity) =
            (decay.clone(), decay, INHARMONICITY);
    }
    instrument
}

/// The string on which a pitch has the lowest fret, and that fret.
pub fn place(instrument: &Instrument, pitch: u8) -> (u8, u8) {
    let strings = (1..).zip(instrument.tuning()).filter(|&(_, open)| open <= pitch.into());
    strings.map(|(string, open)| (string, pitch - open as u8)).min_by_key(|place| place.1).unwrap()
}

pub fn note(guitar: &mut Guitar, (string, fret): (u8, u8), seconds: f64) -> Clip {
    guitar.reset();
    play_on(guitar, &[(0.0, Command::fret(string, fret)), (0.0, Command::pluck(string))], seconds)
}

#[test]
fn every_note_is_in_tune_at_every_rate() {
    for instrument in [Instrument::linear(), uneven()] {
        for rate in RATES {
            let mut guitar = Guitar::new(&instrument, rate).unwrap();
            for pitch in (40..=88).step_by(3) {
                let error = note(&mut guitar, place(&instrument, pitch), 0.8)
                    .part(0.3, 0.8)
                    .cents_from(pitch.into());
                assert!(error.abs() < 0.5, "pitch {pitch} at {rate} Hz is {error} cents out");
            }
        }
    }
}

#[test]
fn brightness_and_damping_leave_the_pitch_alone() {
    use StringCommand::*;
    for instrument in [bare(), uneven()] {
        let mut guitar = Guitar::new(&instrument, RATE).unwrap();
        for change in [
            LoopShape(0.3),
            LoopShape(4.0),
            LoopGain(0.3),
            LoopGain(8.0),
            PluckShape(-0.9),
            Pizzicato(0.3),
        ] {
            for (string, fret, pitch) in [(6, 0, 40.0), (3, 2, 57.0), (1, 12, 76.0)] {
                guitar.reset();
                let commands = [
                    (0.0, Command::fret(string, fret)),
                    (0.0, Command::pluck(string)),
                    (0.05, Command::String(string, change)),
                ];
                let error = play_on(&mut guitar, &commands, 0.5).part(0.1, 0.5).cents_from(pitch);
                assert!(error.abs() < 0.5, "{change:?} moves pitch {pitch} by {error} cents");
            }
        }
    }
}

#[test]
fn partials_start_and_decay_as_the_instrument_says_at_every_rate() {
    for instrument in [bare(), uneven()] {
        for rate in RATES {
            let mut guitar = Guitar::new(&instrument, rate).unwrap();
            for (string, fret) in [(6, 0), (4, 3), (1, 5)] {
                let model = &instrument.strings[usize::from(string) - 1];
                let model = &model.notes[usize::from(fret)];
                let (clip, fundamental) = (
                    note(&mut guitar, (string, fret), 0.5).part(0.1, 0.5),
                    hertz(model.pitch.into()),
                );
                for partial in (1..=12)
                    .filter(|&k| k as f64 * fundamental < (0.2 * f64::from(rate)).min(3000.0))
                {
                    let what = format!("partial {partial} of pitch {} at {rate} Hz", model.pitch);
                    let frequency = clip.peak_near(partial as f64 * fundamental, 0.3 * fundamental);
                    let (loss, wanted) = (
                        60.0 / clip.decay_seconds(frequency),
                        model.horizontal.loss_db_per_second(partial, frequency),
                    );
                    // The band in which Tolonen and Järveläinen's listeners heard no difference is 0.75 to 1.4.
                    let slack = if partial <= 7 { 0.15 } else { 0.25 };
                    assert!(
                        (loss / wanted - 1.0).abs() < slack,
                        "{what} falls by {loss} dB/s, not {wanted}"
                    );

                    let angle =
                        std::f64::consts::TAU * partial as f64 * f64::from(model.pluck_point);
                    let comb = 0.5 * (1.0 + 0.99 * 0.99 - 2.0 * 0.99 * angle.cos()).sqrt();
                    let wanted = f64::from(model.partials_db[partial - 1]) + 20.0 * comb.log10();
                    let start = clip.part(0.0, 0.1).partial_db(frequency) + 0.15 * loss;
                    assert!(
                        comb < 0.3 || (start - wanted).abs() < 1.5,
                        "{what} starts at {start} dB, not {wanted}"
                    );
                }
            }
        }
    }
}

#[test]
fn stiff_strings_stretch_their_partials() {
    let mut guitar = Guitar::new(&uneven(), RATE).unwrap();
    for (string, pitch) in [(6, 40.0), (3, 55.0), (1, 64.0)] {
        let clip = note(&mut guitar, (string, 0), 0.5).part(0.05, 0.5);
        for partial in
            [8.0, 9.0, 12.0, 14.0].into_iter().filter(|partial| partial * hertz(pitch) < 3200.0)
        {
            let stiffness = f64::from(INHARMONICITY);
            let wanted = partial
                * hertz(pitch)
                * ((1.0 + stiffness * partial * partial) / (1.0 + stiffness)).sqrt();
            let error = cents(clip.peak_near(wanted, 0.3 * hertz(pitch)), wanted);
            assert!(error.abs() < 3.0, "partial {partial} of pitch {pitch} is {error} cents out");
        }
    }
}

#[test]
fn any_number_of_strings_plays_in_any_tuning() {
    for count in 1..=12 {
        let tuning: Vec<f32> = (0..count).map(|index| 71.3 - 3.7 * index as f32).collect();
        let mut guitar = Guitar::new(&Instrument::linear().retuned(&tuning), RATE).unwrap();
        for (string, &pitch) in (1..).zip(&tuning) {
            let error = note(&mut guitar, (string, 0), 0.9).part(0.3, 0.9).cents_from(pitch.into());
            assert!(error.abs() < 0.5, "string {string} of {count} is {error} cents out");
        }
    }
    assert!(Guitar::new(&Instrument::linear().retuned(&[50.0; 13]), RATE).is_err());
    assert!(Guitar::new(&Instrument::linear().retuned(&[]), RATE).is_err());
}

/// The most that the level rises between two windows, after the attack.
fn swell_db(clip: &Clip) -> f64 {
    let levels: Vec<f64> = (0..12)
        .map(|step| f64::from(step) * 0.25)
        .map(|start| clip.part(start, start + 0.25).level_db())
        .collect();
    levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MIN, f64::max)
}

#[test]
fn no_note_swells_as_it_would_with_the_thesis_coupling() {
    let mut instrument = Instrument::linear();
    let mut guitar = Guitar::new(&instrument, 22_050).unwrap();
    for string in 1..=6 {
        for fret in 0..=19 {
            let swell = swell_db(&note(&mut guitar, (string, fret), 3.0));
            assert!(swell < 0.0, "string {string}, fret {fret} swells by {swell} dB");
        }
    }
    (instrument.own_coupling, instrument.sympathetic_coupling) = (0.02, 0.01);
    assert!(swell_db(&play(&instrument, &[(0.0, Command::pluck(1))], 3.0)) > 0.0);
}

#[test]
fn open_strings_ring_in_sympathy_with_their_own_partials() {
    let after_damping = |fret| {
        let commands =
            [(0.0, Command::fret(2, fret)), (0.0, Command::pluck(2)), (0.6, Command::damp(2))];
        play(&Instrument::linear(), &commands, 1.4).part(1.1, 1.4).level_db()
    };
    // The fifth fret of string 2 is the open first string; the fourth matches nothing.
    assert!(after_damping(5) > after_damping(4) + 15.0);
}
