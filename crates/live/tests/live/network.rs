use crate::{player, render, while_running, write_click};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rosc::{OscBundle, OscMessage, OscPacket, OscType};
use std::net::UdpSocket;
use std::path::Path;
use std::time::Duration;
use tirando_live::limits::MAX_PACKET_BYTES;
use tirando_live::{Engine, Listener, connect};

struct Client {
    socket: UdpSocket,
    _listener: Listener,
}

fn start(sounds: Option<&Path>) -> (Engine, Client) {
    let (engine, remote) = connect(player());
    let listener =
        Listener::start(UdpSocket::bind("127.0.0.1:0").unwrap(), remote, sounds).unwrap();
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.connect(listener.address()).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    (engine, Client { socket, _listener: listener })
}

impl Client {
    fn receive(&self) -> Vec<u8> {
        let mut reply = vec![0; 1 << 16];
        let length = self.socket.recv(&mut reply).unwrap();
        reply[..length].to_vec()
    }

    fn text(&self, packet: impl AsRef<[u8]>) -> String {
        self.socket.send(packet.as_ref()).unwrap();
        String::from_utf8(self.receive()).unwrap()
    }

    /// The reply's address, and its text if it has one.
    fn osc(&self, packet: &OscPacket) -> String {
        self.socket.send(&rosc::encoder::encode(packet).unwrap()).unwrap();
        let Ok((_, OscPacket::Message(reply))) = rosc::decoder::decode_udp(&self.receive()) else {
            panic!()
        };
        reply
            .args
            .into_iter()
            .filter_map(OscType::string)
            .fold(reply.addr, |all, text| all + " " + &text)
    }
}

fn message(address: &str, args: &[OscType]) -> OscPacket {
    OscPacket::Message(OscMessage { addr: address.into(), args: args.into() })
}

fn bundle(content: &[OscPacket]) -> OscPacket {
    OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content: content.into() })
}

fn sound_of(send: impl FnOnce(&Client)) -> Vec<[f32; 2]> {
    let (mut engine, client) = start(None);
    send(&client);
    render(&mut engine, 2000)
}

#[test]
fn osc_means_what_the_text_does() {
    let by_text = sound_of(|client| {
        let reply = client.text("/string[1-3]/fret?2\n/string2/touch?nail\n/string*/pluck?2");
        assert_eq!(reply, "ok\nok\nok\n");
    });
    let by_osc = sound_of(|client| {
        let fret = message("/string{1,2,3}/fret", &[2.into()]);
        let touch = message("/string2/touch", &["nail".into()]);
        assert_eq!(client.osc(&bundle(&[fret, bundle(&[touch])])), "/ok");
        assert_eq!(client.osc(&message("/string?/pluck", &[2.0_f32.into()])), "/ok");
    });
    assert!(by_text == by_osc && by_text[1000] != [0.0; 2]);
}

#[test]
fn text_is_taken_as_programs_really_send_it() {
    let clean = sound_of(|client| assert_eq!(client.text("/string1/pluck?2"), "ok\n"));
    let forms = [
        "/string1/pluck?2\r\n",
        "/string1/pluck?2;\n",
        "/string1/pluck?2\0",
        &format!("{:\0<256}", "/string1/pluck?2"),
        "\u{feff}# a\n /STRING1/pluck?2",
    ];
    for form in forms {
        assert!(clean == sound_of(|client| assert_eq!(client.text(form), "ok\n", "{form:?}")));
    }
}

#[test]
fn midi_comes_by_osc_as_numbers_or_as_its_own_type() {
    let (mut engine, remote) = connect(player());
    remote.midi(&[0x90, 60, 96]).unwrap();
    let direct = render(&mut engine, 2000);
    let packed = rosc::OscMidiMessage { port: 0, status: 0x90, data1: 60, data2: 96 };
    for args in [vec![144.into(), 60.0_f32.into(), 96.into()], vec![packed.into()]] {
        assert!(
            direct == sound_of(|client| assert_eq!(client.osc(&message("/midi", &args)), "/ok"))
        );
    }
}

#[test]
fn a_fault_is_named_and_its_whole_packet_refused() {
    let sound = sound_of(|client| {
        let pluck = message("/string1/pluck", &[]);
        let reply = client.osc(&bundle(&[pluck.clone(), message("/string1/plick", &[])]));
        assert!(reply.starts_with("/error ") && reply.contains("plick"), "{reply}");
        for value in [f32::NAN, f32::INFINITY, 1e30] {
            let bad = message("/string1/fret", &[value.into()]);
            assert!(client.osc(&bundle(&[pluck.clone(), bad])).starts_with("/error "));
        }
        if cfg!(target_os = "linux") {
            let reply = client.text(format!("/string1/pluck{}", " ".repeat(MAX_PACKET_BYTES)));
            assert!(reply.starts_with("error: ") && reply.contains("16384"), "{reply}");
        }
    });
    assert!(sound.iter().all(|&frame| frame == [0.0; 2]));
}

