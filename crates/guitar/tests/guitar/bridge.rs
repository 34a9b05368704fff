//! What the bridge gives, against the closed form of a string on a yielding end.

use tirando_dsp::Complex;
use tirando_guitar::{
    BodyCommand, Bridge, BridgeMode, Command, Echo, Guitar, Instrument, StringCommand,
};
use tirando_testkit::{Clip, RATE, hertz, play};

use crate::{on, phrase};

/// `linear` on a bridge with an air mode and three of the top, plucked mostly towards the top.
pub fn bridged() -> Instrument {
    let mut instrument = Instrument::linear();
    let modes =
        [(100.0, 30.0, 0.02), (200.0, 50.0, 0.04), (410.0, 120.0, 0.015), (800.0, 400.0, 0.01)];
    instrument.bridge =
        Some(Bridge::new(modes.map(|(at, width, peak)| BridgeMode::new(at, width, peak)).into()));
    (instrument.own_coupling, instrument.sympathetic_coupling) = (0.0, 0.0);
    for note in instrument.strings.iter_mut().flat_map(|string| &mut string.notes) {
        (note.in_mix, note.detune_cents) = (0.1, 0.0);
    }
    instrument
}

const NO_BODY: (f64, Command) = (0.0, Command::Body(BodyCommand::Amplitude(0.0)));

#[test]
fn a_partial_loses_to_the_bridge_what_its_conductance_says() {
    let (instrument, mut rigid) = (bridged(), bridged());
    rigid.bridge = None;
    for (string, fret) in [(3, 0), (3, 5), (4, 2), (1, 4), (6, 3)] {
        let vertical = [StringCommand::InMix(0.0), StringCommand::OutMix(0.0)];
        let commands =
            [vec![NO_BODY, (0.0, Command::Sympathy(0.0))], phrase(string, fret, &vertical, &[])]
                .concat();
        let model = &instrument.strings[usize::from(string) - 1];
        let fundamental = hertz(f64::from(model.open_pitch) + f64::from(fret));
        let nepers = |instrument| {
            6.908 / play(instrument, &commands, 0.7).part(0.1, 0.7).decay_seconds(fundamental)
        };
        // To first order. The other strings load the bridge too.
        let others = instrument.strings.iter().map(|it| it.wave_impedance()).sum::<f32>()
            - model.wave_impedance();
        let admittance = instrument.bridge.as_ref().unwrap().admittance(fundamental as f32);
        let loaded = admittance / (Complex::ONE + admittance * f64::from(others));
        let wanted = 2.0 * f64::from(model.wave_impedance()) * fundamental * loaded.re;
        let ratio = (nepers(&instrument) - nepers(&rigid)) / wanted;
        assert!((0.94..1.06).contains(&ratio), "string {string}, fret {fret}: {ratio}");
    }
}

#[test]
fn notes_stay_within_a_cent_on_a_yielding_bridge_also_when_bent() {
    let instrument = bridged();
    for (string, model) in (1..).zip(&instrument.strings) {
        for (fret, semitones) in [(0, 0.0), (1, 0.0), (3, 0.0), (5, 0.0), (6, 0.0), (2, 2.0)] {
            let bend = [(0.05, StringCommand::Bend { semitones, seconds: 0.1 })];
            let clip = play(&instrument, &phrase(string, fret, &[], &bend), 1.2).part(0.2, 1.2);
            let cents = clip.cents_from(f64::from(model.open_pitch + f32::from(fret) + semitones));
            assert!(cents.abs() < 1.0, "string {string}, fret {fret}: {cents} cents");
        }
    }
}

#[test]
fn a_partial_on_a_resonance_decays_in_two_stages() {
    let clip = play(&bridged(), &phrase(3, 1, &[], &[]), 2.4);
    let decay = |start: f64| clip.part(start, start + 0.4).decay_seconds(hertz(56.0));
    assert!(decay(2.0) > 2.0 * decay(0.05), "{} then {} s", decay(0.05), decay(2.0));
}

/// The level of the open A against that of the whole first tenth of a second.
fn halo_db(clip: &Clip) -> f64 {
    clip.part(1.0, 2.0).partial_db(110.0) - clip.part(0.0, 0.1).level_db()
}

#[test]
fn open_strings_ring_on_after_a_pluck_or_a_golpe_until_the_hand_mutes_them() {
    let note = phrase(2, 2, &[], &[(0.4, StringCommand::Damp)]);
    for gesture in [note, vec![(0.0, Command::Golpe(1.0))]] {
        let halo = halo_db(&play(&bridged(), &gesture, 2.0));
        assert!((-70.0..-25.0).contains(&halo), "{halo} dB");
        let apart = [vec![(0.0, Command::Sympathy(0.0))], gesture.clone()].concat();
        assert!(halo_db(&play(&bridged(), &apart, 2.0)) < halo - 30.0);
        let muted = [gesture, (1..=6).map(|string| on(string, 0.6, StringCommand::Damp)).collect()]
            .concat();
        let clip = play(&bridged(), &muted, 2.0);
        assert!(clip.part(1.0, 2.0).level_db() < clip.part(0.0, 0.1).level_db() - 80.0);
    }
}

#[test]
fn the_body_rings_on_when_its_only_string_is_stopped() {
    let mut instrument = bridged().retuned(&[55.0]);
    let stop = [(0.3, StringCommand::Pluck { gain: Some(0.0), wavetable: None })];
    let commands = [vec![NO_BODY], phrase(1, 0, &[], &stop)].concat();
    let after = |instrument: &Instrument| {
        play(instrument, &commands, 0.4).part(0.31, 0.35).partial_db(196.0)
    };
    let yielding = after(&instrument);
    instrument.bridge = None;
    assert!(yielding > after(&instrument) + 15.0);
}

#[test]
fn the_coupling_matrix_stays_stable_beside_a_bridge() {
    let mut instrument = bridged();
    instrument.bridge.as_mut().unwrap().tilt_degrees = 45.0;
    let couple = |coefficient| (0.0, Command::Coupling { source: 3, destination: 3, coefficient });
    for coefficient in [-1.0, 1.0] {
        let clip = play(&instrument, &[couple(coefficient), (0.0, Command::pluck(3))], 8.0);
        assert!(clip.part(7.0, 8.0).level_db() < clip.part(0.0, 1.0).level_db() - 20.0);
    }
}

#[test]
fn side_echoes_widen_a_chord_and_leave_its_mono_sum_alone() {
    let channels = |side: &[Echo]| {
        let mut instrument = bridged();
        instrument.body.side = side.into();
        let mut guitar = Guitar::new(&instrument, RATE).unwrap();
        guitar.react("/string[1-6]/fret?3; /strum?6?1").unwrap();
        let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
        guitar.render(&mut left, &mut right);
        left.into_iter().zip(right).collect::<Vec<(f32, f32)>>()
    };
    let correlation = |frames: &[(f32, f32)]| {
        let sum = |term: fn(&(f32, f32)) -> f32| frames.iter().map(term).sum::<f32>();
        sum(|(l, r)| l * r) / (sum(|(l, _)| l * l) * sum(|(_, r)| r * r)).sqrt()
    };
    let (narrow, wide) = (channels(&[]), channels(&Echo::SPACED));
    assert!(
        correlation(&narrow) > 0.9 && (0.5..0.85).contains(&correlation(&wide)),
        "{}",
        correlation(&wide)
    );
    assert!(narrow.iter().zip(&wide).all(|(a, b)| (a.0 + a.1 - b.0 - b.1).abs() < 1e-6));
}
