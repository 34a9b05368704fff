//! The state of one MIDI channel.

/// General MIDI's default volume. It leaves the instrument's level unchanged.
const DEFAULT_VOLUME: f32 = 100.0;
/// General MIDI 2's default depth of the modulation wheel.
const DEFAULT_VIBRATO_SEMITONES: f32 = 0.5;
/// General MIDI's default bend range. MPE's manager channels have it too.
pub(super) const DEFAULT_BEND_SEMITONES: f32 = 2.0;
pub(super) const NO_PARAMETER: [u8; 2] = [127; 2];

/// What the controllers currently do to a note.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Controls {
    /// Semitones added to the pitch.
    pub bend: f32,
    /// The depth of vibrato, from modulation or pressure. 1 is 50 cents.
    pub vibrato: f32,
    /// A factor on the amplitude, from volume, expression and master volume.
    pub gain: f32,
    /// From left (-1) to right (1).
    pub pan: f32,
    /// How long the high partials ring, from -1 (half as long) to 1 (twice as long).
    pub brightness: f32,
    /// Whether the sustain pedal is down.
    pub sustain: bool,
    /// Whether the sostenuto pedal is down.
    pub sostenuto: bool,
    /// Whether the legato switch is on.
    pub legato: bool,
    /// Whether the portamento switch is on.
    pub portamento: bool,
}

impl Default for Controls {
    fn default() -> Self {
        Channel::new(0, 0.0).controls(None, 1.0)
    }
}

impl Controls {
    /// Combines two sources of control, such as an MPE member channel and its manager.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            bend: self.bend + other.bend,
            vibrato: self.vibrato.max(other.vibrato),
            gain: self.gain * other.gain,
            pan: (self.pan + other.pan).clamp(-1.0, 1.0),
            brightness: (self.brightness + other.brightness).clamp(-1.0, 1.0),
            ..self.with_switches_of(other)
        }
    }

    pub(super) fn with_switches_of(self, other: Self) -> Self {
        Self {
            sustain: self.sustain || other.sustain,
            sostenuto: self.sostenuto || other.sostenuto,
            legato: self.legato || other.legato,
            portamento: self.portamento || other.portamento,
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Channel {
    pub percussion: bool,
    /// The bank that controller 0 has asked for, and the one that the last program was taken from.
    pub next_bank: u8,
    pub bank: u8,
    pub mono: bool,
    pub volume: f32,
    pub pan: f32,
    pub brightness: f32,
    pub bend_semitones: f32,
    pub vibrato_semitones: f32,
    pub coarse_semitones: f32,
    pub fine_semitones: f32,
    /// The detuning of each pitch class in semitones, from C.
    pub scale: [f32; 12],
    pub wheel: f32,
    pub modulation: f32,
    pub expression: f32,
    pub pressure: u8,
    pub key_pressures: [u8; 128],
    pub sustain: bool,
    pub sostenuto: bool,
    pub legato: bool,
    pub portamento: bool,
    pub slide_from: Option<f32>,
    /// The registered parameter that data entry sets: its high and low byte.
    pub parameter: [u8; 2],
}

impl Channel {
    pub fn new(number: u8, bend_semitones: f32) -> Self {
        Self {
            percussion: number % 16 == 9,
            next_bank: 0,
            bank: 0,
            mono: false,
            volume: DEFAULT_VOLUME,
            pan: 64.0,
            brightness: 64.0,
            bend_semitones,
            vibrato_semitones: DEFAULT_VIBRATO_SEMITONES,
            coarse_semitones: 0.0,
            fine_semitones: 0.0,
            scale: [0.0; 12],
            wheel: 0.0,
            modulation: 0.0,
            expression: 127.0,
            pressure: 0,
            key_pressures: [0; 128],
            sustain: false,
            sostenuto: false,
            legato: false,
            portamento: false,
            slide_from: None,
            parameter: NO_PARAMETER,
        }
    }

    /// Resets what the MMA's recommended practice RP-015 lists. Volume, pan and tuning stay.
    pub fn reset_controllers(&mut self) {
        self.wheel = 0.0;
        self.modulation = 0.0;
        self.expression = 127.0;
        self.pressure = 0;
        self.key_pressures = [0; 128];
        self.parameter = NO_PARAMETER;
        self.sustain = false;
        self.sostenuto = false;
        self.legato = false;
        self.portamento = false;
    }

    pub fn controls(&self, key: Option<u8>, master_volume: f32) -> Controls {
        let level = self.volume / DEFAULT_VOLUME * self.expression / 127.0 * master_volume;
        let key_pressure = key.map_or(0, |key| self.key_pressures[usize::from(key % 128)]);
        let modulation = self.modulation.max(self.pressure.max(key_pressure).into());
        Controls {
            bend: self.wheel * self.bend_semitones,
            vibrato: modulation / 127.0 * self.vibrato_semitones / DEFAULT_VIBRATO_SEMITONES,
            // General MIDI's volume curve is 40 log10 of the value.
            gain: level * level,
            pan: ((self.pan - 64.0) / 63.0).clamp(-1.0, 1.0),
            brightness: (self.brightness - 64.0) / 64.0,
            sustain: self.sustain,
            sostenuto: self.sostenuto,
            legato: self.legato,
            portamento: self.portamento,
        }
    }

    /// Semitones by which the channel as a whole is tuned.
    pub fn tuning(&self) -> f32 {
        self.coarse_semitones + self.fine_semitones
    }

    /// Semitones by which this channel tunes a key away from equal temperament.
    pub fn detuning(&self, key: f32) -> f32 {
        self.tuning() + self.scale[key as usize % 12]
    }
}
