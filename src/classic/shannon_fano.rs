//! Shannon-Fano coding: sort the bytes by count, and split them again and again into two parts of
//! nearly equal weight.
//!
//! Only the choice of lengths differs from Huffman's, so the bitstream is the `huffman` codec's.

use std::cmp::Reverse;

use super::used_bytes;
use crate::huffman::{Huffman, MAX_BYTE_BITS, Packing};

pub fn new() -> Huffman {
    // The stretches of `huffman` at its default level, so that the two can be compared.
    Huffman::with_packing(Packing { choose_lengths, ..Packing::optimal(16 << 10, 1000.0) })
}

fn choose_lengths(counts: &[u32; 256]) -> [u8; 256] {
    let mut bytes = used_bytes(counts);
    bytes.sort_by_key(|&byte| Reverse(counts[usize::from(byte)]));
    let mut lengths = [0; 256];
    split(&bytes, 0, counts, &mut lengths);
    lengths
}

/// Sets the lengths of `bytes`, whose words share their first `depth` bits.
fn split(bytes: &[u8], depth: u32, counts: &[u32; 256], lengths: &mut [u8; 256]) {
    if let [byte] = *bytes {
        lengths[usize::from(byte)] = depth as u8;
        return;
    }
    let count = |&byte: &u8| counts[usize::from(byte)];
    let total: u32 = bytes.iter().map(count).sum();
    // A byte joins the first part if its own middle lies before the middle of the whole.
    let mut before = 0;
    let balanced = bytes.iter().map(count).take_while(|&count| {
        before += count;
        2 * before - count < total
    });
    // The rarer part may hold no more bytes than there are words left within the length limit.
    let most = 1 << (MAX_BYTE_BITS - depth - 1);
    let (common, rare) = bytes.split_at(balanced.count().max(bytes.len().saturating_sub(most)));
    split(common, depth + 1, counts, lengths);
    split(rare, depth + 1, counts, lengths);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::Code;

    fn lengths_of(counts: &[u32]) -> Vec<u8> {
        let counts_by_byte = std::array::from_fn(|byte| counts.get(byte).copied().unwrap_or(0));
        choose_lengths(&counts_by_byte)[..counts.len()].to_vec()
    }

    #[test]
    fn splits_are_as_even_as_they_can_be() {
        assert_eq!(lengths_of(&[4, 4, 2, 2, 1, 1, 1, 1]), [2, 2, 3, 3, 4, 4, 4, 4]);
        // Huffman's 1, 3, 3, 3, 3 is two bits cheaper.
        assert_eq!(lengths_of(&[15, 7, 6, 6, 5]), [2, 2, 2, 3, 3]);
    }

    #[test]
    fn steep_counts_give_a_complete_code_within_the_limit() {
        let counts: Vec<u32> = (0..256_u32).map(|byte| 1 << 17_u32.saturating_sub(byte)).collect();
        let lengths = lengths_of(&counts);
        assert_eq!(lengths.iter().max(), Some(&(MAX_BYTE_BITS as u8)));
        assert!(Code::complete(&lengths).is_ok());
    }
}
