//! Tells the player what was heard, how close the result is, and what to record next.

use std::fmt;

use tirando_guitar::Pickup;

use super::{Calibration, Take, result::Closeness};

/// Up to this distance in tone, a note is about as near as a second pluck of it would be.
const VERY_CLOSE_DB: f64 = 4.0;
/// Up to this one, it is nearer than a sampler's neighbouring note. Beyond it something is wrong.
pub(super) const CLOSE_DB: f64 = 6.5;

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
    /// The room is too loud to be told from the body, and most of it was left out.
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
    /// Some notes overloaded the recorder, and were fitted as they are.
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
                "some notes are clipped, and were fitted as they are; record them at a lower level"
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

impl Calibration {
    /// A few sentences for the player, one a line: what was heard, how close the instrument is to
    /// it, and what to record next. The [`warnings`](Self::warnings) are not repeated.
    pub fn verdict(&self) -> String {
        [self.heard(), self.closeness(), self.advice()].join("\n")
    }

    fn heard(&self) -> String {
        let tuning = &self.tuning;
        let kind = match (tuning.is_ukulele(), tuning.is_bass()) {
            (true, _) => "a ukulele",
            (_, true) => "a bass",
            _ => "a guitar",
        };
        let names: Vec<String> =
            tuning.open_pitches.iter().rev().map(|&pitch| pitch_name(pitch)).collect();
        let mut text = format!(
            "Heard {} on {kind} with {}, tuned {}",
            counted(self.takes().len(), "pluck"),
            counted(names.len(), "string"),
            names.join(" ")
        );
        if tuning.capo > 0 {
            text += &format!(", with a capo on fret {}", tuning.capo);
        }
        text += match self.instrument.pickups.map(|pickups| pickups.recorded) {
            Some(Pickup::Neck) => ", through what seems to be the neck pickup",
            Some(Pickup::Bridge) => ", through what seems to be the bridge pickup",
            Some(_) => ", through what seem to be both pickups",
            None if self.takes.iter().any(|take| take.stereo.is_some()) => ", in stereo",
            None => "",
        };
        let cents = self.offset_cents();
        if cents.abs() >= 10.0 {
            let side = if cents > 0.0 { "sharp" } else { "flat" };
            text += &format!(
                "; the notes are {:.0} cents {side}, and the instrument is in tune",
                cents.abs()
            );
        }
        if tuning.is_assumed {
            text += ". That tuning is a guess, since not all the open strings were heard";
        }
        text + "."
    }

    fn closeness(&self) -> String {
        let Closeness { tone_db, decays } = Closeness::of(&self.takes, &self.likeness);
        let word = match tone_db {
            ..VERY_CLOSE_DB => "very close to",
            ..CLOSE_DB => "close to",
            _ => "far from",
        };
        format!(
            "Played back, these notes are {word} yours: {tone_db:.1} dB apart in tone, and {:.0} % \
             of the strong partials ring as long ({} of {}).",
            decays.percent(),
            decays.alike,
            decays.strong
        )
    }

    fn advice(&self) -> String {
        let (takes, tuning) = (self.takes(), &self.tuning);
        let fret = |take: &Take| take.pitch - tuning.open(take.string);
        let unheard =
            tuning.strings().rev().filter(|&string| takes.iter().all(|take| take.string != string));
        let unheard: Vec<String> = unheard.map(|string| pitch_name(tuning.open(string))).collect();
        let next = if !unheard.is_empty() {
            format!("each string that was not heard ({})", unheard.join(", "))
        } else if takes.iter().all(|take| fret(take) < f32::from(tuning.capo) + 3.0) {
            "frets 3, 7 and 12 of each string, since the fretted notes are estimates".into()
        } else if takes.iter().all(|take| fret(take) < 10.0) {
            "a few notes around fret 12".into()
        } else if takes.iter().filter(|take| take.recording.seconds() > 1.5).count()
            < takes.len() / 3
        {
            "the notes again, and let each ring for three seconds".into()
        } else if takes.len() < 4 * tuning.open_pitches.len() {
            "the notes between these, up to every second fret".into()
        } else if takes.iter().all(|take| take.label.dynamic == takes[0].label.dynamic) {
            "some soft notes, in a file named \"soft\", and name the others \"f\"".into()
        } else {
            return "The notes cover the neck well.".into();
        };
        format!("To improve it, record {next}.")
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A name that `--tuning` accepts, such as `Eb2`.
pub(crate) fn pitch_name(pitch: f32) -> String {
    const NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
    let pitch = pitch.round() as i32;
    format!("{}{}", NAMES[pitch.rem_euclid(12) as usize], pitch.div_euclid(12) - 1)
}
