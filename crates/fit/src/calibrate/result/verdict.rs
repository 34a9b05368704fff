//! Tells the player what was heard, how close the result is, and what to record next.

use tirando_guitar::{Pickup, note_names::pitch_name};

use super::calibration::{Calibration, Closeness};
use crate::calibrate::take::Take;

/// Up to this distance in tone, a note is about as near as a second pluck of it would be.
const VERY_CLOSE_DB: f64 = 4.0;
/// Up to this one, it is nearer than a sampler's neighbouring note. Beyond it something is wrong.
pub(crate) const CLOSE_DB: f64 = 6.5;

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
