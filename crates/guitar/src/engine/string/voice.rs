//! One excitation on its way into a string: a table, the pluck point's comb, and timbre filters.

use core::f32::consts::TAU;

use tirando_dsp::interpolate::lagrange;
use tirando_dsp::lanes::{Clock, LaneFilter, MAX_PERIOD, Row, Window};
use tirando_dsp::{OnePole, denormal};

use super::{LoadedSounds, Strike, StringTables};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::units::THESIS_RATE;

/// A positive pluck shape lifts the spectrum above this frequency.
const EMPHASIS_HERTZ: f32 = 4000.0;

/// A first-order treble shelf: a one-pole lowpass, plus a gain on what the lowpass removes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shelf {
    pole_hertz: f32,
    treble: f32,
}

impl Shelf {
    /// Multiplies what lies well above `corner_hertz` by `treble`.
    pub fn new(corner_hertz: f32, treble: f32) -> Self {
        Self { pole_hertz: corner_hertz * treble.max(1.0), treble }
    }

    /// The timbre filter. Below 0 it is the thesis's one-pole with this coefficient at its rate.
    pub fn from_shape(shape: f32) -> Self {
        if shape < 0.0 {
            Self { pole_hertz: -(-shape).min(0.995).ln() * THESIS_RATE / TAU, treble: 0.0 }
        } else {
            Self { pole_hertz: EMPHASIS_HERTZ, treble: (1.0 + 0.8 * shape) / (1.0 - 0.8 * shape) }
        }
    }

    pub fn gain_at(&self, hertz: f32) -> f32 {
        let square = (hertz / self.pole_hertz).powi(2);
        ((1.0 + square * self.treble * self.treble) / (1.0 + square)).sqrt()
    }
}

/// A [`Shelf`] at a sample rate.
#[derive(Clone, Copy, Debug)]
struct ShelfFilter {
    lowpass: OnePole<f32>,
    lowpass_output: f32,
    treble: f32,
}

impl ShelfFilter {
    /// `None` for a shelf that changes nothing.
    fn new(Shelf { pole_hertz, treble }: Shelf, rate: f32) -> Option<Self> {
        (treble != 1.0).then(|| {
            let pole = (-TAU * pole_hertz / rate).exp();
            // The digital lowpass removes a little less than the analogue one. This makes up for it.
            let treble = treble + (treble - 1.0).max(0.0) * (1.0 - pole) / (2.0 * pole).max(0.5);
            Self { lowpass: OnePole::new(1.0, (-pole).into()), lowpass_output: 0.0, treble }
        })
    }

