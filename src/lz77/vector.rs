//! The steps that need a vector instruction by name. Without AVX2 they use the narrower vectors
//! that every processor of its kind has.
#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
mod neon;

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use wide::u8x16;

use crate::bits::bits_at;
use crate::cpu::Avx2;

pub const WIDTH: usize = 32;
pub type Bytes = [u8; WIDTH];

/// A bit for each pair of equal bytes, the first lowest.
#[inline(always)]
pub fn equal(avx2: Option<Avx2>, left: &Bytes, right: &Bytes) -> u32 {
    match avx2 {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor has AVX2, and each load reads just its array.
        Some(_) => unsafe {
            let left = _mm256_loadu_si256(left.as_ptr().cast());
            let right = _mm256_loadu_si256(right.as_ptr().cast());
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(left, right)) as u32
        },
        _ => {
            let (left, right) = (left.as_chunks().0, right.as_chunks().0);
            let half = |at: usize| {
                u8x16::from_array(left[at]).simd_eq(u8x16::from_array(right[at])).to_bitmask()
            };
            half(0) | half(1) << 16
        }
    }
}

/// The top bit of each byte, the first lowest.
#[inline(always)]
pub fn top_bits(avx2: Option<Avx2>, bytes: &Bytes) -> u32 {
    match avx2 {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor has AVX2, and the load reads just the array.
        Some(_) => unsafe {
            _mm256_movemask_epi8(_mm256_loadu_si256(bytes.as_ptr().cast())) as u32
        },
        _ => {
            let half = |at: usize| u8x16::from_array(bytes.as_chunks().0[at]).to_bitmask();
            half(0) | half(1) << 16
        }
    }
}

/// For each mask, the shuffle that moves bytes to its set bits, and the one that moves them back.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
static SHUFFLES: [[[u8; 8]; 256]; 2] = {
    const ZERO: u8 = 0x80;
    let (mut shuffles, mut mask) = ([[[ZERO; 8]; 256]; 2], 0);
    while mask < 256 {
        let (mut place, mut rank) = (0, 0);
        while place < 8 {
            if mask >> place & 1 == 1 {
                shuffles[0][mask][place] = rank as u8;
                shuffles[1][mask][rank] = place as u8;
                rank += 1;
            }
            place += 1;
        }
        mask += 1;
    }
    shuffles
};

/// The first of `bytes` at the places of the set bits of `mask`, and zeros at the others.
#[inline(always)]
pub fn spread(avx2: Option<Avx2>, bytes: [u8; 8], mask: u8) -> [u8; 8] {
    match avx2 {
        #[cfg(target_arch = "x86_64")]
        Some(avx2) => shuffle(avx2, bytes, SHUFFLES[0][usize::from(mask)]),
        #[cfg(target_arch = "aarch64")]
        None => neon::shuffle(bytes, SHUFFLES[0][usize::from(mask)]),
        _ => {
            let mut left = u64::from_le_bytes(bytes);
            std::array::from_fn(|place| {
                let bit = mask >> place & 1;
                let byte = left as u8 * bit;
                left >>= 8 * bit;
                byte
            })
        }
    }
}