#[test]
fn questions_are_answered_in_the_form_that_they_came_in() {
    let (mut engine, client) = start(None);
    while_running(&mut engine, || {
        assert_eq!(client.text("/string3/fret?4\n/string3/get?fret"), "ok\n/string3/fret?4\n");
        assert_eq!(
            client.osc(&message("/string3/get", &["fret".into()])),
            "/reply /string3/fret?4"
        );
        assert!(client.text("/list\0").contains("cmatrix"));
    });
}

#[test]
fn load_reaches_only_the_named_folder() {
    let root = tempfile::tempdir().unwrap();
    let (sounds, outside) = (root.path().join("sounds"), root.path().join("outside.wav"));
    std::fs::create_dir_all(sounds.join("sub")).unwrap();
    write_click(&sounds.join("sub/click.wav"));
    write_click(&outside);
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, sounds.join("link.wav")).unwrap();

    let (mut engine, client) = start(Some(&sounds));
    while_running(&mut engine, || {
        assert_eq!(client.text("/load?1?sub/click.wav"), "ok\n");
        for path in [
            "../outside.wav",
            "sub/../../outside.wav",
            outside.to_str().unwrap(),
            "link.wav",
            "sub",
        ] {
            let reply = client.osc(&message("/load", &[1.into(), path.into()]));
            assert_eq!(reply, format!("/error {path}: no such file in the folder of sounds"));
        }
    });
    let reply = start(None).1.text(format!("/load?1?{}", outside.display()));
    assert!(reply.contains("closed to the network"), "{reply}");
}

#[test]
fn damaged_packets_leave_it_playing() {
    let (engine, client) = start(None);
    let engine = std::cell::RefCell::new(engine);
    let samples = [
        rosc::encoder::encode(&bundle(&[bundle(&[message(
            "/string[1-3]/bend",
            &[1.into(), 0.5.into()],
        )])]))
        .unwrap(),
        rosc::encoder::encode(&message("/midi", &[144.into(), 60.into(), 96.into()])).unwrap(),
        b"+0.5 /string{1,2}/pluck?2; /body/reson1/freq?0.04\n/capo?2".to_vec(),
    ];
    let edits = proptest::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..5);
    let config = Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(
        &(0..samples.len(), edits, 0..8_usize),
        |(sample, edits, cut)| {
            let mut packet = samples[sample].clone();
            for (place, byte) in edits {
                *place.get_mut(&mut packet) = byte;
            }
            client.socket.send(&packet[..packet.len() - cut / 4 * cut]).unwrap();
            // The answer to this shows that the one before has been dealt with.
            client.socket.send(b"/marker").unwrap();
            while !String::from_utf8_lossy(&client.receive()).contains("marker") {}
            prop_assert!(
                render(&mut engine.borrow_mut(), 480).as_flattened().iter().all(|x| x.is_finite())
            );
            std::thread::sleep(Duration::from_micros(300));
            Ok(())
        },
    );
    outcome.unwrap();
    assert_eq!(client.text("/string1/pluck"), "ok\n");
}

#[test]
fn buttons_and_patterns_work_as_osc_programs_expect() {
    let after_pluck = |packet: OscPacket| {
        sound_of(|client| {
            assert_eq!(client.osc(&message("/string1/pluck", &[])), "/ok");
            assert_eq!(client.osc(&packet), "/ok");
        })
    };
    let damped = after_pluck(message("/string1/damp", &[]));
    assert!(damped == after_pluck(message("/string1/damp", &[1.0_f32.into()])));
    assert!(damped != after_pluck(message("/string1/damp", &[0.0_f32.into()])));
    let note = [144.into(), 48.into(), 96.into()];
    assert!(after_pluck(message("/mid?", &note)) == after_pluck(message("/midi", &note)));
}

#[test]
fn timed_midi_is_interpreted_at_its_time_not_when_it_arrives() {
    let (mut engine, client) = start(None);
    render(&mut engine, 64);
    let now = std::time::SystemTime::now();
    for (seconds, status, key) in [(2, 0x90, 60), (40, 0x80, 60), (2, 0x90, 62), (40, 0x80, 62)] {
        let timetag = (now + Duration::from_secs(seconds)).try_into().unwrap();
        let content = vec![message("/midi", &[status.into(), key.into(), 96.into()])];
        assert_eq!(client.osc(&OscPacket::Bundle(OscBundle { timetag, content })), "/ok");
    }
    // The engine ran ahead of the clock, or behind it, by far less than the notes last.
    render(&mut engine, 20 * crate::RATE as usize);
    let pitches = while_running(&mut engine, || client.text("/string*/get?pitch"));
    assert!(pitches.contains("pitch?60\n") && pitches.contains("pitch?62\n"), "{pitches}");
}
