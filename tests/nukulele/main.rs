//! Croson's Nukulele: its page of the manual and its Csound score, measured in the sound.

mod score;

use tirando_guitar::{Instrument, Player, Preset, Script};
use tirando_score::CsoundScore;
use tirando_testkit::{Clip, RATE, assert_over};

#[test]
fn the_manual_lists_every_preset_and_its_examples_sound() {
    let page = include_str!("../../docs/nukulele.md");
    assert!(Preset::ALL.iter().all(|preset| page.contains(&format!("| `{}` |", preset.name()))));
    let block =
        |kind: &str| page.split(&format!("```{kind}")).nth(1).unwrap().split("```").next().unwrap();
    let score = CsoundScore::read(block("csound"), "").unwrap();
    assert_eq!(score.warnings, [""; 0]);
    for script in [Script::parse(block("ctl")).unwrap(), score.script] {
        let mut clip = Clip { samples: vec![0.0; 3 * RATE as usize], rate: RATE };
        Player::from_script(script, &Instrument::nukulele(), RATE)
            .unwrap()
            .render_mono(&mut clip.samples);
        assert_over(clip.part(1.0, 3.0).level_db(), -45.0);
        assert_over(1.0, clip.peak().into());
    }
}
