//! The guitar: Hiipakka's model of chapter 4, composed of `tirando-dsp` blocks.
//!
//! Start with [`signal_path`], which shows how a frame is computed. [`schedule`] cuts a block into
//! steps and runs the control ticks between them, and [`apply`] carries out commands.

mod ahead;
mod amplifier;
mod apply;
mod body;
mod bridge;
mod bypass;
mod coupling;
mod feedback;
mod formant;
mod guitar;
mod loops;
mod mix;
mod output;
mod pickups;
mod radiation;
mod read_back;
mod schedule;
mod seek;
mod settings;
mod signal_path;
mod silence;
mod sound;
mod string;
mod strokes;
mod tables;
#[cfg(test)]
mod tests;

use alloc::sync::Arc;

pub use guitar::{BuildError, Guitar};
pub use sound::{Response, Sound};
use tirando_dsp::Noise;
use tirando_dsp::lanes::Clock;

use body::Body;
use bridge::BridgeJunction;
use bypass::Bypass;
use coupling::Coupling;
use feedback::Feedback;
use loops::{LoopFilters, Waves};
use output::Output;
use pickups::Electronics;
use settings::GuitarSettings;
use silence::SilenceDetector;
use sound::LoadedSounds;
use string::GuitarString;
use strokes::Strokes;
use tables::Tables;

#[cfg(target_os = "none")]
use crate::bare::*;

/// All state of a guitar.
#[derive(Clone, Debug)]
struct Engine {
    tables: Arc<Tables>,
    sounds: LoadedSounds,
    settings: GuitarSettings,
    clock: Clock,
    random: Noise,
    strokes: Strokes,
    silence: SilenceDetector,
    // The blocks of the signal path, in its order.
    strings: Vec<GuitarString>,
    loop_filters: LoopFilters,
    waves: Waves,
    bridge: Option<BridgeJunction>,
    coupling: Coupling,
    feedback: Feedback,
    body: Body,
    electronics: Option<Electronics>,
    output: Output,
}

impl Engine {
    fn new(tables: Tables, clock: Clock, seed: u64) -> Self {
        let settings = GuitarSettings::new(&tables);
        let lowest = tables.strings.iter().map(|string| string.open_pitch).fold(f32::MAX, f32::min);
        let longest_period = tables::period(lowest, clock.rate());
        let strings = tables.strings.iter().enumerate();
        Self {
            sounds: LoadedSounds::default(),
            settings,
            random: Noise::new(seed),
            strokes: Strokes::default(),
            silence: SilenceDetector::Silent,
            strings: strings
                .map(|(index, model)| {
                    GuitarString::new(index, model, &settings, longest_period, &clock)
                })
                .collect(),
            loop_filters: LoopFilters::new(tables.loop_kind),
            waves: Waves::SILENT,
            bridge: tables.bridge.clone(),
            coupling: Coupling::new(&tables),
            feedback: Feedback::new(&clock),
            body: Body::new(&tables, &clock),
            electronics: settings.electronics(&tables, &clock),
            output: Output::new(&tables.side, &clock),
            tables: Arc::new(tables),
            clock,
        }
    }

    /// Forgets all sound and every setting without allocating. Loaded sounds stay.
    fn reset(&mut self, seed: u64) {
        self.clock = Clock::new(self.clock.rate() as u32);
        self.settings = GuitarSettings::new(&self.tables);
        self.strokes = Strokes::default();
        self.feedback.reset();
        self.random = Noise::new(seed);
        self.silence = SilenceDetector::Silent;
        self.strings.iter_mut().for_each(|string| string.reset(&self.settings));
        self.coupling = Coupling::new(&self.tables);
        self.body = Body::new(&self.tables, &self.clock);
        self.output.reset();
    }

    /// Must come before anything that excites the guitar. After silence it empties every block and
    /// snaps each smoothed setting to its target, so that none is still moving when the sound starts.
    fn wake(&mut self) {
        let was_silent = self.silence.is_silent() || self.silence.is_stopping();
        self.silence = SilenceDetector::Sounding;
        if was_silent {
            for string in &mut self.strings {
                string.wake(&mut self.loop_filters, &self.clock);
            }
            self.feedback.restart(&self.clock);
            self.restart_shared_blocks();
        }
    }

    /// Empties the blocks that the sound of all strings passes through.
    fn restart_shared_blocks(&mut self) {
        self.bridge.iter_mut().for_each(BridgeJunction::restart);
        self.coupling.restart(self.settings.sympathy);
        self.body.restart(&self.clock);
        self.electronics = self.settings.electronics(&self.tables, &self.clock);
        self.output.restart(&self.settings, &self.clock);
    }
}
