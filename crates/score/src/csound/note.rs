//! What the 69 fields of a note mean.

use std::ops::RangeInclusive;

use tirando_guitar::Envelope;

use super::carry::{FIELDS, Field, NoteEvent};
use super::shape::Shape;
use super::tables::Tables;
use super::{Warnings, damaged};
use crate::ReadError;

/// Instruments 1 to 4 are the strings. Instrument 10 only sets up Csound's global variables.
pub(super) const STRINGS: usize = 4;
const SETUP_INSTRUMENT: i64 = 10;

/// The guitar's range as MIDI numbers: from 5 Hz up.
const PITCHES: RangeInclusive<f64> = -8.52..=127.0;

/// The longest stretch of an envelope.
const MAX_SECONDS: f64 = 3600.0;

/// The first field of each function, and the range of its values.
const AMPLITUDE: (usize, RangeInclusive<f64>) = (25, 0.0..=16.0);
const BEND: (usize, RangeInclusive<f64>) = (34, -700.0..=800.0);
const VIBRATO_HERTZ: (usize, RangeInclusive<f64>) = (43, 0.0..=200.0);
const VIBRATO_DEPTH: (usize, RangeInclusive<f64>) = (52, 0.0..=1.0);
const PITCH_CHANGE: (usize, RangeInclusive<f64>) = (61, -0.2..=3.0);

/// One note, in the units of the guitar but for its filters, whose coefficients are at 44.1 kHz.
pub(super) struct Note {
    pub line: usize,
    /// From 0.
    pub string: usize,
    pub start: f64,
    pub seconds: f64,
    pub pitch: f64,
    pub amplitude: f64,
    pub pluck: Excitation,
    pub pluck_coefficient: f64,
    pub pluck_point: f64,
    pub damping: Excitation,
    /// The share of the note at which damping starts, and the factor on the loop gain at its end.
    pub damping_share: f64,
    pub final_gain: f64,
    pub loop_gain: f64,
    pub loop_coefficient: f64,
    /// How much it takes of what each string offers, and how much it offers.
    pub feedback_in: [f64; STRINGS],
    pub feedback_out: f64,
    pub shapes: [Shape; 5],
}

pub(super) struct Excitation {
    pub wavetable: Option<u8>,
    pub gain: f64,
}

/// A note's fields by their numbers in the score, each limited to the range that can be played.
struct Fields<'a> {
    values: Vec<f64>,
    line: usize,
    warnings: &'a mut Warnings,
}

impl Note {
    /// Gives `None` for a statement that makes no sound.
    pub fn read(
        event: &NoteEvent,
        tables: &mut Tables<'_>,
        warnings: &mut Warnings,
    ) -> Result<Option<Self>, ReadError> {
        let &NoteEvent { line, start, duration: seconds, .. } = event;
        let string = match event.instrument as i64 {
            SETUP_INSTRUMENT => return Ok(None),
            number @ 1..=4 => number as usize - 1,
            number => {
                let cause =
                    format_args!("instrument {number} is not Nukulele's, whose strings are 1 to 4");
                return Err(damaged(line, cause));
            }
        };
        if seconds <= 0.0 || seconds > MAX_SECONDS {
            let cause = format_args!(
                "p3 makes this note {seconds} s long, not above 0 and up to {MAX_SECONDS}"
            );
            return Err(damaged(line, cause));
        }
        let mut p = Fields::new(event, warnings)?;
        // Csound's octave point pitch class, in which 8.00 is middle C and 8.09 the A above it.
        let written = p.values[4];
        let pitch =
            ((12.0 * (written.trunc() - 3.0) + 100.0 * written.fract()) * 1e6).round() / 1e6;
        if !PITCHES.contains(&pitch) {
            let cause = format_args!(
                "p4 is {written}, but a pitch is an octave and a semitone, from 2.04 to 13.07"
            );
            return Err(damaged(line, cause));
        }
        let mut excitation = |table: usize, gain: usize, instead: &str| {
            // His orchestra multiplies by these gains twice, and scores are balanced to that.
            let gain = p.get(gain, -5.0..=5.0).powi(2);
            let table = if gain > 0.0 { p.values[table] as i64 } else { 0 };
            let wavetable = tables.wavetable((table, start, line), instead, p.warnings)?;
            Ok::<_, ReadError>(Excitation { wavetable, gain })
        };
        Ok(Some(Self {
            pluck: excitation(6, 7, "the instrument's own pluck is used")?,
            damping: excitation(10, 12, "the damping makes no sound")?,
            amplitude: p.get(5, 0.0..=8.0),
            pluck_coefficient: p.get(8, -1.0..=1.0),
            pluck_point: p.get(9, 0.0..=1.0),
            damping_share: p.get(11, 0.0..=1.0),
            final_gain: p.get(13, 0.0..=1.0),
            loop_gain: p.get(14, 0.0..=1.0),
            loop_coefficient: p.get(15, -1.0..=0.0),
            feedback_in: std::array::from_fn(|string| p.values[16] * p.values[19 + string]),
            feedback_out: p.values[18],
            shapes: p.shapes(),
            line,
            string,
            start,
            seconds,
            pitch,
        }))
    }

