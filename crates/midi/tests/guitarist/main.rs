//! The commands that MIDI gives, judged by what they leave each string doing.

mod chords;
mod clock;
mod modes;

use proptest::prelude::*;
use tirando_guitar::{Command, Position, StringCommand, Stroke};
use tirando_midi::{Guitarist, MidiMode, PlayMode};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const STANDARD: [f32; 6] = [64.0, 59.0, 55.0, 50.0, 45.0, 40.0];

/// A guitarist, and what its commands have left each string doing.
struct Bench {
    guitarist: Guitarist,
    stopped: [f32; 6],
    bend: [f32; 6],
    ringing: [bool; 6],
    dynamics: [f32; 6],
    /// The string, from 1, and the pitch of each pluck.
    plucks: Vec<(u8, f32)>,
    seconds: f64,
}

impl Bench {
    fn new(mode: MidiMode) -> Self {
        let mut guitarist = Guitarist::new(&STANDARD);
        guitarist.set_mode(mode);
        Self {
            guitarist,
            stopped: STANDARD,
            bend: [0.0; 6],
            ringing: [false; 6],
            dynamics: [1.0; 6],
            plucks: Vec::new(),
            seconds: 0.0,
        }
    }

    /// Starts the guitarist's clock, or moves it on, and plays a pattern's steps on the way.
    fn wait(&mut self, seconds: f64) {
        let (end, mut next) = (self.seconds + seconds, None);
        while self.seconds < end {
            self.guitarist.set_time(self.seconds);
            self.act(|guitarist, out| next = guitarist.play_due(out));
            self.seconds = next.map_or(end, |next| next.min(end));
        }
        self.guitarist.set_time(end);
    }

    fn pluck(&mut self, string: usize) {
        self.ringing[string] = self.dynamics[string] > 0.0;
        self.plucks
            .extend(self.ringing[string].then_some((string as u8 + 1, self.stopped[string])));
    }

    fn release(&mut self, keys: &[u8]) -> Vec<Command> {
        self.send(&keys.iter().map(|&key| [0x80, key, 0]).collect::<Vec<_>>())
    }

    fn send(&mut self, messages: &[[u8; 3]]) -> Vec<Command> {
        let mut commands = Vec::new();
        for message in messages {
            commands.extend(self.act(|guitarist, out| guitarist.midi(message, out)));
        }
        commands
    }

    /// Aborts if the guitarist allocates.
    fn act(&mut self, act: impl FnOnce(&mut Guitarist, &mut dyn FnMut(Command))) -> Vec<Command> {
        use StringCommand::*;
        let mut commands = Vec::with_capacity(256);
        assert_no_alloc::assert_no_alloc(|| act(&mut self.guitarist, &mut |c| commands.push(c)));
        for &command in &commands {
            match command {
                Command::Panic => self.ringing = [false; 6],
                Command::Swap { first, second } => {
                    let [first, second] = [first, second].map(|string| usize::from(string) - 1);
                    self.ringing.swap(first, second);
                    for values in [&mut self.stopped, &mut self.bend, &mut self.dynamics] {
                        values.swap(first, second);
                    }
                }
                Command::Strum { from, to, .. } => {
                    for step in 0..=from.abs_diff(to) {
                        self.pluck(
                            usize::from(if from < to { from + step } else { from - step }) - 1,
                        );
                    }
                }
                _ => {}
            }
            let Command::String(string, command) = command else { continue };
            let string = usize::from(string) - 1;
            match command {
                Fret(fret) | Hammer(fret) | Pull(fret) | Slide { fret, .. } => {
                    self.stopped[string] = STANDARD[string] + fret;
                }
                Pitch(pitch) => self.stopped[string] = pitch,
                Bend { semitones, .. } => self.bend[string] = semitones,
                Dynamics(gain) => self.dynamics[string] = gain,
                Pluck { gain, .. } => {
                    self.dynamics[string] = gain.unwrap_or(self.dynamics[string]);
                    self.pluck(string);
                }
                Snap(_) | Tremolo { .. } => self.ringing[string] = true,
                Damp => self.ringing[string] = false,
                _ => {}
            }
        }
        commands
    }

    fn press(&mut self, keys: &[u8]) -> Vec<Command> {
        self.send(&keys.iter().map(|&key| [0x90, key, 96]).collect::<Vec<_>>())
    }

