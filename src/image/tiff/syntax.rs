//! The bytes of a header and of a directory, in either byte order, classic or BigTIFF.
//!
//! A directory is a count, that many entries, and the offset of the next directory. An entry is a
//! tag, a type, a count of values, and a word: the values if they fit in it, or else their offset.
//! A word has 4 bytes, or 8 in BigTIFF.

use super::tags::{Tag, Type};
use crate::image::base::{Error, Extent};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Reads a number of up to eight bytes.
    pub fn number(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }

    /// Appends a number in `size` bytes.
    pub fn put(self, number: u64, size: usize, bytes: &mut Vec<u8>) -> Result<(), Error> {
        if number > u64::MAX >> (64 - 8 * size) {
            return Err(Error::Outgrown);
        }
        match self {
            Self::Little => bytes.extend_from_slice(&number.to_le_bytes()[..size]),
            Self::Big => bytes.extend_from_slice(&number.to_be_bytes()[8 - size..]),
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax {
    pub order: ByteOrder,
    pub is_big_tiff: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub tag: Tag,
    pub kind: Type,
    pub count: u64,
    /// Padded with zeros at its end.
    pub word: [u8; 8],
}

impl Entry {
    /// The bytes in all its values. A type that is unknown has none.
    pub fn size(&self) -> u64 {
        self.count.saturating_mul(self.kind.size().unwrap_or(0) as u64)
    }
}

impl Syntax {
    /// From the first four bytes of a file that is known to be a TIFF.
    pub fn of(magic: &[u8]) -> Self {
        let order = if magic.starts_with(b"II") { ByteOrder::Little } else { ByteOrder::Big };
        Self { order, is_big_tiff: magic.iter().take(4).any(|&byte| byte == b'+') }
    }

    pub fn word_size(self) -> usize {
        if self.is_big_tiff { 8 } else { 4 }
    }

    pub fn header_size(self) -> usize {
        2 * self.word_size()
    }

    /// The bytes in the count that starts a directory.
    pub fn count_size(self) -> usize {
        if self.is_big_tiff { 8 } else { 2 }
    }

    pub fn entry_size(self) -> usize {
        4 + 2 * self.word_size()
    }

    pub fn directory_size(self, entries: u64) -> u64 {
        let frame = (self.count_size() + self.word_size()) as u64;
        entries.saturating_mul(self.entry_size() as u64).saturating_add(frame)
    }

    /// All of the header but the offset of the first directory.
    pub fn magic(self) -> &'static [u8] {
        match (self.order, self.is_big_tiff) {
            (ByteOrder::Little, false) => b"II*\0",
            (ByteOrder::Big, false) => b"MM\0*",
            (ByteOrder::Little, true) => b"II+\0\x08\0\0\0",
            (ByteOrder::Big, true) => b"MM\0+\0\x08\0\0",
        }
    }

    pub fn entry(self, bytes: &[u8]) -> Entry {
        let (count, rest) = bytes[4..].split_at(self.word_size());
        let mut word = [0; 8];
        word[..rest.len()].copy_from_slice(rest);
        Entry {
            tag: self.order.number(&bytes[..2]) as u16,
            kind: Type(self.order.number(&bytes[2..4]) as u16),
            count: self.order.number(count),
            word,
        }
    }

    pub fn put_entry(self, entry: &Entry, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.order.put(entry.tag.into(), 2, bytes)?;
        self.order.put(entry.kind.0.into(), 2, bytes)?;
        self.order.put(entry.count, self.word_size(), bytes)?;
        bytes.extend_from_slice(&entry.word[..self.word_size()]);
        Ok(())
    }

    /// Where an entry's values lie, unless they fit in its word.
    pub fn extent_of(self, entry: &Entry) -> Option<Extent> {
        let start = self.order.number(&entry.word[..self.word_size()]);
        (entry.size() > self.word_size() as u64).then_some(Extent { start, length: entry.size() })
    }
}
