//! Gives the parameters' values to the guitar and the guitarist.

use crate::parameters::{OFF_DB, Parameter, Values};
use crate::tail::Tail;
use tirando_guitar::{
    Amp, AmpCommand, BodyCommand, Command, Guitar, Instrument, MAX_STRINGS, Pickup, Rack,
    StringCommand, pluck_shape_from_db,
};
use tirando_midi::chord::Pattern;
use tirando_midi::{Guitarist, MidiMode, PlayMode, Style, Tuning};

/// The index of the user's own instrument in the rack.
const OWN: usize = Instrument::BUILTIN.len();

/// What the plugin needs to know of an instrument besides its guitar.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    style: Style,
    tail: Tail,
}

impl Profile {
    pub fn of(instrument: &Instrument) -> Self {
        Self { style: Style::of(instrument), tail: Tail::of(instrument) }
    }
}

/// A rack of guitars and its guitarist, as the parameters have set them.
pub struct Controls {
    pub rack: Rack,
    pub guitarist: Guitarist,
    applied: Values,
    /// One for each instrument in the rack.
    profiles: Vec<Profile>,
    /// The selected instrument's own variation and pickup.
    own_settings: [Option<Command>; 2],
}

impl Controls {
    pub fn new(mut rack: Rack) -> Self {
        let instruments = Instrument::BUILTIN.iter().filter_map(|name| Instrument::builtin(name));
        let profiles = instruments.map(|it| Profile::of(&it)).chain([Profile::default()]).collect();
        let guitarist = Guitarist::for_guitar(rack.guitar());
        let applied = Parameter::defaults();
        let mut controls = Self { rack, guitarist, applied, profiles, own_settings: [None; 2] };
        controls.set_up_guitar();
        controls
    }

    /// Lets the guitarist play on the selected guitar.
    pub fn play<T>(
        &mut self,
        play: impl FnOnce(&mut Guitarist, &mut dyn FnMut(Command)) -> T,
    ) -> T {
        // Values are clamped where they enter, and the audio thread cannot report an error.
        play(&mut self.guitarist, &mut |command| _ = self.rack.apply(command))
    }

    pub fn reset(&mut self) {
        self.rack.reset();
        self.guitarist.reset();
        self.set_up_guitar();
    }

    /// Exchanges the user's own guitar with another, or with none.
    pub fn exchange_own(&mut self, (guitar, profile): &mut (Option<Guitar>, Profile)) {
        self.profiles[OWN] = *profile;
        let was_own = self.rack.selected() == OWN;
        self.rack.exchange_own(guitar);
        self.select_instrument(was_own);
    }

    /// Returns whether the value was new.
    pub fn set(&mut self, parameter: Parameter, value: f64) -> bool {
        let is_new = std::mem::replace(&mut self.applied[parameter as usize], value) != value;
        if is_new {
            self.tell_guitarist(parameter);
            self.tell_guitar(parameter);
        }
        is_new
    }

    pub fn tail_seconds(&self) -> f64 {
        let damping = self.value(Parameter::Damping) / 100.0;
        let has_amplifier = self.value(Parameter::Amp) > 0.0;
        let tail = self.profiles[self.rack.selected()].tail;
        tail.seconds(damping, has_amplifier, self.rack.room_tail_seconds())
    }

    fn value(&self, parameter: Parameter) -> f64 {
        self.applied[parameter as usize]
    }

    fn select_instrument(&mut self, even_if_same: bool) {
        let is_own = self.value(Parameter::InstrumentFile) > 0.0 && self.rack.has_own();
        let index = if is_own { OWN } else { self.value(Parameter::Instrument) as usize };
        if even_if_same || index != self.rack.selected() {
            self.rack.select(index);
            self.set_up_guitar();
        }
    }

