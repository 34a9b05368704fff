//! Keeps the state of a MIDI 1.0 receiver: controllers, tuning and MPE zones.

mod channel;
mod message;
mod sysex;
mod zones;

pub use channel::Controls;
pub use message::{Event, Message};

use channel::{Channel, DEFAULT_BEND_SEMITONES, NO_PARAMETER};
use sysex::{Master, Standard};

/// Some guitar controllers send strings 1 to 6 on channels 11 to 16. This is channel 11, from 0.
pub const UPPER_STRING_CHANNEL: u8 = 10;

/// The registered parameters (RPNs) that are followed, by their high and low byte.
const BEND_RANGE: [u8; 2] = [0, 0];
const FINE_TUNING: [u8; 2] = [0, 1];
const COARSE_TUNING: [u8; 2] = [0, 2];
const MODULATION_RANGE: [u8; 2] = [0, 5];
const MPE_CONFIGURATION: [u8; 2] = [0, 6];

/// What the MIDI channels mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MidiMode {
    /// Each channel has its own controllers, until an MPE configuration message sets up zones.
    #[default]
    Keyboard,
    /// MPE's lower zone over all channels, for controllers that do not announce it.
    Mpe,
    /// Channels 1 to 6, or 11 to 16, play strings 1 to 6, as guitar controllers send them.
    Strings,
}

/// Interprets MIDI messages, without allocating. It does not track which notes are sounding.
///
/// Channels count from 0, and wrap around at `CHANNELS`: sixteen for each MIDI port, up to 256.
///
/// ```
/// use tirando_midi::interpreter::{Event, Interpreter, Message};
///
/// let mut interpreter = Interpreter::<16>::default();
/// assert_eq!(interpreter.receive(0, Message::Wheel(0.5)), Event::Controls);
/// assert_eq!(interpreter.controls(0, None).bend, 1.0);
/// ```
#[derive(Clone, Debug)]
pub struct Interpreter<const CHANNELS: usize = 16> {
    channels: [Channel; CHANNELS],
    master: Master,
    mode: MidiMode,
    /// The bend range that a reset gives to channels outside MPE zones.
    default_bend_semitones: f32,
    member_bend_semitones: f32,
    /// How many member channels the lower and the upper MPE zone have.
    zone_sizes: [u8; 2],
}

impl<const CHANNELS: usize> Default for Interpreter<CHANNELS> {
    fn default() -> Self {
        const { assert!(16 <= CHANNELS && CHANNELS <= 256) };
        Self {
            channels: std::array::from_fn(|n| Channel::new(n as u8, DEFAULT_BEND_SEMITONES)),
            master: Master::default(),
            mode: MidiMode::default(),
            default_bend_semitones: DEFAULT_BEND_SEMITONES,
            member_bend_semitones: zones::MEMBER_BEND_SEMITONES,
            zone_sizes: [0; 2],
        }
    }
}

impl<const CHANNELS: usize> Interpreter<CHANNELS> {
    /// Updates the state with a channel message, and returns what a player should do.
    pub fn receive(&mut self, channel: u8, message: Message) -> Event {
        let is_xg = self.master.standard == Standard::Xg;
        let state = self.channel_mut(channel);
        match message {
            Message::Key { key, velocity: 0.0 } => return Event::NoteOff(key),
            Message::Key { key, velocity } => {
                state.key_pressures[key as usize % 128] = 0;
                let slide_from = state.slide_from.take().filter(|&from| from != key);
                return Event::NoteOn { key, velocity, slide_from, mono: state.mono };
            }
            Message::Control { number, value } => return self.control(channel, number, value),
            Message::Wheel(position) => state.wheel = position,
            Message::Pressure(pressure) => state.pressure = pressure,
            Message::KeyPressure(key, value) => state.key_pressures[usize::from(key % 128)] = value,
            Message::Program(_) => {
                state.bank = state.next_bank;
                // These banks are General MIDI 2's and XG's.
                match state.bank {
                    120 => state.percussion = true,
                    126 | 127 if is_xg => state.percussion = true,
                    121 => state.percussion = false,
                    _ => {}
                }
            }
        }
        Event::Controls
    }

    /// The controls of a channel, combined with those of its MPE manager. With a key, that key's
    /// pressure is included.
    pub fn controls(&self, channel: u8, key: Option<u8>) -> Controls {
        self.own_controls(channel, key).and(self.shared_controls(channel))
    }

    /// Semitones by which a key is tuned away from equal temperament at 440 Hz.
    pub fn detuning(&self, channel: u8, key: f32) -> f32 {
        let zone = self.manager(channel).map_or(0.0, |manager| self.channel(manager).detuning(key));
        self.master.detuning(key) + self.channel(channel).detuning(key) + zone
    }

    /// The part of the [`detuning`](Self::detuning) that a channel's own fine and coarse tuning
    /// give. It is the only part that acts on drums.
    pub fn channel_tuning(&self, channel: u8) -> f32 {
        self.channel(channel).tuning()
    }

