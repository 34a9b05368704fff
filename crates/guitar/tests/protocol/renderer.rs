//! The renderer: a script's header, the ending, and interleaved output.

use assert_no_alloc::assert_no_alloc;
use tirando_dsp::Room;
use tirando_guitar::{Command, Instrument, Player, Renderer, Script, SetupError};

use crate::support::guitar;

const RATE: u32 = 8000;
const HOWL: &str = "@instrument nukulele\n0 /feedback?1?1?0.05\n0 /string1/pluck";

fn renderer(script: &str) -> Renderer {
    Renderer::from_script(Script::parse(script).unwrap(), RATE).unwrap()
}

fn peak(frames: &[[f32; 2]]) -> f32 {
    frames.as_flattened().iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn the_header_s_instrument_room_and_length_are_followed() {
    let text = "@instrument ukulele\n@room 0.5\n@length 1\n0 /strum?4?1";
    let script = Script::parse(text).unwrap();
    let (mut left, mut right) = (vec![0.0; 8000], vec![0.0; 8000]);
    Player::from_script(script, &Instrument::ukulele(), RATE)
        .unwrap()
        .render(&mut left, &mut right);
    Room::new(RATE, 0.9).unwrap().process(&mut left, &mut right, 0.3);

    let frames = renderer(text).render_to_end();
    assert_eq!(frames.len(), 8000);
    for (index, frame) in frames.iter().enumerate() {
        // The last 5 ms, 40 frames, fade to zero along a straight line.
        let gain = ((7999 - index) as f32 / 40.0).min(1.0);
        assert_eq!(*frame, [left[index] * gain, right[index] * gain], "{index}");
    }
}

#[test]
fn a_sound_ends_a_quarter_second_after_it_dies_away_but_not_in_a_rest() {
    let mut renderer = renderer("0 /string6/pluck\n0.1 /string*/damp\n9 /golpe");
    let frames = renderer.render_to_end();
    let last_audible = frames.iter().rposition(|frame| peak(&[*frame]) > 1.0 / 65_536.0).unwrap();
    assert!(last_audible > 9 * 8000 && !renderer.was_faded_out());
    assert!((2000..8000).contains(&(frames.len() - last_audible)));
}

#[test]
fn feedback_is_faded_out_30_seconds_after_the_last_event() {
    let mut renderer = renderer(HOWL);
    let frames = renderer.render_to_end();
    assert!(frames.len() == 30 * 8000 && renderer.was_faded_out());
    assert!(peak(&frames[27 * 8000..]) > 0.1 && peak(&frames[frames.len() - 8..]) < 0.002);
}

#[test]
fn a_late_request_to_end_still_gets_a_whole_fade() {
    let mut renderer = renderer(HOWL);
    renderer.set_ends_when_quiet(false);
    assert_eq!(renderer.render_interleaved(&mut vec![0.0; 2 * 40 * 8000]), 40 * 8000);
    assert_eq!(renderer.render_to_end().len(), 2 * 8000);
}

#[test]
fn block_size_moves_neither_the_samples_nor_the_end_and_nothing_is_allocated() {
    for script in ["@room 1\n0 /strum?6?1\n0.3 /string*/damp", "@length 0.3\n0 /golpe", HOWL] {
        let whole = renderer(script).render_to_end();
        for size in [7, 64, 5000] {
            let (mut renderer, mut frames) =
                (renderer(script), vec![[f32::NAN; 2]; whole.len() + 99]);
            let blocks = frames.as_flattened_mut().chunks_mut(2 * size);
            let count: usize =
                assert_no_alloc(|| blocks.map(|block| renderer.render_interleaved(block)).sum());
            assert!(frames[..count] == whole && frames[count..] == [[0.0; 2]; 99], "{size}");
        }
    }
}

#[test]
fn stopping_takes_5_ms_however_often_it_is_asked_for() {
    let (mut renderer, mut frames) = (renderer(HOWL), 0);
    while !renderer.is_finished() {
        renderer.stop();
        frames += renderer.render_interleaved(&mut [0.0; 6]);
    }
    assert_eq!(frames, 40);
}

#[test]
fn a_bad_header_is_refused() {
    let refusal = |change: fn(&mut Script)| {
        let mut script = Script::default();
        change(&mut script);
        Renderer::from_script(script, RATE).unwrap_err()
    };
    let unknown = refusal(|script| script.header.instrument = Some("banjo".into())).to_string();
    assert!(unknown.starts_with("banjo: ") && unknown.contains("classical"), "{unknown}");
    assert!(matches!(refusal(|script| script.header.room = f32::NAN), SetupError::Room(_)));
    assert!(matches!(refusal(|it| it.header.length_seconds = Some(-1.0)), SetupError::Player(_)));
}

#[test]
fn interleaved_samples_are_the_two_channels_in_turn() {
    let mut planar = guitar();
    planar.react("/pan?-0.5; /string6/pluck").unwrap();
    let (mut alone, mut player) = (planar.clone(), Player::new(vec![planar.clone()]).unwrap());
    let (mut left, mut right) = ([0.0; 1300], [0.0; 1300]);
    planar.render(&mut left, &mut right);
    let expected: Vec<f32> = left.into_iter().zip(right).flat_map(<[f32; 2]>::from).collect();
    let mut samples = [[9.0; 2601]; 2];
    alone.render_interleaved(&mut samples[0]);
    player.render_interleaved(&mut samples[1]);
    assert!(left != right && samples.iter().all(|it| it[..2600] == expected && it[2600] == 9.0));
}

#[test]
fn a_command_parses_from_its_own_text_and_from_nothing_but_one_event() {
    for command in
        [Command::pluck(12), Command::Barre { fret: 3, strings: 12 }, Command::Pan(-0.25)]
    {
        assert_eq!(command.to_string().parse(), Ok(command));
    }
    for text in ["", "1 /golpe", "/golpe; /golpe", "/string*/pluck", "/get?capo", "/string13/damp"]
    {
        assert!(text.parse::<Command>().is_err(), "{text}");
    }
}

#[test]
fn pitch_and_hertz_convert_both_ways() {
    for (pitch, hertz) in [(69.0, 440.0), (40.0, 82.407), (60.5, 269.292)] {
        assert!((tirando_guitar::hertz_from_pitch(pitch) - hertz).abs() < 1e-3);
        assert!((tirando_guitar::pitch_from_hertz(hertz) - pitch).abs() < 1e-3);
    }
}

#[test]
fn a_seek_keeps_settings_and_drops_earlier_notes() {
    let text = "@instrument linear\n@length 2\n0 /pan?1\n0 /string6/pluck\n1.5 /string1/pluck";
    let script = Script::parse(text).unwrap();
    let mut renderer = Renderer::from_script(script.clone(), 8_000).unwrap();
    let whole = renderer.render_to_end();
    renderer.seek(&script, 1.0).unwrap();
    let rest = renderer.render_to_end();
    let peak = |frames: &[[f32; 2]], side: usize| {
        frames.iter().map(|it| it[side].abs()).fold(0.0, f32::max)
    };
    assert_eq!(rest.len(), 8_000);
    assert!(peak(&rest[..4_000], 1).max(peak(&rest, 0)) < 1e-3 * peak(&rest[4_000..], 1));
    renderer.seek(&script, 0.0).unwrap();
    assert!(renderer.render_to_end() == whole);
}

#[test]
fn a_guitar_may_have_an_instrument_of_its_own() {
    let script = Script::parse("@instrument linear\n@instrument guitar2 ukulele").unwrap();
    assert_eq!(Script::parse(&script.to_string()).unwrap(), script);
    let renderer = Renderer::from_script(script, 8_000).unwrap();
    assert_eq!(Vec::from_iter(renderer.player().guitars().iter().map(|it| it.strings())), [6, 4]);
}
