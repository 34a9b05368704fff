//! Figures of the right hand that spread plucks over time: strums, rasgueado and tremolo.

use tirando_dsp::lanes::Clock;

use super::string::{Attack, Pluck};
use crate::Touch;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::instrument::MAX_STRINGS;

/// Room for two rasgueados on twelve strings. Plucks beyond it take the place of the last.
const CAPACITY: usize = 128;

/// The fingers of a tremolo, ring, middle and index, are never quite alike.
const TREMOLO_DYNAMICS: [f32; 3] = [1.0, 0.85, 0.92];

/// The dynamics of a rasgueado's unaccented strokes.
const UNACCENTED: f32 = 0.55;

/// A nail takes at most this long to cross the strings.
const FLICK_SECONDS: f32 = 0.025;

#[derive(Clone, Copy, Debug)]
struct Tremolo {
    start: u64,
    end: u64,
    interval: f64,
    played: usize,
}

impl Tremolo {
    fn next(&self) -> u64 {
        self.start + (self.played as f64 * self.interval).round() as u64
    }
}

/// The plucks that are yet to come.
#[derive(Clone, Debug)]
pub(super) struct Strokes {
    /// Frame, string and pluck, the soonest last.
    queue: [(u64, usize, Pluck); CAPACITY],
    queued: usize,
    /// The strings that have been plucked from the queue since it was last empty.
    struck: [bool; MAX_STRINGS],
    tremolos: [Option<Tremolo>; MAX_STRINGS],
    /// The frame of the soonest.
    next: Option<u64>,
}

impl Default for Strokes {
    fn default() -> Self {
        Self {
            queue: [(0, 0, Pluck::PLAIN); CAPACITY],
            queued: 0,
            struck: [false; MAX_STRINGS],
            tremolos: [None; MAX_STRINGS],
            next: None,
        }
    }
}

impl Strokes {
    pub fn is_empty(&self) -> bool {
        self.next.is_none()
    }

    /// Whether a string's note belongs to a figure that has more plucks to come.
    pub fn is_playing(&self, string: usize) -> bool {
        self.struck[string] || self.tremolos[string].is_some_and(|tremolo| tremolo.played > 0)
    }

    #[inline(always)]
    pub fn frames_until_next(&self, clock: &Clock) -> usize {
        let frames = |next: u64| usize::try_from(next.saturating_sub(clock.frame())).ok();
        self.next.and_then(frames).unwrap_or(usize::MAX)
    }

    fn find_next(&mut self) {
        let queued = self.queue[..self.queued].last().map(|entry| entry.0);
        self.next = self.tremolos.iter().flatten().map(Tremolo::next).chain(queued).min();
    }

    /// Takes a string and its pluck, if one is due.
    #[inline(always)]
    pub fn pop_due(&mut self, clock: &Clock) -> Option<(usize, Pluck)> {
        self.next.filter(|&next| next <= clock.frame()).and_then(|_| self.pop(clock.frame()))
    }

    fn pop(&mut self, frame: u64) -> Option<(usize, Pluck)> {
        let due = if let Some(&(_, string, pluck)) =
            self.queue[..self.queued].last().filter(|entry| entry.0 <= frame)
        {
            self.queued -= 1;
            self.struck[string] = true;
            if self.queued == 0 {
                self.struck = [false; MAX_STRINGS];
            }
            (string, pluck)
        } else {
            let string = self
                .tremolos
                .iter()
                .position(|slot| slot.is_some_and(|tremolo| tremolo.next() <= frame))?;
            let mut tremolo = self.tremolos[string]?;
            let dynamics = TREMOLO_DYNAMICS[tremolo.played % TREMOLO_DYNAMICS.len()];
            tremolo.played += 1;
            self.tremolos[string] = (tremolo.next() < tremolo.end).then_some(tremolo);
            (string, Pluck { dynamics, ..Pluck::PLAIN })
        };
        self.find_next();
        Some(due)
    }

    pub fn strum(&mut self, from: usize, to: usize, start: u64, frames: u64, pluck: Pluck) {
        let gaps = from.abs_diff(to);
        for step in 0..=gaps {
            let frame = start + frames * step as u64 / gaps.max(1) as u64;
            if self.queued == CAPACITY {
                self.queue.copy_within(1.., 0);
                self.queued -= 1;
            }
            let place = self.queue[..self.queued].partition_point(|entry| entry.0 > frame);
            self.queue.copy_within(place..self.queued, place + 1);
            self.queue[place] = (frame, if from < to { from + step } else { from - step }, pluck);
            self.queued += 1;
        }
        self.find_next();
    }

    /// Four strokes have the accent on the last, and five on the first (Hiipakka, section 2.2.2).
    pub fn rasgueado(&mut self, strokes: u8, seconds: f32, strings: usize, clock: &Clock) {
        let each = seconds / f32::from(strokes);
        for stroke in 0..strokes {
            let accented = stroke == if strokes == 4 { 3 } else { 0 };
            let dynamics = if accented { 1.0 } else { UNACCENTED };
            let pluck = Pluck { dynamics, touch: Some(Touch::Nail), attack: Attack::Plain };
            let (from, to) = if stroke == 4 { (0, strings - 1) } else { (strings - 1, 0) };
            let crossing = clock.frames(FLICK_SECONDS.min(0.7 * each));
            let start = clock.frame() + clock.frames(each * f32::from(stroke));
            self.strum(from, to, start, crossing, pluck);
        }
    }

    pub fn tremolo(&mut self, string: usize, hertz: f32, seconds: f32, clock: &Clock) {
        let start = clock.frame();
        let interval = f64::from(clock.rate()) / f64::from(hertz.clamp(0.01, 1000.0));
        self.tremolos[string] =
            Some(Tremolo { start, end: start + clock.frames(seconds), interval, played: 0 });
        self.find_next();
    }

    /// Lets two strings exchange the plucks that wait for them.
    pub fn swap(&mut self, [first, second]: [usize; 2]) {
        self.tremolos.swap(first, second);
        self.struck.swap(first, second);
        for (_, string, _) in &mut self.queue[..self.queued] {
            if *string == first || *string == second {
                *string = first + second - *string;
            }
        }
    }

    pub fn end_tremolo(&mut self, string: usize) {
        if self.tremolos[string].take().is_some() {
            self.find_next();
        }
    }
}
