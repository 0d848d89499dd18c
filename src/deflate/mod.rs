//! DEFLATE (RFC 1951): LZ77 in a window of 32 KiB, sent through two Huffman codes.
//!
//! The match finders are `lz77`'s and the codes are `huffman`'s. What is here is the format: its
//! symbols and blocks, parsers that know its prices, and a decoder that can stop and go on anywhere.

mod block;
mod cut;
mod encode;
mod inflate;
mod onward;
mod parse;
mod rounds;
mod tables;
#[cfg(test)]
mod tests;
mod thorough;
mod tokens;

pub use encode::{Blocks, Deflater};
pub use inflate::{Inflater, Progress};

use crate::bits::classes::span;

pub const WINDOW: usize = 32 << 10;
const MIN_LENGTH: usize = 3;
const MAX_LENGTH: usize = 258;

/// The first code has the 256 literals, this symbol, and then the lengths.
const END_OF_BLOCK: usize = 256;
const FIRST_LENGTH: usize = 257;
/// The fixed codes have two more symbols each, which may not be used.
const LITERAL_SYMBOLS: usize = 286;
const DISTANCE_SYMBOLS: usize = 30;
const LITERAL_SLOTS: usize = 288;
const DISTANCE_SLOTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BlockKind {
    Stored,
    Fixed,
    Dynamic,
}

/// The first length that a symbol stands for, and its number of extra bits.
const fn length_span(symbol: usize) -> (u32, u32) {
    if symbol == LITERAL_SYMBOLS - 1 {
        return (MAX_LENGTH as u32, 0);
    }
    let (first, extra_bits) = span::<2>((symbol - FIRST_LENGTH) as u32);
    (first + MIN_LENGTH as u32, extra_bits)
}

const fn distance_span(symbol: usize) -> (u32, u32) {
    let (first, extra_bits) = span::<1>(symbol as u32);
    (first + 1, extra_bits)
}

/// The word lengths of both codes, the distances' after the literals'.
type Lengths = [u8; LITERAL_SLOTS + DISTANCE_SLOTS];

/// RFC 1951, 3.2.6.
const FIXED_LENGTHS: Lengths = {
    let (mut lengths, mut symbol) = ([0; _], 0);
    while symbol < size_of::<Lengths>() {
        lengths[symbol] = match symbol {
            144..256 => 9,
            256..280 => 7,
            LITERAL_SLOTS.. => 5,
            _ => 8,
        };
        symbol += 1;
    }
    lengths
};
