//! Reading eight fields of known widths at once.
//!
//! One multiplication sums the widths into each field's offset. A field then lies within two
//! 32-bit words of the stream, which two permutations bring into its lane.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use crate::cpu::Avx2;

pub const LANES: usize = 8;
const EACH_BYTE: u64 = u64::MAX / 255;
/// A vector of words, and the word after them.
const WINDOW: usize = 4 * (LANES + 1);

/// Fills `values` until `bytes` or they nearly end. Returns how many it read, and their bits.
#[inline(always)]
pub fn read(avx2: Avx2, bytes: &[u8], widths: &[u8], values: &mut [u32]) -> (usize, usize) {
    let (mut count, mut position) = (0, 0);
    for (values, &widths) in values.as_chunks_mut::<LANES>().0.iter_mut().zip(widths.as_chunks().0)
    {
        let Some(fields) = read_eight(avx2, bytes, widths, &mut position) else { break };
        // SAFETY: `Avx2` vouches for the instruction, and the store fills an array of its size.
        unsafe { _mm256_storeu_si256(values.as_mut_ptr().cast(), fields) };
        count += LANES;
    }
    (count, position)
}

/// Reads fields of up to 31 bits at the bit `position`, unless that is near the end of `bytes`.
#[inline(always)]
pub fn read_eight(
    _: Avx2,
    bytes: &[u8],
    widths: [u8; LANES],
    position: &mut usize,
) -> Option<__m256i> {
    let window = bytes.get(*position / 8..*position / 8 + WINDOW)?;
    let widths = u64::from_le_bytes(widths);
    let ends = widths.wrapping_mul(EACH_BYTE);
    let starts = (ends << 8).wrapping_add((*position % 8) as u64 * EACH_BYTE);
    *position += (ends >> 56) as usize;
    // SAFETY: `Avx2` vouches for the instructions, and the loads stay in `window`.
    unsafe {
        let lanes = |bytes: u64| _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(bytes as i64));
        let (starts, widths) = (lanes(starts), shift_counts(lanes(widths)));
        let words = |from: usize| {
            let words = _mm256_loadu_si256(window.as_ptr().add(from).cast());
            _mm256_permutevar8x32_epi32(words, _mm256_srli_epi32::<5>(starts))
        };
        let shifts = shift_counts(starts);
        let low = _mm256_srlv_epi32(words(0), shifts);
        let rest = _mm256_xor_si256(shifts, _mm256_set1_epi32(31));
        let high = _mm256_sllv_epi32(_mm256_slli_epi32::<1>(words(4)), rest);
        let surplus = _mm256_sllv_epi32(_mm256_set1_epi32(-1), widths);
        Some(_mm256_andnot_si256(surplus, _mm256_or_si256(low, high)))
    }
}

/// Each lane modulo 32. The compiler guards a shift by any other count with several instructions.
#[target_feature(enable = "avx2")]
#[inline]
pub fn shift_counts(lanes: __m256i) -> __m256i {
    _mm256_and_si256(lanes, _mm256_set1_epi32(31))
}
