//! The last stage of a performance: the room and the ending.

use super::SetupError;
use super::ending::Ending;
use super::player::check_time;
use super::room::RoomStage;
use crate::control::event::frame_at;
use crate::script::Header;

/// The room and the ending of a [`Renderer`](crate::Renderer), for a sound that is mixed elsewhere,
/// as from players on several threads.
#[derive(Debug)]
pub struct Master {
    pub(super) room: Option<RoomStage>,
    pub(super) ending: Ending,
    rate: u32,
    pub(super) frame: u64,
}

impl Master {
    /// The room and the length that a header asks for. Without a length, the sound ends once it has
    /// died away after `last_event_frame`.
    ///
    /// # Errors
    /// If the room, the length or the rate is out of range.
    pub fn new(header: &Header, rate: u32, last_event_frame: u64) -> Result<Self, SetupError> {
        if !(0.0..=1.0).contains(&header.room) {
            return Err(SetupError::Room(header.room));
        }
        let mut master = Self::endless(rate, 0, last_event_frame);
        if header.room > 0.0 {
            master.room = Some(RoomStage::new(rate, header.room)?);
        }
        header.length_seconds.map(check_time).transpose()?;
        master.ending.cut_frame = header.length_seconds.map(|seconds| frame_at(seconds, rate));
        master.ending.ends_when_quiet = header.length_seconds.is_none();
        Ok(master)
    }

    pub(super) fn endless(rate: u32, frame: u64, last_event_frame: u64) -> Self {
        let mut ending = Ending::default();
        ending.expect_event(last_event_frame, last_event_frame);
        Self { room: None, ending, rate, frame }
    }

    /// As [`Renderer::render`](crate::Renderer::render). `source` is called to overwrite one stretch
    /// of the channels after another with the dry sound, up to the end.
    pub fn render(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        mut source: impl FnMut(&mut [f32], &mut [f32]),
    ) -> usize {
        let (frames, mut done) = (left.len().min(right.len()), 0);
        while done < frames && !self.is_finished() {
            let end = frames.min(done + self.ending.max_frames(self.frame));
            let (left, right) = (&mut left[done..end], &mut right[done..end]);
            source(left, right);
            if let Some(room) = &mut self.room {
                room.process(left, right);
            }
            self.ending.process(self.frame, self.rate, left, right);
            self.frame += left.len() as u64;
            done = end;
        }
        left[done..frames].fill(0.0);
        right[done..frames].fill(0.0);
        done
    }

    /// Whether the sound has ended.
    pub fn is_finished(&self) -> bool {
        self.ending.frames_left(self.frame) == 0
    }

    /// Whether the sound has ended by being faded out, because it did not die away.
    pub fn was_faded_out(&self) -> bool {
        self.ending.was_faded_out(self.frame)
    }
}
