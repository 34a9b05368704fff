//! Counts the commands that wait for the audio thread, so that no sender can overload it.

use crate::RemoteError;
use crate::limits::{MAX_AHEAD_SECONDS, MAX_COMMANDS_AT_ONCE};
use std::collections::BTreeMap;

/// Commands are counted by the hundredth of a second in which they fall due.
const SLOTS_A_SECOND: u32 = 100;

#[derive(Debug)]
pub(crate) struct Ledger {
    rate: u32,
    /// How many commands for later the player has room for.
    capacity: usize,
    slots: BTreeMap<u64, Count>,
    waiting: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Count {
    all: usize,
    /// Those that wait in the player's queue, rather than acting at once.
    waiting: usize,
}

impl Ledger {
    pub fn new(rate: u32, capacity: usize) -> Self {
        Self { rate, capacity, slots: BTreeMap::new(), waiting: 0 }
    }

    /// Books one command for each of `frames`, or none at all. `now` is the next frame to be
    /// rendered, and `headroom` is allowed on top of the usual limit.
    pub fn book(
        &mut self,
        frames: impl Iterator<Item = u64>,
        now: u64,
        headroom: usize,
    ) -> Result<(), RemoteError> {
        let slot_frames = u64::from(self.rate / SLOTS_A_SECOND);
        while let Some(past) =
            self.slots.first_entry().filter(|slot| *slot.key() < now / slot_frames)
        {
            self.waiting -= past.remove().waiting;
        }
        let mut asked = BTreeMap::<u64, Count>::new();
        for frame in frames {
            if frame.saturating_sub(now) > u64::from(MAX_AHEAD_SECONDS) * u64::from(self.rate) {
                return Err(RemoteError::TooFarAhead);
            }
            let count = asked.entry(frame.max(now) / slot_frames).or_default();
            count.all += 1;
            count.waiting += usize::from(frame > now);
        }
        let waiting = self.waiting + asked.values().map(|count| count.waiting).sum::<usize>();
        for (slot, count) in &asked {
            let booked = self.slots.get(slot).map_or(0, |booked| booked.all);
            if booked + count.all > MAX_COMMANDS_AT_ONCE + headroom {
                return Err(RemoteError::TooDense);
            }
        }
        if waiting > self.capacity {
            return Err(RemoteError::QueueFull);
        }
        self.waiting = waiting;
        for (slot, count) in asked {
            let booked = self.slots.entry(slot).or_default();
            booked.all += count.all;
            booked.waiting += count.waiting;
        }
        Ok(())
    }

    /// Notes that the commands for later than `now` have been dropped.
    pub fn forget_waiting(&mut self, now: u64) {
        self.slots.split_off(&(now / u64::from(self.rate / SLOTS_A_SECOND) + 1));
        self.waiting = self.slots.values().map(|count| count.waiting).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::iter::{once, repeat_n};

    #[test]
    fn a_full_moment_refuses_more_until_it_has_passed() {
        let mut ledger = Ledger::new(48_000, 1000);
        ledger.book(repeat_n(0, MAX_COMMANDS_AT_ONCE), 0, 0).unwrap();
        assert!(matches!(ledger.book(once(0), 479, 0), Err(RemoteError::TooDense)));
        ledger.book(once(0), 479, 1).unwrap();
        ledger.book(repeat_n(0, MAX_COMMANDS_AT_ONCE), 480, 0).unwrap();
    }

    #[test]
    fn a_full_queue_still_lets_commands_for_now_through() {
        let mut ledger = Ledger::new(48_000, 10);
        assert!(matches!(ledger.book(repeat_n(9000, 11), 0, 0), Err(RemoteError::QueueFull)));
        ledger.book(repeat_n(9000, 10), 0, 0).unwrap();
        assert!(matches!(ledger.book(once(5000), 0, 0), Err(RemoteError::QueueFull)));
        ledger.book(once(0), 0, 0).unwrap();
        ledger.book(repeat_n(20_000, 10), 9600, 0).unwrap();
        assert_eq!(ledger.slots.len(), 1);
    }
}
