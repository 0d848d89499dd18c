//! [`Sent::join`] for eight codes at a time.
//!
//! Codes and runs have a loop each, short enough for the processor to overlap several turns. The
//! long runs go to their codes' lanes by one shuffle.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::sent::{LONGER, SPARE, Sent};
use super::symbols::{BEFORE_OLDEST, FROM_NEWEST, PHRASE_SYMBOLS, RESUME_SYMBOLS};
use crate::bits::raw_avx2::{self, LANES, shift_counts};
use crate::cpu::Avx2;
use crate::lzw::FIRST_CODE;
use crate::lzw::recent::{LONG_RUN, RESUME, RESUME_CODES};

const _: () = assert!(SPARE >= LANES);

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
    // SAFETY: `Avx2` vouches for the features of both loops.
    unsafe {
        let count = join_codes(avx2, sent, low_bits, codes);
        join_runs(sent, &mut runs[..count]);
        sent.joined.codes += count;
        count
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn join_codes(avx2: Avx2, sent: &mut Sent, low_bits: &[u8], codes: &mut [u32]) -> usize {
    let (first, mut bits, mut count) = (sent.joined.codes, sent.joined.bits, 0);
    let [symbols, highs, widths] =
        [&sent.symbols, &sent.highs, &sent.widths].map(|bytes| bytes[first..].as_chunks().0);
    let inputs = symbols.iter().zip(highs).zip(widths);
    let mut newest =
        _mm256_add_epi32(all(sent.newest + first as u32), lanes([0, 1, 2, 3, 4, 5, 6, 7]));
    for (((&symbols, &highs), &widths), codes) in inputs.zip(codes.as_chunks_mut().0) {
        let Some(lows) = raw_avx2::read_eight(avx2, low_bits, widths, &mut bits) else { break };
        let highs = _mm256_sllv_epi32(lanes(highs), shift_counts(lanes(widths)));
        store(codes, codes_of(lanes(symbols), _mm256_or_si256(highs, lows), newest));
        newest = _mm256_add_epi32(newest, all(LANES as u32));
        count += LANES;
    }
    sent.joined.bits = bits;
    count
}

#[target_feature(enable = "avx2")]
fn codes_of(symbols: __m256i, numbers: __m256i, newest: __m256i) -> __m256i {
    const _: () = assert!((RESUME_SYMBOLS | (RESUME_CODES - 1)) & FROM_NEWEST == 0);
    const TO_SIGN: i32 = FROM_NEWEST.leading_zeros() as i32;
    let is_from = |symbol: u32| _mm256_cmpgt_epi32(symbols, all(symbol - 1));
    let base = _mm256_xor_si256(
        _mm256_and_si256(is_from(PHRASE_SYMBOLS), all(FIRST_CODE)),
        _mm256_and_si256(is_from(RESUME_SYMBOLS), all(FIRST_CODE ^ RESUME)),
    );
    let forward = _mm256_add_epi32(numbers, base);
    // A count from before the oldest code wraps around, and the minimum catches it.
    let back = _mm256_min_epu32(_mm256_sub_epi32(newest, forward), all(BEFORE_OLDEST - FIRST_CODE));
    let back = _mm256_add_epi32(back, all(FIRST_CODE));
    let is_back = _mm256_and_si256(_mm256_slli_epi32::<TO_SIGN>(symbols), is_from(PHRASE_SYMBOLS));
    let [forward, back, is_back] = [forward, back, is_back].map(|ints| _mm256_castsi256_ps(ints));
    _mm256_castps_si256(_mm256_blendv_ps(forward, back, is_back))
}

#[target_feature(enable = "avx2,popcnt")]
fn join_runs(sent: &mut Sent, runs: &mut [u32]) {
    let (long_runs, mut taken) = (&sent.long_runs[..], sent.joined.long_runs);
    let least_runs = sent.least_runs[sent.joined.codes..].as_chunks().0;
    let equal =
        |bytes, byte: u8| _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8))) as u8;
    for (index, (&least, runs)) in least_runs.iter().zip(runs.as_chunks_mut().0).enumerate() {
        let long_lanes = equal(bytes(least), LONG_RUN as u8);
        let next = long_runs[taken..taken + LANES].try_into().expect("they are eight");
        let more = _mm_shuffle_epi8(bytes(next), bytes(DEALS[usize::from(long_lanes)]));
        store(runs, _mm256_add_epi32(lanes(least), _mm256_cvtepu8_epi32(more)));
        if let longer_lanes @ 1.. = equal(more, LONGER) {
            note_lanes(&mut sent.longer, index * LANES, longer_lanes);
        }
        taken += long_lanes.count_ones() as usize;
    }
    sent.joined.long_runs = taken;
}

#[cold]
fn note_lanes(indices: &mut Vec<usize>, first: usize, lanes: u8) {
    indices.extend((0..LANES).filter(|lane| lanes >> lane & 1 == 1).map(|lane| first + lane));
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
