//! The commands that a guitar accepts, as plain values.

use core::fmt;
use core::str::FromStr;

use crate::Pickup;

/// One thing done to a [`Guitar`](crate::Guitar). Strings count from 1, the one nearest the floor.
///
/// ```
/// use tirando_guitar::{Command, Guitar, Instrument, StringCommand};
///
/// let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
/// guitar.apply(Command::String(6, StringCommand::Fret(3.0)))?;
/// guitar.apply(Command::pluck(6))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Acts on the string with this number.
    String(u8, StringCommand),
    /// Acts on the body.
    Body(BodyCommand),
    /// Sets how much of one string's horizontal vibration drives another's vertical vibration.
    Coupling {
        /// The string that drives.
        source: u8,
        /// The string that is driven.
        destination: u8,
        /// The element of the coupling matrix, in units of the source's output.
        coefficient: f32,
    },
    /// Scales how strongly strings answer each other, through the coupling matrix and through the
    /// bridge; 1 is the instrument's own.
    Sympathy(f32),
    /// Feeds one string's whole output into both planes of a string. A string can feed itself,
    /// once it has been plucked.
    Feedback {
        /// The string that drives.
        source: u8,
        /// The string that is driven.
        destination: u8,
        /// The share that is fed back on each pass.
        gain: f32,
    },
    /// Chooses how growing feedback is held back.
    FeedbackControl(FeedbackControl),
    /// Seconds after a string's last pluck for which it takes feedback; 0 is for ever.
    FeedbackRelease(f32),
    /// Semitones added to every string.
    Transpose(f32),
    /// Multiplies every string's dynamics; 1 is mezzoforte, and each doubling is one step up.
    Dynamics(f32),
    /// Multiplies the output, leaving its timbre alone.
    Amplitude(f32),
    /// Places the guitar between left (-1) and right (1).
    Pan(f32),
    /// Scales the stereo width: the strings' places and the body's side echoes; 1 is the instrument's own.
    Width(f32),
    /// How much plucks vary at random; 0 is not at all, 1 is a steady player. It
    /// starts at the [instrument's own](crate::PluckModel::variation) amount, which varies angle,
    /// point and contact. Any more than that also varies the level.
    Variation(f32),
    /// Clamps all strings at a fret. Frets still count from the nut; lower ones sound as the capo.
    Capo(u8),
    /// Lays a finger over strings 1 to `strings`, like a capo on those alone. Fret 0 lifts it.
    Barre {
        /// Where the finger lies.
        fret: u8,
        /// The highest-numbered string under it.
        strings: u8,
    },
    /// Plucks a run of strings in turn. From 6 to 1 is a downstroke.
    Strum {
        /// The first string struck.
        from: u8,
        /// The last string struck.
        to: u8,
        /// The time from the first to the last.
        seconds: f32,
        /// Multiplies each string's dynamics for this stroke.
        gain: f32,
    },
    /// Strikes all strings with the nails in turn: four downstrokes, and an upstroke as the fifth.
    Rasgueado {
        /// How many strokes, 4 or 5.
        strokes: u8,
        /// The time that the whole figure takes.
        seconds: f32,
    },
    /// Strikes all strings at the bridge with the side of the thumb, with this gain.
    Tambora(f32),
    /// Taps the top plate, with this gain.
    Golpe(f32),
    /// Scales the noises of the left hand: squeaks, presses and releases; 1 is the instrument's own.
    FingerNoise(f32),
    /// Moves the tremolo bar, which bends all strings on top of their own bends.
    Whammy {
        /// The offset.
        semitones: f32,
        /// How long the glide takes.
        seconds: f32,
    },
    /// Chooses the pickup of an electric instrument.
    Pickup(Pickup),
    /// The tone control of an electric instrument, from 0 (dark) to 1 (open).
    Tone(f32),
    /// Acts on the amplifier.
    Amp(AmpCommand),
    /// Lets two strings exchange their notes and settings without a sound. Each note keeps its
    /// pitch, so its fret changes. It is how a chord is fingered again while it rings.
    Swap {
        /// One string.
        first: u8,
        /// The other.
        second: u8,
    },
    /// Drops every pluck that is yet to come, and silences the guitar within 50 ms. Settings stay.
    Panic,
}

impl Command {
    /// The largest gain that [`Command::Amplitude`] and a string's amplitude accept.
    pub const MAX_AMPLITUDE: f32 = 16.0;

    /// Plucks a string with the dynamics and the excitation that it has.
    pub const fn pluck(string: u8) -> Self {
        Self::String(string, StringCommand::Pluck { gain: None, wavetable: None })
    }

    /// Stops a string at a fret.
    pub const fn fret(string: u8, fret: u8) -> Self {
        Self::String(string, StringCommand::Fret(fret as f32))
    }

    /// Ends a string's note with a finger.
    pub const fn damp(string: u8) -> Self {
        Self::String(string, StringCommand::Damp)
    }
}

