//! The player: exact frames, order, ensembles and the real-time contract.

use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use tirando_guitar::protocol::{ErrorKind, Load, Slot};
use tirando_guitar::{
    Command, Event, Guitar, Instrument, Player, PlayerError, Script, Sound, StringCommand,
};

use crate::support::{RATE, frames, guitar, hear, mismatch_db, play};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const TRIO: &str = "@guitars 3
    0       /guitar1/string6/pluck
    0.0101  /guitar3/strum?6?1
    0.0102  /guitar2/string2/fret?5; /guitar2/string2/pluck; /guitar2/pan?0.5
    0.05    /transpose?1; /amplitude?0.5
    0.0777  /guitar1/string6/slide?5?0.05
    0.15    /guitar*/string*/damp";

fn player(script: &str) -> Player {
    Player::from_script(Script::parse(script).unwrap(), &Instrument::linear(), RATE).unwrap()
}

fn in_blocks(mut player: Player, block: usize) -> (Vec<f32>, Vec<f32>) {
    let (mut left, mut right) = (vec![9.0; frames(0.2)], vec![9.0; frames(0.2)]);
    left.chunks_mut(block).zip(right.chunks_mut(block)).for_each(|(l, r)| player.render(l, r));
    (left, right)
}

#[test]
fn a_command_lands_on_its_frame() {
    for guitars in [1, 2] {
        let mut by_hand = guitar();
        let mut expected = vec![0.0; 2400];
        by_hand.render_mono(&mut expected[..1001]);
        by_hand.apply(Command::pluck(1)).unwrap();
        by_hand.render_mono(&mut expected[1001..]);

        let fresh = || Player::new(vec![guitar(); guitars]).unwrap();
        let (mut queued, mut scored, mut tagged) = (fresh(), fresh(), fresh());
        queued.schedule(1001, 1, Command::pluck(1)).unwrap();
        scored.play(vec![Event::new(1001.4 / 48e3, 1, Command::pluck(1))]).unwrap();
        tagged.react(&format!("{} /guitar1/string1/pluck", 1000.6 / 48e3)).unwrap();
        for mut player in [queued, scored, tagged] {
            assert_eq!(player.end_frame(), 1001);
            assert!(hear(&mut player, 0.05) == expected);
        }
    }
}

#[test]
fn a_relative_time_tag_counts_from_the_next_frame() {
    let mut player = player("");
    hear(&mut player, 0.5);
    player.react("+0.25 /golpe").unwrap();
    assert_eq!(player.end_frame(), 36_000);
    player.react("+0.125 /strum?6?1?0.5").unwrap();
    assert_eq!(player.end_frame(), 54_000);
    assert_eq!(guitar().react("+0.25 /golpe").unwrap_err().kind(), ErrorKind::Unsupported);
}

/// The finger is heard only on a string that has become idle, which happens within the long block.
#[test]
fn a_finger_comes_down_on_its_frame_whatever_the_block_size() {
    let text = "0 /string[1-2]/pluck\n0.01 /string2/contact\n0.1507 /string2/fret?5";
    let player =
        || Player::from_script(Script::parse(text).unwrap(), &Instrument::steel(), RATE).unwrap();
    assert!(in_blocks(player(), 1 << 20) == in_blocks(player(), 1));
}

#[test]
fn the_samples_do_not_depend_on_the_block_size() {
    for script in [TRIO, "0.001 /strum?6?1\n0.0333 /string1/bend?2\n0.1 /string2/damp"] {
        let whole = in_blocks(player(script), usize::MAX);
        for block in [1, 7, 64, 513] {
            assert!(in_blocks(player(script), block) == whole, "blocks of {block}");
        }
    }
}

#[test]
fn commands_of_one_frame_keep_their_order() {
    let mut player = player("0.001 /string1/fret?90");
    for fret in 0..50 {
        // Earlier and later commands stir the heap.
        player.schedule(u64::from(fret) * 37 % 200, 1, Command::fret(2, fret)).unwrap();
        player.schedule(48, 1, Command::fret(1, fret)).unwrap();
    }
    hear(&mut player, 0.01);
    assert_eq!(player.read(1, Command::fret(1, 0)), Some(Command::fret(1, 49)));
    // Late commands are played at once, in the order of their coming.
    player.schedule(20, 1, Command::fret(1, 1)).unwrap();
    player.schedule(10, 1, Command::fret(1, 2)).unwrap();
    hear(&mut player, 0.001);
    assert_eq!(player.read(1, Command::fret(1, 0)), Some(Command::fret(1, 2)));
}

