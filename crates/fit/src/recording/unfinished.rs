//! Files whose writer could not go back to fill in their lengths, because it wrote to a pipe or was
//! interrupted.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;
use tirando_dsp::wav::bytes_at;

/// For an unknown length, ffmpeg and libsndfile leave an empty chunk, and SoX writes a little more
/// than this. No file that is read is so long.
const UNKNOWN_LENGTH: u64 = 0x7f00_0000;

/// The signature of WebM and Matroska files.
pub(super) const MATROSKA: &[u8] = b"\x1a\x45\xdf\xa3";

/// A file that reads as if its header had been finished.
pub(super) struct Finished<R> {
    file: R,
    length: u64,
    position: u64,
    /// The bytes that are replaced, each run with its offset.
    patches: Vec<(u64, Vec<u8>)>,
}

/// Whether the first bytes of a WebM or Matroska file give its segment no size.
pub(super) fn is_open_matroska(head: &[u8]) -> bool {
    const SEGMENT: &[u8] = b"\x18\x53\x80\x67";
    // The leading zeros of a size count its further bytes. All other bits are set if the size is
    // unknown (RFC 8794, sections 4 and 6.2).
    let is_unknown = |size: &[u8]| {
        let Some((first, rest)) = size.split_first() else { return false };
        let further = rest.get(..first.leading_zeros() as usize);
        first.count_zeros() == first.leading_zeros()
            && further.is_some_and(|bytes| bytes.iter().all(|&byte| byte == 0xff))
    };
    let segment = head.windows(SEGMENT.len()).position(|id| id == SEGMENT);
    segment.is_some_and(|at| is_unknown(&head[at + SEGMENT.len()..]))
}

impl<R: Read + Seek> Finished<R> {
    pub fn new(mut file: R) -> io::Result<Self> {
        let length = file.seek(SeekFrom::End(0))?;
        let signature = bytes_at(&mut file, 0, 4)?;
        let mut finished = Self { file, length, position: 0, patches: Vec::new() };
        match &signature[..] {
            b"caff" => finished.finish_caf()?,
            b"FORM" => finished.finish_riff(b"SSND", Chunks::AIFF)?,
            b"RIFF" => finished.finish_riff(b"data", Chunks::WAV)?,
            _ => {}
        }
        finished.rewind()?;
        Ok(finished)
    }

    /// A CAF file's data chunk has the size -1 while it runs to the end of the file.
    fn finish_caf(&mut self) -> io::Result<()> {
        let chunks = Chunks::CAF;
        // libsndfile leaves the size of a chunk that holds only its count of edits.
        let Some((offset, u64::MAX | ..=4)) = self.find(b"data", chunks)? else { return Ok(()) };
        // On a pipe, as in SoX, it writes its whole header twice, and again after the sound.
        let header_bytes = offset + chunks.head_bytes() + 4;
        let mut has_header = |at: u64| bytes_at(&mut self.file, at, 4).map(|it| it == b"caff");
        if self.length >= 3 * header_bytes
            && has_header(header_bytes)?
            && has_header(self.length - header_bytes)?
        {
            self.patches.push((offset, b"free".to_vec()));
            self.set_extent(offset..offset + header_bytes, chunks);
            self.length -= header_bytes;
            self.set_extent(offset + header_bytes..self.length, chunks);
        } else {
            self.set_extent(offset..self.length, chunks);
        }
        Ok(())
    }

    /// AIFF and WAV files are one chunk, which holds the others.
    fn finish_riff(&mut self, name: &[u8], chunks: Chunks) -> io::Result<()> {
        // An AIFF file's sound begins with two numbers of four bytes.
        if let Some((offset, size)) = self.find(name, chunks)?
            && !(9..UNKNOWN_LENGTH).contains(&size)
        {
            self.set_extent(0..self.length, chunks);
            self.set_extent(offset..self.length, chunks);
        }
        Ok(())
    }

    /// The offset and the stated size of the first chunk with this name.
    fn find(&mut self, name: &[u8], chunks: Chunks) -> io::Result<Option<(u64, u64)>> {
        let mut offset = chunks.first_offset;
        while self.length.saturating_sub(offset) >= chunks.head_bytes() {
            let mut head = bytes_at(&mut self.file, offset, chunks.head_bytes())?;
            let Some((own_name, size)) = head.split_at_mut_checked(4) else { break };
            if chunks.is_little_endian {
                size.reverse();
            }
            let size = size.iter().fold(0, |size, &byte| size << 8 | u64::from(byte));
            if own_name == name {
                return Ok(Some((offset, size)));
            } else if own_name[0] == 0 {
                break;
            }
            offset +=
                chunks.head_bytes() + size.min(self.length).next_multiple_of(chunks.alignment);
        }
        Ok(None)
    }

    /// Gives a chunk the size with which it fills these bytes.
    fn set_extent(&mut self, extent: Range<u64>, chunks: Chunks) {
        let size = extent.end - extent.start - chunks.head_bytes();
        let mut bytes = size.to_le_bytes()[..chunks.size_bytes].to_vec();
        if !chunks.is_little_endian {
            bytes.reverse();
        }
        self.patches.push((extent.start + 4, bytes));
    }
}

/// How a format lays out its chunks, each of which begins with a name of four bytes and a size.
#[derive(Clone, Copy)]
struct Chunks {
    first_offset: u64,
    size_bytes: usize,
    is_little_endian: bool,
    alignment: u64,
}

impl Chunks {
    const CAF: Self =
        Self { first_offset: 8, size_bytes: 8, is_little_endian: false, alignment: 1 };
    const AIFF: Self = Self { first_offset: 12, size_bytes: 4, alignment: 2, ..Self::CAF };
    const WAV: Self = Self { is_little_endian: true, ..Self::AIFF };

    fn head_bytes(self) -> u64 {
        4 + self.size_bytes as u64
    }
}

impl<R: Read> Read for Finished<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let read = self.position..self.position + count as u64;
        let patched = self.patches.iter().flat_map(|(offset, bytes)| (*offset..).zip(bytes));
        for (offset, &byte) in patched.filter(|(offset, _)| read.contains(offset)) {
            buffer[(offset - read.start) as usize] = byte;
        }
        self.position = read.end;
        Ok(count)
    }
}

impl<R: Seek> Seek for Finished<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}

impl<R: Read + Seek + Send + Sync> MediaSource for Finished<R> {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}
