//! How a guitar's bridge yields to its strings.

#[cfg(feature = "files")]
use serde::{Deserialize, Serialize};
use tirando_dsp::Complex;

#[cfg(target_os = "none")]
use crate::bare::*;

/// A bridge that yields in one direction, and so joins all strings.
///
/// A partial at `f` hertz, on a string with fundamental `f0` and [impedance](crate::StringModel::wave_impedance)
/// `Z`, loses about `2 Z f0 Re Y(f)` nepers a second to it, on top of the string's own
/// [`Decay`](crate::Decay). `Y` is the [`admittance`](Self::admittance). The guitar cancels the
/// bridge's pull on the pitch of the first partial.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Bridge {
    /// The angle between its motion and the vertical plane. The vertical plane gets the cosine's
    /// square of the loss, and the horizontal one the sine's square. More than a few degrees
    /// puts notes near a resonance out of tune.
    pub tilt_degrees: f32,
    /// How firmly a string that is not being played is joined to it, from 0 to 1. At 1 an open string
    /// pulls a note in unison with it several cents out of tune, as on a real guitar.
    pub idle_share: f32,
    /// Its resonances, at most 16.
    pub modes: Vec<BridgeMode>,
}

/// One resonance of a [`Bridge`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct BridgeMode {
    /// Its frequency.
    pub hertz: f32,
    /// Its width between the half-power points.
    pub bandwidth_hertz: f32,
    /// The bridge's velocity for a unit of force at that frequency, in seconds a kilogram.
    pub admittance: f32,
}

impl BridgeMode {
    /// A mode with this frequency, width and admittance.
    pub const fn new(hertz: f32, bandwidth_hertz: f32, admittance: f32) -> Self {
        Self { hertz, bandwidth_hertz, admittance }
    }
}

impl Bridge {
    /// A bridge with these modes, and the usual tilt and idle share.
    pub fn new(modes: Vec<BridgeMode>) -> Self {
        Self { tilt_degrees: 1.5, idle_share: 0.05, modes }
    }

    /// Its velocity for a unit of force at a frequency above zero, in seconds a kilogram.
    pub fn admittance(&self, hertz: f32) -> Complex {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for mode in &self.modes {
            let detuning =
                (hertz - mode.hertz) * (hertz + mode.hertz) / (hertz * mode.bandwidth_hertz);
            let conductance = mode.admittance / (1.0 + detuning * detuning);
            real += conductance;
            imaginary -= detuning * conductance;
        }
        Complex::new(real.into(), imaginary.into())
    }
}
