//! The tail that the host is told, against the sound that follows the last event.

use crate::*;
use std::sync::atomic::Ordering::SeqCst;
use tirando_guitar::Instrument;

/// A low rate, as minutes of sound are rendered.
const LOW_RATE: f64 = 16_000.0;

/// The seconds until the sound is for good 90 dB under full scale, and the seconds of the tail.
fn ringing_and_tail_seconds(mut host: Host, events: &[(usize, Make)]) -> (f64, f64) {
    let mut sound = host.play(1, 1, events);
    let tail_frames = host.tail_frames() as usize;
    let (mut frames, mut ringing_frames) = (0, 0);
    while host.status != CLAP_PROCESS_SLEEP && frames < tail_frames + LOW_RATE as usize {
        frames += sound[0].len();
        if sound.iter().flatten().any(|sample| sample.abs() > 3.2e-5) {
            ringing_frames = frames;
        }
        sound = host.play(4000, 4000, &[]);
    }
    (ringing_frames as f64 / LOW_RATE, tail_frames as f64 / LOW_RATE)
}

#[test]
fn the_tail_covers_a_held_chord_of_every_instrument_without_much_to_spare() {
    for (name, index) in Instrument::BUILTIN.iter().zip(0..) {
        let tuning = Instrument::builtin(name).unwrap().tuning();
        let slowest = [(DAMPING, 25.0), (SYMPATHY, 400.0), (LEVEL, 12.0)];
        let roomy = [(DAMPING, 1000.0), (ROOM, 100.0), (BODY, 12.0)];
        let loudest = [(DAMPING, 400.0), (AMP, 3.0), (DRIVE, 100.0), (LEVEL, 12.0)];
        // The slowest takes long to render, so only the two with the least to spare have it.
        let is_tight = ["linear", "nukulele"].contains(name);
        for settings in
            [&[][..], &roomy, &loudest].into_iter().chain(is_tight.then_some(&slowest[..]))
        {
            let mut host = Host::new().active(LOW_RATE);
            host.flush(&[set(0, INSTRUMENT, index.into())]);
            settings.iter().for_each(|&(id, value)| host.flush(&[set(0, id, value)]));
            let chord: Vec<_> = tuning.iter().map(|&key| midi(0, [0x90, key as u8, 127])).collect();
            let (ringing, tail) = ringing_and_tail_seconds(host, &chord);
            println!(
                "{name} with {settings:?} rings for {ringing:.1} s, and has a tail of {tail} s"
            );
            assert!(ringing <= tail && tail < 3.0 * ringing);
        }
    }
}

#[test]
fn the_tail_follows_the_rate_the_room_and_the_user_s_instrument() {
    let mut host = Host::new().active(RATE);
    let dry = host.tail_frames();
    host.flush(&[set(0, ROOM, 50.0)]);
    let room_frames = tirando_dsp::Room::<f32>::new(48_000, 0.9).unwrap().tail_frames();
    assert!(host.tail_frames() as usize >= dry as usize + room_frames);
    let wet = host.tail_frames();
    host.deactivate();
    assert!(host.activate(2.0 * RATE) && host.tail_frames() == 2 * wet);

    let mut instrument = Instrument::linear();
    instrument.body.resonators[0].decay_seconds = 500.0;
    assert!(host.load(&parameters::state_with(&instrument)));
    host.play(1, 1, &[]);
    assert_eq!(f64::from(host.tail_frames()), 750.0 * 2.0 * RATE);
}

#[test]
fn the_vst3_wrapper_can_read_a_new_tail_but_is_not_called() {
    for (name, wanted_calls) in [(c"Test", 1), (c"Test (CLAP-as-VST3)", 0)] {
        let mut host = Host::named(name).active(RATE);
        let before = host.tail_frames();
        let sweep: Vec<_> = (0..100).map(|step| set(step, ROOM, 1.0 + step as f64)).collect();
        host.play(100, 1, &sweep);
        assert!(host.tail_frames() > before);
        assert_eq!(host.callbacks.told.tail_changes.load(SeqCst), wanted_calls);
    }
}
