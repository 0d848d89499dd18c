//! LZW codes of growing width, as `.Z`, GIF, TIFF and PDF all store them.
//!
//! These formats share one algorithm and differ in a few numbers, which a [`Dialect`] holds. In each
//! a CLEAR code empties the dictionary, so the stretches between CLEARs are independent, and both
//! directions run on all cores.

mod decoder;
mod encoder;
mod lanes;
mod pack;
mod read;
mod search;
mod trie;
mod unpack;
mod write;

pub use decoder::{Decoder, Ending};
pub use encoder::Encoder;
pub use lanes::{LANES, Piece};
pub use pack::Bits;
pub use read::{decompress, finish};
pub use unpack::Bytes;
pub use write::compress;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    LowFirst,
    HighFirst,
}

/// The codes that follow the single symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controls {
    /// The oldest `.Z`.
    None,
    /// `.Z`.
    Clear,
    /// GIF, TIFF and PDF.
    ClearAndEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub symbol_bits: u32,
    pub max_bits: u32,
    pub controls: Controls,
    pub order: BitOrder,
    /// Whether codes widen one code before they need to.
    pub early_change: bool,
}

impl Dialect {
    /// GIF's and TIFF's dictionary holds 4,096 codes.
    pub fn image(symbol_bits: u32, order: BitOrder, early_change: bool) -> Self {
        Self { symbol_bits, max_bits: 12, controls: Controls::ClearAndEnd, order, early_change }
    }

    fn clear_code(&self) -> u32 {
        1 << self.symbol_bits
    }

    fn end_code(&self) -> u32 {
        self.clear_code() + 1
    }

    fn first_code(&self) -> u32 {
        self.clear_code() + self.controls as u32
    }

    fn phrase_codes(&self) -> std::ops::Range<usize> {
        self.first_code() as usize..1 << self.max_bits
    }

    /// How many phrases a writer learns. TIFF's specification clears two codes before the end.
    fn room(&self) -> usize {
        self.phrase_codes().len() - if self.early_change { 2 } else { 0 }
    }

    /// Whether codes may go on once the dictionary is full. GIF's specification says so, and TIFF's
    /// does not.
    fn may_stay_full(&self) -> bool {
        self.order == BitOrder::LowFirst
    }

    /// Whether this is `.Z`, which has no end code and keeps its codes in groups of eight: a CLEAR
    /// or a change of width leaves the rest of its group unused.
    fn is_unix(&self) -> bool {
        self.controls != Controls::ClearAndEnd
    }

    /// The bits in the first `count` codes after a CLEAR.
    fn bits_in(&self, count: usize) -> usize {
        let (mut counted, mut bits) = (0, 0);
        while counted < count {
            let (width, run) = self.width_at(counted);
            let run = run.min(count - counted);
            (counted, bits) = (counted + run, bits + run * width as usize);
        }
        bits
    }

    /// The width of the code that comes `count` codes after a CLEAR, and how many codes from there
    /// on have that width.
    fn width_at(&self, count: usize) -> (u32, usize) {
        let newest = (self.first_code() - 1 + u32::from(self.early_change)) as usize + count;
        let width = (newest.ilog2() + 1).max(self.symbol_bits + 1);
        if width < self.max_bits {
            (width, (1 << width) - newest)
        } else {
            (self.max_bits, usize::MAX)
        }
    }
}

/// How many codes make a group in `.Z`.
const GROUP: usize = 8;
