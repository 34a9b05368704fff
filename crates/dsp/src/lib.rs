//! Filters, delays, resamplers and wavetables for physical models.
//!
//! These are the blocks of Jarmo Hiipakka's LibRdsp (*Implementation and Control of a Real-Time
//! Guitar Synthesizer*, 1999), generic over `f32` and `f64`. A string is a delay in a loop:
//!
//! ```
//! use tirando_dsp::{Delay, Filter, Linear, Noise, OnePole, Source, Thiran};
//!
//! let frequency = 110.0 / 48_000.0;
//! let mut loss = OnePole::<f32>::new(0.995, -0.3);
//! let mut delay = Delay::<Thiran<f32, 1>>::new(500);
//! delay.set_delay_at(1.0 / frequency - 1.0 - loss.phase_delay(frequency), frequency);
//!
//! let mut noise = Noise::<f32>::new(1);
//! let mut output = 0.0;
//! for n in 0..48_000 {
//!     let pluck = if n < 400 { noise.get() } else { 0.0 };
//!     output = pluck + loss.tick(delay.tick(output));
//! }
//! assert!(output.abs() < 0.2);
//! ```
//!
//! # Roles
//!
//! A block is a [`Source`], a [`Filter`], a [`Processor`] between two rates, or a [`Drain`]. One
//! that is [`Linear`] tells its frequency response and phase delay. [`lanes`] runs many filters and
//! delay lines at once with SIMD. The feature `wav` adds WAV files as a source and a drain.
//!
//! # Contract
//!
//! - Times are in samples and frequencies in cycles per sample, unless a name gives another unit.
//! - Only constructors, `clone` and [`Wavetable::make_mut`] allocate, and only files and `Vec` as
//!   drains do more than compute. Running, setting and resetting a block never lock or panic.
//!   The exception is [`lanes`], whose kernels index the slices and rows that they are given: a
//!   slice that is too short, or a lane or a count of frames that is out of range, can panic.
//! - A parameter that may change while sounding is clamped to its range, and NaN counts as zero.
//!   Coefficients, tables and what else cannot be clamped are refused with an [`Error`].
//! - The samples do not depend on how a signal is cut into blocks.
//! - Outside [`lanes`], every recursion falls to exactly zero before it reaches the denormal
//!   numbers, so a tail costs no more than an attack. The floating-point mode is never touched.
//!
//! On a target without an operating system the crate is `no_std`, and needs only an allocator.

#![cfg_attr(target_os = "none", no_std)]

#[cfg_attr(target_os = "none", macro_use)]
extern crate alloc;

/// What the standard library's prelude and floating-point functions would give.
#[cfg(target_os = "none")]
mod bare {
    pub use alloc::boxed::Box;
    pub use alloc::vec::Vec;

    pub use num_traits::Float;
}

pub mod amp;
mod change;
mod complex;
mod compose;
mod convolver;
mod delay;
#[doc(hidden)]
pub mod denormal;
mod error;
mod filter;
pub mod interpolate;
pub mod lanes;
mod limiter;
mod linear;
mod noise;
mod resample;
mod room;
mod sample;
mod signal;
#[doc(hidden)]
pub mod sinc;
pub mod step;
#[cfg(feature = "wav")]
pub mod wav;
mod wavetable;

pub use change::{CrossFade, Curve, HybridDelay, Ramp, Sweep, effective_length};
pub use complex::Complex;
pub use compose::{IterSource, Mix, Parallel, Samples, Series, Through};
pub use convolver::Convolver;
pub use delay::{Delay, Interpolator, Lagrange, RingBuffer, Thiran, WindowedSinc};
pub use error::Error;
pub use filter::{
    Allpass, Biquad, Coefficients, Comb, DcBlocker, Dispersion, Iir, ModeBank, Notches, OnePole,
    Peak,
};
pub use limiter::Limiter;
pub use linear::Linear;
pub use noise::Noise;
pub use resample::{HalfbandUpsampler, HoldUpsampler, RunningSum};
pub use room::Room;
pub use sample::{Arithmetic, Sample};
pub use signal::{Drain, Filter, Processor, Source};
pub use wavetable::{Wavetable, WavetableReader};
