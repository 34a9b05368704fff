//! What sets a string and the body going, and the excitation that results.

use fearless_simd::Simd;
use tirando_dsp::lanes::{Clock, Lanes, Row, Window};

use super::voice::{Shelf, Table, Voice};
use super::{GuitarString, LoadedSounds, StringTables, Work};
use crate::engine::body::{Amplitudes, Body};
use crate::engine::tables::band_hertz;
use crate::{KNOCK_BANDS, units};

/// The excitations that can run into one string at once.
const VOICES: usize = 4;

/// Above this frequency a soft finger takes from the spectrum, and a hard one adds to it.
const BRIGHTNESS_HERTZ: f32 = 700.0;

/// The bands of the knock above this frequency are the click of the nail or plectrum.
const CLICK_HERTZ: f32 = 1000.0;

/// A pluck, or any other touch that excites a string.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Strike {
    pub gain: f32,
    /// The gain of a treble shelf.
    pub brightness_db: f32,
    /// The timbre filter, as in [`PluckShape`](crate::StringCommand::PluckShape).
    pub shape: f32,
    /// Where the string is struck, as a share of its length, and the depth of that place's comb.
    pub point: f32,
    pub point_gain: f32,
    /// The share that goes to the horizontal plane.
    pub in_mix: f32,
    pub wavetable: u8,
    /// Whether the table is read at the string's `wavetable_speed`.
    pub follows_speed: bool,
    /// The gain on the body's knock, and the further gain on its highest bands.
    pub knock_gain: f32,
    pub click_gain: f32,
    /// A further gain on each band, by chance.
    pub knock_bands: [f32; KNOCK_BANDS],
}

impl Strike {
    /// Multiplies the string's note, and leaves the knock as it is.
    pub fn scale_note(&mut self, gain: f32) {
        self.gain *= gain;
        self.knock_gain /= gain;
    }

    /// Its timbre filter and its treble shelf, for a note of this frequency.
    pub(super) fn shelves(&self, hertz: f32) -> [Shelf; 2] {
        let treble = units::gain(self.brightness_db.clamp(-60.0, 24.0));
        [Shelf::from_shape(self.shape), Shelf::new(BRIGHTNESS_HERTZ.max(1.5 * hertz), treble)]
    }
}

/// All that is running into a string's two loops.
#[derive(Clone, Debug)]
pub(in crate::engine) struct Excitation {
    /// The newest first.
    voices: [Option<Voice>; VOICES],
    /// This period's input to each plane, which is valid while `active`.
    inputs: [Row; 2],
    active: bool,
}

impl Excitation {
    pub const NONE: Self = Self { voices: [None; VOICES], inputs: [Row::ZERO; 2], active: false };

    #[inline(always)]
    pub fn is_active(&self) -> bool {
        self.active
    }

    pub fn stop(&mut self) {
        self.voices = [None; VOICES];
        self.active = false;
    }

    pub fn fade_out(&mut self) {
        self.voices.iter_mut().flatten().for_each(Voice::fade_out);
    }

    /// Renders the period that now starts.
    #[inline(always)]
    pub fn tick(&mut self, model: &StringTables, sounds: &LoadedSounds, speed: f32, clock: &Clock) {
        if self.active {
            self.inputs = [Row::ZERO; 2];
            self.active = self.voices.iter().any(Option::is_some);
            for slot in &mut self.voices {
                if let Some(voice) = slot
                    && !voice.render(&mut self.inputs, model, sounds, speed, clock)
                {
                    *slot = None;
                }
            }
        }
    }

    /// Adds one step to the waves of both planes.
    #[inline(always)]
    pub fn add_to<S: Simd>(&self, simd: S, planes: &mut [Window; 2], frames: usize, clock: &Clock) {
        if self.active {
            for (wave, input) in planes.iter_mut().zip(&self.inputs) {
                for at in (0..frames).step_by(Lanes::<S>::LEN) {
                    let sum =
                        Lanes::load(simd, &wave[at..]) + input.load(simd, clock.offset() + at);
                    sum.store(&mut wave[at..]);
                }
            }
        }
    }
}

impl GuitarString {
    /// Starts an excitation of this string, and the body's knock, on this frame.
    pub fn strike(
        &mut self,
        strike: &Strike,
        body: &mut Body,
        greatest_amplitude: f32,
        sounds: &LoadedSounds,
        clock: &Clock,
    ) {
        let length = self.loops[0].length();
        let shelves = strike.shelves(clock.rate() / length);
        let table = match strike.wavetable {
            0 => Table::Fret(
                self.interval(0, clock) + (self.model.open_pitch - self.sounding_model.open_pitch),
            ),
            number if sounds.get(number).is_some() => Table::Loaded(number),
            number => Table::Fret(number.into()),
        };
        let mut voice = Voice::new(table, strike, length, shelves, clock);

        self.request(Work::Move);
        self.power_schedule.measure_often();
        let Excitation { voices, inputs, active } = &mut self.excitation;
        if !core::mem::replace(active, true) {
            *inputs = [Row::ZERO; 2];
        }
        if voice.render(inputs, &self.sounding_model, sounds, self.settings.wavetable_speed, clock)
        {
            // The oldest voice fades out, to make room for the next one.
            voices.rotate_right(1);
            voices[0] = Some(voice);
            voices.last_mut().into_iter().flatten().for_each(Voice::fade_out);
        }

        // A loaded sound is taken to include a body already.
        if matches!(table, Table::Fret(_)) {
            let mut gains = self.note(clock).knock;
            for (band, gain) in gains.bands.iter_mut().enumerate() {
                *gain *= strike.knock_bands[band];
                *gain *= if band_hertz(band) > CLICK_HERTZ { strike.click_gain } else { 1.0 };
            }
            let level = strike.gain * strike.knock_gain * self.model.gain;
            let timbre = |hertz| level * shelves[0].gain_at(hertz) * shelves[1].gain_at(hertz);
            let amplitudes =
                Amplitudes { own: self.settings.amplitude, greatest: greatest_amplitude };
            body.strike(&gains, timbre, amplitudes, clock);
        }
    }
}
