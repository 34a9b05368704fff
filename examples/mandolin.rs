//! A mandolin, built in SIMD lanes from the public blocks of `tirando-dsp` alone. It has four courses
//! of two slightly mistuned strings, and writes a tremolo melody over a chord to `mandolin.wav`.
//!
//! ```toml
//! [dependencies]
//! fearless_simd = "1.3"
//! tirando-dsp = { version = "0.1", features = ["wav"] }
//! ```

use std::error::Error;

use fearless_simd::Simd;
use tirando_dsp::lanes::{
    Clock, DelayLine, FilterBank, Highpass, InstructionSet, Lanes, MAX_PERIOD, MovingTap,
    Resonance, ResonatorBank, Row, Window, map_frames,
};
use tirando_dsp::wav::{Format, WavDrain};
use tirando_dsp::{Allpass, DcBlocker, Dispersion, Drain, Linear, OnePole};

const RATE: u32 = 48_000;

/// E5, A4, D4 and G3. The two strings of a course are this far above and below its pitch.
const COURSES: [f64; 4] = [76.0, 69.0, 62.0, 55.0];
const MISTUNING_SEMITONES: f64 = 0.012;
const STRINGS: usize = 8;

/// The air and top modes of a small carved body.
const BODY: [Resonance; 2] = [
    Resonance { hertz: 280.0, bandwidth_hertz: 18.0, amplitude: 0.05 },
    Resonance { hertz: 470.0, bandwidth_hertz: 30.0, amplitude: 0.04 },
];

struct MandolinString {
    line: DelayLine,
    tap: MovingTap,
    /// The loop's length, and the part of it that the tap and its allpass must give.
    period: f32,
    delay: f32,
    /// The frames since the last pluck.
    age: f32,
}

impl MandolinString {
    /// The force of a string that is released a seventh of its length from the bridge: one period
    /// of a pulse wave, which the loop then repeats.
    fn next_excitation(&mut self) -> f32 {
        self.age += 1.0;
        match self.age / self.period {
            ..0.143 => 0.09,
            ..1.0 => -0.015,
            // This keeps the filters' states from decaying into denormal numbers.
            _ => 1e-15,
        }
    }
}

struct Mandolin {
    clock: Clock,
    strings: [MandolinString; STRINGS],
    tuning: FilterBank<Allpass<f32>>,
    loss: FilterBank<OnePole<f32>>,
    stiffness: FilterBank<Dispersion<f32, 2>>,
    body: ResonatorBank<2>,
    highpass: Highpass<1>,
}

impl Mandolin {
    fn new() -> Self {
        let clock = Clock::new(RATE);
        let string = |_| MandolinString {
            line: DelayLine::new(300, 300),
            tap: MovingTap::new(100.0),
            period: 100.0,
            delay: 100.0,
            age: f32::INFINITY,
        };
        let mut mandolin = Self {
            strings: std::array::from_fn(string),
            tuning: FilterBank::default(),
            loss: FilterBank::default(),
            stiffness: FilterBank::default(),
            body: ResonatorBank::new(BODY, &clock),
            highpass: Highpass::new(DcBlocker::new(40.0 / f64::from(RATE))),
            clock,
        };
        (0..COURSES.len()).for_each(|course| mandolin.fret(course, 0));
        mandolin
    }

    fn fret(&mut self, course: usize, fret: u8) {
        for (lane, sign) in [(2 * course, -1.0), (2 * course + 1, 1.0)] {
            let pitch = COURSES[course] + f64::from(fret) + sign * MISTUNING_SEMITONES;
            let hertz = 440.0 * ((pitch - 69.0) / 12.0).exp2();
            let frequency = hertz / f64::from(RATE);
            // The gain of one round trip, for a partial that falls by 60 dB in so many seconds.
            let gain = |seconds: f64| 1e-3_f64.powf(1.0 / (hertz * seconds));
            let loss = OnePole::with_gains((frequency, gain(2.5)), (0.1, gain(0.5)));
            let stiffness = Dispersion::new(-0.3);
            self.loss.set(lane, loss);
            self.stiffness.set(lane, stiffness);
            let filters_delay = loss.phase_delay(frequency) + stiffness.phase_delay(frequency);
            let string = &mut self.strings[lane];
            string.period = frequency.recip() as f32;
            string.delay = (frequency.recip() - filters_delay) as f32;
        }
    }

