//! Carries out commands that have passed their check.

use super::Engine;
use super::body::{Amplitudes, KnockGains};
use super::formant::FormantSetting;
use super::string::{self, Attack, GuitarString, Pluck, Stop, Strike, Work};
use super::strokes::Strokes;
use crate::units::{self, THESIS_RATE};
use crate::{
    AmpCommand, BodyCommand, Command, PlaneCommand, Position, ResonatorCommand, StringCommand,
};

/// The pluck points over the fingerboard and by the bridge.
const TASTO_POINT: f32 = 0.36;
const PONTICELLO_POINT: f32 = 0.07;

/// The knocks of a thumb by the bridge and of a nail on the top, as multiples of a pluck's knock.
const TAMBORA: KnockGains =
    KnockGains { bands: [8.0, 7.0, 4.0, 1.5, 0.5, 0.15, 0.0, 0.0], resonators: [8.0, 6.0] };
const GOLPE: KnockGains =
    KnockGains { bands: [2.0, 3.0, 5.0, 7.0, 10.0, 10.0, 8.0, 4.0], resonators: [2.0, 3.0] };

/// A stroke meets the second string of a pair this long after the first.
const DOUBLE_SECONDS: f32 = 0.002;

/// The index of a string or another thing that counts from 1.
pub(super) fn index(number: u8) -> usize {
    usize::from(number.saturating_sub(1))
}

impl Engine {
    pub(super) fn apply(&mut self, command: Command) {
        let (clock, settings) = (&self.clock, &mut self.settings);
        match command {
            Command::String(number, command) => {
                return self.apply_to_course(index(number), command);
            }
            Command::Body(command) => self.apply_to_body(command),
            Command::Coupling { source, destination, coefficient } => {
                self.coupling.set(index(source), index(destination), coefficient);
                settings.has_coupling_matrix = !self.coupling.is_zero();
            }
            Command::Sympathy(sympathy) => {
                settings.sympathy = sympathy;
                self.coupling.start_moving();
            }
            Command::Feedback { source, destination, gain } => {
                self.feedback.set(index(source), index(destination), gain)
            }
            Command::FeedbackControl(control) => self.feedback.control = control,
            Command::FeedbackRelease(seconds) => self.feedback.release_seconds = seconds,
            Command::Transpose(semitones) => settings.transpose = semitones,
            Command::Dynamics(dynamics) => settings.dynamics = dynamics,
            Command::Amplitude(amplitude) => settings.amplitude = amplitude,
            Command::Pan(pan) => settings.pan = pan,
            Command::Width(width) => settings.width = width,
            Command::Variation(variation) => settings.variation = variation,
            Command::Capo(fret) => settings.capo = fret,
            Command::Barre { fret, strings } => {
                settings.barre_fret = fret;
                settings.barre_strings = strings;
            }
            Command::Strum { from, to, seconds, gain } => {
                let pluck = Pluck { dynamics: gain, ..Pluck::PLAIN };
                self.strokes.strum(
                    index(from),
                    index(to),
                    clock.frame(),
                    clock.frames(seconds),
                    pluck,
                );
            }
            Command::Rasgueado { strokes, seconds } => {
                self.strokes.rasgueado(strokes, seconds, self.tables.courses, clock)
            }
            Command::Tambora(gain) => {
                self.knock(&TAMBORA, gain);
                for index in 0..self.strings.len() {
                    let strike = self.strings[index].tambora(gain);
                    self.strike(index, &strike);
                }
            }
            Command::Golpe(gain) => self.knock(&GOLPE, gain),
            Command::FingerNoise(factor) => settings.finger_noise = factor,
            Command::Whammy { semitones, seconds } => {
                for string in &mut self.strings {
                    string.motion.whammy.start(semitones, seconds, clock);
                }
            }
            Command::Pickup(pickup) => settings.pickup = pickup,
            Command::Tone(tone) => settings.tone = tone,
            Command::Amp(AmpCommand::Model(model)) => settings.amp.model = model,
            Command::Amp(AmpCommand::Drive(drive)) => settings.amp.drive = drive,
            Command::Amp(AmpCommand::Tone(tone)) => settings.amp.tone = tone,
            Command::Amp(AmpCommand::Cabinet(cabinet)) => settings.amp.cabinet = cabinet,
            Command::Amp(AmpCommand::Feedback(amount)) => settings.amp.feedback = amount,
            Command::Swap { first, second } => self.swap([index(first), index(second)]),
            Command::Panic => {
                self.strokes = Strokes::default();
                self.strings.iter_mut().for_each(GuitarString::lift_hands);
                self.silence.stop(clock);
            }
        }
        self.share_settings(match command {
            Command::Transpose(_) | Command::Capo(_) | Command::Barre { .. } => Work::Redesign,
            Command::Width(_)
            | Command::Sympathy(_)
            | Command::Coupling { .. }
            | Command::Whammy { .. }
            | Command::Amp(AmpCommand::Model(_)) => Work::Move,
            _ => Work::Nothing,
        });
    }

