//! Keeps a guitarist in time with the frames that are rendered.

use tirando_guitar::{Command, Player};

use crate::Guitarist;

/// A place in a stream of frames, which gives a [`Guitarist`] its time.
///
/// Whoever renders calls [`set_time`](Self::set_time) before a frame's events and
/// [`play_due`](Self::play_due) after them, and then renders no further than the next step. The
/// guitarist then plays the same however the stream is cut into blocks.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// The next frame to be rendered.
    frame: u64,
    rate: f64,
}

impl Clock {
    /// A clock at frame 0, for this many frames a second.
    pub fn new(rate: f64) -> Self {
        Self { frame: 0, rate }
    }

    /// A clock at a player's next frame.
    pub fn of(player: &Player) -> Self {
        Self { frame: player.frame(), rate: player.rate().into() }
    }

    /// Moves on by the frames that have been rendered.
    pub fn advance(&mut self, frames: usize) {
        self.frame += frames as u64;
    }

    /// Tells the guitarist the time of this frame.
    pub fn set_time(self, guitarist: &mut Guitarist) {
        guitarist.set_time(self.frame as f64 / self.rate);
    }

    /// Plays the pattern's step if one is due on this frame. While a pattern runs, it returns how
    /// many frames may be rendered before the next call, which is at least one.
    pub fn play_due(self, guitarist: &mut Guitarist, out: impl FnMut(Command)) -> Option<usize> {
        self.set_time(guitarist);
        let next_frame = (guitarist.play_due(out)? * self.rate).round() as u64;
        Some(usize::try_from(next_frame.saturating_sub(self.frame).max(1)).unwrap_or(usize::MAX))
    }

    /// As [`Player::render`], while the guitarist plays the first guitar by the player's clock. The
    /// guitarist is left at the time of the next block, ready for its events.
    pub fn render(
        player: &mut Player,
        guitarist: &mut Guitarist,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let frames = left.len().min(right.len());
        let mut done = 0;
        while done < frames {
            let free = Self::of(player).play_due(guitarist, |command| _ = player.apply(1, command));
            let end = done + free.unwrap_or(usize::MAX).min(frames - done);
            player.render(&mut left[done..end], &mut right[done..end]);
            done = end;
        }
        Self::of(player).set_time(guitarist);
    }
}
