//! Zero suppression: a run of zero bytes becomes one zero and a count. Other bytes stay as they are.

use super::next_part;
use crate::bits::fields;
use crate::codec::{Codec, CodecError, MAX_BLOCK_SIZE};

pub struct Zeros;

impl Codec for Zeros {
    fn encode(&mut self, mut block: &[u8], packed: &mut Vec<u8>) {
        while let Some(start) = memchr::memchr(0, block) {
            let length = block[start..].iter().take_while(|&&byte| byte == 0).count();
            packed.extend_from_slice(&block[..=start]);
            fields::put_varint(packed, length - 1);
            block = &block[start + length..];
        }
        packed.extend_from_slice(block);
    }

    fn decode(&mut self, mut packed: &[u8], mut block: &mut [u8]) -> Result<(), CodecError> {
        while let Some(start) = memchr::memchr(0, packed) {
            let to_first_zero = fields::bytes(&mut packed, start + 1)?;
            next_part(&mut block, start + 1)?.copy_from_slice(to_first_zero);
            let more = fields::varint(&mut packed, "a run's length", MAX_BLOCK_SIZE)?;
            next_part(&mut block, more)?.fill(0);
        }
        block.copy_from_slice(fields::bytes(&mut packed, block.len())?);
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;

    #[test]
    fn a_run_of_zeros_becomes_one_zero_and_a_count() {
        let block = [&[8, 9, 4][..], &[0; 32], &[7, 7, 7, 7, 0]].concat();
        assert_eq!(round_trip(&mut Zeros, &block), [8, 9, 4, 0, 31, 7, 7, 7, 7, 0, 0]);
    }
}