    /// Gives the guitar's settings to its strings.
    pub(super) fn share_settings(&mut self, work: Work) {
        for string in &mut self.strings {
            string.guitar = self.settings;
            string.request(work);
        }
    }

    fn swap(&mut self, courses: [usize; 2]) {
        let doubles = courses.map(|course| self.tables.strings[course].double);
        for pair in core::iter::once(courses).chain(doubles[0].zip(doubles[1]).map(Into::into)) {
            string::swap(&mut self.strings, pair, &mut self.loop_filters);
            self.strokes.swap(pair);
        }
    }

    /// Whether the command has no effect before the next control tick or pluck.
    pub(super) fn waits_for_tick(&self, command: Command) -> bool {
        use StringCommand as C;
        let Command::String(number, command) = command else { return false };
        let pitch = matches!(command, C::Fret(_) | C::Pitch(_) | C::Plane(..) | C::Vibrato { .. });
        let loss = matches!(command, C::LoopGain(_) | C::LoopShape(_));
        let hand =
            matches!(command, C::Dynamics(_) | C::PluckShape(_) | C::PluckPoint(_) | C::InMix(_));
        // A finger that comes down on an idle string is heard at once.
        let is_heard =
            |string: &GuitarString| matches!(command, C::Fret(_)) && string.hears_press();
        (pitch || loss || hand)
            && self
                .strings
                .get(index(number))
                .is_some_and(|string| !string.is_sliding() && !is_heard(string))
    }

    pub(super) fn pluck(&mut self, index: usize, pluck: Pluck) {
        self.wake();
        let Self { strings, random, loop_filters, clock, .. } = self;
        let strike = strings[index].pluck(pluck, random, loop_filters, clock);
        self.strike(index, &strike);
        self.feedback.note_pluck(index, &self.clock);
        if let Some(double) = self.tables.strings[index].double {
            let frame = self.clock.frame() + self.clock.frames(DOUBLE_SECONDS);
            self.strokes.strum(double, double, frame, 0, pluck);
        }
    }

    fn strike(&mut self, index: usize, strike: &Strike) {
        let greatest =
            self.strings.iter().map(|string| string.settings.amplitude).fold(0.0, f32::max);
        self.strings[index].strike(strike, &mut self.body, greatest, &self.sounds, &self.clock);
    }

    fn slur(&mut self, index: usize, fret: f32, pull_off: bool) {
        self.wake();
        let strike = self.strings[index].slur(fret, pull_off, &self.clock);
        if self.strings[index].is_quiet() {
            self.strings[index].restart(&mut self.loop_filters, &self.clock);
        }
        self.strike(index, &strike);
    }

    fn damp(&mut self, index: usize, before_pluck: bool) {
        if !before_pluck && self.strings[index].settings.damp_wavetable != 0 {
            self.wake();
        }
        let touch = self.strings[index].damp(before_pluck, &self.clock);
        if let Some(strike) = touch.filter(|_| !self.silence.is_silent()) {
            if self.strings[index].is_played {
                self.strings[index].sound_release(&mut self.random, &self.clock);
            }
            self.strike(index, &strike);
        }
    }

