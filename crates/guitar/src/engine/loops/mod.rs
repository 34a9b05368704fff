//! The delay loops: one for each plane of each string. Their filters run side by side in SIMD lanes.

mod bank;
mod design;
mod filter;
mod kernel;
mod string_loop;

pub(super) use bank::{LoopFilters, Waves};
pub(super) use design::Design;
pub(super) use filter::{Damping, LoopFilter};
pub(super) use kernel::Filters;
pub(super) use string_loop::{StringLoop, Tuning};

/// The filters that an instrument's loops need. Each kind has those of the one before, and costs more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LoopKind {
    /// The thesis's one-pole lowpass.
    #[default]
    Plain,
    /// A broad notch that shapes the loss, and allpasses for stiffness.
    Stiff,
    /// A notch on each of the first partials.
    Notched,
}

/// The lowest frequency of a loop. Croson's strings go down to it, where they sound as echoes.
pub(super) const MIN_LOOP_HERTZ: f32 = 5.0;

/// The shortest loop in frames, which leaves room for its filters' delays.
pub(super) const MIN_LOOP_FRAMES: f32 = 4.5;
