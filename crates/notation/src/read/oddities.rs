//! Odd values that do not keep a file from being played.

use std::cell::RefCell;

/// More kinds than this are not told apart, so that the warnings stay few.
const MAX_KINDS: usize = 8;

/// Collects the values that a reader ignores, to give one warning for each kind.
#[derive(Debug, Default)]
pub(super) struct Oddities(RefCell<Vec<Kind>>);

#[derive(Debug)]
struct Kind {
    name: String,
    first: String,
    others: usize,
}

impl Oddities {
    /// `describe` gives the place and what is wrong. It is called only for the first of a kind.
    pub fn note(&self, kind: &str, describe: impl FnOnce() -> String) {
        let mut kinds = self.0.borrow_mut();
        let last = (kinds.len() == MAX_KINDS).then_some(MAX_KINDS - 1);
        match kinds.iter().position(|known| known.name == kind).or(last) {
            Some(index) => kinds[index].others += 1,
            None => kinds.push(Kind { name: kind.into(), first: describe(), others: 0 }),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let warning = |Kind { first, others, .. }: &Kind| match others {
            0 => format!("{first}; it is ignored"),
            _ => format!("{first}; it is ignored, with {others} more"),
        };
        self.0.borrow().iter().map(warning).collect()
    }
}
