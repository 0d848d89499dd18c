//! The bytes of block headers and end markers, together called records.
//!
//! A record opens with two sync bytes and closes with its own CRC, so it can be recognised
//! anywhere. Numbers take as few bytes as they need, which keeps a tiny file's overhead at 30 bytes.

use std::ops::Range;
use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::catalog;
use crate::codec::MAX_LONG_BLOCK_SIZE;

/// Neither byte occurs in UTF-8.
const SYNC: [u8; 2] = [0xc1, 0xf7];

/// Sync, tag, offset, frame id, link, two sizes, the block's check and the record's own.
pub const MAX_LENGTH: usize = 2 + 1 + 10 + 2 + 4 + 2 * 10 + 4 + 4;

/// The method of a block whose payload is its original bytes.
pub const STORED: u8 = 0;

// The tag byte: kind, masked, method.
const KIND_BITS: u8 = 0b1100_0000;
const FIRST_BLOCK: u8 = 0b0100_0000;
const LATER_BLOCK: u8 = 0b1000_0000;
const END: u8 = 0b1100_0000;
const MASKED: u8 = 0b0010_0000;
const METHOD_BITS: u8 = 0b0001_1111;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    Block(Place, Contents),
    End { total: u64, link: u32 },
}

/// Where a block belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    First,
    Later {
        /// Counts original bytes from the start of the frame.
        offset: u64,
        frame_id: u16,
        /// The check over all the blocks before this one.
        link: u32,
    },
}

/// What a block holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    /// [`STORED`], or a codec's id.
    pub method: u8,
    pub masked: bool,
    pub size: usize,
    pub payload_size: usize,
    pub check: u32,
}

/// Why some bytes are not a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Cut,
    Invalid,
    /// The record's CRC is right, but its block is larger than any of its method.
    TooLarge(u64),
}

impl Record {
    /// How many original bytes of its frame come before this record.
    pub fn offset(&self) -> u64 {
        match *self {
            Self::Block(Place::First, _) => 0,
            Self::Block(Place::Later { offset, .. }, _) | Self::End { total: offset, .. } => offset,
        }
    }

    pub fn write(&self, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.extend(SYNC);
        match *self {
            Self::Block(place, contents) => write_block(place, contents, bytes),
            Self::End { total, link } => {
                bytes.push(END);
                write_number(total, bytes);
                bytes.extend(link.to_le_bytes());
            }
        }
        bytes.extend(crc32fast::hash(&bytes[start..]).to_le_bytes());
    }

    /// Reads the record that `bytes` start with, and gives its length too.
    pub fn parse(bytes: &[u8]) -> Result<(Self, usize), Flaw> {
        let mut fields = Fields(bytes);
        if fields.array()? != SYNC {
            return Err(Flaw::Invalid);
        }
        let [tag] = fields.array()?;
        let record = match tag & KIND_BITS {
            FIRST_BLOCK => Self::Block(Place::First, fields.contents(tag)?),
            LATER_BLOCK => Self::Block(fields.later_place()?, fields.contents(tag)?),
            _ if tag == END => Self::End { total: fields.number()?, link: fields.check()? },
            _ => return Err(Flaw::Invalid),
        };
        let checked = &bytes[..bytes.len() - fields.0.len()];
        if fields.check()? != crc32fast::hash(checked) {
            return Err(Flaw::Invalid);
        }
        if let Self::Block(_, contents) = record {
            contents.check_sizes()?;
        }
        Ok((record, bytes.len() - fields.0.len()))
    }
}

impl Contents {
    fn check_sizes(&self) -> Result<(), Flaw> {
        let limit = match self.method {
            STORED => MAX_LONG_BLOCK_SIZE,
            id => catalog::largest_block(id),
        };
        match self.size.max(self.payload_size) {
            size if size > limit => Err(Flaw::TooLarge(size as u64)),
            _ if self.size == 0 || self.payload_size > self.size => Err(Flaw::Invalid),
            _ => Ok(()),
        }
    }
}

/// Whether more bytes could not change what [`Record::parse`] makes of these.
pub fn is_decided(bytes: &[u8]) -> bool {
    Record::parse(bytes) != Err(Flaw::Cut)
}

/// The first record that lies wholly in `bytes`, and where.
pub fn find(bytes: &[u8]) -> Option<(Range<usize>, Record)> {
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(&SYNC));
    FINDER.find_iter(bytes).find_map(|at| {
        let (record, length) = Record::parse(&bytes[at..]).ok()?;
        Some((at..at + length, record))
    })
}

/// Whether a whole record lies anywhere in `bytes`.
pub fn is_in(bytes: &[u8]) -> bool {
    find(bytes).is_some()
}

fn write_block(place: Place, contents: Contents, bytes: &mut Vec<u8>) {
    assert!(contents.method <= METHOD_BITS, "a codec's id must fit in five bits");
    let tag = contents.method | if contents.masked { MASKED } else { 0 };
    match place {
        Place::First => bytes.push(tag | FIRST_BLOCK),
        Place::Later { offset, frame_id, link } => {
            bytes.push(tag | LATER_BLOCK);
            write_number(offset, bytes);
            bytes.extend(frame_id.to_le_bytes());
            bytes.extend(link.to_le_bytes());
        }
    }
    write_number(contents.size as u64, bytes);
    if contents.method != STORED {
        write_number(contents.payload_size as u64, bytes);
    }
    bytes.extend(contents.check.to_le_bytes());
}

/// Seven bits to a byte, lowest first; the top bit says that another byte follows.
fn write_number(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// The part of a record that has not been read yet.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Flaw> {
        let (field, rest) = self.0.split_first_chunk().ok_or(Flaw::Cut)?;
        self.0 = rest;
        Ok(*field)
    }

    fn check(&mut self) -> Result<u32, Flaw> {
        self.array().map(u32::from_le_bytes)
    }

    fn number(&mut self) -> Result<u64, Flaw> {
        let mut number = 0_u128;
        for shift in (0..u64::BITS).step_by(7) {
            let [byte] = self.array()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number.try_into().map_err(|_| Flaw::Invalid);
            }
        }
        Err(Flaw::Invalid)
    }

    fn size(&mut self) -> Result<usize, Flaw> {
        Ok(self.number()?.try_into().unwrap_or(usize::MAX))
    }

    fn later_place(&mut self) -> Result<Place, Flaw> {
        let offset = self.number()?;
        let frame_id = u16::from_le_bytes(self.array()?);
        Ok(Place::Later { offset, frame_id, link: self.check()? })
    }

    fn contents(&mut self, tag: u8) -> Result<Contents, Flaw> {
        let (method, masked) = (tag & METHOD_BITS, tag & MASKED != 0);
        let size = self.size()?;
        let payload_size = if method == STORED { size } else { self.size()? };
        Ok(Contents { method, masked, size, payload_size, check: self.check()? })
    }
}
