//! Hash chains: each position links to the one before it with the same hash.
//!
//! The chains hash more bytes than the shortest match has, so nearly every link leads to a long
//! match and few need following. A short match is worth most when it is near, so for those a plain
//! table of the latest position is enough.

use std::hint::select_unpredictable;

use super::table::{Slots, Table};
use crate::lz77::sequence::Match;
use crate::lz77::window::{Window, hash};

/// How many bytes the plain table and the chains hash.
#[derive(Clone, Copy)]
pub struct Hashed {
    pub short: u32,
    pub long: u32,
}

#[derive(Default)]
pub struct Chains {
    short: Table,
    heads: Table,
    /// Indexed by position, modulo a size that covers the longest distance.
    links: Vec<u32>,
    inserted: usize,
}

impl Chains {
    pub fn reset(&mut self, hash_bits: u32, input_length: usize, max_distance: usize) {
        self.short.reset(hash_bits - 2, input_length);
        self.heads.reset(hash_bits, input_length);
        super::sized(&mut self.links, input_length.min(max_distance).next_power_of_two());
        self.inserted = 0;
    }

    #[inline(always)]
    pub fn open<'a>(
        &'a mut self,
        window: Window<'a>,
        max_distance: usize,
        hashed: Hashed,
    ) -> Search<'a> {
        let Self { short, heads, links, inserted } = self;
        let (short, heads) = (short.open(), heads.open());
        Search { window, max_distance, short, heads, links, inserted, hashed }
    }
}

pub struct Search<'a> {
    window: Window<'a>,
    max_distance: usize,
    short: Slots<'a>,
    heads: Slots<'a>,
    links: &'a mut [u32],
    inserted: &'a mut usize,
    hashed: Hashed,
}

impl Search<'_> {
    /// Returns the latest positions with the same short and long hashes.
    #[inline(always)]
    fn insert(&mut self, position: usize) -> (usize, usize) {
        let word = self.window.word(position);
        let head = self.heads.swap(hash(word, self.hashed.long), position);
        self.links[position & (self.links.len() - 1)] = head as u32;
        (self.short.swap(hash(word, self.hashed.short), position), head)
    }

    /// The longest match at `position` among `depth` candidates, if it is longer than `to_beat`.
    /// Each call is for a later position.
    #[inline(always)]
    pub fn longest(
        &mut self,
        position: usize,
        to_beat: usize,
        depth: u32,
        enough: usize,
    ) -> Option<Match> {
        let window = self.window;
        for skipped in *self.inserted..position {
            self.insert(skipped);
        }
        *self.inserted = position + 1;
        let (short, mut candidate) = self.insert(position);
        let next_word = window.word(position + 1);
        self.heads.prefetch(hash(next_word, self.hashed.long));
        self.short.prefetch(hash(next_word, self.hashed.short));
        let in_reach = |candidate: usize| position - candidate < self.max_distance;
        let (mut length, mut found) = (to_beat, position);
        if to_beat < self.hashed.long as usize {
            let common =
                select_unpredictable(in_reach(short), window.common_in_word(short, position), 0);
            (length, found) =
                select_unpredictable(common > length, (common, short), (length, found));
        }
        let enough = enough.min(window.search_end() + 8 - position);
        // Position 0 also stands for none, so it ends a chain.
        let farthest = position.saturating_sub(self.max_distance);
        let mask = self.links.len() - 1;
        let links = &self.links[..=mask];
        let mut left = depth;
        'search: while length < enough {
            // The bytes that would make a match longer are the likeliest to differ.
            let tail = length.saturating_sub(3);
            let wanted = window.word(position + tail) as u32;
            let hopeful = loop {
                if candidate <= farthest || left == 0 {
                    break 'search;
                }
                let this = candidate;
                (candidate, left) = (links[this & mask] as usize, left - 1);
                if window.word(this + tail) as u32 == wanted {
                    break this;
                }
            };
            let common = window.common(hopeful, position);
            (length, found) =
                select_unpredictable(common > length, (common, hopeful), (length, found));
        }
        (found < position)
            .then(|| Match { length: length as u32, distance: (position - found) as u32 })
    }
}
