//! Digram coding: byte values that the block does not use stand for its commonest pairs.

use std::cmp::Reverse;

use super::{ranks, used_bytes};
use crate::bits::fields;
use crate::codec::{Codec, CodecError};
use crate::huffman::count_bytes;

/// A pair's row in the table: its code and its two bytes. Each use saves one byte.
const ROW_BYTES: usize = 3;

pub struct Digram;

impl Codec for Digram {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        let byte_counts = count_bytes(block);
        let alphabet = used_bytes(&byte_counts);
        let unused = (0..=255).filter(|&byte| byte_counts[usize::from(byte)] == 0);
        // Pairs are numbered within the alphabet, so that text needs only small tables.
        let (ranks, size) = (ranks(&alphabet), alphabet.len());
        let rank = |byte: u8| usize::from(ranks[usize::from(byte)]);
        let number = |first, second| rank(first) * size + rank(second);

        let mut counts = vec![0_u32; size * size];
        block.windows(2).for_each(|pair| counts[number(pair[0], pair[1])] += 1);
        let mut pairs: Vec<usize> =
            (0..counts.len()).filter(|&pair| counts[pair] as usize > ROW_BYTES).collect();
        pairs.sort_by_key(|&pair| Reverse(counts[pair]));
        pairs.truncate(256 - size);

        let mut codes = vec![None; size * size];
        packed.push(pairs.len() as u8);
        for (pair, code) in pairs.into_iter().zip(unused) {
            codes[pair] = Some(code);
            packed.extend([code, alphabet[pair / size], alphabet[pair % size]]);
        }
        let mut rest = block;
        while let [first, second, ..] = *rest {
            let code = codes[number(first, second)];
            packed.push(code.unwrap_or(first));
            rest = &rest[1 + usize::from(code.is_some())..];
        }
        packed.extend_from_slice(rest);
    }

    fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        // The first and last byte that each code stands for, and how many bytes that is.
        let mut meanings: [_; 256] = std::array::from_fn(|code| (code as u8, code as u8, 1_u8));
        let rows = usize::from(fields::byte(&mut packed)?);
        for &[code, first, second] in fields::bytes(&mut packed, rows * ROW_BYTES)?.as_chunks().0 {
            meanings[usize::from(code)] = (first, second, 2);
        }
        let mut filled = 0;
        while filled < block.len() {
            let (first, last, length) = meanings[usize::from(fields::byte(&mut packed)?)];
            block[filled] = first;
            filled += usize::from(length);
            let past_end = CodecError::LengthPastEnd { length: 2, room: 1 };
            *block.get_mut(filled - 1).ok_or(past_end)? = last;
        }
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;

    #[test]
    fn a_pair_gets_a_code_only_if_that_pays_for_its_row() {
        let packed = round_trip(&mut Digram, b"ab1ab2ab3ab4cd5cd6cd");
        assert_eq!(packed, b"\x01\0ab\x001\x002\x003\x004cd5cd6cd");
    }

    #[test]
    fn a_block_that_uses_every_value_has_no_pairs() {
        let block: Vec<u8> = (0..=255).cycle().take(5000).collect();
        assert_eq!(round_trip(&mut Digram, &block), [&[0], &block[..]].concat());
    }
}
