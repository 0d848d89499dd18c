//! The shortcut through long matches: one decision, "the expected byte again", in place of eight.
//!
//! The decision is itself mixed from a few contexts, so it learns where records tend to differ.

use super::matcher::Matcher;
use super::mixer::{self, Guess, Weights};
use super::range::BitCoder;
use super::{LENGTH_CLASSES, hash, last_bytes, length_class};

/// The guesses by context then fit the L2 cache.
const MAX_TABLE_BITS: u32 = 17;
const GUESSES: usize = 4;

pub struct Repeats {
    by_context: Vec<Guess>,
    hash_shift: u32,
    /// By the match's length, and how many of the last 32 bytes it missed.
    by_record: [[Guess; 33]; LENGTH_CLASSES],
    weights_by_length: [Weights; LENGTH_CLASSES],
    weights_by_byte: [Weights; 256],
}

impl Repeats {
    pub fn new(size_bits: u32) -> Self {
        let table_bits = size_bits.min(MAX_TABLE_BITS);
        Self {
            by_context: vec![Guess::EVEN; 1 << table_bits],
            hash_shift: u64::BITS - table_bits,
            by_record: [[Guess::EVEN; _]; _],
            weights_by_length: [Weights::even(GUESSES); _],
            weights_by_byte: [Weights::ZERO; _],
        }
    }

    /// Codes whether the next byte is the one that `matcher` expects.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl BitCoder,
        hit: bool,
        matcher: &Matcher,
        recent: u128,
    ) -> bool {
        let (older, newer) = ((recent >> 64) as u64, recent as u64);
        let expected = u64::from(matcher.expected);
        let slots = [
            hash(last_bytes(newer, 2), expected),
            hash(last_bytes(newer, 5), expected + 256),
            hash(hash(older, newer), expected),
        ];
        let slot = |index: usize| (slots[index] >> self.hash_shift) as usize;
        let slots = [slot(0), slot(1), slot(2)];
        let class = length_class(matcher.length / 4);
        let (by_record, by_context) = (
            &mut self.by_record[class][matcher.misses.count_ones() as usize],
            &mut self.by_context,
        );
        let guesses: [_; GUESSES] =
            [*by_record, by_context[slots[0]], by_context[slots[1]], by_context[slots[2]]];
        let sets =
            [&mut self.weights_by_length[class], &mut self.weights_by_byte[expected as usize]];
        let hit = mixer::code(coder, hit, guesses, sets);
        by_record.learn_counting(hit);
        for slot in slots {
            by_context[slot].learn_counting(hit);
        }
        hit
    }
}
