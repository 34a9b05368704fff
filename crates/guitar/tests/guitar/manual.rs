//! The manual shows what the guitar does.

use std::path::Path;

use tirando_testkit::{Clip, RATE, techniques};

#[test]
fn each_technique_s_script_sounds_and_has_its_picture() {
    let players = techniques::players().unwrap();
    assert!(players.len() >= 20);
    for (name, mut player) in players {
        let mut clip = Clip { samples: vec![0.0; 2 * RATE as usize], rate: RATE };
        player.render_mono(&mut clip.samples);
        assert!((0.02..2.0).contains(&clip.peak()), "{name} peaks at {}", clip.peak());
        assert!(Path::new(&format!("../../docs/images/techniques/{name}.png")).exists(), "{name}");
    }
}
