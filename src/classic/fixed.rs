//! A fixed-length code: with d distinct bytes, each takes ceil(log2 d) bits.
//!
//! It is what the variable-length codes are measured against.

use super::{bits_to_number, ranks, used_bytes};
use crate::bits::{BitWriter, bits_at, fields};
use crate::codec::{Codec, CodecError};
use crate::huffman::count_bytes;

pub struct Fixed;

impl Codec for Fixed {
    fn encode(&mut self, block: &[u8], packed: &mut Vec<u8>) {
        let alphabet = used_bytes(&count_bytes(block));
        packed.push((alphabet.len() - 1) as u8);
        packed.extend_from_slice(&alphabet);
        let (codes, width) = (ranks(&alphabet), bits_to_number(alphabet.len()));
        let mut writer = BitWriter::new(packed);
        for group in block.chunks(BitWriter::BITS_PER_FLUSH as usize / 8) {
            group.iter().for_each(|&byte| writer.put(codes[usize::from(byte)].into(), width));
            writer.flush();
        }
        writer.finish();
    }

    fn decode(&mut self, mut packed: &[u8], block: &mut [u8]) -> Result<(), CodecError> {
        let last = fields::byte(&mut packed)?;
        let alphabet = fields::bytes(&mut packed, usize::from(last) + 1)?;
        let width = bits_to_number(alphabet.len());
        let codes = fields::bytes(&mut packed, (block.len() * width as usize).div_ceil(8))?;
        for (index, byte) in block.iter_mut().enumerate() {
            let code = bits_at(codes, index * width as usize, width) as u32;
            let unknown = CodecError::UnknownCode { code, last: last.into() };
            *byte = *alphabet.get(code as usize).ok_or(unknown)?;
        }
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;

    #[test]
    fn the_width_is_the_least_that_tells_the_bytes_apart() {
        for (distinct, width) in [(1, 0), (2, 1), (3, 2), (4, 2), (5, 3), (128, 7), (256, 8)] {
            let block: Vec<u8> = (0..800).map(|index| (index % distinct) as u8).collect();
            assert_eq!(round_trip(&mut Fixed, &block).len(), 1 + distinct + 100 * width);
        }
    }

    #[test]
    fn a_code_beyond_the_table_is_an_error() {
        let error = CodecError::UnknownCode { code: 3, last: 2 };
        assert_eq!(Fixed.decode(b"\x02abc\x03", &mut [0]), Err(error));
    }
}
