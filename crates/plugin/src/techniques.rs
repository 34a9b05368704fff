//! The techniques that key switches latch, in a form that threads can share and a state can hold.

use tirando_midi::Guitarist;

/// The index of the key switch that ends the others.
const ORDINARY: usize = 2;

/// The key switches that latch: their names in stored state, and their indices. An index is a key
/// that musicians play, and so never changes. The other switches strike the guitar once.
const LATCHING: [(&str, usize); 12] = [
    ("apoyando", 3),
    ("nail", 4),
    ("flesh", 5),
    ("plectrum", 6),
    ("sul_tasto", 7),
    ("sul_ponticello", 8),
    ("pizzicato", 9),
    ("bartok_pizzicato", 10),
    ("harmonics", 11),
    ("slurs", 12),
    ("slides", 13),
    ("tremolo", 14),
];

/// A bit for each key switch that is latched. With none, the playing is ordinary.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Techniques(pub u32);

impl Techniques {
    pub fn of(guitarist: &Guitarist) -> Self {
        let bits = guitarist.active_key_switches().zip(0..).map(|(on, bit)| u32::from(on) << bit);
        Self(bits.sum::<u32>() & !(1 << ORDINARY))
    }

    /// Makes these the guitarist's techniques. Nothing sounds.
    pub fn give_to(self, guitarist: &mut Guitarist) {
        guitarist.trigger_key_switch(ORDINARY, drop);
        self.latched().for_each(|(_, index)| guitarist.trigger_key_switch(index, drop));
    }

    /// The techniques after the key switch with this index, or None if it only strikes the guitar.
    pub fn after(self, index: usize) -> Option<Self> {
        (index == ORDINARY || LATCHING.iter().any(|it| it.1 == index)).then(|| {
            // The guitarist knows which techniques exclude each other.
            let mut guitarist = Guitarist::new(&[]);
            self.give_to(&mut guitarist);
            guitarist.trigger_key_switch(index, drop);
            Self::of(&guitarist)
        })
    }

    /// The same for the key switch with this name in stored state, or None if there is none.
    pub fn after_named(self, name: &str) -> Option<Self> {
        self.after(LATCHING.iter().find(|it| it.0 == name)?.1)
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.latched().map(|(name, _)| name)
    }

    /// Whether the key switch with this index is in use.
    pub fn has(self, index: usize) -> bool {
        if index == ORDINARY { self.0 == 0 } else { self.0 >> index & 1 == 1 }
    }

    fn latched(self) -> impl Iterator<Item = (&'static str, usize)> {
        LATCHING.into_iter().filter(move |&(_, index)| self.has(index))
    }
}
