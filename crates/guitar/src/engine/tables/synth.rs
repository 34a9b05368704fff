//! The two signals that tables are made of. Both are functions of time, the same at every rate.

use core::f32::consts::TAU;

use tirando_dsp::{Noise, Source};

#[cfg(target_os = "none")]
use crate::bare::*;

/// `amplitude exp(-loss n) cos(omega n + phase)`.
pub(super) struct Sine {
    pub amplitude: f32,
    pub omega: f32,
    pub phase: f32,
    pub loss: f32,
}

pub(super) fn add_sine(out: &mut [f32], sine: Sine) {
    /// Frames that turn together, which the compiler vectorizes.
    const WIDTH: usize = 16;
    let turn = |frames: f32| {
        let ((im, re), fall) = ((sine.omega * frames).sin_cos(), (-sine.loss * frames).exp());
        (re * fall, im * fall)
    };
    let (mut re, mut im) = ([0.0; WIDTH], [0.0; WIDTH]);
    re[0] = sine.amplitude * sine.phase.cos();
    im[0] = sine.amplitude * sine.phase.sin();
    let step = turn(1.0);
    for index in 1..WIDTH {
        (re[index], im[index]) = rotate((re[index - 1], im[index - 1]), step);
    }
    let step = turn(WIDTH as f32);
    let (tiles, rest) = out.as_chunks_mut::<WIDTH>();
    for tile in tiles {
        for index in 0..WIDTH {
            tile[index] += re[index];
            (re[index], im[index]) = rotate((re[index], im[index]), step);
        }
    }
    for (sample, value) in rest.iter_mut().zip(re) {
        *sample += value;
    }
}

/// The product of two complex numbers.
#[inline(always)]
fn rotate(a: (f32, f32), b: (f32, f32)) -> (f32, f32) {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}

/// A band of noise with the power of a sine of amplitude 1: a carrier times a quadratic spline
/// through random points of the complex plane.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct NarrowNoise {
    random: Noise,
    points: [(f32, f32); 3],
    place: f32,
    step: f32,
    carrier: (f32, f32),
    turn: (f32, f32),
}

impl NarrowNoise {
    /// The spline's half-power width, in points a second.
    const WIDTH: f32 = 0.52;

    /// One over the root of the points' mean power, 4/3, times the spline's, 11/20.
    const SCALE: f32 = 1.167_7;

    /// Centre and width are in cycles a frame.
    pub fn new(centre: f32, width: f32, seed: u64) -> Self {
        let step = (width / Self::WIDTH).min(1.0);
        let mut noise =
            Self { random: Noise::new(seed), step, carrier: (1.0, 0.0), ..Self::default() };
        noise.tune(centre);
        (0..3).for_each(|_| noise.draw());
        noise
    }

    pub fn tune(&mut self, centre: f32) {
        let (im, re) = (TAU * centre).sin_cos();
        self.turn = (re, im);
    }

    fn draw(&mut self) {
        // Points on a square have nearly even power, like those on a circle, and need no sine.
        let (side, along) = (self.random.get(), Self::SCALE * self.random.get());
        let edge = Self::SCALE.copysign(side);
        let point = if side.abs() < 0.5 { (along, edge) } else { (edge, along) };
        self.points = [self.points[1], self.points[2], point];
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        let (x, [a, b, c], (re, im)) = (self.place, self.points, self.carrier);
        let (first, last) = (0.5 * (1.0 - x) * (1.0 - x), 0.5 * x * x);
        let spline = |a: f32, b: f32, c: f32| b + first * (a - b) + last * (c - b);
        self.carrier = rotate(self.carrier, self.turn);
        self.place += self.step;
        if self.place >= 1.0 {
            self.place -= 1.0;
            self.draw();
        }
        re * spline(a.0, b.0, c.0) - im * spline(a.1, b.1, c.1)
    }
}
