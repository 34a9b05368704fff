//! Evens out brightness, so that no note is brighter or duller than its neighbours.

use crate::analysis::spectrum::{Analyzer, power, weighted_mean};
use crate::calibrate::regression::Position;
use crate::calibrate::tuning::hertz_of;

/// A scale crosses from one string to the next by this fret.
const CROSSING_FRET: f32 = 5.0;

/// A note's spectrum, as the frequency and the summed amplitude of each sixth of an octave.
pub(crate) struct BandSpectrum {
    position: Position,
    bands: Vec<(f64, f64)>,
}

impl BandSpectrum {
    pub fn measure(position: Position, sound: &[f64], rate: f64) -> Self {
        let mut analyzer = Analyzer::skewed(sound.len(), 1, 1.0);
        let (powers, bin_hertz) = (analyzer.power(sound, 0), analyzer.bin_hertz(rate));
        let bins = powers.iter().enumerate().map(|(bin, p)| (bin as f64 * bin_hertz, p.sqrt()));
        let bins: Vec<(f64, f64)> = bins.collect();
        let sixth = |bin: &(f64, f64)| (6.0 * bin.0.max(1.0).log2()) as u8;
        let bands = bins.chunk_by(|a, b| sixth(a) == sixth(b)).filter_map(|band| {
            Some((weighted_mean(band.iter().copied())?, band.iter().map(|bin| bin.1).sum()))
        });
        Self { position, bands: bands.collect() }
    }

    /// The spectral centroid in octaves, after a tilt in decibels an octave.
    fn brightness(&self, tilt: f64) -> f64 {
        let fundamental = hertz_of(self.position.pitch.into());
        let tilted = |&(hertz, amplitude): &(f64, f64)| {
            (hertz, amplitude * power(0.5 * tilt * tilted_octaves(hertz / fundamental)))
        };
        weighted_mean(self.bands.iter().map(tilted)).map_or(0.0, f64::log2)
    }
}

/// The tilts that give each note the brightness of the notes around it.
pub(crate) fn tilts(notes: &[BandSpectrum]) -> Vec<f64> {
    let own: Vec<f64> = notes.iter().map(|note| note.brightness(0.0)).collect();
    let tilt = |note: &BandSpectrum| {
        let position = &note.position;
        let neighbours =
            notes.iter().zip(&own).filter_map(|(BandSpectrum { position: other, .. }, own)| {
                let near = other.string == position.string
                    || other.fret.max(position.fret) < CROSSING_FRET;
                // The centroid rises about half as fast as the pitch. This matters at the ends of the
                // range.
                near.then(|| {
                    (
                        own - f64::from(other.pitch - position.pitch) / 24.0,
                        position.neighbour_weight(other),
                    )
                })
            });
        let wanted = weighted_mean(neighbours)?;
        let errors = (-30..=30).map(|tenths| f64::from(tenths) / 10.0);
        let errors = errors.map(|tilt| (tilt, (note.brightness(tilt) - wanted).abs()));
        errors.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(tilt, _)| tilt)
    };
    notes.iter().map(|note| tilt(note).unwrap_or(0.0)).collect()
}

/// The octaves of tilt at this multiple of the fundamental. They stop growing at the eighth
/// partial, above which a tilt would only raise hiss.
pub(crate) fn tilted_octaves(multiple: f64) -> f64 {
    multiple.clamp(1.0, 8.0).log2()
}