    fn parameter(&mut self, channel: u8, number: u8, value: u8) {
        let status = 0xB0 | channel;
        self.send(&[[status, 101, 0], [status, 100, number], [status, 6, value]]);
    }

    fn pitches(&self) -> Vec<f32> {
        let ringing = (0..6).filter(|&string| self.ringing[string]);
        let mut pitches: Vec<_> = ringing.map(|s| self.stopped[s] + self.bend[s]).collect();
        pitches.sort_by(f32::total_cmp);
        pitches
    }

    /// The shape as chord charts write it, from string 6.
    fn chart(&self) -> String {
        let fret = |s: usize| (self.stopped[s] - STANDARD[s]).to_string();
        (0..6).rev().map(|s| if self.ringing[s] { fret(s) } else { "x".into() }).collect()
    }
}

#[test]
fn open_chords_take_their_usual_shapes_from_either_end() {
    let chords: [(&[u8], &str); 6] = [
        (&[48, 52, 55, 60, 64], "x32010"),
        (&[43, 47, 50, 55, 59, 67], "320003"),
        (&[50, 57, 62, 66], "xx0232"),
        (&[40, 47, 52, 56, 59, 64], "022100"),
        (&[45, 52, 57, 60, 64], "x02210"),
        (&[41, 48, 53, 57, 60, 65], "133211"),
    ];
    for (keys, chart) in chords {
        for keys in [keys.to_vec(), keys.iter().rev().copied().collect()] {
            let mut bench = Bench::new(MidiMode::Keyboard);
            bench.press(&keys);
            assert_eq!(bench.chart(), chart, "{keys:?}");
        }
    }
}

#[test]
fn a_melody_stays_in_position() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.send(&[[0x90, 76, 96], [0x80, 76, 0]]);
    assert_eq!(bench.press(&[69])[0], Command::fret(2, 10));
}

#[test]
fn notes_that_no_hand_could_hold_still_sound() {
    for keys in [&[40, 41][..], &[28, 100], &[60, 60], &[40, 41, 42, 43, 44, 45]] {
        let mut bench = Bench::new(MidiMode::Keyboard);
        bench.press(keys);
        assert_eq!(bench.pitches(), keys.iter().map(|&key| f32::from(key)).collect::<Vec<_>>());
    }
}

#[test]
fn a_seventh_note_takes_a_string_and_the_old_key_no_longer_damps_it() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.press(&[40, 45, 50, 55, 59, 64, 47]);
    assert_eq!(bench.chart(), "020000");
    bench.release(&[45]);
    assert_eq!(bench.chart(), "020000");
}

#[test]
fn a_unison_lasts_until_its_second_release() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.press(&[64, 64]);
    bench.send(&[[0x90, 64, 0]]);
    assert_eq!(bench.pitches(), [64.0]);
    bench.send(&[[0x80, 64, 0]]);
    assert_eq!(bench.pitches(), []);
}

#[test]
fn the_pedal_holds_notes_and_a_repeated_one_keeps_its_string() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.send(&[[0xB0, 64, 127], [0x90, 60, 96], [0x80, 60, 0], [0x90, 60, 96], [0x80, 60, 0]]);
    bench.press(&[62]);
    assert_eq!(bench.pitches(), [60.0, 62.0]);
    bench.send(&[[0xB0, 64, 0]]);
    assert_eq!(bench.pitches(), [62.0]);
}

#[test]
fn each_channel_bends_by_its_own_range_and_tuning() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.send(&[[0x90, 57, 96], [0x91, 67, 96], [0xE0, 127, 127], [0xE1, 0, 32]]);
    assert_eq!(bench.pitches(), [59.0, 66.0]);
    bench.parameter(0, 0, 12);
    assert_eq!(bench.pitches(), [66.0, 69.0]);
    bench.send(&[[0xB0, 38, 50], [0xB0, 99, 0], [0xB0, 98, 0], [0xB0, 6, 1]]);
    bench.parameter(1, 2, 62);
    bench.parameter(1, 1, 96);
    assert_eq!(bench.pitches(), [64.5, 69.5]);
    bench.send(&[[0xB0, 121, 0]]);
    assert_eq!(bench.pitches(), [57.0, 64.5]);
}

