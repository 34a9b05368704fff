//! Encodes the notes as FLAC, which is lossless and which every browser plays.

use flacenc::component::BitRepr;
use flacenc::error::Verify;

use super::Excerpt;

/// The louder note of a pair peaks 6 dB under full scale.
const PEAK: f64 = 16_384.0;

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
    let whole =
        |(index, sample): (usize, &f64)| (sample / peak * PEAK * fade(index)).round() as i32;
    let samples: Vec<i32> = samples.iter().enumerate().map(whole).collect();
    let config = flacenc::config::Encoder::default().into_verified().ok()?;
    let source = flacenc::source::MemSource::from_samples(&samples, channels, 16, rate as usize);
    let mut stream =
        flacenc::encode_with_fixed_block_size(&config, source, config.block_size).ok()?;
    // The last block is shorter, but the format leaves it out of the least size (RFC 9639, 8.2).
    stream.stream_info_mut().set_block_sizes(config.block_size, config.block_size).ok()?;
    let mut sink = flacenc::bitsink::ByteSink::new();
    stream.write(&mut sink).ok()?;
    Some(sink.into_inner())
}
