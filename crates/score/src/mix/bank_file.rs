//! Reads a SoundFont 2 file.
//!
//! `rustysynth` allocates whatever size a chunk claims, and an allocation that fails ends the
//! process. So the sizes are first held against the file, the limits and the free memory.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::{fmt, hint};

use rustysynth::SoundFont;

use crate::limits::MAX_SOUND_BANK_BYTES;

/// The size of any chunk but the samples. A table's indices have 16 bits, and its rows at most 46 bytes.
const MAX_TABLE_BYTES: u64 = 4 << 20;
/// Room for the tables once they are read, and for the rest of the piece.
const SPARE_BYTES: u64 = 64 << 20;
/// `RIFF`, the size, and `sfbk`.
const HEADER_BYTES: u64 = 12;

#[derive(Debug, thiserror::Error)]
pub(crate) enum BankError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("not a SoundFont 2 bank")]
    OtherFormat,
    #[error("not a SoundFont 2 bank, but a compressed one (SF3); use its .sf2 version")]
    Compressed,
    #[error("the sound bank is cut short: it has {has} of at least {needs} bytes")]
    CutShort { has: u64, needs: u64 },
    #[error("the sound bank is over the limit of {} GiB", MAX_SOUND_BANK_BYTES >> 30)]
    TooLarge,
    #[error("there is not enough memory for the sound bank's {} MiB", .0 >> 20)]
    NoMemory(u64),
    #[error("the sound bank is damaged: {0}")]
    Damaged(String),
}

/// The bank that was opened last, for as long as a piece uses it. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct LoadedBank(Arc<Mutex<(PathBuf, Weak<SoundFont>)>>);

impl LoadedBank {
    /// Other threads wait while a bank is read, so that it is in memory only once.
    pub fn open(&self, path: &Path) -> Result<Arc<SoundFont>, BankError> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(bank) = last.1.upgrade().filter(|_| last.0 == path) {
            return Ok(bank);
        }
        let bank = Arc::new(open(path)?);
        *last = (path.to_owned(), Arc::downgrade(&bank));
        Ok(bank)
    }
}

/// What is loaded is no part of the options' meaning.
impl PartialEq for LoadedBank {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for LoadedBank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadedBank").finish_non_exhaustive()
    }
}

fn open(path: &Path) -> Result<SoundFont, BankError> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref().take(HEADER_BYTES).read_to_end(&mut bytes)?;
    if !bytes.starts_with(b"RIFF") || !bytes.ends_with(b"sfbk") {
        return Err(BankError::OtherFormat);
    }
    if file.metadata()?.is_file() {
        return read(BufReader::new(file));
    }
    // A pipe can be read only once.
    file.take(MAX_SOUND_BANK_BYTES).read_to_end(&mut bytes)?;
    read(Cursor::new(bytes))
}

fn read(mut file: impl Read + Seek) -> Result<SoundFont, BankError> {
    let length = file.seek(SeekFrom::End(0))?;
    if length > MAX_SOUND_BANK_BYTES {
        return Err(BankError::TooLarge);
    }
    file.seek(SeekFrom::Start(HEADER_BYTES))?;
    let mut chunks = Chunks { file: &mut file, at: HEADER_BYTES, length };
    [b"INFO", b"sdta", b"pdta"].into_iter().try_for_each(|name| chunks.check_list(name))?;

    let mut trial: Vec<u8> = Vec::new();
    let needed = usize::try_from(length + SPARE_BYTES).unwrap_or(usize::MAX);
    trial.try_reserve_exact(needed).map_err(|_| BankError::NoMemory(length))?;
    // The compiler would leave out an allocation that nothing looks at.
    drop(hint::black_box(trial));

    file.rewind()?;
    SoundFont::new(&mut file).map_err(|error| BankError::Damaged(error.to_string()))
}

/// Walks through the chunks as `rustysynth` will.
struct Chunks<F> {
    file: F,
    at: u64,
    length: u64,
}

impl<F: Read + Seek> Chunks<F> {
    fn check_list(&mut self, name: &[u8; 4]) -> Result<(), BankError> {
        let start = self.at;
        let (id, size) = self.header()?;
        let end = self.at + size;
        if &id != b"LIST" || self.take(4)? != name {
            return Err(damaged(
                start,
                format_args!("the list {} is missing", name.escape_ascii()),
            ));
        }
        while self.at < end {
            self.check_chunk()?;
        }
        Ok(())
    }

    fn check_chunk(&mut self) -> Result<(), BankError> {
        let start = self.at;
        let (id, size) = self.header()?;
        self.require(size)?;
        let is_samples = matches!(&id, b"smpl" | b"sm24");
        let is_version = matches!(&id, b"ifil" | b"iver");
        if !is_samples && size > MAX_TABLE_BYTES || is_version && size != 4 {
            return Err(damaged(
                start,
                format_args!("the chunk {} claims {size} bytes", id.escape_ascii()),
            ));
        }
        match &id {
            b"ifil" => {
                if self.take(size)?[0] == 3 {
                    return Err(BankError::Compressed);
                }
            }
            // Each zone names its first generator. Out of order, all zones could claim all of them.
            b"pbag" | b"ibag" => {
                let zones = self.take(size)?;
                let firsts = zones
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[low, high, _, _]| u16::from_le_bytes([low, high]));
                if !firsts.is_sorted() {
                    return Err(damaged(start, "its zones are out of order"));
                }
            }
            _ => self.at = self.file.seek(SeekFrom::Start(self.at + size))?,
        }
        Ok(())
    }

    /// A chunk's name and size.
    fn header(&mut self) -> Result<([u8; 4], u64), BankError> {
        let bytes = self.take(8)?;
        let fields = bytes.as_chunks().0;
        Ok((fields[0], u32::from_le_bytes(fields[1]).into()))
    }

    fn take(&mut self, count: u64) -> Result<Vec<u8>, BankError> {
        self.require(count)?;
        let mut bytes = vec![0; count as usize];
        self.file.read_exact(&mut bytes)?;
        self.at += count;
        Ok(bytes)
    }

    fn require(&self, count: u64) -> Result<(), BankError> {
        let needs = self.at + count;
        if needs > self.length {
            Err(BankError::CutShort { has: self.length, needs })
        } else {
            Ok(())
        }
    }
}

fn damaged(offset: u64, cause: impl fmt::Display) -> BankError {
    BankError::Damaged(format!("byte {offset}: {cause}"))
}
