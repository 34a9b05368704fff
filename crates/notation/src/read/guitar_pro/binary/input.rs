//! The numbers and texts that Guitar Pro 3 to 5 are made of.

use std::ops::RangeInclusive;

use crate::read::bytes::{Bytes, Fault};
use crate::read::oddities::Oddities;

pub(super) struct Input<'a> {
    pub bytes: Bytes<'a>,
    /// 300 for 3.00, 510 for 5.10.
    pub version: u16,
    pub oddities: Oddities,
}

impl<'a> Input<'a> {
    pub fn skip(&mut self, count: usize) -> Result<(), Fault> {
        self.bytes.take(count).map(drop)
    }

    /// Skips what came with a version.
    pub fn skip_since(&mut self, version: u16, count: usize) -> Result<(), Fault> {
        self.skip(if self.version >= version { count } else { 0 })
    }

    pub fn u8(&mut self) -> Result<u8, Fault> {
        self.bytes.u8()
    }

    pub fn i8(&mut self) -> Result<i8, Fault> {
        self.bytes.array().map(i8::from_le_bytes)
    }

    pub fn i16(&mut self) -> Result<i16, Fault> {
        self.bytes.array().map(i16::from_le_bytes)
    }

    pub fn i32(&mut self) -> Result<i32, Fault> {
        self.bytes.array().map(i32::from_le_bytes)
    }

    /// A value on which the layout of what follows does not depend. One that is out of its range
    /// is noted as odd, and gives None.
    pub fn i8_in(&mut self, range: RangeInclusive<i8>, what: &str) -> Result<Option<i8>, Fault> {
        let value = self.i8()?;
        Ok(range.contains(&value).then_some(value).or_else(|| self.odd(1, value.into(), what)))
    }

    pub fn i32_in(&mut self, range: RangeInclusive<i32>, what: &str) -> Result<Option<i32>, Fault> {
        let value = self.i32()?;
        Ok(range.contains(&value).then_some(value).or_else(|| self.odd(4, value, what)))
    }

    /// Notes that the value of `size` bytes that was just read is ignored.
    pub fn odd<T>(&self, size: usize, value: i32, what: &str) -> Option<T> {
        let offset = self.bytes.offset() - size;
        self.oddities.note(what, || format!("byte {offset}: {value} cannot be {what}"));
        None
    }

    /// A count that the layout depends on. The format has no checksums, so these show its damage.
    pub fn count_in(&mut self, range: RangeInclusive<i32>, what: &str) -> Result<usize, Fault> {
        let count = self.i32()?;
        let fault = || self.bytes.fault(4, format!("{count} cannot be {what}"));
        range.contains(&count).then_some(count as usize).ok_or_else(fault)
    }

    /// A count of things that take at least a byte each.
    pub fn count(&mut self, what: &str) -> Result<usize, Fault> {
        let count = self.count_in(0..=i32::MAX, what)?;
        if count > self.bytes.rest().len() {
            return Err(self
                .bytes
                .fault(4, format!("the file is too short for {count} as {what}")));
        }
        Ok(count)
    }

    /// A byte of length, and a field of fixed size.
    pub fn field(&mut self, size: usize) -> Result<&'a [u8], Fault> {
        let length = usize::from(self.u8()?);
        Ok(&self.bytes.take(size)?[..length.min(size)])
    }

    /// A field after its own size.
    pub fn text(&mut self) -> Result<&'a [u8], Fault> {
        match self.count("the length of a text")? {
            0 => {
                let length = self.u8()?;
                self.bytes.take(length.into())
            }
            size => self.field(size - 1),
        }
    }

    pub fn skip_texts(&mut self, count: usize) -> Result<(), Fault> {
        (0..count).try_for_each(|_| self.text().map(drop))
    }
}
