//! Walking through a binary file without ever reading past its end.

use super::{Format, ReadError};

/// What is wrong at a byte. The reader that meets it adds the track or bar.
#[derive(Debug)]
pub(super) struct Fault {
    pub offset: usize,
    pub cause: String,
}

impl Fault {
    pub fn into_error(self, format: Format, place: &str) -> ReadError {
        ReadError::damaged(format, format!("byte {} ({place})", self.offset), self.cause)
    }
}

/// A place in a file, and the bytes that remain.
#[derive(Clone, Debug)]
pub(super) struct Bytes<'a> {
    rest: &'a [u8],
    offset: usize,
}

impl<'a> Bytes<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, offset: 0 }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    /// A fault in the value of `size` bytes that was just read.
    pub fn fault(&self, size: usize, cause: impl ToString) -> Fault {
        Fault { offset: self.offset.saturating_sub(size), cause: cause.to_string() }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let Some((taken, rest)) = self.rest.split_at_checked(count) else {
            let cause = format!("the data ends early ({} of {count} bytes)", self.rest.len());
            return Err(self.fault(0, cause));
        };
        self.rest = rest;
        self.offset += count;
        Ok(taken)
    }

    /// The next bytes as a walk of their own, whose offsets still count from the file's start.
    pub fn section(&mut self, count: usize) -> Result<Self, Fault> {
        let offset = self.offset;
        Ok(Self { rest: self.take(count)?, offset })
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    pub fn u8(&mut self) -> Result<u8, Fault> {
        self.array().map(u8::from_le_bytes)
    }
}
