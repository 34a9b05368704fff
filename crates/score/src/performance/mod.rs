//! From a fingering to timed commands: what both hands do, and when.

mod commands;
mod humanize;
mod plectrum;
mod ringing;
mod seating;
mod shifts;
mod string;
mod timing;

use tirando_guitar::script::MAX_EVENTS;
use tirando_guitar::{Command, Instrument, Script};

use crate::{Direction, FingeredNote, Fingering, Style};
use commands::Commands;

/// How a [`Fingering`] is played.
///
/// ```
/// let options = tirando_score::PerformanceOptions::default().humanize(0.7).seed(3);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PerformanceOptions {
    humanize: f32,
    seed: u64,
}

impl PerformanceOptions {
    /// From 0, exactly as written, to 1, a free player: varies timing, strength and tone,
    /// rolls chords and brings out the melody.
    #[must_use]
    pub fn humanize(mut self, amount: f32) -> Self {
        self.humanize = amount;
        self
    }

    /// The seed of all random variation, in the hands and in the guitars.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }
}

/// Why a fingering could not be performed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PerformanceError {
    /// The amount of humanizing is out of range.
    #[error("the amount of humanizing must be from 0 to 1")]
    Humanize,
    /// The performance would be longer than a script may be.
    #[error("the performance is over the limit of {MAX_EVENTS} commands")]
    TooManyCommands,
}

impl Fingering {
    /// The performance as a script, which a [`Player`](tirando_guitar::Player) turns into sound.
    ///
    /// Notes ring on where a guitarist would let them, and fingers lift from silent strings, which
    /// then answer in sympathy. The script's header leaves naming the instrument to the caller.
    ///
    /// ```
    /// use tirando_guitar::{Instrument, Player};
    /// use tirando_score::{Fingering, FingeringOptions, Note, Part, PerformanceOptions, Score};
    ///
    /// let score = Score::new(vec![Part::new(vec![Note::new(0.0, 1.0, 57.0)])]);
    /// let instrument = Instrument::linear();
    /// let fingering = Fingering::new(&score, &instrument, &FingeringOptions::default())?;
    /// let script = fingering.perform(&instrument, &PerformanceOptions::default())?;
    ///
    /// let mut sound = vec![0.0; 48_000];
    /// Player::from_script(script, &instrument, 48_000)?.render_mono(&mut sound);
    /// assert!(sound.iter().any(|sample| sample.abs() > 0.01));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If an option is out of range, or the script would be over its limit of events.
    pub fn perform(
        &self,
        instrument: &Instrument,
        options: &PerformanceOptions,
    ) -> Result<Script, PerformanceError> {
        if !(0.0..=1.0).contains(&options.humanize) {
            return Err(PerformanceError::Humanize);
        }
        let mut parts: Vec<Vec<Played>> = self.guitars().iter().map(|_| Vec::new()).collect();
        for note in self.notes() {
            parts[usize::from(note.guitar - 1)].push(Played::new(note));
        }
        let end = self.notes().iter().map(|note| note.note.sounds_until()).fold(0.0, f64::max);
        let seats = seating::seats(&parts);
        let mut commands = Commands::default();
        for ((mut part, neck), guitar) in parts.into_iter().zip(self.guitars()).zip(1..) {
            commands.turn_to(guitar);
            if self.style() == Style::Plectrum {
                plectrum::choose_directions(&mut part);
            }
            timing::strum(&mut part, neck.tuning().len());
            if options.humanize > 0.0 {
                let instrument = instrument.retuned(neck.tuning());
                humanize::apply(&mut part, &instrument, options, guitar);
                commands.send(
                    0.0,
                    Command::Variation((instrument.pluck.variation + options.humanize).min(4.0)),
                );
            }
            timing::keep_order(&mut part);
            ringing::apply(&mut part, neck);
            if self.style() == Style::Plectrum {
                plectrum::separate_melody(&mut part);
                plectrum::mute_outside_chords(&mut part);
            }
            humanize::hold_last_chord(&mut part, end, options.humanize);
            if neck.capo() > 0 {
                commands.send(0.0, Command::Capo(neck.capo()));
            }
            let one_volume = seating::mix(&part, seats[usize::from(guitar - 1)], &mut commands);
            string::play_all(&part, neck, one_volume, &mut commands);
            shifts::send(&part, &mut commands);
            ringing::mute_at_rests(&part, neck, &mut commands);
            timing::strike_together(&part, neck.tuning().len(), &mut commands);
        }

        let mut script = Script::default();
        script.events = commands.into_events()?;
        script.header.guitars = self.guitars().len().max(1);
        script.header.seed = options.seed;
        script.header.tunings = self.guitars().iter().map(|neck| neck.tuning().to_vec()).collect();
        Ok(script)
    }
}

/// A note with its performed timing and strength. A guitar's notes stay in the score's order.
#[derive(Clone, Debug)]
struct Played<'a> {
    fingered: &'a FingeredNote,
    onset: f64,
    /// Until when it is held: its value, or the pedal's.
    held: f64,
    /// When it is stopped, if its string is not needed sooner.
    release: f64,
    velocity: f32,
    /// 0 is the instrument's own.
    pluck_point: f32,
    /// Decibels added to the pluck at 4 kHz.
    brightness_db: f32,
    vibrato: f32,
    direction: Direction,
    attack: Attack,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Attack {
    /// As its own marks say.
    Alone,
    /// By one command for all the strings.
    Together,
    /// By a rasgueado over some of the strings, this far from the first to the last.
    Strokes(f64),
}

impl<'a> Played<'a> {
    fn new(fingered: &'a FingeredNote) -> Self {
        let note = fingered.note();
        Self {
            fingered,
            onset: note.start,
            held: note.sounds_until(),
            release: note.sounds_until(),
            velocity: note.velocity,
            pluck_point: note.techniques.pluck_point.unwrap_or(0.0),
            vibrato: note.techniques.vibrato,
            brightness_db: 0.0,
            direction: note.techniques.strum.map_or(Direction::Down, |(marked, _)| marked),
            attack: Attack::Alone,
        }
    }

    fn note(&self) -> &'a crate::Note {
        self.fingered.note()
    }

    fn dynamics(&self) -> f32 {
        tirando_guitar::dynamics_from_velocity(self.velocity)
    }

    /// How many strings of its chord the hand passes before it, given its rank from the bass.
    fn order_in_stroke(&self, rank: usize, notes: usize) -> f64 {
        (if self.direction == Direction::Down { rank } else { notes - 1 - rank }) as f64
    }

    /// Whether two notes are written to start together.
    fn is_with(&self, other: &Self) -> bool {
        self.note().start == other.note().start
    }
}