/// One thing done to a string. Settings last until they are set again.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum StringCommand {
    /// Plucks the string on this very frame. The finger stops what was ringing on it.
    Pluck {
        /// Overwrites the string's [`Dynamics`](Self::Dynamics).
        gain: Option<f32>,
        /// Overwrites the string's [`Wavetable`](Self::Wavetable).
        wavetable: Option<u8>,
    },
    /// How hard the string is plucked; 1 is mezzoforte, the recorded strength.
    Dynamics(f32),
    /// Multiplies the string's output, leaving its timbre alone.
    Amplitude(f32),
    /// Semitones added to the string's pitch.
    Transpose(f32),
    /// Sets the pitch as a MIDI number, which may have a fraction.
    Pitch(f32),
    /// Sets the pitch in semitones above the open string.
    Fret(f32),
    /// The excitation of a pluck. 0 follows the fret; any other is the table of that fret, unless
    /// a sound was [loaded](crate::Guitar::load) under that number.
    Wavetable(u8),
    /// The loaded sound that damping excites the string with; 0 is the finger's own soft touch.
    DampWavetable(u8),
    /// How fast excitations are read; 1 is their own speed.
    WavetableSpeed(f32),
    /// Multiplies the decay times of both planes (Hiipakka, eq. 5.5).
    LoopGain(f32),
    /// Above 1 the high partials ring longer, below 1 they die sooner (Hiipakka, eq. 5.6).
    LoopShape(f32),
    /// Darkens (to -1) or brightens (to 1) the excitation.
    PluckShape(f32),
    /// Where the string is plucked, as a share of its length from the bridge. 0 is the
    /// instrument's own place.
    PluckPoint(f32),
    /// The depth of the pluck point's notches, from 0 (none) to 1.
    PluckPointGain(f32),
    /// The share of a pluck that goes to the horizontal plane.
    InMix(f32),
    /// The share of the horizontal plane in the output.
    OutMix(f32),
    /// Acts on one plane of vibration, until a command for the whole string overwrites it.
    Plane(Plane, PlaneCommand),
    /// The stroke of the plucks that follow.
    Stroke(Stroke),
    /// What touches the string in the plucks that follow.
    Touch(Touch),
    /// Where along the string the right hand plays. It sets the pluck point, and the strength and
    /// brightness that go with that place.
    Position(Position),
    /// How firmly the side of the hand mutes the string (pizzicato), from 0 to 1.
    Pizzicato(f32),
    /// Pulls the string away and lets it snap against the frets (Bartók pizzicato), with this gain.
    Snap(f32),
    /// How readily the string rattles on the frets: 0 never, 1 already at mezzoforte.
    Buzz(f32),
    /// Scales how sharp a hard pluck starts; 1 is the instrument's own, 0 a linear string.
    Tension(f32),
    /// Whether plucks add to what rings on the string instead of stopping it, as echoes need.
    Overlap(bool),
    /// Plucks again and again, starting now. Another pluck or a damp ends it.
    Tremolo {
        /// Plucks a second.
        hertz: f32,
        /// For how long.
        seconds: f32,
    },
    /// Hammers a finger on to a fret, without a pluck.
    Hammer(f32),
    /// Pulls a finger off to a fret, without a pluck.
    Pull(f32),
    /// Slides to a fret, sounding each one on the way.
    Slide {
        /// Where the slide ends.
        fret: f32,
        /// How long it takes.
        seconds: f32,
    },
    /// Glides to an offset from the fretted pitch, which stays until the next bend.
    Bend {
        /// The offset.
        semitones: f32,
        /// How long the glide takes.
        seconds: f32,
    },
    /// Starts a vibrato that grows over half a second, anew with each pluck. 0 cents ends it.
    Vibrato {
        /// Its rate.
        hertz: f32,
        /// How far it takes the pitch from the note's own.
        cents: f32,
    },
    /// Whether vibrato goes below the note as well as above it.
    VibratoTwoWay(bool),
    /// Touches the string over this fret, counted from the stopped one, for the next pluck.
    Harmonic(f32),
    /// Ends the note with a finger, which lifts again once the string is still.
    Damp,
    /// Lays the plucking finger on the string. Sent 20 to 60 ms before a repeated pluck.
    Contact,
    /// The direction of the plucks that follow.
    Direction(Direction),
    /// Strikes the string against the frets with the side of the thumb, with this gain.
    Slap(f32),
    /// Lets the thumb graze the string in the next pluck, so that this harmonic squeals: 2 to 8.
    Pinch(u8),
    /// Moves a finger along the string without sounding a note. A wound string squeaks.
    Shift {
        /// How far it moves.
        frets: f32,
        /// How long that takes.
        seconds: f32,
    },
    /// Sets a point of an envelope that every pluck starts, and drops the points after it.
    Breakpoint {
        /// Which envelope.
        envelope: Envelope,
        /// Which point, from 1 to 8. Point 0 removes the envelope.
        point: u8,
        /// The time since the point before it, or since the pluck.
        seconds: f32,
        /// The value there, in the envelope's unit.
        value: f32,
    },
}

/// A plane in which a string vibrates: one of its two polarizations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    /// Along the top plate. It drives the sympathetic coupling.
    Horizontal,
    /// At right angles to the top plate. It receives the sympathetic coupling.
    Vertical,
}

