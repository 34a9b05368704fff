//! Detects the bass that a small microphone lacks, by comparison with a known guitar, and restores it.
//!
//! The notes alone cannot tell such a microphone from a guitar that is thin by nature. The room's
//! noise can: it is as strong in the bass as above it, or stronger, unless the microphone cuts it.

use std::ops::Range;

use super::{measurement::Measurement, prior::Prior};
use crate::Recording;
use crate::analysis::spectrum::{Analyzer, db, median, power, quantile};
use crate::calibrate::take::{Take, bass_loss::BassLoss};
use crate::numeric::fourier::Fourier;

/// Guitars differ by up to 12 dB in their lowest partials, so only a larger loss is the microphone's.
const LEAST_LOSS_DB: f64 = 16.0;
/// Partials between these frequencies show the loss, and the level without it. Lower down, a
/// guitar's own radiation falls as steeply as any microphone.
const MIN_HERTZ: f64 = 100.0;
const MAX_HERTZ: f64 = 2000.0;
/// The rumble is measured here: above the filter that every take has been through, and below the
/// body's lowest mode.
const RUMBLE_HERTZ: Range<f64> = 55.0..95.0;
/// The rumble must lie under the noise just above the corner by a third of the notes' loss, within
/// these limits. White noise gives 0 dB, and a room less. The recorder's own noise hides a deeper cut.
const NEEDED_CUT_DB: Range<f64> = 10.0..20.0;
/// Without a pause, the noise is that between the partials in this much of a note's end.
const TAIL_SECONDS: f64 = 0.5;
/// Against plucks of about one strength, the same noise varies by this much.
const SAME_NOISE_DB: f64 = 10.0;
/// A pause whose noise is further under the note is digital silence.
const SILENT_DB: f64 = 140.0;

impl BassLoss {
    /// The highpass that best explains how the takes' low partials differ from the prior's.
    pub fn detect(takes: &[Take], measurements: &[Measurement], prior: &Prior) -> Option<Self> {
        // For each take, every low partial's frequency, its level over the prior's, and whether
        // that is only an upper bound.
        let differences = |(take, measured): (&Take, &Measurement)| -> Vec<(f64, f64, bool)> {
            let partials = measured.partials.iter().enumerate().take(16).map(|(index, partial)| {
                let usual_db = prior.usual(take.string, take.pitch, index).level_db;
                (
                    take.series.partial_hertz(index + 1),
                    partial.level_db - usual_db,
                    !partial.is_clear(),
                )
            });
            partials.filter(|partial| (MIN_HERTZ..MAX_HERTZ).contains(&partial.0)).collect()
        };
        let notes: Vec<_> = takes.iter().zip(measurements).map(differences).collect();
        // A brighter pluck also has less bass, so a tilt of the whole spectrum is tried as well.
        let cost = |loss: &Self| -> f64 {
            let note_cost = |partials: &[(f64, f64, bool)], tilt: f64| {
                let restored = partials.iter().map(|&(hertz, level, masked)| {
                    (level + loss.db(hertz) - tilt * hertz.log2(), masked)
                });
                let restored: Vec<(f64, bool)> = restored.collect();
                let level = median(restored.iter().filter(|p| !p.1).map(|p| p.0)).unwrap_or(0.0);
                let errors =
                    restored.iter().map(
                        |&(own, masked)| if masked { (own - level).min(0.0) } else { own - level },
                    );
                errors.map(|error| error.hypot(4.0)).sum::<f64>()
            };
            let tilted = |tilt: f64| notes.iter().map(|note| note_cost(note, tilt)).sum::<f64>();
            [-4.0, -2.0, 0.0, 2.0, 4.0].map(tilted).into_iter().fold(f64::MAX, f64::min)
        };
        let corners = (0..28).map(|step| 80.0 * (f64::from(step) / 12.0).exp2());
        let losses = corners.flat_map(|corner_hertz| {
            [1.0, 2.0, 3.0].map(|sections| Self { corner_hertz, sections })
        });
        let (best, least) =
            losses.map(|loss| (loss, cost(&loss))).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let lowest_hertz = takes.iter().map(Take::hertz).reduce(f64::min)?.max(MIN_HERTZ);
        // One weak partial is no evidence: the filter must explain more, and more with more takes.
        let explained_db = cost(&Self { sections: 0.0, ..best }) - least;
        (best.db(lowest_hertz) > LEAST_LOSS_DB
            && explained_db > LEAST_LOSS_DB + 1.0 * takes.len() as f64)
            .then_some(best)
    }

