//! What every codec is: a way to turn one block of bytes into another, and back.

use std::sync::Arc;

/// The most bytes that a codec is ever given in one block.
pub const MAX_BLOCK_SIZE: usize = 64 << 20;
/// The same with [`Settings::long`], for a codec that takes it.
pub const MAX_LONG_BLOCK_SIZE: usize = 1 << 30;

/// Packs and unpacks independent blocks.
///
/// A codec keeps its tables between blocks to save allocating them, but no block's bytes depend on
/// an earlier block. It allocates nothing large until it sees a large block.
pub trait Codec: Send {
    /// Appends the packed form of `block`, which is neither empty nor too large, to `packed`.
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>);

    /// Fills `block`, which has the original length, from `packed`.
    ///
    /// The packed bytes describe themselves, so the codec's [`Settings`] play no part. Any bytes
    /// may be given; after an error the contents of `block` mean nothing.
    fn decode(&mut self, packed: &[u8], block: &mut [u8]) -> Result<(), CodecError>;
}

/// [`Codec::decode`] alone, which is all that is kept of a bitstream that is no longer written.
pub type Decoder = Box<dyn FnMut(&[u8], &mut [u8]) -> Result<(), CodecError> + Send>;

/// How hard an encoder works, from 1 (fastest) to 9 (smallest).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    pub const fn new(level: u8) -> Option<Self> {
        if matches!(level, 1..=9) { Some(Self(level)) } else { None }
    }

    pub const fn get(self) -> u8 {
        self.0
    }

    /// This level's row in a table with one row for each level.
    pub const fn pick<T: Copy>(self, table: &[T; 9]) -> T {
        table[self.0 as usize - 1]
    }

    #[cfg(test)]
    pub fn all() -> impl Iterator<Item = Self> {
        (1..=9).map(Self)
    }
}

/// What the user may choose about an encoder. `None` leaves the choice to the codec.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub level: Option<Level>,
    /// The largest LZW code width.
    pub code_bits: Option<u32>,
    /// Whether `lzw` is the textbook's, whose codes do not run on.
    pub plain: bool,
    /// The static dictionary of the `words` codec.
    pub words: Option<Arc<[Vec<u8>]>>,
    /// Whether `lz77` takes large blocks, and searches them for far repeats.
    pub long: bool,
    /// The filter for all of `lz77`'s input.
    pub filter: Option<Filter>,
    /// The size of a full block, if the container was given one.
    pub block_size: Option<usize>,
}

/// A reversible change that makes one kind of data repeat more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    None,
    /// Makes the targets of x86-64 calls absolute.
    X86,
    /// The same for AArch64, whose first whole instruction follows `skip` bytes.
    Arm64 {
        skip: usize,
    },
    /// Groups the bytes of records by their place. `differences` has a bit for each such plane.
    Planes {
        width: usize,
        differences: u32,
    },
}

/// Why packed bytes cannot be decoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CodecError {
    #[error("the data ends too soon")]
    Truncated,
    #[error("there is data left over after the last byte")]
    LeftOver,
    #[error("code {code} is not in the dictionary, which ends at {last}")]
    UnknownCode { code: u32, last: u32 },
    #[error("a code table is over-subscribed")]
    OverSubscribedTable,
    #[error("a code table is incomplete")]
    IncompleteTable,
    #[error("a match reaches back {distance} bytes, but only {available} come before it")]
    DistanceTooFar { distance: usize, available: usize },
    #[error("a length of {length} passes the end, which is {room} bytes away")]
    LengthPastEnd { length: usize, room: usize },
    #[error("{field} is {value}, which is out of range")]
    OutOfRange { field: &'static str, value: u64 },
    #[error("{0}")]
    Malformed(&'static str),
}

#[cfg(test)]
pub mod testing {
    use super::Codec;

    /// The packed form of `block`, once it has been seen to decode.
    #[track_caller]
    pub fn round_trip(codec: &mut dyn Codec, block: &[u8]) -> Vec<u8> {
        let (mut packed, mut decoded) = (Vec::new(), vec![0; block.len()]);
        codec.encode(block, &mut packed);
        assert_eq!(codec.decode(&packed, &mut decoded), Ok(()));
        assert!(decoded == block, "a block of {} bytes came back changed", block.len());
        packed
    }
}
