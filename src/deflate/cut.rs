//! Cutting a parse into blocks, where its statistics shift.

use std::ops::Range;

use super::tokens::{self, Counts, SYMBOLS, Token};
use crate::cpu;
use crate::huffman::Tally;

/// What a new block must save, beyond its table, to be worth building on both sides.
const WORTHWHILE_BITS: f32 = 100.0;

/// Some bytes of the input, and the symbols that stand for them.
#[derive(Clone)]
pub struct Part {
    pub bytes: Range<usize>,
    pub token_count: usize,
    tally: Tally<SYMBOLS>,
}

impl Part {
    pub fn new(bytes: Range<usize>, tokens: &[Token]) -> Self {
        let tally = cpu::tuned(
            #[inline(always)]
            || Tally::new(tokens::count(tokens)),
        );
        Self { bytes, token_count: tokens.len(), tally }
    }

    pub fn counts(&self) -> &Counts {
        &self.tally.counts
    }

    /// Takes in the part that follows, unless a block had better end between the two.
    pub fn absorb(&mut self, next: &Self) -> bool {
        cpu::tuned(
            #[inline(always)]
            || self.absorb_within(next, WORTHWHILE_BITS),
        )
    }

    #[inline(always)]
    fn absorb_within(&mut self, next: &Self, bits: f32) -> bool {
        let absorbed = self.tally.absorb(&next.tally, bits);
        if absorbed {
            self.bytes.end = next.bytes.end;
            self.token_count += next.token_count;
        }
        absorbed
    }
}

/// Joins neighbours into the blocks that cost least in all. Unlike a choice made at each joint in
/// turn, this also sees a slow drift.
pub fn cheapest_blocks(parts: &[Part]) -> Vec<Part> {
    // For each number of parts: the least that they cost, and their last block with its first part.
    let mut costs = vec![f64::INFINITY; parts.len() + 1];
    let mut lasts = Vec::from_iter(parts.iter().cloned().enumerate());
    costs[0] = 0.0;
    cpu::tuned(
        #[inline(always)]
        || {
            for (first, part) in parts.iter().enumerate() {
                let mut block = part.clone();
                for last in first..parts.len() {
                    if last > first {
                        block.absorb_within(&parts[last], f32::INFINITY);
                    }
                    let cost = costs[first] + f64::from(block.tally.bits() + WORTHWHILE_BITS);
                    if cost < costs[last + 1] {
                        (costs[last + 1], lasts[last]) = (cost, (first, block.clone()));
                    }
                }
            }
        },
    );
    let mut blocks = Vec::new();
    while let Some((first, block)) = lasts.pop() {
        blocks.push(block);
        lasts.truncate(first);
    }
    blocks.reverse();
    blocks
}
