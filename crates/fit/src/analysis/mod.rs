//! Measures a single plucked note, after Erkut et al. (section 2) and Lee and Smith.
//!
//! Levels are in decibels relative to a sine of amplitude 1, and times count from the first sample.
//! Samples should be finite and the rate positive, as in a [`Recording`](crate::Recording). Other
//! input gives a meaningless result, but does not panic.
//!
//! ```
//! use tirando_fit::analysis::{Series, decay_by_line, onset, pitch, track_partials};
//!
//! // A tenth of a second of silence, then 220 Hz that falls by 20 dB a second.
//! let rate = 16_000.0;
//! let tone = |t: f64| 10f64.powf(-t) * (std::f64::consts::TAU * 220.0 * t).sin();
//! let sound: Vec<f64> = (-1600..32_000).map(|n| tone(f64::from(n.max(0)) / rate)).collect();
//!
//! let note = &sound[onset(&sound, rate).unwrap()..];
//! let series = Series::measure(note, rate, pitch(note, rate).unwrap().hertz);
//! let tracks = track_partials(note, rate, &series, 1);
//! assert!((series.hertz() - 220.0).abs() < 0.05);
//! assert!((decay_by_line(&tracks[0]).unwrap().db_per_second - 20.0).abs() < 0.1);
//! ```

mod decay;
mod glide;
mod line;
mod noise;
mod onset;
mod pitch;
mod polarization;
mod series;
pub(crate) mod spectrum;
#[cfg(test)]
pub(crate) mod tests;
mod tracks;

pub use decay::{decay_by_line, decay_by_relief};
pub use glide::glide_cents;
pub use line::Line;
pub use noise::NoiseProfile;
pub use onset::{end_of_attack, onset};
pub use pitch::{Pitch, pitch};
pub use polarization::{Polarizations, polarizations};
pub use series::Series;
pub use tracks::{Point, Track, track_partials};
