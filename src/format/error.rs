//! What can go wrong with a stream. The command line adds the file's name.

use std::io;

use crate::codec::CodecError;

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
    #[error("this format is not written yet")]
    Unwritten,
}

/// Something to tell the user although all the data was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Warning {
    #[error("ignored trailing garbage from byte {offset} on")]
    TrailingGarbage { offset: u64 },
}
