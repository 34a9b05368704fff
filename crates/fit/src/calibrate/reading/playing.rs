//! Tells music from notes that were recorded one by one.
//!
//! A few notes of any piece pass for single plucks. They show neither the instrument nor its tuning:
//! a tune on a guitar may have the range of a ukulele, and a bass line that of a lowered guitar.

use super::plucked;
use crate::analysis::spectrum::median;
use crate::calibrate::limits::MAX_TAKE_SECONDS;
use crate::calibrate::take::{
    Setting,
    SkipReason::{self, NotOneString, Sustained},
    Take,
};
use crate::calibrate::tuning::{distinct, known_tunings, pitches_without_capo};

/// Notes that follow each other sooner are a tune. The manual asks for twice this.
const SLOW_SECONDS: f64 = 1.0;
/// A few words before a pluck have fewer syllables than this.
const MANY_OTHER_SOUNDS: usize = 8;
/// Going through the strings twice changes direction no more often.
const MAX_TURNS: usize = 3;
/// A run up the frets takes the same step at least this often. A major scale does so 5 times in 7.
const RUN_SHARE: f64 = 0.75;

/// The setting of a file's takes. They and its other sounds come with the time until the next sound.
pub(crate) fn setting(takes: &[(f64, Take)], others: &[(f64, SkipReason)]) -> Setting {
    let pitches = pitches_without_capo(takes.iter().map(|(_, take)| take));
    let notes = distinct(pitches.iter().copied());
    let chords = others.iter().filter(|(_, it)| matches!(it, NotOneString)).count();
    let suspects = takes.iter().filter(|(_, take)| plucked::is_suspect(take)).count();
    let taken_seconds: f64 = takes.iter().map(|take| take.0.min(MAX_TAKE_SECONDS)).sum();
    let other_seconds: f64 = others.iter().map(|other| other.0.min(MAX_TAKE_SECONDS)).sum();
    let is_busy = others.len() >= MANY_OTHER_SOUNDS && other_seconds > taken_seconds;
    // Soft notes among ringing ones have no onset, and keep the sound before them from dying away.
    let mixed = others.iter().filter(|(_, reason)| matches!(reason, NotOneString | Sustained));
    let mixed_seconds: Vec<f64> = mixed.map(|other| other.0.min(MAX_TAKE_SECONDS)).collect();
    let is_mixed =
        mixed_seconds.len() >= 2 && mixed_seconds.iter().sum::<f64>() > 0.5 * taken_seconds;
    let is_slow = median(takes.iter().map(|take| take.0)).is_some_and(|it| it >= SLOW_SECONDS);

    let are_open = known_tunings::of_open_strings(&notes).is_some()
        || known_tunings::are_some_guitar_strings(&notes) && !is_busy;
    let are_in_turn = turns(&pitches) <= MAX_TURNS.max(if is_slow { takes.len() / 3 } else { 0 });
    let is_one_note = notes.len() == 1 && (is_slow || others.len() <= takes.len());
    let is_named = takes.iter().any(|(_, take)| take.label.string.is_some());
    // A suspect take is a chord or a note beside a ringing string. It serves if the tuning is known.
    let few_are_clean = chords + suspects >= (takes.len() - suspects).max(2);
    if are_open && are_in_turn && chords < takes.len() && (is_slow || !is_busy) {
        Setting::Alone
    } else if few_are_clean && chords >= 2 {
        Setting::Chords
    } else if few_are_clean || is_busy || is_mixed {
        Setting::Music
    } else if is_one_note || takes.len() + others.len() <= 2 {
        Setting::Alone
    } else if is_slow || is_named || is_run(&pitches) {
        Setting::Notes
    } else {
        Setting::Music
    }
}

/// Whether a line of notes mostly moves by one and the same step.
fn is_run(pitches: &[f32]) -> bool {
    let steps = || pitches.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step != 0.0);
    let usual = median(steps().map(f64::from));
    let same = steps().filter(|&step| Some(step.into()) == usual).count();
    same >= 3 && same as f64 >= RUN_SHARE * steps().count() as f64
}

/// How often a line of notes changes direction.
fn turns(pitches: &[f32]) -> usize {
    let steps = pitches.windows(2).filter(|pair| pair[0] != pair[1]);
    let rises: Vec<bool> = steps.map(|pair| pair[1] > pair[0]).collect();
    rises.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// The settings whose takes are not used. With the tuning given, any clean note will do. So will one
/// among much talk, if each file has one note and together they are the open strings.
pub(crate) fn unusable(takes: &[Take], has_tuning: bool) -> &'static [Setting] {
    let notes = distinct(pitches_without_capo(takes.iter()).into_iter());
    let files = takes.chunk_by(|a, b| a.name == b.name).count();
    if has_tuning || files >= notes.len() && known_tunings::of_open_strings(&notes).is_some() {
        &[Setting::Chords]
    } else {
        &[Setting::Chords, Setting::Music]
    }
}

/// Whether the tuning can be found. It cannot if all takes come from what may be a tune, unless
/// their pitches bear it out.
pub(crate) fn shows_tuning(takes: &[Take]) -> bool {
    takes.iter().any(|take| take.setting != Setting::Notes || take.label.string.is_some())
        || known_tunings::are_conclusive(&distinct(pitches_without_capo(takes.iter()).into_iter()))
}
