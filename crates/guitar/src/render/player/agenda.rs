//! A player's pending loads and commands, in order of time.

use alloc::collections::BinaryHeap;
use core::cmp::Ordering;

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::protocol::Loaded;
use crate::{Command, Event};

#[derive(Clone, Copy, Debug)]
struct Queued {
    frame: u64,
    /// Keeps commands of one frame in the order in which they were queued.
    serial: u64,
    guitar: u16,
    command: Command,
}

/// The earliest is the greatest, since a `BinaryHeap` gives that first.
impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.frame, other.serial).cmp(&(self.frame, self.serial))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

pub(super) enum Task<'a> {
    Install(&'a mut Loaded),
    Apply(u16, Command),
}

/// Loads, a score and a queue. On one frame they are taken in that order.
///
/// A cursor skips finished entries. They are not removed, so nothing is freed while rendering.
#[derive(Debug)]
pub(super) struct Agenda {
    rate: u32,
    loads: Vec<(u64, Loaded)>,
    loads_done: usize,
    score: Vec<Event>,
    score_done: usize,
    score_start: u64,
    score_end: u64,
    queue: BinaryHeap<Queued>,
    capacity: usize,
    serial: u64,
    end: u64,
}

impl Agenda {
    pub fn new(rate: u32, capacity: usize) -> Self {
        Self {
            rate,
            loads: Vec::new(),
            loads_done: 0,
            score: Vec::new(),
            score_done: 0,
            score_start: 0,
            score_end: 0,
            queue: BinaryHeap::with_capacity(capacity),
            capacity,
            serial: 0,
            end: 0,
        }
    }

    pub fn vacancies(&self) -> usize {
        self.capacity - self.queue.len()
    }

    /// The caller must have checked that the queue has room.
    pub fn push(&mut self, frame: u64, guitar: u16, command: Command) {
        self.queue.push(Queued { frame, serial: self.serial, guitar, command });
        self.serial += 1;
        let frames = Event::new(0.0, guitar, command).end_frame(self.rate);
        self.end = self.end.max(frame.saturating_add(frames));
    }

    pub fn push_load(&mut self, frame: u64, loaded: Loaded) {
        self.loads.drain(..core::mem::take(&mut self.loads_done));
        self.loads.insert(self.loads.partition_point(|load| load.0 <= frame), (frame, loaded));
        self.end = self.end.max(frame);
    }

    pub fn set_score(&mut self, start: u64, mut events: Vec<Event>) {
        // Sort by seconds: the order of frames would depend on the sample rate.
        if !events.is_sorted_by(|a, b| a.seconds <= b.seconds) {
            events.sort_by(|a, b| (a.seconds + 0.0).total_cmp(&(b.seconds + 0.0)));
        }
        let ends = events.iter().map(|event| start + event.end_frame(self.rate));
        self.score_end = ends.max().unwrap_or(0);
        self.score = events;
        self.score_done = 0;
        self.score_start = start;
    }

    fn score_frame(&self, event: &Event) -> u64 {
        self.score_start + event.frame(self.rate)
    }

    pub fn end(&self) -> u64 {
        self.end.max(self.score_end)
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
            && self.score_done == self.score.len()
            && self.loads_done == self.loads.len()
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        // Events are `Copy`, and a vector keeps its capacity, so this frees nothing.
        self.score.clear();
        self.score_done = 0;
        self.loads_done = self.loads.len();
        self.score_end = 0;
        self.end = 0;
    }

    pub fn drop_guitar(&mut self, guitar: u16) {
        self.queue.retain(|queued| queued.guitar != guitar);
        self.score.drain(..core::mem::take(&mut self.score_done));
        self.score.retain(|event| event.guitar != guitar);
    }

    /// Takes the next task, with its frame, if that comes before `end`.
    #[inline]
    pub fn next_before(&mut self, end: u64) -> Option<(u64, Task<'_>)> {
        let event = self.score.get(self.score_done);
        let load_frame = self.loads.get(self.loads_done).map_or(u64::MAX, |load| load.0);
        let score_frame = event.map_or(u64::MAX, |event| self.score_frame(event));
        let queue_frame = self.queue.peek().map_or(u64::MAX, |queued| queued.frame);
        let frame = Some(load_frame.min(score_frame).min(queue_frame)).filter(|&f| f < end)?;
        let task = if frame == load_frame {
            self.loads_done += 1;
            Task::Install(&mut self.loads[self.loads_done - 1].1)
        } else if let Some(event) = event.filter(|_| frame == score_frame) {
            self.score_done += 1;
            Task::Apply(event.guitar, event.command)
        } else {
            let queued = self.queue.pop()?;
            Task::Apply(queued.guitar, queued.command)
        };
        Some((frame, task))
    }
}
