//! Reads settings back, as the commands that would set them.

use tirando_dsp::lanes::Clock;

use super::Engine;
use super::apply::index;
use super::formant::FormantSetting;
use super::loops::Tuning;
use crate::units::THESIS_RATE;
use crate::{AmpCommand, BodyCommand, Command, PlaneCommand, ResonatorCommand, StringCommand};

impl Engine {
    /// `None` for a gesture, and for a part that the guitar does not have.
    pub(super) fn read_back(&self, command: Command, clock: &Clock) -> Option<Command> {
        use Command as C;
        let settings = &self.settings;
        let string =
            |number: u8| (1..=self.tables.courses).contains(&number.into()).then(|| index(number));
        Some(match command {
            C::String(number, command) => {
                C::String(number, self.read_string(string(number)?, command, clock)?)
            }
            C::Body(command) => C::Body(self.read_body(command)?),
            C::Coupling { source, destination, .. } => {
                let coefficient = self.coupling.get(string(source)?, string(destination)?);
                C::Coupling { source, destination, coefficient }
            }
            C::Feedback { source, destination, .. } => {
                let gain = self.feedback.get(string(source)?, string(destination)?);
                C::Feedback { source, destination, gain }
            }
            C::Sympathy(_) => C::Sympathy(settings.sympathy),
            C::FeedbackControl(_) => C::FeedbackControl(self.feedback.control),
            C::FeedbackRelease(_) => C::FeedbackRelease(self.feedback.release_seconds),
            C::Transpose(_) => C::Transpose(settings.transpose),
            C::Dynamics(_) => C::Dynamics(settings.dynamics),
            C::Amplitude(_) => C::Amplitude(settings.amplitude),
            C::Pan(_) => C::Pan(settings.pan),
            C::Width(_) => C::Width(settings.width),
            C::Variation(_) => C::Variation(settings.variation),
            C::Capo(_) => C::Capo(settings.capo),
            C::Barre { .. } => {
                C::Barre { fret: settings.barre_fret, strings: settings.barre_strings }
            }
            C::FingerNoise(_) => C::FingerNoise(settings.finger_noise),
            C::Whammy { .. } => {
                let whammy = &self.strings[0].motion.whammy;
                C::Whammy { semitones: whammy.semitones, seconds: whammy.seconds }
            }
            C::Pickup(_) => C::Pickup(settings.pickup),
            C::Tone(_) => C::Tone(settings.tone),
            C::Amp(command) => C::Amp(match command {
                AmpCommand::Model(_) => AmpCommand::Model(settings.amp.model),
                AmpCommand::Drive(_) => AmpCommand::Drive(settings.amp.drive),
                AmpCommand::Tone(_) => AmpCommand::Tone(settings.amp.tone),
                AmpCommand::Cabinet(_) => AmpCommand::Cabinet(settings.amp.cabinet),
                AmpCommand::Feedback(_) => AmpCommand::Feedback(settings.amp.feedback),
            }),
            C::Strum { .. }
            | C::Rasgueado { .. }
            | C::Tambora(_)
            | C::Golpe(_)
            | C::Swap { .. }
            | C::Panic => return None,
        })
    }

    fn read_body(&self, command: BodyCommand) -> Option<BodyCommand> {
        use {BodyCommand as C, ResonatorCommand as R};
        let body = &self.body;
        Some(match command {
            C::Amplitude(_) => C::Amplitude(body.amplitude),
            C::Resonator(number, command) => {
                let setting = *body.resonators().get(usize::from(number.checked_sub(1)?))?;
                let command = match command {
                    R::Hertz(_) => R::Hertz(setting.hertz),
                    R::BandwidthHertz(_) => R::BandwidthHertz(setting.bandwidth_hertz),
                    R::Amplitude(_) => R::Amplitude(setting.amplitude),
                };
                C::Resonator(number, command)
            }
            C::Formant { number, .. } => {
                let FormantSetting { hertz, gain_db, bandwidth_hertz } =
                    self.output.filters.formants.get(usize::from(number.checked_sub(1)?))?;
                C::Formant { number, hertz, gain_db, bandwidth_hertz }
            }
            C::ResponseMix(_) => C::ResponseMix(self.output.response_mix),
        })
    }

