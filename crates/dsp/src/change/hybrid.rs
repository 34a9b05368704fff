//! The hybrid method for changing a delay's length (Hiipakka, section 5.2.4).

use crate::sample::limit;
use crate::{Complex, Curve, Delay, Filter, Interpolator, Linear, Ramp, Source};

/// A delay whose length changes without a transient or a discontinuity.
///
/// A second interpolator is settled at the new length, and then faded in. It settles on the past
/// that the line already holds, so a change needs no notice. The small steps of a vibrato or a
/// slide need no fade; the jump to another fret needs a few milliseconds.
///
/// ```
/// use tirando_dsp::{Filter, HybridDelay, Thiran};
///
/// let mut delay = HybridDelay::<Thiran<f32, 1>>::new(200);
/// delay.process(&mut [1.0; 400]);
/// delay.fade_to(150.3, 0.0, 64);
/// assert!((0..100).all(|_| (delay.tick(1.0) - 1.0).abs() < 1e-6));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct HybridDelay<I: Interpolator> {
    delay: Delay<I>,
    old: I,
    old_share: Ramp<I::Sample>,
    /// The reader that was asked for during a fade, and the time for its own.
    waiting: Option<(I, usize)>,
}

impl<I: Interpolator> HybridDelay<I> {
    /// A line of `max_delay` samples, which can be shortened.
    pub fn new(max_delay: usize) -> Self {
        let delay = Delay::new(max_delay);
        Self { delay, old: I::default(), old_share: Ramp::new(0.0), waiting: None }
    }

    /// The delay in samples, once all changes are complete.
    pub fn delay(&self) -> f64 {
        self.latest().delay()
    }

    /// The longest delay that the line allows, in samples.
    pub fn max_delay(&self) -> f64 {
        self.delay.max_delay()
    }

    /// Goes to a delay of `samples` in `fade` samples. The delay is clamped to what the line and
    /// the interpolator allow, and is [made exact](Interpolator::set_delay_at) at `frequency`.
    ///
    /// With no fade, it moves the delay that is being faded in. Otherwise a fade under way is
    /// completed first, and only the latest change waits for that.
    pub fn fade_to(&mut self, samples: f64, frequency: f64, fade: usize) {
        let mut reader = I::default();
        reader.set_delay_at(limit(samples, 0.0, self.max_delay()), frequency);
        match &mut self.waiting {
            Some((waiting, _)) if fade == 0 => *waiting = reader,
            _ if fade > 0 && self.old_share.is_moving() => self.waiting = Some((reader, fade)),
            _ => self.start(reader, fade),
        }
    }

    #[inline(always)]
    fn start(&mut self, mut reader: I, fade: usize) {
        reader.settle(&self.delay.line);
        let old = core::mem::replace(&mut self.delay.reader, reader);
        if fade > 0 {
            self.old = old;
            self.old_share = Ramp::new(1.0);
            self.old_share.go_to(0.0, fade, Curve::Smooth);
        }
    }

    // A call that took `self` would keep the state of the caller's whole loop out of registers.
    #[inline(always)]
    fn blend(&mut self, new: I::Sample) -> I::Sample {
        let output = new + self.old_share.get() * (self.old.read(&self.delay.line) - new);
        if let Some((reader, fade)) = self.waiting.take_if(|_| !self.old_share.is_moving()) {
            self.start(reader, fade);
        }
        output
    }

    fn latest(&self) -> &I {
        self.waiting.as_ref().map_or(&self.delay.reader, |(reader, _)| reader)
    }
}

impl<I: Interpolator> Filter for HybridDelay<I> {
    type Sample = I::Sample;

    #[inline(always)]
    fn tick(&mut self, input: I::Sample) -> I::Sample {
        let new = self.delay.tick(input);
        if self.old_share.is_moving() {
            core::hint::cold_path();
            return self.blend(new);
        }
        new
    }

    /// Forgets the signal, and completes all changes.
    fn reset(&mut self) {
        self.delay.reader = self.latest().clone();
        self.old = I::default();
        self.old_share = Ramp::new(0.0);
        self.waiting = None;
        self.delay.reset();
    }
}

/// The response once all changes are complete.
impl<I: Interpolator> Linear for HybridDelay<I> {
    fn response(&self, frequency: f64) -> Complex {
        self.latest().response(frequency)
    }

    fn phase_delay(&self, frequency: f64) -> f64 {
        self.latest().phase_delay(frequency)
    }
}
