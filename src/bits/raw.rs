//! Lists of fields whose widths are all known beforehand, moved several to a word.

use super::{BitWriter, low_bits, word_at};
use crate::cpu;

/// The most bits that the fields of one word may have together.
pub const MOST_BITS: u32 = BitWriter::BITS_PER_FLUSH;

/// Appends a bit stream of `values`, each of which fits its width.
pub fn write<const PER_WORD: usize>(values: &[u32], widths: &[u8], packed: &mut Vec<u8>) {
    cpu::tuned(
        #[inline(always)]
        move || {
            let mut writer = BitWriter::new(packed);
            let (values, widths) = (values.as_chunks::<PER_WORD>(), widths.as_chunks::<PER_WORD>());
            let join = |values: &[u32], widths: &[u8]| {
                let (mut bits, mut count) = (0, 0);
                for (&value, &width) in values.iter().zip(widths) {
                    bits |= u64::from(value) << count;
                    count += u32::from(width);
                }
                (bits, count)
            };
            for (values, widths) in values.0.iter().zip(widths.0) {
                let (bits, count) = join(values, widths);
                writer.write(bits, count);
            }
            let (bits, count) = join(values.1, widths.1);
            writer.write(bits, count);
            writer.finish();
        },
    );
}

/// Fills `values`, and returns how many bytes that took. It may be more than there are.
#[inline(always)]
pub fn read<const PER_WORD: usize>(bytes: &[u8], widths: &[u8], values: &mut [u32]) -> usize {
    const { assert!(PER_WORD > 1, "eight widths must add up within a byte") };
    cpu::tuned_with(
        #[inline(always)]
        |avx2| {
            let (count, position) = match avx2 {
                #[cfg(target_arch = "x86_64")]
                Some(avx2) => super::raw_avx2::read(avx2, bytes, widths, values),
                _ => (0, 0),
            };
            read_from::<PER_WORD>(bytes, position, &widths[count..], &mut values[count..])
        },
    )
}

#[inline(always)]
fn read_from<const PER_WORD: usize>(
    bytes: &[u8],
    mut position: usize,
    widths: &[u8],
    values: &mut [u32],
) -> usize {
    let (values, widths) = (values.as_chunks_mut::<PER_WORD>(), widths.as_chunks::<PER_WORD>());
    for (values, widths) in values.0.iter_mut().zip(widths.0) {
        read_word(bytes, &mut position, widths, values);
    }
    read_word(bytes, &mut position, widths.1, values.1);
    position.div_ceil(8)
}

#[inline(always)]
fn read_word(bytes: &[u8], position: &mut usize, widths: &[u8], values: &mut [u32]) {
    let mut word = word_at(bytes, *position / 8) >> (*position % 8);
    for (value, &width) in values.iter_mut().zip(widths) {
        *value = low_bits(word, width.into()) as u32;
        word >>= width;
        *position += usize::from(width);
    }
}
