//! Encodes the notes as FLAC, which is lossless and which every browser plays.

use std::io::Cursor;

use tirando_flac::FlacWriter;

use super::Excerpt;

/// The louder note of a pair peaks 6 dB under full scale.
const PEAK: f64 = 0.5;

/// This fade avoids a click at the end of a note that is cut short.
const FADE_SECONDS: f64 = 0.05;

/// Both notes, with one gain. A note that the encoder refuses has no sound in the page.
pub(super) fn encode(pair: &[Excerpt<'_>; 2]) -> [Option<Vec<u8>>; 2] {
    let peak = pair.iter().flat_map(|note| note.samples).fold(1e-30, |peak, x| x.abs().max(peak));
    pair.each_ref().map(|note| flac(note.samples, 1, note.rate, peak))
}

/// Interleaved stereo.
pub(super) fn encode_stereo(samples: &[f64], rate: u32) -> Option<Vec<u8>> {
    flac(samples, 2, rate, samples.iter().fold(1e-30, |peak, x| x.abs().max(peak)))
}

fn flac(samples: &[f64], channels: usize, rate: u32, peak: f64) -> Option<Vec<u8>> {
    let fade = |index: usize| {
        (((samples.len() - index) / channels) as f64 / (FADE_SECONDS * f64::from(rate))).min(1.0)
    };
    let scaled = |(index, sample): (usize, &f64)| (sample / peak * PEAK * fade(index)) as f32;
    let samples: Vec<f32> = samples.iter().enumerate().map(scaled).collect();
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = FlacWriter::new(&mut bytes, rate, channels, 16).ok()?;
    writer.write(&samples).ok()?;
    writer.finish().ok()?;
    Some(bytes.into_inner())
}
