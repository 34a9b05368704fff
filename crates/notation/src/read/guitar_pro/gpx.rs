//! The container of Guitar Pro 6: a small file system (`BCFS`), usually compressed (`BCFZ`).
//!
//! The layout is not published; it is as the alphaTab project describes it.

use crate::read::{Format, ReadError, check_size};

const SECTOR_BYTES: usize = 4096;
/// A sector that describes a file starts with this number. The offsets are those of its fields.
const FILE_ENTRY: u32 = 2;
const NAME_OFFSET: usize = 4;
const SIZE_OFFSET: usize = 140;
const SECTORS_OFFSET: usize = 148;

pub(super) fn is_container(bytes: &[u8]) -> bool {
    bytes.starts_with(b"BCFZ") || bytes.starts_with(b"BCFS")
}

/// The content of `score.gpif`.
pub(super) fn score(bytes: &[u8]) -> Result<Vec<u8>, ReadError> {
    let unpacked = bytes.starts_with(b"BCFZ").then(|| unpack(bytes)).transpose()?;
    let system = unpacked.as_deref().unwrap_or(bytes).get(4..).unwrap_or_default();
    let is_score = |sector: &&[u8]| {
        number(sector, 0) == Some(FILE_ENTRY) && sector[NAME_OFFSET..].starts_with(b"score.gpif\0")
    };
    let missing = || damaged(bytes.len(), "the file ends before the score does");
    let mut sectors = system.chunks(SECTOR_BYTES);
    let entry = sectors.position(|sector| is_score(&sector)).ok_or_else(missing)? * SECTOR_BYTES;
    let size = number(system, entry + SIZE_OFFSET).ok_or_else(missing)? as usize;
    check_size("the unpacked size", size)?;

    // The list of a large file's sectors runs on into the sectors after its entry.
    let mut score = Vec::new();
    for place in (entry + SECTORS_OFFSET..).step_by(4).take(size.div_ceil(SECTOR_BYTES)) {
        let sector = number(system, place).filter(|&sector| sector > 0).ok_or_else(missing)?;
        let rest = system.get((sector as usize).saturating_mul(SECTOR_BYTES)..);
        let content = rest.and_then(|rest| rest.get(..SECTOR_BYTES.min(size - score.len())));
        score.extend_from_slice(content.ok_or_else(missing)?);
    }
    Ok(score)
}

fn number(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}

fn damaged(offset: usize, cause: &str) -> ReadError {
    ReadError::damaged(Format::GuitarPro, format!("byte {offset}"), cause)
}

/// Undoes the compression, in which each piece is a few new bytes or a copy of earlier ones.
/// Guitar Pro leaves the last piece unfinished, so running out of bits is no fault here.
fn unpack(bytes: &[u8]) -> Result<Vec<u8>, ReadError> {
    let size = number(bytes, 4).ok_or_else(|| damaged(4, "the data ends early"))? as usize;
    check_size("the unpacked size", size)?;
    let mut bits = Bits { bytes, position: 64 };
    let mut unpacked = Vec::new();
    while unpacked.len() < size {
        let Some(is_copy) = bits.high_first(1) else { break };
        if is_copy == 1 {
            let Some((distance, length)) = bits.copy() else { break };
            let from = unpacked.len().checked_sub(distance);
            let from =
                from.ok_or_else(|| damaged(bits.position / 8, "the compression is broken"))?;
            unpacked.extend_from_within(from..from + length.min(distance));
        } else {
            let count = bits.low_first(2).unwrap_or(0);
            unpacked.extend((0..count).filter_map(|_| bits.high_first(8)).map(|byte| byte as u8));
        }
    }
    Ok(unpacked)
}

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn next(&mut self) -> Option<usize> {
        let bit = self.bytes.get(self.position / 8)? >> (7 - self.position % 8) & 1;
        self.position += 1;
        Some(bit.into())
    }

    fn high_first(&mut self, count: usize) -> Option<usize> {
        (0..count).try_fold(0, |value, _| Some(value << 1 | self.next()?))
    }

    fn low_first(&mut self, count: usize) -> Option<usize> {
        (0..count).try_fold(0, |value, place| Some(value | self.next()? << place))
    }

    /// How far back a copy starts, and its length.
    fn copy(&mut self) -> Option<(usize, usize)> {
        let width = self.high_first(4)?;
        Some((self.low_first(width)?, self.low_first(width)?))
    }
}
