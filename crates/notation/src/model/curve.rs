//! A value that moves in time.

use std::sync::Arc;

/// One move of a [`Curve`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// When the move starts, in seconds from the start of the score.
    pub start: f64,
    /// How long the straight glide to the value takes; 0 is a step.
    pub seconds: f32,
    /// Where the move ends.
    pub value: f32,
}

impl Change {
    /// A jump to a value.
    pub const fn step(start: f64, value: f32) -> Self {
        Self { start, seconds: 0.0, value }
    }
}

/// A value that moves by steps and glides. Clones share their changes, so that all notes of a MIDI
/// channel can carry the channel's curves; only the stretch in which a note sounds concerns it.
///
/// ```
/// use tirando_notation::{Change, Curve};
///
/// let bend = Curve::new(0.0, [Change { start: 1.0, seconds: 0.5, value: 2.0 }]);
/// assert_eq!([bend.at(0.0), bend.at(1.25), bend.at(9.0)], [0.0, 1.0, 2.0]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve {
    initial: f32,
    /// A thin pointer, since each note has five curves.
    changes: Option<Arc<Box<[Change]>>>,
}

impl Curve {
    /// A value that stays.
    pub const fn constant(value: f32) -> Self {
        Self { initial: value, changes: None }
    }

    /// A curve that starts from `initial`. A glide should end before the next change starts.
    pub fn new(initial: f32, changes: impl IntoIterator<Item = Change>) -> Self {
        let mut changes: Vec<Change> = changes.into_iter().collect();
        changes.sort_by(|a, b| a.start.total_cmp(&b.start));
        Self { initial, changes: (!changes.is_empty()).then(|| Arc::new(changes.into())) }
    }

    /// All changes, in order.
    pub fn changes(&self) -> &[Change] {
        self.changes.as_deref().map_or(&[], |changes| changes)
    }

    /// A value that is equal for clones of one curve and for equal constants, and is quick to compare.
    #[doc(hidden)]
    pub fn identity(&self) -> (f32, Option<*const Change>) {
        (self.initial, self.changes().first().map(std::ptr::from_ref))
    }

    /// The changes that start at `from` or later, and before `to`.
    pub fn between(&self, from: f64, to: f64) -> &[Change] {
        let changes = self.changes();
        let later = &changes[changes.partition_point(|change| change.start < from)..];
        &later[..later.partition_point(|change| change.start < to)]
    }

    /// The value at a time, after any step at that very time.
    pub fn at(&self, seconds: f64) -> f32 {
        let changes = self.changes();
        let (from, last) = match &changes[..changes.partition_point(|c| c.start <= seconds)] {
            [] => return self.initial,
            [last] => (self.initial, last),
            [.., before, last] => (before.value, last),
        };
        let elapsed = (seconds - last.start) as f32;
        if elapsed >= last.seconds {
            last.value
        } else {
            from + (last.value - from) * elapsed / last.seconds
        }
    }
}
