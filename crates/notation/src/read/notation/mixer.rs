//! A track's volume, pan and program, and their changes.

use super::Played;
use super::clock::Timeline;
use crate::{Change, Curve, Note, Part, ReadError};

#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct MixerChange {
    pub bar: usize,
    pub at: f64,
    /// How long the glide to the new value takes.
    pub quarters: f64,
    pub setting: Setting,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum Setting {
    /// A factor on the amplitude.
    Volume(f32),
    /// From left (-1) to right (1).
    Pan(f32),
    /// General MIDI's, from 0.
    Program(u8),
}

impl MixerChange {
    /// A setting that holds from the start.
    pub fn initial(setting: Setting) -> Self {
        Self { bar: 0, at: f64::MIN, quarters: 0.0, setting }
    }
}

/// The curves that all notes of a part share.
pub(super) struct Mix {
    volume: Curve,
    pan: Curve,
}

impl Mix {
    /// Times the changes, and gives the part its programs.
    pub fn new(
        changes: &mut [MixerChange],
        timeline: &Timeline,
        part: &mut Part,
        budget: &mut super::Budget,
    ) -> Result<Self, ReadError> {
        changes.sort_by(|a, b| a.bar.cmp(&b.bar).then(a.at.total_cmp(&b.at)));
        let (mut volume, mut pan) = ((1.0, Vec::new()), (0.0, Vec::new()));
        for (change, clock, bar_start) in timeline.place(changes, |change| change.bar) {
            budget.take(0, 1)?;
            // A repeat of the first bar does not set the mixer back.
            if change.at < 0.0 && bar_start > 0.0 {
                continue;
            }
            let (from, to) = clock.span(change.at.max(0.0), change.quarters);
            let start = bar_start + from;
            let ((initial, curve), value) = match change.setting {
                Setting::Volume(gain) => (&mut volume, gain),
                Setting::Pan(place) => (&mut pan, place),
                Setting::Program(program) => {
                    part.set_program(start, program);
                    continue;
                }
            };
            if start == 0.0 && to == from {
                *initial = value;
            } else if curve.last().map_or(*initial, |last: &Change| last.value) != value {
                curve.push(Change { start, seconds: (to - from) as f32, value });
            }
        }
        Ok(Self { volume: Curve::new(volume.0, volume.1), pan: Curve::new(pan.0, pan.1) })
    }

    pub fn apply(&self, played: &mut Played) {
        let Note { volume, pan, start, .. } = &mut played.note;
        *pan = self.pan.clone();
        *volume = if volume.changes().is_empty() {
            self.volume.clone()
        } else {
            // The note fades, up to the mixer's level.
            let level = self.volume.at(*start);
            let scaled = |change: &Change| Change { value: change.value * level, ..*change };
            Curve::new(volume.at(f64::MIN) * level, volume.changes().iter().map(scaled))
        };
    }
}
