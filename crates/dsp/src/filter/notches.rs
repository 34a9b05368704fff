//! Notches that shorten the decay of single partials in a string's loop.

use core::f64::consts::PI;

use fearless_simd::Simd;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::lanes::{LaneFilter, Lanes};
use crate::sample::limit;
use crate::{Arithmetic, Complex, Filter, Linear, Peak, Sample};

/// The input less `N` bandpass filters. By default it changes nothing.
///
/// Each bandpass is a [`Peak`] times a depth. While the depths add up to less than 2, the gain is
/// nowhere above one, so the filter is safe in a loop. The bandpasses run as Chamberlin's
/// state-variable filter, which stays precise in `f32` at low frequencies. Above 0.499 cycles per
/// sample, `f32` places a notch only to within 0.0002.
///
/// ```
/// use tirando_dsp::{Linear, Notches, Peak};
///
/// let mut notches = Notches::<f64, 2>::default();
/// notches.set(0, Peak::new(0.01, 0.002), 0.25);
/// assert!((notches.gain_at(0.01) - 0.75).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Notches<T, const N: usize> {
    /// A bandpass is `gain (1 - z⁻²) / (1 - (1 + retention - tuning) z⁻¹ + retention z⁻²)`.
    gain: [T; N],
    retention: [T; N],
    tuning: [T; N],
    lowpass: [T; N],
    bandpass: [T; N],
    last_input: T,
}

impl<T: Sample, const N: usize> Default for Notches<T, N> {
    fn default() -> Self {
        // This puts both poles at the origin, so that a notch that is switched off stops ringing.
        Self { tuning: [T::one(); N], ..Self::filled(T::zero()) }
    }
}

impl<T: Sample, const N: usize> Notches<T, N> {
    /// Sets one notch, with a depth from 0 to 1, and keeps the state. An index past the last notch
    /// changes nothing.
    pub fn set(&mut self, index: usize, peak: Peak, depth: f64) {
        if index < N {
            let (one, two) = (T::one(), T::of(2.0));
            let retention = two / (one + T::of(PI * peak.bandwidth()).tan()) - one;
            let retention = retention.min(one - T::epsilon());
            self.retention[index] = retention;
            // At this tuning a pole reaches half the rate. Rounding must not push it beyond.
            let highest = two * (one + retention);
            let tuning = highest * T::of(PI * peak.frequency()).sin().powi(2);
            self.tuning[index] = tuning.min(highest - two * T::epsilon() * (two + retention));
            self.gain[index] = T::of(0.5 * limit(depth, 0.0, 1.0)) * (one - retention);
        }
    }
}

impl<T: Arithmetic, const N: usize> Notches<T, N> {
    /// Takes one sample, and gives the sum of the bandpasses: what the notches take out.
    #[inline(always)]
    pub fn step_bandpasses(&mut self, input: T) -> T {
        // The gain comes before the recursion, so that a jump in it makes no jump in the output.
        let drive = input + core::mem::replace(&mut self.last_input, input);
        for k in 0..N {
            let (lowpass, bandpass) = (self.lowpass[k], self.bandpass[k]);
            self.lowpass[k] = self.tuning[k].multiply_add(bandpass, lowpass);
            // A lone notch is faster if it does not wait for its new lowpass state. Several keep the
            // processor busy anyway, and use the form that leaves their retention unrounded.
            let (retention, lowpass) = match N {
                1 => (self.retention[k] - self.tuning[k], lowpass),
                _ => (self.retention[k], self.lowpass[k]),
            };
            let push = self.gain[k].multiply_add(drive, -lowpass);
            self.bandpass[k] = retention.multiply_add(bandpass, push);
        }
        // Adding in pairs shortens the chain of dependent operations.
        let mut sums = self.bandpass;
        for k in (1..N).rev() {
            sums[(k - 1) / 2] = sums[(k - 1) / 2] + sums[k];
        }
        const { assert!(N > 0, "there must be at least one notch") };
        sums[0]
    }
}

impl<S: Simd, const N: usize> Notches<Lanes<S>, N> {
    /// Multiplies the notches' frequencies by `ratio`, so that they follow a bend or a vibrato.
    /// `change` is the factor by which `ratio` has changed since the last call.
    #[inline(always)]
    pub fn transpose(&mut self, simd: S, ratio: Lanes<S>, change: Lanes<S>) {
        // At 2 a notch would reach half the sample rate and become unstable.
        let margin = Lanes::splat(simd, 1.95);
        for k in 0..N {
            let highest = margin.multiply_add(self.retention[k], margin);
            self.tuning[k] = (self.tuning[k] * (ratio * ratio)).min(highest);
            // This keeps the stored energy. Otherwise a fast vibrato could pump energy into it.
            self.lowpass[k] = self.lowpass[k] * change;
        }
    }
}

impl<T: Copy, const N: usize> LaneFilter<T> for Notches<T, N> {
    type With<U: Copy> = Notches<U, N>;
    const RAMPED: usize = N;
    const COEFFICIENTS: usize = 3 * N;
    const VALUES: usize = 5 * N + 1;

    #[inline(always)]
    fn filled(value: T) -> Self {
        let [gain, retention, tuning, lowpass, bandpass] = [[value; N]; 5];
        Self { gain, retention, tuning, lowpass, bandpass, last_input: value }
    }

    #[inline(always)]
    fn value(&mut self, index: usize) -> &mut T {
        match index.checked_div(N) {
            Some(0) => &mut self.gain[index % N],
            Some(1) => &mut self.retention[index % N],
            Some(2) => &mut self.tuning[index % N],
            Some(3) => &mut self.lowpass[index % N],
            Some(4) => &mut self.bandpass[index % N],
            _ => &mut self.last_input,
        }
    }

    #[inline(always)]
    fn step(&mut self, input: T) -> T
    where
        T: Arithmetic,
    {
        input - self.step_bandpasses(input)
    }
}

impl<T: Sample, const N: usize> Filter for Notches<T, N> {
    type Sample = T;

    #[inline]
    fn tick(&mut self, input: T) -> T {
        let output = self.step(input);
        for (bandpass, lowpass) in self.bandpass.iter_mut().zip(&mut self.lowpass) {
            if bandpass.is_negligible() && lowpass.is_negligible() {
                *bandpass = T::zero();
                *lowpass = T::zero();
            }
        }
        output
    }

    fn reset(&mut self) {
        self.lowpass = [T::zero(); N];
        self.bandpass = [T::zero(); N];
        self.last_input = T::zero();
    }
}

impl<T: Sample, const N: usize> Linear for Notches<T, N> {
    fn response(&self, frequency: f64) -> Complex {
        let omega = 2.0 * PI * frequency;
        let (versine, sine) = (2.0 * (0.5 * omega).sin().powi(2), omega.sin());
        (0..N).fold(Complex::ONE, |rest, k| {
            let [gain, retention, tuning] =
                [self.gain[k], self.retention[k], self.tuning[k]].map(T::as_f64);
            let poles =
                Complex::new((1.0 - retention) * sine, (1.0 + retention) * versine - tuning);
            rest - Complex::from(2.0 * gain * sine) / poles
        })
    }
}