    fn read_string(
        &self,
        at: usize,
        command: StringCommand,
        clock: &Clock,
    ) -> Option<StringCommand> {
        use StringCommand as C;
        let string = &self.strings[at];
        let (settings, motion, note) = (&string.settings, &string.motion, string.note(clock));
        Some(match command {
            C::Dynamics(_) => C::Dynamics(settings.dynamics),
            C::Amplitude(_) => C::Amplitude(settings.amplitude),
            C::Transpose(_) => C::Transpose(settings.transpose),
            C::Pitch(_) => C::Pitch(string.model.open_pitch + string.fret(0, clock)),
            C::Fret(_) => C::Fret(string.fret(0, clock)),
            C::Wavetable(_) => C::Wavetable(settings.wavetable),
            C::DampWavetable(_) => C::DampWavetable(settings.damp_wavetable),
            C::WavetableSpeed(_) => C::WavetableSpeed(settings.wavetable_speed),
            C::LoopGain(_) => C::LoopGain(settings.damping[0].loop_gain),
            C::LoopShape(_) => C::LoopShape(settings.damping[0].loop_shape),
            C::PluckShape(_) => C::PluckShape(settings.pluck_shape),
            C::PluckPoint(_) => C::PluckPoint(settings.pluck_point),
            C::PluckPointGain(_) => C::PluckPointGain(
                settings.pluck_point_gain.unwrap_or(string.model.pluck.point_gain),
            ),
            C::InMix(_) => C::InMix(settings.in_mix.unwrap_or(note.in_mix)),
            C::OutMix(_) => C::OutMix(settings.out_mix),
            C::Plane(plane, command) => {
                C::Plane(plane, self.read_plane(at, plane as usize, command, clock))
            }
            C::Stroke(_) => C::Stroke(settings.stroke),
            C::Touch(_) => C::Touch(settings.touch),
            C::Direction(_) => C::Direction(settings.direction),
            C::Position(_) => C::Position(settings.position),
            C::Pizzicato(_) => C::Pizzicato(settings.pizzicato),
            C::Buzz(_) => C::Buzz(settings.buzz),
            C::Tension(_) => C::Tension(settings.tension),
            C::Overlap(_) => C::Overlap(settings.overlap),
            C::Harmonic(_) => C::Harmonic(settings.harmonic),
            C::Bend { .. } => {
                C::Bend { semitones: motion.bend.semitones, seconds: motion.bend.seconds }
            }
            C::Vibrato { .. } => {
                C::Vibrato { hertz: motion.vibrato.hertz, cents: motion.vibrato.cents }
            }
            C::VibratoTwoWay(_) => C::VibratoTwoWay(motion.vibrato.two_way),
            C::Breakpoint { envelope, point, .. } => {
                let (seconds, value) = motion.envelopes.get(envelope).get(point.into())?;
                C::Breakpoint { envelope, point, seconds, value }
            }
            C::Pluck { .. }
            | C::Snap(_)
            | C::Slap(_)
            | C::Pinch(_)
            | C::Shift { .. }
            | C::Tremolo { .. }
            | C::Hammer(_)
            | C::Pull(_)
            | C::Slide { .. }
            | C::Damp
            | C::Contact => return None,
        })
    }

    fn read_plane(
        &self,
        at: usize,
        plane: usize,
        command: PlaneCommand,
        clock: &Clock,
    ) -> PlaneCommand {
        use PlaneCommand as C;
        let (string, rate) = (&self.strings[at], clock.rate());
        let (damping, Tuning { period, filter }) =
            (string.settings.damping[plane], string.tuning(plane, clock));
        match command {
            C::Fret(_) => C::Fret(string.fret(plane, clock)),
            C::LoopGain(_) => C::LoopGain(damping.loop_gain),
            C::LoopShape(_) => C::LoopShape(damping.loop_shape),
            C::DirectLength(_) => C::DirectLength(period * THESIS_RATE / rate),
            C::DirectGain(_) => C::DirectGain(damping.direct_gain.unwrap_or(filter.gain)),
            C::DirectShape(_) => {
                C::DirectShape(damping.direct_shape.unwrap_or(filter.thesis_shape(rate)))
            }
        }
    }
}
