//! Many resonators side by side.

use core::array::from_fn;

use super::Peak;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::denormal::NEGLIGIBLE_MODE_STATE;
use crate::sample::{finite, total};
use crate::{Complex, Filter, Linear, Sample, step};

/// The modes that are run together.
const WIDTH: usize = 8;

/// The samples between two looks for modes that have died away.
const FLUSH_PERIOD: u8 = 32;

/// A sum of resonances, with one input and `OUTPUTS` outputs: a body, as heard from so many places.
///
/// Each mode has exactly the response of its [`Peak`], times a gain for each output. It runs as a
/// trapezoidal state-variable filter, which unlike a direct form stays precise in `f32` at low
/// frequencies, and can be retuned while it rings. With one output it is a [`Filter`].
///
/// ```
/// use tirando_dsp::{ModeBank, Peak};
///
/// let air = (Peak::new(100.0 / 48_000.0, 8.0 / 48_000.0), [1.0, 1.0]);
/// let plate = (Peak::new(410.0 / 48_000.0, 20.0 / 48_000.0), [0.7, 0.2]);
/// let mut body = ModeBank::<f32, 2>::new([air, plate]);
/// let [left, right] = body.tick_frame(1.0);
/// assert!(left > right);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ModeBank<T, const OUTPUTS: usize = 1> {
    modes: Box<[(Peak, [f64; OUTPUTS])]>,
    groups: Box<[Group<T, OUTPUTS>]>,
    clock: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Group<T, const OUTPUTS: usize> {
    from_band: [T; WIDTH],
    from_input: [T; WIDTH],
    to_low: [T; WIDTH],
    gains: [[T; WIDTH]; OUTPUTS],
    band: [T; WIDTH],
    low: [T; WIDTH],
}

impl<T: Sample, const OUTPUTS: usize> Group<T, OUTPUTS> {
    #[inline(always)]
    fn step(&mut self, input: T, sums: &mut [[T; WIDTH]; OUTPUTS]) {
        let bandpass: [T; WIDTH] = from_fn(|k| {
            let coefficients = [self.from_band[k], self.from_input[k], self.to_low[k]];
            step::state_variable(coefficients, input, &mut self.band[k], &mut self.low[k])
        });
        for (sum, gains) in sums.iter_mut().zip(&self.gains) {
            *sum = from_fn(|k| sum[k] + gains[k] * bandpass[k]);
        }
    }

    fn flush(&mut self) {
        for (band, low) in self.band.iter_mut().zip(&mut self.low) {
            let dead = (band.abs() + low.abs()).is_negligible();
            *low = if dead { T::zero() } else { *low };
            // Under a constant input the one state settles, and the other dies alone.
            *band =
                if dead || band.abs() < T::of(NEGLIGIBLE_MODE_STATE) { T::zero() } else { *band };
        }
    }
}

impl<T: Sample, const OUTPUTS: usize> ModeBank<T, OUTPUTS> {
    /// A bank of these modes, each with its gain at the centre for every output.
    pub fn new(modes: impl IntoIterator<Item = (Peak, [f64; OUTPUTS])>) -> Self {
        let modes: Box<[_]> = modes.into_iter().collect();
        let zeros = [T::zero(); WIDTH];
        let empty = Group {
            from_band: zeros,
            from_input: zeros,
            to_low: zeros,
            gains: [zeros; OUTPUTS],
            band: zeros,
            low: zeros,
        };
        let groups = vec![empty; modes.len().div_ceil(WIDTH)].into();
        let mut bank = Self { modes, groups, clock: 0 };
        for index in 0..bank.modes.len() {
            bank.set_mode(index, bank.modes[index].0, bank.modes[index].1);
        }
        bank
    }

    /// The modes and their gains.
    pub fn modes(&self) -> &[(Peak, [f64; OUTPUTS])] {
        &self.modes
    }

    /// Changes a mode and lets it ring on. An index past the last mode changes nothing.
    pub fn set_mode(&mut self, index: usize, peak: Peak, gains: [f64; OUTPUTS]) {
        let Some(mode) = self.modes.get_mut(index) else { return };
        *mode = (peak, gains.map(finite));
        let ([from_band, from_input, to_low], output_gain) = peak.state_variable();
        let (group, k) = (&mut self.groups[index / WIDTH], index % WIDTH);
        group.from_band[k] = T::of(from_band);
        group.from_input[k] = T::of(from_input);
        group.to_low[k] = T::of(to_low);
        for (lanes, gain) in group.gains.iter_mut().zip(mode.1) {
            lanes[k] = T::of(gain * output_gain).flushed();
        }
    }

    /// Takes one sample and gives one for each output.
    #[inline]
    pub fn tick_frame(&mut self, input: T) -> [T; OUTPUTS] {
        let mut sums = [[T::zero(); WIDTH]; OUTPUTS];
        self.groups.iter_mut().for_each(|group| group.step(input, &mut sums));
        self.clock = (self.clock + 1) % FLUSH_PERIOD;
        if self.clock == 0 {
            self.groups.iter_mut().for_each(Group::flush);
        }
        sums.map(total)
    }

    /// What [`tick_frame`](Self::tick_frame) would give, without changing anything. A junction
    /// needs this to solve for an input that depends on the output.
    #[inline]
    pub fn peek(&self, input: T) -> [T; OUTPUTS] {
        let mut sums = [[T::zero(); WIDTH]; OUTPUTS];
        self.groups.iter().copied().for_each(|mut group| group.step(input, &mut sums));
        sums.map(total)
    }

    /// The frequency response to each output, at a frequency in cycles per sample.
    pub fn responses(&self, frequency: f64) -> [Complex; OUTPUTS] {
        self.modes.iter().fold([Complex::default(); OUTPUTS], |sums, (peak, gains)| {
            let response = peak.response(frequency);
            from_fn(|output| sums[output] + response * gains[output])
        })
    }

    /// Stops every mode.
    pub fn reset(&mut self) {
        for group in &mut self.groups {
            group.band = [T::zero(); WIDTH];
            group.low = [T::zero(); WIDTH];
        }
        self.clock = 0;
    }
}

impl<T: Sample> Filter for ModeBank<T> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        self.tick_frame(input)[0]
    }

    fn reset(&mut self) {
        ModeBank::reset(self);
    }
}

impl<T: Sample> Linear for ModeBank<T> {
    fn response(&self, frequency: f64) -> Complex {
        self.responses(frequency)[0]
    }
}