/// The bytes at the set bits of `mask`, and then zeros.
#[inline(always)]
pub fn squeeze(avx2: Option<Avx2>, bytes: [u8; 8], mask: u8) -> [u8; 8] {
    match avx2 {
        #[cfg(target_arch = "x86_64")]
        Some(avx2) => shuffle(avx2, bytes, SHUFFLES[1][usize::from(mask)]),
        #[cfg(target_arch = "aarch64")]
        None => neon::shuffle(bytes, SHUFFLES[1][usize::from(mask)]),
        _ => {
            let keep = |kept: u64, place: usize| {
                let bit = mask >> place & 1;
                kept << (8 * bit) | u64::from(bytes[place] * bit)
            };
            (0..8).rev().fold(0, keep).to_le_bytes()
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn shuffle(_: Avx2, bytes: [u8; 8], order: [u8; 8]) -> [u8; 8] {
    // SAFETY: the processor has AVX2.
    unsafe {
        let bytes = _mm_cvtsi64_si128(i64::from_le_bytes(bytes));
        let order = _mm_cvtsi64_si128(i64::from_le_bytes(order));
        _mm_cvtsi128_si64(_mm_shuffle_epi8(bytes, order)).to_le_bytes()
    }
}

/// Takes eight fields of at most 28 bits each from the bit stream `bytes`, at bit `position`.
#[inline(always)]
pub fn fields(avx2: Option<Avx2>, bytes: &[u8], position: &mut usize, widths: [u8; 8]) -> [u32; 8] {
    // One multiplication adds up the widths, each byte holding the sum so far.
    let widths = u64::from_le_bytes(widths);
    let ends = widths.wrapping_mul(u64::MAX / 255);
    let first = *position;
    *position += (ends >> 56) as usize;
    match (avx2, bytes.get(first / 8..first / 8 + WIDTH)) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the processor has AVX2, the load reads just the slice, and any bits are integers.
        (Some(_), Some(bytes)) => unsafe {
            let words = _mm256_loadu_si256(bytes.as_ptr().cast());
            let starts = (ends << 8) + (first % 8) as u64 * (u64::MAX / 255);
            let starts = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(starts as i64));
            let (index, one) = (_mm256_srli_epi32::<5>(starts), _mm256_set1_epi32(1));
            let shift = _mm256_and_si256(starts, _mm256_set1_epi32(31));
            let low = _mm256_srlv_epi32(_mm256_permutevar8x32_epi32(words, index), shift);
            let high = _mm256_permutevar8x32_epi32(words, _mm256_add_epi32(index, one));
            let high = _mm256_sllv_epi32(high, _mm256_sub_epi32(_mm256_set1_epi32(32), shift));
            let widths = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(widths as i64));
            let beyond = _mm256_sllv_epi32(_mm256_set1_epi32(-1), widths);
            let fields = _mm256_andnot_si256(beyond, _mm256_or_si256(low, high));
            std::mem::transmute::<__m256i, [u32; 8]>(fields)
        },
        #[cfg(target_arch = "aarch64")]
        (_, Some(bytes)) => {
            let starts = (ends << 8) + (first % 8) as u64 * (u64::MAX / 255);
            neon::fields(&bytes.as_chunks().0[0], starts, widths)
        }
        _ => {
            let (starts, widths) = ((ends << 8).to_le_bytes(), widths.to_le_bytes());
            std::array::from_fn(|at| {
                bits_at(bytes, first + usize::from(starts[at]), widths[at].into()) as u32
            })
        }
    }
}

/// The place of each set bit, from the lowest.
#[inline(always)]
pub fn places(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}

/// A bit for each byte that has all of `bits` set.
#[inline(always)]
pub fn having(avx2: Option<Avx2>, bytes: &Bytes, bits: u8) -> u32 {
    let mut kept = *bytes;
    for byte in &mut kept {
        *byte &= bits;
    }
    equal(avx2, &kept, &[bits; WIDTH])
}

/// Adds each byte to `sum`, and gives the sum after each.
#[inline(always)]
pub fn running_sums(bytes: [u8; 16], sum: &mut u8) -> [u8; 16] {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE2, and any bits are integers.
    unsafe {
        let mut sums = _mm_loadu_si128(bytes.as_ptr().cast());
        sums = _mm_add_epi8(sums, _mm_slli_si128::<1>(sums));
        sums = _mm_add_epi8(sums, _mm_slli_si128::<2>(sums));
        sums = _mm_add_epi8(sums, _mm_slli_si128::<4>(sums));
        sums = _mm_add_epi8(sums, _mm_slli_si128::<8>(sums));
        let before = _mm_set1_epi8(*sum as i8);
        *sum = sum.wrapping_add((_mm_extract_epi16::<7>(sums) >> 8) as u8);
        std::mem::transmute::<__m128i, [u8; 16]>(_mm_add_epi8(sums, before))
    }
    #[cfg(target_arch = "aarch64")]
    return neon::running_sums(bytes, sum);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    bytes.map(|byte| {
        *sum = sum.wrapping_add(byte);
        *sum
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{Rng, random};

    #[test]
    fn every_form_of_a_step_does_what_a_plain_loop_does() {
        let mut rng = Rng(1);
        for mask in 0..=u8::MAX {
            let data = random(mask.into(), 48);
            let bytes: [u8; 8] = data.as_chunks().0[0];
            let (mut spread_out, mut squeezed) = ([0; 8], [0; 8]);
            for (rank, place) in places(mask.into()).enumerate() {
                (spread_out[place], squeezed[rank]) = (bytes[rank], bytes[place]);
            }
            let widths = [(); 8].map(|()| rng.below(50).min(28) as u8);
            let (start, mut end) = (usize::from(mask) % 160, usize::from(mask) % 160);
            let taken = widths.map(|width| {
                end += usize::from(width);
                bits_at(&data, end - usize::from(width), width.into()) as u32
            });
            for avx2 in [None, crate::cpu::tuned_with(|avx2| avx2)] {
                assert_eq!(spread(avx2, bytes, mask), spread_out);
                assert_eq!(squeeze(avx2, bytes, mask), squeezed);
                let mut position = start;
                assert_eq!((fields(avx2, &data, &mut position, widths), position), (taken, end));
            }
            let mut sum = mask;
            let total = |count| data[..count].iter().fold(mask, |sum, &it| sum.wrapping_add(it));
            let sums = running_sums(data.as_chunks().0[0], &mut sum);
            assert_eq!((sums, sum), (std::array::from_fn(|at| total(at + 1)), total(16)));
        }
    }
}