    /// The bank of a channel's program, as controller 0 chose it. It is 0 after "General MIDI on",
    /// as that standard has no such banks.
    pub fn bank(&self, channel: u8) -> u8 {
        if self.master.standard == Standard::GeneralMidi { 0 } else { self.channel(channel).bank }
    }

    /// Whether a channel plays drums: channel 10, unless a message has changed that.
    pub fn is_percussion(&self, channel: u8) -> bool {
        self.channel(channel).percussion
    }

    /// Makes a channel play drums, or pitched notes.
    pub fn set_percussion(&mut self, channel: u8, percussion: bool) {
        self.channel_mut(channel).percussion = percussion;
    }

    /// Sets the bend range of every channel but MPE's members. A reset returns to this range.
    pub fn set_bend_range(&mut self, semitones: f32) {
        self.default_bend_semitones = semitones;
        for channel in (0..=u8::MAX).take(CHANNELS) {
            if self.manager(channel).is_none() {
                self.channel_mut(channel).bend_semitones = semitones;
            }
        }
    }

    /// Resets the controllers of every channel.
    pub(crate) fn reset_controllers(&mut self) {
        self.channels.iter_mut().for_each(Channel::reset_controllers);
    }

    /// The index of the string that a channel plays, if channels are strings.
    pub(crate) fn string(&self, channel: u8, strings: usize) -> Option<usize> {
        let is_upper = channel >= UPPER_STRING_CHANNEL && usize::from(channel) >= strings;
        let string = usize::from(if is_upper { channel - UPPER_STRING_CHANNEL } else { channel });
        (self.mode == MidiMode::Strings && string < strings).then_some(string)
    }

    pub(crate) fn own_controls(&self, channel: u8, key: Option<u8>) -> Controls {
        self.channel(channel).controls(key, self.master.volume)
    }

    /// What other channels add: an MPE manager's controls, or a guitar controller's pedals.
    pub(crate) fn shared_controls(&self, channel: u8) -> Controls {
        let of = |channel: &Channel| channel.controls(None, 1.0);
        let zone = self.manager(channel).map_or_else(Controls::default, |m| of(self.channel(m)));
        let strings = self.channels.iter().take_while(|_| self.mode == MidiMode::Strings);
        strings.map(of).fold(zone, Controls::with_switches_of)
    }

    fn channel(&self, channel: u8) -> &Channel {
        &self.channels[usize::from(channel) % CHANNELS]
    }

    fn channel_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel) % CHANNELS]
    }

    fn control(&mut self, channel: u8, number: u8, value: f32) -> Event {
        // MPE has pedals and channel mode messages sent to the manager, and ignored on members.
        if matches!(number, 64 | 66 | 120..) && self.manager(channel).is_some() {
            return Event::Controls;
        }
        let state = self.channel_mut(channel);
        match number {
            0 => state.next_bank = value as u8,
            1 => state.modulation = value,
            6 | 38 => return self.enter_data(channel, number == 38, value),
            7 => state.volume = value,
            10 => state.pan = value,
            11 => state.expression = value,
            64 => state.sustain = value >= 64.0,
            65 => state.portamento = value >= 64.0,
            66 => state.sostenuto = value >= 64.0,
            68 => state.legato = value >= 64.0,
            74 => state.brightness = value,
            84 => state.slide_from = Some(value),
            // Data for a non-registered parameter must not reach the registered one before it.
            98 | 99 => state.parameter = NO_PARAMETER,
            100 => state.parameter[1] = value as u8,
            101 => state.parameter[0] = value as u8,
            121 => self.reaches(channel).for_each(|c| self.channel_mut(c).reset_controllers()),
            126 | 127 => state.mono = number == 126,
            _ => {}
        }
        match number {
            10 => Event::Pan,
            120 => Event::AllSoundOff,
            121 => Event::ResetControllers,
            // The mode messages imply All Notes Off.
            123..=127 => Event::AllNotesOff,
            _ => Event::Controls,
        }
    }

    /// Sets the coarse or the fine byte of a registered parameter. The coarse one clears the fine.
    fn enter_data(&mut self, channel: u8, is_fine: bool, value: f32) -> Event {
        let state = self.channel_mut(channel);
        // `coarse` is counted in whole steps, and the fine byte adds a fraction of one.
        let entered =
            |coarse: f32, fraction| if is_fine { coarse.floor() + fraction } else { value };
        match state.parameter {
            BEND_RANGE => {
                let semitones = entered(state.bend_semitones, value.min(99.0) / 100.0);
                self.set_zone_bend_range(channel, semitones);
            }
            FINE_TUNING => {
                let steps = entered(state.fine_semitones * 64.0 + 64.0, value / 128.0);
                state.fine_semitones = (steps - 64.0) / 64.0;
            }
            COARSE_TUNING if !is_fine => state.coarse_semitones = value - 64.0,
            MODULATION_RANGE => {
                state.vibrato_semitones = entered(state.vibrato_semitones, value / 128.0);
            }
            MPE_CONFIGURATION if !is_fine => {
                return Event::Zones(self.configure_zone(channel, value as u8));
            }
            _ => return Event::Controls,
        }
        Event::Parameter
    }
}
