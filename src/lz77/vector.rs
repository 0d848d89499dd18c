//! The steps that need a vector instruction by name. Without AVX2 they use the narrower vectors
//! that every processor of its kind has.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use wide::u8x16;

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
