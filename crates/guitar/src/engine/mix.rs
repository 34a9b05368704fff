//! The pass that writes the waves back into their delay lines and mixes them.

use fearless_simd::Simd;
use tirando_dsp::lanes::{Clock, Lanes, MAX_PERIOD, Row, Smoothed, out_of_line};
use tirando_dsp::{Arithmetic, denormal};

use super::coupling::UniformCoupling;
use super::string::GuitarString;
use super::{Body, Waves};

/// Noise 300 dB down. It is added to every loop so that no filter's state decays into the denormal
/// numbers, which are slow. The processor's floating-point mode belongs to the caller.
pub(super) const NOISE_FLOOR: Row = {
    let (mut row, mut index, mut bits) = (Row::ZERO, 0, 1_u32);
    while index < row.0.len() {
        bits = bits.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        row.0[index] = denormal::NOISE * (bits as i32 as f32 / i32::MAX as f32);
        index += 1;
    }
    row
};

/// While no gain moves, this many registers are mixed at a time, so that gains are loaded less often.
pub(super) const REGISTERS: usize = 4;

pub(super) struct Inputs<'a> {
    pub waves: &'a Waves,
    /// The part of the coupling that has not been applied to the waves yet.
    pub uniform_coupling: UniformCoupling,
    pub body: &'a Body,
}

/// Writes one step into the strings' delay lines, and into `mix` as a mid and a side signal.
#[inline(always)]
pub(super) fn write_lines_and_mix<S: Simd>(
    simd: S,
    inputs: &Inputs,
    strings: &mut [GuitarString],
    mix: &mut [Row; 2],
    frames: usize,
    clock: &Clock,
) {
    let (width, mut moving) = (Lanes::<S>::LEN, false);
    for GuitarString { gains: [horizontal, vertical], pan, .. } in &*strings {
        moving |= horizontal.is_moving() | vertical.is_moving() | pan.is_moving();
    }
    out_of_line(
        simd,
        #[inline(always)]
        || {
            if frames == MAX_PERIOD && !moving {
                for span in 0..MAX_PERIOD / (REGISTERS * width) {
                    let at = span * REGISTERS * width;
                    write::<S, REGISTERS, false>(simd, inputs, strings, mix, at, at, clock);
                }
            } else {
                for register in 0..frames.div_ceil(width) {
                    let at = register * width;
                    write::<S, 1, true>(simd, inputs, strings, mix, at, clock.offset() + at, clock);
                }
            }
        },
    );
}

/// Writes `N` registers of frames. They start `at` frames into the step, which is `offset` frames
/// into the control period.
#[inline(always)]
fn write<S: Simd, const N: usize, const GAINS_MOVE: bool>(
    simd: S,
    Inputs { waves, uniform_coupling, body }: &Inputs,
    strings: &mut [GuitarString],
    mix: &mut [Row; 2],
    at: usize,
    offset: usize,
    clock: &Clock,
) {
    let (width, zero) = (Lanes::<S>::LEN, Lanes::splat(simd, 0.0));
    let (at, waves) = (at.min(MAX_PERIOD - N * width), &waves.by_string()[..strings.len()]);
    let from_all = Lanes::splat(simd, uniform_coupling.other);
    let from_own = Lanes::splat(simd, uniform_coupling.own - uniform_coupling.other);

    let [mut sympathy, mut mid, mut side] = [[zero; N]; 3];
    for [horizontal, _] in if uniform_coupling.other == 0.0 { &[] } else { waves } {
        for (register, sum) in sympathy.iter_mut().enumerate() {
            *sum = *sum + Lanes::load(simd, &horizontal[at + register * width..]);
        }
    }
    for register in 0..N {
        let offset = offset + register * width;
        let floor = NOISE_FLOOR.load(simd, offset);
        sympathy[register] = from_all.multiply_add(sympathy[register], floor);
        mid[register] = body.sound(simd, offset);
    }
    for (string, planes) in strings.iter_mut().zip(waves) {
        let horizontal_gain = gain::<S, N, GAINS_MOVE>(simd, &string.gains[0], offset);
        let vertical_gain = gain::<S, N, GAINS_MOVE>(simd, &string.gains[1], offset);
        let [horizontal_loop, vertical_loop] = &mut string.loops;
        let lines = [horizontal_loop.line.next_frames(), vertical_loop.line.next_frames()];
        let mut sounds = [zero; N];
        for register in 0..N {
            let (at, offset) = (at + register * width, offset + register * width);
            let horizontal = Lanes::load(simd, &planes[0][at..]) + NOISE_FLOOR.load(simd, offset);
            let vertical = Lanes::load(simd, &planes[1][at..]) + sympathy[register];
            let vertical = from_own.multiply_add(horizontal, vertical);
            horizontal.store(&mut lines[0][at..]);
            vertical.store(&mut lines[1][at..]);
            let sound = vertical_gain[register] * vertical;
            sounds[register] = horizontal_gain[register].multiply_add(horizontal, sound);
        }
        if let Some(bypass) = string.bypass.frames_from(clock) {
            for (register, sound) in sounds.iter_mut().enumerate() {
                *sound = *sound + Lanes::load(simd, &bypass[at + register * width..]);
            }
        }
        if let Some(line) = &mut string.pickup_line {
            for (register, sound) in sounds.into_iter().enumerate() {
                sound.store(&mut line.next_frames()[at + register * width..]);
            }
        } else {
            let pan = gain::<S, N, GAINS_MOVE>(simd, &string.pan, offset);
            for (register, sound) in sounds.into_iter().enumerate() {
                mid[register] = mid[register] + sound;
                side[register] = pan[register].multiply_add(sound, side[register]);
            }
        }
    }
    for register in 0..N {
        mid[register].store(&mut mix[0].0[offset + register * width..]);
        side[register].store(&mut mix[1].0[offset + register * width..]);
    }
}

/// `N` registers of a gain's values.
#[inline(always)]
pub(super) fn gain<S: Simd, const N: usize, const MOVES: bool>(
    simd: S,
    gain: &Smoothed,
    offset: usize,
) -> [Lanes<S>; N] {
    let mut values = [Lanes::splat(simd, gain.at(0)); N];
    if MOVES {
        for (register, values) in values.iter_mut().enumerate() {
            *values = gain.lanes(simd, offset + register * Lanes::<S>::LEN);
        }
    }
    values
}
