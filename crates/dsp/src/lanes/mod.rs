//! Blocks that work on many samples at once, one in each lane of a SIMD register.
//!
//! A recursive filter cannot be vectorized along time, but equal filters on different signals can.
//! A [`FilterBank`] stores such filters, and [`map_frames`] runs them with one signal in each lane.
//! Everything else has consecutive frames in the lanes: a [`DelayLine`] with its [`MovingTap`],
//! [`Smoothed`] gains, the [`Junction`] of a bridge, a [`SparseFir`], the [`ResonatorBank`] and the
//! [`Highpass`].
//!
//! Sound is rendered in steps. A step lies within one control period of a [`Clock`], and in a
//! feedback loop it is no longer than the shortest delay. All blocks are generic over the
//! instruction sets of [`fearless_simd`], and [`InstructionSet`] chooses one at run time. The
//! example `mandolin` builds an instrument from them.

mod bank;
mod buffers;
mod clock;
mod frames;
mod highpass;
mod junction;
mod line;
mod resonators;
mod sparse;
mod tap;

use core::fmt;
use core::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd};

use crate::Arithmetic;
#[cfg(target_os = "none")]
use crate::bare::*;
pub use bank::{FilterBank, FilterGroup, LaneFilter};
pub use buffers::{Column, MAX_LANES, MAX_PERIOD, MAX_WIDTH, Row, Window};
pub use clock::{Clock, Smoothed};
pub use frames::{for_each_quad, load_frames, map_frames, store_frames};
pub use highpass::Highpass;
pub use junction::{Junction, MAX_JUNCTION_MODES};
pub use line::DelayLine;
pub use resonators::{Resonance, ResonatorBank};
pub use sparse::SparseFir;
pub use tap::MovingTap;

/// An instruction set that this processor can run.
///
/// ```
/// use tirando_dsp::lanes::InstructionSet;
///
/// let names: Vec<String> = InstructionSet::available().iter().map(|set| set.to_string()).collect();
/// assert!(names.contains(&InstructionSet::best().to_string()));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Level);

impl InstructionSet {
    /// The widest one. The environment variable `TIRANDO_SIMD` can name a narrower one, such as
    /// `sse2`, so that one machine can measure them all. It is read once, at the first call.
    pub fn best() -> Self {
        #[cfg(target_os = "none")]
        return Self(widest());
        #[cfg(not(target_os = "none"))]
        Self::named_or_widest()
    }

    #[cfg(not(target_os = "none"))]
    fn named_or_widest() -> Self {
        static BEST: std::sync::OnceLock<InstructionSet> = std::sync::OnceLock::new();
        *BEST.get_or_init(|| {
            let named = std::env::var("TIRANDO_SIMD").ok().and_then(|name| {
                Self::available()
                    .into_iter()
                    .find(|set| set.to_string().eq_ignore_ascii_case(&name))
            });
            named.unwrap_or(Self(widest()))
        })
    }

    /// All of them, the widest last.
    pub fn available() -> Vec<Self> {
        let best = widest();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let older = [
            best.as_sse2().map(Level::Sse2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_avx2().map(Level::Avx2),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let older: [Option<Level>; 0] = [];
        let mut levels: Vec<Level> = older.into_iter().flatten().chain([best]).collect();
        levels.dedup_by_key(|level| core::mem::discriminant(level));
        levels.into_iter().map(Self).collect()
    }

    /// What [`fearless_simd::dispatch!`] takes.
    pub fn level(self) -> Level {
        self.0
    }
}

/// Without the standard library the processor cannot be asked, so the build's target decides.
fn widest() -> Level {
    Level::try_detect().unwrap_or(Level::baseline())
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) => "sse2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => "sse4.2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "neon",
            _ => "portable",
        })
    }
}

/// Runs `work` as a function of its own, with the instruction set's features. A large stage then has
/// all registers to itself, and compiles faster. Mark the closure `#[inline(always)]`.
#[inline(never)]
pub fn out_of_line<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// One register of `f32` values, as wide as the instruction set `S` has them.
///
/// ```
/// use tirando_dsp::lanes::{InstructionSet, Lanes};
///
/// let mut values = [3.0; 16];
/// fearless_simd::dispatch!(InstructionSet::best().level(), simd => {
///     let lanes = Lanes::load(simd, &values);
///     (lanes * lanes + Lanes::splat(simd, 1.0)).store(&mut values);
/// });
/// assert_eq!(values[..4], [10.0; 4]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Lanes<S: Simd>(S::f32s);

impl<S: Simd> Lanes<S> {
    /// How many values it holds: 4, 8 or 16.
    pub const LEN: usize = S::f32s::LEN;

    /// The same value in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(S::f32s::splat(simd, value))
    }

    /// The first [`LEN`](Self::LEN) of `values`.
    ///
    /// # Panics
    /// If there are fewer.
    #[inline(always)]
    pub fn load(simd: S, values: &[f32]) -> Self {
        Self(S::f32s::from_slice(simd, &values[..Self::LEN]))
    }

    /// Overwrites the first [`LEN`](Self::LEN) of `values`.
    ///
    /// # Panics
    /// If there are fewer.
    #[inline(always)]
    pub fn store(self, values: &mut [f32]) {
        self.0.store_slice(&mut values[..Self::LEN]);
    }

    /// The lesser value in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Arithmetic for Lanes<S> {
    #[inline(always)]
    fn multiply_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0))
    }
}
