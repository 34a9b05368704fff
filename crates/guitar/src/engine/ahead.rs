//! Renders ahead for callers that take a frame or a few at a time.
//!
//! A step costs nearly as much for one frame as for sixty. So a short request renders up to the next
//! control tick, and later requests are served from that. If a command comes first, the guitar goes
//! back to a checkpoint and renders just the frames that were taken. The samples never depend on the
//! block size, so the caller cannot tell.

use tirando_dsp::lanes::{Clock, MAX_PERIOD, Window};

use super::Engine;
use super::bridge::BridgeJunction;
use super::loops::Filters;
use super::output::OutputFilters;
use super::pickups::Electronics;
use super::silence::SilenceDetector;

/// Requests for fewer frames than this are worth rendering ahead for.
const SHORT_FRAMES: usize = 16;

/// All that a step changes, except the delay lines, which are wound back. None of it is on the heap.
#[derive(Clone, Debug)]
struct Checkpoint {
    clock: Clock,
    loop_filters: Filters,
    bridge: Option<BridgeJunction>,
    electronics: Option<Electronics>,
    output: OutputFilters,
    silence: SilenceDetector,
}

#[derive(Clone, Debug)]
pub(super) struct Lookahead {
    checkpoint: Checkpoint,
    pub channels: [Window; 2],
    /// How many frames have been rendered, and how many of those the caller has taken.
    rendered: usize,
    taken: usize,
    /// Whether a command has come since the last request. More are then likely to follow.
    interrupted: bool,
}

impl Lookahead {
    pub fn new(engine: &Engine) -> Self {
        let checkpoint = Checkpoint {
            clock: engine.clock,
            loop_filters: engine.loop_filters.filters.clone(),
            bridge: engine.bridge.clone(),
            electronics: engine.electronics.clone(),
            output: engine.output.filters.clone(),
            silence: engine.silence,
        };
        Self {
            checkpoint,
            channels: [[0.0; MAX_PERIOD]; 2],
            rendered: 0,
            taken: 0,
            interrupted: false,
        }
    }

    /// The clock at the next frame that the caller will get.
    pub fn clock(&self, engine: &Engine) -> Clock {
        if self.taken == self.rendered {
            return engine.clock;
        }
        let mut clock = self.checkpoint.clock;
        clock.advance(self.taken);
        clock
    }

    /// The next frame, if it has been rendered already.
    #[inline(always)]
    pub fn take(&mut self) -> Option<(f32, f32)> {
        let at = (self.taken < self.rendered).then_some(self.taken % MAX_PERIOD)?;
        self.taken += 1;
        Some((self.channels[0][at], self.channels[1][at]))
    }

    /// Makes a checkpoint if it pays to render ahead of a request. It returns how many frames the
    /// caller must then render into `channels`.
    pub fn begin(&mut self, engine: &Engine, wanted: usize) -> Option<usize> {
        if core::mem::take(&mut self.interrupted) || wanted >= SHORT_FRAMES {
            return None;
        }
        // The period's last frame is left out, because the tick that follows it cannot be undone.
        let clock = &engine.clock;
        let frames =
            (clock.period() - clock.offset() - 1).min(engine.strokes.frames_until_next(clock));
        if frames < 4 * wanted || !engine.can_go_back() {
            return None;
        }
        let checkpoint = &mut self.checkpoint;
        checkpoint.clock = engine.clock;
        checkpoint.silence = engine.silence;
        checkpoint.loop_filters.clone_from(&engine.loop_filters.filters);
        checkpoint.bridge.clone_from(&engine.bridge);
        checkpoint.electronics.clone_from(&engine.electronics);
        checkpoint.output.clone_from(&engine.output.filters);
        self.rendered = frames;
        self.taken = 0;
        Some(frames)
    }

    /// Must come before anything changes the engine. If frames were rendered and not taken, it goes
    /// back to the checkpoint, and returns how many frames the caller must render again.
    pub fn interrupt(&mut self, engine: &mut Engine) -> Option<usize> {
        self.interrupted = true;
        if self.taken == self.rendered {
            return None;
        }
        let (checkpoint, rendered) = (&self.checkpoint, self.rendered);
        engine.clock = checkpoint.clock;
        engine.silence = checkpoint.silence;
        engine.loop_filters.filters.clone_from(&checkpoint.loop_filters);
        engine.bridge.clone_from(&checkpoint.bridge);
        engine.electronics.clone_from(&checkpoint.electronics);
        engine.output.filters.clone_from(&checkpoint.output);
        for string in &mut engine.strings {
            let loop_lines = string.loops.iter_mut().map(|string_loop| &mut string_loop.line);
            loop_lines.chain(&mut string.pickup_line).for_each(|line| line.rewind(rendered));
        }
        engine.output.radiation.iter_mut().for_each(|radiation| radiation.line.rewind(rendered));
        self.rendered = self.taken;
        Some(self.taken)
    }
}

impl Engine {
    /// Whether a [`Checkpoint`] holds all that the steps up to the next tick will change.
    fn can_go_back(&self) -> bool {
        !self.silence.is_silent()
            && !self.feedback.is_active()
            && self.output.response.is_none()
            && !self.strings.iter().any(|string| string.can_strike_frets())
    }
}