    fn run(&mut self, samples: &mut [f32]) {
        for sample in samples {
            // The tiny offset keeps the state from decaying into denormal numbers.
            self.lowpass_output = self.lowpass.step(*sample + denormal::OFFSET);
            *sample = self.lowpass_output + self.treble * (*sample - self.lowpass_output);
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Table {
    /// The table of the note so many semitones above the open string.
    Fret(f32),
    Loaded(u8),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Voice {
    table: Table,
    follows_speed: bool,
    position: f64,
    /// The comb reads the table a second time, this much later, so it needs no delay line.
    comb_frames: f32,
    comb_depth: f32,
    shelves: [Option<ShelfFilter>; 2],
    /// Into the horizontal and the vertical loop.
    gains: [f32; 2],
    /// The level of a voice that is fading out.
    fade_level: Option<f32>,
}

impl Voice {
    pub fn new(
        table: Table,
        strike: &Strike,
        loop_frames: f32,
        shelves: [Shelf; 2],
        clock: &Clock,
    ) -> Self {
        Self {
            table,
            follows_speed: strike.follows_speed,
            position: 0.0,
            comb_frames: strike.point * loop_frames,
            comb_depth: strike.point_gain,
            shelves: shelves.map(|shelf| ShelfFilter::new(shelf, clock.rate())),
            gains: [strike.gain * strike.in_mix, strike.gain * (1.0 - strike.in_mix)],
            fade_level: None,
        }
    }

    pub fn fade_out(&mut self) {
        self.fade_level.get_or_insert(1.0);
    }

    /// Adds the rest of this period to the inputs of both planes. Returns whether more will follow.
    #[inline(always)]
    pub fn render(
        &mut self,
        inputs: &mut [Row; 2],
        model: &StringTables,
        sounds: &LoadedSounds,
        speed: f32,
        clock: &Clock,
    ) -> bool {
        let speed = if self.follows_speed { f64::from(speed) } else { 1.0 };
        let (samples, step) = match self.table {
            Table::Fret(semitones) => (&model.fret(semitones).excitation[..], speed),
            Table::Loaded(number) => {
                let Some(sound) = sounds.get(number) else { return false };
                (sound.samples(), speed * f64::from(sound.rate()) / f64::from(clock.rate()))
            }
        };
        let buffer = &mut [0.0; MAX_PERIOD];
        let comb_samples = f64::from(self.comb_frames) * step;
        add_table(buffer, samples, self.position, step, 0.5);
        add_table(buffer, samples, self.position - comb_samples, step, -0.5 * self.comb_depth);
        let buffer = &mut buffer[..clock.period() - clock.offset()];
        self.position += step * buffer.len() as f64;
        self.shelves.iter_mut().flatten().for_each(|shelf| shelf.run(buffer));
        if let Some(level) = &mut self.fade_level {
            let fall = 1.0 - clock.smoothing() / clock.period() as f32;
            for sample in &mut *buffer {
                *sample *= *level;
                *level *= fall;
            }
        }
        for (input, gain) in inputs.iter_mut().zip(self.gains) {
            let rest = &mut input.0[clock.offset()..];
            rest.iter_mut().zip(&*buffer).for_each(|(sum, sample)| *sum += gain * sample);
        }
        let reading = step > 0.0 && self.position - comb_samples < samples.len() as f64 + 2.0;
        let ringing = self.shelves.iter().flatten().any(|shelf| shelf.lowpass_output.abs() > 1e-7);
        (reading || ringing) && self.fade_level.is_none_or(|level| level > 1e-4)
    }
}

#[inline(always)]
fn add_table(out: &mut Window, samples: &[f32], position: f64, step: f64, gain: f32) {
    if step != 1.0 {
        for (index, sum) in out.iter_mut().enumerate() {
            *sum += gain * sample_at(samples, position + step * index as f64);
        }
        return;
    }
    // At the table's own speed the interpolator is a fixed filter, which the compiler vectorizes.
    let (first, fraction) = (position.floor() as isize - 1, (position - position.floor()) as f32);
    let mut points = [0.0; MAX_PERIOD + 3];
    let inside = (points.get_mut((-first).max(0) as usize..), samples.get(first.max(0) as usize..));
    if let (Some(points @ [_, ..]), Some(samples @ [_, ..])) = inside {
        let count = points.len().min(samples.len());
        points[..count].copy_from_slice(&samples[..count]);
    } else {
        return;
    }
    let mut weights = [0.0; 4];
    for (tap, weight) in weights.iter_mut().enumerate() {
        *weight = gain * lagrange(core::array::from_fn(|index| f32::from(index == tap)), fraction);
    }
    for (index, sum) in out.iter_mut().enumerate() {
        let early = weights[0] * points[index] + weights[1] * points[index + 1];
        *sum += early + (weights[2] * points[index + 2] + weights[3] * points[index + 3]);
    }
}

/// The value between samples, with silence before and after them.
#[inline]
fn sample_at(samples: &[f32], position: f64) -> f32 {
    let shifted = position + 2.0;
    if shifted < 0.0 {
        return 0.0;
    }
    let whole = shifted as usize;
    let sample = |back: usize| samples.get(whole.wrapping_sub(back)).copied().unwrap_or(0.0);
    lagrange([sample(3), sample(2), sample(1), sample(0)], (shifted - whole as f64) as f32)
}
