//! Fits an instrument to takes: predicts every note, renders it, measures it and corrects it.

use rayon::prelude::*;
use tirando_guitar::{Echo, Instrument, KNOCK_BANDS};

use super::{
    brightness::{self, BandSpectrum},
    knock::{self, Knock},
    modes,
    note_fit::{NoteFit, TUNING_SECONDS},
    partial_model::PartialModel,
    pickups,
    planes::{Planes, SEPARATE_DECAYS},
    pluck_point, recorded_attack,
    target::Target,
};
use crate::analysis::{
    onset,
    spectrum::{db, line, median, power},
};
use crate::calibrate::comb::POINT_GAIN;
use crate::calibrate::error::CalibrationError;
use crate::calibrate::note_renderer::{NoteRenderer, RATE, loudness_db, peak_db};
use crate::calibrate::options::Options;
use crate::calibrate::regression::Position;
use crate::calibrate::survey::{
    Survey, attack, bridge,
    measurement::{DECAY_SECONDS, Measurement},
    residual,
    string_fit::StringFit,
};
use crate::calibrate::take::Take;
use crate::calibrate::tuning::{RecordedTuning, hertz_of};
use crate::calibrate::warning::Warning;

/// Every string gets notes up to this fret.
const FRETS: f32 = 21.0;
/// How often every note is rendered, measured and corrected.
const ROUNDS: usize = 3;
/// The peak of one note. A chord of six then just fits full scale.
const PEAK: f64 = 0.19;
/// How far any note may peak above `PEAK`.
const HEADROOM_DB: f64 = 2.0;
/// What a doubling of dynamics adds to the level, unless the file names give dynamics. This is our
/// choice: the seven steps from ppp to fff then span 28 dB.
const STEP_DB: f32 = 4.0;
/// What such a step adds to the high partials: 0.73 dB for each decibel, as measured on a Gretsch.
const BRIGHTNESS_STEP_DB: f32 = 2.9;
/// A wider recording is narrowed to this gain of its side signal, where left and right are unrelated.
const MAX_SIDE_GAIN: f64 = 0.9;

pub(crate) struct Fitter<'a> {
    survey: &'a Survey<'a>,
    tuning: &'a RecordedTuning,
    takes: &'a [Take],
    strings: Vec<StringFit>,
    notes: Vec<NoteFit>,
    options: &'a Options,
    /// The instrument without its notes.
    base: Instrument,
}

impl<'a> Fitter<'a> {
    /// `progress` receives the share of this work that is done.
    pub fn build(
        survey: &'a Survey,
        options: &'a Options,
        progress: impl Fn(f64),
    ) -> Result<Instrument, CalibrationError> {
        let &Survey { tuning, takes, .. } = survey;
        let model = PartialModel::fit(survey);
        progress(0.15);
        let string = |string| StringFit::measure(string, tuning, takes, &survey.measurements);
        let strings: Vec<StringFit> = tuning.strings().map(string).collect();
        let base = base(survey, &strings);
        let mut fitter = Self { survey, tuning, takes, strings, notes: Vec::new(), options, base };
        fitter.predict(&model);
        fitter.fit_dynamics(&model);
        progress(0.3);
        for round in 1..=ROUNDS {
            fitter.correct(round < ROUNDS)?;
            progress(0.3 + 0.5 * round as f64 / ROUNDS as f64);
        }
        fitter.fit_knock()?;
        progress(0.95);
        fitter.fit_attack()?;
        fitter.even_brightness()?;
        fitter.even_loudness()?;
        fitter.tune()?;
        let mut instrument = fitter.instrument();
        if options.excitations && !survey.is_direct {
            fitter.add_excitations(&mut instrument);
        }
        Ok(instrument)
    }

    /// The pitches that a string gets notes for: its frets, and any takes beyond them.
    fn pitches(&self, string: u8) -> impl Iterator<Item = f32> + use<> {
        let open = self.tuning.open(string);
        let own = self.takes.iter().filter(|take| take.string == string).map(|take| take.pitch);
        let (low, high) =
            own.fold((open, open + FRETS), |(low, high), p| (low.min(p), high.max(p)));
        ((low - open) as i32..=(high - open) as i32).map(move |fret| open + fret as f32)
    }

    fn note(&self, string: u8, pitch: f32) -> Option<&NoteFit> {
        self.notes.iter().find(|note| note.position == self.tuning.position(string, pitch))
    }

