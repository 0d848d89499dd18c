//! The fastest parse: probe five positions of one table, and take the first match.
//!
//! Time goes by the number of matches, here and in the decoder. So the hash covers seven bytes, which
//! passes over the short matches that would save least, and nothing inside a match is recorded.
#![allow(unsafe_code)]

use std::hint::{cold_path, select_unpredictable};

use super::growing::Growing;
use crate::lz77::find::Slots;
use crate::lz77::vector::WIDTH;
use crate::lz77::window::{Input, hash};

/// The same for any input, which saves the loop a register.
pub const TABLE_BITS: u32 = 15;
const HASHED: u32 = 7;
const PROBES: usize = 5;
/// Every match of a step holds the byte at this offset, so it is measured from there, both ways.
const INSIDE: usize = PROBES - 1;
/// The last distance is tried at this offset, for four bytes.
const REPEAT_AT: usize = 2;
/// The stride grows by one after each `2^PATIENCE_BITS` bytes with no match.
const PATIENCE_BITS: u32 = 4;

#[inline(always)]
pub fn parse<'a>(
    input: Input,
    end: usize,
    mut table: Slots,
    mut found: Growing<'a>,
) -> Growing<'a> {
    assert!(end <= input.bytes.len() && table.has_bits(TABLE_BITS));
    let search_end = end.saturating_sub(WIDTH);
    let (mut position, mut repeat) = (found.anchor.max(1), 1);
    while position < search_end {
        let mut distances = [0; PROBES];
        for (at, distance) in (position..).zip(&mut distances) {
            // SAFETY: a vector follows `position`.
            *distance = table.swap_tagged(hash(unsafe { input.word(at) }, HASHED), at);
        }
        let mut distance = distances[PROBES - 1];
        for &earlier in distances[..PROBES - 1].iter().rev() {
            distance = select_unpredictable(earlier <= position, earlier, distance);
        }
        // SAFETY: as above, and `repeat` was in reach of an earlier position.
        let change =
            unsafe { input.word(position + REPEAT_AT) ^ input.word(position + REPEAT_AT - repeat) };
        distance = select_unpredictable(change as u32 == 0, repeat, distance);
        if distance.wrapping_sub(1) >= position {
            position += PROBES + ((position - found.anchor) >> PATIENCE_BITS);
            continue;
        }
        // SAFETY: as above, and the distance was just checked.
        let same = unsafe { input.equal(position, distance) };
        let length = (!same & u32::MAX << INSIDE).trailing_zeros() as usize;
        let mut match_end = position + length;
        if length == INSIDE {
            cold_path();
            position += PROBES;
            continue;
        } else if length == WIDTH {
            match_end = input.end_of_match(match_end, distance, end);
        }
        // SAFETY: the distance was measured from `position`.
        unsafe { found.push(input, position + INSIDE, match_end, distance) };
        (position, repeat) = (match_end, distance);
    }
    found
}
