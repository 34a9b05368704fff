//! How a guitar sounds, as plain data in physical units.

mod bridge;
mod builtin;
mod check;
#[cfg(feature = "files")]
mod file;
mod linear;
mod nukulele;
mod pickups;
mod tuning;

#[cfg(feature = "files")]
use serde::{Deserialize, Serialize};

#[cfg(target_os = "none")]
use crate::bare::*;

pub use bridge::{Bridge, BridgeMode};
pub use check::InstrumentError;
#[cfg(feature = "files")]
pub use file::InstrumentFileError;
pub use pickups::{Pickup, PickupModel, Pickups};

/// The most strings that a guitar can have.
pub const MAX_STRINGS: usize = 12;

/// The number of octave bands in the knock, which is the body's sound at a pluck. They are centred
/// on 88 Hz, 177 Hz ... 11.3 kHz.
pub const KNOCK_BANDS: usize = 8;

/// How a guitar sounds, at any sample rate.
///
/// Levels are in decibels relative to a sine of amplitude 1, for a pluck of dynamics 1. Decay times
/// are the seconds that a fall of 60 dB takes.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Instrument {
    /// What it is called.
    pub name: String,
    /// Where its numbers come from.
    pub credit: String,
    /// Its strings, string 1 first: 1 to 12 of them.
    pub strings: Vec<StringModel>,
    /// Its body.
    pub body: Body,
    /// How plucks excite it.
    pub pluck: PluckModel,
    /// The coupling matrix's diagonal: from a string's horizontal plane to its own vertical one.
    pub own_coupling: f32,
    /// The rest of the coupling matrix: from a string to each other string.
    pub sympathetic_coupling: f32,
    /// How far the outermost strings are panned, from 0 to 1.
    pub stereo_width: f32,
    /// The bridge that joins its strings. Without one, only the coupling matrix joins them.
    pub bridge: Option<Bridge>,
    /// The pickups, if it is electric.
    pub pickups: Option<Pickups>,
}

/// One string of an [`Instrument`].
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct StringModel {
    /// The MIDI pitch of the open string.
    pub open_pitch: f32,
    /// Whether it is wound, and so squeaks under a sliding finger.
    pub wound: bool,
    /// How many cents sharp a pluck of dynamics 1 starts. The pitch settles as the string's power
    /// decays.
    pub tension_cents: f32,
    /// The share of the horizontal plane in the output.
    pub out_mix: f32,
    /// Its wave impedance in kilograms a second, which says how hard it drives the [`Bridge`]. At 0
    /// it is [that of a usual string](Self::wave_impedance) of this pitch.
    #[cfg_attr(feature = "files", serde(default))]
    pub impedance: f32,
    /// If it is one of a pair that is played as one string: how many semitones higher its partner is.
    pub double_semitones: Option<f32>,
    /// Its notes by rising pitch, at least one. Each fret sounds like the nearest.
    pub notes: Vec<Note>,
}

/// How one note sounds on one string.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Note {
    /// The MIDI pitch of the note.
    pub pitch: f32,
    /// The level at which each partial starts, both planes together, before the pluck point's comb.
    /// The comb multiplies partial `k` by `|1 - c exp(-2 pi i k p)| / 2`, where `p` is
    /// [`pluck_point`](Self::pluck_point) and `c` is [`PluckModel::point_gain`].
    pub partials_db: Vec<f32>,
    /// Where it is plucked, as a share of the sounding length from the bridge.
    pub pluck_point: f32,
    /// The share of the pluck that goes to the horizontal plane. That plane's share of the sound is
    /// `in_mix * out_mix`, against `(1 - in_mix) * (1 - out_mix)` for the vertical one.
    pub in_mix: f32,
    /// `B` in `f(k) = k f sqrt(1 + B k²)`.
    pub inharmonicity: f32,
    /// How far the vertical plane is tuned above the horizontal one, which is in tune.
    pub detune_cents: f32,
    /// How far both planes are tuned above the pitch once the string is still. It is a little under 0
    /// where the [tension](StringModel::tension_cents) keeps a ringing note sharp.
    #[cfg_attr(feature = "files", serde(default))]
    pub tuning_cents: f32,
    /// The decay of the horizontal plane.
    pub horizontal: Decay,
    /// The decay of the vertical plane.
    pub vertical: Decay,
    /// The gain on the body's [`modes`](Body::modes) and [`noise`](Body::noise) in each octave.
    pub knock_db: [f32; KNOCK_BANDS],
    /// The gain on each of the body's [`resonators`](Body::resonators).
    pub resonators_db: [f32; 2],
    /// A table that is cut from a recording, at [`EXCITATION_RATE`](Self::EXCITATION_RATE). It goes
    /// into the string together with the partials. It is usually empty, and at most a second long.
    #[cfg_attr(feature = "files", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub excitation: Vec<f32>,
}

