//! A finger that slides along the neck, and the squeak that it draws from a wound string.

use core::f32::consts::PI;

use tirando_dsp::lanes::Clock;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::engine::tables::NarrowNoise;

/// The squeak's frequency rises with the finger's speed, as more windings pass in a second.
const MIN_SQUEAK_HERTZ: f32 = 900.0;
const HERTZ_PER_FRET_PER_SECOND: f32 = 45.0;
const MAX_SQUEAK_HERTZ: f32 = 2800.0;
const SQUEAK_WIDTH_HERTZ: f32 = 350.0;

/// The speeds in frets a second below which there is no squeak, and at which it has its full level.
const SILENT_SPEED: f32 = 1.0;
const LOUD_SPEED: f32 = 25.0;

/// The squeak of a shorter slide would have no time to rise and fall, and would sound as a tick.
const MIN_SQUEAK_SECONDS: f32 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct Slide {
    from_fret: f32,
    to_fret: f32,
    start_frame: u64,
    frames: u64,
    /// The noise and its full level.
    squeak: Option<(NarrowNoise, f32)>,
}

impl Slide {
    pub fn new(from_fret: f32, to_fret: f32, seconds: f32, clock: &Clock) -> Self {
        let (start_frame, frames) = (clock.frame(), clock.frames(seconds));
        Self { from_fret, to_fret, start_frame, frames, squeak: None }
    }

    pub fn add_squeak(&mut self, level: f32, seed: u64, clock: &Clock) {
        if self.frames > clock.frames(MIN_SQUEAK_SECONDS) && self.speed(clock) > SILENT_SPEED {
            let (centre, width) = (MIN_SQUEAK_HERTZ, SQUEAK_WIDTH_HERTZ);
            let noise = NarrowNoise::new(centre / clock.rate(), width / clock.rate(), seed);
            self.squeak = Some((noise, level));
        }
    }

    pub fn transpose(&mut self, frets: f32) {
        self.from_fret += frets;
        self.to_fret += frets;
    }

    pub fn squeaks(&self) -> bool {
        self.squeak.is_some()
    }

    pub fn is_over(&self, frame: u64) -> bool {
        frame >= self.start_frame + self.frames
    }

    /// In frets a second.
    fn speed(&self, clock: &Clock) -> f32 {
        (self.to_fret - self.from_fret).abs() / (self.frames as f32 / clock.rate())
    }

    /// The fret that stops the string at a frame. Each fret on the way gets the same time.
    pub fn fret(&self, frame: u64) -> f32 {
        if self.is_over(frame) {
            return self.to_fret;
        }
        let distance = self.to_fret - self.from_fret;
        let progress = frame.saturating_sub(self.start_frame) as f32 / self.frames as f32;
        self.from_fret + (progress * distance.abs().ceil()).floor().copysign(distance)
    }

    /// Writes the squeak from this frame on, and returns whether there is one.
    pub fn write_squeak(&mut self, out: &mut [f32], clock: &Clock) -> bool {
        let (speed, period) = (self.speed(clock), clock.period() as u64);
        let Some((noise, level)) = &mut self.squeak else { return false };
        // The finger speeds up and slows down. Its first period is silent, so that it starts smoothly.
        let envelope = |frame: u64| {
            let elapsed = (frame - self.start_frame).saturating_sub(period) as f32;
            (PI * (elapsed / (self.frames - 2 * period) as f32).min(1.0)).sin()
        };
        let (start, end) = (envelope(clock.frame()), envelope(clock.frame() + out.len() as u64));
        let hertz = MIN_SQUEAK_HERTZ + HERTZ_PER_FRET_PER_SECOND * speed * start;
        noise.tune(hertz.min(MAX_SQUEAK_HERTZ) / clock.rate());
        let level = *level * (speed / LOUD_SPEED).sqrt().min(1.0);
        let slope = (end - start) / out.len() as f32;
        for (index, sample) in out.iter_mut().enumerate() {
            *sample = level * (start + slope * index as f32) * noise.next();
        }
        true
    }
}
