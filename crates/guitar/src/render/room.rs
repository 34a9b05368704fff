//! The room that a guitar is heard in, and how much of it is heard.

use tirando_dsp::Room;

use crate::BuildError;

/// The decay time of a room for chamber music.
const DECAY_SECONDS: f64 = 0.9;
/// The gain of the reflections at `@room 1`: 4 dB below the direct sound.
const MAX_GAIN: f64 = 0.6;

/// Adds a room's reflections to a sound. While its gain is zero it is silent and does no work.
#[derive(Clone, Debug)]
pub(super) struct RoomStage {
    room: Room,
    gain: f64,
    fade: Option<Fade>,
}

/// The gain's way to another value.
#[derive(Clone, Copy, Debug)]
struct Fade {
    target: f64,
    step_per_frame: f64,
}

impl RoomStage {
    /// The usual room, of which `amount` is heard, from 0 to 1.
    pub fn new(rate: u32, amount: f32) -> Result<Self, BuildError> {
        let room = Room::new(rate, DECAY_SECONDS).or(Err(BuildError::Rate(rate)))?;
        Ok(Self::with_gain(room, gain_for(amount)))
    }

    pub fn with_gain(room: Room, gain: f64) -> Self {
        Self { room, gain, fade: None }
    }

    /// Moves to another amount, at a speed that changes the gain by 1 in this many frames.
    pub fn fade_to(&mut self, amount: f32, frames: usize) {
        let fade = Fade { target: gain_for(amount), step_per_frame: (frames as f64).recip() };
        self.fade = (fade.target != self.gain).then_some(fade);
    }

    /// Adds the reflections to two channels, as far as the shorter one goes.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len().min(right.len());
        let mut done = 0;
        while let Some(Fade { target, step_per_frame }) = self.fade.filter(|_| done < frames) {
            self.gain = target.clamp(self.gain - step_per_frame, self.gain + step_per_frame);
            self.room.process(&mut left[done..=done], &mut right[done..=done], self.gain);
            self.fade.take_if(|_| self.gain == target);
            done += 1;
        }
        if self.gain == 0.0 {
            self.room.reset();
        } else {
            self.room.process(&mut left[done..], &mut right[done..], self.gain);
        }
    }

    /// The frames that it rings for after its input ends, once any fade is over.
    pub fn tail_frames(&self) -> usize {
        let gain = self.fade.map_or(self.gain, |fade| fade.target);
        if gain == 0.0 { 0 } else { self.room.tail_frames() }
    }

    pub fn is_silent(&self) -> bool {
        self.room.is_silent()
    }

    /// Forgets the sound, and keeps the amount.
    pub fn reset(&mut self) {
        self.room.reset();
    }
}

/// NaN counts as zero.
fn gain_for(amount: f32) -> f64 {
    if amount > 0.0 { MAX_GAIN * f64::from(amount.min(1.0)) } else { 0.0 }
}
