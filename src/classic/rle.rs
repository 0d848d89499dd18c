//! Run-length coding: a run of four or more becomes a flag, a count and the byte.
//!
//! The flag is the block's rarest byte. Where it does occur it is written as a run, however short.

use super::next_part;
use crate::bits::fields;
use crate::codec::{Codec, CodecError, MAX_BLOCK_SIZE};
use crate::huffman::count_bytes;

/// A run takes at least three bytes to write.
const SHORTEST_RUN: usize = 4;

pub struct Rle;

impl Codec for Rle {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        let counts = count_bytes(block);
        let flag = (0..=255).min_by_key(|&byte| counts[usize::from(byte)]).unwrap_or(0);
        packed.push(flag);
        let mut rest = block;
        while let Some(start) = next_run(rest, flag) {
            let byte = rest[start];
            let length = rest[start..].iter().take_while(|&&next| next == byte).count();
            packed.extend_from_slice(&rest[..start]);
            packed.push(flag);
            fields::put_varint(packed, length - 1);
            packed.push(byte);
            rest = &rest[start + length..];
        }
        packed.extend_from_slice(rest);
    }

    fn decode(&mut self, mut packed: &[u8], mut block: &mut [u8]) -> Result<(), CodecError> {
        let flag = fields::byte(&mut packed)?;
        while !block.is_empty() {
            let plain = memchr::memchr(flag, packed).unwrap_or(packed.len());
            next_part(&mut block, plain)?.copy_from_slice(fields::bytes(&mut packed, plain)?);
            if !block.is_empty() {
                fields::byte(&mut packed)?;
                let length = 1 + fields::varint(&mut packed, "a run's length", MAX_BLOCK_SIZE)?;
                next_part(&mut block, length)?.fill(fields::byte(&mut packed)?);
            }
        }
        fields::end(packed)
    }
}

/// Where the first thing starts that is to be written as a run.
fn next_run(bytes: &[u8], flag: u8) -> Option<usize> {
    (0..bytes.len())
        .find(|&at| bytes[at] == flag || bytes[at..].starts_with(&[bytes[at]; SHORTEST_RUN]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;

    #[test]
    fn only_runs_of_four_or_more_are_flagged() {
        assert_eq!(round_trip(&mut Rle, b"ABCCCCCCCCDEFFFABC"), b"\0AB\0\x07CDEFFFABC");
    }

    #[test]
    fn the_flag_itself_is_written_as_a_run() {
        let block: Vec<u8> = (0..=255).collect();
        assert_eq!(round_trip(&mut Rle, &block)[..6], [0, 0, 0, 0, 1, 2]);
    }
}
