//! Binary trees as in `find::tree`, for a window of 32 KiB and matches of at most 258 bytes.
//!
//! Within these limits links take 16 bits, and one vector comparison nearly always orders two
//! strings. That leaves the end of the path as the only branch to mispredict.
#![allow(unsafe_code)]

use std::hint::select_unpredictable;

use super::{REACH, Recent, zeros};
use crate::bits::word_at;
use crate::cpu;
use crate::lz77::sequence::MIN_LENGTH;
use crate::lz77::vector::WIDTH;
use crate::lz77::window::{Input, hash};

const LONGEST: usize = 258;
/// The trees hash this many bytes, which keeps them shallow. Each shorter length has a plain table.
const HASHED: u32 = 6;
const ROOTS: usize = 1 << 16;

pub struct Tree {
    depth: u32,
    short: [Recent<{ 1 << 16 }>; HASHED as usize - MIN_LENGTH],
    /// Whole positions plus [`REACH`], so that an empty or stale root is out of reach.
    roots: Box<[u32; ROOTS]>,
    /// The smaller and the larger child of each position in the window, modulo 2^16. One that is
    /// out of reach stands for none.
    children: Box<[u16; 2 * REACH]>,
    next: usize,
}

impl Tree {
    /// A search visits at most `depth` nodes.
    pub fn new(depth: u32) -> Self {
        Self {
            depth,
            short: std::array::from_fn(|_| Recent::new()),
            roots: zeros(),
            children: zeros(),
            next: 0,
        }
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.next) > 0 {
            self.short.iter_mut().for_each(Recent::clear);
            self.roots.fill(0);
        }
    }

    /// Inserts the positions before `position`.
    #[inline(always)]
    pub fn skip_to(&mut self, input: Input, position: usize) {
        while self.next < position {
            self.insert_next(input, |_, _, _| {});
        }
    }

    /// Inserts the next position. Shows the length and the distance of each match that it meets,
    /// and whether that is the longest so far and long enough to send.
    #[inline(always)]
    pub fn insert_next(&mut self, input: Input, mut show: impl FnMut(usize, usize, bool)) {
        let position = self.next;
        self.next += 1;
        let (word, most) =
            (word_at(input.bytes, position), LONGEST.min(input.bytes.len() - position));
        let mut longest = MIN_LENGTH - 1;
        let mut offer = |length: usize, distance: usize| {
            show(length, distance, length > longest);
            longest = longest.max(length);
        };
        for (table, bytes) in self.short.iter_mut().zip(MIN_LENGTH as u32..) {
            let distance = table.open(bytes).swap(word, position).distance_from(position);
            if distance <= position {
                offer(common(input, position, distance, WIDTH - 1), distance);
            }
        }
        let slot = |word: u64| (hash(word, HASHED) >> (64 - ROOTS.ilog2())) as usize;
        let marked = (position + REACH) as u32;
        let mut distance =
            marked.wrapping_sub(std::mem::replace(&mut self.roots[slot(word)], marked)) as usize;
        // The next searches' first cache misses overlap with this one.
        cpu::prefetch(&self.roots[..], slot(word >> 24));
        let next_root = self.roots[slot(word >> 8)] as usize;
        cpu::prefetch(&self.children[..], 2 * (next_root % REACH));
        cpu::prefetch(
            input.bytes,
            next_root.wrapping_sub(REACH).max(position.saturating_sub(REACH)),
        );
        let children = &mut *self.children;
        let node = |distance: usize| 2 * ((position - distance) % REACH);
        let none = position.wrapping_sub(REACH) as u16;
        let distance_of = |child: u16| usize::from((position as u16).wrapping_sub(child));
        // The links to fill next, on the smaller side and on the larger.
        let (mut open, mut rest) = ([node(0), node(0) + 1], [none; 2]);
        for _ in 0..self.depth {
            if distance.wrapping_sub(1) >= position.min(REACH - 1) {
                break;
            }
            let (at, length) = (node(distance), common(input, position, distance, LONGEST));
            let pair = [children[at], children[at + 1]];
            offer(length, distance);
            if length == most {
                rest = pair.map(|child| if distance_of(child) < REACH { child } else { none });
                break;
            }
            let is_smaller =
                input.bytes[position - distance + length] < input.bytes[position + length];
            children[select_unpredictable(is_smaller, open[0], open[1]) % (2 * REACH)] =
                (position - distance) as u16;
            open = [
                select_unpredictable(is_smaller, at + 1, open[0]),
                select_unpredictable(is_smaller, open[1], at),
            ];
            distance = distance_of(select_unpredictable(is_smaller, pair[1], pair[0]));
        }
        (children[open[0] % (2 * REACH)], children[open[1] % (2 * REACH)]) = (rest[0], rest[1]);
    }
}

/// How many bytes from `position` on equal those `distance` before them, up to `most`.
#[inline(always)]
fn common(input: Input, position: usize, distance: usize, most: usize) -> usize {
    let mut known = 0;
    if distance <= position && position + WIDTH <= input.bytes.len() {
        // SAFETY: both were just checked.
        known =
            (u64::from(unsafe { input.equal(position, distance) }) + 1).trailing_zeros() as usize;
        if known < WIDTH || most < WIDTH {
            return known;
        }
    }
    let limit = input.bytes.len().min(position + most + 2 * WIDTH);
    most.min(input.end_of_match(position + known, distance, limit) - position)
}