    pub fn end(&self) -> f64 {
        self.start + self.seconds
    }
}

impl<'a> Fields<'a> {
    fn new(event: &NoteEvent, warnings: &'a mut Warnings) -> Result<Self, ReadError> {
        let numbers = event.fields.iter().filter_map(|field| match field {
            Field::Number(value) => Some(*value),
            Field::Ramp { .. } => None,
        });
        let (mut values, line): (Vec<f64>, _) =
            ([0.0; 4].into_iter().chain(numbers).collect(), event.line);
        let count = values.len() - 1;
        if count == FIELDS - 1 {
            // The orchestra reads neither p24 nor p69, and the dissertation prints its template
            // without the first. Which is lacking shows in where the shares of time lie.
            let fits = |shift: usize| {
                let shares = |first: usize| [2, 4, 6].map(|step| values[first + step - shift]);
                (AMPLITUDE.0..FIELDS)
                    .step_by(9)
                    .all(|first| shares(first).iter().sum::<f64>() <= 1.001)
            };
            let lacking = if fits(1) && !fits(0) { 24 } else { FIELDS };
            values.insert(lacking, 0.0);
            let text = format_args!(
                "this note has {count} fields, and is taken to lack p{lacking}, which is not used"
            );
            warnings.add("count", line, text);
        } else if count != FIELDS {
            return Err(damaged(
                line,
                format_args!("this note has {count} fields, but Nukulele's have {FIELDS}"),
            ));
        }
        Ok(Self { values, line, warnings })
    }

    fn get(&mut self, number: usize, range: RangeInclusive<f64>) -> f64 {
        let written = self.values[number];
        let value = written.clamp(*range.start(), *range.end());
        if value != written {
            self.warnings.add(
                number,
                self.line,
                format_args!("p{number} is {written}, and is played as {value}"),
            );
        }
        value
    }

    fn shape(
        &mut self,
        envelope: Envelope,
        (first, values): (usize, RangeInclusive<f64>),
    ) -> Shape {
        let is_share = |step: usize| step > 0 && step.is_multiple_of(2);
        let field =
            |step| self.get(first + step, if is_share(step) { 0.0..=1.0 } else { values.clone() });
        Shape::new(envelope, &std::array::from_fn::<_, 9, _>(field))
    }

    /// The orchestra's frequency is the note's times `bend + vibrato + pitch change`.
    fn shapes(&mut self) -> [Shape; 5] {
        // A MIDI pitch wheel: 64 is level, and 0 and 128 are a whole tone down and up.
        let octaves = |wheel: f64| (wheel - 64.0) * if wheel <= 64.0 { 0.002646 } else { 0.002604 };
        let bend = self.shape(Envelope::Bend, BEND).map(|_, wheel| 12.0 * octaves(wheel));
        let ratio = |share: f64, change: f64| 1.0 + change / (bend.at(share) / 12.0).exp2();
        let cents = |_, depth: f64| 1200.0 * (1.0 + depth).log2();
        [
            self.shape(Envelope::Amplitude, AMPLITUDE).declicked(),
            self.shape(Envelope::VibratoHertz, VIBRATO_HERTZ),
            self.shape(Envelope::VibratoCents, VIBRATO_DEPTH).map(cents),
            self.shape(Envelope::PitchRatio, PITCH_CHANGE).map(ratio),
            bend,
        ]
    }
}
