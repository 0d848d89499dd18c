//! The fastest parse: take whatever match one table offers.
//!
//! The time goes to mispredicted branches, about two for each match. So the hash covers six bytes,
//! which passes over the short matches that would save least.

use super::{Coding, Found, is_match};
use crate::lz77::find::Slots;
use crate::lz77::window::{Window, hash};

const HASHED: u32 = 6;

#[inline(always)]
pub(super) fn parse<C: Coding>(window: Window, mut table: Slots, mut found: Found) {
    let (mut position, end) = (found.anchor.max(1), window.search_end());
    let mut repeat = 1;
    while position < end {
        // Two positions at once, so that their loads overlap.
        let (first, second) = (window.word(position), window.word(position + 1));
        let first_candidate = table.swap(hash(first, HASHED), position);
        let second_candidate = table.swap(hash(second, HASHED), position + 1);
        let candidate = if C::REPEATS && window.word(position + 1 - repeat) as u32 == second as u32
        {
            position += 1;
            position - repeat
        } else if is_match::<C>(window, first_candidate, position, first, 4) {
            first_candidate
        } else if is_match::<C>(window, second_candidate, position + 1, second, 4) {
            position += 1;
            second_candidate
        } else {
            position += 1 + found.stride(position, 6);
            continue;
        };
        repeat = position - candidate;
        let length = 4 + window.common(candidate + 4, position + 4);
        found.push_grown(window, position, length, repeat);
        let inside = position + 2;
        position = found.anchor;
        if position < end {
            for covered in [inside, position - 2] {
                table.swap(hash(window.word(covered), HASHED), covered);
            }
        }
    }
}