impl Note {
    /// The sample rate of an [`excitation`](Self::excitation): that of the thesis.
    pub const EXCITATION_RATE: u32 = 22_050;
}

/// How the partials of one plane die away.
///
/// A partial at `f` kilohertz falls by `60 / seconds + linear_loss f + square_loss f²` decibels a
/// second, unless it has a time of its own. With no linear loss and no such times, the loop filter
/// is the thesis's one-pole.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Decay {
    /// The decay time at zero frequency.
    pub seconds: f32,
    /// Decibels a second for each kilohertz.
    pub linear_loss: f32,
    /// Decibels a second for each squared kilohertz.
    pub square_loss: f32,
    /// The decay times of the first partials. The loop filter matches up to seven of them
    /// individually.
    pub partial_seconds: Vec<f32>,
}

/// The body of an [`Instrument`]: what sounds at a pluck besides the string's partials.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Body {
    /// The two lowest modes, which run as filters and can be changed while playing.
    pub resonators: [Mode; 2],
    /// The other modes, which every pluck sets ringing.
    pub modes: Vec<Mode>,
    /// The rest of a pluck's knock: bands of noise that die away.
    pub noise: Vec<NoiseBand>,
    /// How it radiates differently to the left and the right: at most eight echoes of the whole
    /// sound, added on the right and subtracted on the left. They cancel exactly in mono.
    #[cfg_attr(feature = "files", serde(default))]
    pub side: Vec<Echo>,
    /// The part of the knock that belongs to the recording rather than to the guitar.
    #[cfg_attr(feature = "files", serde(default))]
    pub room: RecordedRoom,
}

/// The reverberation of the room that a [`Body`] was recorded in, and the boom of a close microphone.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct RecordedRoom {
    /// The gain on all of it: 0 is as recorded. The first [resonator](Body::resonators), which is
    /// the air in the body, follows it down by at most 10 dB.
    pub gain_db: f32,
    /// Bands like the body's own [`noise`](Body::noise).
    pub noise: Vec<NoiseBand>,
}

/// A path by which the body's sound reaches one side sooner, or more strongly, than the other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Echo {
    /// Its delay, up to 0.02.
    pub seconds: f32,
    /// Its gain, from -1 to 1.
    pub gain: f32,
}

/// A resonance of the body: a sine that dies away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Mode {
    /// Its frequency.
    pub hertz: f32,
    /// Its decay time.
    pub decay_seconds: f32,
    /// The level at which it starts.
    pub level_db: f32,
}

/// A band of seeded noise that dies away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct NoiseBand {
    /// Its centre.
    pub hertz: f32,
    /// Its width.
    pub octaves: f32,
    /// Its decay time.
    pub decay_seconds: f32,
    /// Its starting level, as that of a sine with the same power.
    pub level_db: f32,
}

/// How plucks excite an [`Instrument`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(Serialize, Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct PluckModel {
    /// The depth of the pluck point's notches, from 0 (none) to 1.
    pub point_gain: f32,
    /// What a doubling of dynamics adds to the level. 6.02 is a plain gain.
    pub step_db: f32,
    /// What a doubling of dynamics adds to the high partials, on top of that.
    pub step_brightness_db: f32,
    /// The time over which the onsets of the partials are spread, as a body spreads them.
    pub scatter_seconds: f32,
    /// How much strokes differ in angle, point and contact unless a
    /// [command](crate::Command::Variation) says otherwise: 0 is not at all, 1 a steady player.
    #[cfg_attr(feature = "files", serde(default))]
    pub variation: f32,
    /// How loud the fingers are as they press, release and shift: 0 is silent, 1 is usual.
    #[cfg_attr(feature = "files", serde(default))]
    pub finger_noise: f32,
    /// The level, against a pluck's, up to which a hammer-on or pull-off brings a quiet string.
    /// Without it a slur adds only a soft touch, and a trill dies away.
    pub slur_db: Option<f32>,
    /// Whether it is usually played with a plectrum. This guides a score's fingering and strokes.
    #[cfg_attr(feature = "files", serde(default))]
    pub plectrum: bool,
}

