//! Jumping ahead in a performance.

use super::{Engine, SilenceDetector};

impl Engine {
    /// Moves the clock to a frame without rendering. The plucks that fall due on the way are made,
    /// since each uses up a harmonic and starts the envelopes. The guitar must
    /// [fall silent](Self::fall_silent) before it renders again.
    pub(super) fn skip_to(&mut self, frame: u64) {
        while self.clock.frame() < frame {
            while let Some((string, pluck)) = self.strokes.pop_due(&self.clock) {
                self.pluck(string, pluck);
            }
            let frames = usize::try_from(frame - self.clock.frame()).unwrap_or(usize::MAX);
            self.clock.advance(frames.min(self.strokes.frames_until_next(&self.clock)));
        }
    }

    /// Stops all sound at once. Settings, gestures and the plucks that are yet to come stay.
    pub(super) fn fall_silent(&mut self) {
        self.silence = SilenceDetector::Silent;
    }

    /// Fades in the notes that a gesture is still working on, and stops all other sound at once.
    pub(super) fn keep_only_gestures(&mut self) {
        if self.silence.is_silent() || self.silence.is_stopping() {
            return self.fall_silent();
        }
        let mut is_any_kept = false;
        for (index, string) in self.strings.iter_mut().enumerate() {
            if string.has_gesture(&self.clock) || self.strokes.is_playing(string.model.course) {
                string.fade_in(&self.clock);
                is_any_kept = true;
            } else {
                string.wake(&mut self.loop_filters, &self.clock);
                self.feedback.restart_string(index, &self.clock);
            }
        }
        if is_any_kept { self.restart_shared_blocks() } else { self.fall_silent() }
    }
}