    /// The plectrum damps what is ringing, and meets the second string 2 ms after the first.
    fn pluck(&mut self, course: usize) {
        for (string, age) in self.strings[2 * course..].iter_mut().zip([0.0, -96.0]) {
            string.age = age;
        }
        self.body.strike([1.0; 2], &self.clock);
    }

    /// Renders one control period.
    #[inline(always)]
    fn render_period<S: Simd>(&mut self, simd: S) -> Window {
        for (lane, MandolinString { line, tap, period, delay, .. }) in
            self.strings.iter_mut().enumerate()
        {
            if !tap.is_fading() {
                tap.jump_to(*delay, &self.clock);
            } else {
                tap.glide_to(*delay, &self.clock);
            }
            tap.tune(*period, line, &mut self.tuning, lane, &self.clock);
        }
        let (mut mix, mut output) = ([Row::ZERO], [Row::ZERO]);
        self.body.add_period(simd, &mut mix[0], &self.clock);
        // No step may be longer than the shortest loop.
        let longest = self.strings.iter().map(|string| string.tap.max_step()).min().unwrap_or(1);
        let mut done = 0;
        while done < MAX_PERIOD {
            let frames = longest.min(MAX_PERIOD - done);
            self.render_step(simd, &mut mix[0].0[done..][..frames]);
            self.clock.advance(frames);
            done += frames;
        }
        self.highpass.run(simd, &mix, &mut output, 0..MAX_PERIOD);
        std::array::from_fn(|frame| output[0].0[frame])
    }

    /// Reads each line, filters all strings at once, and writes each line again.
    #[inline(always)]
    fn render_step<S: Simd>(&mut self, simd: S, mix: &mut [f32]) {
        let [mut scratch, mut waves] = [[[0.0; MAX_PERIOD]; STRINGS]; 2];
        let mut inputs = [&[0.0; MAX_PERIOD]; STRINGS];
        for ((input, string), scratch) in inputs.iter_mut().zip(&self.strings).zip(&mut scratch) {
            *input = string.tap.read(simd, &string.line, mix.len(), scratch, &self.clock);
        }
        let groups = inputs.chunks(Lanes::<S>::LEN).zip(waves.chunks_mut(Lanes::<S>::LEN));
        for (group, (inputs, waves)) in groups.enumerate() {
            let mut tuning = self.tuning.load(simd, group);
            let mut loss = self.loss.load(simd, group);
            let mut stiffness = self.stiffness.load(simd, group);
            map_frames(simd, inputs, waves, mix.len(), |input| {
                tuning.advance_ramps();
                stiffness.step(loss.step(tuning.step(input)))
            });
            self.tuning.store(group, tuning);
            self.loss.store(group, loss);
            self.stiffness.store(group, stiffness);
        }
        for (string, wave) in self.strings.iter_mut().zip(waves) {
            for (frame, sum) in mix.iter_mut().enumerate() {
                let (age, excitation) = (string.age, string.next_excitation());
                let sample = match age {
                    ..0.0 => wave[frame],
                    _ if age < string.period => 0.3 * wave[frame] + excitation,
                    _ => wave[frame] + excitation,
                };
                string.line.next_frames()[frame] = sample;
                *sum += sample;
            }
            string.line.advance(mix.len());
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    /// Control periods between two strokes of the tremolo, and strokes for each note.
    const STROKE_PERIODS: usize = 60;
    const NOTE_STROKES: usize = 8;
    const MELODY_FRETS: [u8; 6] = [3, 7, 5, 2, 0, 3];

    let mut file = WavDrain::create("mandolin.wav", RATE, 1, Format::I24)?;
    let mut mandolin = Mandolin::new();
    mandolin.fret(1, 2);
    for stroke in 0..(MELODY_FRETS.len() + 3) * NOTE_STROKES {
        if let Some(&fret) = MELODY_FRETS.get(stroke / NOTE_STROKES) {
            mandolin.fret(0, fret);
            mandolin.pluck(0);
            if stroke % (2 * NOTE_STROKES) < 3 {
                mandolin.pluck(3 - stroke % NOTE_STROKES);
            }
        }
        for _ in 0..STROKE_PERIODS {
            let level = InstructionSet::best().level();
            file.put_all(&fearless_simd::dispatch!(level, simd => mandolin.render_period(simd)));
        }
    }
    Ok(file.finish()?)
}
