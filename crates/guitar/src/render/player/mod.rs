//! Gives timed commands to guitars.

mod agenda;
mod ensemble;
mod seek;

pub(crate) use ensemble::check_command;

use self::agenda::Agenda;
use self::ensemble::Ensemble;
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::protocol::{Loaded, MAX_GUITARS, MAX_SECONDS, Parser};
use crate::{Command, Event, Guitar, Levels, Model, PlayerError};

/// Guitars, counted from 1, that take commands on their exact frames.
///
/// The samples do not depend on the size of the blocks. A method allocates or frees only if it
/// says so; all others are safe on an audio thread.
///
/// ```
/// use tirando_guitar::{Command, Guitar, Instrument, Player};
///
/// let mut player = Player::new(vec![Guitar::new(&Instrument::linear(), 48_000)?])?;
/// player.schedule(100, 1, Command::pluck(6))?;
/// player.react("+0.5 /string[1-3]/pluck")?;
///
/// let (mut left, mut right) = (vec![0.0; 48_000], vec![0.0; 48_000]);
/// player.render(&mut left, &mut right);
/// assert!(left[..100].iter().all(|&sample| sample == 0.0) && left[1000] != 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Player {
    ensemble: Ensemble,
    agenda: Agenda,
    rate: u32,
    frame: u64,
}

pub(super) fn check_time(seconds: f64) -> Result<(), PlayerError> {
    if (0.0..=MAX_SECONDS).contains(&seconds) { Ok(()) } else { Err(PlayerError::Time(seconds)) }
}

impl Player {
    /// Makes a player whose queue holds 8192 commands. It allocates.
    ///
    /// # Errors
    /// Unless there are 1 to [`MAX_GUITARS`] guitars, all of one rate.
    pub fn new(guitars: Vec<Guitar>) -> Result<Self, PlayerError> {
        Self::with_capacity(guitars, 8192)
    }

    /// Makes a player whose queue holds this many commands. It allocates.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    ///
    /// # Panics
    /// As [`Vec::with_capacity`] does.
    pub fn with_capacity(guitars: Vec<Guitar>, capacity: usize) -> Result<Self, PlayerError> {
        if !(1..=MAX_GUITARS).contains(&guitars.len()) {
            return Err(PlayerError::Guitars(guitars.len()));
        }
        let rate = guitars[0].rate();
        let (ensemble, agenda) = (Ensemble::new(guitars), Agenda::new(rate, capacity));
        let player = Self { ensemble, agenda, rate, frame: 0 };
        player.guitars().iter().try_for_each(|guitar| player.check_rate(guitar.rate()))?;
        Ok(player)
    }

    fn check_rate(&self, other: u32) -> Result<(), PlayerError> {
        if other == self.rate {
            Ok(())
        } else {
            Err(PlayerError::Rate { player: self.rate, other })
        }
    }

    /// Starts a score of any length, whose times count from the next frame. It takes the place of
    /// the score before it, which is freed, and no room in the queue. Events of one time keep
    /// their order, and come before those of the queue.
    ///
    /// # Errors
    /// If an event has a bad time, or does not fit the ensemble.
    pub fn play(&mut self, score: Vec<Event>) -> Result<(), PlayerError> {
        for event in &score {
            check_time(event.seconds)?;
            self.ensemble.check(event.guitar, event.command)?;
        }
        self.agenda.set_score(self.frame, score);
        Ok(())
    }

    /// Queues a command for a frame, or for the next one if that has passed. Commands for one frame
    /// keep their order.
    ///
    /// # Errors
    /// If the command does not fit the ensemble, or the queue is full.
    pub fn schedule(
        &mut self,
        frame: u64,
        guitar: u16,
        command: Command,
    ) -> Result<(), PlayerError> {
        self.ensemble.check(guitar, command)?;
        if self.vacancies() == 0 {
            return Err(PlayerError::QueueFull);
        }
        self.agenda.push(frame.max(self.frame), guitar, command);
        Ok(())
    }

    /// How many more commands the queue can take. Ask before scheduling a bundle.
    pub fn vacancies(&self) -> usize {
        self.agenda.vacancies()
    }

    /// Applies a command now, ahead of those that wait for the next frame. A
    /// [`Panic`](Command::Panic) also drops the guitar's waiting commands, and its part of the score.
    ///
    /// # Errors
    /// If the command does not fit the ensemble.
    pub fn apply(&mut self, guitar: u16, command: Command) -> Result<(), PlayerError> {
        self.ensemble.apply(guitar, command)?;
        if command == Command::Panic {
            self.agenda.drop_guitar(guitar);
        }
        Ok(())
    }

