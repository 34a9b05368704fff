//! The same MIDI, played live and read from a file, must leave the guitar in the same state.

use tirando_guitar::{Command, Instrument, StringCommand};
use tirando_midi::{Guitarist, MidiMode};
use tirando_score::{Piece, PieceOptions};

/// What a sounding string does.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Sounding {
    string: u8,
    pitch: f32,
    vibrato_cents: f32,
    loop_shape: f32,
    gain: f32,
}

/// Key 64 on the open first string.
const PLAIN: Sounding =
    Sounding { string: 1, pitch: 64.0, vibrato_cents: 0.0, loop_shape: 1.0, gain: 1.0 };

/// The strings that sound after some commands, with values rounded to two decimals.
fn sounding(commands: impl IntoIterator<Item = Command>) -> Vec<Sounding> {
    let tuning = Instrument::linear().tuning();
    let (mut strings, mut master) = ([(PLAIN, 0.0, 0.0, false); 6], 1.0);
    for command in commands {
        if let Command::Amplitude(gain) = command {
            master = gain;
        }
        if let Command::Swap { first, second } = command {
            strings.swap(usize::from(first) - 1, usize::from(second) - 1);
        }
        let Command::String(number, command) = command else { continue };
        let (state, fret, bend, rings) = &mut strings[usize::from(number) - 1];
        match command {
            StringCommand::Fret(to)
            | StringCommand::Hammer(to)
            | StringCommand::Pull(to)
            | StringCommand::Slide { fret: to, .. } => *fret = to,
            StringCommand::Bend { semitones, .. } => *bend = semitones,
            StringCommand::Vibrato { cents, .. } => state.vibrato_cents = cents,
            StringCommand::LoopShape(factor) => state.loop_shape = factor,
            StringCommand::Amplitude(gain) => state.gain = gain,
            StringCommand::Pluck { .. } => *rings = true,
            StringCommand::Damp => *rings = false,
            _ => {}
        }
    }
    let round = |value: f32| (value * 100.0).round() / 100.0;
    let ringing = (1..).zip(strings).filter(|(_, (.., rings))| *rings);
    let states = ringing.map(|(string, (state, fret, bend, _))| Sounding {
        string,
        pitch: round(tuning[usize::from(string) - 1] + fret + bend),
        vibrato_cents: round(state.vibrato_cents),
        loop_shape: round(state.loop_shape),
        gain: round(state.gain * master),
    });
    states.collect()
}

/// Plays messages, given in hexadecimal with commas between them, both ways.
#[track_caller]
fn assert_both(mode: MidiMode, messages: &str, expected: &[Sounding]) {
    let (mut guitarist, mut commands) =
        (Guitarist::new(&Instrument::linear().tuning()), Vec::new());
    guitarist.set_mode(mode);
    let mut track = Vec::new();
    for message in messages.split(", ") {
        let bytes: Vec<_> =
            message.split(' ').map(|b| u8::from_str_radix(b, 16).unwrap()).collect();
        guitarist.midi(&bytes, |command| commands.push(command));
        // Messages come an eighth of a second apart. In a file, SysEx has a length.
        track.extend([0x18, bytes[0]]);
        track.extend((bytes[0] == 0xf0).then_some(bytes.len() as u8 - 1));
        track.extend(&bytes[1..]);
    }
    assert_eq!(sounding(commands), expected, "live");

    let mut options = PieceOptions::default();
    options.channel_per_string = mode == MidiMode::Strings;
    // The track ends ten seconds later.
    track.extend([0x8f, 0, 0xff, 0x2f, 0]);
    let header = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk";
    let file = [&header[..], &(track.len() as u32).to_be_bytes(), &track].concat();
    let events = Piece::read(&file, &options).unwrap().script.events;
    let played = events.iter().filter(|event| event.seconds < 8.0).map(|event| event.command);
    assert_eq!(sounding(played), expected, "from a file");
}

