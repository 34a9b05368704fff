//! What hosts may do, and what some do though they may not. The host checks the rules throughout.

use crate::strict::Layout;
use crate::*;
use clack_host::events::event_types::*;

fn ends(host: &Host) -> Vec<Pckn> {
    host.output.iter().filter_map(|event| Some(event.as_event::<NoteEndEvent>()?.pckn())).collect()
}

fn on(frame: usize, note: Pckn) -> (usize, Make) {
    at(frame, move |time| NoteOnEvent::new(time, note, 0.75))
}

fn off(frame: usize, [port, channel, key, id]: [i16; 4]) -> (usize, Make) {
    at(frame, move |time| {
        NoteOffEvent::new(time, Pckn::from_raw(port, channel, key, id.into()), 0.0)
    })
}

#[test]
fn a_host_without_extensions_gets_the_same_sound() {
    let sound = |mut host: Host| {
        assert!(host.load("tirando-clap 1\nroom 30\nkey_switches 21\nend\n"));
        host.active(RATE).play(4000, 64, &[note(0, 25), set(5, DAMPING, 50.0), note(63, 60)])
    };
    assert!(sound(Host::bare()) == sound(Host::new()));
}

#[test]
fn a_key_that_is_struck_again_in_the_block_is_not_ended() {
    // The example in `events.h`.
    let [low, high] = [52, 64].map(|key| Pckn::from_raw(0, 0, key, -1));
    let mut host = Host::new().active(RATE);
    host.block(64, &[on(0, low), on(0, high), note_off(9, 52), note_off(9, 64), on(30, high)]);
    assert_eq!(ends(&host), [low]);
}

#[test]
fn wildcards_pick_the_notes_that_they_match() {
    let notes = [(0, 64, 1), (1, 64, 2), (1, 55, 3)];
    let notes = notes.map(|(channel, key, id)| Pckn::from_raw(0, channel, key, id));
    let mut host = Host::new().active(RATE);
    for (pattern, wanted) in [
        ([-1, -1, -1, -1], &[1, 2, 3][..]),
        ([0, 1, -1, -1], &[2, 3]),
        ([-1, -1, 64, -1], &[1, 2]),
        ([-1, -1, -1, 3], &[3]),
        ([0, 0, 64, 2], &[]),
        ([1, -1, -1, -1], &[]),
    ] {
        host.reset();
        host.output.clear();
        host.block(64, &notes.map(|note| on(0, note)));
        host.block(64, &[off(0, pattern)]);
        assert!(
            ends(&host).iter().map(Pckn::raw_note_id).eq(wanted.iter().copied()),
            "{pattern:?}"
        );
    }
}

#[test]
fn every_note_ends_in_every_mode_however_many_are_held() {
    // Most chords have no shape on one string.
    let one_string = parameters::state_with(&tirando_guitar::Instrument::linear().retuned(&[55.0]));
    for (mode, is_own) in [(0.0, false), (1.0, false), (2.0, false), (3.0, false), (2.0, true)] {
        let mut host = Host::new().active(RATE);
        assert!(!is_own || host.load(&one_string));
        host.flush(&[set(0, MODE, mode)]);
        for keys in [0..128, 40..52, 60..62] {
            host.output.clear();
            let ons = keys.clone().map(|key| note(usize::from(key) * 20, key));
            let offs = keys.clone().map(|key| note_off(3000, key));
            host.play(3072, 512, &ons.chain(offs).collect::<Vec<_>>());
            assert_eq!(ends(&host).len(), keys.len(), "mode {mode}, keys {keys:?}");
        }
    }
}

#[test]
fn ends_wait_while_the_host_s_list_is_full_and_are_not_lost_in_a_flood() {
    let mut host = Host::new().active(RATE);
    // Key switches end at once, and leave the plugin silent.
    host.output_room = 1;
    host.block(64, &[note(10, 14), note(20, 15), note(63, 16)]);
    assert_eq!((ends(&host).len(), host.status), (1, CLAP_PROCESS_CONTINUE));
    host.play(2, 1, &[]);
    assert_eq!((ends(&host).len(), host.status), (3, CLAP_PROCESS_SLEEP));

    host.output_room = usize::MAX;
    let flood: Vec<_> =
        (0..5000).map(|id| on(id as usize / 99, Pckn::from_raw(0, 0, 12, id))).collect();
    host.block(64, &flood);
    assert_eq!(ends(&host).len(), 5003);
}

#[test]
fn events_out_of_order_past_the_block_or_in_an_empty_one_still_act() {
    let sound = |frames, events: &[(usize, Make)]| {
        let mut host = Host::new().active(RATE);
        let first = host.block(frames, events);
        assert_eq!(host.status, CLAP_PROCESS_CONTINUE);
        (first, host.block(2000, &[]))
    };
    assert!(sound(64, &[note(40, 60), note(10, 64)]) == sound(64, &[note(40, 60), note(40, 64)]));
    for mode in [0.0, 3.0] {
        let chord = |frame| [set(0, MODE, mode), note(frame, 48), note(frame, 52), note(frame, 55)];
        assert!(sound(64, &chord(u32::MAX as usize)) == sound(64, &chord(63)));
        assert!(sound(0, &chord(7)).1 == sound(2000, &chord(0)).0);
    }
}

