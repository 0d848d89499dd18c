//! The match model: where the last bytes have occurred before, what followed may follow again.
//!
//! A match is kept through a wrong byte, since records often differ in one field and then agree
//! again. It is dropped only for a longer one.

use super::hash;
use crate::codec::MAX_BLOCK_SIZE;
use crate::cpu;

/// Earlier places are remembered by the hashes of this many bytes. The longer span goes first.
const SPANS: [usize; 2] = [16, 6];
/// A candidate is compared no further back than this.
const MOST_COMPARED: usize = 32;
/// An entry is a position, under a few more bits of the hash.
const POSITION_MASK: u32 = MAX_BLOCK_SIZE as u32 - 1;

#[derive(Default)]
pub struct Matcher {
    rows: Vec<[u32; SPANS.len()]>,
    hash_shift: u32,
    /// Hashes are used one byte late, when their rows have had time to reach the cache.
    hashes: [u64; SPANS.len()],
    distance: usize,
    pub expected: u8,
    /// How many bytes in a row have been as expected.
    pub length: usize,
    /// A 1 for each recent byte that was not as expected, the latest lowest.
    pub misses: u32,
}

impl Matcher {
    pub fn reset(&mut self, row_bits: u32) {
        let mut rows = std::mem::take(&mut self.rows);
        rows.clear();
        rows.resize(1 << row_bits, [0; _]);
        *self = Self { rows, hash_shift: u64::BITS - row_bits, distance: 1, ..Self::default() };
    }

    /// Takes in the last byte of `past`. `recent` is its last 16 bytes, the latest lowest.
    #[inline(always)]
    pub fn follow(&mut self, past: &[u8], recent: u128) {
        let hit = recent as u8 == self.expected;
        self.length = if hit { self.length + 1 } else { 0 };
        self.misses = self.misses << 1 | u32::from(!hit);

        let (older, newer) = ((recent >> 64) as u64, recent as u64);
        let next_hashes =
            [hash(hash(older, 0), newer), hash(super::last_bytes(newer, SPANS[1]), 0)];
        for (span, hash) in self.hashes.into_iter().enumerate() {
            cpu::prefetch(&self.rows, (next_hashes[span] >> self.hash_shift) as usize);
            let check = (hash >> 8) as u32 & !POSITION_MASK;
            let entry = &mut self.rows[(hash >> self.hash_shift) as usize][span];
            let old = std::mem::replace(entry, check | past.len() as u32 & POSITION_MASK);
            if self.length < SPANS[span] && old & !POSITION_MASK == check {
                self.consider(past, (old & POSITION_MASK) as usize);
            }
        }
        self.hashes = next_hashes;
        self.expected = past[past.len() - self.distance];
    }

    #[inline(always)]
    fn consider(&mut self, past: &[u8], position: usize) {
        let pairs = past[..position].iter().rev().zip(past.iter().rev()).take(MOST_COMPARED);
        let length = pairs.take_while(|(earlier, later)| earlier == later).count();
        if length > self.length {
            (self.distance, self.length, self.misses) = (past.len() - position, length, 0);
        }
    }
}
