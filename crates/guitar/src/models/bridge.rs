//! A yielding bridge, as a scattering junction (Lee and Smith, sections 2.3.1 to 2.3.4).

use tirando_dsp::{Complex, Filter, Linear, ModeBank, Peak, Sample};

use super::{MAX_LEVEL, limit};

/// How a bridge yields: its velocity for a unit of force, `Γ`.
///
/// It is a constant plus resonances, none of them negative. Such a sum is passive: whatever the
/// values, the bridge gives the strings no more energy than it took from them. The unit is the
/// inverse of that of the strings' impedances. A string of impedance `R` loses about `2 R Γ` of its
/// amplitude in each period; on a guitar that is near 0.002, and ten times more at a resonance.
///
/// ```
/// use tirando_dsp::{Linear, Peak};
/// use tirando_guitar::models::Admittance;
///
/// let top_plate = Peak::new(200.0 / 48_000.0, 15.0 / 48_000.0);
/// let bridge = Admittance::<f32>::new(0.001, [(top_plate, 0.02)]);
/// assert!((bridge.gain_at(200.0 / 48_000.0) - 0.021).abs() < 1e-6);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Admittance<T> {
    constant: T,
    modes: ModeBank<T>,
    /// The first sample of the whole impulse response.
    immediate: T,
}

impl<T: Sample> Admittance<T> {
    /// The sum of a constant and of resonances, each with its value at the centre. Negative values
    /// count as zero.
    pub fn new(constant: f64, modes: impl IntoIterator<Item = (Peak, f64)>) -> Self {
        let passive = |value| limit(value, 0.0, MAX_LEVEL);
        let modes = ModeBank::new(modes.into_iter().map(|(peak, value)| (peak, [passive(value)])));
        let constant = T::of(passive(constant));
        Self { constant, immediate: constant + modes.peek(T::one())[0], modes }
    }

    /// A bridge that does not move.
    pub fn rigid() -> Self {
        Self::new(0.0, [])
    }

    /// The part that is the same at all frequencies.
    pub fn constant(&self) -> f64 {
        self.constant.as_f64()
    }

    /// The resonances, each with its value at the centre.
    pub fn modes(&self) -> impl ExactSizeIterator<Item = (Peak, f64)> {
        self.modes.modes().iter().map(|&(peak, [value])| (peak, value))
    }
}

impl<T: Sample> Linear for Admittance<T> {
    fn response(&self, frequency: f64) -> Complex {
        Complex::from(self.constant.as_f64()) + self.modes.response(frequency)
    }
}

/// Strings that all move with a bridge, in one direction.
///
/// It is solved in the time integrals of force and velocity, as the rails carry displacement.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Junction<T> {
    admittance: Admittance<T>,
    impedance: T,
    scale: T,
    impulse: T,
    displacement: T,
    pub force: T,
    pub velocity: T,
}

impl<T: Sample> Junction<T> {
    /// `impedance` is the sum over all strings.
    pub fn new(admittance: Admittance<T>, impedance: T) -> Self {
        let (scale, zero) = ((T::one() + impedance * admittance.immediate).recip(), T::zero());
        Self {
            admittance,
            impedance,
            scale,
            impulse: zero,
            displacement: zero,
            force: zero,
            velocity: zero,
        }
    }

    /// Takes the sum of the arriving waves, each times its string's impedance, and gives the
    /// bridge's displacement. Each string's leaving wave is that minus its arriving one.
    #[inline]
    pub fn scatter(&mut self, arriving: T) -> T {
        // F = Σ R (2 a - v), where v = Γ F has a part that follows F at once.
        let [coasting] = self.admittance.modes.peek(T::zero());
        let impulse = ((arriving + arriving - self.impedance * coasting) * self.scale).flushed();
        let displacement = self.admittance.constant * impulse + self.admittance.modes.tick(impulse);
        self.force = impulse - self.impulse;
        self.velocity = displacement - self.displacement;
        self.impulse = impulse;
        self.displacement = displacement;
        displacement
    }

    pub fn reset(&mut self) {
        self.admittance.modes.reset();
        [self.impulse, self.displacement, self.force, self.velocity] = [T::zero(); 4];
    }
}

/// A string's wave impedance, kept where the junction can be solved.
pub(super) fn impedance<T: Sample>(value: f64) -> T {
    T::of(limit(value, MAX_LEVEL.recip(), MAX_LEVEL))
}