#[test]
fn events_of_other_spaces_ports_and_types_or_cut_short_are_passed_over() {
    let is_heard = |make: Make| {
        Host::new().active(RATE).block(512, &[(0, make)])[0].iter().any(|&sample| sample != 0.0)
    };
    let altered =
        |alter| -> Make { Box::new(move |_, events| foreign::altered_note(alter, events)) };
    assert!(is_heard(altered(|_| {})));
    assert!(!is_heard(altered(|header| header.space_id = 9)));
    assert!(!is_heard(altered(|header| header.type_ = 999)));
    assert!(!is_heard(altered(|header| header.size -= 8)));
    assert!(!is_heard(on(0, Pckn::from_raw(1, 0, 60, 1)).1));
    assert!(!is_heard(on(0, Pckn::match_all()).1));
}

#[test]
fn it_plays_into_buffers_of_any_layout() {
    let sound = |layout| {
        let mut host = Host::new().active(RATE);
        host.layout = layout;
        let first = host.block(1500, &[note(0, 57)]);
        host.layout = Layout::default();
        (first, host.block(64, &[]))
    };
    let usual = Layout::default();
    let (stereo, after) = sound(usual);
    let (left, right) = (&stereo[0], &stereo[1]);
    let mean = left.iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect();
    for (layout, wanted) in [
        (Layout { has_64_bits: true, ..usual }, vec![left, right]),
        (Layout { channels: &[Some(0)], ..usual }, vec![&mean]),
        (Layout { channels: &[Some(0), Some(0)], ..usual }, vec![right]),
        (Layout { channels: &[None, Some(0)], ..usual }, vec![right]),
        (
            Layout { channels: &[Some(0), Some(1), Some(2)], ..usual },
            vec![left, right, &vec![0.0; 1500]],
        ),
        (Layout { channels: &[], ..usual }, vec![]),
        (Layout { channels: &[], has_port: false, ..usual }, vec![]),
    ] {
        let (first, second) = sound(layout);
        assert!(first.iter().eq(wanted) && second == after, "{layout:?}");
    }
}

#[test]
fn a_flush_sets_values_and_names_keys_whether_active_or_not() {
    let changes =
        || [set(0, LEVEL, -6.0), set(0, BODY, f64::NAN), set(0, 999, 1.0), set(0, CAPO, 2.9)];
    let mut wanted = Host::new().active(RATE);
    wanted.play(2000, 256, &changes());
    let wanted = wanted.play(2000, 256, &[note(0, 57)]);
    for is_active in [false, true] {
        let mut host = if is_active { Host::new().active(RATE) } else { Host::new() };
        host.flush(&[set(0, MODE, 2.0), set(0, KEY_SWITCHES, 60.0)]);
        let names = host.key_names();
        let named: Vec<_> = names.iter().filter(|it| [72, 78].contains(&it.0)).collect();
        assert_eq!(named, [&(72, "Slurs".to_owned()), &(78, "Pattern".to_owned())]);
        assert!(host.load("tirando-clap 1\nend\n") && host.key_names().len() == 18);
        host.flush(&changes());
        assert_eq!([LEVEL, BODY, CAPO].map(|id| host.value(id)), [-6.0, 0.0, 2.0]);
        let mut host = if is_active { host } else { host.active(RATE) };
        host.play(2000, 256, &[]);
        assert!(host.play(2000, 256, &[note(0, 57)]) == wanted);
    }
}

#[test]
fn every_text_reads_back_as_itself_and_fits_any_buffer() {
    let host = Host::new();
    for info in host.parameters() {
        for step in 0..=500 {
            let value =
                info.min_value + (info.max_value - info.min_value) * f64::from(step) / 500.0;
            let text = host.show(info.id, value, 64).unwrap();
            let read = host.parse(info.id, &text).unwrap();
            assert!(!text.trim().is_empty() && host.show(info.id, read, 64).unwrap() == text);
        }
        let whole = host.show(info.id, info.default_value, 64).unwrap();
        for capacity in 0..=whole.len() + 1 {
            let part = host.show(info.id, info.default_value, capacity);
            assert!(whole.starts_with(&part.unwrap_or_default()));
        }
        assert!(host.show(info.id, f64::NAN, 64).is_none());
        assert!(["", "nan", "many"].iter().all(|text| host.parse(info.id, text).is_none()));
    }
}

#[test]
fn a_stream_that_fails_anywhere_fails_the_call_and_changes_nothing() {
    let (mut host, state) = (Host::new(), "tirando-clap 1\ncapo 3\ntechnique nail\nend\n");
    let before = host.save();
    assert!((0..before.len()).all(|bytes| host.save_until(bytes).is_none()));
    assert!((0..=state.len()).all(|bytes| !host.load_until(state, bytes)));
    assert_eq!(host.save(), before);
}

#[test]
fn a_transport_with_wild_values_leaves_a_pattern_playing() {
    for (tempo, beats, unit) in
        [(f64::NAN, 4, 4), (0.0, 4, 4), (-1.0, 4, 4), (1e300, 4, 4), (120.0, 0, 0)]
    {
        let mut wild = transport(tempo, 0);
        wild.flags |= TransportFlags::HAS_TIME_SIGNATURE;
        wild.time_signature_numerator = beats;
        wild.time_signature_denominator = unit;
        let events =
            [at(0, move |_| wild), set(0, MODE, 3.0), note(0, 48), note(0, 52), note(0, 55)];
        assert!(play(4000, &events)[0].iter().any(|sample| sample.abs() > 0.01));
    }
}
