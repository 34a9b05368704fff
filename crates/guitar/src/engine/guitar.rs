//! The public face of the engine.

use core::fmt;

use tirando_dsp::lanes::{Clock, InstructionSet, MAX_PERIOD};

use super::ahead::Lookahead;
use super::string::Work;
use super::{Engine, Response, Sound, Tables};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::protocol::Slot;
use crate::{Command, CommandError, Instrument, InstrumentError, Levels};

/// Why a [`Guitar`], a [`Sound`] or a [`Response`] could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A guitar cannot run at this rate.
    #[error("the sample rate must be from 8000 to 192000 Hz, not {0}")]
    Rate(u32),
    /// The instrument has a value that cannot be played.
    #[error(transparent)]
    Instrument(#[from] InstrumentError),
    /// A sound cannot have this rate.
    #[error("a sound's rate must be from 1000 to 768000 Hz, not {0}")]
    SoundRate(u32),
    /// A sound is empty or too long.
    #[error(
        "the sound lasts {seconds} s, but must have samples and last at most {longest_seconds} s"
    )]
    SoundLength {
        /// How long it is.
        seconds: f32,
        /// How long it may be.
        longest_seconds: u32,
    },
    /// A sound's sample with this index is not a number, or absurdly large.
    #[error("sample {0} of the sound is not a number from -1000 to 1000")]
    SoundSample(usize),
}

pub(super) fn check_rate(rate: u32) -> Result<(), BuildError> {
    if (8000..=192_000).contains(&rate) { Ok(()) } else { Err(BuildError::Rate(rate)) }
}

/// A guitar of 1 to 12 strings, each with two planes of vibration, on a shared body.
///
/// ```
/// use tirando_guitar::{Command, Guitar, Instrument};
///
/// let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
/// guitar.apply(Command::fret(5, 3))?;
/// guitar.apply(Command::pluck(5))?;
/// let mut second = vec![0.0; 48_000];
/// guitar.render_mono(&mut second);
/// assert!(second.iter().any(|sample| sample.abs() > 0.05));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Real-time contract
///
/// - Only making, cloning and dropping a guitar allocate or free. Nothing else does, and nothing
///   locks, does I/O or panics. Clones share the tables, so many guitars are best made by cloning.
/// - The samples depend on the instrument, the commands, the rate and the seed, and never on how
///   they are cut into blocks. Instruction sets differ from each other by rounding alone.
/// - A pluck or any other excitation starts on the next frame rendered, with the settings that are
///   then in force. A change to a ringing note starts at the next control tick, at most 2 ms later,
///   and is complete within a few milliseconds.
/// - A frame at a time costs about twice as much as blocks do, unless feedback, fret buzz or an
///   impulse response is in use.
/// - A guitar that has died away gives exact zeros, at almost no cost.
#[doc(alias = "CAdvGuitar6Str")]
#[derive(Clone)]
pub struct Guitar {
    engine: Box<Engine>,
    ahead: Box<Lookahead>,
    rate: u32,
    seed: u64,
    instruction_set: InstructionSet,
}

impl Guitar {
    /// Makes a guitar that runs at `rate` frames a second, with the seed 0.
    ///
    /// # Errors
    /// If the rate is not from 8 to 192 kHz, or the instrument fails its [check](Instrument::check).
    pub fn new(instrument: &Instrument, rate: u32) -> Result<Self, BuildError> {
        Self::with_seed(instrument, rate, 0)
    }

