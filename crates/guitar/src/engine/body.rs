//! The body's own sound: the knock of each pluck, and the two resonators.

use alloc::sync::Arc;
use core::f32::consts::PI;

use fearless_simd::Simd;
use tirando_dsp::interpolate::smoothstep;
use tirando_dsp::lanes::{
    Clock, Lanes, MAX_PERIOD, Resonance, ResonatorBank, Row, Smoothed, Window,
};

use super::tables::{BodyTables, Tables, band_hertz};
use crate::KNOCK_BANDS;
use crate::units::{self, SIXTY_DB};

/// The most knocks that ring at once. Beyond this the oldest, which is the faintest, is faded out.
const MAX_KNOCKS: usize = 24;

/// How hard the body is struck: a gain on each octave of the knock, and on each resonator.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct KnockGains {
    pub bands: [f32; KNOCK_BANDS],
    pub resonators: [f32; 2],
}

/// The `amplitude` of the string that knocks, and the greatest of any string.
#[derive(Clone, Copy, Debug)]
pub(super) struct Amplitudes {
    pub own: f32,
    pub greatest: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Knock {
    start_frame: u64,
    bands: [f32; KNOCK_BANDS],
}

#[derive(Clone, Debug)]
pub(super) struct Body {
    tables: Arc<BodyTables>,
    pub amplitude: f32,
    gain: Smoothed,
    /// What is heard, with each knock multiplied by the amplitude of its string.
    heard: Ringing,
    /// What shakes the idle strings: the same, over the greatest amplitude of any string. Their own
    /// amplitudes follow, and a gain that all strings have must not count twice. It is kept only
    /// while the two differ.
    felt: Option<Ringing>,
    shakes_strings: bool,
}

impl Body {
    pub fn new(tables: &Tables, clock: &Clock) -> Self {
        let resonances = tables.body.resonators.map(|mode| Resonance {
            hertz: mode.hertz,
            bandwidth_hertz: SIXTY_DB / (PI * mode.decay_seconds),
            amplitude: 1.0,
        });
        Self {
            tables: Arc::clone(&tables.body),
            amplitude: 1.0,
            gain: Smoothed::new(1.0),
            heard: Ringing::new(resonances, clock),
            felt: None,
            shakes_strings: tables.bridge.is_some(),
        }
    }

    /// Starts from silence, with each smoothed setting at its target.
    pub fn restart(&mut self, clock: &Clock) {
        self.gain = Smoothed::new(self.amplitude);
        self.heard = Ringing::new(self.resonators(), clock);
        self.felt = None;
    }

    pub fn resonators(&self) -> [Resonance; 2] {
        self.heard.resonators.settings()
    }

    pub fn set_resonators(&mut self, settings: [Resonance; 2]) {
        self.heard.resonators.set(settings);
        self.felt.iter_mut().for_each(|felt| felt.resonators.set(settings));
    }

    pub fn is_quiet(&self) -> bool {
        self.heard.is_quiet() && self.felt.is_none()
    }

    /// Starts a knock on this frame. `timbre` gives a further gain for each frequency in hertz.
    pub fn strike(
        &mut self,
        gains: &KnockGains,
        timbre: impl Fn(f32) -> f32,
        Amplitudes { own, greatest }: Amplitudes,
        clock: &Clock,
    ) {
        if greatest != 1.0 && self.shakes_strings && self.felt.is_none() {
            self.felt = Some(self.heard.clone());
        }
        if let Some(felt) = &mut self.felt {
            let share = if own < greatest { own / greatest } else { 1.0 };
            felt.strike(&self.tables, gains, |hertz| share * timbre(hertz), clock);
        }
        self.heard.strike(&self.tables, gains, |hertz| own * timbre(hertz), clock);
    }

    /// Renders the period that now starts.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, clock: &Clock) {
        self.gain.tick(self.amplitude, clock);
        for ringing in core::iter::once(&mut self.heard).chain(&mut self.felt) {
            ringing.tick(simd, &self.tables, clock);
        }
        self.felt.take_if(|felt| felt.is_quiet() && self.heard.is_quiet());
    }

    /// One register of its sound, from `offset` frames into the period.
    #[inline(always)]
    pub fn sound<S: Simd>(&self, simd: S, offset: usize) -> Lanes<S> {
        self.gain.lanes(simd, offset) * self.heard.sound.load(simd, offset)
    }

