//! What a plugin plays through: instruments that can be changed while playing, a room and a limiter.

#[cfg(target_os = "none")]
use crate::bare::*;
use tirando_dsp::Limiter;
use tirando_dsp::interpolate::smoothstep;

use super::room::RoomStage;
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
    rate: u32,
    room: RoomStage,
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
            rate,
            room: RoomStage::new(rate, 0.0)?,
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
        self.room.fade_to(amount, self.tail[0].len());
    }

    /// How long the room goes on ringing after the guitar is silent: zero while it is turned off.
    pub fn room_tail_seconds(&self) -> f64 {
        self.room.tail_frames() as f64 / f64::from(self.rate)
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
                *tail += sound * smoothstep(1.0 - frame as f32 / frames as f32);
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
        self.room.process(left, right);
        for (left, right) in left.iter_mut().zip(right) {
            [*left, *right] = self.limiter.tick_frame([*left, *right]);
        }
    }

    /// Whether it gives only zeros until it is played again.
    pub fn is_silent(&self) -> bool {
        self.guitars[self.selected].is_silent()
            && self.room.is_silent()
            && self.tail_played == self.tail[0].len()
    }
}