    /// Makes a first version of every note from the regression.
    fn predict(&mut self, model: &PartialModel) {
        let tuning = self.tuning;
        let on = |string| self.pitches(string).map(move |pitch| tuning.position(string, pitch));
        let positions: Vec<Position> = tuning.strings().flat_map(on).collect();
        let fit = |position: &Position| self.strings[usize::from(position.string) - 1];
        let targets = |position: &Position| {
            model.targets(*position, fit(position).inharmonicity(position.fret))
        };
        let targets: Vec<_> = positions.par_iter().map(targets).collect();
        let points = if self.survey.is_direct {
            // The notes that were recorded show the pickup best.
            let recorded = positions.iter().zip(&targets).filter(|(position, _)| {
                self.takes
                    .iter()
                    .any(|take| (take.string, take.pitch) == (position.string, position.pitch))
            });
            let (at, notes): (Vec<Position>, Vec<_>) =
                recorded.map(|(at, note)| (*at, note.clone())).unzip();
            let found = pickups::find(self.options.pickup.flatten(), tuning.is_bass(), &at, &notes);
            self.base.pickups = Some(found);
            pluck_point::find(&positions, &pickups::without_comb(&found, &positions, &targets))
        } else {
            pluck_point::find(&positions, &targets)
        };
        let separate = if self.options.partial_decays { SEPARATE_DECAYS } else { 0 };
        let note = |((position, targets), point): ((Position, Vec<Target>), f64)| {
            let (fit, string) =
                (fit(&position), &self.base.strings[usize::from(position.string) - 1]);
            let loss = |target: &Target| {
                bridge::loss(self.base.bridge.as_ref(), string, position.pitch, target.hertz)
            };
            let planes = Planes::choose(
                &targets,
                targets.iter().map(loss).collect(),
                fit.detune_cents,
                separate,
            );
            NoteFit::new(position, targets, point, fit.inharmonicity(position.fret), planes)
        };
        self.notes = positions.into_par_iter().zip(targets).zip(points).map(note).collect();
    }

    /// Measures the steps of level and brightness, if the file names give several dynamics.
    fn fit_dynamics(&mut self, model: &PartialModel) {
        let takes = || self.survey.positions.iter().zip(&self.survey.measurements);
        let levels = takes()
            .map(|(position, measured)| (f64::from(position.dynamic), measured.level_db, 1.0));
        let Some((_, step_db)) = line(levels) else { return };
        // Less than this means that the files were normalized.
        if step_db > 1.0 {
            self.base.pluck.step_db = step_db.clamp(2.0, 7.0) as f32;
        }
        let steps = takes()
            .map(|(&position, _)| model.brightness_step_db(Position { take: None, ..position }));
        self.base.pluck.step_brightness_db = median(steps).unwrap_or(0.0).clamp(0.5, 8.0) as f32;
    }

    /// Renders every note, and corrects its levels and, if asked, its decay rates.
    fn correct(&mut self, with_decay: bool) -> Result<(), CalibrationError> {
        let renderer = NoteRenderer::new(&self.instrument(), RATE)?;
        self.notes.par_iter_mut().for_each(|note| {
            let seconds = if with_decay { DECAY_SECONDS + 0.05 } else { 0.6 };
            let sound = renderer.play(note.position.string, note.position.pitch, seconds);
            note.correct(from_onset(&sound), RATE.into(), with_decay);
        });
        Ok(())
    }

    /// This comes last, since every change to a note's partials also changes its glide.
    fn tune(&mut self) -> Result<(), CalibrationError> {
        let renderer = NoteRenderer::new(&self.instrument(), RATE)?;
        self.notes.par_iter_mut().for_each(|note| {
            let sound =
                renderer.play(note.position.string, note.position.pitch, TUNING_SECONDS.end);
            note.tune(&sound, RATE.into());
        });
        Ok(())
    }