    /// Gives the settings to a guitar that is as new.
    fn set_up_guitar(&mut self) {
        self.guitarist.set_style(self.profiles[self.rack.selected()].style);
        let guitar = self.rack.guitar();
        let tuning: [f32; MAX_STRINGS] =
            std::array::from_fn(|index| guitar.open_pitch(index as u8 + 1).unwrap_or(0.0));
        self.guitarist.change_guitar(&tuning[..guitar.strings()]);
        self.own_settings =
            [Command::Variation(0.0), Command::Pickup(Pickup::Neck)].map(|it| guitar.read(it));
        for (parameter, default) in Parameter::ALL.into_iter().zip(Parameter::defaults()) {
            if self.value(parameter) != default {
                self.tell_guitar(parameter);
            }
        }
    }

    fn tell_guitarist(&mut self, parameter: Parameter) {
        let value = self.value(parameter);
        let (index, unless_zero) = (value as usize, Some(value as u8).filter(|&it| it > 0));
        let guitarist = &mut self.guitarist;
        match parameter {
            Parameter::Instrument | Parameter::InstrumentFile => self.select_instrument(false),
            Parameter::MidiMode => {
                guitarist.set_mode([MidiMode::Keyboard, MidiMode::Mpe, MidiMode::Strings][index]);
            }
            Parameter::BendRange => guitarist.set_bend_range(value as u8),
            Parameter::MpeBendRange => guitarist.set_mpe_bend_range(value as u8),
            Parameter::PluckPoint => guitarist.set_pluck_point(value as f32 / 100.0),
            Parameter::Mode => self.play(|it, out| it.set_play_mode(PlayMode::ALL[index].0, out)),
            Parameter::Pattern => {
                let pattern = Pattern::names().nth(index).and_then(|(name, _)| name.parse().ok());
                pattern.into_iter().for_each(|pattern| guitarist.set_pattern(pattern));
            }
            Parameter::Position => guitarist.force_position(unless_zero),
            Parameter::String => guitarist.force_string(unless_zero),
            Parameter::KeySwitches => {
                guitarist.move_key_switches((value >= 0.0).then_some(value as u8))
            }
            _ => {}
        }
    }

    /// The guitar smooths each of these changes itself.
    fn tell_guitar(&mut self, parameter: Parameter) {
        let value = self.value(parameter);
        let (share, index) = ((value / 100.0) as f32, value as usize);
        let gain = if value > OFF_DB { 10_f64.powf(value / 20.0) as f32 } else { 0.0 };
        let command = match (parameter, self.own_settings) {
            (Parameter::Brightness, _) => {
                return self.tell_strings(StringCommand::PluckShape(pluck_shape_from_db(value)));
            }
            (Parameter::Damping, _) => {
                return self.tell_strings(StringCommand::LoopGain(1.0 / share));
            }
            (Parameter::Tuning, _) => {
                return self.play(|guitarist, out| guitarist.set_tuning(Tuning::ALL[index].0, out));
            }
            (Parameter::Room, _) => return self.rack.set_room(share),
            (Parameter::Sympathy, _) => Command::Sympathy(share),
            (Parameter::Body, _) => Command::Body(BodyCommand::Amplitude(gain)),
            (Parameter::Capo, _) => Command::Capo(value as u8),
            (Parameter::Level, _) => Command::Amplitude(gain),
            (Parameter::Variation, [Some(Command::Variation(own)), _]) => {
                Command::Variation(own * share.min(1.0) + (share - 1.0).max(0.0))
            }
            (Parameter::FingerNoise, _) => Command::FingerNoise(share),
            (Parameter::Width, _) => Command::Width(share),
            (Parameter::Amp, _) => Command::Amp(AmpCommand::Model(Amp::ALL[index])),
            (Parameter::Drive, _) => Command::Amp(AmpCommand::Drive(share)),
            (Parameter::AmpTone, _) => Command::Amp(AmpCommand::Tone(share)),
            (Parameter::Pickup, [_, Some(own)]) if index == 0 => own,
            (Parameter::Pickup, _) if index > 0 => {
                Command::Pickup([Pickup::Neck, Pickup::Bridge, Pickup::Both][index - 1])
            }
            _ => return,
        };
        self.play(|guitarist, out| guitarist.forward(command, out));
    }

    fn tell_strings(&mut self, command: StringCommand) {
        for string in 1..=self.rack.guitar().strings() as u8 {
            let _ = self.rack.apply(Command::String(string, command));
        }
    }
}
