//! Decodes the bytes of a WAV file.
//!
//! hound and symphonia read neither RIFX nor RF64, and hound loses its place after a chunk of odd
//! length, which recorders often write.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use super::{Cause, EXTENSIBLE, FLOAT, PCM};

/// The most samples that are read, of all channels together: 256 MB.
pub(super) const MAX_SAMPLES: u64 = 1 << 26;

const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;

/// A writer that cannot seek gives the data a length of at least this. ffmpeg, arecord and SoX each
/// have their own value, and RF64 uses ffmpeg's.
const UNKNOWN_LENGTH: u64 = 0x7fff_0000;

/// The samples are read in blocks of so many, so that a file's bytes are never all in memory.
const BLOCK_SAMPLES: u64 = 1 << 14;
/// No field that is used lies further into a chunk.
const FIELD_BYTES: u64 = 40;

#[derive(Clone, Copy)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

/// The contents of the `fmt ` chunk.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub rate: u32,
    pub channels: u16,
    order: ByteOrder,
    encoding: u16,
    sample_bytes: usize,
    valid_bits: u64,
}

fn malformed(why: impl Into<String>) -> Cause {
    Cause::Malformed(why.into())
}

/// The layout and the interleaved samples of a whole file.
pub(super) fn decode(mut file: impl Read + Seek) -> Result<(Layout, Vec<f32>), Cause> {
    let end = file.seek(SeekFrom::End(0))?;
    let start = bytes_at(&mut file, 0, 12)?;
    let order = ByteOrder::of_file(&start)?;
    let riff_length = order.number(&start[4..8]);
    let (mut layout, mut data, mut rf64_length) = (None::<Layout>, None, None);
    let mut offset = 12;
    loop {
        if let (Some(layout), Some((start, length))) = (layout, data) {
            return Ok((layout, layout.samples(&mut file, start..end, length)?));
        }
        let chunk = bytes_at(&mut file, offset, 8 + FIELD_BYTES)?;
        let Some((head, fields)) = chunk.split_at_checked(8) else {
            let missing = if data.is_some() { "format chunk" } else { "samples" };
            return Err(malformed(format!("no {missing}: the chunks end at byte {offset}")));
        };
        let (name, mut length) = (&head[..4], order.number(&head[4..]));
        if !name.is_ascii() || name[0] == 0 {
            return Err(malformed(format!("no chunk begins at byte {offset}")));
        }
        let rest = end.saturating_sub(offset + 8);
        // A recorder that was interrupted leaves the lengths as they were before the first sample.
        let unfinished = length == 0 && riff_length <= offset;
        if name == b"data" && (length >= UNKNOWN_LENGTH || unfinished) {
            length = rf64_length.unwrap_or(rest);
        }
        let fields = &fields[..length.min(fields.len() as u64) as usize];
        match name {
            b"data" => data = Some((offset + 8, length)),
            _ if rest < length => {
                return Err(malformed(format!("the chunk at byte {offset} is cut short")));
            }
            b"fmt " => layout = Some(Layout::parse(fields, order)?),
            b"ds64" => {
                // Until the writer knows the length, this is zero or has all its bits set.
                let stated = fields.get(8..16).map(|bytes| order.number(bytes));
                rf64_length = stated.filter(|length| (1..i64::MAX as u64).contains(length));
            }
            _ => {}
        }
        offset += 8 + length.min(rest).next_multiple_of(2);
    }
}