#[track_caller]
fn assert_note(messages: &str, expected: Sounding) {
    assert_both(MidiMode::Keyboard, messages, &[expected]);
}

#[test]
fn sostenuto_holds_the_keys_that_were_down() {
    let held = "90 40 60, b0 42 7f, 80 40 00, 90 2d 60, 80 2d 00";
    assert_note(held, PLAIN);
    assert_both(MidiMode::Keyboard, &format!("{held}, b0 42 00"), &[]);
}

#[test]
fn sysex_sets_tuning_and_volume() {
    for (sysex, pitch) in [
        ("7f 7f 04 03 00 60", 64.5),
        ("7f 7f 04 04 00 42", 66.0),
        ("7f 7f 08 02 00 01 40 40 20 00", 64.25),
        ("7e 7f 08 08 00 00 01 40 40 40 40 4e 40 40 40 40 40 40 40", 64.14),
    ] {
        assert_note(&format!("f0 {sysex} f7, 90 40 60"), Sounding { pitch, ..PLAIN });
    }
    assert_note("90 40 60, f0 7f 7f 04 01 00 40 f7", Sounding { gain: 0.25, ..PLAIN });
    assert_note("e0 7f 7f, b0 07 10, f0 7e 7f 09 01 f7, 90 40 60", PLAIN);
}

#[test]
fn rpn_5_sets_the_depth_of_the_modulation_wheel() {
    let messages = "b0 65 00, b0 64 05, b0 06 01, b0 26 40, 90 40 60, b0 01 7f";
    assert_note(messages, Sounding { vibrato_cents: 150.0, ..PLAIN });
}

#[test]
fn channels_11_to_16_are_strings() {
    let expected = [Sounding { string: 2, ..PLAIN }, Sounding { string: 6, pitch: 45.0, ..PLAIN }];
    assert_both(MidiMode::Strings, "9b 40 60, 9f 2d 60", &expected);
    assert_both(MidiMode::Strings, "91 40 60, 95 2d 60", &expected);
}

#[test]
fn cc_74_sets_the_brightness() {
    assert_note("90 40 60, b0 4a 00", Sounding { loop_shape: 0.5, ..PLAIN });
}

#[test]
fn pressure_is_vibrato_on_its_channel_or_its_key_until_a_reset() {
    let pressed = Sounding { vibrato_cents: 50.0, ..PLAIN };
    assert_note("90 40 60, d0 7f", pressed);
    let bass = Sounding { string: 5, pitch: 45.0, ..PLAIN };
    assert_both(MidiMode::Keyboard, "90 40 60, 90 2d 60, a0 40 7f", &[pressed, bass]);
    assert_note("90 40 60, a0 40 7f, 80 40 00, 90 40 60", PLAIN);
    assert_note("90 40 60, a0 40 7f, d0 7f, b0 79 00", PLAIN);
}

#[test]
fn an_mpe_manager_combines_with_its_members() {
    let zone = "b0 65 00, b0 64 06, b0 06 03, 91 41 60";
    let messages = format!("{zone}, e0 7f 7f, e1 00 3e, b0 07 32, b1 07 7f, b1 4a 00");
    assert_note(&messages, Sounding { pitch: 65.5, gain: 0.4, loop_shape: 0.5, ..PLAIN });
}

#[test]
fn mono_mode_ends_the_note_before() {
    assert_note("b0 7e 01, 90 2d 60, 90 40 60", PLAIN);
}

#[test]
fn a_slur_goes_back_to_the_key_that_is_still_down() {
    assert_note("b0 44 7f, 90 40 60, 90 42 60, 90 43 60, 80 43 00, 80 42 00", PLAIN);
}

#[test]
fn an_mpe_configuration_ends_the_notes_of_its_channels() {
    assert_both(MidiMode::Keyboard, "91 40 60, b0 65 00, b0 64 06, b0 06 0f", &[]);
}
