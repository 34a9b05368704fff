//! Starts a script again from a time in it.

use super::Player;
use crate::control::event::frame_at;
use crate::{Guitar, Script, SetupError};

/// This much is rendered unheard before the new time, so that a note whose gesture is under way
/// rings as it would have. It outlasts most slides and bends, and keeps a seek's cost fixed.
const RUN_UP_SECONDS: f64 = 5.0;

impl Player {
    /// As [`Renderer::seek`](crate::Renderer::seek).
    pub(in crate::render) fn seek(
        &mut self,
        script: &Script,
        frame: u64,
    ) -> Result<(), SetupError> {
        self.reset();
        // A reset keeps loaded sounds, but the script may not have loaded them yet at the new time.
        for load in &script.loads {
            let index = self.ensemble.index(load.guitar)?;
            self.ensemble.guitars[index].unload(load.slot);
        }
        self.play(script.events.clone())?;
        self.install_all(&script.loads)?;

        let run_up = frame_at(RUN_UP_SECONDS, self.rate).min(frame);
        self.frame = frame - run_up;
        self.ensemble.skip_to(&mut self.agenda, self.frame);
        self.render_mono(&mut vec![0.0; run_up as usize]);
        self.ensemble.guitars.iter_mut().for_each(Guitar::keep_only_gestures);
        Ok(())
    }
}