    /// As [`sound`](Self::sound), as the idle strings feel it.
    #[inline(always)]
    pub fn motion<S: Simd>(&self, simd: S, offset: usize) -> Lanes<S> {
        let ringing = self.felt.as_ref().unwrap_or(&self.heard);
        self.gain.lanes(simd, offset) * ringing.sound.load(simd, offset)
    }
}

/// The knocks and the resonators that are sounding. None of it is on the heap.
#[derive(Clone, Debug)]
struct Ringing {
    resonators: ResonatorBank<2>,
    /// This period's sound.
    sound: Row,
    /// The oldest first, with room for those that start within one period.
    knocks: [Knock; 2 * MAX_KNOCKS],
    knock_count: usize,
}

impl Ringing {
    fn new(resonances: [Resonance; 2], clock: &Clock) -> Self {
        Self {
            resonators: ResonatorBank::new(resonances, clock),
            sound: Row::ZERO,
            knocks: [Knock::default(); 2 * MAX_KNOCKS],
            knock_count: 0,
        }
    }

    fn is_quiet(&self) -> bool {
        self.knock_count == 0 && self.resonators.is_silent()
    }

    fn strike(
        &mut self,
        tables: &BodyTables,
        gains: &KnockGains,
        timbre: impl Fn(f32) -> f32,
        clock: &Clock,
    ) {
        let resonators = core::array::from_fn(|index| {
            let mode = tables.resonators[index];
            gains.resonators[index] * timbre(mode.hertz) * units::gain(mode.level_db)
        });
        self.resonators.strike(resonators, clock);
        let bands = core::array::from_fn(|band| gains.bands[band] * timbre(band_hertz(band)));
        match &mut self.knocks[..self.knock_count] {
            // The notes of a chord share one knock.
            [.., last] if last.start_frame == clock.frame() => {
                last.bands = core::array::from_fn(|band| last.bands[band] + bands[band]);
            }
            _ => {
                let Some(free) = self.knocks.get_mut(self.knock_count) else { return };
                *free = Knock { start_frame: clock.frame(), bands };
                self.knock_count += 1;
            }
        }
        let mut first_frames = [0.0; MAX_PERIOD];
        add_knock(&mut first_frames, tables, &bands, 0);
        let rest = &mut self.sound.0[clock.offset()..clock.period()];
        rest.iter_mut().zip(first_frames).for_each(|(sum, sample)| *sum += sample);
    }

    #[inline(always)]
    fn tick<S: Simd>(&mut self, simd: S, tables: &BodyTables, clock: &Clock) {
        let out = &mut [0.0; MAX_PERIOD];
        let age = |knock: &Knock| (clock.frame() - knock.start_frame) as usize;
        let knocks = &self.knocks[..self.knock_count];
        let ended = knocks.iter().take_while(|knock| age(knock) >= tables.frames).count();
        let dropped = ended.max(self.knock_count.saturating_sub(MAX_KNOCKS));
        if dropped > 0 {
            for knock in &knocks[ended..dropped] {
                add_knock(out, tables, &knock.bands, age(knock));
            }
            for (index, sample) in out.iter_mut().enumerate() {
                *sample *= 1.0 - smoothstep(index as i32 as f32 / clock.period() as f32);
            }
            self.knocks.copy_within(dropped..self.knock_count, 0);
            self.knock_count -= dropped;
        }
        for knock in &self.knocks[..self.knock_count] {
            add_knock(out, tables, &knock.bands, age(knock));
        }
        self.sound.0[..MAX_PERIOD].copy_from_slice(out);
        self.resonators.add_period(simd, &mut self.sound, clock);
    }
}

#[inline(always)]
fn add_knock(out: &mut Window, tables: &BodyTables, gains: &[f32; KNOCK_BANDS], age: usize) {
    let mut sums = *out;
    for (table, &gain) in tables.bands.iter().zip(gains) {
        if let Some(values) = table.get(age..).and_then(<[f32]>::first_chunk::<MAX_PERIOD>) {
            for index in 0..MAX_PERIOD {
                sums[index] += gain * values[index];
            }
        }
    }
    *out = sums;
}
