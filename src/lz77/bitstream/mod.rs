//! How the `lz77` codec sends a section's sequences.
//!
//! Each kind of value goes to a stream of bytes of its own, and each stream is Huffman-coded as a
//! whole. So the entropy coder runs at its full speed, apart from the copying, whose branches cannot
//! be predicted. A sequence's run and length share one byte, the token. That catches how they depend
//! on each other, and spreads the loss from Huffman's whole bits over two values.

mod decode;
mod encode;
mod prices;

pub use decode::Decoder;
pub use encode::Encoder;
pub use prices::Native;

use super::sequence::Repeats;
use crate::bits::classes::split;
use crate::codec::MAX_BLOCK_SIZE;

/// The most bytes that a section stands for. Its streams then stay in the L2 cache.
pub const SECTION: usize = 1 << 18;

/// A token holds the run above the length. The highest value of either says that there is more.
const LENGTH_BITS: u32 = 5;
const LENGTH_ESCAPE: usize = (1 << LENGTH_BITS) - 1;
const RUN_ESCAPE: usize = 0xff >> LENGTH_BITS;
/// The rest is a byte in another stream. After this byte, three more hold it, lowest first.
const REST_ESCAPE: u8 = 0xff;

/// A distance's symbol is its rank among the repeats or, after those, the class of `distance - 1`.
const FINE: u32 = 2;
const DISTANCE_SYMBOLS: usize =
    Repeats::COUNT + split::<FINE>(MAX_BLOCK_SIZE as u32).class as usize;

/// A section, taken apart.
#[derive(Default)]
struct Streams {
    literals: Stream,
    tokens: Stream,
    distances: Stream,
    run_rests: Stream,
    length_rests: Stream,
}

impl Streams {
    /// In the order that they are sent.
    fn all(&mut self) -> [&mut Stream; 5] {
        [
            &mut self.literals,
            &mut self.tokens,
            &mut self.distances,
            &mut self.run_rests,
            &mut self.length_rests,
        ]
    }
}

/// Bytes in a buffer that is longer than they are, so that loops can overshoot.
#[derive(Default)]
struct Stream {
    buffer: Vec<u8>,
    length: usize,
}

impl Stream {
    const SLACK: usize = 64;

    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Room for `length` bytes, and the slack.
    fn room(&mut self, length: usize) -> &mut [u8] {
        if self.buffer.len() < length + Self::SLACK {
            self.buffer.resize(length + Self::SLACK, 0);
        }
        &mut self.buffer[..length + Self::SLACK]
    }
}