    /// Strikes the body alone. The open strings tell how loud a pluck's knock is on this instrument.
    fn knock(&mut self, multiples: &KnockGains, gain: f32) {
        self.wake();
        let mut gains = KnockGains::default();
        for open in self.tables.strings.iter().map(|string| string.fret(0.0).knock) {
            gains.bands =
                core::array::from_fn(|at| gains.bands[at] + multiples.bands[at] * open.bands[at]);
            gains.resonators = [0, 1]
                .map(|at| gains.resonators[at] + multiples.resonators[at] * open.resonators[at]);
        }
        let unfaded = Amplitudes { own: 1.0, greatest: 1.0 };
        self.body.strike(&gains, |_| gain / self.strings.len() as f32, unfaded, &self.clock);
    }

    fn apply_to_body(&mut self, command: BodyCommand) {
        match command {
            BodyCommand::Amplitude(amplitude) => self.body.amplitude = amplitude,
            BodyCommand::Resonator(number, command) => {
                let mut settings = self.body.resonators();
                let setting = &mut settings[index(number)];
                match command {
                    ResonatorCommand::Hertz(hertz) => setting.hertz = hertz,
                    ResonatorCommand::BandwidthHertz(hertz) => setting.bandwidth_hertz = hertz,
                    ResonatorCommand::Amplitude(amplitude) => setting.amplitude = amplitude,
                }
                self.body.set_resonators(settings);
            }
            BodyCommand::Formant { number, hertz, gain_db, bandwidth_hertz } => {
                let setting = FormantSetting { hertz, gain_db, bandwidth_hertz };
                self.output.filters.formants.set(index(number), setting);
            }
            BodyCommand::ResponseMix(mix) => self.output.response_mix = mix,
        }
    }

    /// Acts on a string, and on its double if it has one.
    fn apply_to_course(&mut self, index: usize, command: StringCommand) {
        use StringCommand as C;
        self.apply_to_string(index, command);
        let Some(double) = self.tables.strings[index].double else { return };
        match command {
            // Each pluck of the first string brings that of the second with it.
            C::Pluck { .. } | C::Snap(_) | C::Slap(_) | C::Tremolo { .. } => {
                let first = &self.strings[index].settings;
                let (dynamics, wavetable) = (first.dynamics, first.wavetable);
                let second = &mut self.strings[double].settings;
                second.dynamics = dynamics;
                second.wavetable = wavetable;
            }
            C::Pitch(pitch) => {
                let semitones = pitch - self.tables.strings[index].open_pitch;
                self.strings[double].stop(Stop::Interval(semitones));
            }
            _ => self.apply_to_string(double, command),
        }
    }

