//! Measures how a finger damps a ringing string (Erkut et al., sections 3.1 and 3.2).

use crate::loop_filter::{StringLoop, envelope, envelope_error};
use crate::method_error::{MethodError, check_signal};
use crate::numeric::search::minimize;
use crate::numeric::{LN_1000, energy, fade_out};

/// The pluck's knock, which the loop cannot predict either, is over by this time.
const ATTACK_SECONDS: f64 = 0.05;

/// A touch makes the loop's prediction error this much stronger than in the periods before.
const TOUCH_ERROR_RISE: f64 = 10.0;
const PERIODS_BEFORE: usize = 4;
/// After a touch the note decays at least this much faster.
const TOUCH_DECAY_RATIO: f64 = 3.0;

/// The body's lowest modes, which a touch sets ringing, have faded by then.
const MAX_SECONDS: f64 = 0.3;

/// A second pluck is at least this much stronger than the period before it.
const PLUCK_RISE: f64 = 4.0;

/// A finger's touch, as a new loop gain and an excitation of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Damping {
    /// When the finger touches, from the signal's start.
    pub touch_seconds: f64,
    /// How long it stays: until the next pluck, or to the signal's end.
    pub contact_seconds: f64,
    /// The factor on the loop's gain from then on. The loop filter's shape stays.
    pub gain: f64,
    /// The loop's input from the touch on: the finger's thud, and the body's response to it.
    pub excitation: Vec<f64>,
}

/// Finds where a note is damped, and how. The note starts at its onset, and `string` is its loop
/// before the touch.
///
/// # Errors
/// If the note is silent, not finite or too short, or nothing damps it.
pub fn damping(note: &[f64], string: &StringLoop) -> Result<Damping, MethodError> {
    let (rate, period) = (string.rate(), string.period());
    let before = (PERIODS_BEFORE + 2) * period;
    let attack = ((ATTACK_SECONDS * rate) as usize).max(before);
    check_signal("the note", note, attack + 2 * period)?;
    let none = MethodError::NotFound("damping in the note");
    let touch = touch(&string.inverse_filter(note), attack, period).ok_or(none.clone())?;
    let end = note.len().min(touch + ((MAX_SECONDS * rate) as usize).max(8 * period));

    // The loop is filled with the note up to the touch, and then runs freely with the new gain.
    let step = period / 4;
    let wanted = envelope(&note[touch..end], step);
    let cost = |gain: f64| {
        let mut rendered = note[touch - before..end].to_vec();
        string.damped(gain).run(&mut rendered, |frame, sample, returned| {
            *sample = if frame < before { *sample } else { returned };
            *sample
        });
        envelope_error(&wanted, &envelope(&rendered[before..], step))
    };
    let (gain, _) = minimize(0.0..=1.0, 20, cost);
    let own_loss = LN_1000 / (string.decay_seconds(string.hertz()) * string.hertz());
    if -gain.ln() < (TOUCH_DECAY_RATIO - 1.0) * own_loss {
        return Err(none);
    }
    let mut excitation = string.damped(gain).inverse_filter(&note[..end]).split_off(touch);
    fade_out(&mut excitation);
    let contact_seconds = (note.len() - touch) as f64 / rate;
    Ok(Damping { touch_seconds: touch as f64 / rate, contact_seconds, gain, excitation })
}

/// As [`damping`], for a string that is plucked twice: the finger's contact before the second pluck.
///
/// # Errors
/// As [`damping`], and if there is no second pluck.
pub fn repeated_pluck(notes: &[f64], string: &StringLoop) -> Result<Damping, MethodError> {
    let period = string.period();
    let attack = ((ATTACK_SECONDS * string.rate()) as usize).max(period);
    check_signal("the notes", notes, attack + period)?;
    // Only a pluck adds much energy from one period to the next.
    let sums = running_energy(notes);
    let gained =
        |at: usize| sums[at + period] - sums[at] - PLUCK_RISE * (sums[at] - sums[at - period]);
    let pluck = (attack..=notes.len() - period).max_by(|&a, &b| gained(a).total_cmp(&gained(b)));
    let pluck =
        pluck.filter(|&at| gained(at) > 0.0).ok_or(MethodError::NotFound("second pluck"))?;
    // That place is anywhere up to a period before the pluck's first strong sample.
    let peak = notes[pluck..pluck + period].iter().fold(0.0, |peak, x| x.abs().max(peak));
    let quiet = notes[pluck..].iter().take_while(|sample| sample.abs() < peak / 2.0).count();
    damping(&notes[..pluck + quiet], string)
}

/// The frame at which the loop's prediction error rises most over that of the periods before.
fn touch(error: &[f64], attack: usize, period: usize) -> Option<usize> {
    let sums = running_energy(error);
    let before =
        |at: usize| (sums[at] - sums[at - PERIODS_BEFORE * period]) / PERIODS_BEFORE as f64;
    let gained = |at: usize| sums[at + period] - sums[at] - TOUCH_ERROR_RISE * before(at);
    let places = attack..error.len() - 2 * period;
    let best =
        places.max_by(|&a, &b| gained(a).total_cmp(&gained(b))).filter(|&at| gained(at) > 0.0)?;
    // The touch is where the error first stands out, a period at most from there.
    let after = &error[best..best + period];
    let floor = (before(best) * energy(after)).sqrt() / period as f64;
    Some(best + after.iter().position(|x| x * x > floor).unwrap_or(0))
}

/// The cumulative energy before each frame, followed by the total.
fn running_energy(samples: &[f64]) -> Vec<f64> {
    let sums = samples.iter().scan(0.0, |sum, sample| {
        *sum += sample * sample;
        Some(*sum)
    });
    std::iter::once(0.0).chain(sums).collect()
}
