//! The classic codecs, one file each. docs/format.md has their bytes.

pub mod adaptive_huffman;
pub mod arithmetic;
pub mod digram;
pub mod fixed;
pub mod lz78;
pub mod rle;
pub mod shannon_fano;
mod trie;
pub mod words;
pub mod zeros;

use crate::codec::CodecError;

/// Takes the next `length` bytes off the part of a block that is still to be filled.
fn next_part<'a>(rest: &mut &'a mut [u8], length: usize) -> Result<&'a mut [u8], CodecError> {
    let room = rest.len();
    rest.split_off_mut(..length).ok_or(CodecError::LengthPastEnd { length, room })
}

/// How many bits tell `count` things apart: ceil(log2(count)).
fn bits_to_number(count: usize) -> u32 {
    usize::BITS - (count - 1).leading_zeros()
}

/// The byte values that have a count, in order.
fn used_bytes(counts: &[u32; 256]) -> Vec<u8> {
    (0..=255).filter(|&byte| counts[usize::from(byte)] > 0).collect()
}

/// For each byte of `alphabet`, its place there.
fn ranks(alphabet: &[u8]) -> [u8; 256] {
    let mut ranks = [0; 256];
    for (rank, &byte) in alphabet.iter().enumerate() {
        ranks[usize::from(byte)] = rank as u8;
    }
    ranks
}
