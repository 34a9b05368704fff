//! What a plugin plays through: instruments that can be changed while playing, a room and a limiter.

#[cfg(target_os = "none")]
use crate::bare::*;
use tirando_dsp::{Limiter, Room};

use super::master::{ROOM_GAIN, ROOM_SECONDS};
use crate::{BuildError, Command, CommandError, Guitar, Instrument};

/// How long the previous instrument takes to fade out, and the room's gain to change by 1.
const FADE_SECONDS: f32 = 0.02;

/// A guitar for each built-in instrument and one for the user's own, of which one plays at a time.
/// All are built in advance, so changing from one to another does not allocate.
///
/// The sound goes through a room, which starts turned off, and a [`Limiter`].
#[derive(Clone, Debug)]
pub struct Rack {
    guitars: Vec<Guitar>,
    selected: usize,
    room: Room,
    /// The room's gain now, and the one that it is moving to.
    room_gain: f32,
    room_target: f32,
    limiter: Limiter,
    /// The fade-out of earlier guitars, left and right, of which `tail_played` frames are used up.
    tail: [Vec<f32>; 2],
    tail_played: usize,
    scratch: [Vec<f32>; 2],
}

impl Rack {
    /// Builds the guitars of [`Instrument::BUILTIN`], and selects the first.
    ///
    /// # Errors
    /// As for [`Guitar::new`].
    pub fn new(rate: u32) -> Result<Self, BuildError> {
        let instruments = Instrument::BUILTIN.iter().filter_map(|name| Instrument::builtin(name));
        let mut guitars =
            instruments.map(|it| Guitar::new(&it, rate)).collect::<Result<Vec<_>, _>>()?;
        guitars.reserve_exact(1);
        let frames = (FADE_SECONDS * rate as f32) as usize;
        let silence = [vec![0.0; frames], vec![0.0; frames]];
        Ok(Self {
            guitars,
            selected: 0,
            room: Room::new(rate, ROOM_SECONDS).or(Err(BuildError::Rate(rate)))?,
            room_gain: 0.0,
            room_target: 0.0,
            limiter: Limiter::new(rate),
            tail: silence.clone(),
            tail_played: frames,
            scratch: silence,
        })
    }

    /// The selected guitar.
    pub fn guitar(&mut self) -> &mut Guitar {
        &mut self.guitars[self.selected]
    }

    /// The index of the selected guitar. The user's own comes after the built-in ones.
    pub fn selected(&self) -> usize {
        self.selected
    }

    /// Whether it has a guitar of the user's own.
    pub fn has_own(&self) -> bool {
        self.guitars.len() > Instrument::BUILTIN.len()
    }

    /// Exchanges the user's own guitar with `other`, without allocating or freeing. If it was
    /// selected, it fades out and the first guitar is selected.
    pub fn exchange_own(&mut self, other: &mut Option<Guitar>) {
        if self.selected == Instrument::BUILTIN.len() {
            self.select(0);
        }
        let old = self.has_own().then(|| self.guitars.pop()).flatten();
        self.guitars.extend(core::mem::replace(other, old));
    }

    /// Applies a command to the selected guitar. A panic silences the room as well.
    ///
    /// # Errors
    /// As for [`Guitar::apply`].
    pub fn apply(&mut self, command: Command) -> Result<(), CommandError> {
        if command == Command::Panic {
            self.room.reset();
        }
        self.guitar().apply(command)
    }

    /// Sets how much of the room is heard, from 0 to 1, as a script's `@room` does.
    pub fn set_room(&mut self, amount: f32) {
        self.room_target = if amount > 0.0 { ROOM_GAIN as f32 * amount.min(1.0) } else { 0.0 };
    }

    /// Fades out and resets the selected guitar, and selects the one with this index, or the last.
    pub fn select(&mut self, index: usize) {
        // The fade is rendered now, so that the old guitar can be selected again on the next frame.
        let [left, right] = &mut self.scratch;
        self.guitars[self.selected].render(left, right);
        let frames = left.len();
        for (tail, sound) in self.tail.iter_mut().zip(&self.scratch) {
            tail.copy_within(self.tail_played.., 0);
            tail[frames - self.tail_played..].fill(0.0);
            for (frame, (tail, sound)) in tail.iter_mut().zip(sound).enumerate() {
                // A smoothstep curve, which has no corner at either end.
                let remaining = 1.0 - frame as f32 / frames as f32;
                *tail += sound * remaining * remaining * (3.0 - 2.0 * remaining);
            }
        }
        self.guitar().reset();
        self.selected = index.min(self.guitars.len() - 1);
        self.tail_played = 0;
    }

    /// Stops all sound at once, and [resets](Guitar::reset) the selected guitar.
    pub fn reset(&mut self) {
        self.guitar().reset();
        self.tail_played = self.tail[0].len();
        self.room.reset();
        self.limiter.reset();
    }

    /// Overwrites two channels with the next frames, as many as the shorter one holds.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.guitar().render(left, right);
        let start = self.tail_played;
        self.tail_played = self.tail[0].len().min(start + left.len().min(right.len()));
        for (sound, tail) in [&mut *left, &mut *right].into_iter().zip(&self.tail) {
            sound.iter_mut().zip(&tail[start..self.tail_played]).for_each(|(a, b)| *a += b);
        }
        let step = (self.tail[0].len() as f32).recip();
        for (left, right) in left.iter_mut().zip(right) {
            let mut frame = [*left, *right];
            if self.room_gain > 0.0 || self.room_target > 0.0 {
                self.room_gain =
                    self.room_target.clamp(self.room_gain - step, self.room_gain + step);
                let reflections = self.room.tick_frame(frame);
                frame = [0, 1].map(|side| frame[side] + self.room_gain * reflections[side]);
                if self.room_gain == 0.0 {
                    self.room.reset();
                }
            }
            [*left, *right] = self.limiter.tick_frame(frame);
        }
    }

    /// Whether it gives only zeros until it is played again.
    pub fn is_silent(&self) -> bool {
        self.guitars[self.selected].is_silent()
            && self.room.is_silent()
            && self.tail_played == self.tail[0].len()
    }
}
