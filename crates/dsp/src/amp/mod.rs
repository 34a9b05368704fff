//! The parts of a guitar amplifier: a [`GainStage`] distorts, a [`ToneStack`] shapes the tone, and
//! a [`Cabinet`] is the loudspeaker.

mod cabinet;
mod stage;
mod tone_stack;

pub use cabinet::Cabinet;
pub use stage::GainStage;
pub use tone_stack::ToneStack;

/// A rate in hertz, within what the filters can be designed for. The top is 16 times 192 kHz.
fn clamped_rate(rate: u32) -> f64 {
    rate.clamp(1000, 3_072_000).into()
}
