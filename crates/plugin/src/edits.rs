//! Tells the host what the window has changed, as gestures that it can record as automation.

use crate::parameters::Parameter;
use clack_plugin::events::event_types::{
    ParamGestureBeginEvent, ParamGestureEndEvent, ParamValueEvent,
};
use clack_plugin::prelude::*;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

/// Each field has a bit for each parameter.
#[derive(Default)]
pub struct Edits {
    /// The knobs that are being dragged.
    pub held: AtomicU64,
    /// The values that the host has yet to be sent.
    pub changed: AtomicU64,
    /// The gestures that the host has been told the beginning of, and not the end.
    open: AtomicU64,
}

impl Edits {
    /// Sends what is new, and returns whether the host took it all. The rest waits for the next call.
    pub fn report(&self, value: impl Fn(Parameter) -> f64, output: &mut OutputEvents) -> bool {
        // In this order, a drag that has ended is seen with its last change.
        let held = self.held.load(Acquire);
        let mut changed = self.changed.swap(0, AcqRel);
        let mut open = self.open.load(Relaxed);
        let is_done = Parameter::ALL.into_iter().all(|parameter| {
            let (id, bit) = (ClapId::new(parameter as u32), 1 << parameter as u32);
            if (held | changed) & !open & bit != 0 {
                if output.try_push(ParamGestureBeginEvent::new(0, id)).is_err() {
                    return false;
                }
                open |= bit;
            }
            if changed & bit != 0 {
                let event = ParamValueEvent::new(0, id, Pckn::match_all(), value(parameter));
                if output.try_push(event).is_err() {
                    return false;
                }
                changed &= !bit;
            }
            if open & !held & bit != 0 {
                if output.try_push(ParamGestureEndEvent::new(0, id)).is_err() {
                    return false;
                }
                open &= !bit;
            }
            true
        });
        self.changed.fetch_or(changed, Release);
        self.open.store(open, Relaxed);
        is_done
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clack_plugin::events::io::{EventBuffer, OutputEventBuffer, TryPushError};
    use clack_plugin::events::spaces::CoreEventSpace;

    #[test]
    fn gestures_are_paired_however_drags_fall_between_blocks() {
        let edits = Edits::default();
        // Whether the knob is held and has changed when the host asks, and what the host is sent.
        for (held, changed, wanted) in [
            (0, 1, "begin value end"),
            (1, 0, "begin"),
            (1, 1, "value"),
            (1, 0, ""),
            (0, 1, "value end"),
            (0, 0, ""),
        ] {
            edits.held.store(held, Release);
            edits.changed.fetch_or(changed, Release);
            assert_eq!(
                edits.report(|_| 0.0, &mut OutputEvents::from_buffer(&mut Full)),
                wanted.is_empty()
            );
            let mut output = EventBuffer::new();
            assert!(edits.report(|_| 0.0, &mut output.as_output()));
            let names = output.iter().map(|event| match event.as_core_event() {
                Some(CoreEventSpace::ParamGestureBegin(_)) => "begin",
                Some(CoreEventSpace::ParamGestureEnd(_)) => "end",
                _ => "value",
            });
            assert_eq!(names.collect::<Vec<_>>().join(" "), wanted);
        }
    }

    /// A host's list that has no room.
    struct Full;

    impl OutputEventBuffer for Full {
        fn try_push(&mut self, _: &UnknownEvent) -> Result<(), TryPushError> {
            Err(Default::default())
        }
    }
}
