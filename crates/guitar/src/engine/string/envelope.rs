//! Croson's breakpoint envelopes.

use crate::Envelope;
#[cfg(target_os = "none")]
use crate::bare::*;

const POINTS: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Breakpoints {
    /// The seconds since the point before, and the value.
    points: [(f32, f32); POINTS],
    count: usize,
}

impl Breakpoints {
    /// Points that were skipped take the same value, in no time.
    pub fn set(&mut self, number: usize, seconds: f32, value: f32) {
        let number = number.min(POINTS);
        if let Some(index) = number.checked_sub(1) {
            self.points[self.count.min(index)..index].fill((0.0, value));
            self.points[index] = (seconds, value);
        }
        self.count = number;
    }

    pub fn get(&self, number: usize) -> Option<(f32, f32)> {
        self.points[..self.count].get(number.checked_sub(1)?).copied()
    }

    fn seconds(&self) -> f32 {
        self.points[..self.count].iter().map(|point| point.0).sum()
    }

    fn at(&self, mut time: f32, exponential: bool) -> Option<f32> {
        let mut before = self.get(1)?.1;
        for &(seconds, value) in &self.points[..self.count] {
            if time < seconds {
                let progress = time / seconds;
                return Some(if exponential && before > 1e-9 && value > 1e-9 {
                    before * (value / before).powf(progress)
                } else {
                    before + (value - before) * progress
                });
            }
            time -= seconds;
            before = value;
        }
        Some(before)
    }
}

/// One envelope of each kind.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine) struct Envelopes([Breakpoints; 5]);

impl Envelopes {
    pub fn get(&self, kind: Envelope) -> &Breakpoints {
        &self.0[kind as usize]
    }

    pub fn get_mut(&mut self, kind: Envelope) -> &mut Breakpoints {
        &mut self.0[kind as usize]
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|envelope| envelope.count == 0)
    }

    /// The time from the pluck to the last point of all.
    pub fn seconds(&self) -> f32 {
        self.0.iter().map(Breakpoints::seconds).fold(0.0, f32::max)
    }

    /// The value so many seconds after the pluck, if the envelope has points.
    pub fn at(&self, kind: Envelope, seconds: f32) -> Option<f32> {
        self.get(kind).at(seconds, kind == Envelope::Amplitude)
    }
}