#[test]
fn mpe_adds_the_manager_to_each_member_in_both_zones() {
    for (manager, first, second) in [(0, 1, 2), (15, 14, 13)] {
        let mut bench = Bench::new(MidiMode::Keyboard);
        bench.parameter(manager, 6, 4);
        bench.send(&[[0xE0 | first, 0, 48], [0x90 | first, 60, 96], [0x90 | second, 67, 96]]);
        assert_eq!(bench.pitches(), [48.0, 67.0]);
        bench.send(&[[0xE0 | manager, 127, 127]]);
        assert_eq!(bench.pitches(), [50.0, 69.0]);
        bench.parameter(second, 0, 24);
        assert_eq!(bench.pitches(), [56.0, 69.0]);
        bench.send(&[[0xB0 | manager, 123, 0]]);
        assert_eq!(bench.pitches(), []);
    }
}

#[test]
fn a_pedalled_mpe_note_keeps_its_bend_when_its_channel_moves_on() {
    let mut bench = Bench::new(MidiMode::Mpe);
    bench.send(&[[0xB0, 64, 127], [0x91, 60, 96], [0xE1, 0, 48], [0x81, 60, 0]]);
    bench.send(&[[0xE1, 0, 64], [0x91, 67, 96]]);
    assert_eq!(bench.pitches(), [48.0, 67.0]);
}

#[test]
fn a_guitar_controller_chooses_the_strings() {
    let mut bench = Bench::new(MidiMode::Strings);
    bench.send(&[[0x95, 45, 96], [0x92, 64, 96], [0x92, 62, 96], [0x82, 64, 0]]);
    assert_eq!(bench.chart(), "5xx7xx");
}

#[test]
fn a_new_note_does_not_inherit_the_last_one_s_bend() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.send(&[[0x90, 64, 96], [0xE0, 127, 127], [0x80, 64, 0], [0xE0, 0, 64], [0x90, 64, 96]]);
    assert_eq!(bench.pitches(), [64.0]);
}

#[test]
fn wheel_and_volume_reach_only_their_channel_s_strings() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.send(&[[0x90, 64, 96], [0x91, 40, 96]]);
    let vibrato = StringCommand::Vibrato { hertz: 5.0, cents: 50.0 };
    let expected = [StringCommand::VibratoTwoWay(true), vibrato].map(|it| Command::String(1, it));
    assert_eq!(bench.send(&[[0xB0, 1, 127]]), expected);
    assert_eq!(bench.send(&[[0xB1, 7, 50]]), [Command::String(6, StringCommand::Amplitude(0.25))]);
}

#[test]
fn the_capo_raises_the_shape() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.guitarist.set_capo(2);
    bench.press(&[48, 52, 55, 60, 64]);
    assert_eq!(bench.chart(), "x54232");
}

#[test]
fn key_switches_combine_until_ordinary_ends_them() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    assert_eq!(bench.press(&[13, 18]), []);
    let on_first = |command| Command::String(1, command);
    let styled = bench.send(&[[0x90, 64, 96], [0x80, 64, 0]]);
    assert!(styled.contains(&on_first(StringCommand::Stroke(Stroke::Apoyando))));
    assert!(styled.contains(&on_first(StringCommand::Position(Position::Ponticello))));
    let plain = bench.press(&[12, 64]);
    assert!(plain.contains(&on_first(StringCommand::Stroke(Stroke::Tirando))));
    assert!(plain.contains(&on_first(StringCommand::Position(Position::Ordinary))));
}

#[test]
fn harmonics_are_natural_where_they_can_be() {
    for (key, string, fret, touch) in [(76, 1, 0, 12.0), (59, 6, 0, 7.0), (77, 1, 1, 12.0)] {
        let commands = Bench::new(MidiMode::Keyboard).press(&[21, key]);
        let touch = Command::String(string, StringCommand::Harmonic(touch));
        assert_eq!(commands[..2], [Command::fret(string, fret), touch]);
    }
}

#[test]
fn overlapping_keys_slur_and_trill_on_one_string() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.press(&[22, 65]);
    assert_eq!(bench.press(&[67]), [Command::String(1, StringCommand::Hammer(3.0))]);
    assert_eq!(bench.send(&[[0x80, 67, 0]]), [Command::String(1, StringCommand::Pull(1.0))]);
    let slide = bench.send(&[[0xB0, 65, 127], [0x90, 74, 96], [0x80, 65, 0]]);
    assert!(matches!(slide[..], [Command::String(1, StringCommand::Slide { fret: 10.0, .. })]));
    assert_eq!(bench.send(&[[0x80, 74, 0]]), [Command::damp(1)]);
}

