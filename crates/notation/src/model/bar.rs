//! Bars, which tie a score's seconds to its beats.

/// One bar as it is played. A bar that is repeated stands in a score once for each time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// Its number on the page. An upbeat may have 0.
    pub number: u32,
    /// When it starts, in seconds.
    pub start: f64,
    /// When it ends.
    pub end: f64,
    /// Its length in quarter notes.
    pub quarters: f64,
    /// The two numbers of its time signature, if the file gives one.
    pub time: Option<(u8, u8)>,
    /// The stretches of steady tempo, in order. The first starts with the bar.
    #[doc(hidden)]
    pub tempos: Vec<SteadyTempo>,
}

/// A stretch of a bar in which the tempo does not change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadyTempo {
    /// Where it starts, from the start of its bar.
    pub quarters: f64,
    /// The same place in seconds.
    pub seconds: f64,
    /// How long a quarter note takes.
    pub quarter_seconds: f64,
}

impl SteadyTempo {
    /// The seconds from the start of its bar to a place in it.
    pub fn seconds_at(self, quarters: f64) -> f64 {
        self.seconds + (quarters - self.quarters) * self.quarter_seconds
    }
}

impl Bar {
    /// A bar of 4/4 at 120 quarter notes a minute, for music that has no bars of its own.
    #[doc(hidden)]
    pub fn usual(number: u32, start: f64) -> Self {
        let tempos = vec![SteadyTempo { quarters: 0.0, seconds: 0.0, quarter_seconds: 0.5 }];
        Self { number, start, end: start + 2.0, quarters: 4.0, time: Some((4, 4)), tempos }
    }

    /// The time of the score at a place in the bar.
    #[doc(hidden)]
    pub fn seconds_at(&self, quarters: f64) -> f64 {
        let index = self.tempos.partition_point(|tempo| tempo.quarters <= quarters).max(1) - 1;
        self.start + self.tempos[index].seconds_at(quarters)
    }

    /// How far into the bar a time of the score is, in quarter notes.
    #[doc(hidden)]
    pub fn quarters_at(&self, seconds: f64) -> f64 {
        let seconds = seconds - self.start;
        let index = self.tempos.partition_point(|tempo| tempo.seconds <= seconds).max(1) - 1;
        let tempo = self.tempos[index];
        tempo.quarters + (seconds - tempo.seconds) / tempo.quarter_seconds
    }

    /// The bar this many times as fast.
    #[doc(hidden)]
    pub fn faster(&self, factor: f64) -> Self {
        let faster = |tempo: &SteadyTempo| SteadyTempo {
            seconds: tempo.seconds / factor,
            quarter_seconds: tempo.quarter_seconds / factor,
            ..*tempo
        };
        let tempos = self.tempos.iter().map(faster).collect();
        Self { start: self.start / factor, end: self.end / factor, tempos, ..*self }
    }
}
