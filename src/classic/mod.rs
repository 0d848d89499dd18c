//! The classic codecs, one file each. docs/format.md has their bytes.

pub mod adaptive_huffman;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;
    use crate::codec::{Codec, Level, Settings};
    use crate::{arithmetic, samples};

    /// An adaptive decoder repeats its encoder's every step. So a change to the model that keeps
    /// round trips working would still make older files unreadable.
    #[test]
    fn the_adaptive_models_write_what_they_always_have() {
        let block = [samples::text(1, 20_000), samples::mixed(2, 20_000)].concat();
        let check = |codec: &mut dyn Codec| crc32fast::hash(&round_trip(codec, &block));
        let settings = |level| Settings { level: Some(level), ..Settings::default() };
        let by_level = |level| check(&mut arithmetic::Arithmetic::new(&settings(level)));
        let mut checks: Vec<u32> = Level::all().map(by_level).collect();
        checks.push(check(&mut adaptive_huffman::AdaptiveHuffman));
        let frozen = [
            0xf418_d0d0,
            0x2a48_0ca3,
            0x904d_8421,
            0xa5d4_3d6c,
            0x85fd_2d6a,
            0xaf77_6d7a,
            0xa4f3_032e,
            0x7e87_53e5,
            0x217e_c2af,
            0x8f49_2647,
        ];
        assert_eq!(checks, frozen);
    }
}