    /// Fits the body's modes and noise to what the takes have and the rendered strings lack.
    fn fit_knock(&mut self) -> Result<(), CalibrationError> {
        let Survey { positions, measurements, response, prior, .. } = self.survey;
        let renderer = NoteRenderer::new(&self.instrument(), RATE)?;
        let modes::Peaks { modes, lingering } = modes::find(response);
        // What rings on in a direct recording is hum.
        let modes = if self.survey.is_direct { Vec::new() } else { modes };
        let (ringing, lingering) = (modes::ring(&modes), modes::ring(&lingering));
        let cells = |(take, measured): (&Take, &Measurement)| {
            let Some(note) = self.note(take.string, take.pitch) else { return Vec::new() };
            let sound = renderer.play(note.position.string, take.pitch, residual::SECONDS + 0.1);
            let (bare, gain) = (from_onset(&sound).iter(), power(-0.5 * note.gain_db));
            // The open strings are added, or else a band of noise would grow to imitate them.
            let strings: Vec<f64> = bare.zip(&lingering).map(|(a, b)| gain * a + b).collect();
            knock::cells(take, measured.level_db, (&strings, &note.series()), &ringing)
        };
        let cells: Vec<_> = self.takes.par_iter().zip(measurements).map(cells).collect();
        let knock = Knock::fit(modes, &cells, positions, prior);
        self.notes.iter_mut().for_each(|note| note.knock_db = knock.gains_db(note.position, prior));
        self.base.body = knock.body;
        if self.survey.warnings.contains(&Warning::Reverberation) {
            let excess_db = response.reverberation_db().unwrap_or(0.0) as f32;
            self.base.body.modes.iter_mut().for_each(|mode| mode.level_db -= excess_db);
            self.base.body.noise.iter_mut().for_each(|band| band.level_db -= excess_db);
        }
        let lowest = self.tuning.open_pitches.iter().copied().fold(f32::MAX, f32::min);
        let lowest_hertz = hertz_of(lowest.into()) as f32;
        modes::choose_resonators(&mut self.base.body, lowest_hertz);
        if !self.survey.is_direct {
            modes::separate_room(&mut self.base.body, lowest_hertz);
            self.base.body.side = side(self.takes);
        }
        Ok(())
    }

    /// Chooses the `scatter_seconds` with which the notes rise as fast as the takes.
    fn fit_attack(&mut self) -> Result<(), CalibrationError> {
        let error = |scatter_seconds: f32| {
            let mut instrument = self.instrument();
            instrument.pluck.scatter_seconds = scatter_seconds;
            let renderer = NoteRenderer::new(&instrument, RATE)?;
            let errors = self.takes.iter().filter(|take| !take.is_clipped()).map(|take| {
                let sound = renderer.play(take.string, take.pitch, 2.0 * attack::SECONDS);
                attack::rise_db(from_onset(&sound), RATE.into())
                    - attack::rise_db(take.recording.samples(), take.recording.rate().into())
            });
            Ok(median(errors).map(|error| (error.abs(), scatter_seconds)))
        };
        let tries = attack::SCATTERS.into_par_iter().map(error);
        let tries = tries.collect::<Result<Vec<_>, CalibrationError>>()?;
        if let Some((_, best)) = tries.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0)) {
            self.base.pluck.scatter_seconds = best;
        }
        Ok(())
    }

    fn even_brightness(&mut self) -> Result<(), CalibrationError> {
        let renderer = NoteRenderer::new(&self.instrument(), RATE)?;
        let measure = |&NoteFit { position, .. }: &NoteFit| {
            BandSpectrum::measure(
                position,
                &renderer.play(position.string, position.pitch, 0.3),
                RATE.into(),
            )
        };
        let tilts = brightness::tilts(&self.notes.par_iter().map(measure).collect::<Vec<_>>());
        self.notes.iter_mut().zip(tilts).for_each(|(note, tilt)| note.tilt(tilt));
        Ok(())
    }

    /// Makes loudness a straight line over pitch, with the slope that keeps the peaks equal.
    fn even_loudness(&mut self) -> Result<(), CalibrationError> {
        let renderer = NoteRenderer::new(&self.instrument(), RATE)?;
        let measure = |note: &NoteFit| {
            let sound = renderer.play(note.position.string, note.position.pitch, 0.4);
            (f64::from(note.position.pitch), loudness_db(&sound, RATE.into()), peak_db(&sound))
        };
        let measured: Vec<_> = self.notes.par_iter().map(measure).collect();
        let crests = measured.iter().map(|&(pitch, loudness, peak)| (pitch, peak - loudness, 1.0));
        let (crest, slope) = line(crests).unwrap_or_default();
        for (note, (pitch, loudness, peak)) in self.notes.iter_mut().zip(measured) {
            // A note with a high crest factor sounds louder than its mean level, so the peak counts
            // too.
            let even = 2.0 * db(PEAK) - (crest + slope * pitch) - loudness;
            let by_peak = 2.0 * db(PEAK) - peak;
            note.gain_db += (0.6 * even + 0.4 * by_peak).min(by_peak + HEADROOM_DB);
        }
        Ok(())
    }

    /// Gives each recorded note, up to a limit, an excitation that is cut from its take.
    fn add_excitations(&self, instrument: &mut Instrument) {
        let takes = self.takes.iter().zip(&self.survey.measurements);
        let mut takes: Vec<_> =
            takes.filter(|(take, _)| take.steps == 0.0 && !take.is_clipped()).collect();
        takes.dedup_by_key(|(take, _)| (take.string, take.pitch));
        for (take, measured) in
            takes.iter().step_by(takes.len().div_ceil(recorded_attack::MAX_TABLES).max(1))
        {
            let notes = &mut instrument.strings[usize::from(take.string) - 1].notes;
            let note = notes.iter_mut().find(|note| note.pitch == take.pitch);
            let Some((note, fit)) = note.zip(self.note(take.string, take.pitch)) else { continue };
            if let Some(table) =
                recorded_attack::table(take, note, power(0.5 * (fit.gain_db - measured.level_db)))
            {
                note.excitation = table;
                let gains = note.knock_db.iter_mut().chain(&mut note.resonators_db);
                gains.for_each(|gain| *gain += recorded_attack::KNOCK_DB);
            }
        }
    }

    fn instrument(&self) -> Instrument {
        let mut instrument = self.base.clone();
        let octaves = instrument.body.resonators.map(|mode| (mode.hertz / 62.5).log2() as usize);
        for fitted in &self.notes {
            let mut note = fitted.note();
            note.resonators_db = octaves.map(|octave| note.knock_db[octave.min(KNOCK_BANDS - 1)]);
            instrument.strings[usize::from(fitted.position.string) - 1].notes.push(note);
        }
        instrument
    }
}

