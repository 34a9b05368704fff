//! A player in a room, with an end.

use tirando_dsp::Room;

use super::ending::MAX_TAIL_SECONDS;
use super::interleave::interleave;
use super::room::RoomStage;
use super::{Master, Player, PlayerError};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::protocol::Loaded;
use crate::{Command, Event};

/// Renders a whole performance: a [`Player`]'s guitars, the room around them, and the ending.
///
/// The `tirando` command and live play both use it, so it gives the same samples as they do, for
/// any block size. Once it is built, only [`render_to_end`](Self::render_to_end) allocates.
///
/// ```
/// use tirando_guitar::{Renderer, Script};
///
/// let script = Script::parse("@instrument linear\n@room 0.3\n@length 1\n0 /strum?6?1")?;
/// let frames = Renderer::from_script(script, 48_000)?.render_to_end();
/// assert_eq!(frames.len(), 48_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Renderer {
    pub(super) player: Player,
    pub(super) master: Master,
}

impl Renderer {
    /// A sound that does not die away is faded out this long after the last event.
    pub const MAX_TAIL_SECONDS: f64 = MAX_TAIL_SECONDS;

    /// A renderer without a room, which plays until it is told to end.
    pub fn new(player: Player) -> Self {
        Self { master: Master::endless(player.rate(), player.frame(), player.end_frame()), player }
    }

    /// Adds a room's reflections, with this gain. The room must be made for the player's rate.
    pub fn set_room(&mut self, room: Room, gain: f64) {
        self.master.room = Some(RoomStage::with_gain(room, gain));
    }

    /// Ends the sound after this many frames in all, with a fade of 5 ms.
    pub fn set_length(&mut self, frames: u64) {
        self.master.ending.cut_frame = Some(frames);
    }

    /// Sets whether the sound ends once the last event is past and it has died away, or else
    /// [`MAX_TAIL_SECONDS`](Self::MAX_TAIL_SECONDS) after that event.
    pub fn set_ends_when_quiet(&mut self, ends: bool) {
        self.master.ending.ends_when_quiet = ends;
    }

    /// Fades the sound out in 5 ms, and ends it.
    pub fn stop(&mut self) {
        self.master.ending.stop(self.player.frame(), self.player.rate());
    }

    /// Queues a command for a frame. If that frame is not in the future, applies it at once.
    ///
    /// # Errors
    /// As for [`Player::schedule`].
    pub fn schedule(
        &mut self,
        frame: u64,
        guitar: u16,
        command: Command,
    ) -> Result<(), PlayerError> {
        let now = self.player.frame();
        if frame > now {
            self.player.schedule(frame, guitar, command)?;
        } else {
            self.player.apply(guitar, command)?;
        }
        let frames = Event::new(0.0, guitar, command).end_frame(self.player.rate());
        self.master.ending.expect_event(frame.max(now), frame.max(now).saturating_add(frames));
        Ok(())
    }

    /// Puts a loaded sound into its guitar.
    ///
    /// # Errors
    /// As for [`Player::install`].
    pub fn install(&mut self, loaded: &mut Loaded) -> Result<(), PlayerError> {
        self.player.install(loaded)
    }

    /// Overwrites two channels with the next frames, as many as the shorter one holds. Returns how
    /// many of them come before the end of the sound; the rest are zeros.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) -> usize {
        self.master.render(left, right, |left, right| self.player.render(left, right))
    }

    /// As [`render`](Self::render), into samples that alternate left and right.
    pub fn render_interleaved(&mut self, samples: &mut [f32]) -> usize {
        let start = self.player.frame();
        interleave(samples, |left, right| _ = self.render(left, right));
        (self.player.frame() - start) as usize
    }

    /// Renders all remaining frames, each a left and a right sample. If no length is set, the sound
    /// [ends when it is quiet](Self::set_ends_when_quiet).
    pub fn render_to_end(&mut self) -> Vec<[f32; 2]> {
        self.master.ending.ends_when_quiet |= self.master.ending.cut_frame.is_none();
        let (mut frames, mut block) = (Vec::new(), [[0.0; 2]; 1024]);
        while let count @ 1.. = self.render_interleaved(block.as_flattened_mut()) {
            frames.extend_from_slice(&block[..count]);
        }
        frames
    }

    /// Whether the sound has ended.
    pub fn is_finished(&self) -> bool {
        self.master.is_finished()
    }

    /// Whether the sound has ended by being faded out, because it did not die away.
    pub fn was_faded_out(&self) -> bool {
        self.master.was_faded_out()
    }

    /// The length in frames if one is set, or else the frame on which the last event ends.
    pub fn min_frames(&self) -> u64 {
        self.master.ending.cut_frame.unwrap_or(self.player.end_frame())
    }

    /// The player, which tells the rate, the current frame and the guitars' settings.
    pub fn player(&self) -> &Player {
        &self.player
    }
}