/// One thing done to one plane of a string.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PlaneCommand {
    /// As [`StringCommand::Fret`].
    Fret(f32),
    /// As [`StringCommand::LoopGain`].
    LoopGain(f32),
    /// As [`StringCommand::LoopShape`].
    LoopShape(f32),
    /// The length of the whole loop, in samples at 22050 Hz.
    DirectLength(f32),
    /// The loop filter's gain at zero frequency, `g` in Hiipakka's eq. 3.6.
    DirectGain(f32),
    /// The loop filter's coefficient at 22050 Hz, `a` in Hiipakka's eq. 3.6, from -1 to 0.
    DirectShape(f32),
}

/// One thing done to the body.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum BodyCommand {
    /// Multiplies the body's own sound: its resonators and its knock.
    Amplitude(f32),
    /// Acts on resonator 1 or 2.
    Resonator(u8, ResonatorCommand),
    /// Sets one of ten resonances that filter the whole sound. A gain of 0 dB removes it.
    Formant {
        /// Which one, from 1 to 10.
        number: u8,
        /// Its centre.
        hertz: f32,
        /// Its gain at the centre, in decibels.
        gain_db: f32,
        /// Its width.
        bandwidth_hertz: f32,
    },
    /// The share of the sound that goes through the loaded impulse response, from 0 to 1.
    ResponseMix(f32),
}

/// One thing done to a body resonator.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ResonatorCommand {
    /// Its centre frequency.
    Hertz(f32),
    /// Its width between the half-power points.
    BandwidthHertz(f32),
    /// Multiplies its output.
    Amplitude(f32),
}

/// How the finger leaves the string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stroke {
    /// The free stroke.
    #[default]
    Tirando,
    /// The rest stroke: 3.5 dB stronger, and more towards the top plate.
    Apoyando,
}

/// What plucks the string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Touch {
    /// Whatever plucked the notes that the instrument was made from.
    #[default]
    Ordinary,
    /// The nail alone.
    Nail,
    /// The flesh alone.
    Flesh,
    /// A pick.
    Plectrum,
    /// The side of the thumb.
    Thumb,
}

/// The way in which a stroke crosses the string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Towards the floor.
    #[default]
    Down,
    /// Away from the floor: a little lighter and brighter, and more along the top plate.
    Up,
}

/// One thing done to the amplifier. [`Command::Amplitude`] and [`Command::Pan`] act after it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AmpCommand {
    /// Chooses the amplifier, with a short fade if the guitar is sounding.
    Model(Amp),
    /// How hard it is driven, from 0 to 1. It starts at 0.5.
    Drive(f32),
    /// Its treble control, from 0 to 1. It starts at 0.5.
    Tone(f32),
    /// Whether its own loudspeaker is used. Turn that off to hear a
    /// [loaded response](crate::Guitar::load_response) alone.
    Cabinet(bool),
    /// How strongly its sound shakes the strings that are ringing, from 0 to 1.
    Feedback(f32),
}

/// A kind of amplifier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Amp {
    /// The instrument alone.
    #[default]
    None,
    /// Next to no distortion.
    Clean,
    /// Distortion that follows how hard the strings are played.
    Crunch,
    /// Heavy distortion and long sustain.
    Lead,
    /// A clean amplifier and loudspeaker for the bass.
    Bass,
}

impl Amp {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::None, Self::Clean, Self::Crunch, Self::Lead, Self::Bass];

    /// Its name in the control protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Clean => "clean",
            Self::Crunch => "crunch",
            Self::Lead => "lead",
            Self::Bass => "bass",
        }
    }
}

/// Reads an amplifier's [`name`](Amp::name), in any letter case.
impl FromStr for Amp {
    type Err = ParseAmpError;

    fn from_str(name: &str) -> Result<Self, ParseAmpError> {
        Self::ALL
            .iter()
            .copied()
            .find(|amp| amp.name().eq_ignore_ascii_case(name))
            .ok_or(ParseAmpError)
    }
}

/// A text is not the name of an [`Amp`]. It displays as the names to choose from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ParseAmpError;

impl fmt::Display for ParseAmpError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected one of: {}", Amp::ALL[0].name())?;
        Amp::ALL[1..].iter().try_for_each(|amp| write!(f, ", {}", amp.name()))
    }
}

/// Where along the string the right hand plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// The instrument's own place.
    #[default]
    Ordinary,
    /// Over the fingerboard.
    Tasto,
    /// By the bridge.
    Ponticello,
}

/// How feedback between strings is kept from growing without end (Croson).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FeedbackControl {
    /// By turning its gain down.
    #[default]
    Gain,
    /// By closing a lowpass filter on it.
    Lowpass,
}

/// What a breakpoint envelope moves (Croson).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Envelope {
    /// A factor on the string's output.
    Amplitude,
    /// Semitones added to the pitch.
    Bend,
    /// The vibrato's rate in hertz.
    VibratoHertz,
    /// The vibrato's depth in cents.
    VibratoCents,
    /// A factor on the string's frequency.
    PitchRatio,
}
