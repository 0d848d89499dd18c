//! [`Sent::join`] for eight codes at a time.
//!
//! The three kinds of symbol start at multiples of 32, so a symbol's top three bits pick what it
//! needs from a vector. The long runs go to their codes' lanes by one shuffle.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::sent::{LONGER, SPARE, Sent};
use super::symbols::{
    BEFORE_OLDEST, FROM_NEWEST, IS_LONG, LEAST_RUN, PHRASE_SYMBOLS, RESUME_SYMBOLS,
};
use crate::bits::raw_avx2::{self, LANES};
use crate::cpu::Avx2;
use crate::lzw::FIRST_CODE;
use crate::lzw::recent::{LONG_RUN, RESUME};

const _: () = assert!(PHRASE_SYMBOLS == 2 * 32 && RESUME_SYMBOLS == 7 * 32 && SPARE >= LANES);

/// For each set of lanes, the shuffle that deals bytes to them in turn, and zeros to the others.
static DEALS: [[u8; LANES]; 256] = {
    let mut deals = [[0x80; LANES]; 256];
    let mut index = 0;
    while index < 256 * LANES {
        let (lanes, lane) = (index / LANES, index % LANES);
        if lanes >> lane & 1 == 1 {
            deals[lanes][lane] = (lanes % (1 << lane)).count_ones() as u8;
        }
        index += 1;
    }
    deals
};

/// Goes on until the codes or `low_bits` nearly end, and returns how many it joined.
pub fn join(
    avx2: Avx2,
    sent: &mut Sent,
    low_bits: &[u8],
    codes: &mut [u32],
    runs: &mut [u32],
) -> usize {
    // SAFETY: `Avx2` vouches for these features.
    unsafe { join_eights(avx2, sent, low_bits, codes, runs) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn join_eights(
    avx2: Avx2,
    sent: &mut Sent,
    low_bits: &[u8],
    codes: &mut [u32],
    runs: &mut [u32],
) -> usize {
    let (first, mut joined, long_runs) = (sent.joined.codes, sent.joined, &sent.long_runs[..]);
    let [symbols, highs, widths] =
        [&sent.symbols, &sent.highs, &sent.widths].map(|bytes| bytes[first..].as_chunks().0);
    let inputs = symbols.iter().zip(highs).zip(widths);
    let outputs = codes.as_chunks_mut().0.iter_mut().zip(runs.as_chunks_mut().0);
    let mut newest =
        _mm256_add_epi32(all(sent.newest + first as u32), lanes([0, 1, 2, 3, 4, 5, 6, 7]));
    for (((&symbols, &highs), &widths), (codes, runs)) in inputs.zip(outputs) {
        let Some(lows) = raw_avx2::read_eight(avx2, low_bits, widths, &mut joined.bits) else {
            break;
        };
        let numbers = _mm256_or_si256(_mm256_sllv_epi32(lanes(highs), lanes(widths)), lows);
        store(codes, codes_of(lanes(symbols), numbers, newest));

        let least = least_runs(lanes(symbols));
        let long_lanes =
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(least, all(LONG_RUN)))) as u8;
        let next = long_runs[joined.long_runs..][..LANES].try_into().expect("they are eight");
        let more = _mm_shuffle_epi8(bytes(next), bytes(DEALS[usize::from(long_lanes)]));
        store(runs, _mm256_add_epi32(least, _mm256_cvtepu8_epi32(more)));
        let longer_lanes =
            _mm_movemask_epi8(_mm_cmpeq_epi8(more, _mm_set1_epi8(LONGER as i8))) as u8;
        if longer_lanes != 0 {
            note_lanes(&mut sent.longer, joined.codes - first, longer_lanes);
        }
        newest = _mm256_add_epi32(newest, all(LANES as u32));
        joined.codes += LANES;
        joined.long_runs += long_lanes.count_ones() as usize;
    }
    sent.joined = joined;
    joined.codes - first
}

#[cold]
fn note_lanes(indices: &mut Vec<usize>, first: usize, lanes: u8) {
    indices.extend((0..LANES).filter(|lane| lanes >> lane & 1 == 1).map(|lane| first + lane));
}

#[target_feature(enable = "avx2")]
fn codes_of(symbols: __m256i, numbers: __m256i, newest: __m256i) -> __m256i {
    let forward = _mm256_add_epi32(numbers, by_kind(symbols, [0, FIRST_CODE, RESUME]));
    // A count from before the oldest code wraps around, and the minimum catches it.
    let back = _mm256_min_epu32(_mm256_sub_epi32(newest, forward), all(BEFORE_OLDEST - FIRST_CODE));
    let end = _mm256_and_si256(symbols, by_kind(symbols, [0, FROM_NEWEST, 0]));
    let is_back = _mm256_cmpeq_epi32(end, all(FROM_NEWEST));
    _mm256_blendv_epi8(forward, _mm256_add_epi32(back, all(FIRST_CODE)), is_back)
}

#[target_feature(enable = "avx2")]
fn least_runs(symbols: __m256i) -> __m256i {
    let is_long = _mm256_and_si256(symbols, by_kind(symbols, [0, IS_LONG, 0]));
    _mm256_add_epi32(by_kind(symbols, [0, LEAST_RUN, LONG_RUN]), is_long)
}

/// One of the values for a single byte, a phrase and a resume code.
#[target_feature(enable = "avx2")]
fn by_kind(symbols: __m256i, [byte, phrase, resume]: [u32; 3]) -> __m256i {
    let [b, p, r] = [byte as i32, phrase as i32, resume as i32];
    let table = _mm256_setr_epi32(b, b, p, p, p, p, p, r);
    _mm256_permutevar8x32_epi32(table, _mm256_srli_epi32::<5>(symbols))
}

#[target_feature(enable = "avx2")]
fn bytes(bytes: [u8; LANES]) -> __m128i {
    _mm_cvtsi64_si128(i64::from_le_bytes(bytes))
}

#[target_feature(enable = "avx2")]
fn lanes(of: [u8; LANES]) -> __m256i {
    _mm256_cvtepu8_epi32(bytes(of))
}

#[target_feature(enable = "avx2")]
fn all(value: u32) -> __m256i {
    _mm256_set1_epi32(value as i32)
}

#[target_feature(enable = "avx2")]
fn store(to: &mut [u32; LANES], values: __m256i) {
    // SAFETY: the array is as large as the vector.
    unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), values) }
}
