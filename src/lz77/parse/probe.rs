//! A lazy parse with one table, and about one unpredictable branch for each match.
//!
//! Three positions are probed at once. The table tells from its slots alone whether any has a match.
//! If so, all three and the last distance are measured with a vector comparison each, and the best
//! is chosen without a branch. Their cache misses overlap, so three cost little more than one.
#![allow(unsafe_code)]

use std::hint::{cold_path, select_unpredictable};

use super::growing::Growing;
use crate::lz77::find::Slots;
use crate::lz77::sequence::BYTE_WORTH;
use crate::lz77::vector::WIDTH;
use crate::lz77::window::{Input, hash};

/// Shorter matches save little, and each takes as long as any other on both sides.
const HASHED: u32 = 6;
const PROBES: usize = 3;
/// Every match of a step holds the byte at this offset, so it is measured from there, both ways.
const INSIDE: usize = PROBES - 1;
/// The stride grows by one after each `2^PATIENCE_BITS` bytes with no match.
const PATIENCE_BITS: u32 = 6;
/// What a repeated distance is worth. A new one is worth its leading zeros.
const REPEAT_WORTH: i32 = 39;

#[inline(always)]
pub fn parse<'a>(
    input: Input,
    end: usize,
    mut table: Slots,
    mut found: Growing<'a>,
) -> Growing<'a> {
    assert!(end <= input.bytes.len());
    let search_end = end.saturating_sub(WIDTH);
    let (mut position, mut repeat) = (found.anchor.max(1), 1);
    while position < search_end {
        let mut distances = [0; PROBES];
        for (offset, distance) in distances.iter_mut().enumerate() {
            // SAFETY: a vector follows `position`.
            *distance = unsafe { probe(input, &mut table, position + offset) };
        }
        // SAFETY: as above, and `repeat` was in reach of an earlier position.
        let same = unsafe { input.equal(position, repeat) };
        let repeat_starts = same & same >> 1 & same >> 2 & ((1 << PROBES) - 1);
        let nearest = distances.into_iter().fold(usize::MAX, usize::min);
        if select_unpredictable(repeat_starts != 0, 0, nearest) > position {
            position += PROBES + ((position - found.anchor) >> PATIENCE_BITS);
            continue;
        }
        let mut best = Choice::new(same, repeat, repeat_starts.trailing_zeros(), REPEAT_WORTH);
        for (offset, distance) in (0..).zip(distances) {
            // A miss is measured too, as the farthest distance, and loses.
            let distance = distance.min(position);
            // SAFETY: as above, and the distance was just limited.
            let same = unsafe { input.equal(position, distance) };
            let next =
                Choice::new(same, distance, offset, (distance as u32).leading_zeros() as i32);
            best = select_unpredictable(next.worth > best.worth, next, best);
        }
        let mut match_end = position + best.end;
        if best.distance == 0 || best.end == INSIDE {
            cold_path();
            position += PROBES;
            continue;
        } else if best.end == WIDTH {
            match_end = input.end_of_match(match_end, best.distance, end);
        }
        // SAFETY: the distance was measured from `position`.
        unsafe { found.push(input, position + INSIDE, match_end, best.distance) };
        if match_end < search_end {
            for covered in [position + PROBES, match_end - 2, match_end - 1] {
                // SAFETY: a vector follows `match_end`.
                unsafe { probe(input, &mut table, covered) };
            }
        }
        (position, repeat) = (match_end, best.distance);
    }
    found
}

/// # Safety
/// Eight bytes follow `position`.
#[inline(always)]
unsafe fn probe(input: Input, table: &mut Slots, position: usize) -> usize {
    // SAFETY: the caller has promised it.
    table.swap_tagged(hash(unsafe { input.word(position) }, HASHED), position)
}

#[derive(Clone, Copy)]
struct Choice {
    worth: i32,
    /// Counted from the step's position.
    end: usize,
    distance: usize,
}

impl Choice {
    /// The match that starts `offset` bytes into the step, and whose equal bytes are `same`.
    #[inline(always)]
    fn new(same: u32, distance: usize, offset: u32, distance_worth: i32) -> Self {
        let end = (!same & u32::MAX << INSIDE).trailing_zeros();
        let worth = BYTE_WORTH * (end as i32 - 2 * offset as i32) + distance_worth;
        Self { worth, end: end as usize, distance }
    }
}
