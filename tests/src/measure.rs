//! Measurements of sound that owe nothing to the model.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

/// A mono signal and its rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// The samples.
    pub samples: Vec<f32>,
    /// Samples a second.
    pub rate: u32,
}

/// The frequency of a MIDI pitch.
pub fn hertz(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

/// How far one frequency lies above another.
pub fn cents(hertz: f64, reference: f64) -> f64 {
    1200.0 * (hertz / reference).log2()
}

fn decibels(power: f64) -> f64 {
    10.0 * (power + 1e-30).log10()
}

impl Clip {
    /// Its length in seconds.
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }

    /// The part between two times in seconds.
    pub fn part(&self, start: f64, end: f64) -> Self {
        let frame = |seconds: f64| (seconds * f64::from(self.rate)).round() as usize;
        Self { samples: self.samples[frame(start)..frame(end)].to_vec(), rate: self.rate }
    }

    /// What is left when another clip is taken from it.
    pub fn minus(&self, other: &Self) -> Self {
        Self {
            samples: self.samples.iter().zip(&other.samples).map(|(a, b)| a - b).collect(),
            rate: self.rate,
        }
    }

    /// The largest sample, or NaN if one is.
    pub fn peak(&self) -> f32 {
        self.samples.iter().map(|sample| sample.abs()).max_by(f32::total_cmp).unwrap_or(0.0)
    }

    /// The mean square in decibels.
    pub fn level_db(&self) -> f64 {
        let sum: f64 = self.samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
        decibels(sum / self.samples.len() as f64)
    }

    /// The samples under a Hann window, or under a power of one, which has lower skirts.
    fn windowed(&self, power: i32) -> Vec<f64> {
        let window = |index| {
            (0.5 - 0.5 * (TAU * index as f64 / self.samples.len() as f64).cos()).powi(power)
        };
        self.samples
            .iter()
            .enumerate()
            .map(|(index, &sample)| f64::from(sample) * window(index))
            .collect()
    }

    /// The power in each bin, and the width of a bin.
    fn spectrum(&self, window_power: i32, padding: usize) -> (Vec<f64>, f64) {
        let mut input = self.windowed(window_power);
        input.resize((padding * input.len()).next_power_of_two(), 0.0);
        let fft = RealFftPlanner::new().plan_fft_forward(input.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut input, &mut bins).expect("the buffers have the plan's sizes");
        (bins.iter().map(|bin| bin.norm_sqr()).collect(), f64::from(self.rate) / input.len() as f64)
    }

    /// The frequency of the highest spectral peak within `width` hertz of `hertz`.
    pub fn peak_near(&self, hertz: f64, width: f64) -> f64 {
        let (powers, bin_hertz) = self.spectrum(1, 4);
        let bins = ((hertz - width) / bin_hertz).max(1.0) as usize
            ..=((hertz + width) / bin_hertz) as usize;
        let top =
            bins.max_by(|&a, &b| powers[a].total_cmp(&powers[b])).expect("a bin in the range");
        let [left, middle, right] = [top - 1, top, top + 1].map(|bin| decibels(powers[bin]));
        (top as f64 + (0.5 * (left - right) / (left - 2.0 * middle + right)).clamp(-1.0, 1.0))
            * bin_hertz
    }

    /// How many cents the strongest partial within 5 % of a MIDI pitch lies above that pitch.
    pub fn cents_from(&self, pitch: f64) -> f64 {
        cents(self.peak_near(hertz(pitch), 0.05 * hertz(pitch)), hertz(pitch))
    }

    /// The amplitude in decibels of the sine at this frequency.
    pub fn partial_db(&self, hertz: f64) -> f64 {
        let (turn_im, turn_re) = (TAU * hertz / f64::from(self.rate)).sin_cos();
        let turn = |(re, im): (f64, f64), sample| {
            (re * turn_re - im * turn_im + sample, re * turn_im + im * turn_re)
        };
        let (re, im) = self.windowed(1).into_iter().fold((0.0, 0.0), turn);
        decibels((re * re + im * im) * (4.0 / self.samples.len() as f64).powi(2))
    }

    /// The time in which the sine at this frequency falls by 60 dB, from the clip's two halves.
    pub fn decay_seconds(&self, hertz: f64) -> f64 {
        let half = 0.5 * self.seconds();
        let (first, second) = self.samples.split_at(self.samples.len() / 2);
        let level =
            |samples: &[f32]| Self { samples: samples.to_vec(), rate: self.rate }.partial_db(hertz);
        60.0 * half / (level(first) - level(second))
    }

    /// The energy that is more than 25 Hz from every multiple of a fundamental, against the whole.
    pub fn share_between_partials_db(&self, fundamental: f64) -> f64 {
        let (powers, bin_hertz) = self.spectrum(3, 1);
        let is_between = |bin: usize| {
            let multiple = bin as f64 * bin_hertz / fundamental;
            (multiple - multiple.round()).abs() * fundamental > 25.0
        };
        let between = powers.iter().enumerate().filter(|(bin, _)| is_between(*bin));
        decibels(between.map(|(_, power)| power).sum::<f64>() / powers.iter().sum::<f64>())
    }

    /// The energy above a frequency, in decibels against the whole.
    pub fn share_above_db(&self, hertz: f64) -> f64 {
        let (powers, bin_hertz) = self.spectrum(2, 1);
        let above: f64 = powers[(hertz / bin_hertz) as usize..].iter().sum();
        decibels(above / powers.iter().sum::<f64>())
    }
}
