//! The records around a zip file's data. Their numbers have the lowest byte first.

use crate::codec::CodecError;
use crate::format::base::{Error, Result, Source};

pub const LOCAL_HEADER: [u8; 4] = *b"PK\x03\x04";
pub const DESCRIPTOR: [u8; 4] = *b"PK\x07\x08";
const DIRECTORY_ENTRY: [u8; 4] = *b"PK\x01\x02";
const ZIP64_END: [u8; 4] = *b"PK\x06\x06";
const ZIP64_LOCATOR: [u8; 4] = *b"PK\x06\x07";
const END: [u8; 4] = *b"PK\x05\x06";

const IS_ENCRYPTED: u64 = 1;
const HAS_DESCRIPTOR: u64 = 1 << 3;
/// The extra field that holds the sizes which are given as `u32::MAX`.
const ZIP64_FIELD: u64 = 1;

/// The longest descriptor, and the signature after it.
pub const DESCRIPTOR_REACH: usize = 4 + 4 + 8 + 8 + 4;

pub fn refusal(name: &'static str) -> Error {
    Error::Foreign { name, tool: "unzip" }
}

pub fn several_files() -> Error {
    refusal("multi-file zip")
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// What an archive says of its file's data, or what was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Facts {
    pub crc: u32,
    pub packed_size: u64,
    pub size: u64,
}

pub struct Header {
    pub is_deflated: bool,
    /// If so the facts come after the data, and those here may be zeros.
    pub has_descriptor: bool,
    pub facts: Facts,
}

impl Header {
    pub fn read(source: &mut Source) -> Result<Self> {
        let fixed = source.take::<30>("a zip header").map_err(|error| match error {
            Error::Cut { .. } => refusal("zip"),
            error => error,
        })?;
        let field = |at: usize, length: usize| number(&fixed[at..][..length]);
        let (flags, name_length) = (field(6, 2), field(26, 2) as usize);
        let is_deflated = match field(8, 2) {
            _ if flags & IS_ENCRYPTED != 0 => return Err(refusal("encrypted zip")),
            0 => false,
            8 => true,
            _ => return Err(refusal("neither stored nor deflated zip")),
        };
        let length = name_length + field(28, 2) as usize;
        let (name, extra) = source.peek_exactly(length, "a zip header")?.split_at(name_length);
        if name.ends_with(b"/") {
            return Err(several_files());
        }
        let mut wide_sizes = zip64_field(extra).chunks_exact(8).map(number);
        let [size, packed_size] = [field(22, 4), field(18, 4)].map(|size| {
            if size == u64::from(u32::MAX) { wide_sizes.next().unwrap_or(size) } else { size }
        });
        source.consume(length);
        let facts = Facts { crc: field(14, 4) as u32, packed_size, size };
        Ok(Self { is_deflated, has_descriptor: flags & HAS_DESCRIPTOR != 0, facts })
    }
}

fn zip64_field(mut extra: &[u8]) -> &[u8] {
    while let Some((head, rest)) = extra.split_at_checked(4) {
        let (field, rest) = rest.split_at(rest.len().min(number(&head[2..]) as usize));
        if number(&head[..2]) == ZIP64_FIELD {
            return field;
        }
        extra = rest;
    }
    &[]
}

/// Reads the descriptor that `bytes` start with, and gives its length too. Its signature is
/// optional, and writers disagree on when its sizes have eight bytes, so the record after it decides.
pub fn descriptor(bytes: &[u8]) -> Option<(Facts, usize)> {
    let starts =
        [DESCRIPTOR.len(), 0].into_iter().filter(|&start| bytes.starts_with(&DESCRIPTOR[..start]));
    starts.flat_map(|start| [(start, 4), (start, 8)]).find_map(|(start, width)| {
        let length = start + 4 + 2 * width;
        let next = bytes.get(length..)?.first_chunk()?;
        let (crc, sizes) = bytes[start..length].split_at(4);
        let (packed_size, size) = (number(&sizes[..width]), number(&sizes[width..]));
        let facts = Facts { crc: number(crc) as u32, packed_size, size };
        [DIRECTORY_ENTRY, LOCAL_HEADER].contains(next).then_some((facts, length))
    })
}

/// Passes over all that follows the file, and makes sure that it was the only one.
pub fn pass_directory(source: &mut Source) -> Result<()> {
    const PART: &str = "a zip directory";
    let mut entries = 0;
    loop {
        let (offset, signature) = (source.position(), source.take(PART)?);
        let rest = match (signature, entries) {
            (LOCAL_HEADER, _) | (DIRECTORY_ENTRY, 1) => return Err(several_files()),
            (DIRECTORY_ENTRY, _) => {
                entries += 1;
                // The lengths of a name, an extra field and a comment.
                source.take::<42>(PART)?[24..30].chunks(2).map(number).sum()
            }
            (ZIP64_END, 1) => number(&source.take::<8>(PART)?),
            (ZIP64_LOCATOR, 1) => 16,
            (END, 1) => number(&source.take::<18>(PART)?[16..]),
            _ => {
                let cause = CodecError::Malformed("the zip directory is not where it should be");
                return Err(Error::Damaged { offset, cause });
            }
        };
        if source.skip(rest)? < rest {
            return Err(Error::Cut { offset: source.position(), part: PART });
        } else if signature == END {
            return Ok(());
        }
    }
}
