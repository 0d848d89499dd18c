//! Bit readers and writers, and the byte-level fields that stand between bit streams.
//!
//! Bits fill each byte from its least significant end, as in DEFLATE, `.Z` and GIF.

pub mod classes;
pub mod fields;
pub mod raw;
#[cfg(target_arch = "x86_64")]
pub mod raw_avx2;
mod reader;
mod writer;

pub use reader::{BitReader, bits_at, word_at};
pub use writer::BitWriter;

/// The lowest `count` bits of `bits`, for a count under 64. One instruction with BMI2.
#[inline(always)]
pub fn low_bits(bits: u64, count: u32) -> u64 {
    bits & !u64::MAX.wrapping_shl(count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::CodecError;
    use crate::samples::Rng;

    #[test]
    fn bits_fill_bytes_from_the_low_end_after_what_was_there() {
        let mut bytes = vec![0xaa];
        let mut writer = BitWriter::new(&mut bytes);
        writer.write(0b101, 3);
        writer.write(0x1ff, 9);
        writer.finish();
        assert_eq!(bytes, [0xaa, 0b1111_1101, 0b1111]);
    }

    #[test]
    fn fields_of_any_width_come_back() {
        let mut rng = Rng(1);
        let widths: Vec<u32> = (0..5000).map(|_| rng.below(33) as u32).collect();
        let fields: Vec<_> =
            widths.iter().map(|&width| (low_bits(rng.next(), width), width)).collect();
        let mut bytes = Vec::new();
        let mut writer = BitWriter::new(&mut bytes);
        fields.iter().for_each(|&(value, width)| writer.write(value, width));
        writer.finish();
        let mut reader = BitReader::new(&bytes);
        for (value, width) in fields {
            assert_eq!(bits_at(&bytes, reader.position(), width), value);
            assert_eq!(u64::from(reader.read(width)), value);
        }
        assert_eq!(reader.finish(), Ok(()));
    }

    #[test]
    fn reading_past_the_end_gives_zeros_and_is_noticed() {
        let mut reader = BitReader::new(&[0xff]);
        assert_eq!(reader.read(12), 0xff);
        assert_eq!(reader.finish(), Err(CodecError::Truncated));
        assert_eq!(BitReader::new(&[0]).finish(), Err(CodecError::LeftOver));
    }
}
