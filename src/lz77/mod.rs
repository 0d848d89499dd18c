//! LZ77: the `lz77` codec, and the match finders that DEFLATE shares with it.
//!
//! The input is sent as literal bytes and as matches, each of which says "go back this far and copy
//! this many". `find` indexes what has passed, `parse` chooses the matches, and `bitstream` sends
//! them. The window is the whole block. Before all that, `far` may take out long repeats, and
//! `filter` may make what is left repeat more.

mod anchors;
mod bitstream;
pub mod copy;
mod decode;
mod effort;
mod encode;
mod far;
mod filter;
mod find;
pub mod near;
mod parse;
mod remainder;
mod sequence;
#[cfg(test)]
mod tests;
mod vector;
mod window;

pub use filter::NAMED as FILTERS;
pub use vector::WIDTH;
pub use window::Input;

use crate::codec::{self, Codec, CodecError, Settings};
use decode::Decoder;
use effort::Effort;
use encode::Encoder;

/// The block size with [`Settings::long`].
const LONG_BLOCK: usize = 256 << 20;

pub fn block_size(settings: &Settings) -> usize {
    if settings.long { LONG_BLOCK } else { Effort::of(settings.level).block_mib << 20 }
}

pub struct Lz77 {
    encoder: Encoder,
    decoder: Option<Decoder>,
}

impl Lz77 {
    pub fn new(settings: &Settings) -> Self {
        Self { encoder: Encoder::new(Effort::of(settings.level), settings), decoder: None }
    }
}

impl Codec for Lz77 {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        self.encoder.encode(block, packed);
    }

    fn decode(&mut self, packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        self.decoder.get_or_insert_default().decode(packed, block)
    }
}

/// Reads the bitstream of release 1.
pub fn first_decoder() -> codec::Decoder {
    let mut decoder = bitstream::FirstDecoder::default();
    Box::new(move |packed, block| decoder.decode(packed, block))
}
