//! A string that swings far enough to strike the frets.
//!
//! This is Rank and Kubin's reflection at a fret, moved to the one point that a loop has. The fret
//! puts a corner in the string's shape, and so a step in its force on the bridge.

use tirando_dsp::lanes::{Clock, MAX_PERIOD, Window};

use super::GuitarString;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The shares of its force on the bridge, and of its wave, that a string loses while it is on a fret.
const FORCE_LOSS: f32 = 0.8;
const WAVE_LOSS: f32 = 0.04;

impl GuitarString {
    /// How far each plane can swing before it meets a fret.
    #[inline(always)]
    pub(super) fn find_fret_clearances(&self, clock: &Clock) -> Option<[f32; 2]> {
        let buzz = self.settings.buzz.max(f32::from(clock.frame() < self.fingers.snap_until));
        (buzz > 0.0).then(|| {
            // At full buzz it is the root mean square of a mezzoforte note, which its peaks exceed.
            let note = self.note(clock);
            [note.in_mix, 1.0 - note.in_mix].map(|share| share.max(0.1) * note.power.sqrt() / buzz)
        })
    }

    pub fn can_strike_frets(&self) -> bool {
        self.fret_clearances.is_some()
    }

    /// Damps the parts of both waves that touch a fret, and sends the rattle to the bypass.
    #[inline(always)]
    pub fn collide_with_frets(&mut self, planes: &mut [Window; 2], frames: usize, clock: &Clock) {
        let Some(clearances) = self.fret_clearances else { return };
        for ((wave, clearance), gain) in planes.iter_mut().zip(clearances).zip(&self.gains) {
            let rattle = &mut [0.0; MAX_PERIOD][..frames];
            for (sample, rattle) in wave.iter_mut().zip(&mut *rattle) {
                let blocked = if *sample < -clearance { *sample } else { 0.0 };
                *sample -= WAVE_LOSS * blocked;
                *rattle = -FORCE_LOSS * blocked;
            }
            self.bypass.add(rattle, gain.at(0), clock);
        }
    }
}
