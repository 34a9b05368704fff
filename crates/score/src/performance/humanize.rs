//! Humanizing: varies timing, strength and pluck point, and rolls chords.
//!
//! All sizes are those at an amount of 1. Velocities are on MIDI's scale.

use tirando_dsp::{Noise, Source, interpolate::smoothstep};
use tirando_guitar::Instrument;

use super::timing::shortest_value;
use super::{Attack, PerformanceOptions, Played};
use crate::Direction;

/// The slow wander of the pulse, which an ensemble shares, and each chord's own error.
const DRIFT_SECONDS: f64 = 0.03;
const JITTER_SECONDS: f64 = 0.007;
/// An error is at most this share of the time to the next chord, so that quick runs stay even.
const JITTER_SHARE: f64 = 0.06;
/// The time over which pulse, strength and the hand's place wander: about a phrase.
const WANDER_SECONDS: f64 = 3.0;

const MELODY_VELOCITY: f32 = 8.0;
const BASS_VELOCITY: f32 = -3.0;
const INNER_VELOCITY: f32 = -14.0;
const SWELL_VELOCITY: f32 = 8.0;
/// How much strokes vary, and the notes within one. In GuitarSet's solos, repeats of a note have a
/// standard deviation of 3.8 dB in level and 3.1 dB in brightness, some of which is phrasing.
const STROKE_VELOCITY: f32 = 10.0;
const JITTER_VELOCITY: f32 = 3.0;
const BRIGHTNESS_DB: f32 = 4.5;
const UPSTROKE_VELOCITY: f32 = -4.0;
/// A note this near the top or bottom of all that sounds around it belongs to that outer voice.
const VOICE_SEMITONES: f32 = 3.0;
const VOICE_SECONDS: f64 = 0.45;
const VOICE_NEIGHBOURS: usize = 24;

/// From one string of a rolled chord to the next, and the shortest chord that is worth rolling.
const ROLL_SECONDS: f64 = 0.022;
const ROLLED_VALUE_SECONDS: f64 = 0.35;
/// How far the pluck point wanders, and differs between fingers, as shares of its distance.
const POINT_DRIFT: f32 = 0.2;
const POINT_JITTER: f32 = 0.08;
/// The depth of vibrato on stopped melody notes that are long enough for it to grow.
const VIBRATO: f32 = 0.2;
const VIBRATO_VALUE_SECONDS: f64 = 0.6;
/// How long the last chord is left to ring past its value.
const FERMATA_SECONDS: f64 = 2.0;

pub(super) fn apply(
    part: &mut [Played],
    instrument: &Instrument,
    options: &PerformanceOptions,
    guitar: u16,
) {
    let amount = options.humanize;
    let shared = Random(options.seed);
    let own = shared.branch(u64::from(guitar));
    let roles: Vec<Role> = (0..part.len()).map(|index| role(part, index)).collect();
    for (index, (played, role)) in part.iter_mut().zip(roles).enumerate() {
        let (note, fingered) = (played.note(), played.fingered);
        let voicing = match role {
            Role::Melody => MELODY_VELOCITY,
            Role::Bass => BASS_VELOCITY,
            Role::Inner => INNER_VELOCITY,
        };
        let swell = SWELL_VELOCITY * shared.branch(SWELL).wander(note.start);
        let stroke = STROKE_VELOCITY * own.branch(STROKE).at(note.start.to_bits())
            + if played.direction == Direction::Up { UPSTROKE_VELOCITY } else { 0.0 };
        let change =
            voicing + swell + stroke + JITTER_VELOCITY * own.branch(STRENGTH).at(index as u64);
        // In proportion, so that a soft note is not lost.
        played.velocity *= 1.0 + amount * change / crate::Note::MEZZOFORTE;
        played.brightness_db = amount * BRIGHTNESS_DB * own.branch(TONE).at(index as u64);

        let string = instrument.strings.get(usize::from(fingered.string - 1));
        let point =
            string.and_then(|string| string.note(note.pitch)).map_or(0.0, |n| n.pluck_point);
        let moved = POINT_DRIFT * own.branch(HAND).wander(note.start)
            + POINT_JITTER * own.branch(FINGER).at(index as u64);
        played.pluck_point = note.techniques.pluck_point.unwrap_or(point) * (1.0 + amount * moved);

        let long = note.end - note.start >= VIBRATO_VALUE_SECONDS;
        if role == Role::Melody && long && fingered.fret > 0 {
            played.vibrato = played.vibrato.max(amount * VIBRATO);
        }
    }
    let mut chords = part.chunk_by_mut(Played::is_with).zip(0..).peekable();
    while let Some((chord, number)) = chords.next() {
        let start = chord[0].note().start;
        let room = chords.peek().map_or(f64::MAX, |(next, _)| next[0].note().start - start);
        let error =
            JITTER_SECONDS.min(JITTER_SHARE * room) * f64::from(own.branch(ERROR).at(number));
        let drift = DRIFT_SECONDS * f64::from(shared.branch(PULSE).wander(start));
        let step = roll_step(chord, room, own.branch(ROLL).at(number)) * f64::from(amount);
        // A roll starts before the beat and ends after it.
        let early = step * (chord.len() - 1) as f64 / 2.0;
        let shift = (f64::from(amount) * (drift + error) - early).max(-start);
        let notes = chord.len();
        for (rank, played) in chord.iter_mut().enumerate() {
            played.onset += shift + step * played.order_in_stroke(rank, notes);
            played.held += shift + early;
        }
    }
}

