//! How the `lz77` codec sends sequences.
//!
//! Each kind of value goes to a stream of bytes of its own, and each stream is Huffman-coded as a
//! whole. Between the streams and the sequences stands a batch: an array for each field. No value of
//! a batch waits for another, so both sides convert eight or more with each instruction, and the
//! loop that copies has no bits to read. A sequence's run and length share one byte, the token. That
//! catches how they depend on each other, and spreads the loss from Huffman's whole bits.

mod copying;
mod distance;
mod first;
mod prices;
mod read;
mod section;
mod write;

pub use first::FirstDecoder;
pub use prices::{Price, Prices};
pub use read::Reader;
pub use section::{Decoder, Encoder};
pub use write::Writer;

use super::sequence::Sequence;
use distance::RECENT;

/// The most bytes that a section stands for. Its streams then stay in the L2 cache.
pub const SECTION: usize = 1 << 18;

/// A token holds the run above the length. The highest value of either says that a rest follows.
const LENGTH_BITS: u32 = 5;
const LENGTH_ESCAPE: u8 = (1 << LENGTH_BITS) - 1;
const RUN_ESCAPE: u8 = 0xff >> LENGTH_BITS;
/// A rest is a byte in another stream. To this one, a varint is added.
const REST_ESCAPE: u8 = 0xff;

/// A batch stays in the L1 cache.
const BATCH: usize = 256;

/// Some sequences, field by field.
#[repr(align(64))]
pub struct Batch {
    runs: [u32; BATCH],
    lengths: [u32; BATCH],
    /// After the last few of the batch before.
    distances: [u32; RECENT + BATCH],
    count: usize,
}

impl Default for Batch {
    fn default() -> Self {
        Self { runs: [0; _], lengths: [0; _], distances: [1; _], count: 0 }
    }
}

impl Batch {
    /// Follows a full batch with one of `count` sequences, which are yet to be set.
    #[inline(always)]
    fn begin(&mut self, count: usize) {
        self.distances.copy_within(BATCH.., 0);
        self.count = count;
    }

    #[inline(always)]
    fn set(&mut self, index: usize, Sequence { run, length, distance }: Sequence) {
        (self.runs[index], self.lengths[index]) = (run, length);
        self.distances[RECENT + index] = distance;
    }

    #[inline(always)]
    pub fn sequences(&self) -> impl Iterator<Item = Sequence> {
        let fields =
            self.runs[..self.count].iter().zip(&self.lengths).zip(&self.distances[RECENT..]);
        fields.map(|((&run, &length), &distance)| Sequence { run, length, distance })
    }
}

/// Bytes in a buffer that is longer than they are, so that loops can overshoot.
#[derive(Default)]
struct Stream {
    buffer: Vec<u8>,
    length: usize,
}

impl Stream {
    const SLACK: usize = BATCH;

    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Room for `length` bytes, and the slack.
    #[inline(always)]
    fn room(&mut self, length: usize) -> &mut [u8] {
        if self.buffer.len() < length + Self::SLACK {
            self.buffer.resize(length + Self::SLACK, 0);
        }
        &mut self.buffer[..length + Self::SLACK]
    }

    /// The bytes of one batch, which may lie partly in the slack.
    #[inline(always)]
    fn batch(&mut self, index: usize) -> &mut [u8; BATCH] {
        &mut self.buffer.as_chunks_mut().0[index]
    }
}

/// What did not fit in the tokens, of the runs or of the lengths.
#[derive(Default)]
struct Rests {
    bytes: Stream,
    /// One for each [`REST_ESCAPE`].
    overflows: Vec<u32>,
}

/// A list of sequences, taken apart.
#[derive(Default)]
struct Streams {
    tokens: Stream,
    distances: Stream,
    runs: Rests,
    lengths: Rests,
}
