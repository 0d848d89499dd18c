//! Binary trees: for each hash, its positions sorted by the bytes that follow them.
//!
//! A new position becomes the root, and the old tree is split to its left and right along the path
//! that a search for it takes. That path passes the nearest match of every length, which is just
//! what a parser that weighs all choices needs.

use super::Table;
use crate::cpu;
use crate::lz77::sequence::{MIN_LENGTH, Match};
use crate::lz77::window::{Window, hash};

/// No child. Position 0 is never found, which costs next to nothing.
const NONE: u32 = 0;
/// The trees hash this many bytes, which keeps them shallow. Each shorter length has a plain table.
const HASHED: u32 = 5;
const SHORT_LENGTHS: usize = HASHED as usize - MIN_LENGTH;

#[derive(Clone, Copy)]
pub struct Limits {
    pub max_distance: usize,
    pub depth: u32,
    /// Positions that agree on this many bytes count as equal, which keeps runs linear.
    pub enough: usize,
}

#[derive(Default)]
pub struct Tree {
    short: [Table; SHORT_LENGTHS],
    roots: Table,
    /// Two for each position, modulo a size that covers the longest distance.
    children: Vec<u32>,
    inserted: usize,
}

impl Tree {
    pub fn reset(&mut self, hash_bits: u32, input_length: usize, max_distance: usize) {
        for (table, most_bits) in self.short.iter_mut().zip((16..).step_by(2)) {
            table.reset(hash_bits.min(most_bits), input_length);
        }
        self.roots.reset(hash_bits, input_length);
        super::sized(&mut self.children, 2 * input_length.min(max_distance).next_power_of_two());
        self.inserted = 1;
    }

    /// Appends the matches at `position`, each longer and farther than the last. They are at most
    /// `limits.enough` long, and may pass the end of the section. Each call is for a later position.
    #[inline(always)]
    pub fn matches(
        &mut self,
        window: Window,
        position: usize,
        limits: Limits,
        found: &mut Vec<Match>,
    ) {
        for skipped in self.inserted..position {
            self.insert(window, skipped, limits, |_| {});
        }
        if position >= self.inserted {
            self.insert(window, position, limits, |next| found.push(next));
            self.inserted = position + 1;
        }
    }

    #[inline(always)]
    fn insert(
        &mut self,
        window: Window,
        position: usize,
        limits: Limits,
        mut report: impl FnMut(Match),
    ) {
        let word = window.word(position);
        let enough = limits.enough.min(window.bytes().len() - position);
        let in_reach = |candidate: usize| {
            candidate != NONE as usize && position - candidate < limits.max_distance
        };
        let mut longest = MIN_LENGTH - 1;
        let mut offer = |candidate: usize, length: usize| {
            if length > longest {
                longest = length;
                report(Match { length: length as u32, distance: (position - candidate) as u32 });
            }
        };
        for (table, bytes) in self.short.iter_mut().zip(MIN_LENGTH as u32..) {
            let mut slots = table.open();
            let near = slots.swap(hash(word, bytes), position);
            slots.prefetch(hash(word >> 16, bytes));
            if in_reach(near) {
                offer(near, window.common_up_to(near, position, enough).min(enough));
            }
        }
        let mut roots = self.roots.open();
        let mut candidate = roots.swap(hash(word, HASHED), position);
        let mask = self.children.len() - 1;
        let children = &mut self.children[..=mask];
        // The next searches' first cache misses overlap with this one.
        roots.prefetch(hash(word >> 24, HASHED));
        let next_root = roots.get(hash(word >> 8, HASHED));
        cpu::prefetch(children, (2 * next_root) & mask);
        cpu::prefetch(window.bytes(), next_root);
        // For the smaller side and the larger: the link to fill next, and the bytes known to agree.
        let mut open = [2 * position, 2 * position + 1];
        let mut agreed = [0; 2];
        let mut rest = [NONE; 2];
        for _ in 0..limits.depth {
            if !in_reach(candidate) {
                break;
            }
            cpu::prefetch(children, (2 * candidate) & mask);
            let known = agreed[0].min(agreed[1]);
            let length =
                known + window.common_up_to(candidate + known, position + known, enough - known);
            offer(candidate, length.min(enough));
            if length >= enough {
                rest = [0, 1].map(|side| children[(2 * candidate + side) & mask]);
                break;
            }
            let bytes = window.bytes();
            let side = usize::from(bytes[candidate + length] > bytes[position + length]);
            children[open[side] & mask] = candidate as u32;
            (open[side], agreed[side]) = (2 * candidate + 1 - side, length);
            candidate = children[open[side] & mask] as usize;
        }
        (0..2).for_each(|side| children[open[side] & mask] = rest[side]);
    }
}
