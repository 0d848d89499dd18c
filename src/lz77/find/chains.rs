//! Hash chains: each position links to the one before it with the same hash.
//!
//! The chains hash more bytes than the shortest match has, so nearly every link leads to a long
//! match and few need following. A short match is worth most when it is near, so for those a plain
//! table of the latest position is enough.

use super::table::{Slots, Table};
use crate::lz77::sequence::Match;
use crate::lz77::window::{Window, hash};

const SHORT: u32 = 4;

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
        self.short.reset(hash_bits.min(17), input_length);
        self.heads.reset(hash_bits, input_length);
        super::sized(&mut self.links, input_length.min(max_distance).next_power_of_two());
        self.inserted = 0;
    }

    #[inline(always)]
    pub fn open<'a>(
        &'a mut self,
        window: Window<'a>,
        max_distance: usize,
        long: u32,
    ) -> Search<'a> {
        let Self { short, heads, links, inserted } = self;
        let (short, heads) = (short.open(), heads.open());
        Search { window, max_distance, short, heads, links, inserted, long }
    }
}

pub struct Search<'a> {
    window: Window<'a>,
    max_distance: usize,
    short: Slots<'a>,
    heads: Slots<'a>,
    links: &'a mut [u32],
    inserted: &'a mut usize,
    long: u32,
}

impl Search<'_> {
    /// Returns the latest positions with the same short and long hashes.
    #[inline(always)]
    fn insert(&mut self, position: usize) -> (usize, usize) {
        let word = self.window.word(position);
        let head = self.heads.swap(hash(word, self.long), position);
        self.links[position & (self.links.len() - 1)] = head as u32;
        (self.short.swap(hash(word, SHORT), position), head)
    }

    /// The longest match at `position` among `depth` candidates, if it is longer than `to_beat`,
    /// which is at least 3. Each call is for a later position.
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
        self.heads.prefetch(hash(next_word, self.long));
        self.short.prefetch(hash(next_word, SHORT));
        let in_reach = |candidate: usize| position - candidate < self.max_distance;
        let (mut length, mut found) = (to_beat, position);
        if to_beat < self.long as usize
            && in_reach(short) & (window.word(short) as u32 == window.word(position) as u32)
        {
            let common = window.common(short, position);
            if common > length {
                (length, found) = (common, short);
            }
        }
        let enough = enough.min(window.search_end() + 8 - position);
        let mut left = depth;
        while length < enough && left > 0 && in_reach(candidate) {
            // The bytes that would make a match longer are the likeliest to differ.
            let tail = length - 3;
            if window.word(candidate + tail) as u32 == window.word(position + tail) as u32 {
                let common = window.common(candidate, position);
                if common > length {
                    (length, found) = (common, candidate);
                }
            }
            if candidate == 0 {
                break;
            }
            candidate = self.links[candidate & (self.links.len() - 1)] as usize;
            left -= 1;
        }
        (found < position)
            .then(|| Match { length: length as u32, distance: (position - found) as u32 })
    }
}