#[test]
fn an_ensemble_is_the_sum_of_its_guitars_under_its_levels() {
    let heard = hear(
        &mut player("0 /transpose?2; /dynamics?2; /guitar1/string1/pluck; /guitar2/string6/pluck"),
        0.3,
    );
    let alone = |string| play(&format!("/transpose?2; /dynamics?2; /string{string}/pluck"), 0.3);
    let sum: Vec<_> = alone(1).iter().zip(alone(6)).map(|(a, b)| a + b).collect();
    assert!(mismatch_db(&heard, 1.0, &sum) < -100.0);
}

#[test]
fn each_guitar_of_a_script_has_its_own_tuning_and_seed() {
    let pluck = "/variation?2; /string1/pluck";
    let script = "@seed 5\n@guitars 3\n@tuning guitar2 G4 C4 E4 A4\n0 /guitar3/variation?2; /guitar3/string1/pluck";
    let mut trio = player(script);
    let pitches: Vec<_> = trio.guitars().iter().map(|guitar| guitar.open_pitch(1)).collect();
    assert_eq!(pitches, [64.0, 69.0, 64.0].map(Some));
    let mut third = Guitar::with_seed(&Instrument::linear(), RATE, 7).unwrap();
    third.react(pluck).unwrap();
    assert!(hear(&mut trio, 0.1) == hear(&mut third, 0.1));
}

#[test]
fn what_is_refused_leaves_the_player_as_it_was() {
    let mut player = Player::with_capacity(vec![guitar()], 4).unwrap();
    assert_eq!(player.react("1 /string*/pluck").unwrap_err().kind(), ErrorKind::Limit);
    assert!(matches!(
        player.schedule(0, 2, Command::pluck(1)),
        Err(PlayerError::NoSuchGuitar { .. })
    ));
    assert!(player.schedule(0, Event::ENSEMBLE, Command::pluck(1)).is_err());
    assert!(matches!(player.schedule(0, 1, Command::pluck(7)), Err(PlayerError::Command(_))));
    let score =
        vec![Event::new(0.0, 1, Command::pluck(1)), Event::new(f64::NAN, 1, Command::pluck(1))];
    assert!(matches!(player.play(score), Err(PlayerError::Time(_))));
    assert!(player.is_finished());
    player.react("1 /string[1-4]/pluck").unwrap();
    assert_eq!(player.schedule(0, 1, Command::pluck(1)), Err(PlayerError::QueueFull));

    let slow = Guitar::new(&Instrument::linear(), 8000).unwrap();
    assert!(matches!(Player::new(vec![guitar(), slow]), Err(PlayerError::Rate { .. })));
    assert_eq!(Player::new(Vec::new()).unwrap_err(), PlayerError::Guitars(0));
}

#[test]
fn a_player_finishes_and_reset_equals_new() {
    let mut used = player(TRIO);
    assert!(!used.is_finished());
    hear(&mut used, 0.1);
    used.reset();
    assert!(used.is_finished() && used.frame() == 0);
    used.play(Script::parse(TRIO).unwrap().events).unwrap();
    assert!(hear(&mut used, 0.2) == hear(&mut player(TRIO), 0.2));
    hear(&mut used, 10.0);
    assert!(used.is_finished());
}

#[test]
fn playing_neither_allocates_nor_frees() {
    let mut player = player(TRIO);
    let sound = || Sound::new(vec![0.5, -0.25, 0.125], RATE).unwrap();
    let loaded = |slot| Load::new(0.0, 1, slot, "").prepare(&sound(), RATE).unwrap();
    for (frame, slot) in [
        (10, Slot::Wavetable(1)),
        (20, Slot::Response),
        (3000, Slot::Wavetable(1)),
        (3000, Slot::Response),
    ] {
        player.install_at(frame, loaded(slot)).unwrap();
    }
    let (mut late, mut spare) = (loaded(Slot::Wavetable(1)), guitar());
    let (mut left, mut right) = ([0.0; 700], [0.0; 700]);
    let pluck = Command::String(1, StringCommand::Pluck { gain: None, wavetable: Some(1) });
    assert_no_alloc(|| {
        while player.schedule(player.vacancies() as u64 * 100, 2, Command::fret(3, 2)).is_ok() {}
        for _ in 0..12 {
            player.render(&mut left, &mut right);
            player.apply(1, pluck).unwrap();
            player.read(Event::ENSEMBLE, Command::Amplitude(0.0)).unwrap();
        }
        player.install(&mut late).unwrap();
        player.replace(3, &mut spare).unwrap();
        player.render_mono(&mut left);
        player.clear();
    });
}
