//! The guitarist keeps time by frames, whatever the size of the blocks.

use tirando_guitar::{Guitar, Instrument, Player};
use tirando_midi::{Clock, Guitarist, MidiMode, PlayMode};

use super::Bench;

const BLOCK_SIZES: [usize; 5] = [1, 7, 128, 4096, 100_000];

/// Holds a D chord for a pattern of three plucks in a bar of 0.7 seconds.
fn start_pattern(guitarist: &mut Guitarist) {
    guitarist.set_play_mode(PlayMode::Pattern, drop);
    guitarist.set_pattern("321".parse().unwrap());
    guitarist.set_tempo(0.7, None);
    [50, 54, 57].into_iter().for_each(|key| guitarist.midi(&[0x90, key, 96], drop));
}

#[test]
fn a_pattern_s_steps_land_on_their_frames_at_any_block_size() {
    // A step is a whole number of frames at the first rate, and not at the second.
    for (rate, block) in [48_000, 32_000].into_iter().flat_map(|it| BLOCK_SIZES.map(|n| (it, n))) {
        let mut bench = Bench::new(MidiMode::default());
        start_pattern(&mut bench.guitarist);
        let mut clock = Clock::new(rate as f64);
        let mut plucks = Vec::new();
        let mut frame = 0;
        while frame < rate {
            let mut free = None;
            bench.act(|guitarist, out| free = clock.play_due(guitarist, out));
            plucks.extend(bench.plucks.drain(..).map(|(string, _)| (frame, string)));
            let frames = free.unwrap().min(block - frame % block);
            clock.advance(frames);
            frame += frames;
        }
        let frames = (0..5_usize).map(|step| (step * 7 * rate).div_ceil(30));
        assert_eq!(plucks, Vec::from_iter(frames.zip([3, 2, 1, 3, 2])), "{rate} Hz, {block}");
    }
}

#[test]
fn a_player_renders_the_same_pattern_at_any_block_size() {
    let guitar = Guitar::new(&Instrument::linear(), 8000).unwrap();
    let sounds = BLOCK_SIZES.map(|block| {
        let mut guitarist = Guitarist::for_guitar(&guitar);
        let mut player = Player::new(vec![guitar.clone()]).unwrap();
        start_pattern(&mut guitarist);
        let [mut left, mut right] = [[0.0; 8000]; 2];
        for (left, right) in left.chunks_mut(block).zip(right.chunks_mut(block)) {
            assert_no_alloc::assert_no_alloc(|| {
                Clock::render(&mut player, &mut guitarist, left, right)
            });
        }
        assert!(guitarist.frets().take(3).all(|fret| fret.is_some()), "all three strings sound");
        left
    });
    assert!(sounds[0].iter().any(|sample| sample.abs() > 0.01));
    assert!(sounds.iter().all(|sound| sound == &sounds[0]));
}