    fn apply_to_string(&mut self, index: usize, command: StringCommand) {
        use StringCommand as C;
        let squeaks =
            matches!(command, C::Shift { .. }) && self.strings[index].squeaks(&self.clock);
        if squeaks || matches!(command, C::Slide { .. }) {
            self.wake();
        }
        if matches!(command, C::Pluck { .. } | C::Snap(_) | C::Slap(_) | C::Damp) {
            self.strokes.end_tremolo(index);
        }
        let (string, clock) = (&mut self.strings[index], &self.clock);
        let redesign = matches!(command, C::Transpose(_) | C::Pizzicato(_));
        string.request(if redesign { Work::Redesign } else { Work::Move });
        let (settings, motion) = (&mut string.settings, &mut string.motion);
        match command {
            C::Pluck { gain, wavetable } => {
                settings.dynamics = gain.unwrap_or(settings.dynamics);
                settings.wavetable = wavetable.unwrap_or(settings.wavetable);
                self.pluck(index, Pluck::PLAIN);
            }
            C::Snap(dynamics) => {
                self.pluck(index, Pluck { dynamics, touch: None, attack: Attack::Snap })
            }
            C::Slap(dynamics) => {
                self.pluck(index, Pluck { dynamics, touch: None, attack: Attack::Slap })
            }
            C::Tremolo { hertz, seconds } => self.strokes.tremolo(index, hertz, seconds, clock),
            C::Dynamics(dynamics) => settings.dynamics = dynamics,
            C::Amplitude(amplitude) => settings.amplitude = amplitude,
            C::Transpose(semitones) => settings.transpose = semitones,
            C::Pitch(pitch) => string.stop(Stop::Interval(pitch - string.model.open_pitch)),
            C::Fret(fret) => {
                let presses = fret >= 1.0 && (fret - string.fret(0, clock)).abs() >= 1.0;
                string.stop(Stop::Fret(fret));
                if presses && string.hears_press() && !self.silence.is_silent() {
                    string.sound_press(&mut self.random, clock);
                }
            }
            C::Wavetable(number) => settings.wavetable = number,
            C::DampWavetable(number) => settings.damp_wavetable = number,
            C::WavetableSpeed(speed) => settings.wavetable_speed = speed,
            C::LoopGain(gain) => (0..2)
                .for_each(|plane| self.apply_to_plane(index, plane, PlaneCommand::LoopGain(gain))),
            C::LoopShape(shape) => (0..2).for_each(|plane| {
                self.apply_to_plane(index, plane, PlaneCommand::LoopShape(shape))
            }),
            C::Plane(plane, command) => self.apply_to_plane(index, plane as usize, command),
            C::PluckShape(shape) => settings.pluck_shape = shape,
            C::PluckPoint(point) => {
                settings.pluck_point = point;
                settings.position = Position::Ordinary;
            }
            C::PluckPointGain(gain) => settings.pluck_point_gain = Some(gain),
            C::InMix(mix) => settings.in_mix = Some(mix),
            C::OutMix(mix) => settings.out_mix = mix,
            C::Stroke(stroke) => settings.stroke = stroke,
            C::Touch(touch) => settings.touch = touch,
            C::Position(position) => {
                settings.position = position;
                settings.pluck_point = match position {
                    Position::Ordinary => 0.0,
                    Position::Tasto => TASTO_POINT,
                    Position::Ponticello => PONTICELLO_POINT,
                };
            }
            C::Pizzicato(firmness) => settings.pizzicato = firmness,
            C::Buzz(buzz) => settings.buzz = buzz,
            C::Tension(tension) => settings.tension = tension,
            C::Overlap(overlap) => settings.overlap = overlap,
            C::Harmonic(fret) => settings.harmonic = fret,
            C::Pinch(harmonic) => settings.pinch = Some(harmonic),
            C::Direction(direction) => settings.direction = direction,
            C::Shift { frets, seconds } if squeaks => {
                string.shift(frets, seconds, &mut self.random, clock)
            }
            C::Shift { .. } => {}
            C::Hammer(fret) => self.slur(index, fret, false),
            C::Pull(fret) => self.slur(index, fret, true),
            C::Slide { fret, seconds } => string.slide(fret, seconds, &mut self.random, clock),
            C::Bend { semitones, seconds } => motion.bend.start(semitones, seconds, clock),
            C::Vibrato { hertz, cents } => {
                motion.vibrato.hertz = hertz;
                motion.vibrato.cents = cents;
            }
            C::VibratoTwoWay(two_way) => motion.vibrato.two_way = two_way,
            C::Damp => self.damp(index, false),
            C::Contact => self.damp(index, true),
            C::Breakpoint { envelope, point, seconds, value } => {
                motion.envelopes.get_mut(envelope).set(point.into(), seconds, value)
            }
        }
    }

    fn apply_to_plane(&mut self, index: usize, plane: usize, command: PlaneCommand) {
        let (string, clock) = (&mut self.strings[index], &self.clock);
        let damping = &mut string.settings.damping[plane];
        match command {
            PlaneCommand::LoopGain(gain) => {
                damping.loop_gain = gain;
                damping.direct_gain = None;
            }
            PlaneCommand::LoopShape(shape) => {
                damping.loop_shape = shape;
                damping.direct_shape = None;
            }
            PlaneCommand::DirectGain(gain) => damping.direct_gain = Some(gain),
            PlaneCommand::DirectShape(shape) => damping.direct_shape = Some(shape),
            PlaneCommand::Fret(fret) => return string.stop_plane(plane, Stop::Fret(fret), clock),
            PlaneCommand::DirectLength(samples) => {
                let pitch = units::pitch(THESIS_RATE / samples);
                return string.stop_plane(plane, Stop::Exact(pitch), clock);
            }
        }
        string.request(Work::Redesign);
    }
}
