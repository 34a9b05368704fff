//! The ZIP archives of compressed MusicXML and of Guitar Pro 7 and 8.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{Format, ReadError, check_size, guarded, text::one_line};
use crate::limits;

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    format: Format,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], format: Format) -> Result<Self, ReadError> {
        let zip = guarded(format, || ZipArchive::new(Cursor::new(bytes)))?.map_err(|error| {
            let place = format!("the archive's index, before byte {}", bytes.len());
            ReadError::damaged(format, place, format!("it is cut off or broken ({error})"))
        })?;
        Ok(Self { zip, format })
    }

    /// The first name that passes the test.
    pub fn find(&self, test: impl Fn(&str) -> bool) -> Option<String> {
        // An archive made on a Mac holds a second, tiny file for each real one.
        let mut names = self.zip.file_names().filter(|name| !name.starts_with("__MACOSX"));
        names.find(|name| test(name)).map(String::from)
    }

    /// Unpacks no more than the limit, whatever size the archive claims.
    pub fn unpack(&mut self, name: &str) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        let unpacked = guarded(self.format, || {
            self.zip.by_name(name)?.take(limits::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)
        })?;
        unpacked.map_err(|error: std::io::Error| {
            let name = one_line(name).unwrap_or_default();
            let place = format!("byte {} of {name} in the archive", bytes.len());
            ReadError::damaged(self.format, place, error)
        })?;
        check_size("the unpacked size", bytes.len())?;
        Ok(bytes)
    }
}
