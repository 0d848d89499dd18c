//! A greedy parse with two tables: one that hashes eight bytes, and one that hashes fewer.
//!
//! The latest position with the same few bytes is seldom the best match. The latest with the same
//! eight nearly always is, so two probes find most of what a long search would.

use super::{Coding, Found, is_match};
use crate::lz77::find::{Slots, Table};
use crate::lz77::window::{Window, hash};

/// A match of four bytes pays only when it is near.
const fn short_bytes<C: Coding>() -> u32 {
    if C::MAX_DISTANCE > 1 << 16 { 5 } else { 4 }
}

#[inline(always)]
fn insert<C: Coding>(window: Window, position: usize, short: &mut Slots, long: &mut Slots) {
    let word = window.word(position);
    short.swap(hash(word, short_bytes::<C>()), position);
    long.swap(hash(word, 8), position);
}

/// Makes `history` available to match.
pub fn prime<C: Coding>(history: &[u8], short: &mut Table, long: &mut Table) {
    let Some(window) = Window::new(history) else { return };
    let (mut short, mut long) = (short.open(), long.open());
    (0..window.search_end()).for_each(|at| insert::<C>(window, at, &mut short, &mut long));
}

#[inline(always)]
pub(super) fn parse<C: Coding>(
    window: Window,
    mut short: Slots,
    mut long: Slots,
    mut found: Found,
) {
    let (mut position, end) = (found.anchor.max(1), window.search_end());
    let (mut repeat, mut older) = (1, 1);
    while position < end {
        let (word, next_word) = (window.word(position), window.word(position + 1));
        let long_candidate = long.swap(hash(word, 8), position);
        let short_candidate = short.swap(hash(word, short_bytes::<C>()), position);
        let candidate =
            if C::REPEATS && window.word(position + 1 - repeat) as u32 == next_word as u32 {
                position += 1;
                position - repeat
            } else if is_match::<C>(window, long_candidate, position, word, 8) {
                long_candidate
            } else if is_match::<C>(window, short_candidate, position, word, 4) {
                // A long match at the next position is better still.
                let next_candidate = long.swap(hash(next_word, 8), position + 1);
                if is_match::<C>(window, next_candidate, position + 1, next_word, 8) {
                    position += 1;
                    next_candidate
                } else {
                    short_candidate
                }
            } else {
                position += found.stride(position, 8);
                continue;
            };
        older = if position - candidate == repeat { older } else { repeat };
        repeat = position - candidate;
        let length = 4 + window.common(candidate + 4, position + 4);
        found.push_grown(window, position, length, repeat);
        let inside = position + 2;
        position = found.anchor;
        if position < end {
            for covered in [inside, position - 2, position - 1] {
                insert::<C>(window, covered, &mut short, &mut long);
            }
        }
        // Two distances often take turns.
        while C::REPEATS
            && position < end
            && window.word(position - older) as u32 == window.word(position) as u32
        {
            (repeat, older) = (older, repeat);
            insert::<C>(window, position, &mut short, &mut long);
            found.push(position, 4 + window.common(position + 4 - repeat, position + 4), repeat);
            position = found.anchor;
        }
    }
}