impl Instrument {
    /// Whether a file of version 1 could hold it. It then sounds as it did in the first release.
    pub(crate) fn fits_version_1(&self) -> bool {
        let is_old_note = |note: &Note| note.tuning_cents == 0.0 && note.excitation.is_empty();
        let is_old_string = |string: &StringModel| {
            string.impedance == 0.0
                && string.double_semitones.is_none()
                && string.notes.iter().all(is_old_note)
        };
        self.bridge.is_none()
            && self.pickups.is_none()
            && self.body.side.is_empty()
            && self.body.room == RecordedRoom::default()
            && self.pluck.variation == 0.0
            && self.pluck.finger_noise == 0.0
            && self.pluck.slur_db.is_none()
            && !self.pluck.plectrum
            && self.strings.iter().all(is_old_string)
    }
}

impl Echo {
    /// The most echoes that a body can have.
    pub(crate) const MAX_COUNT: usize = 8;

    /// Two microphones a little way apart. Each echo has a partner of the other sign soon after it,
    /// so the bass stays in the middle, as it does on a real guitar. The uneven delays spread the
    /// partials of each note over both sides.
    pub const SPACED: [Self; 8] = [
        Self::new(0.0002, 0.2),
        Self::new(0.0013, -0.2),
        Self::new(0.0023, -0.17),
        Self::new(0.0040, 0.17),
        Self::new(0.0053, 0.13),
        Self::new(0.0060, -0.13),
        Self::new(0.0079, -0.1),
        Self::new(0.0103, 0.1),
    ];

    /// An echo with this delay and gain.
    pub const fn new(seconds: f32, gain: f32) -> Self {
        Self { seconds, gain }
    }
}

impl Mode {
    /// A mode with this frequency, decay time and level.
    pub const fn new(hertz: f32, decay_seconds: f32, level_db: f32) -> Self {
        Self { hertz, decay_seconds, level_db }
    }
}

impl NoiseBand {
    /// A band with this centre, width, decay time and level.
    pub const fn new(hertz: f32, octaves: f32, decay_seconds: f32, level_db: f32) -> Self {
        Self { hertz, octaves, decay_seconds, level_db }
    }
}

impl Decay {
    /// The decay rate, in decibels a second, of the partial with this number (from 1) and
    /// frequency.
    pub fn loss_db_per_second(&self, partial: usize, hertz: f64) -> f64 {
        match partial.checked_sub(1).and_then(|index| self.partial_seconds.get(index)) {
            Some(&seconds) => 60.0 / f64::from(seconds),
            None => {
                let kilohertz = hertz / 1000.0;
                let slope = f64::from(self.linear_loss) + f64::from(self.square_loss) * kilohertz;
                60.0 / f64::from(self.seconds) + slope * kilohertz
            }
        }
    }
}

impl StringModel {
    /// Its [`impedance`](Self::impedance), or else that of a guitar string of its pitch.
    pub fn wave_impedance(&self) -> f32 {
        /// Between nylon and steel, on a guitar's scale.
        const TENSION_NEWTONS: f32 = 90.0;
        const LENGTH_METRES: f32 = 0.65;
        match self.impedance {
            0.0 => TENSION_NEWTONS / (2.0 * LENGTH_METRES * crate::units::hertz(self.open_pitch)),
            impedance => impedance,
        }
    }

    /// The note nearest to a MIDI pitch.
    pub fn note(&self, pitch: f32) -> Option<&Note> {
        let distance = |note: &Note| (note.pitch - pitch).abs();
        self.notes.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}