/// So many bytes, or fewer at the end of the file. Room for all of them is set aside first.
///
/// Tirando's other crates share this, and it may change in any release.
pub fn bytes_at(file: &mut (impl Read + Seek), offset: u64, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl ByteOrder {
    /// Checks the signature in a file's first twelve bytes.
    pub fn of_file(file: &[u8]) -> Result<Self, Cause> {
        match (file.get(..4), file.get(8..12)) {
            (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => Ok(Self::Little),
            (Some(b"RIFX"), Some(b"WAVE")) => Ok(Self::Big),
            _ if file.is_empty() => Err(malformed("the file is empty")),
            _ => Err(malformed("not a WAV file")),
        }
    }

    fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rfold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

impl Layout {
    fn parse(chunk: &[u8], order: ByteOrder) -> Result<Self, Cause> {
        let field = |at: usize, bytes: usize| {
            let number = chunk.get(at..at + bytes).map(|bytes| order.number(bytes));
            number.ok_or_else(|| malformed("the format chunk is cut short"))
        };
        let (channels, rate) = (field(2, 2)?, field(4, 4)?);
        let (frame_bytes, bits) = (field(12, 2)?, field(14, 2)?);
        let (encoding, valid_bits) = match field(0, 2)? as u16 {
            EXTENSIBLE => (field(24, 4)? as u16, field(18, 2)?),
            encoding => (encoding, bits),
        };
        let unsupported = |name: &str| Err(Cause::Unsupported(name.into()));
        match encoding {
            PCM | FLOAT | A_LAW | MU_LAW => {}
            2 | 0x11 => return unsupported("ADPCM"),
            0x55 => return unsupported("MP3 in a WAV file"),
            _ => return unsupported(&format!("the encoding {encoding:#06x}")),
        }
        let sample_bytes = frame_bytes.checked_div(channels).unwrap_or(0);
        if rate == 0 || bits == 0 || bits > 8 * sample_bytes || frame_bytes % channels != 0 {
            return Err(malformed(format!(
                "impossible format: {channels} channels of {bits} bits in {frame_bytes} bytes, \
                 at {rate} Hz"
            )));
        }
        if !matches!((encoding, sample_bytes), (PCM, 1..=8) | (FLOAT, 4 | 8) | (A_LAW | MU_LAW, 1))
        {
            return unsupported(&format!("a sample of {sample_bytes} bytes"));
        }
        let (rate, channels, sample_bytes) = (rate as u32, channels as u16, sample_bytes as usize);
        let valid_bits = if valid_bits == 0 { bits } else { valid_bits };
        Ok(Self { rate, channels, order, encoding, sample_bytes, valid_bits })
    }

    /// Decodes the whole frames of a data chunk whose header gives it `stated_bytes`. The file has
    /// the bytes in `present` for it.
    fn samples(
        self,
        file: &mut (impl Read + Seek),
        present: Range<u64>,
        stated_bytes: u64,
    ) -> Result<Vec<f32>, Cause> {
        let width = self.sample_bytes;
        let frame_bytes = width as u64 * u64::from(self.channels);
        let stated = stated_bytes / frame_bytes;
        let frames = stated.min(present.end.saturating_sub(present.start) / frame_bytes);
        if stated_bytes / width as u64 > MAX_SAMPLES {
            return Err(Cause::TooLong(MAX_SAMPLES));
        } else if frames < stated {
            return Err(malformed(format!("cut short after {frames} of {stated} frames")));
        } else if frames == 0 {
            return Err(malformed("the header counts no samples"));
        }
        let data = present.start..present.start + frames * frame_bytes;
        // By the standard the lowest byte is the padding, but ALSA and hound pad the highest.
        let mut padded_high = false;
        if (self.encoding, width, self.valid_bits) == (PCM, 4, 24) {
            let (mut uses_lowest, mut uses_highest) = (false, false);
            self.each_word(file, data.clone(), |word| {
                uses_lowest |= word & 0xff != 0;
                uses_highest |= !matches!(word >> 24, 0 | 0xff);
            })?;
            padded_high = uses_lowest && !uses_highest;
        }
        let unused_bits = if padded_high { 40 } else { 64 - 8 * width };
        let sample = |word: u64| match (self.encoding, width) {
            (FLOAT, 4) => f32::from_bits(word as u32),
            (FLOAT, _) => f64::from_bits(word) as f32,
            (A_LAW, _) => a_law(word as u8),
            (MU_LAW, _) => mu_law(word as u8),
            (_, 1) => (word as f32 - 128.0) / 128.0,
            _ => (word << unused_bits) as i64 as f32 / -(i64::MIN as f32),
        };
        let mut samples = Vec::with_capacity(frames as usize * usize::from(self.channels));
        self.each_word(file, data, |word| samples.push(sample(word)))?;
        match samples.iter().position(|sample| !sample.is_finite()) {
            Some(index) => Err(Cause::NotFinite(index as u64 / u64::from(self.channels))),
            None => Ok(samples),
        }
    }

    /// Visits the stored bits of each sample in these bytes of the file.
    fn each_word(
        self,
        file: &mut (impl Read + Seek),
        data: Range<u64>,
        mut visit: impl FnMut(u64),
    ) -> Result<(), Cause> {
        let block_bytes = BLOCK_SAMPLES * self.sample_bytes as u64;
        for start in data.clone().step_by(block_bytes as usize) {
            let count = block_bytes.min(data.end - start);
            let block = bytes_at(file, start, count)?;
            if (block.len() as u64) < count {
                return Err(Cause::Io(ErrorKind::UnexpectedEof.into()));
            }
            block.chunks(self.sample_bytes).for_each(|word| visit(self.order.number(word)));
        }
        Ok(())
    }
}

/// ITU-T G.711: a sign, three bits of exponent and four of mantissa, with the even bits inverted.
fn a_law(byte: u8) -> f32 {
    let bits = i32::from(byte ^ 0x55);
    let (exponent, mantissa) = (bits >> 4 & 7, (bits & 15) * 16 + 8);
    let size = if exponent == 0 { mantissa } else { (mantissa + 256) << (exponent - 1) };
    (if bits & 0x80 == 0 { -size } else { size }) as f32 / 32768.0
}

/// ITU-T G.711: the same fields, all inverted, with a bias of 132.
fn mu_law(byte: u8) -> f32 {
    let bits = i32::from(!byte);
    let size = (((bits & 15) * 8 + 132) << (bits >> 4 & 7)) - 132;
    (if bits & 0x80 == 0 { size } else { -size }) as f32 / 32768.0
}