/// The strings and their bridge, the values that single notes cannot show, and a body that is silent
/// until the knock is fitted.
fn base(survey: &Survey, strings: &[StringFit]) -> Instrument {
    let mut base = Instrument::default();
    base.strings.clone_from(&survey.bridge.strings);
    base.strings
        .iter_mut()
        .zip(strings)
        .for_each(|(model, fit)| model.tension_cents = fit.tension_cents as f32);
    base.bridge = Some(survey.bridge.bridge.clone());
    base.body.resonators = modes::FAINT_RESONATORS;
    let known = survey.prior.instrument.map(|known| known.pluck);
    base.pluck.point_gain = POINT_GAIN as f32;
    base.pluck.step_db = known.map_or(STEP_DB, |known| known.step_db);
    base.pluck.step_brightness_db =
        known.map_or(BRIGHTNESS_STEP_DB, |known| known.step_brightness_db);
    base.pluck.plectrum = known.is_some_and(|known| known.plectrum && survey.is_direct);
    base.pluck.scatter_seconds = attack::SCATTERS[if survey.is_direct { 1 } else { 3 }];
    base.pluck.variation = 1.0;
    base.pluck.finger_noise = 1.0;
    // The Gretsch's recorded hammer-ons lie about 7 dB under its firm strokes.
    base.pluck.slur_db = Some(-7.0);
    // The stereo image is the body's alone. Panning the strings as well would weaken them in mono.
    base.stereo_width = 0.0;
    base
}

/// The echoes that make the stereo image. Stereo takes give the strength and the first delay of two
/// spaced microphones. Mono takes get the image of the built-in guitars, which loses little in mono.
fn side(takes: &[Take]) -> Vec<Echo> {
    let images = || takes.iter().filter_map(|take| take.stereo);
    let Some(side_gain) = median(images().map(|image| image.side_gain)) else {
        return Instrument::classical().body.side;
    };
    let mut echoes = Echo::SPACED.to_vec();
    let usual: f32 = echoes.iter().map(|echo| echo.gain * echo.gain).sum();
    for echo in &mut echoes {
        echo.gain *= side_gain.min(MAX_SIDE_GAIN) as f32 / usual.sqrt();
    }
    echoes[0].seconds = median(images().map(|image| image.delay_seconds)).unwrap_or(0.0) as f32;
    echoes
}

fn from_onset(sound: &[f64]) -> &[f64] {
    &sound[onset(sound, RATE.into()).unwrap_or(0)..]
}
