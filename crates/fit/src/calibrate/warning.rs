//! The faults of recordings that a calibration reports.

use std::fmt;

/// A fault of the recordings that may make the instrument less like the real one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The recorder changed its gain during the notes. The noise showed how, and it was undone.
    AutomaticGainUndone,
    /// The notes decay as if the recorder changed its gain, and it was not undone.
    AutomaticGain,
    /// The microphone lacks bass, which was restored from a known instrument.
    #[non_exhaustive]
    MissingBass {
        /// Where the loss begins.
        hertz: f64,
    },
    /// Some notes overloaded the recorder, and their peaks were estimated.
    Clipped,
    /// The room's reverberation is loud enough to be mistaken for the body's sound. Most of it was
    /// left out.
    Reverberation,
    /// The notes fall into two groups with different bodies, which were averaged.
    TwoInstruments,
    /// The instrument does not play the takes back well.
    FarOff,
    /// The notes have less bass than a known instrument's, and it was not restored: nothing shows
    /// that the microphone is the cause, or corrections were turned off.
    #[non_exhaustive]
    LittleBass {
        /// Where the difference begins.
        hertz: f64,
    },
    /// Some notes overloaded the recorder, and their peaks were not restored.
    ClippingKept,
    /// The room is loud, and was fitted as part of the body.
    ReverberationKept,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AutomaticGainUndone => {
                "the recorder's automatic gain turned each note up as it died away; that was undone, \
                 but a recording without it is better"
            }
            Self::AutomaticGain => {
                "the notes hardly die away, as under automatic gain or a compressor, so the instrument \
                 may ring too long; turn that off, or record from further away"
            }
            Self::MissingBass { hertz } => {
                return write!(
                    f,
                    "the microphone lacks bass under about {hertz:.0} Hz; it was restored from what \
                     other guitars are like"
                );
            }
            Self::Clipped => {
                "some notes are clipped, and their peaks were estimated; record them at a lower level"
            }
            Self::Reverberation => {
                "the room's reverberation is strong, and was kept out of the body; record closer to \
                 the guitar, or in a drier room"
            }
            Self::TwoInstruments => {
                "the notes seem to come from two different guitars, or two microphone positions, and \
                 were averaged; calibrate each alone"
            }
            Self::LittleBass { hertz } => {
                return write!(
                    f,
                    "the notes have little bass under about {hertz:.0} Hz, and so has the instrument; \
                     if your guitar has more, record it with another microphone"
                );
            }
            Self::ClippingKept => {
                "some notes are clipped, and their peaks were not restored; record them at a lower level"
            }
            Self::ReverberationKept => {
                "the room's reverberation is strong, and was fitted as part of the body; record \
                 closer to the guitar, or in a drier room"
            }
            Self::FarOff => {
                "the instrument sounds unlike the recordings; they may have effects, much noise, or \
                 something other than plucked strings"
            }
        })
    }
}
