use crate::{RATE, player, render, while_running, write_click};
use tirando_dsp::wav::Format;
use tirando_guitar::{Command, Player, Script};
use tirando_live::limits::MAX_COMMANDS_AT_ONCE;
use tirando_live::{Device, DeviceOptions, Recorder, RemoteError, connect};

fn render_player(player: &mut Player, frames: usize) -> Vec<[f32; 2]> {
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    player.render(&mut left, &mut right);
    left.into_iter().zip(right).map(Into::into).collect()
}

#[test]
fn a_message_acts_on_the_very_next_frame_and_a_timed_one_on_its_own() {
    let (mut engine, remote) = connect(player());
    let mut live = render(&mut engine, 128);
    remote.react("/string6/fret?3; /string6/pluck").unwrap();
    remote.react("0.1003125 /string1/pluck").unwrap();
    live.extend(render(&mut engine, 9000));

    let mut library = player();
    for (frame, command) in
        [(128, Command::fret(6, 3)), (128, Command::pluck(6)), (4815, Command::pluck(1))]
    {
        library.schedule(frame, 1, command).unwrap();
    }
    assert!(live[128..192].iter().any(|&frame| frame != [0.0; 2]));
    assert!(live == render_player(&mut library, live.len()));
}

#[test]
fn commands_and_pitches_sound_as_their_text_and_midi_do() {
    let ((mut typed, commands), (mut untyped, text)) = (connect(player()), connect(player()));
    commands.send(Command::pluck(6)).unwrap();
    commands.schedule(480, 1, Command::Golpe(1.0)).unwrap();
    commands.note_on(60.0, 80.0).unwrap();
    assert!(matches!(commands.send(Command::pluck(7)), Err(RemoteError::Command(_))));
    assert!(matches!(commands.schedule(0, 2, Command::pluck(1)), Err(RemoteError::Command(_))));
    text.react("/string6/pluck").and(text.react("0.01 /golpe")).unwrap();
    text.midi(&[0x90, 60, 80]).unwrap();
    assert!(render(&mut typed, 2000) == render(&mut untyped, 2000));
    commands.note_off(60.0).and(text.midi(&[0x80, 60, 0])).unwrap();
    let sound = render(&mut typed, 2000);
    assert!(sound[1000] != [0.0; 2] && sound == render(&mut untyped, 2000));
}

#[test]
fn a_whole_sysex_message_reaches_the_guitarist() {
    let (mut engine, remote) = connect(player());
    remote
        .midi(&[0xF0, 0x7F, 0x7F, 4, 3, 0, 0x60, 0xF7])
        .and(remote.midi(&[0x90, 64, 96]))
        .unwrap();
    let bend = while_running(&mut engine, || remote.react("/string1/get?bend").unwrap());
    assert!(bend.starts_with("/string1/bend?0.5"), "{bend}");
}

#[test]
fn a_refused_bundle_changes_nothing() {
    let (mut engine, remote) = connect(player());
    assert!(matches!(
        remote.react("/string1/pluck; /string1/fret?nan"),
        Err(RemoteError::Protocol(_))
    ));
    assert!(matches!(
        remote.react("/string1/pluck; /load?1?missing.wav"),
        Err(RemoteError::Load(_))
    ));
    assert!(matches!(remote.react("+4000 /string1/pluck"), Err(RemoteError::TooFarAhead)));
    let crowd = vec!["/string1/pluck"; MAX_COMMANDS_AT_ONCE + 1].join(";");
    assert!(matches!(remote.react(&crowd), Err(RemoteError::TooDense)));
    assert!(render(&mut engine, 1000).iter().all(|&frame| frame == [0.0; 2]));
}

#[test]
fn midi_gets_through_when_text_no_longer_does() {
    let (mut engine, remote) = connect(player());
    let accepted = (0..10_000).filter(|_| remote.react("/string6/fret?1").is_ok()).count();
    assert_eq!(accepted, MAX_COMMANDS_AT_ONCE);
    remote.midi(&[0x90, 64, 96]).unwrap();
    assert!(render(&mut engine, 1000).iter().any(|&[left, _]| left.abs() > 0.01));
}

#[test]
fn values_are_read_back_and_sounds_replaced_without_freeing_on_the_audio_thread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("click.wav");
    write_click(&path);
    let (mut engine, remote) = connect(player());
    while_running(&mut engine, || {
        for _ in 0..3 {
            let load = format!("/load?5?{0}; /body/load?{0}; /string1/pluck?1?5", path.display());
            assert_eq!(remote.react(&load).unwrap(), "ok");
        }
        let answer = remote.react("/string2/fret?7; /string[2-3]/get?fret").unwrap();
        assert_eq!(answer, "/string2/fret?7\n/string3/fret?0");
    });
    drop(engine);
    assert!(matches!(remote.react("/string1/get?fret"), Err(RemoteError::NoAnswer)));
}

