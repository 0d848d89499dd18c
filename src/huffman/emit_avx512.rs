//! Looking up and joining the words of 64 bytes at a time.
//!
//! Neighbours are joined in a tree: words into pairs, pairs into fours and, when they are short
//! enough, fours into eights. That leaves the bit writer an eighth of its work.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use crate::bits::BitWriter;
use crate::cpu;

/// Writes what it can of `bytes`, and returns the rest. `halves` hold the low and the high bytes of
/// each word, with its length in the top four bits.
pub fn write<'a>(halves: &[[u8; 256]; 2], bytes: &'a [u8], writer: &mut BitWriter) -> &'a [u8] {
    if !cpu::has_avx512() {
        return bytes;
    }
    let (vectors, rest) = bytes.as_chunks();
    let mut strings = Strings { bits: [[0; 8]; 2 * BATCH], lengths: [[0; 8]; 2 * BATCH] };
    for batch in vectors.chunks(BATCH) {
        // SAFETY: `has_avx512` found each feature that the function enables.
        let count = unsafe { join(halves, batch, &mut strings) };
        let strings = strings.bits[..count].iter().zip(&strings.lengths);
        cpu::tuned(
            #[inline(always)]
            || {
                writer.in_registers(
                    #[inline(always)]
                    |writer| {
                        for (bits, lengths) in strings {
                            for index in 0..8 {
                                writer.write(bits[index], lengths[index] as u32);
                            }
                        }
                    },
                );
            },
        );
    }
    rest
}

/// Vectors are joined this many at a time, so that the writer does not wait for their stores.
const BATCH: usize = 32;

#[repr(align(64))]
struct Strings {
    bits: [[u64; 8]; 2 * BATCH],
    lengths: [[u64; 8]; 2 * BATCH],
}

/// Returns how many rows of `strings` it filled.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn join(halves: &[[u8; 256]; 2], vectors: &[[u8; 64]], strings: &mut Strings) -> usize {
    // SAFETY: vectors and arrays of integers of the same size may hold the same bits.
    let [lows, highs] = unsafe { transmute::<[[u8; 256]; 2], [[__m512i; 4]; 2]>(*halves) };
    let mut count = 0;
    let mut keep = |bits: __m512i, lengths: __m512i| {
        // SAFETY: as above.
        [strings.bits[count], strings.lengths[count]] =
            unsafe { transmute::<[__m512i; 2], [[u64; 8]; 2]>([bits, lengths]) };
        count += 1;
    };
    for &vector in vectors {
        // SAFETY: as above.
        let bytes = unsafe { transmute::<[u8; 64], __m512i>(vector) };
        // In this order, unpacking takes the first four of each eight bytes to one vector.
        let bytes = _mm512_shuffle_epi32::<0b11_01_10_00>(bytes);
        let (low, high) = (look_up(&lows, bytes), look_up(&highs, bytes));
        let (first, first_lengths) = fours(_mm512_unpacklo_epi8(low, high));
        let (second, second_lengths) = fours(_mm512_unpackhi_epi8(low, high));
        let lengths = _mm512_add_epi64(first_lengths, second_lengths);
        if _mm512_cmpgt_epu64_mask(lengths, _mm512_set1_epi64(BitWriter::BITS_PER_FLUSH.into()))
            == 0
        {
            keep(_mm512_or_si512(first, _mm512_sllv_epi64(second, first_lengths)), lengths);
        } else {
            for order in [
                _mm512_set_epi64(11, 3, 10, 2, 9, 1, 8, 0),
                _mm512_set_epi64(15, 7, 14, 6, 13, 5, 12, 4),
            ] {
                keep(
                    _mm512_permutex2var_epi64(first, order, second),
                    _mm512_permutex2var_epi64(first_lengths, order, second_lengths),
                );
            }
        }
    }
    count
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up(table: &[__m512i; 4], bytes: __m512i) -> __m512i {
    let under_128 = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
    let from_128 = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), under_128, from_128)
}

/// Joins each four 16-bit entries, and gives their lengths too.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn fours(entries: __m512i) -> (__m512i, __m512i) {
    let (words, lengths) =
        (_mm512_and_si512(entries, _mm512_set1_epi16(0xfff)), _mm512_srli_epi16::<12>(entries));
    let low_half = _mm512_set1_epi32(0xffff);
    let second =
        _mm512_sllv_epi32(_mm512_srli_epi32::<16>(words), _mm512_and_si512(lengths, low_half));
    let pairs = _mm512_or_si512(_mm512_and_si512(words, low_half), second);
    let pair_lengths = _mm512_madd_epi16(lengths, _mm512_set1_epi16(1));
    let low_half = _mm512_set1_epi64(0xffff_ffff);
    let second =
        _mm512_sllv_epi64(_mm512_srli_epi64::<32>(pairs), _mm512_and_si512(pair_lengths, low_half));
    let fours = _mm512_or_si512(_mm512_and_si512(pairs, low_half), second);
    (fours, _mm512_sad_epu8(lengths, _mm512_setzero_si512()))
}