    /// Whether the recording's noise lacks bass as its notes do.
    pub fn is_in_the_noise(&self, takes: &[Take]) -> bool {
        let passed = self.corner_hertz..2.0 * self.corner_hertz;
        let floors: Vec<NoiseFloor> = takes.iter().map(|it| NoiseFloor::of(it, &passed)).collect();
        // The louder floors may be the guitar's own sound, such as an earlier string that rings on.
        let quietest_db = floors.iter().map(|floor| floor.passed_db).fold(f64::MAX, f64::min);
        let quiet = floors.iter().filter(|floor| floor.passed_db < quietest_db + SAME_NOISE_DB);
        let loss_db = self.db(0.5 * (RUMBLE_HERTZ.start + RUMBLE_HERTZ.end));
        let needed_db = (loss_db / 3.0).clamp(NEEDED_CUT_DB.start, NEEDED_CUT_DB.end);
        median(quiet.map(|floor| floor.passed_db - floor.rumble_db))
            .is_some_and(|it| it > needed_db)
    }

    pub fn restore(self, take: &mut Take) {
        let (samples, rate) = (take.recording.samples(), take.recording.rate());
        let fourier = Fourier::covering(samples.len() + rate as usize / 4);
        let gains = fourier.frequencies(rate.into()).map(|hertz| power(0.5 * self.boost_db(hertz)));
        let mut bins = fourier.minimum_phase(gains);
        bins.iter_mut()
            .zip(fourier.spectrum(samples.iter().copied()))
            .for_each(|(gain, bin)| *gain *= bin);
        take.recording =
            Recording::from_valid(fourier.signal(bins)[..samples.len()].to_vec(), rate);
        take.noise.iter_mut().for_each(|noise| noise.filter(|hertz| power(self.boost_db(hertz))));
        take.bass_loss = Some(self);
    }
}

/// The noise of a take in two bands, against the peak of its note.
struct NoiseFloor {
    rumble_db: f64,
    /// In the band that the microphone passes.
    passed_db: f64,
}

impl NoiseFloor {
    /// That of the pause before the note, or else of the note's end.
    fn of(take: &Take, passed: &Range<f64>) -> Self {
        let (samples, rate) = (take.recording.samples(), f64::from(take.recording.rate()));
        let note_db = db(samples.iter().fold(0.0, |peak, x| (x * x).max(peak)));
        let measure = |level_db: &dyn Fn(f64) -> f64| {
            // Partials and hum raise only some frequencies of a band.
            let floor_db = |band: &Range<f64>| {
                let levels = (band.start as u32..band.end as u32).map(f64::from).map(level_db);
                quantile(levels, 0.25).unwrap_or(0.0) - note_db
            };
            Self { rumble_db: floor_db(&RUMBLE_HERTZ), passed_db: floor_db(passed) }
        };
        let pause =
            take.noise.as_ref().map(|it| measure(&|hertz| it.level_db(hertz, TAIL_SECONDS)));
        pause.filter(|floor| floor.passed_db > -SILENT_DB).unwrap_or_else(|| {
            let length = samples.len().min((TAIL_SECONDS * rate) as usize);
            let mut analyzer = Analyzer::hann(length, 1.0);
            let powers = analyzer.power(samples, (samples.len() - length) as isize);
            measure(&|hertz| db(powers[(hertz / analyzer.bin_hertz(rate)) as usize]))
        })
    }
}