#[test]
fn the_recording_is_what_was_played_and_ends_on_its_frame_without_a_click() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take.wav");
    let (mut engine, remote) = connect(player());
    engine.set_length(5001);
    let recorder = Recorder::start(&mut engine, &path, Format::F32).unwrap();
    remote.react("/string*/pluck").unwrap();
    let played = render(&mut engine, 6000);
    assert!(remote.is_finished());
    assert_eq!(recorder.finish().unwrap().frames, 5001);
    let kept: Vec<f32> =
        hound::WavReader::open(path).unwrap().samples().map(Result::unwrap).collect();
    assert!(kept == played[..5001].as_flattened());
    assert!(
        played[4400][0] != 0.0 && played[4996..].as_flattened().iter().all(|x| x.abs() < 0.005)
    );
}

#[test]
fn it_stops_when_quiet_only_after_the_last_timed_note() {
    let (mut engine, remote) = connect(player());
    for line in ["2 /string1/pluck", "2.2 /string*/damp"] {
        remote.react(line).unwrap();
    }
    remote.stop_when_quiet();
    render(&mut engine, 5 * RATE as usize / 2);
    assert!(!remote.is_finished());
    render(&mut engine, 3 * RATE as usize);
    assert!(remote.is_finished());
}

#[test]
fn it_waits_for_a_long_tremolo_unless_that_was_damped() {
    const TREMOLO: &str = "0 /string1/tremolo?10?33";
    let (mut scored, typed, damped) = (player(), connect(player()), connect(player()));
    scored.play(Script::parse(TREMOLO).unwrap().events).unwrap();
    typed.1.react(TREMOLO).unwrap();
    damped.1.react(TREMOLO).unwrap();
    damped.1.react("1 /string*/damp").unwrap();
    for ((mut engine, remote), ends) in [(connect(scored), false), (typed, false), (damped, true)] {
        remote.stop_when_quiet();
        render(&mut engine, 32 * RATE as usize);
        assert_eq!(remote.is_finished(), ends);
    }
}

#[test]
fn midi_plays_from_the_capo_however_that_was_put_on() {
    let mut clamped = player();
    clamped.apply(1, Command::Capo(3)).unwrap();
    let (before, after) = (connect(clamped), connect(player()));
    after.1.react("/capo?3").unwrap();
    for (mut engine, remote) in [before, after] {
        remote.midi(&[0x90, 65, 96]).unwrap();
        let pitch = while_running(&mut engine, || remote.react("/string1/get?pitch").unwrap());
        assert_eq!(pitch, "/string1/pitch?68");
    }
}

#[test]
fn the_null_device_never_runs_ahead_of_the_clock() {
    let (engine, remote) = connect(player());
    let start = std::time::Instant::now();
    let mut stream =
        Device::null(&DeviceOptions::default().buffer_frames(64)).start(engine).unwrap();
    while remote.frame() < 9600 {
        stream.check().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(remote.frame() as f64 <= start.elapsed().as_secs_f64() * f64::from(RATE));
    assert!(
        Device::null(&DeviceOptions::default().rate(44_100)).start(connect(player()).0).is_err()
    );
}

#[test]
fn a_panic_drops_what_waits_and_gets_through_a_flood() {
    let mut scored = player();
    scored.play(Script::parse("0 /string1/tremolo?10?33\n1.5 /golpe").unwrap().events).unwrap();
    let (mut engine, remote) = connect(scored);
    remote.react("1 /string2/pluck").and(remote.midi(&[0x90, 40, 96])).unwrap();
    render(&mut engine, 4800);
    while remote.react("/string6/fret?1").is_ok() {}
    remote.react("/panic").unwrap();
    let sound = render(&mut engine, 2 * RATE as usize);
    assert!(sound[9600..].as_flattened().iter().all(|sample| sample.abs() < 3e-5));
    remote.midi(&[0x90, 40, 96]).unwrap();
    assert!(render(&mut engine, 4800).iter().any(|&[left, _]| left.abs() > 0.01));
}

#[test]
fn a_timed_capo_does_not_move_the_notes_before_it() {
    let (mut engine, remote) = connect(player());
    remote.react("200 /capo?5").and(remote.midi(&[0x90, 60, 96])).unwrap();
    let pitch = while_running(&mut engine, || remote.react("/string2/get?pitch").unwrap());
    assert_eq!(pitch, "/string2/pitch?60");
}

#[test]
fn a_pattern_plays_the_same_samples_for_any_block_size() {
    let play = |block_frames| {
        let (mut engine, remote) = connect(player());
        remote.with_guitarist(|it| it.set_play_mode(tirando_live::PlayMode::Pattern, drop));
        [48, 52, 55].into_iter().for_each(|key| remote.midi(&[0x90, key, 96]).unwrap());
        let mut sound = vec![[0.0; 2]; 40_000];
        sound.chunks_mut(block_frames).for_each(|block| engine.process(block));
        sound
    };
    let sound = play(64);
    assert!(sound == play(1001));
    let peak = |frames: &[[f32; 2]]| frames.iter().fold(0.0, |peak, it| it[0].abs().max(peak));
    assert!(peak(&sound[24_000..27_000]) > 1.3 * peak(&sound[21_000..24_000]));
}