/// Lets all that sounds at the end of the piece ring on.
pub(super) fn hold_last_chord(part: &mut [Played], end: f64, amount: f32) {
    for played in part.iter_mut().filter(|played| played.release > end - 2.0 * DRIFT_SECONDS) {
        if played.note().techniques.slide_out.is_none() {
            played.release += FERMATA_SECONDS * f64::from(amount);
        }
    }
}

/// Long, full chords are rolled by varying degrees; the others are merely not quite together.
fn roll_step(chord: &[Played], room: f64, chance: f32) -> f64 {
    let plain = |played: &Played| {
        played.attack == Attack::Alone && played.note().techniques.strum.is_none()
    };
    if !chord.iter().all(plain) {
        return 0.0;
    }
    let rolled = chord.len() >= 3 && shortest_value(chord) >= ROLLED_VALUE_SECONDS;
    let step = ROLL_SECONDS * if rolled { 1.0 } else { 0.2 } * (0.7 + 0.5 * f64::from(chance));
    step.min(0.3 * room / chord.len() as f64)
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Melody,
    Inner,
    Bass,
}

fn role(part: &[Played], index: usize) -> Role {
    let note = part[index].note();
    let first = index.saturating_sub(VOICE_NEIGHBOURS);
    let (mut melody, mut bass) = (true, true);
    for other in part[first..].iter().take(2 * VOICE_NEIGHBOURS).map(Played::note) {
        let sounds_with = other.start <= note.start && other.end > note.start + JITTER_SECONDS;
        if sounds_with || (other.start - note.start).abs() <= VOICE_SECONDS {
            let margin = if sounds_with { 0.0 } else { VOICE_SEMITONES };
            melody &= other.pitch <= note.pitch + margin;
            bass &= other.pitch >= note.pitch - margin;
        }
    }
    match (melody, bass) {
        (true, _) => Role::Melody,
        (false, true) => Role::Bass,
        (false, false) => Role::Inner,
    }
}

// The independent random streams. Guitars use their own numbers as streams too.
const PULSE: u64 = 1 << 16;
const SWELL: u64 = PULSE + 1;
const STRENGTH: u64 = PULSE + 2;
const HAND: u64 = PULSE + 3;
const FINGER: u64 = PULSE + 4;
const ERROR: u64 = PULSE + 5;
const ROLL: u64 = PULSE + 6;
const STROKE: u64 = PULSE + 7;
const TONE: u64 = PULSE + 8;

/// Random values that are looked up, not drawn in turn, so that all guitars can read one pulse.
#[derive(Clone, Copy)]
struct Random(u64);

impl Random {
    fn branch(self, place: u64) -> Self {
        Self(Noise::<f32>::new(self.0).bits() ^ Noise::<f32>::new(!place).bits())
    }

    /// A value from -1 to 1.
    fn at(self, place: u64) -> f32 {
        Noise::new(self.branch(place).0).get()
    }

    /// A value from -1 to 1 that moves smoothly with time.
    fn wander(self, seconds: f64) -> f32 {
        let place = seconds / WANDER_SECONDS;
        let from = self.at(place as u64);
        let to = self.at(place as u64 + 1);
        from + (to - from) * smoothstep(place.fract() as f32)
    }
}
