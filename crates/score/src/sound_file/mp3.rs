//! Writes MP3 a block at a time.

use std::io::{self, Seek, Write};

use rusty_mp3::{Mp3Encoder, Mp3EncoderConfig};

const KBPS_A_CHANNEL: u32 = 128;

pub(super) struct Mp3Writer<W> {
    file: W,
    encoder: Mp3Encoder,
    rate: u32,
    channels: u16,
}

impl<W: Write + Seek> Mp3Writer<W> {
    pub fn new(file: W, rate: u32, channels: u16) -> Self {
        let config = Mp3EncoderConfig {
            bitrate_kbps: KBPS_A_CHANNEL * u32::from(channels),
            vbr_quality: None,
        };
        Self { file, encoder: Mp3Encoder::new(config), rate, channels }
    }

    /// Adds interleaved samples.
    pub fn write(&mut self, block: &[f32]) -> io::Result<()> {
        self.encoder.push_pcm_f32(block, self.channels, self.rate).map_err(io::Error::other)?;
        self.write_packets()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.encoder.finish();
        self.write_packets()?;
        // The first frame tells players the exact length.
        self.file.rewind()?;
        self.file.write_all(self.encoder.lame_tag_frame().unwrap_or_default())
    }

    fn write_packets(&mut self) -> io::Result<()> {
        let packets = Vec::from_iter(std::iter::from_fn(|| self.encoder.next_packet().ok()));
        self.file.write_all(&packets.concat())
    }
}
