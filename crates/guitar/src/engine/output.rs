//! The last stage: highpass, formants, amplifier, impulse response, radiation, level and pan.

use core::f32::consts::TAU;

use fearless_simd::Simd;
use tirando_dsp::lanes::{Clock, Highpass, Lanes, MAX_WIDTH, Row, Smoothed};
use tirando_dsp::{DcBlocker, Filter};

use super::GuitarSettings;
use super::amplifier::Amplifier;
use super::formant::Formants;
use super::radiation::Radiation;
use super::sound::Response;
use crate::Echo;

/// The highpass removes the offset that fret changes and rattles leave in the loops. It takes 0.1 dB
/// from the low E.
const HIGHPASS_HERTZ: f32 = 12.0;

/// The filters whose state is small, and not on the heap.
#[derive(Clone, Debug)]
pub(super) struct OutputFilters {
    highpass: Highpass<2>,
    pub formants: Formants,
    amplifier: Amplifier,
}

#[derive(Clone, Debug)]
pub(super) struct Output {
    /// This period's mid and side signal, before and after the filters.
    pub mix: [Row; 2],
    filtered: [Row; 2],
    pub filters: OutputFilters,
    pub response: Option<Response>,
    pub response_mix: f32,
    response_share: Smoothed,
    pub radiation: Option<Radiation>,
    /// On the left and the right.
    gains: [Smoothed; 2],
}

impl Output {
    pub fn new(side: &[Echo], clock: &Clock) -> Self {
        let pole = 1.0 - TAU * HIGHPASS_HERTZ / clock.rate();
        Self {
            mix: [Row::ZERO; 2],
            filtered: [Row::ZERO; 2],
            filters: OutputFilters {
                highpass: Highpass::new(DcBlocker::with_pole(pole.into())),
                formants: Formants::default(),
                amplifier: Amplifier::new(clock),
            },
            response: None,
            response_mix: 1.0,
            response_share: Smoothed::default(),
            radiation: Radiation::new(side, clock),
            gains: Default::default(),
        }
    }

    /// Forgets its own settings.
    pub fn reset(&mut self) {
        self.filters.formants = Formants::default();
        self.response_mix = 1.0;
    }

    /// Starts from silence, with each smoothed setting at its target.
    pub fn restart(&mut self, settings: &GuitarSettings, clock: &Clock) {
        self.mix = [Row::ZERO; 2];
        self.filters.highpass.reset();
        self.filters.formants.restart(clock);
        self.filters.amplifier.restart(&settings.amp, clock);
        self.radiation.iter_mut().for_each(|radiation| radiation.restart(settings.width, clock));
        for channel in self.response.iter_mut().flat_map(|response| response.channels.iter_mut()) {
            channel.reset();
        }
        self.response_share = Smoothed::new(self.target_response_share());
        self.gains = settings.output_gains().map(Smoothed::new);
    }

    fn target_response_share(&self) -> f32 {
        if self.response.is_some() { self.response_mix } else { 0.0 }
    }

    /// How long the impulse response can be silent and then sound again.
    pub fn memory_frames(&self) -> u64 {
        self.response.as_ref().map_or(0, |response| response.frames as u64)
    }

    #[inline(always)]
    pub fn tick(&mut self, settings: &GuitarSettings, is_stopping: bool, clock: &Clock) {
        self.filters.formants.tick(clock);
        self.filters.amplifier.tick(&settings.amp, clock);
        if let Some(radiation) = &mut self.radiation {
            radiation.tick(settings.width, clock);
        }
        let gains = if is_stopping { [0.0; 2] } else { settings.output_gains() };
        self.response_share.tick(self.target_response_share(), clock);
        self.gains[0].tick(gains[0], clock);
        self.gains[1].tick(gains[1], clock);
    }

    /// Turns one step of the mix into left and right.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, left: &mut [f32], right: &mut [f32], clock: &Clock) {
        let (offset, frames, width) = (clock.offset(), left.len(), Lanes::<S>::LEN);
        let OutputFilters { highpass, formants, amplifier } = &mut self.filters;
        highpass.run(simd, &self.mix, &mut self.filtered, offset..offset + frames);
        formants.run(&mut self.filtered, offset..offset + frames);
        amplifier.run(simd, &mut self.filtered, frames, clock);
        if self.response.is_some() {
            self.convolve(offset, frames);
        }
        if let Some(radiation) = &mut self.radiation {
            radiation.run(simd, &mut self.filtered, frames, clock);
        }
        for register in 0..frames.div_ceil(width) {
            let (at, offset) = (register * width, offset + register * width);
            let mid = self.filtered[0].load(simd, offset);
            let side = self.filtered[1].load(simd, offset);
            store(self.gains[0].lanes(simd, offset) * (mid - side), &mut left[at..]);
            store(self.gains[1].lanes(simd, offset) * (mid + side), &mut right[at..]);
        }
    }

    /// This period's mid signal, before level and pan.
    #[inline(always)]
    pub fn mid(&self) -> &Row {
        &self.filtered[0]
    }

    fn convolve(&mut self, offset: usize, frames: usize) {
        let channels = self.response.iter_mut().flat_map(|response| response.channels.iter_mut());
        for (row, channel) in self.filtered.iter_mut().zip(channels) {
            for (offset, sample) in (offset..).zip(&mut row.0[offset..][..frames]) {
                *sample += self.response_share.at(offset) * (channel.tick(*sample) - *sample);
            }
        }
    }

    /// The largest sample of the step that has just been run, before level and pan.
    pub fn peak(&self, frames: usize, clock: &Clock) -> f32 {
        let samples = self.filtered.iter().flat_map(|row| &row.0[clock.offset()..][..frames]);
        samples.fold(0.0, |peak, sample| peak.max(sample.abs()))
    }
}

/// Stores as many of the lanes as there is room for.
#[inline(always)]
fn store<S: Simd>(lanes: Lanes<S>, out: &mut [f32]) {
    if out.len() >= Lanes::<S>::LEN {
        lanes.store(out);
    } else {
        let mut all = [0.0; MAX_WIDTH];
        lanes.store(&mut all);
        out.copy_from_slice(&all[..out.len()]);
    }
}