#[test]
fn a_strum_skips_the_strings_outside_the_chord() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.press(&[43, 55, 59, 67]);
    bench.plucks.clear();
    bench.press(&[10, 11]);
    let down = [(6, 43.0), (3, 55.0), (2, 59.0), (1, 67.0)];
    assert!(bench.plucks.iter().eq(down.iter().chain(down.iter().rev())), "{:?}", bench.plucks);
}

#[test]
fn note_on_sounds_its_pitch_whatever_the_capo_and_the_key_switches() {
    for capo in [0, 3] {
        let mut bench = Bench::new(MidiMode::Keyboard);
        bench.guitarist.set_capo(capo);
        for pitch in [24.0, 57.25, 64.0] {
            bench.act(|guitarist, out| guitarist.note_on(pitch, 96.0, out));
        }
        assert_eq!(bench.pitches(), [24.0, 57.25, 64.0]);
        bench.act(|guitarist, out| guitarist.note_off(57.25, out));
        assert_eq!(bench.pitches(), [24.0, 64.0]);
        for (pitch, velocity) in [(f32::NAN, 96.0), (128.0, 96.0), (-1.0, 96.0), (60.0, f32::NAN)] {
            assert_eq!(bench.act(|guitarist, out| guitarist.note_on(pitch, velocity, out)), []);
        }
    }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down_when_it_was_pressed() {
    let mut bench = Bench::new(MidiMode::Keyboard);
    bench.send(&[[0xB0, 64, 127], [0x90, 40, 96], [0x80, 40, 0], [0x90, 60, 96], [0xB0, 66, 127]]);
    bench.send(&[[0x90, 67, 96], [0x80, 67, 0], [0x80, 60, 0], [0xB0, 64, 0]]);
    assert_eq!(bench.pitches(), [60.0]);
    bench.send(&[[0xB0, 66, 0]]);
    assert_eq!(bench.pitches(), []);
}

#[test]
fn a_general_midi_reset_keeps_the_mode_and_bend_range_that_the_player_chose() {
    let mut bench = Bench::new(MidiMode::Mpe);
    bench.guitarist.set_bend_range(7);
    bench.act(|guitarist, out| guitarist.midi(&[0xF0, 0x7E, 0x7F, 9, 1, 0xF7], out));
    bench.send(&[[0xE0, 127, 127], [0xE1, 0, 48], [0x91, 60, 96]]);
    assert_eq!(bench.pitches(), [60.0 + 7.0 - 12.0]);
}

fn any_message() -> impl Strategy<Value = [u8; 3]> {
    let controllers =
        proptest::sample::select(&[1, 6, 7, 38, 64, 65, 66, 68, 74, 84, 100, 101, 121, 126][..]);
    prop_oneof![
        any::<[u8; 3]>(),
        (0x80..0xA0_u8, 8..90_u8, 0..128_u8).prop_map(<[u8; 3]>::from),
        (0xB0..0xB3_u8, controllers, prop_oneof![0..7_u8, 0..128_u8]).prop_map(<[u8; 3]>::from),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_give_valid_commands_and_leave_no_note_stuck(
        messages in proptest::collection::vec(any_message(), 0..300),
        mode in proptest::sample::select(&[MidiMode::Keyboard, MidiMode::Mpe, MidiMode::Strings][..]),
        capo in 0..13_u8,
        play_mode in 0..PlayMode::ALL.len(),
    ) {
        let mut bench = Bench::new(mode);
        bench.guitarist.set_capo(capo);
        bench.guitarist.set_play_mode(PlayMode::ALL[play_mode].0, drop);
        for message in messages {
            for command in bench.send(&[message]) {
                prop_assert_eq!(command.check(6), Ok(()));
            }
            bench.wait(0.03);
        }
        for status in 0xB0..=0xBF {
            bench.send(&[[status, 64, 0], [status, 66, 0], [status, 123, 0]]);
        }
        prop_assert_eq!(bench.pitches(), []);
    }
}
