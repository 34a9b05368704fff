//! A Fourier transform for convolution alone, which can be run one pass at a time.
//!
//! Real polynomials modulo `z²ⁿ + 1` are complex ones modulo `zⁿ - i`, with the upper half of the
//! coefficients as imaginary parts. Each pass splits every modulus `z²ᵐ - r²` into `zᵐ - r` and
//! `zᵐ + r`. So real signals need no unpacking step, and as spectra are only ever multiplied bin
//! by bin, they need no sorting. All passes have Pease's constant geometry, which vectorizes.

use core::f64::consts::{FRAC_PI_2, PI};

use crate::Sample;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The numbers that are worked on together.
const WIDTH: usize = 8;

/// Complex numbers, with real and imaginary parts apart.
#[derive(Clone, Debug)]
pub(super) struct Spectrum<T> {
    pub re: Box<[T]>,
    pub im: Box<[T]>,
}

type Chunk<'a, T> = (&'a [T; WIDTH], &'a [T; WIDTH]);

impl<T: Sample> Spectrum<T> {
    pub fn new(bins: usize) -> Self {
        Self { re: vec![T::zero(); bins].into(), im: vec![T::zero(); bins].into() }
    }

    pub fn clear(&mut self) {
        self.re.fill(T::zero());
        self.im.fill(T::zero());
    }

    /// Adds the product of two spectra, bin by bin.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        let factors = a.re.iter().zip(&a.im).zip(b.re.iter().zip(&b.im));
        let sums = self.re.iter_mut().zip(&mut self.im);
        for ((re, im), ((&a_re, &a_im), (&b_re, &b_im))) in sums.zip(factors) {
            *re += a_re * b_re - a_im * b_im;
            *im += a_re * b_im + a_im * b_re;
        }
    }

    #[inline(always)]
    fn chunk(&self, index: usize) -> Chunk<'_, T> {
        (&self.re.as_chunks().0[index], &self.im.as_chunks().0[index])
    }
}

/// The roots `r` of each pass. They repeat along a spectrum, so one period is kept.
#[derive(Debug)]
pub(super) struct Fft<T>(Vec<Spectrum<T>>);

impl<T: Sample> Fft<T> {
    /// The transform of `2 * bins` real samples. `bins` is a power of two, at least 16.
    pub fn new(bins: usize) -> Self {
        let mut angles = vec![FRAC_PI_2];
        let passes = (0..bins.ilog2()).map(|_| {
            let period = angles.iter().cycle().take(angles.len().max(WIDTH));
            let re = period.clone().map(|angle| T::of((angle / 2.0).cos())).collect();
            let im = period.map(|angle| T::of((angle / 2.0).sin())).collect();
            angles = angles.iter().flat_map(|angle| [angle / 2.0, angle / 2.0 + PI]).collect();
            Spectrum { re, im }
        });
        Self(passes.collect())
    }

    pub fn passes(&self) -> usize {
        self.0.len()
    }

    /// Does one pass of the transform. Passes go upward from 0.
    pub fn forward(&self, pass: usize, data: &mut Spectrum<T>, scratch: &mut Spectrum<T>) {
        let roots = &self.0[pass];
        let (half, mask) = (data.re.len() / (2 * WIDTH), roots.re.len() / WIDTH - 1);
        let out_re = scratch.re.as_chunks_mut::<{ 2 * WIDTH }>().0;
        let out_im = scratch.im.as_chunks_mut::<{ 2 * WIDTH }>().0;
        for (index, (out_re, out_im)) in out_re.iter_mut().zip(out_im).enumerate() {
            let (low, high) = (data.chunk(index), data.chunk(index + half));
            butterflies(low, high, roots.chunk(index & mask), out_re, out_im);
        }
        core::mem::swap(data, scratch);
    }

    /// Undoes one pass, but for a factor of two. Passes go downward to 0.
    pub fn inverse(&self, pass: usize, data: &mut Spectrum<T>, scratch: &mut Spectrum<T>) {
        let roots = &self.0[pass];
        let (half, mask) = (data.re.len() / 2, roots.re.len() / WIDTH - 1);
        let (low_re, high_re) = scratch.re.split_at_mut(half);
        let (low_im, high_im) = scratch.im.split_at_mut(half);
        let lows = low_re.as_chunks_mut().0.iter_mut().zip(low_im.as_chunks_mut().0);
        let highs = high_re.as_chunks_mut().0.iter_mut().zip(high_im.as_chunks_mut().0);
        let pairs = data.re.as_chunks().0.iter().zip(data.im.as_chunks().0);
        for (index, ((low, high), (re, im))) in lows.zip(highs).zip(pairs).enumerate() {
            inverse_butterflies(re, im, roots.chunk(index & mask), low, high);
        }
        core::mem::swap(data, scratch);
    }
}

#[inline(always)]
fn butterflies<T: Sample>(
    (&low_re, &low_im): Chunk<T>,
    (&high_re, &high_im): Chunk<T>,
    (&root_re, &root_im): Chunk<T>,
    out_re: &mut [T; 2 * WIDTH],
    out_im: &mut [T; 2 * WIDTH],
) {
    for k in 0..WIDTH {
        let re = high_re[k] * root_re[k] - high_im[k] * root_im[k];
        let im = high_re[k] * root_im[k] + high_im[k] * root_re[k];
        out_re[2 * k] = low_re[k] + re;
        out_re[2 * k + 1] = low_re[k] - re;
        out_im[2 * k] = low_im[k] + im;
        out_im[2 * k + 1] = low_im[k] - im;
    }
}

#[inline(always)]
fn inverse_butterflies<T: Sample>(
    &re: &[T; 2 * WIDTH],
    &im: &[T; 2 * WIDTH],
    (&root_re, &root_im): Chunk<T>,
    (low_re, low_im): (&mut [T; WIDTH], &mut [T; WIDTH]),
    (high_re, high_im): (&mut [T; WIDTH], &mut [T; WIDTH]),
) {
    use core::array::from_fn;

    let gap_re: [T; WIDTH] = from_fn(|k| re[2 * k] - re[2 * k + 1]);
    let gap_im: [T; WIDTH] = from_fn(|k| im[2 * k] - im[2 * k + 1]);
    *low_re = from_fn(|k| re[2 * k] + re[2 * k + 1]);
    *low_im = from_fn(|k| im[2 * k] + im[2 * k + 1]);
    *high_re = from_fn(|k| gap_re[k] * root_re[k] + gap_im[k] * root_im[k]);
    *high_im = from_fn(|k| gap_im[k] * root_re[k] - gap_re[k] * root_im[k]);
}
