//! Transposition between signals and frames.
//!
//! It goes four frames at a time. Each block of four lanes is loaded and stored by itself, so that no
//! shuffle crosses a block: those that do are slow, and hold up the multipliers.

use fearless_simd::f32x4;
use fearless_simd::prelude::*;

use super::Lanes;

/// Runs a recursion over the first `frames` of some signals, each signal in its own lane.
///
/// `step` gets one frame of all inputs at a time, and gives that frame of all outputs. Lanes past
/// the last signal repeat earlier ones, and signals past [`Lanes::LEN`] are ignored. Outputs are
/// written up to the next multiple of four frames. It is fastest if the compiler can see how many
/// signals there are.
///
/// ```
/// use tirando_dsp::lanes::{InstructionSet, Lanes, map_frames};
///
/// let inputs = [&[1.0; 8], &[2.0; 8], &[3.0; 8], &[4.0; 8]];
/// let mut sums = [[0.0; 8]; 4];
/// fearless_simd::dispatch!(InstructionSet::best().level(), simd => {
///     let mut sum = Lanes::splat(simd, 0.0);
///     map_frames(simd, &inputs, &mut sums, 8, |frame| {
///         sum = sum + frame;
///         sum
///     });
/// });
/// assert_eq!(sums[1][..3], [2.0, 4.0, 6.0]);
/// ```
///
/// # Panics
/// Unless there are at least four inputs, and `N` is a multiple of four and at least `frames`.
#[inline(always)]
pub fn map_frames<S: Simd, const N: usize>(
    simd: S,
    inputs: &[&[f32; N]],
    outputs: &mut [[f32; N]],
    frames: usize,
    mut step: impl FnMut(Lanes<S>) -> Lanes<S>,
) {
    assert!(N.is_multiple_of(4) && frames <= N);
    for_each_quad(
        frames,
        #[inline(always)]
        |start, count| {
            let mut quad = load_frames(simd, inputs, start);
            quad[..count].iter_mut().for_each(|frame| *frame = step(*frame));
            store_frames(quad, outputs, start);
        },
    );
}

/// Cuts some frames into fours. `each` gets the first frame and the count of each piece. It is
/// compiled apart for the whole pieces, so that a loop over their frames is unrolled.
#[doc(hidden)]
#[inline(always)]
pub fn for_each_quad(frames: usize, mut each: impl FnMut(usize, usize)) {
    for quad in 0..frames / 4 {
        each(4 * quad, 4);
    }
    if !frames.is_multiple_of(4) {
        each(frames - frames % 4, frames % 4);
    }
}

/// Four frames of some signals from `start` on, each signal in its own lane, as in [`map_frames`].
///
/// # Panics
/// Unless there are at least four signals, and they have those frames.
#[doc(hidden)]
#[inline(always)]
pub fn load_frames<S: Simd, const N: usize>(
    simd: S,
    signals: &[&[f32; N]],
    start: usize,
) -> [Lanes<S>; 4] {
    transpose([
        gather(simd, signals, 0, start),
        gather(simd, signals, 1, start),
        gather(simd, signals, 2, start),
        gather(simd, signals, 3, start),
    ])
}

/// The inverse of [`load_frames`]. Lanes past the last signal are dropped.
///
/// # Panics
/// If the signals do not have those frames.
#[doc(hidden)]
#[inline(always)]
pub fn store_frames<S: Simd, const N: usize>(
    frames: [Lanes<S>; 4],
    signals: &mut [[f32; N]],
    start: usize,
) {
    let [a, b, c, d] = transpose(frames);
    scatter(a, signals, 0, start);
    scatter(b, signals, 1, start);
    scatter(c, signals, 2, start);
    scatter(d, signals, 3, start);
}

/// Four frames of every fourth signal, from the one numbered `row` on.
#[inline(always)]
fn gather<S: Simd, const N: usize>(
    simd: S,
    signals: &[&[f32; N]],
    row: usize,
    start: usize,
) -> Lanes<S> {
    let low = block(simd, signals, row, start);
    if Lanes::<S>::LEN == 4 {
        return Lanes::load(simd, low.as_slice());
    }
    let low = simd.combine_f32x4(low, block(simd, signals, row + 4, start));
    if Lanes::<S>::LEN == 8 {
        return Lanes::load(simd, low.as_slice());
    }
    let (third, fourth) =
        (block(simd, signals, row + 8, start), block(simd, signals, row + 12, start));
    Lanes::load(simd, simd.combine_f32x8(low, simd.combine_f32x4(third, fourth)).as_slice())
}

#[inline(always)]
fn block<S: Simd, const N: usize>(
    simd: S,
    signals: &[&[f32; N]],
    index: usize,
    start: usize,
) -> f32x4<S> {
    let index = if index < signals.len() { index } else { (index - 4).min(signals.len() - 1) };
    f32x4::from_slice(simd, &signals[index][start..][..4])
}

#[inline(always)]
fn scatter<S: Simd, const N: usize>(
    lanes: Lanes<S>,
    signals: &mut [[f32; N]],
    row: usize,
    start: usize,
) {
    for block in 0..Lanes::<S>::LEN / 4 {
        if let Some(signal) = signals.get_mut(row + 4 * block) {
            let values = f32x4::from_slice(lanes.0.token(), &lanes.0.as_slice()[4 * block..][..4]);
            values.store_slice(&mut signal[start..][..4]);
        }
    }
}

/// Swaps rows and lanes within each block of four lanes.
#[inline(always)]
fn transpose<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    let ([e, f], [g, h]) = (interleave(a, c), interleave(b, d));
    let ([a, b], [c, d]) = (interleave(e, g), interleave(f, h));
    [a, b, c, d]
}

/// Interleaves two registers within each block of four lanes.
#[inline(always)]
fn interleave<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> [Lanes<S>; 2] {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(pair) = x86::interleave(a, b) {
        return pair;
    }
    let (low, high) = a.0.interleave(b.0);
    [Lanes(low), Lanes(high)]
}

/// The registers that have more than one block. `fearless_simd` has no portable name for this shuffle.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    #[cfg(target_arch = "x86")]
    use core::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{Level, f32x8, f32x16};

    use super::Lanes;

    macro_rules! unpack {
        ($simd:ident, $token:ident, $a:ident, $b:ident, $vector:ident, $kernel:ident) => {{
            let a = $vector::from_slice($token, $a.0.as_slice());
            let b = $vector::from_slice($token, $b.0.as_slice());
            let (low, high) = $kernel($token, a.into(), b.into());
            let (low, high) = ($vector::simd_from($token, low), $vector::simd_from($token, high));
            Some([Lanes::load($simd, low.as_slice()), Lanes::load($simd, high.as_slice())])
        }};
    }

    #[inline(always)]
    pub fn interleave<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Option<[Lanes<S>; 2]> {
        let simd = a.0.token();
        match simd.level() {
            Level::Avx2(token) => unpack!(simd, token, a, b, f32x8, avx2),
            Level::Avx512(token) => unpack!(simd, token, a, b, f32x16, avx512),
            _ => None,
        }
    }

    fearless_simd::kernel!(
        #[inline(always)]
        fn avx2(_token: Avx2, a: __m256, b: __m256) -> (__m256, __m256) {
            (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b))
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        fn avx512(_token: Avx512, a: __m512, b: __m512) -> (__m512, __m512) {
            (_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b))
        }
    );
}
