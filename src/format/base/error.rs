//! What can go wrong with a stream. The command line adds the file's name.

use std::io;
use std::ops::Range;

use crate::codec::CodecError;

const SALVAGE: &str = "--salvage recovers the rest";

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read: {0}")]
    Read(io::Error),
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// `offset` counts bytes of compressed input.
    #[error("damaged at byte {offset}: {cause}")]
    Damaged { offset: u64, cause: CodecError },
    #[error("the file is cut short: it ends at byte {offset}, inside {part}")]
    Cut { offset: u64, part: &'static str },
    #[error(
        "damaged at byte {offset}: the {what} is recorded as {recorded:#x}, but the data gives {found:#x}"
    )]
    Mismatch { offset: u64, what: &'static str, recorded: u32, found: u32 },
    #[error("byte {byte} at offset {offset} does not fit in {bits} bits; raise --symbol-bits")]
    SymbolTooLarge { byte: u8, offset: u64, bits: u32 },

    // Options.
    #[error("lzc reads the {format} format, but does not write it")]
    OnlyRead { format: &'static str },
    #[error("{option} does not apply to {target}")]
    Inapplicable { option: String, target: String },
    #[error("{option} must be from {min} to {max}, not {value}")]
    OptionOutOfRange { option: &'static str, value: u64, min: u64, max: u64 },

    // Input that is not what it should be.
    #[error("the input is empty, so it is not compressed data")]
    Empty,
    #[error(
        "not in lzc, .Z or gzip format; a bare stream needs --format, and a file that has lost its start needs --salvage"
    )]
    Unrecognised,
    #[error("not in lzc, .Z or gzip format, but it starts as {0} data may; try --format {0}")]
    Unconfirmed(&'static str),
    #[error("not in {0} format")]
    NotIn(&'static str),
    #[error("this zlib stream needs a preset dictionary, which lzc cannot be given")]
    NeedsDictionary,
    #[error("this is {name} data, which lzc does not read; use `{tool}`")]
    Foreign { name: &'static str, tool: &'static str },
    #[error("this is in {found} format, not {named}; leave out --format")]
    OtherFormat { found: &'static str, named: &'static str },
    #[error(
        "this is a whole {kind} file, but --format {format} takes the bare LZW stream: {stream}"
    )]
    WholeFile { kind: &'static str, format: &'static str, stream: &'static str },
    #[error("{what} {value} is unknown: the file is damaged, or needs a newer lzc")]
    Unsupported { what: &'static str, value: u8 },

    // Damage to the container.
    #[error("{block} {fault}; {SALVAGE}")]
    Block { block: BlockName, fault: BlockFault },
    #[error("the header at byte {offset} is damaged; {SALVAGE}")]
    Header { offset: u64 },
    #[error("the header at byte {offset} claims a block of {size} bytes, but the limit is {limit}")]
    BlockTooLarge { offset: u64, size: u64, limit: usize },
    #[error(
        "a block of {size} bytes is over the memory limit of {limit}; --memory {} allows it",
        rounded_up(*size)
    )]
    MemoryLimit { size: u64, limit: u64 },
    #[error("the file is cut short: it ends at byte {offset}, before its end marker; {SALVAGE}")]
    NoEndMarker { offset: u64 },
    #[error(
        "a block is missing, repeated or out of order: the header at byte {offset} is for offset {found}, not {expected}; {SALVAGE}"
    )]
    OutOfPlace { offset: u64, found: u64, expected: u64 },
    /// `position` counts original bytes.
    #[error(
        "the header at byte {offset} does not match what comes before it: the file is damaged, or holds a block of another file; {SALVAGE}"
    )]
    Spliced { offset: u64, position: u64 },
    #[error("there is nothing to salvage: no part of it can be decoded")]
    NothingToSalvage,

    // Limits on the output.
    #[error("the output would pass the --max-output limit of {limit} bytes")]
    OutputLimit { limit: u64 },
    #[error("the stream holds only {found} bytes, but --size is {expected}")]
    ShorterThanSize { found: u64, expected: u64 },
    #[error("--range starts at byte {start}, but the data has only {size} bytes")]
    RangePastEnd { start: u64, size: u64 },
    /// Stops a decoder at the end of `--size` or `--range`. It never leaves this module.
    #[error("all the bytes that were asked for are written")]
    Enough,
}

impl Error {
    pub fn out_of_range(offset: u64, field: &'static str, value: u8) -> Self {
        Self::Damaged { offset, cause: CodecError::OutOfRange { field, value: value.into() } }
    }

    /// Whether the input's bytes are at fault, so that `--salvage` has something to work around.
    pub fn is_damage(&self) -> bool {
        use Error::*;
        !matches!(self, Read(_) | Write(_) | OutputLimit { .. } | Enough)
            && !matches!(self, Empty | Foreign { .. } | WholeFile { .. } | NeedsDictionary)
    }
}

/// A block of the container: its number, from 0, and the original bytes that it holds.
#[derive(Clone, Copy, Debug, Default, thiserror::Error)]
#[error("block {number} (bytes {start}..{end})")]
pub struct BlockName {
    pub number: u64,
    pub start: u64,
    pub end: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum BlockFault {
    #[error("fails its checksum")]
    Checksum,
    #[error("is damaged: {0}")]
    Undecodable(#[from] CodecError),
    #[error("names codec {0}, which is not its frame's")]
    Method(u8),
    #[error("is cut short: the file ends at byte {0}")]
    Cut(u64),
}

/// Something to tell the user although all the data was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Warning {
    #[error("ignored trailing garbage from byte {offset} on")]
    TrailingGarbage { offset: u64 },
    #[error("the stream has no end code, so it may be cut short; --size checks its length")]
    NoEndCode,
    #[error(
        "ignored the zeros at bytes {0:?}, between two compressed parts; unless they are padding, a part has been wiped"
    )]
    ZerosBetween(Range<u64>),
    #[error("BGZF's end block is missing, so the file may be cut short")]
    NoEndBlock,
    #[error("the .Z header has the reserved bits {0:#x} set, so the data may not be what it seems")]
    ReservedBits(u8),

    // What a salvage has to report. A `position` counts bytes of the output.
    #[error("lost bytes {0:?}; zeros stand in their place")]
    Lost(Range<u64>),
    #[error(
        "an end marker is missing, so an unknown amount may be lost at byte {position} of the output"
    )]
    LostEnd { position: u64 },
    #[error(
        "a header says that {count} bytes are lost at byte {position} of the output, too many to believe, so no zeros stand in for them; --max-output allows more"
    )]
    Unfilled { position: u64, count: u64 },
    #[error("passed over damaged or stray data at {0:?} in the compressed file")]
    Skipped(Range<u64>),
    #[error(
        "the header at byte {offset} does not match what comes before it: a frame header is damaged, or a block is from another file"
    )]
    Unlinked { offset: u64 },
    #[error(
        "{cause}; kept bytes {written:?}, which are right only up to the damage, and lost what came after them"
    )]
    Unchecked { cause: String, written: Range<u64> },
    #[error("{0} more places are damaged")]
    Unlisted(u64),
}

/// A size as `--memory` takes it, in whole units.
fn rounded_up(size: u64) -> String {
    let (unit, suffix) = if size < 1 << 20 { (1 << 10, 'K') } else { (1 << 20, 'M') };
    format!("{}{suffix}", size.div_ceil(unit))
}
