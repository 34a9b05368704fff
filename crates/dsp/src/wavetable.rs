//! Stored signals and their readers (Hiipakka, section 4.3.1).

use alloc::sync::Arc;

use crate::sample::limit;
use crate::{Error, Interpolator, Lagrange, Sample, Source};

/// A stored signal. Clones and readers share its memory.
///
/// ```
/// use tirando_dsp::{Source, Wavetable};
///
/// let table = Wavetable::new([1.0_f32, 2.0])?;
/// let (mut early, mut late) = (table.reader(), table.reader());
/// assert_eq!([early.get(), early.get(), early.get()], [1.0, 2.0, 0.0]);
/// assert_eq!(late.get(), 1.0);
/// # Ok::<(), tirando_dsp::Error>(())
/// ```
#[doc(alias = "CVectorSource")]
#[derive(Clone, Debug, PartialEq)]
pub struct Wavetable<T>(Arc<[T]>);

impl<T: Sample> Wavetable<T> {
    /// A table of these samples.
    ///
    /// # Errors
    /// If there are none, or one is not finite.
    pub fn new(samples: impl Into<Arc<[T]>>) -> Result<Self, Error> {
        let samples = samples.into();
        Error::check_list("sample", &samples)?;
        Ok(Self(samples))
    }

    /// The stored samples.
    pub fn as_slice(&self) -> &[T] {
        &self.0
    }

    /// The samples for editing. They are copied first if a clone or a reader shares them.
    pub fn make_mut(&mut self) -> &mut [T] {
        Arc::make_mut(&mut self.0)
    }

    /// A reader at the start of the table. Making one allocates nothing.
    pub fn reader(&self) -> WavetableReader<T> {
        WavetableReader { table: self.clone(), index: 0, fraction: 0.0, speed: 1.0 }
    }
}

impl<T> AsRef<[T]> for Wavetable<T> {
    fn as_ref(&self) -> &[T] {
        &self.0
    }
}

/// Plays a [`Wavetable`] once, from a position and at a speed of its own.
///
/// ```
/// use tirando_dsp::{Source, Wavetable};
///
/// let mut reader = Wavetable::new([0.0_f32, 1.0, 2.0, 3.0, 4.0])?.reader();
/// reader.seek(1);
/// reader.set_speed(0.5);
/// assert_eq!([reader.get(), reader.get(), reader.get()], [1.0, 1.5, 2.0]);
/// assert_eq!(reader.position(), 2.5);
/// # Ok::<(), tirando_dsp::Error>(())
/// ```
#[doc(alias = "CVectorSourceIter")]
#[derive(Clone, Debug, PartialEq)]
pub struct WavetableReader<T> {
    table: Wavetable<T>,
    index: usize,
    fraction: f64,
    speed: f64,
}

impl<T: Sample> WavetableReader<T> {
    /// Moves to the sample with this index; 0 plays the table again.
    pub fn seek(&mut self, index: usize) {
        self.index = index;
        self.fraction = 0.0;
    }

    /// The place in the table that is read next, in samples.
    pub fn position(&self) -> f64 {
        self.index as f64 + self.fraction
    }

    /// How many of the table's samples pass for each one given.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// Sets how many of the table's samples pass for each one given, from 1/1024 to 1024.
    ///
    /// Values between samples are cubic. Nothing is filtered out first, so a table played fast
    /// must leave room below half the rate.
    pub fn set_speed(&mut self, speed: f64) {
        self.speed = limit(speed, 1.0 / 1024.0, 1024.0);
    }

    #[inline]
    fn at(&self, index: usize) -> T {
        self.table.0.get(index).copied().unwrap_or_default()
    }

    fn get_between(&mut self) -> T {
        let mut cubic = Lagrange::<T, 3>::default();
        cubic.set_delay(1.0 + self.fraction);
        let before = self.index.wrapping_sub(1);
        let terms = cubic.taps().map(|(n, weight)| weight * self.at(before.wrapping_add(n)));
        let sample = terms.fold(T::zero(), |sum, term| sum + term);
        let ahead = self.fraction + self.speed;
        self.index += ahead as usize;
        self.fraction = ahead - f64::from(ahead as u32);
        sample
    }
}

impl<T: Sample> Source for WavetableReader<T> {
    type Sample = T;

    #[inline]
    fn get(&mut self) -> T {
        if self.is_finished() {
            T::zero()
        } else if self.speed == 1.0 && self.fraction == 0.0 {
            self.index += 1;
            self.at(self.index - 1)
        } else {
            self.get_between()
        }
    }

    #[inline]
    fn is_finished(&self) -> bool {
        self.index >= self.table.0.len()
    }
}
