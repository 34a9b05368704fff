//! Renders single notes on a `Guitar`, so that the fit can measure its own result.

use tirando_guitar::{Command, Guitar, Instrument, StringCommand};

use super::error::CalibrationError;
use crate::analysis::spectrum::{Analyzer, db, mean};

/// The sample rate of those notes, which is the command's default.
pub(crate) const RATE: u32 = 48_000;

#[derive(Debug)]
pub(crate) struct NoteRenderer(Guitar);

impl NoteRenderer {
    pub fn new(instrument: &Instrument, rate: u32) -> Result<Self, CalibrationError> {
        // The fit is about the average stroke, without the noise of fretting.
        let mut instrument = instrument.clone();
        instrument.pluck.variation = 0.0;
        instrument.pluck.finger_noise = 0.0;
        Ok(Self(Guitar::new(&instrument, rate)?))
    }

    /// One pluck of dynamics 1, in mono.
    pub fn play(&self, string: u8, pitch: f32, seconds: f64) -> Vec<f64> {
        self.play_at(string, pitch, 0.0, seconds)
    }

    /// The same, so many doublings of dynamics harder.
    pub fn play_at(&self, string: u8, pitch: f32, steps: f32, seconds: f64) -> Vec<f64> {
        let mut guitar = self.0.clone();
        let fret = pitch - guitar.open_pitch(string).unwrap_or(pitch);
        let stop =
            if fret < 0.0 { StringCommand::Transpose(fret) } else { StringCommand::Fret(fret) };
        let mut sound = vec![0.0; (seconds * f64::from(guitar.rate())).round() as usize];
        // If the guitar refuses the note it stays silent, and nothing is corrected.
        if guitar
            .apply(Command::String(string, stop))
            .and(guitar.apply(Command::Dynamics(steps.exp2())))
            .and(guitar.apply(Command::pluck(string)))
            .is_ok()
        {
            guitar.render_mono(&mut sound);
        }
        sound.into_iter().map(f64::from).collect()
    }
}

pub(crate) fn peak_db(sound: &[f64]) -> f64 {
    db(sound.iter().fold(0.0, |peak: f64, sample| peak.max(sample * sample)))
}

/// The level of a note's first 0.4 s, halfway between flat and A weighting. A weighting is made for
/// 40 phon; a guitar is heard at about 70, where the ear is more sensitive to bass.
pub(crate) fn loudness_db(sound: &[f64], rate: f64) -> f64 {
    let sound = &sound[..sound.len().min((0.4 * rate) as usize)];
    let flat = mean(sound.iter().map(|sample| sample * sample)).unwrap_or(0.0);
    let mut analyzer = Analyzer::skewed(2 * sound.len(), 1, 1.0);
    let (powers, bin_hertz) = (analyzer.power(sound, 0), analyzer.bin_hertz(rate));
    let weighted = powers.iter().enumerate().map(|(bin, power)| {
        // IEC 61672-1, as a power.
        let square = (bin as f64 * bin_hertz).powi(2);
        let rise = |corner: f64| square / (square + corner * corner);
        power * (rise(20.6) * (1.0 - rise(12_194.0))).powi(2) * rise(107.7) * rise(737.9)
    });
    db(flat) + 0.5 * (db(weighted.sum()) - db(powers.iter().sum()))
}
