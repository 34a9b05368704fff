//! Mixes several guitars. Each one's block is split only at its own commands.

use core::ops::Range;

use super::PlayerError;
use super::agenda::{Agenda, Task};
#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Command, Event, Guitar, Levels, Model};

/// The most frames that are mixed at a time. The tracks of 64 guitars then fit a second-level cache.
const CHUNK: usize = 512;

/// One guitar's part of a chunk. Summing whole tracks in a fixed order keeps the rounding, and so
/// the samples, the same for every block size.
#[derive(Clone, Debug)]
struct Track {
    left: [f32; CHUNK],
    right: [f32; CHUNK],
    done: usize,
}

impl Track {
    fn catch_up(&mut self, guitar: &mut Guitar, frames: usize) {
        if frames > self.done {
            guitar.render(&mut self.left[self.done..frames], &mut self.right[self.done..frames]);
            self.done = frames;
        }
    }
}

/// Renders a guitar from frame `done` up to where a task that is `due` is to be performed, and
/// returns that frame.
fn render_up_to(
    task: &Task<'_>,
    due: usize,
    guitar: &mut Guitar,
    mut done: usize,
    [left, right]: [&mut [f32]; 2],
) -> usize {
    // Whether a command may come early depends on the strings, which can change on the way there.
    // So the question is asked again until the answer holds.
    loop {
        let stop = match task {
            Task::Apply(_, command) => {
                done + guitar.frames_before(*command, due.saturating_sub(done))
            }
            Task::Install(_) => due,
        };
        if stop <= done {
            return done;
        }
        guitar.render(&mut left[done..stop], &mut right[done..stop]);
        done = stop;
    }
}

fn guitar_index(guitar: u16, guitars: usize) -> Result<usize, PlayerError> {
    let index = usize::from(guitar).checked_sub(1).filter(|&index| index < guitars);
    index.ok_or(PlayerError::NoSuchGuitar { guitar, guitars })
}

/// Checks a command against an ensemble. `strings` gives the number of strings of one guitar.
pub(crate) fn check_command<G>(
    guitar: u16,
    command: Command,
    guitars: &[G],
    strings: impl Fn(&G) -> usize,
) -> Result<(), PlayerError> {
    if guitar == Event::ENSEMBLE && Levels::default().after(command).is_some() {
        return Ok(command.check(0)?);
    }
    Ok(command.check(strings(&guitars[guitar_index(guitar, guitars.len())?]))?)
}

#[derive(Debug)]
pub(super) struct Ensemble {
    pub guitars: Vec<Guitar>,
    /// None for a lone guitar, which renders straight into the output.
    tracks: Vec<Track>,
    pub own: Levels,
    pub inherited: Levels,
}

impl Ensemble {
    pub fn new(guitars: Vec<Guitar>) -> Self {
        let track = Track { left: [0.0; CHUNK], right: [0.0; CHUNK], done: 0 };
        let tracks = vec![track; if guitars.len() > 1 { guitars.len() } else { 0 }];
        Self { guitars, tracks, own: Levels::default(), inherited: Levels::default() }
    }

    pub fn index(&self, guitar: u16) -> Result<usize, PlayerError> {
        guitar_index(guitar, self.guitars.len())
    }

    pub fn check(&self, guitar: u16, command: Command) -> Result<(), PlayerError> {
        check_command(guitar, command, &self.guitars, Guitar::strings)
    }

    pub fn apply(&mut self, guitar: u16, command: Command) -> Result<(), PlayerError> {
        match self.own.after(command).filter(|_| guitar == Event::ENSEMBLE) {
            Some(levels) => {
                command.check(0)?;
                self.own = levels;
                self.propagate_levels();
                Ok(())
            }
            None => {
                let index = self.index(guitar)?;
                Ok(self.guitars[index].apply(command)?)
            }
        }
    }

    pub fn levels(&self) -> Levels {
        self.own.within(self.inherited)
    }

    pub fn propagate_levels(&mut self) {
        let levels = self.levels();
        self.guitars.iter_mut().for_each(|guitar| Model::inherit(guitar, levels));
    }

    /// The guitars that a task affects.
    fn touched(&self, task: &Task<'_>) -> Range<usize> {
        let guitar = match task {
            Task::Install(loaded) => loaded.guitar(),
            Task::Apply(guitar, _) => *guitar,
        };
        self.index(guitar).map_or(0..self.guitars.len(), |index| index..index + 1)
    }

    fn perform(&mut self, task: Task<'_>) {
        match task {
            // It was checked when queued, and fails only if `replace` removed its string.
            Task::Apply(guitar, command) => _ = self.apply(guitar, command),
            Task::Install(loaded) => {
                if let Ok(index) = self.index(loaded.guitar()) {
                    loaded.swap_into(&mut self.guitars[index]);
                }
            }
        }
    }

    /// Performs the tasks before a frame at their times, without rendering, and ends in silence.
    /// The guitars must have been reset at frame 0.
    pub fn skip_to(&mut self, agenda: &mut Agenda, end: u64) {
        while let Some((frame, task)) = agenda.next_before(end) {
            let touched = self.touched(&task);
            self.guitars[touched].iter_mut().for_each(|guitar| guitar.skip_to(frame));
            self.perform(task);
        }
        for guitar in &mut self.guitars {
            guitar.skip_to(end);
            guitar.fall_silent();
        }
    }

    /// Renders from frame `start` on, into channels of one length.
    pub fn render(&mut self, agenda: &mut Agenda, start: u64, left: &mut [f32], right: &mut [f32]) {
        if self.tracks.is_empty() {
            return self.render_alone(agenda, start, left, right);
        }
        let chunks = left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK));
        for ((left, right), start) in chunks.zip((start..).step_by(CHUNK)) {
            self.render_together(agenda, start, left, right);
        }
    }

    fn render_alone(
        &mut self,
        agenda: &mut Agenda,
        start: u64,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let mut done = 0;
        while let Some((frame, task)) = agenda.next_before(start + left.len() as u64) {
            let due = frame.saturating_sub(start) as usize;
            done = render_up_to(&task, due, &mut self.guitars[0], done, [left, right]);
            self.perform(task);
        }
        self.guitars[0].render(&mut left[done..], &mut right[done..]);
    }

    fn render_together(
        &mut self,
        agenda: &mut Agenda,
        start: u64,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        while let Some((frame, task)) = agenda.next_before(start + left.len() as u64) {
            for index in self.touched(&task) {
                let (track, guitar) = (&mut self.tracks[index], &mut self.guitars[index]);
                let due = frame.saturating_sub(start) as usize;
                let channels = [&mut track.left[..], &mut track.right[..]];
                track.done = render_up_to(&task, due, guitar, track.done, channels);
            }
            self.perform(task);
        }
        left.fill(0.0);
        right.fill(0.0);
        for (track, guitar) in self.tracks.iter_mut().zip(&mut self.guitars) {
            // A silent guitar still renders, since its control grid counts frames.
            let silent = track.done == 0 && guitar.is_silent();
            track.catch_up(guitar, left.len());
            track.done = 0;
            if !silent {
                left.iter_mut().zip(&track.left).for_each(|(sum, one)| *sum += one);
                right.iter_mut().zip(&track.right).for_each(|(sum, one)| *sum += one);
            }
        }
    }
}