    /// As [`Guitar::read`], for a guitar or for [`Event::ENSEMBLE`].
    pub fn read(&self, guitar: u16, command: Command) -> Option<Command> {
        match guitar {
            Event::ENSEMBLE => self.ensemble.own.read(command),
            _ => self.guitar(guitar)?.read(command),
        }
    }

    /// Puts a sound into its guitar now. The sound that it replaces is left in `loaded`, to be
    /// dropped off the audio thread.
    ///
    /// # Errors
    /// If there is no such guitar, or the sound was made ready for another rate.
    pub fn install(&mut self, loaded: &mut Loaded) -> Result<(), PlayerError> {
        let index = self.ensemble.index(loaded.guitar())?;
        self.check_rate(loaded.rate())?;
        loaded.swap_into(&mut self.ensemble.guitars[index]);
        Ok(())
    }

    /// Puts a sound into its guitar on a frame, before that frame's commands. It allocates, and
    /// frees the sounds that earlier calls have replaced.
    ///
    /// # Errors
    /// As for [`install`](Self::install).
    pub fn install_at(&mut self, frame: u64, loaded: Loaded) -> Result<(), PlayerError> {
        self.ensemble.index(loaded.guitar())?;
        self.check_rate(loaded.rate())?;
        self.agenda.push_load(frame.max(self.frame), loaded);
        Ok(())
    }

    /// Overwrites two channels with the next frames, as many as the shorter one holds.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len().min(right.len());
        self.ensemble.render(
            &mut self.agenda,
            self.frame,
            &mut left[..frames],
            &mut right[..frames],
        );
        self.frame += frames as u64;
    }

    /// Overwrites a block with the mean of the two channels.
    pub fn render_mono(&mut self, output: &mut [f32]) {
        let mut right = [0.0; 512];
        for left in output.chunks_mut(right.len()) {
            self.render(left, &mut right);
            left.iter_mut().zip(&right).for_each(|(left, right)| *left = (*left + right) * 0.5);
        }
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The number of the next frame to be rendered, counted from 0.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The frame on which the last of the events that it has been given [ends](Event::end_seconds).
    pub fn end_frame(&self) -> u64 {
        self.agenda.end()
    }

    /// Whether no event is pending and every guitar is silent. Feedback can keep this false for
    /// ever; a [`Renderer`](crate::Renderer) always ends.
    pub fn is_finished(&self) -> bool {
        self.agenda.is_empty() && self.guitars().iter().all(Guitar::is_silent)
    }

    /// Drops all pending events. Sounding notes continue.
    pub fn clear(&mut self) {
        self.agenda.clear();
    }

    /// Drops all pending events, [resets](Guitar::reset) the guitars and goes back to frame 0.
    pub fn reset(&mut self) {
        self.clear();
        self.ensemble.guitars.iter_mut().for_each(Guitar::reset);
        self.frame = 0;
        self.ensemble.own = Levels::default();
        self.ensemble.propagate_levels();
    }

    /// The guitars, guitar 1 first.
    pub fn guitars(&self) -> &[Guitar] {
        &self.ensemble.guitars
    }

    /// The guitar with this number.
    pub fn guitar(&self, guitar: u16) -> Option<&Guitar> {
        self.guitars().get(self.ensemble.index(guitar).ok()?)
    }

    /// Exchanges a guitar with `other`. Waiting commands for strings that it lacks are skipped.
    ///
    /// # Errors
    /// If there is no such guitar, or `other` runs at another rate.
    pub fn replace(&mut self, guitar: u16, other: &mut Guitar) -> Result<(), PlayerError> {
        let index = self.ensemble.index(guitar)?;
        self.check_rate(other.rate())?;
        Model::inherit(other, self.ensemble.levels());
        core::mem::swap(&mut self.ensemble.guitars[index], other);
        Ok(())
    }

    /// A parser for this ensemble, to be used on another thread. It allocates.
    pub fn parser(&self) -> Parser {
        Parser::new(&self.guitars().iter().map(Guitar::strings).collect::<Vec<_>>())
    }

    pub(crate) fn set_inherited(&mut self, levels: Levels) {
        self.ensemble.inherited = levels;
        self.ensemble.propagate_levels();
    }
}