    /// Makes a guitar whose [variation](Command::Variation) and squeaks follow from `seed`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_seed(instrument: &Instrument, rate: u32, seed: u64) -> Result<Self, BuildError> {
        check_rate(rate)?;
        instrument.check()?;
        let clock = Clock::new(rate);
        let engine = Box::new(Engine::new(Tables::new(instrument, clock.rate()), clock, seed));
        let ahead = Box::new(Lookahead::new(&engine));
        Ok(Self { engine, ahead, rate, seed, instruction_set: InstructionSet::best() })
    }

    /// Carries out a command, as of the next frame.
    ///
    /// # Errors
    /// If it fails its [check](Command::check). Nothing has then changed.
    pub fn apply(&mut self, command: Command) -> Result<(), CommandError> {
        command.check(self.strings())?;
        self.engine_now().apply(command);
        Ok(())
    }

    /// The same command with the values that are now in force. There is none for a gesture such as
    /// a pluck, or for a part that the guitar does not have.
    ///
    /// ```
    /// # use tirando_guitar::{Command, Guitar, Instrument};
    /// # let mut guitar = Guitar::new(&Instrument::linear(), 48_000)?;
    /// guitar.apply(Command::Capo(2))?;
    /// assert_eq!(guitar.read(Command::fret(1, 0)), Some(Command::fret(1, 2)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(&self, command: Command) -> Option<Command> {
        self.engine.read_back(command, &self.ahead.clock(&self.engine))
    }

    /// Overwrites both slices with the next frames. If one is longer, its rest is left alone.
    #[inline]
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (frames, mut done) = (left.len().min(right.len()), 0);
        while done < frames {
            match self.ahead.take() {
                Some(frame) => (left[done], right[done]) = frame,
                None if self
                    .render_or_look_ahead(&mut left[done..frames], &mut right[done..frames]) =>
                {
                    return;
                }
                None => continue,
            }
            done += 1;
        }
    }

    /// Returns true if it has filled the slices, and false if it has rendered ahead instead.
    fn render_or_look_ahead(&mut self, left: &mut [f32], right: &mut [f32]) -> bool {
        let ahead = self.ahead.begin(&self.engine, left.len());
        match ahead {
            Some(frames) => self.render_ahead(frames),
            None => render(&mut self.engine, self.instruction_set, left, right),
        }
        ahead.is_none()
    }

    fn render_ahead(&mut self, frames: usize) {
        let [left, right] = &mut self.ahead.channels;
        render(&mut self.engine, self.instruction_set, &mut left[..frames], &mut right[..frames]);
    }

    /// The engine at the next frame that the caller will get, ready to be changed.
    fn engine_now(&mut self) -> &mut Engine {
        if let Some(frames) = self.ahead.interrupt(&mut self.engine) {
            self.render_ahead(frames);
        }
        &mut self.engine
    }

    /// Overwrites the slice with the next frames, as the mean of left and right.
    pub fn render_mono(&mut self, out: &mut [f32]) {
        let mut right = [0.0; 2 * MAX_PERIOD];
        for left in out.chunks_mut(right.len()) {
            self.render(left, &mut right);
            left.iter_mut().zip(&right).for_each(|(left, right)| *left = 0.5 * (*left + right));
        }
    }

    /// Whether it will give nothing but zeros until it is played again.
    pub fn is_silent(&self) -> bool {
        self.engine.silence.is_silent() && self.engine.strokes.is_empty()
    }

    /// Stops all sound at once and forgets every setting, so that it plays like a new guitar. What
    /// was loaded stays.
    pub fn reset(&mut self) {
        let seed = self.seed;
        self.engine_now().reset(seed);
    }

    /// [Resets](Self::reset) it with another seed, which sets a clone apart from its original.
    pub fn reset_with_seed(&mut self, seed: u64) {
        self.seed = seed;
        self.reset();
    }

    /// Makes a sound the excitation with this number, from 1 to 63. It returns the sound that had
    /// the number, so that the caller can drop it off the audio path.
    ///
    /// # Errors
    /// If the number is out of range.
    pub fn load(&mut self, wavetable: u8, sound: Sound) -> Result<Option<Sound>, CommandError> {
        self.engine_now().sounds.load(wavetable, sound)
    }

    /// Sends the whole sound through an impulse response, without added latency. It returns the one
    /// that it had, so that the caller can drop it off the audio path.
    pub fn load_response(&mut self, response: Response) -> Option<Response> {
        self.engine_now().output.response.replace(response)
    }

    /// Its sample rate in hertz.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// How many strings it has.
    pub fn strings(&self) -> usize {
        self.engine.tables.courses
    }

    /// The MIDI pitch of an open string, if it has one with that number.
    pub fn open_pitch(&self, string: u8) -> Option<f32> {
        let model = self.engine.tables.strings[..self.strings()]
            .get(usize::from(string.checked_sub(1)?))?;
        Some(model.open_pitch)
    }

    /// Chooses the instruction set, which is the widest unless this is called.
    pub fn set_instruction_set(&mut self, instruction_set: InstructionSet) {
        self.engine_now();
        self.instruction_set = instruction_set;
    }

    /// How many frames must be rendered before a command that is due in `frames`. Most settings sound
    /// the same if they are made at the start of their control period, which saves cutting it in two.
    pub(crate) fn frames_before(&self, command: Command, frames: usize) -> usize {
        let (engine, mut then) = (&*self.engine, self.ahead.clock(&self.engine));
        let next_stroke = engine.strokes.frames_until_next(&then);
        then.advance(frames);
        let early = engine.waits_for_tick(command) && next_stroke >= frames;
        if early { frames.saturating_sub(then.offset()) } else { frames }
    }

    /// Frees the sound that was loaded into a slot.
    pub(crate) fn unload(&mut self, slot: Slot) {
        match slot {
            Slot::Wavetable(number) => self.engine_now().sounds.unload(number),
            Slot::Response => self.engine_now().output.response = None,
        }
    }

    /// As [`Engine::skip_to`]. Frames count from the last reset.
    pub(crate) fn skip_to(&mut self, frame: u64) {
        self.engine_now().skip_to(frame);
    }

    /// As [`Engine::fall_silent`].
    pub(crate) fn fall_silent(&mut self) {
        self.engine_now().fall_silent();
    }

    /// As [`Engine::keep_only_gestures`].
    pub(crate) fn keep_only_gestures(&mut self) {
        self.engine_now().keep_only_gestures();
    }

    /// Takes what the groups around it contribute.
    pub(crate) fn inherit(&mut self, transpose: f32, dynamics: f32, amplitude: f32) {
        if [transpose, dynamics, amplitude].iter().all(|value| value.is_finite()) {
            let inherited = &mut self.engine_now().settings.inherited;
            let work =
                if transpose == inherited.transpose { Work::Nothing } else { Work::Redesign };
            *inherited = Levels { transpose, dynamics, amplitude };
            self.engine.share_settings(work);
        }
    }
}

/// Overwrites two slices of the same length.
pub(super) fn render(
    engine: &mut Engine,
    set: InstructionSet,
    left: &mut [f32],
    right: &mut [f32],
) {
    let done = engine.skip_silence(left, right);
    if done < left.len() {
        let (left, right) = (&mut left[done..], &mut right[done..]);
        fearless_simd::dispatch!(set.level(), simd => engine.render(simd, left, right));
    }
}

impl fmt::Debug for Guitar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guitar")
            .field("strings", &self.strings())
            .field("rate", &self.rate)
            .field("frame", &self.ahead.clock(&self.engine).frame())
            .field("silent", &self.is_silent())
            .finish_non_exhaustive()
    }
}
