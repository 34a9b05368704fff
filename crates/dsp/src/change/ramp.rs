//! A value on its way to another (Hiipakka, section 5.2.1).

use core::marker::PhantomData;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::interpolate::smoothstep_unclamped;
use crate::sample::finite;
use crate::{Sample, Source};

/// The path of a [`Ramp`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Curve {
    /// Equal steps.
    #[default]
    Linear,
    /// Equal ratios: straight in decibels or in semitones. No such path reaches or crosses zero,
    /// so a ramp that has to is linear.
    Exponential,
    /// The cubic that starts and ends at rest, whose corners spread far less than a line's.
    Smooth,
}

/// A value that moves to a target in a given number of samples, and then stays exactly there.
///
/// ```
/// use tirando_dsp::{Curve, Ramp, Source};
///
/// let mut gain = Ramp::<f32>::new(1.0);
/// gain.go_to(8.0, 3, Curve::Exponential);
/// assert_eq!([(); 4].map(|()| gain.get()), [2.0, 4.0, 8.0, 8.0]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ramp<T> {
    // Kept in f64: the steps of a slow ramp are below the resolution of an f32.
    value: f64,
    target: f64,
    /// The ratio of an exponential step, or else the whole distance.
    change: f64,
    per_sample: f64,
    remaining: usize,
    curve: Curve,
    sample: PhantomData<T>,
}

impl<T: Sample> Ramp<T> {
    /// A ramp at rest on `value`.
    pub fn new(value: f64) -> Self {
        Self { value: finite(value), target: finite(value), ..Self::default() }
    }

    /// Sets out from the present value, to reach `target` on the last of the next `samples`.
    #[inline(always)]
    pub fn go_to(&mut self, target: f64, samples: usize, curve: Curve) {
        self.target = finite(target);
        if samples == 0 {
            self.value = self.target;
        }
        self.remaining = samples;
        self.per_sample = (samples.max(1) as f64).recip();
        let ratio = self.target / self.value;
        (self.curve, self.change) = match curve {
            Curve::Exponential if ratio > 0.0 && ratio.is_normal() => {
                (curve, ratio.powf(self.per_sample))
            }
            Curve::Exponential => (Curve::Linear, self.target - self.value),
            _ => (curve, self.target - self.value),
        };
    }

    /// Where it now is.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Where it is going, or has arrived.
    pub fn target(&self) -> f64 {
        self.target
    }

    /// The samples until it arrives.
    pub fn remaining(&self) -> usize {
        self.remaining
    }

    /// Whether it is still on its way.
    #[inline]
    pub fn is_moving(&self) -> bool {
        self.remaining > 0
    }
}

impl<T: Sample> Source for Ramp<T> {
    type Sample = T;

    #[inline(always)]
    fn get(&mut self) -> T {
        if self.is_moving() {
            self.remaining -= 1;
            let left = self.remaining as f64 * self.per_sample;
            self.value = match self.curve {
                _ if self.remaining == 0 => self.target,
                Curve::Linear => self.target - self.change * left,
                Curve::Exponential => self.value * self.change,
                Curve::Smooth => self.target - self.change * smoothstep_unclamped::<f64, _>(left),
            };
        }
        T::of(self.value)
    }
}
